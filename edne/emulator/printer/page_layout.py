"""The layout of the printed page: FORMAT statements 700 to 770, and the page-break rule.

Lines are written here as the program wrote them, with the carriage control in column 1. A `raw` form keeps that column,
and any other obeys it. A form is preprinted once, and the text of the values is dropped into it through NumPy views.
"""

from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.output_conversion import FIELD, FIELD_WIDTH, Fields

RANKS_PER_BLOCK = 4
FIELDS_PER_CURVE_LINE = 6  # 770
_PAIRS = FIELDS_PER_CURVE_LINE // 2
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
_CELLS = b" ".ljust(FIELD_WIDTH, b"#") * RANKS_PER_BLOCK + b"\n"  # marks where the fields go

Cells = NDArray[np.void]
_CELL = np.dtype([("blank", "S1"), ("field", FIELD)])
_FOUR_CELLS = np.dtype(f"V{RANKS_PER_BLOCK * FIELD_WIDTH}")  # as one item, which is much quicker to move than four

_LINES_PER_PAGE = 56
# Pages are filled whole, so the numbers run a page past the 999 ranks that a card can ask for.
_RANK_NUMBERS = np.array([b"%3d" % rank for rank in range(1, 1030)], "S3")


def on_paper(lines: bytes) -> bytes:
    """Obey column 1 of each line: 1 is a new page, 0 a blank line first."""
    moved = (b"\n" + lines).replace(b"\n0", b"\n \n ").replace(b"\n1", b"\n \f")
    return moved.replace(b"\n ", b"\n")[1:]


class _LastBlock(NamedTuple):
    """What is left of a whole block in a table's last one, which may have fewer than four ranks."""

    kept: NDArray[np.bool_]  # for each byte
    length: int


