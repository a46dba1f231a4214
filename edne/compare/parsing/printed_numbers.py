"""Parsing and normalising of printed numbers, in the 7094's format or in any common modern one.

A cell is stored as the last 16 columns of its 17-column field. A *standard* cell is one in the program's own E17.8
format, such as "  0.80952381E 00". Arrays of standard cells have fast paths.
"""

import re
from contextlib import suppress
from functools import cache
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.output_conversion import FIELD, FIELD_WIDTH, Fields, format_fields

# The 7094 prints a blank for the exponent's plus sign. Fortran omits the E when the exponent has three digits.
NUMBER = re.compile(
    rb"(?P<digits>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
    rb"(?:(?:[EeDd]|(?=[-+][0-9]{3}))(?P<exponent>[-+ ]?[0-9]{1,3}))?"
)
_TOKEN = re.compile(rb"\S+[0-9][ED] [0-9]{2}(?!\S)|\S+")  # a blank inside an exponent does not end a token
# Fortran's G format leaves blanks in place of the exponent, and IBM's stock library prints zero as a bare "0.".
_FIELD_WITH_TRAILING_BLANKS = re.compile(rb" +[-+]?[0-9]*\.[0-9]* {4}| +-?0\. {12}")
_STANDARD_CSV_NUMBER = re.compile(rb"0\.[0-9]{8}E[-+][0-9]{2,3}")
_NUMERIC_CHARACTERS = b" +-.0123456789Ee"

_DIGITS = 8  # significant digits in a standard cell
_ZERO_EXPONENT = -38  # the program prints zero as 0.00000000E-38
_NEGATIVE_EXPONENT = int.from_bytes(b"E-", "little")
_POWERS_OF_TEN = np.array([float(f"1e{exponent}") for exponent in range(-110, 111)])
_CELLS_PER_BATCH = 4096


def split_fields(text: bytes) -> tuple[list[bytes], bool]:
    """Split the E17.8 part of a line into cells, and return them with True if all were in their proper columns.

    `text` must have no trailing blanks. Misaligned text is split at blanks instead of at fixed columns.
    """
    starts = range(0, len(text), FIELD_WIDTH)
    last_columns = text[FIELD_WIDTH - 1 :: FIELD_WIDTH]
    if len(text) % FIELD_WIDTH == 0 and b" " not in last_columns:
        first_columns = text[::FIELD_WIDTH]
        return [text[start + 1 : start + FIELD_WIDTH] for start in starts], not first_columns.strip()

    fields = [text[start : start + FIELD_WIDTH].ljust(FIELD_WIDTH) for start in starts]
    if all(map(_is_aligned, fields)):
        return [field.strip().rjust(FIELD.itemsize) for field in fields], True

    cells = []
    for token in _TOKEN.findall(text):
        if len(token) <= FIELD.itemsize:
            cells.append(token.rjust(FIELD.itemsize))
        else:
            cells.append(_reformat_as_cell(token))
    return cells, False


def all_standard(cells: NDArray[Any]) -> bool:
    """Return True if every cell has the form 0.ddddddddE±dd, right-aligned in 16 or 17 columns.

    The exponent's sign may also be a blank. Each byte is checked against the range that its column allows. Only the
    sign needs a second check, because other characters lie between the blank and the minus.
    """
    characters = cells.ravel().view(np.uint8)
    minimum, span = _standard_byte_ranges(cells.itemsize)
    for start in range(0, len(characters), len(minimum)):
        batch = characters[start : start + len(minimum)]
        # The subtraction is unsigned, so a byte below its minimum wraps round and fails too.
        if np.count_nonzero(batch - minimum[: len(batch)] > span[: len(batch)]):
            return False
    signs = characters[cells.itemsize - 3 :: cells.itemsize]
    return not signs.tobytes().translate(None, b" +-")


def parse_cells(cells: Fields) -> NDArray[np.float64]:
    """Convert cells to floats, with NaN for any that is not a finite number.

    The results may differ from those of `parse_cell` in their last few bits.
    """
    if cells.dtype == FIELD and all_standard(cells):
        return parse_standard_cells(cells)
    text = cells.tobytes()
    other_characters = text.translate(None, _NUMERIC_CHARACTERS)
    if not other_characters:
        if b"E" in text:  # searching for one byte is much faster than the replacement
            text = text.replace(b"E ", b"E+")
        with suppress(ValueError), np.errstate(over="ignore"):
            numbers = np.frombuffer(text, cells.dtype).astype(np.float64)
            return np.where(np.isfinite(numbers), numbers, np.nan)
    return np.array([parse_cell(cell) for cell in cells.tolist()])


