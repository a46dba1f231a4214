"""The text that ends a comparison's report: its totals, and advice on the causes of its differences."""

from collections.abc import Sequence

from edne.common.formatting import format_count, join_with_and
from edne.compare.diffing.tolerance import ComparisonRules, NumericTolerance, suggest_tolerance, would_pass
from edne.compare.findings import TOLERABLE, Cause, Comparison, Pattern, merge_comparisons

_TOLERABLE_CAUSE_NAMES = {
    Cause.LAST_DIGITS: "last digits",
    Cause.UNDERFLOW: "values at which the 7094 underflowed",
    Cause.KNOWN_UNDERFLOW: "values at which the 7094 underflowed",
    Cause.SPELLING: "the spelling of numbers",
    Cause.SPACING: "spacing",
}
_PATTERN_HINTS = {
    Pattern.TIES: (
        "every value that differs is an exact decimal tie, rounded the other way",
        'the 7094 rounds a tie up, but for some in numbers of 2 or more: see "Numbers" in docs/reference/porting.md',
    ),
    Pattern.MIRRORED_MIDDLE: (
        "the only values that differ are in the middle rank of an odd L, where row k has the digits of row N - k",
        "the 7094 computes that rank, and mirrors only those above it",
    ),
}
_FLUSH_TO_ZERO_HINT = (
    "some values are zero where single precision needs subnormal numbers, which are those below 1.2e-38",
    "This happens when subnormal numbers are flushed to zero, as with the compiler options -Ofast and -ffast-math",
    "Build the program without those options, or in double precision",
)


def format_conclusion(comparison: Comparison, are_folders: bool) -> str:
    """Return the report's last sentence, which says whether the two sides match and gives the totals."""
    if are_folders:
        inputs = "folders"
    elif comparison.frames_compared:
        inputs = "frames"
    else:
        inputs = "printouts"
    outcome = "differ" if comparison.differences else "match"
    return f"The {inputs} {outcome}: {_format_totals(comparison)}."


def advice(
    comparisons: Sequence[Comparison], rules: ComparisonRules, on_tolerance: Sequence[str] = ()
) -> list[tuple[str, ...]]:
    """Return hints about the differences, each as a tuple of a finding and its remedy or explanation.

    The sentences in `on_tolerance` are appended to the hint that suggests a tolerance, if there is one.
    """
    total = merge_comparisons(comparisons)
    hints: list[tuple[str, ...]] = [hint for pattern, hint in _PATTERN_HINTS.items() if total.patterns == {pattern}]
    if tolerance := suggest_tolerance(total, rules):
        finding, remedy = _tolerance_hint(comparisons, total.causes, tolerance)
        hints.append((finding, remedy, *on_tolerance))
    if any(0 < comparison.flushed_to_zero == comparison.wrong_values for comparison in comparisons):
        hints.append(_FLUSH_TO_ZERO_HINT)
    if Cause.MOVED in total.causes:
        order = "a case prints all its tables, then all its curves, with L in the outer loop, then N, then k"
        hints.append(("some tables or curves are out of order", order))
    if Cause.STRAY_LINE in total.causes and total.cells_compared:
        hints.append(("some lines belong to no table or curve", "--ignore REGEX passes over lines such as a banner"))
    return hints


def _tolerance_hint(
    comparisons: Sequence[Comparison], causes: set[Cause], tolerance: NumericTolerance
) -> tuple[str, str]:
    """Return two phrases: which of the causes are tolerable, and what the options for this tolerance would achieve."""
    cause_names = join_with_and([name for cause, name in _TOLERABLE_CAUSE_NAMES.items() if cause in causes])
    options = _format_tolerance_options(tolerance)
    if causes <= TOLERABLE:
        return f"the only differences are in {cause_names}", f"{options} would pass"
    newly_passing = sum(would_pass(comparison, tolerance) for comparison in comparisons if comparison.differences)
    if newly_passing:
        effect = f"pass {newly_passing:,} more of the decks"
    else:
        effect = "set those aside"
    return f"some differences are only in {cause_names}", f"{options} would {effect}"


def _format_tolerance_options(tolerance: NumericTolerance) -> str:
    """Return the command-line options for a tolerance, such as "--rtol 1e-06 --atol 1e-20"."""
    options = f"--rtol {tolerance.relative:g}"
    if tolerance.absolute:
        options += f" --atol {tolerance.absolute:g}"
    return options


def _format_totals(comparison: Comparison) -> str:
    """Return the numbers of cells and plotter orders compared and differing, and of other differences, as text."""
    totals = []
    if comparison.cells_compared or not comparison.frames_compared:
        cells = f"{format_count(comparison.cells_compared, 'cell')} compared, {comparison.cells_differing:,} differing"
        totals.append(f"{cells}, worst relative difference {comparison.worst:.2g}")
    if comparison.frames_compared:
        orders = format_count(comparison.orders_compared, "order")
        totals.append(f"{orders} compared, {comparison.orders_differing:,} differing")
    other_differences = comparison.differences - comparison.cells_differing - comparison.orders_differing
    if other_differences:
        totals.append(f"{format_count(other_differences, 'difference')} of layout or contents")
    return "; ".join(totals)
