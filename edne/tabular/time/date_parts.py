"""Assembling dates whose months, days and times are in separate columns.

Such a column is recognised by its name, or by its position and the way in which its numbers progress.
"""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from edne.tabular.column_roles import DAY_COLUMN_NAMES, DAY_OF_YEAR_NAMES, MONTH_COLUMN_NAMES, is_time_of_day
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.table import DataTable
from edne.tabular.time.date_formats import daylight_saving_offsets, parse_numbers_or_months, parse_times_of_day
from edne.tabular.time.sampling_interval import Timing, count_reversals
from edne.tabular.time.timestamps import HOUR, MINUTE, Parts, Stamps


class _DateField(NamedTuple):
    """A part of a date that may have a column of its own, such as the month."""

    names: re.Pattern[str]  # matches the names of such a column
    max_value: int


_MONTH = _DateField(MONTH_COLUMN_NAMES, 12)
_DAY = _DateField(re.compile(f"{DAY_COLUMN_NAMES.pattern}|date"), 31)
_DAY_OF_YEAR = _DateField(re.compile(f"{DAY_OF_YEAR_NAMES.pattern}|day"), 366)
_WEEK = _DateField(re.compile("week|wk"), 53)
_QUARTER = _DateField(re.compile("quarter|qtr"), 4)
_MINUTE = _DateField(re.compile("minute|min|mm|mn|mi"), 59)
_TIME_OF_DAY_NAMES = re.compile(
    r"(time|hour|hr|hh|hhmm|hrmn)([ _]?\(?(utc|gmt|lst|local)\)?)?|uhrzeit|zeit|stunde|heure|hora"
)
_ZONE_NAMES = re.compile("(tz|time[ _]?zone)([ _]?(cd|code))?")
_PLACEHOLDER_NAME = re.compile(r"[a-z]?|(v|x|col|column|field|unnamed:)?[ _]?\d+")  # such as "", "b" or "v2"
_ANY_NAME = re.compile(".*")

# The layouts to try for unnamed columns. Each gives the fields' offsets from the column of years.
_UNNAMED_LAYOUTS = (
    {_MONTH: 1, _DAY: 2},
    {_MONTH: -1, _DAY: -2},
    {_MONTH: -2, _DAY: -1},
    {_MONTH: 1},
    {_DAY_OF_YEAR: 1},
)
_MIN_ROWS_FOR_SEQUENCE = 8  # to recognise a field by its numbers alone; a heuristic


class AssembledDates(NamedTuple):
    """Dates under construction, and the columns that have contributed to them so far."""

    columns: tuple[int, ...]
    stamps: Stamps

    def with_column(self, column: int, stamps: Stamps) -> "AssembledDates":
        """Return a copy that has the new `stamps` and lists `column` as one more of their sources."""
        return AssembledDates((*self.columns, column), stamps)


@dataclass(frozen=True, eq=False)
class OtherColumns:
    """The columns that may hold the rest of a date: all except the main date column and the observations."""

    table: DataTable
    date_column: int
    value_column: int | None

    def includes(self, index: int) -> bool:
        """Return True if the column exists and is neither the main date column nor the observations."""
        return index in range(len(self.table.names)) and index not in (self.date_column, self.value_column)

    def is_named(self, index: int, names: re.Pattern[str]) -> bool:
        """Return True if the column is one of these and its normalised name matches `names`."""
        return self.includes(index) and bool(names.fullmatch(normalise_name(self.table.names[index])))

    def find_nearest(self, names: re.Pattern[str]) -> int | None:
        """Return the column nearest the date column whose name matches `names`, or None.

        A tie goes to the column on the right, because the one on the left may belong to an adjacent table.
        """
        matches = [index for index in range(len(self.table.names)) if self.is_named(index, names)]
        return min(matches, key=lambda index: (abs(index - self.date_column), index < self.date_column), default=None)

    def read_as_field(self, index: int, field: _DateField) -> Parts | None:
        """Return a column's values as a date field, with 0 for blanks and text, or None if it cannot be that field.

        The values must be whole numbers, not all zero, and at least half must be within the field's range. A
        column named "mm", for example, may hold rainfall rather than months.
        """
        numbers = np.minimum(
            np.abs(parse_numbers_or_months(self.table.column(index))), 1000
        )  # capped to avoid integer overflow
        integers = numbers.astype(np.int32)
        is_mostly_in_range = 2 * np.count_nonzero(integers <= field.max_value) >= len(integers)
        if is_mostly_in_range and integers.any() and (integers == numbers).all():
            return integers
        return None


