"""The text output of a check: its report and its notes."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from edne.common.formatting import format_count
from edne.common.text_files import printable
from edne.compare.checking.failure_text import (
    collect_advice,
    format_all_decks,
    format_failure,
    smallest_generated_failure,
    wrap_keeping_quotes,
)
from edne.compare.checking.plan import CheckOutcome
from edne.compare.checking.report_tables import Agreement
from edne.compare.checking.shipped import is_shipped_golden_folder
from edne.compare.checking.suite import Suite, list_first_names

_MAX_PRINTOUT_NOTES = 3  # This limits the notes on individual printouts, unless --verbose is given.
_MAX_STRICT_FAILURES = 3  # unless --verbose is given
_MAX_REPORT_CELLS = 2  # unexplained cells of the 1968 report's scan
_MAX_REPORT_CELLS_IF_VERBOSE = 20
_SAVE_FOLDER_CANDIDATES = (Path("out"), Path("saved"), Path("kept"))


def format_text(outcome: CheckOutcome) -> list[str]:
    """Return the lines of a check's report, ending with a line that says PASSED or FAILED."""
    plan = outcome.plan
    verdicts = outcome.verdicts
    if not verdicts:
        return [f"FAILED: {explain_no_decks(outcome.suite)}."]
    lines = [f"{action:9}{printable(str(path))}" for action, path in outcome.changes]
    if plan.update:
        lines.append(f"Changed {format_count(len(outcome.changes), 'golden file')}.")
    if plan.verbose:
        lines += format_all_decks(verdicts)
    if not all(verdict.passed for verdict in verdicts):
        lines += format_failure(verdicts, plan.rules, bool(plan.port), partial(_command_for_one_deck, outcome))
    lines += (f"{sentence}." for sentence in _explain_exact_only_skips(outcome.suite))
    lines += _summarise_decks(outcome)
    lines += _summarise_unstored_decks(outcome)
    lines += _list_strict_failures(outcome)
    if outcome.report:
        lines += _summarise_agreement(outcome.report, plan.verbose)
    return [*lines, "PASSED" if outcome.passed else "FAILED"]


def collect_notes(outcome: CheckOutcome) -> Iterator[str]:
    """Yield the notes for standard error, such as what was skipped and which golden files are unused or missing."""
    plan = outcome.plan
    suite = outcome.suite
    yield from plan.rules.notes()
    yield from suite.notes
    if plan.port:
        yield from plan.port.notes()

    printout_notes = list(dict.fromkeys(outcome.total.notes))
    if not plan.verbose:
        printout_notes = printout_notes[:_MAX_PRINTOUT_NOTES]
    yield from printout_notes

    if unused := suite.unused_printouts():
        yield f"these golden printouts have no deck, so they were not checked: {list_first_names(unused)}"
    if unused := suite.unused_frame_folders():
        yield f"these folders of golden frames have no deck, so they were not checked: {list_first_names(unused)}"

    lacking_frames = [verdict for verdict in outcome.verdicts if verdict.lacks_frames]
    if lacking_frames and not is_shipped_golden_folder(suite.golden):
        problem = "have no golden file"
        if any(verdict.has_images for verdict in lacking_frames):
            problem += " or are stored only as images"
        names = list_first_names([verdict.name for verdict in lacking_frames])
        command = plan.update_command(suite, "--frames")
        yield f"some plotter frames of {names} {problem}, so they were not checked. To store them, run `{command}`"


def notes_for_json(outcome: CheckOutcome) -> list[str]:
    """Return extra notes for --json, with the advice and explanations that otherwise appear only in the text report."""
    advice = collect_advice(outcome.verdicts, outcome.plan.rules, bool(outcome.plan.port))
    notes = [
        *_explain_exact_only_skips(outcome.suite),
        *(". ".join(hint) for hint in advice),
        *_list_strict_failures(outcome),
    ]
    if outcome.plan.random_decks and not outcome.passed:
        smallest = smallest_generated_failure(outcome.verdicts)
        cards = ", ".join(f'"{card}"' for card in smallest.generated_cards)
        seed = outcome.plan.random_decks.seed
        notes.append(f"the smallest failing deck from seed {seed} is {smallest.name}, whose cards are {cards}")
    return notes


def explain_no_decks(suite: Suite) -> str:
    """Return a message that says why the suite has no decks to check."""
    if suite.skipped:
        reason = "has decks only in subfolders that have no golden printouts"
    else:
        reason = "contains no .deck file"
    return f"there is nothing to check, because {printable(str(suite.folder))} {reason}"


def _explain_exact_only_skips(suite: Suite) -> list[str]:
    """Return a sentence for each deck that was skipped because only an exact port can match it."""
    decks = filter(suite.is_exact_only, suite.skipped)
    return [f"The deck {suite.deck_name(deck)} was skipped, because {suite.skipped[deck]}" for deck in decks]


