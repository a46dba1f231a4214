"""A year's total, averaged over the tails and the rates that a list of events allows.

The small sizes are the record's own, and the large ones have a Pareto tail. Counts are negative binomial, with a
variance of d times their mean r. If a size has the Fourier transform p, a year's total has

    (1 + (d - 1) (1 - p)) ** (r / (1 - d))
"""

import math
from collections.abc import Sequence

import numpy as np

from edne.answers.losses.events import Events
from edne.common.arrays import Reals
from edne.extremes.posterior import Posterior, log_survival

_TAIL = 3  # times the root of the number of events
_CELLS, _NEGLIGIBLE = 16, 10  # a coarse grid of tails, since each costs a transform
_LEAST_DISPERSION = 1.01
_RATE_WEIGHTS = np.array([1, 4, 1]) / 6  # Gauss and Hermite's three points, for the error of the rate's logarithm
_FEWEST_STEPS, _STEPS_TO_AN_EVENT = 1024, 16
_TILT = 14  # without it, a heavy tail would wrap round in the FFT


class AveragedTotal:
    """A mixture of distributions, one for each tail and rate. Its mean is as a rule infinite."""

    def __init__(self, events: Events) -> None:
        sizes = np.sort(events.sizes)
        under_the_tail = sizes[sizes < sizes[-int(_TAIL * math.sqrt(len(sizes)))]]
        self.tail_from = float(under_the_tail.max(initial=sizes[0]))
        self._body, tail = sizes[sizes <= self.tail_from], sizes[sizes > self.tail_from]
        self.tail_events = len(tail)
        with np.errstate(all="ignore"):
            posterior = Posterior(tail, np.zeros(len(tail), np.int8), self.tail_from, 1, _CELLS, _NEGLIGIBLE)
            # The penalty leans to lighter tails. Like the length of the tail, it was chosen by simulation.
            tails = posterior.grid(penalty=lambda shape: shape).weighty(_NEGLIGIBLE)
        self._shapes, self._scales = tails.shape[:, None], posterior.unit * tails.scale[:, None]

        self.dispersion = max(float(events.counts.var(ddof=1)) / events.rate, _LEAST_DISPERSION)
        self._rates = events.rate * np.exp(math.sqrt(3 * self.dispersion / len(sizes)) * np.array([-1, 0, 1]))
        self._weights = np.outer(_RATE_WEIGHTS, tails.weights).ravel()
        self._steps = 2 ** math.ceil(math.log2(max(_FEWEST_STEPS, _STEPS_TO_AN_EVENT * events.rate)))
        self._usual_total = max(events.rate, 1) * float(np.median(sizes))

    def above(self, level: float, years: Sequence[int]) -> list[float]:
        """The chance that a total passes a level within each number of years. All years share one distribution."""
        at_most = self._cdfs(level)[1][:, -1]
        return [min(float(self._weights @ (1 - at_most**count)), 1.0) for count in years]

    def cdf_up_to(self, top: float) -> tuple[Reals, Reals]:
        """A grid of totals that ends at `top`, and the chance of no more than each."""
        totals, at_most = self._cdfs(top)
        return totals, self._weights @ at_most

    def points(self, probabilities: Sequence[float]) -> list[float]:
        """The total at each of these rising probabilities, on the finest grid that reaches it."""
        points = []
        totals, at_most = self.cdf_up_to(self._usual_total)
        for probability in probabilities:
            while at_most[-1] < probability:
                totals, at_most = self.cdf_up_to(4 * totals[-1])
            points.append(float(np.interp(probability, at_most, totals, left=0)))
        return points

    def _cdfs(self, top: float) -> tuple[Reals, Reals]:
        """The grid's totals, and [distribution, total] the chance of no more."""
        width = top / (self._steps - 0.5)
        totals, tilt = (np.arange(self._steps) + 0.5) * width, np.exp(-_TILT * np.arange(self._steps) / self._steps)
        of_a_size = np.fft.rfft(self._size_chances(totals, width) * tilt)
        exponent = np.log(1 + (self.dispersion - 1) * (1 - of_a_size)) / (1 - self.dispersion)
        chances = np.concatenate([np.fft.irfft(np.exp(rate * exponent)) / tilt for rate in self._rates])
        return totals, chances.cumsum(axis=1).clip(0, 1)

    def _size_chances(self, edges: Reals, width: float) -> Reals:
        """[tail, step]. A small size is shared between two steps, so that the mean stays right on a coarse grid."""
        places = self._body[self._body < self._steps * width] / width
        below, share = places.astype(np.intp), places % 1
        body = np.bincount(np.append(below, below + 1), np.append(1 - share, share), self._steps)[: self._steps]
        with np.errstate(all="ignore"):
            beyond = np.exp(log_survival(np.maximum(edges - self.tail_from, 0), self._scales, self._shapes))
        tail = -self.tail_events * np.diff(beyond, prepend=1)
        chances: Reals = (body + tail) / (len(self._body) + self.tail_events)
        return chances
