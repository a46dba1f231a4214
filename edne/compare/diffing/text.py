"""A comparison in words: its totals, and the options that would allow for its differences."""

from collections.abc import Sequence

from edne.common.formatting import format_count, join_with_and
from edne.compare.diffing.tolerance import ComparisonRules, NumericTolerance, tolerance_needed, would_pass
from edne.compare.findings import TOLERABLE, Cause, Comparison, Pattern, total_of

_TOLERABLE = {
    Cause.LAST_DIGITS: "last digits",
    Cause.UNDERFLOW: "values at which the 7094 underflowed",
    Cause.KNOWN_UNDERFLOW: "values at which the 7094 underflowed",
    Cause.SPELLING: "the spelling of numbers",
    Cause.SPACING: "spacing",
}
_PATTERNS = {
    Pattern.TIES: (
        "every value that differs is an exact decimal tie, rounded the other way",
        'the 7094 rounds a tie up, but for some in numbers of 2 or more: see "Numbers" in docs/porting.md',
    ),
    Pattern.MIRRORED_MIDDLE: (
        "the only values that differ are in the middle rank of an odd L, where row k has the digits of row N - k",
        "the 7094 computes that rank, and mirrors only those above it",
    ),
}


def conclusion(found: Comparison, folders: bool) -> str:
    what = "folders" if folders else "frames" if found.frames_compared else "printouts"
    return f"The {what} {'differ' if found.differences else 'match'}: {_totals(found)}."


def advice(
    comparisons: Sequence[Comparison], rules: ComparisonRules, on_tolerance: Sequence[str] = ()
) -> list[tuple[str, ...]]:
    """Each finding with its remedy, where that would help. `on_tolerance` follows any offer of a tolerance."""
    found = total_of(comparisons)
    hints: list[tuple[str, ...]] = [hint for pattern, hint in _PATTERNS.items() if found.patterns == {pattern}]
    if tolerance := tolerance_needed(found, rules):
        what = join_with_and([words for cause, words in _TOLERABLE.items() if cause in found.causes])
        if found.causes <= TOLERABLE:
            hints.append((f"the only differences are in {what}", f"{_flags(tolerance)} would pass", *on_tolerance))
        else:
            mended = sum(would_pass(each, tolerance) for each in comparisons if each.differences)
            effect = f"pass {mended:,} more of the decks" if mended else "set those aside"
            hints.append((f"some differences are only in {what}", f"{_flags(tolerance)} would {effect}", *on_tolerance))
    if Cause.MOVED in found.causes:
        order = "a case prints all its tables, then all its curves, with L in the outer loop, then N, then k"
        hints.append(("some tables or curves are out of order", order))
    if Cause.STRAY_LINE in found.causes and found.cells_compared:
        hints.append(("some lines belong to no table or curve", "--ignore REGEX passes over lines such as a banner"))
    return hints


def _flags(tolerance: NumericTolerance) -> str:
    relative = f"--rtol {tolerance.relative:g}"
    return f"{relative} --atol {tolerance.absolute:g}" if tolerance.absolute else relative


def _totals(found: Comparison) -> str:
    totals = []
    if found.cells_compared or not found.frames_compared:
        cells = f"{format_count(found.cells_compared, 'cell')} compared, {found.cells_differing:,} differing"
        totals.append(f"{cells}, worst relative difference {found.worst:.2g}")
    if found.frames_compared:
        totals.append(f"{format_count(found.orders_compared, 'order')} compared, {found.orders_differing:,} differing")
    if others := found.differences - found.cells_differing - found.orders_differing:
        totals.append(f"{format_count(others, 'difference')} of layout or contents")
    return "; ".join(totals)
