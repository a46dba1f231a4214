import numpy as np
import pytest
from scipy import optimize, stats

from edne import InputError, assess
from edne.records.record import Record
from tests.records.synthetic import days
from tests.support import WINDS


def fit(values, model="gev", periods=100, future=1, **options):
    return assess(values, future, extrapolate=model, periods=periods, **options).extrapolation


def gev_sample(shape, size=60):
    """Return GEV values as large as a major river's floods, a scale at which SciPy's default fit fails."""
    return stats.genextreme.rvs(-shape, 90_000, 40_000, size, random_state=3)


def test_cape_kennedy_fit_matches_reference_values():
    """The figures are from a separate implementation on SciPy."""
    result = assess(WINDS, 4, extrapolate=True).extrapolation
    assert (result.location, result.scale, result.shape) == pytest.approx((45.2492, 5.0802, 0.13201), abs=2e-4)
    assert [item.period for item in result.return_levels] == [10, 50, 100]
    assert tuple(vars(result.return_levels[-1]).values()) == pytest.approx((100, 77.399, 60.769, 256.59), abs=0.01)
    assert result.warnings == ("short", "far")


@pytest.mark.parametrize("shape", [-0.4, 0, 0.2, 0.8])
def test_fit_matches_scipy_started_at_the_true_parameters(shape):
    values = gev_sample(shape)
    result = fit(values, levels=[300_000], future=50)
    c, location, scale = stats.genextreme.fit(values, -shape, loc=90_000, scale=40_000)
    assert (result.location, result.scale) == pytest.approx((location, scale), rel=1e-3)
    assert result.shape == pytest.approx(-c, abs=1e-3)
    distribution = stats.genextreme(-result.shape, result.location, result.scale)
    assert (result.return_levels[0].level, result.levels[0].none_exceed) == pytest.approx(
        (distribution.isf(0.01), distribution.cdf(300_000) ** 50)
    )
    assert result.levels[0].return_period == (
        pytest.approx(1 / distribution.sf(300_000)) if distribution.sf(300_000) else None
    )


def test_gumbel_fit_and_profile_interval_match_scipy():
    values = gev_sample(0)
    result, best = fit(values, "gumbel"), stats.gumbel_r.fit(values)
    assert (result.location, result.scale, result.shape) == pytest.approx((*best, 0), rel=1e-4)
    for end in result.return_levels[0].low, result.return_levels[0].high:
        profile = optimize.minimize_scalar(
            lambda scale, end=end: stats.gumbel_r.nnlf((end - scale * stats.gumbel_r.isf(0.01), scale), values),
            bounds=(1e4, 1e5),
        )
        assert 2 * (profile.fun - stats.gumbel_r.nnlf(best, values)) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_censored_fit_matches_scipy():
    values = gev_sample(0.1)
    censoring = (values > 200_000).astype(np.int8) - (values < 70_000)
    values = values.clip(70_000, 200_000)
    data = stats.CensoredData(values[censoring == 0], left=values[censoring < 0], right=values[censoring > 0])
    c, location, scale = stats.genextreme.fit(data, -0.1, loc=90_000, scale=40_000)
    result = fit(Record(values, censoring))
    assert (result.location, result.scale, 1 + result.shape) == pytest.approx((location, scale, 1 - c), rel=1e-3)


def test_interval_uses_the_global_maximum_of_a_bimodal_likelihood():
    values = np.array([14.17, 10.88, 7.9, 8.7, 16.04, 8.64, 8.98, 14.07, 9.71, 15.89])
    result = fit(values, periods=2)
    end = result.return_levels[0].high
    shapes, scales = np.linspace(-0.9999, 1, 300)[:, None, None], np.geomspace(0.5, 30, 600)[:, None]
    locations = end - scales * stats.genextreme.median(-shapes)
    profile = stats.genextreme.logpdf(values, -shapes, locations, scales).sum(axis=-1).max()
    best = stats.genextreme.logpdf(values, -result.shape, result.location, result.scale).sum()
    assert 2 * (best - profile) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.05)


def test_minima_match_the_maxima_of_the_negated_record():
    maxima, minima = fit(gev_sample(0.1), "gumbel"), fit(-gev_sample(0.1), "gumbel", lower=True)
    (high,), (low,) = maxima.return_levels, minima.return_levels
    assert (minima.location, minima.scale, low.level, low.low, low.high) == (
        -maxima.location,
        maxima.scale,
        -high.level,
        -high.high,
        -high.low,
    )


