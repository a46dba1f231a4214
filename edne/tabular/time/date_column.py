"""Choosing the column that dates the observations. Each candidate is judged as a sequence, on a sample of rows."""

import re
from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from edne.tabular.column_roles import (
    TIME_NAMES,
    could_be_dates,
    looks_like_date,
    looks_like_observations,
    mentions_time,
)
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import is_missing, normalise_name
from edne.tabular.table import DataTable
from edne.tabular.time.row_dates import RowDates, read_row_dates
from edne.tabular.time.sampling_interval import Timing, is_mostly_sorted

_CLERICAL = re.compile("modif|updat|creat|retriev|download|publish|revis|approv|install|built|enter|check|verif|review")
_MAX_CANDIDATES = 40  # the nearest to the observations are tried, and also the leftmost


class _DateColumnScore(NamedTuple):
    """The evidence for a candidate, most important first.

    Scores are compared as tuples, so the first field that differs decides. Among equals, the leftmost column wins.
    """

    is_mostly_dated: bool
    varies: bool
    is_not_clerical: bool  # False for a name such as "last_modified" or "installed"
    no_empty_column_between: bool  # an empty column between it and the observations suggests separate tables
    is_clearly_dates: bool  # False for a lake's level, which might also rise from 1990 to 2010
    is_in_same_table: bool  # as the observations, where tables are side by side
    is_most_precise: bool  # False for a column of years beside a column of the full dates
    is_mostly_sorted: bool
    seldom_repeats: bool
    is_regular: bool
    dates_every_row: bool  # favours the years of annual peaks, where the full dates of the oldest are lost
    has_months: bool
    is_named_for_time: bool


@dataclass(frozen=True, eq=False)
class _DateCandidate:
    """A column that might date the observations, parsed on a sample of the rows."""

    index: int
    name: str  # normalised with `normalise_name`
    cells: list[str]
    dates: RowDates

    @cached_property
    def timing(self) -> Timing:
        return Timing(self.dates.stamps)

    @property
    def is_named_for_time(self) -> bool:
        return bool(TIME_NAMES.fullmatch(self.name))

    @property
    def is_mostly_dated(self) -> bool:
        """Whether more than half of the rows have a valid date."""
        return bool(self.dates.stamps.known.mean() > 0.5)

    @property
    def varies(self) -> bool:
        """Whether the column has more than one distinct date."""
        if self.dates.ambiguous_row is not None:  # the timestamps then hold only years
            return len(set(self.cells)) > 1
        return len(self.timing.times) > 1

    @property
    def seldom_repeats(self) -> bool:
        """Whether most rows are dated and at most a tenth repeat an earlier date."""
        return self.is_mostly_dated and self.timing.repeat_count <= len(self.cells) // 10

    @property
    def is_eligible(self) -> bool:
        """Whether the column has a name like "date", or is mostly dates that vary (or has only one row).

        Under any other name, a date that is the same on every row describes the site or the sensor.
        """
        if self.is_named_for_time:
            return True
        return self.is_mostly_dated and (self.varies or len(self.cells) == 1)

    @property
    def is_clearly_dates(self) -> bool:
        """Whether the name or format shows that these are dates, and not just numbers that could be years."""
        first_date = self.cells[int(self.dates.stamps.known.argmax())]
        is_packed = first_date.isdigit() and not self.timing.only_years  # such as 19900131
        return mentions_time(self.name) or looks_like_date(first_date) or is_packed or len(self.dates.columns) > 1

    def agrees_with(self, other: "_DateCandidate", within_years: int = 0) -> bool:
        """Return True if the two columns' years agree, within a tolerance, on at least 90% of the rows both date."""
        stamps = self.dates.stamps
        other_stamps = other.dates.stamps
        years_apart = np.abs(stamps.year - other_stamps.year)[stamps.known & other_stamps.known]
        return bool(np.count_nonzero(years_apart <= within_years) >= 0.9 * len(years_apart))

    def is_more_precise_version_of(self, other: "_DateCandidate") -> bool:
        """Return True if `other` holds only years or water years, and this column has the fuller date for each."""
        if self.timing.only_years or not other.timing.only_years:
            return False
        dates_same_rows = bool(self.dates.stamps.known[other.dates.stamps.known].all())
        return dates_same_rows and self.agrees_with(other, within_years=1)

    def could_date_another_table_than(self, other: "_DateCandidate") -> bool:
        """Return True if the two columns could date two separate tables that are side by side.

        Either they are named alike, such as "Year" and "Year.1", or their dates seldom repeat and are years apart.
        """
        if _first_word(self.name) == _first_word(other.name):
            return self.varies and other.varies
        return self.seldom_repeats and other.seldom_repeats and not self.agrees_with(other, within_years=1)


