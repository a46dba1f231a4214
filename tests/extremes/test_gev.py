import numpy as np
import pytest
from scipy import optimize, stats

from edne import InputError, assess
from edne.records.record import Record
from tests.records.synthetic import days
from tests.support import WINDS


def fit(values, model="gev", periods=100, future=1, **options):
    return assess(values, future, extrapolate=model, periods=periods, **options).extrapolation


def sample(shape, size=60):
    """Of the size of a great river's floods, at which SciPy's default fit goes wild."""
    return stats.genextreme.rvs(-shape, 90_000, 40_000, size, random_state=3)


def test_the_reports_winds():
    """The figures are from a separate implementation on SciPy."""
    found = assess(WINDS, 4, extrapolate=True).extrapolation
    assert (found.location, found.scale, found.shape) == pytest.approx((45.2492, 5.0802, 0.13201), abs=2e-4)
    assert [each.period for each in found.return_levels] == [10, 50, 100]
    assert tuple(vars(found.return_levels[-1]).values()) == pytest.approx((100, 77.399, 60.769, 256.59), abs=0.01)
    assert found.warnings == ("short", "far")


@pytest.mark.parametrize("shape", [-0.4, 0, 0.2, 0.8])
def test_against_scipy_started_at_the_truth(shape):
    values = sample(shape)
    found = fit(values, levels=[300_000], future=50)
    c, location, scale = stats.genextreme.fit(values, -shape, loc=90_000, scale=40_000)
    assert (found.location, found.scale) == pytest.approx((location, scale), rel=1e-3)
    assert found.shape == pytest.approx(-c, abs=1e-3)
    law = stats.genextreme(-found.shape, found.location, found.scale)
    assert (found.return_levels[0].level, found.levels[0].none_exceed) == pytest.approx(
        (law.isf(0.01), law.cdf(300_000) ** 50)
    )
    assert found.levels[0].return_period == (pytest.approx(1 / law.sf(300_000)) if law.sf(300_000) else None)


def test_gumbel_and_its_profile_against_scipy():
    values = sample(0)
    found, best = fit(values, "gumbel"), stats.gumbel_r.fit(values)
    assert (found.location, found.scale, found.shape) == pytest.approx((*best, 0), rel=1e-4)
    for end in found.return_levels[0].low, found.return_levels[0].high:
        held = optimize.minimize_scalar(
            lambda scale, end=end: stats.gumbel_r.nnlf((end - scale * stats.gumbel_r.isf(0.01), scale), values),
            bounds=(1e4, 1e5),
        )
        assert 2 * (held.fun - stats.gumbel_r.nnlf(best, values)) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_censored_values_against_scipys_censored_fit():
    values = sample(0.1)
    censoring = (values > 200_000).astype(np.int8) - (values < 70_000)
    values = values.clip(70_000, 200_000)
    data = stats.CensoredData(values[censoring == 0], left=values[censoring < 0], right=values[censoring > 0])
    c, location, scale = stats.genextreme.fit(data, -0.1, loc=90_000, scale=40_000)
    found = fit(Record(values, censoring))
    assert (found.location, found.scale, 1 + found.shape) == pytest.approx((location, scale, 1 - c), rel=1e-3)


def test_a_short_record_whose_profile_has_two_peaks():
    values = np.array([14.17, 10.88, 7.9, 8.7, 16.04, 8.64, 8.98, 14.07, 9.71, 15.89])
    found = fit(values, periods=2)
    end = found.return_levels[0].high
    shapes, scales = np.linspace(-0.9999, 1, 300)[:, None, None], np.geomspace(0.5, 30, 600)[:, None]
    locations = end - scales * stats.genextreme.median(-shapes)
    held = stats.genextreme.logpdf(values, -shapes, locations, scales).sum(axis=-1).max()
    best = stats.genextreme.logpdf(values, -found.shape, found.location, found.scale).sum()
    assert 2 * (best - held) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.05)


def test_lows_are_the_highs_of_the_negated_record():
    highs, lows = fit(sample(0.1), "gumbel"), fit(-sample(0.1), "gumbel", lower=True)
    (high,), (low,) = highs.return_levels, lows.return_levels
    assert (lows.location, lows.scale, low.level, low.low, low.high) == (
        -highs.location,
        highs.scale,
        -high.level,
        -high.high,
        -high.low,
    )


