"""What the rows of the body look like. It is learned once, from a sample, and every other rule judges a row by it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from edne.common.arrays import Indices
from edne.tabular.column_roles import TIME_NAMES, find_date_columns
from edne.tabular.layout.row_labels import is_prose, label_of, states_a_fact
from edne.tabular.parsing.cells import CellKind, Row, cell_kind, is_footnote_marker, normalise_name
from edne.tabular.parsing.grid import BLANKS, Grid

WINDOW = 2000  # rows at the top of a file, among which the body must begin

_MOST_ROWS, _FEWEST_ROWS, _MOST_CELLS = 400, 30, 20_000  # in the sample
_FEW_NUMBERS = 10
_MOST_SEARCHED_FOR_DATES = 30  # columns


@dataclass(frozen=True)
class BodyShape:
    separator: str
    kinds: list[CellKind]  # what each column mostly holds
    key: int | None  # the first column of dates

    @property
    def width(self) -> int:
        return len(self.kinds)

    def kind_at(self, column: int) -> CellKind:
        return self.kinds[column] if column < self.width else CellKind.GAP

    def is_typed(self, column: int) -> bool:
        return self.kind_at(column) in (CellKind.NUMBER, CellKind.DATE)

    def typed_cells(self, row: Row) -> list[str]:
        """A row's cells in the columns of numbers and dates."""
        return [row.cell(column) for column, kind in enumerate(self.kinds) if kind in (CellKind.NUMBER, CellKind.DATE)]

    def misfits(self, row: Row) -> bool:
        """Blanks divide a sentence too, so among them a row of another width is suspect."""
        return self.separator == BLANKS and self.width not in (len(row.cells), len(_unmarked(row)))

    def is_dated(self, row: Row) -> bool:
        date = "" if self.key is None else row.cell(self.key)
        return cell_kind(date) in (CellKind.NUMBER, CellKind.DATE) and not is_prose(date)

    def named(self, names: list[str]) -> "BodyShape":
        """A name can show dates where the cells did not, as in a column "year" of 1, 2, 3."""
        if self.key is not None:
            return self
        times = (column for column, name in enumerate(names) if TIME_NAMES.fullmatch(normalise_name(name)))
        return replace(self, key=next(times, None))


def shape_of_body(grid: Grid, rows: Indices) -> BodyShape | None:
    """Titles come first, so the later half of the rows that hold numbers is taken. None if no row holds one."""
    sample = _last_with_numbers(grid, rows[:WINDOW])
    if len(sample) < _FEW_NUMBERS:  # the body may open with a long run of gaps
        sample += _last_with_numbers(grid, _seeming_to_hold_numbers(grid, rows[WINDOW:])[:WINDOW])
    if not sample:
        return None
    cells = [_unmarked(row) if grid.separator == BLANKS else row.cells for row in _typical(sample) or sample]
    later = cells[len(cells) // 2 :]
    widths = Counter(map(len, reversed(later)))
    width_above = len(cells[max(len(cells) // 2 - 1, 0)])  # it settles a tie
    width = max(widths, key=lambda each: (widths[each], each == width_above))
    columns = _columns_of(later, width)
    key = _first_of_dates(columns)
    if key is None:  # half of a short record may be too few to show a run of years
        key = _first_of_dates(_columns_of(cells, width))
    return BodyShape(grid.separator, list(map(_commonest_kind, columns)), key)


def _typical(sample: list[Row]) -> list[Row]:
    """Summaries and facts can outnumber a short record. A label that recurs is more likely a column's own word."""
    labels = [label_of(row) for row in sample]
    lone_labels = {label for label, count in Counter(filter(None, labels)).items() if count == 1}
    return [
        row for row, label in zip(sample, labels, strict=True) if label not in lone_labels and not states_a_fact(row)
    ]


def _columns_of(rows: list[list[str]], width: int) -> list[tuple[str, ...]]:
    return list(zip(*(cells for cells in rows if len(cells) == width), strict=True))


def _last_with_numbers(grid: Grid, rows: Indices) -> list[Row]:
    widest = grid.widths[rows].max(initial=1)
    most = int(np.clip(_MOST_CELLS // widest, _FEWEST_ROWS, _MOST_ROWS))
    backwards = (row for row in map(grid.row, reversed(rows)) if row.holds(CellKind.NUMBER))
    return list(islice(backwards, most))[::-1]


def _seeming_to_hold_numbers(grid: Grid, rows: Indices) -> Indices:
    """A quick search of the whole file."""
    edge = re.escape(grid.separator.encode()) + rb"\t\n"
    number = re.compile(rb"[%s] *[-+<>]?[0-9.,]*[0-9](?= *[%s])" % (edge, edge))
    return np.intersect1d(grid.rows_holding(number), rows, assume_unique=True)


def _unmarked(row: Row) -> list[str]:
    """Blanks make a cell of a "*" or a "Provisional", which is no column."""
    return [cell for cell in row.cells if not is_footnote_marker(cell)]


def _commonest_kind(cells: tuple[str, ...]) -> CellKind:
    """The commonest kind of cell. In a tie, words are the less likely."""
    kinds = [cell_kind(cell) for cell in cells]
    commonest = max((CellKind.NUMBER, CellKind.DATE, CellKind.WORDS), key=kinds.count)
    return commonest if commonest in kinds else CellKind.GAP


def _first_of_dates(columns: list[tuple[str, ...]]) -> int | None:
    if len(columns) == 1:
        return None
    searched = columns[:_MOST_SEARCHED_FOR_DATES]
    return next(iter(find_date_columns([""] * len(searched), searched)), None)
