"""The `edne fleet` command, which forecasts removals from a fleet of units with a life table."""

import argparse

from edne.answers.fleet import fleet
from edne.cli.argument_types import real, require_unless_example
from edne.cli.data_commands import add_common_options, add_input_arguments, run_analysis

DESCRIPTION = """\
Forecast how many units of a fleet will be removed in each coming period, from the ages of removed and running units.

The model is a life table, and it assumes that each removed unit is replaced at once by a new one.

FILE may have either of two layouts:
  One row per unit, with the columns `age` and `status` (removed, running or retired). The optional columns are
    `count` (the number of identical units) and `entry` (the age at which observation began).
  One row per age interval, with the columns `age` and `running`, and either `exposure` and `removals`, or `rate`.
"""

EXAMPLES = """
  edne fleet --example --interval 20 --usage 330 --periods 5 --limit 1200
  edne fleet --example --periods 24 --plot fleet.png
  printf 'age,status\\n50,removed\\n170,removed\\n120,running\\n' | edne fleet - --interval 100 --usage 75
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne fleet`."""
    add_input_arguments(
        parser, "the airline engine data of Hines (1958), with the defaults --interval 20 and --usage 330"
    )
    parser.add_argument(
        "--interval", metavar="AGE", type=real, help="the width of the life table's age intervals (required)"
    )
    parser.add_argument("--usage", metavar="AGE", type=real, help="how much a unit ages in one period (required)")
    parser.add_argument(
        "--periods", metavar="N", type=real, default=12, help="the number of periods to forecast (default: 12)"
    )
    parser.add_argument(
        "--limit", metavar="AGE", type=real, help="the age of forced removal, which must be a multiple of --interval"
    )
    parser.add_argument(
        "--split",
        metavar="K",
        type=real,
        help="the number of calculation steps in each age interval, for a file with one row per unit (default: 10)",
    )
    add = add_common_options(parser, "survival or removals", "age")
    add("--status", metavar="NAME", help="the column that gives each unit's status (default: status, or else censored)")
    add(
        "--count",
        metavar="NAME",
        help="the column that gives the number of units in each row (default: count, if present)",
    )
    add("--entry", metavar="NAME", help="the column of ages at which observation began (default: entry, if present)")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.fleet` on the file or the example, print the result, and return the exit status."""
    require_unless_example(arguments, interval=20, usage=330)
    return run_analysis(arguments, fleet, "answers/fleet/engines.csv")
