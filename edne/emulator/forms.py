"""The layout of the printed page: FORMAT statements 700 to 770, and the page-break rule.

Records are written here as the program wrote them, with the carriage control in column 1. `on_paper` obeys it.
"""

from functools import lru_cache

import numpy as np

from edne.ibm7094.writing import FIELD, FIELD_WIDTH, Fields

RANKS_PER_BLOCK = 4
FIELDS_PER_CURVE_RECORD = 6  # 770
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
_CELLS = b" #".ljust(FIELD_WIDTH) * RANKS_PER_BLOCK + b"\n"  # a mark where each field starts

_LINES_PER_PAGE = 56
# Pages are filled whole, so the numbers run a page past the 999 ranks that a card can ask for.
_RANK_NUMBERS = np.array([b"%3d" % rank for rank in range(1, 1030)], "S3")


def on_paper(records: bytes) -> bytes:
    """Obey column 1 of each record: 1 is a new page, 0 a blank line first."""
    moved = (b"\n" + records).replace(b"\n0", b"\n \n ").replace(b"\n1", b"\n \f")
    return moved.replace(b"\n ", b"\n")[1:]


class TableForm:
    """The stationery for all tables of one N: pages of equal length, on which every cell has a known place."""

    def __init__(self, future: int, raw: bool) -> None:
        def ruled(records: bytes) -> bytes:
            return records if raw else on_paper(records)

        ranks, gap = ruled(_RANKS), ruled(_GAP)
        rows = [ruled(_ROW % count + _CELLS) for count in range(future + 1)]
        mean, sdev = ruled(_MEAN + _CELLS), ruled(_SDEV + _CELLS)
        block = ranks + b"".join(rows) + mean + sdev + gap

        self._future, self._heading, self._gap = future, ruled(_HEADING), len(gap)
        self._blocks_per_page = max(1, _LINES_PER_PAGE // (future + 7))  # ICUT = (NP1 + 6) * ICOUNT
        self._blocks = block * self._blocks_per_page
        self._block_length, self._row_length = len(block), len(sdev)
        self._label_width = sdev.index(b"#") - 1
        self._first_rank = ranks.index(b"#") + 1 - _RANK_NUMBERS.itemsize
        self._first_cell = len(ranks) + rows[0].index(b"#")
        self._first_mean = block.rindex(mean) + mean.index(b"#")

    def width(self, past: int) -> int:
        """How many ranks `fill` wants: L, rounded up to whole pages."""
        per_page = self._blocks_per_page * RANKS_PER_BLOCK
        return -(-past // per_page) * per_page

    def fill(self, past: int, cells: Fields) -> bytearray:
        """Print a table from its cells: [N + 3 rows, `width` ranks]. Cells beyond rank L are empty."""
        heading = self._heading % (past, self._future)
        page = bytearray(heading + self._blocks)
        by_rank = (cells.shape[1] // (self._blocks_per_page * RANKS_PER_BLOCK), self._blocks_per_page, RANKS_PER_BLOCK)
        sheet: bytearray = page * by_rank[0]
        strides = (self._row_length, len(page), self._block_length, FIELD_WIDTH)

        for first, rows in (
            (self._first_rank, _RANK_NUMBERS[None, : cells.shape[1]]),
            (self._first_cell, cells[:-2]),
            (self._first_mean, cells[-2:]),
        ):
            shape = (len(rows), *by_rank)  # [row, page, block, rank]
            np.ndarray(shape, rows.dtype, sheet, len(heading) + first, strides)[...] = rows.reshape(shape)

        full_blocks, last_rank = divmod(past - 1, RANKS_PER_BLOCK)
        pages, blocks = divmod(full_blocks, self._blocks_per_page)
        start = pages * len(page) + len(heading) + blocks * self._block_length
        del sheet[start + self._block_length - self._gap :]
        if last_rank + 1 < RANKS_PER_BLOCK:
            width = self._label_width + (last_rank + 1) * FIELD_WIDTH
            sheet[start:] = b"\n".join([line[:width].rstrip() for line in bytes(sheet[start:]).split(b"\n")])
        return sheet


@lru_cache(maxsize=128)
def table_form(future: int, raw: bool) -> TableForm:
    return TableForm(future, raw)


def curve_records(fields: Fields, raw: bool) -> bytes:
    """Print x, y, x, y and so on. These records have no carriage control, so the printer eats their first blank."""
    records = -(-len(fields) // FIELDS_PER_CURVE_RECORD)
    sheet = np.full((records, FIELDS_PER_CURVE_RECORD * FIELD_WIDTH + 1), ord(" "), np.uint8)
    sheet[:, -1] = ord("\n")
    padded = np.full(records * FIELDS_PER_CURVE_RECORD, b" " * FIELD.itemsize)
    padded[: len(fields)] = fields
    shape, strides = (records, FIELDS_PER_CURVE_RECORD), (sheet.shape[1], FIELD_WIDTH)
    np.ndarray(shape, FIELD, sheet, 1, strides)[...] = padded.reshape(shape)
    return sheet[:, 0 if raw else 1 :].tobytes().rstrip() + b"\n"
