"""Maximum-likelihood fitting and profile-likelihood intervals, shared by the GEV and generalised Pareto models.

Both distributions are defined by

    t(x) = (1 + shape (x - location) / scale) ** (-1 / shape)

The GEV distribution function is exp(-t), and the generalised Pareto survival function is t. A positive shape means a
heavy tail. In both models, a return level solves t = exp(-w), where the reduced variate w depends on the return period
but not on the parameters. This module deals only with maxima.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.extremes.prior import Prior
from edne.extremes.solvers import Point, find_root, nelder_mead, newton

MIN_SHAPE = -1  # Below -1, the likelihood has no maximum.
MAX_SHAPE = 2
SHAPE_MARGIN = 0.01  # A shape this close to either limit is considered to be on the boundary.
ZERO_SHAPE_TOLERANCE = 1e-9  # Closer to zero than this, the limiting formulas for a shape of 0 are used.
SHORT_RECORD_SIZE = 30  # A record with fewer uncensored values is short. This is a heuristic.
CHI_SQUARED_95 = 3.841459  # The 95th percentile of chi-squared with one degree of freedom.

_ROOT_OF_CHI_SQUARED_95 = math.sqrt(CHI_SQUARED_95)
# The search for a confidence limit doubles its distance from the estimate within this range, measured in strides.
_FIRST_DISTANCE = 1 / 16
_MAX_DISTANCE = 1024
_DEVIANCE_TOLERANCE = 1e-4
_MAX_DEVIANCE = 1e4  # This replaces the infinite deviance of an impossible level.
_MAX_EXPONENT = 700  # An optimiser may try values that would overflow exp().


class Distribution(NamedTuple):
    """The parameters of a GEV or generalised Pareto distribution."""

    location: float
    scale: float
    shape: float

    @property
    def is_allowed(self) -> bool:
        """Whether the scale is positive and the shape is within the range that is searched."""
        return MIN_SHAPE <= self.shape <= MAX_SHAPE and self.scale > 0

    def log_t(self, x: Reals) -> Reals:
        """Return log t(x), where t(x) = (1 + shape (x - location) / scale) ** (-1 / shape).

        The result is infinite outside the support.
        """
        y = (x - self.location) / self.scale
        if abs(self.shape) < ZERO_SHAPE_TOLERANCE:
            return -y
        return np.log1p(np.maximum(self.shape * y, -1)) / -self.shape

    def t(self, x: float) -> float:
        """Return t(x), which is -log(CDF) for the GEV and the survival function for the generalised Pareto."""
        return float(np.exp(self.log_t(np.array(x))))

    def level(self, w: float) -> float:
        """Return the return level for the reduced variate `w`, which is the x at which t(x) = exp(-w)."""
        return self.location + self.scale * standard_level(self.shape, w)


class Optimum(NamedTuple):
    """The highest log-likelihood that a search reached, and the distribution that has it."""

    log_likelihood: float
    distribution: Distribution
    point: Point  # The distribution's coordinates in that search's parameterisation.


class Fit(ABC):
    """A maximum-likelihood fit, which is computed on construction.

    The optimiser works in standardised units, (x - centre) / unit, in which steps of 0.1 suit any record. Create and
    use a fit with NumPy's warnings suppressed, because the optimiser tries parameters at which the likelihood is zero.

    Attributes
    ----------
    distribution : Distribution
        The fitted parameters, in the units of the data.
    log_likelihood : float
        The maximum log-likelihood, including any prior's penalty, up to a constant that depends only on the data.
    """

    def __init__(self, centre: float, unit: float, uncensored_count: int, prior: Prior | None) -> None:
        self._is_short = uncensored_count < SHORT_RECORD_SIZE
        self._prior = prior
        self._centre = centre
        self._unit = unit
        self._best = self._maximise_likelihood()
        location, scale, shape = self._best.distribution
        self.distribution = Distribution(centre + unit * location, unit * scale, shape)
        self.log_likelihood = self._best.log_likelihood

    @abstractmethod
    def reduced_variate(self, period: float) -> float:
        """Return the reduced variate w of a return period, such that t(return level) = exp(-w)."""

    @abstractmethod
    def period_from_hazard(self, hazard: float) -> float:
        """Return the return period of a level whose probability of no exceedance in one trial is exp(-hazard)."""

    @abstractmethod
    def hazard(self, level: float) -> float:
        """Return -log P(the level is not exceeded in one trial)."""

    @abstractmethod
    def log_cdf(self, level: float) -> float:
        """Return log P(X <= level) for one fitted value X, such as an annual maximum or a peak."""

    @abstractmethod
    def _data_log_likelihood(self, distribution: Distribution) -> float:
        """Return the log-likelihood of the standardised data, with no penalty and no check of the parameters."""

    @abstractmethod
    def _maximise_likelihood(self) -> Optimum:
        """Maximise the likelihood over all the parameters, in standardised units."""

    @abstractmethod
    def _parameterise_profile(self, level: float, w: float) -> tuple[Callable[..., Distribution], Iterable[Point]]:
        """Parameterise the distributions whose return level at the reduced variate `w` is `level`.

        Return a function from the remaining free coordinates to a distribution, and starting points for optimising
        them. All quantities are in standardised units.
        """

    def penalty(self, shape: float) -> float:
        """Return the amount that the prior on the shape subtracts from the log-likelihood, or 0 with no prior."""
        if not self._prior:
            return 0.0
        return self._prior.penalty(shape)

    def level(self, period: float) -> float:
        """Return the fitted return level for a return period."""
        return self.distribution.level(self.reduced_variate(period))

    def interval(self, period: float) -> tuple[float | None, float | None]:
        """Return the 95% profile-likelihood confidence interval of a return level. An unbounded end is None."""
        w = self.reduced_variate(period)
        return self._confidence_limit(w, side=-1), self._confidence_limit(w, side=1)

    def _penalised_log_likelihood(self, distribution: Distribution) -> float:
        """Return the log-likelihood minus the prior's penalty, or -inf if the parameters are infeasible."""
        if not distribution.is_allowed:
            return -math.inf
        penalised = self._data_log_likelihood(distribution) - self.penalty(distribution.shape)
        if not math.isfinite(penalised):
            return -math.inf
        return penalised

    def _maximise_from(self, distribution_at: Callable[..., Distribution], starts: Iterable[Point]) -> Optimum:
        """Run Nelder-Mead from each starting point, and return the result with the highest likelihood.

        `distribution_at` converts the coordinates of a point to a distribution.
        """
        log_likelihood, point = max(
            nelder_mead(lambda point: self._penalised_log_likelihood(distribution_at(*point)), start)
            for start in starts
        )
        return Optimum(log_likelihood, distribution_at(*point), point)

    def _profile(self, level: float, w: float, near: Point | None = None) -> Optimum:
        """Maximise the likelihood with the return level at the reduced variate `w` fixed at the standardised `level`.

        If `near` is given, try Newton's method from that point first. Otherwise, or if that fails, search from several
        starting points.
        """
        distribution_at, starts = self._parameterise_profile(level, w)
        if near:
            maximum = newton(lambda point: self._penalised_log_likelihood(distribution_at(*point)), near)
            if maximum:
                return Optimum(maximum.log_likelihood, distribution_at(*maximum.point), maximum.point)
        return self._maximise_from(distribution_at, starts)

    def _confidence_limit(self, w: float, side: int) -> float | None:
        """Return the lower (`side` -1) or upper (`side` 1) 95% limit of a return level, or None if it is unbounded.

        `w` is the reduced variate of the return period. The limit is in the units of the data.
        """
        limit, profile = self._search_for_limit(w, side, warm_start=True)
        if limit is not None:
            # Short records in particular can have a second local maximum, which only a full search finds.
            if self._is_short:
                profile = self._profile(limit, w)
            deviance = 2 * (self.log_likelihood - profile.log_likelihood)
            if abs(deviance - CHI_SQUARED_95) > _DEVIANCE_TOLERANCE:
                limit, profile = self._search_for_limit(w, side, warm_start=False)
        if limit is None:
            return None
        if profile.distribution.shape > MAX_SHAPE - SHAPE_MARGIN:
            return None  # The limit comes from our own bound on the shape, not from the data.
        return self._centre + self._unit * limit

    def _search_for_limit(self, w: float, side: int, warm_start: bool) -> tuple[float | None, Optimum]:
        """Find the standardised return level at which the profile deviance reaches its 95% critical value.

        The search moves down (`side` -1) or up (`side` 1) from the estimate in doubling steps, and then refines the
        root. With `warm_start`, each optimisation starts from the previous optimum. Return the level, or None if the
        critical value is never reached, and the last profile optimum.
        """
        best = self._best.distribution
        level = best.level(w)
        stride = side * (best.scale + abs(level - best.location))
        _, starts = self._parameterise_profile(level, w)
        profile = self._best._replace(point=next(iter(starts)))

        def overshoot(distance: float, previous: Optimum) -> tuple[float, Optimum]:
            """Return sqrt(deviance) minus its critical value at `distance` strides, and the profile optimum there.

            The square root makes the function nearly linear, which speeds up root finding.
            """
            near = previous.point if warm_start else None
            optimum = self._profile(level + distance * stride, w, near)
            deviance = min(max(2 * (self.log_likelihood - optimum.log_likelihood), 0), _MAX_DEVIANCE)
            return math.sqrt(deviance) - _ROOT_OF_CHI_SQUARED_95, optimum

        inside = (0.0, -_ROOT_OF_CHI_SQUARED_95)
        distance = _FIRST_DISTANCE
        excess, profile = overshoot(distance, profile)
        while excess < 0:
            inside = (distance, excess)
            distance *= 2
            if distance > _MAX_DISTANCE:
                return None, profile
            excess, profile = overshoot(distance, profile)
        distance, profile = find_root(overshoot, inside, (distance, excess), profile)
        return level + stride * distance, profile


def standard_level(shape: float, w: float) -> float:
    """Return (return level - location) / scale for the reduced variate `w`, which is (exp(shape w) - 1) / shape."""
    if abs(shape) < ZERO_SHAPE_TOLERANCE:
        return w
    return math.expm1(min(shape * w, _MAX_EXPONENT)) / shape


def capped_exp(x: float) -> float:
    """Return exp(x), with x capped so that the result cannot overflow."""
    return math.exp(min(x, _MAX_EXPONENT))
