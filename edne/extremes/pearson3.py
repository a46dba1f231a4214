"""Quantiles of the Pearson type III distribution, which is a gamma distribution that is shifted and scaled."""

import math
from statistics import NormalDist

import numpy as np

from edne.common.arrays import Reals
from edne.common.incomplete_gamma import gamma_tails

# Below this skewness the incomplete gamma function is slow. The Cornish-Fisher expansion is then accurate to 1e-5, for
# return periods of up to a million.
_MAX_SKEWNESS_FOR_EXPANSION = 0.1
_GRID_CELLS = 64
_REFINEMENTS = 5


def pearson3_quantiles(skewness: float, exceedance: Reals) -> Reals:
    """Return the values that a Pearson III variable with mean 0 and variance 1 exceeds with these probabilities."""
    if abs(skewness) < _MAX_SKEWNESS_FOR_EXPANSION:
        return _cornish_fisher_quantiles(skewness, exceedance)
    shape = 4 / skewness**2
    if skewness > 0:
        return (_gamma_quantiles(shape, below=1 - exceedance, above=exceedance) - shape) / math.sqrt(shape)
    return (shape - _gamma_quantiles(shape, below=exceedance, above=1 - exceedance)) / math.sqrt(shape)


def _cornish_fisher_quantiles(skewness: float, exceedance: Reals) -> Reals:
    """Return the quantiles as the normal ones, corrected to the third power of the skewness."""
    z = np.array([-NormalDist().inv_cdf(probability) for probability in exceedance.tolist()])
    first_order = (z**2 - 1) / 6
    second_order = (z**3 - 7 * z) / 144
    third_order = (16 - 7 * z**2 - 3 * z**4) / 6480
    quantiles: Reals = z + skewness * first_order + skewness**2 * second_order + skewness**3 * third_order
    return quantiles


def _gamma_quantiles(shape: float, below: Reals, above: Reals) -> Reals:
    """Return the x at which P(X <= x) is `below` and P(X > x) is `above`, for a gamma distribution with a scale of 1.

    The smaller probability of each pair is used, because the larger may have been rounded to 1. The search lays a grid
    over a bracket and keeps the cell that holds the quantile, which takes far fewer calls than bisection does.
    """
    log_odds = -np.log(above)
    low = np.zeros(len(above))
    width: Reals = shape + np.sqrt(2 * shape * log_odds) + log_odds  # This is a Chernoff bound on the quantile.
    for _ in range(_REFINEMENTS):
        width = width / _GRID_CELLS
        grid = low + width * np.arange(1, _GRID_CELLS)[:, None]
        cdf, survival = gamma_tails(shape, grid)
        is_short_of_quantile = np.where(above < below, survival > above, cdf < below)
        low = low + width * is_short_of_quantile.sum(axis=0)
    return low + width / 2
