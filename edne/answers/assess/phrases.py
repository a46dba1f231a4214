"""What the parts of an assessment all spell alike."""

from edne.answers.assess.model import Findings
from edne.common.formatting import chance, counted
from edne.records.exceedance import Range


def trials_in(found: Findings) -> str:
    return counted(found.future, f"future {found.unit}")


def side_of(found: Findings) -> str:
    return "below" if found.lower else "above"


def chances(ends: Range) -> str:
    low, high = (chance(end, 3) for end in ends)
    return low if ends[0] == ends[1] else f"{low} to {high}"


def chances_or_bound(ends: Range) -> str:
    low, high = ends
    if low == 0 and 0 < high < 1:
        return f"at most {chance(high, 3)}"
    if high == 1 and 0 < low < 1:
        return f"at least {chance(low, 3)}"
    return chances(ends)