class TableForm:
    """The stationery for all tables of one N: pages of equal length, on which every cell has a known place.

    A page is a heading and some blocks. A block is a line of four ranks, a row for each count, MEAN and SDEV.
    """

    def __init__(self, future: int, raw: bool) -> None:
        def ruled(lines: bytes) -> bytes:
            return lines if raw else on_paper(lines)

        ranks, gap = ruled(_RANKS), ruled(_GAP)
        rows = [ruled(_ROW % count + _CELLS) for count in range(future + 1)]
        mean, sdev = ruled(_MEAN + _CELLS), ruled(_SDEV + _CELLS)
        block = ranks + b"".join(rows) + mean + sdev

        self._future, self._heading = future, ruled(_HEADING)
        self._blocks_per_page = max(1, _LINES_PER_PAGE // (future + 7))  # ICUT = (NP1 + 6) * ICOUNT
        self._ranks_per_page = self._blocks_per_page * RANKS_PER_BLOCK
        self._blocks = (block + gap) * self._blocks_per_page
        self._heading_lines, self._block_lines = self._heading.count(b"\n"), (block + gap).count(b"\n")

        # Lengths and places, in bytes.
        heading_length = len(self._heading % (1, 1))
        self._row_length, self._block_length = len(sdev), len(block + gap)
        self._page_length = heading_length + len(self._blocks)
        self._first_rank = heading_length + ranks.index(b"#") + 1 - _RANK_NUMBERS.itemsize
        self._first_cell = heading_length + len(ranks) + rows[0].index(b" #")
        self._first_mean = heading_length + block.rindex(mean) + mean.index(b" #")
        margin = sdev.index(b" #")
        self._last_blocks = [_narrowed(block, margin + (1 + more) * FIELD_WIDTH) for more in range(RANKS_PER_BLOCK)]

    def length(self, past: int) -> int:
        """The length of the printed table, in bytes."""
        start, last = self._last_block(past)
        return start + last.length

    def lines(self, past: int) -> int:
        """How many lines the printed table has. Its last block has no gap after it."""
        return self._pages(past) * self._heading_lines + ceil(past / RANKS_PER_BLOCK) * self._block_lines - 1

    def blank_cells(self, past: int) -> Cells:
        """Blank cells as [N + 3 rows, rank], for whole pages of ranks. Those beyond L will not show."""
        rows, ranks = self._future + 3, self._pages(past) * self._ranks_per_page
        return np.ndarray((rows, ranks), _CELL, bytearray(b" ") * (rows * ranks * FIELD_WIDTH))

    def fill(self, past: int, cells: Cells) -> bytearray:
        """Print a table: fill whole pages, then cut them off at rank L."""
        pages = self._pages(past)
        sheet: bytearray = bytearray(self._heading % (past, self._future) + self._blocks) * pages
        self._write_ranks(sheet, pages)
        self._write_cells(sheet, pages, cells)

        start, last = self._last_block(past)
        if past % RANKS_PER_BLOCK:
            narrowed = np.ndarray(len(last.kept), np.uint8, sheet, start)[last.kept]
            sheet[start : start + last.length] = narrowed.tobytes()
        del sheet[start + last.length :]
        return sheet

    def cells_in(self, past: int, text: memoryview) -> Cells:
        """Whatever stands in the places of the cells, in a text of the table's length. `fill` tells if it fits."""
        pages = self._pages(past)
        start, last = self._last_block(past)
        sheet = np.empty(pages * self._page_length, np.uint8)
        sheet[:start] = text[:start]
        sheet[start : start + len(last.kept)][last.kept] = text[start:]

        cells = np.empty((self._future + 3, pages * self._ranks_per_page), _CELL)
        fours = self._in_fours(cells, pages)
        fours[:-2], fours[-2:] = self._places(sheet, pages)
        texts = cells.view(f"S{FIELD_WIDTH}")
        texts[:, past:] = texts[0, 0]  # those beyond L get a real cell, so that all may be judged together
        return cells

    def _pages(self, past: int) -> int:
        return ceil(past / self._ranks_per_page)

    def _last_block(self, past: int) -> tuple[int, _LastBlock]:
        """Where a table's last block starts, and what it keeps."""
        earlier_blocks, more_ranks = divmod(past - 1, RANKS_PER_BLOCK)
        earlier_pages, blocks_above = divmod(earlier_blocks, self._blocks_per_page)
        page_end = (earlier_pages + 1) * self._page_length
        return page_end - (self._blocks_per_page - blocks_above) * self._block_length, self._last_blocks[more_ranks]

    def _write_ranks(self, sheet: bytearray, pages: int) -> None:
        shape = (pages, self._blocks_per_page, RANKS_PER_BLOCK)
        strides = (self._page_length, self._block_length, FIELD_WIDTH)
        np.ndarray(shape, "S3", sheet, self._first_rank, strides)[...] = np.ndarray(shape, "S3", _RANK_NUMBERS)

    def _write_cells(self, sheet: bytearray, pages: int, cells: Cells) -> None:
        count_rows, summary_rows = self._places(sheet, pages)
        fours = self._in_fours(cells, pages)
        count_rows[...] = fours[:-2]
        summary_rows[...] = fours[-2:]

    def _in_fours(self, cells: Cells, pages: int) -> Cells:
        """A view of the cells as [row, page, block]."""
        return np.ndarray((len(cells), pages, self._blocks_per_page), _FOUR_CELLS, cells)

    def _places(self, sheet: bytearray | NDArray[np.uint8], pages: int) -> tuple[Cells, Cells]:
        """Views of the sheet as [row, page, block]: of the rows of counts, and of MEAN and SDEV."""
        strides = (self._row_length, self._page_length, self._block_length)
        return (
            np.ndarray((self._future + 1, pages, self._blocks_per_page), _FOUR_CELLS, sheet, self._first_cell, strides),
            np.ndarray((2, pages, self._blocks_per_page), _FOUR_CELLS, sheet, self._first_mean, strides),
        )


def _narrowed(block: bytes, width: int) -> _LastBlock:
    """A block with each line cut to the width, and then without its trailing blanks."""
    kept = bytearray()
    for line in block.splitlines():
        length = len(line[:width].rstrip(b" "))
        kept += b"\1" * length + b"\0" * (len(line) - length) + b"\1"  # the last is for the line end
    return _LastBlock(np.frombuffer(kept, bool), kept.count(1))


@lru_cache(maxsize=128)
def table_form(future: int, raw: bool) -> TableForm:
    return TableForm(future, raw)


def curve_length(fields: int, raw: bool) -> int:
    """A curve's length in bytes. Its lines have no carriage control, so on paper each loses its first blank."""
    lines = ceil(fields / FIELDS_PER_CURVE_LINE)
    return fields * FIELD_WIDTH + (lines if raw else 0)


class CurveForm:
    """The stationery for all curves at the same ranks: M and P, three pairs to a line, with M filled in."""

    def __init__(self, ranks: Fields, raw: bool) -> None:
        self._margin = 1 if raw else 0
        self._line_length = curve_length(FIELDS_PER_CURVE_LINE, raw)
        self._sheet = bytearray(b"\n".rjust(self._line_length) * ceil(len(ranks) / _PAIRS))
        self._sheet[curve_length(2 * len(ranks), raw) - 1 :] = b"\n"  # the last line may be short
        self._write(self._sheet, ranks, first_column=0)

    def fill(self, probabilities: Fields) -> bytearray:
        sheet = self._sheet.copy()
        self._write(sheet, probabilities, first_column=1)
        return sheet

    def _write(self, sheet: bytearray, fields: Fields, first_column: int) -> None:
        """Write fields into every other column."""
        for pair in range(min(_PAIRS, len(fields))):
            column = fields[pair::_PAIRS]
            start = self._margin + (first_column + 2 * pair) * FIELD_WIDTH
            np.ndarray(len(column), FIELD, sheet, start, (self._line_length,))[:] = column


def read_curve_lines(text: bytes, count: int, raw: bool) -> Fields | None:
    """That many fields of a curve, if the text is exactly their lines."""
    if count % 2:
        return None
    lines, line_length = ceil(count / FIELDS_PER_CURVE_LINE), curve_length(FIELDS_PER_CURVE_LINE, raw)
    padded, margin = text.ljust(lines * line_length), 1 if raw else 0
    places = np.ndarray((lines, FIELDS_PER_CURVE_LINE), FIELD, padded, margin, (line_length, FIELD_WIDTH))
    fields = places.ravel()[:count]
    return fields if CurveForm(fields[::2], raw).fill(fields[1::2]) == text else None
