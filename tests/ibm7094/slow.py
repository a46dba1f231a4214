"""A reference implementation of the 7094's words in exact fractions. It is slow, and shares no code with edne."""

from fractions import Fraction
from pathlib import Path


def vectors(name):
    """Return the lines of a file of test vectors, without its comments."""
    return [line for line in (Path(__file__).parent / "vectors" / name).read_text().splitlines() if line[0] != "#"]


def from_octal(text):
    """Return the value of a word that is written in octal."""
    word = int(text, 8)
    magnitude = (word & 2**27 - 1) * 2.0 ** ((word >> 27 & 255) - 128 - 27)
    return -magnitude if word >> 35 else magnitude


def truncate(exact):
    """Truncate an exact fraction toward zero to 27 bits. Underflow gives zero."""
    magnitude = abs(exact)
    if magnitude < Fraction(1, 2**129):
        return Fraction(0)
    exponent = magnitude.numerator.bit_length() - magnitude.denominator.bit_length()
    exponent += magnitude >= Fraction(2) ** exponent
    last_bit = Fraction(2) ** (exponent - 27)
    return int(exact / last_bit) * last_bit


def _truncating(operation):
    return lambda self, other: Word(truncate(operation(Fraction(self), Fraction(other))))


class Word(Fraction):
    """A fraction whose operators truncate their results, so that formulas can be written as in the listing."""

    __add__, __radd__ = _truncating(Fraction.__add__), _truncating(Fraction.__radd__)
    __sub__, __rsub__ = _truncating(Fraction.__sub__), _truncating(Fraction.__rsub__)
    __mul__, __rmul__ = _truncating(Fraction.__mul__), _truncating(Fraction.__rmul__)
    __truediv__, __rtruediv__ = _truncating(Fraction.__truediv__), _truncating(Fraction.__rtruediv__)
