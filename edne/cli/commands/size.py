"""The `edne size` command, which finds the smallest sample that gives a distribution-free limit."""

import argparse

from edne.cli.argument_types import proportion, real
from edne.cli.console import print_json
from edne.cli.theory_text import describe_coverage, describe_exceedance_limit, format_sample_size
from edne.theory.sample_size import least_past

DESCRIPTION = """\
How many past observations make their m-th largest a safe limit, with a wanted confidence?

For limits on both sides, the r-th largest and the s-th smallest, give the sum r + s as the rank.
"""

EXAMPLES = """
  edne size --confidence 0.9 --future 4
  edne size --confidence 0.95 --coverage 0.95 --rank 2 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rank", metavar="M", type=real, default=1, help="the limit's rank (default: 1, the largest)")
    parser.add_argument("--confidence", metavar="C", type=proportion, required=True, help="such as 0.95 or 95%%")
    question = parser.add_mutually_exclusive_group(required=True)
    question.add_argument("--future", metavar="N", type=real, help="the limit is to hold in this many future trials")
    question.add_argument("--coverage", metavar="Q", type=proportion, help="or for this fraction of the population")
    parser.add_argument("--count", metavar="K", type=real, default=0, help="exceedances allowed in N (default: 0)")
    parser.add_argument("--json", action="store_true", help="answer in JSON")


def run(arguments: argparse.Namespace) -> int:
    """Print the smallest number of past observations that gives the wanted confidence, and return the exit status."""
    rank = arguments.rank
    future = arguments.future
    count = arguments.count
    coverage = arguments.coverage
    size = least_past(arguments.confidence, rank=rank, future=future, count=count, coverage=coverage)
    if arguments.json:
        print_json(size._asdict())
    elif coverage:
        print(format_sample_size(size, rank, describe_coverage(coverage)))
    else:
        print(format_sample_size(size, rank, describe_exceedance_limit(count, future)))
    return 0
