"""The text that ends a comparison's report: its totals, and advice on the causes of its differences."""

from collections.abc import Sequence

from edne.common.formatting import format_count, join_with_and
from edne.compare.diffing.tolerance import ComparisonRules, NumericTolerance, suggest_tolerance, would_pass
from edne.compare.findings import TOLERABLE, Cause, Comparison, Pattern, merge_comparisons

_TOLERABLE_CAUSE_NAMES = {
    Cause.LAST_DIGITS: "the last digits",
    Cause.UNDERFLOW: "values at which the 7094 underflowed",
    Cause.KNOWN_UNDERFLOW: "values at which the 7094 underflowed",
    Cause.SPELLING: "the formatting of numbers",
    Cause.SPACING: "white space",
}
_PATTERN_HINTS = {
    Pattern.TIES: (
        "every value that differs is a rounding tie, exactly halfway between two 8-digit numbers",
        "The 7094 rounds a tie up, except in some numbers of 2 or more",
        'For the rule, see "Numbers" in docs/reference/porting.md',
    ),
    Pattern.MIRRORED_MIDDLE: (
        "values differ only in the middle rank when L is odd, and row k there has the value expected in row N - k",
        "The 1968 program computes the middle rank directly, and copies only the higher ranks by symmetry",
    ),
}
_FLUSH_TO_ZERO_HINT = (
    "some values are wrongly zero where single precision needs subnormal numbers (those below 1.2e-38)",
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
    """Return hints about the differences, each as a tuple of a finding and the sentences of its remedy.

    The finding starts in lower case, as a note does, and no sentence has its full stop.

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
        order = "Each case must print all its tables and then all its curves, looping over L (outermost), N and k"
        hints.append(("some tables or curves are out of order", order))
    if Cause.STRAY_LINE in total.causes and total.cells_compared:
        remedy = "Use --ignore REGEX to skip extra lines, such as a banner"
        hints.append(("some lines belong to no table or curve", remedy))
    return hints


def _tolerance_hint(
    comparisons: Sequence[Comparison], causes: set[Cause], tolerance: NumericTolerance
) -> tuple[str, str]:
    """Return two phrases: which of the causes are tolerable, and what the options for this tolerance would achieve."""
    cause_names = join_with_and([name for cause, name in _TOLERABLE_CAUSE_NAMES.items() if cause in causes])
    options = _format_tolerance_options(tolerance)
    if causes <= TOLERABLE:
        return f"the only differences are in {cause_names}", f"The comparison would pass with {options}"
    newly_passing = sum(would_pass(comparison, tolerance) for comparison in comparisons if comparison.differences)
    if newly_passing:
        effect = f"{format_count(newly_passing, 'more deck')} would pass"
    else:
        effect = "those differences would be accepted"
    return f"some differences are only in {cause_names}", f"With {options}, {effect}"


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
        totals.append(f"{cells}, largest relative difference {comparison.worst:.2g}")
    if comparison.frames_compared:
        orders = format_count(comparison.orders_compared, "plotter order")
        totals.append(f"{orders} compared, {comparison.orders_differing:,} differing")
    other_differences = comparison.differences - comparison.cells_differing - comparison.orders_differing
    if other_differences:
        totals.append(f"{format_count(other_differences, 'difference')} in layout or structure")
    return "; ".join(totals)
