"""Whether a date such as 01/02/03 has its day, its month or its year first. The whole column decides."""

from dataclasses import dataclass, replace

import numpy as np

from edne.tabular.notes import Note
from edne.tabular.numbers import quoted
from edne.tabular.time.forms import DateCells
from edne.tabular.time.stamps import Stamps
from edne.tabular.time.steps import Timing, runs_in_order, turns

_FEWEST_TO_JUDGE = 6  # dates, which run in order by chance once in 360 times


@dataclass(frozen=True, eq=False)
class Reading:
    stamps: Stamps
    unsettled: int | None = None  # a row whose day cannot be told from its month. Such rows keep only their years
    notes: tuple[Note, ...] = ()


def settled(cells: DateCells, order: str | None) -> Reading:
    """In the user's order, or else in the one that the column bears out."""
    if order is not None:
        return Reading(cells.read(order))
    readings = {each: cells.read(each) for each in cells.orders}
    year_first = readings.pop("year-first", None)
    year_last = _day_or_month_first(cells, readings)
    if year_first is None or any(_is_better(each, year_first) for each in readings.values()):
        return year_last
    if all(_is_better(year_first, each) for each in readings.values()):
        return _noted(cells, year_first, "year first, as only so do they make a sequence; --date-order overrules that")
    if year_last.unsettled is not None:
        return year_last
    return _noted(cells, year_last.stamps, "with the year last; if it is first, say --date-order year-first")


def _day_or_month_first(cells: DateCells, readings: dict[str, Stamps]) -> Reading:
    day_first = readings["day-first"]
    month_first = readings.get("month-first")
    if month_first is None:
        return Reading(day_first)
    only_day_first = day_first.known & ~month_first.known
    only_month_first = month_first.known & ~day_first.known
    if only_day_first.any() and only_month_first.any():
        return _unsettled(day_first, month_first, int(only_day_first.argmax()))
    if only_month_first.any():
        return Reading(month_first)
    differ = day_first.month != month_first.month
    if only_day_first.any() or not differ.any():
        return Reading(day_first)
    for first, stamps, other in ("day", day_first, month_first), ("month", month_first, day_first):
        if _is_better(stamps, other):
            return _noted(
                cells, stamps, f"{first} first, as only so do they make a sequence; --date-order overrules that"
            )
    return _unsettled(day_first, month_first, int(differ.argmax()))


def _unsettled(day_first: Stamps, month_first: Stamps, row: int) -> Reading:
    nothing = Stamps.unknown(len(day_first.year))
    return Reading(replace(nothing, year=np.maximum(day_first.year, month_first.year)), unsettled=row)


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
    if timing.is_series:
        return timing.covered_share > 0.5
    return timing.year_start is not None and np.diff(timing.times).max() < 50 * timing.usual_spacing


def _noted(cells: DateCells, stamps: Stamps, how: str) -> Reading:
    example = cells.column[int(np.argmax(stamps.known & (stamps.day != stamps.month)))]
    return Reading(stamps, notes=(Note(f"dates such as {quoted(example)} are read {how}"),))
