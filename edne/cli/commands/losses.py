"""The `edne losses` command, which estimates the distribution of annual aggregate loss from a list of events."""

import argparse

from edne.answers.losses import losses
from edne.cli.argument_types import real, year_range
from edne.cli.data_commands import add_common_options, add_input_arguments, add_repeatable_number, run_analysis

DESCRIPTION = """\
From a list of costly events, a year and a loss each: how often will a year's total pass a level?

This is a model: the record's own small sizes and a Pareto tail, at a steady rate, allowing for the fit's own error.
"""

EXAMPLES = """
  edne losses --example
  edne losses --example --threshold 1 --future 10 --level 250 --level 677.5 --plot losses.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne losses`."""
    add_input_arguments(parser, "US insured catastrophes of 1953-1966 in $ millions, from Rentzler and Ferguson (2022)")
    parser.add_argument("--future", metavar="N", type=real, default=1, help="the years to come (default: 1)")
    add_repeatable_number(parser.add_argument, "--level", "X", "a yearly total to ask about", "the worst year's")
    parser.add_argument(
        "--threshold", metavar="X", type=real, help="the least loss that counts (default: the smallest)"
    )
    parser.add_argument(
        "--span",
        metavar="FIRST:LAST",
        type=year_range,
        help="the years that the list covers (default: its first to its last)",
    )
    add = add_common_options(parser, "years or chance")
    add("--year", metavar="NAME", help="the column of years or dates, as --date-column names it")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.losses` on the file or the example, print the result, and return the exit status."""
    return run_analysis(arguments, losses, "answers/losses/catastrophes.csv")
