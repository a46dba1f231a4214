"""A column of cells, left where they lie in the file's bytes.

A million cells come in a handful of shapes, such as 111.11 or 1111-11-11. So a rule is tried once on each shape, and
the digits of all its cells are then read together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask
from edne.tabular.parsing.cells import clean_cell, is_missing

MAX_BULK_WIDTH = 96  # bytes of a cell that are read in bulk. The data start with as many blanks
QUOTED_SEPARATOR = "\x01"  # stands for a separator that is part of a cell

_AT_ONCE = 65_536
_BLANK = np.uint8(ord(" "))


class CellPattern(NamedTuple):
    text: str  # with 1 for every digit but a leading zero
    rows: Indices
    characters: NDArray[np.uint8]  # [place in the text's UTF-8, row]

    def number_at(self, places: Sequence[int]) -> NDArray[np.int64]:
        """The whole number that up to 18 digits spell."""
        number = np.zeros(len(self.rows), np.int64)
        for start in range(0, len(places), 4):  # short numbers are quicker to build
            group, digits = np.zeros(len(self.rows), np.uint16), places[start : start + 4]
            for place in digits:
                group *= 10
                group += self.characters[place] & 15
            number *= 10 ** len(digits)
            number += group
        return number

    def place_of(self, index: int) -> int:
        return len(self.text[:index].encode())


@dataclass(frozen=True, eq=False)
class Column:
    data: bytes
    starts: Indices
    ends: Indices
    separator: str = ""

    @staticmethod
    def of(texts: Sequence[str]) -> "Column":
        cells = [text.encode() for text in texts]
        cells = [cell if len(cell) <= MAX_BULK_WIDTH else cell[: MAX_BULK_WIDTH - 3] + b"..." for cell in cells]
        edges = np.cumsum([MAX_BULK_WIDTH, *map(len, cells)])
        return Column(b"".join([b" " * MAX_BULK_WIDTH, *cells]), edges[:-1], edges[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, row: int) -> str:
        return self._text(self.data[self.starts[row] : self.ends[row]])

    def __iter__(self) -> Iterator[str]:
        return map(self._text, self._raw())

    def take(self, rows: Indices | Mask | slice) -> "Column":
        return replace(self, starts=self.starts[rows], ends=self.ends[rows])

    def filled(self, most: int) -> list[str]:
        """The first cells that are not gaps, however far down they lie."""
        holds_something = np.zeros(len(self), bool)
        for shape in self.shapes():
            holds_something[shape.rows] = not is_missing(shape.text)
        return list(self.take(np.flatnonzero(holds_something)[:most]))

    def distinct(self) -> tuple[list[str], Indices]:
        """The different texts, and which of them each row holds."""
        seen: dict[bytes, int] = {}
        which = np.fromiter((seen.setdefault(cell, len(seen)) for cell in self._raw()), np.intp, len(self))
        return list(map(self._text, seen)), which

    def like(self, row: int) -> Mask:
        """The rows that end in the very bytes of this one, blanks before them aside."""
        same = np.empty(len(self), bool)
        for start in range(0, len(self), _AT_ONCE):
            characters = self.take(np.r_[row, start : min(start + _AT_ONCE, len(self))])._characters()
            same[start : start + _AT_ONCE] = (characters[:, 1:] == characters[:, :1]).all(axis=0)
        return same

    def shapes(self, tidied: bool = False) -> Iterator[CellPattern]:
        for start in range(0, len(self), _AT_ONCE):
            batch = self.take(np.s_[start : start + _AT_ONCE])
            characters = batch._characters()
            is_odd = np.zeros(len(batch), bool) if tidied else batch._needs_tidying(characters)
            for shape in _grouped(characters, ~is_odd):
                yield shape._replace(rows=start + shape.rows)
            if is_odd.any():  # these need a look, one by one
                odd_rows = np.flatnonzero(is_odd)
                for shape in Column.of(list(batch.take(odd_rows))).shapes(tidied=True):
                    yield shape._replace(rows=start + odd_rows[shape.rows])

    def _needs_tidying(self, characters: NDArray[np.uint8]) -> Mask:
        """Too wide, beyond ASCII, or holding a quoted separator. As signed bytes, the last two are at most 1."""
        is_too_wide: Mask = self.ends - self.starts > MAX_BULK_WIDTH
        return is_too_wide | (characters.view(np.int8) <= ord(QUOTED_SEPARATOR)).any(axis=0)

    def _raw(self) -> Iterator[bytes]:
        return map(self.data.__getitem__, map(slice, self.starts.tolist(), self.ends.tolist()))

    def _text(self, cell: bytes) -> str:
        return clean_cell(cell.decode("utf-8", "replace").replace(QUOTED_SEPARATOR, self.separator))

    def _characters(self) -> NDArray[np.uint8]:
        """[place, row], with the cells set to the right."""
        lengths = np.minimum(self.ends - self.starts, MAX_BULK_WIDTH).astype(np.uint8)
        width = int(lengths.max(initial=1))
        windows = np.ndarray(len(self.data) - width + 1, f"V{width}", self.data, strides=(1,))
        characters = windows[self.ends - width].view(np.uint8).reshape(-1, width).T.copy()
        for place in range(width - int(lengths.min(initial=width))):
            np.copyto(characters[place], _BLANK, where=lengths < width - place)
        return characters


def _grouped(characters: NDArray[np.uint8], waiting: Mask) -> Iterator[CellPattern]:
    """The rows that are waiting, a shape at a time."""
    shapes = _shapes_of(characters)
    while waiting.any():
        first = shapes[:, waiting.argmax()]
        is_alike = (shapes == first[:, None]).all(axis=0) & waiting
        waiting = waiting & ~is_alike
        rows, text = np.flatnonzero(is_alike), first.tobytes().lstrip()
        leading_blanks = len(first) - len(text)
        yield CellPattern(text.rstrip().decode("utf-8", "replace"), rows, characters[leading_blanks:].take(rows, 1))


def _shapes_of(characters: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Every digit but a leading zero becomes a 1."""
    shapes, after_a_digit = characters.copy(), np.zeros(characters.shape[1], bool)
    for place in shapes:
        digit = place - np.uint8(ord("0")) < 10
        becomes_one = digit & (after_a_digit | (place != ord("0")))
        place -= (place - np.uint8(ord("1"))) * becomes_one  # quicker than assigning through a mask
        after_a_digit |= digit
    return shapes
