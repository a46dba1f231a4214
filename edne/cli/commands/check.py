"""The `edne check` command, which compares the output of edne or of a port with golden files."""

import argparse
import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from edne.cli.argument_types import real
from edne.cli.console import Progress, note, print_json
from edne.cli.files.golden import make_failure_saver, make_output_saver, update_golden_files
from edne.cli.files.output import open_output
from edne.cli.tolerance_flags import add_tolerance_options
from edne.compare.checking.check import build_result
from edne.compare.checking.junit import junit_xml
from edne.compare.checking.plan import CheckOutcome, CheckPlan, run_check
from edne.compare.checking.port import DEFAULT_TIMEOUT_SECONDS, make_port
from edne.compare.checking.random_decks import DEFAULT_SEED, MAX_DECKS, make_random_decks
from edne.compare.checking.text import notes_for_json
from edne.compare.diffing.tolerance import make_rules
from edne.errors import InputError

DESCRIPTION = """\
Run a folder of decks, and compare the output with stored (golden) printouts.

Each NAME.deck in DECKS or its subfolders is compared with NAME.prt in GOLDEN. If you name no folder,
edne checks its own decks, and compares the five tables of the 1968 report with their scanned text.

With --command, edne tests a port, which is your own implementation of the 1968 program. The port may
print pages, or CSV as `edne run --format csv` does. With a tolerance, a value that underflowed to zero
on the 7094 may be anything from zero to ten times the true value.

The exit status is 1 if anything differs, or if there is nothing to check.
"""

EXAMPLES = """
  edne check                                     # check edne's own decks
  edne check --only table5 --save out --command "edne run - --format csv"
  edne check --random 5 --command "edne run - --no-plots"
  mkdir mine && edne punch --sample > mine/sample.deck
  edne check mine mine-golden --update --frames  # create golden files for your own decks
  edne check mine mine-golden --junit check.xml --rtol 1e-5 --command "edne run {deck} --arithmetic double --no-plots"
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne check`."""
    parser.add_argument(
        "decks", metavar="DECKS", nargs="?", type=Path, help="a folder of decks, or one deck (default: edne's own)"
    )
    parser.add_argument(
        "golden",
        metavar="GOLDEN",
        nargs="?",
        type=Path,
        help="the folder of golden files (default: DECKS if it contains printouts, or else 'golden' beside DECKS)",
    )
    job = parser.add_mutually_exclusive_group()
    job.add_argument(
        "--update",
        action="store_true",
        help="create or replace the golden files that are missing or differ, using edne's output",
    )
    job.add_argument(
        "--command",
        metavar="PORT",
        help="test the program that this command runs. It receives each deck on standard input, or as a path "
        "in place of {deck}, and must write the printout to standard output",
    )
    parser.add_argument(
        "--random",
        metavar="N",
        type=int,
        help=f"test the port on N generated decks instead of a folder "
        f"(200 cover every rule for reading cards; the limit is {MAX_DECKS:,})",
    )
    parser.add_argument("--seed", metavar="S", type=int, help=f"the seed for --random (default: {DEFAULT_SEED})")
    parser.add_argument(
        "--strict",
        action="store_true",
        help="fail if a deck is skipped for lack of a golden file, or a golden file has no deck (recommended for CI)",
    )
    parser.add_argument(
        "--frames", action="store_true", help="with --update, also store every plotter frame as a .4020 file"
    )
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=real,
        help=f"the time limit for the port on each deck (default: {DEFAULT_TIMEOUT_SECONDS})",
    )
    parser.add_argument(
        "--save",
        metavar="DIR",
        type=Path,
        help="save the port's output for each deck as DIR/NAME.prt; with --random, save only the failing decks "
        "and their output",
    )
    parser.add_argument(
        "--only", metavar="NAME", action="append", default=[], help="check only this deck; may be repeated"
    )
    parser.add_argument("--verbose", action="store_true", help="list every deck, with its differences")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--junit", metavar="FILE", help="write a JUnit XML report, with a test case for each deck")
    add_tolerance_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Run the check and print its report and notes. Return 0 if it passed, and 1 otherwise."""
    outcome = _check_and_write(arguments)
    result = build_result(outcome)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(result)
    sys.stdout.flush()  # The report must precede the notes, even when both streams go to one log.
    notes = list(result.notes)
    if arguments.json:
        notes += notes_for_json(outcome)
    for text in notes:
        note(text)
    return 0 if result else 1


def _check_and_write(arguments: argparse.Namespace) -> CheckOutcome:
    """Run the check as `edne.check` does, and also write the files that --update, --save and --junit ask for."""
    if arguments.save and arguments.command is None:
        raise InputError("--save applies only with --command, because it saves a port's output")
    if arguments.frames and not arguments.update:
        raise InputError("--frames applies only with --update. Stored frames are always compared, without this flag.")
    rules = make_rules(arguments.rtol, arguments.atol, arguments.ignore)
    port = make_port(arguments.command, arguments.timeout)
    plan = CheckPlan(
        decks=arguments.decks,
        golden=arguments.golden,
        only=arguments.only,
        rules=rules,
        port=port,
        verbose=arguments.verbose,
        update=arguments.update,
        save=arguments.save,
        strict=arguments.strict,
        random_decks=make_random_decks(arguments.random, arguments.seed),
    )
    with ExitStack() as files:
        suite = files.enter_context(plan.open_suite())
        if port and plan.save:
            saver = make_failure_saver(plan.save) if plan.random_decks else make_output_saver(plan.save, suite)
            plan = replace(plan, port=replace(port, save_output=saver))
        if arguments.junit and not Path(arguments.junit).parent.exists():
            Path(arguments.junit).parent.mkdir(parents=True, exist_ok=True)

        junit_file = None
        if arguments.junit is not None:
            junit_file = files.enter_context(open_output(arguments.junit, *suite.input_paths()))
        changes = []
        if plan.update:
            changes = update_golden_files(plan, suite, arguments.frames)
        with closing(Progress(len(suite.decks), "decks", enabled=True)) as progress:
            outcome = run_check(plan, suite, progress.advance)
        outcome = replace(outcome, changes=changes)
        if junit_file:
            junit_file.write(junit_xml(outcome))
    return outcome
