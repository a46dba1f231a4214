"""Run every NAME.deck in a folder against the golden NAME.prt, and the report's five tables against their scan.

With --command, test your own port instead. It may print pages, or CSV as `edne run --format csv` does.
Exits with 1 on any difference, or if there is nothing to check.
"""

import argparse
import shlex
import shutil
import sys
from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

from edne.cli.arguments import real
from edne.cli.console import Progress, note, print_json
from edne.cli.files.output import output
from edne.cli.sentences import check as sentences
from edne.cli.sentences.diff import advice
from edne.cli.suite import Suite, find_suite
from edne.cli.tolerance import add_rules, rules_of
from edne.compare.findings import total_of
from edne.compare.golden import Golden, check_deck
from edne.compare.junit import junit
from edne.compare.port import Port
from edne.compare.process import words_of
from edne.compare.report import Agreement, check_report
from edne.compare.rules import Rules
from edne.compare.shipped import is_our_golden
from edne.compare.verdict import Verdict, explaining_quirks, without_overflow
from edne.errors import InputError
from edne.sc4020.reel import is_our_frame
from edne.text import first_few, printable
from edne.words import counted

EXAMPLES = """
  edne check                                # edne's own decks and golden files
  edne check --only table5 --save out --command "edne run - --format csv"
  mkdir mine && edne punch --sample > mine/sample.deck
  edne check mine mine-golden --update      # write golden files for decks of your own
  edne check mine mine-golden --junit check.xml --rtol 1e-5 --command "edne run {deck} --arithmetic double --no-plots"
"""

_DEFAULT_SECONDS = 60
_SHELL_OPERATORS = ("<", ">", "|", "&&", ";")
_MOST_NOTES = 3  # unless --verbose


@dataclass(frozen=True)
class _Outcome:
    suite: Suite
    changes: list[tuple[str, Path]]  # what --update did, and to which file
    verdicts: list[Verdict]
    report: Agreement | None

    @property
    def passed(self) -> bool:
        report_passes = not (self.report and self.report.unexplained)
        return bool(self.verdicts) and all(verdict.passed for verdict in self.verdicts) and report_passes


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
        "--timeout", metavar="SECONDS", type=real, help=f"for the port, on each deck (default: {_DEFAULT_SECONDS})"
    )
    parser.add_argument("--save", metavar="DIR", type=Path, help="keep the port's output for each deck, as NAME.prt")
    parser.add_argument("--only", metavar="NAME", action="append", default=[], help="check this deck; may be repeated")
    parser.add_argument("--verbose", action="store_true", help="list every deck, with its differences")
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    parser.add_argument("--junit", metavar="FILE", help="write a JUnit XML report, with a test case for each deck")
    add_rules(parser)


def run(arguments: argparse.Namespace) -> int:
    rules = rules_of(arguments)
    suite = _suite(arguments).for_tolerance() if rules.tolerance else _suite(arguments)
    port = _port(arguments, suite)
    with nullcontext() if arguments.junit is None else output(arguments.junit, *suite.inputs()) as xml:
        changes = _update(suite, rules) if arguments.update else []
        verdicts = _check_decks(suite, port, rules)
        wants_report = suite.is_whole and verdicts and not port
        report = _check_report(suite.golden, optional=bool(arguments.decks)) if wants_report else None
        outcome = _Outcome(suite, changes, verdicts, report)
        if xml:
            xml.write(junit(_test_cases(outcome)))
    if arguments.json:
        print_json(_as_json(outcome))
    else:
        print(*_in_words(outcome, rules, arguments), sep="\n")
    sys.stdout.flush()  # so that the report comes first, even in a log
    _tell_notes(outcome, rules, arguments)
    return 0 if outcome.passed else 1


def _suite(arguments: argparse.Namespace) -> Suite:
    suite = find_suite(arguments.decks, arguments.golden, arguments.only)
    if arguments.update:
        _protect_our_golden_files(arguments, suite)
    may_be_absent = arguments.update or (arguments.command is not None and not arguments.golden)
    if not suite.golden.is_dir() and (suite.golden.exists() or not may_be_absent):
        raise InputError(f"{suite.golden}: no such folder")
    return suite


def _protect_our_golden_files(arguments: argparse.Namespace, suite: Suite) -> None:
    if not arguments.decks:
        raise InputError("--update needs your folders named, DECKS and GOLDEN, so that edne's own stay as they are")
    if not arguments.golden and suite.folder.name != "decks" and (suite.golden / "report").exists():
        where = f"among the simulated 7094's printouts in {suite.golden}"
        raise InputError(f"--update would write {where}. Name a GOLDEN folder of your own.")


def _port(arguments: argparse.Namespace, suite: Suite) -> Port | None:
    if arguments.timeout is not None and (arguments.command is None or arguments.timeout <= 0):
        raise InputError("--timeout goes with --command, and must be above zero")
    if arguments.command is None:
        if arguments.save:
            raise InputError("--save goes with --command: it keeps a port's output")
        return None
    if arguments.save:
        _check_save_folder(arguments.save, suite)
    keep = partial(_save, arguments.save, suite.inputs()) if arguments.save else None
    words = words_of(arguments.command)
    if operator := next((word for word in words if word in _SHELL_OPERATORS), None):
        note(
            f"no shell runs the port, so it gets {operator} as an argument. For a shell, use --command \"sh -c '...'\""
        )
    return Port(words, arguments.timeout or _DEFAULT_SECONDS, keep)


