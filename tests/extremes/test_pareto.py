import math

import numpy as np
import pytest
from scipy import optimize, stats

from edne import InputError, assess, read_record
from tests.records.synthetic import STORMS, record_from_lines

YEARS = 20


def pareto_sample(shape, size=80):
    return stats.genpareto.rvs(shape, 1000, 400, size, random_state=4)


def fit(peaks, future=1, threshold=1000, years=YEARS, **options):
    """Fit a generalised Pareto distribution to peaks that are spread evenly over `years` years."""
    dates = np.linspace(1900, 1899 + years, len(peaks)).astype(int)
    return assess(peaks, future, dates=dates, threshold=threshold, extrapolate=True, **options).extrapolation


@pytest.mark.parametrize(
    ("apart", "scale", "shape", "hundred_years"),
    [(3, 10.9938, 0.31099, (220.95, 114.21, 1420.1)), (1, 11.0742, 0.29179, (211.21, 113.28, 1190.3))],
)
def test_storm_fit_matches_reference_values(apart, scale, shape, hundred_years):
    """The figures are from a separate implementation on SciPy. R's evd and pyextremes agree with the first fit."""
    result = assess(read_record(STORMS), 5, threshold=25, apart=apart, extrapolate=True).extrapolation
    last = result.return_levels[-1]
    assert (result.model, result.location, result.warnings) == ("pareto", 25, ("far",))
    assert (result.scale, result.shape, last.level, last.low, last.high) == pytest.approx(
        (scale, shape, *hundred_years), rel=2e-4
    )


@pytest.mark.parametrize("shape", [-0.4, 0, 0.8])
def test_fit_and_probabilities_match_scipy(shape):
    peaks = pareto_sample(shape)
    result, rate = fit(peaks, 50, levels=[1800], periods=0.5, risk=0.1), len(peaks) / YEARS
    best_shape, _, scale = stats.genpareto.fit(peaks, shape, floc=1000, scale=400)
    assert (result.scale, 1 + result.shape) == pytest.approx((scale, 1 + best_shape), rel=1e-3)
    distribution, (answer,) = stats.genpareto(result.shape, 1000, result.scale), result.levels
    assert result.return_levels[0].level == pytest.approx(distribution.isf(1 / (0.5 * rate)))
    assert (math.log(answer.none_exceed), answer.return_period) == pytest.approx(
        (-50 * rate * distribution.sf(1800), 1 / (rate * distribution.sf(1800)))
    )
    assert result.design.period == pytest.approx(-50 / math.log(0.9))
    assert stats.poisson.sf(0, 50 * rate * distribution.sf(result.design.level)) == pytest.approx(0.1)


@pytest.mark.parametrize("shape", [-0.3, 0.2])
def test_profile_interval_matches_a_grid_search_over_shapes(shape):
    peaks, shapes = pareto_sample(shape), np.linspace(-0.9, 1.5, 4000)[:, None]
    result = fit(peaks, periods=50)
    best = stats.genpareto.logpdf(peaks, result.shape, 1000, result.scale).sum()
    for end in result.return_levels[0].low, result.return_levels[0].high:
        scales = (end - 1000) / stats.genpareto.isf(YEARS / (50 * len(peaks)), shapes)
        profile = stats.genpareto.logpdf(peaks, shapes, 1000, scales).sum(axis=1).max()
        assert 2 * (best - profile) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.01)


def test_censored_fit_matches_scipy(tmp_path):
    peaks = pareto_sample(0.1).round()
    rows = (f"{1900 + index // 4},{peak if peak < 1900 else '>1900'}" for index, peak in enumerate(peaks))
    result = assess(
        record_from_lines(tmp_path, "year,flow", *rows), 1, threshold=999, extrapolate="pareto"
    ).extrapolation

    def negative_log_likelihood(point):
        distribution = stats.genpareto(point[0], 999, point[1])
        return -distribution.logpdf(peaks[peaks < 1900]).sum() - (peaks >= 1900).sum() * distribution.logsf(1900)

    best = optimize.minimize(negative_log_likelihood, (0.1, 400), method="Nelder-Mead").x
    assert (result.shape, result.scale) == pytest.approx(best, rel=2e-3)


def test_minima_match_the_maxima_of_the_negated_record():
    maxima, minima = fit(pareto_sample(0.1), risk=0.1), fit(-pareto_sample(0.1), threshold=-1000, lower=True, risk=0.1)
    assert (minima.location, minima.scale, minima.shape) == (-1000, maxima.scale, maxima.shape)
    assert (-minima.design.level, -minima.design.low, -minima.design.high) == (
        maxima.design.level,
        maxima.design.high,
        maxima.design.low,
    )


def test_short_warning_depends_on_peak_count_and_far_warning_on_years():
    assert fit(pareto_sample(0, 30), periods=3 * YEARS).warnings == ()
    assert fit(pareto_sample(0, 29), periods=3 * YEARS + 1).warnings == ("short", "far")


@pytest.mark.parametrize(("extreme", "is_misfit"), [(10_000, False), (16_000, True)])
def test_improbably_large_peak_gets_the_misfit_warning(extreme, is_misfit):
    result = fit(np.append(stats.expon.ppf(np.arange(1, 500) / 500, 1000, 400), extreme), periods=10)
    p_as_large = 1 - stats.genpareto.cdf(extreme, result.shape, 1000, result.scale) ** 500
    assert ("misfit" in result.warnings) == is_misfit
    assert (p_as_large < 0.001) == is_misfit


def test_a_tail_is_heavy_above_a_shape_of_a_half():
    lighter, heavier = (stats.genpareto.ppf(np.arange(0.5, 80) / 80, shape, 1000, 400) for shape in (0.45, 0.6))
    assert (fit(lighter, periods=10).warnings, fit(heavier, periods=10).warnings) == ((), ("heavy",))


def test_default_periods_with_levels_below_the_threshold_are_omitted():
    assert [item.period for item in fit(pareto_sample(0, 30), years=300).return_levels] == [50, 100]


@pytest.mark.parametrize(
    ("peaks", "options", "message"),
    [
        (pareto_sample(0, 9), {}, "10 uncensored peaks"),
        (1001 + np.arange(20), {}, "shape, -1.00, is at the limit.*`threshold`"),
        # The uniform distribution beats a local maximum of the likelihood at a shape of -0.24.
        (1000 + np.array([1, 2, 3, 4, 6, 8, 18, 31, 37, 40]), {}, "shape, -1.00"),
        (1000 + 10.0 ** np.arange(12), {}, "shape, 2.00, is at the limit"),
        (pareto_sample(0), {"periods": [0.25, 10]}, "0.25-year return level is not beyond.*longer `periods`"),
        (pareto_sample(0), {"threshold": -1e308}, "magnitude of `threshold` is less than"),
        (pareto_sample(0), {"periods": 0}, "`periods` must be above 0"),
        (pareto_sample(0), {"risk": 0.99}, "not beyond.*smaller `risk`"),
    ],
)
def test_unfittable_peaks_and_invalid_options_are_rejected(peaks, options, message):
    with pytest.raises(InputError, match=message):
        fit(peaks, **options)