def choose_date_column(table: DataTable, value_column: int | None) -> tuple[int | None, list[Note]]:
    """Return the index of the column that best dates the rows, or None, and any note about the choice.

    `table` should have only the rows that hold an observation. The candidates are ranked by `_DateColumnScore`, on a
    sample of up to 2,000 rows. There is a note if a credible alternative would put the rows in different years.
    """
    sample = table.select_rows(table.sampled)
    candidates = _find_candidates(sample, value_column)
    if not candidates:
        return None, []
    if len(candidates) == 1:
        return candidates[0].index, []
    scores = {candidate: _score_candidate(sample, candidate, candidates, value_column) for candidate in candidates}
    best = max(candidates, key=lambda candidate: scores[candidate])
    alternatives = [
        candidate.index
        for candidate in candidates
        if _is_credible_alternative(scores[candidate], scores[best]) and not candidate.agrees_with(best)
    ]
    if not alternatives:
        return best.index, []
    best_column = table.describe_columns([best.index])
    message = f"the dates are read from column {best_column}, not from {table.describe_columns(alternatives)}"
    return best.index, [Note(f"{message}; to choose another column, give --date-column")]


def _find_candidates(sample: DataTable, value_column: int | None) -> list[_DateCandidate]:
    """Return the columns that are eligible to date the rows, from left to right."""
    indices = [index for index in sample.candidate_date_columns if index != value_column]
    nearest = sorted(indices, key=lambda index: abs(index - (value_column or 0)))[:_MAX_CANDIDATES]
    candidates = []
    for index in sorted({*indices[:1], *nearest}):
        name = normalise_name(sample.names[index])
        cells = sample.sample[index]
        if could_be_dates(name, cells):
            candidates.append(_DateCandidate(index, name, cells, read_row_dates(sample, index, value_column)))
    return [candidate for candidate in candidates if candidate.is_eligible]


def _score_candidate(
    sample: DataTable, candidate: _DateCandidate, candidates: list[_DateCandidate], value_column: int | None
) -> _DateColumnScore:
    """Return the evidence that `candidate`, among all the `candidates`, is the column that dates the observations."""
    return _DateColumnScore(
        is_mostly_dated=candidate.is_mostly_dated,
        varies=candidate.varies,
        is_not_clerical=not _CLERICAL.search(candidate.name),
        no_empty_column_between=(
            value_column is None or not _has_empty_column_between(sample, candidate.index, value_column)
        ),
        is_clearly_dates=candidate.is_clearly_dates,
        is_in_same_table=value_column is None or _is_in_same_table(sample, candidate, candidates, value_column),
        is_most_precise=not any(other.is_more_precise_version_of(candidate) for other in candidates),
        is_mostly_sorted=is_mostly_sorted(candidate.dates.stamps.seconds),
        seldom_repeats=candidate.seldom_repeats,
        is_regular=candidate.timing.is_regular,
        dates_every_row=bool(candidate.dates.stamps.known.all()),
        has_months=not candidate.timing.only_years,
        is_named_for_time=candidate.is_named_for_time,
    )


def _is_credible_alternative(score: _DateColumnScore, best: _DateColumnScore) -> bool:
    """Return True if a candidate with this score is good enough to mention as an alternative to the best.

    Plain numbers, such as a sunset time of 1943, are not an alternative to a column that is clearly dates.
    """
    is_as_clear = score.is_clearly_dates or not best.is_clearly_dates
    return score.is_mostly_dated and score.varies and score.is_most_precise and is_as_clear


def _has_empty_column_between(sample: DataTable, column: int, other_column: int) -> bool:
    between = range(min(column, other_column) + 1, max(column, other_column))
    return any(not sample.names[index] and all(map(is_missing, sample.sample[index])) for index in between)


def _is_in_same_table(
    sample: DataTable, candidate: _DateCandidate, candidates: list[_DateCandidate], value_column: int
) -> bool:
    """Return False if tables are side by side and the candidate belongs to a different one from the observations.

    Tables are side by side if independent date columns have observations between them. Either every table starts
    with its dates, or every table ends with them.
    """
    table_dates = [
        other.index for other in candidates if other is candidate or other.could_date_another_table_than(candidate)
    ]
    all_date_columns = {index for other in candidates for index in other.dates.columns}

    def has_observations_between(start: int, stop: int) -> bool:
        others = (index for index in range(start, stop) if index not in all_date_columns)
        return any(looks_like_observations(sample.names[index], sample.sample[index]) for index in others)

    if not has_observations_between(table_dates[0], table_dates[-1]):
        return True
    count_on_left = bisect(table_dates, value_column)
    if has_observations_between(table_dates[-1], len(sample.names)):  # the tables start with their dates
        return candidate.index == table_dates[max(count_on_left - 1, 0)]
    if has_observations_between(0, table_dates[0]):  # the tables end with their dates
        return candidate.index == table_dates[min(count_on_left, len(table_dates) - 1)]
    return True


def _first_word(name: str) -> str:
    """Return the first run of letters in a name, or an empty string."""
    word = re.search(r"[^\W\d_]+", name)
    return word[0] if word else ""
