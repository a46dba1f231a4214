"""The options by which `diff` and `check` allow for a port."""

import argparse
from math import inf

from edne.cli.arguments import real
from edne.cli.console import note
from edne.compare.rules import Rules, rules_for


def add_rules(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "comparing a port", "Either tolerance also accepts any ordinary spelling of a number, and any spacing of lines."
    )
    group.add_argument("--rtol", metavar="X", type=_size, help="allow this relative difference, such as 1e-5")
    group.add_argument("--atol", metavar="X", type=_size, help="allow this absolute one, for the 7094's underflow")
    group.add_argument(
        "--ignore", metavar="REGEX", action="append", default=[], help="pass over lines that match; may be repeated"
    )


def rules_of(arguments: argparse.Namespace) -> Rules:
    if max(arguments.rtol or 0, arguments.atol or 0) >= 1:
        note("a tolerance of 1 or more lets any two probabilities match")
    return rules_for(arguments.rtol, arguments.atol, arguments.ignore)


def _size(text: str) -> float:
    size = real(text)
    if not 0 <= size < inf:
        raise argparse.ArgumentTypeError(f"a tolerance must be zero or more, not {text}")
    return size
