"""The flags with which `diff` and `check` tolerate small differences in the output of a port."""

import argparse
from math import inf

from edne.cli.argument_types import real


def add_tolerance_options(parser: argparse.ArgumentParser) -> None:
    """Add --rtol, --atol and --ignore to a command's parser."""
    group = parser.add_argument_group(
        "tolerances",
        "By default, the text must match exactly. With --rtol or --atol, values are compared as numbers,\n"
        "in any common format, and blank lines, form feeds and trailing blanks are ignored.",
    )
    group.add_argument(
        "--rtol", metavar="X", type=_parse_tolerance, help="accept a relative difference of up to X, such as 1e-5"
    )
    group.add_argument("--atol", metavar="X", type=_parse_tolerance, help="accept an absolute difference of up to X")
    group.add_argument(
        "--ignore",
        metavar="REGEX",
        action="append",
        default=[],
        help="skip the lines that match this regular expression; may be repeated",
    )


def _parse_tolerance(text: str) -> float:
    """Parse a tolerance, which must be finite and not negative."""
    tolerance = real(text)
    if not 0 <= tolerance < inf:
        raise argparse.ArgumentTypeError(f"a tolerance must be a finite number of zero or more, not {text}")
    return tolerance
