"""Three small searches, mostly in plain Python, which for so few variables is quicker than arrays."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edne.arrays import Reals

Point = tuple[float, ...]
Height = Callable[[Point], float]

_FIRST_STEP = 0.1
_SETTLED = 1e-9
_MOST_STEPS = 1000
_MOST_RESTARTS = 30
_MOST_CUTS = 60
_NUDGE = 1e-4
_NEAR_ENOUGH = 1e-7  # a gain that differences can still tell from their own error
_MOST_LEAPS = 25


class Corner(NamedTuple):
    height: float
    point: Point


def climb(height: Height, start: Point) -> Corner:
    """Nelder and Mead's search for a peak. A simplex can stall, so it starts again until it gains no more."""
    best = Corner(height(start), start)
    for _ in range(_MOST_RESTARTS):
        earlier, best = best, _simplex_search(height, best.point)
        if _are_level(best, earlier, _SETTLED):
            break
    return best


def leap(height: Height, start: Point) -> Corner | None:
    """Newton's search, for a smooth peak that is near. None if it finds no such peak."""
    best = Corner(height(start), start)
    for _ in range(_MOST_LEAPS):
        slopes, bends = _derivatives(height, best)
        if not math.isfinite(bends.sum()):
            return None
        curvatures, axes = np.linalg.eigh(-bends)
        step = axes @ (slopes @ axes / np.maximum(np.abs(curvatures), _SETTLED))  # uphill, even from a hollow
        if slopes @ step < _NEAR_ENOUGH:
            return best if curvatures[0] > 0 else None
        step /= max(1, np.abs(step).max())
        while not (reached := height(point := tuple((best.point + step).tolist()))) > best.height:
            step /= 2
            if slopes @ step < _NEAR_ENOUGH:
                return None
        best = Corner(reached, point)
    return None


def crossing(rising: Callable[[float], float], low: tuple[float, float], high: tuple[float, float]) -> float:
    """Where a function passes zero, between two (x, y) that lie below and above it: false position, Illinois' way."""
    (old, at_old), (new, at_new) = low, high
    width = abs(new - old)
    for _ in range(_MOST_CUTS):
        x = new - at_new * (new - old) / (at_new - at_old)
        y = rising(x)
        if y * at_new < 0:
            old, at_old = new, at_new
        else:
            at_old /= 2  # so that an end which stays put still draws the next cut toward it
        new, at_new = x, y
        if abs(y) < 1e-6 or abs(new - old) < 1e-7 * width:
            break
    return new


def _derivatives(height: Height, at: Corner) -> tuple[Reals, Reals]:
    """The first and the second, by differences."""

    def rise(nudge: float, *axes: int) -> float:
        return height(tuple([x + nudge * (axis in axes) for axis, x in enumerate(at.point)])) - at.height

    count = len(at.point)
    slopes, bends = np.empty(count), np.empty((count, count))
    for axis in range(count):
        up, down = rise(_NUDGE, axis), rise(-_NUDGE, axis)
        slopes[axis], bends[axis, axis] = (up - down) / 2, up + down
        for other in range(axis):
            both = rise(_NUDGE, axis, other) + rise(-_NUDGE, axis, other)
            bends[axis, other] = bends[other, axis] = (both - bends[axis, axis] - bends[other, other]) / 2
    return slopes / _NUDGE, bends / _NUDGE**2


def _simplex_search(height: Height, start: Point) -> Corner:
    points = [start]
    for axis in range(len(start)):
        stepped = list(start)
        stepped[axis] += _FIRST_STEP
        points.append(tuple(stepped))
    simplex = sorted((Corner(height(point), point) for point in points), reverse=True)
    for _ in range(_MOST_STEPS):
        if _are_level(simplex[0], simplex[-1], _SETTLED / 10):
            break
        simplex = sorted(_improved(height, simplex), reverse=True)
    return simplex[0]


def _improved(height: Height, simplex: list[Corner]) -> list[Corner]:
    """One step, from corners that are sorted with the highest first."""

    def along(origin: Point, toward: Point, share: float) -> Corner:
        point = tuple([a + share * (b - a) for a, b in zip(origin, toward, strict=True)])
        return Corner(height(point), point)

    *kept, worst = simplex
    best = kept[0]
    centre = tuple([sum(axis) / len(kept) for axis in zip(*[corner.point for corner in kept], strict=True)])
    mirrored = along(centre, worst.point, -1)
    if mirrored.height > best.height:
        return [*kept, max(mirrored, along(centre, worst.point, -2))]
    if mirrored.height > kept[-1].height:
        return [*kept, mirrored]
    nearer = along(centre, worst.point, -0.5 if mirrored.height > worst.height else 0.5)
    if nearer.height > max(worst.height, mirrored.height):
        return [*kept, nearer]
    return [best, *(along(best.point, corner.point, 0.5) for corner in simplex[1:])]


def _are_level(higher: Corner, lower: Corner, tolerance: float) -> bool:
    """Two heights of minus infinity are level too."""
    return higher.height == lower.height or higher.height - lower.height < tolerance
