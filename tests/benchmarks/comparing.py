"""Compare the speed of `edne diff` with cmp and pandas."""

import os
import shutil
from functools import partial
from itertools import product

from tests.benchmarks.measure import ALL_TABLES, EDNE, best_of, command, deck_file, python
from tests.support import cards, curve_cards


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


def diff_csv():
    """Time the comparison of a printout with CSV, using a tolerance.

    With 7094 arithmetic, the CSV cells have the same text as the printout. In double precision, most cells differ.
    """
    decks = {"tables": cards((1, 70), (1, 50)), "curves": curve_cards((96, 100), (1, 25), ".1")}
    for (what, deck), arithmetic in product(decks.items(), ("7094", "double")):
        run = partial(command, EDNE, "run", deck_file(deck), "--no-plots")
        run("-o", "pages")
        run("--format", "csv", "--arithmetic", arithmetic, "-o", "port.csv")
        ours, peer = best_of(
            3,
            partial(command, EDNE, "diff", "pages", "port.csv", "--rtol", "1e-4", "--atol", "1e-20"),
            python("import pandas; pandas.read_csv('port.csv')"),
        )
        size, ratio = os.path.getsize("port.csv") / 1e6, ours.seconds / peer.seconds
        yield f"{size:.0f} MB of {what}, {arithmetic}: {ours}, {ratio:.1f} times pandas.read_csv ({peer})"


BENCHMARKS = [diff, diff_csv]
