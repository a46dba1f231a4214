"""The limiting forms of the distribution of exceedances for large samples (the report's section 5)."""

from __future__ import annotations  # otherwise `help` would expand ArrayLike

import itertools

import numpy as np
from numpy.typing import ArrayLike

from edne.common.arrays import Reals
from edne.theory.arguments import (
    LARGEST_SIZE,
    as_float_array,
    as_past_and_rank,
    as_proportions,
    as_sizes,
    broadcast,
    require,
    scalar_or_array,
)
from edne.theory.densities import binomial_density

_CONVERGENCE_TOLERANCE = 1e-15
_MAX_COUNT = 1e30  # a finite substitute for an infinite count, beyond which every tail is negligible


class ExceededFraction:
    """The distribution of the fraction q of very many future trials that exceed the m-th largest of L observations.

    It is a beta distribution (the report's section 5.1), with the density:

        h(q) = m C(L, m) q^(m - 1) (1 - q)^(L - m)

    Parameters
    ----------
    past : int or array
        L, the number of past observations.
    rank : float or array
        m, from 1 for the largest observation.

    Returns
    -------
    ExceededFraction
        A frozen distribution, with `pdf`, `cdf`, `sf`, `mean`, `var` and `std`.

    Examples
    --------
    >>> import edne
    >>> print(round(edne.ExceededFraction(past=59, rank=1).cdf(0.05), 4))
    0.9515
    """

    def __init__(self, past: ArrayLike, rank: ArrayLike) -> None:
        self.past, self.rank = as_past_and_rank(past, rank)

    def pdf(self, fraction: ArrayLike) -> Reals:
        """Return the density h (equation 5.1-1)."""
        q = self._prepare_fractions(fraction)
        return scalar_or_array(self.past * binomial_density(self.rank - 1, self.past - self.rank, q, 1 - q))

    def cdf(self, fraction: ArrayLike) -> Reals:
        """Return the probability that at most this fraction of the future trials are exceedances."""
        q = self._prepare_fractions(fraction)
        return scalar_or_array(_incomplete_beta(self.rank, self.past - self.rank + 1, q, 1 - q))

    def sf(self, fraction: ArrayLike) -> Reals:
        """Return the probability that more than this fraction of the future trials are exceedances."""
        q = self._prepare_fractions(fraction)
        return scalar_or_array(_incomplete_beta(self.past - self.rank + 1, self.rank, 1 - q, q))

    def mean(self) -> Reals:
        """Return the mean, m / (L + 1) (equation 5.1-2)."""
        return scalar_or_array(self.rank / (self.past + 1))

    def var(self) -> Reals:
        """Return the variance, m (L - m + 1) / ((L + 1)^2 (L + 2)) (equation 5.1-3)."""
        return scalar_or_array(self.mean() * (self.past - self.rank + 1) / ((self.past + 1) * (self.past + 2)))

    def std(self) -> Reals:
        """Return the standard deviation."""
        return scalar_or_array(np.sqrt(self.var()))

    def _prepare_fractions(self, fraction: ArrayLike) -> Reals:
        """Check that the fractions are from 0 to 1, and broadcast them with the parameters."""
        return broadcast(fraction=as_proportions("fraction", fraction), rank=self.rank)[0]


class NegativeBinomial:
    """The negative binomial limit of the number of exceedances, with parameters that are not validated.

    Imagine ranking the past and future values together, from the largest. In the limit, each position independently
    holds a past value with probability L / (L + N). K is the number of future values before the m-th past value.
    """

    def __init__(self, past: Reals, rank: Reals, future: Reals) -> None:
        past, self.rank, future = broadcast(past=past, rank=rank, future=future)
        self._past_share = past / (past + future)
        self._future_share = future / (past + future)

    def pmf(self, count: ArrayLike) -> Reals:
        """Return P(K = count)."""
        requested, k = self._prepare_counts(count)
        probability = self._past_share * binomial_density(self.rank - 1, k, self._past_share, self._future_share)
        return scalar_or_array(np.where(requested == k, probability, 0))

    def cdf(self, count: ArrayLike) -> Reals:
        """Return P(K <= count)."""
        requested, k = self._prepare_counts(count)
        probability = _incomplete_beta(self.rank, k + 1, self._past_share, self._future_share)
        return scalar_or_array(np.where(requested < 0, 0, probability))

    def sf(self, count: ArrayLike) -> Reals:
        """Return P(K > count)."""
        requested, k = self._prepare_counts(count)
        probability = _incomplete_beta(k + 1, self.rank, self._future_share, self._past_share)
        return scalar_or_array(np.where(requested < 0, 1, probability))

    def mean(self) -> Reals:
        """Return the mean, m N / L."""
        return scalar_or_array(self.rank * self._future_share / self._past_share)

    def var(self) -> Reals:
        """Return the variance, m N (L + N) / L^2."""
        return scalar_or_array(self.mean() / self._past_share)

    def std(self) -> Reals:
        """Return the standard deviation."""
        return scalar_or_array(np.sqrt(self.var()))

    def _prepare_counts(self, count: ArrayLike) -> tuple[Reals, Reals]:
        """Return the counts broadcast with the parameters, and again as finite whole numbers of zero or more."""
        requested, _ = broadcast(count=as_float_array("count", count), rank=self.rank)
        return requested, np.clip(np.floor(requested), 0, _MAX_COUNT)


