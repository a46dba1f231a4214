"""Removals in a fleet whose units are each replaced at once by a new one.

Age and time move in the same steps. `hazards[j]` is the chance of removal at step j of age, and survivors of the last
step stay in it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from edne.answers.fleet.life_table import ROUNDING
from edne.common.arrays import Reals

_NEGLIGIBLE = 1e-21
_ROUNDING_ERROR = 1e-14
_LOG_OF_NIL = -40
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
    """The exact distribution of the removals in a window. A removal falls evenly within its step.

    Each place in the fleet renews itself apart from the rest, so the distribution is a product of polynomials in z, one
    for each place. A place's polynomial follows from when it first has a removal in the window, and from what a new
    unit does after that.
    """

    def __init__(self, hazards: Reals, units: Reals, steps: int) -> None:
        ages = np.flatnonzero(units)
        self._counts = units[ages]
        ahead = sliding_window_view(np.append(hazards, np.full(steps, hazards[-1])), steps)  # [age now, step]
        life = _first_removals(ahead[:1])[0]  # the chance that a new unit comes off at each step
        self._life = np.trim_zeros(life, "b")
        self._first_removal = _first_removals(ahead[ages])  # [age now, step]
        self._any_removal = self._first_removal @ _by_lag(_renewals(life))  # [age now, step]
        self._next_removal = _by_lag(np.append(0, life[:-1]))  # [a removal's step, that of the next]

    def range_in(self, window: Window) -> tuple[int, int]:
        """The 5% and 95% points."""
        inside, before = window.steps, slice(window.first)
        after_an_earlier = self._any_removal[:, before] @ np.ascontiguousarray(self._next_removal[before, inside])
        first_inside = self._first_removal[:, inside] + after_an_earlier
        least, chances = _total(_mixed(first_inside, self._from_each_step(window)), self._counts)
        low, high = (least + int(np.argmax(chances.cumsum() >= end - ROUNDING)) for end in _ENDS)
        return low, high

    def _from_each_step(self, window: Window) -> Reals:
        """[step, count]: the distribution of a place's removals from a removal at that step to the window's end."""
        steps, counts = len(window.weights), 1  # only so many counts yet have a chance that matters
        pmfs = np.zeros((steps, steps + 2))
        for step in reversed(range(steps)):
            life = self._life[: steps - step - 1]
            later = _mixed(life, pmfs[step + 1 : step + 1 + len(life), :counts])
            inside = window.weights[step]  # the chance that this removal itself falls in the window
            pmfs[step, :counts] = (1 - inside) * later
            pmfs[step, 1 : counts + 1] += inside * later
            if pmfs[step, counts] > _NEGLIGIBLE:
                counts += 1
        return pmfs[:, :counts]


def _renewals(life: Reals) -> Reals:
    """The chance of a removal so many steps after another."""
    renewals = np.ones(len(life))
    for lag in range(1, len(life)):
        renewals[lag] = life[:lag] @ np.flip(renewals[:lag])
    return renewals


def _first_removals(hazards: Reals) -> Reals:
    """[unit, step]: the chance of lasting until a step, and coming off in it."""
    chances = hazards.copy()
    chances[:, 1:] *= (1 - hazards[:, :-1]).cumprod(axis=1)
    chances[chances < _NEGLIGIBLE] = 0
    return chances


def _by_lag(chances: Reals) -> Reals:
    """[m, n] holds chances[n - m], and 0 before that."""
    padded = np.append(np.zeros(len(chances) - 1), chances)
    return np.ascontiguousarray(np.flipud(sliding_window_view(padded, len(chances))))


def _mixed(chances: Reals, pmfs: Reals) -> Reals:
    """The mixture of each distribution with its chance, and otherwise no removal."""
    mixture = chances @ pmfs
    rest = 1 - chances.sum(axis=-1)
    mixture[..., 0] += np.where(rest > _ROUNDING_ERROR, rest, 0)
    return mixture


def _total(pmfs: Reals, counts: Reals) -> tuple[int, Reals]:
    """The pmf of a sum of so many draws from each pmf: its least count that matters, and the chances from there."""
    fewest = int(np.argmax(pmfs.max(axis=0) > _NEGLIGIBLE))  # every draw is at least this, which is set aside
    pmfs = pmfs[:, fewest:] / pmfs.sum(axis=1, keepdims=True)
    least, size = _stretch_that_matters(pmfs, counts)

    # The transform of the sum is the product of those of the draws. It is taken in logs, so that it cannot underflow.
    frequencies = _frequencies_that_matter(pmfs, counts, size)
    transforms = pmfs @ np.exp(-2j * np.pi / size * np.outer(np.arange(pmfs.shape[1]), frequencies))
    log_moduli = counts @ np.log(np.maximum(np.abs(transforms), 1e-300))
    shift_to_least = 2 * np.pi * (least * frequencies % size) / size
    product = np.zeros(size // 2 + 1, complex)
    product[frequencies] = np.exp(log_moduli + 1j * (counts @ np.angle(transforms) + shift_to_least))
    return least + fewest * round(counts.sum()), np.fft.irfft(product)


def _stretch_that_matters(pmfs: Reals, counts: Reals) -> tuple[int, int]:
    """The start and length of a stretch of sums. By Bernstein's inequality, under 1e-12 lies outside it."""
    draws = np.arange(pmfs.shape[1])
    means = pmfs @ draws
    variance = max(float(counts @ (pmfs @ draws**2 - means**2)), 0)
    reach = math.ceil(8 * math.sqrt(variance) + 20 * len(draws))
    return max(0, math.floor(counts @ means) - reach), 2 ** (2 * reach).bit_length()


def _frequencies_that_matter(pmfs: Reals, counts: Reals, size: int) -> NDArray[np.intp]:
    """The product of the transforms is nil at most frequencies, and log |x| <= (|x|^2 - 1) / 2 tells which.

    The sum of the |x|^2 is the transform of the pmfs' summed autocorrelations, so one FFT gives it at every frequency.
    """
    length = pmfs.shape[1]
    autocorrelation = np.fft.irfft(counts @ np.abs(np.fft.rfft(pmfs, 2 * length)) ** 2)[:length]
    summed_squares = 2 * np.fft.rfft(autocorrelation, size).real - autocorrelation[0]
    return np.flatnonzero((summed_squares - counts.sum()) / 2 > _LOG_OF_NIL)
