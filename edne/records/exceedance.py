"""Distribution-free exceedance probabilities, from the rank of a level (sections 3.2 and 3.3 of the 1968 report).

L is the number of observations, N the number of future trials, and K the number of exceedances in those trials.
Rank 1 is the most extreme observation. Minima are analysed as the maxima of the negated values.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.common.arrays import Reals
from edne.common.cautions import PendingCaution
from edne.records.sample import Sample
from edne.tabular import ABOVE, BELOW, MEASURED
from edne.theory.distribution import Exceedances
from edne.theory.limits import NegativeBinomial

Range = tuple[float, float]

_MAX_COUNT = 3  # P(K <= k) is reported up to this k.


@dataclass(frozen=True)
class LevelEstimate:
    """The distribution-free estimates for one level.

    Each range is (low, high). Its ends are equal if the level's rank is known exactly.

    Attributes
    ----------
    level : float
        The level that may be exceeded.
    position : str
        "observed", "between" two observations, "beyond" the most extreme one, or "within" (exceeded by all of them).
    observed : int
        The number of observations that equal the level.
    undecided : int
        The number of censored observations that could be on either side of the level.
    ranks : tuple of int
        The ranks that bracket the level. Rank 0 comes before the first observation, and L + 1 after the last.
    none_exceed, at_least_one : range
        P(K = 0) and P(K > 0).
    at_most : tuple of ranges
        P(K <= k) for k from 0 to 3. Unless the values are peaks, k stops at N.
    expected : range
        The mean of K.
    interpolated, interpolated_rank : float or None
        P(K = 0) at a rank interpolated between the two neighbouring observations, and that rank.
    return_period : range
        (L + 1) / rank, or years / rank for peaks. The upper end is None if it is unbounded.
    """

    level: float
    position: str
    observed: int
    undecided: int
    ranks: tuple[int, int]
    none_exceed: Range
    at_least_one: Range
    at_most: tuple[Range, ...]
    expected: Range
    interpolated: float | None
    interpolated_rank: float | None
    return_period: tuple[float, float | None]


def undecided_ranks_caution(answers: Sequence[LevelEstimate]) -> PendingCaution | None:
    """Return a caution if a censored value could be on either side of any of the levels."""
    if not any(answer.undecided for answer in answers):
        return None
    message = "censored values may lie on either side of some levels, so the ranges of probabilities cover both cases"
    return PendingCaution("undecided", message)


class Ranking:
    """The order statistics of a sample, from which ranks and exceedance probabilities are computed.

    Public methods take and return levels in the user's sign. Private methods take levels that are negated for minima.

    Attributes
    ----------
    past : int
        The number of values, L.
    years : float or None
        The number of years observed if the values are peaks over a threshold, and otherwise None.
    period_of_first : float
        The return period of the most extreme value.
    """

    def __init__(self, sample: Sample) -> None:
        self._sign = sample.sign
        values, censoring = sample.as_maxima()
        self._measured = np.sort(values[censoring == MEASURED])
        self._left_censored = np.sort(values[censoring == BELOW])
        self._right_censored = np.sort(values[censoring == ABOVE])
        self.past = len(values)
        self.years = sample.peaks.years if sample.peaks else None
        self.longest_return_period = self.years or self.past + 1

    def distinct_values(self) -> Reals:
        """Return the distinct uncensored values, with the most extreme first."""
        is_last_of_its_ties = self._measured != np.append(self._measured[1:], np.nan)
        values: Reals = self._sign * np.flip(self._measured[is_last_of_its_ties])
        return values

    @property
    def unbounded_count(self) -> int:
        """The number of values, such as >5 among maxima, that could be arbitrarily extreme."""
        return len(self._right_censored)

    def bound_at_rank(self, rank: int) -> float | None:
        """Return the most extreme that the value at a rank could be, or None if there is no bound or no such rank.

        Among maxima, <5 is ranked at 5, and >5 is ranked above every other value.
        """
        if not self.unbounded_count < rank <= self.past:
            return None
        bounds = np.sort(np.concatenate([self._measured, self._left_censored]))
        return float(self._sign * bounds[self.past - rank])

    def ranks(self, level: float) -> tuple[int, int]:
        """Return the smallest and largest rank that bracket a level, allowing for ties and censored values."""
        exceeding, ties, undecided = self._count_relative_to(self._sign * level)
        if ties:
            return exceeding + 1, exceeding + ties + undecided
        return exceeding, exceeding + 1 + undecided

    def count_probabilities(self, ranks: ArrayLike, future: int, counts: ArrayLike) -> tuple[Reals, Reals]:
        """Return P(K <= count) and P(K > count), where K is the number of exceedances of a rank in `future` trials.

        `ranks` and `counts` are broadcast together. Rank 0 is never exceeded.
        """
        ranks = np.asarray(ranks, float)
        counts = np.asarray(counts)
        distribution: Exceedances | NegativeBinomial
        if self.years:
            # This is equation 5.2-1, with L and N in years. Rank L + 1 is an event that did not reach the threshold.
            distribution = NegativeBinomial(np.array(self.years), np.maximum(ranks, 1), np.array(float(future)))
            is_random = ranks >= 1
        else:
            distribution = Exceedances(self.past, np.clip(ranks, 1, self.past), future)
            is_random = (ranks >= 1) & (ranks <= self.past)  # Every trial exceeds rank L + 1.
        certain_count = np.where(ranks < 1, 0, future)
        at_most = np.where(is_random, distribution.cdf(counts), certain_count <= counts)
        more_than = np.where(is_random, distribution.sf(counts), certain_count > counts)
        return at_most, more_than

    def estimate(self, level: float, future: int) -> LevelEstimate:
        """Estimate a level's return period, and the probabilities of exceeding it in `future` trials."""
        exceeding, ties, undecided = self._count_relative_to(self._sign * level)
        ranks = self.ranks(level)
        first_rank, last_rank = ranks
        max_count = _MAX_COUNT if self.years else min(_MAX_COUNT, future)
        counts = np.arange(max_count + 1)[:, None]
        at_most, more_than = self.count_probabilities(ranks, future, counts)  # Indexed by [count, first or last rank].
        at_most_ranges = tuple((low, high) for high, low in at_most.tolist())

        interpolated_rank = None
        interpolated = None
        if not ties and not undecided:
            interpolated_rank = self._interpolate_rank(self._sign * level, exceeding)
        if interpolated_rank is not None:
            interpolated = float(self.count_probabilities(interpolated_rank, future, 0)[0])

        period = self.longest_return_period
        longest_period = period / first_rank if first_rank else None
        return LevelEstimate(
            level=level,
            position=self._classify_position(exceeding, ties, undecided),
            observed=ties,
            undecided=undecided,
            ranks=ranks,
            none_exceed=at_most_ranges[0],
            at_least_one=(float(more_than[0, 0]), float(more_than[0, 1])),
            at_most=at_most_ranges,
            expected=(first_rank * future / period, last_rank * future / period),
            interpolated=interpolated,
            interpolated_rank=interpolated_rank,
            return_period=(period / last_rank, longest_period),
        )

    def _classify_position(self, exceeding: int, ties: int, undecided: int) -> str:
        """Return `LevelEstimate.position`, given how many observations exceed, equal or may exceed the level."""
        if ties:
            return "observed"
        if exceeding == self.past:
            return "within"
        return "between" if exceeding or undecided else "beyond"

    def _count_relative_to(self, level: float) -> tuple[int, int, int]:
        """Count the observations that certainly exceed a level, that equal it, and that could be on either side."""
        measured_below = np.searchsorted(self._measured, level)
        measured_at_or_below = np.searchsorted(self._measured, level, "right")
        undecided_right = np.searchsorted(self._right_censored, level)
        undecided_left = len(self._left_censored) - np.searchsorted(self._left_censored, level, "right")
        exceeding = len(self._measured) - measured_at_or_below + len(self._right_censored) - undecided_right
        ties = measured_at_or_below - measured_below
        return int(exceeding), int(ties), int(undecided_right + undecided_left)

    def _interpolate_rank(self, level: float, exceeding: int) -> float | None:
        """Interpolate a level's rank linearly between its two neighbours, given how many observations exceed it.

        Return None if the level is outside the measured values, or if a neighbour could be a censored value.
        """
        index = int(np.searchsorted(self._measured, level))
        if not 0 < index < len(self._measured):
            return None
        lower = float(self._measured[index - 1])
        upper = float(self._measured[index])
        if (self._left_censored > lower).any() or (self._right_censored < upper).any():
            return None
        scale = max(abs(lower), abs(upper), 1)  # Scaling prevents the differences from overflowing.
        return exceeding + (upper / scale - level / scale) / (upper / scale - lower / scale)
