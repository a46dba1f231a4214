"""An assessment in plain words: its opening, the answers from the ranks, the checks, and any fitted law."""

from edne.assessment import Assessment
from edne.cli.sentences.extremes import EXTRAPOLATE, fitted_paragraphs, trials_in
from edne.cli.sentences.independence import checks_paragraph
from edne.cli.sentences.opening import opening
from edne.cli.sentences.words import chance, counted, figure, table
from edne.records.answers import Answer, Range
from edne.records.record import Record
from edne.records.sample import Sample
from edne.tabular.cells import value_text

_DIGITS = 3


def in_words(assessment: Assessment, sample: Sample, as_read: Record, levels_asked: bool) -> str:
    paragraphs = opening(assessment, sample, as_read)
    if levels_asked:
        paragraphs += (_level(answer, assessment) for answer in assessment.levels)
    else:
        paragraphs += _extremes(assessment)
    paragraphs.append(checks_paragraph(assessment.checks))
    if assessment.extrapolation:
        paragraphs += fitted_paragraphs(assessment.extrapolation, assessment, sample)
    return "\n\n".join(paragraphs)


def _extremes(assessment: Assessment) -> list[str]:
    if not assessment.levels:
        return ["No value was measured exactly, so none can be ranked. Ask about a level with --level."]
    side, extreme = ("below", "smallest") if assessment.lower else ("above", "largest")
    noun = "peak" if assessment.peaks else "value"
    names = ["rank", noun, f"none {side}", "at least one", "expected count", f"return period ({assessment.unit}s)"]
    rows = [
        [
            _ranks(answer),
            value_text(answer.level),
            _chances(answer.none_exceed),
            _chances(answer.at_least_one),
            _expected(answer),
            _period(answer),
        ]
        for answer in assessment.levels
    ]
    paragraphs = [
        f"The {extreme} {noun}s, and the chance of a {noun} {side} each in {trials_in(assessment)}:",
        table([names, *rows]),
    ]
    if any(answer.undecided for answer in assessment.levels):
        paragraphs.append("Some ranks are undecidable, because of censored values.")
    return paragraphs


def _level(answer: Answer, assessment: Assessment) -> str:
    side = "below" if assessment.lower else "above"
    event = f"no value {side} {value_text(answer.level)} in {trials_in(assessment)}"
    lines = [_standing(answer, assessment), f"The chance of {event} is {_chances_or_bound(answer.none_exceed)}."]
    if answer.interpolated is not None:
        interpolated = chance(answer.interpolated, _DIGITS)
        lines.append(f"Interpolated at rank {answer.interpolated_rank:.7g}, it is {interpolated}.")

    rows = [(f"at least 1 {side}", _chances_or_bound(answer.at_least_one))]
    for count, ends in enumerate(answer.at_most):
        is_certain = count == assessment.future and not assessment.peaks
        if count > 0 and not is_certain:
            rows.append((f"at most {count} {side}", _chances_or_bound(ends)))
    rows.append(("expected count", _expected(answer)))
    rows.append(("return period", f"{_period(answer)} {assessment.unit}s"))
    lines += (f"   {label:19}{value}" for label, value in rows)

    if answer.position == "beyond" and not assessment.extrapolation:
        lines.append(EXTRAPOLATE)
    return "\n".join(lines)


def _standing(answer: Answer, assessment: Assessment) -> str:
    level, (first, last) = value_text(answer.level), answer.ranks
    from_end = " from the bottom" if assessment.lower else ""
    if answer.undecided:
        return (
            f"The rank of {level} is undecidable: {counted(answer.undecided, 'censored value')} may lie on either side "
            "of it.\nThe range allows for both."
        )
    if answer.observed:
        times = {1: "once", 2: "twice"}.get(answer.observed, f"{answer.observed:,} times")
        return f"{level} was observed {times}, at {'rank' if first == last else 'ranks'} {_ranks(answer)}{from_end}."
    if answer.position == "between":
        noun = "peaks" if assessment.peaks else "observations"
        return f"{level} lies between the {noun} at ranks {first:,} and {last:,}{from_end}."
    return _outside(answer, assessment)


def _outside(answer: Answer, assessment: Assessment) -> str:
    level = value_text(answer.level)
    outward, inward = ("below", "above") if assessment.lower else ("above", "below")
    if answer.position == "beyond":
        return f"{level} is {outward} the whole record, so there is only a bound."
    if assessment.peaks:
        return f"{level} lies between the threshold and the peak nearest to it."
    return f"{level} is {inward} the whole record, so there is only a bound."


def _ranks(answer: Answer) -> str:
    first, last = answer.ranks
    return f"{first:,}" if first == last else f"{first:,} to {last:,}"


def _expected(answer: Answer) -> str:
    low, high = (f"{end:,.0f}" if end >= 100 else f"{end:.3g}" for end in answer.expected)
    return low if answer.ranks[0] == answer.ranks[1] else f"{low} to {high}"


def _period(answer: Answer) -> str:
    low, high = answer.return_period
    if high is None:
        return f"at least {figure(low)}"
    return figure(low) if low == high else f"{figure(low)} to {figure(high)}"


def _chances(ends: Range) -> str:
    low, high = (chance(end, _DIGITS) for end in ends)
    return low if ends[0] == ends[1] else f"{low} to {high}"


def _chances_or_bound(ends: Range) -> str:
    low, high = ends
    if low == 0 and 0 < high < 1:
        return f"at most {chance(high, _DIGITS)}"
    if high == 1 and 0 < low < 1:
        return f"at least {chance(low, _DIGITS)}"
    return _chances(ends)
