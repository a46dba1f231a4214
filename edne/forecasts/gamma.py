"""The regularised incomplete gamma function, which is also the tail of chi-squared."""

import math

import numpy as np
from numpy.typing import ArrayLike

from edne.theory.arguments import Reals

_NEARLY_NORMAL = 1e5  # from this shape, Wilson and Hilferty's cube root is good to 1e-7, and the sums are slow
_CONVERGED = 1e-14


def gamma_tails(shape: float, x: ArrayLike) -> tuple[Reals, Reals]:
    """P(X <= x) and P(X > x) at scale 1: by the series below the mean, and by the continued fraction above it."""
    x = np.maximum(np.atleast_1d(x), 0.0)
    below, smaller = x < shape + 1, np.zeros(x.shape)
    if shape > _NEARLY_NORMAL:
        z = (np.cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * math.sqrt(shape)
        below, smaller = z < 0, np.array([math.erfc(each) / 2 for each in (np.abs(z) / math.sqrt(2)).tolist()])
    else:
        with np.errstate(divide="ignore"):
            front = np.exp(shape * np.log(x) - x - math.lgamma(shape))
        for part, total in (below & (front > 0), _series), (~below & (front > 0), _fraction):
            smaller[part] = front[part] * total(shape, x[part])
    return np.where(below, smaller, 1 - smaller), np.where(below, 1 - smaller, smaller)


def chi_squared_tail(statistic: float, degrees: int) -> float:
    return float(gamma_tails(degrees / 2, statistic / 2)[1][0])


def _series(shape: float, x: Reals) -> Reals:
    term = total = np.full(x.shape, 1 / shape)
    while (term > _CONVERGED * total).any():
        shape += 1
        term = term * x / shape
        total = total + term
    return total


def _fraction(shape: float, x: Reals) -> Reals:
    """By Lentz's method."""
    bottom = x + 1 - shape
    c, d = np.full(x.shape, np.inf), 1 / bottom
    total, step = d, 0
    while (np.abs(c * d - 1) > _CONVERGED).any():
        step, bottom = step + 1, bottom + 2
        top = step * (shape - step)
        c, d = bottom + top / c, 1 / (bottom + top * d)
        total = total * c * d
    return total
