"""The fitted models beside the time that NumPy takes to load."""

from functools import partial

import numpy as np

from tests.benchmarks.measure import EDNE, best_of, command, python


def forecasts():
    rng = np.random.default_rng(1)
    lives, seen = 4000 * rng.weibull(2.5, 100_000), rng.uniform(0, 6000, 100_000)
    large = {
        "losses": ("year,loss", np.c_[rng.integers(1800, 2000, 100_000), np.exp(rng.gamma(2, 0.4, 100_000))]),
        "cycles": ("flow", rng.normal(size=5000)),
        "fleet": ("age,status", np.c_[np.minimum(lives, seen), lives < seen]),
    }
    for name, (header, rows) in large.items():
        np.savetxt("large.csv", rows, "%.6g", ",", header=header, comments="")
        flags = ("--interval", "100", "--usage", "300") if name == "fleet" else ()
        example, many, floor = best_of(
            3,
            partial(command, EDNE, name, "--example"),
            partial(command, EDNE, name, "large.csv", *flags),
            python("import numpy"),
        )
        for what, cost in ("--example", example), (f"{len(rows):,} rows", many):
            yield f"{name}, {what}: {cost}, {cost.seconds / floor.seconds:.1f} times `import numpy`"


BENCHMARKS = [forecasts]
