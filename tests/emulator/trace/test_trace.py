import json
import sys
from fractions import Fraction
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import Run, parse_deck
from edne.emulator.trace.tracing import trace_mean, trace_probability, trace_sdev
from tests.ibm7094.slow import Word, from_octal
from tests.support import GOLDEN, cards, exact_chance


@pytest.fixture
def trace(edne):
    return lambda line: json.loads(edne("trace", *line.split(), "--json").out)


def step_labels(result):
    return [f"{step['statement']} {step['name']}".strip() for step in result["steps"]]


def test_text_output_lists_the_steps_and_the_printed_and_exact_values(edne):
    lines = edne("trace", "--past", 3, "--future", 2, "--rank", 2, "--sdev").out.splitlines()
    assert lines[1].split() == ["RL", "202600000000", "3"]
    assert lines[-3].split() == ["DO", "30", "STDEV(2)", "200614457675", "0.7745966688"]
    assert lines[-1] == f"Printed under E17.8 as 0.77459667E 00. The exact value is {0.6**0.5:.10f}."


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--rank 1 --count 0", "RL, RLPN, P(1,1)"),
        ("--rank 2 --count 1", "RL, RN, RLPN, P(1,1), DO 30 RM, 30 P(2,1), DO 30 RM, DO 20 RK, 20 P(2,2)"),
        ("--rank 3 --count 2", "RL, RLPN, P(1,1), 40 P(3,3)"),
        ("--rank 3 --mean", "RL, RN, RNDLP1, DO 40 RI, DO 40 XMEAN(3)"),
        ("--rank 3 --sdev", "RL, RN, RLPN, RNDLP2, DO 30 RM, DO 30 VAR(1), DO 30 STDEV(1), DO 40 STDEV(3)"),
        (
            "--step .5 --point 2 --count 2",
            "DELM, RN, RLPN, DO 1010 RI, DO 1010 X(2), 1021 Y(2), DO 1022 RJ, 1022 Y(2), DO 1022 RJ, 1022 Y(2)",
        ),
    ],
)
def test_trace_lists_only_the_assignments_that_the_value_depends_on(trace, flags, expected):
    assert step_labels(trace(f"--past 3 --future 2 {flags}")) == expected.split(", ")


def test_traced_curve_point_matches_the_golden_printout(trace):
    first_curve = next(line for line in (GOLDEN / "sample.prt").read_text().splitlines() if line.startswith("   0.1"))
    result = trace("--past 16 --future 4 --step .1 --point 3 --count 0")
    assert result["printed"] == first_curve[-14:]
    x = Fraction("1.2")
    assert result["exact"] == pytest.approx((20 - x) * (19 - x) * (18 - x) * (17 - x) / (20 * 19 * 18 * 17), rel=1e-14)
    assert [from_octal(step["word"]) for step in result["steps"]] == [step["value"] for step in result["steps"]]
    values = {step["name"]: step["value"] for step in result["steps"]}
    assert values["X(3)"] == 2 * Word(values["DELM"]) + 1


@settings(max_examples=25)
@given(st.integers(1, 20), st.integers(1, 8), st.data())
def test_last_step_equals_the_value_in_the_table(past, future, data):
    rank, count = data.draw(st.integers(1, past)), data.draw(st.integers(0, future))
    table = next(Run(parse_deck(cards(past, future))).tables())
    result = trace_probability(past, future, rank, count)
    assert result.steps[-1].value == table.probability[rank - 1, count]
    assert result.exact == pytest.approx(exact_chance(past, rank, future, count), rel=1e-13)
    assert trace_sdev(past, future, rank).steps[-1].value == table.sdev[rank - 1]
    assert trace_mean(past, future, rank).exact == pytest.approx(rank * future / (past + 1))


def test_underflow_is_marked_where_it_happens(trace, edne):
    result = trace("--past 100 --future 50 --rank 1 --count 50")
    first_zero = next(count for count in range(51) if exact_chance(100, 1, 50, count) < Fraction(1, 2**129))
    marked = [(step["name"], step["trap"]) for step in result["steps"] if "trap" in step]
    assert (marked, result["printed"]) == ([(f"P(1,{first_zero + 1})", "underflow")], "0.00000000E-38")
    curve = edne("trace", "--past", 200, "--future", 50, "--step", 1, "--point", 1, "--count", 50)
    assert curve.out.count("underflow") == 1


def test_overflow_is_marked(trace):
    result = trace("--past 999 --future 138 --step 998 --point 2 --count 69")
    marked = {(step["statement"], step["word"], step["trap"]) for step in result["steps"] if "trap" in step}
    assert marked == {("1040", "377777777777", "overflow"), ("1050", "000000000000", "underflow")}


def test_exact_value_uses_rank_l_when_the_typed_step_overshoots_it(trace):
    assert trace("--past 2 --future 1 --step .5000000001 --point 3 --count 1")["exact"] == pytest.approx(2 / 3)


def test_an_exact_value_too_small_for_a_double_is_not_called_zero(edne):
    out = edne("trace", "--past", 999, "--future", 999, "--step", 998, "--point", 1, "--count", 999).out
    assert "The exact value is below" in out


def test_missing_source_files_give_a_clear_error(edne, monkeypatch):
    monkeypatch.setattr("inspect.getsource", Mock(side_effect=OSError("could not get source code")))
    status, _, err = edne("trace", "--past", 3, "--future", 2, "--rank", 1, "--mean")
    assert status == 2
    assert "requires the source file" in err


def test_previous_trace_function_is_restored(trace):
    before = sys.gettrace()
    trace("--past 3 --future 2 --rank 1 --mean")
    assert sys.gettrace() is before


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--past 3 --future 2 --rank 4 --mean", "must be from 1 to 3"),
        ("--past 3 --future 2 --rank 0 --mean", "--rank 0"),
        ("--past 3 --future 2 --rank 1 --count 3", "must be from 0 to 2"),
        ("--past 201 --future 2 --rank 1 --mean", "must be from 1 to 200"),
        ("--past 3 --future 51 --rank 1 --mean", "must be from 1 to 50"),
        ("--past 1000 --future 2 --step 1 --point 1 --count 0", "must be from 1 to 999"),
        ("--past 3 --future 0 --step 1 --point 1 --count 0", "--future 0"),
        ("--past 3 --future 2 --step 1 --point 1 --count 3", "must be from 0 to 2"),
        ("--past 4 --future 2 --step .3 --point 11 --count 0", "must be from 1 to 10"),  # .3 is read a little too large
        ("--past 4 --future 2 --step 0 --point 2 --count 0", "must be from 1 to 1"),
        ("--past 200 --future 2 --step .1 --point 1 --count 0", "at most 1024"),
        ("--past 3 --future 2 --step=-1 --point 1 --count 0", "negative"),
        ("--past 3 --future 2 --step 1e50 --point 1 --count 0", "out of range"),
        ("--past 3 --future 2 --step .1234567890123 --point 1 --count 0", "12 columns"),
        ("--past 3 --future 2 --point 1 --count 0", "requires --step"),
        ("--past 3 --future 2 --step 1 --point 1 --mean", "no MEAN"),
        ("--past 3 --future 2 --step 1 --rank 1 --mean", "--point"),
    ],
)
def test_request_for_a_value_that_the_7094_cannot_print_is_rejected(edne, line, cause):
    status, out, err = edne("trace", *line.split())
    assert (status, out) == (2, "")
    assert cause in err