def add_month_and_day(dates: AssembledDates, others: OtherColumns) -> AssembledDates:
    """Add the months, if they are still unknown, and then the days, from columns that are named for them."""
    if not dates.stamps.month.any():
        dates = _add_named_field(dates, others, _MONTH)
    if dates.stamps.month.any():
        dates = _add_named_field(dates, others, _DAY)
    return dates


def add_time_of_year(years: AssembledDates, others: OtherColumns) -> AssembledDates:
    """Add months and days to years, from whichever other columns give the time of year.

    Columns named for the month and day come first, then those named for the day of the year, the week or the quarter,
    then unnamed columns beside the years, and finally an adjacent column of any name that counts from 1 to 12.
    """
    dates = add_month_and_day(years, others)
    if not dates.stamps.day.any():
        by_day_of_year = _add_named_field(dates, others, _DAY_OF_YEAR)
        if by_day_of_year.stamps.month.max() > 1:  # numbers that never exceed 31 are days of a month
            return by_day_of_year
    for field in _WEEK, _QUARTER:
        if not dates.stamps.month.any():
            dates = _add_named_field(dates, others, field)
    if not dates.stamps.month.any():
        dates = _add_unnamed_fields(dates, others)
    if not dates.stamps.month.any():
        dates = _add_adjacent_months(dates, others)
    return dates


def add_time_of_day(days: AssembledDates, others: OtherColumns) -> AssembledDates:
    """Add times of day from a column that is named for them, or that follows the date and holds times.

    At least half of its cells must be times. If times still repeat, a column of minutes right after it is added too.
    """
    index = others.find_nearest(_TIME_OF_DAY_NAMES)
    if index is None:
        index = max(days.columns) + 1
        if not _holds_times_of_day(days, others, index):
            return days
    clock = parse_times_of_day(others.table.column(index))
    is_unknown = np.isnan(clock)
    if is_unknown.mean() > 0.5:
        return days
    clock[is_unknown] = 0
    hours = days.with_column(index, replace(days.stamps, clock=clock))
    if not others.is_named(index + 1, _MINUTE.names) or not Timing(hours.stamps).repeat_count:
        return hours
    minutes = others.read_as_field(index + 1, _MINUTE)
    if minutes is None:
        return hours
    return hours.with_column(index + 1, replace(hours.stamps, clock=hours.stamps.clock + MINUTE * minutes))


def add_time_zone(times: AssembledDates, others: OtherColumns) -> AssembledDates:
    """Add offsets from a time zone column, if the times have none and it has both standard and daylight saving time."""
    index = others.find_nearest(_ZONE_NAMES)
    if index is None or times.stamps.zone.any():
        return times
    offsets = daylight_saving_offsets(others.table.column(index))
    if not np.ptp(offsets):
        return times
    return times.with_column(index, replace(times.stamps, zone=offsets))


def _add_named_field(dates: AssembledDates, others: OtherColumns, field: _DateField) -> AssembledDates:
    """Add a field from the nearest column named for it. Return the dates unchanged if there is no usable one."""
    index = others.find_nearest(field.names)
    if index is None:
        return dates
    numbers = others.read_as_field(index, field)
    if numbers is None:
        return dates
    return dates.with_column(index, _apply_field(dates.stamps, field, numbers))


