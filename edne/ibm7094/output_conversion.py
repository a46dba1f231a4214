"""The FORTRAN library's E17.8 output conversion, vectorised over an array of words.

The first of the 17 columns is always blank, and is not stored. The other 16 are built from two 8-byte halves, such as "
0.8095" and "2381E 00", which come from lookup tables.

A "decade" is a range of values with the same decimal exponent, and a "binade" is one with the same binary exponent.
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
_ZERO_EXPONENT = -38  # the library prints zero as 0.00000000E-38
_EXPONENTS = range(_LOWEST_EXPONENT, 100)
# Scaling a word to eight digits has an error below 1e-7 of the last digit. Values within this margin of a rounding tie
# are therefore converted again in exact arithmetic.
_TIE_MARGIN = 1e-6


def _four_digit_table() -> NDArray[np.uint64]:
    """Return the ASCII text of 0000 to 9999, each in the first four bytes of an 8-byte integer."""
    digits = np.zeros((10_000, 8), np.uint8)
    digits[:, :4] = np.indices((10,) * 4).reshape(4, -1).T + ord("0")
    return digits.view(_HALF).ravel()


_TRAILING_DIGITS = _four_digit_table()
_LEADING_DIGITS = _TRAILING_DIGITS << np.uint64(32) | np.frombuffer(b"  0.\0\0\0\0", _HALF)
_EXPONENT_TEXT = np.frombuffer("".join(f"\0\0\0\0E{exponent: 03d}" for exponent in _EXPONENTS).encode(), _HALF)
_TO_EIGHT_DIGITS = np.array([float(f"1e{8 - exponent}") for exponent in _EXPONENTS])
# For each binade of doubles, the index in _EXPONENTS of its smallest value. Larger values may be in the next decade.
_DECADE_OF_BINADE = np.floor((np.arange(2048) - 1023) * math.log10(2)).astype(np.intp) + 1 - _LOWEST_EXPONENT
_DECADE_OF_BINADE[0] = _ZERO_EXPONENT - _LOWEST_EXPONENT
_ROUNDS_TO_NEXT_DECADE = np.array([float(f"0.999999995e{exponent}") for exponent in _EXPONENTS]).take(
    _DECADE_OF_BINADE, mode="clip"
)
# These tables have two entries for each binade: one for the decade of its smallest value, and one for the next decade.
_DECADES = np.clip(_DECADE_OF_BINADE[:, None] + (0, 1), 0, len(_EXPONENTS) - 1).ravel()
_SCALES = _TO_EIGHT_DIGITS[_DECADES]
_EXPONENT_SUFFIXES = _EXPONENT_TEXT[_DECADES]
_ROUNDING_OFFSET = 2.0**52  # adding this rounds a value to an integer, which is left in the low bits of the sum


def write_reals(words: Words) -> Fields:
    """Format a one-dimensional array of words as the 7094 did under E17.8, without the first (blank) column."""
    # For speed, each step works in place where possible, and `take` uses mode="wrap" to skip its bounds check.
    has_negatives = words.view(np.int64).min(initial=0) < 0
    magnitudes = np.abs(words) if has_negatives else words

    # The index into the lookup tables is twice the binary exponent, plus one if the value reaches the next decade.
    entries = magnitudes.view(np.int64) >> 52
    reaches_next_decade = magnitudes >= _ROUNDS_TO_NEXT_DECADE.take(entries, mode="wrap")
    entries += entries
    entries += reaches_next_decade

    scaled = _SCALES.take(entries, mode="wrap")
    scaled *= magnitudes
    rounded = scaled + _ROUNDING_OFFSET
    digits = rounded.view(np.int64) & 0xFFFFFFFF
    rounded -= _ROUNDING_OFFSET
    scaled -= rounded
    near_a_tie = np.abs(scaled, out=scaled) > 0.5 - _TIE_MARGIN
    for index in np.flatnonzero(near_a_tie):
        exponent = _EXPONENTS[_DECADES[entries[index]]]
        digits[index] = _exact_digits(float(magnitudes[index]), exponent)

    fields = _assemble_fields(digits, _EXPONENT_SUFFIXES.take(entries, mode="wrap"))
    if has_negatives:
        fields.view("S1")[1 :: FIELD.itemsize][np.signbit(words)] = b"-"
    return fields


def format_fields(digits: NDArray[np.intp], exponents: NDArray[np.intp]) -> Fields:
    """Build E17.8 fields of the form "0.ddddddddE xx" from eight-digit integers and two-digit exponents."""
    return _assemble_fields(digits, _EXPONENT_TEXT.take(exponents - _LOWEST_EXPONENT))


def _assemble_fields(digits: NDArray[np.integer], exponent_suffixes: NDArray[np.uint64]) -> Fields:
    """Build 16-byte fields from eight-digit integers and the preformatted text of their exponents."""
    leading = digits // 10_000
    halves = np.empty((len(digits), 2), _HALF)
    halves[:, 0] = _LEADING_DIGITS.take(leading, mode="wrap")
    np.bitwise_or(_TRAILING_DIGITS.take(digits - leading * 10_000, mode="wrap"), exponent_suffixes, out=halves[:, 1])
    return halves.view(FIELD).ravel()


def _exact_digits(magnitude: float, exponent: int) -> int:
    """Return the eight digits that the library prints for a word with this decimal exponent, in exact arithmetic."""
    numerator, denominator = magnitude.as_integer_ratio()
    numerator *= 10 ** max(8 - exponent, 0)
    denominator *= 10 ** max(exponent - 8, 0)
    digits, remainder = divmod(2 * numerator + denominator, 2 * denominator)  # rounds half up
    is_tie = remainder == 0
    if is_tie and _tie_rounds_down(magnitude):
        digits -= 1
    return int(digits)


def _tie_rounds_down(magnitude: float) -> bool:
    """Return True if the library rounds this word down when it lies exactly halfway between two printed values.

    The library first divides a large word by a power of ten. If that division is inexact, the quotient falls just short
    of the tie.
    """
    fraction, exponent = math.frexp(magnitude)
    power = ((exponent + EXCESS) * 1233 >> 12) - 38  # 1233 / 4096 is the library's log10(2)
    return power > 0 and bool(int(fraction * 2**FRACTION_BITS) % 5**power)
