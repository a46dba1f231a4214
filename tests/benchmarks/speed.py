"""Speed beside a peer in the same run, and memory. Each function runs in an empty folder, and yields its findings."""

import io
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
from matplotlib.figure import Figure
from scipy.stats import betabinom

from edne import Exceedances, Run, read_deck
from edne.sc4020 import image
from edne.sc4020.graph import graph
from tests.benchmarks.measure import best_of, command, seconds
from tests.support import DECKS, cards, curve_cards

EDNE = Path(sys.executable).with_name("edne")
ALL_TABLES = cards((1, 200), (1, 50))


def _deck(text):
    Path("deck").write_text(text)
    return "deck"


def _afresh(file, *words, **streams):
    Path(file).unlink(missing_ok=True)
    return command(*words, **streams)


def _against_fortran(deck, source):
    ours = partial(_afresh, "ours", EDNE, "run", _deck(deck), "--no-plots", "-o", "ours")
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
    yield f"five such cases in one deck, to no file: {command(EDNE, 'run', _deck(five_times))}"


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
            command(EDNE, "run", _deck(curve_cards((20, last), 9, ".2")), "--plot-format", format) for last in (24, 69)
        )
        yield f"{format}: {few.megabytes:.0f} MB for 50 frames, {many.megabytes:.0f} MB for 500"


def diff():
    for format in ("pages", "asa"):
        command(EDNE, "run", _deck(ALL_TABLES), "--format", format, "-o", format)
    shutil.copy("asa", "copy")
    *ours, floor = best_of(
        3,
        *(partial(command, EDNE, "diff", first, "asa") for first in ("pages", "copy")),
        partial(command, "cmp", "asa", "copy"),
    )
    for cost, what in zip(ours, ("paged against raw", "two raw copies"), strict=True):
        yield f"all tables, {what}: {cost}, {cost.seconds / floor.seconds:.1f} times cmp on two copies"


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


def _flows(rows, spelling="{:.3f}"):
    flows = np.random.default_rng(rows).gumbel(500, 100, rows).tolist()
    days = (np.arange(rows) // 24).astype("datetime64[D]").astype(str)
    lines = (
        f"{day},{hour % 24},{spelling.format(flow)}\n" for hour, (day, flow) in enumerate(zip(days, flows, strict=True))
    )
    Path("flows.csv").write_text("date,hour,flow\n" + "".join(lines))
    return "flows.csv"


def _python(code):
    return partial(command, sys.executable, "-c", code)


def records():
    contenders = (
        _python("import edne; edne.read_record('flows.csv', 'flow')"),
        partial(command, EDNE, "assess", "flows.csv", "--column", "flow", "--future", "50"),
        _python("import pandas; pandas.read_csv('flows.csv')"),
    )
    for rows, spelling in (100_000, "{:.3f}"), (1_000_000, "{:.3f}"), (1_000_000, "{!r}"), (2_000_000, "{:.3f}"):
        _flows(rows, spelling)
        read, assess, peer = best_of(5, *contenders)
        yield f"{rows:,} rows like {spelling.format(np.pi * 100)}, pandas.read_csv: {peer}"
        yield f"  read_record: {read}, {read.seconds / peer.seconds:.2f} of pandas' time"
        yield f"  edne assess: {assess}, {assess.seconds / peer.seconds:.2f} of pandas' time"


def workbook():
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [list("abcdefghij"), *np.random.default_rng(1).gumbel(500, 100, (100_000, 10)).round(2).tolist()]:
        sheet.append(row)
    book.save("flows.xlsx")
    ours, peer = best_of(
        2,
        _python("import edne; edne.read_record('flows.xlsx', 'c')"),
        _python("import pandas; pandas.read_excel('flows.xlsx')"),
    )
    yield f"100,000 by 10 cells: {ours}, {ours.seconds / peer.seconds:.2f} of the time of pandas.read_excel"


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
        flags = ("--interval", "100", "--usage", "300") * (name == "fleet")
        example, many, floor = best_of(
            3,
            partial(command, EDNE, name, "--example"),
            partial(command, EDNE, name, "large.csv", *flags),
            _python("import numpy"),
        )
        for what, cost in ("--example", example), (f"{len(rows):,} rows", many):
            yield f"{name}, {what}: {cost}, {cost.seconds / floor.seconds:.1f} times `import numpy`"