def _apply_field(stamps: Stamps, field: _DateField, numbers: Parts) -> Stamps:
    """Return timestamps with a field set to `numbers`. A week or a quarter is dated by its start.

    A number of 0 leaves the field unknown, and one that is too large leaves the row with no date.
    """
    if field is _MONTH:
        return replace(stamps, month=numbers).clear_invalid_dates()
    if field is _DAY:
        return replace(stamps, day=numbers).clear_invalid_dates()
    if field is _QUARTER:
        return _apply_field(stamps, _MONTH, np.maximum(3 * numbers - 2, 0))
    if field is _WEEK:
        return stamps.with_day_of_year(np.maximum(7 * numbers - 6, 0))
    return stamps.with_day_of_year(numbers)


def _add_unnamed_fields(years: AssembledDates, others: OtherColumns) -> AssembledDates:
    """Add months or days from unnamed columns beside the years, using the first layout that gives plausible dates."""
    for layout in _UNNAMED_LAYOUTS:
        dates = _add_fields_at_offsets(years, others, layout)
        if dates is not None and _is_plausible_refinement(dates, years):
            return dates
    return years


def _add_adjacent_months(years: AssembledDates, others: OtherColumns) -> AssembledDates:
    """Add months from a column next to the years that counts from 1 to 12, whatever its name.

    Days are added from the next column along if the months repeat, or else from a column named for days.
    """
    for direction in 1, -1:
        months = _add_fields_at_offsets(years, others, {_MONTH: direction}, _ANY_NAME)
        if months is not None and _is_plausible_refinement(months, years):
            days = _add_fields_at_offsets(months, others, {_DAY: 2 * direction}, _ANY_NAME)
            if days is not None and Timing(months.stamps).repeat_count and _is_plausible_refinement(days, months):
                return days
            return _add_named_field(months, others, _DAY)
    return years


def _add_fields_at_offsets(
    dates: AssembledDates,
    others: OtherColumns,
    offsets: dict[_DateField, int],
    names: re.Pattern[str] = _PLACEHOLDER_NAME,
) -> AssembledDates | None:
    """Add fields from the columns at the given offsets from the date column.

    Return None unless each of those columns has a name that matches `names` and a non-zero whole number in every row.
    """
    for field, offset in offsets.items():
        index = others.date_column + offset
        if not others.is_named(index, names):
            return None
        numbers = others.read_as_field(index, field)
        if numbers is None or not numbers.all():
            return None
        dates = dates.with_column(index, _apply_field(dates.stamps, field, numbers))
    return dates


def _is_plausible_refinement(refined: AssembledDates, original: AssembledDates) -> bool:
    """Return True if the columns that were added to `original` to make `refined` behave like parts of a date.

    There must be at least eight rows, no date may become invalid, and at most one extra row in 100 may be out of order.
    With two columns, the dates must be regularly sampled and reach December. With three, they must be regularly
    sampled or have a day over 12.
    """
    stamps = refined.stamps
    row_count = len(stamps.year)
    all_still_valid = np.array_equal(stamps.known, original.stamps.known)
    is_still_sorted = count_reversals(stamps.seconds) <= count_reversals(original.stamps.seconds) + row_count // 100
    if row_count < _MIN_ROWS_FOR_SEQUENCE or not all_still_valid or not is_still_sorted:
        return False
    if len(refined.columns) == 3:  # a month and a day seldom both fit by chance
        return Timing(stamps).is_steady or bool(stamps.day.max() > 12)
    return Timing(stamps).is_steady and bool(stamps.month.max() == 12)  # a single column could be a rank: 1, 2, 3


def _holds_times_of_day(days: AssembledDates, others: OtherColumns, index: int) -> bool:
    """Return True if a column starts with a time such as 06:00, or is unnamed and has regular hours that reach noon."""
    if others.includes(index) and is_time_of_day(others.table.sample[index][0]):
        return True
    if not others.is_named(index, _PLACEHOLDER_NAME):
        return False
    clock = parse_times_of_day(others.table.column(index))
    return bool(clock.max() >= 12 * HOUR) and Timing(replace(days.stamps, clock=clock)).is_steady
