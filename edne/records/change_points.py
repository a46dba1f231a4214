"""Change-point tests for a step in the mean (shift) and for a trend that starts at some point (drift).

Following Jaruskova, each model is fitted at every possible split, and the test statistic is the largest |t|. The fits
use normal scores. Each test gives two p-values: one for independent values, and one that allows for autocorrelation.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from edne.common.arrays import Reals
from edne.records.permutations import permutation_batches, permutation_p_value

_MAX_PERMUTED_LENGTH = 1000  # Longer records use an asymptotic p-value.
_PERMUTATIONS = 999
_NEGLIGIBLE_NON_NORMALITY = 0.01
_MAX_QUANTILES = 20_000


@dataclass(frozen=True)
class ChangePoint:
    """The best-fitting shift or drift, and its significance."""

    name: str  # Either "shift" or "drift".
    statistic: float  # The largest |t| over all splits.
    p_value: float  # For independent and identically distributed values.
    split: int  # The number of observations before the change.
    upward: bool
    autocorrelation: float  # The lag-1 autocorrelation of the residuals.
    adjusted_p_value: float  # Allowing for that autocorrelation.


class _ChangeModel(ABC):
    """A regression of n scores on a regressor u(i) that is 0 up to the split k.

    Arrays have an entry for each split k from 1 to n - 1.
    """

    name: str
    sum_of_squares: Reals  # The sum of (u - mean(u)) ** 2.
    max_deviation: Reals  # The largest |u - mean(u)|.

    def __init__(self, n: int) -> None:
        self.n = n

    @abstractmethod
    def regressor_after_split(self, count: int) -> Reals:
        """Return u for the `count` observations that follow a split."""

    @abstractmethod
    def cross_products(self, scores: Reals) -> Reals:
        """Return sum(u * scores) for each split."""

    @abstractmethod
    def effective_test_count(self, statistic: float) -> float:
        """Return the factor m in the tail approximation P(max |t| > statistic) = 1 - exp(-m exp(-statistic**2 / 2))."""

    def t_statistics(self, cross_products: Reals, non_normality: float) -> Reals:
        """Return the absolute t statistic of the regression at each split.

        If ties make the scores non-normal, t is reduced by Bennett's inequality. Otherwise, one rare value among many
        ties would look like a change.
        """
        r_squared = np.minimum(cross_products**2 / (self.n * self.sum_of_squares), 1 - 1e-12)
        t: Reals = np.sqrt((self.n - 2) * r_squared / (1 - r_squared))
        if non_normality > _NEGLIGIBLE_NON_NORMALITY:
            y = np.maximum(non_normality * self.max_deviation * t / np.sqrt(self.sum_of_squares), 1e-6)
            t *= np.sqrt(2 * ((1 + y) * np.log1p(y) - y)) / y
        return t

    def asymptotic_p_value(self, statistic: float) -> float:
        """Return the large-sample probability that the largest |t| over all splits exceeds `statistic`."""
        t = max(statistic, 1)
        return -math.expm1(-self.effective_test_count(t) * math.exp(-t * t / 2))


class _Shift(_ChangeModel):
    """A step in the mean: u(i) = 1 after the split."""

    name = "shift"

    def __init__(self, n: int) -> None:
        super().__init__(n)
        before = np.arange(1.0, n)
        after = n - before
        self.sum_of_squares = before * after / n
        self.max_deviation = np.maximum(before, after) / n

    def regressor_after_split(self, count: int) -> Reals:
        return np.ones(count)

    def cross_products(self, scores: Reals) -> Reals:
        return _reverse_cumsum(scores[..., 1:])

    def effective_test_count(self, statistic: float) -> float:
        return math.sqrt(2 / math.pi) * statistic * max(math.log(self.n / statistic**2), 1)


class _Drift(_ChangeModel):
    """A linear trend that starts at the split k: u(i) = i - k after it."""

    name = "drift"

    def __init__(self, n: int) -> None:
        super().__init__(n)
        after = n - np.arange(1.0, n)
        total = after * (after + 1) / 2
        self.sum_of_squares = total * ((2 * after + 1) / 3 - total / n)
        self.max_deviation = after - total / n

    def regressor_after_split(self, count: int) -> Reals:
        return np.arange(1.0, count + 1)

    def cross_products(self, scores: Reals) -> Reals:
        return _reverse_cumsum(_reverse_cumsum(scores[..., 1:]))

    def effective_test_count(self, statistic: float) -> float:
        return math.sqrt(3) * math.log(self.n) / (2 * math.pi)


def find_change_points(ranks: Reals) -> Iterator[ChangePoint]:
    """Yield the best-fitting shift and then the best-fitting drift, given a record's mid-ranks (counted from 1)."""
    n = len(ranks)
    scores = _normal_scores(ranks)
    non_normality = _non_normality(scores)
    permutations = []
    if n <= _MAX_PERMUTED_LENGTH:
        permutations = list(permutation_batches(scores, _PERMUTATIONS))
    for model_class in _Shift, _Drift:
        model = model_class(n)
        cross_products = model.cross_products(scores)
        t_statistics = model.t_statistics(cross_products, non_normality)
        best = int(t_statistics.argmax())
        split = best + 1
        statistic = float(t_statistics[best])
        if permutations:
            null_statistics = (
                model.t_statistics(model.cross_products(batch), non_normality).max(axis=1) for batch in permutations
            )
            p_value = permutation_p_value(statistic, null_statistics)
        else:
            p_value = model.asymptotic_p_value(statistic)

        slope = float(cross_products[best] / model.sum_of_squares[best])
        fitted = np.concatenate((np.zeros(split), slope * model.regressor_after_split(n - split)))
        residuals = scores - (fitted - fitted.mean())
        autocorrelation = _lag_one_autocorrelation(residuals)
        adjusted_statistic = statistic * math.sqrt((1 - autocorrelation) / (1 + autocorrelation))
        adjusted_p_value = model.asymptotic_p_value(adjusted_statistic)
        yield ChangePoint(model.name, statistic, p_value, split, slope > 0, autocorrelation, adjusted_p_value)


