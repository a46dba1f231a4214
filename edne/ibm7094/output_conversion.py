"""E17.8 output conversion, a whole array at a time.

The first of the 17 columns is always blank. The other 16 are two 8-byte halves, such as "  0.8095" and "2381E 00",
which come out of lookup tables.
"""

import math

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.arithmetic import EXCESS, FRACTION_BITS, Words

Fields = NDArray[np.bytes_]
FIELD = np.dtype("S16")
FIELD_WIDTH = 17

_HALF = np.dtype("<u8")  # little-endian, so that the first character is the lowest byte
_LOWEST_EXPONENT = -99
_ZERO_EXPONENT = -38
_EXPONENTS = range(_LOWEST_EXPONENT, 100)
# Scaling a word to eight digits errs by under 1e-7 of the last one. Only values closer than this to a tie are in doubt.
_DOUBT = 1e-6


def _four_digits() -> NDArray[np.uint64]:
    digits = np.zeros((10_000, 8), np.uint8)
    digits[:, :4] = np.indices((10,) * 4).reshape(4, -1).T + ord("0")
    return digits.view(_HALF).ravel()


_TRAILING_DIGITS = _four_digits()
_LEADING_DIGITS = _TRAILING_DIGITS << np.uint64(32) | np.frombuffer(b"  0.\0\0\0\0", _HALF)
_EXPONENT_TEXT = np.frombuffer("".join(f"\0\0\0\0E{exponent: 03d}" for exponent in _EXPONENTS).encode(), _HALF)
_TO_EIGHT_DIGITS = np.array([float(f"1e{8 - exponent}") for exponent in _EXPONENTS])
# For each binary exponent of a double, where in _EXPONENTS its smallest value belongs. Its others may be one further.
_DECADE_OF_BINADE = np.floor((np.arange(2048) - 1023) * math.log10(2)).astype(np.intp) + 1 - _LOWEST_EXPONENT
_DECADE_OF_BINADE[0] = _ZERO_EXPONENT - _LOWEST_EXPONENT
_ROUNDS_TO_NEXT_DECADE = np.array([float(f"0.999999995e{exponent}") for exponent in _EXPONENTS]).take(
    _DECADE_OF_BINADE, mode="clip"
)
# These have two entries for each binary exponent: for that decade, and for the next.
_DECADES = np.clip(_DECADE_OF_BINADE[:, None] + (0, 1), 0, len(_EXPONENTS) - 1).ravel()
_SCALES, _ENDINGS = _TO_EIGHT_DIGITS[_DECADES], _EXPONENT_TEXT[_DECADES]
_WHOLE = 2.0**52  # adding it rounds to a whole number, which the sum's last bits then spell


def write_reals(words: Words) -> Fields:
    """The last 16 columns of each word of a flat array under E17.8."""
    # Every step is in place where it can be, and `take` wraps only because that skips its check of the bounds.
    signed = words.view(np.int64).min(initial=0) < 0
    sizes = np.abs(words) if signed else words

    # The entry in the tables: twice the double's binary exponent, and one more if it reaches the next decade.
    entries = sizes.view(np.int64) >> 52
    carried = sizes >= _ROUNDS_TO_NEXT_DECADE.take(entries, mode="wrap")
    entries += entries
    entries += carried

    scaled = _SCALES.take(entries, mode="wrap")
    scaled *= sizes
    rounded = scaled + _WHOLE
    digits = rounded.view(np.int64) & 0xFFFFFFFF
    rounded -= _WHOLE
    scaled -= rounded
    near_a_tie = np.abs(scaled, out=scaled) > 0.5 - _DOUBT
    for place in np.flatnonzero(near_a_tie):
        digits[place] = _exact_digits(float(sizes[place]), _EXPONENTS[_DECADES[entries[place]]])

    fields = _spell(digits, _ENDINGS.take(entries, mode="wrap"))
    if signed:
        fields.view("S1")[1 :: FIELD.itemsize][np.signbit(words)] = b"-"
    return fields


def format_fields(digits: NDArray[np.intp], exponents: NDArray[np.intp]) -> Fields:
    """The fields 0.dddddddd E xx for whole numbers of eight digits and exponents of two."""
    return _spell(digits, _EXPONENT_TEXT.take(exponents - _LOWEST_EXPONENT))


def _spell(digits: NDArray[np.integer], endings: NDArray[np.uint64]) -> Fields:
    leading = digits // 10_000
    halves = np.empty((len(digits), 2), _HALF)
    halves[:, 0] = _LEADING_DIGITS.take(leading, mode="wrap")
    np.bitwise_or(_TRAILING_DIGITS.take(digits - leading * 10_000, mode="wrap"), endings, out=halves[:, 1])
    return halves.view(FIELD).ravel()


def _exact_digits(size: float, exponent: int) -> int:
    top, bottom = size.as_integer_ratio()
    top, bottom = top * 10 ** max(8 - exponent, 0), bottom * 10 ** max(exponent - 8, 0)
    digits, excess = divmod(2 * top + bottom, 2 * bottom)
    is_tie = excess == 0
    return int(digits - 1 if is_tie and _tie_rounds_down(size) else digits)


def _tie_rounds_down(size: float) -> bool:
    # The library first divides a large word by a power of ten. If that is inexact, a tie comes out just short.
    fraction, exponent = math.frexp(size)
    power = ((exponent + EXCESS) * 1233 >> 12) - 38  # 1233 / 4096 is the library's log10(2)
    return power > 0 and bool(int(fraction * 2**FRACTION_BITS) % 5**power)
