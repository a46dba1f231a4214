"""The time axis of an assessment's chart. A result stores these times, so that it need not keep the user's file."""

from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.common.text_files import printable
from edne.records.record import Record
from edne.records.sample import Sample
from edne.tabular import DAY, YEAR

_MAX_DURATION_FOR_DATES = 4 * YEAR  # A longer record is labelled in years.
_MAX_DATE_LENGTH = 20  # In characters.


class History(NamedTuple):
    """The positions of a sample's values along the time axis of its chart."""

    scale: str  # The unit of the times: "observation", "year", or "date" for days since 1970-01-01.
    times: Reals  # The times of the values that are ranked.
    row_times: Reals  # For peaks, the times of all the rows that they were taken from. Otherwise equal to `times`.
    is_series: bool  # Whether the rows form a time series, and so may be joined by a line.
    title_suffix: str  # Such as ", 1950 to 1967". It is empty if there are no dates.


def build_history(sample: Sample) -> History:
    """Return the times at which the chart draws the sample's values, and the date range for its title."""
    plotted = sample.rows if sample.peaks else sample.record
    scale = _choose_time_scale(plotted, bool(sample.peaks))
    times = _times_on_scale(sample.record, scale)
    if plotted.axis is None:
        return History(scale, times, times, False, "")
    if plotted.axis.is_complete:
        end_indices = plotted.axis.order[[0, -1]].tolist()
    else:
        end_indices = [0, len(plotted.values) - 1]
    if plotted.axis.is_complete and not plotted.axis.only_years and not sample.annual:
        first, last = (date.partition("T")[0] for date in plotted.axis.iso(end_indices))  # Omit the time of day.
    else:
        first, last = (printable(plotted.date_of(index))[:_MAX_DATE_LENGTH] for index in end_indices)
    title_suffix = ""
    if first and last:
        title_suffix = f", {first}" if first == last else f", {first} to {last}"
    row_times = times
    if sample.peaks:
        row_times = _times_on_scale(plotted, scale)
    return History(scale, times, row_times, plotted.axis.is_series, title_suffix)


def _choose_time_scale(record: Record, has_peaks: bool) -> str:
    """Return the unit for the time axis: "date", "year", or "observation" if the dates are not usable."""
    if record.axis is None or not record.axis.is_complete:
        return "observation"
    duration = np.ptp(record.axis.seconds)
    if duration == 0 and not has_peaks:
        return "observation"
    if record.axis.only_years or duration > _MAX_DURATION_FOR_DATES:
        return "year"
    return "date"


def _times_on_scale(record: Record, scale: str) -> Reals:
    """Return each value's time as an observation number, days since 1970 or a decimal year, as `scale` says."""
    if record.axis is None or scale == "observation":
        return np.arange(1.0, len(record.values) + 1)
    if scale == "date":
        return record.axis.local_seconds / DAY
    return record.axis.decimal_years
