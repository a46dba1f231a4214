"""Two changes that a record may hold: a step, and a drift from some point on (after Jaruskova).

Both are fitted to normal scores at every split. Whether the record is one independent sample, and whether a change
stands out from mere persistence, are asked apart.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from edne.common.arrays import Reals
from edne.records.permutations import permutation_p_value, shuffled

_LONGEST_SHUFFLED = 1000
_SHUFFLES = 999
_NEARLY_NORMAL = 0.01
_MOST_QUANTILES = 20_000


@dataclass(frozen=True)
class Change:
    name: str
    statistic: float
    p_value: float
    after: int  # observations before it
    upward: bool
    persistence: float  # of the residuals
    p_if_persistent: float


class _Shape(ABC):
    """A change u(i) that is 0 up to the split k. Arrays have an entry for each k from 1 to n - 1."""

    name: str
    squares: Reals  # of u about its mean
    reach: Reals  # the furthest that u lies from its mean

    def __init__(self, n: int) -> None:
        self.n = n

    @abstractmethod
    def after_split(self, count: int) -> Reals:
        """u, for the `count` observations after a split."""

    @abstractmethod
    def products(self, scores: Reals) -> Reals:
        """The sum of u times the scores."""

    @abstractmethod
    def tries(self, statistic: float) -> float:
        """How many separate chances the splits give to a statistic this large."""

    def statistics(self, products: Reals, lumpiness: float) -> Reals:
        """The t of each fit, tempered by Bennett's bound so that one rare value among ties is no change."""
        explained = np.minimum(products**2 / (self.n * self.squares), 1 - 1e-12)
        t: Reals = np.sqrt((self.n - 2) * explained / (1 - explained))
        if lumpiness > _NEARLY_NORMAL:
            y = np.maximum(lumpiness * self.reach * t / np.sqrt(self.squares), 1e-6)
            t *= np.sqrt(2 * ((1 + y) * np.log1p(y) - y)) / y
        return t

    def tail(self, statistic: float) -> float:
        s = max(statistic, 1)
        return -math.expm1(-self.tries(s) * math.exp(-s * s / 2))


class _Shift(_Shape):
    """u(i) is 1 after the split."""

    name = "shift"

    def __init__(self, n: int) -> None:
        super().__init__(n)
        before = np.arange(1.0, n)
        after = n - before
        self.squares = before * after / n
        self.reach = np.maximum(before, after) / n

    def after_split(self, count: int) -> Reals:
        return np.ones(count)

    def products(self, scores: Reals) -> Reals:
        return _sums_to_the_end(scores[..., 1:])

    def tries(self, statistic: float) -> float:
        return math.sqrt(2 / math.pi) * statistic * max(math.log(self.n / statistic**2), 1)


class _Drift(_Shape):
    """u(i) is i - k after the split."""

    name = "drift"

    def __init__(self, n: int) -> None:
        super().__init__(n)
        after = n - np.arange(1.0, n)
        total = after * (after + 1) / 2
        self.squares = total * ((2 * after + 1) / 3 - total / n)
        self.reach = after - total / n

    def after_split(self, count: int) -> Reals:
        return np.arange(1.0, count + 1)

    def products(self, scores: Reals) -> Reals:
        return _sums_to_the_end(_sums_to_the_end(scores[..., 1:]))

    def tries(self, statistic: float) -> float:
        return math.sqrt(3) * math.log(self.n) / (2 * math.pi)


def changes(ranks: Reals) -> Iterator[Change]:
    """The likeliest shift, then the likeliest drift. `ranks` are mid-ranks, from 1."""
    n, scores = len(ranks), _normal_scores(ranks)
    lumpiness = _lumpiness(scores)
    shuffles = list(shuffled(scores, _SHUFFLES)) if n <= _LONGEST_SHUFFLED else []
    for kind in _Shift, _Drift:
        shape = kind(n)
        products = shape.products(scores)
        statistics = shape.statistics(products, lumpiness)
        best = int(statistics.argmax())
        split, statistic = best + 1, float(statistics[best])
        if shuffles:
            rivals = (shape.statistics(shape.products(batch), lumpiness).max(axis=1) for batch in shuffles)
            p_value = permutation_p_value(statistic, rivals)
        else:
            p_value = shape.tail(statistic)

        slope = float(products[best] / shape.squares[best])
        fitted = np.concatenate((np.zeros(split), slope * shape.after_split(n - split)))
        persistence = _persistence(scores - (fitted - fitted.mean()))
        p_if_persistent = shape.tail(statistic * math.sqrt((1 - persistence) / (1 + persistence)))
        yield Change(shape.name, statistic, p_value, split, slope > 0, persistence, p_if_persistent)


def _sums_to_the_end(values: Reals) -> Reals:
    return np.flip(np.flip(values, -1).cumsum(axis=-1), -1)


def _lumpiness(scores: Reals) -> float:
    """How far ties keep the scores from normal, by their skewness or their excess kurtosis."""
    squares = scores * scores
    skewness = float(squares @ scores) / len(scores)
    excess_kurtosis = float(squares @ squares) / len(scores) - 3
    return max(abs(skewness), math.sqrt(max(excess_kurtosis, 0)))


def _persistence(residuals: Reals) -> float:
    """The correlation of each with the next, within 0 to 0.99."""
    correlation = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-9)
    return min(max(correlation, 0), 0.99)


def _normal_scores(ranks: Reals) -> Reals:
    """With mean 0 and mean square 1. Each quantile serves its mirror image too."""
    n = len(ranks)
    halves = (2 * np.minimum(ranks, n + 1 - ranks)).astype(np.intp)  # from the nearer end: a mid-rank may end in .5
    # Quantiles are slow. The knots hold every rank of a short record, and give the rest to 7 decimals.
    knots = np.unique(np.geomspace(1, n + 1, min(20 * n, _MOST_QUANTILES)).round())
    at_knots = list(map(NormalDist().inv_cdf, (knots / (2 * n + 2)).tolist()))
    quantiles = np.interp(np.arange(n + 2.0), knots, at_knots)
    scores = np.copysign(quantiles[halves], ranks - (n + 1) / 2)
    scores -= scores.mean()
    unit: Reals = scores / math.sqrt(scores @ scores / n)
    return unit
