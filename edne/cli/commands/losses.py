"""The `edne losses` command, which estimates the distribution of annual aggregate loss from a list of events."""

import argparse

from edne.answers.losses import losses
from edne.cli.argument_types import real, year_range
from edne.cli.data_commands import add_common_options, add_input_arguments, add_repeatable_number, run_analysis

DESCRIPTION = """\
Estimate how often the annual aggregate loss (a year's total) exceeds a level.
FILE has one row for each event, with its year or date and its loss, adjusted
for inflation.

The model uses the observed sizes for small losses and a generalised Pareto
distribution for large ones. It assumes a constant event rate, and includes
parameter uncertainty.
"""

EXAMPLES = """
  edne losses --example
  edne losses --example --threshold 1 --future 10 --level 250 --level 677.5 --plot losses.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne losses`."""
    add_input_arguments(
        parser, "US insured catastrophe losses for 1953-1966, in $ millions, from Rentzler and Ferguson (2022)"
    )
    parser.add_argument("--future", metavar="N", type=real, default=1, help="the number of future years (default: 1)")
    add_repeatable_number(
        parser.add_argument,
        "--level",
        "X",
        "give the probability that the annual total exceeds X",
        "the worst year's total",
    )
    parser.add_argument(
        "--threshold", metavar="X", type=real, help="count only losses of X or more (default: the smallest loss)"
    )
    parser.add_argument(
        "--span",
        metavar="FIRST:LAST",
        type=year_range,
        help="the years to use, including any with no event (default: the first to the last year in the file)",
    )
    add = add_common_options(parser, "years or chance")
    add("--year", metavar="NAME", help="the column of years or dates; an alternative to --date-column")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.losses` on the file or the example, print the result, and return the exit status."""
    return run_analysis(arguments, losses, "answers/losses/catastrophes.csv")
