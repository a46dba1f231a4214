"""Deciding whether observations are a regularly sampled series or a list of events, and what time they cover."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edne.common.arrays import Mask
from edne.common.serialization import renamed_fields
from edne.tabular.time.sampling_interval import Timing
from edne.tabular.time.timestamps import DAY, Seconds, Stamps

_MIN_REPEATED_SHARE = 0.1  # of the observations, for a day or month to count as holding several; a heuristic


@renamed_fields(of_rows="row_stamps")
@dataclass(frozen=True, eq=False)
class Schedule:
    """The sampling pattern of the observations, judged by their exact times or by their days or months alone.

    The arrays that its properties return have an entry for each observation.
    """

    row_stamps: Stamps  # for every row, including those with missing values
    observed: Mask  # True for each row that holds an observation
    is_coarse: bool = False  # True if the timestamps were truncated to days or months

    @cached_property
    def observation_timing(self) -> Timing:
        """The timing of the observations alone, without the rows whose value is missing."""
        if self.observed.all():
            return Timing(self.row_stamps)
        return Timing(self.row_stamps.take(self.observed))

    @cached_property
    def timing(self) -> Timing:
        """The timing that defines the step: that of all rows, or that of the observations alone.

        A missing value normally counts as a break in the step of the rows. The exception is a column with a regular
        step of its own that is over 1.5 times as long, such as hourly wave heights among rows of ten-minute winds,
        or a column that is regular although the rows are not.
        """
        observations = self.observation_timing
        if self.observed.all():
            return observations
        rows = Timing(self.row_stamps)
        has_step_of_rows = rows.is_steady and observations.usual_spacing <= 1.5 * rows.usual_spacing
        if observations.is_regular and not has_step_of_rows:
            return observations
        return rows

    @cached_property
    def is_series(self) -> bool:
        """Whether both the step and the number of rows at each time are steady.

        The dates of a busy list of events are regularly spaced too, but the number of events on each date is random.
        """
        return self.timing.is_steady and self.timing.has_steady_counts

    @property
    def has_multiple_readings_per_step(self) -> bool:
        """Whether the step is in whole days or months, and at least 10% of the observations repeat a day or month."""
        return self.is_coarse and self.observation_timing.repeat_count >= _MIN_REPEATED_SHARE * len(self.starts)

    @property
    def starts(self) -> Seconds:
        """The start of the period that each observation covers."""
        return self.observation_timing.stamps.seconds

    @cached_property
    def ends(self) -> Seconds:
        """The end of the period that each observation covers: the next time, or one step later if a break follows."""
        if np.array_equal(self.timing.times, self.starts):
            return self.timing.ends
        order = np.argsort(self.starts, kind="stable")
        positions = np.empty(len(self.starts), np.intp)
        positions[order] = np.searchsorted(self.timing.times, self.starts[order])
        return np.append(self.timing.ends, np.nan)[positions]  # the NaN is for observations with no date

    @cached_property
    def cover(self) -> Seconds:
        """The number of seconds that each observation covers, which is 0 for a repeated time or a missing date.

        An event in a list covers one day, since nothing is known about the time between events.
        """
        durations = self.ends - self.starts if self.is_series else DAY
        return np.where(self.observation_timing.repeated | np.isnan(self.starts), 0.0, durations)


def choose_schedule(exact: Schedule) -> Schedule:
    """Return the schedule at the finest resolution that makes a series: exact times, days or months.

    Days suit a gauge that is read at 9:00 and 15:00. Months suit one that is read once a month on any day, and are
    tried only if the days are typically a week or more apart. Over 90% of the observations must then be the first in
    their month. If nothing makes a series, the schedule by days is returned.
    """
    if exact.is_series:
        return exact
    stamps = exact.row_stamps
    by_days = exact
    if stamps.clock.any():
        by_days = Schedule(stamps.truncate_to_days(), exact.observed, is_coarse=True)
    if by_days.is_series or by_days.timing.usual_spacing < 7 * DAY:
        return by_days
    by_months = Schedule(stamps.truncate_to_months(), exact.observed, is_coarse=True)
    if by_months.timing.step == "month" and not by_months.has_multiple_readings_per_step:
        return by_months
    return by_days
