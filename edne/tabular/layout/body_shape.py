"""The shape of a typical data row. It is inferred once from a sample, and the other rules compare rows with it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from edne.common.arrays import Indices
from edne.tabular.column_roles import TIME_NAMES, find_date_columns
from edne.tabular.layout.row_labels import find_summary_label, is_prose, is_site_fact
from edne.tabular.parsing.cells import CellKind, Row, cell_kind, is_footnote_marker, normalise_name
from edne.tabular.parsing.grid import BLANKS, Grid

MAX_ROWS_SEARCHED = 2000  # The data must begin within this many rows of the top.

# The sample has about _SAMPLE_CELLS cells, within these limits on its rows.
_SAMPLE_CELLS = 20_000
_MIN_SAMPLE_ROWS = 30
_MAX_SAMPLE_ROWS = 400
_MIN_NUMERIC_ROWS = 10  # With fewer near the top, the rest of the file is sampled too.
_MAX_COLUMNS_SEARCHED = 30  # for dates


@dataclass(frozen=True)
class BodyShape:
    """The columns of a typical data row. A *typed* column is one that mostly holds numbers or dates."""

    separator: str
    kinds: list[CellKind]  # the most common kind of cell in each column
    date_column: int | None  # the index of the first column of dates, if there is one

    @property
    def width(self) -> int:
        return len(self.kinds)

    def column_kind(self, column: int) -> CellKind:
        """Return the most common kind of cell in a column, or GAP for a column beyond the last."""
        return self.kinds[column] if column < self.width else CellKind.MISSING

    def is_typed(self, column: int) -> bool:
        """Return True if the column mostly holds numbers or dates."""
        return self.column_kind(column) in (CellKind.NUMBER, CellKind.DATE)

    def typed_cells(self, row: Row) -> list[str]:
        """Return the row's cells in the columns that mostly hold numbers or dates."""
        return [row.cell(column) for column, kind in enumerate(self.kinds) if kind in (CellKind.NUMBER, CellKind.DATE)]

    def has_wrong_width(self, row: Row) -> bool:
        """Return True if the file is space-separated and the row's width is not the body's, footnote markers aside.

        Spaces also split a sentence into cells, so such a row may well be text.
        """
        return self.separator == BLANKS and self.width not in (len(row.cells), len(_cells_without_markers(row)))

    def is_dated(self, row: Row) -> bool:
        """Return True if the body has a date column, and the row has a date or a number in it."""
        if self.date_column is None:
            return False
        date = row.cell(self.date_column)
        return cell_kind(date) in (CellKind.NUMBER, CellKind.DATE) and not is_prose(date)

    def with_date_column_from_names(self, names: list[str]) -> "BodyShape":
        """Return the shape with a date column chosen by name, if its cells revealed none.

        An example is a column "year" that holds 1, 2, 3.
        """
        if self.date_column is not None:
            return self
        time_columns = (column for column, name in enumerate(names) if TIME_NAMES.fullmatch(normalise_name(name)))
        return replace(self, date_column=next(time_columns, None))


def infer_body_shape(grid: Grid, rows: Indices) -> BodyShape | None:
    """Infer the shape of the data from a sample of the rows that contain a number, or return None if none does.

    Only the later half of the sample is used, because titles come first.
    """
    sample = _last_rows_with_numbers(grid, rows[:MAX_ROWS_SEARCHED])
    if len(sample) < _MIN_NUMERIC_ROWS:  # The data may start with a long run of missing values.
        candidates = _quick_search_for_numbers(grid, rows[MAX_ROWS_SEARCHED:])
        sample += _last_rows_with_numbers(grid, candidates[:MAX_ROWS_SEARCHED])
    if not sample:
        return None

    sample = _drop_summaries_and_facts(sample) or sample
    if grid.separator == BLANKS:
        cells = [_cells_without_markers(row) for row in sample]
    else:
        cells = [row.cells for row in sample]
    middle = len(cells) // 2
    later_half = cells[middle:]
    width_counts = Counter(map(len, reversed(later_half)))
    tie_breaker = len(cells[max(middle - 1, 0)])  # the width of the row just above the later half
    width = max(width_counts, key=lambda candidate: (width_counts[candidate], candidate == tie_breaker))

    columns = _transpose(later_half, width)
    date_column = _first_date_column(columns)
    if date_column is None:  # Half of a short record may be too little to show a run of years.
        date_column = _first_date_column(_transpose(cells, width))
    return BodyShape(grid.separator, list(map(_most_common_kind, columns)), date_column)


def _drop_summaries_and_facts(sample: list[Row]) -> list[Row]:
    """Return the rows that are neither site facts nor labelled summaries, which can outnumber a short record.

    A row is kept if its label occurs more than once, because the label is then more likely to be a column's value.
    """
    labels = [find_summary_label(row) for row in sample]
    unique_labels = {label for label, count in Counter(labels).items() if label and count == 1}
    return [
        row for row, label in zip(sample, labels, strict=True) if label not in unique_labels and not is_site_fact(row)
    ]


def _transpose(rows: list[list[str]], width: int) -> list[tuple[str, ...]]:
    """Return the columns of the rows that have exactly `width` cells."""
    complete_rows = [cells for cells in rows if len(cells) == width]
    return list(zip(*complete_rows, strict=True))


def _last_rows_with_numbers(grid: Grid, rows: Indices) -> list[Row]:
    """Return the last rows that contain a number, in file order, up to the size of a sample."""
    widest = grid.widths[rows].max(initial=1)
    sample_size = int(np.clip(_SAMPLE_CELLS // widest, _MIN_SAMPLE_ROWS, _MAX_SAMPLE_ROWS))
    backwards = (row for row in map(grid.row, reversed(rows)) if row.has_kind(CellKind.NUMBER))
    return list(islice(backwards, sample_size))[::-1]


def _quick_search_for_numbers(grid: Grid, rows: Indices) -> Indices:
    """Return the rows that seem to contain a numeric cell, from one approximate search of the file's bytes."""
    boundary = re.escape(grid.separator.encode()) + rb"\t\n"
    number = re.compile(rb"[%s] *[-+<>]?[0-9.,]*[0-9](?= *[%s])" % (boundary, boundary))
    return np.intersect1d(grid.rows_matching(number), rows, assume_unique=True)


def _cells_without_markers(row: Row) -> list[str]:
    """Return the cells other than footnote markers, such as "*", which splitting on spaces turns into cells."""
    return [cell for cell in row.cells if not is_footnote_marker(cell)]


def _most_common_kind(cells: tuple[str, ...]) -> CellKind:
    """Return the most common kind among the non-missing cells, or GAP if there are none. Text loses a tie."""
    kinds = [cell_kind(cell) for cell in cells]
    most_common = max((CellKind.NUMBER, CellKind.DATE, CellKind.TEXT), key=kinds.count)
    return most_common if most_common in kinds else CellKind.MISSING


def _first_date_column(columns: list[tuple[str, ...]]) -> int | None:
    """Return the index of the first column whose cells look like dates, or None. A lone column is never dates."""
    if len(columns) == 1:
        return None
    searched = columns[:_MAX_COLUMNS_SEARCHED]
    no_names = [""] * len(searched)
    return next(iter(find_date_columns(no_names, searched)), None)
