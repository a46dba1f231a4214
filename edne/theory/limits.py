"""The limits of the report's section 5."""

from __future__ import annotations  # or `help` would spell out ArrayLike

import itertools

import numpy as np
from numpy.typing import ArrayLike

from edne.common.arrays import Reals
from edne.theory.arguments import (
    LARGEST_SIZE,
    as_float_array,
    as_sizes,
    broadcast,
    past_and_rank,
    proportions,
    require,
    result,
)
from edne.theory.densities import binomial_density

_CONVERGED = 1e-15
_BEYOND_ANY_TAIL = 1e30  # stands in for an infinite count


class ExceededFraction:
    """Section 5.1: the fraction q of a very large future that exceeds the m-th largest of L past observations.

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
        self.past, self.rank = past_and_rank(past, rank)

    def pdf(self, fraction: ArrayLike) -> Reals:
        """The density h (5.1-1)."""
        q = self._fractions(fraction)
        return result(self.past * binomial_density(self.rank - 1, self.past - self.rank, q, 1 - q))

    def cdf(self, fraction: ArrayLike) -> Reals:
        """The probability that at most this fraction exceeds."""
        q = self._fractions(fraction)
        return result(_incomplete_beta(self.rank, self.past - self.rank + 1, q, 1 - q))

    def sf(self, fraction: ArrayLike) -> Reals:
        """The probability that more than this fraction exceeds."""
        q = self._fractions(fraction)
        return result(_incomplete_beta(self.past - self.rank + 1, self.rank, 1 - q, q))

    def mean(self) -> Reals:
        """m / (L + 1) (5.1-2)."""
        return result(self.rank / (self.past + 1))

    def var(self) -> Reals:
        """m (L - m + 1) / ((L + 1)^2 (L + 2)) (5.1-3)."""
        return result(self.mean() * (self.past - self.rank + 1) / ((self.past + 1) * (self.past + 2)))

    def std(self) -> Reals:
        """The standard deviation."""
        return result(np.sqrt(self.var()))

    def _fractions(self, fraction: ArrayLike) -> Reals:
        return broadcast(fraction=proportions("fraction", fraction), rank=self.rank)[0]


class NegativeBinomial:
    """Each place from the top of the joint ranking goes to the past or to the future, in proportion to their sizes."""

    def __init__(self, past: Reals, rank: Reals, future: Reals) -> None:
        past, self.rank, future = broadcast(past=past, rank=rank, future=future)
        self._past_share, self._future_share = past / (past + future), future / (past + future)

    def pmf(self, count: ArrayLike) -> Reals:
        """P(K = count)."""
        given, k = self._counts(count)
        chance = self._past_share * binomial_density(self.rank - 1, k, self._past_share, self._future_share)
        return result(np.where(given == k, chance, 0))

    def cdf(self, count: ArrayLike) -> Reals:
        """P(K <= count)."""
        given, k = self._counts(count)
        return result(np.where(given < 0, 0, _incomplete_beta(self.rank, k + 1, self._past_share, self._future_share)))

    def sf(self, count: ArrayLike) -> Reals:
        """P(K > count)."""
        given, k = self._counts(count)
        return result(np.where(given < 0, 1, _incomplete_beta(k + 1, self.rank, self._future_share, self._past_share)))

    def mean(self) -> Reals:
        """The mean, m N / L."""
        return result(self.rank * self._future_share / self._past_share)

    def var(self) -> Reals:
        """m N (L + N) / L^2."""
        return result(self.mean() / self._past_share)

    def std(self) -> Reals:
        """The standard deviation."""
        return result(np.sqrt(self.var()))

    def _counts(self, count: ArrayLike) -> tuple[Reals, Reals]:
        given, _ = broadcast(count=as_float_array("count", count), rank=self.rank)
        return given, np.clip(np.floor(given), 0, _BEYOND_ANY_TAIL)


class LargeSamples(NegativeBinomial):
    """Section 5.2: the number of exceedances when L and N are both large, and m and k are small beside them.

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
        super().__init__(*past_and_rank(past, rank), as_sizes("future", future, 0))


class RareExceedances(NegativeBinomial):
    """The law of rare exceedances (5.2-4): both samples large and of one size. Its mean is m and its variance 2 m.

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
    """I_x(a, b) for y = 1 - x, by the continued fraction of DiDonato and Morris (1992), taken on the smaller side."""
    swap = a * y < b * x
    a, b, x, y = np.where(swap, b, a), np.where(swap, a, b), np.where(swap, y, x), np.where(swap, x, y)
    gap = a * y - b * x + 1
    fraction = c = a * gap / (a + 1)
    d, unsettled = np.zeros_like(fraction), np.ones_like(fraction, bool)
    for j in itertools.count(1):  # Lentz's method
        share = j * (b - j) * x / (a + 2 * j - 1)
        top = share * (a + j - 1) * (a + b + j - 1) * x / (a + 2 * j - 1)
        bottom = j + share + (a + j) * (gap + j * (1 + y)) / (a + 2 * j + 1)
        top, bottom = np.where(unsettled, top, 0), np.where(unsettled, bottom, 1)
        c, d = bottom + top / c, 1 / (bottom + top * d)
        fraction = fraction * c * d
        unsettled = np.abs(c * d - 1) > _CONVERGED
        if not unsettled.any():
            break
    smaller = binomial_density(a, b, x, y) * a * b / (a + b) / fraction
    return np.where(swap, 1 - smaller, smaller)
