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
def test_limit_matches_exact_arithmetic_whatever_the_ties(values, covered, sure):
    coverage, confidence, past = Fraction(covered, 20), Fraction(sure, 20), len(values)

    def achieved(rank):
        return sum(comb(past, j) * (1 - coverage) ** j * coverage ** (past - j) for j in range(rank, past + 1))

    ranked = enumerate(sorted(values, reverse=True), 1)
    level = min((value for rank, value in ranked if achieved(rank) >= confidence), default=None)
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


def test_tied_maximum_is_the_limit():
    limit = assess([1, 2, 3] * 20, **WILKS).tolerance
    assert (limit.level, limit.rank, limit.confidence) == (3, 1, pytest.approx(1 - 0.95**60))


@pytest.mark.parametrize(("cell", "lower"), [("<0.5", False), (">0.5", True)])
def test_values_censored_on_the_safe_side_are_ranked_at_their_bound(cell, lower):
    result = assess({"lead": [cell] * 60}, lower=lower, **WILKS)
    assert result.tolerance.level == 0.5
    assert f"each censored value ranked as {'low' if lower else 'high'} as it could be" in str(result)


@pytest.mark.parametrize("sign", [1, -1])
def test_unbounded_values_at_the_required_rank_leave_no_limit(sign):
    def limit_with(unbounded):
        return assess(Record(sign * RUNS, sign * np.int8(unbounded >= RUNS)), lower=sign < 0, **WILKS)

    assert limit_with(38).tolerance.level == sign * 1000
    result = limit_with(39)
    assert result.tolerance.level is None
    assert f"but 39 censored values have no {'upper' if sign > 0 else 'lower'} bound" in str(result)
    coverage = np.floor(1000 * stats.beta.ppf(0.05, 961, 40)) / 10
    assert f"bound, {sign * 1000}, covers at least {coverage}% of all values" in str(result)
    assert "covers at least" not in str(limit_with(1000))


@pytest.mark.parametrize(("size", "printed"), [(1, "5.0%"), (17, "83.8%"), (58, "94.9%")])
def test_small_sample_gives_the_coverage_of_its_extreme_rounded_down(size, printed):
    """The largest of n values covers 0.05 ** (1 / n), which is 0.94966 for 58."""
    values = RUNS[:size]
    assert f"The largest value, {values.max():g}, covers at least {printed} of" in str(assess(values, **WILKS))
    assert f"smallest value, {values.min():g}, covers at least {printed} of" in str(assess(values, lower=True, **WILKS))


def test_fitted_distribution_does_not_affect_the_limit():
    plain, fitted = assess(RUNS[:60], **WILKS), assess(RUNS[:60], extrapolate="gumbel", **WILKS)
    assert fitted.tolerance == plain.tolerance
    assert ["does not affect it" in str(result) for result in (plain, fitted)] == [False, True]


def test_short_record_reports_the_required_length(edne):
    flags = "assess", "--example", "--annual", "--coverage", "95%", "--confidence", 0.95
    assert "would need a record of at least 59 years." in edne(*flags).out.splitlines()[1]
    nothing = dict.fromkeys(["level", "rank", "confidence"])
    assert json.loads(edne(*flags, "--json").out)["tolerance"] == {"coverage": 0.95, "needed_past": 59, **nothing}


def test_tolerance_limit_comes_before_the_design_level_in_the_summary():
    first, _, design, *_ = str(assess(RUNS, 1, levels=900.5, risk=0.05, **WILKS)).splitlines()
    assert (first[:26], design[:23]) == ("The tolerance limit is 962", "The design level is 951")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coverage": 0.95}, "`coverage` requires `confidence`"),
        ({"confidence": 0.95}, "`confidence` requires `coverage`"),
        ({**WILKS, "coverage": 95}, "`coverage` must be a number between 0 and 1"),
        ({**WILKS, "threshold": 900, "dates": np.arange(1000, 2000)}, "not only the peaks"),
        ({"risk": 0.1}, "`future` .* is required"),
    ],
)
def test_invalid_options_are_rejected(options, message):
    with pytest.raises(InputError, match=message):
        assess(RUNS, **options)


def test_advice_for_a_limit_on_daily_values_does_not_offer_threshold():
    days = np.arange("2000-01-01", "2000-04-01", dtype="datetime64[D]")
    values = np.random.default_rng(1).normal(size=len(days))
    result = assess(values, coverage=0.9, confidence=0.9, dates=days)
    assert "add --annual" in str(result)
    assert "--threshold" not in str(result)
