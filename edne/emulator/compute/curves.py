"""The vectorised version of `listing.curves`, over all the points and counts of one L and N. Read that first.

Short names follow the listing: `x` is the rank X, `y` is the probability Y, `n` is N, `s` is L + N, and `j` is the loop
index J. Numbers in the margin are FORTRAN statement numbers.

Subtracting an integer from a larger word loses no bits, so the plain operator is used for that. No running product here
grows again once it is small, so each is tested for underflow only after its last factor.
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
    divide,
    flush_underflow,
    multiply,
    multiply_in_place,
    saturate,
    subtract,
    truncate,
)
from edne.ibm7094.input_conversion import nearest_word

if TYPE_CHECKING:
    from edne.sc4020.image import FrameFigure

_POINTS_PER_BATCH = 16_000  # small enough for the arrays to stay in the CPU cache
_MAX_FUTURE_WITHOUT_OVERFLOW = 127  # FAC1 is at most C(N, k) < 2**N, so it fits in a word up to this N


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """The probability of exactly `count` exceedances, as a function of the rank. `plot()` draws it.

    Attributes
    ----------
    past, future, count : int
        L, N and k: the numbers of past observations, future trials and exceedances.
    rank, probability : array
        The curve's points. The ranks start at 1, and rise by the deck's step, DELM.
    number : int
        The curve's position in the run, from 1, which is drawn on its frame.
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
        """Draw the curve's S-C 4020 plotter frame, and return it as a Matplotlib Figure.

        This is the only method that loads Matplotlib.
        """
        from edne.sc4020.image import draw_frame

        return draw_frame(self.orders())

    def orders(self) -> list[int]:
        """Return the plotter orders (36-bit drawing instructions) for the curve's frame."""
        from edne.sc4020.graph import graph_orders  # imported here, so that a run without plots starts faster

        return graph_orders(self.number, self.rank.tolist(), self.probability.tolist())


def point_count(past: int, step: float) -> int:
    """Return NUMPTS, the number of points on a curve: int((L - 1) / DELM + 1) in the 7094's arithmetic.

    If the step was rounded up on input, the last point, M = L, is lost. A step of zero gives one point, because
    division by zero gave zero on the 7094.
    """
    if not step:
        return 1
    return int(add(divide(past - 1, step), 1))


def curve_count(case: Case) -> int:
    """Return the number of curves that a case requests: one for each L, each N and each count from 0 to N."""
    if not case.curves:
        return 0
    return len(case.pasts) * sum(future + 1 for future in case.futures)


def curve_parameters(cases: Iterable[Case]) -> Iterator[tuple[int, int, int]]:
    """Yield the (L, N, k) of each curve that the cases request, without computing the curves."""
    for case in cases:
        if case.curves:
            for past, future in product(case.pasts, case.futures):
                yield from ((past, future, count) for count in range(future + 1))


def curves(case: Case) -> Iterator[Curve]:
    """Yield a case's curves in the 7094's arithmetic, ordered by L, then N, then the count (DO 900 and DO 1000)."""
    step = nearest_word(case.step)
    for past in case.pasts:
        x = _ranks_at_points(np.arange(float(point_count(past, step))), step)
        j_plus_x = add(_column_from_one_to(case.futures[-1]), x)  # [j - 1, point]
        for future in case.futures:
            s = past + future  # RLPN
            s_minus_x = subtract(s, x)
            none_exceed, all_exceed = _none_and_all_exceed_probabilities(s_minus_x, j_plus_x[future - 1], s, future)
            if future == 1:
                all_exceed = divide(x, past + 1)  # 1020
            fac1 = _compute_fac1(j_plus_x, s, future)
            fac2 = _compute_fac2(s_minus_x, s, future)
            some_exceed = flush_underflow(multiply_in_place(fac1, fac2))  # [k - 1, point]
            for count, y in enumerate((none_exceed, *some_exceed, all_exceed)):
                yield Curve(past, future, count, x, y)


def curves_overflow(case: Case) -> bool:
    """Return True if the intermediate product FAC1 overflows on any of the case's curves.

    FAC1 increases with N and with the rank, so only the last N and the last point for each L are tested.
    """
    future = case.futures[-1]
    step = nearest_word(case.step)
    if future <= _MAX_FUTURE_WITHOUT_OVERFLOW:
        return False
    last_points = np.array([point_count(past, step) - 1.0 for past in case.pasts])
    j_plus_x = add(_column_from_one_to(future), _ranks_at_points(last_points, step))
    fac1 = _compute_fac1(j_plus_x, np.array(case.pasts) + future, future)
    return bool(fac1.max() == LARGEST)


def _ranks_at_points(points: Words, step: float) -> Words:
    """Return the rank X = 1 + point * step for each point, where points are numbered from 0."""
    return add(multiply(points, step), 1)


def _column_from_one_to(last: int) -> Words:
    """Return the numbers from 1 to `last` as a column vector of floats."""
    return np.arange(1, last + 1, dtype=np.float64)[:, None]


def _none_and_all_exceed_probabilities(s_minus_x: Words, n_plus_x: Words, s: int, n: int) -> Words:
    """Return two rows, with the probabilities that none and that all of the N trials exceed each rank.

    They are computed together because their loops differ only in the first value of the numerator.
    """
    numerators = np.stack((s_minus_x, n_plus_x - 1))
    y = np.ones_like(numerators)
    for j in range(n):
        multiply_in_place(y, numerators - j)  # 1031 and 1022
        y /= s - j
        truncate(y)
    return flush_underflow(y)


def _compute_fac1(j_plus_x: Words, s: int | Words, n: int) -> Words:
    """Return FAC1, the first factor of the probability, indexed [k - 1, point] for k = 1 to N - 1.

    FAC1 is the product over j = 1 to k of (N - j + 1)(X + j - 1) / (j (L + N - j + 1)). The FORTRAN restarts the
    product for each k with identical steps, so one running product gives the same words.
    """
    j = _column_from_one_to(n - 1)
    numerators = truncate((j_plus_x[: n - 1] - 1) * (n - j + 1))
    factors = truncate(numerators / ((s - j + 1) * j))
    for previous, factor in pairwise(factors):
        multiply_in_place(factor, previous)  # 1040
        if n > _MAX_FUTURE_WITHOUT_OVERFLOW:
            factor[:] = saturate(factor)
    return flush_underflow(factors)


def _compute_fac2(s_minus_x: Words, s: int, n: int) -> Words:
    """Return FAC2, the second factor of the probability, indexed [k - 1, point] for k = 1 to N - 1.

    FAC2 is the product over j = 1 to N - k of the listing's (A - RJ) / (B - RJ). That ratio depends on k and j only
    through k + j, so each distinct ratio is computed once.
    """
    offsets = _column_from_one_to(n - 1)
    ratios = truncate((s_minus_x - offsets) / (s - offsets))  # [k + j - 2, point]
    factors = ratios.copy()  # after j = 1
    counts_per_batch = max(1, _POINTS_PER_BATCH // len(s_minus_x))
    for first in range(0, n - 1, counts_per_batch):
        for j in range(2, n - first):
            start = first + j - 1
            # The slice stops short of the counts with N - k < j, whose products are already complete.
            next_ratios = ratios[start : start + counts_per_batch]
            multiply_in_place(factors[first : first + len(next_ratios)], next_ratios)  # 1050
    return flush_underflow(factors)
