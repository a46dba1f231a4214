"""What makes observations a series, and the time that a series covers. Anything else is a list."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edne.common.arrays import Mask
from edne.tabular.time.sampling_interval import Timing
from edne.tabular.time.timestamps import DAY, Seconds, Stamps

_FEW = 0.1  # of the observations


@dataclass(frozen=True, eq=False)
class Schedule:
    """The observations by their times, or by their days or months alone. Its arrays have an entry for each."""

    of_rows: Stamps
    observed: Mask
    is_coarse: bool = False

    @cached_property
    def own(self) -> Timing:
        return Timing(self.of_rows if self.observed.all() else self.of_rows.take(self.observed))

    @cached_property
    def timing(self) -> Timing:
        """A gap is a hole in the step of the rows, unless the column keeps a step of its own, as hourly waves do
        among rows of ten-minute winds."""
        own = self.own
        if self.observed.all():
            return own
        of_rows = Timing(self.of_rows)
        keeps_the_step_of_the_rows = of_rows.is_steady and own.usual_spacing <= 1.5 * of_rows.usual_spacing
        return own if own.is_regular and not keeps_the_step_of_the_rows else of_rows

    @cached_property
    def is_series(self) -> bool:
        """The dates of a busy list keep a step too, but chance decides how many events each has."""
        return self.timing.is_steady and self.timing.has_steady_counts

    @property
    def has_multiple_readings_per_step(self) -> bool:
        return self.is_coarse and self.own.repeats >= _FEW * len(self.starts)

    @property
    def starts(self) -> Seconds:
        return self.own.stamps.seconds

    @cached_property
    def ends(self) -> Seconds:
        """Where each one's cover ends: at the next, or after one step if a hole follows."""
        if np.array_equal(self.timing.times, self.starts):
            return self.timing.ends
        order, places = np.argsort(self.starts, kind="stable"), np.empty(len(self.starts), np.intp)
        places[order] = np.searchsorted(self.timing.times, self.starts[order])
        return np.append(self.timing.ends, np.nan)[places]

    @cached_property
    def cover(self) -> Seconds:
        """A time that stands twice is covered once. A list is known to cover only the days of its events."""
        cover = self.ends - self.starts if self.is_series else DAY
        return np.where(self.own.repeated | np.isnan(self.starts), 0.0, cover)


def schedule_of(by_times: Schedule) -> Schedule:
    """The finest that makes a series. A gauge may be read at 9:00 and 15:00, or once a month on any day."""
    stamps, observed = by_times.of_rows, by_times.observed
    if by_times.is_series:
        return by_times
    by_days = Schedule(stamps.days(), observed, is_coarse=True) if stamps.clock.any() else by_times
    if by_days.is_series or by_days.timing.usual_spacing < 7 * DAY:
        return by_days
    by_months = Schedule(stamps.months(), observed, is_coarse=True)
    is_once_a_month = by_months.timing.step == "month" and not by_months.has_multiple_readings_per_step
    return by_months if is_once_a_month else by_days
