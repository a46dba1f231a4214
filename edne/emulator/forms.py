"""The layout of the printed page: FORMAT statements 700 to 770, and the page-break rule.

Records are written here as the program wrote them, with the carriage control in column 1. `on_paper` obeys it.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.writing import FIELD, FIELD_WIDTH, Fields

RANKS_PER_BLOCK = 4
FIELDS_PER_CURVE_RECORD = 6  # 770
_PAIRS = FIELDS_PER_CURVE_RECORD // 2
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
_LINE = np.dtype(f"V{RANKS_PER_BLOCK * FIELD_WIDTH}")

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
        block = ranks + b"".join(rows) + mean + sdev

        self._future, self._heading = future, ruled(_HEADING)
        self._blocks_per_page = max(1, _LINES_PER_PAGE // (future + 7))  # ICUT = (NP1 + 6) * ICOUNT
        self._ranks_per_page = self._blocks_per_page * RANKS_PER_BLOCK
        self._blocks = (block + gap) * self._blocks_per_page
        top = len(self._heading % (1, 1))
        self._strides = len(sdev), top + len(self._blocks), len(block + gap)  # of a row, a page and a block
        self._heading_lines, self._other_lines = self._heading.count(b"\n"), (block + gap).count(b"\n") - future
        self._first_rank = top + ranks.index(b"#") + 1 - _RANK_NUMBERS.itemsize
        self._first_cell = top + len(ranks) + rows[0].index(b" #")
        self._first_mean = top + block.rindex(mean) + mean.index(b" #")
        widths = (sdev.index(b"#") - 1 + columns * FIELD_WIDTH for columns in range(1, RANKS_PER_BLOCK + 1))
        self._narrow_blocks = [_narrowed(block, width) for width in widths]

    def length(self, past: int) -> int:
        """Of the printed table, in bytes."""
        return self._last_block(past) + self._narrow_blocks[(past - 1) % RANKS_PER_BLOCK][1]

    def lines(self, past: int) -> int:
        blocks = -(-past // RANKS_PER_BLOCK)
        return (
            -(-blocks // self._blocks_per_page) * self._heading_lines + blocks * (self._future + self._other_lines) - 1
        )

    def blank_cells(self, past: int) -> Cells:
        """[N + 3 rows, rank], for whole pages of ranks. Those beyond L will not show."""
        width = -(-past // self._ranks_per_page) * self._ranks_per_page
        return np.ndarray(
            (self._future + 3, width), _CELL, bytearray(b" ") * ((self._future + 3) * width * FIELD_WIDTH)
        )

    def fill(self, past: int, cells: Cells) -> bytearray:
        """Print a table."""
        pages = cells.shape[1] // self._ranks_per_page
        sheet: bytearray = bytearray(self._heading % (past, self._future) + self._blocks) * pages
        shape, strides = (pages, self._blocks_per_page, RANKS_PER_BLOCK), (*self._strides[1:], FIELD_WIDTH)
        np.ndarray(shape, "S3", sheet, self._first_rank, strides)[...] = np.ndarray(shape, "S3", _RANK_NUMBERS)
        (rows, summary), lines = self._places(sheet, pages), self._by_line(cells)
        rows[...], summary[...] = lines[:-2], lines[-2:]
        del rows, summary  # a sheet cannot be cut while there are views of it

        start, (kept, length) = self._last_block(past), self._narrow_blocks[(past - 1) % RANKS_PER_BLOCK]
        if length < len(kept):
            sheet[start : start + length] = np.ndarray(len(kept), np.uint8, sheet, start)[kept].tobytes()
        del sheet[start + length :]
        return sheet

    def cells_in(self, past: int, text: memoryview) -> Cells:
        """Whatever stands in the places of the cells, in a text of the table's length. `fill` tells if it fits."""
        start, (kept, _) = self._last_block(past), self._narrow_blocks[(past - 1) % RANKS_PER_BLOCK]
        pages = -(-past // self._ranks_per_page)
        sheet = np.empty(pages * self._strides[1], np.uint8)
        sheet[:start] = text[:start]
        sheet[start : start + len(kept)][kept] = text[start:]
        cells = np.empty((self._future + 3, pages * self._ranks_per_page), _CELL)
        lines = self._by_line(cells)
        lines[:-2], lines[-2:] = self._places(sheet, pages)
        whole = cells.view(f"S{FIELD_WIDTH}")
        whole[:, past:] = whole[:1, :1]  # so that all may be judged together
        return cells

    def _by_line(self, cells: Cells) -> Cells:
        """[row, page, block]. A line's four cells are one item, which is much quicker to move than four."""
        return np.ndarray((len(cells), cells.shape[1] // self._ranks_per_page, self._blocks_per_page), _LINE, cells)

    def _places(self, sheet: bytearray | NDArray[np.uint8], pages: int) -> tuple[Cells, Cells]:
        """Views in that shape of the rows of counts, and of MEAN and SDEV."""
        return (
            np.ndarray((self._future + 1, pages, self._blocks_per_page), _LINE, sheet, self._first_cell, self._strides),
            np.ndarray((2, pages, self._blocks_per_page), _LINE, sheet, self._first_mean, self._strides),
        )

    def _last_block(self, past: int) -> int:
        """Where it starts."""
        pages, blocks = divmod((past - 1) // RANKS_PER_BLOCK, self._blocks_per_page)
        return (pages + 1) * self._strides[1] - (self._blocks_per_page - blocks) * self._strides[2]


def _narrowed(block: bytes, width: int) -> tuple[NDArray[np.bool_], int]:
    """Which bytes of a whole block a table's last one keeps, and how many those are."""
    lines = block.split(b"\n")[:-1]
    marks = b"".join((b"\1" * len(line[:width].rstrip(b" "))).ljust(len(line), b"\0") + b"\1" for line in lines)
    return np.frombuffer(marks, bool), marks.count(1)


@lru_cache(maxsize=128)
def table_form(future: int, raw: bool) -> TableForm:
    return TableForm(future, raw)


def curve_length(fields: int, raw: bool) -> int:
    """In bytes. These records have no carriage control, so on paper the printer eats their first blank."""
    return fields * FIELD_WIDTH + raw * -(-fields // FIELDS_PER_CURVE_RECORD)


class CurveForm:
    """The stationery for all curves at the same ranks: M and P, three pairs to a record, with M filled in."""

    def __init__(self, ranks: Fields, raw: bool) -> None:
        self._raw = raw
        record = b"\n".rjust(curve_length(FIELDS_PER_CURVE_RECORD, raw))
        self._sheet = bytearray(record * -(-len(ranks) // _PAIRS))
        self._sheet[curve_length(2 * len(ranks), raw) - 1 :] = b"\n"
        self._put(self._sheet, 0, ranks)

    def fill(self, probabilities: Fields) -> bytearray:
        return self._put(self._sheet.copy(), 1, probabilities)

    def _put(self, sheet: bytearray, side: int, fields: Fields) -> bytearray:
        for pair in range(min(_PAIRS, len(fields))):
            column, start = fields[pair::_PAIRS], self._raw + (2 * pair + side) * FIELD_WIDTH
            np.ndarray(len(column), FIELD, sheet, start, (curve_length(FIELDS_PER_CURVE_RECORD, self._raw),))[:] = (
                column
            )
        return sheet


def read_curve_records(text: bytes, count: int, raw: bool) -> Fields | None:
    """That many fields, if the text is exactly their records."""
    records, length = -(-count // FIELDS_PER_CURVE_RECORD), curve_length(FIELDS_PER_CURVE_RECORD, raw)
    places = np.ndarray(
        (records, FIELDS_PER_CURVE_RECORD), FIELD, text.ljust(records * length), int(raw), (length, FIELD_WIDTH)
    )
    fields = places.ravel()[:count]
    return fields if not count % 2 and CurveForm(fields[::2], raw).fill(fields[1::2]) == text else None
