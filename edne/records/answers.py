"""The chance that a level is exceeded, from its rank in the record (the report's sections 3.2 and 3.3).

Everything here is about highs. Lows are the highs of the negated record.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.records.record import Record
from edne.tabular.numbers import ABOVE, BELOW, MEASURED
from edne.theory.arguments import Reals
from edne.theory.law import Exceedances

Range = tuple[float, float]

_COUNTS_ANSWERED = 4


@dataclass(frozen=True)
class Answer:
    """What the record says of one level. Each range is (low, high), and has equal ends where the rank is certain."""

    level: float
    position: str  # "observed", "between", "beyond" (past the record's extreme) or "within" (short of all of it)
    observed: int  # how many observations equal the level
    undecided: int  # how many censored observations may lie on either side of it
    ranks: tuple[int, int]  # 0 stands before the first rank, and L + 1 after the last
    none_exceed: Range
    at_least_one: Range
    at_most: tuple[Range, ...]  # for k = 0, 1, 2 and 3, as far as N
    expected: Range
    interpolated: float | None  # none_exceed at interpolated_rank
    interpolated_rank: float | None
    return_period: tuple[float, float | None]  # (L + 1) / rank; None where there is no bound


class Ranking:
    """A record in order of size, turned over if the question is about lows."""

    def __init__(self, record: Record, lower: bool) -> None:
        self._sign = -1 if lower else 1
        values, censoring = self._sign * record.values, self._sign * record.censoring
        self._measured, self._below, self._above = (np.sort(values[censoring == c]) for c in (MEASURED, BELOW, ABOVE))
        self.past = len(values)

    def extremes(self) -> Reals:
        """The distinct measured values, the most extreme first."""
        values: Reals = self._sign * self._measured[self._measured != np.append(self._measured[1:], np.nan)][::-1]
        return values

    def ranks(self, level: float) -> tuple[int, int]:
        beyond, ties, undecided = self._counts(self._sign * level)
        return (beyond + 1, beyond + ties + undecided) if ties else (beyond, beyond + 1 + undecided)

    def answer(self, level: float, future: int) -> Answer:
        beyond, ties, undecided = self._counts(self._sign * level)
        first, last = ranks = self.ranks(level)
        counts = np.arange(min(_COUNTS_ANSWERED, future + 1))[:, None]
        at_most, more_than = chances(self.past, ranks, future, counts)
        at_most_ranges = tuple((low, high) for high, low in at_most.tolist())
        rank = None if ties or undecided else self._fractional_rank(self._sign * level, beyond)
        outside = "within" if beyond == self.past else "between" if beyond + undecided else "beyond"
        return Answer(
            level=level,
            position="observed" if ties else outside,
            observed=ties,
            undecided=undecided,
            ranks=ranks,
            none_exceed=at_most_ranges[0],
            at_least_one=(float(more_than[0, 0]), float(more_than[0, 1])),
            at_most=at_most_ranges,
            expected=(first * future / (self.past + 1), last * future / (self.past + 1)),
            interpolated=None if rank is None else float(Exceedances(self.past, rank, future).cdf(0)),
            interpolated_rank=rank,
            return_period=((self.past + 1) / last, (self.past + 1) / first if first else None),
        )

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


def chances(past: int, ranks: ArrayLike, future: int, counts: ArrayLike) -> tuple[Reals, Reals]:
    """P(K <= count) and P(K > count). Nothing exceeds rank 0, and every trial exceeds rank L + 1."""
    ranks, counts = np.asarray(ranks), np.asarray(counts)
    law = Exceedances(past, np.clip(ranks, 1, past), future)
    inside, within_count = (ranks >= 1) & (ranks <= past), (ranks < 1) | (counts >= future)
    return np.where(inside, law.cdf(counts), within_count), np.where(inside, law.sf(counts), ~within_count)
