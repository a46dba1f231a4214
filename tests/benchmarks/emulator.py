"""Compare the speed of the emulator with gfortran, and of its frames and PDF pages with Matplotlib."""

import io
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from edne import Run, parse_deck, read_deck
from edne.sc4020 import image
from edne.sc4020.graph import graph_orders
from tests.benchmarks.measure import ALL_TABLES, EDNE, best_of, command, deck_file, seconds
from tests.support import DECKS, cards, curve_cards


def _against_fortran(deck, source):
    """Time edne and a compiled Fortran program. Both write to the null device, to exclude the disk's speed."""
    ours = partial(command, EDNE, "run", deck_file(deck), "--no-plots")
    if not shutil.which("gfortran"):
        yield f"edne: {best_of(5, ours)[0]}; gfortran is not installed, so that peer is skipped"
        return
    subprocess.run(["gfortran", "-O2", Path(__file__).with_name(source), "-o", "peer"], check=True)
    *runs, peer = best_of(2, ours, ours, ours, partial(command, "./peer", source="deck"))
    run = min(runs)
    yield f"edne: {run}"
    yield f"gfortran -O2: {peer.seconds:.3g} s; edne is {peer.seconds / run.seconds:.1f} times as fast"


def tables():
    yield from _against_fortran(ALL_TABLES, "tables.f90")
    five_times = "  1\n".join([ALL_TABLES] * 5)
    yield f"five such cases in one deck: {command(EDNE, 'run', deck_file(five_times))}"


def curves():
    yield from _against_fortran(curve_cards((96, 100), (1, 50), ".1"), "curves.f90")


def literal():
    sample = (EDNE, "run", DECKS / "sample.deck", "--no-plots")
    slow, fast = best_of(5, partial(command, *sample, "--literal"), partial(command, *sample))
    yield f"the sample deck with --literal: {slow}, {slow.seconds / fast.seconds:.1f} times the ordinary run"


def paper():
    for last in (20, 200):
        deck = deck_file(cards((1, last), (1, 50)))
        (cost,) = best_of(2, partial(command, EDNE, "run", deck, "--format", "pdf", "-o", "pages.pdf"))
        sheets = Path("pages.pdf").read_bytes().count(b"/Type/Page/")
        yield f"{sheets:,} sheets of PDF: {cost}, {sheets / cost.seconds:,.0f} sheets a second"

    page = Run(parse_deck(cards(4, 50))).printout()

    def plain():
        with PdfPages(io.BytesIO()) as book:
            for _ in range(5):
                figure = Figure((14.875, 11))
                figure.text(0.05, 1, page, family="monospace", size=12, va="top")
                book.savefig(figure)

    peer = 5 / best_of(2, partial(seconds, plain))[0]
    yield f"Matplotlib: {peer:.1f} sheets a second; edne is {sheets / cost.seconds / peer:,.0f} times as fast"


def start():
    ours, floor = best_of(
        30, partial(command, EDNE, "run", DECKS / "table5.deck"), partial(command, sys.executable, "-c", "import numpy")
    )
    yield f"one small table: {ours.seconds:.3f} s, {ours.seconds / floor.seconds:.2f} times `import numpy`"


def frames():
    plotted = list(Run(read_deck(DECKS / "sample.deck")).curves())

    def ours():
        for curve in plotted:
            image.render_png(graph_orders(1, curve.rank.tolist(), curve.probability.tolist()), {})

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


BENCHMARKS = [tables, curves, literal, paper, start, frames]
