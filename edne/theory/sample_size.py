"""Distribution-free sample sizes for a required confidence, and the ranks that meet a given risk or coverage.

Both a prediction limit and a tolerance limit require that J, the number of past values above some threshold, is at
least m. For a tolerance limit the threshold is a quantile of the population, and J is binomial. For a prediction limit
it is the (m + k)-th largest of all L + N values, and J is hypergeometric.

The confidences of neighbouring sample sizes can differ only in the tenth digit, and some equal the target exactly. So
the calculations use 80-digit decimals.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, InvalidOperation, localcontext
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, factorial
from typing import NamedTuple

from edne.errors import InputError, Option
from edne.theory.arguments import LARGEST_SIZE, as_size

Proportion = float | str | Decimal | Fraction

_CONTEXT = Context(prec=80, Emin=MIN_EMIN, Emax=MAX_EMAX)
_TIE_TOLERANCE = Decimal("1e-45")  # two values with a smaller relative difference count as equal
_NEGLIGIBLE_TERM = Decimal("1e-55")  # a sum stops at a term that is smaller than this fraction of the total
_MAX_DECIMAL_PLACES = 30
_COVERAGE_STEPS = 10**12  # an achieved coverage is found to 12 decimal places
# The coefficients of Stirling's series, as numerators and denominators.
_STIRLING_TERMS = ((1, 12), (-1, 360), (1, 1260), (-1, 1680), (1, 1188), (-691, 360360), (1, 156), (-3617, 122400))
_MAX_EXACT_FACTORIAL = 1000


class SampleSize(NamedTuple):
    """The smallest sufficient number of past observations, and the confidence that it achieves."""

    past: int
    confidence: float


class _PastCountDistribution(NamedTuple):
    """The distribution of J, the number of past values above a threshold."""

    minimum: int
    maximum: int
    mean: Decimal
    log_pmf: Callable[[int], Decimal]
    pmf_ratio: Callable[[int], Decimal]  # P(J = j + 1) / P(J = j)


def least_past(
    confidence: Proportion,
    *,
    rank: int = 1,
    future: int | None = None,
    count: int = 0,
    coverage: Proportion | None = None,
) -> SampleSize:
    """Find the smallest sample whose m-th largest value is a prediction or tolerance limit with this confidence.

    Give either `future`, for a prediction limit, or `coverage`, for a tolerance limit. A float is taken as the decimal
    that was typed, so 0.9 is exactly nine tenths.

    Parameters
    ----------
    confidence : float
        The minimum probability with which the m-th largest observation must meet the requirement.
    rank : int
        m, from 1 for the largest observation.
    future, count : int, optional
        Require that the m-th largest is exceeded at most `count` times in `future` trials.
    coverage : float, optional
        Require that the m-th largest is above this fraction of the whole population (Wilks's tolerance limit).

    Returns
    -------
    SampleSize
        The smallest number of observations, `past`, and the `confidence` that it achieves.

    Examples
    --------
    >>> import edne
    >>> edne.least_past(0.9, future=4)
    SampleSize(past=36, confidence=0.9)
    >>> edne.least_past(0.95, coverage=0.95).past
    59
    """
    if (future is None) == (coverage is None):
        raise InputError("give exactly one of ", Option("--future"), " and ", Option("--coverage"))
    rank = as_size("rank", rank, 1)
    count = as_size("count", count, 0)
    with localcontext(_CONTEXT):
        target = _as_exact_proportion("confidence", confidence)
        if future is not None:
            distribution = partial(_past_values_among_largest, rank + count, as_size("future", future, 0))
        elif count:
            raise InputError(
                Option("--count"), " applies only with ", Option("--future"), ", not with ", Option("--coverage")
            )
        else:
            distribution = partial(_past_values_above_quantile, _as_exact_proportion("coverage", coverage))

        def achieved_confidence(past: int) -> Decimal:
            return _probability_at_least(rank, distribution(past))

        def is_large_enough(past: int) -> bool:
            return _meets_target(achieved_confidence(past), target)

        past = bisect_left(range(LARGEST_SIZE + 1), True, lo=rank, key=is_large_enough)
        if past > LARGEST_SIZE:
            raise InputError(
                f"a confidence of {confidence} would need more than {LARGEST_SIZE:,} observations, which is the limit"
            )
        return SampleSize(past, float(achieved_confidence(past)))


class Risk:
    """An acceptable probability of one or more exceedances in `future` trials, stored as an exact decimal."""

    def __init__(self, risk: Proportion, future: int) -> None:
        with localcontext(_CONTEXT):
            self._risk = _as_exact_proportion("risk", risk, example="0.1")
        self._future = future

    def __float__(self) -> float:
        return float(self._risk)

    def probability_at_rank(self, past: int, rank: int) -> float:
        """Return the probability that the rank-th largest of `past` observations is exceeded in the future trials."""
        return float(self._exceedance_probability(past, rank))

    def highest_acceptable_rank(self, past: int) -> int:
        """Return the highest rank (the least extreme value) whose exceedance probability is acceptable, or 0."""
        with localcontext(_CONTEXT):
            limit = self._risk * (1 + _TIE_TOLERANCE)
            return bisect_right(range(1, past + 1), limit, key=partial(self._exceedance_probability, past))

    def least_past(self) -> int:
        """Return the smallest number of observations L whose maximum has an acceptable risk, which is N / (L + N)."""
        with localcontext(_CONTEXT):
            return ceil(self._future * (1 - self._risk) / self._risk * (1 - _TIE_TOLERANCE))

    def _exceedance_probability(self, past: int, rank: int) -> Decimal:
        """Return the probability that any future trial exceeds this rank, 1 - C(L, m) / C(L + N, m)."""
        with localcontext(_CONTEXT):
            return 1 - (_log_choose(past, rank) - _log_choose(past + self._future, rank)).exp()


class Coverage:
    """The requirement for a tolerance limit: the fraction of the population that must lie below it, and a confidence.

    Both are stored as exact decimals.
    """

    def __init__(self, coverage: Proportion, confidence: Proportion) -> None:
        with localcontext(_CONTEXT):
            self._coverage = _as_exact_proportion("coverage", coverage)
            self._confidence = _as_exact_proportion("confidence", confidence)

    def __float__(self) -> float:
        return float(self._coverage)

    @property
    def confidence(self) -> float:
        """The required confidence."""
        return float(self._confidence)

    def coverage_at_rank(self, past: int, rank: int) -> float:
        """Return the coverage, rounded down, of the rank-th largest of `past` values at the required confidence."""
        if rank > past:
            return 0.0
        with localcontext(_CONTEXT):

            def lacks_confidence(steps: int) -> bool:
                distribution = _past_values_above_quantile(Decimal(steps) / _COVERAGE_STEPS, past)
                return not _meets_target(_probability_at_least(rank, distribution), self._confidence)

            return bisect_left(range(1, _COVERAGE_STEPS), True, key=lacks_confidence) / _COVERAGE_STEPS

    def confidence_at_rank(self, past: int, rank: int) -> float:
        """Return the probability that the rank-th largest of `past` observations has at least the required coverage."""
        with localcontext(_CONTEXT):
            return float(_probability_at_least(rank, _past_values_above_quantile(self._coverage, past)))

    def highest_acceptable_rank(self, past: int) -> int:
        """Return the highest rank (the least extreme value) that has the coverage with enough confidence, or 0."""
        with localcontext(_CONTEXT):
            distribution = _past_values_above_quantile(self._coverage, past)

            def lacks_confidence(rank: int) -> bool:
                return not _meets_target(_probability_at_least(rank, distribution), self._confidence)

            return bisect_left(range(1, past + 1), True, key=lacks_confidence)

    def least_past(self) -> int:
        """Return the smallest number of observations whose maximum has the required coverage and confidence."""
        return least_past(self._confidence, coverage=self._coverage).past


def _meets_target(confidence: Decimal, target: Decimal) -> bool:
    """Return True if `confidence` is at least `target`, allowing for rounding error when they are exactly equal."""
    return 1 - confidence <= (1 - target) + _TIE_TOLERANCE * min(target, 1 - target)


def _as_exact_proportion(name: str, value: Proportion | None, example: str = "0.95") -> Decimal:
    """Convert an argument to the decimal that the user typed, so that the float 0.9 becomes exactly 0.9.

    Raise InputError unless it is between 0 and 1, and at least 1e-30 from both. The error quotes `example`.
    """
    try:
        if isinstance(value, Fraction):
            exact = Decimal(value.numerator) / value.denominator
        else:
            exact = Decimal(str(value))
        is_in_range = 0 < exact < 1
    except InvalidOperation:
        is_in_range = False
    if not is_in_range:
        raise InputError(Option.for_keyword(name), f" must be a number between 0 and 1, such as {example}, not {value}")
    if min(exact, 1 - exact).scaleb(_MAX_DECIMAL_PLACES) < 1:
        raise InputError(
            Option.for_keyword(name), f" must be at least 1e-{_MAX_DECIMAL_PLACES} away from 0 and from 1, not {value}"
        )
    return exact


def _past_values_among_largest(top: int, future: int, past: int) -> _PastCountDistribution:
    """Return the hypergeometric distribution of the number of past values among the `top` largest of all the values."""
    drawn = min(top, past + future)
    return _PastCountDistribution(
        minimum=max(0, drawn - future),
        maximum=min(drawn, past),
        mean=Decimal(drawn * past) / (past + future),
        log_pmf=lambda j: _log_choose(past, j) + _log_choose(future, drawn - j) - _log_choose(past + future, drawn),
        pmf_ratio=lambda j: Decimal((past - j) * (drawn - j)) / ((j + 1) * (future - drawn + j + 1)),
    )


def _past_values_above_quantile(coverage: Decimal, past: int) -> _PastCountDistribution:
    """Return the binomial distribution of the number of past values above the population's `coverage` quantile."""
    fraction_above = 1 - coverage
    return _PastCountDistribution(
        minimum=0,
        maximum=past,
        mean=past * fraction_above,
        log_pmf=lambda j: _log_choose(past, j) + j * fraction_above.ln() + (past - j) * coverage.ln(),
        pmf_ratio=lambda j: (past - j) * fraction_above / ((j + 1) * coverage),
    )


def _probability_at_least(rank: int, distribution: _PastCountDistribution) -> Decimal:
    """Return P(J >= rank), by summing whichever tail lies away from the mean."""
    if rank <= distribution.minimum:
        return Decimal(1)
    if rank > distribution.mean:
        upward_ratios = (distribution.pmf_ratio(j) for j in range(rank, distribution.maximum))
        return _sum_series(distribution.log_pmf(rank).exp(), upward_ratios)
    downward_ratios = (1 / distribution.pmf_ratio(j) for j in range(rank - 2, distribution.minimum - 1, -1))
    return 1 - _sum_series(distribution.log_pmf(rank - 1).exp(), downward_ratios)


def _sum_series(first_term: Decimal, ratios: Iterable[Decimal]) -> Decimal:
    """Sum a decreasing series, given the ratio of each term to the previous one, until the terms are negligible."""
    term = total = first_term
    for ratio in ratios:
        term *= ratio
        total += term
        if term < _NEGLIGIBLE_TERM * total:
            break
    return total


def _log_choose(n: int, k: int) -> Decimal:
    return _log_factorial(n) - _log_factorial(k) - _log_factorial(n - k)


@lru_cache
def _log_factorial(n: int) -> Decimal:
    """Return log(n!). Call this only within _CONTEXT, so that every cached value has the same precision."""
    if n <= _MAX_EXACT_FACTORIAL:
        return (+Decimal(factorial(n))).ln()  # the unary plus rounds to the context's precision
    return (
        _log_factorial(_MAX_EXACT_FACTORIAL)
        + _stirling_series(Decimal(n))
        - _stirling_series(Decimal(_MAX_EXACT_FACTORIAL))
    )


def _stirling_series(n: Decimal) -> Decimal:
    """Return Stirling's series for log(n!), without its constant term."""
    correction = sum(
        numerator / (denominator * n ** (2 * index + 1))
        for index, (numerator, denominator) in enumerate(_STIRLING_TERMS)
    )
    return (n + Decimal("0.5")) * n.ln() - n + correction
