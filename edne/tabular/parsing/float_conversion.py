"""The cells of one shape as floating-point numbers, all at once and correctly rounded."""

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.tabular.parsing.cells import NUMBER_PATTERNS
from edne.tabular.parsing.column import CellPattern, Column

_MOST_DIGITS = 18  # that fit in 64 bits


def convert_to_floats(shape: CellPattern, mark: str) -> Reals:
    """The shape is that of a number with this decimal mark."""
    number = NUMBER_PATTERNS[mark].fullmatch(shape.text)
    assert number
    thousands = b"," if mark == "point" else b"."
    text = number[1].encode().replace(thousands, b" ").replace(b",", b".")  # every character stays in its place
    values = _in_bulk(shape, text)
    rest = np.flatnonzero(np.isnan(values))
    if len(rest):  # Python converts these, one by one
        places = _places_of(b"01.+-eE", text)
        spelled = shape.characters[places][:, rest].T.tobytes().replace(b",", b".")
        values[rest] = list(map(float, np.frombuffer(spelled, f"S{len(places)}").tolist()))
    return values


def _in_bulk(shape: CellPattern, text: bytes) -> Reals:
    """NaN where 64-bit integers cannot do it."""
    digits = _places_of(b"01", text)
    if len(digits) > _MOST_DIGITS or b"e" in text.lower():
        return np.full(len(shape.rows), np.nan)
    decimals = len(_places_of(b"01", text.partition(b".")[2]))
    sizes = _quotient(shape.number_at(digits), decimals)
    return -sizes if b"-" in text else sizes


def _places_of(symbols: bytes, text: bytes) -> list[int]:
    return [place for place, symbol in enumerate(text) if symbol in symbols]


def try_parse_numbers(column: Column, decimal: str | None) -> Reals:
    """As `rough_value` has each cell, and NaN where that finds no number."""
    values = np.full(len(column), np.nan)
    for shape in column.shapes():
        fitting = [
            mark for mark in NUMBER_PATTERNS if decimal in (None, mark) and NUMBER_PATTERNS[mark].fullmatch(shape.text)
        ]
        if fitting:
            values[shape.rows] = convert_to_floats(shape, fitting[0])
    return values


def _quotient(whole: NDArray[np.int64], decimals: int) -> Reals:
    """whole / 10**decimals, correctly rounded, or NaN in the rare cases that this cannot tell.

    Above 2**53 the division can be a bit or two out. What it leaves over is small, so it is exact in 64 bits even
    though its two terms wrap round. Python's `float` would add a sixth to the time for a million such numbers.
    """
    rough: Reals = whole / float(10**decimals)
    if whole.max() <= 2**53:
        return rough
    fraction, exponent = np.frexp(rough)
    bits = (fraction * 2**53).astype(np.int64)
    # The exact bits are whole * 2**shift / 5**decimals.
    shift, fives = 53 - decimals - exponent, 5**decimals
    left_over = (whole << np.clip(shift, 0, 63)) - bits * fives
    bits += np.rint(left_over / fives).astype(np.int64)
    sure = (shift >= 0) & (shift < 64) & (bits > 2**52) & (bits < 2**53)
    return np.where(sure, np.ldexp(bits, exponent - 53), np.nan)
