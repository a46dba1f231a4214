"""A column of cells, stored as offsets into the file's bytes so that NumPy can process it in bulk.

Replacing the digits of a cell with 1 gives its pattern, such as 111.11 or 1111-11-11. A million cells usually have only
a handful of patterns. The reader therefore tests each pattern once, and then converts all of its cells together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask
from edne.tabular.parsing.cells import clean_cell, is_missing

# The most bytes of a cell that are read in bulk, and hence the longest number that can be read. A column's data start
# with this much padding, so that a window of this width can end at any cell.
MAX_BULK_WIDTH = 96
QUOTED_SEPARATOR = "\x01"  # the placeholder for a separator inside a quoted cell

_BATCH_ROWS = 65_536
_DIGITS_PER_UINT16 = 4
_ASCII_DIGIT_MASK = 0x0F  # The low four bits of an ASCII digit are its value.
_SPACE = np.uint8(ord(" "))


class CellPattern(NamedTuple):
    """The cells of a column that share a pattern, and so differ only in their digits."""

    text: str  # the pattern, in which every digit is 1, except that a first digit of 0 is kept
    rows: Indices  # the positions of the cells in the column
    characters: NDArray[np.uint8]  # the cells' bytes, indexed by [byte offset in the pattern, cell]

    def read_integers(self, offsets: Sequence[int]) -> NDArray[np.int64]:
        """Return, for each cell, the integer formed by the digits at these byte offsets (at most 18 of them)."""
        numbers = np.zeros(len(self.rows), np.int64)
        # Arithmetic is faster in 16 bits, so the digits are accumulated a few at a time.
        for start in range(0, len(offsets), _DIGITS_PER_UINT16):
            group_offsets = offsets[start : start + _DIGITS_PER_UINT16]
            group = np.zeros(len(self.rows), np.uint16)
            for offset in group_offsets:
                group *= 10
                group += self.characters[offset] & _ASCII_DIGIT_MASK
            numbers *= 10 ** len(group_offsets)
            numbers += group
        return numbers

    def byte_offset(self, index: int) -> int:
        """Convert a character index in the pattern's text to a byte offset in its UTF-8 encoding."""
        return len(self.text[:index].encode())


