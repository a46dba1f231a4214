"""A table with a row to a year and a column to a month, unfolded so that the months run down one column."""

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

# How each month's name starts in English, German, French, Spanish, Italian and Dutch.
_OTHER_STARTS = (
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
    for number, (english, others) in enumerate(zip(MONTHS, _OTHER_STARTS, strict=True), 1)
]
_SEASON = re.compile(r"\d{4}[-/]\d+")  # 1989-90
_MOST_YEARS = 250_000  # which unfold to as many lines as a file may have
_NEARLY = 0.9  # as a total of rounded numbers is their sum
_FEWEST_MONTHS = 4  # that make a season, as of snow. Numbers must name all twelve


def months_down(table: DataTable, dated_by: str | int | None) -> tuple[DataTable, int] | None:
    """The unfolded table and its column of observations, if the months run across."""
    named = list(map(_month_of, table.names))
    months = _twelve_months(table, named) or _run_of_months(table.names, named)
    if not months or len(table.rows) > _MOST_YEARS:
        return None
    first, last = min(months), max(months)
    year_column = choose_date_column(table, first)[0] if dated_by is None else table.find(dated_by)
    if year_column is None or year_column > first:
        return None
    stamps = read_row_dates(table, year_column, first).stamps
    if stamps.month.any() or not stamps.known.any():
        return None
    years = stamps.year
    if months[first] > months[last] and _SEASON.fullmatch(table.sample[year_column][0]):
        years = np.where(stamps.known, years + 1, 0)  # a year that starts after January is named for its end

    grid = replace(
        split_into_grid(_unfolded_text(table, months, year_column, years).encode(), WORKBOOK_SEPARATOR),
        separator=table.grid.separator,  # which hints at the decimal mark
        source_lines=np.repeat(table.grid.lines_of(table.rows), len(months)),
    )
    name = f"{table.names[first]} to {table.names[last]}"
    note = Note(f"the columns {printable(name)} are read as one series of months; --column chooses a single column")
    names, rows = [*table.names[:first], name], np.arange(len(table.rows) * len(months))
    return replace(table, names=names, grid=grid, rows=rows, places={}, notes=(*table.notes, note)), first


def _unfolded_text(table: DataTable, months: dict[int, int], year_column: int, years: Parts) -> str:
    """A line for each month: the columns that stood before the months, with 1990-01 for 1990, and then its value."""
    leading = [list(table.column(index)) for index in range(min(months))]
    values = {month: list(table.column(index)) for index, month in months.items()}
    lines = []
    for row, year in enumerate(years.tolist()):
        cells = [column[row] for column in leading]
        for month, column in values.items():
            if year:
                cells[year_column] = f"{year:04}-{month:02}"
            lines.append(WORKBOOK_SEPARATOR.join([*cells, column[row]]) + "\n")
    return "".join(lines)


def _twelve_months(table: DataTable, named: list[int]) -> dict[int, int]:
    """The month of each of twelve adjacent columns, if most are named for theirs in words, and none for another."""
    found = []
    for first in range(1, len(named) - 11):
        known = [index for index in range(first, first + 12) if named[index] and not table.names[index].isdigit()]
        if len(known) > 6 and len({(named[index] - index) % 12 for index in known}) == 1:
            months = {index: (named[known[0]] + index - known[0] - 1) % 12 + 1 for index in range(first, first + 12)}
            if all(known[0] <= index <= known[-1] or _could_be_a_month(table, index, known) for index in months):
                found.append(((len(known), months[first] == 1), months))
    return max(found, key=lambda each: each[0])[1] if found else {}


def _could_be_a_month(table: DataTable, index: int, months: list[int]) -> bool:
    """What stands beside the months of a season may be its year, or its total."""
    name, cells = table.names[index], table.sample[index]
    if not name or is_summary_label(name) or not looks_like_observations(name, cells):
        return False
    own, *others = np.abs(np.array([list(map(try_parse_number, table.sample[at])) for at in [index, *months]], float))
    return bool((own < np.nansum(others, axis=0) * _NEARLY).any())


def _run_of_months(names: list[str], named: list[int]) -> dict[int, int]:
    """The month of each column in the first run of them, which may start with any month."""
    run: dict[int, int] = {}
    for index, (month, following) in enumerate(pairwise([*named, 0])):
        if run and not month and following == (run[index - 1] + 1) % 12 + 1:
            month = run[index - 1] % 12 + 1  # one name that is not known must not cut off the rest
        if run and (len(run) == 12 or month != run[index - 1] % 12 + 1):
            break
        if month:
            run[index] = month
    if len(run) == 12 or (len(run) >= _FEWEST_MONTHS and not any(names[index].isdigit() for index in run)):
        return run
    return {}


def _month_of(name: str) -> int:
    name = normalise_name(name)
    return next((month for month, names in enumerate(_MONTH_NAMES, 1) if names.fullmatch(name)), 0)
