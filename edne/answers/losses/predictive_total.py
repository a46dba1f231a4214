"""The predictive distribution of the annual aggregate loss, averaged over the uncertain tail and rate of events.

Small sizes and fixed amounts follow the empirical distribution, and any larger sizes a generalised Pareto
distribution. The annual count is negative binomial, with mean r and variance d r. If a size has the Fourier transform
p, the annual total has the transform

    (1 + (d - 1) (1 - p)) ** (r / (1 - d))
"""

import math
from collections.abc import Sequence

import numpy as np

from edne.answers.losses.events import Events
from edne.common.arrays import Reals
from edne.extremes.posterior import Posterior, log_survival

_TAIL_SIZE_FACTOR = 3  # The tail holds the largest 3 sqrt(n) of the n events. This was chosen by simulation.
_MIN_REPEATS = 4  # A size that occurs this many times may be a fixed amount, such as a benefit or a policy limit.
_DOMINANT_SHARE = 0.25  # Such a size is taken out of the tail if it accounts for more than this share of the tail.
_MAX_AMOUNTS_ALIGNED = 8  # The grid is aligned with at most this many fixed amounts.
_POSTERIOR_GRID_CELLS = 16  # The grid of tail parameters is coarse, because each of its points costs an FFT.
_NEGLIGIBLE = 10  # Tail parameters are dropped if their log weight is this far below the largest.
_MIN_DISPERSION = 1.01  # The negative binomial needs a variance above its mean.
_RATE_WEIGHTS = np.array([1, 4, 1]) / 6  # Three-point Gauss-Hermite quadrature over the logarithm of the rate.
_MIN_GRID_STEPS = 1024
_GRID_STEPS_PER_EVENT = 16  # Per event in an average year.
_TILT = 14  # Exponential tilting stops a heavy tail from wrapping round in the FFT.


