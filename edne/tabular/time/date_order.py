"""Whether a date such as 01/02/03 has its day, its month or its year first. The whole column decides."""

from dataclasses import dataclass, replace

import numpy as np

from edne.tabular.notes import Note
from edne.tabular.time.date_cells import DateCells
from edne.tabular.time.sampling_interval import Timing, runs_in_order, turns
from edne.tabular.time.timestamps import YEAR, Stamps
from edne.tabular.values.numbers import quote_cell

_BY_SEQUENCE = "which makes the best sequence of them; --date-order overrules that"
_FEWEST_TO_JUDGE = 6  # dates, which run in order by chance once in 360 times


@dataclass(frozen=True, eq=False)
class DateInterpretation:
    stamps: Stamps
    unsettled: int | None = None  # a row whose day cannot be told from its month. Such rows keep only their years
    notes: tuple[Note, ...] = ()


def settled(cells: DateCells, order: str | None) -> DateInterpretation:
    """In the user's order, or else in the one that the column bears out."""
    if order is not None:
        return DateInterpretation(cells.read(order))
    readings = [cells.read("day-first")]
    if cells.could_be("month-first"):
        readings.append(cells.read("month-first"))
    year_last = _day_or_month_first(cells, *readings) if len(readings) == 2 else DateInterpretation(readings[0])
    if not cells.could_be("year-first"):
        return year_last
    year_first = cells.read("year-first")
    if any(_is_better(each, year_first) for each in readings):
        return year_last
    if all(_is_better(year_first, each) for each in readings):
        return _noted(cells, year_first, f"year first, {_BY_SEQUENCE}")
    if year_last.unsettled is not None:
        return year_last
    return _noted(cells, year_last.stamps, "with the year last; if it is first, say --date-order year-first")


def _day_or_month_first(cells: DateCells, day_first: Stamps, month_first: Stamps) -> DateInterpretation:
    only_day_first = day_first.known & ~month_first.known
    only_month_first = month_first.known & ~day_first.known
    differ = day_first.month != month_first.month
    if only_month_first.any() and not only_day_first.any():
        return DateInterpretation(month_first)
    if not cells.has_slashes or not differ.any():
        return DateInterpretation(day_first)
    if only_month_first.any():  # each order has dates that the other forbids
        return _unsettled(day_first, month_first, int(only_day_first.argmax()))
    if only_day_first.any():
        return DateInterpretation(day_first)
    if _is_better(day_first, month_first):
        return _noted(cells, day_first, f"day first, {_BY_SEQUENCE}")
    if _is_better(month_first, day_first):
        return _noted(cells, month_first, f"month first, {_BY_SEQUENCE}")
    return _unsettled(day_first, month_first, int(differ.argmax()))


def _unsettled(day_first: Stamps, month_first: Stamps, row: int) -> DateInterpretation:
    nothing = Stamps.unknown(len(day_first.year))
    return DateInterpretation(replace(nothing, year=np.maximum(day_first.year, month_first.year)), unsettled=row)


def _is_better(one: Stamps, other: Stamps) -> bool:
    """Whether one reading makes far more real dates than the other, or alone runs in order, or alone keeps a step."""
    real, other_real = np.count_nonzero(one.known), np.count_nonzero(other.known)
    if min(real, other_real) < 0.9 * max(real, other_real):
        return bool(real > other_real)
    if real < _FEWEST_TO_JUDGE:
        return False
    own_turns, other_turns = turns(one.seconds), turns(other.seconds)
    if runs_in_order(one.seconds) and other_turns >= 2 * own_turns + 2:
        return True
    if runs_in_order(other.seconds) and own_turns >= 2 * other_turns + 2:
        return False
    return _keeps_a_step(one) and not _keeps_a_step(other)


def _keeps_a_step(stamps: Stamps) -> bool:
    """The first of each month, read backwards, is twelve days in January and a hole."""
    timing = Timing(stamps)
    if timing.is_steady:
        return timing.covered_share > 0.5
    # Read as years, the days of a month leap from this century back to the last.
    return timing.year_start is not None and np.diff(timing.times).max() < 50 * YEAR


def _noted(cells: DateCells, stamps: Stamps, how: str) -> DateInterpretation:
    example = cells.column[int(np.argmax(stamps.known & (stamps.day != stamps.month)))]
    return DateInterpretation(stamps, notes=(Note(f"dates such as {quote_cell(example)} are read {how}"),))
