"""The distribution of the number of exceedances (the report's section 2)."""

from __future__ import annotations  # or `help` would spell out ArrayLike

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edne.common.arrays import Reals
from edne.errors import InputError
from edne.theory import recurrence
from edne.theory.arguments import as_float_array, as_sizes, broadcast, past_and_rank, proportions, result
from edne.theory.densities import log_density
from edne.theory.tails import log_tails

# To list a law is to compute every count of it at once.
_ALWAYS_LISTED = 4096
_EVER_LISTED = 10**6
_COUNTS_PER_TAIL = 10_000  # listing about this many counts costs as much as summing one tail
_ROUNDING = 4e-15
_UNDERFLOWING = 1e-280

Counts = NDArray[np.int64]
Seed: TypeAlias = "int | np.random.Generator | np.random.RandomState | None"


class Exceedances:
    """K, how many of N future trials exceed the m-th largest of L past observations.

        P(K = k) = C(N + L - m - k, L - m) C(k + m - 1, m - 1) / C(N + L, L)

    A fractional rank gives the interpolation of the report's section 3.3. Arguments broadcast like NumPy's, and L and N
    go up to 10**9. As in SciPy, a count that cannot occur has probability zero.

    Parameters
    ----------
    past : int or array
        L, the number of past observations.
    rank : float or array
        m, from 1 for the largest observation.
    future : int or array
        N, the number of future trials.

    Returns
    -------
    Exceedances
        A frozen distribution with SciPy's methods, such as `pmf`, `cdf`, `sf`, `ppf`, `mean`, `std` and `rvs`.

    Examples
    --------
    >>> import edne
    >>> law = edne.Exceedances(past=17, rank=3, future=4)
    >>> print(round(law.cdf(2), 3))
    0.972
    """

    def __init__(self, past: ArrayLike, rank: ArrayLike, future: ArrayLike) -> None:
        past, rank = past_and_rank(past, rank)
        self.past, self.rank, self.future = broadcast(past=past, rank=rank, future=as_sizes("future", future, 0))

    def __repr__(self) -> str:
        past, rank, future = (np.array2string(value) for value in (self.past, self.rank, self.future))
        return f"Exceedances({past=!s}, {rank=!s}, {future=!s})"

    def pmf(self, count: ArrayLike) -> Reals:
        """P(K = count)."""
        given, whole = self._counts(count)
        if self.future.max(initial=0) <= _ALWAYS_LISTED:
            chance = self._listed(recurrence.exactly, whole)
        else:
            chance = np.exp(log_density(self.past, self.rank, self.future, whole))
        possible = given == whole
        return result(chance if possible.all() else np.where(possible, chance, 0))

    def cdf(self, count: ArrayLike) -> Reals:
        """P(K <= count)."""
        given, whole = self._counts(count)
        return result(np.where(given < 0, 0, self._tail(recurrence.at_most, whole)))

    def sf(self, count: ArrayLike) -> Reals:
        """P(K > count), with full relative precision however small."""
        given, whole = self._counts(count)
        return result(np.where(given < 0, 1, self._tail(recurrence.more_than, whole)))

    def logpmf(self, count: ArrayLike) -> Reals:
        """log P(K = count), which is finite even where the probability underflows."""
        given, whole = self._counts(count)
        return result(np.where(given == whole, log_density(self.past, self.rank, self.future, whole), -np.inf))

    def logcdf(self, count: ArrayLike) -> Reals:
        """log P(K <= count), likewise."""
        given, whole = self._counts(count)
        return result(np.where(given < 0, -np.inf, self._log_tail(recurrence.at_most, recurrence.more_than, whole)))

    def logsf(self, count: ArrayLike) -> Reals:
        """log P(K > count), likewise."""
        given, whole = self._counts(count)
        return result(np.where(given < 0, 0, self._log_tail(recurrence.more_than, recurrence.at_most, whole)))

    def ppf(self, probability: ArrayLike) -> Counts:
        """The least count k with P(K <= k) >= probability."""
        wanted = proportions("probability", probability)
        least = wanted - _slack(wanted)
        return self._least_count(wanted, lambda count: (self.cdf(count) >= least) & (wanted < 1))

    def isf(self, probability: ArrayLike) -> Counts:
        """The least count k with P(K > k) <= probability, however small that is."""
        wanted = proportions("probability", probability)
        most = wanted + _slack(wanted)
        return self._least_count(wanted, lambda count: (self.sf(count) <= most) & (wanted > 0))

    def median(self) -> Counts:
        """The median, ppf(1/2)."""
        return self.ppf(0.5)

    def interval(self, confidence: ArrayLike) -> tuple[Counts, Counts]:
        """The ends of a range of counts that holds at least this much, with equal tails left out."""
        outside = (1 - proportions("confidence", confidence)) / 2
        return self.ppf(outside), self.isf(outside)

    def support(self) -> tuple[Counts, Counts]:
        """The least count and the greatest: 0 and N."""
        most = self.future.astype(np.int64)
        return np.zeros_like(most)[()], most[()]

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Counts:
        """Random counts: the fraction that exceeds is drawn from its beta law, and then the N trials."""
        source = _generator(random_state)
        try:
            fractions = source.beta(self.rank, self.past - self.rank + 1, size)
        except (TypeError, ValueError):
            raise InputError(f"size must be a shape that the law's {self.rank.shape} fits, not {size!r:.40}") from None
        trials = self.future.astype(np.int32)  # on Windows a RandomState takes no wider integer, and 10**9 fits
        return np.asarray(source.binomial(trials, fractions), np.int64)[()]

    def mean(self) -> Reals:
        """m N / (L + 1)."""
        return result(self.rank * self.future / (self.past + 1))

    def var(self) -> Reals:
        """m N (N + L + 1) (L - m + 1) / ((L + 1)^2 (L + 2))."""
        spread = (self.future + self.past + 1) * (self.past - self.rank + 1) / ((self.past + 1) * (self.past + 2))
        return result(self.mean() * spread)

    def std(self) -> Reals:
        """The standard deviation."""
        return result(np.sqrt(self.var()))

    def _counts(self, count: ArrayLike) -> tuple[Reals, Reals]:
        """The counts as given, and rounded down into 0 .. N."""
        given = as_float_array("count", count)
        shape = broadcast(count=given, future=self.future)[0].shape
        one_future = self.future.size > 0 and np.ptp(self.future) == 0
        most = self.future.flat[0] if one_future else self.future  # one number keeps a table's counts one row
        whole = np.minimum(np.maximum(np.floor(given), 0), most)
        return given, np.broadcast_to(whole, shape)

    def _least_count(self, wanted: Reals, suffices: Callable[[Reals], NDArray[np.bool_]]) -> Counts:
        """N if no smaller count does."""
        _, high = broadcast(probability=wanted, future=self.future)
        low = np.zeros_like(high)
        while (low < high).any():
            middle = (low + high) // 2
            enough = suffices(middle) | (low == high)
            low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
        return low.astype(np.int64)[()]

    def _can_list(self, counts: Reals) -> bool:
        """Whether computing every count of each law costs less than summing each tail that is asked for."""
        if not counts.size:
            return True
        questions_per_law = counts.size / self.future.size
        return bool(self.future.max() <= min(_COUNTS_PER_TAIL * questions_per_law, _EVER_LISTED))

    def _tail(self, side: recurrence.Summary, counts: Reals) -> Reals:
        return self._listed(side, counts) if self._can_list(counts) else np.exp(self._summed(side, counts))

    def _log_tail(self, side: recurrence.Summary, other_side: recurrence.Summary, counts: Reals) -> Reals:
        if not self._can_list(counts):
            return self._summed(side, counts)
        tail = self._listed(side, counts)
        with np.errstate(divide="ignore"):
            logs = np.where(tail < 0.5, np.log(tail), np.log1p(0 - self._listed(other_side, counts)))  # no -0.0
        underflowed = (tail < _UNDERFLOWING) & (counts < self.future)
        if underflowed.any():
            return np.where(underflowed, self._listed(recurrence.in_logs(side), counts, recurrence.log_weights), logs)
        return logs

    def _summed(self, side: recurrence.Summary, counts: Reals) -> Reals:
        """The logarithm of each tail, on its own."""
        lower, upper = np.vectorize(log_tails, [np.float64] * 2)(self.past, self.rank, self.future, counts)
        return np.asarray(lower if side is recurrence.at_most else upper)

    def _listed(
        self, summary: recurrence.Summary, counts: Reals, weigh: recurrence.Weigh = recurrence.weights
    ) -> Reals:
        """Put the axes along which the law varies first, so that each law's column is computed once."""
        if not counts.size:
            return np.empty(counts.shape)
        law_shape = (1,) * (counts.ndim - self.past.ndim) + self.past.shape
        axes = sorted(range(counts.ndim), key=lambda axis: law_shape[axis] == 1)
        by_law = np.transpose(counts, axes)
        past, rank, future = (value.reshape(-1, 1) for value in (self.past, self.rank, self.future))
        answers = recurrence.look_up(summary, weigh, past, rank, future, by_law.reshape(len(past), -1))
        return answers.reshape(by_law.shape).transpose(np.argsort(axes).tolist())


def _generator(seed: Seed) -> np.random.Generator | np.random.RandomState:
    if isinstance(seed, np.random.RandomState):
        return seed
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"random_state must be a seed or a NumPy generator, not {seed!r:.40}") from None


def _slack(probability: Reals) -> Reals:
    """An exact boundary, such as 9/10, must not be missed by the last bit of a double."""
    return np.minimum(_ROUNDING * probability, (1 - probability) / 1000)
