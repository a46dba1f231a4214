"""Tests of the tolerance limit, which applies section 5.1 of the NASA report to a user's data."""

import json
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from edne import InputError, assess
from edne.records.record import Record

RUNS = np.random.default_rng(1).permutation(1000) + 1.0
WILKS = {"coverage": 0.95, "confidence": 0.95}


def test_95_95_limit_of_1000_values_is_the_39th_most_extreme():
    result = assess(RUNS, **WILKS)
    confidence = pytest.approx(stats.binom.sf(38, 1000, 0.05))
    expected = {"coverage": 0.95, "level": 962, "rank": 39, "confidence": confidence, "needed_past": 59}
    assert (result.future, result.to_dict()["tolerance"]) == (1, expected)
    assert str(result).startswith("The tolerance limit is 962: at least 95% of all values are at or below it, with a")
    lower_tail = assess(RUNS, lower=True, **WILKS)
    assert (lower_tail.tolerance.level, lower_tail.tolerance.rank) == (39, 39)
    assert "at or above it" in str(lower_tail)
    assert "39th smallest" in str(lower_tail)


@settings(max_examples=30)
@given(st.lists(st.integers(0, 30), min_size=1, max_size=40), st.integers(1, 19), st.integers(1, 19))
def test_limit_matches_exact_arithmetic_with_ties_ranked_conservatively(values, covered, sure):
    coverage, confidence, past = Fraction(covered, 20), Fraction(sure, 20), len(values)

    def achieved(level):
        rank = sum(value >= level for value in values)
        return sum(comb(past, j) * (1 - coverage) ** j * coverage ** (past - j) for j in range(rank, past + 1))

    level = min((value for value in values if achieved(value) >= confidence), default=None)
    assert assess(values, coverage=float(coverage), confidence=float(confidence)).tolerance.level == level


@pytest.mark.parametrize(
    ("values", "lower", "printed"),
    [
        pytest.param([1.5, 2.5, 3.1234561, 1.7, 2.2], False, "3.12346", id="upper limit, nearest is safe"),
        pytest.param([1.5, 2.5, 3.1234512, 1.7, 2.2], False, "3.12346", id="upper limit, nearest is unsafe"),
        pytest.param([1.5, 2.5, 1.1234512, 1.7, 2.2], True, "1.12345", id="lower limit, nearest is safe"),
        pytest.param([1.5, 2.5, 1.1234561, 1.7, 2.2], True, "1.12345", id="lower limit, nearest is unsafe"),
        pytest.param([-1.5, -2.5, -3.1234512, -1.7, -2.2], True, "-3.12346", id="negative lower limit"),
    ],
)
def test_printed_limit_is_rounded_to_the_safe_side(values, lower, printed):
    """An upper limit must be rounded up and a lower limit down, or the printed limit covers less than it claims."""
    result = assess(values, coverage=0.5, confidence=0.95, lower=lower)
    assert str(result).startswith(f"The tolerance limit is {printed}:")


def test_confidence_is_compared_exactly_at_the_boundary():
    assert assess([1, 2], coverage=0.9, confidence=0.19).tolerance.level == 2
    assert assess([1, 2], coverage=0.9, confidence="0.19000000000000000001").tolerance.level is None


def test_right_censored_value_is_assumed_to_exceed_the_limit():
    censoring = np.int8(RUNS == 1)
    assert assess(Record(RUNS, censoring), **WILKS).tolerance.level == 963


def test_short_record_reports_the_required_length(edne):
    flags = "assess", "--example", "--annual", "--coverage", "95%", "--confidence", 0.95
    assert "at least 59 years, and this one is too short" in edne(*flags).out.splitlines()[1]
    nothing = dict.fromkeys(["level", "rank", "confidence"])
    assert json.loads(edne(*flags, "--json").out)["tolerance"] == {"coverage": 0.95, "needed_past": 59, **nothing}


def test_tolerance_limit_comes_before_the_design_level_in_the_summary():
    first, _, design, *_ = str(assess(RUNS, 1, levels=900.5, risk=0.05, **WILKS)).splitlines()
    assert (first[:26], design[:14]) == ("The tolerance limit is 962", "Design for 951")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coverage": 0.95}, "go together"),
        ({"confidence": 0.95}, "go together"),
        ({**WILKS, "coverage": 95}, "coverage must be a number between 0 and 1"),
        ({**WILKS, "threshold": 900, "dates": np.arange(1000, 2000)}, "keeps only the peaks"),
        ({"risk": 0.1}, "`future` is needed"),
    ],
)
def test_invalid_options_are_rejected(options, message):
    with pytest.raises(InputError, match=message):
        assess(RUNS, **options)
