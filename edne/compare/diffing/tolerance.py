"""The user's rules for a comparison (tolerances and ignored lines), and the tolerance that would make it pass."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from math import inf
from numbers import Real

from edne.common.text_files import printable
from edne.compare.findings import NEGLIGIBLE, TOLERABLE, Cause, Comparison
from edne.errors import InputError, Option

IgnorePatterns = Iterable[str | re.Pattern[str]] | str


@dataclass(frozen=True)
class NumericTolerance:
    """A relative and an absolute tolerance. Two numbers agree if they are within either."""

    relative: float = 0
    absolute: float = 0


@dataclass(frozen=True)
class ComparisonRules:
    """The tolerance, which is None for an exact comparison of text, and the patterns of the lines to skip."""

    tolerance: NumericTolerance | None = None
    ignore: Sequence[re.Pattern[str]] = ()

    def notes(self) -> list[str]:
        """Return a note if the tolerance is so large that any two probabilities match, and otherwise no notes."""
        if self.tolerance and max(self.tolerance.relative, self.tolerance.absolute) >= 1:
            return ["a tolerance of 1 or more lets any two probabilities match. Use a much smaller one"]
        return []


def make_rules(rtol: float | None, atol: float | None, ignore: IgnorePatterns) -> ComparisonRules:
    """Validate the user's tolerances and ignore patterns, and return them as rules. Raise InputError for a bad one."""
    tolerance = None
    if rtol is not None or atol is not None:
        tolerance = NumericTolerance(_validate_tolerance("rtol", rtol), _validate_tolerance("atol", atol))
    patterns = [ignore] if isinstance(ignore, str | re.Pattern) else ignore or ()
    return ComparisonRules(tolerance, [_compile_ignore_pattern(pattern) for pattern in patterns])


def suggest_tolerance(comparison: Comparison, rules: ComparisonRules) -> NumericTolerance | None:
    """Return a tolerance that accepts all the tolerable differences, or None if there are none.

    The relative tolerance is rounded up to one significant digit. A part that contains a wrong value is left out,
    because some of its other wrong values will be close by accident.
    """
    wrong_parts = {part for part, cause in comparison.kinds if cause is Cause.VALUE}
    causes = {cause for part, cause in comparison.kinds if part not in wrong_parts}
    causes |= comparison.causes & {Cause.SPELLING}
    if not causes & TOLERABLE:
        return None
    current = rules.tolerance or NumericTolerance()
    errors = [error for part, error in comparison.rounding_errors.items() if part not in wrong_parts]
    largest_error = Decimal(max(errors, default=0))
    rounded_up = float(Context(prec=1, rounding=ROUND_CEILING).plus(largest_error))
    absolute = NEGLIGIBLE if Cause.UNDERFLOW in causes else current.absolute
    return NumericTolerance(max(current.relative, rounded_up), absolute)


def would_pass(comparison: Comparison, tolerance: NumericTolerance) -> bool:
    """Return True if this tolerance would accept every difference in the comparison."""
    if Cause.UNDERFLOW in comparison.causes and tolerance.absolute < NEGLIGIBLE:
        return False
    if not comparison.causes <= TOLERABLE:
        return False
    return all(error <= tolerance.relative for error in comparison.rounding_errors.values())


def _validate_tolerance(name: str, value: float | None) -> float:
    """Return the value, or 0 for None. Raise InputError unless it is a finite number of zero or more."""
    if value is not None and not (isinstance(value, Real) and 0 <= value < inf):
        raise InputError(Option(f"--{name}"), f" must be a finite number of zero or more, not {value!r}")
    return value or 0


def _compile_ignore_pattern(pattern: str | re.Pattern[str]) -> re.Pattern[str]:
    """Compile a regular expression. Raise InputError if it is invalid or cannot be applied to text."""
    try:
        compiled = re.compile(pattern)
        compiled.search("")  # a bytes pattern compiles, but fails on text
    except (re.error, TypeError, OverflowError, RecursionError) as error:
        problem = f'"{printable(str(pattern))}" is not a regular expression: {error}'
        raise InputError(Option("--ignore"), f": {problem}") from None
    return compiled
