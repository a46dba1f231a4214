"""The tables: `listing.table`, vectorised. Read that first.

Each value goes through the FORTRAN listing's operations in their order, but tables and ranks that do not depend on each
other go through them together. Sums and products of whole numbers stay below 2**27 here, where the 7094 was exact too,
so they use plain operators.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from edne.emulator.reader.deck import Case
from edne.ibm7094.arithmetic import Words, cut, divide, multiply, multiply_by, square_root, underflow

_Cells = TypeVar("_Cells", bound=NDArray[Any])
_COLUMNS_AT_ONCE = 32_000  # enough to repay a NumPy call, few enough to stay in the cache


@dataclass(frozen=True, eq=False, repr=False)
class TableValues:
    """The computed values of the table for one L and N. A run returns them as a `Table`, which can print itself."""

    past: int
    future: int
    upper_half: Words  # [count, rank - 1], up to the middle rank at least; any that are left out are mirrored
    mean: Words
    sdev: Words
    arithmetic: str = "7094"  # or "double"

    @property
    def probability(self) -> Words:
        """The whole table, indexed [rank - 1, count]."""
        return mirror(self.upper_half, np.empty((self.future + 1, self.past))).T


def table_count(case: Case) -> int:
    return len(case.pasts) * len(case.futures) if case.tables else 0


def computed_ranks(past: int) -> int:
    """L12, how many ranks are computed. The middle rank of an odd L is one, so its last digits are not symmetric."""
    return (past + 1) // 2


def mirror(upper_half: _Cells, whole: _Cells) -> _Cells:
    """Fill a table [count, rank] from its computed half (40): p(m, k) = p(L - m + 1, N - k)."""
    half, past = upper_half.shape[1], whole.shape[1]
    turned = upper_half[::-1, ::-1].copy()  # a copy is quicker to read from
    whole[:, :half] = upper_half
    whole[:, half:] = turned[:, 2 * half - past :]  # less the middle rank of an odd L, which is its own image
    return whole


def tables(case: Case) -> Iterator[TableValues]:
    """A case's tables in the order of DO 800: L outside, N inside."""
    n = np.array(case.futures, np.float64)[:, None]
    first_rows = _first_rows(np.array(case.pasts, np.float64), n)
    pasts_at_once = max(1, _COLUMNS_AT_ONCE // (len(case.futures) * computed_ranks(case.pasts[-1])))
    for start in range(0, len(case.pasts), pasts_at_once):
        batch = slice(start, start + pasts_at_once)
        yield from _tables_together(case.pasts[batch], case.futures, first_rows[:, :, batch])


def _tables_together(pasts: range, futures: range, first_rows: Words) -> Iterator[TableValues]:
    """The tables of several L at once. Arrays are [N, column], with the computed ranks of each L in turn."""
    halves = [computed_ranks(past) for past in pasts]
    n = np.array(futures, np.float64)[:, None]
    l = np.repeat(np.array(pasts, np.float64), halves)
    m = np.concatenate([np.arange(1.0, half + 1) for half in halves])
    first_row = np.hstack([first_rows[:half, :, which].T for which, half in enumerate(halves)])

    p = _other_rows(first_row, l, n, m)
    variance = multiply(m * (l - m + 1) * (l + n + 1), divide(n, (l + 1) ** 2 * (l + 2)))
    sdevs = square_root(variance)

    for past, half, end in zip(pasts, halves, accumulate(halves), strict=True):
        columns = slice(end - half, end)
        mean = multiply(np.arange(1.0, past + 1), divide(n, past + 1))
        computed_sdev = sdevs[:, columns]
        sdev = np.hstack((computed_sdev, np.fliplr(computed_sdev[:, : past - half])))  # DO 40
        for row, future in enumerate(futures):
            yield TableValues(past, future, p[: future + 1, row, columns], mean[row], sdev[row])


def _first_rows(l: Words, n: Words) -> Words:
    """P(M, 1) as [rank, N, L]. Cells beyond a table's own computed ranks are left unset."""
    s = l + n
    p = np.empty((computed_ranks(int(l.max())), *s.shape))
    p[0] = divide(l, s)
    for m in range(1, len(p)):
        live = np.s_[..., np.count_nonzero(l <= 2 * m) :]  # the tables that compute rank m + 1
        p[m][live] = multiply(divide(l[live] - m, s[live] - m), p[m - 1][live])  # 30
    return p


def _other_rows(first_row: Words, l: Words, n: Words, m: Words) -> Words:
    """P as [count, N, column]. Cells beyond a table's own N are left unset."""
    p = np.empty((int(n.max()) + 1, *first_row.shape))
    p[0] = first_row
    shortest = int(n.min())
    s_less_m = l + n - m
    for k in range(len(p) - 1):
        live = np.s_[max(0, k + 1 - shortest) :]  # the tables that have a row k + 1
        bottom = s_less_m[live] - k
        bottom *= k + 1
        ratio = np.multiply(k + m, n[live] - k, out=p[k + 1, live])
        ratio /= bottom
        underflow(multiply_by(cut(ratio), p[k, live]))  # 20
    return p
