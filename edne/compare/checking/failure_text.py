"""A failed check in words, on one screen: where the differences lie, the smallest deck, and what to do next."""

import re
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

from edne.common.formatting import format_count, format_table, join_with_and
from edne.common.text_files import printable
from edne.compare.checking.shipped import EXACT_ONLY, as_shown
from edne.compare.checking.verdict import Verdict, explaining_quirks, without_overflow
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
    in_order,
    parts_in,
    total_of,
)
from edne.emulator.compute.curves import curve_count

_COLUMNS = 120
_MOST_LINES = 32  # which leaves room on a screen of 40 for the totals and notes
_MOST_EXAMPLE_LINES = 11
_MOST_NAME_COLUMNS = 180
_FAIR_TOLERANCE = "A right port, in single or double precision, passes edne's own decks with --rtol 1e-5 alone"

_NO_PRINTOUT = {Cause.NO_RESULT, Cause.UNREADABLE}
_OUT_OF_STEP = {Cause.MOVED, Cause.MISSING, Cause.EXTRA, Cause.POINT_COUNT}  # then cells may have the wrong partners
_WHERE = {
    Part.COMPUTED: "the ranks up to (L + 1) / 2, which statements 20 and 30 compute",
    Part.MIRRORED: "the ranks above (L + 1) / 2, which statement 40 copies",
    Part.MEAN: "MEAN",
    Part.SDEV: "SDEV",
    Part.CURVES: "the curves",
    Part.LAYOUT: "the layout",
    Part.FRAMES: "the frames",
}
_SHORT_NAMES = {**_WHERE, Part.COMPUTED: "the computed ranks", Part.MIRRORED: "the mirrored ranks"}
_HOW = {  # beside the part's name
    Cause.MOVED: "their order",
    Cause.MISSING: "some are missing",
    Cause.EXTRA: "some are extra",
    Cause.POINT_COUNT: "their number of points",
    Cause.CUT_OFF: "it is cut off",
    Cause.CHANGED_LINE: "headings or columns",
    Cause.PAGE_BREAK: "page breaks",
    Cause.STRAY_LINE: "lines that belong to no table",
    Cause.SPACING: "blank lines, form feeds or trailing blanks",
}
_HOW_IN_LAYOUT = {
    **_HOW,
    Cause.MOVED: "the order of the tables",
    Cause.MISSING: "tables are missing",
    Cause.EXTRA: "there are extra tables",
}


def failure(
    verdicts: Sequence[Verdict], rules: ComparisonRules, of_port: bool, rerun: Callable[[str], str]
) -> list[str]:
    """The lines of the report. `rerun` gives the command for one deck."""
    failed = sorted((verdict for verdict in verdicts if not verdict.passed), key=lambda verdict: verdict.size)
    shown = _best_example(failed, total_of(verdict.found for verdict in verdicts))
    others = [verdict for verdict in failed if verdict is not shown]
    side = "yours" if of_port else "our run"
    top = [*_overview(verdicts, failed, rules, of_port), "", *_example(shown, side, is_only=not others), ""]
    bottom = wrapped(f"Also failing: {_names(others)}") if others else []
    if len(verdicts) > 1:
        bottom.append(f"To see one:  {rerun(shown.name)}")
    quirks = _quirks([shown, *others], explaining_quirks(verdicts), room=_MOST_LINES - len(top) - len(bottom))
    return top + quirks + bottom


def every_deck(verdicts: Sequence[Verdict]) -> list[str]:
    quirks, lines = explaining_quirks(verdicts), []
    for verdict in verdicts:
        lines.append(f"{'ok' if verdict.passed else 'FAIL':6}{printable(as_shown(verdict.deck))}")
        sentences = [f"This deck leans on a 7094 quirk: {sentence}" for sentence in quirks.get(verdict.deck, ())]
        lines += (textwrap.indent(text, " " * 6) for text in (*verdict.found.lines(), *sentences))
    return lines


def advice_for(verdicts: Sequence[Verdict], rules: ComparisonRules, of_port: bool) -> list[tuple[str, ...]]:
    """Each finding, with the sentences of its remedy."""
    comparisons = [verdict.found for verdict in without_overflow(verdicts)]
    return advice(comparisons, rules, on_tolerance=[_FAIR_TOLERANCE] if of_port else [])


