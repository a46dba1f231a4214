"""An assessment in plain words: its opening, what was read, any fitted distribution, and the answers from the ranks."""

from calendar import month_name
from collections.abc import Sequence

from edne.answers.assess.fitted_text import fitted_paragraphs
from edne.answers.assess.model import Findings
from edne.answers.assess.phrases import chances, chances_or_bound, side_of, trials_in
from edne.answers.assess.summary import chances_of_levels, opening
from edne.answers.input_text import describe_record, format_source_rows
from edne.common.formatting import (
    format_count,
    format_number,
    format_observed,
    format_p_value,
    format_probability,
    format_table,
)
from edne.records.annual import Annual
from edne.records.exceedance import LevelEstimate
from edne.records.peaks import Peaks
from edne.records.record import Record, format_observation
from edne.records.sample import Sample
from edne.tabular import format_value

_ALL_BUT_CERTAIN = 0.999


def format_text(found: Findings, sample: Sample, as_read: Record, asked: Sequence[LevelEstimate]) -> list[str]:
    paragraphs = [
        "\n".join(opening(found, sample, asked)),
        f"{describe_record(as_read)}\n{_what_is_ranked(found, sample)}",
        *format_source_rows(found.rows, _which_rows(found)),
    ]
    if found.design:  # which took their place in the opening
        paragraphs.append("\n".join(chances_of_levels(found, asked)))
    if found.extrapolation:
        paragraphs += fitted_paragraphs(found.extrapolation, found)
    paragraphs += [_level(answer, found) for answer in asked] or _extremes(found)
    if passed := [check for check in found.checks if check.p_value is not None and not check.flagged]:
        results = ", ".join(f"{check.name} {format_p_value(check.p_value)}" for check in passed)
        paragraphs.append(f"Checks that raise no doubt: {results}.")
    return paragraphs


def _what_is_ranked(found: Findings, sample: Sample) -> str:
    if sample.annual:
        what = f"The answer rests on {_yearly_extremes(sample.annual, sample.lower)},"
    elif sample.peaks:
        what = f"The answer rests on {_peaks(sample.peaks, sample)},"
    elif sample.span:
        what = f"The answer rests on {format_count(found.observations, 'observation')}{_in_span(sample)},"
    else:
        what = "They run"
    smallest = _extreme(sample.record, found.smallest, outward=-1)
    largest = _extreme(sample.record, found.largest, outward=1)
    summary = f"{what} from {smallest} to {largest}"
    if found.censored:
        summary += f", {found.censored:,} of them censored"
    if found.skipped:
        summary += f". {format_count(found.skipped, 'blank or missing value')} skipped"
    return f"{summary}."


def _which_rows(found: Findings) -> str:
    kind = "annual extremes" if found.annual else "peaks" if found.peaks else "values"
    return f"{'smallest' if found.lower else 'largest'} {kind}"


def _extreme(record: Record, value: float, outward: int) -> str:
    """Of the observations that stand as this value, the one furthest out: ">5" lies above 5, and "<5" below it."""
    censoring = record.censoring[record.values == value]
    return format_observation(float(format_observed(value)), int(censoring.max() if outward > 0 else censoring.min()))


def _yearly_extremes(annual: Annual, lower: bool) -> str:
    which = f"{annual.years[0]} to {annual.years[-1]}"
    if annual.year_start > 1:
        which += f", each ending in {month_name[annual.year_start - 1]}"
    return f"the {'smallest' if lower else 'largest'} of each of {format_count(len(annual.years), 'year')} ({which})"


def _peaks(peaks: Peaks, sample: Sample) -> str:
    side = "below" if sample.lower else "above"
    count = f"{format_count(len(peaks.values), 'peak')} {side} {format_value(peaks.threshold)}"
    years = format_count(peaks.years, "year") if peaks.years.is_integer() else f"{format_number(peaks.years)} years"
    return f"{count} in {years}{_in_span(sample)}, or {format_number(peaks.rate)} a year"


