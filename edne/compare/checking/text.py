"""A check in words: its report, and its notes."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from edne.common.formatting import format_count
from edne.common.text_files import printable
from edne.compare.checking.failure_text import advice_for, every_deck, failure, wrapped
from edne.compare.checking.plan import Outcome
from edne.compare.checking.report_tables import Agreement
from edne.compare.checking.shipped import is_shipped_golden_folder
from edne.compare.checking.suite import Suite, named

_MOST_NOTES = 3  # on single printouts, unless --verbose
_MOST_REPORT_CELLS, _MOST_REPORT_CELLS_IF_VERBOSE = 2, 20


def format_text(outcome: Outcome) -> list[str]:
    plan, verdicts = outcome.plan, outcome.verdicts
    if not verdicts:
        return [f"FAILED: {nothing_to_check(outcome.suite)}."]
    lines = [f"{action:9}{printable(str(path))}" for action, path in outcome.changes]
    if plan.update:
        lines.append(f"Changed {format_count(len(outcome.changes), 'golden file')}.")
    if plan.verbose:
        lines += every_deck(verdicts)
    if not all(verdict.passed for verdict in verdicts):
        lines += failure(verdicts, plan.rules, bool(plan.port), partial(_command_for_one_deck, outcome))
    lines += (f"{sentence}." for sentence in _exact_only(outcome.suite))
    lines += _decks_summary(outcome)
    if outcome.report:
        lines += _report_summary(outcome.report, plan.verbose)
    return [*lines, "PASSED" if outcome.passed else "FAILED"]


def notes(outcome: Outcome) -> Iterator[str]:
    plan, suite = outcome.plan, outcome.suite
    yield from (*plan.rules.notes(), *suite.notes, *(plan.port.notes() if plan.port else ()))
    yield from list(dict.fromkeys(outcome.total.notes))[: None if plan.verbose else _MOST_NOTES]
    if suite.is_whole and (unused := suite.unused_printouts()):
        yield f"no deck goes with these golden printouts: {named(unused)}"
    unstored = [verdict for verdict in outcome.verdicts if verdict.lacks_frames]
    if unstored and not is_shipped_golden_folder(suite.golden):
        as_images = any(verdict.has_images for verdict in unstored)
        how = "are not stored, or only as images, which cannot be compared" if as_images else "are not stored"
        remedy = f"`{plan.to_update(suite, '--frames')}` stores them"
        yield f"some frames of {named([verdict.name for verdict in unstored])} {how}; {remedy}"


def notes_for_json(outcome: Outcome) -> list[str]:
    """What the report would have said, and its JSON does not."""
    advice = advice_for(outcome.verdicts, outcome.plan.rules, bool(outcome.plan.port))
    return [*_exact_only(outcome.suite), *(f"{finding}: {'. '.join(remedy)}" for finding, *remedy in advice)]


def nothing_to_check(suite: Suite) -> str:
    why = "has decks only in subfolders with no golden printouts" if suite.passed_over else "holds no .deck file"
    return f"nothing to check, as {printable(str(suite.folder))} {why}"


def _exact_only(suite: Suite) -> list[str]:
    decks = filter(suite.is_exact_only, suite.passed_over)
    return [f"{suite.name_of(deck)} is passed over: {suite.passed_over[deck]}" for deck in decks]


def _decks_summary(outcome: Outcome) -> Iterator[str]:
    total, tolerance = outcome.total, outcome.plan.rules.tolerance
    passed = sum(verdict.passed for verdict in outcome.verdicts)
    compared = (
        f"{format_count(total.cells_compared, 'cell')} and {format_count(total.frames_compared, 'frame')} compared"
    )
    yield f"Decks: {passed} of {len(outcome.verdicts)} match their golden files ({compared})."
    if tolerance and not total.differences:
        by_atol = f", apart from {format_count(total.by_atol, 'cell')} that only --atol let through"
        yield f"The worst relative difference is {total.worst:.2g}{by_atol if tolerance.absolute else ''}."


def _report_summary(found: Agreement, verbose: bool) -> list[str]:
    most = _MOST_REPORT_CELLS_IF_VERBOSE if verbose else _MOST_REPORT_CELLS
    lines = [line for cell in found.unexplained[:most] for line in wrapped(f"FAIL  {cell}", " " * 6)]
    totals = f"{found.equal} cells equal to the scan, {found.errata} errata, {len(found.unexplained)} unexplained"
    return [*lines, f"Report: {totals}."]


def _command_for_one_deck(outcome: Outcome, name: str) -> str:
    plan = outcome.plan
    options: list[tuple[str, object]] = [("--only", name)]
    if plan.port:
        free = (folder for folder in map(Path, ("out", "saved", "kept")) if not outcome.suite.is_read_from(folder))
        options.append(("--save", plan.save or next(free, None)))
    if tolerance := plan.rules.tolerance:
        options += [("--rtol", tolerance.relative), ("--atol", tolerance.absolute or None)]
    options += [("--ignore", pattern.pattern) for pattern in plan.rules.ignore]
    if plan.port:
        options += [("--timeout", plan.port.timeout), ("--command", plan.port.command)]
    words = []
    for flag, value in options:
        if value is not None:
            words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return plan.command_line(*words, *([] if plan.port else ["--verbose"]))
