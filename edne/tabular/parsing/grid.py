"""Splitting of text into rows and cells.

A grid stores only the offset at which each cell ends, so a few NumPy calls can split a large file.
"""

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
from edne.tabular.parsing.quotes import remove_quotes

# Separators with a special meaning.
BLANKS = " "  # Any run of whitespace separates cells.
WHOLE_LINE = "\n"  # Each line is a single cell.
WORKBOOK_SEPARATOR = "\x1f"  # used in text that edne builds from a workbook, fixed-width columns or a DataFrame

Characters = NDArray[np.uint8]
# For each row whose cells do not map to the columns in order: the position in the row of each column's cell, or -1.
CellPositions = dict[int, list[int]]

_CHUNK_BYTES = 1 << 16  # small enough that the C library reuses the memory, and does not ask the system for more
_RULED_LINE = re.compile(r"[-=_+:| ]{4,}|```\w*")  # a horizontal rule, or a Markdown code fence
_NEWLINE = ord("\n")
_STAR_NEXT_TO_NUMBER = re.compile(rb"(?<=[0-9])\*(?=\*{3})|(?<=\*{3})\*(?=[-0-9])")  # in a run of four or more


class ClassifiedRows(NamedTuple):
    """The indices of a grid's rows with content, its empty rows and its comments. Ruled lines are in none of these."""

    filled: Indices
    empty: Indices
    comments: Indices


@dataclass(frozen=True, eq=False)
class Grid:
    """Text that has been split into rows of cells.

    The cells are numbered consecutively through all rows. Cell c is `data[ends[c] + 1 : ends[c + 1]]`, including any
    padding.
    """

    data: bytes  # the text in UTF-8, after MAX_BULK_WIDTH bytes of padding
    separator: str
    ends: Indices  # the offset just before the first cell, followed by the end offset of every cell
    firsts: Indices  # the number of each row's first cell, followed by the total number of cells
    quoted: bool  # True if the text contained quotation marks and was processed for quoted cells
    source_lines: Indices | None = None  # each row's line number in the file, or None if row r is line r + 1

    def __len__(self) -> int:
        return len(self.firsts) - 1

    def line_numbers(self, rows: Indices) -> Indices:
        """Return the line numbers in the file, counted from 1, of these rows."""
        if self.source_lines is None:
            return rows + 1
        return self.source_lines[rows]

    def row(self, index: int | np.integer) -> Row:
        """Decode one row into its cleaned cells, its text and its line number."""
        text = self.data[self.line_ends[index] + 1 : self.line_ends[index + 1]].decode("utf-8", "replace")
        if self.separator == BLANKS:
            ends = self.ends[self.firsts[index] : self.firsts[index + 1] + 1].tolist()
            cells = [self.data[start + 1 : end].decode("utf-8", "replace") for start, end in pairwise(ends)]
        else:
            cells = text.split(self.separator)
        line = index + 1 if self.source_lines is None else self.source_lines[index]
        return Row(int(index), int(line), _clean_cells(cells, text, self.separator), text)

    def rows(self, indices: Iterable[int | np.integer]) -> list[Row]:
        """Decode the rows with these indices."""
        return [self.row(index) for index in indices]

    def extract_column(self, index: int, rows: Indices, places: CellPositions) -> Column:
        """Return the cells of column `index` in these rows. A row that has no such cell gives an empty one.

        `places` locates the cells of the rows whose cells do not map to the columns in order.
        """
        width = self._common_width(rows)
        if index < width and not places:  # Every width-th cell is wanted, so a slice is enough.
            ends = self.ends[self.firsts[rows[0]] + index : self.firsts[rows[-1] + 1] + 1]
            return Column(self.data, ends[:-1:width] + 1, ends[1::width].copy(), self.separator)
        first_cells = self.firsts[rows]
        next_first_cells = self.firsts[1:][rows]
        cells = np.where(first_cells + index < next_first_cells, first_cells + index, -1)
        if places:
            for irregular in np.flatnonzero(np.isin(rows, list(places))):
                position = places[rows[irregular]][index]
                cells[irregular] = -1 if position < 0 else first_cells[irregular] + position
        return self.column(cells)

    def column(self, cells: Indices) -> Column:
        """Return a column made of the cells with these numbers. The number -1 gives an empty cell."""
        starts = self.ends[cells] + 1
        ends = self.ends[1:][cells]
        is_absent = cells < 0
        starts[is_absent] = MAX_BULK_WIDTH
        ends[is_absent] = MAX_BULK_WIDTH
        return Column(self.data, starts, ends, self.separator)

    def rows_matching(self, pattern: re.Pattern[bytes]) -> Indices:
        """Search the whole text for a pattern, and return the sorted indices of the rows in which a match ends."""
        match_ends = [match.end() for match in pattern.finditer(self.data)]
        lines = set(np.searchsorted(self.line_ends, match_ends).tolist())
        return np.array([line - 1 for line in sorted(lines)], int)

    @cached_property
    def widths(self) -> Indices:
        """The number of cells in each row."""
        return np.diff(self.firsts)

    @cached_property
    def line_ends(self) -> Indices:
        """The offsets of the newlines in `data`. Row r lies between newlines r and r + 1."""
        if self.separator == BLANKS:
            return _find_newlines(self.data)
        return self.ends[self.firsts]

    def classify_rows(self) -> ClassifiedRows:
        """Classify the rows as having content, being empty or being comments, and drop ruled lines such as "-----"."""
        first, second = self._first_two_characters()
        is_empty = first == _NEWLINE
        has_content = ~is_empty
        is_comment_row = np.zeros(len(self), bool)
        may_be_comment = _is_one_of(first, b"#/")
        may_be_ruled = _is_one_of(first, b"-=_+:`") & _is_one_of(second, b"-=_`")
        for index in np.flatnonzero(may_be_comment | may_be_ruled):
            row = self.row(index)
            # In a spreadsheet, a "#" with other cells beside it is a column name or a row label.
            is_table_row = self.separator == WORKBOOK_SEPARATOR and any(row.cells[1:])
            is_comment_row[index] = is_comment(row.text) and not is_table_row
            has_content[index] = not is_comment_row[index] and not _RULED_LINE.fullmatch("".join(row.cells))
        return ClassifiedRows(
            filled=np.flatnonzero(has_content).astype(np.int32),
            empty=np.flatnonzero(is_empty),
            comments=np.flatnonzero(is_comment_row),
        )

    def _common_width(self, rows: Indices) -> int:
        """Return the number of cells per row if these rows are consecutive and equally wide, and otherwise 0."""
        if not len(rows) or rows[-1] - rows[0] + 1 != len(rows) or not (rows[1:] > rows[:-1]).all():
            return 0
        widths = self.widths[rows[0] : rows[-1] + 1]
        if widths.min() != widths.max():
            return 0
        return int(widths[0])

    def _first_two_characters(self) -> tuple[Characters, Characters]:
        """Return the first byte and the second byte of each row, skipping any leading whitespace and separators."""
        text = np.frombuffer(self.data, np.uint8)
        row_starts = self.line_ends[:-1] + 1
        spaces_and_controls = bytes(range(_NEWLINE + 1, ord(" ") + 1)) + b"\t"
        padding = spaces_and_controls + self.separator.strip("\n").encode()
        first = text[row_starts]
        if _is_one_of(first, padding).any():
            unpadded = self.data.translate(None, padding)
            text = np.frombuffer(unpadded, np.uint8)
            row_starts = _find_newlines(unpadded)[:-1] + 1
            first = text[row_starts]
        second = text[1:].take(row_starts, mode="clip")
        return first, second


