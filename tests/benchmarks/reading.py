"""Compare the speed of reading text files with pandas."""

from functools import partial
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import EDNE, best_of, command, python, seconds


def _flows(rows, spelling="{:.3f}"):
    flows = np.random.default_rng(rows).gumbel(500, 100, rows).tolist()
    days = (np.arange(rows) // 24).astype("datetime64[D]").astype(str)
    lines = (
        f"{day},{hour % 24},{spelling.format(flow)}\n" for hour, (day, flow) in enumerate(zip(days, flows, strict=True))
    )
    Path("flows.csv").write_text("date,hour,flow\n" + "".join(lines))
    return "flows.csv"


def records():
    contenders = (
        python("import edne; edne.read_record('flows.csv', 'flow')"),
        partial(command, EDNE, "assess", "flows.csv", "--column", "flow", "--future", "50"),
        python("import pandas; pandas.read_csv('flows.csv')"),
    )
    counts = 100_000, 999_983, 1_000_000, 2_000_000  # the second is a prime, which is the worst for an FFT
    for rows, spelling in *((count, "{:.3f}") for count in counts), (1_000_000, "{!r}"):
        _flows(rows, spelling)
        read, assess, peer = best_of(5, *contenders)
        yield f"{rows:,} rows like {spelling.format(np.pi * 100)}, pandas.read_csv: {peer}"
        yield f"  read_record: {read}, {read.seconds / peer.seconds:.2f} of pandas' time"
        yield f"  edne assess: {assess}, {assess.seconds / peer.seconds:.2f} of pandas' time"


def wide():
    """Time the reading of one column of a wide file. This is done in one process, because start-up would dominate."""
    import pandas

    import edne

    flows = np.random.default_rng(1).gumbel(500, 100, (1000, 2000)).round(3)
    dates = pandas.date_range("2000-01-01", periods=len(flows), name="date")
    pandas.DataFrame(flows, dates).add_prefix("site").to_csv("wide.csv")
    read, peer = best_of(
        5,
        partial(seconds, partial(edne.read_record, "wide.csv", "site1000")),
        partial(seconds, partial(pandas.read_csv, "wide.csv")),
    )
    yield f"1,000 rows by 2,000 columns, pandas.read_csv of all: {peer:.3g} s"
    yield f"  read_record of one: {read:.3g} s, {read / peer:.2f} of pandas' time"


BENCHMARKS = [records, wide]
