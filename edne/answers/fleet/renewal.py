"""The renewal process of a fleet in which each removed unit is replaced at once by a new one.

Age and time advance in the same discrete steps. `hazards[j]` is the probability of removal in step j of age, and the
survivors of the last step stay in it. A *position* is a slot in the fleet, held by one unit after another. "pmf" stands
for probability mass function.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from edne.answers.fleet.life_table import ROUNDING_TOLERANCE
from edne.common.arrays import Reals

_NEGLIGIBLE_PROBABILITY = 1e-21
_ROUNDING_ERROR = 1e-14  # probabilities that sum to within this of 1 are taken to sum to 1
_LOG_NEGLIGIBLE_MODULUS = -40
_RANGE_PROBABILITIES = (0.05, 0.95)


class Window(NamedTuple):
    """A period of time, which may start and end partway through a step."""

    first: int  # the step in which it starts
    weights: Reals  # for each step from `first` onwards, the fraction that lies inside the window

    @staticmethod
    def between(start: float, stop: float) -> "Window":
        """Return the window between two times, which are measured in steps."""
        first = math.floor(start + ROUNDING_TOLERANCE)
        steps = np.arange(first, max(first + 1, math.ceil(stop - ROUNDING_TOLERANCE)))
        return Window(first, np.minimum(steps + 1, stop) - np.maximum(steps, start))

    @property
    def steps(self) -> slice:
        """The steps that the window overlaps."""
        return slice(self.first, self.first + len(self.weights))


def project_age_distribution(hazards: Reals, units: Reals, step_count: int) -> Iterator[Reals]:
    """Yield the expected number of units at each age for each step of time, starting with today's `units`."""
    for _ in range(step_count):
        yield units
        survivors = units * (1 - hazards)
        units = np.concatenate(([units @ hazards], survivors[:-1]))
        units[-1] += survivors[-1]


class RemovalDistribution:
    """The exact distribution of the number of removals in any window within the next `step_count` steps.

    `units` is the number of units now at each step of age. A removal's time is uniformly distributed within its step.

    The positions renew independently, so the fleet's probability generating function is the product of theirs. A
    position's distribution follows from the time of its first removal in the window, and from what a new unit does
    after that.
    """

    def __init__(self, hazards: Reals, units: Reals, step_count: int) -> None:
        ages = np.flatnonzero(units)
        self._counts = units[ages]
        extended_hazards = np.append(hazards, np.full(step_count, hazards[-1]))
        future_hazards = sliding_window_view(extended_hazards, step_count)  # [current age, step]
        lifetime_pmf = _first_removal_pmfs(future_hazards[:1])[0]  # for a new unit
        self._lifetime_pmf = np.trim_zeros(lifetime_pmf, "b")
        self._first_removal = _first_removal_pmfs(future_hazards[ages])  # [current age, step]
        self._any_removal = self._first_removal @ _lag_matrix(_renewal_sequence(lifetime_pmf))  # [current age, step]
        self._next_removal = _lag_matrix(np.append(0, lifetime_pmf[:-1]))  # [step of a removal, step of the next]

    def percentile_range(self, window: Window) -> tuple[int, int]:
        """Return the 5th and 95th percentiles of the number of removals in the window."""
        inside = window.steps
        before = slice(window.first)
        after_earlier_removal = self._any_removal[:, before] @ np.ascontiguousarray(self._next_removal[before, inside])
        first_inside = self._first_removal[:, inside] + after_earlier_removal
        position_pmfs = _mixture(first_inside, self._pmfs_given_removal(window))
        smallest_total, pmf = _pmf_of_sum(position_pmfs, self._counts)
        cdf = pmf.cumsum()
        low, high = (
            smallest_total + int(np.argmax(cdf >= probability - ROUNDING_TOLERANCE))
            for probability in _RANGE_PROBABILITIES
        )
        return low, high

    def _pmfs_given_removal(self, window: Window) -> Reals:
        """Return, for each step of the window, the pmf of a position's removals from one in that step to the end.

        The result is indexed by [step, number of removals], and counts that first removal if it is inside the window.
        """
        step_count = len(window.weights)
        support = 1  # how many numbers of removals have a non-negligible probability so far
        pmfs = np.zeros((step_count, step_count + 2))
        for step in reversed(range(step_count)):
            lifetime_pmf = self._lifetime_pmf[: step_count - step - 1]
            later_pmf = _mixture(lifetime_pmf, pmfs[step + 1 : step + 1 + len(lifetime_pmf), :support])
            probability_inside = window.weights[step]  # that this removal itself falls in the window
            pmfs[step, :support] = (1 - probability_inside) * later_pmf
            pmfs[step, 1 : support + 1] += probability_inside * later_pmf
            if pmfs[step, support] > _NEGLIGIBLE_PROBABILITY:
                support += 1
        return pmfs[:, :support]


