"""The posterior distribution of the GEV or generalised Pareto parameters, evaluated on a grid.

The prior is the calibrating prior of Jewson, Sweeting and Jewson (2025): proportional to 1 / scale, and flat in the
location and the shape. With y the standardised distance from a reference level called the anchor, the model is

    t(y) = rate * s(y),    s(y) = (1 + shape y / scale) ** (-1 / shape)

Given the scale and shape, the rate has a gamma posterior that can be integrated analytically. The grid therefore needs
only those two dimensions.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.fitting import MAX_SHAPE, MIN_SHAPE
from edne.tabular import ABOVE, BELOW, MEASURED, Censoring

_NEARLY_ZERO = 1e-12  # This replaces a shape of 0 to avoid dividing by zero. It is also the smallest cell width.
_RATE_ITERATIONS = 8


class ParameterGrid(NamedTuple):
    """Parameter values and their unnormalised log posterior weights. Each field has one entry per grid point."""

    log_weight: Reals
    shape: Reals
    scale: Reals
    rate: Reals  # The mean of the rate's gamma posterior.
    events: Reals  # The shape of that gamma posterior, which is the effective number of events.

    @property
    def weights(self) -> Reals:
        """The posterior weights, normalised to sum to 1."""
        weights = np.exp(self.log_weight - self.log_weight.max())
        normalised: Reals = weights / weights.sum()
        return normalised

    def drop_negligible(self, negligible: float) -> "ParameterGrid":
        """Return a flattened grid without the points whose log-weight is more than `negligible` below the maximum."""
        kept = self.log_weight >= self.log_weight.max() - negligible
        return ParameterGrid(*(field[kept] for field in self))


class _ValueCounts(NamedTuple):
    """Distinct standardised values and their counts. Grouping saves time when thousands are censored at one bound."""

    y: Reals
    counts: Reals


class Posterior:
    """The posterior distribution of the parameters, given block maxima or peaks over a threshold.

    Create and use it with NumPy's warnings suppressed.

    Parameters
    ----------
    values, censoring : ndarray
        The maxima or peaks, and their censoring codes.
    anchor : float
        The level from which distances are measured. For peaks, it is the threshold.
    years : float or None
        The number of years observed for peaks, or None for block maxima.
    cells : int
        The number of grid cells along each dimension.
    negligible : float
        The grid may leave out regions whose log-weight is this far below the maximum.

    Attributes
    ----------
    unit : float
        The mean distance of the uncensored values from the anchor, by which distances and scales are standardised.
    """

    def __init__(
        self, values: Reals, censoring: Censoring, anchor: float, years: float | None, cells: int, negligible: float
    ) -> None:
        self._years = years
        self._cells = cells
        self._negligible = negligible
        self.unit = float(np.abs(values[censoring == MEASURED] - anchor).mean())
        y = (values - anchor) / self.unit
        self._measured = _count_distinct(y[censoring == MEASURED])
        self._left_censored = _count_distinct(y[censoring == BELOW])
        self._right_censored = _count_distinct(y[censoring == ABOVE])
        # The support of every distribution on the grid must include these two values.
        self._required_support = float(y[censoring != ABOVE].min()), float(y[censoring != BELOW].max())

    def grid(self, penalty: Callable[[float], float], max_shape: float = MAX_SHAPE) -> ParameterGrid:
        """Return the posterior on a grid indexed by [shape, scale], subtracting `penalty(shape)` from log-weights."""

        def evaluate_shapes(shapes: Reals) -> ParameterGrid:
            rows = [self.grid_for_shape(shape) for shape in shapes.tolist()]
            stacked_fields = [np.array(field) for field in zip(*rows, strict=True)]
            grid = ParameterGrid(*stacked_fields)
            penalties = np.array([penalty(shape) for shape in shapes.tolist()])
            return grid._replace(log_weight=grid.log_weight - penalties[:, None])

        return self._adaptive_grid(evaluate_shapes, MIN_SHAPE, max_shape)

    def grid_for_shape(self, shape: float) -> ParameterGrid:
        """Return the posterior on a one-dimensional grid of scales, with the shape fixed."""
        smallest, largest = self._required_support
        min_scale = max(0, -shape * smallest, -shape * largest)

        def evaluate(v: Reals) -> ParameterGrid:
            return self._evaluate_scales(shape, min_scale + np.exp(v), v)

        return self._adaptive_grid(evaluate, low=-30, high=15)

    def _evaluate_scales(self, shape: float, scales: Reals, v: Reals) -> ParameterGrid:
        """Compute the log posterior weight and the rate's gamma posterior at each scale, for one shape.

        The scales are evenly spaced in v = log(scale - smallest feasible scale), so adding v to the log-weight accounts
        for the width of a cell. With n uncensored values, the likelihood is

            (rate / scale) ** n * prod(s ** (1 + shape)) * exp(-rate * exposure)

        The exposure is the number of years for peaks, and sum(s) for block maxima.
        """
        shapes = np.full(self._cells, shape)
        scale_column = scales[:, None]
        measured = self._measured
        left_censored = self._left_censored
        right_censored = self._right_censored
        n = float(measured.counts.sum())
        log_s = log_survival(measured.y, scale_column, shape)  # Indexed by [scale, value].
        log_weight = (1 + shape) * (log_s @ measured.counts) - n * np.log(scales) + v
        if self._years:
            events = np.full(self._cells, n + right_censored.counts.sum())
            log_weight += log_survival(right_censored.y, scale_column, shape) @ right_censored.counts - np.log(scales)
            return ParameterGrid(log_weight, shapes, scales, events / self._years, events)

        exposure = np.exp(log_s) @ measured.counts
        if len(left_censored.y):
            exposure += np.exp(log_survival(left_censored.y, scale_column, shape)) @ left_censored.counts
        rate = n / exposure
        events = np.full(self._cells, n)
        if len(right_censored.y):
            s = np.exp(log_survival(right_censored.y, scale_column, shape))
            rate, events = _right_censored_rate_posterior(rate, n, exposure, s, right_censored.counts)
            log_weight += np.log(-np.expm1(-rate[:, None] * s)) @ right_censored.counts
        log_weight += n * np.log(rate) - rate * exposure - np.log(events) / 2
        return ParameterGrid(log_weight, shapes, scales, rate, events)

    def _adaptive_grid(self, evaluate: Callable[[Reals], ParameterGrid], low: float, high: float) -> ParameterGrid:
        """Evaluate the posterior at the midpoints of equal cells, zooming in on where the weight is.

        The range from `low` to `high` is narrowed until the cells with non-negligible weight span over half of it. The
        returned log-weights include the logarithm of the cell width.
        """
        while True:
            width = (high - low) / self._cells
            midpoints = low + width * (np.arange(self._cells) + 0.5)
            grid = evaluate(midpoints)
            log_weight = np.where(np.isfinite(grid.log_weight), grid.log_weight, -np.inf)
            cell_maxima = log_weight.reshape(self._cells, -1).max(axis=1)
            significant = midpoints[cell_maxima >= cell_maxima.max() - self._negligible]
            new_low = max(significant[0] - width, low)
            new_high = min(significant[-1] + width, high)
            if new_high - new_low > (high - low) / 2 or width < _NEARLY_ZERO:
                return grid._replace(log_weight=log_weight + math.log(width))
            low = new_low
            high = new_high


def _count_distinct(y: Reals) -> _ValueCounts:
    distinct, counts = np.unique(y, return_counts=True)
    return _ValueCounts(distinct, counts.astype(float))


def log_survival(y: Reals | float, scale: Reals, shape: Reals | float) -> Reals:
    """Return the generalised Pareto log survival function, log((1 + shape y / scale) ** (-1 / shape)).

    The result is infinite where 1 + shape y / scale is not positive.
    """
    shape = shape + _NEARLY_ZERO * (shape == 0)
    log_s: Reals = np.log1p(np.maximum(shape / scale * y, -1)) / -shape
    return log_s


def _right_censored_rate_posterior(
    rate: Reals, n: float, exposure: Reals, s: Reals, counts: Reals
) -> tuple[Reals, Reals]:
    """Approximate the rate's posterior by a gamma distribution when some values are right-censored, as in ">5".

    Return the rate and the gamma shape (`events`) that match the posterior's mode and curvature in log(rate), iterating
    from the initial `rate`. `n` is the number of uncensored values. `s` holds s(y) at each censoring bound, indexed by
    [scale, bound], and `counts` holds the number of values at each bound.

    Each censored value adds log(1 - exp(-u)) to the log-likelihood, where u = rate * s. The derivative of that term
    with respect to log(rate) is q = u / (exp(u) - 1).
    """
    for _ in range(_RATE_ITERATIONS):
        u = (rate[:, None] * s).clip(1e-300, 500)
        q = u / np.expm1(u)
        events = n + (q * (u + q)) @ counts
        rate = rate * events / (rate * exposure + events - n - q @ counts)
    return rate, events
