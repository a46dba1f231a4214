"""Compare two printouts, and name each cell that differs. Exits with 1 if they do not match.

Each may be pages, asa, our CSV, or a simulator's output, as text or on tape.
It also takes two .4020 frames, or two folders.
"""

import argparse

from edne.cli.allocator import keep_freed_memory
from edne.cli.console import note, print_json
from edne.cli.tolerance_flags import add_rules
from edne.compare.diffing.diff import diff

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
    found = diff(arguments.a, arguments.b, rtol=arguments.rtol, atol=arguments.atol, ignore=arguments.ignore)
    if arguments.json:
        print_json(found.to_dict())
    else:
        print(found)
    for text in (*found.notes, *found.advice):
        note(text)
    return 0 if found else 1