def _summarise_decks(outcome: CheckOutcome) -> Iterator[str]:
    """Yield a line on how many decks match, and one on the worst difference if all are within a tolerance."""
    total = outcome.total
    tolerance = outcome.plan.rules.tolerance
    passed = sum(verdict.passed for verdict in outcome.verdicts)
    compared = (
        f"{format_count(total.cells_compared, 'cell')} and {format_count(total.frames_compared, 'frame')} compared"
    )
    if random_decks := outcome.plan.random_decks:
        cells = format_count(total.cells_compared, "cell")
        decks = f"Decks generated from seed {random_decks.seed}"
        yield f"{decks}: {passed} of {len(outcome.verdicts)} match edne's output ({cells} compared)."
    else:
        yield f"Decks: {passed} of {len(outcome.verdicts)} match their golden files ({compared})."
    if tolerance and not total.differences:
        by_atol = ""
        if tolerance.absolute:
            by_atol = f", apart from {format_count(total.by_atol, 'cell')} that matched only because of --atol"
        yield f"The largest relative difference is {total.worst:.2g}{by_atol}."
        if total.by_underflow:
            cells = format_count(total.by_underflow, "cell")
            yield f"That figure excludes {cells} that matched only because of the allowance for underflow."
            yield "Where the 7094 underflowed to zero, any value from zero to ten times the true value is accepted."


def _summarise_unstored_decks(outcome: CheckOutcome) -> Iterator[str]:
    """Yield a line on the decks that have no golden printout, and so were skipped or compared with edne's run."""
    if skipped := outcome.suite.skipped_for_lack_of_golden:
        names = list_first_names([outcome.suite.deck_name(deck) for deck in skipped])
        reason = "its folder has" if len(skipped) == 1 else "their folders have"
        yield f"Skipped {format_count(len(skipped), 'deck')}, because {reason} no golden printouts: {names}."
    unstored = sum(not verdict.has_golden_printout for verdict in outcome.verdicts)
    if unstored and not outcome.plan.random_decks:
        yield f"The port was compared with edne's output on {format_count(unstored, 'deck')} with no golden printout."


def _list_strict_failures(outcome: CheckOutcome) -> list[str]:
    """Return a line for each of the first skipped decks and unused golden files that fail a strict check."""
    lines = [f"The strict check fails on {printable(name)}: {reason}." for name, reason in outcome.strict_failures]
    if outcome.plan.verbose or len(lines) <= _MAX_STRICT_FAILURES:
        return lines
    unlisted = len(lines) - _MAX_STRICT_FAILURES
    return [*lines[:_MAX_STRICT_FAILURES], f"It also fails on {unlisted:,} more. Use --verbose to list them."]


def _summarise_agreement(agreement: Agreement, verbose: bool) -> list[str]:
    """Return the first unexplained cells of the 1968 report's scan, followed by a line of totals."""
    max_cells = _MAX_REPORT_CELLS_IF_VERBOSE if verbose else _MAX_REPORT_CELLS
    lines = [
        line for cell in agreement.unexplained[:max_cells] for line in wrap_keeping_quotes(f"FAIL  {cell}", " " * 6)
    ]
    matching = format_count(agreement.equal, "matching cell")
    misread = format_count(agreement.errata, "known scanning error")
    unexplained = format_count(len(agreement.unexplained), "unexplained difference")
    return [*lines, f"Tables of the 1968 report: {matching}, {misread} and {unexplained}."]


def _command_for_one_deck(outcome: CheckOutcome, name: str) -> str:
    """Return a command line that repeats this check for one deck, adding --save for a port and --verbose otherwise."""
    plan = outcome.plan
    options: list[tuple[str, object]] = [("--only", name)]
    if plan.random_decks:
        options += [("--random", plan.random_decks.count), ("--seed", plan.random_decks.seed)]
    if plan.port:
        safe_folders = (folder for folder in _SAVE_FOLDER_CANDIDATES if not outcome.suite.overlaps_golden_files(folder))
        options.append(("--save", plan.save or next(safe_folders, None)))
    tolerance = plan.rules.tolerance
    if tolerance:
        options += [("--rtol", tolerance.relative), ("--atol", tolerance.absolute or None)]
    options += [("--ignore", pattern.pattern) for pattern in plan.rules.ignore]
    if plan.port:
        options += [("--timeout", plan.port.timeout), ("--command", plan.port.command)]

    arguments = []
    for flag, value in options:
        if value is None:
            continue
        if str(value).startswith("-"):  # As a separate argument, the value would be parsed as a flag.
            arguments.append(f"{flag}={value}")
        else:
            arguments += [flag, str(value)]
    if not plan.port:
        arguments.append("--verbose")
    return plan.command_line(*arguments)
