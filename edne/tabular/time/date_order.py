"""Deciding from the whole column whether a date such as 01/02/03 has its day, its month or its year first."""

from dataclasses import dataclass, replace

import numpy as np

from edne.tabular.notes import Note
from edne.tabular.time.date_cells import DateCells
from edne.tabular.time.sampling_interval import Timing, count_reversals, is_mostly_sorted
from edne.tabular.time.timestamps import YEAR, Stamps
from edne.tabular.values.numbers import quote_cell

_BY_SEQUENCE = "because that gives the most plausible sequence; to override this, give --date-order"
_MIN_DATES_FOR_SEQUENCE = 6  # six dates are in order by chance once in 360 times


@dataclass(frozen=True, eq=False)
class DateInterpretation:
    """The dates parsed from a column, with notes on any guess about the order of day, month and year."""

    stamps: Stamps
    ambiguous_row: int | None = None  # an example, if days cannot be told from months; `stamps` then has only years
    notes: tuple[Note, ...] = ()


def interpret_dates(cells: DateCells, order: str | None) -> DateInterpretation:
    """Parse a column of dates in the given order of day, month and year, or infer the order if it is None.

    If the year could be either first or last and neither reading is better, it is taken to be last, with a note.
    """
    if order is not None:
        return DateInterpretation(cells.parse(order))
    day_first = cells.parse("day-first")
    year_last_readings = [day_first]
    year_last = DateInterpretation(day_first)
    if cells.could_be("month-first"):
        month_first = cells.parse("month-first")
        year_last_readings.append(month_first)
        year_last = _choose_day_or_month_first(cells, day_first, month_first)
    if not cells.could_be("year-first"):
        return year_last
    year_first = cells.parse("year-first")
    if any(_is_more_plausible(reading, year_first) for reading in year_last_readings):
        return year_last
    if all(_is_more_plausible(year_first, reading) for reading in year_last_readings):
        return _interpretation_with_note(cells, year_first, f"year first, {_BY_SEQUENCE}")
    if year_last.ambiguous_row is not None:
        return year_last
    explanation = "with the year last; if the year comes first, give --date-order year-first"
    return _interpretation_with_note(cells, year_last.stamps, explanation)


def _choose_day_or_month_first(cells: DateCells, day_first: Stamps, month_first: Stamps) -> DateInterpretation:
    """Choose between the day-first and month-first readings of a column, or report that it is ambiguous.

    An order that gives impossible dates is ruled out. Dates with points (1.2.1990) are day-first unless that is
    impossible. Otherwise the reading that makes the more plausible sequence is chosen, with a note.
    """
    only_day_first = day_first.known & ~month_first.known
    only_month_first = month_first.known & ~day_first.known
    readings_differ = day_first.month != month_first.month
    if only_month_first.any() and not only_day_first.any():
        return DateInterpretation(month_first)
    if not cells.has_slashes or not readings_differ.any():
        return DateInterpretation(day_first)
    if only_month_first.any():  # each order makes some dates impossible
        return _ambiguous_interpretation(day_first, month_first, int(only_day_first.argmax()))
    if only_day_first.any():
        return DateInterpretation(day_first)
    if _is_more_plausible(day_first, month_first):
        return _interpretation_with_note(cells, day_first, f"day first, {_BY_SEQUENCE}")
    if _is_more_plausible(month_first, day_first):
        return _interpretation_with_note(cells, month_first, f"month first, {_BY_SEQUENCE}")
    return _ambiguous_interpretation(day_first, month_first, int(readings_differ.argmax()))


def _ambiguous_interpretation(day_first: Stamps, month_first: Stamps, example_row: int) -> DateInterpretation:
    """Return an interpretation that keeps only the years, because the days cannot be told from the months."""
    years = np.maximum(day_first.year, month_first.year)
    return DateInterpretation(replace(Stamps.unknown(len(years)), year=years), ambiguous_row=example_row)


def _is_more_plausible(reading: Stamps, other: Stamps) -> bool:
    """Return True if `reading` is clearly a better interpretation of a column than `other`.

    The first of these heuristic tests that separates them decides. The last two need at least six valid dates.

    1. The worse reading has under 90% as many valid dates.
    2. The better reading is mostly sorted, and the other has at least two more than twice as many reversals.
    3. Only the better reading is regularly sampled.
    """
    valid_count = np.count_nonzero(reading.known)
    other_valid_count = np.count_nonzero(other.known)
    if min(valid_count, other_valid_count) < 0.9 * max(valid_count, other_valid_count):
        return bool(valid_count > other_valid_count)
    if valid_count < _MIN_DATES_FOR_SEQUENCE:
        return False
    reversals = count_reversals(reading.seconds)
    other_reversals = count_reversals(other.seconds)
    if is_mostly_sorted(reading.seconds) and other_reversals >= 2 * reversals + 2:
        return True
    if is_mostly_sorted(other.seconds) and reversals >= 2 * other_reversals + 2:
        return False
    return _is_regular_without_long_breaks(reading) and not _is_regular_without_long_breaks(other)


def _is_regular_without_long_breaks(stamps: Stamps) -> bool:
    """Return True for a series that covers over half of its span, or annual dates with no jump of 50 years."""
    timing = Timing(stamps)
    if timing.is_steady:
        # With day and month swapped, the first of each month becomes twelve days in January and a long break.
        return timing.covered_share > 0.5
    # When the days of a month are misread as years, they jump from this century back to the last.
    return timing.year_start is not None and np.diff(timing.times).max() < 50 * YEAR


def _interpretation_with_note(cells: DateCells, stamps: Stamps, explanation: str) -> DateInterpretation:
    """Return `stamps` with a note that quotes one of the dates and explains how it was read."""
    example = cells.column[int(np.argmax(stamps.known & (stamps.day != stamps.month)))]
    return DateInterpretation(stamps, notes=(Note(f"dates such as {quote_cell(example)} are read {explanation}"),))
