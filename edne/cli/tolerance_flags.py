"""The flags with which `diff` and `check` tolerate small differences in the output of a port."""

import argparse
from math import inf

from edne.cli.argument_types import real


def add_tolerance_options(parser: argparse.ArgumentParser) -> None:
    """Add --rtol, --atol and --ignore to a command's parser."""
    group = parser.add_argument_group(
        "comparing a port", "Either tolerance also accepts any ordinary spelling of a number, and any spacing of lines."
    )
    group.add_argument(
        "--rtol", metavar="X", type=_parse_tolerance, help="allow this relative difference, such as 1e-5"
    )
    group.add_argument("--atol", metavar="X", type=_parse_tolerance, help="allow this absolute difference, in any cell")
    group.add_argument(
        "--ignore", metavar="REGEX", action="append", default=[], help="pass over lines that match; may be repeated"
    )


def _parse_tolerance(text: str) -> float:
    """Parse a tolerance, which must be finite and not negative."""
    tolerance = real(text)
    if not 0 <= tolerance < inf:
        raise argparse.ArgumentTypeError(f"a tolerance must be zero or more, not {text}")
    return tolerance
