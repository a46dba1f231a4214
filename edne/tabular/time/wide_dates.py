"""Dating each cell of a wide table, from the name of its column and the labels of its row."""

import calendar
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edne.tabular.column_roles import (
    DAY_COLUMN_NAMES,
    MONTH_COLUMN_NAMES,
    YEAR_NAMES,
    is_named_for_year,
    looks_like_observations,
    names_time_of_year,
)
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.parsing.month_names import MIN_KNOWN_MONTHS, MONTH_NAME_PATTERN, infer_unknown_months, month_number
from edne.tabular.table import DataTable
from edne.tabular.time.date_column import choose_date_column
from edne.tabular.time.date_formats import parse_numbers_or_months
from edne.tabular.time.row_dates import RowDates, read_row_dates
from edne.tabular.time.timestamps import Parts, Stamps, is_leap_year
from edne.tabular.values.numbers import quote_cell

_SEASON = re.compile(r"\d{4}[-/]\d+")  # 1989-90
_PERIOD = re.compile(r"\d{4} ?- ?\d{4}")  # 1991-2020, the name of a long-term mean
_MONTH = rf"(?P<month>{MONTH_NAME_PATTERN}|\d\d?)\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_DAY_AND_MONTH_FORMATS = {
    "month-first": re.compile(rf"{_MONTH}(?:[-/. ]+|(?<=[a-z])){_DAY}"),  # Jan 31, 01-31
    "day-first": re.compile(rf"{_DAY}(?:[-/. ]+|(?=[a-z])){_MONTH}"),  # 31-Jan, 31.01.
}
_MONTH_ALONE = re.compile(rf"{MONTH_NAME_PATTERN}\.?")
_LEAP_YEAR = 2000
_SPREADSHEET_EPOCHS = (1900, 1904)
_MIN_DATED_SHARE = 0.7  # of the rows, since the others may be totals; a heuristic


@dataclass(frozen=True, eq=False)
class CellDates:
    """The dates of a wide table's cells, as arrays indexed by [row, unfolded column]. An unknown part is 0.

    A row whose label is not a date has the year 0. A date may be one that does not exist, such as 31 April.
    """

    label_columns: tuple[int, ...]  # the columns that give each row's part of the date
    year: Parts
    month: Parts
    day: Parts
    year_start: int | None = None  # the first month of the table's water years, if they were made calendar years
    notes: tuple[Note, ...] = ()  # on what was assumed


class _TimesOfYear(NamedTuple):
    """The month and day of each row. With no months, the days are days of the year."""

    columns: tuple[int, ...]
    months: Parts
    days: Parts


def label_columns(table: DataTable, first_unfolded: int) -> list[int]:
    """Return the columns that may label the rows: those before the unfolded ones, and those of a DataFrame's index."""
    width = len(table.names)
    return [*range(first_unfolded), *range(width - table.from_index, width)]


def date_months_across(table: DataTable, months: dict[int, int], dated_by: str | int | None) -> list[CellDates]:
    """Date the cells of a table with a column for each month, and a row for each year or each day of the month.

    Like the other two layouts, this returns the possible readings, of which there are none if the rows do not fit.
    """
    rows = _read_dates_of_rows(table, months, dated_by)
    if rows is None or rows.stamps.month.any():
        return []
    year_column = rows.columns[0]
    years = rows.stamps.year
    month_numbers = np.array(list(months.values()))
    start_month = _water_year_start(month_numbers)
    if start_month and _SEASON.fullmatch(table.sample[year_column][0]):
        # 1989-90 was read as 1989, but a year that starts after January is named after the year in which it ends.
        years = np.where(rows.stamps.known, years + 1, 0)

    day_column = _find_named(table, label_columns(table, min(months)), DAY_COLUMN_NAMES)
    if day_column is not None:
        days = _whole_numbers(table, day_column, 31)
        if set(range(1, 29)) <= set(days.tolist()):
            years = np.where(days > 0, years, 0)
            dates = _combine((year_column, day_column), years[:, None], month_numbers, days[:, None])
            return [_to_calendar_years(dates, start_month or rows.own_year_start)]
    # The time axis recognises water years in a monthly series by itself.
    return [_combine((year_column,), years[:, None], month_numbers, 0)]


