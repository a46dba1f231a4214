"""Run every NAME.deck in a folder against the golden NAME.prt, and the report's five tables against their scan.

With --command, test your own port instead. Exits with 1 on any difference, or if there is nothing to check.
"""

import argparse
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from textwrap import indent

from edne.cli.console import counted, note, print_json, real
from edne.cli.files.output import output
from edne.cli.tolerance import add_rules, rules_of, suggest_tolerance
from edne.compare.files import Rules
from edne.compare.golden import Golden, check_deck
from edne.compare.junit import Verdict, junit
from edne.compare.port import Port, habits
from edne.compare.process import words_of
from edne.compare.report import Agreement, check_report
from edne.errors import InputError
from edne.sc4020.reel import is_our_frame
from edne.text import printable

EXAMPLES = """
  edne check                                # edne's own decks and golden files
  mkdir mine && edne punch --sample > mine/sample.deck
  edne check mine mine-golden --update      # write golden files for decks of your own
  edne check mine mine-golden --junit check.xml --rtol 1e-5 --command "edne run {deck} --arithmetic double --no-plots"
"""

_PACKAGE = Path(__file__).parents[2]
_DEFAULT_SECONDS = 60
_MOST_LISTED = 20

Say = Callable[[str], None]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("decks", metavar="DECKS", nargs="?", type=Path, help="a folder of decks (default: edne's own)")
    parser.add_argument(
        "golden",
        metavar="GOLDEN",
        nargs="?",
        type=Path,
        help="a folder of printouts (default: DECKS if it holds any, or else golden beside it)",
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
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    parser.add_argument("--junit", metavar="FILE", help="write a JUnit XML report, with a test case for each deck")
    add_rules(parser)


def run(arguments: argparse.Namespace) -> int:
    rules, port = rules_of(arguments), _port(arguments)
    folder, golden = _folders(arguments)
    decks = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".deck")
    inputs = map(str, (*decks, *golden.glob("*.prt"), *golden.glob("*/*.4020"), *golden.glob("report/*.tsv")))
    say: Say = (lambda _: None) if arguments.json else print
    with nullcontext() if arguments.junit is None else output(arguments.junit, *inputs) as xml:
        updated = _update(decks, golden, rules, say) if arguments.update else []
        verdicts = _check_decks(decks, golden, port, rules, say)
        report = _check_report(golden, bool(arguments.decks), say) if decks and not port else None
        failures = (
            [] if decks else [Verdict(str(folder), False, [f"nothing to check, as {folder} holds no .deck file"])]
        )
        failures += [Verdict("the report's tables", False, report.unexplained)] if report and report.unexplained else []
        if xml:
            xml.write(junit(verdicts + failures))

    if unused := sorted({path.stem for path in golden.glob("*.prt")} - {deck.stem for deck in decks}):
        note(f"no deck goes with these golden printouts: {printable(', '.join(unused))}")
    passed = all(verdict.passed for verdict in verdicts + failures)
    say("PASSED" if passed else "FAILED" if decks else f"FAILED: {failures[0].differences[0]}.")
    if arguments.json:
        print_json({"passed": passed, "decks": verdicts, "report": report, "updated": updated})
    return 0 if passed else 1


def _port(arguments: argparse.Namespace) -> Port | None:
    if arguments.timeout is not None and (arguments.command is None or arguments.timeout <= 0):
        raise InputError("--timeout goes with --command, and must be above zero")
    if arguments.command is None:
        return None
    return Port(words_of(arguments.command), arguments.timeout or _DEFAULT_SECONDS)


def _folders(arguments: argparse.Namespace) -> tuple[Path, Path]:
    if arguments.update and not arguments.decks:
        raise InputError(
            "--update needs your folders named, DECKS and GOLDEN, so that the oracle's files stay as they are"
        )
    folder: Path = arguments.decks or _own_files() / "decks"
    golden: Path = arguments.golden or (folder if any(folder.glob("*.prt")) else folder.parent / "golden")
    if arguments.update and not arguments.golden and folder.name != "decks" and (golden / "report").exists():
        raise InputError(
            f"--update would write among the oracle's files in {golden}. Name a GOLDEN folder of your own."
        )
    may_be_absent = (arguments.update or (arguments.command and not arguments.golden)) and not golden.exists()
    for needed in [folder] if may_be_absent else [folder, golden]:
        if not needed.is_dir():
            raise InputError(f"{needed}: no such folder")
    return folder, golden


def _own_files() -> Path:
    """The clone that we stand in, or else the copy that was installed with the package."""
    if Path("decks").is_dir():
        if Path("golden", "report").is_dir():
            return Path()
        note("checking edne's own decks; for those in this folder, say `edne check decks`")
    return _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent


def _update(decks: list[Path], golden: Path, rules: Rules, say: Say) -> list[str]:
    changed = []
    for deck in decks:
        try:
            renewals = list(Golden(deck, golden, rules).renewals())
        except InputError:  # the check that follows will say why
            continue
        for path, content in renewals:
            action = "removed" if content is None else "replaced" if path.exists() else "added"
            if content is not None:
                golden.mkdir(parents=True, exist_ok=True)
                with output(str(path), str(deck)) as stream:
                    stream.writelines(content)
            elif is_our_frame(path):
                path.unlink()
            else:
                continue
            changed.append(str(path))
            say(f"{action:9}{printable(str(path))}")
    say(f"Changed {counted(len(changed), 'golden file')}.")
    return changed


def _check_decks(decks: list[Path], golden: Path, port: Port | None, rules: Rules, say: Say) -> list[Verdict]:
    verdicts, cells, frames = [], 0, 0
    for deck in decks:
        found = port.check(deck, golden, rules) if port else check_deck(deck, golden, rules)
        verdict = Verdict(
            deck.stem, not found.differences, found.lines(), habits(deck) if port and found.differences else []
        )
        verdicts.append(verdict)
        cells, frames = cells + found.cells_compared, frames + found.frames_compared
        shown = Path(*deck.parts[-2:]) if deck.is_relative_to(_PACKAGE.parent) else deck
        say(f"{'ok' if verdict.passed else 'FAIL':6}{printable(str(shown))}")
        for line in (*verdict.differences, *(f"This deck leans on the 7094: {habit}" for habit in verdict.habits)):
            say(indent(line, " " * 6))
        for text in found.notes:
            note(text)
    if decks:
        compared = f"{counted(cells, 'cell')} and {counted(frames, 'frame')} compared"
        say(f"Decks: {sum(each.passed for each in verdicts)} of {len(decks)} match their golden files ({compared}).")
    suggest_tolerance([line for verdict in verdicts for line in verdict.differences], rules)
    return verdicts


def _check_report(golden: Path, optional: bool, say: Say) -> Agreement | None:
    if optional and not (golden / "report").exists():
        note(f"{golden} has no folder named report, so the report's tables were not checked")
        return None
    found = check_report(golden / "report")
    for line in found.unexplained[:_MOST_LISTED]:
        say(f"FAIL  {line}")
    say(f"Report: {found.equal} cells equal to the scan, {found.errata} errata, {len(found.unexplained)} unexplained.")
    return found
