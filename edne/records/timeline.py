"""A record laid out at whole steps of time, with any strong trend, for the search for cycles."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.records.record import Record
from edne.tabular import DAY, STEP_SECONDS, TimeAxis

Times = NDArray[np.int64]

MAX_SPAN = 5000

_TREND_FROM = 0.25  # of the variance
_EXACT = 1e-12


class Line(NamedTuple):
    """A straight line, which passes through `level` at the time `middle`."""

    middle: float
    level: float
    slope: float
    share: float = 0.0  # of the variance

    def at(self, times: Times | Reals) -> Reals:
        return self.level + self.slope * (times - self.middle)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Values at rising times. A gap keeps its place among them, and is never filled."""

    times: Times
    values: Reals
    unit: str = "step"  # or a key of STEPS
    last_second: float | None = None  # the last value's date and time as written, if the times follow a series' dates

    @property
    def span(self) -> int:
        return int(self.times[-1] - self.times[0] + 1)

    @property
    def gaps(self) -> int:
        return self.span - len(self.times)

    @property
    def is_too_gappy(self) -> bool:
        return 3 * self.gaps > self.span

    @property
    def is_searchable(self) -> bool:
        return self.span <= MAX_SPAN and not self.is_too_gappy

    @property
    def follows_dates(self) -> bool:
        return self.unit == "year" or self.last_second is not None

    @cached_property
    def trend(self) -> Line | None:
        """The straight line, if it is strong enough to hide a cycle, and leaves something in which to look for one."""
        line = fit_line(self.times, self.values)
        return line if _TREND_FROM < line.share < 1 - _EXACT else None

    @cached_property
    def baseline(self) -> Line:
        """What a value is high or low against: the trend, or else the median."""
        return self.trend or median_line(self.values)

    @cached_property
    def detrended(self) -> Reals:
        """Scaled to at most 1 before the line is taken out, so that nothing can overflow."""
        scaled: Reals = self.values / np.abs(self.values).max()
        return remove_linear_trend(self.times, scaled) if self.trend else scaled


def make_timeline(record: Record) -> Timeline:
    """By years if every value has a different one, by the dates if they keep a step, and otherwise by rows."""
    by_rows = Timeline(np.flatnonzero(record.present) + 1, record.values)
    if record.axis is None:
        return by_rows
    if by_years := _by_years(record.axis, record.values):
        return by_years
    by_steps = regular_timeline(record.axis, record.values)
    return by_steps if by_steps and by_steps.is_searchable else by_rows


def regular_timeline(axis: TimeAxis, values: Reals) -> Timeline | None:
    """A series, however long or gappy, unless its dates repeat or stray from their step.

    The times of a whole series in order are the numbers of its rows. An absent row is then a gap like any other.
    """
    if not axis.is_complete or not axis.sampling_interval or _is_of_working_days(axis):
        return None
    spacings = np.diff(axis.step_starts[axis.order]) / STEP_SECONDS.get(axis.step or "", axis.sampling_interval)
    steps = spacings.round().astype(np.int64)
    off_step = np.count_nonzero(np.abs(spacings - steps) > 0.25)
    if 0 in steps or off_step > len(steps) / 10:
        return None
    times = axis.rows[0] + 1 + np.append(0, steps.cumsum())
    return Timeline(times, values[axis.order], axis.step or "step", float(axis.local_seconds[axis.order[-1]]))


def closed_up(values: Reals, unit: str = "step") -> Timeline:
    return Timeline(np.arange(1, len(values) + 1), values, unit)


def unit_between_values(record: Record) -> str:
    """The step of their dates, if under one in a hundred is absent or repeated."""
    axis = record.axis
    if axis is None or axis.step not in STEP_SECONDS or not axis.is_complete:
        return "step"
    steps = np.ptp(axis.seconds) / STEP_SECONDS[axis.step]
    return axis.step if abs(steps / (len(record.values) - 1) - 1) < 0.01 else "step"


def fit_line(times: Times, values: Reals) -> Line:
    """The line of least squares."""
    scale = float(np.abs(values).max()) or 1.0  # so that squares cannot overflow
    scaled, from_middle = values / scale, times - times.mean()
    deviations = scaled - scaled.mean()
    product, squares = float(from_middle @ deviations), float(deviations @ deviations)
    slope = product / float(from_middle @ from_middle)
    share = slope * product / squares if squares else 0.0
    return Line(float(times.mean()), float(scaled.mean()) * scale, slope * scale, share)


def median_line(values: Reals) -> Line:
    return Line(middle=0.0, level=float(np.median(values)), slope=0.0)


def remove_linear_trend(times: Times, records: Reals) -> Reals:
    """[record, value]: each record less its own line."""
    from_middle = times - times.mean()
    slopes = records @ from_middle / (from_middle @ from_middle)
    residuals: Reals = records - records.mean(axis=-1, keepdims=True) - np.multiply.outer(slopes, from_middle)
    return residuals


def _by_years(axis: TimeAxis, values: Reals) -> Timeline | None:
    years = axis.years(axis.year_start).astype(np.int64)
    order = np.argsort(years)
    if years.all() and np.diff(years[order]).all():
        return Timeline(years[order], values[order], "year")
    return None


def _is_of_working_days(axis: TimeAxis) -> bool:
    """Their week is five steps. As gaps, the weekends would hide it."""
    return axis.step == "day" and bool(np.is_busday((axis.local_seconds // DAY).astype("datetime64[D]")).all())
