"""Tests that the text answers the question that was asked, with one caution for each cause."""

import re

import numpy as np
import pytest

from edne import InputError, assess
from tests.records.synthetic import days
from tests.support import WINDS, persistent

RANK_TABLE = "   rank "
YEARS = range(1900, 2000)
NOISE = np.random.default_rng(1).gumbel(50, 10, 100)
STEP = 60 * (np.arange(100) >= 50)
DAILY = 50 + persistent(np.random.default_rng(3), 200, 0.95)


def names(result):
    return {caution.name for caution in result.cautions}


def printed_cautions(result):
    return re.findall("(?m)^Caution: (.*)", str(result))


def test_summary_opens_with_each_requested_return_level():
    """The 100-year figures are from a separate implementation."""
    result = assess(WINDS, periods=[100, 200], extrapolate=True, annual=True, dates=range(1950, 1967))
    first, second, *_ = str(result).splitlines()
    assert first == (
        "The 100-year return level is 77.4 (95% confidence interval 60.8 to 257), "
        "from a GEV distribution fitted to 17 annual maxima."
    )
    assert second.startswith("The 200-year return level is ")
    assert str(result).count("60.8") == 1
    assert "chance" not in str(result)


@pytest.mark.parametrize("more", [{"future": 4}, {"risk": 0.1}, {"levels": 70}, {"coverage": 0.5, "confidence": 0.9}])
def test_return_level_comes_before_other_answers_and_the_fit_is_described_once(more):
    text = str(assess(WINDS, periods=100, extrapolate="gumbel", **more))
    assert text.startswith("The 100-trial return level is ")
    assert text.count("distribution fitted to") == 1


def test_many_return_levels_share_a_sentence_and_have_their_intervals_in_a_table():
    text = str(assess(WINDS, periods=[2, 10, 50, 100], extrapolate=True))
    assert re.match(r"The return levels are .* \(2-trial\), .* and 77.4 \(100-trial\), from a GEV", text)
    assert re.search(r"100 +77.4 +60.8 +257\n", text)


@pytest.mark.parametrize("question", [{"periods": 100, "extrapolate": "gumbel"}, {"coverage": 0.5, "confidence": 0.9}])
def test_table_of_ranks_needs_a_question_about_future_trials(question):
    alone = assess(WINDS, **question)
    with_future = assess(WINDS, 1, **question)
    assert RANK_TABLE not in str(alone)
    assert RANK_TABLE in str(with_future)
    assert alone.to_dict() == with_future.to_dict()


def test_autocorrelated_daily_values_get_one_caution():
    result = assess(DAILY, 10, dates=days(200), extrapolate="gumbel")
    assert {"trial", "shift", "drift", "runs", "every_value"} <= names(result)
    caution, *others = printed_cautions(result)
    assert re.search("days are not independent.*fitted to every value.*add --annual", caution)
    assert len(others) == len(names(result) - {"trial", "shift", "drift", "runs", "cycle", "every_value"})
    assert re.findall(r"Failed: (\w+)", str(result)) == [check.name for check in result.checks if check.flagged]


def test_independent_daily_values_are_not_called_dependent():
    (caution,) = printed_cautions(assess(NOISE, 10, dates=days(100)))
    assert caution.startswith("a trial is one day, not one year. To count years")


def test_one_shift_gets_one_caution():
    result = assess(NOISE + STEP, 10, dates=YEARS)
    assert names(result) == {"shift", "drift", "runs"}
    (caution,) = printed_cautions(result)
    assert re.match("the shift test .* higher after 1949.*--span", caution)
    assert re.findall(r"Failed: (\w+)", str(result)) == ["runs", "drift"]


def test_a_cycle_that_comes_from_the_shift_gets_no_caution_of_its_own():
    result = assess(np.random.default_rng(1).normal(size=600) + 5 * (np.arange(600) >= 300), 10)
    assert names(result) == {"shift", "drift", "runs", "cycle"}
    assert len(printed_cautions(result)) == 1


def test_a_cycle_that_the_shift_does_not_explain_keeps_its_caution():
    wave = 30 * np.sin(np.arange(100) * np.pi / 4)
    assert any(
        "a cycle of about 8 years" in text for text in printed_cautions(assess(NOISE + STEP + wave, 1, dates=YEARS))
    )


@pytest.mark.parametrize("autocorrelation", [0, 0.6])
def test_a_real_shift_in_daily_values_keeps_its_caution(autocorrelation):
    values = persistent(np.random.default_rng(1), 600, autocorrelation) + 3 * (np.arange(600) >= 300)
    trial, shift = printed_cautions(assess(values, 10, dates=days(600)))
    assert ("not independent" in trial) == bool(autocorrelation)
    assert shift.startswith("the shift test")


def test_unrelated_cautions_are_printed_beside_a_merged_one():
    result = assess(np.append(DAILY, 7123), 10, dates=days(201))
    outlier, trial = printed_cautions(result)
    assert outlier.startswith("7123 at position 201 is an outlier")
    assert "not independent" in trial


@pytest.mark.parametrize(
    ("values", "options"),
    [
        pytest.param(WINDS[:9], {}, id="too short"),
        pytest.param([0] * 9 + [100] * 20 + WINDS, {"lower": True}, id="tied minima"),
        pytest.param(WINDS, {"threshold": 55, "dates": range(1950, 1967)}, id="too few peaks"),
        pytest.param(1001 + np.arange(20), {"threshold": 1000, "dates": range(1950, 1970)}, id="bounded peaks"),
    ],
)
@pytest.mark.parametrize(
    ("fitting", "named"),
    [
        ({"shape": (-1, 0.01)}, "--shape"),
        ({"extrapolate": True}, "--extrapolate"),
        ({"shape": (-1, 0.01), "extrapolate": True}, "--extrapolate and --shape"),
    ],
)
def test_an_error_says_to_leave_out_only_the_flags_that_were_given(values, options, fitting, named):
    with pytest.raises(InputError) as error:
        assess(values, 1, **options, **fitting)
    assert re.search(f"eave out {named}[.,]", error.value.message.shell)


def test_advice_to_try_gumbel_says_that_it_takes_no_prior():
    with pytest.raises(InputError, match=r"try `extrapolate=.gumbel.` without `shape`"):
        assess([0] * 9 + WINDS, 1, shape="usual")


def test_a_missing_tolerance_limit_names_no_flag():
    assert "--" not in str(assess(WINDS, coverage=0.95, confidence=0.95))
