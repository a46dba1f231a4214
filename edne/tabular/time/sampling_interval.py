"""Times judged as a sequence: whether they run in order, and the step that they keep."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edne.common.arrays import Indices, Mask
from edne.tabular.time.timestamps import DAY, HOUR, YEAR, Seconds, Stamps

STEP_SECONDS = {"hour": HOUR, "day": DAY, "week": 7 * DAY, "month": YEAR / 12, "year": YEAR}

_LONGEST_STEP = 0.75 * YEAR  # of a series. Nothing is read much less often than twice a year, but once
_NEIGHBOURS = 5  # spacings on each side, by which a hole is told from a change of step
_YEAR_STARTS = (1, 10, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12)  # the likeliest first


def turning_points(seconds: Seconds) -> Indices:
    """The rows after which time goes against the rest, which may run forward or back."""
    dated = np.flatnonzero(~np.isnan(seconds))
    steps = np.diff(seconds[dated])
    return dated[min(np.flatnonzero(steps < 0), np.flatnonzero(steps > 0), key=len)]


def turns(seconds: Seconds) -> int:
    return len(turning_points(seconds))


def runs_in_order(seconds: Seconds) -> bool:
    """Near enough: joined files and pooled sites each turn back once."""
    steps = np.diff(seconds[~np.isnan(seconds)])
    return 10 * turns(seconds) <= int(np.count_nonzero(steps))


@dataclass(frozen=True, eq=False)
class Timing:
    """How some rows fall in time, whatever their order."""

    stamps: Stamps

    @cached_property
    def times(self) -> Seconds:
        """The times in order, and each once."""
        times = self._in_order
        is_new = times[1:] > times[:-1]
        return times if is_new.all() else times[np.append(True, is_new)]

    @property
    def repeats(self) -> int:
        """How many rows have the time of an earlier one."""
        return len(self._in_order) - len(self.times)

    @cached_property
    def repeated(self) -> Mask:
        """Which rows repeat a time."""
        seconds = self.stamps.seconds
        repeated = np.zeros(len(seconds), bool)
        if self.repeats:
            order = np.argsort(seconds, kind="stable")
            repeated[order[1:]] = np.diff(seconds[order]) == 0
        return repeated

    @property
    def has_steady_counts(self) -> bool:
        """Whether most times have as many rows as the last, to within half of what chance would add or take."""
        if not self.repeats:
            return True
        counts = np.diff(np.searchsorted(self._in_order, self.times), append=len(self._in_order))
        return bool(np.mean(4 * np.diff(counts) ** 2 <= np.minimum(counts[1:], counts[:-1])) > 0.5)

    @cached_property
    def only_years(self) -> bool:
        return not self.stamps.month.any()

    @cached_property
    def usual_spacing(self) -> float:
        spacings = np.diff(self.times)
        if not len(spacings):
            return 0.0
        if 2 * np.count_nonzero(spacings == spacings[0]) > len(spacings):  # as in most series, and far quicker
            return float(spacings[0])
        return float(np.median(spacings))

    @cached_property
    def is_steady(self) -> bool:
        """Whether they keep a step of under a year, which may wander or change."""
        if self.only_years or not 0 < self.usual_spacing < _LONGEST_STEP:
            return False
        steady = _are_near(self._spacings[1:], self._spacings[:-1])
        return 3 * int(np.count_nonzero(steady)) > 2 * len(steady) and self.year_start is None

    @cached_property
    def year_start(self) -> int | None:
        """If there is one time to a year, the month in which such years start: October, for a river's peaks."""
        if self.usual_spacing <= YEAR / 2:
            return None
        # A bare year that stands twice may be two events. A whole date that does is one.
        needed = 0.8 * (len(self.times) + self.repeats) if self.only_years else 0.95 * len(self.times)
        years = {start: self._different_years(start) for start in _YEAR_STARTS}
        start = max(years, key=lambda start: len(years[start]))
        consecutive = np.diff(years[start]) == 1
        if len(years[start]) >= needed and 2 * np.count_nonzero(consecutive) > len(consecutive):
            return start
        return None

    @property
    def is_regular(self) -> bool:
        return self.is_steady or self.year_start is not None

    @cached_property
    def step(self) -> str | None:
        """A key of STEPS, if the times keep that step."""
        if self.year_start is not None:
            return "year"
        if not self.is_steady or self.step_changes:
            return None
        return next((name for name, length in STEP_SECONDS.items() if abs(self.usual_spacing / length - 1) < 0.1), None)

    @cached_property
    def step_changes(self) -> bool:
        """Whether a series spends a third of its time at other steps than its usual one."""
        if (self._spacings == self.usual_spacing).all():  # spares the search for holes
            return False
        steps = np.minimum(self._spacings, (self.ends - self.times)[:-1])
        steps = steps[~self._are_nights(steps)]
        return bool(3 * steps[~_are_near(steps, self.usual_spacing)].sum() >= steps.sum())

    @cached_property
    def ends(self) -> Seconds:
        """In a series each time covers all until the next, or one step if a hole follows."""
        spacings = self._spacings
        # Only a spacing well over the least can be a hole, and most series have few.
        long = np.flatnonzero(spacings > 1.5 * spacings.min())
        steps = self._steps_around(np.append(long, len(spacings) - 1))
        long_steps, last_step = steps[:-1], steps[-1]
        is_hole = (spacings[long] > 1.5 * long_steps) & ~self._are_nights(spacings[long])
        ends = np.append(self.times[1:], self.times[-1] + last_step)
        ends[long[is_hole]] = self.times[long[is_hole]] + long_steps[is_hole]
        return ends

    @property
    def covered_share(self) -> float:
        """The share that a series covers of the time from first to last."""
        return float((self.ends - self.times).sum() / (self.ends[-1] - self.times[0]))

    @cached_property
    def _in_order(self) -> Seconds:
        seconds = self.stamps.seconds
        if (seconds[1:] >= seconds[:-1]).all() and self.stamps.known.all():  # as in most files, and spares a copy
            return seconds
        return np.sort(seconds[self.stamps.known])

    @cached_property
    def _spacings(self) -> Seconds:
        """In a record of working days, Monday is one day after Friday."""
        spacings: Seconds = np.diff(self.times)
        if self.usual_spacing == DAY:
            weeks, weekdays = np.divmod((self.times // DAY).astype(np.int32) + 3, 7)  # 1970 began on a Thursday
            if weekdays.max() < 5:
                spacings -= 2 * DAY * np.diff(weeks)
        return spacings

    def _are_nights(self, spacings: Seconds) -> Mask:
        """A gauge that is read at 6:00, 12:00 and 18:00 has no hole at midnight."""
        night = DAY - float(np.ptp(self.stamps.clock[self.stamps.known]))
        if night <= 1.5 * self.usual_spacing:
            return np.zeros(len(spacings), bool)
        return 2 * np.abs(spacings - night) <= self.usual_spacing

    def _steps_around(self, places: Indices) -> Seconds:
        """The median of the spacings near each place."""
        padded = np.pad(self._spacings, _NEIGHBOURS, mode="reflect")
        near = sliding_window_view(padded, 2 * _NEIGHBOURS + 1)[places]
        steps = np.sort(near, axis=1)[:, _NEIGHBOURS]
        return np.where(steps < _LONGEST_STEP, steps, self.usual_spacing)

    def _different_years(self, start: int) -> Indices:
        """A date with no month is taken to lie in the year that it names."""
        stamps = self.stamps
        return np.unique(np.where(stamps.month > 0, stamps.years_from(start), stamps.year)[stamps.known])


def _are_near(spacings: Seconds, others: Seconds | float) -> Mask:
    """Within a half of the others."""
    apart = spacings - others
    np.abs(apart, out=apart)  # in place, as fresh memory costs more than the arithmetic
    apart *= 2
    return apart <= others
