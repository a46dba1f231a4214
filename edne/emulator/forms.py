"""The layout of the printed page: FORMAT statements 700 to 770, and the page-break rule.

Records are written here as the program wrote them, with the carriage control in column 1. `on_paper` obeys it.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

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
_CELLS = b" ".ljust(FIELD_WIDTH, b"#") * RANKS_PER_BLOCK + b"\n"  # marks where the fields go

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
        self._row_length, self._block_length, self._page_length = len(sdev), len(block + gap), top + len(self._blocks)
        self._first_rank = top + ranks.index(b"#") + 1 - _RANK_NUMBERS.itemsize
        self._first_cell = top + len(ranks) + rows[0].index(b"#")
        self._first_mean = top + block.rindex(mean) + mean.index(b"#")
        widths = (sdev.index(b"#") - 1 + columns * FIELD_WIDTH for columns in range(1, RANKS_PER_BLOCK + 1))
        self._narrow_blocks = [_narrowed(block, width) for width in widths]

    def width(self, past: int) -> int:
        """How many ranks `fill` wants: L, rounded up to whole pages."""
        return -(-past // self._ranks_per_page) * self._ranks_per_page

    def length(self, past: int) -> int:
        """Of the printed table, in bytes."""
        return self._last_block(past) + self._narrow_block(past)[1]

    def fill(self, past: int, cells: Fields) -> bytearray:
        """Print a table from its cells: [N + 3 rows, `width` ranks]. Cells beyond rank L do not show."""
        page = bytearray(self._heading % (past, self._future) + self._blocks)
        sheet = page * (self.width(past) // self._ranks_per_page)
        ranks, rows, summary = self._places(sheet)
        ranks[...] = _RANK_NUMBERS[: cells.shape[1]].reshape(ranks.shape)
        rows[...], summary[...] = cells[:-2].reshape(rows.shape), cells[-2:].reshape(summary.shape)

        start, (kept, _) = self._last_block(past), self._narrow_block(past)
        sheet[start:] = np.frombuffer(sheet[start : start + len(kept)], np.uint8)[kept].data
        return sheet

    def read(self, past: int, text: bytes) -> Fields | None:
        """The cells of a printed table, [row, rank], if everything around them is exactly the form."""
        start, (kept, length) = self._last_block(past), self._narrow_block(past)
        if len(text) != start + length:
            return None
        sheet = np.empty(self.width(past) // self._ranks_per_page * self._page_length, np.uint8)
        sheet[:start] = np.frombuffer(text, np.uint8, start)
        sheet[start : start + len(kept)][kept] = np.frombuffer(text, np.uint8, offset=start)
        cells = np.empty((self._future + 3, self.width(past)), FIELD)
        _, rows, summary = self._places(sheet)
        cells[:-2].reshape(rows.shape)[...], cells[-2:].reshape(summary.shape)[...] = rows, summary
        return cells[:, :past] if self.fill(past, cells) == text else None

    def _places(self, sheet: bytearray | NDArray[np.uint8]) -> tuple[Fields, Fields, Fields]:
        """Views of the rank numbers, the rows of counts, and MEAN and SDEV, each [row, page, block, rank]."""
        by_rank = len(sheet) // self._page_length, self._blocks_per_page, RANKS_PER_BLOCK
        strides = self._row_length, self._page_length, self._block_length, FIELD_WIDTH
        return (
            np.ndarray((1, *by_rank), _RANK_NUMBERS.dtype, sheet, self._first_rank, strides),
            np.ndarray((self._future + 1, *by_rank), FIELD, sheet, self._first_cell, strides),
            np.ndarray((2, *by_rank), FIELD, sheet, self._first_mean, strides),
        )

    def _last_block(self, past: int) -> int:
        """Where it starts."""
        pages, blocks = divmod((past - 1) // RANKS_PER_BLOCK, self._blocks_per_page)
        return (pages + 1) * self._page_length - (self._blocks_per_page - blocks) * self._block_length

    def _narrow_block(self, past: int) -> tuple[NDArray[np.bool_], int]:
        """Which bytes of a whole block the last one keeps, and how many those are."""
        return self._narrow_blocks[(past - 1) % RANKS_PER_BLOCK]


def _narrowed(block: bytes, width: int) -> tuple[NDArray[np.bool_], int]:
    lines = block.split(b"\n")[:-1]
    marks = b"".join((b"\1" * len(line[:width].rstrip(b" "))).ljust(len(line), b"\0") + b"\1" for line in lines)
    return np.frombuffer(marks, bool), marks.count(1)


@lru_cache(maxsize=128)
def table_form(future: int, raw: bool) -> TableForm:
    return TableForm(future, raw)


def curve_length(fields: int, raw: bool) -> int:
    """In bytes. These records have no carriage control, so on paper the printer eats their first blank."""
    return fields * FIELD_WIDTH + raw * -(-fields // FIELDS_PER_CURVE_RECORD)


def curve_records(fields: Fields, raw: bool) -> bytearray:
    """Print x, y, x, y and so on."""
    records, spare = -(-len(fields) // FIELDS_PER_CURVE_RECORD), -len(fields) % FIELDS_PER_CURVE_RECORD
    sheet = bytearray(b"\n".rjust(curve_length(FIELDS_PER_CURVE_RECORD, raw))) * records
    _curve_places(sheet, records, raw)[...] = np.concatenate((fields, fields[:1].repeat(spare))).reshape(records, -1)
    sheet[curve_length(len(fields), raw) - 1 :] = b"\n"
    return sheet


def read_curve_records(text: bytes, count: int, raw: bool) -> Fields | None:
    """That many fields, if the text is exactly their records."""
    records = -(-count // FIELDS_PER_CURVE_RECORD)
    sheet = text.ljust(records * curve_length(FIELDS_PER_CURVE_RECORD, raw))
    fields = _curve_places(sheet, records, raw).ravel()[:count]
    return fields if curve_records(fields, raw) == text else None


def _curve_places(sheet: bytes | bytearray, records: int, raw: bool) -> Fields:
    strides = curve_length(FIELDS_PER_CURVE_RECORD, raw), FIELD_WIDTH
    return np.ndarray((records, FIELDS_PER_CURVE_RECORD), FIELD, sheet, int(raw), strides)
