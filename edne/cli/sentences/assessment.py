"""An assessment in plain words."""

from calendar import month_name

from edne.assessment import Assessment
from edne.cli.console import chance, counted, figure, p_value, table
from edne.cli.sentences.extremes import fitted_paragraphs, trials_in
from edne.records.answers import Answer, Range
from edne.records.checks import Check
from edne.records.design import Design
from edne.records.record import Record, observation_text
from edne.tabular.cells import value_text
from edne.text import printable

_DIGITS = 3
_EXTRAPOLATE = "To go beyond the record, at the price of assuming a law, add --extrapolate."


def in_words(assessment: Assessment, record: Record, levels_asked: bool) -> str:
    paragraphs = [_summary(assessment, record)]
    if assessment.design:
        paragraphs.append(_design(assessment.design, assessment))
    if levels_asked:
        paragraphs += (_level(answer, assessment) for answer in assessment.levels)
    else:
        paragraphs += _extremes(assessment)
    paragraphs.append(_checks(assessment.checks))
    if assessment.extrapolation:
        paragraphs += fitted_paragraphs(assessment.extrapolation, assessment)
    return "\n\n".join(paragraphs)


def _summary(assessment: Assessment, record: Record) -> str:
    def extreme(value: float, outward: int) -> str:
        return observation_text(value, outward * int((outward * record.censoring[record.values == value]).max()))

    censored = f", {assessment.censored:,} of them known only by a limit" if assessment.censored else ""
    skipped = f" {counted(assessment.skipped, 'blank or missing value')} skipped." if assessment.skipped else ""
    what = counted(assessment.observations, "observation")
    if annual := assessment.annual:
        ending = f", each ending in {month_name[annual.year_start - 1]}" * (annual.year_start > 1)
        years = f"{counted(len(annual.years), 'year')} ({annual.years[0]} to {annual.years[-1]}{ending})"
        what = f"the {'smallest' if assessment.lower else 'largest'} of each of {years}"
    return (
        f"{printable(assessment.column or '')}: {what}, "
        f"from {extreme(assessment.smallest, -1)} to {extreme(assessment.largest, 1)}{censored}.{skipped}"
    )


def _design(design: Design, assessment: Assessment) -> str:
    risk, trials = value_text(design.accepted_risk), trials_in(assessment)
    needed = counted(design.needed_past, "year" if assessment.annual else "observation")
    side = "below" if assessment.lower else "above"
    if design.level is not None and design.risk is not None:
        return (
            f"Design for {value_text(design.level)}: the chance of a value {side} it in {trials} is "
            f"{chance(design.risk, _DIGITS)}, within the risk of {risk}.\n"
            f"Such a risk needs a record of at least {needed}."
        )
    why = (
        "and this one is too short"
        if design.needed_past > assessment.observations
        else "with no tie or limit at its end"
    )
    sentences = [
        f"There is no design level: no observed value keeps the risk in {trials} down to {risk}.",
        f"That needs a record of at least {needed}, {why}.",
    ]
    return "\n".join(sentences + [_EXTRAPOLATE] * (not assessment.extrapolation))


def _extremes(assessment: Assessment) -> list[str]:
    if not assessment.levels:
        return ["No value was measured exactly, so none can be ranked. Ask about a level with --level."]
    side, ending = ("below", "smallest") if assessment.lower else ("above", "largest")
    rows = [
        [
            _span(a.ranks, ","),
            value_text(a.level),
            _chance(a.none_exceed),
            _chance(a.at_least_one),
            _span(a.expected),
            _period(a),
        ]
        for a in assessment.levels
    ]
    paragraphs = [
        f"The {ending} values, and the chance of a value {side} each in {trials_in(assessment)}:",
        table([["rank", "value", f"none {side}", "at least one", "expected count", "return period"], *rows]),
    ]
    if any(answer.undecided for answer in assessment.levels):
        paragraphs.append("Some ranks are undecidable, because of observations known only by a limit.")
    return paragraphs


def _level(answer: Answer, assessment: Assessment) -> str:
    side = "below" if assessment.lower else "above"
    level, trials = value_text(answer.level), trials_in(assessment)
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
    rows.append(("return period", f"{_period(answer)} {assessment.unit}s"))
    pointer = [_EXTRAPOLATE] * (answer.position == "beyond" and not assessment.extrapolation)
    return "\n".join((*sentences, *(f"   {label:19}{value}" for label, value in rows), *pointer))


def _period(answer: Answer) -> str:
    low, high = answer.return_period
    return (
        f"at least {figure(low)}"
        if high is None
        else figure(low)
        if low == high
        else f"{figure(low)} to {figure(high)}"
    )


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

    flagged = [check for check in checks if check.flagged]
    if not flagged:
        results = ", ".join(f"{check.name} {p_value(check.p_value)}" for check in checks)
        return f"The record passes the checks for independence ({results})."

    # One change often flags both shift and drift. The better fit leads, and the other is another reading of it.
    changes = [check for check in flagged if check.beyond_persistence is not None]
    changes.sort(key=lambda check: (check.beyond_persistence, check.statistic), reverse=True)
    lines = ["WARNING: these answers need independent values from one population, and this record casts doubt on that."]
    for check in changes + [check for check in flagged if check not in changes]:
        finding = printable(check.finding)
        if check in changes[1:] and check.beyond_persistence:
            finding = f"another reading is that {finding}"
        elif check in changes[1:]:
            finding = (
                "another reading, but one that long spells could explain"
                if changes[0].beyond_persistence
                else "likewise"
            )
        lines.append(f"   {check.name}: {finding} ({p_value(check.p_value)})")
    return "\n".join(lines)
