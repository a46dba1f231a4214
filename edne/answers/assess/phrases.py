"""Phrases that several parts of an assessment's text share."""

from edne.answers.assess.model import Findings
from edne.common.formatting import format_count, format_probability
from edne.records.exceedance import Range
from edne.records.sample import Sample


def format_future_trials(findings: Findings) -> str:
    """Return a phrase such as "4 future years"."""
    return format_count(findings.future, f"future {findings.unit}")


def plural_trial_noun(sample: Sample) -> str:
    """Return the word for several trials, such as "values" or "years"."""
    if sample.trial == "row":
        return "values"
    return f"{sample.trial}s"


def format_record_length(length: int, sample: Sample) -> str:
    """Return a phrase such as "59 years" or "59 observations"."""
    if sample.trial == "row":
        return format_count(length, "observation")
    return format_count(length, sample.trial)


def sample_noun(sample: Sample) -> str:
    """Return the plural noun for the values that were analysed, such as "annual maxima" or "peaks"."""
    if sample.annual:
        return "annual minima" if sample.lower else "annual maxima"
    if sample.peaks:
        return "peaks"
    return "values"


def exceedance_side(findings: Findings) -> str:
    """Return "above", or "below" if the assessment is of the lower tail."""
    return "below" if findings.lower else "above"


def format_probability_range(probabilities: Range) -> str:
    """Format a pair of probabilities as "low to high", or as one number if they are equal."""
    low, high = (format_probability(end, 3) for end in probabilities)
    if probabilities[0] == probabilities[1]:
        return low
    return f"{low} to {high}"


def format_range_or_bound(probabilities: Range) -> str:
    """Format a pair of probabilities as a range, or with "at most" or "at least" if one end is 0 or 1."""
    low, high = probabilities
    if low == 0 and 0 < high < 1:
        return f"at most {format_probability(high, 3)}"
    if high == 1 and 0 < low < 1:
        return f"at least {format_probability(low, 3)}"
    return format_probability_range(probabilities)
