"""How many past observations make their m-th largest a safe limit, with a wanted confidence?

For limits on both sides, the r-th largest and the s-th smallest, give the sum r + s as the rank.
"""

import argparse

from edne.cli.argument_types import proportion, real
from edne.cli.console import print_json
from edne.cli.theory_text import covering, holding, size_in_words
from edne.theory.sample_size import least_past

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
    rank, future, count, coverage = arguments.rank, arguments.future, arguments.count, arguments.coverage
    size = least_past(arguments.confidence, rank=rank, future=future, count=count, coverage=coverage)
    if arguments.json:
        print_json(size._asdict())
    elif coverage:
        print(size_in_words(size, rank, covering(coverage)))
    else:
        print(size_in_words(size, rank, holding(count, future)))
    return 0
