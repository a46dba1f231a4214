"""Unfolding a wide table, which has a column for each month, day or year, into one series with a row for each date."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edne.common.arrays import Indices, Mask
from edne.common.text_files import join_first, printable
from edne.tabular.column_roles import DAY_COLUMN_NAMES, parse_numbered_name
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import try_parse_number
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, split_into_grid
from edne.tabular.table import DataTable
from edne.tabular.time.timestamps import Stamps, is_leap_year
from edne.tabular.time.wide_dates import (
    CellDates,
    date_days_across,
    date_months_across,
    date_years_across,
    label_columns,
)
from edne.tabular.time.wide_headers import find_day_columns, find_month_columns, find_year_columns
from edne.tabular.values.numbers import quote_cell

# Each layout has a function that finds its columns, and one that dates their cells.
_LAYOUTS = (
    (find_day_columns, date_days_across),
    (find_month_columns, date_months_across),
    (find_year_columns, date_years_across),
)
_FILLER = re.compile(r"(0+|-9{2,}8?|9{3,}|-?8{3,})([.,][089]*)?")  # zero, or a usual missing-value code
_MAX_CELLS = 3_000_000  # the limit on a file's lines
_MAX_STRAY_SHARE = 0.1  # of the days that do not exist; a heuristic
_MAX_ITEMS_LISTED = 3


@dataclass(frozen=True, eq=False)
class UnfoldedTable:
    """A wide table in long form. Each row keeps the line number and the labels of the row that it came from."""

    table: DataTable
    value_column: int
    date_column: int
    year_start: int | None  # the first month of the table's water years, if its dates no longer show it


@dataclass(frozen=True, eq=False)
class _DatedCells:
    """One reading of a wide table. The cells of the unfolded columns are numbered row by row."""

    table: DataTable
    columns: list[int]
    dates: CellDates

    @cached_property
    def texts(self) -> list[str]:
        rows = zip(*(self.table.column(index) for index in self.columns), strict=True)
        return [cell for row in rows for cell in row]

    @cached_property
    def stamps(self) -> Stamps:
        dates = self.dates
        blank = Stamps.unknown(dates.year.size)
        return replace(blank, year=dates.year.ravel(), month=dates.month.ravel(), day=dates.day.ravel())

    @cached_property
    def is_nonexistent(self) -> Mask:
        """A mask of the cells for days that do not exist, such as 31 April, or 29 February in a common year."""
        stamps = self.stamps
        is_false_leap_day = (stamps.month == 2) & (stamps.day == 29) & ~is_leap_year(stamps.year)
        is_nonexistent: Mask = stamps.known & (is_false_leap_day | ~stamps.clear_invalid_dates().known)
        return is_nonexistent

    @cached_property
    def nonexistent_numbers(self) -> list[int]:
        """The cells that hold a number although their day does not exist."""
        cells = np.flatnonzero(self.is_nonexistent).tolist()
        return [cell for cell in cells if try_parse_number(self.texts[cell]) is not None]

    @cached_property
    def strays(self) -> list[int]:
        """Those of `nonexistent_numbers` that are not filler, which is zero, a usual code or what most of them hold."""
        counts = Counter(self.texts[cell] for cell in self.nonexistent_numbers)
        half = max(np.count_nonzero(self.is_nonexistent) / 2, 1)
        fillers = {text for text, count in counts.items() if count > half or _FILLER.fullmatch(text)}
        return [cell for cell in self.nonexistent_numbers if self.texts[cell] not in fillers]

    def rows_of(self, cells: Indices | list[int]) -> Indices:
        """Return the position in the wide table of each cell's row."""
        return np.asarray(cells, np.intp) // len(self.columns)


def unfold_wide_table(table: DataTable, dated_by: str | int | None) -> UnfoldedTable | None:
    """Unfold a table that has a column for each month, day or year, or return None if it has no such layout.

    The rest of each date must be in columns to the left, or in a DataFrame's index. `dated_by` is the main one of
    those columns, if the user named it. Columns to the right, such as a total, are dropped.
    """
    for find_columns, date_cells in _LAYOUTS:
        across = find_columns(table)
        if not across or len(table.rows) * len(across) > _MAX_CELLS:
            continue
        readings = [_DatedCells(table, list(across), dates) for dates in date_cells(table, across, dated_by)]
        if not readings:
            continue
        cells = min(readings, key=lambda reading: (len(reading.strays), len(reading.nonexistent_numbers)))
        if find_columns is not find_day_columns or _are_days(cells) or _are_days_in_whole_file(cells, across, dated_by):
            # A row of a year's months can be counted without its year. In the other layouts, it is likely a total.
            is_row_per_year = find_columns is find_month_columns and not cells.stamps.day.any()
            return _to_long_form(cells, is_row_per_year)
    return None


def _are_days(cells: _DatedCells) -> bool:
    """Return True if columns that count to 31 or to 365 are days, and not replicates or depths.

    Either their names say so, or they have no observations for the days that do not exist.
    """
    name = parse_numbered_name(cells.table.names[cells.columns[0]])
    prefix = name.prefix if name else ""
    if DAY_COLUMN_NAMES.fullmatch(prefix) or len(cells.columns) == 365:
        return True
    nonexistent_count = np.count_nonzero(cells.is_nonexistent)
    if not nonexistent_count:
        return prefix == "d"
    is_one_mistake = len(cells.strays) == 1 and nonexistent_count > 2
    return bool(is_one_mistake or len(cells.strays) <= _MAX_STRAY_SHARE * nonexistent_count)


