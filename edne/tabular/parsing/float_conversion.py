"""Vectorised, correctly rounded conversion of cells to floating-point numbers."""

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.tabular.parsing.cells import NUMBER_PATTERNS
from edne.tabular.parsing.column import CellPattern, Column

_MAX_INT64_DIGITS = 18
_SIGNIFICAND_BITS = 53  # in a float64


def try_parse_numbers(column: Column, decimal: str | None) -> Reals:
    """Return the number in each cell of a column, or NaN if the cell is not a number.

    This is the vectorised form of `try_parse_number`. `decimal` is "point" or "comma", or None to try them in turn.
    """
    values = np.full(len(column), np.nan)
    for pattern in column.patterns():
        for mark, number_regex in NUMBER_PATTERNS.items():
            if decimal in (None, mark) and number_regex.fullmatch(pattern.text):
                values[pattern.rows] = convert_to_floats(pattern, mark)
                break
    return values


def convert_to_floats(pattern: CellPattern, mark: str) -> Reals:
    """Return the values of the cells that share a pattern.

    The pattern must be a valid number with the decimal mark `mark`, which is "point" or "comma".
    """
    match = NUMBER_PATTERNS[mark].fullmatch(pattern.text)
    assert match
    thousands_separator = b"," if mark == "point" else b"."
    # These replacements keep every byte at its offset.
    template = match[1].encode().replace(thousands_separator, b" ").replace(b",", b".")
    values = _convert_with_integers(pattern, template)
    unconverted = np.flatnonzero(np.isnan(values))
    if len(unconverted):  # Python's float converts these one at a time.
        offsets = _find_offsets(b"01.+-eE", template)
        packed = pattern.characters[offsets][:, unconverted].T.tobytes().replace(b",", b".")
        texts = np.frombuffer(packed, f"S{len(offsets)}").tolist()
        values[unconverted] = list(map(float, texts))
    return values


def _convert_with_integers(pattern: CellPattern, template: bytes) -> Reals:
    """Return the values of a pattern's cells, or NaN where 64-bit integer arithmetic cannot compute them.

    `template` is the pattern's number, written with a decimal point. An exponent or over 18 digits gives NaN.
    """
    digit_offsets = _find_offsets(b"01", template)
    if len(digit_offsets) > _MAX_INT64_DIGITS or b"e" in template.lower():
        return np.full(len(pattern.rows), np.nan)
    _, _, fraction = template.partition(b".")
    decimals = len(_find_offsets(b"01", fraction))
    magnitudes = _divide_by_power_of_ten(pattern.read_integers(digit_offsets), decimals)
    if b"-" in template:
        return -magnitudes
    return magnitudes


def _find_offsets(symbols: bytes, text: bytes) -> list[int]:
    """Return the offsets in `text` of the bytes that are among `symbols`."""
    return [offset for offset, symbol in enumerate(text) if symbol in symbols]


def _divide_by_power_of_ten(integers: NDArray[np.int64], decimals: int) -> Reals:
    """Return `integers / 10**decimals` correctly rounded, or NaN in the rare cases where the rounding is uncertain.

    Above 2**53, floating-point division can be wrong by a unit or two in the last place, so the result is corrected
    with the remainder. The remainder is small, so it is exact in 64 bits even though its two terms overflow. Using
    Python's `float` instead would add a sixth to the time for a million such numbers.
    """
    estimates: Reals = integers / float(10**decimals)
    if integers.max() <= 2**_SIGNIFICAND_BITS:
        return estimates
    fractions, exponents = np.frexp(estimates)
    significands = (fractions * 2**_SIGNIFICAND_BITS).astype(np.int64)
    # The exact significands are integers * 2**shifts / 5**decimals.
    shifts = _SIGNIFICAND_BITS - decimals - exponents
    divisor = 5**decimals
    remainders = (integers << np.clip(shifts, 0, 63)) - significands * divisor
    significands += np.rint(remainders / divisor).astype(np.int64)
    is_valid_shift = (shifts >= 0) & (shifts < 64)
    keeps_exponent = (significands > 2 ** (_SIGNIFICAND_BITS - 1)) & (significands < 2**_SIGNIFICAND_BITS)
    return np.where(is_valid_shift & keeps_exponent, np.ldexp(significands, exponents - _SIGNIFICAND_BITS), np.nan)
