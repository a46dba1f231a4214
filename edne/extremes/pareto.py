"""The generalised Pareto distribution of peaks over a threshold, S = t, fitted by maximum likelihood.

Its location is the threshold. A trial is a year, in which peaks come at random at a rate that is taken as known.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.fitting import LEAST_SHAPE, Best, Distribution, Fit, capped_exp, growth
from edne.extremes.prior import Prior
from edne.extremes.solvers import Point
from edne.tabular import ABOVE, MEASURED, Censoring


class ParetoFit(Fit):
    """The standard unit is the mean excess. A censored peak is one known only to be above its value."""

    def __init__(
        self, peaks: Reals, censoring: Censoring, threshold: float, rate: float, prior: Prior | None = None
    ) -> None:
        excesses = peaks - threshold
        unit = float(excesses.mean())
        self._measured = excesses[censoring == MEASURED] / unit
        self._above = excesses[censoring == ABOVE] / unit
        self._largest = float(excesses.max()) / unit
        self._rate = rate
        super().__init__(threshold, unit, len(self._measured), prior)

    def reduced(self, period: float) -> float:
        return math.log(self._rate * period)

    def period_for(self, hazard: float) -> float:
        return 1 / hazard

    def hazard(self, level: float) -> float:
        return self._rate * self.distribution.t(level)

    def log_cdf(self, level: float) -> float:
        return float(np.log1p(-self.distribution.t(level)))

    def _log_density_sum(self, distribution: Distribution) -> float:
        total = (1 + distribution.shape) * distribution.log_t(self._measured).sum()
        total -= len(self._measured) * math.log(distribution.scale)
        if len(self._above):
            total += distribution.log_t(self._above).sum()
        return float(total)

    def _search(self) -> Best:
        def distribution_at(log_scale: float, shape: float) -> Distribution:
            return Distribution(0.0, capped_exp(log_scale), shape)

        # The uniform distribution, at the least shape, can beat a local peak that the other two reach.
        exponential, heavy, uniform = (0.0, 0.0), (-1.0, 1.0), (math.log(self._largest) + 1e-9, LEAST_SHAPE)
        return self._best_of(distribution_at, [exponential, heavy, uniform])

    def _distributions_with(self, level: float, w: float) -> tuple[Callable[..., Distribution], Iterable[Point]]:
        def distribution_at(shape: float) -> Distribution:
            return Distribution(0.0, level / growth(shape, w), shape)

        return distribution_at, [(self._best.distribution.shape,), (0.0,), (1.0,), (LEAST_SHAPE,)]
