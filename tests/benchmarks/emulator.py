"""The 1968 program beside gfortran, and its frames beside Matplotlib."""

import io
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from edne import Run, read_deck
from edne.sc4020 import image
from edne.sc4020.graph import graph
from tests.benchmarks.measure import ALL_TABLES, EDNE, best_of, command, deck_file, seconds
from tests.support import DECKS, curve_cards


def _afresh(file, *words, **streams):
    Path(file).unlink(missing_ok=True)
    return command(*words, **streams)


def _against_fortran(deck, source):
    ours = partial(_afresh, "ours", EDNE, "run", deck_file(deck), "--no-plots", "-o", "ours")
    copy = partial(_afresh, "copy", "cp", "ours", "copy")
    if not shutil.which("gfortran"):
        yield "gfortran is not installed, so that peer is skipped"
        (run, floor), peer = best_of(5, ours, copy), None
    else:
        subprocess.run(["gfortran", "-O2", Path(__file__).with_name(source), "-o", "peer"], check=True)
        theirs = partial(_afresh, "theirs", "./peer", source="deck", sink="theirs")
        *costs, peer = best_of(2, *[ours, copy] * 3, theirs)
        run, floor = min(costs[::2]), min(costs[1::2])
    yield f"edne: {run}, for {Path('ours').stat().st_size / 1e6:.0f} MB of pages"
    if peer:
        yield f"gfortran -O2: {peer.seconds:.3g} s; edne is {peer.seconds / run.seconds:.1f} times as fast"
    yield f"cp of the same file: {floor.seconds:.3g} s; edne takes {run.seconds / floor.seconds:.1f} times that"


def tables():
    yield from _against_fortran(ALL_TABLES, "tables.f90")
    five_times = "  1\n".join([ALL_TABLES] * 5)
    yield f"five such cases in one deck, to no file: {command(EDNE, 'run', deck_file(five_times))}"


def curves():
    yield from _against_fortran(curve_cards((96, 100), (1, 50), ".1"), "curves.f90")


def start():
    ours, floor = best_of(
        30, partial(command, EDNE, "run", DECKS / "table5.deck"), partial(command, sys.executable, "-c", "import numpy")
    )
    yield f"one small table: {ours.seconds:.3f} s, {ours.seconds / floor.seconds:.2f} times `import numpy`"


def frames():
    plotted = list(Run(read_deck(DECKS / "sample.deck")).curves())

    def ours():
        for curve in plotted:
            image.png(graph(1, curve.rank.tolist(), curve.probability.tolist()), {})

    def plain():
        for curve in plotted:
            figure = Figure((8, 8), dpi=128)
            figure.add_subplot().plot(curve.rank, curve.probability, ".-")
            figure.savefig(io.BytesIO(), format="png")

    mine, theirs = best_of(5, partial(seconds, ours), partial(seconds, plain))
    yield f"a PNG frame: {1000 * mine / len(plotted):.0f} ms, {mine / theirs:.2f} of a plain Matplotlib plot's time"
    for format in ("png", "svg", "pdf"):
        few, many = (
            command(EDNE, "run", deck_file(curve_cards((20, last), 9, ".2")), "--plot-format", format)
            for last in (24, 69)
        )
        yield f"{format}: {few.megabytes:.0f} MB for 50 frames, {many.megabytes:.0f} MB for 500"


BENCHMARKS = [tables, curves, start, frames]
