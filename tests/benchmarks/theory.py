"""Compare the speed of `Exceedances` with SciPy's beta-binomial distribution."""

import numpy as np
from scipy.stats import betabinom

from edne import Exceedances
from tests.benchmarks.measure import best_of, seconds


def theory():
    def race(method, past, future, rounds):
        ranks, counts = np.arange(1, past + 1)[:, None], np.arange(future + 1)
        ours, theirs = best_of(
            rounds,
            lambda: seconds(lambda: getattr(Exceedances(past, ranks, future), method)(counts)),
            lambda: seconds(lambda: getattr(betabinom, method)(counts, future, ranks, past - ranks + 1)),
        )
        return (
            f"{past} by {future + 1} {method} table: {1000 * ours:.2g} ms, {theirs / ours:.1f} times as fast as SciPy"
        )

    yield race("pmf", 2000, 500, 7)
    yield race("sf", 200, 50, 5)


BENCHMARKS = [theory]
