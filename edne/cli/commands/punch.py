"""The `edne punch` command, which writes a deck of input cards."""

import argparse
import re

from edne.cli.argument_types import number
from edne.cli.console import note
from edne.emulator.program import Run
from edne.emulator.punch import punch
from edne.errors import InputError

DESCRIPTION = "Write a deck of input cards for `edne run` to standard output, with each value in the correct columns."

EXAMPLES = """
  edne punch --sample
  edne punch --past 17 --future 4 | edne run -
  edne punch --past 16 --future 4:5 --step 0.1 --no-tables > curves.deck
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne punch`."""
    parser.add_argument("--sample", action="store_true", help="write the sample deck from the 1968 report")
    parser.add_argument(
        "--past",
        metavar="RANGE",
        type=_parse_range,
        help="the number of past observations, such as 16, or a range such as 16:20",
    )
    parser.add_argument(
        "--future",
        metavar="RANGE",
        type=_parse_range,
        help="the number of future trials, such as 4, or a range such as 4:5",
    )
    parser.add_argument(
        "--step",
        metavar="DELM",
        type=number,
        help="also request curves and their plots, with this step in rank between points",
    )
    parser.add_argument("--no-tables", action="store_true", help="request only the curves (requires --step)")


def run(arguments: argparse.Namespace) -> int:
    """Print the requested deck, with a note if it is too large for the 7094, and return the exit status."""
    deck = punch(
        past=arguments.past,
        future=arguments.future,
        step=arguments.step,
        tables=not arguments.no_tables,
        sample=arguments.sample,
    )
    try:
        Run(deck, "7094")
    except InputError:
        note("this deck's tables are too large for the 7094. Run it with --arithmetic double.")
    print(deck, end="")
    return 0


def _parse_range(text: str) -> tuple[int, int]:
    """Parse "4:5" as (4, 5), or a single number such as "4" as (4, 4)."""
    bounds = re.fullmatch("([0-9]{1,9})(?::([0-9]{1,9}))?", text)
    if not bounds:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number or a range. Write it like 4 or 4:5.")
    return int(bounds[1]), int(bounds[2] or bounds[1])
