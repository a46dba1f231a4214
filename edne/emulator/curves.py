"""The interpolation curves: statements 801 to 1010 of the listing, for all points of a curve at once.

Taking a whole number from a word that exceeds it loses no bits, so that uses the plain operator.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from edne.emulator.reader import Case
from edne.ibm7094.arithmetic import LARGEST, Words, add, divide, multiply, saturate, subtract
from edne.ibm7094.reading import nearest_word

_POINTS_AT_ONCE = 16_000
_SAFE_FUTURE = 127  # FAC1 is at most C(N, k) < 2**N, so up to here it fits a word


@dataclass(frozen=True, eq=False)
class Curve:
    """The probability of exactly `count` exceedances, at ranks from 1 in steps of DELM."""

    past: int
    future: int
    count: int
    rank: Words
    probability: Words


def point_count(past: int, step: float) -> int:
    """NUMPTS. A step that was rounded up on input loses the point M = L; dividing by zero left one point."""
    return int(add(divide(past - 1, step), 1)) if step else 1


def curve_count(case: Case) -> int:
    return len(case.pasts) * (sum(case.futures) + len(case.futures)) if case.curves else 0


def curve_subjects(cases: Iterable[Case]) -> Iterator[tuple[int, int, int]]:
    """The L, N and k of each curve, known before any is computed."""
    sizes = (size for case in cases if case.curves for size in product(case.pasts, case.futures))
    return ((past, future, count) for past, future in sizes for count in range(future + 1))


def curves(case: Case) -> Iterator[Curve]:
    """A case's curves in the order of DO 900 and DO 1000: L, then N, then the count."""
    step = nearest_word(case.step)
    for past, future in product(case.pasts, case.futures):
        x = _ranks(np.arange(float(point_count(past, step))), step)
        yield Curve(past, future, 0, x, _none_exceed(x, past, future))
        for count, y in enumerate(_some_exceed(x, past, future), 1):
            yield Curve(past, future, count, x, y)
        yield Curve(past, future, future, x, _all_exceed(x, past, future))


def overflows(case: Case) -> bool:
    """Whether FAC1 outgrows a word. It rises with N and with the rank, so the last of each will tell."""
    future, step = case.futures[-1], nearest_word(case.step)
    if future <= _SAFE_FUTURE:
        return False
    last_ranks = _ranks(np.array([point_count(past, step) - 1.0 for past in case.pasts]), step)
    return any(factor.max() == LARGEST for factor in _first_factors(last_ranks, np.array(case.pasts) + future, future))


def _ranks(points: Words, step: float) -> Words:
    return add(multiply(points, step), 1)


def _none_exceed(x: Words, past: int, n: int) -> Words:
    s = past + n
    s_less_x = subtract(s, x)
    y = np.ones_like(x)
    for j in range(n):
        y = divide(multiply(s_less_x - j, y), s - j)  # 1031
    return y


def _all_exceed(x: Words, past: int, n: int) -> Words:
    if n == 1:
        return divide(x, past + 1)  # 1020
    n_plus_x = add(n, x)
    y = np.ones_like(x)
    for j in range(1, n + 1):
        y = divide(multiply(n_plus_x - j, y), past + n - j + 1)  # 1022
    return y


def _some_exceed(x: Words, past: int, n: int) -> Iterator[Words]:
    """FAC1 * FAC2 for k = 1 .. N - 1."""
    s = past + n
    first_factors = _first_factors(x, s, n)
    # (A - RJ) / (B - RJ) depends on k and j only through k + j, so each is divided once.
    k_plus_j = np.arange(n + 1)[:, None]
    ratios = divide(subtract(s, x) - (k_plus_j - 1), s - (k_plus_j - 1))  # [k + j, point]
    together = max(1, _POINTS_AT_ONCE // len(x))
    for first in range(1, n, together):
        second_factors = np.ones((min(together, n - first), len(x)))  # [k - first, point]
        for j in range(1, n - first + 1):
            step = ratios[first + j :][:together]  # for the counts with N - k >= j
            second_factors[: len(step)] = multiply(step, second_factors[: len(step)])  # 1050
        yield from multiply(list(islice(first_factors, len(second_factors))), second_factors)


def _first_factors(x: Words, s: int | Words, n: int) -> Iterator[Words]:
    """FAC1 for k = 1 .. N - 1. The listing starts again for each k, but repeats the very same steps."""
    factor = np.ones_like(x)
    for j in range(1, n):
        factor = multiply(divide(multiply(add(j, x) - 1, n - j + 1), (s - j + 1) * j), factor)  # 1040
        if n > _SAFE_FUTURE:
            factor = saturate(factor)
        yield factor
