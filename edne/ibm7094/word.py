"""One floating-point word of the 7094, with the machine's operators. `arithmetic.py` does the same for arrays.

Its 36 bits are a sign, an 8-bit characteristic (the exponent plus 128) and a 27-bit fraction in [1/2, 1). Each operator
finds the exact result as a ratio of integers, and cuts it toward zero to 27 bits.
"""

import math
from enum import Enum

from edne.ibm7094.arithmetic import EXCESS, FRACTION_BITS, LARGEST, OVERFLOW, SMALLEST

_SIGN_BIT = 1 << 35
_POINT = 300  # binary places that leave even the least product of two words with over 27 bits


class Trap(Enum):
    """A result that no word holds. The library's trap routine put another in its place, and the run went on."""

    UNDERFLOW = "underflow"
    OVERFLOW = "overflow"


class Word:
    """One of the 7094's reals. `value` is exact. `origins` gathers the traps behind it, and a trace's tags."""

    __slots__ = ("origins", "value")

    def __init__(self, value: float, origins: tuple[object, ...] = ()) -> None:
        self.value, self.origins = value, origins

    def __add__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _operands(self, other)
        return _cut(a * d + c * b, b * d, origins)

    __radd__ = __add__

    def __sub__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _operands(self, other)
        return _cut(a * d - c * b, b * d, origins)

    def __mul__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _operands(self, other)
        return _cut(a * c, b * d, origins)

    def __truediv__(self, other: "Word | int") -> "Word":
        (a, b), (c, d), origins = _operands(self, other)
        if c == 0:  # the machine lit its divide-check lamp, and went on with a quotient of zero
            return Word(0, origins)
        return _cut(a * d, b * c, origins)

    def __pow__(self, power: int) -> "Word":
        # The compiler multiplied out a small whole power.
        return self if power == 1 else self ** (power - 1) * self

    def __int__(self) -> int:
        return int(self.value)

    @property
    def bits(self) -> int:
        sign = _SIGN_BIT if math.copysign(1, self.value) < 0 else 0  # the machine has a minus zero
        if self.value == 0:
            return sign
        fraction, exponent = math.frexp(abs(self.value))
        return sign + ((exponent + EXCESS) << FRACTION_BITS) + int(fraction * 2**FRACTION_BITS)


def square_root(x: Word) -> Word:
    """The library's SQRT: a guess made by shifting the word's bits, then three of Newton's steps."""
    if x.value == 0:
        return x
    odd_characteristic = x.bits & (1 << FRACTION_BITS)
    guess = ((x.bits + (odd_characteristic >> 1)) >> 1) + 0o100400000000
    characteristic, fraction = divmod(guess, 1 << FRACTION_BITS)
    root = Word(math.ldexp(fraction, characteristic - EXCESS - FRACTION_BITS))
    root = (x / root + root) / 2
    root = (x / root + root) / 2

    # The last sum alone is rounded, half up. A double holds it exactly, since its terms are nearly equal.
    mantissa, exponent = math.frexp((x / root).value + root.value)
    rounded = math.floor(mantissa * 2**FRACTION_BITS + 0.5)
    return Word(math.ldexp(rounded, exponent - FRACTION_BITS) / 2, x.origins)


def _operands(left: Word, right: Word | int) -> tuple[tuple[int, int], tuple[int, int], tuple[object, ...]]:
    """Two operands, each as a numerator and a denominator, then the origins of both."""
    if isinstance(right, int):
        return left.value.as_integer_ratio(), (right, 1), left.origins
    return left.value.as_integer_ratio(), right.value.as_integer_ratio(), left.origins + right.origins


def _cut(numerator: int, denominator: int, origins: tuple[object, ...]) -> Word:
    if numerator == 0:
        return Word(0, origins)
    scaled = (abs(numerator) << _POINT) // abs(denominator)
    spare_bits = scaled.bit_length() - FRACTION_BITS
    size = math.ldexp(scaled >> spare_bits, spare_bits - _POINT)
    if size < SMALLEST:
        return Word(0, (*origins, Trap.UNDERFLOW))
    if size >= OVERFLOW:
        size, origins = LARGEST, (*origins, Trap.OVERFLOW)
    return Word(size if (numerator > 0) == (denominator > 0) else -size, origins)