def _reverse_cumsum(values: Reals) -> Reals:
    """Return the sum from each element to the end of the last axis: [1, 2, 3] gives [6, 5, 3]."""
    return np.flip(np.flip(values, -1).cumsum(axis=-1), -1)


def _non_normality(scores: Reals) -> float:
    """Return the larger of |skewness| and sqrt(excess kurtosis) of standardised scores, which ties inflate."""
    squares = scores * scores
    skewness = float(squares @ scores) / len(scores)
    excess_kurtosis = float(squares @ squares) / len(scores) - 3
    return max(abs(skewness), math.sqrt(max(excess_kurtosis, 0)))


def _lag_one_autocorrelation(residuals: Reals) -> float:
    """Return the lag-1 autocorrelation of residuals with mean 0, limited to the range 0 to 0.99."""
    correlation = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-9)
    return min(max(correlation, 0), 0.99)


def _normal_scores(ranks: Reals) -> Reals:
    """Return the normal quantiles at rank / (n + 1), standardised to mean 0 and variance 1."""
    n = len(ranks)
    # By symmetry, only the lower half's quantiles are needed. Doubling makes a mid-rank such as 2.5 an integer.
    doubled_ranks = (2 * np.minimum(ranks, n + 1 - ranks)).astype(np.intp)
    # Quantiles are slow to compute, so they are interpolated. The knots include every rank of a short record, and give
    # the quantiles of a long one to 7 decimals.
    knots = np.unique(np.geomspace(1, n + 1, min(20 * n, _MAX_QUANTILES)).round())
    knot_probabilities = knots / (2 * n + 2)
    knot_quantiles = list(map(NormalDist().inv_cdf, knot_probabilities.tolist()))
    quantiles = np.interp(np.arange(n + 2.0), knots, knot_quantiles)
    scores = np.copysign(quantiles[doubled_ranks], ranks - (n + 1) / 2)
    scores -= scores.mean()
    standardised: Reals = scores / math.sqrt(scores @ scores / n)
    return standardised
