"""Which of a table's columns dates the observations. Each candidate is judged as a sequence, on a sample of rows."""

import re
from typing import NamedTuple

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import folded, is_gap
from edne.tabular.notes import Note
from edne.tabular.numbers import quoted
from edne.tabular.roles import TIME_NAMES, could_be_dates, looks_like_observations
from edne.tabular.table import Table
from edne.tabular.time.dating import Dating, dating_by
from edne.tabular.time.steps import Timing, runs_in_order

_CLERICAL = re.compile("modif|updat|creat|retriev|download|publish|revis|approv|install|built|enter")
_MOST_CANDIDATES = 40  # the nearest to the observations, besides the first


class _Merit(NamedTuple):
    """What speaks for a candidate, the weightiest first."""

    dates_most_rows: bool
    varies: bool
    is_not_clerical: bool  # as last_modified is
    is_of_the_same_table: bool  # where several stand abreast
    is_the_fullest: bool  # unlike a column of years beside the whole dates
    runs_in_order: bool
    seldom_repeats: bool
    keeps_a_step: bool
    has_months: bool
    is_named_for_time: bool
    stands_on_the_left: bool


def best_dates(observed: Table, chosen: int | None) -> tuple[int | None, list[Note]]:
    """The column that dates those rows that hold an observation, and a note if another would date them otherwise."""
    sample = observed.keeping(observed.sampled)
    datings = {index: dating_by(sample, index, chosen) for index in _candidates(sample, chosen)}
    datings = {index: dating for index, dating in datings.items() if _is_eligible(sample, dating)}
    if len(datings) < 2:
        return next(iter(datings), None), []
    merits = {index: _merit(sample, dating, list(datings.values()), chosen) for index, dating in datings.items()}
    best = max(merits, key=merits.__getitem__)
    rivals = [
        index
        for index, merit in merits.items()
        if merit.dates_most_rows
        and merit.varies
        and merit.is_the_fullest
        and not _agree(datings[best], datings[index], 0)
    ]
    if not rivals:
        return best, []
    says = f"the rows are dated by column {observed.listed([best])}, and not by {observed.listed(rivals)}"
    return best, [Note(f"{says}; --date-column chooses another")]


def named_dates(table: Table, wanted: str | int, chosen: int) -> Dating:
    """By the column that the user named."""
    index = table.find(wanted)
    if index == chosen:
        raise InputError(
            f"{table.name}: {quoted(table.title(index))} cannot hold both the observations and their dates"
        )
    dating = dating_by(table, index, chosen)
    if not dating.stamps.known.any():
        first = quoted(table.column(index)[0])
        raise InputError(f"{table.place(0)}: {first} is not a date, such as 1990-01-31 or 1990, nor is any below it")
    return dating


def _candidates(sample: Table, chosen: int | None) -> list[int]:
    found = [index for index in sample.perhaps_dates if index != chosen]
    nearest = sorted(found, key=lambda index: abs(index - (chosen or 0)))[:_MOST_CANDIDATES]
    return sorted(
        index for index in {*found[:1], *nearest} if could_be_dates(sample.names[index], sample.sample[index])
    )


def _is_eligible(sample: Table, dating: Dating) -> bool:
    """A date that is the same on every row describes the site or the sensor, unless it is called the date."""
    if _is_named_for_time(sample, dating):
        return True
    return _dates_most_rows(dating) and (_varies(sample, dating) or len(sample.rows) == 1)


def _merit(sample: Table, dating: Dating, every: list[Dating], chosen: int | None) -> _Merit:
    index, timing = dating.columns[0], Timing(dating.stamps)
    return _Merit(
        dates_most_rows=_dates_most_rows(dating),
        varies=_varies(sample, dating),
        is_not_clerical=not _CLERICAL.search(folded(sample.names[index])),
        is_of_the_same_table=chosen is None or _is_of_the_same_table(sample, dating, every, chosen),
        is_the_fullest=not any(_spells_out(other, dating) for other in every),
        runs_in_order=runs_in_order(dating.stamps.seconds),
        seldom_repeats=_seldom_repeats(dating),
        keeps_a_step=timing.is_regular,
        has_months=not timing.only_years,
        is_named_for_time=_is_named_for_time(sample, dating),
        stands_on_the_left=chosen is None or index < chosen,
    )


def _dates_most_rows(dating: Dating) -> bool:
    return bool(dating.stamps.known.mean() > 0.5)


def _varies(sample: Table, dating: Dating) -> bool:
    if dating.unsettled is not None:
        return len(set(sample.sample[dating.columns[0]])) > 1
    return len(Timing(dating.stamps).times) > 1


def _seldom_repeats(dating: Dating) -> bool:
    return _dates_most_rows(dating) and Timing(dating.stamps).repeats <= len(dating.stamps.year) // 10


def _is_named_for_time(sample: Table, dating: Dating) -> bool:
    return bool(TIME_NAMES.fullmatch(folded(sample.names[dating.columns[0]])))


def _agree(one: Dating, other: Dating, within: int) -> bool:
    """On the years of nearly all rows."""
    both = one.stamps.known & other.stamps.known
    apart = np.abs(one.stamps.year - other.stamps.year)[both]
    return bool(np.count_nonzero(apart <= within) >= 0.9 * len(apart))


def _spells_out(fuller: Dating, years: Dating) -> bool:
    """Whether one gives the whole dates, in every row, of which the other gives the years or water years."""
    if years.stamps.month.any() or not fuller.stamps.month.any():
        return False
    return bool(fuller.stamps.known[years.stamps.known].all()) and _agree(fuller, years, within=1)


def _is_of_the_same_table(sample: Table, dating: Dating, every: list[Dating], chosen: int) -> bool:
    """Tables abreast are parted by an empty column, or each has its own dates with observations next to them."""
    index = dating.columns[0]
    between = range(min(index, chosen) + 1, max(index, chosen))
    if any(not sample.names[each] and all(map(is_gap, sample.sample[each])) for each in between):
        return False
    twins = sorted(other.columns[0] for other in every if _are_twins(sample, dating, other))
    if len(twins) < 2 or not _has_observations(sample, range(twins[0] + 1, twins[-1]), every):
        return True
    if _has_observations(sample, range(twins[-1] + 1, len(sample.names)), every):  # each table starts with its dates
        return index == max((twin for twin in twins if twin < chosen), default=twins[0])
    if _has_observations(sample, range(twins[0]), every):  # each ends with them
        return index == min((twin for twin in twins if twin > chosen), default=twins[-1])
    return True


def _are_twins(sample: Table, one: Dating, other: Dating) -> bool:
    """Whether each could date a table of its own: they are named alike, as "Year" and "Year.1", or lie years apart."""
    if one is other:
        return True
    first_words = {tuple(re.findall(r"[^\W\d_]+", folded(sample.names[each.columns[0]]))[:1]) for each in (one, other)}
    if len(first_words) == 1:
        return _varies(sample, one) and _varies(sample, other)
    return _seldom_repeats(one) and _seldom_repeats(other) and not _agree(one, other, within=1)


def _has_observations(sample: Table, indices: range, every: list[Dating]) -> bool:
    dates = {index for dating in every for index in dating.columns}
    others = (index for index in indices if index not in dates)
    return any(looks_like_observations(sample.names[index], sample.sample[index]) for index in others)