@dataclass(frozen=True, eq=False)
class Column:
    """A sequence of cells, in which cell i is `data[starts[i] : ends[i]]`. Indexing returns the cell's cleaned text."""

    data: bytes
    starts: Indices
    ends: Indices
    separator: str = ""  # replaces QUOTED_SEPARATOR when a cell is decoded

    @staticmethod
    def from_strings(texts: Sequence[str]) -> "Column":
        """Build a column from strings. A string of over `MAX_BULK_WIDTH` bytes is truncated, and ends in "..."."""
        cells = [text.encode() for text in texts]
        cells = [cell if len(cell) <= MAX_BULK_WIDTH else cell[: MAX_BULK_WIDTH - 3] + b"..." for cell in cells]
        padding = b" " * MAX_BULK_WIDTH
        boundaries = np.cumsum([len(padding), *map(len, cells)])
        return Column(b"".join([padding, *cells]), boundaries[:-1], boundaries[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, row: int) -> str:
        return self._decode(self.data[self.starts[row] : self.ends[row]])

    def __iter__(self) -> Iterator[str]:
        return map(self._decode, self._raw_cells())

    def take(self, rows: Indices | Mask | slice) -> "Column":
        """Return a column of only these rows."""
        return replace(self, starts=self.starts[rows], ends=self.ends[rows])

    def first_non_missing(self, limit: int) -> list[str]:
        """Return the first `limit` cells that are not missing values, searching the whole column."""
        is_present = np.zeros(len(self), bool)
        for pattern in self.patterns():
            is_present[pattern.rows] = not is_missing(pattern.text)
        return list(self.take(np.flatnonzero(is_present)[:limit]))

    def distinct(self) -> tuple[list[str], Indices]:
        """Return the distinct cells in order of appearance, and each row's index into that list.

        Cells are compared before they are cleaned, so a text appears twice if its padding varies.
        """
        seen: dict[bytes, int] = {}
        indices = np.fromiter((seen.setdefault(cell, len(seen)) for cell in self._raw_cells()), np.intp, len(self))
        return list(map(self._decode, seen)), indices

    def equals_cell(self, row: int) -> Mask:
        """Return a mask of the cells that equal the cell in `row`.

        Leading spaces are ignored, and only the last `MAX_BULK_WIDTH` bytes are compared.
        """
        is_equal = np.empty(len(self), bool)
        for start in range(0, len(self), _BATCH_ROWS):
            stop = min(start + _BATCH_ROWS, len(self))
            reference_and_batch = self.take(np.r_[row, start:stop])
            characters = reference_and_batch._right_aligned_bytes()
            is_equal[start:stop] = (characters[:, 1:] == characters[:, :1]).all(axis=0)
        return is_equal

    def patterns(self, is_clean: bool = False) -> Iterator[CellPattern]:
        """Yield the cells in groups that share a digit pattern, such as "111.11".

        A long column is processed in batches, so a pattern can be yielded more than once. `is_clean` says that the
        cells have already been decoded and cleaned individually, and is used only by the recursive call.
        """
        for start in range(0, len(self), _BATCH_ROWS):
            batch = self.take(np.s_[start : start + _BATCH_ROWS])
            characters = batch._right_aligned_bytes()
            if is_clean:
                needs_cleaning = np.zeros(len(batch), bool)
            else:
                needs_cleaning = batch._needs_cleaning(characters)
            for pattern in _group_by_pattern(characters, ~needs_cleaning):
                yield pattern._replace(rows=start + pattern.rows)
            if needs_cleaning.any():
                cleaned_rows = np.flatnonzero(needs_cleaning)
                cleaned = Column.from_strings(list(batch.take(cleaned_rows)))
                for pattern in cleaned.patterns(is_clean=True):
                    yield pattern._replace(rows=start + cleaned_rows[pattern.rows])

    def _needs_cleaning(self, characters: NDArray[np.uint8]) -> Mask:
        """Return a mask of the cells that are too wide to read in bulk, are not ASCII, or hold a quoted separator."""
        is_too_wide: Mask = self.ends - self.starts > MAX_BULK_WIDTH
        # Non-ASCII bytes are negative when they are signed, so one comparison finds both kinds of special byte.
        is_special_byte = characters.view(np.int8) <= ord(QUOTED_SEPARATOR)
        return is_too_wide | is_special_byte.any(axis=0)

    def _raw_cells(self) -> Iterator[bytes]:
        """Iterate over the bytes of each cell, with its padding."""
        slices = map(slice, self.starts.tolist(), self.ends.tolist())
        return map(self.data.__getitem__, slices)

    def _decode(self, cell: bytes) -> str:
        """Return a raw cell as cleaned text, with any quoted separators restored."""
        return clean_cell(cell.decode("utf-8", "replace").replace(QUOTED_SEPARATOR, self.separator))

    def _right_aligned_bytes(self) -> NDArray[np.uint8]:
        """Return the cells as a matrix indexed by [byte offset, cell], padded on the left with spaces.

        Only the last `MAX_BULK_WIDTH` bytes of a cell are included.
        """
        lengths = np.minimum(self.ends - self.starts, MAX_BULK_WIDTH).astype(np.uint8)
        width = int(lengths.max(initial=1))
        # Window i is a view of data[i : i + width].
        windows = np.ndarray(len(self.data) - width + 1, f"V{width}", self.data, strides=(1,))
        characters = windows[self.ends - width].view(np.uint8).reshape(-1, width).T.copy()
        # The window of a shorter cell starts with bytes from earlier cells, which must be blanked.
        for offset in range(width - int(lengths.min(initial=width))):
            np.copyto(characters[offset], _SPACE, where=lengths < width - offset)
        return characters


def _group_by_pattern(characters: NDArray[np.uint8], is_included: Mask) -> Iterator[CellPattern]:
    """Yield the included cells in groups that share a digit pattern. `characters` is indexed by [offset, cell]."""
    patterns = _replace_digits_with_ones(characters)
    remaining = is_included
    while remaining.any():
        pattern = patterns[:, remaining.argmax()]
        has_pattern = (patterns == pattern[:, None]).all(axis=0) & remaining
        remaining = remaining & ~has_pattern
        rows = np.flatnonzero(has_pattern)
        stripped = pattern.tobytes().lstrip()
        leading_blanks = len(pattern) - len(stripped)
        text = stripped.rstrip().decode("utf-8", "replace")
        pattern_characters = characters[leading_blanks:]
        if len(rows) < len(has_pattern):  # Often every cell has the same pattern, and nothing needs to be copied.
            pattern_characters = pattern_characters.take(rows, 1, mode="clip")  # "clip" skips a slow bounds check.
        yield CellPattern(text, rows, pattern_characters)


def _replace_digits_with_ones(characters: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Return a copy of the cells' bytes in which every digit is 1, except a first digit of 0: 0.305 becomes 0.111."""
    patterns = characters.copy()
    has_seen_digit = np.zeros(characters.shape[1], bool)
    for bytes_at_offset in patterns:
        is_digit = bytes_at_offset - np.uint8(ord("0")) < 10
        becomes_one = is_digit & (has_seen_digit | (bytes_at_offset != ord("0")))
        bytes_at_offset -= (bytes_at_offset - np.uint8(ord("1"))) * becomes_one  # faster than assigning through a mask
        has_seen_digit |= is_digit
    return patterns
