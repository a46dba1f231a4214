"""The report of a failed check, sized to fit one screen.

The report says where the differences lie, shows one small failing deck as an example, and suggests what to do next.
"""

import re
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

from edne.common.formatting import format_count, format_table, join_with_and
from edne.common.text_files import printable
from edne.compare.checking.shipped import EXACT_ONLY_DECK, display_path
from edne.compare.checking.verdict import Verdict, exclude_overflow_deck, plausible_quirks_by_deck
from edne.compare.diffing.text import advice
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import (
    TOLERABLE,
    Cause,
    Cell,
    Comparison,
    CurvePlace,
    Difference,
    Kind,
    Part,
    TablePlace,
    distinct_parts,
    merge_comparisons,
    sort_parts,
)
from edne.emulator.compute.curves import curve_count
from edne.emulator.reader.deck import Case

_LINE_WIDTH = 120
_MAX_LINES = 32  # This leaves room for the totals and notes on a 40-line screen.
_MAX_EXAMPLE_LINES = 11
_MAX_NAME_LIST_LENGTH = 180  # characters, which fit on two lines
_MAX_EXAMPLES_PER_CAUSE = 2
_PORT_TOLERANCE_ADVICE = "A correct port in single or double precision passes edne's own decks with --rtol 1e-5"

_NO_PRINTOUT_CAUSES = {Cause.NO_RESULT, Cause.UNREADABLE}
# After any of these, a cell may have been compared with the wrong cell of the other printout.
_MISALIGNING_CAUSES = {Cause.MOVED, Cause.MISSING, Cause.EXTRA, Cause.POINT_COUNT}
_LONG_PART_NAMES = {
    Part.COMPUTED: "the probabilities for ranks up to (L + 1) / 2, which FORTRAN statements 20 and 30 compute",
    Part.MIRRORED: "the probabilities for ranks above (L + 1) / 2, which FORTRAN statement 40 copies by symmetry",
    Part.MEAN: "the MEAN rows",
    Part.SDEV: "the SDEV rows",
    Part.CURVES: "the curves",
    Part.LAYOUT: "the layout",
    Part.FRAMES: "the plotter frames",
}
_SHORT_PART_NAMES = {
    **_LONG_PART_NAMES,
    Part.COMPUTED: "the first half of the ranks",
    Part.MIRRORED: "the second half of the ranks",
}
# These phrases go in parentheses after the name of a part.
_CAUSE_PHRASES = {
    Cause.MOVED: "they are out of order",
    Cause.MISSING: "some are missing",
    Cause.EXTRA: "some are extra",
    Cause.POINT_COUNT: "their number of points",
    Cause.CUT_OFF: "the printout is truncated",
    Cause.CHANGED_LINE: "headings or columns",
    Cause.PAGE_BREAK: "page breaks",
    Cause.STRAY_LINE: "lines that belong to no table",
    Cause.SPACING: "blank lines, form feeds or trailing blanks",
}
_LAYOUT_CAUSE_PHRASES = {
    **_CAUSE_PHRASES,
    Cause.MOVED: "tables are out of order",
    Cause.MISSING: "tables are missing",
    Cause.EXTRA: "there are extra tables",
}


def format_failure(
    verdicts: Sequence[Verdict], rules: ComparisonRules, is_port: bool, rerun_command: Callable[[str], str]
) -> list[str]:
    """Return the lines of the report for a check in which at least one deck failed.

    `is_port` is True if a port was tested rather than edne itself. `rerun_command` takes a deck's name and returns the
    command line that checks only that deck.
    """
    failed = [verdict for verdict in verdicts if not verdict.passed]
    failed.sort(key=lambda verdict: verdict.expected_bytes)
    example = _choose_example(failed, merge_comparisons(verdict.comparison for verdict in verdicts))
    others = [verdict for verdict in failed if verdict is not example]

    actual_heading = "your port" if is_port else "edne"
    overview = _format_overview(verdicts, failed, rules, is_port)
    top = [*overview, "", *_format_example(example, actual_heading, is_only_failure=not others), ""]
    if example.generated_cards:
        top += [*format_generated_cards(example), ""]
    bottom = []
    if others:
        bottom += wrap_keeping_quotes(f"Other failing decks: {_list_deck_names(others)}")
    if len(verdicts) > 1:
        bottom.append(f"To check one deck:  {rerun_command(example.name)}")
    lines_left = _MAX_LINES - len(top) - len(bottom)
    return top + _format_quirks([example, *others], plausible_quirks_by_deck(verdicts), lines_left) + bottom


def format_generated_cards(verdict: Verdict) -> list[str]:
    """Return lines that show the cards of a generated deck, and what the 7094 reads from each of its cases."""
    lines = [f"These are the cards of {verdict.name}, with | marking both ends of each card:"]
    lines += (f"  |{card}|" for card in verdict.generated_cards)
    lines += (f"Case {number} asks for {_describe_case(case)}." for number, case in enumerate(verdict.cases, 1))
    return lines


