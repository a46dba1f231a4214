"""Names of several words in a file that is divided by blanks, such as "Mill Creek 1951 963"."""

import re
from itertools import groupby

from edne.tabular.cells import FLAWED_NUMBER, MARKER, MONTHS, Kind, kind_of
from edne.tabular.column import QUOTED_SEPARATOR, WIDEST, Indices
from edne.tabular.grid import BLANKS, Grid, split
from edne.tabular.layout.shape import BodyShape
from edne.tabular.layout.words import is_label
from edne.tabular.row import Row

_MONTH = re.compile(rf"(?i)(?:{'|'.join(MONTHS)})(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)?")


def with_names_joined(grid: Grid, rows: Indices, width: int, body: BodyShape) -> Grid:
    """Where a row is too long by just the words of one name, they become one cell. Otherwise it is the same grid."""
    if grid.separator != BLANKS or Kind.WORDS not in body.kinds:
        return grid
    data = bytearray(grid.data)
    for row in map(grid.row, rows[grid.widths[rows] > width]):
        name = _name_in(row, len(row.cells) - width + 1, body)
        if name:
            ends = grid.ends[grid.firsts[row.at] + 1 :]
            start, end = ends[name[0]], ends[name[-1]]
            data[start:end] = re.sub(rb"\s", QUOTED_SEPARATOR.encode(), data[start:end])
    return grid if data == grid.data else split(bytes(data[WIDEST:]), BLANKS, grid.source_lines)


def _name_in(row: Row, length: int, body: BodyShape) -> list[int]:
    """The columns of a run of so many words, which starts where the body has words."""
    for is_a_word, run in groupby(range(len(row.cells)), lambda column: _is_a_word(row.cells[column])):
        columns = list(run)
        if is_a_word and len(columns) == length and body.kind_at(columns[0]) is Kind.WORDS:
            is_mostly_numbers = row.count_of(Kind.NUMBER) + row.count_of(Kind.DATE) > 1
            return columns if is_mostly_numbers or _is_a_proper_name([row.cells[at] for at in columns]) else []
    return []


def _is_a_word(cell: str) -> bool:
    return kind_of(cell) is Kind.WORDS and not MARKER.fullmatch(cell) and not FLAWED_NUMBER.fullmatch(cell)


def _is_a_proper_name(words: list[str]) -> bool:
    """With one number beside them, words may be a footer or a summary: "Revised in 2020", "Annual Mean 848"."""
    if not (words[0][0].isupper() and words[-1][0].isupper()):
        return False
    return not any(":" in word or is_label(word) or _MONTH.fullmatch(word) for word in words)
