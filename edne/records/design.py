"""The observed value to design for: at an accepted risk, or as a tolerance limit."""

from bisect import bisect_right
from dataclasses import dataclass

from edne.pickle_compat import old_name_lookup_for
from edne.records.exceedance import Ranking
from edne.theory.sample_size import Coverage, Proportion, Risk

_ROUNDING = 1e-12  # a risk that is met exactly, as 0.1 is by 5 years after 45, must not be missed by a last bit


@dataclass(frozen=True)
class Design:
    level: float | None  # None if no observed value is safe enough
    risk: float | None  # that the level is exceeded, at the cautious end of its ranks
    needed_past: int  # the least record whose extreme is safe enough: observations, or years for peaks
    accepted_risk: float


@dataclass(frozen=True)
class ToleranceLimit:
    coverage: float
    level: float | None  # None if no observed value covers so much, as are the next two
    rank: int | None  # the cautious end of its ranks
    confidence: float | None  # that it achieves
    needed_past: int  # the least record whose extreme has the confidence that was asked


def design_level(ranking: Ranking, future: int, risk: Proportion) -> Design:
    """The least extreme observed value whose chance of being exceeded in `future` trials is at most `risk`."""
    accepted = Risk(risk, future)

    def risk_at(rank: int) -> float:
        if ranking.years:
            return float(ranking.chances(rank, future, 0)[1])
        return accepted.at_rank(ranking.past, rank)

    if ranking.years:
        ranks = range(1, ranking.past + 1)
        deepest = bisect_right(ranks, float(accepted) * (1 + _ROUNDING), key=risk_at)
    else:
        deepest = accepted.deepest_rank(ranking.past)
    level, rank = _least_extreme(ranking, deepest)
    return Design(level, rank and risk_at(rank), accepted.least_past(), float(accepted))


def tolerance_limit(ranking: Ranking, coverage: Proportion, confidence: Proportion) -> ToleranceLimit:
    """The least extreme observed value that covers a fraction of all trials, with a confidence (the report's 5.1)."""
    wanted = Coverage(coverage, confidence)
    level, rank = _least_extreme(ranking, wanted.deepest_rank(ranking.past))
    achieved = rank and wanted.confidence_at_rank(ranking.past, rank)
    return ToleranceLimit(float(wanted), level, rank, achieved, wanted.least_past())


def _least_extreme(ranking: Ranking, deepest: int) -> tuple[float, int] | tuple[None, None]:
    """The least extreme measured value that ties and censored values cannot put deeper than a rank, and its own."""

    def cautious_rank(level: float) -> int:
        return ranking.ranks(level)[1]

    levels = ranking.extremes()
    safe = bisect_right(levels, deepest, key=cautious_rank)
    return (float(levels[safe - 1]), cautious_rank(levels[safe - 1])) if safe else (None, None)


__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
