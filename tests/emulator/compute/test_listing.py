"""Tests of the FORTRAN transcription against the simulated 7094, and of the vectorised code against both."""

import hashlib
import subprocess
import sys

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from edne import InputError, Run, parse_deck, read_deck
from edne.emulator.compute import listing
from edne.emulator.compute.fortran import do
from edne.emulator.printer.printout import TEXT_FORMATS
from edne.ibm7094.input_conversion import nearest_word
from tests.emulator.test_oracle import HASHED
from tests.support import DECKS, GOLDEN, cards, curve_cards

SLOW_DECKS = {"overflow_L100_N400", "overflow_L300_N250", "overflow_L200_N167", "overflow_L999_N137"}


@pytest.mark.parametrize("deck", sorted(DECKS.glob("*.deck")), ids=lambda deck: deck.stem)
def test_literal_printout_matches_the_golden_file_byte_for_byte(deck):
    assert Run(read_deck(deck), literal=True).printout("asa").encode() == (GOLDEN / f"{deck.stem}.prt").read_bytes()


@pytest.mark.parametrize("name", sorted(HASHED.keys() - SLOW_DECKS))
def test_literal_printout_matches_the_hash_from_the_simulated_7094(name):
    printout = Run(parse_deck(HASHED[name]["deck"]), literal=True).printout("asa")
    assert hashlib.sha256(printout.encode()).hexdigest() == HASHED[name]["sha256"]


@settings(max_examples=20)
@given(st.integers(1, 199), st.integers(0, 1), st.integers(1, 49), st.integers(0, 1))
@example(1, 1, 1, 1)
def test_vectorised_tables_equal_the_literal_tables(past, more_pasts, future, more_futures):
    deck = parse_deck(cards((past, past + more_pasts), (future, future + more_futures)))
    for fast, literal in zip(Run(deck).tables(), Run(deck, literal=True).tables(), strict=True):
        for part in ("probability", "mean", "sdev"):
            assert getattr(fast, part).tolist() == getattr(literal, part).tolist()


@settings(max_examples=80)
@given(st.integers(1, 999), st.integers(1, 200), st.floats(0.5, 60), st.floats(0, 1), st.floats(0, 1))
@example(999, 200, 3, 0.6, 1)  # FAC1 overflows, and shrinks again
@example(999, 200, 3, 0.9, 0)  # and underflows
def test_vectorised_curves_equal_the_literal_curves(past, future, steps, which_curve, which_point):
    deck = parse_deck(curve_cards(past, future, f"{max(past - 1, 1) / steps:.6f}"))
    fast = list(Run(deck).curves())[round(which_curve * future)]
    point = 1 + round(which_point * (len(fast.rank) - 1))
    ((count, points, x, y),) = listing.curves(past, future, nearest_word(deck.cases[0].step), fast.count + 1, point)
    assert (count, points) == (fast.count, len(fast.rank))
    assert (x[point].value, y[point].value) == (fast.rank[point - 1], fast.probability[point - 1])


@pytest.mark.parametrize("format", TEXT_FORMATS)
def test_literal_run_prints_the_same_text_in_every_format(format):
    deck = parse_deck(cards((4, 5), 3, "1.", "1.", ".7"))
    assert Run(deck, literal=True).printout(format) == Run(deck).printout(format)


def test_a_do_loop_runs_at_least_once():
    assert (list(do(2, 4)), list(do(2, 1))) == ([2, 3, 4], [2])


def test_each_result_is_printed_before_the_next_is_computed():
    seen = []
    next(Run(parse_deck(cards((4, 9), 3)), literal=True).stream("pages", seen.append))
    assert len(seen) == 1


def test_literal_with_double_precision_is_rejected():
    with pytest.raises(InputError, match=r'literal=True.*arithmetic="double"'):
        Run(parse_deck(cards(3, 2)), "double", literal=True)


@pytest.mark.parametrize("flags", [[], ["--literal"]])
def test_only_a_literal_run_imports_the_listing(flags):
    is_loaded = "'edne.emulator.compute.listing' in sys.modules"
    code = f"import sys; from edne.cli import main; main(sys.argv[1:]); print({is_loaded})"
    process = subprocess.run([sys.executable, "-c", code, "run", DECKS / "table5.deck", *flags], capture_output=True)
    assert process.stdout.split()[-1].decode() == str(bool(flags))