def _renewal_sequence(lifetime_pmf: Reals) -> Reals:
    """Return, for each lag, the probability that a position has a removal that many steps after an earlier one."""
    renewals = np.ones(len(lifetime_pmf))
    for lag in range(1, len(lifetime_pmf)):
        renewals[lag] = lifetime_pmf[:lag] @ np.flip(renewals[:lag])
    return renewals


def _first_removal_pmfs(hazards: Reals) -> Reals:
    """Convert each row of hazards into the probabilities of surviving until each step and being removed in it."""
    pmfs = hazards.copy()
    pmfs[:, 1:] *= (1 - hazards[:, :-1]).cumprod(axis=1)
    pmfs[pmfs < _NEGLIGIBLE_PROBABILITY] = 0
    return pmfs


def _lag_matrix(values: Reals) -> Reals:
    """Return the upper triangular Toeplitz matrix whose entry [m, n] is `values[n - m]`."""
    padded = np.append(np.zeros(len(values) - 1), values)
    return np.ascontiguousarray(np.flipud(sliding_window_view(padded, len(values))))


def _mixture(weights: Reals, pmfs: Reals) -> Reals:
    """Return the weighted mixture of the rows of `pmfs`, assigning any remaining probability to zero removals."""
    mixture = weights @ pmfs
    remainder = 1 - weights.sum(axis=-1)
    mixture[..., 0] += np.where(remainder > _ROUNDING_ERROR, remainder, 0)
    return mixture


def _pmf_of_sum(pmfs: Reals, counts: Reals) -> tuple[int, Reals]:
    """Return the distribution of the sum of `counts[i]` independent draws from each `pmfs[i]`.

    Negligible tails are omitted, so the result is the first sum included and the probabilities from that sum upwards.
    """
    # Every draw is at least this. It is subtracted here, and added back at the end.
    min_draw = int(np.argmax(pmfs.max(axis=0) > _NEGLIGIBLE_PROBABILITY))
    pmfs = pmfs[:, min_draw:] / pmfs.sum(axis=1, keepdims=True)
    start, size = _effective_support(pmfs, counts)

    # The Fourier transform of the sum is the product of those of the draws. Logarithms keep it from underflowing.
    frequencies = _significant_frequencies(pmfs, counts, size)
    transforms = pmfs @ np.exp(-2j * np.pi / size * np.outer(np.arange(pmfs.shape[1]), frequencies))
    log_moduli = counts @ np.log(np.maximum(np.abs(transforms), 1e-300))
    shift_to_start = 2 * np.pi * (start * frequencies % size) / size
    product = np.zeros(size // 2 + 1, complex)
    product[frequencies] = np.exp(log_moduli + 1j * (counts @ np.angle(transforms) + shift_to_start))
    return start + min_draw * round(counts.sum()), np.fft.irfft(product)


def _effective_support(pmfs: Reals, counts: Reals) -> tuple[int, int]:
    """Return the start and length (a power of two) of a range that almost surely contains the sum of the draws.

    There are `counts[i]` draws from `pmfs[i]`. By Bernstein's inequality, the probability outside is under 1e-12.
    """
    outcomes = np.arange(pmfs.shape[1])
    means = pmfs @ outcomes
    variance = max(float(counts @ (pmfs @ outcomes**2 - means**2)), 0)
    half_width = math.ceil(8 * math.sqrt(variance) + 20 * len(outcomes))
    return max(0, math.floor(counts @ means) - half_width), 2 ** (2 * half_width).bit_length()


def _significant_frequencies(pmfs: Reals, counts: Reals, size: int) -> NDArray[np.intp]:
    """Return the frequencies at which the `size`-point Fourier transform of the sum of the draws is not negligible.

    The transform is a product of factors x, each bounded by log |x| <= (|x|^2 - 1) / 2. The sum of the |x|^2 is the
    transform of the pmfs' summed autocorrelations, so one FFT gives the bound at every frequency.
    """
    length = pmfs.shape[1]
    autocorrelation = np.fft.irfft(counts @ np.abs(np.fft.rfft(pmfs, 2 * length)) ** 2)[:length]
    summed_squares = 2 * np.fft.rfft(autocorrelation, size).real - autocorrelation[0]
    return np.flatnonzero((summed_squares - counts.sum()) / 2 > _LOG_NEGLIGIBLE_MODULUS)
