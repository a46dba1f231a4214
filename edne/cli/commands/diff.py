"""Compare two printouts, and name each cell that differs. Exits with 1 if they do not match.

Each may be pages, asa, our CSV, or a simulator's listing. It also takes two .4020 frames, or two folders.
"""

import argparse
import os

from edne.cli.console import counted, note, print_json
from edne.cli.tolerance import add_rules, rules_of, suggest_tolerance
from edne.compare.differences import Comparison
from edne.compare.files import as_diff, compare_paths

EXAMPLES = """
  edne punch --past 17 --future 4 | edne run - -o 1968.prt
  edne punch --past 17 --future 4 | edne run - --arithmetic double | edne diff 1968.prt - --rtol 1e-6
  edne punch --past 17 --future 4 | edne run - --format csv | edne diff 1968.prt - --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="the file or folder to go by, or - for standard input")
    parser.add_argument("b", metavar="B", help="the one to hold against it")
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    add_rules(parser)


def run(arguments: argparse.Namespace) -> int:
    rules = rules_of(arguments)
    found = compare_paths(arguments.a, arguments.b, rules)
    if arguments.json:
        print_json(as_diff(found))
    else:
        what = "folders" if os.path.isdir(arguments.a) else "frames" if found.frames_compared else "printouts"
        print(*found.lines(), f"The {what} {'differ' if found.differences else 'match'}: {_totals(found)}.", sep="\n")
    for text in found.notes:
        note(text)
    suggest_tolerance(found.listed, rules)
    return 1 if found.differences else 0


def _totals(found: Comparison) -> str:
    totals = []
    if found.cells_compared or not found.frames_compared:
        cells = f"{counted(found.cells_compared, 'cell')} compared, {found.cells_differing:,} differing"
        totals.append(f"{cells}, worst relative difference {found.worst:.2g}")
    if found.frames_compared:
        totals.append(f"{counted(found.orders_compared, 'order')} compared, {found.orders_differing:,} differing")
    if others := found.differences - found.cells_differing - found.orders_differing:
        totals.append(f"{counted(others, 'difference')} of layout or contents")
    return "; ".join(totals)
