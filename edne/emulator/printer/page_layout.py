"""The layout of the printed page: FORMAT statements 700 to 770, and the rule for page breaks.

Lines are defined here as the program wrote them, with the carriage control in column 1. If `raw` is true, that column
is kept in the output. Otherwise it is applied, as the printer applied it.

A "form" is a template that holds all the fixed text. For speed, it is built once, and the formatted values are then
copied into it through NumPy views.
"""

from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.output_conversion import FIELD, FIELD_WIDTH, Fields

RANKS_PER_BLOCK = 4
FIELDS_PER_CURVE_LINE = 6  # 770
_PAIRS_PER_CURVE_LINE = FIELDS_PER_CURVE_LINE // 2
SUMMARY_ROWS = ("MEAN", "SDEV")

_HEADING = (
    b"1\n"  # 700
    b"            THE PROBABILITY THAT THE MTH LARGEST AMONG %3d PAST OBSERVATIONS\n"  # 720
    b" \n"
    b"                      WILL BE EXCEEDED K TIMES IN%3d FUTURE TRIALS\n"
    b" \n"
    b" \n"
    b"                                              M\n"
)
_RANKS = b"0           K         #                #                #                #\n"  # 730
_ROW = b"          %3d"  # 740
_MEAN = b"0        MEAN"  # 750
_SDEV = b"         SDEV"  # 760
_GAP = b" \n"  # 710
_CELLS = b" ".ljust(FIELD_WIDTH, b"#") * RANKS_PER_BLOCK + b"\n"  # "#" marks the position of the fields

Cells = NDArray[np.void]
_CELL = np.dtype([("blank", "S1"), ("field", FIELD)])
_FOUR_CELLS = np.dtype(f"V{RANKS_PER_BLOCK * FIELD_WIDTH}")  # one item is much faster to copy than four

_LINES_PER_PAGE = 56
# Whole pages are filled before they are trimmed, so the rank numbers continue for a page beyond the maximum of 999.
_RANK_NUMBERS = np.array([b"%3d" % rank for rank in range(1, 1030)], "S3")


def apply_carriage_control(lines: bytes) -> bytes:
    """Apply and remove the carriage control in column 1: "1" starts a new page, and "0" adds a blank line first."""
    expanded = (b"\n" + lines).replace(b"\n0", b"\n \n ").replace(b"\n1", b"\n \f")
    return expanded.replace(b"\n ", b"\n")[1:]


class _LastBlock(NamedTuple):
    """The bytes of a full block that remain in a table's last block, which may have fewer than four ranks."""

    kept: NDArray[np.bool_]  # for each byte of a full block, whether it remains
    length: int  # the number of bytes that remain