class PredictiveTotal:
    """The distribution of the annual total, as a mixture with one component for each plausible tail and rate.

    If it has a tail, its mean is usually infinite.
    """

    def __init__(self, events: Events) -> None:
        """Split the sizes into a body and a tail, and weight the plausible tail parameters and rates."""
        sizes = np.sort(events.sizes)
        usual_tail_from = largest_size_below_tail(sizes)
        self.tail_from = _raise_past_dominant_sizes(sizes, usual_tail_from)
        self._body = sizes[sizes <= self.tail_from]
        tail = sizes[sizes > self.tail_from]
        self.tail_events = len(tail)
        has_dominant_size = self.tail_from > usual_tail_from
        self._fixed_amounts = _repeated_sizes(self._body) if has_dominant_size else np.empty(0)
        tail_weights = np.ones(1)
        if self.tail_events:
            self._shapes, self._scales, tail_weights = _plausible_tails(tail, self.tail_from)

        self.dispersion = max(float(events.counts.var(ddof=1)) / events.rate, _MIN_DISPERSION)
        self._rates = events.rate * np.exp(math.sqrt(3 * self.dispersion / len(sizes)) * np.array([-1, 0, 1]))
        self._weights = np.outer(_RATE_WEIGHTS, tail_weights).ravel()
        self._steps = 2 ** math.ceil(math.log2(max(_MIN_GRID_STEPS, _GRID_STEPS_PER_EVENT * events.rate)))
        self._typical_total = max(events.rate, 1) * float(np.median(sizes))

    def exceedance_probabilities(self, level: float, year_counts: Sequence[int]) -> list[float]:
        """Return, for each number of years, the probability that at least one annual total exceeds the level.

        The years share the same unknown parameters, so the probability is found for each component and then averaged.
        """
        width = self._cell_width_for(level)
        level_index = int(level / width * (1 + 1e-12))  # Allow for rounding error if the level is a grid point.
        _, cdfs = self._component_cdfs(width)
        non_exceedance = cdfs[:, level_index]
        return [min(float(self._weights @ (1 - non_exceedance**count)), 1.0) for count in year_counts]

    def cdf_up_to(self, max_total: float) -> tuple[Reals, Reals]:
        """Return a grid of annual totals that ends at `max_total`, and the cumulative probability at each."""
        totals, cdf = self._component_cdfs(max_total / (self._steps - 0.5))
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

    def _cell_width_for(self, level: float) -> float:
        """Return the cell width of a grid that reaches the level, with any fixed amounts on its points if possible.

        A total of fixed amounts may equal a round level exactly, and then does not exceed it. On a grid that is not
        aligned, about half the probability of such a total would fall above the level.
        """
        finest: float = level / (self._steps - 0.5)
        in_range = (self._fixed_amounts >= finest) & (self._fixed_amounts <= level)
        amounts = self._fixed_amounts[in_range][:_MAX_AMOUNTS_ALIGNED]
        if len(amounts) == 0:
            return finest
        # Try each width up to twice the finest that divides the commonest amount. A tie goes to the finer grid.
        most_cells = int(amounts[0] / finest)
        widths = amounts[0] / np.arange(most_cells, most_cells // 2, -1)
        positions = amounts / widths[:, None]
        amounts_aligned = (np.abs(positions - positions.round()) < 1e-6).sum(axis=1)
        return float(widths[amounts_aligned.argmax()])

    def _component_cdfs(self, width: float) -> tuple[Reals, Reals]:
        """Return a grid of totals with this cell width, and the CDF on it with one row per mixture component."""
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
        if self.tail_events == 0:
            return body[None, :] / len(self._body)
        with np.errstate(all="ignore"):
            survival = np.exp(log_survival(np.maximum(edges - self.tail_from, 0), self._scales, self._shapes))
        tail = -self.tail_events * np.diff(survival, prepend=1)
        pmfs: Reals = (body + tail) / (len(self._body) + self.tail_events)
        return pmfs


def largest_size_below_tail(sizes: Reals) -> float:
    """Return the largest size below the 3 sqrt(n) largest of the n sorted sizes, or the smallest size if none is."""
    tail_length = int(_TAIL_SIZE_FACTOR * math.sqrt(len(sizes)))
    below_tail = sizes[sizes < sizes[-tail_length]]
    return float(below_tail.max(initial=sizes[0]))


def _raise_past_dominant_sizes(sizes: Reals, tail_from: float) -> float:
    """Raise the start of the tail until no single size dominates the tail, and return it.

    A continuous distribution cannot describe a size that occurs many times. The tail that remains may be empty.
    """
    while True:
        amounts, counts = np.unique(sizes[sizes > tail_from], return_counts=True)
        is_dominant = (counts >= _MIN_REPEATS) & (counts > _DOMINANT_SHARE * counts.sum())
        if not is_dominant.any():
            return tail_from
        tail_from = float(amounts[is_dominant].max())


def _repeated_sizes(sizes: Reals) -> Reals:
    """Return the sizes that occur often enough to be fixed amounts, with the commonest first."""
    amounts, counts = np.unique(sizes, return_counts=True)
    commonest_first = np.argsort(-counts, kind="stable")
    repeated: Reals = amounts[commonest_first][counts[commonest_first] >= _MIN_REPEATS]
    return repeated


def _plausible_tails(tail: Reals, tail_from: float) -> tuple[Reals, Reals, Reals]:
    """Return the shapes and scales of the plausible generalised Pareto tails, as columns, and their weights."""
    with np.errstate(all="ignore"):
        posterior = Posterior(tail, np.zeros(len(tail), np.int8), tail_from, 1, _POSTERIOR_GRID_CELLS, _NEGLIGIBLE)
        # The penalty favours lighter tails. Like the length of the tail, it was chosen by simulation.
        tails = posterior.grid(penalty=lambda shape: shape).drop_negligible(_NEGLIGIBLE)
    return tails.shape[:, None], posterior.unit * tails.scale[:, None], tails.weights
