"""I and E input conversion. A blank is a zero wherever a digit may stand, and an apostrophe is the other minus sign."""

import math
import re
from decimal import Decimal

from edne.ibm7094.arithmetic import FRACTION_BITS, OVERFLOW, SMALLEST

_INTEGER = re.compile(r" *(?P<sign>[-+']?)(?P<digits>[0-9 ]*)")
_REAL = re.compile(r" *(?P<sign>[-+']?)(?P<digits>[0-9 .]*)(?:E? *(?P<exponent_sign>[-+']?)(?P<exponent>[0-9 ]*))")
_MINUS = ("-", "'")
_IMPLIED_DECIMALS = 8
_INDEX_REGISTER = 2**15  # the exponent wraps round in 15 bits


class IllegalCharacterError(ValueError):
    """The character that would have ended the job."""

    def __init__(self, character: str) -> None:
        super().__init__(character)
        self.character = character


class RangeError(ValueError):
    """A real that no word can hold."""


def read_integer(field: str) -> int:
    """The value of an I field."""
    parts = _parts(_INTEGER, field)
    return _signed(parts["sign"], parts["digits"])


def read_real(field: str) -> Decimal:
    """The exact value of an E12.8 field. Of several points the last counts, and an empty field is minus zero."""
    parts = _parts(_REAL, field)
    digits = parts["digits"].replace(" ", "0")
    decimals = len(digits.rpartition(".")[2]) if "." in digits else _IMPLIED_DECIMALS
    exponent = int(math.fmod(_signed(parts["exponent_sign"], parts["exponent"]), _INDEX_REGISTER))
    sign = "-" if parts["sign"] in _MINUS or not field.strip() else ""
    return Decimal(f"{sign}0{digits.replace('.', '')}E{exponent - decimals}")


def nearest_word(value: Decimal) -> float:
    """The word that input conversion stores: rounded, unlike the results of arithmetic."""
    rough = float(value)
    if not value:
        return rough
    if not SMALLEST / 2 < abs(rough) < OVERFLOW:
        raise RangeError(value)
    shift = FRACTION_BITS - math.frexp(rough)[1]
    top, bottom = value.as_integer_ratio()
    top, bottom = abs(top) << max(shift, 0), bottom << max(-shift, 0)
    word = math.ldexp((2 * top + bottom) // (2 * bottom), -shift)
    if not SMALLEST <= word < OVERFLOW:
        raise RangeError(value)
    return math.copysign(word, rough)


def _parts(pattern: re.Pattern[str], field: str) -> re.Match[str]:
    parts = pattern.match(field)
    assert parts, "every part of the pattern is optional"
    if parts.end() < len(field):
        raise IllegalCharacterError(field[parts.end()])
    return parts


def _signed(sign: str, digits: str) -> int:
    magnitude = int("0" + digits.replace(" ", "0"))
    return -magnitude if sign in _MINUS else magnitude
