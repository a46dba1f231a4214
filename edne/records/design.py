"""The level to design for, at an accepted risk."""

from bisect import bisect_right
from dataclasses import dataclass

from edne.records.answers import Ranking
from edne.theory.sample_size import Proportion, Risk


@dataclass(frozen=True)
class Design:
    level: float | None  # None if no observed value is safe enough
    risk: float | None  # that the level is exceeded, at the cautious end of its ranks
    needed_past: int  # the least record whose extreme is safe enough
    accepted_risk: float


def design_level(ranking: Ranking, future: int, risk: Proportion) -> Design:
    """The least extreme observed value whose chance of being exceeded in `future` trials is at most `risk`."""
    accepted, levels = Risk(risk, future), ranking.extremes()
    deepest = accepted.deepest_rank(ranking.past)
    safe = bisect_right(levels, deepest, key=lambda level: ranking.ranks(level)[1])
    level = float(levels[safe - 1]) if safe else None
    achieved = None if level is None else accepted.at_rank(ranking.past, ranking.ranks(level)[1])
    return Design(level, achieved, accepted.least_past(), float(accepted))
