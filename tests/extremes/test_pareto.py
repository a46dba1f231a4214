import math

import numpy as np
import pytest
from scipy import optimize, stats

from edne import InputError, assess, read_record
from tests.records.synthetic import STORMS, from_text

YEARS = 20


def sample(shape, size=80):
    return stats.genpareto.rvs(shape, 1000, 400, size, random_state=4)


def fit(peaks, future=1, threshold=1000, years=YEARS, **options):
    dates = np.linspace(1900, 1899 + years, len(peaks)).astype(int)
    return assess(peaks, future, dates=dates, threshold=threshold, extrapolate=True, **options).extrapolation


@pytest.mark.parametrize(
    ("apart", "scale", "shape", "hundred_years"),
    [(3, 10.9938, 0.31099, (220.95, 114.21, 1420.1)), (1, 11.0742, 0.29179, (211.21, 113.28, 1190.3))],
)
def test_the_storms(apart, scale, shape, hundred_years):
    """The figures are from a separate implementation on SciPy. R's evd and pyextremes agree with the first fit."""
    found = assess(read_record(STORMS), 5, threshold=25, apart=apart, extrapolate=True).extrapolation
    last = found.return_levels[-1]
    assert (found.model, found.location, found.warnings) == ("pareto", 25, ("far",))
    assert (found.scale, found.shape, last.level, last.low, last.high) == pytest.approx(
        (scale, shape, *hundred_years), rel=2e-4
    )


@pytest.mark.parametrize("shape", [-0.4, 0, 0.8])
def test_against_scipy(shape):
    peaks = sample(shape)
    found, rate = fit(peaks, 50, levels=[1800], periods=0.5, risk=0.1), len(peaks) / YEARS
    best_shape, _, scale = stats.genpareto.fit(peaks, shape, floc=1000, scale=400)
    assert (found.scale, 1 + found.shape) == pytest.approx((scale, 1 + best_shape), rel=1e-3)
    law, (answer,) = stats.genpareto(found.shape, 1000, found.scale), found.levels
    assert found.return_levels[0].level == pytest.approx(law.isf(1 / (0.5 * rate)))
    assert (math.log(answer.none_exceed), answer.return_period) == pytest.approx(
        (-50 * rate * law.sf(1800), 1 / (rate * law.sf(1800)))
    )
    assert found.design.period == pytest.approx(-50 / math.log(0.9))
    assert stats.poisson.sf(0, 50 * rate * law.sf(found.design.level)) == pytest.approx(0.1)


@pytest.mark.parametrize("shape", [-0.3, 0.2])
def test_the_interval_against_a_grid_of_shapes(shape):
    peaks, shapes = sample(shape), np.linspace(-0.9, 1.5, 4000)[:, None]
    found = fit(peaks, periods=50)
    best = stats.genpareto.logpdf(peaks, found.shape, 1000, found.scale).sum()
    for end in found.return_levels[0].low, found.return_levels[0].high:
        scales = (end - 1000) / stats.genpareto.isf(YEARS / (50 * len(peaks)), shapes)
        held = stats.genpareto.logpdf(peaks, shapes, 1000, scales).sum(axis=1).max()
        assert 2 * (best - held) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.01)


def test_censored_peaks_against_scipy(tmp_path):
    peaks = sample(0.1).round()
    rows = (f"{1900 + at // 4},{peak if peak < 1900 else '>1900'}" for at, peak in enumerate(peaks))
    found = assess(from_text(tmp_path, "year,flow", *rows), 1, threshold=999, extrapolate="pareto").extrapolation

    def misfit(point):
        law = stats.genpareto(point[0], 999, point[1])
        return -law.logpdf(peaks[peaks < 1900]).sum() - (peaks >= 1900).sum() * law.logsf(1900)

    best = optimize.minimize(misfit, (0.1, 400), method="Nelder-Mead").x
    assert (found.shape, found.scale) == pytest.approx(best, rel=2e-3)


def test_lows_are_the_highs_of_the_negated_record():
    highs, lows = fit(sample(0.1), risk=0.1), fit(-sample(0.1), threshold=-1000, lower=True, risk=0.1)
    assert (lows.location, lows.scale, lows.shape) == (-1000, highs.scale, highs.shape)
    assert (-lows.design.level, -lows.design.low, -lows.design.high) == (
        highs.design.level,
        highs.design.high,
        highs.design.low,
    )


def test_short_counts_peaks_and_far_counts_years():
    assert fit(sample(0, 30), periods=3 * YEARS).warnings == ()
    assert fit(sample(0, 29), periods=3 * YEARS + 1).warnings == ("short", "far")


@pytest.mark.parametrize(("extreme", "is_misfit"), [(10_000, False), (16_000, True)])
def test_a_peak_far_beyond_the_rest_is_a_misfit(extreme, is_misfit):
    found = fit(np.append(stats.expon.ppf(np.arange(1, 500) / 500, 1000, 400), extreme), periods=10)
    as_far = 1 - stats.genpareto.cdf(extreme, found.shape, 1000, found.scale) ** 500
    assert ("misfit" in found.warnings) == is_misfit
    assert (as_far < 0.001) == is_misfit


def test_a_tail_is_heavy_above_a_shape_of_a_half():
    lighter, heavier = (stats.genpareto.ppf(np.arange(0.5, 80) / 80, shape, 1000, 400) for shape in (0.45, 0.6))
    assert (fit(lighter, periods=10).warnings, fit(heavier, periods=10).warnings) == ((), ("heavy",))


def test_usual_periods_that_do_not_reach_the_threshold_are_left_out():
    assert [each.period for each in fit(sample(0, 30), years=300).return_levels] == [50, 100]


@pytest.mark.parametrize(
    ("peaks", "options", "words"),
    [
        (sample(0, 9), {}, "10 measured peaks"),
        (1001 + np.arange(20), {}, "shape, -1.00, is at the edge.*`threshold`"),
        # The uniform law beats a local peak at a shape of -0.24.
        (1000 + np.array([1, 2, 3, 4, 6, 8, 18, 31, 37, 40]), {}, "shape, -1.00"),
        (1000 + 10.0 ** np.arange(12), {}, "shape, 2.00, is at the edge"),
        (sample(0), {"periods": [0.25, 10]}, "0.25 years is not beyond.*longer `periods`"),
        (sample(0), {"threshold": -1e308}, "`threshold` of a size under"),
        (sample(0), {"periods": 0}, "period must be above 0"),
        (sample(0), {"risk": 0.99}, "not beyond.*smaller `risk`"),
    ],
)
def test_refusals(peaks, options, words):
    with pytest.raises(InputError, match=words):
        fit(peaks, **options)
