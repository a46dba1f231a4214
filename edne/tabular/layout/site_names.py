"""Names of several words in a space-separated file, such as "Mill Creek" in "Mill Creek 1951 963"."""

import re
from collections import Counter
from itertools import groupby

from edne.common.arrays import Indices
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.parsing.cells import MONTHS, CellKind, Row, cell_kind
from edne.tabular.parsing.column import MAX_BULK_WIDTH, QUOTED_SEPARATOR
from edne.tabular.parsing.grid import BLANKS, Grid, split_into_grid

# A row's outline has True for each run of words, and False for each other cell.
Outline = tuple[bool, ...]

_MIN_SAMPLE_ROWS = 20
_EXTRA_SAMPLE_CELLS = 2000  # The sample also has as many rows as hold this many cells.
_MONTH = re.compile(rf"(?i)(?:{'|'.join(MONTHS)})(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)?")


def join_multiword_names(grid: Grid, rows: Indices) -> Grid:
    """Return the grid with each multi-word name as one cell, where exactly that gives its row the right width.

    A grid that is not space-separated is returned unchanged.
    """
    if grid.separator != BLANKS or not len(rows):
        return grid
    sample_size = _MIN_SAMPLE_ROWS + _EXTRA_SAMPLE_CELLS // grid.widths[rows].max()
    sample = grid.rows(rows[:sample_size])
    usual_outline = _most_common_outline(sample)
    if not any(usual_outline):  # The data contain no words.
        return grid
    data_rows = [row for row in sample if _outline(row) == usual_outline]
    start = sample.index(data_rows[0])
    width = _count_columns(sample[:start], data_rows, usual_outline)
    return _join_names_in_long_rows(grid, rows[start:], usual_outline, width)


def _most_common_outline(sample: list[Row]) -> Outline:
    """Return the most common outline in the later half of the rows that contain a number, or () if none does."""
    outlines = [_outline(row) for row in sample if row.has_kind(CellKind.NUMBER)]
    counts = Counter(outlines[len(outlines) // 2 :])
    return max(counts, key=counts.__getitem__, default=())


def _join_names_in_long_rows(grid: Grid, rows: Indices, usual_outline: Outline, width: int) -> Grid:
    """Return a grid in which the name in each row longer than `width` is one cell, as if it had been quoted."""
    data = bytearray(grid.data)
    for row in map(grid.row, rows[grid.widths[rows] > width]):
        name_columns = _find_name_columns(row, word_count=len(row.cells) - width + 1)
        if name_columns and _outline(row) == usual_outline:
            cell_ends = grid.ends[grid.firsts[row.grid_index] + 1 :]
            start = cell_ends[name_columns[0]]
            end = cell_ends[name_columns[-1]]
            data[start:end] = re.sub(rb"\s", QUOTED_SEPARATOR.encode(), data[start:end])
    if data == grid.data:
        return grid
    return split_into_grid(bytes(data[MAX_BULK_WIDTH:]), BLANKS, grid.source_lines)


def _count_columns(rows_above: list[Row], data_rows: list[Row], outline: Outline) -> int:
    """Return the true number of columns: the width of the shortest data row, or of the header if that is less.

    The header is narrower when every name has several words.
    """
    shortest = min(len(row.cells) for row in data_rows)
    header_widths = [
        len(row.cells) for row in rows_above if len(row.cells) >= len(outline) and not row.has_kind(CellKind.NUMBER)
    ]
    if not header_widths or shortest in header_widths[-2:]:  # The last of these rows may be units.
        return shortest
    return min(shortest, header_widths[-1])


def _split_into_runs(row: Row) -> list[tuple[bool, list[int]]]:
    """Return each run of consecutive words or of other cells, as (whether they are words, their columns)."""
    runs = groupby(range(len(row.cells)), lambda column: cell_kind(row.cells[column]) is CellKind.TEXT)
    return [(is_text, list(columns)) for is_text, columns in runs]


def _outline(row: Row) -> Outline:
    """Return True for each run of words and False for each other cell: "Mill Creek 412" gives (True, False)."""
    outline: list[bool] = []
    for is_text, columns in _split_into_runs(row):
        if is_text:
            outline.append(True)
        else:
            outline += [False] * len(columns)
    return tuple(outline)


def _find_name_columns(row: Row, word_count: int) -> list[int]:
    """Return the columns of the first run of exactly `word_count` words if it is a name, or else an empty list.

    Any such run is a name if the row has several numbers or dates. Otherwise it must look like a proper name.
    """
    runs = (columns for is_text, columns in _split_into_runs(row) if is_text and len(columns) == word_count)
    columns = next(runs, [])
    has_several_numbers = row.count_kind(CellKind.NUMBER) + row.count_kind(CellKind.DATE) > 1
    if columns and (has_several_numbers or _is_proper_name([row.cells[column] for column in columns])):
        return columns
    return []


def _is_proper_name(parts: list[str]) -> bool:
    """Return True if the first and last words are capitalised, and none is a month, a statistic or has a colon.

    This rules out a footer such as "Revised in 2020", and a summary such as "Annual Mean 848".
    """
    if not (parts[0][0].isupper() and parts[-1][0].isupper()):
        return False
    return not any(":" in part or is_summary_label(part) or _MONTH.fullmatch(part) for part in parts)
