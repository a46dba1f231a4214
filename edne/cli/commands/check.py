"""Run every NAME.deck in a folder against the golden NAME.prt, and the report's five tables against their scan.

Exits with 1 on any difference, a deck with no golden file, or nothing to check.
"""

import argparse
from pathlib import Path
from textwrap import indent

from edne.cli.console import counted, note
from edne.cli.tolerance import add_tolerance, suggest_tolerance, tolerance_of
from edne.compare.differences import Tolerance
from edne.compare.golden import check_deck
from edne.compare.report import check_report
from edne.errors import InputError

EXAMPLES = """
  edne check                 # in a clone of the project
  edne check decks golden    # or any two folders of your own
"""

_MOST_LISTED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("decks", metavar="DECKS", nargs="?", type=Path, help="a folder of decks (default: decks)")
    parser.add_argument(
        "golden",
        metavar="GOLDEN",
        nargs="?",
        type=Path,
        help="a folder of printouts (default: DECKS if it holds any, or else golden beside it)",
    )
    add_tolerance(parser)


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.decks or Path("decks")
    golden = arguments.golden or (folder if any(folder.glob("*.prt")) else folder.parent / "golden")
    for needed in (folder, golden):
        if not needed.is_dir():
            raise InputError(f"{needed}: no such folder. Run this in a clone of edne, or name your own two folders.")
    decks = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".deck")
    if not decks:
        print(f"FAILED: nothing to check, as {folder} holds no .deck file.")
        return 1

    passed = _check_decks(decks, golden, tolerance_of(arguments))
    if not arguments.decks or (golden / "report").exists():
        passed &= _check_report(golden / "report")
    else:
        note(f"{golden} has no folder named report, so the report's tables were not checked")
    if unused := sorted({path.stem for path in golden.glob("*.prt")} - {deck.stem for deck in decks}):
        note(f"no deck goes with these golden printouts: {', '.join(unused)}")
    print("PASSED" if passed else "FAILED")
    return 0 if passed else 1


def _check_decks(decks: list[Path], golden: Path, tolerance: Tolerance | None) -> bool:
    matched = cells = frames = 0
    listed = []
    for deck in decks:
        comparison, frames_compared = check_deck(deck, golden, tolerance)
        matched += not comparison.differences
        cells += comparison.cells_compared
        frames += frames_compared
        listed += comparison.listed
        print(f"{'FAIL' if comparison.differences else 'ok':4}  {deck}")
        for line in comparison.lines():
            print(indent(line, " " * 6))
    compared = f"{counted(cells, 'cell')} and {counted(frames, 'frame')} compared"
    print(f"Decks: {matched} of {len(decks)} match their golden files ({compared}).")
    suggest_tolerance(listed, tolerance)
    return matched == len(decks)


def _check_report(folder: Path) -> bool:
    found = check_report(folder)
    for line in found.unexplained[:_MOST_LISTED]:
        print(f"FAIL  {line}")
    print(
        f"Report: {found.equal} cells equal to the scan, {found.errata} errata, {len(found.unexplained)} unexplained."
    )
    return not found.unexplained