def date_days_across(table: DataTable, days: dict[int, int], dated_by: str | int | None) -> list[CellDates]:
    """Date the cells of a table with a column for each day, and a row for each month or each year."""
    rows = _read_dates_of_rows(table, days, dated_by)
    if rows is None:
        return []
    stamps = rows.stamps
    day_numbers = np.array(list(days.values()))
    if len(days) > 31:
        if stamps.month.any() or rows.own_year_start:
            return []
        return _date_days_of_year(rows.columns, stamps.year[:, None], day_numbers)

    if len(rows.columns) == 2 and stamps.month.any() and not stamps.day.any() and not rows.own_year_start:
        months = _whole_numbers(table, rows.columns[1], 12)
        years = _fill_down(table, rows.columns[0], stamps.year, months)
        stamps = replace(stamps, year=years, month=months)
    has_month = stamps.known & (stamps.month > 0)
    # Programs write a month as its first day or its last.
    written_days = stamps.day[has_month]
    if has_month.mean() < _MIN_DATED_SHARE or not (written_days.max() <= 1 or written_days.min() >= 28):
        return []
    years = np.where(has_month, stamps.year, 0)
    dates = _combine(rows.columns, years[:, None], stamps.month[:, None], day_numbers)
    return [replace(dates, year_start=rows.own_year_start)]


def date_years_across(table: DataTable, years: dict[int, int], dated_by: str | int | None) -> list[CellDates]:
    """Date the cells of a table with a column for each year, and a row for each month or each day of the year."""
    labels = label_columns(table, min(years))
    if _find_named(table, labels, YEAR_NAMES) is not None and len(labels) > 1:
        return []  # The rows have years of their own, so the columns are something else, such as numbered gauges.
    times = _find_times_of_year(table, labels)
    if times and dated_by is not None and table.find_column(dated_by) not in times.columns:
        times = _find_times_of_year(table, [table.find_column(dated_by)])
    if times is None or any(_has_years(table, index) for index in labels if index not in times.columns):
        return []
    if any(
        _is_another_quantity(table, index) for index in range(len(table.names)) if index not in (*years, *times.columns)
    ):
        return []
    year_numbers = np.array(list(years.values()))
    if not times.months.any():
        if _SEASON.search(table.names[min(years)]):  # The first day of such a year is not known.
            return []
        return _date_days_of_year(times.columns, np.outer(times.days > 0, year_numbers), times.days[:, None])
    is_dated = times.months > 0
    dates = _combine(times.columns, np.outer(is_dated, year_numbers), times.months[:, None], times.days[:, None])
    start_month = _water_year_start(times.months[is_dated])
    first_name = table.names[min(years)]
    if start_month and not _SEASON.search(first_name):
        dates = replace(dates, notes=(_water_year_note(first_name, years[min(years)], start_month),))
    return [_to_calendar_years(dates, start_month)]


def _is_another_quantity(table: DataTable, index: int) -> bool:
    """Return True if a column beside a run of years may hold the observations instead, so the user must choose."""
    name = table.names[index]
    if not name or is_summary_label(name) or names_time_of_year(name) or _PERIOD.fullmatch(name):
        return False
    return is_named_for_year(name) or looks_like_observations(name, table.sample[index])


def _water_year_note(name: str, year: int, start_month: int) -> Note:
    """Return a note which says that the column `name` was taken to be the year that ends in `year`."""
    return Note(
        f"each column is taken to be named after the year in which it ends, so {quote_cell(name)} starts in "
        f"{calendar.month_name[start_month]} {year - 1}; if it starts in {year}, name the columns with both years, "
        f"as in {year}/{(year + 1) % 100:02}"
    )


def _combine(columns: tuple[int, ...], year: ArrayLike, month: ArrayLike, day: ArrayLike) -> CellDates:
    """Return the dates of all cells, given parts that each vary by row, by column or not at all."""
    years, months, days = (part.astype(np.int32) for part in np.broadcast_arrays(year, month, day))
    return CellDates(columns, years, months, days)


