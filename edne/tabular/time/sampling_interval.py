"""Analysis of a sequence of times: whether they are in order, and their sampling interval.

A *spacing* is the time between two consecutive distinct times. The *step* is the sampling interval. A *break* is a
spacing so much longer than the step that observations must be missing from it. The thresholds here are heuristics.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edne.common.arrays import Indices, Mask
from edne.tabular.time.timestamps import DAY, HOUR, YEAR, Seconds, Stamps

STEP_SECONDS = {"hour": HOUR, "day": DAY, "week": 7 * DAY, "month": YEAR / 12, "year": YEAR}

_MAX_SERIES_STEP = 0.75 * YEAR  # nothing is sampled much less often than twice a year, unless it is once a year
_STEP_TOLERANCE = 0.1  # the relative difference within which a step is called an hour, a day and so on
_BREAK_RATIO = 1.5  # a spacing of more than this many local steps is a break
_SPACINGS_EACH_SIDE = 5  # in the window that gives the local step, which tells a break from a change of step
_YEAR_START_MONTHS = (1, 10, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12)  # the most likely first


def reversal_rows(seconds: Seconds) -> Indices:
    """Return the rows after which time moves against its usual direction, which may be forwards or backwards."""
    dated_rows = np.flatnonzero(~np.isnan(seconds))
    differences = np.diff(seconds[dated_rows])
    backward = np.flatnonzero(differences < 0)
    forward = np.flatnonzero(differences > 0)
    return dated_rows[min(backward, forward, key=len)]


def count_reversals(seconds: Seconds) -> int:
    """Return how many times the sequence moves against its usual direction."""
    return len(reversal_rows(seconds))


def is_mostly_sorted(seconds: Seconds) -> bool:
    """Return True if at least 90% of the changes of time go in the same direction, forwards or backwards.

    A few reversals are allowed because time restarts at each concatenated file or pooled site.
    """
    differences = np.diff(seconds[~np.isnan(seconds)])
    return 10 * count_reversals(seconds) <= int(np.count_nonzero(differences))


@dataclass(frozen=True, eq=False)
class Timing:
    """The spacing and regularity of a set of timestamps, whatever the order of their rows."""

    stamps: Stamps

    @cached_property
    def times(self) -> Seconds:
        """The distinct times, in ascending order."""
        times = self._sorted_seconds
        is_new = times[1:] > times[:-1]
        if is_new.all():
            return times
        distinct_times: Seconds = times[np.append(True, is_new)]
        return distinct_times

    @property
    def repeat_count(self) -> int:
        """The number of rows that have the same time as an earlier row."""
        return len(self._sorted_seconds) - len(self.times)

    @cached_property
    def repeated(self) -> Mask:
        """A mask of the rows that have the same time as an earlier row."""
        seconds = self.stamps.seconds
        repeated = np.zeros(len(seconds), bool)
        if self.repeat_count:
            order = np.argsort(seconds, kind="stable")
            repeated[order[1:]] = np.diff(seconds[order]) == 0
        return repeated

    @property
    def has_steady_counts(self) -> bool:
        """Whether the number of rows at each time is too steady to be a count of random events.

        For more than half of the consecutive pairs of times, the two counts must differ by at most sqrt(n) / 2, where
        n is the smaller count. Counts of random events typically differ by about twice that.
        """
        if not self.repeat_count:
            return True
        first_positions = np.searchsorted(self._sorted_seconds, self.times)
        counts = np.diff(first_positions, append=len(self._sorted_seconds))
        is_close = 4 * np.diff(counts) ** 2 <= np.minimum(counts[1:], counts[:-1])
        return bool(np.mean(is_close) > 0.5)

    @cached_property
    def only_years(self) -> bool:
        """Whether no date has a month."""
        return not self.stamps.month.any()

    @cached_property
    def usual_spacing(self) -> float:
        """The median spacing in seconds, or 0 if there are fewer than two distinct times."""
        spacings = np.diff(self.times)
        if not len(spacings):
            return 0.0
        # In most series the first spacing is the majority, and checking that is far quicker than taking a median.
        if 2 * np.count_nonzero(spacings == spacings[0]) > len(spacings):
            return float(spacings[0])
        return float(np.median(spacings))

    @cached_property
    def is_steady(self) -> bool:
        """Whether the times are regularly sampled at a step of under nine months, which may drift or change.

        More than two thirds of the spacings must be within 50% of the previous spacing. Annual data do not qualify.
        """
        if self.only_years or not 0 < self.usual_spacing < _MAX_SERIES_STEP:
            return False
        is_like_previous = _is_within_50_percent(self._spacings[1:], self._spacings[:-1])
        return 3 * int(np.count_nonzero(is_like_previous)) > 2 * len(is_like_previous) and self.year_start is None

    @cached_property
    def year_start(self) -> int | None:
        """The month in which years start if there is one time per year, such as 10 for water years; otherwise None.

        The median spacing must be over six months. The start month is the one that gives the most distinct years.
        More than half of those years must follow directly on the previous one, and they must number at least 95% of
        the distinct dates, or 80% of the rows if the dates are only years.
        """
        if self.usual_spacing <= YEAR / 2:
            return None
        # A repeated year may be two events, whereas a repeated full date is one event.
        if self.only_years:
            min_years = 0.8 * (len(self.times) + self.repeat_count)
        else:
            min_years = 0.95 * len(self.times)
        years_by_start = {month: self._distinct_years(month) for month in _YEAR_START_MONTHS}
        start_month = max(years_by_start, key=lambda month: len(years_by_start[month]))
        years = years_by_start[start_month]
        is_consecutive = np.diff(years) == 1
        if len(years) >= min_years and 2 * np.count_nonzero(is_consecutive) > len(is_consecutive):
            return start_month
        return None

    @property
    def is_regular(self) -> bool:
        """Whether the times are regularly sampled, either once a year or more often."""
        return self.is_steady or self.year_start is not None

    @cached_property
    def step(self) -> str | None:
        """The name of the step (a key of STEP_SECONDS), or None if the step is irregular, changes or has no name."""
        if self.year_start is not None:
            return "year"
        if not self.is_steady or self.step_changes:
            return None
        for name, length in STEP_SECONDS.items():
            if abs(self.usual_spacing / length - 1) < _STEP_TOLERANCE:
                return name
        return None

    @cached_property
    def step_changes(self) -> bool:
        """Whether a series spends at least a third of its time at steps over 50% away from its usual one."""
        if (self._spacings == self.usual_spacing).all():  # avoids the search for breaks
            return False
        steps = np.minimum(self._spacings, (self.ends - self.times)[:-1])
        steps = steps[~self._is_overnight(steps)]
        unusual_steps = steps[~_is_within_50_percent(steps, self.usual_spacing)]
        return bool(3 * unusual_steps.sum() >= steps.sum())

    @cached_property
    def ends(self) -> Seconds:
        """The end of the period that each of `times` covers in a series.

        A time covers the period until the next one. Before a break, and at the end of the series, it covers one
        local step. A break is a spacing of over 1.5 local steps, where the local step is the median of the eleven
        spacings around it. The weekends of weekday data and the nights of daytime readings are not breaks.
        """
        spacings = self._spacings
        # Only a spacing well over the smallest can be a break, and most series have few of those.
        candidates = np.flatnonzero(spacings > _BREAK_RATIO * spacings.min())
        local_steps = self._local_steps(np.append(candidates, len(spacings) - 1))
        candidate_steps = local_steps[:-1]
        last_step = local_steps[-1]
        is_break = (spacings[candidates] > _BREAK_RATIO * candidate_steps) & ~self._is_overnight(spacings[candidates])
        breaks = candidates[is_break]
        ends = np.append(self.times[1:], self.times[-1] + last_step)
        ends[breaks] = self.times[breaks] + candidate_steps[is_break]
        return ends

    @property
    def covered_share(self) -> float:
        """The fraction of a series' whole time span that is not lost to breaks."""
        return float((self.ends - self.times).sum() / (self.ends[-1] - self.times[0]))

    @cached_property
    def _sorted_seconds(self) -> Seconds:
        """The times of the dated rows in ascending order, including repeats."""
        seconds = self.stamps.seconds
        if (seconds[1:] >= seconds[:-1]).all() and self.stamps.known.all():  # true of most files, and avoids a copy
            return seconds
        return np.sort(seconds[self.stamps.known])

    @cached_property
    def _spacings(self) -> Seconds:
        """The seconds between consecutive `times`. In daily data with no weekends, Monday is one day after Friday."""
        spacings: Seconds = np.diff(self.times)
        if self.usual_spacing == DAY:
            weeks, weekdays = np.divmod((self.times // DAY).astype(np.int32) + 3, 7)  # 1970 began on a Thursday
            if weekdays.max() < 5:
                spacings -= 2 * DAY * np.diff(weeks)
        return spacings

    def _is_overnight(self, spacings: Seconds) -> Mask:
        """Return a mask of the spacings that are the nightly pause in readings taken only by day.

        For example, a gauge that is read at 6:00, 12:00 and 18:00 is not missing a reading at midnight.
        """
        night = DAY - float(np.ptp(self.stamps.clock[self.stamps.known]))
        if night <= _BREAK_RATIO * self.usual_spacing:
            return np.zeros(len(spacings), bool)
        return 2 * np.abs(spacings - night) <= self.usual_spacing

    def _local_steps(self, positions: Indices) -> Seconds:
        """Return the median of the eleven spacings centred on each position.

        A median that is too long for a series is replaced by the usual spacing.
        """
        padded = np.pad(self._spacings, _SPACINGS_EACH_SIDE, mode="reflect")
        windows = sliding_window_view(padded, 2 * _SPACINGS_EACH_SIDE + 1)[positions]
        medians = np.sort(windows, axis=1)[:, _SPACINGS_EACH_SIDE]
        return np.where(medians < _MAX_SERIES_STEP, medians, self.usual_spacing)

    def _distinct_years(self, start_month: int) -> Indices:
        """Return the sorted distinct years when years begin in `start_month`. A date with no month keeps its year."""
        stamps = self.stamps
        years = np.where(stamps.month > 0, stamps.years_starting_in(start_month), stamps.year)
        return np.unique(years[stamps.known])


def _is_within_50_percent(spacings: Seconds, reference: Seconds | float) -> Mask:
    """Return a mask of the spacings that differ from the reference by at most half of the reference."""
    difference = spacings - reference
    np.abs(difference, out=difference)  # in place, because allocating memory costs more than the arithmetic
    difference *= 2
    return difference <= reference
