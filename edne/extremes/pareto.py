"""Fit the generalised Pareto distribution to peaks over a threshold by maximum likelihood.

Its survival function is t, as defined in `fitting`, and its location is the threshold. A trial is one year. Peaks
arrive as a Poisson process whose rate is treated as known.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.fitting import MIN_SHAPE, Distribution, Fit, Optimum, capped_exp, standard_level
from edne.extremes.prior import Prior
from edne.extremes.solvers import Point
from edne.tabular import ABOVE, MEASURED, Censoring


class ParetoFit(Fit):
    """A generalised Pareto fit to peaks that exceed `threshold` at a mean `rate` per year.

    The excesses over the threshold are standardised by their mean. A censored peak is known only to exceed its value.
    """

    def __init__(
        self, peaks: Reals, censoring: Censoring, threshold: float, rate: float, prior: Prior | None = None
    ) -> None:
        excesses = peaks - threshold
        unit = float(excesses.mean())
        self._measured = excesses[censoring == MEASURED] / unit
        self._right_censored = excesses[censoring == ABOVE] / unit
        self._largest = float(excesses.max()) / unit
        self._rate = rate
        super().__init__(threshold, unit, len(self._measured), prior)

    def reduced_variate(self, period: float) -> float:
        """Return the reduced variate of a return period in years, which is log(rate * period)."""
        return math.log(self._rate * period)

    def period_from_hazard(self, hazard: float) -> float:
        """Return the return period in years of a level that is exceeded `hazard` times a year on average."""
        return 1 / hazard

    def hazard(self, level: float) -> float:
        """Return the expected number of peaks above the level per year."""
        return self._rate * self.distribution.t(level)

    def log_cdf(self, level: float) -> float:
        """Return log P(a peak does not exceed the level) under the fitted distribution."""
        return float(np.log1p(-self.distribution.t(level)))

    def _data_log_likelihood(self, distribution: Distribution) -> float:
        """Return the generalised Pareto log-likelihood of the standardised excesses, including censored ones."""
        total = (1 + distribution.shape) * distribution.log_t(self._measured).sum()
        total -= len(self._measured) * math.log(distribution.scale)
        if len(self._right_censored):
            total += distribution.log_t(self._right_censored).sum()
        return float(total)

    def _maximise_likelihood(self) -> Optimum:
        """Maximise the likelihood, starting from exponential, heavy-tailed and uniform distributions."""

        def distribution_at(log_scale: float, shape: float) -> Distribution:
            return Distribution(0.0, capped_exp(log_scale), shape)

        exponential = (0.0, 0.0)
        heavy = (-1.0, 1.0)
        # The uniform distribution, at the minimum shape, can beat the local maximum that the other two starts reach.
        uniform = (math.log(self._largest) + 1e-9, MIN_SHAPE)
        return self._maximise_from(distribution_at, [exponential, heavy, uniform])

    def _parameterise_profile(self, level: float, w: float) -> tuple[Callable[..., Distribution], Iterable[Point]]:
        """Parameterise the distributions whose return level at the reduced variate `w` is `level`.

        Return a function from the shape to a distribution, and starting shapes for optimising it.
        """

        def distribution_at(shape: float) -> Distribution:
            return Distribution(0.0, level / standard_level(shape, w), shape)

        return distribution_at, [(self._best.distribution.shape,), (0.0,), (1.0,), (MIN_SHAPE,)]
