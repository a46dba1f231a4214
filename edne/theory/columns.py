"""The law for every count at once, by the report's recurrence in k.

The report starts at k = 0, which underflows for large sizes and takes the whole column with it. The law has one peak,
so here the products run outward from the peak, and the column is then scaled to sum to one.
"""

from collections.abc import Callable

import numpy as np

from edne.theory.arguments import Reals
from edne.theory.densities import log_density

Summary = Callable[[Reals], Reals]
Weigh = Callable[[Reals, Reals, Reals], Reals]

_CELLS_AT_ONCE = 32_000


def exactly(weights: Reals) -> Reals:
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


def at_most(weights: Reals) -> Reals:
    sums = weights.cumsum(axis=1)
    share: Reals = sums / sums[:, -1:]
    return share


def more_than(weights: Reals) -> Reals:
    """Summed from the far end, never taken from one, so that the smallest tails keep their digits."""
    tails = np.zeros_like(weights)
    tails[:, :-1] = at_most(weights[:, ::-1])[:, -2::-1]
    return tails


def in_logs(side: Summary) -> Summary:
    """`at_most` or `more_than`, from and to logarithms."""

    def summary(logs: Reals) -> Reals:
        if side is at_most:
            return np.logaddexp.accumulate(logs, axis=1)
        return np.roll(np.logaddexp.accumulate(logs[:, ::-1], axis=1)[:, ::-1], -1, axis=1)

    return summary


def look_up(summary: Summary, weigh: Weigh, past: Reals, rank: Reals, future: Reals, counts: Reals) -> Reals:
    """The parameters are [law, 1] and the counts [law, question], each from 0 to its N."""
    answers = np.empty(counts.shape)
    together = max(1, _CELLS_AT_ONCE // int(future.max() + 1))
    for start in range(0, len(counts), together):
        laws = slice(start, start + together)
        columns = summary(weigh(past[laws], rank[laws], future[laws]))
        if counts.strides[0]:
            first_cells = np.arange(0, columns.size, columns.shape[1])[:, None]
            answers[laws] = columns.take(counts[laws].astype(np.intp) + first_cells)
        else:  # as in a table, every law is asked the same
            columns.take(counts[0].astype(np.intp), axis=1, out=answers[laws], mode="wrap")
    return answers


def log_weights(past: Reals, rank: Reals, future: Reals) -> Reals:
    """[law, count], for the tails that underflow."""
    k = np.arange(future.max() + 1)
    return np.where(k <= future, log_density(past, rank, future, np.minimum(k, future)), -np.inf)


def weights(past: Reals, rank: Reals, future: Reals) -> Reals:
    """[law, count], with 1 at each law's peak and 0 beyond its N."""
    k = np.arange(future.max())
    left = np.maximum(future - k, 0) if np.ptp(future) else future[0] - k
    ratio, bottom = k + rank, past - rank + np.maximum(left, 1)
    ratio *= left
    bottom *= k + 1
    ratio /= bottom  # p(k + 1) / p(k)
    # Each product is slow, so it skips the counts that lie on the other side of every one of these peaks.
    start = int(np.append(ratio.min(axis=0) < 1, True).argmax())
    stop = len(k) - int(np.append(ratio.max(axis=0)[::-1] > 1, True).argmax())
    weights = np.ones((len(ratio), len(k) + 1))
    np.minimum(ratio[:, start:], 1).cumprod(axis=1, out=weights[:, start + 1 :])
    weights[:, :stop] *= (1 / np.maximum(ratio[:, :stop], 1))[:, ::-1].cumprod(axis=1)[:, ::-1]
    return weights
