"""The vectorised version of `listing.table`. Read that first.

Each value goes through the FORTRAN listing's operations in the same order, but independent tables and ranks are
computed together. Sums and products of integers stay below 2**27 here, where the 7094 was also exact, so they use the
plain operators.

Short names follow the listing: `l` is L, `n` is N, `s` is L + N, `m` is the rank, `k` is the count and `p` is the
probability. Numbers in the margin are FORTRAN statement numbers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from edne.emulator.reader.deck import Case
from edne.ibm7094.arithmetic import Words, divide, flush_underflow, multiply, multiply_in_place, square_root, truncate

_Cells = TypeVar("_Cells", bound=NDArray[Any])
_COLUMNS_PER_BATCH = 32_000  # large enough to outweigh NumPy's overhead per call, small enough to stay in the CPU cache


@dataclass(frozen=True, eq=False, repr=False)
class TableValues:
    """The computed values of the table for one L and N. A run returns them as a `Table`, which can print itself."""

    past: int
    future: int
    upper_half: Words  # probabilities as [count, rank - 1], at least up to the middle rank; the rest follow by symmetry
    mean: Words
    sdev: Words
    arithmetic: str = "7094"  # or "double"

    @property
    def probability(self) -> Words:
        """The probabilities for all ranks, indexed [rank - 1, count]."""
        return fill_by_symmetry(self.upper_half, np.empty((self.future + 1, self.past))).T


def table_count(case: Case) -> int:
    """Return the number of tables that a case requests."""
    if not case.tables:
        return 0
    return len(case.pasts) * len(case.futures)


def computed_rank_count(past: int) -> int:
    """Return L12, the number of ranks that the program computes directly. The others are copied by symmetry.

    The middle rank of an odd L is computed directly, so its last digits are not exactly symmetric.
    """
    return (past + 1) // 2


def fill_by_symmetry(upper_half: _Cells, whole: _Cells) -> _Cells:
    """Fill the table `whole`, indexed [count, rank - 1], from its first ranks in `upper_half`, and return it.

    The other ranks follow from p(m, k) = p(L - m + 1, N - k), as in statement 40.
    """
    half = upper_half.shape[1]
    past = whole.shape[1]
    rotated = upper_half[::-1, ::-1].copy()  # a contiguous copy is faster to read
    whole[:, :half] = upper_half
    whole[:, half:] = rotated[:, 2 * half - past :]  # omits the middle rank of an odd L, which mirrors itself
    return whole


def tables(case: Case) -> Iterator[TableValues]:
    """Yield a case's tables in the 7094's arithmetic, ordered by L and then N (DO 800)."""
    n = np.array(case.futures, np.float64)[:, None]
    first_rows = _zero_count_probabilities(np.array(case.pasts, np.float64), n)
    pasts_per_batch = max(1, _COLUMNS_PER_BATCH // (len(case.futures) * computed_rank_count(case.pasts[-1])))
    for start in range(0, len(case.pasts), pasts_per_batch):
        batch = slice(start, start + pasts_per_batch)
        yield from _compute_table_batch(case.pasts[batch], case.futures, first_rows[:, :, batch])


def _compute_table_batch(pasts: range, futures: range, first_rows: Words) -> Iterator[TableValues]:
    """Yield the tables for several values of L and every N, computing them together.

    `first_rows` holds the probabilities of no exceedance, indexed [rank - 1, N, L]. The working arrays are indexed [N,
    column], where the columns are the computed ranks of each L in turn.
    """
    rank_counts = [computed_rank_count(past) for past in pasts]
    n = np.array(futures, np.float64)[:, None]
    l = np.repeat(np.array(pasts, np.float64), rank_counts)
    m = np.concatenate([np.arange(1.0, half + 1) for half in rank_counts])
    first_row = np.hstack([first_rows[:half, :, index].T for index, half in enumerate(rank_counts)])

    p = _all_count_probabilities(first_row, l, n, m)
    variance = multiply(m * (l - m + 1) * (l + n + 1), divide(n, (l + 1) ** 2 * (l + 2)))
    sdevs = square_root(variance)

    for past, half, end in zip(pasts, rank_counts, accumulate(rank_counts), strict=True):
        columns = slice(end - half, end)
        mean = multiply(np.arange(1.0, past + 1), divide(n, past + 1))
        computed_sdev = sdevs[:, columns]
        sdev = np.hstack((computed_sdev, np.fliplr(computed_sdev[:, : past - half])))  # DO 40
        for row, future in enumerate(futures):
            yield TableValues(past, future, p[: future + 1, row, columns], mean[row], sdev[row])


def _zero_count_probabilities(l: Words, n: Words) -> Words:
    """Return P(M, 1), the probability of no exceedance, indexed [rank - 1, N, L].

    Cells beyond a table's own computed ranks are left uninitialised.
    """
    s = l + n
    p = np.empty((computed_rank_count(int(l.max())), *s.shape))
    p[0] = divide(l, s)
    for m in range(1, len(p)):
        active = np.s_[..., np.count_nonzero(l <= 2 * m) :]  # the tables that compute rank m + 1
        p[m][active] = multiply(divide(l[active] - m, s[active] - m), p[m - 1][active])  # 30
    return p


def _all_count_probabilities(first_row: Words, l: Words, n: Words, m: Words) -> Words:
    """Return the probabilities of all counts, indexed [count, N, column], by recurrence from those of count 0.

    `first_row` holds the probabilities of count 0. `l` and `m` give each column's L and rank. Cells beyond a table's
    own N are left uninitialised.
    """
    p = np.empty((int(n.max()) + 1, *first_row.shape))
    p[0] = first_row
    min_future = int(n.min())
    s_minus_m = l + n - m
    for k in range(len(p) - 1):
        active = np.s_[max(0, k + 1 - min_future) :]  # the tables that have a row k + 1
        denominator = s_minus_m[active] - k
        denominator *= k + 1
        ratio = np.multiply(k + m, n[active] - k, out=p[k + 1, active])
        ratio /= denominator
        flush_underflow(multiply_in_place(truncate(ratio), p[k, active]))  # 20
    return p
