"""The regularised incomplete gamma function, which gives the tails of the gamma and chi-squared distributions."""

import math

import numpy as np
from numpy.typing import ArrayLike

from edne.common.arrays import Mask, Reals

# Above this shape the expansions are slow, and the Wilson-Hilferty approximation is accurate to 1e-7.
_MAX_SHAPE_FOR_EXPANSIONS = 1e5
_TOLERANCE = 1e-14


def gamma_tails(shape: float, x: ArrayLike) -> tuple[Reals, Reals]:
    """Return P(X <= x) and P(X > x) for a gamma distribution with this shape and a scale of 1.

    The tail that x lies in is computed directly, for accuracy, and the other is its complement.
    """
    x = np.maximum(np.atleast_1d(x), 0.0)
    if shape > _MAX_SHAPE_FOR_EXPANSIONS:
        is_low, near_tail = _near_tail_by_wilson_hilferty(shape, x)
    else:
        is_low, near_tail = _near_tail_by_expansion(shape, x)
    return np.where(is_low, near_tail, 1 - near_tail), np.where(is_low, 1 - near_tail, near_tail)


def chi_squared_tail(statistic: float, degrees: int) -> float:
    """Return the upper-tail p-value of a chi-squared statistic with these degrees of freedom."""
    _, above = gamma_tails(degrees / 2, statistic / 2)
    return float(above[0])


def _near_tail_by_wilson_hilferty(shape: float, x: Reals) -> tuple[Mask, Reals]:
    """Return whether each x is in the lower tail, and its tail's probability by the cube-root approximation."""
    z = (np.cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * math.sqrt(shape)
    return z < 0, np.array([math.erfc(abs(score) / math.sqrt(2)) / 2 for score in z.tolist()])


def _near_tail_by_expansion(shape: float, x: Reals) -> tuple[Mask, Reals]:
    """Return whether each x is in the lower tail, and the probability of the tail that it is in.

    The lower tail uses a series and the upper tail a continued fraction, as each converges quickly on its own side.
    """
    is_low = x < shape + 1
    with np.errstate(divide="ignore"):
        near_tail = np.exp(shape * np.log(x) - x - math.lgamma(shape))  # The factor that both expansions share.
    low = is_low & (near_tail > 0)
    high = ~is_low & (near_tail > 0)
    near_tail[low] *= _lower_tail_series(shape, x[low])
    near_tail[high] *= _upper_tail_continued_fraction(shape, x[high])
    return is_low, near_tail


def _lower_tail_series(shape: float, x: Reals) -> Reals:
    """Return P(X <= x) divided by `x**shape * exp(-x) / gamma(shape)`, by summing a power series."""
    term = total = np.full(x.shape, 1 / shape)
    while (term > _TOLERANCE * total).any():
        shape += 1
        term = term * x / shape
        total = total + term
    return total


def _upper_tail_continued_fraction(shape: float, x: Reals) -> Reals:
    """Return P(X > x) divided by `x**shape * exp(-x) / gamma(shape)`, by Lentz's method for a continued fraction."""
    denominator = x + 1 - shape
    c = np.full(x.shape, np.inf)
    d = 1 / denominator
    total = d
    step = 0
    while (np.abs(c * d - 1) > _TOLERANCE).any():
        step += 1
        numerator = step * (shape - step)
        denominator = denominator + 2
        c = denominator + numerator / c
        d = 1 / (denominator + numerator * d)
        total = total * c * d
    return total