def test_bounded_negative_and_heavy_fits_get_warnings():
    assert "bounded" in fit(gev_sample(-0.7)).warnings
    assert "negative" in fit(WINDS, "gumbel", 10**6, lower=True).warnings
    heavy = fit(gev_sample(1.5, 12))
    assert "heavy" in heavy.warnings
    assert heavy.return_levels[0].high is None


@pytest.mark.parametrize("lower", [False, True])
def test_best_fit_design_level_has_the_requested_risk(lower):
    sign = -1 if lower else 1
    result = fit(sign * gev_sample(0.1), periods=10, future=50, risk=0.1, lower=lower)
    distribution = stats.genextreme(-result.shape, sign * result.location, result.scale)
    assert (result.design.period, distribution.cdf(sign * result.design.level) ** 50) == pytest.approx(
        (475.06, 0.9), rel=1e-5
    )
    (best,) = fit(sign * gev_sample(0.1), periods=result.design.period, lower=lower).return_levels
    assert vars(best).items() <= vars(result.design).items()
    assert result.warnings == ("far",)


@pytest.mark.parametrize("risk", ["1e-29", "0.99999999999999999999"])
def test_risks_near_zero_and_one_have_a_design_level(risk):
    design = fit(WINDS, "gumbel", risk=risk).design
    assert design.low < design.level < design.high


def with_extreme(values, extreme, censoring=0):
    """Return a record of the uncensored values followed by one value with the given censoring code."""
    return Record(np.append(values, extreme), np.append(np.zeros(len(values), np.int8), np.int8(censoring)))


def test_improbably_large_maximum_gets_the_misfit_warning():
    body = stats.gumbel_r.ppf(np.arange(1, 200) / 200)
    for extreme, is_misfit in (12, False), (13, True):
        result = fit(with_extreme(body, extreme), "gumbel")
        p_as_large = 1 - stats.gumbel_r.cdf(extreme, result.location, result.scale) ** 200
        assert ("misfit" in result.warnings) == is_misfit
        assert (p_as_large < 0.001) == is_misfit
    assert "misfit" in fit(with_extreme(body, 13, 1), "gumbel").warnings
    assert "misfit" in fit(with_extreme(-body, -13, -1), "gumbel", lower=True).warnings
    assert "misfit" not in fit(with_extreme(body, 13, -1), "gumbel").warnings


def test_improbably_small_maximum_gets_the_misfit_warning_unless_censored():
    body = np.linspace(0, 1, 200)
    assert "misfit" in fit(with_extreme(body, 1.01), "gumbel").warnings
    assert "misfit" not in fit(with_extreme(body, 1.01, 1), "gumbel").warnings
    assert "misfit" not in fit(with_extreme(body, 3, -1), "gumbel").warnings


def test_error_for_daily_values_does_not_suggest_gumbel():
    rain = np.random.default_rng(1).normal(size=400).clip(0)
    with pytest.raises(InputError, match=r"`annual=True`.*`threshold`") as refusal:
        fit(rain, dates=days(400))
    assert "gumbel" not in str(refusal.value)


@pytest.mark.parametrize(("flows", "suggests_gumbel"), [([0] * 9, False), ([0.5] * 9, False), ([500] * 9, True)])
def test_error_for_low_flows_suggests_gumbel_only_if_its_levels_stay_positive(flows, suggests_gumbel):
    with pytest.raises(InputError, match="fitted shape") as refusal:
        fit(flows + [flows[0] + wind - 38 for wind in WINDS], lower=True)
    assert ("gumbel" in str(refusal.value).lower()) == suggests_gumbel


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (WINDS[:9], {}, "too short"),
        ([1, 2, 3, 4] * 5, {}, "4 distinct"),
        ([0] * 9 + WINDS, {}, "tied at the minimum.*gumbel"),
        ([0] * 9 + WINDS, {}, "daily values, give their dates"),
        ([0] * 9 + WINDS, {"dates": range(1950, 1976)}, "minimum. Try `extrapolate=.gumbel.`.$"),
        (100 - np.arange(12.0) ** 4, {}, "fitted shape.*gumbel"),
        (WINDS, {"periods": 1}, "period"),
        (WINDS, {"model": "weibull"}, "extrapolate"),
    ],
)
def test_unfittable_samples_and_invalid_options_are_rejected(values, options, message):
    with pytest.raises(InputError, match=message):
        fit(values, **options)