def _overview(
    verdicts: Sequence[Verdict], failed: Sequence[Verdict], rules: ComparisonRules, of_port: bool
) -> list[str]:
    comparisons = [verdict.found for verdict in without_overflow(verdicts)]
    lines = [f"{len(failed):,} of {format_count(len(verdicts), 'deck')} {'fails' if len(failed) == 1 else 'fail'}."]
    if len(comparisons) < len(verdicts):
        lines.append(
            f"One is {EXACT_ONLY}, on which the 7094 overflows, and which a tolerance passes over. Of the rest:"
        )
    lines += wrapped(_without_printout(failed)) + wrapped(_where(total_of(comparisons)))
    for finding, *remedy in advice_for(verdicts, rules, of_port):
        lines += [f"{finding[0].upper()}{finding[1:]}:", *(f"  {sentence}." for sentence in remedy)]
    return lines


def _best_example(failed: Sequence[Verdict], total: Comparison) -> Verdict:
    """The smallest failure, but first among those that print something, and that no tolerance or quirk explains."""

    def drawbacks(verdict: Verdict) -> tuple[bool, ...]:
        says_nothing = not total.parts_compared and not verdict.found.causes & _NO_PRINTOUT
        # For L = 1 the curves are the same at every k, so a printout does not show which of them it lacks.
        is_vague = (Part.CURVES, Cause.MISSING) in verdict.found.kinds and any(
            1 in case.pasts for case in verdict.cases
        )
        return not verdict.is_plainly_wrong, verdict.size == 0, says_nothing, is_vague

    return min(failed, key=lambda verdict: (drawbacks(verdict), verdict.size))


def _without_printout(failed: Sequence[Verdict]) -> str:
    names = [printable(verdict.name) for verdict in failed if verdict.found.causes & _NO_PRINTOUT]
    if not names:
        return ""
    if len(names) == len(failed):
        return "There is no printout to compare."
    more = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
    return f"There is no printout to compare for {names[0]}{more}."


def _where(total: Comparison) -> str:
    """Where the differences lie, and what matches. Tolerable ones are left to the advice, if there are others."""
    all_kinds = total.kinds - {(Part.LAYOUT, Cause.UNREADABLE)}
    if not all_kinds:
        return ""
    if not total.parts_compared:
        return "No table or curve is in both printouts."
    kinds = {(part, cause) for part, cause in all_kinds if cause not in TOLERABLE} or all_kinds
    matching = total.parts_compared - parts_in(all_kinds)
    if parts_in(kinds) != parts_in(all_kinds):
        sentence = f"Beyond what a tolerance allows, the differences lie only in {_places(kinds)}."
    else:
        sentence = f"The differences lie {'only ' if matching else ''}in {_places(kinds)}."
    if matching:
        sentence += f" What matches: {join_with_and([_SHORT_NAMES[part] for part in in_order(matching)])}."
    return sentence


def _places(kinds: set[Kind]) -> str:
    parts = parts_in(kinds)
    names = _WHERE if len(parts) == 1 else _SHORT_NAMES
    return join_with_and([names[part] + _how(part, kinds) for part in in_order(parts)])


def _how(part: Part, kinds: set[Kind]) -> str:
    phrases = _HOW_IN_LAYOUT if part is Part.LAYOUT else _HOW
    ways = [phrase for cause, phrase in phrases.items() if (part, cause) in kinds]
    if ways and (part, Cause.VALUE) in kinds:
        ways.insert(0, "their values")
    return f" ({'; '.join(ways)})" if ways else ""


def _example(verdict: Verdict, side: str, is_only: bool) -> list[str]:
    """A deck's gravest differences: the first cells side by side, and a sentence or two for each other kind."""
    causes = (verdict.found.causes - TOLERABLE) or verdict.found.causes
    cells, sentences = list[Cell](), list[str]()
    for cause in sorted(causes, key=lambda cause: cause.value):
        examples = verdict.found.examples[cause]
        if not examples[0].cell:
            sentences += (difference.sentence for difference in examples[:2])
        elif not cells:
            cells = _cells_in_one_section(examples)
    title = f"{'It' if is_only else 'The smallest'} is {printable(verdict.name)}"
    if not cells or causes & _OUT_OF_STEP:
        return [f"{title}:", *_within(sentences, _MOST_EXAMPLE_LINES)]

    section, cell_lines = cells[0].place.section, _side_by_side(cells, side)
    if sentences:
        lead = [f"{title}:", *_within(sentences, _MOST_EXAMPLE_LINES - len(cell_lines)), f"  In {section}:"]
    else:
        lead = [f"{title}, {section}:"]
    return [*lead, *cell_lines, *_trace(cells[0], verdict)]


