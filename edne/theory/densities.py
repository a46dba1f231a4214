"""Single probabilities at any size, by the saddle-point form of Loader (2000).

Differences of log-gammas lose a digit for each power of ten in the sizes. Here the large parts, x log x - x, are
cancelled on paper, which leaves small remainders and the deviances of counts from their expected values.
"""

import math

import numpy as np

from edne.common.arrays import Reals

_STIRLING = (-691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)
_STIRLING_FROM = 15
_SERIES_WITHIN = 0.25
_SERIES = [1 / power for power in range(31, 1, -2)]


def log_density(past: Reals, rank: Reals, future: Reals, count: Reals, offset: Reals | float = 0.0) -> Reals:
    """The logarithm of equation 2.2-3 at count + offset, which need not be whole.

    The offset is kept apart to keep its digits. The law is L / (L + N) times the hypergeometric probability of the
    table [[k, N - k], [m - 1, L - m]].
    """
    k, short, above, below = count + offset, (future - count) - offset, rank - 1, past - rank
    others, total = past - 1, np.maximum(past + future - 1, 1)
    high, low = k + above, short + below
    excess = (_cross(count, others, future, above) + offset * others) / total
    log = _remainder(future) + _remainder(others) + _remainder(high) + _remainder(low) - _remainder(total)
    for cell, expected, sign in (
        (k, future * high, 1),
        (short, future * low, -1),
        (above, others * high, -1),
        (below, others * low, 1),
    ):
        log = log - _remainder(cell) - _deviance(cell, expected / total, sign * excess)
    return np.where(future == 0, 0, log - np.log1p(future / past))


def binomial_density(hits: Reals, misses: Reals, p: Reals, q: Reals) -> Reals:
    """C(hits + misses, hits) p^hits q^misses, for q = 1 - p. Both are given, since either may be tiny."""
    trials, excess = hits + misses, _cross(hits, q, misses, p)
    log = _remainder(trials) - _remainder(hits) - _remainder(misses)
    density: Reals = np.exp(log - _deviance(hits, trials * p, excess) - _deviance(misses, trials * q, -excess))
    return density


def _remainder(x: Reals) -> Reals:
    """log(x!) - (x log x - x)."""
    x = np.asarray(x)
    large = np.maximum(x, _STIRLING_FROM)
    rest = np.array(np.log(2 * np.pi * large) / 2 + np.polyval(_STIRLING, large**-2) / large)
    small = x < _STIRLING_FROM
    distinct, where = np.unique(x[small], return_inverse=True)
    rest[small] = np.array([math.lgamma(v + 1) - v * math.log(v) + v if v else 0.0 for v in distinct])[where]
    return rest


def _deviance(x: Reals, expected: Reals, excess: Reals) -> Reals:
    """x log(x / expected) - excess, where excess = x - expected; by series where those terms would cancel."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        v = excess / (x + expected)
        series = excess * v + 2 * x * v**3 * np.polyval(_SERIES, v * v)
        direct = x * np.log(x / expected) - excess
    return np.where(x == 0, expected, np.where(np.abs(v) < _SERIES_WITHIN, series, direct))


def _cross(a: Reals, b: Reals, c: Reals, d: Reals) -> Reals:
    """a b - c d, to full precision however nearly they cancel."""
    return (a * b - c * d) + (_product_error(a, b) - _product_error(c, d))


def _product_error(a: Reals, b: Reals) -> Reals:
    """What rounding took from a b (Dekker)."""
    a_high, b_high = _high_half(a), _high_half(b)
    a_low, b_low = a - a_high, b - b_high
    return ((a_high * b_high - a * b) + a_high * b_low + a_low * b_high) + a_low * b_low


def _high_half(x: Reals) -> Reals:
    """Its first 26 bits, so that products of halves are exact."""
    shifted = x * (2**27 + 1)
    return shifted - (shifted - x)
