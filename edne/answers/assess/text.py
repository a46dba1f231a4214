"""The text of an assessment: the summary, the input, any fitted distribution, and the distribution-free details."""

from calendar import month_name
from collections.abc import Sequence

import numpy as np

from edne.answers.assess.fitted_text import format_comparison_table, format_fit_details
from edne.answers.assess.model import Alternatives, Findings, Question
from edne.answers.assess.phrases import (
    exceedance_side,
    format_future_trials,
    format_probability_range,
    format_range_or_bound,
    sample_noun,
)
from edne.answers.assess.summary import describe_requested_levels, summary_lines
from edne.answers.input_text import describe_record, format_source_rows
from edne.common.cautions import PendingCaution
from edne.common.formatting import (
    format_count,
    format_number,
    format_observed,
    format_p_value,
    format_probability,
    format_table,
)
from edne.common.text_files import printable
from edne.records.annual import Annual
from edne.records.exceedance import LevelEstimate
from edne.records.iid_checks import FLAG_BELOW
from edne.records.peaks import Peaks
from edne.records.record import Record, format_observation
from edne.records.sample import Sample
from edne.tabular import format_value

_MAX_TABULATED_PROBABILITY = 0.999  # After its first row, the table omits values almost certain to be exceeded.


def format_text(
    question: Question,
    findings: Findings,
    alternatives: Alternatives,
    cautions: Sequence[PendingCaution],
    sample: Sample,
    original_record: Record,
) -> list[str]:
    """Return the paragraphs of an assessment's text output.

    `cautions` are those to print in the summary. `original_record` is the record before any annual extremes, peaks or
    span were selected.
    """
    requested = findings.levels if np.size(question.levels) else ()
    extreme = "smallest" if findings.lower else "largest"
    paragraphs = [
        "\n".join(summary_lines(question, findings, alternatives, cautions, sample, requested)),
        f"{describe_record(original_record)}\n{_describe_sample(findings, sample)}",
        *format_source_rows(findings.rows, f"{extreme} {sample_noun(sample)}"),
    ]
    if findings.design:  # The summary gave the design level instead of these probabilities.
        paragraphs.append("\n".join(describe_requested_levels(findings, requested)))
    if findings.extrapolation:
        paragraphs += format_fit_details(findings.extrapolation, findings, question.has_periods)
        paragraphs += format_comparison_table(findings.extrapolation, findings)
    if requested:
        paragraphs += [_format_level_details(estimate, findings) for estimate in requested]
    elif question.is_about_future_trials:
        paragraphs += _format_extremes_table(findings)
    paragraphs.append(_describe_tests(findings, cautions))
    return paragraphs


def _describe_tests(findings: Findings, cautions: Sequence[PendingCaution]) -> str:
    """Return the results of the i.i.d. tests, except those that the summary gave as cautions."""
    in_summary = {caution.name for caution in cautions}
    checks = [check for check in findings.checks if check.p_value is not None and check.name not in in_summary]
    if not checks:
        return ""
    tests = "Tests" if len(checks) == len(findings.checks) else "Other tests"
    lines = [f"{tests} of whether the values are independent and identically distributed:"]
    for check in checks:
        if check.flagged:
            lines.append(f"   Failed: {check.name} ({format_p_value(check.p_value)}): {printable(check.finding)}.")
    passed = [f"{check.name} ({format_p_value(check.p_value)})" for check in checks if not check.flagged]
    if passed:
        lines.append(f"   Passed: {', '.join(passed)}. A test fails if p < {FLAG_BELOW:g}.")
    return "\n".join(lines)


def _describe_sample(findings: Findings, sample: Sample) -> str:
    """Describe the ranked values: what they are, their range, and how many were censored or skipped."""
    if sample.annual:
        lead = f"The analysis uses {_describe_annual_extremes(sample.annual, sample.lower)},"
    elif sample.peaks:
        lead = f"The analysis uses {_describe_peaks(sample.peaks, sample)},"
    elif sample.span:
        lead = f"The analysis uses {format_count(findings.observations, 'observation')}{_span_suffix(sample)},"
    else:
        lead = "The values range"
    smallest = _format_extreme(sample.record, findings.smallest, outward=-1)
    largest = _format_extreme(sample.record, findings.largest, outward=1)
    summary = f"{lead} from {smallest} to {largest}"
    if findings.censored:
        summary += f", {findings.censored:,} of them censored"
    if findings.skipped:
        summary += f". Skipped {format_count(findings.skipped, 'missing value')}"
    return f"{summary}."


def _format_extreme(record: Record, value: float, outward: int) -> str:
    """Format the record's largest value (`outward` is 1) or its smallest (-1), with any censoring sign.

    If several observations share the number, the most extreme is shown: ">5" lies above 5, and "<5" lies below it.
    """
    censoring = record.censoring[record.values == value]
    if outward > 0:
        outermost = censoring.max()
    else:
        outermost = censoring.min()
    return format_observation(float(format_observed(value)), int(outermost))


def _describe_annual_extremes(annual: Annual, lower: bool) -> str:
    """Return a phrase such as "18 annual maxima (1950 to 1967)"."""
    period = f"{annual.years[0]} to {annual.years[-1]}"
    if annual.year_start > 1:
        period += f", with each year ending in {month_name[annual.year_start - 1]}"
    if len(annual.years) == 1:
        noun = "minimum" if lower else "maximum"
    else:
        noun = "minima" if lower else "maxima"
    return f"{len(annual.years):,} annual {noun} ({period})"


