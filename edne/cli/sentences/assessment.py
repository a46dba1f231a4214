"""An assessment in plain words."""

from edne.cli.console import chance, counted, table
from edne.records.answers import Answer, Range
from edne.records.assessment import Assessment
from edne.records.checks import Check
from edne.records.record import Record, observation_text
from edne.tabular.cells import value_text
from edne.text import printable

_DIGITS = 3


def in_words(assessment: Assessment, record: Record, levels_asked: bool) -> str:
    paragraphs = [_summary(assessment, record)]
    if levels_asked:
        paragraphs += (_level(answer, assessment) for answer in assessment.levels)
    else:
        paragraphs += _extremes(assessment)
    return "\n\n".join((*paragraphs, _checks(assessment.checks)))


def _summary(assessment: Assessment, record: Record) -> str:
    def extreme(value: float, outward: int) -> str:
        return observation_text(value, outward * int((outward * record.censoring[record.values == value]).max()))

    censored = f", {assessment.censored:,} of them known only by a limit" if assessment.censored else ""
    skipped = f" {counted(assessment.skipped, 'blank or missing value')} skipped." if assessment.skipped else ""
    return (
        f"{printable(assessment.column or '')}: {counted(assessment.observations, 'observation')}, "
        f"from {extreme(assessment.smallest, -1)} to {extreme(assessment.largest, 1)}{censored}.{skipped}"
    )


def _extremes(assessment: Assessment) -> list[str]:
    if not assessment.levels:
        return ["No value was measured exactly, so none can be ranked. Ask about a level with --level."]
    side, ending = ("below", "smallest") if assessment.lower else ("above", "largest")
    rows = [
        [_span(a.ranks, ","), value_text(a.level), _chance(a.none_exceed), _chance(a.at_least_one), _span(a.expected)]
        for a in assessment.levels
    ]
    paragraphs = [
        f"The {ending} values, and the chance of a value {side} each in {counted(assessment.future, 'future trial')}:",
        table([["rank", "value", f"none {side}", "at least one", "expected count"], *rows]),
    ]
    if any(answer.undecided for answer in assessment.levels):
        paragraphs.append("Some ranks are undecidable, because of observations known only by a limit.")
    return paragraphs


def _level(answer: Answer, assessment: Assessment) -> str:
    side = "below" if assessment.lower else "above"
    level, trials = value_text(answer.level), counted(assessment.future, "future trial")
    chance_of_none = _chance(answer.none_exceed, bounds=True)
    sentences = [
        _standing(answer, assessment),
        f"The chance of no value {side} {level} in {trials} is {chance_of_none}.",
    ]
    if answer.interpolated is not None:
        sentences.append(
            f"Interpolated at rank {answer.interpolated_rank:.7g}, it is {chance(answer.interpolated, _DIGITS)}."
        )
    rows = [(f"at least 1 {side}", _chance(answer.at_least_one, bounds=True))]
    rows += [
        (f"at most {count} {side}", _chance(ends, bounds=True))
        for count, ends in enumerate(answer.at_most)
        if 0 < count < assessment.future
    ]
    rows.append(("expected count", _span(answer.expected)))
    return "\n".join((*sentences, *(f"   {label:19}{value}" for label, value in rows)))


def _standing(answer: Answer, assessment: Assessment) -> str:
    level, (first, last) = value_text(answer.level), answer.ranks
    end = " from the bottom" if assessment.lower else ""
    if answer.undecided:
        return (
            f"The rank of {level} is undecidable: {counted(answer.undecided, 'observation')}, known only by a limit, "
            "may lie on either side of it.\nThe range allows for both."
        )
    if answer.observed:
        times = {1: "once", 2: "twice"}.get(answer.observed, f"{answer.observed:,} times")
        return f"{level} was observed {times}, at rank{'s' * (first < last)} {_span(answer.ranks, ',')}{end}."
    if answer.position == "between":
        return f"{level} lies between the observations at ranks {first:,} and {last:,}{end}."
    side = "above" if (answer.position == "beyond") != assessment.lower else "below"
    return f"{level} is {side} the whole record, so there is only a bound."


def _chance(ends: Range, bounds: bool = False) -> str:
    low, high = (chance(end, _DIGITS) for end in ends)
    if ends[0] == ends[1]:
        return low
    if bounds and (ends[0] == 0) != (ends[1] == 1):
        return f"at most {high}" if ends[0] == 0 else f"at least {low}"
    return f"{low} to {high}"


def _span(ends: Range, format: str = "") -> str:
    low, high = (f"{end:{format or (',.0f' if end >= 100 else '.3g')}}" for end in ends)
    return low if ends[0] == ends[1] else f"{low} to {high}"


def _checks(checks: tuple[Check, ...]) -> str:
    if checks[0].p_value is None:
        return f"Independence was not checked: {checks[0].finding}."

    def p_value(check: Check) -> str:
        assert check.p_value is not None
        return "p < 0.001" if check.p_value < 0.001 else f"p = {check.p_value:.2g}"

    flagged = [check for check in checks if check.flagged]
    if not flagged:
        results = ", ".join(f"{check.name} {p_value(check)}" for check in checks)
        return f"The record passes the checks for independence ({results})."
    warning = "WARNING: these answers need independent values from one population, and this record casts doubt on that."
    findings = (f"   {check.name}: {printable(check.finding)} ({p_value(check)})" for check in flagged)
    return "\n".join((warning, *findings))
