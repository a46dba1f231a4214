"""Run a deck of input cards, and print what the IBM 7094 printed.

If the deck asks for curves, draw their frames too: the pictures that the program's plotter put on film.
"""

import argparse
import os
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from typing import BinaryIO

from edne.cli.allocator import keep_freed_memory
from edne.cli.console import Progress, note
from edne.cli.files.output import output
from edne.emulator.compute.curves import Curve, curve_count
from edne.emulator.compute.tables import table_count
from edne.emulator.printer.printout import TableOrCurve
from edne.emulator.program import ARITHMETICS, FORMATS, Run
from edne.emulator.reader.deck import Deck, read_deck
from edne.errors import InputError

EXAMPLES = """
  edne punch --sample | edne run -
  edne punch --past 17 --future 4 | edne run - --format csv -o table1.csv
  edne punch --sample | edne run - --no-plots --format pdf -o sample.pdf
  edne punch --past 3 --future 2 | edne run - --literal
  edne punch --past 300 --future 2 --step 1 | edne run - --arithmetic double --plot-format pdf
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "deck", metavar="DECK", help="the input cards, as text or a tape or card image, or - for standard input"
    )
    parser.add_argument("-o", "--output", metavar="FILE", default="-", help="write the printout to a file")
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="pages",
        help="pages: text as it stood on paper (default); asa: the lines with their carriage control in column 1; "
        "csv: a value to a row; pdf: the pages on green-bar paper",
    )
    parser.add_argument(
        "--arithmetic",
        choices=ARITHMETICS,
        default="7094",
        help="7094: the digits of 1968 (default); double: correct digits, for L and N up to 999",
    )
    parser.add_argument(
        "--literal",
        action="store_true",
        help="compute line for line as the FORTRAN listing does: the same printout, slowly",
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
    job = Run(deck, arguments.arithmetic, literal=arguments.literal)
    early_notes = job.notes
    keep_freed_memory()
    with _frames(deck, arguments) as draw, output(arguments.output, arguments.deck) as stream:
        if arguments.format == "pdf" and stream.isatty():
            raise InputError("a PDF is not for a terminal. Name a file with -o, such as -o printout.pdf")
        if arguments.output.lower().endswith(".pdf") and arguments.format != "pdf":
            note(f"{arguments.output} will hold text; for a PDF, add --format pdf")
        for text in early_notes:
            note(text)
        # A printout that goes to the terminal shows its own progress.
        with closing(Progress(_result_count(deck), "tables and curves", wanted=not stream.isatty())) as progress:
            _print(job.stream(arguments.format, partial(_watch, draw, progress)), stream)
    for text in job.notes[len(early_notes) :]:
        note(text)
    return 0


def _result_count(deck: Deck) -> int:
    return sum(table_count(case) + curve_count(case) for case in deck.cases)


def _watch(draw: Callable[[Curve], None], progress: Progress, result: TableOrCurve) -> None:
    if isinstance(result, Curve):
        draw(result)
    progress.advance()


def _print(pieces: Iterable[bytes | bytearray], stream: BinaryIO) -> None:
    is_watched = stream.isatty()
    for piece in pieces:
        stream.write(piece)
        if is_watched:
            stream.flush()
    stream.flush()


def _frames(deck: Deck, arguments: argparse.Namespace) -> AbstractContextManager[Callable[[Curve], None]]:
    stem = "stdin" if arguments.deck == "-" else os.path.splitext(os.path.basename(arguments.deck))[0]
    folder = arguments.plots or f"{stem}-plots"
    has_curves = any(case.curves for case in deck.cases)
    if arguments.no_plots or not (has_curves or os.path.isdir(folder)):
        return nullcontext(lambda _: None)

    from edne.cli.files import frames  # a small tables-only run should not wait for the plotter

    frames.refuse_as_output(arguments.output, folder)
    return frames.frames_of(deck, folder, arguments.plot_format)
