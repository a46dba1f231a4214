"""diff beside cmp."""

import shutil
from functools import partial

from tests.benchmarks.measure import ALL_TABLES, EDNE, best_of, command, deck_file


def diff():
    for format in ("pages", "asa"):
        command(EDNE, "run", deck_file(ALL_TABLES), "--format", format, "-o", format)
    shutil.copy("asa", "copy")
    *ours, floor = best_of(
        3,
        *(partial(command, EDNE, "diff", first, "asa") for first in ("pages", "copy")),
        partial(command, "cmp", "asa", "copy"),
    )
    for cost, what in zip(ours, ("paged against raw", "two raw copies"), strict=True):
        yield f"all tables, {what}: {cost}, {cost.seconds / floor.seconds:.1f} times cmp on two copies"


BENCHMARKS = [diff]
