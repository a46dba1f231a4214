"""Removals in a fleet whose units are each replaced at once by a new one.

Age and time move in the same steps. `hazards[j]` is the chance of removal at step j of age, and survivors of the last
step stay in it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edne.forecasts.lives import ROUNDING
from edne.theory.arguments import Reals

_NEGLIGIBLE = 1e-21
_ROUNDING_ERROR = 1e-14
_ENDS = (0.05, 0.95)


class Window(NamedTuple):
    """A stretch of time: the step in which it starts, and the part of each step from there that lies inside it."""

    first: int
    weights: Reals

    @staticmethod
    def between(start: float, stop: float) -> "Window":
        first = math.floor(start + ROUNDING)
        steps = np.arange(first, max(first + 1, math.ceil(stop - ROUNDING)))
        return Window(first, np.minimum(steps + 1, stop) - np.maximum(steps, start))

    @property
    def steps(self) -> slice:
        return slice(self.first, self.first + len(self.weights))


def ages_to_come(hazards: Reals, units: Reals, steps: int) -> Iterator[Reals]:
    """The expected units at each age, step by step."""
    for _ in range(steps):
        yield units
        survivors = units * (1 - hazards)
        units = np.concatenate(([units @ hazards], survivors[:-1]))
        units[-1] += survivors[-1]


class Removals:
    """The exact law of the removals in a window. A removal falls evenly within its step.

    Each place in the fleet renews itself apart from the rest, so the law is a product of polynomials in z, one for each
    place. A place's polynomial follows from when it first has a removal in the window, and from what a new unit
    does after that.
    """

    def __init__(self, hazards: Reals, units: Reals, steps: int) -> None:
        ages = np.flatnonzero(units)
        self._counts = units[ages]
        ahead = sliding_window_view(np.append(hazards, np.full(steps, hazards[-1])), steps)
        self._first = _first_removals(ahead[ages])  # [age now, step]
        life = _first_removals(ahead[:1])[0]  # of a new unit
        self._life = np.trim_zeros(life, "b")
        renewals = np.ones(steps)  # the chance of a removal so many steps after another
        for lag in range(1, steps):
            renewals[lag] = life[:lag] @ renewals[lag - 1 :: -1]
        self._any = self._first @ _by_lag(renewals)
        self._next = _by_lag(np.append(0, life[:-1]))  # [a removal's step, that of the next]

    def range_in(self, window: Window) -> tuple[int, int]:
        """The 5% and 95% points."""
        steps, before = window.steps, slice(window.first)
        entering = self._first[:, steps] + self._any[:, before] @ np.ascontiguousarray(self._next[before, steps])
        least, chances = _total(_mixed(entering, self._from_each_step(window)), self._counts)
        low, high = (least + int((chances.cumsum() >= end - ROUNDING).argmax()) for end in _ENDS)
        return low, high

    def _from_each_step(self, window: Window) -> Reals:
        """[step, count]: the law of a place's removals from a removal at that step to the window's end."""
        width, degree = len(window.weights), 1
        laws = np.zeros((width, width + 2))
        for step in reversed(range(width)):
            life = self._life[: width - step - 1]
            later, weight = _mixed(life, laws[step + 1 :][: len(life), :degree]), window.weights[step]
            laws[step, :degree] = (1 - weight) * later
            laws[step, 1 : degree + 1] += weight * later
            degree += laws[step, degree] > _NEGLIGIBLE
        return laws[:, :degree]


def _first_removals(hazards: Reals) -> Reals:
    chances = hazards.copy()
    chances[:, 1:] *= (1 - hazards[:, :-1]).cumprod(axis=1)
    chances[chances < _NEGLIGIBLE] = 0
    return chances


def _by_lag(chances: Reals) -> Reals:
    """[m, n] holds chances[n - m], and 0 before that."""
    return np.ascontiguousarray(sliding_window_view(np.append(np.zeros(len(chances) - 1), chances), len(chances))[::-1])


def _mixed(chances: Reals, laws: Reals) -> Reals:
    """Each law with its chance, and otherwise no removal."""
    mixture = chances @ laws
    rest = 1 - chances.sum(axis=-1)
    mixture[..., 0] += np.where(rest > _ROUNDING_ERROR, rest, 0)
    return mixture


def _total(laws: Reals, counts: Reals) -> tuple[int, Reals]:
    """The law of a sum of so many draws from each law: its least count that matters, and the chances from there."""
    fewest = int((laws.max(axis=0) > _NEGLIGIBLE).argmax())  # every draw is at least this, which is set aside
    laws = laws[:, fewest:] / laws.sum(axis=1, keepdims=True)
    k = np.arange(laws.shape[1])
    means = laws @ k
    sdev = math.sqrt(max(float(counts @ (laws @ k**2 - means**2)), 0))
    reach = math.ceil(8 * sdev + 20 * len(k))  # by Bernstein's inequality, under 1e-12 lies beyond
    least, size = max(0, math.floor(counts @ means) - reach), 2 ** (2 * reach).bit_length()

    # The product of the transforms is nil at most frequencies, and |x| <= exp((x * x - 1) / 2) tells which.
    likeness = np.fft.irfft(counts @ np.abs(np.fft.rfft(laws, 2 * len(k))) ** 2)[: len(k)]
    live = np.flatnonzero(2 * np.fft.rfft(likeness, size).real - likeness[0] - counts.sum() > -80)
    transforms = laws @ np.exp(-2j * np.pi / size * np.outer(k, live))
    sizes, angles = counts @ np.log(np.maximum(np.abs(transforms), 1e-300)), counts @ np.angle(transforms)
    product = np.zeros(size // 2 + 1, complex)
    product[live] = np.exp(sizes + 1j * (angles + 2 * np.pi * (least * live % size) / size))
    return least + fewest * round(counts.sum()), np.fft.irfft(product)
