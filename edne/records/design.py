"""Distribution-free design levels and tolerance limits, chosen from the observed values."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

from edne.pickle_compat import old_name_lookup_for
from edne.records.exceedance import Ranking
from edne.theory.sample_size import Coverage, Proportion, Risk

# A risk may be met exactly, as 0.1 is by 5 future years after 45 observed ones. Rounding must not make it fail.
_RISK_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Design:
    """A distribution-free design level.

    Attributes
    ----------
    level : float or None
        The least extreme observed value that meets the accepted risk, or None if no value does.
    risk : float or None
        The probability that the level is exceeded in the future trials, using its most conservative rank.
    needed_past : int
        The shortest record whose extreme would meet the accepted risk, in observations (or in years, for peaks).
    accepted_risk : float
        The exceedance probability that the user accepts.
    """

    level: float | None
    risk: float | None
    needed_past: int
    accepted_risk: float


@dataclass(frozen=True)
class ToleranceLimit:
    """A one-sided distribution-free tolerance limit.

    Attributes
    ----------
    coverage : float
        The fraction of the population that must not exceed the limit.
    level : float or None
        The limit. If no observed value qualifies, it is None, and so are `rank` and `confidence`.
    rank : int or None
        Wilks' rank, at which the limit lies. Rank 1 is the most extreme value.
    confidence : float or None
        The confidence that the limit achieves. With ties or censored values, the true confidence may be higher.
    needed_past : int
        The shortest record whose extreme would achieve the requested confidence.
    """

    coverage: float
    level: float | None
    rank: int | None
    confidence: float | None
    needed_past: int


class ToleranceShortfall(NamedTuple):
    """Why a sample gives no tolerance limit, and the coverage that it does achieve."""

    confidence: float  # The confidence that was requested.
    required_rank: int  # Wilks' rank, or 0 if the sample is too small to have one.
    unbounded_count: int  # The number of censored values that rank above all the others.
    level: float | None  # The most extreme of the other values, if there are any.
    coverage: float  # The share of the population that `level` covers with the requested confidence.


def design_level(ranking: Ranking, future: int, risk: Proportion) -> Design:
    """Return the least extreme observed value whose exceedance probability in `future` trials is at most `risk`."""
    accepted = Risk(risk, future)

    def risk_at_rank(rank: int) -> float:
        if ranking.years:
            return float(ranking.count_probabilities(rank, future, 0)[1])
        return accepted.probability_at_rank(ranking.past, rank)

    if ranking.years:
        ranks = range(1, ranking.past + 1)
        max_rank = bisect_right(ranks, float(accepted) * (1 + _RISK_TOLERANCE), key=risk_at_rank)
    else:
        max_rank = accepted.highest_acceptable_rank(ranking.past)
    level, rank = _least_extreme_level(ranking, max_rank)
    return Design(level, rank and risk_at_rank(rank), accepted.least_past(), float(accepted))


def tolerance_limit(ranking: Ranking, coverage: Proportion, confidence: Proportion) -> ToleranceLimit:
    """Return the value at Wilks' rank, which bounds a fraction `coverage` of the population with `confidence`.

    This is section 5.1 of the 1968 report. The limit is for values "at or below" it, so ties only make it conservative.
    So does ranking each censored value as high as it could be.
    """
    requirement = Coverage(coverage, confidence)
    rank = requirement.highest_acceptable_rank(ranking.past)
    level = ranking.bound_at_rank(rank)
    if level is None:
        return ToleranceLimit(float(requirement), None, None, None, requirement.least_past())
    achieved = requirement.confidence_at_rank(ranking.past, rank)
    return ToleranceLimit(float(requirement), level, rank, achieved, requirement.least_past())


def tolerance_shortfall(ranking: Ranking, coverage: Proportion, confidence: Proportion) -> ToleranceShortfall:
    """Return what a sample achieves at the requested confidence, when it has no tolerance limit for `coverage`."""
    requirement = Coverage(coverage, confidence)
    first_bounded_rank = ranking.unbounded_count + 1
    return ToleranceShortfall(
        confidence=requirement.confidence,
        required_rank=requirement.highest_acceptable_rank(ranking.past),
        unbounded_count=ranking.unbounded_count,
        level=ranking.bound_at_rank(first_bounded_rank),
        coverage=requirement.coverage_at_rank(ranking.past, first_bounded_rank),
    )


def _least_extreme_level(ranking: Ranking, max_rank: int) -> tuple[float, int] | tuple[None, None]:
    """Return the least extreme measured value whose rank is certainly at most `max_rank`, and its largest rank.

    Ties and censored values give a value a range of possible ranks. Return (None, None) if no value qualifies.
    """

    def largest_possible_rank(level: float) -> int:
        return ranking.ranks(level)[1]

    levels = ranking.distinct_values()
    qualifying_count = bisect_right(levels, max_rank, key=largest_possible_rank)
    if not qualifying_count:
        return None, None
    level = levels[qualifying_count - 1]
    return float(level), largest_possible_rank(level)


__getattr__ = old_name_lookup_for(__name__)  # The pickles of earlier releases use old class names.
