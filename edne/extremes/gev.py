"""The generalised extreme-value distribution, G = exp(-t), fitted by maximum likelihood (Coles 2001, chapter 3).

Gumbel's distribution is the one with shape 0. A value is a trial's extreme, such as a year's.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.fitting import ZERO_SHAPE, Best, Distribution, Fit, capped_exp, growth
from edne.extremes.prior import Prior
from edne.extremes.solvers import Point
from edne.tabular import ABOVE, BELOW, MEASURED, Censoring

_EULER = 0.5772
_STANDARD_GUMBEL = Distribution(-_EULER / math.log(2), 1 / math.log(2), 0)  # its first two L-moments are 0 and 1


class GevFit(Fit):
    """The standard units are the sample's first two L-moments."""

    def __init__(self, values: Reals, censoring: Censoring, gumbel: bool, prior: Prior | None = None) -> None:
        centre, unit, self._skewness = _l_moments(values)
        standard = (values - centre) / unit
        self._measured = standard[censoring == MEASURED]
        self._below = standard[censoring == BELOW]
        self._above = standard[censoring == ABOVE]
        self._gumbel = gumbel
        super().__init__(centre, unit, len(self._measured), prior)

    def reduced(self, period: float) -> float:
        return -math.log(-math.log1p(-1 / period))

    def period_for(self, hazard: float) -> float:
        return -1 / math.expm1(-hazard)

    def hazard(self, level: float) -> float:
        return self.distribution.t(level)

    def log_cdf(self, level: float) -> float:
        return -self.distribution.t(level)

    def _log_density_sum(self, distribution: Distribution) -> float:
        log_t = distribution.log_t(self._measured)
        total = (1 + distribution.shape) * log_t.sum() - np.exp(log_t).sum() - len(log_t) * math.log(distribution.scale)
        if len(self._below):
            total -= np.exp(distribution.log_t(self._below)).sum()
        if len(self._above):
            total += np.log(-np.expm1(-np.exp(distribution.log_t(self._above)))).sum()
        return float(total)

    def _search(self) -> Best:
        def distribution_at(location: float, log_scale: float, shape: float = 0.0) -> Distribution:
            return Distribution(location, capped_exp(log_scale), shape)

        guesses = [_STANDARD_GUMBEL] if self._gumbel else [_STANDARD_GUMBEL, _hosking(self._skewness)]
        distributions = [self._made_possible(guess) for guess in guesses]
        starts = [
            self._point(distribution.location, math.log(distribution.scale), shape=distribution.shape)
            for distribution in distributions
        ]
        return self._best_of(distribution_at, starts)

    def _distributions_with(self, level: float, w: float) -> tuple[Callable[..., Distribution], Iterable[Point]]:
        smallest, largest = float(self._measured.min()), float(self._measured.max())

        def distribution_at(v: float, shape: float = 0.0) -> Distribution:
            """The scale is exp(v) more than the least at which the support holds every measured value."""
            least_scale = capped_exp(-shape * w) * max(0, shape * (level - smallest), shape * (level - largest))
            scale = least_scale + capped_exp(v)
            return Distribution(level - scale * growth(shape, w), scale, shape)

        def start_at(shape: float) -> Point:
            v = max(range(-6, 8), key=lambda v: self._log_likelihood(distribution_at(v, shape)))
            return self._point(v, shape=shape)

        shapes = [0.0] if self._gumbel else [self._best.distribution.shape, 0.0, 1.0]
        return distribution_at, map(start_at, shapes)

    def _point(self, *coordinates: float, shape: float) -> Point:
        """Gumbel's shape is not searched for."""
        return coordinates if self._gumbel else (*coordinates, shape)

    def _made_possible(self, distribution: Distribution) -> Distribution:
        while self._log_likelihood(distribution) == -math.inf:
            if abs(distribution.shape) > ZERO_SHAPE:
                distribution = distribution._replace(shape=distribution.shape / 2)
            else:
                distribution = distribution._replace(scale=2 * distribution.scale)
        return distribution


def _l_moments(values: Reals) -> tuple[float, float, float]:
    """The first two L-moments, and the L-skewness."""
    n, mean = len(values), float(values.mean())
    ordered, below = np.sort(values) - mean, np.arange(float(n))
    b1, b2 = (below / (n - 1)) @ ordered / n, (below * (below - 1) / ((n - 1) * (n - 2))) @ ordered / n
    return mean, float(2 * b1), float((6 * b2 - 6 * b1) / (2 * b1))


def _hosking(skewness: float) -> Distribution:
    """Hosking's estimates from the L-moments, in standard units."""
    c = 2 / (3 + skewness) - math.log(2) / math.log(3)
    k = min(max(7.859 * c + 2.9554 * c * c, -0.9), 0.9)
    k = math.copysign(max(abs(k), 1e-6), k)
    scale = k / ((1 - 2**-k) * math.gamma(1 + k))
    return Distribution(-scale * (1 - math.gamma(1 + k)) / k, scale, -k)