def _describe_case(case: Case) -> str:
    """Return a phrase such as "tables at L = 3 to 4 and N = 1"."""
    outputs = []
    if case.tables:
        outputs.append("tables")
    if case.curves:
        outputs.append(f"curves (DELM = {abs(float(case.step)):.12g})")
    if not outputs:
        return "nothing, because neither option is 1"
    pasts, futures = (f"{loop[0]} to {loop[-1]}" if len(loop) > 1 else loop[0] for loop in (case.pasts, case.futures))
    return f"{join_with_and(outputs)} at L = {pasts} and N = {futures}"


def smallest_generated_failure(verdicts: Sequence[Verdict]) -> Verdict:
    """Return the failed deck with the fewest cases and then the shortest printout.

    A deck that a tolerance would pass is chosen only if there is no other.
    """
    failed = [verdict for verdict in verdicts if not verdict.passed]
    serious = [verdict for verdict in failed if verdict.has_unexplained_difference]
    return min(serious or failed, key=lambda verdict: (len(verdict.cases), verdict.expected_bytes))


def format_all_decks(verdicts: Sequence[Verdict]) -> list[str]:
    """Return the --verbose listing: "ok" or "FAIL" for each deck, followed by its differences and quirks."""
    quirks = plausible_quirks_by_deck(verdicts)
    lines = []
    for verdict in verdicts:
        status = "ok" if verdict.passed else "FAIL"
        name = verdict.name if verdict.generated_cards else display_path(verdict.deck)
        lines.append(f"{status:6}{printable(name)}")
        quirk_lines = [f"This deck {_quirk_lead_in(verdict)}: {sentence}" for sentence in quirks.get(verdict.deck, ())]
        lines += (textwrap.indent(text, " " * 6) for text in verdict.comparison.lines() + quirk_lines)
    return lines


def collect_advice(verdicts: Sequence[Verdict], rules: ComparisonRules, is_port: bool) -> list[tuple[str, ...]]:
    """Return advice on the decks' differences, as tuples of a finding followed by the sentences of its remedy."""
    comparisons = [verdict.comparison for verdict in exclude_overflow_deck(verdicts)]
    return advice(comparisons, rules, on_tolerance=[_PORT_TOLERANCE_ADVICE] if is_port else [])


def _format_overview(
    verdicts: Sequence[Verdict], failed: Sequence[Verdict], rules: ComparisonRules, is_port: bool
) -> list[str]:
    """Return the report's opening lines: how many decks fail, where the differences lie, and the advice."""
    comparisons = [verdict.comparison for verdict in exclude_overflow_deck(verdicts)]
    lines = [f"{len(failed):,} of {format_count(len(verdicts), 'deck')} {'fails' if len(failed) == 1 else 'fail'}."]
    if len(comparisons) < len(verdicts):
        lines += wrap_keeping_quotes(
            f"One of them is {EXACT_ONLY_DECK}, on which the 7094 overflows. A check with a tolerance skips that deck, "
            "so this summary covers only the others."
        )
    lines += wrap_keeping_quotes(_describe_missing_printouts(failed))
    lines += wrap_keeping_quotes(_locate_differences(merge_comparisons(comparisons)))
    for finding, *remedy in collect_advice(verdicts, rules, is_port):
        lines += wrap_keeping_quotes(f"{finding[0].upper()}{finding[1:]}.")
        for sentence in remedy:
            lines += _indent_and_wrap(f"{sentence}.")
    return lines


def _choose_example(failed: Sequence[Verdict], total: Comparison) -> Verdict:
    """Return the failed deck that makes the most useful example. `total` is the sum of all the decks' comparisons.

    This is the deck with the smallest expected printout, except that a deck is preferred if no tolerance or quirk
    explains its failure, and then if it is expected to print something.
    """
    if failed[0].generated_cards:
        return smallest_generated_failure(failed)

    def drawbacks(verdict: Verdict) -> tuple[bool, ...]:
        """Return a flag for each reason not to show this deck, with the most important first."""
        comparison = verdict.comparison
        # If nothing at all could be compared, a deck that shows a crash or unreadable output says why.
        is_uninformative = not total.parts_compared and not comparison.causes & _NO_PRINTOUT_CAUSES
        # For L = 1 the curves are the same at every k, so a printout does not show which of them is missing.
        lacks_curve = (Part.CURVES, Cause.MISSING) in comparison.kinds
        is_ambiguous = lacks_curve and any(1 in case.pasts for case in verdict.cases)
        return not verdict.has_unexplained_difference, verdict.expected_bytes == 0, is_uninformative, is_ambiguous

    return min(failed, key=lambda verdict: (drawbacks(verdict), verdict.expected_bytes))


