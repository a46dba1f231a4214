"""When a sample's values came, as its chart shows that. A result keeps this in place of the file."""

from typing import NamedTuple

import numpy as np

from edne.common.arrays import Reals
from edne.common.text_files import printable
from edne.records.record import Record
from edne.records.sample import Sample
from edne.tabular import DAY, YEAR

_LONGEST_WITH_DATES = 4 * YEAR
_LONGEST_DATE = 20


class History(NamedTuple):
    scale: str  # "observation", "year", or "date" for days since 1970 began
    times: Reals  # of the values that are ranked
    of_rows: Reals  # among which the peaks were found, if they are peaks
    is_series: bool
    first_to_last: str


def history_of(sample: Sample) -> History:
    shown = sample.rows if sample.peaks else sample.record
    scale = _scale(shown, bool(sample.peaks))
    times = _times(sample.record, scale)
    if shown.axis is None:
        return History(scale, times, times, False, "")
    ends = shown.axis.order[[0, -1]] if shown.axis.is_complete else [0, len(shown.values) - 1]
    first, last = (printable(shown.date_of(int(end)))[:_LONGEST_DATE] for end in ends)
    of_rows = _times(shown, scale) if sample.peaks else times
    return History(scale, times, of_rows, shown.axis.is_series, f", {first} to {last}" if first and last else "")


def _scale(record: Record, has_peaks: bool) -> str:
    if record.axis is None or not record.axis.is_complete:
        return "observation"
    duration = np.ptp(record.axis.seconds)
    if duration == 0 and not has_peaks:
        return "observation"
    return "year" if record.axis.only_years or duration > _LONGEST_WITH_DATES else "date"


def _times(record: Record, scale: str) -> Reals:
    if record.axis is None or scale == "observation":
        return np.arange(1.0, len(record.values) + 1)
    return record.axis.local_seconds / DAY if scale == "date" else record.axis.decimal_years
