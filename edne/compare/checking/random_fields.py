"""Random spellings of the numbers on a card, in the forms that "Cards" in docs/reference/porting.md allows.

Users rely on a seed to give the same decks, so any change to the order or range of the draws is a visible change.
"""

from collections.abc import Sequence
from decimal import Decimal
from hashlib import sha256
from typing import TypeVar

_T = TypeVar("_T")

INTEGER_WIDTH = 3
REAL_WIDTH = 12
_IMPLIED_DECIMALS = 8
_EXPONENT_FORMATS = ("E{:d}", "E{:+d}", "E{:+03d}", "E{:02d}", "{:+d}", "{:+03d}")

# These lie on either side of the limits of rounding to 1 in 27 bits, which are 1 - 2^-28 and 1 + 2^-27.
_ROUNDS_TO_ONE = (".999999997", ".999999999", ".99999999999", "1.000000001", "1.000000007", "1.0000000074")
_NEARLY_ONE = (".999999996", ".9999999962", ".99999999", "1.000000008", "1.0000000075", "1.00000001", "1.0000005")
_FAR_FROM_ONE = ("-1", "-1", "0", "2", "1.5", ".5", "1.05", "10", ".1", "1E-8")


class Draws:
    """A stream of random choices that depends only on its key.

    It is built on SHA-256, because the streams of `random` and NumPy may change from one version to the next.
    """

    def __init__(self, key: str) -> None:
        self._key = key
        self._count = 0

    def integer(self, lowest: int, highest: int) -> int:
        """Return an integer from `lowest` to `highest`, inclusive."""
        self._count += 1
        digest = sha256(f"{self._key} {self._count}".encode("ascii")).digest()
        return lowest + int.from_bytes(digest, "big") % (highest - lowest + 1)

    def choice(self, options: Sequence[_T]) -> _T:
        return options[self.integer(0, len(options) - 1)]

    def chance(self, percent: int) -> bool:
        """Return True with the given probability."""
        return self.integer(1, 100) <= percent


class FieldSpeller:
    """A writer of card fields, which chooses an unusual spelling for the given percentage of them."""

    def __init__(self, draws: Draws, unusual_percent: int) -> None:
        self._draws = draws
        self._unusual_percent = unusual_percent

    def is_unusual(self) -> bool:
        """Decide whether the next field or card gets an unusual form."""
        return self._draws.chance(self._unusual_percent)

    def integer(self, value: int) -> str:
        """Return an I3 field for a value, possibly with a plus sign, leading zeros, or blanks in place of zeros."""
        if not self.is_unusual():
            return str(value).rjust(INTEGER_WIDTH)
        sign = "+" if 0 <= value < 100 and self._draws.chance(30) else "-"
        width = self._draws.choice((1, 1, 2, INTEGER_WIDTH))
        return self._blank_some_zeros(f"{value:{sign}0{width}d}").rjust(INTEGER_WIDTH)

    def real(self, value: Decimal) -> str:
        """Return an E12.8 field that reads as exactly this value, whose plain spelling must fit the field."""
        if not self.is_unusual():
            return _with_point(value).removeprefix("0" if value else "").rjust(REAL_WIDTH)
        while True:
            text = self._unusual_real(value)
            if len(text) <= REAL_WIDTH:
                return text.rjust(REAL_WIDTH)

    def option(self, enabled: bool) -> str:
        """Return an OPT1 or OPT2 field that either rounds to 1, or does not but might be mistaken for 1."""
        if enabled:
            if self.is_unusual() and self._draws.chance(25):
                return self.real(Decimal(self._draws.choice(_ROUNDS_TO_ONE)))
            return self.real(Decimal(1))
        if not self.is_unusual() or self._draws.chance(15):
            return " " * REAL_WIDTH
        if self._draws.chance(30):
            return self.blank_after_exponent()
        if self._draws.chance(15):
            return self._draws.choice(("1", "+1", "1E0", "10E-1", "1+0")).rjust(REAL_WIDTH)  # These lack a point.
        return self.real(Decimal(self._draws.choice(self._draws.choice((_NEARLY_ONE, _FAR_FROM_ONE)))))

    def blank_after_exponent(self) -> str:
        """Return a field that looks like 1, but whose exponent is ten times larger because a blank follows it."""
        return self._draws.choice((".1E1 ", ".1E+1 ", ".1+1 ", ".01E2 ", "10.E-1 ", "10.-1 ")).rjust(REAL_WIDTH)

    def _unusual_real(self, value: Decimal) -> str:
        """Return one of the spellings of a value, which may be too long for a field."""
        draws = self._draws
        has_point = draws.chance(65)
        exponent = 0
        exponent_text = ""
        if draws.chance(60):
            exponent = draws.integer(-3, 3) if has_point else draws.integer(-1, _IMPLIED_DECIMALS)
            exponent_text = draws.choice(_EXPONENT_FORMATS).format(exponent)

        mantissa = _with_point(_shift_point(value.copy_abs(), -exponent))
        whole, _, fraction = mantissa.partition(".")
        if not has_point and len(fraction) <= _IMPLIED_DECIMALS:
            mantissa = str(int(whole + fraction.ljust(_IMPLIED_DECIMALS, "0")))
        else:
            if value and draws.chance(60):
                mantissa = mantissa.removeprefix("0")
            mantissa += "0" * draws.choice((0, 0, 0, 1, 2))
            if not exponent_text and draws.chance(40):
                mantissa = mantissa.ljust(REAL_WIDTH, "0")  # This starts the number in the field's first column.
        if draws.chance(15):
            mantissa = "0" + mantissa

        sign = "-" if value < 0 else draws.choice(("", "", "+"))
        return self._blank_some_zeros(sign + mantissa) + self._blank_some_zeros(exponent_text)

    def _blank_some_zeros(self, text: str) -> str:
        """Replace none, some or all of the zeros after the first character with blanks, which read the same.

        At least one digit is kept, because a modern Fortran library rejects a sign or an E with only blanks after it.
        """
        percent = self._draws.choice((0, 50, 100))
        rest = (" " if character == "0" and self._draws.chance(percent) else character for character in text[1:])
        blanked = text[:1] + "".join(rest)
        return blanked if any(map(str.isdigit, blanked)) else text


def _shift_point(value: Decimal, places: int) -> Decimal:
    """Multiply by a power of ten exactly. Unlike `scaleb`, this does not depend on the caller's decimal context."""
    return Decimal(f"{value:f}E{places}")


def _with_point(value: Decimal) -> str:
    """Return a value in fixed-point notation, with a decimal point and no trailing zeros after it."""
    whole, _, fraction = f"{value:f}".partition(".")
    return f"{whole}.{fraction.rstrip('0')}"