def split_into_grid(text: bytes, separator: str, source_lines: Indices | None = None) -> Grid:
    """Split UTF-8 text, which must end in a newline, into a grid. Quotation marks around cells are removed.

    `source_lines` gives each row's line number in the file, if the rows are not simply lines 1, 2, 3 and so on.
    """
    quoted = b'"' in text and separator != WORKBOOK_SEPARATOR
    if quoted:
        text = remove_quotes(text, separator)
    if separator == BLANKS and b"****" in text:
        # Stars that fill a field touch the adjacent number, as in 73*****. Blanking one star keeps the alignment.
        text = _STAR_NEXT_TO_NUMBER.sub(b" ", text)
    data = b"\n".rjust(MAX_BULK_WIDTH) + text
    if separator == BLANKS:
        # A cell ends at each blank that follows a non-blank.
        ends = _find_offsets(data, lambda chunk: _is_blank(chunk[1:]) & ~_is_blank(chunk[:-1]), overlap=1) + 1
        first_cells = np.searchsorted(ends, _find_newlines(data), "right")
        ends = np.insert(ends, 0, MAX_BULK_WIDTH - 1)
    else:
        ends = _find_offsets(data, lambda chunk: (chunk == _NEWLINE) | (chunk == ord(separator)))
        first_cells = np.flatnonzero(np.frombuffer(data, np.uint8)[ends] == _NEWLINE)
    return Grid(data, separator, ends, first_cells.astype(np.int32), quoted, source_lines)


def split_line(line: str, separator: str) -> list[str]:
    """Split one line into cleaned cells, treating quoted cells as `split_into_grid` does."""
    if '"' in line:
        line = remove_quotes(line.encode() + b"\n", separator).decode().removesuffix("\n")
    cells = line.split() if separator == BLANKS else line.split(separator)
    return _clean_cells(cells, line, separator)


def _clean_cells(cells: list[str], line: str, separator: str) -> list[str]:
    """Apply `clean_cell` to the cells of a line, and restore any separators that were quoted."""
    if line.isascii() and QUOTED_SEPARATOR not in line:
        return list(map(str.strip, cells))
    return [clean_cell(cell.replace(QUOTED_SEPARATOR, separator)) for cell in cells]


def _is_one_of(characters: Characters, choices: bytes) -> Mask:
    """Return a mask of the characters that are among `choices`."""
    lookup_table = bytes(byte in choices for byte in range(256))
    return np.frombuffer(characters.tobytes().translate(lookup_table), bool)


def _is_blank(characters: Characters) -> Mask:
    """Return a mask of the spaces and control characters, other than the placeholder for a quoted separator."""
    is_blank: Mask = (characters <= ord(" ")) & (characters != ord(QUOTED_SEPARATOR))
    return is_blank


def _find_newlines(data: bytes) -> Indices:
    return _find_offsets(data, lambda chunk: chunk == _NEWLINE)


def _find_offsets(data: bytes, predicate: Callable[[Characters], Mask], overlap: int = 0) -> Indices:
    """Return the offsets in `data` at which a vectorised predicate is true.

    The predicate is applied to one chunk at a time, which keeps its arrays in the processor's cache. Each chunk
    includes `overlap` bytes of the next, for a predicate that looks ahead.
    """
    characters = np.frombuffer(data, np.uint8)
    offsets = []
    for start in range(0, len(characters), _CHUNK_BYTES):
        chunk = characters[start : start + _CHUNK_BYTES + overlap]
        offsets.append(np.flatnonzero(predicate(chunk)).astype(np.int32) + start)
    return np.concatenate(offsets)
