"""Tabulation of the distribution of exceedances for every count at once, by the report's recurrence in k.

The report starts at k = 0. For large sizes that probability underflows, and all the later ones become zero too. The
distribution is unimodal, so here the recurrence runs outwards from the mode and the result is then normalised.

Several distributions are tabulated together. A table has a row for each distribution and a column for each count, and
the parameters `past`, `rank` and `future` are column vectors.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.theory.densities import log_density

Tabulator = Callable[[Reals, Reals, Reals], Reals]  # builds a table from `past`, `rank` and `future`
TableTransform = Callable[[Reals], Reals]  # converts such a table to a pmf, a cdf or a survival function

_CELLS_PER_BATCH = 32_000


def pmf_from_weights(weights: Reals) -> Reals:
    """Normalise each row in place so that it sums to 1, and return the array."""
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


def cdf_from_weights(weights: Reals) -> Reals:
    """Return P(K <= k) for each row of unnormalised probabilities."""
    sums = weights.cumsum(axis=1)
    cdf: Reals = sums / sums[:, -1:]
    return cdf


def sf_from_weights(weights: Reals) -> Reals:
    """Return P(K > k) for each row of unnormalised probabilities.

    The tail is summed from its far end rather than subtracted from 1, so that the smallest values stay accurate.
    """
    at_least = np.fliplr(cdf_from_weights(np.fliplr(weights)))
    tails = np.zeros_like(weights)
    tails[:, :-1] = at_least[:, 1:]
    return tails


def log_space_version(tail: TableTransform) -> TableTransform:
    """Return the equivalent of `cdf_from_weights` or `sf_from_weights` that takes and returns log probabilities."""
    if tail is cdf_from_weights:
        return _log_cdf_from_log_pmf
    return _log_sf_from_log_pmf


def _log_cdf_from_log_pmf(log_pmf: Reals) -> Reals:
    return np.logaddexp.accumulate(log_pmf, axis=1)


def _log_sf_from_log_pmf(log_pmf: Reals) -> Reals:
    """Return log P(K > k) for each row. The last column is meaningless, and is never used."""
    at_least = np.fliplr(_log_cdf_from_log_pmf(np.fliplr(log_pmf)))
    return np.roll(at_least, -1, axis=1)


def evaluate_at_counts(
    transform: TableTransform, tabulate: Tabulator, past: Reals, rank: Reals, future: Reals, counts: Reals
) -> Reals:
    """Compute the table `transform(tabulate(past, rank, future))` in batches, and return its entries at `counts`.

    `counts` has a row for each distribution, with whole numbers from 0 to that distribution's N.
    """
    results = np.empty(counts.shape)
    batch_size = max(1, _CELLS_PER_BATCH // int(future.max() + 1))
    rows_share_counts = counts.strides[0] == 0  # one row was broadcast, as it is for a printed table
    for start in range(0, len(counts), batch_size):
        batch = slice(start, start + batch_size)
        table = transform(tabulate(past[batch], rank[batch], future[batch]))
        if rows_share_counts:
            table.take(counts[0].astype(np.intp), axis=1, out=results[batch], mode="wrap")
        else:
            row_starts = np.arange(0, table.size, table.shape[1])[:, None]
            results[batch] = table.take(counts[batch].astype(np.intp) + row_starts)
    return results


def tabulate_log_pmf(past: Reals, rank: Reals, future: Reals) -> Reals:
    """Return a table of log P(K = k), with -inf beyond each distribution's N. It is used for tails that underflow."""
    k = np.arange(future.max() + 1)
    return np.where(k <= future, log_density(past, rank, future, np.minimum(k, future)), -np.inf)


def tabulate_weights(past: Reals, rank: Reals, future: Reals) -> Reals:
    """Return a table of unnormalised P(K = k), which is 1 at each distribution's mode and 0 beyond its N."""
    k = np.arange(future.max())
    if np.ptp(future):
        trials_left = np.maximum(future - k, 0)
    else:
        trials_left = future[0] - k  # one row is enough when every distribution has the same N
    ratio = k + rank
    ratio *= trials_left
    denominator = past - rank + np.maximum(trials_left, 1)
    denominator *= k + 1
    ratio /= denominator  # p(k + 1) / p(k)

    # Cumulative products are slow, so each direction skips the counts that are on the other side of all the modes.
    first_mode = _first_true_index(ratio.min(axis=0) < 1)
    last_mode = len(k) - _first_true_index(ratio.max(axis=0)[::-1] > 1)
    rightward_factors = np.minimum(ratio[:, first_mode:], 1)
    leftward_factors = 1 / np.maximum(ratio[:, :last_mode], 1)
    weights = np.ones((len(ratio), len(k) + 1))
    rightward_factors.cumprod(axis=1, out=weights[:, first_mode + 1 :])
    weights[:, :last_mode] *= np.fliplr(np.fliplr(leftward_factors).cumprod(axis=1))
    return weights


def _first_true_index(flags: NDArray[np.bool_]) -> int:
    """Return the index of the first True, or the array's length if there is none."""
    return int(np.append(flags, True).argmax())
