"""The risk that allows for the fit's own error."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from edne import assess
from edne.records.record import Record
from tests.records.synthetic import STORMS
from tests.support import WINDS


def fitted(values, future=10, **options):
    return assess(values, future, **{"extrapolate": True, "periods": 10, **options}).extrapolation


def floods(shape, size, seed=3):
    return stats.genextreme.rvs(-shape, 100, 20, size, random_state=seed)


@pytest.mark.parametrize(
    ("record", "question", "expected"),
    [  # from a grid of up to a million points in the usual parameters, with SciPy's laws
        (WINDS, {"future": 4, "levels": 90}, (68.9628, 74.8858, 0.151355, 0.047219)),
        (STORMS, {"future": 5, "levels": 200, "threshold": 25, "apart": 3}, (173.098, 261.373, 0.200552, 0.156670)),
    ],
)
def test_reference_values(record, question, expected):
    found = fitted(record, risk=0.1, **question)
    design = found.design
    assert (design.level, design.safe_level, design.risk, found.levels[0].risk) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("model", ["gev", "gumbel"])
def test_censored_values_against_a_plain_grid(model):
    values = floods(0, 60)
    censoring = (values > 150).astype(np.int8) - (values < 90)
    measured = values[censoring == 0]
    shapes = np.linspace(-0.99, 0.99, 45) if model == "gev" else [0]
    grid = np.meshgrid(shapes, np.linspace(85, 115, 24), np.geomspace(10, 45, 24))  # even in log scale is 1 / scale
    laws = stats.genextreme(*(axis.reshape(-1, 1) for axis in grid))
    logs = laws.logpdf(measured).sum(axis=1)
    logs += ((censoring < 0).sum() * laws.logcdf(90) + (censoring > 0).sum() * laws.logsf(150)).ravel()
    risk = np.average(1 - laws.cdf(220).ravel() ** 10, weights=np.exp(logs - logs.max()))
    found = fitted(Record(values.clip(90, 150), censoring), levels=220, extrapolate=model)
    assert found.levels[0].risk == pytest.approx(risk, rel=0.02)


def test_just_above_the_threshold_only_the_rate_is_in_doubt():
    years = np.linspace(1700, 1999, 30).astype(int)
    peaks = stats.expon.rvs(10, 5, 30, random_state=1)
    found = fitted(peaks, dates=years, threshold=10, levels=10 + 1e-9, periods=100)
    assert found.levels[0].risk == pytest.approx(1 - (300 / 310) ** 30)


@settings(max_examples=5)
@given(st.floats(-0.3, 0.5), st.floats(0.001, 0.3), st.floats(1e-6, 1e6))
def test_the_safe_level_has_the_risk_in_any_unit_and_for_lows(shape, risk, unit):
    values = floods(shape, 40)
    safe = fitted(values, risk=risk).design.safe_level
    lows = fitted(-unit * values, risk=risk, levels=-unit * safe, lower=True)
    assert lows.design.safe_level == pytest.approx(-unit * safe, rel=1e-4)
    assert lows.levels[0].risk == pytest.approx(risk, rel=1e-3)


def test_the_stated_risk_comes_true_on_average_where_the_best_fits_does_not():
    designs = [fitted(floods(0, 30, seed), risk=0.1, extrapolate="gumbel").design for seed in range(60)]
    levels = np.array([(design.safe_level, design.level) for design in designs])
    safe, best = (1 - stats.gumbel_r.cdf(levels, 100, 20) ** 10).mean(axis=0)
    assert safe == pytest.approx(0.1, abs=0.02)  # twice the standard error
    assert best > safe + 0.015


def test_a_level_past_the_best_fits_end_is_not_called_impossible():
    values = floods(-0.4, 30)
    near, far = (assess(values, 50, level, extrapolate=True, periods=10) for level in (values.max() + 10, 1e9))
    assert near.extrapolation.levels[0].return_period is None
    assert near.extrapolation.levels[0].risk > 0.01
    assert "far" in near.extrapolation.warnings
    assert "ends short of it, but other distributions that suit the record do not" in str(near)
    assert "under 1 in a million.\nThe best fit ends short of it.\n" in str(far)


def test_a_law_with_no_end_is_not_said_to_end():
    assert "ends short" not in str(assess(WINDS, 4, 5000, extrapolate="gumbel"))


@pytest.mark.parametrize(("period", "warnings"), [(170, ()), (190, ("far",))])
def test_a_level_is_far_by_its_own_period(period, warnings):
    level = fitted(floods(0, 60), periods=period).return_levels[0].level
    assert fitted(floods(0, 60), levels=level).warnings == warnings


@pytest.mark.parametrize("shape", [0, 0.15, 0.3])
def test_gumbel_is_rejected_by_the_ratio_of_likelihoods(shape):
    values = floods(shape, 80)
    gev = stats.genextreme.fit(values, -shape, loc=100, scale=20)
    deviance = 2 * (stats.gumbel_r.nnlf(stats.gumbel_r.fit(values), values) - stats.genextreme.nnlf(gev, values))
    found = assess(values, 10, risk=0.1, extrapolate="gumbel")
    assert ("shape" in found.extrapolation.warnings) == (deviance > stats.chi2.ppf(0.95, 1))
    assert "holds only if the shape is 0" in str(found)
    assert str(found).count("--extrapolate gev") == 1


def test_nobody_is_sent_to_a_gev_that_would_be_refused():
    found = assess(100 - np.arange(12.0) ** 4, 10, risk=0.1, extrapolate="gumbel")
    assert "shape" in found.extrapolation.warnings
    assert "Go by the ranks" in str(found)
    assert "gev" not in str(found)


def test_a_safe_level_below_zero_is_doubted():
    found = fitted(WINDS, 5, risk=0.005, lower=True, extrapolate="gumbel")
    assert found.design.safe_level < 0 < found.design.level
    assert "negative" in found.warnings


@pytest.mark.parametrize("model", ["gev", "gumbel"])
def test_lows_have_the_risks_of_the_negated_highs(model):
    highs = assess(WINDS, 4, risk=0.1, extrapolate=model).extrapolation.design
    lows = assess(np.negative(WINDS), 4, risk=0.1, extrapolate=model, lower=True).extrapolation.design
    assert (-lows.level, -lows.safe_level, lows.risk) == pytest.approx((highs.level, highs.safe_level, highs.risk))
    assert 0.1 < lows.risk < 0.2
