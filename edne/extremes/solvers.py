"""Three small searches, mostly in plain Python, which for so few variables is quicker than arrays."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from edne.common.arrays import Reals

Point = tuple[float, ...]
LogLikelihood = Callable[[Point], float]
Start = TypeVar("Start")

_FIRST_STEP = 0.1
_SETTLED = 1e-9
_MOST_STEPS = 1000
_MOST_RESTARTS = 30
_MOST_CUTS = 60
_NUDGE = 1e-4
_NEAR_ENOUGH = 1e-7  # a gain that differences can still tell from their own error
_MOST_NEWTON_STEPS = 25


class Vertex(NamedTuple):
    log_likelihood: float
    point: Point


def nelder_mead(log_likelihood: LogLikelihood, start: Point) -> Vertex:
    """Nelder and Mead's search for a maximum. A simplex can stall, so it starts again until it gains no more."""
    best = Vertex(log_likelihood(start), start)
    for _ in range(_MOST_RESTARTS):
        earlier, best = best, _simplex_search(log_likelihood, best.point)
        if _are_level(best, earlier, _SETTLED):
            break
    return best


def newton(log_likelihood: LogLikelihood, start: Point) -> Vertex | None:
    """Newton's search, for a smooth maximum that is near. None if it finds no such maximum."""
    best = Vertex(log_likelihood(start), start)
    for _ in range(_MOST_NEWTON_STEPS):
        gradient, hessian = _derivatives(log_likelihood, best)
        if not math.isfinite(hessian.sum()):
            return None
        curvatures, axes = np.linalg.eigh(-hessian)
        step = axes @ (gradient @ axes / np.maximum(np.abs(curvatures), _SETTLED))  # uphill, even from a hollow
        if gradient @ step < _NEAR_ENOUGH:
            return best if curvatures[0] > 0 else None
        step /= max(1, np.abs(step).max())
        while not (reached := log_likelihood(point := tuple((best.point + step).tolist()))) > best.log_likelihood:
            step /= 2
            if gradient @ step < _NEAR_ENOUGH:
                return None
        best = Vertex(reached, point)
    return None


def crossing(
    rising: Callable[[float, Start], tuple[float, Start]],
    low: tuple[float, float],
    high: tuple[float, float],
    start: Start,
) -> tuple[float, Start]:
    """Where a function passes zero, between two (x, y) that lie below and above it: false position, Illinois' way.

    The function is itself a search. It is told where to start, and tells where it ended, which is the next start.
    """
    (old, at_old), (new, at_new) = low, high
    width = abs(new - old)
    for _ in range(_MOST_CUTS):
        x = new - at_new * (new - old) / (at_new - at_old)
        y, start = rising(x, start)
        if y * at_new < 0:
            old, at_old = new, at_new
        else:
            at_old /= 2  # so that an end which stays put still draws the next cut toward it
        new, at_new = x, y
        if abs(y) < 1e-6 or abs(new - old) < 1e-7 * width:
            break
    return new, start


def _derivatives(log_likelihood: LogLikelihood, at: Vertex) -> tuple[Reals, Reals]:
    """The gradient and the Hessian, by central differences."""

    def rise(nudge: float, *axes: int) -> float:
        nudged = [x + nudge * (axis in axes) for axis, x in enumerate(at.point)]
        return log_likelihood(tuple(nudged)) - at.log_likelihood

    count = len(at.point)
    gradient, hessian = np.empty(count), np.empty((count, count))
    for axis in range(count):
        up, down = rise(_NUDGE, axis), rise(-_NUDGE, axis)
        gradient[axis], hessian[axis, axis] = (up - down) / 2, up + down
        for other in range(axis):
            both = rise(_NUDGE, axis, other) + rise(-_NUDGE, axis, other)
            hessian[axis, other] = hessian[other, axis] = (both - hessian[axis, axis] - hessian[other, other]) / 2
    return gradient / _NUDGE, hessian / _NUDGE**2


def _simplex_search(log_likelihood: LogLikelihood, start: Point) -> Vertex:
    points = [start]
    for axis in range(len(start)):
        stepped = list(start)
        stepped[axis] += _FIRST_STEP
        points.append(tuple(stepped))
    simplex = sorted((Vertex(log_likelihood(point), point) for point in points), reverse=True)
    for _ in range(_MOST_STEPS):
        if _are_level(simplex[0], simplex[-1], _SETTLED / 10):
            break
        simplex = sorted(_improved(log_likelihood, simplex), reverse=True)
    return simplex[0]


def _improved(log_likelihood: LogLikelihood, simplex: list[Vertex]) -> list[Vertex]:
    """One step, from vertices that are sorted with the highest first."""

    def along(origin: Point, toward: Point, share: float) -> Vertex:
        point = tuple([a + share * (b - a) for a, b in zip(origin, toward, strict=True)])
        return Vertex(log_likelihood(point), point)

    *kept, worst = simplex
    best = kept[0]
    centre = tuple([sum(axis) / len(kept) for axis in zip(*[vertex.point for vertex in kept], strict=True)])
    mirrored = along(centre, worst.point, -1)
    if mirrored.log_likelihood > best.log_likelihood:
        return [*kept, max(mirrored, along(centre, worst.point, -2))]
    if mirrored.log_likelihood > kept[-1].log_likelihood:
        return [*kept, mirrored]
    nearer = along(centre, worst.point, -0.5 if mirrored.log_likelihood > worst.log_likelihood else 0.5)
    if nearer.log_likelihood > max(worst.log_likelihood, mirrored.log_likelihood):
        return [*kept, nearer]
    return [best, *(along(best.point, vertex.point, 0.5) for vertex in simplex[1:])]


def _are_level(higher: Vertex, lower: Vertex, tolerance: float) -> bool:
    """Two log-likelihoods of minus infinity are level too."""
    return higher.log_likelihood == lower.log_likelihood or higher.log_likelihood - lower.log_likelihood < tolerance
