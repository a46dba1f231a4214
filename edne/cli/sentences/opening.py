"""The opening of an assessment. A planner quotes it, so it carries the unit and every reason for doubt."""

from calendar import month_name

import numpy as np

from edne.assessment import Assessment
from edne.cli.sentences.extremes import EXTRAPOLATE, fitted_design, trials_in
from edne.cli.sentences.independence import cautions_from
from edne.cli.sentences.source import doubts_of_reading, what_was_read
from edne.cli.sentences.words import chance, counted, figure
from edne.records.annual import Annual
from edne.records.design import Design
from edne.records.peaks import WELL_COVERED, Peaks
from edne.records.record import Record, observation_text
from edne.records.sample import Sample
from edne.tabular.cells import value_text
from edne.text import printable


def opening(assessment: Assessment, sample: Sample, as_read: Record) -> list[str]:
    """Its paragraphs."""
    paragraphs = [
        [_summary(assessment, sample), what_was_read(as_read), *_trial(sample)],
        _assumptions(sample) if sample.peaks else [],
        doubts_of_reading(as_read) + _cautions(assessment, sample),
        _design(assessment.design, assessment, sample) if assessment.design else [],
        fitted_design(assessment, sample),
    ]
    return ["\n".join(sentences) for sentences in paragraphs if sentences]


def _summary(assessment: Assessment, sample: Sample) -> str:
    if sample.annual:
        what = _yearly_extremes(sample.annual, sample.lower)
    elif sample.peaks:
        what = _peaks(sample.peaks, sample)
    else:
        what = counted(assessment.observations, "observation") + _in_span(sample)
    smallest = _extreme(sample.record, assessment.smallest, outward=-1)
    largest = _extreme(sample.record, assessment.largest, outward=1)
    summary = f"{printable(assessment.column or '')}: {what}, from {smallest} to {largest}"
    if assessment.censored:
        summary += f", {assessment.censored:,} of them censored"
    if assessment.skipped:
        summary += f". {counted(assessment.skipped, 'blank or missing value')} skipped"
    return f"{summary}."


def _extreme(record: Record, value: float, outward: int) -> str:
    """Of the observations that stand as this value, the one furthest out: ">5" lies above 5, and "<5" below it."""
    censoring = record.censoring[record.values == value]
    return observation_text(value, int(censoring.max() if outward > 0 else censoring.min()))


def _yearly_extremes(annual: Annual, lower: bool) -> str:
    which = f"{annual.years[0]} to {annual.years[-1]}"
    if annual.year_start > 1:
        which += f", each ending in {month_name[annual.year_start - 1]}"
    return f"the {'smallest' if lower else 'largest'} of each of {counted(len(annual.years), 'year')} ({which})"


def _peaks(peaks: Peaks, sample: Sample) -> str:
    count = f"{counted(len(peaks.values), 'peak')} {'below' if sample.lower else 'above'} {value_text(peaks.threshold)}"
    years = counted(peaks.years, "year") if peaks.years.is_integer() else f"{figure(peaks.years)} years"
    return f"{count} in {years}{_in_span(sample)}, or {figure(peaks.rate)} a year"


def _in_span(sample: Sample) -> str:
    return f" (within {sample.span[0]} to {sample.span[-1]})" if sample.span else ""


def _trial(sample: Sample) -> list[str]:
    if sample.has_several_a_year:
        return [f"A trial is one {sample.trial}, not one year. For years, add --annual or --threshold."]
    if sample.trial != "row":
        return []
    if sample.rows.axis:
        return ["A trial is one row, whatever its date. To count years, add --annual or --threshold."]
    return ["A trial is one row of the file."]


def _assumptions(sample: Sample) -> list[str]:
    extreme = "smallest" if sample.lower else "largest"
    return [
        "These chances assume that events come at random at a steady rate, but no distribution of their sizes.",
        f"The {extreme} peak gains nothing over annual extremes: only more years make it safer.",
    ]


def _cautions(assessment: Assessment, sample: Sample) -> list[str]:
    cautions = [*_time_left_out(sample), *_extreme_left_out(sample), *sample.cautions]
    return [f"Caution: {caution}." for caution in cautions] + cautions_from(assessment.checks, sample)


def _time_left_out(sample: Sample) -> list[str]:
    axis = sample.rows.axis
    if axis is None:
        return []
    if sample.peaks and axis.is_series and axis.covered_share < WELL_COVERED:
        return [f"the values cover only {axis.covered_share:.0%} of their time, and the rest is taken to be alike"]
    if sample.annual and not axis.is_series and axis.step != "year":
        years = sample.span or range(sample.annual.years[0], sample.annual.years[-1] + 1)
        if quiet := len(years) - len(sample.annual.years):
            return [
                f"these chances are for years that have an event, and {quiet:,} of the {len(years):,} had none. "
                "--threshold counts those too"
            ]
    return []


def _extreme_left_out(sample: Sample) -> list[str]:
    if not (sample.annual and sample.annual.dropped):
        return []
    rows = sample.rows
    at = int(np.argmax(sample.sign * rows.values))
    kept, _ = sample.highs()
    if sample.sign * rows.values[at] <= kept.max():
        return []
    extreme = f"the {'smallest' if sample.lower else 'largest'} value of all"
    value, date = observation_text(rows.values[at], rows.censoring[at]), printable(rows.date_of(at))
    return [f"{extreme}, {value} ({date}), is left out with its incomplete year"]


def _design(design: Design, assessment: Assessment, sample: Sample) -> list[str]:
    risk, trials = value_text(design.accepted_risk), trials_in(assessment)
    needed = counted(design.needed_past, "observation" if sample.trial == "row" else sample.trial)
    if design.level is not None and design.risk is not None:
        side = "below" if sample.lower else "above"
        return [
            f"Design for {value_text(design.level)}: the chance of a value {side} it in {trials} is "
            f"{chance(design.risk, 3)}, within the risk of {risk}.",
            f"Such a risk needs a record of at least {needed}.",
        ]
    is_short = design.needed_past > sample.length
    why = "and this one is too short" if is_short else "whose extreme is neither tied nor censored"
    reason = f"no observed value keeps the risk in {trials} down to {risk}."
    need = f"That needs a record of at least {needed}, {why}."
    if assessment.extrapolation:
        return [f"The record alone gives no design level: {reason}", need]
    return [f"There is no design level: {reason}", need, EXTRAPOLATE]
