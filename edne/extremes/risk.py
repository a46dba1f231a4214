"""A risk that allows for the fit's own error: its average over all the distributions that the record allows.

A level set too low adds more risk than one set too high takes away, so the best fit's level is not safe. Each
distribution is weighted by its likelihood, and by the calibrating prior of Jewson, Sweeting and Jewson (2025):
1 / scale, and flat in the location and the shape. With y the distance from an anchor, in standard units,

    t(y) = rate * s(y),    s(y) = (1 + shape y / scale) ** (-1 / shape)

For a given scale and shape the rate has a gamma distribution, averaged by formula. So a grid of those two is enough.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edne.arrays import Reals
from edne.extremes.fitting import GREATEST_SHAPE, LEAST_SHAPE
from edne.records.sample import Sample
from edne.tabular import ABOVE, BELOW, MEASURED

_CELLS = 40
_NEGLIGIBLE = 20  # below the greatest log-weight
_NEARLY_ZERO = 1e-12  # a shape that gives Gumbel's distribution, and can be divided by
_REFINEMENTS = 8
_HALVINGS = 50


class _Grid(NamedTuple):
    """A grid of distributions. Each field has an entry for each."""

    log_weight: Reals
    shape: Reals
    scale: Reals
    rate: Reals  # the mean of its gamma distribution
    events: Reals  # that the rate rests on, which is the shape of that distribution


class _Values(NamedTuple):
    """Distinct values and their counts, since thousands may be censored at one bound."""

    y: Reals
    times: Reals


class AveragedRisk:
    """The averaged risk of a sample's highs. Make and use it with NumPy's warnings off."""

    def __init__(self, sample: Sample, best_shape: float | None, future: int) -> None:
        """Gumbel's distribution has no best shape."""
        values, censoring = sample.highs()
        measured = values[censoring == MEASURED]
        self._future, self._years = future, sample.peaks.years if sample.peaks else None
        self._anchor = sample.sign * sample.peaks.threshold if sample.peaks else float(np.median(measured))
        self._unit = float(np.abs(measured - self._anchor).mean())
        y = (values - self._anchor) / self._unit
        self._measured, self._below, self._above = (
            _distinct(y[censoring == kind]) for kind in (MEASURED, BELOW, ABOVE)
        )
        self._within_support = float(y[censoring != ABOVE].min()), float(y[censoring != BELOW].max())

        if best_shape is None:
            grid = self._of_shape(0)
        else:  # shapes above 1 calibrate no better, and would double the level for few peaks
            grid = _narrowed(self._of_shapes, LEAST_SHAPE, min(max(best_shape + 0.5, 1), GREATEST_SHAPE))
        weights = np.exp(grid.log_weight - grid.log_weight.max())
        self._grid = _Grid(*(field[weights > 0] for field in grid))
        self._weights = weights[weights > 0] / weights.sum()

    def at(self, level: float) -> float:
        """The chance that a level is exceeded in the future trials."""
        _, shape, scale, rate, events = self._grid
        expected = self._future * rate * np.exp(_log_s((level - self._anchor) / self._unit, scale, shape))
        return min(float(self._weights @ -np.expm1(-events * np.log1p(expected / events))), 1.0)

    def safe_level(self, risk: float) -> float:
        """The level that has this risk. For peaks it is at least the threshold."""
        low, high = 0.0 if self._years else -50.0, 200.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            level = self._anchor + self._unit * math.sinh(middle)  # which is fine near the record, and reaches far
            low, high = (middle, high) if self.at(level) > risk else (low, middle)
        return level

    def _of_shapes(self, shapes: Reals) -> _Grid:
        return _Grid(*map(np.array, zip(*map(self._of_shape, shapes.tolist()), strict=True)))

    def _of_shape(self, shape: float) -> _Grid:
        least_scale = max(0, *(-shape * y for y in self._within_support))
        return _narrowed(lambda v: self._weighed(shape, least_scale + np.exp(v), v), -30, 15)

    def _weighed(self, shape: float, scales: Reals, v: Reals) -> _Grid:
        """The weights of one shape's scales, on a grid that is even in v = log(scale - the least scale).

        With n measured values, the likelihood is (rate / scale) ** n * prod(s ** (1 + shape)) * exp(-rate * exposure).
        The exposure is the years for peaks, and otherwise sum(s). The term v is for the width of a cell.
        """
        shapes, column = np.full(_CELLS, shape), scales[:, None]
        measured, below, above = self._measured, self._below, self._above
        n = float(measured.times.sum())
        log_s = _log_s(measured.y, column, shape)  # [scale, value]
        log_weight = (1 + shape) * (log_s @ measured.times) - n * np.log(scales) + v
        if self._years:
            events = np.full(_CELLS, n + above.times.sum())
            log_weight += _log_s(above.y, column, shape) @ above.times - np.log(scales)
            return _Grid(log_weight, shapes, scales, events / self._years, events)

        exposure = np.exp(log_s) @ measured.times
        if len(below.y):
            exposure += np.exp(_log_s(below.y, column, shape)) @ below.times
        rate, events = n / exposure, np.full(_CELLS, n)
        if len(above.y):
            s = np.exp(_log_s(above.y, column, shape))
            rate, events = _rate_with_values_above(rate, n, exposure, s, above.times)
            log_weight += np.log(-np.expm1(-rate[:, None] * s)) @ above.times
        log_weight += n * np.log(rate) - rate * exposure - np.log(events) / 2
        return _Grid(log_weight, shapes, scales, rate, events)


def _distinct(y: Reals) -> _Values:
    distinct, times = np.unique(y, return_counts=True)
    return _Values(distinct, times.astype(float))


def _log_s(y: Reals | float, scale: Reals, shape: Reals | float) -> Reals:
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


def _narrowed(grid_at: Callable[[Reals], _Grid], low: float, high: float) -> _Grid:
    """The distributions at the middles of equal cells, on the part of a range that holds all the weight."""
    while True:
        width = (high - low) / _CELLS
        middles = low + width * (np.arange(_CELLS) + 0.5)
        grid = grid_at(middles)
        log_weight = np.where(np.isfinite(grid.log_weight), grid.log_weight, -np.inf)
        of_cells = log_weight.reshape(_CELLS, -1).max(axis=1)
        weighty = middles[of_cells >= of_cells.max() - _NEGLIGIBLE]
        first, last = max(weighty[0] - width, low), min(weighty[-1] + width, high)
        if last - first > (high - low) / 2 or width < _NEARLY_ZERO:
            return grid._replace(log_weight=log_weight + math.log(width))
        low, high = first, last
