"""Printed numbers, as the 7094 wrote them or as a modern Fortran compiler does."""

import re
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.writing import FIELD, FIELD_WIDTH, Fields

# With three digits in its exponent, Fortran leaves out the E. IBM's stock library prints zero as "0.".
_NUMBER = re.compile(rb" *(?:(-?[0-9]?\.[0-9]+)(?:[EeDd]|(?=[-+][0-9]{3}))([-+ ][0-9]{2,3})|(?<![0-9])-?0\.(?!\S))")
_BARE_ZERO = re.compile(rb"(?<= ) ([ -]0\.)(?: {12}|$)")
_BARE_ZERO_MOVED = rb"             \1"

_FIELDS_AT_ONCE = 4096


def split_fields(columns: bytes) -> tuple[list[bytes], bool]:
    """The fields in the E17.8 part of a record, and whether they stand in their columns."""
    if b"0. " in columns or columns.endswith(b"0."):
        columns = _BARE_ZERO.sub(_BARE_ZERO_MOVED, columns)
    fields = [columns[start + 1 : start + FIELD_WIDTH] for start in range(0, len(columns), FIELD_WIDTH)]
    if not len(columns) % FIELD_WIDTH and not any(field.endswith(b" ") for field in fields):
        return fields, not columns[::FIELD_WIDTH].strip()
    return [number[0].lstrip().rjust(FIELD.itemsize) for number in _NUMBER.finditer(columns)], False


def all_usual(cells: NDArray[Any]) -> bool:
    """Whether every cell is a plain 0.dddddddd E xx, in 16 columns or 17.

    Each byte must lie within a span above its least value. The exponent's sign alone needs a closer look.
    """
    text, (least, span) = cells.ravel().view(np.uint8), _bounds(cells.itemsize)
    for start in range(0, len(text), len(least)):
        part = text[start : start + len(least)]
        if np.count_nonzero(part - least[: len(part)] > span[: len(part)]):
            return False
    return not text[cells.itemsize - 3 :: cells.itemsize].tobytes().translate(None, b" +-")


def unreadable(cells: Fields) -> NDArray[np.bool_]:
    """Which cells are not numbers. An empty cell is one that was not found."""
    if all_usual(cells):
        return np.zeros(len(cells), bool)
    return np.array([not _NUMBER.fullmatch(cell) for cell in cells.tolist()], bool)


def values(cells: Fields) -> NDArray[np.float64]:
    """NaN where a cell is not a number."""
    if all_usual(cells):
        return np.frombuffer(cells.tobytes().replace(b"E ", b"E+"), FIELD).astype(np.float64)
    return np.array([value(cell) for cell in cells.tolist()])


def value(cell: bytes) -> float:
    number = _NUMBER.fullmatch(cell)
    return float(b"%se%d" % (number[1] or b"0", int(number[2] or 0))) if number else np.nan


def shown(text: bytes) -> str:
    return repr(bytes(text))[2:-1].strip()


@cache
def _bounds(width: int) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    least, most = (
        np.frombuffer(end.rjust(width) * _FIELDS_AT_ONCE, np.uint8) for end in (b"0.00000000E 00", b"0.99999999E-99")
    )
    return least, most - least
