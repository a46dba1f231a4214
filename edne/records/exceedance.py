"""The chance that a level is exceeded, from its rank in the record (the report's sections 3.2 and 3.3).

Everything here is about highs. Lows are the highs of the negated record.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.common.arrays import Reals
from edne.common.cautions import PendingCaution
from edne.records.sample import Sample
from edne.tabular import ABOVE, BELOW, MEASURED
from edne.theory.distribution import Exceedances
from edne.theory.limits import NegativeBinomial

Range = tuple[float, float]

_GREATEST_COUNT = 3


@dataclass(frozen=True)
class LevelEstimate:
    """What the record says of one level. Each range is (low, high), and has equal ends where the rank is certain."""

    level: float
    position: str  # "observed", "between", "beyond" (past the record's extreme) or "within" (short of all of it)
    observed: int  # how many observations equal the level
    undecided: int  # how many censored observations may lie on either side of it
    ranks: tuple[int, int]  # 0 stands before the first rank, and L + 1 after the last
    none_exceed: Range
    at_least_one: Range
    at_most: tuple[Range, ...]  # for k = 0, 1, 2 and 3, as far as N unless the values are peaks
    expected: Range
    interpolated: float | None  # none_exceed at interpolated_rank
    interpolated_rank: float | None
    return_period: tuple[float, float | None]  # (L + 1) / rank, or Y / rank for peaks; None where there is no bound


def undecided_ranks_caution(answers: Sequence[LevelEstimate]) -> PendingCaution | None:
    if not any(answer.undecided for answer in answers):
        return None
    return PendingCaution(
        "undecided", "censored values make some ranks undecidable, so their ranges allow for either side"
    )


class Ranking:
    """A sample in order of size, turned over if the question is about lows."""

    def __init__(self, sample: Sample) -> None:
        self._sign = sample.sign
        values, censoring = sample.as_maxima()
        self._measured = np.sort(values[censoring == MEASURED])
        self._below = np.sort(values[censoring == BELOW])
        self._above = np.sort(values[censoring == ABOVE])
        self.past = len(values)
        self.years = sample.peaks.years if sample.peaks else None
        self.period_of_first = self.years or self.past + 1  # the return period of rank 1

    def extremes(self) -> Reals:
        """The distinct measured values, the most extreme first."""
        is_last_of_its_ties = self._measured != np.append(self._measured[1:], np.nan)
        values: Reals = self._sign * np.flip(self._measured[is_last_of_its_ties])
        return values

    def ranks(self, level: float) -> tuple[int, int]:
        beyond, ties, undecided = self._counts(self._sign * level)
        return (beyond + 1, beyond + ties + undecided) if ties else (beyond, beyond + 1 + undecided)

    def chances(self, ranks: ArrayLike, future: int, counts: ArrayLike) -> tuple[Reals, Reals]:
        """P(K <= count) and P(K > count). Nothing exceeds rank 0."""
        ranks, counts = np.asarray(ranks, float), np.asarray(counts)
        law: Exceedances | NegativeBinomial
        if self.years:  # equation 5.2-1, with years for L and N. Rank L + 1 is an event short of the threshold
            law = NegativeBinomial(np.array(self.years), np.maximum(ranks, 1), np.array(float(future)))
            has_law = ranks >= 1
        else:  # every trial exceeds rank L + 1
            law = Exceedances(self.past, np.clip(ranks, 1, self.past), future)
            has_law = (ranks >= 1) & (ranks <= self.past)
        certain_count = np.where(ranks < 1, 0, future)
        at_most = np.where(has_law, law.cdf(counts), certain_count <= counts)
        more_than = np.where(has_law, law.sf(counts), certain_count > counts)
        return at_most, more_than

    def answer(self, level: float, future: int) -> LevelEstimate:
        beyond, ties, undecided = self._counts(self._sign * level)
        first, last = ranks = self.ranks(level)
        greatest_count = _GREATEST_COUNT if self.years else min(_GREATEST_COUNT, future)
        at_most, more_than = self.chances(ranks, future, np.arange(greatest_count + 1)[:, None])  # [count, end]
        at_most_ranges = tuple((low, high) for high, low in at_most.tolist())
        rank = None if ties or undecided else self._fractional_rank(self._sign * level, beyond)
        period = self.period_of_first
        return LevelEstimate(
            level=level,
            position=self._position(beyond, ties, undecided),
            observed=ties,
            undecided=undecided,
            ranks=ranks,
            none_exceed=at_most_ranges[0],
            at_least_one=(float(more_than[0, 0]), float(more_than[0, 1])),
            at_most=at_most_ranges,
            expected=(first * future / period, last * future / period),
            interpolated=None if rank is None else float(self.chances(rank, future, 0)[0]),
            interpolated_rank=rank,
            return_period=(period / last, period / first if first else None),
        )

    def _position(self, beyond: int, ties: int, undecided: int) -> str:
        if ties:
            return "observed"
        if beyond == self.past:
            return "within"
        return "between" if beyond or undecided else "beyond"

    def _counts(self, level: float) -> tuple[int, int, int]:
        """The observations certainly beyond a level, equal to it, and on a side unknown."""
        under, up_to = np.searchsorted(self._measured, level), np.searchsorted(self._measured, level, "right")
        above_unsure = np.searchsorted(self._above, level)
        below_unsure = len(self._below) - np.searchsorted(self._below, level, "right")
        beyond = len(self._measured) - up_to + len(self._above) - above_unsure
        return int(beyond), int(up_to - under), int(above_unsure + below_unsure)

    def _fractional_rank(self, level: float, beyond: int) -> float | None:
        """In proportion between the neighbouring observations, if both are measurements."""
        at = int(np.searchsorted(self._measured, level))
        if not 0 < at < len(self._measured):
            return None
        lower, upper = float(self._measured[at - 1]), float(self._measured[at])
        if (self._below > lower).any() or (self._above < upper).any():
            return None
        scale = max(abs(lower), abs(upper), 1)  # so that the differences cannot overflow
        return beyond + (upper / scale - level / scale) / (upper / scale - lower / scale)
