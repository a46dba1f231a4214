"""P-values from seeded shuffles of a record, which hold for any distribution."""

from collections.abc import Iterable, Iterator

import numpy as np

from edne.common.arrays import Reals

SEED = 61254

_VALUES_AT_ONCE = 20_000


def batch_sizes(count: int, length: int) -> list[int]:
    """How many records of this length to make at a time."""
    together = max(4, _VALUES_AT_ONCE // length)
    return [min(together, count - done) for done in range(0, count, together)]


def shuffled(values: Reals, count: int) -> Iterator[Reals]:
    """Shuffles of the values, in batches of [shuffle, value]."""
    shuffler = np.random.default_rng(SEED)
    return (shuffler.permuted(np.tile(values, (size, 1)), axis=1) for size in batch_sizes(count, len(values)))


def permutation_p_value(observed: float, rivals: Iterable[Reals]) -> float:
    """The share of all records, this one among them, whose statistic reaches its own. A tie counts, however rounded."""
    reached = np.concatenate([[observed], *rivals]) >= observed * (1 - 1e-9)
    return float(reached.mean())
