"""The compound Poisson distribution of the annual aggregate loss, computed by the fast Fourier transform (FFT)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Reals

_GRID_STEPS = 65_536
_TILT = 10  # Exponential tilting stops a heavy tail from wrapping round in the FFT.


@dataclass(frozen=True)
class CompoundPoisson:
    """The total of a year's events, which number `rate` on average and whose sizes have the CDF `size_cdf`."""

    rate: float
    size_cdf: Callable[[Reals], Reals]

    def cdf_up_to(self, max_total: float) -> tuple[Reals, Reals]:
        """Return a grid of annual totals from 0 to `max_total`, and the cumulative probability at each.

        Sizes are rounded to the nearest grid point. If a size has the transform p, the total has exp(rate * (p - 1)).
        """
        steps = np.arange(_GRID_STEPS + 1, dtype=np.float64)
        width = max_total / _GRID_STEPS
        tilt = np.exp(-_TILT * steps / _GRID_STEPS)
        size_pmf = np.diff(self.size_cdf((steps + 0.5) * width), prepend=0)
        size_transform = np.fft.rfft(size_pmf * tilt, 2 * _GRID_STEPS)
        total_pmf = np.fft.irfft(np.exp(self.rate * (size_transform - 1)))[: len(steps)] / tilt
        return steps * width, np.clip(total_pmf.cumsum(), 0, 1)

    def exceedance_probability(self, level: float) -> float:
        """Return the probability that one year's total exceeds the level."""
        _, cdf = self.cdf_up_to(level)
        return 1 - float(cdf[-1])

    def probability_of_event_above(self, size: float, years: int = 1) -> float:
        """Return the probability that at least one single event exceeds `size` within this many years."""
        share_above = 1 - float(self.size_cdf(np.array([size]))[0])
        return abs(math.expm1(-self.rate * years * share_above))

    def quantiles(self, probabilities: Sequence[float], min_grid_end: float) -> list[float]:
        """Return the annual total at each of the probabilities, which must be in increasing order.

        The grid's end doubles from `min_grid_end` as needed, so each quantile uses the finest grid that reaches it.
        """
        quantiles: list[float] = []
        max_total = min_grid_end / 2
        # Start with the single point for a year with no event.
        totals = np.zeros(1)
        cdf = np.array([math.exp(-self.rate)])
        for probability in probabilities:
            while cdf[-1] < probability:
                max_total *= 2
                is_surely_too_short = (
                    self.probability_of_event_above(max_total * (1 + 1 / _GRID_STEPS)) > 1 - probability
                )
                if not is_surely_too_short:
                    totals, cdf = self.cdf_up_to(max_total)
            quantiles.append(float(totals[np.argmax(cdf >= probability)]))
        return quantiles
