"""The `edne trace` command, which shows the FORTRAN assignments that produce one printed value."""

import argparse

from edne.cli.argument_types import number
from edne.cli.console import print_json
from edne.emulator.trace.tracing import trace

DESCRIPTION = """\
Show the FORTRAN assignments that produce one value in the 7094's printout, to find where a port first differs.

For a table, give --rank and one of --count, --mean and --sdev. For a curve, give --step, --point and --count.
"""

EXAMPLES = """
  edne trace --past 3 --future 2 --rank 2 --sdev
  edne trace --past 17 --future 4 --rank 16 --count 3 --json
  edne trace --past 16 --future 4 --step 0.1 --point 6 --count 1
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne trace`."""
    parser.add_argument("--past", metavar="L", type=int, required=True, help="the number of past observations")
    parser.add_argument("--future", metavar="N", type=int, required=True, help="the number of future trials")
    position_group = parser.add_mutually_exclusive_group(required=True)
    position_group.add_argument(
        "--rank", metavar="M", type=int, help="the rank (the column of the table), where 1 is the largest"
    )
    position_group.add_argument(
        "--point", metavar="I", type=int, help="the number of the point on the curve, counting from 1"
    )
    parser.add_argument("--step", metavar="DELM", type=number, help="the step in rank between the curve's points")
    value_group = parser.add_mutually_exclusive_group(required=True)
    value_group.add_argument("--count", metavar="K", type=int, help="trace the probability of exactly K exceedances")
    value_group.add_argument("--mean", action="store_true", help="trace the mean number of exceedances (the MEAN row)")
    value_group.add_argument(
        "--sdev", action="store_true", help="trace the standard deviation of the number of exceedances (the SDEV row)"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(arguments: argparse.Namespace) -> int:
    """Print the trace of the requested value, as text or JSON, and return the exit status."""
    keywords = "past", "future", "rank", "point", "step", "count", "mean", "sdev"
    result = trace(**{keyword: getattr(arguments, keyword) for keyword in keywords})
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(result)
    return 0