def _read_dates_of_rows(table: DataTable, across: dict[int, int], dated_by: str | int | None) -> RowDates | None:
    """Return the years, and any months, in the columns that label the rows, or None if there are none."""
    first_column = min(across)
    if dated_by is None:
        year_column, _ = choose_date_column(table, first_column)
    else:
        year_column = table.find_column(dated_by)
    if year_column is None or year_column not in label_columns(table, first_column):
        return None
    dates = read_row_dates(table, year_column, first_column)
    return dates if dates.stamps.known.any() else None


def _water_year_start(months: Parts) -> int | None:
    """Return the first month if the months run on from December to January and end before it, or else None."""
    runs_over_new_year = ((months[:-1] == 12) & (months[1:] == 1)).any()
    if runs_over_new_year and months[0] > months[-1]:
        return int(months[0])
    return None


def _to_calendar_years(dates: CellDates, start_month: int | None) -> CellDates:
    """Convert water years, which are named after the year in which they end, to calendar years."""
    if start_month is None:
        return dates
    is_in_previous_year = (dates.year > 0) & (dates.month >= start_month)
    return replace(dates, year=dates.year - is_in_previous_year, year_start=start_month)


def _date_days_of_year(columns: tuple[int, ...], years: Parts, days_of_year: Parts) -> list[CellDates]:
    """Return the readings of days of the year, in order of preference.

    Usually day 366 does not exist in a common year. But some tables keep day 60 for 29 February in every year.
    """
    cells = _combine(columns, years, 0, days_of_year)
    days = cells.day.ravel()
    blank = Stamps.unknown(len(days))
    usual = replace(blank, year=cells.year.ravel()).with_day_of_year(days)
    leap = replace(blank, year=blank.year + _LEAP_YEAR).with_day_of_year(days)
    # `with_day_of_year` turns day 366 of a common year into 31 December. Make it 32 December instead, so that it is
    # skipped like any other date that does not exist.
    is_past_end = (days == 366) & ~is_leap_year(usual.year)
    readings = [replace(usual, day=usual.day + is_past_end)]
    if days.max() == 366:
        readings.append(leap)
    shape = cells.year.shape
    return [replace(cells, month=stamps.month.reshape(shape), day=stamps.day.reshape(shape)) for stamps in readings]


def _find_times_of_year(table: DataTable, candidates: list[int]) -> _TimesOfYear | None:
    """Return the rows' months and days from the first of `candidates` that has them, or else their days of the year."""
    for index in candidates:
        times = _read_days_and_months(table, index) or _read_months(table, index, candidates)
        if times and (times.months > 0).mean() >= _MIN_DATED_SHARE:
            return times
    for index in candidates:
        name = normalise_name(table.names[index])
        days = _whole_numbers(table, index, 366)
        counts_whole_year = name in ("", "date") and days[days > 0].tolist() in (
            list(range(1, 366)),
            list(range(1, 367)),
        )
        if (
            (names_time_of_year(name) or counts_whole_year)
            and days.max() > 31
            and (days > 0).mean() >= _MIN_DATED_SHARE
        ):
            return _TimesOfYear((index,), np.zeros_like(days), days)
    return None


def _read_months(table: DataTable, index: int, labels: list[int]) -> _TimesOfYear | None:
    """Read a column that is named for months or holds their names, with any column of days among `labels`."""
    if MONTH_COLUMN_NAMES.fullmatch(normalise_name(table.names[index])):
        months = _whole_numbers(table, index, 12)
    else:
        cells = [normalise_name(cell) for cell in table.column(index)]
        months = np.array([month_number(cell) if _MONTH_ALONE.fullmatch(cell) else 0 for cell in cells], np.int32)
        if len(set(months.tolist()) - {0}) < MIN_KNOWN_MONTHS:
            return None
        for name, month in infer_unknown_months(cells).items():
            months[np.array(cells) == name] = month
    day_column = _find_named(table, labels, re.compile(f"{DAY_COLUMN_NAMES.pattern}|date"))
    if day_column is None:
        day_column = next((other for other in labels if _counts_days_of_months(table, other)), None)
    if day_column is None:
        return _TimesOfYear((index,), months, np.zeros_like(months))
    days = _whole_numbers(table, day_column, 31)
    months = _fill_down(table, index, months, days)
    return _TimesOfYear((index, day_column), np.where(days > 0, months, 0), days)


