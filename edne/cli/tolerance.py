"""The options by which `diff` and `check` compare numbers rather than text."""

import argparse
from math import inf

from edne.cli.console import note, real
from edne.compare.differences import Tolerance


def add_tolerance(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "comparing a port", "Either option also accepts E+00, blank lines and form feeds."
    )
    group.add_argument("--rtol", metavar="X", type=_size, help="allow this relative difference, such as 1e-5")
    group.add_argument("--atol", metavar="X", type=_size, help="allow this absolute one, for the 7094's underflow")


def tolerance_of(arguments: argparse.Namespace) -> Tolerance | None:
    if arguments.rtol is None and arguments.atol is None:
        return None
    tolerance = Tolerance(arguments.rtol or 0, arguments.atol or 0)
    if max(tolerance.relative, tolerance.absolute) >= 1:
        note("a tolerance of 1 or more lets any two probabilities match")
    return tolerance


def suggest_tolerance(differences: list[str], tolerance: Tolerance | None) -> None:
    if not tolerance and any("E+" in line for line in differences):
        note("to compare the numbers of a modern compiler's printout, add --rtol")
    elif not (tolerance and tolerance.absolute) and any("0.00000000E-38" in line for line in differences):
        note("the 7094 printed zero where it underflowed; --atol 1e-20 lets those cells pass")


def _size(text: str) -> float:
    size = real(text)
    if not 0 <= size < inf:
        raise argparse.ArgumentTypeError(f"a tolerance must be zero or more, not {text}")
    return size
