"""Compare two printouts, paged or raw, and name each cell that differs. Exits with 1 if they do not match."""

import argparse
from math import inf

from edne.cli.console import counted, note, real
from edne.compare.differences import compare
from edne.compare.printout import read_printout
from edne.errors import InputError
from edne.text import name_of

EXAMPLES = """
  edne punch --past 17 --future 4 | edne run - -o 1968.prt
  edne punch --past 17 --future 4 | edne run - --arithmetic double | edne diff 1968.prt - --rtol 1e-6
"""

_MOST_LISTED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="the printout to go by, or - for standard input")
    parser.add_argument("b", metavar="B", help="the printout to hold against it")
    parser.add_argument(
        "--rtol",
        metavar="X",
        type=_tolerance,
        help="compare numbers, allowing this relative difference, and accept a modern compiler's E+00 and spacing",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.a == arguments.b == "-":
        raise InputError("only one of the printouts can come from standard input")
    modern = arguments.rtol is not None
    items = read_printout(arguments.a, modern), read_printout(arguments.b, modern)
    found = compare(items, (name_of(arguments.a), name_of(arguments.b)), arguments.rtol, _MOST_LISTED)

    verdict = "The printouts differ" if found.differences else "The printouts match"
    summary = (
        f"{verdict}: {counted(found.cells_compared, 'cell')} compared, {found.cells_differing:,} differing, "
        f"worst relative difference {found.worst:.2g}"
    )
    if others := found.differences - found.cells_differing:
        summary += f"; {counted(others, 'difference')} of layout or contents"
    print(*found.lines(), f"{summary}.", sep="\n")
    if not modern and any("E+" in line for line in found.listed):
        note("to compare the numbers of a modern compiler's printout, add --rtol")
    return 1 if found.differences else 0


def _tolerance(text: str) -> float:
    tolerance = real(text)
    if not 0 <= tolerance < inf:
        raise argparse.ArgumentTypeError(f"the tolerance must be zero or more, not {text}")
    return tolerance
