"""The options by which `diff` and `check` allow for a port."""

import argparse
from math import inf

from edne.cli.argument_types import real


def add_rules(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "comparing a port", "Either tolerance also accepts any ordinary spelling of a number, and any spacing of lines."
    )
    group.add_argument("--rtol", metavar="X", type=_size, help="allow this relative difference, such as 1e-5")
    group.add_argument("--atol", metavar="X", type=_size, help="allow this absolute difference, in any cell")
    group.add_argument(
        "--ignore", metavar="REGEX", action="append", default=[], help="pass over lines that match; may be repeated"
    )


def _size(text: str) -> float:
    size = real(text)
    if not 0 <= size < inf:
        raise argparse.ArgumentTypeError(f"a tolerance must be zero or more, not {text}")
    return size
