"""Text as rows of cells. A grid holds only where each cell ends, so that a large file is split in a few NumPy calls."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.errors import InputError
from edne.tabular.cells import is_comment, tidy
from edne.tabular.column import QUOTED_SEPARATOR, WIDEST, Column, Indices, Mask

BLANKS = " "
WHOLE_LINE = "\n"
CELL_BORDERS = "\x1f"  # in a workbook

_AT_ONCE = 1 << 19
_LONGEST_ROW = 30  # lines, where a quoted cell holds line breaks
_OPEN_QUOTE = re.compile(rb'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_RULE = re.compile(r"[-=_+:| ]{4,}|```\w*")
_LINE_END = ord("\n")


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str


@dataclass(frozen=True, eq=False)
class Grid:
    """Row r is line r + 1. Cell c runs from just after `ends[c]` to `ends[c + 1]`, padding and all."""

    data: bytes
    separator: str
    ends: Indices
    firsts: Indices  # each row's first cell, and one more
    quoted: bool
    source_lines: Indices | None = None  # each row's line, in a format that packs many rows into a line

    def lines_of(self, rows: Indices) -> Indices:
        return rows + 1 if self.source_lines is None else self.source_lines[rows]

    def row(self, index: int | np.integer) -> Row:
        ends = self.ends[self.firsts[index] : self.firsts[index + 1] + 1].tolist()
        texts = (self.data[a + 1 : b].decode("utf-8", "replace") for a, b in pairwise(ends))
        line = self.data[self.line_ends[index] + 1 : self.line_ends[index + 1]].decode("utf-8", "replace")
        return Row(int(index) + 1, [tidy(text.replace(QUOTED_SEPARATOR, self.separator)) for text in texts], line)

    def column(self, cells: Indices) -> Column:
        """-1 stands for a cell that is not there."""
        starts, ends = self.ends[cells] + 1, self.ends[1:][cells]
        starts[cells < 0] = ends[cells < 0] = WIDEST
        return Column(self.data, starts, ends, self.separator)

    def rows_holding(self, pattern: re.Pattern[bytes]) -> Indices:
        places = [found.end() for found in pattern.finditer(self.data)]
        return np.array(sorted({line - 1 for line in np.searchsorted(self.line_ends, places).tolist()}), int)

    @cached_property
    def line_ends(self) -> Indices:
        """The first stands before the first row."""
        if self.separator != BLANKS:
            return self.ends[self.firsts]
        return _places(self.data, lambda part: part == _LINE_END)

    def sort_rows(self) -> tuple[Mask, Mask, Mask]:
        """Which rows hold cells, which are empty, and which are comments. The rest are ruled lines."""
        text, starts = np.frombuffer(self.data, np.uint8), self.line_ends[:-1] + 1
        padding = bytes(range(11, 33)) + b"\t" + self.separator.strip("\n").encode()
        if _among(text[starts], padding).any():
            bare = self.data.translate(None, padding)
            text, starts = np.frombuffer(bare, np.uint8), _places(bare, lambda part: part == _LINE_END)[:-1] + 1
        first, second = text[starts], text.take(starts + 1, mode="clip")
        empty, comments = first == _LINE_END, np.zeros(len(starts), bool)
        filled = ~empty
        for index in np.flatnonzero(_among(first, b"#/") | (_among(first, b"-=_+:`") & _among(second, b"-=_`"))):
            row = self.row(index)
            comments[index] = is_comment(row.text) and not (self.separator == CELL_BORDERS and any(row.cells[1:]))
            filled[index] = not comments[index] and not _RULE.fullmatch("".join(row.cells))
        return filled, empty, comments


def split(text: bytes, separator: str) -> Grid:
    """The text ends in a line end."""
    quoted = b'"' in text and separator != CELL_BORDERS
    data = b"\n".rjust(WIDEST) + (_unquoted(text, separator) if quoted else text)
    if separator == BLANKS:
        ends = _places(data, lambda part: _is_blank(part[1:]) > _is_blank(part[:-1]), overlap=1) + 1
        firsts = np.searchsorted(ends, _places(data, lambda part: part == _LINE_END), "right")
        ends = np.insert(ends, 0, WIDEST - 1)
    else:
        ends = _places(data, lambda part: (part == _LINE_END) | (part == ord(separator)))
        firsts = np.flatnonzero(np.frombuffer(data, np.uint8)[ends] == _LINE_END)
    return Grid(data, separator, ends, firsts.astype(np.int32), quoted)


def cells_in(line: str, separator: str) -> list[str]:
    """As `split` has them."""
    line = _unquoted(line.encode() + b"\n", separator).decode()[:-1] if '"' in line else line
    cells = line.split(None if separator == BLANKS else separator)
    return [tidy(cell.replace(QUOTED_SEPARATOR, separator)) for cell in cells]


def join_quoted_lines(text: bytes, name: str, notes: list[str]) -> bytes:
    """Move each row that a quoted cell spreads over several lines onto its first."""
    if b'"' not in text or b'"' not in _only(text, b'"\n').replace(b'""', b""):
        return text
    lines, joined = text.split(b"\n"), []
    for first, line in enumerate(lines):
        if line.count(b'"') % 2 and _OPEN_QUOTE.search(line) and not is_comment(line.decode()):
            ahead = range(first + 1, min(first + _LONGEST_ROW, len(lines)))
            last = next((index for index in ahead if lines[index].count(b'"') % 2), None)
            if last is None or re.match(rb'[^"]*[,;\t|] *"', lines[last]):  # a ditto mark, or another cell opening
                raise InputError(f"{name}, line {first + 1}: a quotation mark opens a cell, and none closes it")
            lines[first : last + 1] = [b" ".join(lines[first : last + 1])] + [b""] * (last - first)
            joined.append(f"lines {first + 1}-{last + 1}")
    if joined:
        more = f" (and likewise {len(joined) - 1} more)" if len(joined) > 1 else ""
        notes.append(f"{joined[0]} are read as one row, because a quoted cell spans them{more}")
    return b"\n".join(lines)


def _unquoted(text: bytes, separator: str) -> bytes:
    mark = separator.encode()
    opened = sum(text.count(edge + b'"') for edge in {mark, b"\n"}) + text.startswith(b'"')
    if (
        2 * opened == text.count(b'"')
        and b'""' not in text
        and b'"' not in _only(text, b'"\n' + mark).replace(b'""', b"")
    ):
        return text.replace(b'"', b"")  # the quotes protect nothing
    edges, padding = (rb"\s", b"") if separator == BLANKS else (re.escape(mark) + b"\n", b" *")
    quoted = re.compile(rb'(?<![^%s])%s"((?:[^"\n]|"")*)"%s(?![^%s])' % (edges, padding, padding, edges))
    stand_in = QUOTED_SEPARATOR.encode()
    return quoted.sub(
        lambda cell: cell[1].replace(b'""', b'"').replace(mark, stand_in) or stand_in * (separator == BLANKS), text
    )


def _only(text: bytes, kept: bytes) -> bytes:
    return text.translate(None, bytes(set(range(256)) - set(kept)))


def _among(characters: NDArray[np.uint8], some: bytes) -> Mask:
    return np.frombuffer(characters.tobytes().translate(bytes(byte in some for byte in range(256))), bool)


def _is_blank(characters: NDArray[np.uint8]) -> Mask:
    blank: Mask = (characters <= ord(" ")) & (characters != ord(QUOTED_SEPARATOR))
    return blank


def _places(data: bytes, holds: Callable[[NDArray[np.uint8]], Mask], overlap: int = 0) -> Indices:
    """Where a test holds. It takes a part at a time, which keeps it in the cache."""
    text = np.frombuffer(data, np.uint8)

    def found() -> Iterator[Indices]:
        for start in range(0, len(text), _AT_ONCE):
            yield np.flatnonzero(holds(text[start : start + _AT_ONCE + overlap])).astype(np.int32) + start

    return np.concatenate(list(found()))
