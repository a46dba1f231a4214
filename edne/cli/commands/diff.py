"""Compare two printouts, and name each cell that differs. Exits with 1 if they do not match.

Each may be pages, asa, our CSV, or a simulator's output, as text or on tape.
It also takes two .4020 frames, or two folders.
"""

import argparse
import os

from edne.allocator import keep_freed_memory
from edne.cli.console import note, print_json
from edne.cli.sentences.diff import advice, conclusion
from edne.cli.tolerance import add_rules, rules_of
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
    keep_freed_memory()
    rules = rules_of(arguments)
    found = compare_paths(arguments.a, arguments.b, rules)
    if arguments.json:
        print_json(as_diff(found))
    else:
        print(*found.lines(), conclusion(found, folders=os.path.isdir(arguments.a)), sep="\n")
    for text in found.notes:
        note(text)
    for finding, remedy in advice([found], rules):
        note(f"{finding}: {remedy}")
    return 1 if found.differences else 0
