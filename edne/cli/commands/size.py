"""The `edne size` command, which finds the smallest sample that gives a distribution-free limit."""

import argparse

from edne.cli.argument_types import proportion, real
from edne.cli.console import print_json
from edne.cli.theory_text import describe_coverage, describe_exceedance_limit, format_sample_size
from edne.theory.sample_size import least_past

DESCRIPTION = """\
Find how many past observations you need for their m-th largest to be a distribution-free upper limit.

Use --future for a prediction limit, or --coverage for a tolerance limit. For a two-sided interval from the s-th
smallest to the r-th largest observation, give r + s as the rank.
"""

EXAMPLES = """
  edne size --confidence 0.9 --future 4
  edne size --confidence 0.95 --coverage 0.95 --rank 2 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne size`."""
    parser.add_argument(
        "--rank",
        metavar="M",
        type=real,
        default=1,
        help="the rank of the observation used as the limit (default: 1, the largest)",
    )
    parser.add_argument(
        "--confidence",
        metavar="C",
        type=proportion,
        required=True,
        help="the required confidence, such as 0.95 or 95%%",
    )
    question = parser.add_mutually_exclusive_group(required=True)
    question.add_argument(
        "--future", metavar="N", type=real, help="the number of future trials in which the limit must hold"
    )
    question.add_argument(
        "--coverage", metavar="Q", type=proportion, help="the fraction of the population that must lie below the limit"
    )
    parser.add_argument(
        "--count",
        metavar="K",
        type=real,
        default=0,
        help="the number of exceedances allowed in the future trials (default: 0)",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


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
