"""The curves: `listing.curves`, vectorised over all the points and counts of one L and N. Read that first.

Taking a whole number from a word that exceeds it loses no bits, so that uses the plain operator. No running product
here rises again once it is small, so each is tested for underflow only at its end.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import TYPE_CHECKING

import numpy as np

from edne.common.formatting import format_count
from edne.emulator.reader.deck import Case
from edne.ibm7094.arithmetic import (
    LARGEST,
    Words,
    add,
    cut,
    divide,
    multiply,
    multiply_by,
    saturate,
    subtract,
    underflow,
)
from edne.ibm7094.input_conversion import nearest_word

if TYPE_CHECKING:
    from edne.sc4020.image import FrameFigure

_POINTS_AT_ONCE = 16_000  # few enough to stay in the cache
_SAFE_FUTURE = 127  # FAC1 is at most C(N, k) < 2**N, so up to here it fits a word


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """The chance of exactly `count` exceedances, against the rank. `plot()` draws its frame.

    Attributes
    ----------
    past, future, count : int
        L, N and k.
    rank, probability : array
        The points, at ranks from 1 in steps of DELM.
    number : int
        Its place among the run's curves, from 1, which its frame shows.
    """

    past: int
    future: int
    count: int
    rank: Words
    probability: Words
    number: int = 1

    def __repr__(self) -> str:
        ranks = f"{format_count(len(self.rank), 'point')}, at ranks {self.rank[0]:.6g} to {self.rank[-1]:.6g}"
        return f"<Curve past={self.past} future={self.future} count={self.count}: {ranks}>"

    def plot(self) -> "FrameFigure":
        """The curve's frame from the S-C 4020 plotter, as a Matplotlib Figure. Only this loads Matplotlib."""
        from edne.sc4020.image import figure_of

        return figure_of(self.orders())

    def orders(self) -> list[int]:
        """The plotter's orders for the curve's frame."""
        from edne.sc4020.graph import graph  # a run that draws nothing should not wait for the plotter

        return graph(self.number, self.rank.tolist(), self.probability.tolist())


def point_count(past: int, step: float) -> int:
    """NUMPTS, a curve's number of points.

    A step that was rounded up on input loses the point M = L. Dividing by zero left one point.
    """
    return int(add(divide(past - 1, step), 1)) if step else 1


def curve_count(case: Case) -> int:
    """How many curves a case draws: one for each count from 0 to N."""
    return len(case.pasts) * sum(future + 1 for future in case.futures) if case.curves else 0


def curve_parameters(cases: Iterable[Case]) -> Iterator[tuple[int, int, int]]:
    """The L, N and k of each curve, known before any is computed."""
    for case in cases:
        if case.curves:
            for past, future in product(case.pasts, case.futures):
                yield from ((past, future, count) for count in range(future + 1))


def curves(case: Case) -> Iterator[Curve]:
    """A case's curves in the order of DO 900 and DO 1000: L, then N, then the count."""
    step = nearest_word(case.step)
    for past in case.pasts:
        x = _ranks(np.arange(float(point_count(past, step))), step)
        j_plus_x = add(_counting(case.futures[-1]), x)  # [j - 1, point]
        for future in case.futures:
            s = past + future  # RLPN
            s_less_x = subtract(s, x)
            none_exceed, all_exceed = _none_and_all_exceed(s_less_x, j_plus_x[future - 1], s, future)
            if future == 1:
                all_exceed = divide(x, past + 1)  # 1020
            fac1, fac2 = _first_factors(j_plus_x, s, future), _second_factors(s_less_x, s, future)
            some_exceed = underflow(multiply_by(fac1, fac2))  # [k - 1, point]
            for count, y in enumerate((none_exceed, *some_exceed, all_exceed)):
                yield Curve(past, future, count, x, y)


def overflows(case: Case) -> bool:
    """Whether FAC1 outgrows a word. It rises with N and with the rank, so the last of each will tell."""
    future, step = case.futures[-1], nearest_word(case.step)
    if future <= _SAFE_FUTURE:
        return False
    last_points = np.array([point_count(past, step) - 1.0 for past in case.pasts])
    j_plus_x = add(_counting(future), _ranks(last_points, step))
    fac1 = _first_factors(j_plus_x, np.array(case.pasts) + future, future)
    return bool(fac1.max() == LARGEST)


def _ranks(points: Words, step: float) -> Words:
    """X, for points that count from 0."""
    return add(multiply(points, step), 1)


def _counting(last: int) -> Words:
    """The numbers from 1, as a column."""
    return np.arange(1, last + 1, dtype=np.float64)[:, None]


def _none_and_all_exceed(s_less_x: Words, n_plus_x: Words, s: int, n: int) -> Words:
    """Y for k = 0 and for k = N, side by side, since their loops differ only in where the numerator starts."""
    tops = np.stack((s_less_x, n_plus_x - 1))
    y = np.ones_like(tops)
    for j in range(n):
        multiply_by(y, tops - j)  # 1031 and 1022
        y /= s - j
        cut(y)
    return underflow(y)


def _first_factors(j_plus_x: Words, s: int | Words, n: int) -> Words:
    """FAC1 as [k - 1, point], for k = 1 .. N - 1. The FORTRAN starts again for each k, with the very same steps."""
    j = _counting(n - 1)
    tops = cut((j_plus_x[: n - 1] - 1) * (n - j + 1))
    factors = cut(tops / ((s - j + 1) * j))
    for earlier, factor in pairwise(factors):
        multiply_by(factor, earlier)  # 1040
        if n > _SAFE_FUTURE:
            factor[:] = saturate(factor)
    return underflow(factors)


def _second_factors(s_less_x: Words, s: int, n: int) -> Words:
    """FAC2 as [k - 1, point]. (A - RJ) / (B - RJ) depends on k and j only through k + j, so each is divided once."""
    taken = _counting(n - 1)
    ratios = cut((s_less_x - taken) / (s - taken))  # [k + j - 2, point]
    factors = ratios.copy()  # after j = 1
    counts_at_once = max(1, _POINTS_AT_ONCE // len(s_less_x))
    for first in range(0, n - 1, counts_at_once):
        for j in range(2, n - first):
            start = first + j - 1
            step = ratios[start : start + counts_at_once]  # it runs out at the counts with N - k < j, which are done
            multiply_by(factors[first : first + len(step)], step)  # 1050
    return underflow(factors)
