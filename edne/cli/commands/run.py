"""The `edne run` command, which runs a deck on the emulator and writes its printout and frames."""

import argparse
import os
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from typing import BinaryIO

from edne.cli.allocator import keep_freed_memory
from edne.cli.console import Progress, note
from edne.cli.files.output import open_output
from edne.emulator.compute.curves import Curve, curve_count
from edne.emulator.compute.tables import table_count
from edne.emulator.printer.printout import TableOrCurve
from edne.emulator.program import ARITHMETICS, FORMATS, Run
from edne.emulator.reader.deck import Deck, read_deck
from edne.errors import InputError

DESCRIPTION = """\
Run a deck of input cards, and print exactly what the IBM 7094 printed. Use `edne punch` to write a deck.

If the deck requests curves, each is also drawn as a frame: the picture that the SC-4020 plotter recorded on film.
"""

EXAMPLES = """
  edne punch --sample | edne run -
  edne punch --past 17 --future 4 | edne run - --format csv -o table1.csv
  edne punch --sample | edne run - --no-plots --format pdf -o sample.pdf
  edne punch --past 3 --future 2 | edne run - --literal
  edne punch --past 300 --future 2 --step 1 | edne run - --arithmetic double --plot-format pdf
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne run`."""
    parser.add_argument(
        "deck",
        metavar="DECK",
        help="the file of input cards (text, a tape image or a card image), or - for standard input",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", default="-", help="write the printout to FILE instead of standard output"
    )
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="pages",
        help="pages: text as it appeared on paper (default); asa: lines with their carriage control in column 1; "
        "csv: one value per row; pdf: the pages on green-bar paper",
    )
    parser.add_argument(
        "--arithmetic",
        choices=ARITHMETICS,
        default="7094",
        help="7094: reproduce the digits printed in 1968, including rounding errors (default); "
        "double: use double precision, which also allows tables for L and N up to 999",
    )
    parser.add_argument(
        "--literal",
        action="store_true",
        help="follow the FORTRAN listing line by line, which is slower and gives the same printout",
    )
    plots = parser.add_mutually_exclusive_group()
    plots.add_argument(
        "--plots", metavar="DIR", help="the folder for the frames (default: NAME-plots for the deck NAME.deck)"
    )
    plots.add_argument("--no-plots", action="store_true", help="print the curves, but draw no frames")
    parser.add_argument(
        "--plot-format",
        choices=("png", "svg", "pdf", "4020"),
        default="png",
        help="png (default) or svg for one image per frame, pdf for one file with a page per frame, "
        "or 4020 for the plotter's orders as text",
    )


def run(arguments: argparse.Namespace) -> int:
    """Run the deck, writing its printout and frames as they are computed, and return the exit status."""
    deck = read_deck(arguments.deck)
    job = Run(deck, arguments.arithmetic, literal=arguments.literal)
    early_notes = job.notes
    keep_freed_memory()
    with _open_frame_output(deck, arguments) as draw, open_output(arguments.output, arguments.deck) as stream:
        if arguments.format == "pdf" and stream.isatty():
            raise InputError("a PDF cannot be written to a terminal. Name a file with -o, such as -o printout.pdf")
        if arguments.output.lower().endswith(".pdf") and arguments.format != "pdf":
            note(f"{arguments.output} will contain plain text. To write a PDF, use --format pdf.")
        for text in early_notes:
            note(text)
        # A printout that goes to the terminal shows its own progress.
        progress = Progress(_count_tables_and_curves(deck), "tables and curves", enabled=not stream.isatty())
        with closing(progress):
            chunks = job.stream(arguments.format, partial(_handle_result, draw, progress))
            _write_chunks(chunks, stream)
    for text in job.notes[len(early_notes) :]:
        note(text)
    return 0


def _count_tables_and_curves(deck: Deck) -> int:
    return sum(table_count(case) + curve_count(case) for case in deck.cases)


def _handle_result(draw: Callable[[Curve], None], progress: Progress, result: TableOrCurve) -> None:
    """Handle one computed table or curve: draw it if it is a curve, and advance the progress line."""
    if isinstance(result, Curve):
        draw(result)
    progress.advance()


def _write_chunks(chunks: Iterable[bytes | bytearray], stream: BinaryIO) -> None:
    """Write the chunks of a printout to a stream. On a terminal, flush after each one so that it appears at once."""
    is_terminal = stream.isatty()
    for chunk in chunks:
        stream.write(chunk)
        if is_terminal:
            stream.flush()
    stream.flush()


def _open_frame_output(deck: Deck, arguments: argparse.Namespace) -> AbstractContextManager[Callable[[Curve], None]]:
    """Return a context manager that yields a function to draw each curve as a frame.

    The function does nothing if --no-plots was given or the deck has no curves.
    """
    stem = "stdin" if arguments.deck == "-" else os.path.splitext(os.path.basename(arguments.deck))[0]
    folder = arguments.plots or f"{stem}-plots"
    has_curves = any(case.curves for case in deck.cases)
    if arguments.no_plots or not (has_curves or os.path.isdir(folder)):
        return nullcontext(lambda _: None)

    from edne.cli.files import frames  # Imported here so that a run without curves starts faster.

    frames.reject_frame_name_as_output(arguments.output, folder)
    return frames.write_deck_frames(deck, folder, arguments.plot_format)
