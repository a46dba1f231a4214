import re
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from edne import Run, parse_deck, read_deck
from edne.emulator.compute.double_precision import write_reals
from tests.support import DECKS, cards, curve_cards, exact_chance

EIGHT_DIGITS = Context(8, ROUND_HALF_UP)


@pytest.mark.parametrize(("past", "future"), [(17, 4), (127, 21), (7, 2), (999, 150)])
def test_every_printed_digit_is_correct(past, future):
    rows = [line.split(",") for line in Run(parse_deck(cards(past, future)), "double").printout("csv").splitlines()]
    cells = [(int(rank), int(count), value) for kind, _, _, rank, count, value in rows if kind == "probability"]
    for rank, count, value in cells[:: 1 + len(cells) // 3000]:
        exact = exact_chance(past, rank, future, count)
        assert Decimal(value) == EIGHT_DIGITS.divide(exact.numerator, exact.denominator)


@pytest.mark.parametrize("name", ["sample", "step_loses_end_point", "step_zero", "mixed_3"])
def test_page_layout_is_the_same_in_both_arithmetics(name):
    deck = read_deck(DECKS / f"{name}.deck")
    machine, double = (
        re.sub(r"\.\d{8}E[ -]\d\d", "#", Run(deck, arithmetic).printout()) for arithmetic in ("7094", "double")
    )
    assert machine == double


def test_three_digit_exponents_keep_the_columns_aligned():
    run = Run(parse_deck(cards(999, 999)), "double")
    printout = run.printout()
    assert {len(line) for line in printout.splitlines() if "." in line} == {12 + 3 * 17, 12 + 4 * 17}
    assert re.search(r"  0\.\d{8}E-300", printout)
    assert "underflow" in run.notes[0]


def test_curves_equal_the_exact_probabilities_at_integer_ranks():
    for curve in Run(parse_deck(curve_cards(17, 4, ".1")), "double").curves():
        assert curve.rank[::10].tolist() == list(range(1, 18))
        assert curve.probability[::10] == pytest.approx(
            [exact_chance(17, m, 4, curve.count) for m in range(1, 18)], 1e-14
        )


@given(st.floats(2.3e-308, 999))
@example(1e-100)
@example(1e-101)
@example(0.999999999e-100)
@example(0.001)
def test_write_reals_rounds_half_up_to_eight_digits(value):
    (field,) = write_reals(np.array([value]))
    assert re.fullmatch(rb"  0\.[1-9]\d{7}E[ -]\d\d| 0\.[1-9]\d{7}E-[1-3]\d\d", field)
    assert Decimal(field.decode().replace("E ", "E+")) == EIGHT_DIGITS.create_decimal(repr(value))
