"""How often will the m-th largest of L past observations be exceeded in N future trials? In double precision."""

import argparse
from typing import Any

import numpy as np

from edne.cli.argument_types import real
from edne.cli.console import note, print_json
from edne.cli.theory_text import chances_in_words
from edne.common.arrays import Reals
from edne.theory.arguments import LARGEST_SIZE, as_size
from edne.theory.distribution import Exceedances
from edne.theory.limits import ExceededFraction, LargeSamples, RareExceedances

EXAMPLES = """
  edne prob --past 17 --rank 3 --future 4
  edne prob --past 100 --rank 1 --future 1 --count 0 --json
  edne prob --past 1e9 --rank 1 --future 1e9 --count 60 --approximations
"""

_LISTED_IN_FULL = 100
_LANDMARKS = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    limit = f"up to {LARGEST_SIZE:,}"
    parser.add_argument("--past", metavar="L", type=real, required=True, help=f"past observations, {limit}")
    parser.add_argument(
        "--rank", metavar="M", type=real, required=True, help="1 is the largest; a fraction interpolates"
    )
    parser.add_argument("--future", metavar="N", type=real, required=True, help=f"future trials, {limit}")
    parser.add_argument("--count", metavar="K", type=real, help="answer for this many exceedances only")
    parser.add_argument("--approximations", action="store_true", help="add the limits of the report's section 5")
    parser.add_argument("--json", action="store_true", help="answer in JSON")


def run(arguments: argparse.Namespace) -> int:
    law = Exceedances(arguments.past, arguments.rank, arguments.future)
    counts = _counts(law, arguments.count)
    answer: dict[str, Any] = {
        "past": int(law.past),
        "rank": float(law.rank) if law.rank % 1 else int(law.rank),
        "future": int(law.future),
        "mean": float(law.mean()),
        "sdev": float(law.std()),
        "counts": _rows(counts, exactly=law.pmf(counts), at_most=law.cdf(counts), more_than=law.sf(counts)),
    }
    if arguments.approximations:
        answer["approximations"] = _approximations(law, counts)
    if arguments.json:
        print_json(answer)
    else:
        print(chances_in_words(answer))
    return 0


def _counts(law: Exceedances, count: float | None) -> list[int]:
    if count is not None:
        return [as_size("count", count, 0)]
    if law.future <= _LISTED_IN_FULL:
        return list(range(int(law.future) + 1))
    note(f"N is above {_LISTED_IN_FULL}, so only the first counts and some percentiles are listed; see --count")
    return sorted({0, 1, 2, 3, 4, 5, *law.ppf(_LANDMARKS).tolist()})


def _rows(counts: list[int], **columns: Reals) -> list[dict[str, float]]:
    return [
        {"count": count} | {name: float(column[row]) for name, column in columns.items()}
        for row, count in enumerate(counts)
    ]


def _approximations(law: Exceedances, counts: list[int]) -> dict[str, list[dict[str, float]]]:
    trials = max(float(law.future), 1)
    fraction, shares = ExceededFraction(law.past, law.rank), np.minimum(np.divide(counts, trials), 1)
    per_count = np.minimum(fraction.pdf(shares) / trials, 1)  # a density can pass 1 where N is too small for the limit
    limits = {"large_future": _rows(counts, exactly=per_count, at_most=fraction.cdf(shares))}
    for name, limit in (
        ("large_samples", LargeSamples(law.past, law.rank, law.future)),
        ("rare_exceedances", RareExceedances(law.rank)),
    ):
        limits[name] = _rows(counts, exactly=limit.pmf(counts), at_most=limit.cdf(counts))
    return limits