def parse_standard_cells(cells: Fields) -> NDArray[np.float64]:
    """Convert cells that are known to be in the standard format to floats.

    Looking up pairs of characters in a table is much faster than general parsing.
    """
    pairs = np.ascontiguousarray(cells).view("<u2").reshape(-1, FIELD.itemsize // 2)  # "  |0.|80|95|23|81|E |00"
    two_digits = digit_pair_table().take(pairs[:, 2:].T)
    digits = ((two_digits[0] * 100 + two_digits[1]) * 100 + two_digits[2]) * 100 + two_digits[3]
    exponents = np.where(pairs[:, 6] == _NEGATIVE_EXPONENT, -two_digits[5], two_digits[5])
    numbers: NDArray[np.float64] = digits * _power_of_ten(exponents - _DIGITS)
    return numbers


@cache
def digit_pair_table() -> NDArray[np.int32]:
    """Return a table that maps two characters, read as a 16-bit integer, to the number from 0 to 99 that they spell.

    Leading blanks count as zeros. Any other pair maps to -1.
    """
    table = np.full(2**16, -1, np.int32)
    table[int.from_bytes(b"  ", "little")] = 0
    for number in range(100):
        for text in (b"%2d" % number, b"%02d" % number):
            table[int.from_bytes(text, "little")] = number
    return table


def cells_equal(a: Fields, b: Fields) -> NDArray[np.bool_]:
    """Return a mask of the positions at which two arrays of cells have identical text.

    Comparing the cells as integers is several times as fast as comparing them as strings.
    """
    halves_equal = _as_uint64_pairs(a) == _as_uint64_pairs(b)
    equal: NDArray[np.bool_] = halves_equal[:, 0] & halves_equal[:, 1]
    return equal


def parse_cell(cell: bytes) -> float:
    """Convert one cell to a float, or to NaN if it is not a finite number."""
    parts = NUMBER.fullmatch(cell.strip(b" "))
    if not parts:
        return np.nan
    number = float(b"%se%d" % (parts["digits"], int(parts["exponent"] or 0)))
    if not isfinite(number):
        return np.nan
    return number


def to_printed_cells(texts: Fields) -> Fields:
    """Convert numbers from a CSV, right-aligned in any width, to cells rounded to the printout's eight digits."""
    if texts.dtype == FIELD and all_standard(texts):
        return np.frombuffer(texts.tobytes().replace(b"+", b" "), FIELD)
    numbers = parse_cells(texts)
    in_range = (numbers > 1e-98) & (numbers < 1e98)  # positive, and certain to have a two-digit exponent
    cells = _format_standard_cells(np.where(in_range, numbers, 1))
    cells[~in_range] = [_reformat_as_cell(text.strip()) for text in texts[~in_range].tolist()]
    return cells


def is_standard_csv_number(text: bytes) -> bool:
    """Return True if a number is written as `edne run` writes it in a CSV, such as 0.80952381E+00."""
    return bool(_STANDARD_CSV_NUMBER.fullmatch(text))


def format_cell(text: bytes) -> str:
    """Return a cell's text for display, with unprintable bytes escaped and surrounding blanks removed."""
    return escape_bytes(text).strip()


def escape_bytes(text: bytes) -> str:
    """Return bytes as a string with Python's backslash escapes, which is safe to print on a terminal."""
    return repr(bytes(text))[len("b'") : -len("'")]


def _is_aligned(field: bytes) -> bool:
    """Return True if a 17-column field is right-aligned, or ends in blanks where a known Fortran format leaves them."""
    is_right_aligned = field.startswith(b" ") and not field.endswith(b" ")
    return is_right_aligned or bool(_FIELD_WITH_TRAILING_BLANKS.fullmatch(field))


def _as_uint64_pairs(cells: Fields) -> NDArray[np.uint64]:
    return np.ascontiguousarray(cells).view(np.uint64).reshape(-1, 2)


def _format_standard_cells(numbers: NDArray[np.float64]) -> Fields:
    """Format positive numbers as standard cells, rounded to eight significant digits."""
    exponents = np.floor(np.log10(numbers)).astype(np.intp) + 1
    digits = (numbers * _power_of_ten(_DIGITS - exponents) + 0.5).astype(np.intp)
    has_carry = digits == 10**_DIGITS
    return format_fields(np.where(has_carry, 10 ** (_DIGITS - 1), digits), exponents + has_carry)


def _power_of_ten(exponents: NDArray[np.integer]) -> NDArray[np.float64]:
    return _POWERS_OF_TEN.take(exponents + len(_POWERS_OF_TEN) // 2)


def _reformat_as_cell(text: bytes) -> bytes:
    """Return one number as a 16-column cell with eight significant digits, in E17.8 style unless it is negative.

    Text that is not a number is kept, and truncated if it does not fit. Empty text stays empty, as a missing cell.
    """
    if not text:
        return b""
    number = parse_cell(text)
    if number >= 0 and not is_standard_csv_number(text):
        mantissa, power = (b"%.7e" % abs(number)).split(b"e")
        exponent = int(power) + 1 if number else _ZERO_EXPONENT
        text = b"0.%sE%+03d" % (mantissa.replace(b".", b""), exponent)
    elif number < 0:
        text = b"%.7E" % number
    elif len(text) > FIELD.itemsize:
        text = text[: FIELD.itemsize - 3] + b"..."  # so that the remainder cannot be mistaken for a number
    return text.replace(b"E+", b"E ").rjust(FIELD.itemsize)


@cache
def _standard_byte_ranges(width: int) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Return the minimum of each byte, and the span allowed above it, for a batch of standard cells of this width."""
    minimum = np.frombuffer(b"0.00000000E 00".rjust(width) * _CELLS_PER_BATCH, np.uint8)
    maximum = np.frombuffer(b"0.99999999E-99".rjust(width) * _CELLS_PER_BATCH, np.uint8)
    return minimum, maximum - minimum
