"""The law for every count at once, by the report's recurrence in k.

The report starts at k = 0, which underflows for large sizes and takes the whole column with it. The law has one peak,
so here the products run outward from the peak, and the column is then scaled to sum to one.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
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
    at_least = np.fliplr(at_most(np.fliplr(weights)))
    tails = np.zeros_like(weights)
    tails[:, :-1] = at_least[:, 1:]
    return tails


def in_logs(side: Summary) -> Summary:
    """`at_most` or `more_than`, from and to logarithms."""

    def summary(logs: Reals) -> Reals:
        if side is at_most:
            return np.logaddexp.accumulate(logs, axis=1)
        at_least = np.fliplr(np.logaddexp.accumulate(np.fliplr(logs), axis=1))
        return np.roll(at_least, -1, axis=1)  # what wraps round to k = N is never used

    return summary


def look_up(summary: Summary, weigh: Weigh, past: Reals, rank: Reals, future: Reals, counts: Reals) -> Reals:
    """The parameters are [law, 1] and the counts [law, question], each from 0 to its N."""
    answers = np.empty(counts.shape)
    together = max(1, _CELLS_AT_ONCE // int(future.max() + 1))
    for start in range(0, len(counts), together):
        laws = slice(start, start + together)
        columns = summary(weigh(past[laws], rank[laws], future[laws]))
        if counts.strides[0] != 0:  # each law has questions of its own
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
    trials_left = np.maximum(future - k, 0) if np.ptp(future) else future[0] - k  # one row will do for one N
    ratio = k + rank
    ratio *= trials_left
    bottom = past - rank + np.maximum(trials_left, 1)
    bottom *= k + 1
    ratio /= bottom  # p(k + 1) / p(k)

    # Each product is slow, so it skips the counts that lie on the other side of every one of these peaks.
    first_peak = _first_true(ratio.min(axis=0) < 1)
    last_peak = len(k) - _first_true(ratio.max(axis=0)[::-1] > 1)
    falls_rightward = np.minimum(ratio[:, first_peak:], 1)
    falls_leftward = 1 / np.maximum(ratio[:, :last_peak], 1)
    weights = np.ones((len(ratio), len(k) + 1))
    falls_rightward.cumprod(axis=1, out=weights[:, first_peak + 1 :])
    weights[:, :last_peak] *= np.fliplr(np.fliplr(falls_leftward).cumprod(axis=1))
    return weights


def _first_true(flags: NDArray[np.bool_]) -> int:
    """The place of the first that is true, or their number if none is."""
    return int(np.append(flags, True).argmax())
