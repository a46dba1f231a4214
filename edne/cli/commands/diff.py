"""The `edne diff` command, which compares two printouts, frames or folders."""

import argparse

from edne.cli.allocator import keep_freed_memory
from edne.cli.console import note, print_json
from edne.cli.tolerance_flags import add_tolerance_options
from edne.compare.diffing.diff import diff

DESCRIPTION = """\
Compare two printouts, and list the values that differ.

Each printout may be in the pages, asa or csv format of `edne run`, or be a 7094 simulator's output
as text or as a tape image. You can also compare two .4020 plotter frames, or two folders.

The exit status is 1 if anything differs.
"""

EXAMPLES = """
  edne punch --past 17 --future 4 | edne run - -o 1968.prt
  edne punch --past 17 --future 4 | edne run - --arithmetic double | edne diff 1968.prt - --rtol 1e-6
  edne punch --past 17 --future 4 | edne run - --format csv | edne diff 1968.prt - --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="the reference file or folder, or - for standard input")
    parser.add_argument("b", metavar="B", help="the file or folder to compare with A, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_tolerance_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Compare the two inputs and print the differences. Return 0 if they match, and 1 otherwise."""
    keep_freed_memory()
    result = diff(arguments.a, arguments.b, rtol=arguments.rtol, atol=arguments.atol, ignore=arguments.ignore)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(result)
    for text in (*result.notes, *result.advice):
        note(text)
    return 0 if result else 1
