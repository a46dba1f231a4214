"""The summary that starts an assessment's text: the answer, its assumptions and its cautions. It is safe to quote."""

from collections.abc import Sequence

from edne.answers.assess.fitted_text import (
    describe_fit,
    describe_fitted_design,
    describe_fitted_probability,
    describe_return_levels,
    describe_usual_shape,
)
from edne.answers.assess.model import Alternatives, Findings, Question
from edne.answers.assess.phrases import (
    exceedance_side,
    format_future_trials,
    format_range_or_bound,
    format_record_length,
    plural_trial_noun,
)
from edne.answers.assess.tolerance_text import describe_tolerance_limit
from edne.answers.input_text import quantity_label
from edne.common.cautions import PendingCaution, build_cautions, caution_lines
from edne.common.formatting import format_observed, format_probability
from edne.extremes.prior import USUAL_SUBJECTS
from edne.records.design import Design
from edne.records.exceedance import LevelEstimate
from edne.records.sample import Sample
from edne.tabular import format_value

_MAX_PROBABILITY_FOR_ODDS = 0.29  # Above this, "about 1 in n" is too coarse.


def summary_lines(
    question: Question,
    findings: Findings,
    alternatives: Alternatives,
    cautions: Sequence[PendingCaution],
    sample: Sample,
    requested: Sequence[LevelEstimate],
) -> list[str]:
    """Return the lines of the summary: the answer, its assumptions, its cautions and any advice.

    `requested` holds the estimates for the levels that the user asked about.
    """
    fitted = findings.extrapolation
    # The first sentence that gives a fitted figure ends by saying what was fitted.
    origin = f", from {describe_fit(fitted, sample)}" if fitted else ""
    lines = []
    if fitted and question.has_periods:
        lines += describe_return_levels(fitted.return_levels, fitted, sample, findings.unit, origin)
        origin = ""
    if findings.tolerance:
        lines += describe_tolerance_limit(findings.tolerance, alternatives.tolerance_shortfall, findings, sample)
    if findings.design:
        lines += describe_fitted_design(findings, origin)
        lines += _describe_design_level(findings.design, findings, sample)
    elif requested:
        lines += describe_requested_levels(findings, requested, origin)
    else:
        if question.is_about_future_trials and not findings.tolerance:
            lines.append(_describe_most_extreme_value(findings))
        if fitted and not question.has_periods:
            lines += describe_return_levels(fitted.return_levels[-1:], fitted, sample, findings.unit, origin)
    lines.append(_describe_assumptions(findings, sample))
    lines += _explain_trial(sample)
    if alternatives.usual_shape:
        lines += describe_usual_shape(alternatives.usual_shape, findings)
    lines += caution_lines(build_cautions(cautions))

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
    return f"To extrapolate beyond the record with a fitted distribution, add {options}."


def describe_requested_levels(findings: Findings, requested: Sequence[LevelEstimate], origin: str = "") -> list[str]:
    """Return sentences that give the exceedance probability of each level that the user asked about.

    `origin` ends the first sentence about a fitted distribution.
    """
    lines = []
    fitted = findings.extrapolation
    for index, estimate in enumerate(requested):
        if fitted:
            lines += describe_fitted_probability(fitted.levels[index], fitted, findings, origin if index == 0 else "")
            lines.append(f"The distribution-free estimate is {format_range_or_bound(estimate.at_least_one)}.")
        else:
            lines.append(_describe_exceedance_probability(format_value(estimate.level), estimate, findings))
    if any(estimate.position == "between" for estimate in requested):
        lines.append("The range spans the chances for the two nearest observations; it is not a confidence interval.")
    return lines


def _describe_most_extreme_value(findings: Findings) -> str:
    """Return a sentence on the probability of exceeding the most extreme value that was measured exactly."""
    if not findings.levels:
        return "Every value is censored, so none has an exact rank. Use --level to ask about a particular level."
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
    chance = "distribution-free chance" if findings.extrapolation else "chance"
    return f"The {chance} of {event} is {format_range_or_bound(estimate.at_least_one)}{odds}."


def _describe_design_level(design: Design, findings: Findings, sample: Sample) -> list[str]:
    """Return sentences that give the distribution-free design level, or explain why there is none."""
    risk = format_value(design.accepted_risk)
    trials = format_future_trials(findings)
    needed = format_record_length(design.needed_past, sample)
    if design.level is not None and design.risk is not None:
        name = "distribution-free design level" if findings.extrapolation else "design level"
        return [
            f"The {name} is {format_observed(design.level, sample.sign)}: "
            f"the chance of a value {exceedance_side(findings)} it "
            f"in {trials} is {format_probability(design.risk, 3)}, within the accepted risk of {risk}.",
            f"A distribution-free design level for this risk needs a record of at least {needed}.",
        ]
    if design.needed_past > sample.length:
        reason = f"A distribution-free design level would need a record of at least {needed}."
    else:
        reason = "The record is long enough, but tied or censored values rule out a distribution-free design level."
    if findings.extrapolation:
        return [reason]
    return [f"There is no design level: no observed value has a risk of {risk} or less in {trials}.", reason]


def _describe_assumptions(findings: Findings, sample: Sample) -> str:
    """Return the assumptions of the estimates, adding that the tests passed if they all did."""
    if sample.peaks:
        subject = "peaks"
        assumption = "independent and identically distributed, and occur at a constant rate"
    else:
        subject = plural_trial_noun(sample)
        assumption = "independent and identically distributed"
    if findings.extrapolation:
        sentence = f"The analysis assumes that the {subject} are {assumption}."
    else:
        quantity = quantity_label(sample.rows)
        sentence = f"This analysis of {quantity} is distribution-free. "
        sentence += f"It assumes only that the {subject} are {assumption}."
    all_checks_passed = all(check.p_value is not None and not check.flagged for check in findings.checks)
    if all_checks_passed and not sample.pending_cautions:
        sentence += " The record passes the tests of this assumption."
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
