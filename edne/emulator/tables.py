"""The tables: statements 20 to 40 of the listing.

Each value goes through the listing's operations in the listing's order, but tables and ranks that do not depend on each
other go through them together. Sums and products of whole numbers stay below 2**27 here, where the 7094 was exact too,
so they use plain operators.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from edne.emulator.reader import Case
from edne.ibm7094.arithmetic import Words, divide, multiply, square_root

_Cells = TypeVar("_Cells", bound=NDArray[Any])
_COLUMNS_AT_ONCE = 16_000  # enough to repay a NumPy call, few enough to stay in the cache


@dataclass(frozen=True, eq=False)
class Table:
    """The table for one L and N. `mean` and `sdev` have a value for each rank, from 1."""

    past: int
    future: int
    upper_half: Words  # [count, rank - 1], for the ranks that are computed and not mirrored
    mean: Words
    sdev: Words

    @property
    def probability(self) -> Words:
        """The whole table, indexed [rank - 1, count]."""
        return mirror(self.upper_half, np.empty((self.future + 1, self.past))).T


def computed_ranks(past: int) -> int:
    """L12. The middle rank of an odd L is among them, so its last digits are not symmetric."""
    return (past + 1) // 2


def mirror(upper_half: _Cells, whole: _Cells) -> _Cells:
    """Fill a table [count, rank] from its computed half (40): p(m, k) = p(L - m + 1, N - k)."""
    half = upper_half.shape[1]
    whole[:, :half] = upper_half
    whole[::-1, : half - 1 : -1] = upper_half[:, : whole.shape[1] - half]
    return whole


def tables(case: Case) -> Iterator[Table]:
    """A case's tables in the order of DO 800: L outside, N inside."""
    together = max(1, _COLUMNS_AT_ONCE // (len(case.futures) * computed_ranks(case.pasts[-1])))
    for start in range(0, len(case.pasts), together):
        pasts = case.pasts[start : start + together]
        n = np.array(case.futures, np.float64)[:, None, None]  # arrays are [N, L, rank]
        l = np.array(pasts, np.float64)[:, None]  # noqa: E741
        ranks = np.arange(1.0, pasts[-1] + 1)
        m = np.minimum(ranks[: computed_ranks(pasts[-1])], (l + 1) // 2)  # a narrower table repeats its last rank

        p = _probabilities(l, n, m)
        mean = multiply(ranks, divide(n, l + 1))
        variance = multiply(m * (l - m + 1) * (l + n + 1), divide(n, (l + 1) ** 2 * (l + 2)))
        sdev = square_root(variance)

        for j, past in enumerate(pasts):
            half = computed_ranks(past)
            whole_sdev = sdev[:, j, np.minimum(np.arange(past), np.arange(past)[::-1])]
            for i, future in enumerate(case.futures):
                yield Table(past, future, p[: future + 1, i, j, :half], mean[i, j, :past], whole_sdev[i])


def _probabilities(l: Words, n: Words, m: Words) -> Words:  # noqa: E741
    """P as [count, N, L, rank]. Cells beyond a table's own N are left unset."""
    s = l + n
    p = np.empty((int(n.max()) + 1, len(n), *m.shape))

    p[0, ..., :1] = divide(l, s)
    down = divide(l - m, s - m)
    for rank in range(1, m.shape[1]):
        p[0, ..., rank] = multiply(down[..., rank - 1], p[0, ..., rank - 1])  # 30

    for k in range(len(p) - 1):
        live = slice(np.count_nonzero(n <= k), None)  # the tables that have a row k + 1
        along = divide((k + m) * (n[live] - k), (s[live] - k - m) * (k + 1))
        p[k + 1, live] = multiply(along, p[k, live])  # 20
    return p
