"""The options by which `diff` and `check` allow for a port."""

import argparse
from math import inf

from edne.cli.console import note, real
from edne.compare.files import Rules, rules_for


def add_rules(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "comparing a port", "Either tolerance also accepts E+00, blank lines and form feeds."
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


def suggest_tolerance(differences: list[str], rules: Rules) -> None:
    def seen(*signs: str) -> bool:
        return any(sign in line for line in differences for sign in signs)

    if not rules.tolerance and seen("E+", "found    a blank line"):
        note("to compare the numbers that another compiler or library printed, add --rtol")
    elif not (rules.tolerance and rules.tolerance.absolute) and seen("0.00000000E-38"):
        note("the 7094 printed zero where it underflowed; --atol 1e-20 lets those cells pass")
    if not rules.ignore and seen("belongs to no table", "should have ended", 'OBSERVATIONS"\n'):
        note("--ignore REGEX passes over lines such as a banner")


def _size(text: str) -> float:
    size = real(text)
    if not 0 <= size < inf:
        raise argparse.ArgumentTypeError(f"a tolerance must be zero or more, not {text}")
    return size
