"""Run a deck of cards, and print what the IBM 7094 printed. If the deck asks for curves, draw their frames too."""

import argparse
import os
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext
from typing import BinaryIO

from edne.cli.console import Progress, note
from edne.cli.files.output import output
from edne.cli.files.spool import is_plain_file, spool
from edne.cli.sharing import print_shared
from edne.emulator.curves import Curve, curve_count
from edne.emulator.halves import halves
from edne.emulator.printer import FORMATS, Result
from edne.emulator.program import ARITHMETICS, Run
from edne.emulator.reader import Deck, read_deck

EXAMPLES = """
  edne punch --sample | edne run -
  edne punch --past 17 --future 4 | edne run - --format csv -o table1.csv
  edne punch --past 300 --future 2 --step 1 | edne run - --arithmetic double --plot-format pdf
"""

_WORTH_SHARING = 20_000_000  # bytes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("deck", metavar="DECK", help="the deck, or - for standard input")
    parser.add_argument("-o", "--output", metavar="FILE", default="-", help="write the printout to a file")
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="pages",
        help="pages: the paper (default); asa: raw records, carriage control in column 1; csv: a value to a row",
    )
    parser.add_argument(
        "--arithmetic",
        choices=ARITHMETICS,
        default="7094",
        help="7094: the digits of 1968 (default); double: correct digits, for L and N up to 999",
    )
    plots = parser.add_mutually_exclusive_group()
    plots.add_argument("--plots", metavar="DIR", help="the folder for frames (default: the deck's stem, then -plots)")
    plots.add_argument("--no-plots", action="store_true", help="print the curves, but draw no frames")
    parser.add_argument(
        "--plot-format",
        choices=("png", "svg", "pdf", "4020"),
        default="png",
        help="png (default), svg, one pdf with a page per frame, or the 4020's orders as text",
    )


def run(arguments: argparse.Namespace) -> int:
    deck = read_deck(arguments.deck)
    job = Run(deck, arguments.arithmetic)
    with _frames(deck, arguments) as draw, output(arguments.output, arguments.deck) as stream:
        for text in job.notes:
            note(text)
        later_notes = _print(deck, job, arguments, stream, draw)
    for text in later_notes:
        note(text)
    return 0


def _print(
    deck: Deck, job: Run, arguments: argparse.Namespace, stream: BinaryIO, draw: Callable[[Curve], None]
) -> tuple[str, ...]:
    """Returns the notes that the printing gave rise to."""
    drawn = not arguments.no_plots and any(case.curves for case in deck.cases)
    can_share = arguments.format != "csv" and not drawn and is_plain_file(stream) and len(os.sched_getaffinity(0)) > 1
    shared = halves(deck, arguments.format == "asa", _WORTH_SHARING) if can_share else None
    watched, early = shared.first if shared else deck, len(job.notes)
    total = sum(len(case.pasts) * len(case.futures) * case.tables + curve_count(case) for case in watched.cases)
    with closing(
        Progress(total, "tables and curves" + " of the first half" * bool(shared), wanted=not stream.isatty())
    ) as progress:

        def watch(result: Result) -> None:
            if isinstance(result, Curve):
                draw(result)
            progress.advance()

        if shared:
            return print_shared(shared, arguments.arithmetic, arguments.format, stream, watch)
        spool(job.stream(arguments.format, watch), stream)
    return job.notes[early:]


def _frames(deck: Deck, arguments: argparse.Namespace) -> AbstractContextManager[Callable[[Curve], None]]:
    stem = "stdin" if arguments.deck == "-" else os.path.splitext(os.path.basename(arguments.deck))[0]
    folder = arguments.plots or f"{stem}-plots"
    if arguments.no_plots or not (any(case.curves for case in deck.cases) or os.path.isdir(folder)):
        return nullcontext(lambda _: None)

    from edne.cli.files.frames import frames_of  # a small tables-only run should not wait for the plotter

    return frames_of(deck, folder, arguments.plot_format)
