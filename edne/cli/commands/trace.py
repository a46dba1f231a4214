"""The `edne trace` command, which shows the FORTRAN assignments that produce one printed value."""

import argparse

from edne.cli.argument_types import number
from edne.cli.console import print_json
from edne.emulator.trace.tracing import trace

DESCRIPTION = """\
Show the assignments behind one value that the 7094 printed, to find where a port first goes wrong.

For a table, give --rank and one of --count, --mean and --sdev. For a curve, give --step, --point and --count.
"""

EXAMPLES = """
  edne trace --past 3 --future 2 --rank 2 --sdev
  edne trace --past 17 --future 4 --rank 16 --count 3 --json
  edne trace --past 16 --future 4 --step 0.1 --point 6 --count 1
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--past", metavar="L", type=int, required=True, help="the past observations")
    parser.add_argument("--future", metavar="N", type=int, required=True, help="the future trials")
    position_group = parser.add_mutually_exclusive_group(required=True)
    position_group.add_argument("--rank", metavar="M", type=int, help="a table's column: 1 is the largest")
    position_group.add_argument("--point", metavar="I", type=int, help="a curve's point, from 1")
    parser.add_argument("--step", metavar="DELM", type=number, help="that curve's step in rank")
    value_group = parser.add_mutually_exclusive_group(required=True)
    value_group.add_argument("--count", metavar="K", type=int, help="the chance of this many exceedances")
    value_group.add_argument("--mean", action="store_true", help="the MEAN row")
    value_group.add_argument("--sdev", action="store_true", help="the SDEV row")
    parser.add_argument("--json", action="store_true", help="answer in JSON")


def run(arguments: argparse.Namespace) -> int:
    """Print the trace of the requested value, as text or JSON, and return the exit status."""
    keywords = "past", "future", "rank", "point", "step", "count", "mean", "sdev"
    result = trace(**{keyword: getattr(arguments, keyword) for keyword in keywords})
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(result)
    return 0