class TableForm:
    """The template for all tables with the same N. Its pages have equal length, so each cell has a known offset.

    A page is a heading followed by blocks. A block is a line of four ranks, a row for each count, and the rows MEAN and
    SDEV. A cell is the 17 columns of one value.
    """

    def __init__(self, future: int, raw: bool) -> None:
        """Build the template for N = `future`. If `raw` is true, its lines keep their carriage control."""

        def render(lines: bytes) -> bytes:
            return lines if raw else apply_carriage_control(lines)

        ranks = render(_RANKS)
        gap = render(_GAP)
        rows = [render(_ROW % count + _CELLS) for count in range(future + 1)]
        mean = render(_MEAN + _CELLS)
        sdev = render(_SDEV + _CELLS)
        block = ranks + b"".join(rows) + mean + sdev

        self._future = future
        self._heading = render(_HEADING)
        # The FORTRAN counts NP1 + 6 lines for each block when it decides on a page break: ICUT = (NP1 + 6) * ICOUNT.
        self._blocks_per_page = max(1, _LINES_PER_PAGE // (future + 7))
        self._ranks_per_page = self._blocks_per_page * RANKS_PER_BLOCK
        self._blocks = (block + gap) * self._blocks_per_page
        self._heading_lines = self._heading.count(b"\n")
        self._block_lines = (block + gap).count(b"\n")

        # Lengths and offsets, in bytes.
        heading_length = len(self._heading % (1, 1))
        self._row_length = len(sdev)
        self._block_length = len(block + gap)
        self._page_length = heading_length + len(self._blocks)
        self._first_rank_offset = heading_length + ranks.index(b"#") + 1 - _RANK_NUMBERS.itemsize
        self._first_cell_offset = heading_length + len(ranks) + rows[0].index(b" #")
        self._first_mean_offset = heading_length + block.rindex(mean) + mean.index(b" #")
        margin = sdev.index(b" #")
        widths = [margin + rank_count * FIELD_WIDTH for rank_count in range(1, RANKS_PER_BLOCK + 1)]
        self._last_blocks = [_narrow_block(block, width) for width in widths]

    def length(self, past: int) -> int:
        """Return the length in bytes of the printed table for L = `past`."""
        start, last = self._locate_last_block(past)
        return start + last.length

    def lines(self, past: int) -> int:
        """Return the number of lines in the printed table for L = `past`."""
        blocks = ceil(past / RANKS_PER_BLOCK)
        # The last block has no blank line after it.
        return self._page_count(past) * self._heading_lines + blocks * self._block_lines - 1

    def blank_cells(self, past: int) -> Cells:
        """Return a blank array of cells for `fill`, indexed [row, rank - 1].

        There are N + 3 rows: the counts, MEAN and SDEV. The ranks are padded to whole pages, and those beyond L are not
        printed.
        """
        rows = self._future + 3
        ranks = self._page_count(past) * self._ranks_per_page
        return np.ndarray((rows, ranks), _CELL, bytearray(b" ") * (rows * ranks * FIELD_WIDTH))

    def fill(self, past: int, cells: Cells) -> bytearray:
        """Return the printed table for L = `past` with these cells. Whole pages are filled, then trimmed at rank L."""
        pages = self._page_count(past)
        output: bytearray = bytearray(self._heading % (past, self._future) + self._blocks) * pages
        self._write_ranks(output, pages)
        self._write_cells(output, pages, cells)

        start, last = self._locate_last_block(past)
        if past % RANKS_PER_BLOCK:
            narrowed = np.ndarray(len(last.kept), np.uint8, output, start)[last.kept]
            output[start : start + last.length] = narrowed.tobytes()
        del output[start + last.length :]
        return output

    def extract_cells(self, past: int, text: memoryview) -> Cells:
        """Extract the cells from the text of a printed table, which must be `length(past)` bytes long.

        The layout is not checked. To check it, pass the cells to `fill` and compare the result with the text.
        """
        pages = self._page_count(past)
        start, last = self._locate_last_block(past)
        padded_text = np.empty(pages * self._page_length, np.uint8)
        padded_text[:start] = text[:start]
        padded_text[start : start + len(last.kept)][last.kept] = text[start:]

        cells = np.empty((self._future + 3, pages * self._ranks_per_page), _CELL)
        blocks_of_cells = self._group_by_block(cells, pages)
        blocks_of_cells[:-2], blocks_of_cells[-2:] = self._cell_views(padded_text, pages)
        texts = cells.view(f"S{FIELD_WIDTH}")
        texts[:, past:] = texts[0, 0]  # pad beyond L with a real cell, so that the whole array can be validated at once
        return cells

    def _page_count(self, past: int) -> int:
        """Return the number of pages in the table for L = `past`."""
        return ceil(past / self._ranks_per_page)

    def _locate_last_block(self, past: int) -> tuple[int, _LastBlock]:
        """Return the byte offset and the layout of a table's last block.

        A table is printed in blocks of four rank columns. The last block may have fewer, so its layout says which
        bytes of a full block are printed.
        """
        earlier_blocks, last_column = divmod(past - 1, RANKS_PER_BLOCK)
        earlier_pages, blocks_above = divmod(earlier_blocks, self._blocks_per_page)
        page_end = (earlier_pages + 1) * self._page_length
        start = page_end - (self._blocks_per_page - blocks_above) * self._block_length
        return start, self._last_blocks[last_column]

    def _write_ranks(self, output: bytearray, pages: int) -> None:
        """Write the rank numbers into the first line of every block."""
        shape = (pages, self._blocks_per_page, RANKS_PER_BLOCK)
        strides = (self._page_length, self._block_length, FIELD_WIDTH)
        np.ndarray(shape, "S3", output, self._first_rank_offset, strides)[...] = np.ndarray(shape, "S3", _RANK_NUMBERS)

    def _write_cells(self, output: bytearray, pages: int, cells: Cells) -> None:
        """Copy the cells to their positions on the pages."""
        count_rows, summary_rows = self._cell_views(output, pages)
        blocks_of_cells = self._group_by_block(cells, pages)
        count_rows[...] = blocks_of_cells[:-2]
        summary_rows[...] = blocks_of_cells[-2:]

    def _group_by_block(self, cells: Cells, pages: int) -> Cells:
        """Return a view of the cells indexed [row, page, block], in which each item is a block's four cells."""
        return np.ndarray((len(cells), pages, self._blocks_per_page), _FOUR_CELLS, cells)

    def _cell_views(self, output: bytearray | NDArray[np.uint8], pages: int) -> tuple[Cells, Cells]:
        """Return two views of the cells within the pages' bytes: the rows of counts, and the rows MEAN and SDEV.

        Both are indexed [row, page, block], and each item is four cells.
        """
        strides = (self._row_length, self._page_length, self._block_length)
        blocks = (pages, self._blocks_per_page)
        return (
            np.ndarray((self._future + 1, *blocks), _FOUR_CELLS, output, self._first_cell_offset, strides),
            np.ndarray((2, *blocks), _FOUR_CELLS, output, self._first_mean_offset, strides),
        )


def _narrow_block(block: bytes, width: int) -> _LastBlock:
    """Return which bytes of a block remain when each line is truncated to `width` and loses its trailing blanks."""
    kept = bytearray()
    for line in block.splitlines():
        length = len(line[:width].rstrip(b" "))
        kept += b"\1" * length + b"\0" * (len(line) - length) + b"\1"  # the last is for the line end
    return _LastBlock(np.frombuffer(kept, bool), kept.count(1))


@lru_cache(maxsize=128)
def table_form(future: int, raw: bool) -> TableForm:
    """Return the cached template for tables with N = `future`. If `raw` is true, it keeps the carriage control."""
    return TableForm(future, raw)


def curve_length(fields: int, raw: bool) -> int:
    """Return the length in bytes of a printed curve with this many fields, at two fields for each point.

    Curve lines have no explicit carriage control, so unless `raw` is true the printer consumes each line's first blank.
    """
    lines = ceil(fields / FIELDS_PER_CURVE_LINE)
    return fields * FIELD_WIDTH + (lines if raw else 0)


class CurveForm:
    """The template for all curves with the same ranks. Each line has three (M, P) pairs, with M already filled in."""

    def __init__(self, ranks: Fields, raw: bool) -> None:
        self._margin = 1 if raw else 0
        self._line_length = curve_length(FIELDS_PER_CURVE_LINE, raw)
        self._template = bytearray(b"\n".rjust(self._line_length) * ceil(len(ranks) / _PAIRS_PER_CURVE_LINE))
        self._template[curve_length(2 * len(ranks), raw) - 1 :] = b"\n"  # the last line may be short
        self._write_alternate_columns(self._template, ranks, first_column=0)

    def fill(self, probabilities: Fields) -> bytearray:
        """Return the printed lines of the curve with these formatted probabilities."""
        output = self._template.copy()
        self._write_alternate_columns(output, probabilities, first_column=1)
        return output

    def _write_alternate_columns(self, output: bytearray, fields: Fields, first_column: int) -> None:
        """Write fields into every other column: the ranks if `first_column` is 0, or the probabilities if it is 1."""
        for pair in range(min(_PAIRS_PER_CURVE_LINE, len(fields))):
            column = fields[pair::_PAIRS_PER_CURVE_LINE]
            start = self._margin + (first_column + 2 * pair) * FIELD_WIDTH
            np.ndarray(len(column), FIELD, output, start, (self._line_length,))[:] = column


def read_curve_lines(text: bytes, count: int, raw: bool) -> Fields | None:
    """Extract `count` fields, alternately rank and probability, from the text of a printed curve.

    Return None unless the text has exactly the layout that the program prints.
    """
    if count % 2:
        return None
    lines = ceil(count / FIELDS_PER_CURVE_LINE)
    line_length = curve_length(FIELDS_PER_CURVE_LINE, raw)
    padded = text.ljust(lines * line_length)
    margin = 1 if raw else 0
    grid = np.ndarray((lines, FIELDS_PER_CURVE_LINE), FIELD, padded, margin, (line_length, FIELD_WIDTH))
    fields = grid.ravel()[:count]
    reprinted = CurveForm(fields[::2], raw).fill(fields[1::2])
    if reprinted != text:
        return None
    return fields