def _describe_missing_printouts(failed: Sequence[Verdict]) -> str:
    """Return a sentence about the failed decks that have no readable printout to compare, or "" if there are none."""
    names = [printable(verdict.name) for verdict in failed if verdict.comparison.causes & _NO_PRINTOUT_CAUSES]
    if not names:
        return ""
    decks = names[0]
    if len(names) > 1:
        decks += f" and {format_count(len(names) - 1, 'other deck')}"
    return f"The output could not be compared for {decks}."


def _locate_differences(total: Comparison) -> str:
    """Return sentences that say which parts of the output differ and which match, or "" if there is nothing to say.

    If some differences are beyond any tolerance, only those are located here. The advice covers the tolerable ones.
    """
    all_kinds = total.kinds - {(Part.LAYOUT, Cause.UNREADABLE)}
    if not all_kinds:
        return ""
    if not total.parts_compared:
        return "The expected and actual printouts have no table or curve in common."
    kinds = {(part, cause) for part, cause in all_kinds if cause not in TOLERABLE} or all_kinds
    matching_parts = total.parts_compared - distinct_parts(all_kinds)
    if distinct_parts(kinds) != distinct_parts(all_kinds):
        sentence = f"The differences that a tolerance would not fix are only in {_list_parts(kinds)}."
    elif matching_parts:
        sentence = f"The differences are only in {_list_parts(kinds)}."
    else:
        sentence = f"The differences are in {_list_parts(kinds)}."
    if matching_parts:
        matching_names = [_SHORT_PART_NAMES[part] for part in sort_parts(matching_parts)]
        sentence += f" These parts match: {join_with_and(matching_names)}."
    return sentence


def _list_parts(kinds: set[Kind]) -> str:
    """Return a phrase that lists the differing parts, such as "the MEAN rows and the layout (page breaks)"."""
    parts = distinct_parts(kinds)
    names = _LONG_PART_NAMES if len(parts) == 1 else _SHORT_PART_NAMES
    return join_with_and([names[part] + _describe_causes(part, kinds) for part in sort_parts(parts)])


def _describe_causes(part: Part, kinds: set[Kind]) -> str:
    """Return how a part differs, in parentheses, such as " (page breaks)". Return "" if only its values differ."""
    phrase_by_cause = _LAYOUT_CAUSE_PHRASES if part is Part.LAYOUT else _CAUSE_PHRASES
    phrases = [phrase for cause, phrase in phrase_by_cause.items() if (part, cause) in kinds]
    if not phrases:
        return ""
    if (part, Cause.VALUE) in kinds:
        phrases.insert(0, "their values")
    return f" ({'; '.join(phrases)})"


def _format_example(verdict: Verdict, actual_heading: str, is_only_failure: bool) -> list[str]:
    """Return lines that show the most serious differences of one deck.

    The first differing cells appear in a table, whose column of actual values is headed `actual_heading`. Each cause
    that does not concern a cell gets a sentence or two.
    """
    causes = (verdict.comparison.causes - TOLERABLE) or verdict.comparison.causes
    cells: list[Cell] = []
    sentences: list[str] = []
    for cause in sorted(causes, key=lambda cause: cause.value):
        examples = verdict.comparison.examples[cause]
        if not examples[0].cell:
            sentences += (difference.message for difference in examples[:_MAX_EXAMPLES_PER_CAUSE])
        elif not cells:
            cells = _cells_in_first_section(examples)
    subject = "The failing deck" if is_only_failure else "The simplest failing deck"
    title = f"{subject} is {printable(verdict.name)}"
    if not cells or causes & _MISALIGNING_CAUSES:
        return [f"{title}:", *_fit_sentences(sentences, _MAX_EXAMPLE_LINES)]

    section = cells[0].place.section
    cell_lines = _format_cell_table(cells, actual_heading)
    if sentences:
        sentence_lines = _fit_sentences(sentences, _MAX_EXAMPLE_LINES - len(cell_lines))
        introduction = [f"{title}:", *sentence_lines, f"  These values differ in {section}:"]
    else:
        introduction = [f"{title}. These values differ in {section}:"]
    return [*introduction, *cell_lines, *_suggest_trace(cells[0], verdict)]


def _fit_sentences(sentences: list[str], max_lines: int) -> list[str]:
    """Indent and wrap as many sentences as fit in `max_lines` lines. The first sentence is always included."""
    lines: list[str] = []
    for sentence in sentences:
        sentence_lines = _indent_and_wrap(sentence)
        if lines and len(lines) + len(sentence_lines) > max_lines:
            break
        lines += sentence_lines
    return lines


