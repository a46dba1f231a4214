"""Individual probabilities that stay accurate at any sample size, by the saddle-point method of Loader (2000).

A difference of log-gamma functions loses one digit for each power of ten in the sizes. Here the large terms of each
log-factorial, x log x - x, are cancelled algebraically. That leaves only small remainders, and the deviances of the
counts from their expected values.
"""

import math

import numpy as np

from edne.common.arrays import Reals

_STIRLING_COEFFICIENTS = (-691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)  # highest power first
_MIN_STIRLING_ARGUMENT = 15
_MAX_SERIES_ARGUMENT = 0.25
_DEVIANCE_COEFFICIENTS = [1 / power for power in range(31, 1, -2)]  # highest power first
_SPLITTING_FACTOR = 2**27 + 1  # splits the 53 bits of a double into two halves


def log_density(past: Reals, rank: Reals, future: Reals, count: Reals, offset: Reals | float = 0.0) -> Reals:
    """Return log P(K = count + offset) for the number of exceedances K, by the report's equation 2.2-3.

    The offset need not be whole. It is a separate argument so that a large count does not round away its digits. The
    probability is L / (L + N) times the hypergeometric probability of the 2 by 2 table [[k, N - k], [m - 1, L - m]].
    """
    # The table's rows are the future trials and the other past observations. Its columns are above and below the level.
    future_above = count + offset
    future_below = (future - count) - offset
    past_above = rank - 1
    past_below = past - rank
    other_past = past - 1
    total_above = future_above + past_above
    total_below = future_below + past_below
    total = np.maximum(past + future - 1, 1)
    # Every cell differs from its expected value by this amount, apart from the sign.
    excess = (_difference_of_products(count, other_past, future, past_above) + offset * other_past) / total

    log_probability = (
        _log_factorial_remainder(future)
        + _log_factorial_remainder(other_past)
        + _log_factorial_remainder(total_above)
        + _log_factorial_remainder(total_below)
        - _log_factorial_remainder(total)
    )
    for cell, product_of_margins, sign in (
        (future_above, future * total_above, 1),
        (future_below, future * total_below, -1),
        (past_above, other_past * total_above, -1),
        (past_below, other_past * total_below, 1),
    ):
        deviance = _deviance(cell, product_of_margins / total, sign * excess)
        log_probability = log_probability - _log_factorial_remainder(cell) - deviance
    return np.where(future == 0, 0, log_probability - np.log1p(future / past))


def binomial_density(successes: Reals, failures: Reals, p: Reals, q: Reals) -> Reals:
    """Return the binomial probability C(successes + failures, successes) p^successes q^failures.

    The caller gives both p and q = 1 - p, because either may be too small to recover from the other.
    """
    trials = successes + failures
    excess = _difference_of_products(successes, q, failures, p)
    remainders = (
        _log_factorial_remainder(trials) - _log_factorial_remainder(successes) - _log_factorial_remainder(failures)
    )
    success_deviance = _deviance(successes, trials * p, excess)
    failure_deviance = _deviance(failures, trials * q, -excess)
    density: Reals = np.exp(remainders - success_deviance - failure_deviance)
    return density


def _log_factorial_remainder(x: Reals) -> Reals:
    """Return log(x!) - (x log x - x), by Stirling's series for large x and directly for small x."""
    x = np.asarray(x)
    large = np.maximum(x, _MIN_STIRLING_ARGUMENT)
    remainder = np.array(np.log(2 * np.pi * large) / 2 + np.polyval(_STIRLING_COEFFICIENTS, large**-2) / large)
    is_small = x < _MIN_STIRLING_ARGUMENT
    distinct, inverse = np.unique(x[is_small], return_inverse=True)
    direct = [math.lgamma(value + 1) - value * math.log(value) + value if value else 0.0 for value in distinct]
    remainder[is_small] = np.array(direct)[inverse]
    return remainder


def _deviance(x: Reals, expected: Reals, excess: Reals) -> Reals:
    """Return x log(x / expected) - excess, where `excess` is an accurate value of x - expected.

    A series is used where x is close to its expected value, because the two terms would then cancel.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        v = excess / (x + expected)
        series = excess * v + 2 * x * v**3 * np.polyval(_DEVIANCE_COEFFICIENTS, v * v)
        direct = x * np.log(x / expected) - excess
    deviance = np.where(np.abs(v) < _MAX_SERIES_ARGUMENT, series, direct)
    return np.where(x == 0, expected, deviance)


def _difference_of_products(a: Reals, b: Reals, c: Reals, d: Reals) -> Reals:
    """Return a * b - c * d to full precision, even when the two products nearly cancel."""
    return (a * b - c * d) + (_product_error(a, b) - _product_error(c, d))


def _product_error(a: Reals, b: Reals) -> Reals:
    """Return the exact product of a and b minus its floating-point value, by Dekker's method."""
    a_high = _high_half(a)
    b_high = _high_half(b)
    a_low = a - a_high
    b_low = b - b_high
    return ((a_high * b_high - a * b) + a_high * b_low + a_low * b_high) + a_low * b_low


def _high_half(x: Reals) -> Reals:
    """Return x rounded to its leading 26 bits, so that the product of two such halves is exact."""
    shifted = x * _SPLITTING_FACTOR
    return shifted - (shifted - x)
