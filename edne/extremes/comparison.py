"""Return levels by other common methods, as a cross-check on the main fit. They never change the answer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.fitting import Fit
from edne.extremes.gev import l_moments
from edne.extremes.pearson3 import pearson3_quantiles
from edne.records.sample import Sample

# Hosking's k is minus the shape. Over this range, the GEV's L-skewness falls from 1 to within rounding error of -1.
_K_RANGE = (-1.0, 50.0)
_K_TOLERANCE = 1e-12
_ZERO_K_TOLERANCE = 1e-7  # Closer to zero than this, the general formula loses its digits, and its limit is used.


@dataclass(frozen=True)
class ComparedLevel:
    """The return level that one method gives for one return period."""

    period: float
    level: float


@dataclass(frozen=True)
class ComparedMethod:
    """The return levels by one other method.

    Attributes
    ----------
    method : str
        "gev_usual_shape", "gev_lmoments", "log_pearson3" or "gumbel_moments".
    return_levels : tuple of ComparedLevel
        One entry for each of the main fit's return periods, and then one for the design period, if there is one.
    """

    method: str
    return_levels: tuple[ComparedLevel, ...]


def compare_methods(sample: Sample, periods: Sequence[float], usual_fit: Fit | None) -> tuple[ComparedMethod, ...]:
    """Return the levels by each method that can be computed, or nothing for minima, peaks or censored values.

    `usual_fit` is the fit with the usual prior on the shape, if it is to be listed. Call this function with NumPy's
    warnings suppressed.
    """
    if sample.lower or sample.peaks or sample.record.censoring.any():
        return ()
    values = sample.record.values
    exceedance = 1 / np.array(periods)
    reduced_variates = -np.log(-np.log1p(-exceedance))
    levels_by_method = {
        "gev_usual_shape": np.array([usual_fit.level(period) for period in periods]) if usual_fit else None,
        "gev_lmoments": _gev_by_l_moments(values, reduced_variates),
        "log_pearson3": _log_pearson3(values, exceedance),
        "gumbel_moments": _gumbel_by_moments(values, reduced_variates),
    }
    return tuple(
        ComparedMethod(method, tuple(map(ComparedLevel, periods, levels.tolist())))
        for method, levels in levels_by_method.items()
        if levels is not None and np.isfinite(levels).all()
    )


def _gev_by_l_moments(values: Reals, reduced_variates: Reals) -> Reals | None:
    """Return the levels of the GEV distribution that has the sample's first three L-moments, or None if none has."""
    mean, l_scale, l_skewness = l_moments(values)
    if not -1 < l_skewness < 1:
        return None
    k = _solve_for_k(l_skewness)
    if abs(k) < _ZERO_K_TOLERANCE:
        return mean + l_scale / math.log(2) * (reduced_variates - np.euler_gamma)
    return mean + l_scale * (1 - np.exp(-k * reduced_variates) / math.gamma(1 + k)) / (1 - math.pow(2, -k))


def _solve_for_k(l_skewness: float) -> float:
    """Solve 2 (1 - 3**-k) / (1 - 2**-k) - 3 = L-skewness by bisection. No midpoint of `_K_RANGE` is exactly 0."""
    low, high = _K_RANGE
    while high - low > _K_TOLERANCE:
        k = (low + high) / 2
        if 2 * math.expm1(-k * math.log(3)) / math.expm1(-k * math.log(2)) - 3 > l_skewness:
            low = k
        else:
            high = k
    return (low + high) / 2


def _log_pearson3(values: Reals, exceedance: Reals) -> Reals | None:
    """Return the levels of a Pearson III distribution fitted to the logarithms by moments, with the station skew.

    Return None if a value is not positive, or if the logarithms are all equal after rounding.
    """
    if values.min() <= 0:
        return None
    logs = np.log(values)
    if logs.min() == logs.max():
        return None
    n = len(logs)
    sd = logs.std(ddof=1)
    standardised = (logs - logs.mean()) / sd
    skewness = float(n * (standardised**3).sum() / ((n - 1) * (n - 2)))
    levels: Reals = np.exp(logs.mean() + sd * pearson3_quantiles(skewness, exceedance))
    return levels


def _gumbel_by_moments(values: Reals, reduced_variates: Reals) -> Reals:
    """Return the levels of the Gumbel distribution that has the sample's mean and standard deviation."""
    scale = float(values.std(ddof=1)) * math.sqrt(6) / math.pi
    return float(values.mean()) + scale * (reduced_variates - np.euler_gamma)
