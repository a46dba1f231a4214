"""All the distributions that a record allows, each with its weight.

The weight is the likelihood, times the calibrating prior of Jewson, Sweeting and Jewson (2025): 1 / scale, and flat in
the location and the shape. With y the distance from an anchor, in standard units,

    t(y) = rate * s(y),    s(y) = (1 + shape y / scale) ** (-1 / shape)

For a given scale and shape the rate has a gamma distribution, averaged by formula. So a grid of those two is enough.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.fitting import GREATEST_SHAPE, LEAST_SHAPE
from edne.tabular import ABOVE, BELOW, MEASURED, Censoring

_NEARLY_ZERO = 1e-12  # a shape that gives Gumbel's distribution, and can be divided by
_REFINEMENTS = 8


class ParameterGrid(NamedTuple):
    """A grid of distributions. Each field has an entry for each."""

    log_weight: Reals
    shape: Reals
    scale: Reals
    rate: Reals  # the mean of its gamma distribution
    events: Reals  # that the rate rests on, which is the shape of that distribution

    @property
    def weights(self) -> Reals:
        weights = np.exp(self.log_weight - self.log_weight.max())
        shares: Reals = weights / weights.sum()
        return shares

    def weighty(self, negligible: float) -> "ParameterGrid":
        """Those whose log-weight is within so much of the greatest."""
        return ParameterGrid(*(field[self.log_weight >= self.log_weight.max() - negligible] for field in self))


class _Values(NamedTuple):
    """Distinct values and their counts, since thousands may be censored at one bound."""

    y: Reals
    times: Reals


class Posterior:
    """The weights of highs: peaks over the anchor if they have `years`. Make and use it with NumPy's warnings off."""

    def __init__(
        self, values: Reals, censoring: Censoring, anchor: float, years: float | None, cells: int, negligible: float
    ) -> None:
        """A grid has so many `cells` each way, and leaves out what is `negligible` below the greatest log-weight."""
        self._years, self._cells, self._negligible = years, cells, negligible
        self.unit = float(np.abs(values[censoring == MEASURED] - anchor).mean())
        y = (values - anchor) / self.unit
        self._measured, self._below, self._above = (
            _distinct(y[censoring == kind]) for kind in (MEASURED, BELOW, ABOVE)
        )
        self._within_support = float(y[censoring != ABOVE].min()), float(y[censoring != BELOW].max())

    def grid(self, penalty: Callable[[float], float], greatest_shape: float = GREATEST_SHAPE) -> ParameterGrid:
        """Shapes and scales. The penalty of a shape comes off its log-weight."""

        def of_shapes(shapes: Reals) -> ParameterGrid:
            grid = ParameterGrid(*map(np.array, zip(*map(self.of_shape, shapes.tolist()), strict=True)))
            penalties = np.array([penalty(shape) for shape in shapes.tolist()])
            return grid._replace(log_weight=grid.log_weight - penalties[:, None])

        return self._narrowed(of_shapes, LEAST_SHAPE, greatest_shape)

    def of_shape(self, shape: float) -> ParameterGrid:
        least_scale = max(0, *(-shape * y for y in self._within_support))
        return self._narrowed(lambda v: self._weighed(shape, least_scale + np.exp(v), v), -30, 15)

    def _weighed(self, shape: float, scales: Reals, v: Reals) -> ParameterGrid:
        """The weights of one shape's scales, on a grid that is even in v = log(scale - the least scale).

        With n measured values, the likelihood is (rate / scale) ** n * prod(s ** (1 + shape)) * exp(-rate * exposure).
        The exposure is the years for peaks, and otherwise sum(s). The term v is for the width of a cell.
        """
        shapes, column = np.full(self._cells, shape), scales[:, None]
        measured, below, above = self._measured, self._below, self._above
        n = float(measured.times.sum())
        log_s = log_survival(measured.y, column, shape)  # [scale, value]
        log_weight = (1 + shape) * (log_s @ measured.times) - n * np.log(scales) + v
        if self._years:
            events = np.full(self._cells, n + above.times.sum())
            log_weight += log_survival(above.y, column, shape) @ above.times - np.log(scales)
            return ParameterGrid(log_weight, shapes, scales, events / self._years, events)

        exposure = np.exp(log_s) @ measured.times
        if len(below.y):
            exposure += np.exp(log_survival(below.y, column, shape)) @ below.times
        rate, events = n / exposure, np.full(self._cells, n)
        if len(above.y):
            s = np.exp(log_survival(above.y, column, shape))
            rate, events = _rate_with_values_above(rate, n, exposure, s, above.times)
            log_weight += np.log(-np.expm1(-rate[:, None] * s)) @ above.times
        log_weight += n * np.log(rate) - rate * exposure - np.log(events) / 2
        return ParameterGrid(log_weight, shapes, scales, rate, events)

    def _narrowed(self, grid_at: Callable[[Reals], ParameterGrid], low: float, high: float) -> ParameterGrid:
        """The distributions at the middles of equal cells, on the part of a range that holds all the weight."""
        while True:
            width = (high - low) / self._cells
            middles = low + width * (np.arange(self._cells) + 0.5)
            grid = grid_at(middles)
            log_weight = np.where(np.isfinite(grid.log_weight), grid.log_weight, -np.inf)
            of_cells = log_weight.reshape(self._cells, -1).max(axis=1)
            weighty = middles[of_cells >= of_cells.max() - self._negligible]
            first, last = max(weighty[0] - width, low), min(weighty[-1] + width, high)
            if last - first > (high - low) / 2 or width < _NEARLY_ZERO:
                return grid._replace(log_weight=log_weight + math.log(width))
            low, high = first, last


def _distinct(y: Reals) -> _Values:
    distinct, times = np.unique(y, return_counts=True)
    return _Values(distinct, times.astype(float))


def log_survival(y: Reals | float, scale: Reals, shape: Reals | float) -> Reals:
    """The logarithm of s(y), which is infinite outside the support."""
    shape = shape + _NEARLY_ZERO * (shape == 0)
    log_s: Reals = np.log1p(np.maximum(shape / scale * y, -1)) / -shape
    return log_s


def _rate_with_values_above(rate: Reals, n: float, exposure: Reals, s: Reals, times: Reals) -> tuple[Reals, Reals]:
    """The gamma distribution with the mode and curvature of the rate's own, which values such as ">5" bend.

    Such a value adds log(1 - exp(-u)) to the log-likelihood, where u = rate * s. By log(rate), that has the gradient
    q = u / (exp(u) - 1). Each turn is a step toward the mode, and the curvature there is the gamma's shape, `events`.
    """
    for _ in range(_REFINEMENTS):
        u = (rate[:, None] * s).clip(1e-300, 500)
        q = u / np.expm1(u)
        events = n + (q * (u + q)) @ times
        rate = rate * events / (rate * exposure + events - n - q @ times)
    return rate, events
