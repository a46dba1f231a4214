"""Posterior predictive probabilities and design levels, which allow for parameter uncertainty."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from edne import assess
from edne.records.record import Record
from tests.records.synthetic import STORMS
from tests.support import WINDS


def fit(values, future=10, **options):
    return assess(values, future, **{"extrapolate": True, "periods": 10, **options}).extrapolation


def floods(shape, size, seed=3):
    return stats.genextreme.rvs(-shape, 100, 20, size, random_state=seed)


@pytest.mark.parametrize(
    ("record", "question", "expected"),
    [  # from a grid of up to a million points in the usual parameters, with SciPy's distributions
        (WINDS, {"future": 4, "levels": 90}, (68.9628, 74.8858, 0.151355, 0.047219)),
        (STORMS, {"future": 5, "levels": 200, "threshold": 25, "apart": 3}, (173.098, 261.373, 0.200552, 0.156670)),
    ],
)
def test_design_levels_and_risks_match_reference_values(record, question, expected):
    result = fit(record, risk=0.1, **question)
    design = result.design
    assert (design.level, design.safe_level, design.risk, result.levels[0].risk) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("model", ["gev", "gumbel"])
def test_risk_with_censored_values_matches_direct_integration(model):
    values = floods(0, 60)
    censoring = (values > 150).astype(np.int8) - (values < 90)
    measured = values[censoring == 0]
    shapes = np.linspace(-0.99, 0.99, 45) if model == "gev" else [0]
    grid = np.meshgrid(shapes, np.linspace(85, 115, 24), np.geomspace(10, 45, 24))  # This gives a 1 / scale prior.
    distributions = stats.genextreme(*(axis.reshape(-1, 1) for axis in grid))
    log_likelihoods = distributions.logpdf(measured).sum(axis=1)
    log_likelihoods += (
        (censoring < 0).sum() * distributions.logcdf(90) + (censoring > 0).sum() * distributions.logsf(150)
    ).ravel()
    risk = np.average(1 - distributions.cdf(220).ravel() ** 10, weights=np.exp(log_likelihoods - log_likelihoods.max()))
    result = fit(Record(values.clip(90, 150), censoring), levels=220, extrapolate=model)
    assert result.levels[0].risk == pytest.approx(risk, rel=0.02)


def test_risk_just_above_the_threshold_depends_only_on_the_rate():
    years = np.linspace(1700, 1999, 30).astype(int)
    peaks = stats.expon.rvs(10, 5, 30, random_state=1)
    result = fit(peaks, dates=years, threshold=10, levels=10 + 1e-9, periods=100)
    assert result.levels[0].risk == pytest.approx(1 - (300 / 310) ** 30)


@settings(max_examples=5)
@given(st.floats(-0.3, 0.5), st.floats(0.001, 0.3), st.floats(1e-6, 1e6))
def test_design_level_has_the_requested_risk_in_any_unit_and_for_minima(shape, risk, unit):
    values = floods(shape, 40)
    predictive = fit(values, risk=risk).design.safe_level
    minima = fit(-unit * values, risk=risk, levels=-unit * predictive, lower=True)
    assert minima.design.safe_level == pytest.approx(-unit * predictive, rel=1e-4)
    assert minima.levels[0].risk == pytest.approx(risk, rel=1e-3)


def test_predictive_design_level_is_calibrated_and_best_fit_level_is_not():
    designs = [fit(floods(0, 30, seed), risk=0.1, extrapolate="gumbel").design for seed in range(60)]
    levels = np.array([(design.safe_level, design.level) for design in designs])
    predictive, best = (1 - stats.gumbel_r.cdf(levels, 100, 20) ** 10).mean(axis=0)
    assert predictive == pytest.approx(0.1, abs=0.02)  # twice the standard error
    assert best > predictive + 0.015


def test_level_beyond_the_fitted_endpoint_is_not_called_impossible():
    values = floods(-0.4, 30)
    near, far = (assess(values, 50, level, extrapolate=True, periods=10) for level in (values.max() + 10, 1e9))
    assert near.extrapolation.levels[0].return_period is None
    assert near.extrapolation.levels[0].risk > 0.01
    assert "far" in near.extrapolation.warnings
    assert "upper bound of the best fit, but other plausible fits can reach it" in str(near)
    assert str(far).splitlines()[1].endswith("is under 1 in a million.")
    assert str(far).splitlines()[2].endswith("is beyond the upper bound of the best fit.")


def test_gumbel_fit_is_not_described_as_having_an_endpoint():
    assert "bound of the best fit" not in str(assess(WINDS, 4, 5000, extrapolate="gumbel"))


@pytest.mark.parametrize(("period", "warnings"), [(170, ()), (190, ("far",))])
def test_far_warning_uses_the_return_period_of_a_requested_level(period, warnings):
    level = fit(floods(0, 60), periods=period).return_levels[0].level
    assert fit(floods(0, 60), levels=level).warnings == warnings


@pytest.mark.parametrize("shape", [0, 0.15, 0.3])
def test_gumbel_shape_warning_follows_the_likelihood_ratio_test(shape):
    values = floods(shape, 80)
    gev = stats.genextreme.fit(values, -shape, loc=100, scale=20)
    deviance = 2 * (stats.gumbel_r.nnlf(stats.gumbel_r.fit(values), values) - stats.genextreme.nnlf(gev, values))
    result = assess(values, 10, risk=0.1, extrapolate="gumbel")
    assert ("shape" in result.extrapolation.warnings) == (deviance > stats.chi2.ppf(0.95, 1))
    assert "hold only if the shape is 0" in str(result)
    assert str(result).count("--extrapolate gev") == 1


def test_gev_is_not_suggested_when_it_cannot_be_fitted():
    result = assess(100 - np.arange(12.0) ** 4, 10, risk=0.1, extrapolate="gumbel")
    assert "shape" in result.extrapolation.warnings
    assert "Use the distribution-free estimates instead" in str(result)
    assert "gev" not in str(result)


def test_negative_design_level_gets_a_warning():
    result = fit(WINDS, 5, risk=0.005, lower=True, extrapolate="gumbel")
    assert result.design.safe_level < 0 < result.design.level
    assert "negative" in result.warnings


@pytest.mark.parametrize("model", ["gev", "gumbel"])
def test_minima_have_the_same_risks_as_the_negated_maxima(model):
    maxima = assess(WINDS, 4, risk=0.1, extrapolate=model).extrapolation.design
    minima = assess(np.negative(WINDS), 4, risk=0.1, extrapolate=model, lower=True).extrapolation.design
    assert (-minima.level, -minima.safe_level, minima.risk) == pytest.approx(
        (maxima.level, maxima.safe_level, maxima.risk)
    )
    assert 0.1 < minima.risk < 0.2