def _counts_days_of_months(table: DataTable, index: int) -> bool:
    """Return True if nearly every number in a column is 1 or follows the one above, and they reach 28 to 31."""
    days = _whole_numbers(table, index, 366)
    is_in_sequence = (np.diff(days, prepend=0) == 1) | (days == 1)
    return bool(28 <= days.max() <= 31 and is_in_sequence.mean() > 0.9)


def _fill_down(table: DataTable, index: int, groups: Parts, members: Parts) -> Parts:
    """Fill in the years or months (`groups`) of column `index` where only the first row of each group has one.

    An empty cell continues the group above it as long as the months or days (`members`) keep rising.
    """
    filled = groups.copy()
    cells = table.column(index)
    is_continued = (groups[1:] == 0) & (members[1:] > members[:-1])
    for row in (np.flatnonzero(is_continued) + 1).tolist():
        if not cells[row]:
            filled[row] = filled[row - 1]
    return filled


def _read_days_and_months(table: DataTable, index: int) -> _TimesOfYear | None:
    """Read a column of dates with no year, such as "Jan 31" or "31.01.", or return None if it is not one.

    The order of day and month is the one that reads more rows. If neither does, --date-order must say.
    """
    cells = [normalise_name(cell) for cell in table.column(index)]
    readings = {}
    for order, date_format in _DAY_AND_MONTH_FORMATS.items():
        months, days = np.array([_month_and_day(date_format.fullmatch(cell)) for cell in cells], np.int32).T
        readings[order] = _TimesOfYear((index,), months, days)
    counts = {order: np.count_nonzero(times.months) for order, times in readings.items()}
    if not any(counts.values()):
        return _read_dates_in_placeholder_year(table, index)
    if len(set(counts.values())) == 1:
        return readings.get(table.options.date_order or "")
    best = readings[max(counts, key=lambda order: counts[order])]
    # Measurements such as 1.5 and 2.5 match the formats too, but do not cover a month.
    return best if best.days.max() >= 28 else None


def _month_and_day(match: re.Match[str] | None) -> tuple[int, int]:
    """Return the month and day in a match of one of `_DAY_AND_MONTH_FORMATS`, or zeros if there is no such date."""
    if not match:
        return 0, 0
    month = int(match["month"]) if match["month"].isdigit() else month_number(match["month"])
    day = int(match["day"])
    return (month, day) if 1 <= month <= 12 and 1 <= day <= 31 else (0, 0)


def _read_dates_in_placeholder_year(table: DataTable, index: int) -> _TimesOfYear | None:
    """Read whole dates whose year means nothing, because a spreadsheet added it to "1 Jan". Otherwise return None.

    They must all be in a spreadsheet's first year. In any other year they may be the real dates of numbered gauges.
    """
    stamps = read_row_dates(table, index).stamps
    years = np.unique(stamps.year[stamps.known])
    if len(years) != 1 or years[0] not in _SPREADSHEET_EPOCHS or not stamps.day.any():
        return None
    days = stamps.day if stamps.day.max() > 1 else np.zeros_like(stamps.day)  # The first of a month is the month.
    return _TimesOfYear((index,), stamps.month, days)


def _has_years(table: DataTable, index: int) -> bool:
    """Return True if a column holds whole dates, or several different years."""
    if index not in table.candidate_date_columns:
        return False
    stamps = read_row_dates(table, index).stamps
    return bool(stamps.day.any()) or len(np.unique(stamps.year[stamps.known])) > 1


def _find_named(table: DataTable, columns: list[int], names: re.Pattern[str]) -> int | None:
    return next((index for index in columns if names.fullmatch(normalise_name(table.names[index]))), None)


def _whole_numbers(table: DataTable, index: int, largest: int) -> Parts:
    """Return a column's whole numbers from 1 to `largest`, and 0 for any other cell. A month's name is its number."""
    numbers = parse_numbers_or_months(table.column(index))
    return np.where(np.isin(numbers, np.arange(1, largest + 1)), numbers, 0).astype(np.int32)
