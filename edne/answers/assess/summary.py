"""The summary that starts an assessment's text: the answer, its assumptions and its cautions. It is safe to quote."""

from collections.abc import Sequence

from edne.answers.assess.fitted_text import (
    describe_fitted_design,
    describe_fitted_probability,
    describe_longest_return_period,
    describe_usual_shape,
)
from edne.answers.assess.model import Alternatives, Findings
from edne.answers.assess.phrases import (
    exceedance_side,
    format_future_trials,
    format_range_or_bound,
    format_record_length,
    plural_trial_noun,
)
from edne.answers.assess.tolerance_text import describe_tolerance_limit
from edne.answers.input_text import quantity_label
from edne.common.cautions import caution_lines
from edne.common.formatting import format_observed, format_probability
from edne.extremes.prior import USUAL_SUBJECTS
from edne.records.design import Design
from edne.records.exceedance import LevelEstimate
from edne.records.sample import Sample
from edne.tabular import format_value

_MAX_PROBABILITY_FOR_ODDS = 0.29  # Above this, "about 1 in n" is too coarse.


def summary_lines(
    findings: Findings, alternatives: Alternatives, sample: Sample, requested: Sequence[LevelEstimate]
) -> list[str]:
    """Return the lines of the summary: the answer, its assumptions, its cautions and any advice.

    `requested` holds the estimates for the levels that the user asked about.
    """
    lines = []
    if findings.tolerance:
        lines += describe_tolerance_limit(findings.tolerance, alternatives.tolerance_shortfall, findings, sample)
    if findings.design:
        lines += describe_fitted_design(findings)
        lines += _describe_design_level(findings.design, findings, sample)
    elif requested:
        lines += describe_requested_levels(findings, requested)
    else:
        if not findings.tolerance:
            lines.append(_describe_most_extreme_value(findings))
        lines += describe_longest_return_period(findings)
    if alternatives.usual_shape:
        lines += describe_usual_shape(alternatives.usual_shape, findings)
    lines.append(_describe_assumptions(findings, sample))
    lines += _explain_trial(sample)
    lines += caution_lines(findings.cautions)

    has_no_design_level = findings.design and findings.design.level is None
    is_beyond_record = any(estimate.position == "beyond" for estimate in requested)
    if (has_no_design_level or is_beyond_record) and not findings.extrapolation:
        lines.append(_suggest_extrapolation(findings))
    return lines


def _suggest_extrapolation(findings: Findings) -> str:
    """Return advice on fitting a distribution. The usual prior on the shape does not apply to minima."""
    if findings.lower:
        options = "--extrapolate"
    else:
        options = f"--shape usual for {USUAL_SUBJECTS}, or else --extrapolate"
    return f"To go beyond the record by assuming a distribution, add {options}."


def describe_requested_levels(findings: Findings, requested: Sequence[LevelEstimate]) -> list[str]:
    """Return sentences that give the exceedance probability of each level that the user asked about."""
    lines = []
    for index, estimate in enumerate(requested):
        if findings.extrapolation:
            lines += describe_fitted_probability(findings.extrapolation.levels[index], findings.extrapolation, findings)
            lines.append(f"By the ranks, it is {format_range_or_bound(estimate.at_least_one)}.")
        else:
            lines.append(_describe_exceedance_probability(format_value(estimate.level), estimate, findings))
    if any(estimate.position == "between" for estimate in requested):
        lines.append("The range only brackets the level between two observations: it is no margin of error.")
    return lines


def _describe_most_extreme_value(findings: Findings) -> str:
    """Return a sentence on the probability of exceeding the most extreme value that was measured exactly."""
    if not findings.levels:
        return "No value was measured exactly, so none can be ranked. Ask about a level with --level."
    estimate = findings.levels[0]
    is_record = estimate.ranks[0] == 1 and not estimate.undecided
    level = format_observed(estimate.level)
    if is_record:
        level = f"the record of {level}"
    return _describe_exceedance_probability(level, estimate, findings)


def _describe_exceedance_probability(level_text: str, estimate: LevelEstimate, findings: Findings) -> str:
    """Return a sentence on the distribution-free probability of at least one future exceedance of a level."""
    low, high = estimate.at_least_one
    odds = ""
    if low == high and 0 < low < _MAX_PROBABILITY_FOR_ODDS:
        odds = f", about 1 in {1 / low:,.0f}"
    event = f"a value {exceedance_side(findings)} {level_text} in {format_future_trials(findings)}"
    return f"The chance of {event} is {format_range_or_bound(estimate.at_least_one)}{odds}."


def _describe_design_level(design: Design, findings: Findings, sample: Sample) -> list[str]:
    """Return sentences that give the distribution-free design level, or explain why there is none."""
    risk = format_value(design.accepted_risk)
    trials = format_future_trials(findings)
    needed, reason = _describe_required_length(design.needed_past, sample)
    if design.level is not None and design.risk is not None:
        if findings.extrapolation:
            lead = "By the ranks, design"
        else:
            lead = "Design"
        return [
            f"{lead} for {format_observed(design.level, sample.sign)}: "
            f"the chance of a value {exceedance_side(findings)} it "
            f"in {trials} is {format_probability(design.risk, 3)}, within the risk of {risk}.",
            f"Such a risk needs a record of at least {needed}.",
        ]
    if findings.extrapolation:
        return [f"The ranks give no design level: that needs a record of at least {needed}, {reason}."]
    return [
        f"There is no design level: no observed value keeps the risk in {trials} down to {risk}.",
        f"That needs a record of at least {needed}, {reason}.",
    ]


def _describe_required_length(required_length: int, sample: Sample) -> tuple[str, str]:
    """Return a phrase for the required record length, such as "59 years", and a clause on why this record may fail."""
    if required_length > sample.length:
        reason = "and this one is too short"
    else:
        reason = "whose extreme is neither tied nor censored, as this one's is"
    return format_record_length(required_length, sample), reason


def _describe_assumptions(findings: Findings, sample: Sample) -> str:
    """Return the assumptions of the distribution-free estimates, adding that the checks passed if they all did."""
    assumption = f"the {plural_trial_noun(sample)} are independent and alike"
    if sample.peaks:
        assumption = "the peaks come at random, at a steady rate"
    if findings.extrapolation:
        assume = "The ranks assume"
    else:
        assume = "This assumes"
    sentence = f"{assume} no distribution of {quantity_label(sample.rows)}, only that {assumption}."
    all_checks_passed = all(check.p_value is not None and not check.flagged for check in findings.checks)
    if all_checks_passed and not sample.pending_cautions:
        sentence += " The record passes the checks for that."
    return sentence


def _explain_trial(sample: Sample) -> list[str]:
    """Return a sentence that says that a trial is one row or value, or none if that is untrue or already said."""
    if sample.trial != "row" or sample.has_several_a_year:  # A caution already covers the second case.
        return []
    if sample.rows.axis:
        return ["A trial is one row, whatever its date. To count years, add --annual or --threshold."]
    if sample.rows.source:
        return ["A trial is one row of the file."]
    return ["A trial is one value."]
