"""The `edne fleet` command, which forecasts removals from a fleet of units with a life table."""

import argparse

from edne.answers.fleet import fleet
from edne.cli.argument_types import real, require_unless_example
from edne.cli.data_commands import add_common_options, add_input_arguments, run_analysis

DESCRIPTION = """\
From the ages of removed and running units: how many will come off in each coming period?

This is a model: a life table, with each unit replaced at once by a new one. FILE has a row for each life, with its
`age` and its `status` (removed, running or retired), and perhaps a `count` of like units and their age at `entry`.
Or it has a row for each interval of age, with `age`, `running`, and either `exposure` and `removals` or a ready `rate`.
"""

EXAMPLES = """
  edne fleet --example --interval 20 --usage 330 --periods 5 --limit 1200
  edne fleet --example --periods 24 --plot fleet.png
  printf 'age,status\\n50,removed\\n170,removed\\n120,running\\n' | edne fleet - --interval 100 --usage 75
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne fleet`."""
    add_input_arguments(
        parser, "an airline's engines, from Hines (1958); --interval is then 20, and --usage 330 unless given"
    )
    parser.add_argument("--interval", metavar="AGE", type=real, help="the life table's width of age (needed)")
    parser.add_argument("--usage", metavar="AGE", type=real, help="how much a unit ages in a period (needed)")
    parser.add_argument("--periods", metavar="N", type=real, default=12, help="the periods to forecast (default: 12)")
    parser.add_argument(
        "--limit", metavar="AGE", type=real, help="an age of forced removal, a multiple of the interval"
    )
    parser.add_argument(
        "--split", metavar="K", type=real, help="steps to an interval, for a row to each life (default: 10)"
    )
    add = add_common_options(parser, "survival or removals", "age")
    add("--status", metavar="NAME", help="the column of statuses (default: status, or else censored)")
    add("--count", metavar="NAME", help="the column of how many units a row stands for (default: count, if any)")
    add("--entry", metavar="NAME", help="the column of ages at which observation began (default: entry, if any)")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.fleet` on the file or the example, print the result, and return the exit status."""
    require_unless_example(arguments, interval=20, usage=330)
    return run_analysis(arguments, fleet, "answers/fleet/engines.csv")
