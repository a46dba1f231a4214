"""One deck against its golden printout, and against any golden frames."""

from itertools import zip_longest
from pathlib import Path

from edne.compare.differences import Comparison, Tolerance, compare
from edne.compare.printout import parse_printout, read_printout
from edne.emulator.program import Run
from edne.emulator.reader import read_deck
from edne.errors import InputError
from edne.sc4020.graph import graph
from edne.sc4020.orders import as_text
from edne.sc4020.reel import frame_name
from edne.text import MEGABYTE, lines_of, printable, read_bytes

_MOST_LISTED = 10


def check_deck(deck: Path, golden: Path, tolerance: Tolerance | None) -> tuple[Comparison, int]:
    """NAME.deck against NAME.prt and NAME-plots/*.4020. Returns the differences, and how many frames were compared."""
    printout, frames = golden / f"{deck.stem}.prt", sorted((golden / f"{deck.stem}-plots").glob("*.4020"))
    try:
        if not printout.exists():
            raise InputError(f"no golden file {printout}")
        run = Run(read_deck(deck))
        items = read_printout(printout, bool(tolerance)), parse_printout(run.stream("asa"), "our run", modern=False)
        comparison = compare(items, (str(printout), "our run"), tolerance, _MOST_LISTED)
        if frames:
            _compare_frames(run, frames, comparison)
    except InputError as error:
        comparison = Comparison(_MOST_LISTED)
        comparison.add(str(error))
    return comparison, len(frames)


def _compare_frames(run: Run, frames: list[Path], comparison: Comparison) -> None:
    waiting = {path.name.lstrip("0"): path for path in frames}
    for number, curve in enumerate(run.curves(), 1):
        if path := waiting.pop(frame_name(number, (curve.past, curve.future, curve.count), "4020", digits=1), None):
            stored = lines_of(read_bytes(path, MEGABYTE), str(path))
            drawn = as_text(graph(number, curve.rank.tolist(), curve.probability.tolist())).decode().splitlines()
            for line, (theirs, ours) in enumerate(zip_longest(stored, drawn, fillvalue="nothing"), 1):
                if theirs != ours:
                    comparison.add(f"{path}, line {line}: order {printable(theirs[:20])}, but {ours} in our run")
    for path in waiting.values():
        comparison.add(f"{path}: the deck draws no such frame")
