"""The opening of an assessment: the answer, what it assumes, and its cautions. It is safe to quote."""

from collections.abc import Sequence

from edne.answers.assess.fitted_text import fitted_chance, fitted_design, longest_period
from edne.answers.assess.model import Findings
from edne.answers.assess.phrases import chances_or_bound, side_of, trials_in
from edne.answers.input_text import quantity_label
from edne.common.cautions import caution_lines
from edne.common.formatting import format_count, format_observed, format_probability, nth_largest
from edne.records.design import Design, ToleranceLimit
from edne.records.exceedance import LevelEstimate
from edne.records.sample import Sample
from edne.tabular import format_value

_EXTRAPOLATE = "To go beyond the record, at the price of assuming a distribution, add --extrapolate."


def opening(found: Findings, sample: Sample, asked: Sequence[LevelEstimate]) -> list[str]:
    """The lines of the opening: the answer, what it assumes, and its cautions."""
    if found.design:
        answer = [*fitted_design(found), *_design(found.design, found, sample)]
    else:
        answer = chances_of_levels(found, asked)
    if found.tolerance:
        answer = [*_tolerance(found.tolerance, found, sample), *answer]
    is_short_of_it = (found.design and found.design.level is None) or any(each.position == "beyond" for each in asked)
    advice = [_EXTRAPOLATE] if is_short_of_it and not found.extrapolation else []
    if not (found.design or asked):
        answer = [*(answer or [_chance_of_the_record(found)]), *longest_period(found)]
    return [*answer, _assumptions(found, sample), *_trial(sample), *caution_lines(found.cautions), *advice]


def chances_of_levels(found: Findings, asked: Sequence[LevelEstimate]) -> list[str]:
    lines = []
    for at, answer in enumerate(asked):
        if found.extrapolation:
            lines += fitted_chance(found.extrapolation.levels[at], found.extrapolation, found)
            lines.append(f"By the ranks, it is {chances_or_bound(answer.at_least_one)}.")
        else:
            lines.append(_chance_of(format_value(answer.level), answer, found))
    if any(answer.position == "between" for answer in asked):
        lines.append("The range only brackets the level between two observations: it is no margin of error.")
    return lines


def _chance_of_the_record(found: Findings) -> str:
    if not found.levels:
        return "No value was measured exactly, so none can be ranked. Ask about a level with --level."
    answer = found.levels[0]
    is_record = answer.ranks[0] == 1 and not answer.undecided
    level = f"the record of {format_observed(answer.level)}" if is_record else format_observed(answer.level)
    return _chance_of(level, answer, found)


def _chance_of(level: str, answer: LevelEstimate, found: Findings) -> str:
    low, high = answer.at_least_one
    odds = f", about 1 in {1 / low:,.0f}" if low == high and 0 < low < 0.29 else ""  # above that, 1 in n is too coarse
    event = f"a value {side_of(found)} {level} in {trials_in(found)}"
    return f"The chance of {event} is {chances_or_bound(answer.at_least_one)}{odds}."


def _design(design: Design, found: Findings, sample: Sample) -> list[str]:
    risk, trials = format_value(design.accepted_risk), trials_in(found)
    needed, why = _needed(design.needed_past, sample)
    if design.level is not None and design.risk is not None:
        lead = "By the ranks, design" if found.extrapolation else "Design"
        return [
            f"{lead} for {format_observed(design.level, sample.sign)}: the chance of a value {side_of(found)} it "
            f"in {trials} is {format_probability(design.risk, 3)}, within the risk of {risk}.",
            f"Such a risk needs a record of at least {needed}.",
        ]
    if found.extrapolation:
        return [f"The ranks give no design level: that needs a record of at least {needed}, {why}."]
    return [
        f"There is no design level: no observed value keeps the risk in {trials} down to {risk}.",
        f"That needs a record of at least {needed}, {why}.",
    ]


def _tolerance(limit: ToleranceLimit, found: Findings, sample: Sample) -> list[str]:
    share = f"{100 * limit.coverage:.15g}% of all {_trials(sample)}"
    needed, why = _needed(limit.needed_past, sample)
    if limit.level is None or limit.rank is None or limit.confidence is None:
        return [
            f"There is no tolerance limit: no observed value covers {share} with that confidence.",
            f"That needs a record of at least {needed}, {why}.",
        ]
    side = "above" if found.lower else "below"
    return [
        f"The tolerance limit is {format_observed(limit.level, sample.sign)}: at least {share} are at or {side} it, "
        f"with a confidence of {format_probability(limit.confidence, 3)}.",
        f"It is the {nth_largest(limit.rank, found.lower)} of {found.observations:,}. "
        f"Such a limit needs a record of at least {needed}.",
    ]


def _trials(sample: Sample) -> str:
    return "values" if sample.trial == "row" else f"{sample.trial}s"


def _needed(past: int, sample: Sample) -> tuple[str, str]:
    """The least record that would do, and why this one may not."""
    why = (
        "and this one is too short"
        if past > sample.length
        else "whose extreme is neither tied nor censored, as this one's is"
    )
    return format_count(past, "observation" if sample.trial == "row" else sample.trial), why


def _assumptions(found: Findings, sample: Sample) -> str:
    alike = f"the {_trials(sample)} are independent and alike"
    if sample.peaks:
        alike = "the peaks come at random, at a steady rate"
    assume = "The ranks assume" if found.extrapolation else "This assumes"
    sentence = f"{assume} no distribution of {quantity_label(sample.rows)}, only that {alike}."
    if all(check.p_value is not None and not check.flagged for check in found.checks) and not sample.pending_cautions:
        sentence += " The record passes the checks for that."
    return sentence


def _trial(sample: Sample) -> list[str]:
    if sample.trial != "row" or sample.has_several_a_year:  # which has a caution
        return []
    if sample.rows.axis:
        return ["A trial is one row, whatever its date. To count years, add --annual or --threshold."]
    return ["A trial is one row of the file." if sample.rows.source else "A trial is one value."]
