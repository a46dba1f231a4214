"""Two changes that a record may hold: a step, and a drift from some point on (after Jaruskova).

Both are fitted to normal scores at every split. Whether the record is one independent sample, and whether a change
stands out from mere persistence, are asked apart.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from edne.records.shuffles import reaching, shuffled
from edne.theory.arguments import Reals

_LONGEST_SHUFFLED = 1000
_SHUFFLES = 999
_NEARLY_NORMAL = 0.01


@dataclass(frozen=True)
class Change:
    name: str
    statistic: float
    p_value: float
    after: int  # observations before it
    upward: bool
    persistence: float  # of the residuals
    p_if_persistent: float


@dataclass(frozen=True)
class _Shape:
    """u(i) is 0 up to the split k, and then 1 for a step or i - k for a drift. Arrays are for k = 1 .. n - 1."""

    name: str
    sums: int  # running sums from the end that give the sum of u z
    squares: Reals  # of u about its mean
    reach: Reals  # the furthest that u lies from its mean
    tries: Callable[[float], float]  # how many separate chances the splits give to a statistic this large

    def products(self, scores: Reals) -> Reals:
        backward = scores[..., ::-1]
        for _ in range(self.sums):
            backward = backward.cumsum(axis=-1)
        return backward[..., -2::-1]

    def statistics(self, products: Reals, lumpiness: float) -> Reals:
        """The t of each fit, tempered by Bennett's bound so that one rare value among ties is no change."""
        n = products.shape[-1] + 1
        explained = np.minimum(products**2 / (n * self.squares), 1 - 1e-12)
        t: Reals = np.sqrt((n - 2) * explained / (1 - explained))
        if lumpiness > _NEARLY_NORMAL:
            y = np.maximum(lumpiness * self.reach * t / np.sqrt(self.squares), 1e-6)
            t *= np.sqrt(2 * ((1 + y) * np.log1p(y) - y)) / y
        return t

    def tail(self, statistic: float) -> float:
        s = max(statistic, 1)
        return -math.expm1(-self.tries(s) * math.exp(-s * s / 2))


def changes(ranks: Reals) -> Iterator[Change]:
    """The likeliest shift, then the likeliest drift. `ranks` are mid-ranks, from 1."""
    n, scores = len(ranks), _normal_scores(ranks)
    squares = scores * scores
    lumpiness = max(abs(float(squares @ scores)) / n, math.sqrt(max(float(squares @ squares) / n - 3, 0)))
    shuffles = list(shuffled(scores, _SHUFFLES)) if n <= _LONGEST_SHUFFLED else []
    for shape in _shapes(n):
        products = shape.products(scores)
        statistics = shape.statistics(products, lumpiness)
        best = int(statistics.argmax())
        statistic, slope = float(statistics[best]), products[best] / shape.squares[best]
        rivals = (shape.statistics(shape.products(orders), lumpiness).max(axis=1) for orders in shuffles)
        p_value = reaching(statistic, rivals) if shuffles else shape.tail(statistic)

        fitted = np.zeros(n)
        fitted[best + 1 :] = slope * np.arange(1.0, n - best) ** (shape.sums - 1)
        residuals = scores - fitted + fitted.mean()
        r = min(max(float(residuals[1:] @ residuals[:-1] / max(residuals @ residuals, 1e-9)), 0), 0.99)
        tempered = shape.tail(statistic * math.sqrt((1 - r) / (1 + r)))
        yield Change(shape.name, statistic, p_value, best + 1, bool(slope > 0), r, tempered)


def _shapes(n: int) -> Iterator[_Shape]:
    k = np.arange(1.0, n)
    m = n - k
    yield _Shape(
        "shift", 1, k * m / n, np.maximum(k, m) / n, lambda s: math.sqrt(2 / math.pi) * s * max(math.log(n / s**2), 1)
    )
    total = m * (m + 1) / 2
    yield _Shape(
        "drift",
        2,
        total * ((2 * m + 1) / 3 - total / n),
        m - total / n,
        lambda _: math.sqrt(3) * math.log(n) / (2 * math.pi),
    )


def _normal_scores(ranks: Reals) -> Reals:
    """With mean 0 and mean square 1. Each quantile is worked out once, and serves its mirror image too."""
    n = len(ranks)
    halves = (2 * np.minimum(ranks, n + 1 - ranks)).astype(np.intp)
    quantiles, used = np.zeros(n + 2), np.flatnonzero(np.bincount(halves))
    quantiles[used] = list(map(NormalDist().inv_cdf, (used / (2 * n + 2)).tolist()))
    scores = np.copysign(quantiles[halves], ranks - (n + 1) / 2)
    scores -= scores.mean()
    unit: Reals = scores / math.sqrt(scores @ scores / n)
    return unit
