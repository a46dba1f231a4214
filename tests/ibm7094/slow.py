"""The 7094's words in exact fractions: slow, literal, and sharing no code with the product."""

from fractions import Fraction
from pathlib import Path


def vectors(name):
    return [line for line in (Path(__file__).parent / "vectors" / name).read_text().splitlines() if line[0] != "#"]


def from_octal(text):
    word = int(text, 8)
    size = (word & 2**27 - 1) * 2.0 ** ((word >> 27 & 255) - 128 - 27)
    return -size if word >> 35 else size


def cut(exact):
    size = abs(exact)
    if size < Fraction(1, 2**129):
        return Fraction(0)
    exponent = size.numerator.bit_length() - size.denominator.bit_length()
    exponent += size >= Fraction(2) ** exponent
    last_bit = Fraction(2) ** (exponent - 27)
    return int(exact / last_bit) * last_bit


def _cutting(operation):
    return lambda self, other: Word(cut(operation(Fraction(self), Fraction(other))))


class Word(Fraction):
    """Every operator cuts its result, so a formula can be written just as the listing has it."""

    __add__, __radd__ = _cutting(Fraction.__add__), _cutting(Fraction.__radd__)
    __sub__, __rsub__ = _cutting(Fraction.__sub__), _cutting(Fraction.__rsub__)
    __mul__, __rmul__ = _cutting(Fraction.__mul__), _cutting(Fraction.__rmul__)
    __truediv__, __rtruediv__ = _cutting(Fraction.__truediv__), _cutting(Fraction.__rtruediv__)
