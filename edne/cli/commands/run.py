"""Run a deck of cards, and print what the IBM 7094 printed. If the deck asks for curves, draw their frames too."""

import argparse
import os
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext

from edne.cli.console import Progress, note
from edne.cli.output import output
from edne.cli.spool import spool
from edne.emulator.curves import Curve, curve_count
from edne.emulator.printer import FORMATS, Result
from edne.emulator.program import ARITHMETICS, Run
from edne.emulator.reader import Deck, read_deck

EXAMPLES = """
  edne punch --sample | edne run -
  edne punch --past 17 --future 4 | edne run - --format csv -o table1.csv
  edne punch --past 300 --future 2 --step 1 | edne run - --arithmetic double --plot-format pdf
"""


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
        early_notes = job.notes
        for text in early_notes:
            note(text)
        total = sum(len(case.pasts) * len(case.futures) * case.tables + curve_count(case) for case in deck.cases)
        with closing(Progress(total, "tables and curves", wanted=not stream.isatty())) as progress:

            def watch(result: Result) -> None:
                if isinstance(result, Curve):
                    draw(result)
                progress.advance()

            spool(job.stream(arguments.format, watch), stream)
    for text in job.notes[len(early_notes) :]:
        note(text)
    return 0


def _frames(deck: Deck, arguments: argparse.Namespace) -> AbstractContextManager[Callable[[Curve], None]]:
    stem = "stdin" if arguments.deck == "-" else os.path.splitext(os.path.basename(arguments.deck))[0]
    folder = arguments.plots or f"{stem}-plots"
    if arguments.no_plots or not (any(case.curves for case in deck.cases) or os.path.isdir(folder)):
        return nullcontext(lambda _: None)

    from edne.cli.frames import frames_of  # a small tables-only run should not wait for the plotter

    return frames_of(deck, folder, arguments.plot_format)
