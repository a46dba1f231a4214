"""Fit the generalised extreme-value (GEV) distribution by maximum likelihood (Coles 2001, chapter 3).

Its distribution function is exp(-t), with t as defined in `fitting`. The Gumbel distribution is the case of shape 0.
Each value is the maximum of one trial, such as a year.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.fitting import ZERO_SHAPE_TOLERANCE, Distribution, Fit, Optimum, capped_exp, standard_level
from edne.extremes.prior import Prior
from edne.extremes.solvers import Point
from edne.tabular import ABOVE, BELOW, MEASURED, Censoring

_EULER_GAMMA = 0.5772
# This is the Gumbel distribution whose first two L-moments are 0 and 1.
_STANDARD_GUMBEL = Distribution(-_EULER_GAMMA / math.log(2), 1 / math.log(2), 0)


class GevFit(Fit):
    """A GEV fit to block maxima, which may be censored. If `gumbel` is true, the shape is fixed at 0.

    The data are standardised by their first two L-moments.
    """

    def __init__(self, values: Reals, censoring: Censoring, gumbel: bool, prior: Prior | None = None) -> None:
        centre, unit, self._skewness = l_moments(values)
        standardised = (values - centre) / unit
        self._measured = standardised[censoring == MEASURED]
        self._left_censored = standardised[censoring == BELOW]
        self._right_censored = standardised[censoring == ABOVE]
        self._gumbel = gumbel
        super().__init__(centre, unit, len(self._measured), prior)

    def reduced_variate(self, period: float) -> float:
        """Return the Gumbel reduced variate of a return period T, which is -log(-log(1 - 1 / T))."""
        return -math.log(-math.log1p(-1 / period))

    def period_from_hazard(self, hazard: float) -> float:
        """Return the return period of a level that one trial exceeds with probability 1 - exp(-hazard)."""
        return -1 / math.expm1(-hazard)

    def hazard(self, level: float) -> float:
        """Return -log P(the level is not exceeded in one trial)."""
        return self.distribution.t(level)

    def log_cdf(self, level: float) -> float:
        """Return the logarithm of the fitted GEV distribution function at a level."""
        return -self.distribution.t(level)

    def _data_log_likelihood(self, distribution: Distribution) -> float:
        """Return the GEV log-likelihood of the standardised data, including the censored values."""
        log_t = distribution.log_t(self._measured)
        total = (1 + distribution.shape) * log_t.sum() - np.exp(log_t).sum() - len(log_t) * math.log(distribution.scale)
        if len(self._left_censored):
            total -= np.exp(distribution.log_t(self._left_censored)).sum()
        if len(self._right_censored):
            total += np.log(-np.expm1(-np.exp(distribution.log_t(self._right_censored)))).sum()
        return float(total)

    def _maximise_likelihood(self) -> Optimum:
        """Maximise the likelihood, starting from a Gumbel distribution and, for a free shape, the L-moment fit."""

        def distribution_at(location: float, log_scale: float, shape: float = 0.0) -> Distribution:
            return Distribution(location, capped_exp(log_scale), shape)

        guesses = [_STANDARD_GUMBEL]
        if not self._gumbel:
            guesses.append(_l_moment_estimates(self._skewness))
        distributions = [self._make_feasible(guess) for guess in guesses]
        starts = [
            self._make_point(distribution.location, math.log(distribution.scale), shape=distribution.shape)
            for distribution in distributions
        ]
        return self._maximise_from(distribution_at, starts)

    def _parameterise_profile(self, level: float, w: float) -> tuple[Callable[..., Distribution], Iterable[Point]]:
        """Parameterise the GEV distributions whose return level at the reduced variate `w` is `level`.

        Return a function from the coordinates (v, shape) to a distribution, and starting points for optimising them.
        """
        smallest = float(self._measured.min())
        largest = float(self._measured.max())

        def distribution_at(v: float, shape: float = 0.0) -> Distribution:
            """Return the distribution whose scale is exp(v) above the minimum that keeps the data in its support."""
            min_scale = capped_exp(-shape * w) * max(0, shape * (level - smallest), shape * (level - largest))
            scale = min_scale + capped_exp(v)
            return Distribution(level - scale * standard_level(shape, w), scale, shape)

        def start_at(shape: float) -> Point:
            """Return a starting point with this shape, choosing v by a coarse grid search."""
            v = max(range(-6, 8), key=lambda v: self._penalised_log_likelihood(distribution_at(v, shape)))
            return self._make_point(v, shape=shape)

        shapes = [0.0] if self._gumbel else [self._best.distribution.shape, 0.0, 1.0]
        return distribution_at, map(start_at, shapes)

    def _make_point(self, *coordinates: float, shape: float) -> Point:
        """Return the optimiser's coordinates, with the shape appended unless it is fixed at 0."""
        if self._gumbel:
            return coordinates
        return (*coordinates, shape)

    def _make_feasible(self, distribution: Distribution) -> Distribution:
        """Halve the shape of a starting guess, and then double its scale, until its likelihood is positive."""
        while self._penalised_log_likelihood(distribution) == -math.inf:
            if abs(distribution.shape) > ZERO_SHAPE_TOLERANCE:
                distribution = distribution._replace(shape=distribution.shape / 2)
            else:
                distribution = distribution._replace(scale=2 * distribution.scale)
        return distribution


def l_moments(values: Reals) -> tuple[float, float, float]:
    """Return the sample's mean, L-scale and L-skewness."""
    n = len(values)
    mean = float(values.mean())
    ordered = np.sort(values) - mean
    ranks = np.arange(float(n))
    # These are the probability-weighted moments of the centred values, for which b0 = 0.
    b1 = (ranks / (n - 1)) @ ordered / n
    b2 = (ranks * (ranks - 1) / ((n - 1) * (n - 2))) @ ordered / n
    return mean, float(2 * b1), float((6 * b2 - 6 * b1) / (2 * b1))


def _l_moment_estimates(skewness: float) -> Distribution:
    """Return Hosking's (1990) GEV estimates for data with mean 0, L-scale 1 and the given L-skewness.

    Hosking's k is minus the shape. It is limited to ±0.9, and kept away from 0.
    """
    c = 2 / (3 + skewness) - math.log(2) / math.log(3)
    k = min(max(7.859 * c + 2.9554 * c * c, -0.9), 0.9)
    k = math.copysign(max(abs(k), 1e-6), k)
    scale = k / ((1 - 2**-k) * math.gamma(1 + k))
    return Distribution(-scale * (1 - math.gamma(1 + k)) / k, scale, -k)
