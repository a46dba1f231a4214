"""Tests of whether a list of losses has steady Poisson counts, and steady sizes that follow a log-gamma."""

import math
from dataclasses import dataclass

import numpy as np

from edne.answers.losses.events import Events
from edne.answers.losses.predictive_total import largest_size_below_tail
from edne.common.arrays import Reals
from edne.common.incomplete_gamma import chi_squared_tail
from edne.records.iid_checks import Direction, mid_ranks

MIN_EVENTS_FOR_FIT_CHECK = 20

_SIGNIFICANCE_LEVEL = 0.05 / 4  # A Bonferroni correction for the four checks.
_LARGE_LOSS_SIGNIFICANCE_LEVEL = 0.05
_MAX_BINS = 9
_MIN_EVENTS_PER_BIN = 5
_MAX_SLOPE = 30.0  # The largest change in the logarithm of the rate per year that is searched.
_BISECTIONS = 80


@dataclass(frozen=True)
class LossCheck:
    """The result of one check: "trend" (in frequency), "dispersion", "drift" (a trend in severity) or "fit".

    The statistic and the p-value are None if the check was not made. Only "trend" and "drift" have a direction.
    """

    name: str
    statistic: float | None
    p_value: float | None
    flagged: bool
    direction: Direction | None = None


def check_losses(counts: Reals, years: Reals, sizes: Reals, fitted_cdf: Reals) -> tuple[LossCheck, ...]:
    """Run the four checks: frequency trend, dispersion, severity trend and goodness of fit.

    `counts` has the number of events in each year. The other arrays have one entry per event, and `fitted_cdf` is the
    fitted distribution function at that event's size.
    """
    return (
        _check_frequency_trend(counts),
        _check_dispersion(counts),
        _check_severity_trend(years, sizes),
        _check_goodness_of_fit(fitted_cdf),
    )


def largest_losses_decline(events: Events) -> bool:
    """Return True if large losses have become significantly less frequent, and the annual maxima tend to fall.

    Neither depends on how completely the small losses were reported, whereas the "trend" and "drift" checks do.
    """
    is_large = events.sizes > largest_size_below_tail(np.sort(events.sizes))
    trend = _check_frequency_trend(events.sum_by_year(is_large.astype(float)))
    assert trend.p_value is not None
    if trend.direction == "up" or trend.p_value >= _LARGE_LOSS_SIGNIFICANCE_LEVEL:
        return False
    annual_maxima = np.zeros(len(events.span))
    np.maximum.at(annual_maxima, (events.years - events.span.start).astype(int), events.sizes)
    years_from_middle = np.arange(len(annual_maxima)) - (len(annual_maxima) - 1) / 2
    return bool(mid_ranks(annual_maxima) @ years_from_middle < 0)


def _make_check(name: str, statistic: float, p_value: float, direction: Direction | None = None) -> LossCheck:
    """Return a check's result, flagged if its p-value is below the significance level."""
    return LossCheck(name, statistic, p_value, p_value < _SIGNIFICANCE_LEVEL, direction)


def _check_frequency_trend(counts: Reals) -> LossCheck:
    """Test the annual counts for a trend, by the likelihood ratio of a Poisson rate exp(a + b t) to a constant.

    At the maximum-likelihood slope b, the model's mean year equals that of the events. The model's mean year increases
    with b, so b is found by bisection.
    """
    years = np.arange(len(counts))
    from_mean_year = years - np.average(years, weights=counts)
    low = -_MAX_SLOPE
    high = _MAX_SLOPE
    for _ in range(_BISECTIONS):
        slope = (low + high) / 2
        log_rates = slope * from_mean_year
        log_rates -= log_rates.max()
        if np.exp(log_rates) @ from_mean_year < 0:
            low = slope
        else:
            high = slope
    log_ratios = log_rates - math.log(np.exp(log_rates).mean())  # Each year's rate relative to the constant rate.
    deviance = max(0.0, 2 * float(counts @ log_ratios))
    return _make_check("trend", deviance, chi_squared_tail(deviance, 1), "up" if slope > 0 else "down")


def _check_dispersion(counts: Reals) -> LossCheck:
    """Test whether the annual counts vary more than Poisson counts would."""
    pearson = _pearson_statistic(counts)
    return _make_check("dispersion", pearson, chi_squared_tail(pearson, len(counts) - 1))


def _check_severity_trend(years: Reals, sizes: Reals) -> LossCheck:
    """Test for a trend in the sizes of the events, by Spearman's rank correlation with their years."""
    spearman = float(np.corrcoef(mid_ranks(years), mid_ranks(sizes))[0, 1])
    z = math.sqrt(len(sizes) - 1) * spearman
    return _make_check("drift", z, math.erfc(abs(z) / math.sqrt(2)), "up" if z > 0 else "down")


def _check_goodness_of_fit(fitted_cdf: Reals) -> LossCheck:
    """Test the fitted distribution of sizes by chi-squared on equally likely bins, if there are enough events."""
    if len(fitted_cdf) < MIN_EVENTS_FOR_FIT_CHECK:
        return LossCheck("fit", None, None, False)
    bins = min(_MAX_BINS, len(fitted_cdf) // _MIN_EVENTS_PER_BIN)
    bin_indices = np.minimum(fitted_cdf * bins, bins - 1).astype(int)
    pearson = _pearson_statistic(np.bincount(bin_indices, minlength=bins).astype(float))
    degrees_of_freedom = bins - 3  # One each is lost to the total count, the shape and the scale.
    return _make_check("fit", pearson, chi_squared_tail(pearson, degrees_of_freedom))


def _pearson_statistic(counts: Reals) -> float:
    """Return Pearson's chi-squared statistic for the hypothesis that all the counts have the same mean."""
    return float(((counts - counts.mean()) ** 2).sum() / counts.mean())
