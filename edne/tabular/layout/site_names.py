"""Names of several words in a file that is divided by blanks, such as "Mill Creek 1951 963"."""

import re
from collections import Counter
from itertools import groupby

from edne.common.arrays import Indices
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.parsing.cells import MONTHS, CellKind, Row, cell_kind
from edne.tabular.parsing.column import MAX_BULK_WIDTH, QUOTED_SEPARATOR
from edne.tabular.parsing.grid import BLANKS, Grid, split_into_grid

Outline = tuple[bool, ...]  # a row with each run of words taken as one cell: True for such a run

_MOST_CELLS = 2000  # in the sample
_FEWEST_ROWS = 20
_MONTH = re.compile(rf"(?i)(?:{'|'.join(MONTHS)})(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)?")


def with_names_joined(grid: Grid, rows: Indices) -> Grid:
    """Where a row is too long by just the words of one name, they become one cell."""
    if grid.separator != BLANKS or not len(rows):
        return grid
    top = grid.rows(rows[: _FEWEST_ROWS + _MOST_CELLS // grid.widths[rows].max()])
    usual = _usual_outline(top)
    if not any(usual):  # the data hold no words
        return grid
    alike = [row for row in top if _outline(row) == usual]
    first = top.index(alike[0])
    return _joined(grid, rows[first:], usual, _true_width(top[:first], alike, usual))


def _usual_outline(top: list[Row]) -> Outline:
    outlines = [_outline(row) for row in top if row.holds(CellKind.NUMBER)]
    later = Counter(outlines[len(outlines) // 2 :])
    return max(later, key=later.__getitem__, default=())


def _joined(grid: Grid, rows: Indices, usual: Outline, width: int) -> Grid:
    """The blanks in each name give way to the stand-in that a quoted cell would have."""
    data = bytearray(grid.data)
    for row in map(grid.row, rows[grid.widths[rows] > width]):
        name = _name_in(row, len(row.cells) - width + 1)
        if name and _outline(row) == usual:
            ends = grid.ends[grid.firsts[row.at] + 1 :]
            start, end = ends[name[0]], ends[name[-1]]
            data[start:end] = re.sub(rb"\s", QUOTED_SEPARATOR.encode(), data[start:end])
    return grid if data == grid.data else split_into_grid(bytes(data[MAX_BULK_WIDTH:]), BLANKS, grid.source_lines)


def _true_width(above: list[Row], data: list[Row], outline: Outline) -> int:
    """The shortest row shows it, unless every name has several words. Then the header above them does."""
    shortest = min(len(row.cells) for row in data)
    headers = [len(row.cells) for row in above if len(row.cells) >= len(outline) and not row.holds(CellKind.NUMBER)]
    if shortest in headers[-2:]:  # the last may be units
        return shortest
    return min([shortest, *headers[-1:]])


def _runs(row: Row) -> list[tuple[bool, list[int]]]:
    """The runs of words, and of other cells, with their columns."""
    columns = range(len(row.cells))
    return [(are_words, list(run)) for are_words, run in groupby(columns, lambda at: _is_a_word(row.cells[at]))]


def _outline(row: Row) -> Outline:
    outline: list[bool] = []
    for are_words, columns in _runs(row):
        outline += [True] if are_words else [False] * len(columns)
    return tuple(outline)


def _name_in(row: Row, length: int) -> list[int]:
    """The columns of the first run of so many words, if they make a name."""
    columns = next((columns for are_words, columns in _runs(row) if are_words and len(columns) == length), [])
    has_several_numbers = row.count_of(CellKind.NUMBER) + row.count_of(CellKind.DATE) > 1
    if columns and (has_several_numbers or _is_a_proper_name([row.cells[at] for at in columns])):
        return columns
    return []


def _is_a_word(cell: str) -> bool:
    return cell_kind(cell) is CellKind.WORDS


def _is_a_proper_name(words: list[str]) -> bool:
    """With one number beside them, words may be a footer or a summary: "Revised in 2020", "Annual Mean 848"."""
    if not (words[0][0].isupper() and words[-1][0].isupper()):
        return False
    return not any(":" in word or is_summary_label(word) or _MONTH.fullmatch(word) for word in words)
