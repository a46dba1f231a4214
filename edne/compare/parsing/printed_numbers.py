"""Printed numbers, as the 7094 wrote them or in any ordinary spelling of today.

A cell is held as the last 16 columns of its field. The *usual* cell is the program's own, "  0.80952381E 00".
"""

import re
from contextlib import suppress
from functools import cache
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.ibm7094.output_conversion import FIELD, FIELD_WIDTH, Fields, format_fields

# The 7094 has a blank for the exponent's plus. With three digits in its exponent, Fortran leaves out the E.
NUMBER = re.compile(
    rb"(?P<digits>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
    rb"(?:(?:[EeDd]|(?=[-+][0-9]{3}))(?P<exponent>[-+ ]?[0-9]{1,3}))?"
)
_WORD = re.compile(rb"\S+[0-9][ED] [0-9]{2}(?!\S)|\S+")
# Fortran's G format leaves blanks in place of the exponent, and IBM's stock library prints zero as a bare "0.".
_ENDS_EARLY = re.compile(rb" +[-+]?[0-9]*\.[0-9]* {4}| +-?0\. {12}")
_AS_PRINTED = re.compile(rb"0\.[0-9]{8}E[-+][0-9]{2,3}")
_PLAIN_CHARACTERS = b" +-.0123456789Ee"

_NEGATIVE_EXPONENT = int.from_bytes(b"E-", "little")
_POWERS_OF_TEN = np.array([float(f"1e{exponent}") for exponent in range(-110, 111)])
_FIELDS_AT_ONCE = 4096


def split_fields(columns: bytes) -> tuple[list[bytes], bool]:
    """The cells in the E17.8 part of a line that has no trailing blanks, and whether they stand in their columns."""
    cells = [columns[start + 1 : start + FIELD_WIDTH] for start in range(0, len(columns), FIELD_WIDTH)]
    if not len(columns) % FIELD_WIDTH and b" " not in columns[FIELD_WIDTH - 1 :: FIELD_WIDTH]:
        return cells, not columns[::FIELD_WIDTH].strip()
    fields = [columns[start : start + FIELD_WIDTH].ljust(FIELD_WIDTH) for start in range(0, len(columns), FIELD_WIDTH)]
    if all(map(_is_in_place, fields)):
        return [field.strip().rjust(FIELD.itemsize) for field in fields], True
    words = _WORD.findall(columns)
    return [word.rjust(FIELD.itemsize) if len(word) <= FIELD.itemsize else _respelled(word) for word in words], False


def all_usual(cells: NDArray[Any]) -> bool:
    """Whether every cell is a plain 0.dddddddd E xx, in 16 columns or 17.

    Each byte must lie within a span above its least value. The exponent's sign alone needs a closer look.
    """
    text = cells.ravel().view(np.uint8)
    least, span = _bounds(cells.itemsize)
    for start in range(0, len(text), len(least)):
        part = text[start : start + len(least)]
        if np.count_nonzero(part - least[: len(part)] > span[: len(part)]):
            return False
    signs = text[cells.itemsize - 3 :: cells.itemsize]
    return not signs.tobytes().translate(None, b" +-")


def values(cells: Fields) -> NDArray[np.float64]:
    """The cells as numbers, or NaN. Each is within a few last bits of what `value` gives."""
    if cells.dtype == FIELD and all_usual(cells):
        return usual_values(cells)
    text = cells.tobytes()
    if not text.translate(None, _PLAIN_CHARACTERS):
        with suppress(ValueError), np.errstate(over="ignore"):
            signed = text.replace(b"E ", b"E+") if b"E" in text else text  # looking for one byte is much quicker
            numbers = np.frombuffer(signed, cells.dtype).astype(np.float64)
            return np.where(np.isfinite(numbers), numbers, np.nan)
    return np.array([value(cell) for cell in cells.tolist()])


