"""The FORTRAN library's input conversion of I (integer) and E (real) fields.

A blank counts as a zero wherever a digit is allowed. An apostrophe is an alternative minus sign.
"""

import math
import re
from decimal import Decimal

from edne.ibm7094.arithmetic import FRACTION_BITS, OVERFLOW, SMALLEST

_INTEGER = re.compile(r" *(?P<sign>[-+']?)(?P<digits>[0-9 ]*)")
_REAL = re.compile(r" *(?P<sign>[-+']?)(?P<digits>[0-9 .]*)(?:E? *(?P<exponent_sign>[-+']?)(?P<exponent>[0-9 ]*))")
_MINUS_SIGNS = ("-", "'")
_IMPLIED_DECIMALS = 8
_EXPONENT_MODULUS = 2**15  # the exponent is accumulated in a 15-bit index register, so it wraps round


class IllegalCharacterError(ValueError):
    """A field contains a character that would have ended the job on the 7094."""

    def __init__(self, character: str) -> None:
        super().__init__(character)
        self.character = character


class RangeError(ValueError):
    """A real number is too large or too small for a 7094 word."""


def read_integer(field: str) -> int:
    """Return the value of an I (integer) field. Blanks count as zeros, so "1 2" is 102."""
    parts = _match_field(_INTEGER, field)
    return _signed_integer(parts["sign"], parts["digits"])


def read_real(field: str) -> Decimal:
    """Return the value that the 7094 reads from an E12.8 (real) field, before it is rounded to a word.

    A number without a decimal point has eight implied decimals. If there are several points, the last one counts.
    A blank among the digits is a zero, and a blank field is minus zero. A huge exponent wraps around.
    """
    parts = _match_field(_REAL, field)
    digits = parts["digits"].replace(" ", "0")
    decimals = _IMPLIED_DECIMALS
    if "." in digits:
        decimals = len(digits.rpartition(".")[2])
    typed_exponent = _signed_integer(parts["exponent_sign"], parts["exponent"])
    exponent = int(math.fmod(typed_exponent, _EXPONENT_MODULUS))
    is_negative = parts["sign"] in _MINUS_SIGNS or not field.strip()
    sign = "-" if is_negative else ""
    return Decimal(f"{sign}0{digits.replace('.', '')}E{exponent - decimals}")


def nearest_word(value: Decimal) -> float:
    """Round a decimal number to the nearest 7094 word. Raise RangeError if it is out of range.

    Input conversion rounds, whereas the 7094's arithmetic truncates.
    """
    approximation = float(value)
    if not value:
        return approximation
    if not SMALLEST / 2 < abs(approximation) < OVERFLOW:
        raise RangeError(value)
    shift = FRACTION_BITS - math.frexp(approximation)[1]
    numerator, denominator = value.as_integer_ratio()
    numerator = abs(numerator) << max(shift, 0)
    denominator <<= max(-shift, 0)
    fraction = (2 * numerator + denominator) // (2 * denominator)  # rounds half up
    word = math.ldexp(fraction, -shift)
    if not SMALLEST <= word < OVERFLOW:
        raise RangeError(value)
    return math.copysign(word, approximation)


def _match_field(pattern: re.Pattern[str], field: str) -> re.Match[str]:
    """Match a whole field against a pattern. Raise IllegalCharacterError at the first character that does not fit."""
    parts = pattern.match(field)
    assert parts, "every part of the pattern is optional"
    if parts.end() < len(field):
        raise IllegalCharacterError(field[parts.end()])
    return parts


def _signed_integer(sign: str, digits: str) -> int:
    """Convert a sign and a string of digits to an integer, reading blanks as zeros."""
    magnitude = int("0" + digits.replace(" ", "0"))
    return -magnitude if sign in _MINUS_SIGNS else magnitude