class LargeSamples(NegativeBinomial):
    """The distribution of the number of exceedances when L and N are both large, and m and k are much smaller.

    It is a negative binomial distribution (the report's section 5.2):

        P(K = k) = C(k + m - 1, m - 1) L^m N^k / (L + N)^(m + k)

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
    LargeSamples
        A frozen distribution, with `pmf`, `cdf`, `sf`, `mean`, `var` and `std`.

    Examples
    --------
    >>> import edne
    >>> print(round(edne.LargeSamples(past=3000, rank=2, future=1000).pmf(0), 4))
    0.5625
    """

    def __init__(self, past: ArrayLike, rank: ArrayLike, future: ArrayLike) -> None:
        past, rank = as_past_and_rank(past, rank)
        super().__init__(past, rank, as_sizes("future", future, 0))


class RareExceedances(NegativeBinomial):
    """The distribution of the number of exceedances when L and N are large and equal.

    The report calls this the law of rare exceedances (equation 5.2-4). Its mean is m and its variance is 2 m.

        P(K = k) = C(k + m - 1, m - 1) / 2^(m + k)

    Parameters
    ----------
    rank : float or array
        m, from 1 for the largest observation.

    Returns
    -------
    RareExceedances
        A frozen distribution, with `pmf`, `cdf`, `sf`, `mean`, `var` and `std`.

    Examples
    --------
    >>> import edne
    >>> print(round(edne.RareExceedances(rank=1).pmf(2), 4))
    0.125
    """

    def __init__(self, rank: ArrayLike) -> None:
        rank = as_float_array("rank", rank)
        require("rank", rank, (rank >= 1) & (rank <= LARGEST_SIZE), f"from 1 to {LARGEST_SIZE:,}")
        super().__init__(np.ones(()), rank, np.ones(()))


def _incomplete_beta(a: Reals, b: Reals, x: Reals, y: Reals) -> Reals:
    """Return the regularised incomplete beta function I_x(a, b). The caller also gives y = 1 - x, for accuracy."""
    # Evaluate the tail that lies away from the mean, using I_x(a, b) = 1 - I_y(b, a) where necessary.
    swap = a * y < b * x
    smaller_tail = _incomplete_beta_below_mean(
        a=np.where(swap, b, a), b=np.where(swap, a, b), x=np.where(swap, y, x), y=np.where(swap, x, y)
    )
    return np.where(swap, 1 - smaller_tail, smaller_tail)


def _incomplete_beta_below_mean(a: Reals, b: Reals, x: Reals, y: Reals) -> Reals:
    """Return I_x(a, b) for x <= a / (a + b) and y = 1 - x, by the continued fraction of DiDonato and Morris (1992).

    The fraction is evaluated by Lentz's method, in which `c` and `d` are the ratios of successive numerators and
    denominators.
    """
    shift = a * y - b * x + 1
    continued_fraction = a * shift / (a + 1)
    c = continued_fraction
    d = np.zeros_like(continued_fraction)
    is_active = np.ones_like(continued_fraction, bool)  # False for the elements that have converged
    for j in itertools.count(1):
        common_term = j * (b - j) * x / (a + 2 * j - 1)
        numerator = common_term * (a + j - 1) * (a + b + j - 1) * x / (a + 2 * j - 1)
        denominator = j + common_term + (a + j) * (shift + j * (1 + y)) / (a + 2 * j + 1)
        numerator = np.where(is_active, numerator, 0)
        denominator = np.where(is_active, denominator, 1)
        c = denominator + numerator / c
        d = 1 / (denominator + numerator * d)
        continued_fraction = continued_fraction * c * d
        is_active = np.abs(c * d - 1) > _CONVERGENCE_TOLERANCE
        if not is_active.any():
            break
    tail: Reals = binomial_density(a, b, x, y) * a * b / (a + b) / continued_fraction
    return tail