def _in_span(sample: Sample) -> str:
    return f" (within {sample.span[0]} to {sample.span[-1]})" if sample.span else ""


def _extremes(found: Findings) -> list[str]:
    if not found.levels:
        return []
    side, extreme = ("below", "smallest") if found.lower else ("above", "largest")
    noun = "peak" if found.peaks else "value"
    names = ["rank", noun, f"none {side}", "at least one", "expected count", f"return period ({found.unit}s)"]
    first, *others = found.levels
    answers = [first, *(answer for answer in others if answer.at_least_one[0] <= _ALL_BUT_CERTAIN)]
    are_told_apart = len({format_observed(answer.level) for answer in answers}) == len(answers)
    rows = [
        [
            _ranks(answer),
            format_observed(answer.level) if are_told_apart else format_value(answer.level),
            chances(answer.none_exceed),
            chances(answer.at_least_one),
            _expected(answer),
            _period(answer),
        ]
        for answer in answers
    ]
    heading = f"The {extreme} {noun}s, and the chance of a {noun} {side} each in {trials_in(found)}:"
    return [heading, format_table([names, *rows])]


def _level(answer: LevelEstimate, found: Findings) -> str:
    side = side_of(found)
    event = f"no value {side} {format_value(answer.level)} in {trials_in(found)}"
    lines = [_standing(answer, found), f"The chance of {event} is {chances_or_bound(answer.none_exceed)}."]
    if answer.interpolated is not None:
        interpolated = format_probability(answer.interpolated, 3)
        lines.append(f"Interpolated at rank {answer.interpolated_rank:.7g}, it is {interpolated}.")

    rows = []
    for count, ends in enumerate(answer.at_most):
        is_certain = count == found.future and not found.peaks
        if count > 0 and not is_certain:
            rows.append((f"at most {count} {side}", chances_or_bound(ends)))
    rows.append(("expected count", _expected(answer)))
    rows.append(("return period", f"{_period(answer)} {found.unit}s"))
    lines += (f"   {label:19}{value}" for label, value in rows)
    return "\n".join(lines)


def _standing(answer: LevelEstimate, found: Findings) -> str:
    level, (first, last) = format_value(answer.level), answer.ranks
    from_end = " from the bottom" if found.lower else ""
    if answer.undecided:
        return f"{level} has {format_count(answer.undecided, 'censored value')} that may lie on either side of it."
    if answer.observed:
        times = {1: "once", 2: "twice"}.get(answer.observed, f"{answer.observed:,} times")
        return f"{level} was observed {times}, at {'rank' if first == last else 'ranks'} {_ranks(answer)}{from_end}."
    if answer.position == "between":
        noun = "peaks" if found.peaks else "observations"
        return f"{level} lies between the {noun} at ranks {first:,} and {last:,}{from_end}."
    return _outside(answer, found)


def _outside(answer: LevelEstimate, found: Findings) -> str:
    level = format_value(answer.level)
    outward, inward = ("below", "above") if found.lower else ("above", "below")
    if answer.position == "beyond":
        return f"{level} is {outward} the whole record, so there is only a bound."
    if found.peaks:
        return f"{level} lies between the threshold and the peak nearest to it."
    return f"{level} is {inward} the whole record, so there is only a bound."


def _ranks(answer: LevelEstimate) -> str:
    first, last = answer.ranks
    return f"{first:,}" if first == last else f"{first:,} to {last:,}"


def _expected(answer: LevelEstimate) -> str:
    low, high = (f"{end:,.0f}" if end >= 100 else f"{end:.3g}" for end in answer.expected)
    return low if answer.ranks[0] == answer.ranks[1] else f"{low} to {high}"


def _period(answer: LevelEstimate) -> str:
    low, high = answer.return_period
    if high is None:
        return f"at least {format_number(low)}"
    return format_number(low) if low == high else f"{format_number(low)} to {format_number(high)}"
