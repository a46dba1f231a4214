"""With a tolerance, a check allows for the 7094's underflow where it happened, and nowhere else."""

import json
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
    """Return a function that runs `edne check` on a deck, with a fake port that prints altered values."""

    def run(deck, change, *options):
        """Check a port that prints `change(double-precision value, 7094 value)` for each cell."""
        true, printed = (
            Run(parse_deck(deck), arithmetic).printout("csv").splitlines() for arithmetic in ("double", "7094")
        )
        rows = [true[0]]
        for double_row, row_7094 in zip(true[1:], printed[1:], strict=True):
            place, _, value = double_row.rpartition(",")
            rows.append(f"{place},{change(number(value), number(row_7094.rpartition(',')[2]))!r}")
        Path("a.deck").write_text(deck)
        Path("port.csv").write_text("\n".join(rows) + "\n")
        return edne("check", "a.deck", "--command", "cat port.csv", *options)

    return run


@either_deck
@pytest.mark.parametrize(("factor", "status"), [(0, 0), (1, 0), (9.9, 0), (10.1, 1), (-1, 1)])
def test_underflowed_cell_accepts_zero_to_ten_times_the_true_value(check, deck, factor, status):
    assert check(deck, lambda true, printed: true if printed else factor * true, "--rtol", 1e-5).status == status


@either_deck
@pytest.mark.parametrize("factor", [0, -1, 2])
def test_tiny_value_that_did_not_underflow_must_meet_rtol_and_no_atol_is_suggested(check, deck, factor):
    status, out, _ = check(deck, lambda true, printed: factor * true if 0 < printed < 1e-20 else true, "--rtol", 1e-5)
    assert status == 1
    assert not re.search("--atol|underflow", out)


@either_deck
def test_suggested_rtol_is_enough_for_a_double_precision_port(check, deck):
    (rtol,) = re.findall(r"(?m)would pass with --rtol (\S+)\.$", check(deck, lambda true, _: true).out)
    assert check(deck, lambda true, _: true, "--rtol", rtol).status == 0


def test_zero_in_a_golden_file_is_not_excused_unless_the_7094_underflowed(edne):
    Path("a.deck").write_text(cards(1, 1))
    Path("a.prt").write_text(Run(parse_deck(cards(1, 1))).printout().replace("0.50000000E 00", "0.00000000E-38", 1))
    assert edne("check", "a.deck", "--rtol", 1e-5).status == 1


def test_double_precision_golden_file_passes_only_with_a_tolerance(edne):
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


def test_pass_counts_the_cells_that_only_the_underflow_allowance_let_through(check):
    zeros = Run(parse_deck(TABLE)).printout().count("0.00000000E-38")
    out = check(TABLE, lambda true, printed: printed or 9 * true, "--rtol", 1e-5).out
    assert f"excludes {zeros:,} cells that matched only because of the allowance for underflow" in out
    for options, count in ((), zeros), (("--atol", 1e-20), 0):
        out = check(TABLE, lambda true, printed: printed or 9 * true, "--rtol", 1e-5, "--json", *options).out
        assert json.loads(out)["by_underflow"] == count


@pytest.mark.parametrize(
    ("change", "is_named"),
    [
        (lambda true, printed: printed * (printed >= 2**-126), True),
        (lambda true, printed: printed * (printed >= 1e-30), False),
        (lambda true, printed: printed * (1 + (printed < 2**-126)), False),
    ],
)
def test_flushing_of_subnormal_numbers_is_named_only_when_it_explains_the_failure(check, change, is_named):
    status, out, _ = check(TABLE, change, "--rtol", 1e-5)
    assert (status, "-Ofast" in out) == (1, is_named)


def test_diff_also_names_the_flushing_of_subnormal_numbers(edne):
    # At k = 41 and x = 801, the value 5.7e-16 has a subnormal factor.
    printout = Run(parse_deck(curve_cards(999, 100, "10."))).printout()
    Path("a.prt").write_text(printout)
    Path("b.prt").write_text(printout.replace("0.56792029E-15", "0.00000000E-38"))
    Path("c.prt").write_text(printout.replace("0.56792029E-15", "0.56792029E-16"))
    assert ["-Ofast" in edne("diff", "a.prt", other).err for other in ("b.prt", "c.prt")] == [True, False]


def test_flushing_is_recognised_when_only_a_factor_of_a_curve_is_subnormal(check):
    # The listing built with gfortran -Ofast prints zero for this value, at k = 7 and x = 191.
    out = check(
        curve_cards(200, 50, "10."), lambda _, printed: printed * (printed != 0.55993239e-31), "--rtol", 1e-5
    ).out
    assert "-Ofast" in out


@pytest.mark.parametrize(
    ("deck", "is_suggested"),
    [(curve_cards(999, 20, "47.523809"), True), (curve_cards(999, 20, "47."), False), (curve_cards(9, 4, ".3"), False)],
)
def test_larger_rtol_is_suggested_only_for_long_curves_with_a_fractional_step(check, deck, is_suggested):
    status, out, _ = check(deck, lambda _, printed: printed * 1.00016, "--rtol", 1e-5)
    assert (status, "would pass with --rtol 0.0002." in out) == (1, is_suggested)
