"""What two printouts may differ in, and what would have to be allowed for them to match."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from math import inf
from numbers import Real

from edne.common.text_files import printable
from edne.compare.findings import NEGLIGIBLE, TOLERABLE, Cause, Comparison
from edne.errors import InputError

Patterns = Iterable[str | re.Pattern[str]] | str


@dataclass(frozen=True)
class NumericTolerance:
    """A relative and an absolute tolerance. Two numbers agree if they are within either."""

    relative: float = 0
    absolute: float = 0


@dataclass(frozen=True)
class ComparisonRules:
    tolerance: NumericTolerance | None = None
    ignore: Sequence[re.Pattern[str]] = ()

    def notes(self) -> list[str]:
        is_vast = self.tolerance and max(self.tolerance.relative, self.tolerance.absolute) >= 1
        return ["a tolerance of 1 or more lets any two probabilities match"] if is_vast else []


def make_rules(rtol: float | None, atol: float | None, ignore: Patterns) -> ComparisonRules:
    tolerance = NumericTolerance(_size("rtol", rtol), _size("atol", atol))
    patterns = [ignore] if isinstance(ignore, str | re.Pattern) else ignore or ()
    return ComparisonRules(
        None if rtol is None and atol is None else tolerance, [_compiled(pattern) for pattern in patterns]
    )


def tolerance_needed(found: Comparison, rules: ComparisonRules) -> NumericTolerance | None:
    """The tolerance that passes every tolerable difference, if there are any.

    Among wrong values some are close by accident, so a part that holds a wrong value is not heard.
    """
    wrong_parts = {part for part, cause in found.kinds if cause is Cause.VALUE}
    causes = {cause for part, cause in found.kinds if part not in wrong_parts}
    causes |= found.causes & {Cause.SPELLING}
    if not causes & TOLERABLE:
        return None
    given = rules.tolerance or NumericTolerance()
    gap = max((gap for part, gap in found.last_digits.items() if part not in wrong_parts), default=0)
    rounded_up = float(Context(prec=1, rounding=ROUND_CEILING).plus(Decimal(gap)))
    return NumericTolerance(
        max(given.relative, rounded_up), NEGLIGIBLE if Cause.UNDERFLOW in causes else given.absolute
    )


def would_pass(found: Comparison, tolerance: NumericTolerance) -> bool:
    if Cause.UNDERFLOW in found.causes and tolerance.absolute < NEGLIGIBLE:
        return False
    return found.causes <= TOLERABLE and all(gap <= tolerance.relative for gap in found.last_digits.values())


def _size(name: str, size: float | None) -> float:
    if size is not None and not (isinstance(size, Real) and 0 <= size < inf):
        raise InputError(f"{name} must be a number, zero or more, not {size!r}")
    return size or 0


def _compiled(pattern: str | re.Pattern[str]) -> re.Pattern[str]:
    try:
        compiled = re.compile(pattern)
        compiled.search("")  # a pattern of bytes compiles, but fails on text
    except (re.error, TypeError, OverflowError, RecursionError) as error:
        raise InputError(f'ignore: "{printable(str(pattern))}" is not a regular expression: {error}') from None
    return compiled
