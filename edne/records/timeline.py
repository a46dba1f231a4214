"""Place a record's values at integer time steps, and fit their linear trend, for cycle detection and forecasting."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.records.record import Record
from edne.tabular import DAY, STEP_SECONDS, TimeAxis

Times = NDArray[np.int64]

MAX_SPAN = 5000  # The most time steps that the search for cycles accepts.

_MIN_TREND_SHARE = 0.25  # A heuristic: a trend is removed only if it explains more than this fraction of the variance.
_PERFECT_FIT_TOLERANCE = 1e-12


class Line(NamedTuple):
    """A straight line, which passes through `level` at the time `middle`."""

    middle: float
    level: float
    slope: float
    share: float = 0.0  # The fraction of the variance that the line explains.

    def at(self, times: Times | Reals) -> Reals:
        """Evaluate the line at the given times."""
        return self.level + self.slope * (times - self.middle)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Values at increasing integer times. A missing value leaves its time step empty, and is never filled in."""

    times: Times
    values: Reals
    unit: str = "step"  # The name of one time step, such as "day", or "step" if it has no name.
    last_second: float | None = None  # The last value's local time in seconds, if the times come from a series' dates.

    @property
    def span(self) -> int:
        """The number of time steps from the first value to the last, inclusive."""
        return int(self.times[-1] - self.times[0] + 1)

    @property
    def gaps(self) -> int:
        """The number of time steps within the span that have no value."""
        return self.span - len(self.times)

    @property
    def has_too_many_missing(self) -> bool:
        """Whether more than a third of the time steps have no value."""
        return 3 * self.gaps > self.span

    @property
    def is_searchable(self) -> bool:
        """Whether the timeline is short enough and complete enough to search for cycles."""
        return self.span <= MAX_SPAN and not self.has_too_many_missing

    @property
    def follows_dates(self) -> bool:
        """Whether the times come from dates rather than from row numbers."""
        return self.unit == "year" or self.last_second is not None

    @cached_property
    def trend(self) -> Line | None:
        """The least-squares line if it is strong enough to hide a cycle, or None if it is weak or fits perfectly."""
        line = fit_line(self.times, self.values)
        if _MIN_TREND_SHARE < line.share < 1 - _PERFECT_FIT_TOLERANCE:
            return line
        return None

    @cached_property
    def baseline(self) -> Line:
        """The line that separates high values from low ones: the trend if there is one, or else the median."""
        return self.trend or median_line(self.values)

    @cached_property
    def detrended(self) -> Reals:
        """The values divided by their largest magnitude, to prevent overflow, with any strong trend removed."""
        scaled: Reals = self.values / np.abs(self.values).max()
        if self.trend:
            return remove_linear_trend(self.times, scaled)
        return scaled


def make_timeline(record: Record) -> Timeline:
    """Build a record's timeline from its years, its dates or its row numbers.

    Years are used if every value is in a different year. Otherwise, dates are used if they are regularly sampled and
    give a timeline that can be searched for cycles. Row numbers are the fallback.
    """
    by_rows = Timeline(np.flatnonzero(record.present) + 1, record.values)
    if record.axis is None:
        return by_rows
    if by_years := _yearly_timeline(record.axis, record.values):
        return by_years
    by_steps = regular_timeline(record.axis, record.values)
    if by_steps and by_steps.is_searchable:
        return by_steps
    return by_rows


def regular_timeline(axis: TimeAxis, values: Reals) -> Timeline | None:
    """Build a timeline that counts sampling intervals, or return None if the dates are not regularly sampled.

    The result is None if dates are missing, repeat or fall only on weekdays, or if over a tenth of the spacings are not
    close to a whole number of intervals. There is no limit on the length or on the number of missing values. For a
    complete series in time order, the times equal the row numbers. An absent row is treated as a missing value.
    """
    if not axis.is_complete or not axis.sampling_interval or _is_weekdays_only(axis):
        return None
    step_seconds = STEP_SECONDS.get(axis.step or "", axis.sampling_interval)
    spacings = np.diff(axis.step_starts[axis.order]) / step_seconds
    steps = spacings.round().astype(np.int64)
    irregular_count = np.count_nonzero(np.abs(spacings - steps) > 0.25)
    if 0 in steps or irregular_count > len(steps) / 10:
        return None
    times = axis.rows[0] + 1 + np.append(0, steps.cumsum())
    return Timeline(times, values[axis.order], axis.step or "step", float(axis.local_seconds[axis.order[-1]]))


def consecutive_timeline(values: Reals, unit: str = "step") -> Timeline:
    """Build a timeline that places the values at the consecutive times 1, 2, 3, ..., with no empty steps."""
    return Timeline(np.arange(1, len(values) + 1), values, unit)


def unit_between_values(record: Record) -> str:
    """Return the name of the interval between consecutive values, such as "day", or "step" if there is none.

    The sampling interval is named only if the mean spacing of the dates is within 1% of it.
    """
    axis = record.axis
    if axis is None or axis.step not in STEP_SECONDS or not axis.is_complete:
        return "step"
    steps = np.ptp(axis.seconds) / STEP_SECONDS[axis.step]
    mean_spacing = steps / (len(record.values) - 1)
    if abs(mean_spacing - 1) < 0.01:
        return axis.step
    return "step"


def fit_line(times: Times, values: Reals) -> Line:
    """Fit a straight line by least squares."""
    scale = float(np.abs(values).max()) or 1.0  # Scaling prevents the squares from overflowing.
    scaled = values / scale
    centred_times = times - times.mean()
    deviations = scaled - scaled.mean()
    cross_product = float(centred_times @ deviations)
    sum_of_squares = float(deviations @ deviations)
    slope = cross_product / float(centred_times @ centred_times)
    share = slope * cross_product / sum_of_squares if sum_of_squares else 0.0
    return Line(float(times.mean()), float(scaled.mean()) * scale, slope * scale, share)


def median_line(values: Reals) -> Line:
    """Return a horizontal line at the median of the values."""
    return Line(middle=0.0, level=float(np.median(values)), slope=0.0)


def remove_linear_trend(times: Times, records: Reals) -> Reals:
    """Return the residuals from the least-squares line, for one record or for each row of many."""
    centred_times = times - times.mean()
    slopes = records @ centred_times / (centred_times @ centred_times)
    residuals: Reals = records - records.mean(axis=-1, keepdims=True) - np.multiply.outer(slopes, centred_times)
    return residuals


def _yearly_timeline(axis: TimeAxis, values: Reals) -> Timeline | None:
    """Build a timeline whose times are years, or return None unless every value has a different, known year."""
    years = axis.years(axis.year_start).astype(np.int64)
    order = np.argsort(years)
    if years.all() and np.diff(years[order]).all():
        return Timeline(years[order], values[order], "year")
    return None


def _is_weekdays_only(axis: TimeAxis) -> bool:
    """Return True for daily data on weekdays only.

    Such a week has five steps. Treating the weekends as missing values would hide a weekly cycle.
    """
    if axis.step != "day":
        return False
    dates = (axis.local_seconds // DAY).astype("datetime64[D]")
    return bool(np.is_busday(dates).all())
