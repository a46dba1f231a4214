"""The `edne prob` command, which prints the distribution of the number of exceedances in double precision."""

import argparse
from typing import Any

import numpy as np

from edne.cli.argument_types import real
from edne.cli.console import note, print_json
from edne.cli.theory_text import format_probabilities
from edne.common.arrays import Reals
from edne.theory.arguments import LARGEST_SIZE, as_size
from edne.theory.distribution import Exceedances
from edne.theory.limits import ExceededFraction, LargeSamples, RareExceedances

DESCRIPTION = """\
Calculate the probability that the m-th largest of L past observations is exceeded k times in N future trials.

The result holds for independent observations from any one continuous distribution. It is computed in double precision.
"""

EXAMPLES = """
  edne prob --past 17 --rank 3 --future 4
  edne prob --past 100 --rank 1 --future 1 --count 0 --json
  edne prob --past 1e9 --rank 1 --future 1e9 --count 60 --approximations
"""

_MAX_FULL_LISTING = 100  # the largest N for which every count is listed
_FIRST_COUNTS = range(6)
_LISTED_QUANTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne prob`."""
    limit = f"up to {LARGEST_SIZE:,}"
    parser.add_argument(
        "--past", metavar="L", type=real, required=True, help=f"the number of past observations, {limit}"
    )
    parser.add_argument(
        "--rank",
        metavar="M",
        type=real,
        required=True,
        help="the rank of the past observation, where 1 is the largest; a fractional rank interpolates",
    )
    parser.add_argument("--future", metavar="N", type=real, required=True, help=f"the number of future trials, {limit}")
    parser.add_argument("--count", metavar="K", type=real, help="show only the row for K exceedances")
    parser.add_argument(
        "--approximations",
        action="store_true",
        help="also show the large-sample approximations in section 5 of the 1968 report",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(arguments: argparse.Namespace) -> int:
    """Print the probabilities of each number of exceedances, as text or JSON, and return the exit status."""
    distribution = Exceedances(arguments.past, arguments.rank, arguments.future)
    counts = _choose_counts(distribution, arguments.count)
    answer: dict[str, Any] = {
        "past": int(distribution.past),
        "rank": float(distribution.rank) if distribution.rank % 1 else int(distribution.rank),
        "future": int(distribution.future),
        "mean": float(distribution.mean()),
        "sdev": float(distribution.std()),
        "counts": _build_rows(
            counts,
            exactly=distribution.pmf(counts),
            at_most=distribution.cdf(counts),
            more_than=distribution.sf(counts),
        ),
    }
    if arguments.approximations:
        answer["approximations"] = _approximate_probabilities(distribution, counts)
    if arguments.json:
        print_json(answer)
    else:
        print(format_probabilities(answer))
    return 0


def _choose_counts(distribution: Exceedances, count: float | None) -> list[int]:
    """Return the numbers of exceedances to list: `count` if it is given, or else all of 0 to N.

    For a large N, print a note and return only the first few counts and some percentiles.
    """
    if count is not None:
        return [as_size("count", count, 0)]
    if distribution.future <= _MAX_FULL_LISTING:
        return list(range(int(distribution.future) + 1))
    note(
        f"there are more than {_MAX_FULL_LISTING} future trials, so only k = 0 to {_FIRST_COUNTS[-1]} and selected "
        "percentiles of k are listed. Use --count for any other k."
    )
    return sorted({*_FIRST_COUNTS, *distribution.ppf(_LISTED_QUANTILES).tolist()})


def _build_rows(counts: list[int], **columns: Reals) -> list[dict[str, float]]:
    """Return a dictionary for each count, holding the count and its entry from each of the named arrays."""
    return [
        {"count": count} | {name: float(column[row]) for name, column in columns.items()}
        for row, count in enumerate(counts)
    ]


def _approximate_probabilities(distribution: Exceedances, counts: list[int]) -> dict[str, list[dict[str, float]]]:
    """Return rows of probabilities for `counts` under each limiting distribution in section 5 of the 1968 report."""
    trials = max(float(distribution.future), 1)
    fraction_distribution = ExceededFraction(distribution.past, distribution.rank)
    fractions = np.minimum(np.divide(counts, trials), 1)
    # The density divided by N can exceed 1 when N is too small for this approximation.
    probabilities = np.minimum(fraction_distribution.pdf(fractions) / trials, 1)
    large_samples = LargeSamples(distribution.past, distribution.rank, distribution.future)
    rare = RareExceedances(distribution.rank)
    return {
        "large_future": _build_rows(counts, exactly=probabilities, at_most=fraction_distribution.cdf(fractions)),
        "large_samples": _build_rows(counts, exactly=large_samples.pmf(counts), at_most=large_samples.cdf(counts)),
        "rare_exceedances": _build_rows(counts, exactly=rare.pmf(counts), at_most=rare.cdf(counts)),
    }
