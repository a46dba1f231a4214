"""Permutation tests, which are valid for any distribution. A fixed seed makes their p-values reproducible."""

from collections.abc import Iterable, Iterator

import numpy as np

from edne.common.arrays import Reals

SEED = 61254

_VALUES_PER_BATCH = 20_000


def batch_sizes(count: int, length: int) -> list[int]:
    """Split `count` simulated records of `length` values into batches of limited memory, and return the batch sizes."""
    batch_size = max(4, _VALUES_PER_BATCH // length)
    return [min(batch_size, count - start) for start in range(0, count, batch_size)]


def permutation_batches(values: Reals, count: int) -> Iterator[Reals]:
    """Generate `count` seeded random permutations of the values, in 2-D batches with one permutation per row."""
    rng = np.random.default_rng(SEED)
    return (rng.permuted(np.tile(values, (size, 1)), axis=1) for size in batch_sizes(count, len(values)))


def permutation_p_value(observed: float, null_statistics: Iterable[Reals]) -> float:
    """Return the fraction of statistics that are at least as large as `observed`, counting `observed` itself.

    `null_statistics` yields batches of statistics simulated under the null hypothesis. A tie counts, even if rounding
    has made it slightly smaller.
    """
    statistics = np.concatenate([[observed], *null_statistics])
    is_as_large = statistics >= observed * (1 - 1e-9)
    return float(is_as_large.mean())
