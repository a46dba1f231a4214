"""Put a record's observations in time order, for the tests that compare a reading with its neighbours."""

from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.records.record import Record


@dataclass(frozen=True, eq=False)
class OrderedSeries:
    """Observations in time order."""

    values: Reals
    seconds: Reals | None = None  # The time of each value, if the record is dated and regularly sampled.
    sampling_interval: float = 0.0  # In seconds.
    order: Indices | None = None  # The index of each value in the record, or None if the order is the same.

    def record_indices(self, positions: Indices) -> Indices:
        """Convert positions in this series to indices in the record."""
        return positions if self.order is None else self.order[positions]


def ordered_series(record: Record) -> OrderedSeries | None:
    """Return the observations in time order, or in row order if some have no date.

    Return None for a dated list of events, in which consecutive rows are not neighbouring readings.
    """
    axis = record.axis
    if axis is None or not axis.is_complete:
        return OrderedSeries(record.values)
    if axis.sampling_interval is None and axis.step != "year":
        return None
    order = None
    values = record.values
    seconds = axis.seconds
    if np.any(seconds[1:] < seconds[:-1]):
        order = axis.order
        values = values[order]
        seconds = seconds[order]
    if axis.sampling_interval is None:
        return OrderedSeries(values, order=order)
    return OrderedSeries(values, seconds, axis.sampling_interval, order)
