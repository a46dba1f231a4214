"""The 7094's floating point, over NumPy arrays. `word.py` does the same for one word, and is the one to read first.

A word is a sign, an 8-bit characteristic (excess 128) and a 27-bit fraction in [1/2, 1). A double holds any word
exactly, so words are kept as doubles whose last 26 bits are zero. Each operation cuts its exact result toward zero.

Overflow is a step of its own, `saturate`, since only one product in the program can reach it. The real adder's
different answer when exponents are more than 27 apart is left out, because no deck depends on it.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Words = NDArray[np.float64]
_Bits = NDArray[np.int64]

FRACTION_BITS = 27
EXCESS = 128
SMALLEST = 2.0**-129
OVERFLOW = 2.0**127
LARGEST = OVERFLOW - 2.0 ** (127 - FRACTION_BITS)

_SPARE_BITS = 53 - FRACTION_BITS
# As arrays, which NumPy need not convert at each call.
_KEPT, _TO_THE_SIGN, _ACROSS = (np.array(number, np.int64) for number in (-1 << _SPARE_BITS, 62 - 2 * _SPARE_BITS, 63))


def add(left: ArrayLike, right: ArrayLike) -> Words:
    # A double's sum can round away from zero and across the cut; Knuth's two-sum tells when it has.
    left, right = np.asarray(left, np.float64), np.asarray(right, np.float64)
    total = left + right
    right_share = total - left
    lost = (left - (total - right_share)) + (right - right_share)
    rounded_away = lost * total < 0
    return _word(_bits(total) - rounded_away)


def subtract(left: ArrayLike, right: ArrayLike) -> Words:
    return add(left, np.negative(right))


def multiply(left: ArrayLike, right: ArrayLike) -> Words:
    product, factor = np.broadcast_arrays(np.asarray(left, np.float64), np.asarray(right, np.float64))
    return underflow(multiply_by(product.copy(), factor))


def divide(left: ArrayLike, right: ArrayLike) -> Words:
    # An inexact quotient of two words is over half a double's last bit from any word, so rounding cannot reach one.
    return underflow(cut(np.asarray(np.divide(left, right))))


def multiply_by(words: Words, factor: Words) -> Words:
    """Multiply in place, with no test for underflow.

    Two fractions multiply to 54 bits, one more than a double holds. Rounding can carry across the cut only from a
    product that ends in binary 11, and stepping back one bit undoes that. The step is harmless to one that ends in 10.
    So it is taken on the last bit but one, which an integer product of the two patterns has in its bit 53.
    """
    bits = words.view(np.int64)
    step_back = np.multiply(bits, factor.view(np.int64), out=np.empty(bits.shape, np.int64))
    step_back <<= _TO_THE_SIGN
    step_back >>= _ACROSS
    words *= factor
    bits += step_back
    bits &= _KEPT
    return words


def cut(exact: Words) -> Words:
    """Cut to 27 bits in place: a quotient, or a product that a double holds exactly, as one by a small integer is."""
    bits = exact.view(np.int64)
    bits &= _KEPT
    return exact


def underflow(words: Words) -> Words:
    """Zero what is too small, in place. A product that only falls, once it is small, needs this only at its end."""
    if words.min(initial=1) < SMALLEST:  # seldom, and quicker to rule out than to apply
        words[np.abs(words) < SMALLEST] = 0
    return words


def saturate(result: Words) -> Words:
    """Put the largest word in place of a positive result that overflowed, as the library's trap did."""
    return np.minimum(result, LARGEST)


def square_root(value: ArrayLike) -> Words:
    """The library's SQRT: a guess made by shifting the raw word, then three Newton steps. Not correctly rounded."""
    value = np.asarray(value, np.float64)
    word = _pack(np.where(value == 0, 1.0, value))
    odd_characteristic = word & (1 << FRACTION_BITS)
    root = _unpack(((word + (odd_characteristic >> 1)) >> 1) + 0o100400000000)
    for _ in range(2):
        root = add(divide(value, root), root) / 2
    half_bit = 1 << _SPARE_BITS - 1  # the last sum alone is rounded
    root = _word(_bits(divide(value, root) + root) + half_bit) / 2
    return np.where(value == 0, value, root)


def _bits(value: ArrayLike) -> _Bits:
    return np.asarray(value, np.float64).view(np.int64)


def _word(bits: _Bits) -> Words:
    return underflow(cut(np.array(bits).view(np.float64)))


def _pack(positive: Words) -> _Bits:
    fraction, exponent = np.frexp(positive)
    word: _Bits = (exponent.astype(np.int64) + EXCESS << FRACTION_BITS) + (fraction * 2**FRACTION_BITS).astype(np.int64)
    return word


def _unpack(word: _Bits) -> Words:
    characteristic, fraction = np.divmod(word, 1 << FRACTION_BITS)
    value: Words = np.ldexp(fraction.astype(np.float64), (characteristic - EXCESS - FRACTION_BITS).astype(np.int32))
    return value
