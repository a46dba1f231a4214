"""The distribution of the number of exceedances (the report's section 2)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edne.theory import columns
from edne.theory.arguments import Reals, broadcast, numbers, past_and_rank, proportions, result, sizes
from edne.theory.densities import exceedance_density
from edne.theory.tails import tails

_ALWAYS_LISTED = 4096
_EVER_LISTED = 10**6
_COUNTS_PER_TAIL = 10_000  # listing about this many counts costs as much as summing one tail
_ROUNDING = 4e-15


class Exceedances:
    """K, how many of N future trials exceed the m-th largest of L past observations.

        P(K = k) = C(N + L - m - k, L - m) C(k + m - 1, m - 1) / C(N + L, L)

    A fractional rank gives the interpolation of the report's section 3.3. Arguments broadcast like NumPy's, and L and N
    go up to 10**9. As in SciPy, a count that cannot occur has probability zero.

    >>> law = Exceedances(past=17, rank=3, future=4)
    >>> print(round(law.cdf(2), 3))
    0.972
    """

    def __init__(self, past: ArrayLike, rank: ArrayLike, future: ArrayLike) -> None:
        past, rank = past_and_rank(past, rank)
        self.past, self.rank, self.future = broadcast(past=past, rank=rank, future=sizes("future", future, 0))

    def __repr__(self) -> str:
        past, rank, future = (np.array2string(value) for value in (self.past, self.rank, self.future))
        return f"Exceedances({past=!s}, {rank=!s}, {future=!s})"

    def pmf(self, count: ArrayLike) -> Reals:
        """P(K = count)."""
        given, whole = self._counts(count)
        if self.future.max(initial=0) <= _ALWAYS_LISTED:
            chance = self._listed(columns.exactly, whole)
        else:
            chance = exceedance_density(self.past, self.rank, np.maximum(self.future, 1), whole)
            chance = np.where(self.future == 0, 1, chance)
        return result(np.where(given == whole, chance, 0))

    def cdf(self, count: ArrayLike) -> Reals:
        """P(K <= count)."""
        given, whole = self._counts(count)
        return result(np.where(given < 0, 0, self._tail(columns.at_most, whole)))

    def sf(self, count: ArrayLike) -> Reals:
        """P(K > count), with full relative precision however small."""
        given, whole = self._counts(count)
        return result(np.where(given < 0, 1, self._tail(columns.more_than, whole)))

    def ppf(self, probability: ArrayLike) -> NDArray[np.int64]:
        """The least count k with P(K <= k) >= probability."""
        wanted, high = broadcast(probability=proportions("probability", probability), future=self.future)
        # An exact boundary, such as 9/10, must not be missed by the last bit of a double.
        wanted = wanted - np.minimum(_ROUNDING * wanted, (1 - wanted) / 1000)
        low = np.where(wanted == 1, high, 0)
        while (low < high).any():
            middle = (low + high) // 2
            enough = (self.cdf(middle) >= wanted) | (low == high)
            low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
        return low.astype(np.int64)[()]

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
        given = numbers("count", count)
        _, future = broadcast(count=given, future=self.future)
        return given, np.minimum(np.maximum(np.floor(given), 0), future)

    def _tail(self, summary: columns.Summary, counts: Reals) -> Reals:
        questions_per_law = counts.size / max(self.future.size, 1)
        if self.future.max(initial=0) <= min(_COUNTS_PER_TAIL * questions_per_law, _EVER_LISTED) or not counts.size:
            return self._listed(summary, counts)
        lower, upper = np.vectorize(tails, [np.float64] * 2)(self.past, self.rank, self.future, counts)
        return np.asarray(lower if summary is columns.at_most else upper)

    def _listed(self, summary: columns.Summary, counts: Reals) -> Reals:
        """Put the axes along which the law varies first, so that each law's column is computed once."""
        if not counts.size:
            return np.empty(counts.shape)
        law_shape = (1,) * (counts.ndim - self.past.ndim) + self.past.shape
        axes = sorted(range(counts.ndim), key=lambda axis: law_shape[axis] == 1)
        by_law = np.transpose(counts, axes)
        past, rank, future = (value.reshape(-1, 1) for value in (self.past, self.rank, self.future))
        answers = columns.look_up(summary, past, rank, future, by_law.reshape(len(past), -1))
        return answers.reshape(by_law.shape).transpose(np.argsort(axes).tolist())