def _within(sentences: list[str], room: int) -> list[str]:
    """The first sentence, and as many more as fit in that many lines."""
    lines: list[str] = []
    for sentence in sentences:
        more = _indented(sentence)
        if lines and len(lines) + len(more) > room:
            break
        lines += more
    return lines


def _cells_in_one_section(differences: list[Difference]) -> list[Cell]:
    cells = [difference.cell for difference in differences if difference.cell]
    return [cell for cell in cells if cell.place.section == cells[0].place.section]


def _side_by_side(cells: list[Cell], side: str) -> list[str]:
    heading = ("rank", "k") if isinstance(cells[0].place, TablePlace) else ("point", "")
    rows = [(*heading, "expected", side)]
    for cell in cells:
        place = cell.place
        where = (str(place.rank), place.row) if isinstance(place, TablePlace) else (str(place.point), place.axis)
        rows.append((*where, cell.expected or "nothing", cell.found or "nothing"))
    return format_table(rows).splitlines()


def _trace(cell: Cell, verdict: Verdict) -> list[str]:
    place = cell.place
    flags = _table_flags(place) if isinstance(place, TablePlace) else _curve_flags(place, verdict)
    if not flags:
        return []
    is_rank = isinstance(place, CurvePlace) and place.axis == "M"
    which = ", which is X in this trace" if is_rank else ""
    return [f"How the 7094 computed {place}{which}:", f"  edne trace {flags}"]


def _table_flags(place: TablePlace) -> str:
    row = f"--count {place.row}" if place.row.isdigit() else f"--{place.row.lower()}"
    return f"--past {place.past} --future {place.future} --rank {place.rank} {row}"


def _curve_flags(place: CurvePlace, verdict: Verdict) -> str:
    # Only the deck knows the step.
    curves_so_far = 0
    for case in verdict.cases:
        curves_so_far += curve_count(case)
        if place.subject and place.curve <= curves_so_far:
            past, future, count = place.subject
            step = f"{abs(case.step).normalize():f}"
            return f"--past {past} --future {future} --step {step} --point {place.point} --count {count}"
    return ""


def _quirks(failed: Sequence[Verdict], quirks: dict[Path, list[str]], room: int) -> list[str]:
    """Two quirks for the first deck and one for each other, in about that many lines."""
    explained = [verdict for verdict in failed if quirks.get(verdict.deck)]
    lines: list[str] = []
    for named, verdict in enumerate(explained):
        first, *others = quirks[verdict.deck][: 1 if named else 2]
        more = wrapped(f"{printable(verdict.name)} leans on a 7094 quirk: {first}", "  ")
        more += (line for sentence in others for line in wrapped(f"  and on this: {sentence}", "  "))
        if len(lines) + len(more) > room:
            lines.append(f"--verbose names the quirks of {len(explained) - named:,} more.")
            break
        lines += more
    return [*lines, ""] if lines else []


def _names(verdicts: Sequence[Verdict]) -> str:
    """As many of the decks' names as fit two lines."""
    names: list[str] = []
    for verdict in verdicts:
        if len(", ".join([*names, verdict.name])) > _MOST_NAME_COLUMNS:
            return f"{', '.join(names)} and {len(verdicts) - len(names):,} more".lstrip()
        names.append(printable(verdict.name))
    return ", ".join(names)


def _indented(sentence: str) -> list[str]:
    # An indented line quotes a file, so it is cut to fit and never wrapped.
    lines = []
    for line in sentence.split("\n"):
        lines += [f"  {line}"[:_COLUMNS]] if line.startswith(" ") else wrapped(f"  {line}", "    ")
    return lines


def wrapped(text: str, indent: str = "") -> list[str]:
    """Wrap a text. What is quoted, such as a card, has columns that matter, and stays on one line."""
    glued = re.sub('"[^"]*"', lambda quote: quote[0].replace(" ", "\0"), text)
    lines = textwrap.wrap(glued, _COLUMNS, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return [line.replace("\0", " ") for line in lines]
