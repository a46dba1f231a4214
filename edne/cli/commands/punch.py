"""The `edne punch` command, which writes a deck of input cards."""

import argparse
import re

from edne.cli.argument_types import number
from edne.cli.console import note
from edne.emulator.program import Run
from edne.emulator.punch import punch
from edne.errors import InputError

DESCRIPTION = "Write a deck of input cards to standard output, so that nobody has to count columns."

EXAMPLES = """
  edne punch --sample
  edne punch --past 17 --future 4 | edne run -
  edne punch --past 16 --future 4:5 --step 0.1 --no-tables > curves.deck
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sample", action="store_true", help="the report's sample case")
    parser.add_argument("--past", metavar="RANGE", type=_parse_range, help="L, the past observations: 16, or 16:20")
    parser.add_argument("--future", metavar="RANGE", type=_parse_range, help="N, the future trials: 4, or 4:5")
    parser.add_argument("--step", metavar="DELM", type=number, help="ask for curves and frames, at this step in rank")
    parser.add_argument("--no-tables", action="store_true", help="ask for the curves alone")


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
        note("this deck is beyond the 7094; run it with --arithmetic double")
    print(deck, end="")
    return 0


def _parse_range(text: str) -> tuple[int, int]:
    """Parse "4:5" as (4, 5), or a single number such as "4" as (4, 4)."""
    bounds = re.fullmatch("([0-9]{1,9})(?::([0-9]{1,9}))?", text)
    if not bounds:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number or a range, like 4:5")
    return int(bounds[1]), int(bounds[2] or bounds[1])
