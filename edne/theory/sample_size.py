"""The least past sample for a wanted confidence, and the ranks that a risk or a coverage allows.

Both questions ask that J, the number of past values above some threshold, be at least m. The threshold is a quantile of
the population (J is binomial) or the (m + k)-th largest of all L + N values (J is hypergeometric). Neighbouring sizes
can differ in the tenth digit, and some meet the confidence exactly, so the work is in 80-digit decimals.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, InvalidOperation, localcontext
from fractions import Fraction
from functools import lru_cache
from math import ceil, factorial
from typing import NamedTuple

from edne.errors import InputError
from edne.theory.arguments import LARGEST_SIZE, as_size

Proportion = float | str | Decimal | Fraction

_CONTEXT = Context(prec=80, Emin=MIN_EMIN, Emax=MAX_EMAX)
_TIE = Decimal("1e-45")  # relatively closer than this counts as equal
_NEGLIGIBLE = Decimal("1e-55")
_MOST_DECIMALS = 30
_STIRLING = ((1, 12), (-1, 360), (1, 1260), (-1, 1680), (1, 1188), (-691, 360360), (1, 156), (-3617, 122400))
_STIRLING_FROM = 1000


class SampleSize(NamedTuple):
    """The least L, and the confidence that it achieves."""

    past: int
    confidence: float


class _Count(NamedTuple):
    """The law of J."""

    least: int
    most: int
    mean: Decimal
    log_chance: Callable[[int], Decimal]
    next_over_this: Callable[[int], Decimal]


def least_past(
    confidence: Proportion,
    *,
    rank: int = 1,
    future: int | None = None,
    count: int = 0,
    coverage: Proportion | None = None,
) -> SampleSize:
    """Find how many past observations it takes for their m-th largest to be a safe level.

    Give `future` or `coverage`. A float is taken as the decimal that was typed, so 0.9 is exactly nine tenths.

    Parameters
    ----------
    confidence : float
        The least chance with which the m-th largest must do what is asked.
    rank : int
        m, from 1 for the largest observation.
    future, count : int, optional
        It is to be exceeded at most `count` times in `future` trials.
    coverage : float, optional
        Or it is to lie above this fraction of the whole population (Wilks).

    Returns
    -------
    SampleSize
        The least number, `past`, and the `confidence` that it achieves.

    Examples
    --------
    >>> import edne
    >>> edne.least_past(0.9, future=4)
    SampleSize(past=36, confidence=0.9)
    >>> edne.least_past(0.95, coverage=0.95).past
    59
    """
    if (future is None) == (coverage is None):
        raise InputError("give either future or coverage")
    rank, count = as_size("rank", rank, 1), as_size("count", count, 0)
    with localcontext(_CONTEXT):
        wanted = _as_typed("confidence", confidence)
        if future is not None:
            law = _among_the_top(rank + count, as_size("future", future, 0))
        elif count:
            raise InputError("count goes with future, not with coverage")
        else:
            law = _above_the_quantile(_as_typed("coverage", coverage))

        def suffices(past: int) -> bool:
            return _meets(_at_least(rank, law(past)), wanted)

        past = bisect_left(range(LARGEST_SIZE + 1), True, lo=rank, key=suffices)
        if past > LARGEST_SIZE:
            raise InputError(f"confidence {confidence} would take more than the limit of {LARGEST_SIZE:,} observations")
        return SampleSize(past, float(_at_least(rank, law(past))))


class Risk:
    """An accepted chance of one or more exceedances in `future` trials, as the decimal that was typed."""

    def __init__(self, risk: Proportion, future: int) -> None:
        with localcontext(_CONTEXT):
            self._risk, self._future = _as_typed("risk", risk, "0.1"), future

    def __float__(self) -> float:
        return float(self._risk)

    def at_rank(self, past: int, rank: int) -> float:
        return float(self._at_rank(past, rank))

    def deepest_rank(self, past: int) -> int:
        """The greatest rank that is exceeded with no more than this chance, or 0."""
        with localcontext(_CONTEXT):
            return bisect_right(range(1, past + 1), self._risk * (1 + _TIE), key=lambda rank: self._at_rank(past, rank))

    def least_past(self) -> int:
        """The largest of L is exceeded with chance N / (L + N)."""
        with localcontext(_CONTEXT):
            return ceil(self._future * (1 - self._risk) / self._risk * (1 - _TIE))

    def _at_rank(self, past: int, rank: int) -> Decimal:
        with localcontext(_CONTEXT):
            return 1 - (_log_choose(past, rank) - _log_choose(past + self._future, rank)).exp()


class Coverage:
    """A fraction of the population that is to lie under a rank, with a confidence, as the decimals that were typed."""

    def __init__(self, coverage: Proportion, confidence: Proportion) -> None:
        with localcontext(_CONTEXT):
            self._coverage, self._wanted = _as_typed("coverage", coverage), _as_typed("confidence", confidence)

    def __float__(self) -> float:
        return float(self._coverage)

    def confidence_at_rank(self, past: int, rank: int) -> float:
        with localcontext(_CONTEXT):
            return float(_at_least(rank, _above_the_quantile(self._coverage)(past)))

    def deepest_rank(self, past: int) -> int:
        """The greatest rank that has the confidence, or 0."""
        with localcontext(_CONTEXT):
            law = _above_the_quantile(self._coverage)(past)
            return bisect_left(
                range(1, past + 1), True, key=lambda rank: not _meets(_at_least(rank, law), self._wanted)
            )

    def least_past(self) -> int:
        return least_past(self._wanted, coverage=self._coverage).past


def _meets(confidence: Decimal, wanted: Decimal) -> bool:
    return 1 - confidence <= (1 - wanted) + _TIE * min(wanted, 1 - wanted)


def _as_typed(name: str, value: Proportion | None, example: str = "0.95") -> Decimal:
    try:
        exact = Decimal(value.numerator) / value.denominator if isinstance(value, Fraction) else Decimal(str(value))
        inside = 0 < exact < 1
    except InvalidOperation:
        inside = False
    if not inside:
        raise InputError(f"{name} must be a number between 0 and 1, such as {example}, not {value}")
    if min(exact, 1 - exact).scaleb(_MOST_DECIMALS) < 1:
        raise InputError(f"{name} must be at least 1e-{_MOST_DECIMALS} away from 0 and from 1, not {value}")
    return exact


def _among_the_top(top: int, future: int) -> Callable[[int], _Count]:
    def law(past: int) -> _Count:
        drawn = min(top, past + future)
        return _Count(
            max(0, drawn - future),
            min(drawn, past),
            Decimal(drawn * past) / (past + future),
            lambda j: _log_choose(past, j) + _log_choose(future, drawn - j) - _log_choose(past + future, drawn),
            lambda j: Decimal((past - j) * (drawn - j)) / ((j + 1) * (future - drawn + j + 1)),
        )

    return law


def _above_the_quantile(coverage: Decimal) -> Callable[[int], _Count]:
    above = 1 - coverage
    return lambda past: _Count(
        0,
        past,
        past * above,
        lambda j: _log_choose(past, j) + j * above.ln() + (past - j) * coverage.ln(),
        lambda j: (past - j) * above / ((j + 1) * coverage),
    )


def _at_least(rank: int, law: _Count) -> Decimal:
    """P(J >= rank), by summing the tail that lies away from the mean."""
    if rank <= law.least:
        return Decimal(1)
    if rank > law.mean:
        upward = (law.next_over_this(j) for j in range(rank, law.most))
        return _tail_sum(law.log_chance(rank).exp(), upward)
    downward = (1 / law.next_over_this(j) for j in range(rank - 2, law.least - 1, -1))
    return 1 - _tail_sum(law.log_chance(rank - 1).exp(), downward)


def _tail_sum(first_term: Decimal, ratios: Iterable[Decimal]) -> Decimal:
    term = total = first_term
    for ratio in ratios:
        term *= ratio
        total += term
        if term < _NEGLIGIBLE * total:
            break
    return total


def _log_choose(n: int, k: int) -> Decimal:
    return _log_factorial(n) - _log_factorial(k) - _log_factorial(n - k)


@lru_cache
def _log_factorial(n: int) -> Decimal:
    """Only ever called in _CONTEXT, so the cache holds one precision."""
    if n <= _STIRLING_FROM:
        return (+Decimal(factorial(n))).ln()
    return _log_factorial(_STIRLING_FROM) + _stirling(Decimal(n)) - _stirling(Decimal(_STIRLING_FROM))


def _stirling(n: Decimal) -> Decimal:
    """log(n!), but for a constant."""
    series = sum(top / (bottom * n ** (2 * place + 1)) for place, (top, bottom) in enumerate(_STIRLING))
    return (n + Decimal("0.5")) * n.ln() - n + series