def _are_days_in_whole_file(cells: _DatedCells, days: dict[int, int], dated_by: str | int | None) -> bool:
    """Return True if --where left only months of 31 days, and the other rows show that the columns are days."""
    table = cells.table
    if not table.options.where or cells.is_nonexistent.any():
        return False
    grid_rows = np.arange(len(table.grid))
    whole = replace(table, rows=grid_rows[table.grid.line_numbers(grid_rows) > (table.header_line or 0)])
    sample = whole.select_rows(whole.sampled)
    return any(
        _are_days(_DatedCells(sample, cells.columns, dates)) for dates in date_days_across(sample, days, dated_by)
    )


def _to_long_form(cells: _DatedCells, is_row_per_year: bool) -> UnfoldedTable:
    """Build the table that has a row for each cell, with the cell's date in place of its row's main label.

    The rows are in order of time, without the cells that have no date. With `is_row_per_year`, all the cells are kept,
    in the order of the file.
    """
    table = cells.table
    if is_row_per_year:
        kept = np.arange(len(cells.texts))
    else:
        kept = np.flatnonzero(cells.stamps.known & ~cells.is_nonexistent)
        kept = kept[np.argsort(cells.stamps.seconds[kept], kind="stable")]
    rows = cells.rows_of(kept)

    value_column = cells.columns[0]
    date_column = cells.dates.label_columns[0]
    labels = label_columns(table, value_column)
    columns = {index: np.array(list(table.column(index)), object)[rows].tolist() for index in labels}
    dates = cells.stamps.iso(kept)
    columns[date_column] = [date or label for date, label in zip(dates, columns[date_column], strict=True)]
    columns[value_column] = [cells.texts[cell] for cell in kept.tolist()]
    order = sorted(columns)
    lines = map(WORKBOOK_SEPARATOR.join, zip(*(columns[index] for index in order), strict=True))
    grid = replace(
        split_into_grid(("\n".join(lines) + "\n").encode(), WORKBOOK_SEPARATOR),
        separator=table.grid.separator,  # the original separator is a clue to the decimal mark
        source_lines=table.lines(rows),
    )

    names = [table.names[index] for index in order]
    names[value_column] = f"{table.names[value_column]} to {table.names[cells.columns[-1]]}"
    notes = [*table.notes, _unfolding_note(cells, names[value_column]), *cells.dates.notes]
    if not is_row_per_year:
        notes += _unread_column_notes(table, [*labels, *cells.columns])
        notes += _undated_row_notes(cells) + _nonexistent_day_notes(cells)
    long_table = replace(table, names=names, grid=grid, rows=np.arange(len(kept)), places={}, notes=tuple(notes))
    return UnfoldedTable(long_table, value_column, order.index(date_column), cells.dates.year_start)


def _unfolding_note(cells: _DatedCells, name: str) -> Note:
    step = "days" if cells.stamps.day.any() else "months"
    return Note(
        f"the columns {printable(name)} are read as one series of {step}; to read a single column, give --column"
    )


def _unread_column_notes(table: DataTable, used: list[int]) -> list[Note]:
    """Return a note that names the columns which were dropped and are not empty, if there are any."""
    unread = [index for index in range(len(table.names)) if index not in used and any(table.sample[index])]
    if not unread:
        return []
    names = join_first([quote_cell(table.title(index)) for index in unread], _MAX_ITEMS_LISTED)
    subject = f"the column {names} is" if len(unread) == 1 else f"the columns {names} are"
    return [Note(f"{subject} ignored, and not read as part of the series")]


def _undated_row_notes(cells: _DatedCells) -> list[Note]:
    """Return a note on the rows that have no date, with a caution unless they come last, as totals do.

    A row that follows eleven months may be the twelfth under an unknown name, so it needs a label such as "Total".
    """
    table = cells.table
    is_dated = cells.dates.year[:, 0] > 0
    undated = np.flatnonzero(~is_dated)
    if not len(undated):
        return []
    label = " ".join(table.column(index)[undated[0]] for index in cells.dates.label_columns).strip()
    message = f"skipped, because a label such as {quote_cell(label)} does not give a date"
    may_be_twelfth_month = len(np.unique(cells.dates.month[is_dated])) == 11 and not is_summary_label(label)
    if not is_dated[undated[0] :].any() and not may_be_twelfth_month:
        return [Note(message, table.lines(undated))]
    return [
        Note(
            message,
            table.lines(undated),
            caution="passed_over",
            remedy="Correct the label of any such row that holds observations",
        )
    ]


def _nonexistent_day_notes(cells: _DatedCells) -> list[Note]:
    """Return notes on the numbers in days that do not exist, with a caution unless they are all filler."""
    notes = []
    strays = set(cells.strays)
    fillers = [cells.texts[cell] for cell in cells.nonexistent_numbers if cell not in strays]
    if fillers:
        listed = join_first([quote_cell(text) for text in dict.fromkeys(fillers)], _MAX_ITEMS_LISTED)
        notes.append(Note(f"the cells for days that do not exist contain {listed}, and are skipped"))
    if strays:
        largest = max(cells.strays, key=lambda cell: try_parse_number(cells.texts[cell]) or 0)
        [line] = cells.table.lines(cells.rows_of([largest]))
        column = quote_cell(cells.table.title(cells.columns[largest % len(cells.columns)]))
        example = f"{quote_cell(cells.texts[largest])} in line {line}, column {column}"
        message = f"a value is skipped because its day does not exist: {example}"
        if len(strays) > 1:
            message = f"{len(strays):,} values are skipped because their days do not exist. The largest is {example}"
        notes.append(Note(message, caution="passed_over", remedy="Check that the values are in the right cells"))
    return notes
