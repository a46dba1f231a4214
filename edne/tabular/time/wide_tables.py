"""Reshaping a wide table, with a row for each year and a column for each month, into one monthly series."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from edne.common.text_files import printable
from edne.tabular.column_roles import looks_like_observations
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import MONTHS, normalise_name, try_parse_number
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, split_into_grid
from edne.tabular.table import DataTable
from edne.tabular.time.date_column import choose_date_column
from edne.tabular.time.row_dates import read_row_dates
from edne.tabular.time.timestamps import Parts

# How each month's name starts in German, French, Spanish, Italian and Dutch, besides its English abbreviation.
_FOREIGN_PREFIXES = (
    "ene|gen|jän",
    "fév|fev",
    "mär|mrz|mae|mrt|maa",
    "avr|abr",
    "mai|mag|mei",
    "juin|giu",
    "juil|lug",
    "aoû|aou|ago",
    "set",
    "okt|ott",
    "nov",
    "dez|déc|dic",
)
_MONTH_NAMES = [
    re.compile(rf"({english}|{others})[^\W\d_]*\.?( ?[(\[].*[)\]])?|0?{number}月?")
    for number, (english, others) in enumerate(zip(MONTHS, _FOREIGN_PREFIXES, strict=True), 1)
]
_SEASON = re.compile(r"\d{4}[-/]\d+")  # 1989-90
_MAX_YEARS = 250_000  # twelve rows for each of these is the limit on a file's lines
_MIN_TOTAL_RATIO = 0.9  # a total of rounded numbers may be a little below their sum; a heuristic
_MIN_SEASON_MONTHS = 4  # for a table that covers only part of each year, such as a snow season


def reshape_monthly_columns(table: DataTable, dated_by: str | int | None) -> tuple[DataTable, int] | None:
    """Reshape a table that has a column for each month into one that has a row for each month.

    `dated_by` is the column of years, if the user named one. The years must be to the left of the months. Columns to
    the right of the months, such as a total, are dropped. Return the new table and the index of its column of
    observations, or None if the table does not have this layout.
    """
    header_months = [_parse_month_name(name) for name in table.names]
    months = _find_twelve_month_columns(table, header_months) or _find_consecutive_months(table.names, header_months)
    if not months or len(table.rows) > _MAX_YEARS:
        return None
    first_column = min(months)
    last_column = max(months)
    if dated_by is None:
        year_column, _ = choose_date_column(table, first_column)
    else:
        year_column = table.find_column(dated_by)
    if year_column is None or year_column > first_column:
        return None
    stamps = read_row_dates(table, year_column, first_column).stamps
    if stamps.month.any() or not stamps.known.any():
        return None
    years = stamps.year
    if months[first_column] > months[last_column] and _SEASON.fullmatch(table.sample[year_column][0]):
        # 1989-90 was read as 1989, but a year that starts after January is named after the year in which it ends.
        years = np.where(stamps.known, years + 1, 0)

    grid = replace(
        split_into_grid(_long_format_text(table, months, year_column, years).encode(), WORKBOOK_SEPARATOR),
        separator=table.grid.separator,  # the original separator is a clue to the decimal mark
        source_lines=np.repeat(table.grid.line_numbers(table.rows), len(months)),
    )
    name = f"{table.names[first_column]} to {table.names[last_column]}"
    note = Note(f"the columns {printable(name)} are read as one series of months; --column chooses a single column")
    names = [*table.names[:first_column], name]
    rows = np.arange(len(table.rows) * len(months))
    return replace(table, names=names, grid=grid, rows=rows, places={}, notes=(*table.notes, note)), first_column


def _long_format_text(table: DataTable, months: dict[int, int], year_column: int, years: Parts) -> str:
    """Return the table as delimited text with a line for each month, given a map from column index to month.

    A line has the cells to the left of the months, with the year 1990 written as 1990-01, and then the month's value.
    """
    leading_columns = [list(table.column(index)) for index in range(min(months))]
    values_by_month = {month: list(table.column(index)) for index, month in months.items()}
    lines = []
    for row, year in enumerate(years.tolist()):
        cells = [column[row] for column in leading_columns]
        for month, values in values_by_month.items():
            if year:
                cells[year_column] = f"{year:04}-{month:02}"
            lines.append(WORKBOOK_SEPARATOR.join([*cells, values[row]]) + "\n")
    return "".join(lines)


def _find_twelve_month_columns(table: DataTable, header_months: list[int]) -> dict[int, int]:
    """Return a map from column index to month for twelve adjacent columns of months, or {} if there are none.

    `header_months` has the month that each column's name gives, or 0. At least seven of the twelve must be named for
    their month in words, and none for a different month. If several sets qualify, the one with the most recognised
    names wins, and then the one that starts in January.
    """
    best_months: dict[int, int] = {}
    best_score = (0, False)
    for first in range(1, len(header_months) - 11):
        columns = range(first, first + 12)
        named = [index for index in columns if header_months[index] and not table.names[index].isdigit()]
        offsets = {(header_months[index] - index) % 12 for index in named}
        if len(named) <= 6 or len(offsets) != 1:
            continue
        offset = offsets.pop()
        months = {index: (index + offset - 1) % 12 + 1 for index in columns}
        outer_columns = [index for index in columns if not named[0] <= index <= named[-1]]
        score = (len(named), months[first] == 1)
        if all(_could_be_month_column(table, index, named) for index in outer_columns) and score > best_score:
            best_months = months
            best_score = score
    return best_months


def _could_be_month_column(table: DataTable, index: int, month_columns: list[int]) -> bool:
    """Return True if a column beside the recognised months could be another month, rather than their year or total.

    It must have a name and hold observations, and in some row it must be under 90% of the sum of `month_columns`.
    """
    name = table.names[index]
    if not name or is_summary_label(name) or not looks_like_observations(name, table.sample[index]):
        return False
    numbers = [[try_parse_number(cell) for cell in table.sample[column]] for column in [index, *month_columns]]
    magnitudes = np.abs(np.array(numbers, float))
    totals = np.nansum(magnitudes[1:], axis=0)
    return bool((magnitudes[0] < totals * _MIN_TOTAL_RATIO).any())


def _find_consecutive_months(names: list[str], header_months: list[int]) -> dict[int, int]:
    """Return a map from column index to month for the first run of consecutive months, or {} if it is too short.

    The run may start with any month. It needs four months if they are named in words, or all twelve if numbered.
    """
    months: dict[int, int] = {}
    for index, (month, next_month) in enumerate(pairwise([*header_months, 0])):
        if months:
            expected = months[index - 1] % 12 + 1
            if not month and next_month == expected % 12 + 1:
                month = expected  # one unrecognised name must not cut off the remaining months
            if len(months) == 12 or month != expected:
                break
        if month:
            months[index] = month
    is_named_in_words = not any(names[index].isdigit() for index in months)
    if len(months) == 12 or (len(months) >= _MIN_SEASON_MONTHS and is_named_in_words):
        return months
    return {}


def _parse_month_name(name: str) -> int:
    """Return the month (1 to 12) that a column's name gives, as a word or a number, or 0 if it gives none."""
    name = normalise_name(name)
    return next((month for month, pattern in enumerate(_MONTH_NAMES, 1) if pattern.fullmatch(name)), 0)
