"""The generalised extreme-value law, fitted by maximum likelihood (Coles 2001, chapter 3).

    G(x) = exp(-t),  t = (1 + shape (x - location) / scale) ** (-1 / shape)

A positive shape is a heavy tail, and 0 is Gumbel's law. All of this is about highs.
"""

import math
from typing import NamedTuple

import numpy as np

from edne.forecasts.search import climb, crossing
from edne.tabular.numbers import ABOVE, BELOW, MEASURED, Limits
from edne.theory.arguments import Reals

LEAST_SHAPE, GREATEST_SHAPE = -1, 2  # below -1 the likelihood has no maximum
AT_THE_EDGE = 0.01

_GUMBEL = 1e-9
_CHI_SQUARED_95 = 3.841459
_FURTHEST = 1024
_EULER = 0.5772


class Law(NamedTuple):
    location: float
    scale: float
    shape: float

    def log_t(self, x: Reals) -> Reals:
        """Infinite outside the support."""
        y = (x - self.location) / self.scale
        return -y if abs(self.shape) < _GUMBEL else np.log1p(np.maximum(self.shape * y, -1)) / -self.shape

    def level(self, period: float) -> float:
        return self.location + self.scale * _growth(self.shape, _reduced(period))


class Fit:
    """The search works in units of the sample's L-moments, where steps of 0.1 suit any record.

    Make and use it with NumPy's warnings off: the search strays outside the support, where the likelihood is zero.
    """

    def __init__(self, values: Reals, limits: Limits, gumbel: bool) -> None:
        self._centre, self._unit, skewness = _l_moments(values)
        standard = (values - self._centre) / self._unit
        self._measured, self._below, self._above = (standard[limits == kind] for kind in (MEASURED, BELOW, ABOVE))
        self._ends, self._gumbel = (float(self._measured.min()), float(self._measured.max())), gumbel

        def height(location: float, log_scale: float, shape: float = 0) -> float:
            return self._likelihood(Law(location, math.exp(min(log_scale, 700)), shape))

        starts = [Law(-_EULER / math.log(2), 1 / math.log(2), 0), *([] if gumbel else [_hosking(skewness)])]
        points = ((law.location, math.log(law.scale), law.shape) for law in map(self._feasible, starts))
        self._peak, (location, log_scale, *shape) = max(climb(height, point[: 3 - gumbel]) for point in points)
        self._law = Law(location, math.exp(log_scale), sum(shape, 0.0))
        self.law = Law(self._centre + self._unit * location, self._unit * self._law.scale, self._law.shape)

    def interval(self, period: float) -> tuple[float | None, float | None]:
        """The 95% profile-likelihood interval of a return level. None is an end with no bound."""
        low, high = (self._end(period, side) for side in (-1, 1))
        return low, high

    def _end(self, period: float, side: int) -> float | None:
        level, w = self._law.level(period), _reduced(period)
        unit, shapes = self._law.scale + abs(level - self._law.location), list[float]()

        def excess(distance: float) -> float:
            """On a scale on which it is nearly straight."""
            height, shape = self._profile(level + side * distance * unit, w)
            shapes.append(shape)
            return math.sqrt(min(max(2 * (self._peak - height), 0), 1e4)) - math.sqrt(_CHI_SQUARED_95)

        inside, distance = (0.0, -math.sqrt(_CHI_SQUARED_95)), 1 / 16
        while (found := excess(distance)) < 0:
            inside, distance = (distance, found), 2 * distance
            if distance > _FURTHEST:
                return None
        end = level + side * unit * crossing(excess, inside, (distance, found))
        return None if shapes[-1] > GREATEST_SHAPE - AT_THE_EDGE else self._centre + self._unit * end

    def _profile(self, level: float, w: float) -> tuple[float, float]:
        """The greatest likelihood with this return level, and its shape. Every (v, shape) spans the values."""

        def height(v: float, shape: float = 0) -> float:
            if not LEAST_SHAPE <= shape <= GREATEST_SHAPE:
                return -math.inf
            least = max(0, shape * (level - self._ends[0]), shape * (level - self._ends[1]))
            scale = math.exp(-shape * w) * least + math.exp(min(v, 700))
            return self._likelihood(Law(level - scale * _growth(shape, w), scale, shape))

        shapes = [()] if self._gumbel else [(self._law.shape,), (0.0,), (1.0,)]
        starts = ((max(range(-6, 8), key=lambda v: height(v, *shape)), *shape) for shape in shapes)
        peak, (_, *shape) = max(climb(height, start) for start in starts)
        return peak, sum(shape, 0.0)

    def _likelihood(self, law: Law) -> float:
        """Its logarithm."""
        if not (LEAST_SHAPE <= law.shape <= GREATEST_SHAPE and law.scale > 0):
            return -math.inf
        log_t = law.log_t(self._measured)
        total = (1 + law.shape) * log_t.sum() - np.exp(log_t).sum() - len(log_t) * math.log(law.scale)
        if len(self._below):
            total -= np.exp(law.log_t(self._below)).sum()
        if len(self._above):
            total += np.log(-np.expm1(-np.exp(law.log_t(self._above)))).sum()
        return float(total) if math.isfinite(total) else -math.inf

    def _feasible(self, law: Law) -> Law:
        while self._likelihood(law) == -math.inf:
            law = law._replace(shape=law.shape / 2) if abs(law.shape) > _GUMBEL else law._replace(scale=2 * law.scale)
        return law


def _reduced(period: float) -> float:
    return -math.log(-math.log1p(-1 / period))


def _growth(shape: float, w: float) -> float:
    return w if abs(shape) < _GUMBEL else math.expm1(shape * w) / shape


def _l_moments(values: Reals) -> tuple[float, float, float]:
    """The first two, and the third over the second."""
    n, mean = len(values), float(values.mean())
    ordered, below = np.sort(values) - mean, np.arange(float(n))
    b1, b2 = (below / (n - 1)) @ ordered / n, (below * (below - 1) / ((n - 1) * (n - 2))) @ ordered / n
    return mean, float(2 * b1), float((6 * b2 - 6 * b1) / (2 * b1))


def _hosking(skewness: float) -> Law:
    """His estimates from the L-moments, in standard units."""
    c = 2 / (3 + skewness) - math.log(2) / math.log(3)
    k = min(max(7.859 * c + 2.9554 * c * c, -0.9), 0.9)
    k = math.copysign(max(abs(k), 1e-6), k)
    scale = k / ((1 - 2**-k) * math.gamma(1 + k))
    return Law(-scale * (1 - math.gamma(1 + k)) / k, scale, -k)
