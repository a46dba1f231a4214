"""Time a peaks-over-threshold analysis of a million dated rows, compared with reading them in pandas."""

from functools import partial
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import EDNE, best_of, command, python

ROWS = 1_000_000


def _hourly_flows():
    """Write flows.csv, with storms that arrive at random and decay over a day or two."""
    rng = np.random.default_rng(1)
    storms = rng.pareto(5, ROWS) * 400 * (rng.random(ROWS) < 0.003)
    flows = 20 + rng.random(ROWS) + np.convolve(storms, np.exp(-np.arange(100) / 12))[:ROWS]
    hours = (np.datetime64("1900-01-01T00:00") + 60 * np.arange(ROWS)).astype(str)
    lines = (f"{hour},{flow:.2f}\n" for hour, flow in zip(hours, flows.tolist(), strict=True))
    Path("flows.csv").write_text("time,flow\n" + "".join(lines), encoding="utf-8")


def peaks():
    _hourly_flows()
    assess = partial(command, EDNE, "assess", "flows.csv", "--future", "50", "--threshold", "200", "--apart", "3")
    read = python("import pandas; pandas.read_csv('flows.csv')")
    ranked, fitted, peer = best_of(5, assess, partial(assess, "--extrapolate"), read)
    yield f"{ROWS:,} hourly rows, pandas.read_csv: {peer}"
    yield f"  edne assess --threshold: {ranked}, {ranked.seconds / peer.seconds:.2f} of pandas' time"
    yield f"  and with --extrapolate: {fitted}, {fitted.seconds / peer.seconds:.2f} of pandas' time"


BENCHMARKS = [peaks]
