"""The regularised incomplete gamma function, which is also the tail of chi-squared."""

import math

import numpy as np
from numpy.typing import ArrayLike

from edne.common.arrays import Mask, Reals

_NEARLY_NORMAL = 1e5  # from this shape, Wilson and Hilferty's cube root is good to 1e-7, and the sums are slow
_CONVERGED = 1e-14


def gamma_tails(shape: float, x: ArrayLike) -> tuple[Reals, Reals]:
    """P(X <= x) and P(X > x) at scale 1. The tail in which x lies is summed, and the other is taken from 1."""
    x = np.maximum(np.atleast_1d(x), 0.0)
    is_low, near_tail = _by_cube_root(shape, x) if shape > _NEARLY_NORMAL else _by_sums(shape, x)
    return np.where(is_low, near_tail, 1 - near_tail), np.where(is_low, 1 - near_tail, near_tail)


def chi_squared_tail(statistic: float, degrees: int) -> float:
    _, above = gamma_tails(degrees / 2, statistic / 2)
    return float(above[0])


def _by_cube_root(shape: float, x: Reals) -> tuple[Mask, Reals]:
    z = (np.cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * math.sqrt(shape)
    return z < 0, np.array([math.erfc(abs(each) / math.sqrt(2)) / 2 for each in z.tolist()])


def _by_sums(shape: float, x: Reals) -> tuple[Mask, Reals]:
    """The series converges quickly below the mean, and the continued fraction above it."""
    is_low = x < shape + 1
    with np.errstate(divide="ignore"):
        near_tail = np.exp(shape * np.log(x) - x - math.lgamma(shape))  # so far, the factor that both sums share
    low, high = is_low & (near_tail > 0), ~is_low & (near_tail > 0)
    near_tail[low] *= _series(shape, x[low])
    near_tail[high] *= _fraction(shape, x[high])
    return is_low, near_tail


def _series(shape: float, x: Reals) -> Reals:
    term = total = np.full(x.shape, 1 / shape)
    while (term > _CONVERGED * total).any():
        shape += 1
        term = term * x / shape
        total = total + term
    return total


def _fraction(shape: float, x: Reals) -> Reals:
    """The continued fraction, by Lentz's method."""
    bottom = x + 1 - shape
    c, d = np.full(x.shape, np.inf), 1 / bottom
    total, step = d, 0
    while (np.abs(c * d - 1) > _CONVERGED).any():
        step, bottom = step + 1, bottom + 2
        top = step * (shape - step)
        c, d = bottom + top / c, 1 / (bottom + top * d)
        total = total * c * d
    return total
