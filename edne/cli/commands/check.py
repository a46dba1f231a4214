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
Run every NAME.deck in a folder, at any depth, against the golden NAME.prt.

With no folder, check edne's own decks, and the report's five tables against their scan.
With --command, test your own port instead. It may print pages, or CSV as `edne run --format csv` does.
A right port, in single or double precision, passes edne's own decks with --rtol 1e-5 alone: where the
7094 underflowed to zero, any tolerance accepts from zero to ten times the true value.
With --random, test the port on generated decks, which cover every rule for reading cards.
Exits with 1 on any difference, or if there is nothing to check.
"""

EXAMPLES = """
  edne check                                     # edne's own decks and golden files
  edne check --only table5 --save out --command "edne run - --format csv"
  edne check --random 5 --command "edne run - --no-plots"
  mkdir mine && edne punch --sample > mine/sample.deck
  edne check mine mine-golden --update --frames  # write golden files for decks of your own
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
        help="a folder of printouts (default: that of the decks if it holds any, or else golden beside it)",
    )
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--update", action="store_true", help="write the missing and differing golden files from our run")
    job.add_argument(
        "--command",
        metavar="PORT",
        help="test this program: it gets each deck on standard input, or its path for {deck}, and prints the printout",
    )
    parser.add_argument(
        "--random",
        metavar="N",
        type=int,
        help=f"test the port on N generated decks, in place of a folder (200 is enough; at most {MAX_DECKS:,})",
    )
    parser.add_argument("--seed", metavar="S", type=int, help=f"the seed for --random (default: {DEFAULT_SEED})")
    parser.add_argument(
        "--strict",
        action="store_true",
        help="fail if a deck is skipped for lack of a golden file, or a golden file has no deck (recommended for CI)",
    )
    parser.add_argument("--frames", action="store_true", help="with --update, store every frame too, as .4020 orders")
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=real,
        help=f"for the port, on each deck (default: {DEFAULT_TIMEOUT_SECONDS})",
    )
    parser.add_argument(
        "--save",
        metavar="DIR",
        type=Path,
        help="keep the port's output for each deck, as NAME.prt; with --random, only the failures, with their decks",
    )
    parser.add_argument("--only", metavar="NAME", action="append", default=[], help="check this deck; may be repeated")
    parser.add_argument("--verbose", action="store_true", help="list every deck, with its differences")
    parser.add_argument("--json", action="store_true", help="answer in JSON")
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
        raise InputError("--save goes with --command: it keeps a port's output")
    if arguments.frames and not arguments.update:
        raise InputError("--frames goes with --update. Frames that are stored are always compared.")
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
