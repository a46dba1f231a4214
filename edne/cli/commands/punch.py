"""Write a deck of input cards to standard output, so that nobody has to count columns."""

import argparse
import re
from decimal import Decimal

from edne.cli.arguments import number
from edne.cli.console import note
from edne.emulator.cards import LARGEST_ON_CARD
from edne.emulator.program import Run
from edne.emulator.punch import punch_case, sample_deck
from edne.emulator.reader import parse_deck
from edne.errors import InputError

EXAMPLES = """
  edne punch --sample
  edne punch --past 17 --future 4 | edne run -
  edne punch --past 16 --future 4:5 --step 0.1 --no-tables > curves.deck
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sample", action="store_true", help="the report's sample case")
    parser.add_argument("--past", metavar="RANGE", type=_range, help="L, the past observations: 16, or 16:20")
    parser.add_argument("--future", metavar="RANGE", type=_range, help="N, the future trials: 4, or 4:5")
    parser.add_argument("--step", metavar="DELM", type=_step, help="ask for curves and frames, at this step in rank")
    parser.add_argument("--no-tables", action="store_true", help="ask for the curves alone")


def run(arguments: argparse.Namespace) -> int:
    cards = _cards(arguments)
    deck = parse_deck(cards, "the new deck")
    Run(deck, "double")  # refuses what no arithmetic can run
    try:
        Run(deck, "7094")
    except InputError:
        note("this deck is beyond the 7094; run it with --arithmetic double")
    print(cards, end="")
    return 0


def _cards(arguments: argparse.Namespace) -> str:
    if arguments.sample:
        if any((arguments.past, arguments.future, arguments.step, arguments.no_tables)):
            raise InputError("--sample is a whole deck, and takes no other option")
        return sample_deck()
    if not (arguments.past and arguments.future):
        raise InputError("give both --past and --future, or --sample")
    if arguments.no_tables and not arguments.step:
        raise InputError("--no-tables needs --step, or the deck would ask for nothing")
    return punch_case(arguments.past, arguments.future, not arguments.no_tables, arguments.step)


def _range(text: str) -> range:
    bounds = re.fullmatch("([0-9]{1,9})(?::([0-9]{1,9}))?", text)
    first, last = (int(bounds[1]), int(bounds[2] or bounds[1])) if bounds else (0, 0)
    if not 1 <= first <= last <= LARGEST_ON_CARD:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number or rising range, like 4:5, in 1 to {LARGEST_ON_CARD}"
        )
    return range(first, last + 1)


def _step(text: str) -> Decimal:
    step = number(text)
    if step <= 0:
        raise argparse.ArgumentTypeError(f"the step must be above zero, not {text}")
    return step
