"""Which of a table's columns dates the observations. Each candidate is judged as a sequence, on a sample of rows."""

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
from edne.tabular.time.sampling_interval import Timing, runs_in_order

_CLERICAL = re.compile("modif|updat|creat|retriev|download|publish|revis|approv|install|built|enter|check|verif|review")
_MOST_CANDIDATES = 40  # the nearest to the observations, besides the first


class _Merit(NamedTuple):
    """What speaks for a candidate, the weightiest first. Among equals, the leftmost wins."""

    is_mostly_dated: bool
    varies: bool
    is_not_clerical: bool  # as last_modified is
    no_empty_column_between: bool  # as there is between tables abreast
    is_plainly_dates: bool  # unlike a lake's level, which may also rise from 1990 to 2010
    is_of_the_same_table: bool
    is_the_fullest: bool  # unlike a column of years beside the whole dates
    runs_in_order: bool
    seldom_repeats: bool
    keeps_a_step: bool
    dates_every_row: bool  # as the years of annual peaks do, where the days of the oldest are lost
    has_months: bool
    is_named_for_time: bool


@dataclass(frozen=True, eq=False)
class _DateCandidate:
    index: int
    name: str  # folded
    cells: list[str]
    dating: RowDates

    @cached_property
    def timing(self) -> Timing:
        return Timing(self.dating.stamps)

    @property
    def is_named_for_time(self) -> bool:
        return bool(TIME_NAMES.fullmatch(self.name))

    @property
    def is_mostly_dated(self) -> bool:
        return bool(self.dating.stamps.known.mean() > 0.5)

    @property
    def varies(self) -> bool:
        if self.dating.unsettled is not None:  # then the stamps hold only years
            return len(set(self.cells)) > 1
        return len(self.timing.times) > 1

    @property
    def seldom_repeats(self) -> bool:
        return self.is_mostly_dated and self.timing.repeats <= len(self.cells) // 10

    @property
    def is_eligible(self) -> bool:
        """A date that is the same on every row describes the site or the sensor, unless it is called the date."""
        if self.is_named_for_time:
            return True
        return self.is_mostly_dated and (self.varies or len(self.cells) == 1)

    @property
    def is_plainly_dates(self) -> bool:
        """By its name, or by holding more than a number that could be a year."""
        first = self.cells[int(self.dating.stamps.known.argmax())]
        is_packed = first.isdigit() and not self.timing.only_years
        return mentions_time(self.name) or looks_like_date(first) or is_packed or len(self.dating.columns) > 1

    def agrees_with(self, other: "_DateCandidate", within: int = 0) -> bool:
        """On the years of nearly all rows."""
        stamps, other_stamps = self.dating.stamps, other.dating.stamps
        apart = np.abs(stamps.year - other_stamps.year)[stamps.known & other_stamps.known]
        return bool(np.count_nonzero(apart <= within) >= 0.9 * len(apart))

    def spells_out(self, years: "_DateCandidate") -> bool:
        """Whether this gives the whole dates, in every row, of which the other gives the years or water years."""
        if self.timing.only_years or not years.timing.only_years:
            return False
        return bool(self.dating.stamps.known[years.dating.stamps.known].all()) and self.agrees_with(years, within=1)

    def is_twin_of(self, other: "_DateCandidate") -> bool:
        """Whether each could date a table of its own: they are named alike, as Year and Year.1, or lie years apart."""
        if _first_word(self.name) == _first_word(other.name):
            return self.varies and other.varies
        return self.seldom_repeats and other.seldom_repeats and not self.agrees_with(other, within=1)


def choose_date_column(observed: DataTable, chosen: int | None) -> tuple[int | None, list[Note]]:
    """The column that dates those rows that hold an observation, and a note if another would date them otherwise."""
    sample = observed.select_rows(observed.sampled)
    candidates = _candidates(sample, chosen)
    if len(candidates) < 2:
        return (candidates[0].index if candidates else None), []
    merits = {each: _merit(sample, each, candidates, chosen) for each in candidates}
    best = max(candidates, key=merits.__getitem__)
    rivals = [each.index for each in candidates if _rivals(merits[each], merits[best]) and not each.agrees_with(best)]
    if not rivals:
        return best.index, []
    best_column = observed.describe_columns([best.index])
    says = f"the rows are dated by column {best_column}, and not by {observed.describe_columns(rivals)}"
    return best.index, [Note(f"{says}; --date-column chooses another")]


def _candidates(sample: DataTable, chosen: int | None) -> list[_DateCandidate]:
    found = [index for index in sample.candidate_date_columns if index != chosen]
    nearest = sorted(found, key=lambda index: abs(index - (chosen or 0)))[:_MOST_CANDIDATES]
    candidates = []
    for index in sorted({*found[:1], *nearest}):
        name, cells = normalise_name(sample.names[index]), sample.sample[index]
        if could_be_dates(name, cells):
            candidates.append(_DateCandidate(index, name, cells, read_row_dates(sample, index, chosen)))
    return [each for each in candidates if each.is_eligible]


def _merit(sample: DataTable, candidate: _DateCandidate, every: list[_DateCandidate], chosen: int | None) -> _Merit:
    return _Merit(
        is_mostly_dated=candidate.is_mostly_dated,
        varies=candidate.varies,
        is_not_clerical=not _CLERICAL.search(candidate.name),
        no_empty_column_between=chosen is None or not _has_empty_column(sample, candidate.index, chosen),
        is_plainly_dates=candidate.is_plainly_dates,
        is_of_the_same_table=chosen is None or _is_of_the_same_table(sample, candidate, every, chosen),
        is_the_fullest=not any(other.spells_out(candidate) for other in every),
        runs_in_order=runs_in_order(candidate.dating.stamps.seconds),
        seldom_repeats=candidate.seldom_repeats,
        keeps_a_step=candidate.timing.is_regular,
        dates_every_row=bool(candidate.dating.stamps.known.all()),
        has_months=not candidate.timing.only_years,
        is_named_for_time=candidate.is_named_for_time,
    )


def _rivals(merit: _Merit, best: _Merit) -> bool:
    """A sunset at 1943 is no rival to plain dates."""
    is_as_plain = merit.is_plainly_dates or not best.is_plainly_dates
    return merit.is_mostly_dated and merit.varies and merit.is_the_fullest and is_as_plain


def _has_empty_column(sample: DataTable, one: int, other: int) -> bool:
    between = range(min(one, other) + 1, max(one, other))
    return any(not sample.names[index] and all(map(is_missing, sample.sample[index])) for index in between)


def _is_of_the_same_table(
    sample: DataTable, candidate: _DateCandidate, every: list[_DateCandidate], chosen: int
) -> bool:
    """Where twins have observations between them, tables stand abreast. All start with their dates, or all end so."""
    twins = [other.index for other in every if other is candidate or other.is_twin_of(candidate)]
    dates = {index for other in every for index in other.dating.columns}

    def have_observations(start: int, stop: int) -> bool:
        others = (index for index in range(start, stop) if index not in dates)
        return any(looks_like_observations(sample.names[index], sample.sample[index]) for index in others)

    if not have_observations(twins[0], twins[-1]):
        return True
    twins_on_the_left = bisect(twins, chosen)
    if have_observations(twins[-1], len(sample.names)):
        return candidate.index == twins[max(twins_on_the_left - 1, 0)]
    if have_observations(0, twins[0]):
        return candidate.index == twins[min(twins_on_the_left, len(twins) - 1)]
    return True


def _first_word(name: str) -> str:
    word = re.search(r"[^\W\d_]+", name)
    return word[0] if word else ""
