import operator

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from edne.ibm7094 import arithmetic
from tests.ibm7094.slow import Word, from_octal, vectors

OPERATORS = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "divide": operator.truediv}

edge_fractions = st.sampled_from([2**26, 2**26 + 1, 2**26 + 3, 3 * 2**25, 2**27 - 2, 2**27 - 1])
fractions = edge_fractions | st.integers(2**26, 2**27 - 1)
exponents = st.sampled_from([-65, -64, -28, -27, -26, -1, 0, 1, 26, 27, 28]) | st.integers(-65, 60)
words = st.builds(lambda s, f, e: s * f * 2.0 ** (e - 27), st.sampled_from([1, -1]), fractions, exponents)


@pytest.mark.parametrize("name", OPERATORS)
def test_array_operators_match_the_simulated_7094(name):
    rows = [line.split()[1:] for line in vectors("arithmetic.txt") if line.startswith(name)]
    left, right, expected = np.vectorize(from_octal)(rows).T
    assert getattr(arithmetic, name)(left, right).tolist() == expected.tolist()


def test_square_root_matches_the_library():
    values, roots = np.vectorize(from_octal)([line.split() for line in vectors("sqrt.txt")]).T
    assert arithmetic.square_root(values).tolist() == roots.tolist()


@pytest.mark.parametrize("name", OPERATORS)
@settings(max_examples=150)
@given(st.lists(st.tuples(words, words), min_size=1, max_size=6))
@example([(1.0, (1 - 2.0**-27) * 2.0**-26), (1.0, 2.0**-60)])  # a double's sum rounds up to the next word
@example([(2.0**-64, 2.0**-65), (2.0**-64 * (1 - 2.0**-27), 2.0**-65)])  # either side of underflow
def test_array_operators_match_truncated_exact_fractions(name, pairs):
    expected = [float(OPERATORS[name](Word(left), Word(right))) for left, right in pairs]
    assert getattr(arithmetic, name)(*np.array(pairs).T).tolist() == expected


def test_multiply_truncates_products_that_a_double_would_round_up_to_the_next_word():
    pairs = [(a, -pow(a, -1, 2**27) % 2**27) for a in range(2**27 - 1999, 2**27, 2)]
    pairs = [(a, b) for a, b in pairs if a * b >= 2**53]
    assert len(pairs) > 100
    assert all(float(a) * b > a * b for a, b in pairs)
    assert arithmetic.multiply(*np.array(pairs).T).tolist() == [a * b >> 27 << 27 for a, b in pairs]


def test_multiply_truncates_products_just_above_and_below_a_word():
    """Test every product within three units of a multiple of 2**26, both with and without a 54th bit."""
    odd = [*range(2**26 + 1, 2**26 + 600, 2), *range(2**27 - 599, 2**27, 2)]
    pairs = [(a, ending * pow(a, -1, 2**26) % 2**26 + 2**26) for a in odd for ending in range(-3, 4)]
    assert arithmetic.multiply(*np.array(pairs).T).tolist() == [Word(a) * b for a, b in pairs]