def _describe_peaks(peaks: Peaks, sample: Sample) -> str:
    """Return a phrase such as "40 peaks above 500 in 20 years, or 2 a year"."""
    side = "below" if sample.lower else "above"
    count = f"{format_count(len(peaks.values), 'peak')} {side} {format_value(peaks.threshold)}"
    if peaks.years.is_integer():
        years = format_count(peaks.years, "year")
    else:
        years = f"{format_number(peaks.years)} years"
    return f"{count} in {years}{_span_suffix(sample)}, or {format_number(peaks.rate)} a year"


def _span_suffix(sample: Sample) -> str:
    """Return a suffix such as " (within 1950 to 1967)" if the user chose a span of years, or else ""."""
    if sample.span:
        return f" (within {sample.span[0]} to {sample.span[-1]})"
    return ""


def _format_extremes_table(findings: Findings) -> list[str]:
    """Return a heading, and a table of the most extreme values with their exceedance probabilities."""
    if not findings.levels:
        return []
    side = exceedance_side(findings)
    extreme = "smallest" if findings.lower else "largest"
    noun = "peak" if findings.peaks else "value"
    names = ["rank", noun, f"P(none {side})", "P(at least one)", "expected count", f"return period ({findings.unit}s)"]
    first, *others = findings.levels
    estimates = [first, *(estimate for estimate in others if estimate.at_least_one[0] <= _MAX_TABULATED_PROBABILITY)]
    distinct_when_rounded = len({format_observed(estimate.level) for estimate in estimates}) == len(estimates)
    rows = [
        [
            _format_ranks(estimate),
            format_observed(estimate.level) if distinct_when_rounded else format_value(estimate.level),
            format_probability_range(estimate.none_exceed),
            format_probability_range(estimate.at_least_one),
            _format_expected_count(estimate),
            _format_return_period(estimate),
        ]
        for estimate in estimates
    ]
    trials = format_future_trials(findings)
    heading = f"The {extreme} {noun}s, and the distribution-free chance of a {noun} {side} each in {trials}:"
    return [heading, format_table([names, *rows])]


def _format_level_details(estimate: LevelEstimate, findings: Findings) -> str:
    """Return a paragraph on one requested level: its rank, its probabilities and its return period."""
    side = exceedance_side(findings)
    event = f"no value {side} {format_value(estimate.level)} in {format_future_trials(findings)}"
    lines = [
        _describe_position(estimate, findings),
        f"The distribution-free chance of {event} is {format_range_or_bound(estimate.none_exceed)}.",
    ]
    if estimate.interpolated is not None:
        interpolated = format_probability(estimate.interpolated, 3)
        lines.append(f"Interpolating at rank {estimate.interpolated_rank:.7g} gives {interpolated}.")

    rows = []
    for count, probabilities in enumerate(estimate.at_most):
        is_certain = count == findings.future and not findings.peaks
        if count > 0 and not is_certain:
            rows.append((f"P(at most {count} {side})", format_range_or_bound(probabilities)))
    rows.append(("expected count", _format_expected_count(estimate)))
    rows.append(("return period", f"{_format_return_period(estimate)} {findings.unit}s"))
    lines += (f"   {label:22}{value}" for label, value in rows)
    return "\n".join(lines)


def _describe_position(estimate: LevelEstimate, findings: Findings) -> str:
    """Return a sentence that says where a level lies among the ranked observations."""
    level = format_value(estimate.level)
    first, last = estimate.ranks
    from_end = " from the smallest" if findings.lower else ""
    if estimate.undecided:
        censored = format_count(estimate.undecided, "censored value")
        return f"The rank of {level} is uncertain, because {censored} may lie on either side of it."
    if estimate.observed:
        times = {1: "once", 2: "twice"}.get(estimate.observed, f"{estimate.observed:,} times")
        noun = "rank" if first == last else "ranks"
        return f"{level} was observed {times}, at {noun} {_format_ranks(estimate)}{from_end}."
    if estimate.position == "between":
        noun = "peaks" if findings.peaks else "observations"
        return f"{level} lies between the {noun} at ranks {first:,} and {last:,}{from_end}."
    return _describe_position_outside_record(estimate, findings)


def _describe_position_outside_record(estimate: LevelEstimate, findings: Findings) -> str:
    """Return a sentence for a level that lies above or below all the ranked observations."""
    level = format_value(estimate.level)
    outward, inward = ("below", "above") if findings.lower else ("above", "below")
    if estimate.position == "beyond":
        return f"{level} is {outward} every value in the record, so its chance can only be bounded."
    if findings.peaks:
        return f"{level} lies between the threshold and the peak nearest to it."
    return f"{level} is {inward} every value in the record, so its chance can only be bounded."


def _format_ranks(estimate: LevelEstimate) -> str:
    """Format a level's rank, or its range of ranks, such as "3 to 5"."""
    first, last = estimate.ranks
    if first == last:
        return f"{first:,}"
    return f"{first:,} to {last:,}"


def _format_expected_count(estimate: LevelEstimate) -> str:
    """Format the expected number of future exceedances, as a range if the level has a range of ranks."""
    low, high = (f"{end:,.0f}" if end >= 100 else f"{end:.3g}" for end in estimate.expected)
    if estimate.ranks[0] == estimate.ranks[1]:
        return low
    return f"{low} to {high}"


def _format_return_period(estimate: LevelEstimate) -> str:
    """Format a level's return period as one number, a range, or a lower bound."""
    low, high = estimate.return_period
    if high is None:
        return f"at least {format_number(low)}"
    if low == high:
        return format_number(low)
    return f"{format_number(low)} to {format_number(high)}"
