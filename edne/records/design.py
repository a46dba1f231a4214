"""The level to design for, at an accepted risk."""

from bisect import bisect_right
from dataclasses import dataclass

from edne.records.answers import Ranking
from edne.theory.sample_size import Proportion, Risk

_ROUNDING = 1e-12  # a risk that is met exactly, as 0.1 is by 5 years after 45, must not be missed by a last bit


@dataclass(frozen=True)
class Design:
    level: float | None  # None if no observed value is safe enough
    risk: float | None  # that the level is exceeded, at the cautious end of its ranks
    needed_past: int  # the least record whose extreme is safe enough: observations, or years for peaks
    accepted_risk: float


def design_level(ranking: Ranking, future: int, risk: Proportion) -> Design:
    """The least extreme observed value whose chance of being exceeded in `future` trials is at most `risk`."""
    accepted = Risk(risk, future)

    def cautious_rank(level: float) -> int:
        return ranking.ranks(level)[1]

    def risk_at(rank: int) -> float:
        if ranking.years:
            return float(ranking.chances(rank, future, 0)[1])
        return accepted.at_rank(ranking.past, rank)

    if ranking.years:
        ranks = range(1, ranking.past + 1)
        deepest = bisect_right(ranks, float(accepted) * (1 + _ROUNDING), key=risk_at)
    else:
        deepest = accepted.deepest_rank(ranking.past)
    levels = ranking.extremes()
    safe = bisect_right(levels, deepest, key=cautious_rank)
    if not safe:
        return Design(None, None, accepted.least_past(), float(accepted))
    level = float(levels[safe - 1])
    return Design(level, risk_at(cautious_rank(level)), accepted.least_past(), float(accepted))
