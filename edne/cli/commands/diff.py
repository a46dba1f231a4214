"""Compare two printouts, paged or raw, and name each cell that differs. Exits with 1 if they do not match."""

import argparse

from edne.cli.console import counted, note
from edne.cli.tolerance import add_tolerance, suggest_tolerance, tolerance_of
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
    add_tolerance(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.a == arguments.b == "-":
        raise InputError("only one of the printouts can come from standard input")
    tolerance = tolerance_of(arguments)
    items = read_printout(arguments.a, bool(tolerance)), read_printout(arguments.b, bool(tolerance))
    found = compare(items, (name_of(arguments.a), name_of(arguments.b)), tolerance, _MOST_LISTED)

    verdict = "The printouts differ" if found.differences else "The printouts match"
    summary = (
        f"{verdict}: {counted(found.cells_compared, 'cell')} compared, {found.cells_differing:,} differing, "
        f"worst relative difference {found.worst:.2g}"
    )
    if others := found.differences - found.cells_differing:
        summary += f"; {counted(others, 'difference')} of layout or contents"
    print(*found.lines(), f"{summary}.", sep="\n")
    suggest_tolerance(found.listed, tolerance)
    if not found.cells_compared and not found.differences:
        note("both printouts are empty")
    return 1 if found.differences else 0
