"""The strongest cycle in a record, for the check of `assess`. Like `edne cycles`, it takes out a strong trend first."""

import math
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.records.periodogram import MIN_CYCLES, Periodogram
from edne.records.record import Record
from edne.records.timeline import Timeline, closed_up, make_timeline


class Cycle(NamedTuple):
    timeline: Timeline
    period: float
    share: float  # of the variance
    p_value: float

    @property
    def rounded_period(self) -> float:
        """Whole, where a record of this span cannot tell it from a whole number."""
        resolution = self.period**2 / (4 * self.timeline.span)
        return round(self.period) if abs(round(self.period) - self.period) < resolution else round(self.period, 1)


def cycle_by_shuffles(record: Record) -> Cycle:
    timeline = make_timeline(record)
    if not timeline.is_searchable:
        timeline = closed_up(timeline.values)
    search = Periodogram(timeline.times, detrend=timeline.trend is not None)
    wave = search.strongest(timeline.values)
    return Cycle(timeline, 1 / wave.frequency, wave.share, search.p_value(timeline.detrended, wave))


def cycle_of_many(timeline: Timeline, ranks: Reals) -> Cycle:
    """Fisher's g, in its limit. That trusts the tails, so it gets ranks, which have none."""
    count, centred = len(ranks), ranks - ranks.mean()
    waves = np.fft.rfft(centred)[MIN_CYCLES:]
    shares = (waves.real**2 + waves.imag**2) * 2 / (count * (centred @ centred))
    if count % 2 == 0:
        shares[-1] /= 2  # the Nyquist frequency has no twin
    share = min(float(shares.max()), 1)
    p_value = -math.expm1(-len(shares) * (1 - share) ** (len(shares) - 1))
    return Cycle(timeline, count / (MIN_CYCLES + int(shares.argmax())), share, p_value)
