"""Nelder-Mead and Newton maximisation, and root finding by false position.

The code is mostly plain Python, which is faster than NumPy for so few variables.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from edne.common.arrays import Reals

Point = tuple[float, ...]
LogLikelihood = Callable[[Point], float]
State = TypeVar("State")

_INITIAL_SIMPLEX_SIZE = 0.1
_TOLERANCE = 1e-9
_MAX_SIMPLEX_STEPS = 1000
_MAX_RESTARTS = 30
_MAX_ROOT_STEPS = 60
_DIFFERENCE_STEP = 1e-4
_MIN_NEWTON_GAIN = 1e-7  # Finite differences cannot distinguish a much smaller gain from their own error.
_MAX_NEWTON_STEPS = 25


class Vertex(NamedTuple):
    """A point and its log-likelihood. Vertices sort by log-likelihood."""

    log_likelihood: float
    point: Point


def nelder_mead(log_likelihood: LogLikelihood, start: Point) -> Vertex:
    """Maximise a function by the Nelder-Mead method. A simplex can stall, so restart until there is no more gain."""
    best = Vertex(log_likelihood(start), start)
    for _ in range(_MAX_RESTARTS):
        previous = best
        best = _simplex_search(log_likelihood, previous.point)
        if _has_converged(best, previous, _TOLERANCE):
            break
    return best


def newton(log_likelihood: LogLikelihood, start: Point) -> Vertex | None:
    """Find a smooth local maximum near `start` by a damped Newton's method, or return None if that fails."""
    best = Vertex(log_likelihood(start), start)
    for _ in range(_MAX_NEWTON_STEPS):
        gradient, hessian = _derivatives(log_likelihood, best)
        if not math.isfinite(hessian.sum()):
            return None
        curvatures, axes = np.linalg.eigh(-hessian)
        # Using the absolute curvatures keeps the step uphill even where the function is not concave.
        step = axes @ (gradient @ axes / np.maximum(np.abs(curvatures), _TOLERANCE))
        if gradient @ step < _MIN_NEWTON_GAIN:
            is_maximum = curvatures[0] > 0
            if not is_maximum:
                return None
            return best
        step /= max(1, np.abs(step).max())
        while True:  # Halve the step until it improves on the best point.
            point = tuple((best.point + step).tolist())
            value = log_likelihood(point)
            if value > best.log_likelihood:
                break
            step /= 2
            if gradient @ step < _MIN_NEWTON_GAIN:
                return None
        best = Vertex(value, point)
    return None


def find_root(
    function: Callable[[float, State], tuple[float, State]],
    low: tuple[float, float],
    high: tuple[float, float],
    state: State,
) -> tuple[float, State]:
    """Find a zero of a function by the Illinois variant of false position, and return it with the final state.

    `low` and `high` are points (x, y) with y below and above zero. `function(x, state)` returns y and a new state,
    which is passed to the next call. That lets a function which runs an optimiser resume from its previous optimum.
    """
    old_x, old_y = low
    new_x, new_y = high
    initial_width = abs(new_x - old_x)
    for _ in range(_MAX_ROOT_STEPS):
        x = new_x - new_y * (new_x - old_x) / (new_y - old_y)
        y, state = function(x, state)
        if y * new_y < 0:
            old_x = new_x
            old_y = new_y
        else:
            old_y /= 2  # This draws the next estimate towards the end of the bracket that has not moved.
        new_x = x
        new_y = y
        if abs(y) < 1e-6 or abs(new_x - old_x) < 1e-7 * initial_width:
            break
    return new_x, state


def _derivatives(log_likelihood: LogLikelihood, vertex: Vertex) -> tuple[Reals, Reals]:
    """Estimate the gradient and the Hessian at a vertex by central differences."""

    def change(step: float, *axes: int) -> float:
        """Return the change in log-likelihood when `step` is added to the coordinates numbered in `axes`."""
        moved = [x + step * (axis in axes) for axis, x in enumerate(vertex.point)]
        return log_likelihood(tuple(moved)) - vertex.log_likelihood

    dimensions = len(vertex.point)
    gradient = np.empty(dimensions)
    hessian = np.empty((dimensions, dimensions))
    for axis in range(dimensions):
        forward = change(_DIFFERENCE_STEP, axis)
        backward = change(-_DIFFERENCE_STEP, axis)
        gradient[axis] = (forward - backward) / 2
        hessian[axis, axis] = forward + backward
        for other in range(axis):
            diagonal = change(_DIFFERENCE_STEP, axis, other) + change(-_DIFFERENCE_STEP, axis, other)
            mixed = (diagonal - hessian[axis, axis] - hessian[other, other]) / 2
            hessian[axis, other] = mixed
            hessian[other, axis] = mixed
    return gradient / _DIFFERENCE_STEP, hessian / _DIFFERENCE_STEP**2


def _simplex_search(log_likelihood: LogLikelihood, start: Point) -> Vertex:
    """Run one Nelder-Mead maximisation from a small simplex at `start`, and return its best vertex."""
    points = [start]
    for axis in range(len(start)):
        stepped = list(start)
        stepped[axis] += _INITIAL_SIMPLEX_SIZE
        points.append(tuple(stepped))
    simplex = sorted((Vertex(log_likelihood(point), point) for point in points), reverse=True)
    for _ in range(_MAX_SIMPLEX_STEPS):
        if _has_converged(simplex[0], simplex[-1], _TOLERANCE / 10):
            break
        simplex = sorted(_simplex_step(log_likelihood, simplex), reverse=True)
    return simplex[0]


def _simplex_step(log_likelihood: LogLikelihood, simplex: list[Vertex]) -> list[Vertex]:
    """Return the simplex after one Nelder-Mead step: a reflection, expansion, contraction or shrink.

    The vertices of `simplex` must be sorted with the highest log-likelihood first.
    """

    def vertex_on_line(origin: Point, toward: Point, fraction: float) -> Vertex:
        """Evaluate the point origin + fraction * (toward - origin)."""
        point = tuple([a + fraction * (b - a) for a, b in zip(origin, toward, strict=True)])
        return Vertex(log_likelihood(point), point)

    *kept, worst = simplex
    best = kept[0]
    centroid = tuple([sum(axis) / len(kept) for axis in zip(*[vertex.point for vertex in kept], strict=True)])
    reflected = vertex_on_line(centroid, worst.point, -1)
    if reflected.log_likelihood > best.log_likelihood:
        expanded = vertex_on_line(centroid, worst.point, -2)
        return [*kept, max(reflected, expanded)]
    if reflected.log_likelihood > kept[-1].log_likelihood:
        return [*kept, reflected]
    contraction = -0.5 if reflected.log_likelihood > worst.log_likelihood else 0.5
    contracted = vertex_on_line(centroid, worst.point, contraction)
    if contracted.log_likelihood > max(worst.log_likelihood, reflected.log_likelihood):
        return [*kept, contracted]
    shrunk = [vertex_on_line(best.point, vertex.point, 0.5) for vertex in simplex[1:]]
    return [best, *shrunk]


def _has_converged(higher: Vertex, lower: Vertex, tolerance: float) -> bool:
    """Return True if two log-likelihoods differ by less than `tolerance`, or are both minus infinity."""
    return higher.log_likelihood == lower.log_likelihood or higher.log_likelihood - lower.log_likelihood < tolerance