def _cells_in_first_section(differences: list[Difference]) -> list[Cell]:
    """Return the differing cells that lie in the same table or curve as the first one."""
    cells = [difference.cell for difference in differences if difference.cell]
    return [cell for cell in cells if cell.place.section == cells[0].place.section]


def _format_cell_table(cells: list[Cell], actual_heading: str) -> list[str]:
    """Return the lines of a table with each cell's position, its expected text and its actual text."""
    if isinstance(cells[0].place, TablePlace):
        rows = [("rank", "k", "expected", actual_heading)]
    else:
        rows = [("point", "", "expected", actual_heading)]
    for cell in cells:
        place = cell.place
        if isinstance(place, TablePlace):
            position = (str(place.rank), place.row)
        else:
            position = (str(place.point), place.axis)
        rows.append((*position, cell.expected or "nothing", cell.actual or "nothing"))
    return format_table(rows).splitlines()


def _suggest_trace(cell: Cell, verdict: Verdict) -> list[str]:
    """Return lines that give the `edne trace` command for a cell, or no lines if the command is unknown."""
    place = cell.place
    if isinstance(place, TablePlace):
        flags = _table_trace_flags(place)
    else:
        flags = _curve_trace_flags(place, verdict)
    if not flags:
        return []
    heading = f"To see how the 7094 computed {place}"
    if isinstance(place, CurvePlace) and place.axis == "M":
        heading += ", which the trace calls X"
    return [f"{heading}:", f"  edne trace {flags}"]


def _table_trace_flags(place: TablePlace) -> str:
    """Return the flags that make `edne trace` show one cell of a table."""
    row = f"--count {place.row}" if place.row.isdigit() else f"--{place.row.lower()}"
    return f"--past {place.past} --future {place.future} --rank {place.rank} {row}"


def _curve_trace_flags(place: CurvePlace, verdict: Verdict) -> str:
    """Return the flags that make `edne trace` show one point of a curve, or "" if the curve cannot be identified.

    A printout does not give the step, so it is taken from the case of the deck that produces the curve.
    """
    curves_so_far = 0
    for case in verdict.cases:
        curves_so_far += curve_count(case)
        if place.subject and place.curve <= curves_so_far:
            past, future, count = place.subject
            step = f"{abs(case.step).normalize():f}"
            return f"--past {past} --future {future} --step {step} --point {place.point} --count {count}"
    return ""


def _format_quirks(failed: Sequence[Verdict], quirks: dict[Path, list[str]], max_lines: int) -> list[str]:
    """Describe up to two quirks of the first deck that has any, and one of each other deck, in about `max_lines`."""
    explained = [verdict for verdict in failed if quirks.get(verdict.deck)]
    explained.sort(key=lambda verdict: not verdict.card_rule)  # Card rules come first, so that they fit.
    lines: list[str] = []
    for decks_shown, verdict in enumerate(explained):
        sentences = quirks[verdict.deck]
        deck_lines = wrap_keeping_quotes(f"{printable(verdict.name)} {_quirk_lead_in(verdict)}: {sentences[0]}", "  ")
        if decks_shown == 0 and len(sentences) > 1:
            deck_lines += wrap_keeping_quotes(f"  It also depends on this quirk: {sentences[1]}", "  ")
        if len(lines) + len(deck_lines) > max_lines:
            remaining = format_count(len(explained) - decks_shown, "more deck")
            lines.append(f"Use --verbose to see the quirks or card rules for {remaining}.")
            break
        lines += deck_lines
    if lines:
        lines.append("")
    return lines


def _quirk_lead_in(verdict: Verdict) -> str:
    return "tests this card rule" if verdict.card_rule else "depends on a 7094 quirk"


def _list_deck_names(verdicts: Sequence[Verdict]) -> str:
    """Join as many deck names as fit on two lines, and say how many more there are."""
    names: list[str] = []
    for verdict in verdicts:
        if len(", ".join([*names, verdict.name])) > _MAX_NAME_LIST_LENGTH:
            return f"{', '.join(names)} and {len(verdicts) - len(names):,} more".lstrip()
        names.append(printable(verdict.name))
    return ", ".join(names)


def _indent_and_wrap(sentence: str) -> list[str]:
    """Indent a message by two spaces and wrap it. A line that is already indented quotes a file, and is truncated."""
    lines = []
    for line in sentence.split("\n"):
        if line.startswith(" "):
            lines.append(f"  {line}"[:_LINE_WIDTH])
        else:
            lines += wrap_keeping_quotes(f"  {line}", "    ")
    return lines


def wrap_keeping_quotes(text: str, indent: str = "") -> list[str]:
    """Wrap text to the report's width, starting each line after the first with `indent`.

    Text in double quotes is never split, because it may be a card whose columns matter.
    """
    protected = re.sub('"[^"]*"', lambda quote: quote[0].replace(" ", "\0"), text)
    lines = textwrap.wrap(
        protected, _LINE_WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]
