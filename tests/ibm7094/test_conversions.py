import math
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from edne.ibm7094.input_conversion import IllegalCharacterError, RangeError, nearest_word, read_integer, read_real
from edne.ibm7094.output_conversion import write_reals
from tests.ibm7094.slow import from_octal, vectors


def format_words(words):
    return [" " + field.decode() for field in write_reals(np.array(words))]


def value_or_error_flag(convert, field):
    try:
        return convert(field)
    except IllegalCharacterError:
        return "ILLEGAL"
    except RangeError:
        return "RANGE"


def test_i3_input_matches_the_simulated_7094():
    for line in vectors("i3_input.txt"):
        _, field, _, printed, flags = line.split("|")
        assert value_or_error_flag(read_integer, field) == (flags.strip() or int(printed)), line


def test_e12_8_input_matches_the_simulated_7094():
    for line in vectors("e12_8_input.txt"):
        _, field, word, printed, flags = line.split("|")
        value = value_or_error_flag(lambda text: nearest_word(read_real(text)), field)
        if flags.strip():
            assert value == flags.split()[0], line
        else:
            assert (value, format_words([value])) == (from_octal(word), [printed]), line


def test_e17_8_output_matches_the_simulated_7094():
    rows = [line.split("|") for line in vectors("e17_8_output.txt")]
    assert format_words([from_octal(word) for word, _, _ in rows]) == [printed for _, printed, _ in rows]


@given(st.integers(2**26, 2**27 - 1), st.integers(-128, 1))
def test_words_below_two_print_rounded_half_up(fraction, exponent):
    word = math.ldexp(fraction, exponent - 27)
    assert Decimal(format_words([word])[0].replace("E ", "E+")) == Context(8, ROUND_HALF_UP).create_decimal(word)
