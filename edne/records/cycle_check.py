"""Find the strongest cycle in a record, for the `cycle` check of `assess`.

As in `edne cycles`, a strong linear trend is removed first.
"""

import math
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.records.periodogram import MIN_CYCLES, Periodogram
from edne.records.record import Record
from edne.records.timeline import Timeline, consecutive_timeline, make_timeline


class Cycle(NamedTuple):
    """The strongest sinusoid in a timeline. The period is in the timeline's unit."""

    timeline: Timeline
    period: float
    share: float  # The fraction of the variance that the sinusoid explains.
    p_value: float

    @property
    def rounded_period(self) -> float:
        """The period as an integer if the record is too short to resolve the difference, or else to one decimal."""
        resolution = self.period**2 / (4 * self.timeline.span)
        nearest_integer = round(self.period)
        if abs(nearest_integer - self.period) < resolution:
            return nearest_integer
        return round(self.period, 1)


def permutation_cycle_test(record: Record) -> Cycle:
    """Return the record's strongest cycle, with a p-value from a permutation test.

    If the timeline is too long or has too many missing values, the values are treated as consecutive.
    """
    timeline = make_timeline(record)
    if not timeline.is_searchable:
        timeline = consecutive_timeline(timeline.values)
    periodogram = Periodogram(timeline.times, detrend=timeline.trend is not None)
    wave = periodogram.strongest(timeline.values)
    return Cycle(timeline, 1 / wave.frequency, wave.share, periodogram.p_value(timeline.detrended, wave))


def fisher_cycle_test(timeline: Timeline, ranks: Reals) -> Cycle:
    """Return the strongest cycle in a long record, with a p-value from the large-sample form of Fisher's g test.

    The test is sensitive to heavy tails, so it is applied to the ranks of the values.
    """
    count = len(ranks)
    centred = ranks - ranks.mean()
    coefficients = np.fft.rfft(centred)[MIN_CYCLES:]
    shares = (coefficients.real**2 + coefficients.imag**2) * 2 / (count * (centred @ centred))
    if count % 2 == 0:
        shares[-1] /= 2  # The Nyquist frequency has no negative counterpart.
    share = min(float(shares.max()), 1)
    p_value = -math.expm1(-len(shares) * (1 - share) ** (len(shares) - 1))
    period = count / (MIN_CYCLES + int(shares.argmax()))
    return Cycle(timeline, period, share, p_value)