def _check_save_folder(folder: Path, suite: Suite) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--save {folder}: not a folder")
    if is_our_golden(folder) or folder.resolve() in (suite.golden.resolve(), suite.folder.resolve()):
        raise InputError(f"--save {folder}: printouts there are taken for golden ones. Name a folder of its own.")


def _save(folder: Path, inputs: list[str], deck: Path, printout: IO[bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with output(str(folder / f"{deck.stem}.prt"), *inputs) as stream:
        shutil.copyfileobj(printout, stream)


def _update(suite: Suite, rules: Rules) -> list[tuple[str, Path]]:
    changes = []
    for deck in suite.decks:
        try:
            renewals = list(Golden(deck, suite.golden, rules).renewals())
        except InputError:  # the check that follows will say why
            continue
        for path, content in renewals:
            if content is not None:
                changes.append(("replaced" if path.exists() else "added", path))
                suite.golden.mkdir(parents=True, exist_ok=True)
                with output(str(path), str(deck)) as stream:
                    stream.writelines(content)
            elif is_our_frame(path):
                changes.append(("removed", path))
                path.unlink()
    return changes


def _check_decks(suite: Suite, port: Port | None, rules: Rules) -> list[Verdict]:
    check, verdicts = port.check if port else check_deck, []
    with closing(Progress(len(suite.decks), "decks", wanted=True)) as progress:
        for deck in suite.decks:
            verdicts.append(replace(check(deck, suite.golden, rules), is_exact_only=suite.is_exact_only(deck)))
            progress.advance()
    return verdicts


def _check_report(golden: Path, optional: bool) -> Agreement | None:
    if optional and not (golden / "report").exists():
        note(f"{golden} has no folder named report, so the report's tables were not checked")
        return None
    return check_report(golden / "report")


def _test_cases(outcome: _Outcome) -> list[tuple[str, list[str]]]:
    if not outcome.verdicts:
        return [(str(outcome.suite.folder), [_nothing_to_check(outcome.suite)])]
    quirks = explaining_quirks(outcome.verdicts)
    cases = [(verdict.name, verdict.found.lines() + quirks.get(verdict.deck, [])) for verdict in outcome.verdicts]
    if outcome.report and outcome.report.unexplained:
        cases.append(("the report's tables", outcome.report.unexplained))
    return cases


def _as_json(outcome: _Outcome) -> dict[str, object]:
    quirks = explaining_quirks(outcome.verdicts)
    decks = [
        {
            "name": verdict.name,
            "passed": verdict.passed,
            "differences": verdict.found.lines(),
            "habits": quirks.get(verdict.deck, []),
        }
        for verdict in outcome.verdicts
    ]
    return {
        "passed": outcome.passed,
        "parts": [part.value for part in total_of(verdict.found for verdict in outcome.verdicts).parts],
        "decks": decks,
        "passed_over": [deck.stem for deck in outcome.suite.passed_over],
        "report": outcome.report,
        "updated": [str(path) for _, path in outcome.changes],
    }


def _in_words(outcome: _Outcome, rules: Rules, arguments: argparse.Namespace) -> list[str]:
    if not outcome.verdicts:
        return [f"FAILED: {_nothing_to_check(outcome.suite)}."]
    lines = [f"{action:9}{printable(str(path))}" for action, path in outcome.changes]
    if arguments.update:
        lines.append(f"Changed {counted(len(outcome.changes), 'golden file')}.")
    if arguments.verbose:
        lines += sentences.every_deck(outcome.verdicts)
    if not all(verdict.passed for verdict in outcome.verdicts):
        side = "yours" if arguments.command else "our run"
        lines += sentences.failure(outcome.verdicts, rules, side, partial(_command_for_one_deck, arguments))
    lines += (sentences.passed_over(deck.stem) for deck in outcome.suite.passed_over)
    lines.append(sentences.decks_summary(outcome.verdicts))
    if outcome.report:
        lines += sentences.report_summary(outcome.report, arguments.verbose)
    return [*lines, "PASSED" if outcome.passed else "FAILED"]


def _nothing_to_check(suite: Suite) -> str:
    return f"nothing to check, as {suite.folder} holds no .deck file"


def _command_for_one_deck(arguments: argparse.Namespace, name: str) -> str:
    words = ["edne", "check", *(str(folder) for folder in (arguments.decks, arguments.golden) if folder)]
    options = [("--only", name)]
    if arguments.command:
        options.append(("--save", arguments.save or "out"))
    options += [("--rtol", arguments.rtol), ("--atol", arguments.atol), ("--timeout", arguments.timeout)]
    options += [("--ignore", pattern) for pattern in arguments.ignore]
    options.append(("--command", arguments.command))
    for flag, value in options:
        if value is not None:
            words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return printable(shlex.join(words if arguments.command else [*words, "--verbose"]))


def _tell_notes(outcome: _Outcome, rules: Rules, arguments: argparse.Namespace) -> None:
    notes = list(dict.fromkeys(total_of(verdict.found for verdict in outcome.verdicts).notes))
    for text in notes if arguments.verbose else notes[:_MOST_NOTES]:
        note(text)
    unused = outcome.suite.unused_printouts() if outcome.suite.is_whole else []
    if unused:
        note(f"no deck goes with these golden printouts: {printable(first_few(unused, 5))}")
    if arguments.json:
        for deck in outcome.suite.passed_over:
            note(sentences.passed_over(deck.stem))
        for finding, remedy in advice([verdict.found for verdict in without_overflow(outcome.verdicts)], rules):
            note(f"{finding}: {remedy}")
