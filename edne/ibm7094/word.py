"""One floating-point word of the 7094, with the machine's operators. `arithmetic.py` does the same for arrays.

The 36 bits are a sign, an 8-bit characteristic (the exponent plus 128) and a 27-bit fraction in [1/2, 1). Each operator
computes the exact result as a ratio of integers, and truncates it toward zero to 27 bits.
"""

import math
from enum import Enum

from edne.ibm7094.arithmetic import EXCESS, FRACTION_BITS, LARGEST, OVERFLOW, SMALLEST, SQRT_GUESS_OFFSET

_SIGN_BIT = 1 << 35
_GUARD_BITS = 300  # enough binary places for even the smallest product of two words to have over 27 significant bits


class Trap(Enum):
    """An underflow or overflow. The library's trap routine substituted another value, and the run continued."""

    UNDERFLOW = "underflow"
    OVERFLOW = "overflow"


class Word:
    """A 7094 floating-point number, whose operators give the machine's results.

    `value` is the word's exact value. `origins` collects the traps that occurred in computing it, and the assignments
    with which a trace has tagged its operands. The operators below write their operands as the ratios a/b and c/d.
    """

    __slots__ = ("origins", "value")

    def __init__(self, value: float, origins: tuple[object, ...] = ()) -> None:
        self.value = value
        self.origins = origins

    def __add__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _exact_operands(self, other)
        return _truncate_ratio(a * d + c * b, b * d, origins)

    __radd__ = __add__

    def __sub__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _exact_operands(self, other)
        return _truncate_ratio(a * d - c * b, b * d, origins)

    def __mul__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _exact_operands(self, other)
        return _truncate_ratio(a * c, b * d, origins)

    def __truediv__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _exact_operands(self, other)
        if c == 0:  # the machine lit its divide-check lamp, and continued with a quotient of zero
            return Word(0, origins)
        return _truncate_ratio(a * d, b * c, origins)

    def __pow__(self, power: int) -> "Word":
        """Raise the word to a positive integer power by repeated multiplication, as the compiler did."""
        if power == 1:
            return self
        return self ** (power - 1) * self

    def __int__(self) -> int:
        return int(self.value)

    @property
    def bits(self) -> int:
        """The word's 36-bit pattern in the 7094's memory."""
        sign = _SIGN_BIT if math.copysign(1, self.value) < 0 else 0  # the machine has a minus zero
        if self.value == 0:
            return sign
        fraction, exponent = math.frexp(abs(self.value))
        return sign + ((exponent + EXCESS) << FRACTION_BITS) + int(fraction * 2**FRACTION_BITS)


def square_root(x: Word) -> Word:
    """Return the square root as the library's SQRT computed it: a bit-shift guess, then three Newton steps."""
    if x.value == 0:
        return x
    odd_characteristic = x.bits & (1 << FRACTION_BITS)
    guess = ((x.bits + (odd_characteristic >> 1)) >> 1) + SQRT_GUESS_OFFSET
    characteristic, fraction = divmod(guess, 1 << FRACTION_BITS)
    root = Word(math.ldexp(fraction, characteristic - EXCESS - FRACTION_BITS))
    root = (x / root + root) / 2
    root = (x / root + root) / 2

    # The sum in the last step is rounded half up. A double holds it exactly, because its terms are nearly equal.
    mantissa, exponent = math.frexp((x / root).value + root.value)
    rounded = math.floor(mantissa * 2**FRACTION_BITS + 0.5)
    return Word(math.ldexp(rounded, exponent - FRACTION_BITS) / 2, x.origins)


def _exact_operands(left: Word, right: Word | int) -> tuple[tuple[int, int], tuple[int, int], tuple[object, ...]]:
    """Return each operand as a (numerator, denominator) pair, followed by their combined origins."""
    if isinstance(right, int):
        return left.value.as_integer_ratio(), (right, 1), left.origins
    return left.value.as_integer_ratio(), right.value.as_integer_ratio(), left.origins + right.origins


def _truncate_ratio(numerator: int, denominator: int, origins: tuple[object, ...]) -> Word:
    """Truncate an exact ratio toward zero to a word with the given origins.

    Underflow gives zero, and overflow gives the largest word. Either adds its `Trap` to the origins.
    """
    if numerator == 0:
        return Word(0, origins)
    scaled = (abs(numerator) << _GUARD_BITS) // abs(denominator)
    spare_bits = scaled.bit_length() - FRACTION_BITS
    magnitude = math.ldexp(scaled >> spare_bits, spare_bits - _GUARD_BITS)
    if magnitude < SMALLEST:
        return Word(0, (*origins, Trap.UNDERFLOW))
    if magnitude >= OVERFLOW:
        magnitude = LARGEST
        origins = (*origins, Trap.OVERFLOW)
    is_positive = (numerator > 0) == (denominator > 0)
    return Word(magnitude if is_positive else -magnitude, origins)
