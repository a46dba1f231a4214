"""What the fits of extreme values share: the form of their distributions, and the interval of a return level.

    t(x) = (1 + shape (x - location) / scale) ** (-1 / shape)

The GEV distribution is G = exp(-t), and the Pareto is S = t. A positive shape is a heavy tail. In both, a return level
is where t = exp(-w), for a reduced variate w that depends on the period alone. All of this is about highs.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.prior import Prior
from edne.extremes.solvers import Point, crossing, nelder_mead, newton

LEAST_SHAPE, GREATEST_SHAPE = -1, 2  # below -1 the likelihood has no maximum
AT_THE_EDGE = 0.01
ZERO_SHAPE = 1e-9
SHORT = 30  # measured values
CHI_SQUARED_95 = 3.841459

_ROOT_OF_CHI_SQUARED_95 = math.sqrt(CHI_SQUARED_95)
_FIRST_DISTANCE, _FURTHEST = 1 / 16, 1024
_MISSED = 1e-4  # of the deviance
_GREATEST_DEVIANCE = 1e4  # stands in for the infinite one of an impossible level
_GREATEST_EXPONENT = 700  # a search may stray so far as to overflow


class Distribution(NamedTuple):
    location: float
    scale: float
    shape: float

    @property
    def is_allowed(self) -> bool:
        return LEAST_SHAPE <= self.shape <= GREATEST_SHAPE and self.scale > 0

    def log_t(self, x: Reals) -> Reals:
        """The logarithm of t, which is infinite outside the support."""
        y = (x - self.location) / self.scale
        if abs(self.shape) < ZERO_SHAPE:
            return -y
        return np.log1p(np.maximum(self.shape * y, -1)) / -self.shape

    def t(self, x: float) -> float:
        return float(np.exp(self.log_t(np.array(x))))

    def level(self, w: float) -> float:
        return self.location + self.scale * growth(self.shape, w)


class Best(NamedTuple):
    """The greatest log-likelihood that a search found, and the distribution that has it."""

    log_likelihood: float
    distribution: Distribution
    point: Point  # its coordinates in that search


class Fit(ABC):
    """A fit by maximum likelihood. The search works on (x - centre) / unit, where steps of 0.1 suit any record.

    Make and use it with NumPy's warnings off: the search strays outside the support, where the likelihood is zero.
    """

    def __init__(self, centre: float, unit: float, measured: int, prior: Prior | None) -> None:
        self._is_short, self._prior = measured < SHORT, prior
        self._centre, self._unit = centre, unit
        self._best = self._search()
        location, scale, shape = self._best.distribution
        self.distribution = Distribution(centre + unit * location, unit * scale, shape)
        self.log_likelihood = self._best.log_likelihood  # but for a constant of the record

    @abstractmethod
    def reduced(self, period: float) -> float:
        """The w of a return period."""

    @abstractmethod
    def period_for(self, hazard: float) -> float:
        """The return period of a level that one trial leaves unexceeded with chance exp(-hazard)."""

    @abstractmethod
    def hazard(self, level: float) -> float:
        """Minus the logarithm of the chance that one trial does not exceed a level."""

    @abstractmethod
    def log_cdf(self, level: float) -> float:
        """The logarithm of the chance that one value does not exceed a level."""

    @abstractmethod
    def _log_density_sum(self, distribution: Distribution) -> float:
        """The log-likelihood in standard units, of a distribution that is allowed."""

    @abstractmethod
    def _search(self) -> Best:
        """The best of all distributions, in standard units."""

    @abstractmethod
    def _distributions_with(self, level: float, w: float) -> tuple[Callable[..., Distribution], Iterable[Point]]:
        """The distributions that have this return level in standard units, by their coordinates; and where to start."""

    def penalty(self, shape: float) -> float:
        """What a prior on the shape takes off the log-likelihood, in the fit and its intervals."""
        return self._prior.penalty(shape) if self._prior else 0.0

    def level(self, period: float) -> float:
        return self.distribution.level(self.reduced(period))

    def interval(self, period: float) -> tuple[float | None, float | None]:
        """The 95% profile-likelihood interval of a return level. None is an end with no bound."""
        w = self.reduced(period)
        return self._end(w, side=-1), self._end(w, side=1)

    def _log_likelihood(self, distribution: Distribution) -> float:
        if not distribution.is_allowed:
            return -math.inf
        penalised = self._log_density_sum(distribution) - self.penalty(distribution.shape)
        return penalised if math.isfinite(penalised) else -math.inf

    def _best_of(self, distribution_at: Callable[..., Distribution], starts: Iterable[Point]) -> Best:
        """The best that a search reaches from any start. `distribution_at` takes a point's coordinates."""
        log_likelihood, point = max(
            nelder_mead(lambda point: self._log_likelihood(distribution_at(*point)), start) for start in starts
        )
        return Best(log_likelihood, distribution_at(*point), point)

    def _profile(self, level: float, w: float, near: Point | None = None) -> Best:
        """The best distribution with this return level: the maximum next to a point, or else that of a full search."""
        distribution_at, starts = self._distributions_with(level, w)
        if near and (peak := newton(lambda point: self._log_likelihood(distribution_at(*point)), near)):
            return Best(peak.log_likelihood, distribution_at(*peak.point), peak.point)
        return self._best_of(distribution_at, starts)

    def _end(self, w: float, side: int) -> float | None:
        end, held = self._walk_to_end(w, side, follows_the_peak=True)
        if end is not None:
            # The likelihood can have a second peak, above all in a short record. Only a full search finds it.
            if self._is_short:
                held = self._profile(end, w)
            if abs(2 * (self.log_likelihood - held.log_likelihood) - CHI_SQUARED_95) > _MISSED:
                end, held = self._walk_to_end(w, side, follows_the_peak=False)
        if end is None or held.distribution.shape > GREATEST_SHAPE - AT_THE_EDGE:
            return None  # only our own bound on the shape ended it
        return self._centre + self._unit * end

    def _walk_to_end(self, w: float, side: int, follows_the_peak: bool) -> tuple[float | None, Best]:
        """The end in standard units, if there is one, and the best distribution there."""
        best = self._best.distribution
        level = best.level(w)
        stride = side * (best.scale + abs(level - best.location))
        _, starts = self._distributions_with(level, w)
        held = self._best._replace(point=next(iter(starts)))

        def overshoot(distance: float, last: Best) -> tuple[float, Best]:
            """How far past the end a level lies, by the root of the deviance, which is nearly straight."""
            held = self._profile(level + distance * stride, w, last.point if follows_the_peak else None)
            deviance = min(max(2 * (self.log_likelihood - held.log_likelihood), 0), _GREATEST_DEVIANCE)
            return math.sqrt(deviance) - _ROOT_OF_CHI_SQUARED_95, held

        inside = (0.0, -_ROOT_OF_CHI_SQUARED_95)
        distance = _FIRST_DISTANCE
        found, held = overshoot(distance, held)
        while found < 0:
            inside = (distance, found)
            distance *= 2
            if distance > _FURTHEST:
                return None, held
            found, held = overshoot(distance, held)
        distance, held = crossing(overshoot, inside, (distance, found), held)
        return level + stride * distance, held


def growth(shape: float, w: float) -> float:
    """How many scales a return level lies above the location."""
    return w if abs(shape) < ZERO_SHAPE else math.expm1(min(shape * w, _GREATEST_EXPONENT)) / shape


def capped_exp(x: float) -> float:
    return math.exp(min(x, _GREATEST_EXPONENT))
