"""From a list of costly events, a year and a loss each: how often will a year's total pass a level?

This is a model: Poisson counts, with the record's own sizes and with a fitted log-gamma side by side.
"""

import argparse
import re
from functools import partial

from edne.cli.answering import Reply, add_file, add_numbers, add_reading, reading_of, respond
from edne.cli.console import real
from edne.cli.sentences.losses import in_words
from edne.forecasts.events import read_events
from edne.forecasts.losses import forecast

EXAMPLES = """
  edne losses --example
  edne losses --example --threshold 1 --future 10 --level 250 --level 677.5 --plot losses.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file(parser, "US insured catastrophes of 1953-1966 in $ millions, from Rentzler and Ferguson (2022)")
    parser.add_argument("--future", metavar="N", type=real, default=1, help="the years to come (default: 1)")
    add_numbers(parser.add_argument, "--level", "X", "a yearly total to ask about", "the worst year's")
    parser.add_argument(
        "--threshold", metavar="X", type=real, help="the least loss that counts (default: the smallest)"
    )
    parser.add_argument(
        "--span",
        metavar="FIRST:LAST",
        type=_span,
        help="the years that the list covers (default: its first to its last)",
    )
    add_reading(parser)("--year", metavar="NAME", help="the column of years or dates (default: the only one)")


def run(arguments: argparse.Namespace) -> int:
    return respond(arguments, "forecasts/catastrophes.csv", partial(_reply, arguments))


def _reply(arguments: argparse.Namespace, path: str) -> Reply:
    events = read_events(
        path, arguments.column, arguments.year, arguments.threshold, arguments.span, reading_of(arguments)
    )
    found = forecast(events, arguments.future, arguments.level)
    return Reply(found, found.notes, in_words(found), ("losses", found, events))


def _span(text: str) -> tuple[int, int]:
    if not (years := re.fullmatch("([0-9]{1,9}):([0-9]{1,9})", text)) or int(years[1]) > int(years[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a first year and a last, like 1953:1966")
    return int(years[1]), int(years[2])
