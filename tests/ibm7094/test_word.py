import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from edne.ibm7094.word import Trap, Word, square_root
from tests.ibm7094 import slow
from tests.ibm7094.slow import from_octal, vectors
from tests.ibm7094.test_arithmetic import OPERATORS, words


@pytest.mark.parametrize("name", OPERATORS)
def test_word_operators_match_the_simulated_7094(name):
    for left, right, expected in (line.split()[1:] for line in vectors("arithmetic.txt") if line.startswith(name)):
        assert OPERATORS[name](Word(from_octal(left)), Word(from_octal(right))).value == from_octal(expected)


def test_square_root_matches_the_library():
    for value, root in map(str.split, vectors("sqrt.txt")):
        assert square_root(Word(from_octal(value))).bits == int(root, 8)


@given(st.sampled_from(sorted(OPERATORS)), words, words)
@example("multiply", 2.0**-64, 2.0**-65)  # the smallest word
def test_word_operators_match_truncated_exact_fractions(name, left, right):
    word = OPERATORS[name](Word(left), Word(right))
    assert word.value == OPERATORS[name](slow.Word(left), slow.Word(right))
    assert from_octal(f"{word.bits:o}") == word.value


def test_underflow_and_overflow_substitute_a_value_and_record_a_trap():
    too_small, too_large = Word(2.0**-129) * Word(2.0**-129), Word(2.0**126) * 2
    assert (too_small.bits, too_small.origins) == (0, (Trap.UNDERFLOW,))
    assert (too_large.bits, too_large.origins) == (0o377777777777, (Trap.OVERFLOW,))
