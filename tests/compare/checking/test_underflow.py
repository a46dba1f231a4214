"""With a tolerance, a check allows for the 7094's underflow where it happened, and nowhere else."""

import os
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import Run, parse_deck
from tests.support import cards, curve_cards, number

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the port is cat")
CURVES, TABLE = curve_cards(999, 100, "50."), cards(200, 50)
either_deck = pytest.mark.parametrize("deck", [CURVES, TABLE], ids=["curves", "table"])


@pytest.fixture
def check(edne):
    def run(deck, change, *options):
        """The port prints `change(true, printed)` for each value."""
        true, printed = (Run(parse_deck(deck), each).printout("csv").splitlines() for each in ("double", "7094"))
        rows = [true[0]]
        for ours, theirs in zip(true[1:], printed[1:], strict=True):
            place, _, value = ours.rpartition(",")
            rows.append(f"{place},{change(number(value), number(theirs.rpartition(',')[2]))!r}")
        Path("a.deck").write_text(deck)
        Path("port.csv").write_text("\n".join(rows) + "\n")
        return edne("check", "a.deck", "--command", "cat port.csv", *options)

    return run


@either_deck
@pytest.mark.parametrize(("times", "status"), [(0, 0), (1, 0), (9.9, 0), (10.1, 1), (-1, 1)])
def test_from_zero_to_ten_times_the_true_value_passes_for_a_printed_zero(check, deck, times, status):
    assert check(deck, lambda true, printed: true if printed else times * true, "--rtol", 1e-5).status == status


@either_deck
@pytest.mark.parametrize("times", [0, -1, 2])
def test_a_tiny_value_that_the_7094_kept_is_held_to_rtol_and_no_atol_is_offered(check, deck, times):
    status, out, _ = check(deck, lambda true, printed: times * true if 0 < printed < 1e-20 else true, "--rtol", 1e-5)
    assert status == 1
    assert not re.search("--atol|underflow", out)


@either_deck
def test_with_no_tolerance_the_rtol_that_is_offered_passes_alone(check, deck):
    (rtol,) = re.findall(r"(?m)^  --rtol (\S+) would pass", check(deck, lambda true, _: true).out)
    assert check(deck, lambda true, _: true, "--rtol", rtol).status == 0


def test_a_zero_in_a_golden_file_is_no_underflow_unless_the_7094_had_one(edne):
    Path("a.deck").write_text(cards(1, 1))
    Path("a.prt").write_text(Run(parse_deck(cards(1, 1))).printout().replace("0.50000000E 00", "0.00000000E-38", 1))
    assert edne("check", "a.deck", "--rtol", 1e-5).status == 1


def test_a_golden_file_may_hold_the_true_values(edne):
    Path("a.deck").write_text(CURVES)
    Path("a.prt").write_text(Run(parse_deck(CURVES), "double").printout())
    assert (edne("check", "a.deck").status, edne("check", "a.deck", "--rtol", 1e-5).status) == (1, 0)


@settings(max_examples=12)
@given(st.integers(50, 999), st.integers(40, 127), st.integers(1, 12))
def test_double_precision_passes_on_any_curves_at_whole_ranks(edne, past, future, steps):
    deck = curve_cards(past, future, f"{(past - 1) // steps}.")
    Path("a.deck").write_text(deck)
    Path("port.txt").write_text(Run(parse_deck(deck), "double").printout())
    assert edne("check", "a.deck", "--command", "cat port.txt", "--rtol", 1e-5).status == 0