def test_warnings_and_an_unbounded_end():
    assert "bounded" in fit(sample(-0.7)).warnings
    assert "negative" in fit(WINDS, "gumbel", 10**6, lower=True).warnings
    heavy = fit(sample(1.5, 12))
    assert "heavy" in heavy.warnings
    assert heavy.return_levels[0].high is None


@pytest.mark.parametrize("lower", [False, True])
def test_the_design_level_carries_the_risk(lower):
    sign = -1 if lower else 1
    found = fit(sign * sample(0.1), periods=10, future=50, risk=0.1, lower=lower)
    law = stats.genextreme(-found.shape, sign * found.location, found.scale)
    assert (found.design.period, law.cdf(sign * found.design.level) ** 50) == pytest.approx((475.06, 0.9), rel=1e-5)
    (best,) = fit(sign * sample(0.1), periods=found.design.period, lower=lower).return_levels
    assert vars(best).items() <= vars(found.design).items()
    assert found.warnings == ("far",)


@pytest.mark.parametrize("risk", ["1e-29", "0.99999999999999999999"])
def test_any_risk_has_a_design_level(risk):
    design = fit(WINDS, "gumbel", risk=risk).design
    assert design.low < design.level < design.high


def with_extreme(values, extreme, censoring=0):
    return Record(np.append(values, extreme), np.append(np.zeros(len(values), np.int8), np.int8(censoring)))


def test_an_extreme_too_far_out_is_a_misfit():
    body = stats.gumbel_r.ppf(np.arange(1, 200) / 200)
    for extreme, is_misfit in (12, False), (13, True):
        found = fit(with_extreme(body, extreme), "gumbel")
        as_far = 1 - stats.gumbel_r.cdf(extreme, found.location, found.scale) ** 200
        assert ("misfit" in found.warnings) == is_misfit
        assert (as_far < 0.001) == is_misfit
    assert "misfit" in fit(with_extreme(body, 13, 1), "gumbel").warnings
    assert "misfit" in fit(with_extreme(-body, -13, -1), "gumbel", lower=True).warnings
    assert "misfit" not in fit(with_extreme(body, 13, -1), "gumbel").warnings


def test_an_extreme_too_near_is_a_misfit_unless_it_is_censored():
    body = np.linspace(0, 1, 200)
    assert "misfit" in fit(with_extreme(body, 1.01), "gumbel").warnings
    assert "misfit" not in fit(with_extreme(body, 1.01, 1), "gumbel").warnings
    assert "misfit" not in fit(with_extreme(body, 3, -1), "gumbel").warnings


def test_a_refused_fit_of_daily_values_is_not_sent_to_gumbel():
    rain = np.random.default_rng(1).normal(size=400).clip(0)
    with pytest.raises(InputError, match=r"`annual=True`.*`threshold`") as refusal:
        fit(rain, dates=days(400))
    assert "gumbel" not in str(refusal.value)


@pytest.mark.parametrize(("flows", "gumbel_will_do"), [([0] * 9, False), ([0.5] * 9, False), ([500] * 9, True)])
def test_low_flows_are_not_sent_to_a_law_that_makes_them_negative(flows, gumbel_will_do):
    with pytest.raises(InputError, match="best shape") as refusal:
        fit(flows + [flows[0] + wind - 38 for wind in WINDS], lower=True)
    assert ("gumbel" in str(refusal.value).lower()) == gumbel_will_do


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (WINDS[:9], {}, "too short"),
        ([1, 2, 3, 4] * 5, {}, "different"),
        ([0] * 9 + WINDS, {}, "tied at the smallest.*gumbel"),
        ([0] * 9 + WINDS, {}, "Daily values need their dates"),
        ([0] * 9 + WINDS, {"dates": range(1950, 1976)}, "smallest. Try `extrapolate=.gumbel.`.$"),
        (100 - np.arange(12.0) ** 4, {}, "best shape.*gumbel"),
        (WINDS, {"periods": 1}, "period"),
        (WINDS, {"model": "weibull"}, "extrapolate"),
    ],
)
def test_refusals(values, options, words):
    with pytest.raises(InputError, match=words):
        fit(values, **options)
