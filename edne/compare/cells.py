"""Printed numbers, as the 7094 wrote them or as a modern Fortran compiler does."""

import re

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.writing import FIELD, FIELD_WIDTH, Fields

# With three digits in its exponent, Fortran leaves out the E.
_NUMBER = re.compile(rb" *(-?[0-9]?\.[0-9]+)(?:[EeDd]|(?=[-+][0-9]{3}))([-+ ][0-9]{2,3})")
_SHAPES = bytes.maketrans(b"123456789-+", b"000000000  ")
_USUAL_SHAPE = b"  0.00000000E 00"


def split_fields(columns: bytes) -> tuple[list[bytes], bool]:
    """The fields in the E17.8 part of a record, and whether they stand in their columns."""
    fields = [columns[start + 1 : start + FIELD_WIDTH] for start in range(0, len(columns), FIELD_WIDTH)]
    if not len(columns) % FIELD_WIDTH and not any(field.endswith(b" ") for field in fields):
        return fields, not columns[::FIELD_WIDTH].strip()
    return [number[0].lstrip().rjust(FIELD.itemsize) for number in _NUMBER.finditer(columns)], False


def unreadable(cells: Fields) -> NDArray[np.bool_]:
    """Which cells are not numbers. An empty cell is one that was not found."""
    if _all_usual(cells):
        return np.zeros(len(cells), bool)
    return np.array([not _NUMBER.fullmatch(cell) for cell in cells.tolist()], bool)


def values(cells: Fields) -> NDArray[np.float64]:
    """NaN where a cell is not a number."""
    if _all_usual(cells):
        try:
            return np.frombuffer(cells.tobytes().replace(b"E ", b"E+"), FIELD).astype(np.float64)
        except ValueError:  # a stray sign
            pass
    numbers = map(_NUMBER.fullmatch, cells.tolist())
    return np.array([float(b"%se%d" % (number[1], int(number[2]))) if number else np.nan for number in numbers])


def shown(text: bytes) -> str:
    return repr(bytes(text))[2:-1].strip()


def _all_usual(cells: Fields) -> bool:
    return cells.tobytes().translate(_SHAPES) == _USUAL_SHAPE * len(cells)
