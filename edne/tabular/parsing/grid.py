"""Text as rows of cells. A grid holds only where each cell ends, so that a large file is split in a few NumPy calls."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask
from edne.tabular.parsing.cells import Row, clean_cell, is_comment
from edne.tabular.parsing.column import MAX_BULK_WIDTH, QUOTED_SEPARATOR, Column
from edne.tabular.parsing.quotes import unquoted

BLANKS = " "
WHOLE_LINE = "\n"
WORKBOOK_SEPARATOR = "\x1f"  # in a workbook

Characters = NDArray[np.uint8]
CellPositions = dict[int, list[int]]  # for a row whose cells are not simply in order, which is in each column, or -1

_AT_ONCE = 1 << 16  # bytes: few enough that the C library reuses their memory, and asks the system for no more
_RULED_LINE = re.compile(r"[-=_+:| ]{4,}|```\w*")
_LINE_END = ord("\n")
_STAR_THAT_TOUCHES = re.compile(rb"(?<=[0-9])\*(?=\*{3})|(?<=\*{3})\*(?=[-0-9])")


class ClassifiedRows(NamedTuple):
    """Rows of each sort, by their indices. Ruled lines are of none."""

    filled: Indices
    empty: Indices
    comments: Indices


@dataclass(frozen=True, eq=False)
class Grid:
    """Cell c runs from just after `ends[c]` to `ends[c + 1]`, padding and all."""

    data: bytes
    separator: str
    ends: Indices
    firsts: Indices  # each row's first cell, and one more
    quoted: bool
    source_lines: Indices | None = None  # each row's line in the file, where row r is not simply line r + 1

    def __len__(self) -> int:
        return len(self.firsts) - 1

    def lines_of(self, rows: Indices) -> Indices:
        return rows + 1 if self.source_lines is None else self.source_lines[rows]

    def row(self, index: int | np.integer) -> Row:
        text = self.data[self.line_ends[index] + 1 : self.line_ends[index + 1]].decode("utf-8", "replace")
        if self.separator == BLANKS:
            ends = self.ends[self.firsts[index] : self.firsts[index + 1] + 1].tolist()
            cells = [self.data[start + 1 : end].decode("utf-8", "replace") for start, end in pairwise(ends)]
        else:
            cells = text.split(self.separator)
        line = index + 1 if self.source_lines is None else self.source_lines[index]
        return Row(int(index), int(line), _tidied(cells, text, self.separator), text)

    def rows(self, indices: Iterable[int | np.integer]) -> list[Row]:
        return [self.row(index) for index in indices]

    def column_of(self, index: int, rows: Indices, places: CellPositions) -> Column:
        width = self._width_of_block(rows)
        if index < width and not places:  # the cells lie at even steps, so a slice finds them
            ends = self.ends[self.firsts[rows[0]] + index : self.firsts[rows[-1] + 1] + 1]
            return Column(self.data, ends[:-1:width] + 1, ends[1::width].copy(), self.separator)
        firsts = self.firsts[rows]
        cells = np.where(firsts + index < self.firsts[1:][rows], firsts + index, -1)
        if places:
            for at in np.flatnonzero(np.isin(rows, list(places))):
                place = places[rows[at]][index]
                cells[at] = -1 if place < 0 else firsts[at] + place
        return self.column(cells)

    def column(self, cells: Indices) -> Column:
        """-1 stands for a cell that is not there."""
        starts, ends = self.ends[cells] + 1, self.ends[1:][cells]
        starts[cells < 0] = ends[cells < 0] = MAX_BULK_WIDTH
        return Column(self.data, starts, ends, self.separator)

    def rows_holding(self, pattern: re.Pattern[bytes]) -> Indices:
        """The rows in which a match ends."""
        places = [found.end() for found in pattern.finditer(self.data)]
        lines = set(np.searchsorted(self.line_ends, places).tolist())
        return np.array([line - 1 for line in sorted(lines)], int)

    @cached_property
    def widths(self) -> Indices:
        """How many cells each row has."""
        return np.diff(self.firsts)

    @cached_property
    def line_ends(self) -> Indices:
        """The first stands before the first row."""
        return _line_ends(self.data) if self.separator == BLANKS else self.ends[self.firsts]

    def sort_rows(self) -> ClassifiedRows:
        first, second = self._first_two_characters()
        empty = first == _LINE_END
        filled, comments = ~empty, np.zeros(len(self), bool)
        may_be_a_comment = _among(first, b"#/")
        may_be_ruled = _among(first, b"-=_+:`") & _among(second, b"-=_`")
        for row in map(self.row, np.flatnonzero(may_be_a_comment | may_be_ruled)):
            # In a sheet, "#" beside other cells is a name or a label.
            in_a_table = self.separator == WORKBOOK_SEPARATOR and any(row.cells[1:])
            comments[row.at] = is_comment(row.text) and not in_a_table
            filled[row.at] = not comments[row.at] and not _RULED_LINE.fullmatch("".join(row.cells))
        return ClassifiedRows(np.flatnonzero(filled).astype(np.int32), np.flatnonzero(empty), np.flatnonzero(comments))

    def _width_of_block(self, rows: Indices) -> int:
        """The width of these rows if they all have one, and follow each other without a break. Otherwise 0."""
        if not len(rows) or rows[-1] - rows[0] + 1 != len(rows) or not (rows[1:] > rows[:-1]).all():
            return 0
        widths = self.widths[rows[0] : rows[-1] + 1]
        return int(widths[0]) if widths.min() == widths.max() else 0

    def _first_two_characters(self) -> tuple[Characters, Characters]:
        """The first two characters of each row, blanks and separators aside."""
        text, starts = np.frombuffer(self.data, np.uint8), self.line_ends[:-1] + 1
        padding = bytes(range(11, 33)) + b"\t" + self.separator.strip("\n").encode()
        first = text[starts]
        if _among(first, padding).any():
            bare = self.data.translate(None, padding)
            text, starts = np.frombuffer(bare, np.uint8), _line_ends(bare)[:-1] + 1
            first = text[starts]
        return first, text[1:].take(starts, mode="clip")


def split_into_grid(text: bytes, separator: str, source_lines: Indices | None = None) -> Grid:
    """The text ends in a line end."""
    quoted = b'"' in text and separator != WORKBOOK_SEPARATOR
    if quoted:
        text = unquoted(text, separator)
    if separator == BLANKS and b"****" in text:
        # Stars that fill a field touch the number beside them, as in 73*****. Blanking one keeps the alignment.
        text = _STAR_THAT_TOUCHES.sub(b" ", text)
    data = b"\n".rjust(MAX_BULK_WIDTH) + text
    if separator == BLANKS:
        ends = _places(data, lambda part: _is_blank(part[1:]) & ~_is_blank(part[:-1]), overlap=1) + 1
        firsts = np.searchsorted(ends, _line_ends(data), "right")
        ends = np.insert(ends, 0, MAX_BULK_WIDTH - 1)
    else:
        ends = _places(data, lambda part: (part == _LINE_END) | (part == ord(separator)))
        firsts = np.flatnonzero(np.frombuffer(data, np.uint8)[ends] == _LINE_END)
    return Grid(data, separator, ends, firsts.astype(np.int32), quoted, source_lines)


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, as `split` has them."""
    if '"' in line:
        line = unquoted(line.encode() + b"\n", separator).decode().removesuffix("\n")
    return _tidied(line.split(None if separator == BLANKS else separator), line, separator)


def _tidied(cells: list[str], line: str, separator: str) -> list[str]:
    if line.isascii() and QUOTED_SEPARATOR not in line:
        return list(map(str.strip, cells))
    return [clean_cell(cell.replace(QUOTED_SEPARATOR, separator)) for cell in cells]


def _among(characters: Characters, some: bytes) -> Mask:
    return np.frombuffer(characters.tobytes().translate(bytes(byte in some for byte in range(256))), bool)


def _is_blank(characters: Characters) -> Mask:
    blank: Mask = (characters <= ord(" ")) & (characters != ord(QUOTED_SEPARATOR))
    return blank


def _line_ends(data: bytes) -> Indices:
    return _places(data, lambda part: part == _LINE_END)


def _places(data: bytes, holds: Callable[[Characters], Mask], overlap: int = 0) -> Indices:
    """Where a test holds. It takes a part at a time, which keeps it in the cache."""
    text, found = np.frombuffer(data, np.uint8), []
    for start in range(0, len(text), _AT_ONCE):
        part = text[start : start + _AT_ONCE + overlap]
        found.append(np.flatnonzero(holds(part)).astype(np.int32) + start)
    return np.concatenate(found)
