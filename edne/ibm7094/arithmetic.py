"""The 7094's floating-point arithmetic on NumPy arrays. Read `word.py` first, which does the same for one word.

A word is a sign, an 8-bit characteristic (the exponent plus 128) and a 27-bit fraction in [1/2, 1). A double holds any
word exactly, so words are stored as doubles whose last 26 bits are zero. Each operation truncates its exact result
toward zero.

Overflow is handled by a separate function, `saturate`, because only one product in the program can overflow. The real
adder gave a different answer when the exponents were more than 27 apart. That is not emulated, because no deck depends
on it.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Words = NDArray[np.float64]
_Bits = NDArray[np.int64]

FRACTION_BITS = 27
EXCESS = 128  # the bias of the exponent
SMALLEST = 2.0**-129  # the smallest positive word
OVERFLOW = 2.0**127  # the smallest magnitude that overflows
LARGEST = OVERFLOW - 2.0 ** (127 - FRACTION_BITS)  # the largest word
SQRT_GUESS_OFFSET = 0o100400000000  # the library's SQRT adds this to half of a word's bit pattern, for its first guess

_SPARE_BITS = 53 - FRACTION_BITS  # the low bits of a double that a word does not have
# These constants are arrays, so that NumPy need not convert them on each call.
_TRUNCATION_MASK = np.array(-1 << _SPARE_BITS, np.int64)
_SHIFT_TO_SIGN_BIT = np.array(62 - 2 * _SPARE_BITS, np.int64)  # moves bit 53 to bit 63
_SIGN_EXTENSION_SHIFT = np.array(63, np.int64)  # gives -1 if the sign bit is set, and otherwise 0


def add(left: ArrayLike, right: ArrayLike) -> Words:
    """Add words, truncating the exact sum toward zero as the 7094 did."""
    # A double-precision sum can round away from zero, up to the next word. Knuth's two-sum algorithm detects this.
    left = np.asarray(left, np.float64)
    right = np.asarray(right, np.float64)
    total = left + right
    right_as_added = total - left
    rounding_error = (left - (total - right_as_added)) + (right - right_as_added)
    rounded_away = rounding_error * total < 0
    return _truncate_bits(_double_bits(total) - rounded_away)


def subtract(left: ArrayLike, right: ArrayLike) -> Words:
    """Subtract words, truncating the exact difference toward zero as the 7094 did."""
    return add(left, np.negative(right))


def multiply(left: ArrayLike, right: ArrayLike) -> Words:
    """Multiply words, truncating the exact product toward zero. A product that underflows becomes zero."""
    product, factor = np.broadcast_arrays(np.asarray(left, np.float64), np.asarray(right, np.float64))
    return flush_underflow(multiply_in_place(product.copy(), factor))


def divide(left: ArrayLike, right: ArrayLike) -> Words:
    """Divide words, truncating the exact quotient toward zero. A quotient that underflows becomes zero."""
    # An inexact quotient of two words is more than half a double's last bit away from any word, so the rounding of
    # the double-precision division cannot change the truncated result.
    return flush_underflow(truncate(np.asarray(np.divide(left, right))))


def multiply_in_place(words: Words, factor: Words) -> Words:
    """Multiply `words` by `factor` in place, truncate the products and return them. Underflow is not checked.

    The product of two fractions has up to 54 bits, one more than a double holds. Rounding it can carry into the 27 bits
    that are kept only if it ends in binary 11, and subtracting one unit in the last place undoes that carry. The
    subtraction does no harm to a product that ends in 10, so it is made whenever the second-lowest bit is set. That bit
    is bit 53 of the integer product of the two bit patterns.
    """
    bits = words.view(np.int64)
    correction = np.multiply(bits, factor.view(np.int64), out=np.empty(bits.shape, np.int64))
    correction <<= _SHIFT_TO_SIGN_BIT
    correction >>= _SIGN_EXTENSION_SHIFT
    words *= factor
    bits += correction
    bits &= _TRUNCATION_MASK
    return words


def truncate(exact: Words) -> Words:
    """Truncate doubles toward zero to the 7094's 27 significant bits, in place, and return them.

    This gives the 7094's result for a quotient of two words, and for a product that a double holds exactly, such as the
    product of a word and a small integer.
    """
    bits = exact.view(np.int64)
    bits &= _TRUNCATION_MASK
    return exact


def flush_underflow(words: Words) -> Words:
    """Set the values that are too small for a 7094 word to zero, in place, and return the array.

    A running product that never grows again once it is small needs this only after its last factor.
    """
    if words.min(initial=1) < SMALLEST:  # underflow is rare, and this test is faster than the assignment
        words[np.abs(words) < SMALLEST] = 0
    return words


def saturate(result: Words) -> Words:
    """Replace positive results that overflowed with the largest word, as the library's trap routine did."""
    return np.minimum(result, LARGEST)


def square_root(value: ArrayLike) -> Words:
    """Return square roots as the 7094 library's SQRT computed them, which is not always correctly rounded.

    The first guess is made by shifting the word's bits. Three Newton steps follow.
    """
    value = np.asarray(value, np.float64)
    word = _to_machine_bits(np.where(value == 0, 1.0, value))
    odd_characteristic = word & (1 << FRACTION_BITS)
    halved = (word + (odd_characteristic >> 1)) >> 1
    root = _from_machine_bits(halved + SQRT_GUESS_OFFSET)
    for _ in range(2):
        root = add(divide(value, root), root) / 2
    # The sum in the last step is rounded instead of truncated.
    half_bit = 1 << (_SPARE_BITS - 1)
    last_sum = divide(value, root) + root
    root = _truncate_bits(_double_bits(last_sum) + half_bit) / 2
    return np.where(value == 0, value, root)


def _double_bits(value: ArrayLike) -> _Bits:
    """Return the IEEE bit patterns of doubles, as 64-bit integers."""
    return np.asarray(value, np.float64).view(np.int64)


def _truncate_bits(bits: _Bits) -> Words:
    """Convert IEEE bit patterns to words, by truncating them to 27 bits and setting underflows to zero."""
    return flush_underflow(truncate(np.array(bits).view(np.float64)))


def _to_machine_bits(positive: Words) -> _Bits:
    """Return the 7094's 36-bit pattern for each positive word."""
    fraction, exponent = np.frexp(positive)
    characteristic = exponent.astype(np.int64) + EXCESS
    word: _Bits = (characteristic << FRACTION_BITS) + (fraction * 2**FRACTION_BITS).astype(np.int64)
    return word


def _from_machine_bits(word: _Bits) -> Words:
    """Return the values of the 7094's 36-bit patterns for positive words."""
    characteristic, fraction = np.divmod(word, 1 << FRACTION_BITS)
    value: Words = np.ldexp(fraction.astype(np.float64), (characteristic - EXCESS - FRACTION_BITS).astype(np.int32))
    return value
