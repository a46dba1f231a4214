"""Tests of the comparison with other methods, against SciPy, and of the recommendation of `--shape usual`."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from edne import InputError, assess
from edne.extremes.comparison import compare_methods
from edne.extremes.pearson3 import pearson3_quantiles
from edne.records.record import Record, as_record
from edne.records.sample import make_sample

FLOWS = stats.genextreme.rvs(-0.1, 100, 30, 60, random_state=1).round(1)
YEARS = range(1950, 2010)
PERIODS = np.array([1.01, 2, 100, 1e6])
MOMENT_METHODS = ["gev_lmoments", "log_pearson3", "gumbel_moments"]


def levels_by_method(comparison):
    return {compared.method: [row.level for row in compared.return_levels] for compared in comparison}


def compare(values):
    return levels_by_method(compare_methods(make_sample(as_record(values)), PERIODS.tolist(), None))


def recommendation(result):
    return [line for line in str(result).splitlines() if "we recommend --shape usual" in line]


@settings(max_examples=30)
@given(st.floats(-9, 9).filter(lambda skewness: abs(skewness) > 0.01))
def test_pearson3_quantiles_match_scipy(skewness):
    expected = stats.pearson3.ppf(1 - 1 / PERIODS, skewness)
    assert pearson3_quantiles(skewness, 1 / PERIODS) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("skewness", [0, 1e-12, -1e-7, 0.0999, -0.0999, 0.1, -0.1])
def test_pearson3_quantiles_are_accurate_near_zero_skewness(skewness):
    expected = stats.pearson3.ppf(1 - 1 / PERIODS, skewness)
    assert pearson3_quantiles(skewness, 1 / PERIODS) == pytest.approx(expected, abs=1e-5)


def test_log_pearson3_and_gumbel_match_scipy():
    logs = np.log(FLOWS)
    pearson = stats.pearson3(stats.skew(logs, bias=False), logs.mean(), logs.std(ddof=1))
    standard = stats.gumbel_r()
    gumbel = FLOWS.mean() + FLOWS.std(ddof=1) * (standard.isf(1 / PERIODS) - standard.mean()) / standard.std()
    levels = compare(FLOWS)
    assert levels["log_pearson3"] == pytest.approx(np.exp(pearson.isf(1 / PERIODS)), rel=1e-5)
    assert levels["gumbel_moments"] == pytest.approx(gumbel)


@pytest.mark.parametrize("k", [-0.5, -1e-4, 0, 1e-4, 0.1])
def test_l_moment_fit_recovers_the_gev_with_the_same_l_moments(k):
    """The largest value is adjusted until the sample has the L-skewness of SciPy's distribution."""
    grid = np.linspace(-4, 60, 4001)
    cdf = stats.gumbel_r.cdf(grid)
    weighted = (-np.expm1(-k * grid) / k if k else grid) * stats.gumbel_r.pdf(grid) * (grid[1] - grid[0])
    l1, l2, l3 = weighted.sum(), weighted @ (2 * cdf - 1), weighted @ (6 * cdf**2 - 6 * cdf + 1)
    others = np.linspace(10, 20, 19)
    largest = optimize.brentq(lambda value: stats.lmoment([*others, value], 3) - l3 / l2, 20, 1000)
    mean, l_scale = stats.lmoment([*others, largest], [1, 2])
    expected = mean + l_scale / l2 * (stats.genextreme.isf(1 / PERIODS, k) - l1)
    assert compare([*others, largest])["gev_lmoments"] == pytest.approx(expected, rel=1e-6)


def test_methods_that_cannot_be_computed_are_omitted():
    assert list(compare([0, *FLOWS])) == ["gev_lmoments", "gumbel_moments"]
    with np.errstate(all="ignore"):
        assert "log_pearson3" not in compare(10.0 ** np.linspace(-99, 99, 10) * [1, 1, 1, 1, 1, 1, 1, 1, 2, 1])
    tied = assess([20] * 30 + FLOWS[:30].tolist(), periods=10, extrapolate="gumbel")
    assert list(levels_by_method(tied.extrapolation.comparison)) == MOMENT_METHODS


def test_comparison_has_the_design_period_and_the_usual_shapes_own_levels():
    free = assess(FLOWS, 50, risk=0.1, periods=100, extrapolate=True)
    usual = assess(FLOWS, 50, risk=0.1, periods=100, shape="usual")
    fitted = usual.extrapolation
    assert free.to_dict()["extrapolation"]["comparison"][0] == {
        "method": "gev_usual_shape",
        "return_levels": [{"period": row.period, "level": row.level} for row in (*fitted.return_levels, fitted.design)],
    }
    assert list(levels_by_method(fitted.comparison)) == MOMENT_METHODS
    assert re.search(r"return period \(trials\) +100 +475 \(design\)\n   the main fit", str(free))


@pytest.mark.parametrize(
    ("values", "options"),
    [
        (-FLOWS, {"lower": True}),
        (FLOWS, {"threshold": 100, "dates": YEARS}),
        (Record(FLOWS, -np.int8(FLOWS < 75)), {}),
    ],
)
def test_there_is_no_comparison_for_minima_peaks_or_censored_values(values, options):
    result = assess(values, periods=100, extrapolate=True, **options)
    assert result.extrapolation.comparison == ()
    assert "cross-check" not in str(result)
    assert len(recommendation(result)) == (0 if "lower" in options else 1)


@pytest.mark.parametrize(
    ("question", "figure"),
    [
        ({"risk": 0.1}, r"design level is (\S+)\. "),
        ({"levels": 300}, r"future trials is (\S+)\.\nThe best fit"),
        ({}, r"100-trial return level is (\S+) "),
    ],
)
def test_summary_quotes_the_figure_that_the_usual_shape_prints(question, figure):
    usual = assess(FLOWS, 10, periods=100, shape="usual", **question)
    (sentence,) = recommendation(assess(FLOWS, 10, periods=100, extrapolate=True, **question))
    assert re.search(figure, str(usual))[1] in sentence.removesuffix(".").split()
    assert not recommendation(usual)


def test_recommendation_is_not_repeated_beside_the_unsettled_caution(edne):
    summary = edne("assess", "--example", "--future", 50, "--risk", 0.02, "--extrapolate").out.partition("\n\n")[0]
    assert summary.count("--shape usual") == 1
    assert "Caution: " in next(line for line in summary.splitlines() if "--shape usual" in line)


def test_advice_to_extrapolate_puts_the_usual_shape_first_for_maxima_only():
    assert re.search("add --shape usual for floods.*, or else --extrapolate", str(assess(FLOWS, 50, risk=0.01)))
    assert "a fitted distribution, add --extrapolate." in str(assess(FLOWS, 50, risk=0.01, lower=True))
    with pytest.raises(InputError, match=r"Add `shape=.usual.` for floods"):
        assess(FLOWS, periods=100)
    with pytest.raises(InputError, match="Add `extrapolate=True`"):
        assess(FLOWS, periods=100, lower=True)
    with pytest.raises(InputError, match=r"at the limit.* use `shape=.usual.`"):
        assess([10, 30, 41, 46, 48, 49, 49.5, 49.8, 49.9, 50], periods=100, extrapolate=True)
