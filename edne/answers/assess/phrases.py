"""What the parts of an assessment all spell alike."""

from edne.answers.assess.model import Findings
from edne.common.formatting import format_count, format_probability
from edne.records.exceedance import Range


def trials_in(found: Findings) -> str:
    return format_count(found.future, f"future {found.unit}")


def side_of(found: Findings) -> str:
    return "below" if found.lower else "above"


def chances(ends: Range) -> str:
    low, high = (format_probability(end, 3) for end in ends)
    return low if ends[0] == ends[1] else f"{low} to {high}"


def chances_or_bound(ends: Range) -> str:
    low, high = ends
    if low == 0 and 0 < high < 1:
        return f"at most {format_probability(high, 3)}"
    if high == 1 and 0 < low < 1:
        return f"at least {format_probability(low, 3)}"
    return chances(ends)
