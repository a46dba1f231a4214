"""Compare the speed of the fitted models with SciPy, pandas, or the time that it takes to import NumPy."""

from functools import partial

import numpy as np
import pandas as pd
from scipy import signal, stats

from edne import assess
from tests.benchmarks.measure import EDNE, best_of, command, python, seconds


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


def gauge():
    """Time `assess` on 60 values, with the checks, a GEV fit, four confidence intervals and the design level."""
    costs = []
    for seed in range(20):
        values = stats.genextreme.rvs(-0.1, 100, 30, 60, random_state=seed)
        ours, peer = partial(assess, values, 50, risk=0.1, extrapolate=True), partial(stats.genextreme.fit, values)
        costs.append(best_of(3, partial(seconds, ours), partial(seconds, peer)))
    ours, peer = np.mean(costs, axis=0)
    yield f"{1000 * ours:.0f} ms, {ours / peer:.1f} times `scipy.stats.genextreme.fit`"


def alarm():
    steps = np.arange(1_000_000)
    surge = signal.lfilter([0.06], [1, -0.97], np.random.default_rng(1).normal(size=len(steps)))
    levels = (np.cos(2 * np.pi * steps / 12.42) + surge).round(3)
    pd.DataFrame({"time": pd.date_range("1900", periods=len(steps), freq="h"), "level": levels}).to_csv(
        "tide.csv", index=False
    )
    for ahead in "6", "100":
        ours, peer = best_of(
            3,
            partial(command, EDNE, "alarm", "tide.csv", "--level", "1.5", "--ahead", ahead),
            python("import pandas; pandas.read_csv('tide.csv')"),
        )
        yield f"a million steps, {ahead} ahead: {ours}, {ours.seconds / peer.seconds:.1f} times `pandas.read_csv`"


BENCHMARKS = [gauge, forecasts, alarm]