def usual_values(cells: Fields) -> NDArray[np.float64]:
    """The values of cells known to be usual. Looking up characters in pairs is far quicker than reading them."""
    pairs = np.ascontiguousarray(cells).view("<u2").reshape(-1, FIELD.itemsize // 2)  # "  |0.|80|95|23|81|E |00"
    two_digits = pair_values().take(pairs[:, 2:].T)
    digits = ((two_digits[0] * 100 + two_digits[1]) * 100 + two_digits[2]) * 100 + two_digits[3]
    exponents = np.where(pairs[:, 6] == _NEGATIVE_EXPONENT, -two_digits[5], two_digits[5])
    numbers: NDArray[np.float64] = digits * _power_of_ten(exponents - 8)
    return numbers


@cache
def pair_values() -> NDArray[np.int32]:
    """The value of any two characters, by their 16 bits. It is -1 unless they are digits, or blanks before digits."""
    table = np.full(2**16, -1, np.int32)
    table[int.from_bytes(b"  ", "little")] = 0
    for number in range(100):
        for text in b"%2d" % number, b"%02d" % number:
            table[int.from_bytes(text, "little")] = number
    return table


def same_text(a: Fields, b: Fields) -> NDArray[np.bool_]:
    """Whether each two cells are the same text. Comparing them as whole numbers is several times as quick."""
    halves_agree = _halves(a) == _halves(b)
    same: NDArray[np.bool_] = halves_agree[:, 0] & halves_agree[:, 1]
    return same


def value(cell: bytes) -> float:
    parts = NUMBER.fullmatch(cell.strip(b" "))
    if not parts:
        return np.nan
    number = float(b"%se%d" % (parts["digits"], int(parts["exponent"] or 0)))
    return number if isfinite(number) else np.nan


def as_printed(texts: Fields) -> Fields:
    """The numbers of a CSV, flush right in any width, as cells with the printout's eight digits."""
    if texts.dtype == FIELD and all_usual(texts):
        return np.frombuffer(texts.tobytes().replace(b"+", b" "), FIELD)
    numbers = values(texts)
    ordinary = (numbers > 1e-98) & (numbers < 1e98)
    cells = _with_eight_digits(np.where(ordinary, numbers, 1))
    cells[~ordinary] = [_respelled(text.strip()) for text in texts[~ordinary].tolist()]
    return cells


def is_as_printed(text: bytes) -> bool:
    """Whether a number of a CSV is spelled as `edne run` spells it."""
    return bool(_AS_PRINTED.fullmatch(text))


def shown(text: bytes) -> str:
    return escaped(text).strip()


def escaped(text: bytes) -> str:
    """Bytes as Python writes them, which is safe for a terminal."""
    return repr(bytes(text))[len("b'") : -len("'")]


def _is_in_place(field: bytes) -> bool:
    is_flush_right = field.startswith(b" ") and not field.endswith(b" ")
    return is_flush_right or bool(_ENDS_EARLY.fullmatch(field))


def _halves(cells: Fields) -> NDArray[np.uint64]:
    return np.ascontiguousarray(cells).view(np.uint64).reshape(-1, 2)


def _with_eight_digits(numbers: NDArray[np.float64]) -> Fields:
    exponents = np.floor(np.log10(numbers)).astype(np.intp) + 1
    digits = (numbers * _power_of_ten(8 - exponents) + 0.5).astype(np.intp)
    carried = digits == 10**8
    return format_fields(np.where(carried, 10**7, digits), exponents + carried)


def _power_of_ten(exponents: NDArray[np.integer]) -> NDArray[np.float64]:
    return _POWERS_OF_TEN.take(exponents + len(_POWERS_OF_TEN) // 2)


def _respelled(text: bytes) -> bytes:
    """One number as E17.8 has it. Any other text stays as it is, cut to fit, and an empty one is a missing cell."""
    number = value(text)
    if number >= 0 and not is_as_printed(text):
        digits, exponent = (b"%.7e" % abs(number)).split(b"e")
        text = b"0.%sE%+03d" % (digits.replace(b".", b""), int(exponent) + 1 if number else -38)
    elif number < 0:
        text = b"%.7E" % number
    elif len(text) > FIELD.itemsize:
        text = text[: FIELD.itemsize - 3] + b"..."  # so that what is left cannot pass for a number
    return text.replace(b"E+", b"E ").rjust(FIELD.itemsize) if text else b""


@cache
def _bounds(width: int) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    least, most = (
        np.frombuffer(end.rjust(width) * _FIELDS_AT_ONCE, np.uint8) for end in (b"0.00000000E 00", b"0.99999999E-99")
    )
    return least, most - least
