"""The predictive distribution of the annual aggregate loss, averaged over the uncertain tail and rate of events.

Small sizes follow the empirical distribution, and large ones a generalised Pareto distribution. The annual count is
negative binomial, with mean r and variance d r. If a size has the Fourier transform p, the annual total has the
transform

    (1 + (d - 1) (1 - p)) ** (r / (1 - d))
"""

import math
from collections.abc import Sequence

import numpy as np

from edne.answers.losses.events import Events
from edne.common.arrays import Reals
from edne.extremes.posterior import Posterior, log_survival

_TAIL_SIZE_FACTOR = 3  # The tail holds the largest 3 sqrt(n) of the n events. This was chosen by simulation.
_POSTERIOR_GRID_CELLS = 16  # The grid of tail parameters is coarse, because each of its points costs an FFT.
_NEGLIGIBLE = 10  # Tail parameters are dropped if their log weight is this far below the largest.
_MIN_DISPERSION = 1.01  # The negative binomial needs a variance above its mean.
_RATE_WEIGHTS = np.array([1, 4, 1]) / 6  # Three-point Gauss-Hermite quadrature over the logarithm of the rate.
_MIN_GRID_STEPS = 1024
_GRID_STEPS_PER_EVENT = 16  # Per event in an average year.
_TILT = 14  # Exponential tilting stops a heavy tail from wrapping round in the FFT.


class PredictiveTotal:
    """The distribution of the annual total, as a mixture with one component for each plausible tail and rate.

    Its mean is usually infinite.
    """

    def __init__(self, events: Events) -> None:
        """Split the sizes into a body and a tail, and weight the plausible tail parameters and rates."""
        sizes = np.sort(events.sizes)
        tail_length = int(_TAIL_SIZE_FACTOR * math.sqrt(len(sizes)))
        below_tail = sizes[sizes < sizes[-tail_length]]
        self.tail_from = float(below_tail.max(initial=sizes[0]))
        self._body = sizes[sizes <= self.tail_from]
        tail = sizes[sizes > self.tail_from]
        self.tail_events = len(tail)
        with np.errstate(all="ignore"):
            posterior = Posterior(
                tail, np.zeros(len(tail), np.int8), self.tail_from, 1, _POSTERIOR_GRID_CELLS, _NEGLIGIBLE
            )
            # The penalty favours lighter tails. Like the length of the tail, it was chosen by simulation.
            tails = posterior.grid(penalty=lambda shape: shape).drop_negligible(_NEGLIGIBLE)
        self._shapes = tails.shape[:, None]
        self._scales = posterior.unit * tails.scale[:, None]

        self.dispersion = max(float(events.counts.var(ddof=1)) / events.rate, _MIN_DISPERSION)
        self._rates = events.rate * np.exp(math.sqrt(3 * self.dispersion / len(sizes)) * np.array([-1, 0, 1]))
        self._weights = np.outer(_RATE_WEIGHTS, tails.weights).ravel()
        self._steps = 2 ** math.ceil(math.log2(max(_MIN_GRID_STEPS, _GRID_STEPS_PER_EVENT * events.rate)))
        self._typical_total = max(events.rate, 1) * float(np.median(sizes))

    def exceedance_probabilities(self, level: float, year_counts: Sequence[int]) -> list[float]:
        """Return, for each number of years, the probability that at least one annual total exceeds the level.

        The years share the same unknown parameters, so the probability is found for each component and then averaged.
        """
        _, cdfs = self._component_cdfs(level)
        non_exceedance = cdfs[:, -1]
        return [min(float(self._weights @ (1 - non_exceedance**count)), 1.0) for count in year_counts]

    def cdf_up_to(self, max_total: float) -> tuple[Reals, Reals]:
        """Return a grid of annual totals that ends at `max_total`, and the cumulative probability at each."""
        totals, cdf = self._component_cdfs(max_total)
        return totals, self._weights @ cdf

    def quantiles(self, probabilities: Sequence[float]) -> list[float]:
        """Return the annual total at each of the probabilities, which must be in increasing order.

        The grid is widened as needed, so each quantile uses the finest grid that reaches it.
        """
        quantiles = []
        totals, cdf = self.cdf_up_to(self._typical_total)
        for probability in probabilities:
            while cdf[-1] < probability:
                totals, cdf = self.cdf_up_to(4 * totals[-1])
            quantiles.append(float(np.interp(probability, cdf, totals, left=0)))
        return quantiles

    def _component_cdfs(self, max_total: float) -> tuple[Reals, Reals]:
        """Return a grid of totals that ends at `max_total`, and the CDF on it with one row per mixture component."""
        width = max_total / (self._steps - 0.5)
        totals = (np.arange(self._steps) + 0.5) * width
        tilt = np.exp(-_TILT * np.arange(self._steps) / self._steps)
        size_transform = np.fft.rfft(self._size_pmfs(totals, width) * tilt)
        exponent = np.log(1 + (self.dispersion - 1) * (1 - size_transform)) / (1 - self.dispersion)
        pmfs = np.concatenate([np.fft.irfft(np.exp(rate * exponent)) / tilt for rate in self._rates])
        return totals, pmfs.cumsum(axis=1).clip(0, 1)

    def _size_pmfs(self, edges: Reals, width: float) -> Reals:
        """Return the probability that one event's size falls in each grid cell, with one row per plausible tail.

        `edges` holds the cells' upper edges. Each size in the body is split between its two nearest grid points, so
        that the mean stays correct on a coarse grid.
        """
        positions = self._body[self._body < self._steps * width] / width
        below = positions.astype(np.intp)
        fraction = positions % 1
        body = np.bincount(np.append(below, below + 1), np.append(1 - fraction, fraction), self._steps)[: self._steps]
        with np.errstate(all="ignore"):
            survival = np.exp(log_survival(np.maximum(edges - self.tail_from, 0), self._scales, self._shapes))
        tail = -self.tail_events * np.diff(survival, prepend=1)
        pmfs: Reals = (body + tail) / (len(self._body) + self.tail_events)
        return pmfs
