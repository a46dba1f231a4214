"""The time axis: when each observation was made, the sampling interval, and the time that the observations cover."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edne.common.arrays import Indices, Mask
from edne.errors import InputError, Message, Option
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import format_value, try_parse_number
from edne.tabular.table import DataTable
from edne.tabular.time.date_column import choose_date_column
from edne.tabular.time.row_dates import OCTOBER, RowDates, read_row_dates
from edne.tabular.time.schedule import Schedule, choose_schedule
from edne.tabular.time.timestamps import HOUR, Parts, Seconds, Stamps
from edne.tabular.values.numbers import quote_cell

# NumPy and pandas write a date as "1990-01-31T00:00:00.000000". This matches the part that carries no information.
_ZERO_TIME_WITH_FRACTION = re.compile(r"(T00:00:00|(?<=T\d\d:\d\d:\d\d))\.0+$")


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """The dates of a column of observations, and what they show about how it was sampled.

    An observation is a row whose value is not missing. Unless stated otherwise, arrays have an entry for each
    observation, in the order of the rows.
    """

    table: DataTable
    dating: RowDates  # the dates of all rows, including those with missing values
    observed: Mask  # True for each row that holds an observation

    def take(self, rows: Indices | Mask) -> "TimeAxis":
        """Return the axis for a subset of the rows, indexed among all rows, including those with missing values."""
        return TimeAxis(self.table.select_rows(rows), self.dating.take(rows), self.observed[rows])

    # Where the dates came from

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns that make up the dates, starting with the one that holds the years."""
        return tuple(map(self.table.title, self.dating.columns))

    @property
    def notes(self) -> list[Note]:
        """Notes on what was assumed in reading the dates, and on any observations that have no date."""
        return [*self.dating.notes, *self._undated_notes()]

    @cached_property
    def rows(self) -> Indices:
        """The index of each observation's row in the table."""
        return np.flatnonzero(self.observed)

    def location(self, observation: int | np.integer) -> Message:
        """Return the file name and line number of an observation, for an error message."""
        return self.table.location(self.rows[observation])

    def date_cells(self) -> list[str]:
        """Return each observation's cell in the main date column, as it was written."""
        return list(self.table.column(self.dating.columns[0], self.table.rows[self.observed]))

    def text(self, observation: int) -> str:
        """Return an observation's date for display: as written, or in ISO format if it has several numeric parts."""
        cell = self._date_cell(self.rows[observation])
        number = try_parse_number(cell)
        if number is None:
            return _ZERO_TIME_WITH_FRACTION.sub("", cell)
        if len(self.dating.columns) == 1:
            return format_value(number)
        day, _, _ = self.iso([observation])[0].partition("T")
        return day or cell

    # When the observations were made

    @property
    def is_mostly_dated(self) -> bool:
        """Whether more than half of the observations have a valid date."""
        return bool(self._stamps.known.mean() > 0.5)

    @property
    def is_complete(self) -> bool:
        """Whether every observation has a valid, unambiguous date."""
        return self.dating.ambiguous_row is None and bool(self._stamps.known.all())

    def require_complete_dates(self) -> None:
        """Raise InputError unless every observation has a valid, unambiguous date."""
        self._require_known_date_order()
        self.require_years()

    @property
    def seconds(self) -> Seconds:
        """Seconds since the start of 1970, or NaN for no date. A year or month alone is placed at its start."""
        return self._stamps.seconds

    @property
    def local_seconds(self) -> Seconds:
        """Like `seconds`, but ignoring time zones, so that days, weekdays and months are as they were written."""
        return self._stamps.local_seconds

    @cached_property
    def order(self) -> Indices:
        """The indices that sort the observations by time. Observations with no date come last."""
        return np.argsort(self.seconds, kind="stable")

    def iso(self, observations: ArrayLike) -> list[str]:
        """Format the dates of the given observations in ISO 8601, to the precision with which they were written."""
        return self._stamps.iso(np.asarray(observations, np.intp))

    @property
    def decimal_years(self) -> NDArray[np.float64]:
        """The dates as fractional years for a chart, with NaN for no date."""
        return self._stamps.decimal_years()

    def resolve_year_start(self, requested: int | None) -> int:
        """Return the month in which years start: the requested month, or else the file's own, or else January.

        The request is ignored for a file of water years with no months, because its rows cannot be regrouped.
        """
        own_start = self.dating.own_year_start
        if own_start and (requested is None or self.only_years):
            return own_start
        return requested or 1

    def years(self, start: int | None = None) -> Parts:
        """Return each observation's year, or 0 if unknown, for years that begin in the month `start`.

        A year is named after the calendar year in which it ends. `resolve_year_start` gives the default start.
        """
        return self.row_years(start)[self.observed]

    @property
    def months(self) -> Parts:
        """Each observation's month, from 1 to 12, or 0 if unknown."""
        return self._stamps.month

    def require_years(self, start: int | None = None) -> Parts:
        """Return the year of each observation, where a year begins in the month `start`.

        Raise InputError if any year is unknown. A year that does not begin in January also needs a known month.
        """
        if self.resolve_year_start(start) != 1:
            self._require_known_date_order()
        years = self.years(start)
        if years.all():
            return years
        row = self.rows[years.argmin()]
        if self.dating.stamps.known[row]:
            problem = Message("has no month, which ", Option("--year-start"), " needs")
        else:
            problem = Message(
                "is not a date, such as 1990-01-31 or 1990. Correct it, or say how to read the dates with ",
                Option("--date-column"),
                " and ",
                Option("--date-order"),
                ".",
            )
        raise InputError(self.table.location(row), f": {quote_cell(self._joined_date_cells(row))} ", problem)

    def row_years(self, start: int | None = None) -> Parts:
        """Return the year of every row, including those with missing values, as `years` does for observations."""
        stamps = self.dating.stamps
        start_month = self.resolve_year_start(start)
        years = stamps.years_starting_in(start_month)
        if start_month == self.dating.own_year_start:  # a year with no month is already one of the file's water years
            years = np.where(stamps.month > 0, years, stamps.year)
        if start_month == OCTOBER and self.table.dialect.day_starts_at and stamps.clock.any():
            # In some formats the water year starts during the day, such as at 09:00 on 1 October for the NRFA.
            is_first_day = (stamps.month == OCTOBER) & (stamps.day == 1)
            is_before_start = is_first_day & (stamps.clock < self.table.dialect.day_starts_at * HOUR)
            return np.where(is_before_start, years - 1, years)
        return years

    @property
    def year_span(self) -> tuple[int, int]:
        """The earliest and latest years of all rows, including those with missing values."""
        years = self.row_years()
        return int(years[years > 0].min()), int(years.max())

    # How often they were made

    @property
    def only_years(self) -> bool:
        """Whether the dates are years alone, with no months."""
        return self._exact_schedule.observation_timing.only_years

    @property
    def is_series(self) -> bool:
        """Whether the observations are regularly sampled at a step of under nine months, rather than a list."""
        return self._schedule.is_series

    @property
    def step(self) -> str | None:
        """The sampling interval as "year", "month", "week", "day" or "hour", or None if it is none of those."""
        if not self.is_series:
            return "year" if self.year_start else None
        if self.has_multiple_readings_per_step:
            return None
        return self._schedule.timing.step

    @property
    def sampling_interval(self) -> float | None:
        """The median time between the readings of a series, in seconds, or None for a list."""
        return self._schedule.timing.usual_spacing if self.is_series else None

    @property
    def has_multiple_readings_per_step(self) -> bool:
        """Whether a time step of a series holds several readings, such as 9:00 and 15:00 every day."""
        return self.is_series and self._schedule.has_multiple_readings_per_step

    @property
    def step_changes(self) -> bool:
        """Whether this is a series that spends at least a third of its time at other steps than its usual one."""
        return self.is_series and self._schedule.timing.step_changes

    @property
    def year_start(self) -> int | None:
        """The month in which years start if there is one observation per year; otherwise None."""
        inferred_start = self._exact_schedule.timing.year_start
        if inferred_start is None:
            return None
        return self.dating.own_year_start or inferred_start

    @property
    def has_repeats(self) -> bool:
        """Whether two observations have the same time. It is False if days cannot be told from months."""
        return self.dating.ambiguous_row is None and self._exact_schedule.observation_timing.repeat_count > 0

    @property
    def repeated(self) -> Mask:
        """A mask of the observations that have the same time as an earlier one."""
        if not self.has_repeats:
            return np.zeros(len(self.seconds), bool)
        return self._exact_schedule.observation_timing.repeated

    # The time that they cover

    @property
    def step_starts(self) -> Seconds:
        """The observations' times, truncated to days or months if the exact times are not regular."""
        return self._schedule.starts

    @property
    def cover(self) -> Seconds:
        """The number of seconds of the record that each observation accounts for."""
        return self._schedule.cover

    @property
    def covered_share(self) -> float:
        """The fraction of a series' whole time span that its observations cover."""
        return float(self.cover.sum() / (np.nanmax(self._schedule.ends) - np.nanmin(self.step_starts)))

    def are_consecutive(self, observations: Indices) -> Mask:
        """Return whether each of the given observations of a series is directly followed by the next one given.

        They must be in order of time. Two are consecutive if no other time and no break in the record lies between.
        """
        order = self.order
        is_after_break = self.step_starts[order[1:]] > self._schedule.ends[order[:-1]]
        # The position advances by one at each new time, and by one more across a break.
        positions = np.zeros(len(order), np.intp)
        positions[order[1:]] = np.cumsum(np.sign(np.diff(self.seconds[order])) + is_after_break)
        return np.diff(positions[observations]) <= 1

    @property
    def _stamps(self) -> Stamps:
        """The timestamps of the observations."""
        return self._exact_schedule.observation_timing.stamps

    @cached_property
    def _exact_schedule(self) -> Schedule:
        """The schedule according to the exact times, not truncated to days or months."""
        return Schedule(self.dating.stamps, self.observed)

    @cached_property
    def _schedule(self) -> Schedule:
        """The schedule at the finest resolution that makes the observations a series, if any does."""
        return choose_schedule(self._exact_schedule)

    def _undated_notes(self) -> list[Note]:
        """Return a note about the observations whose dates cannot be read, if there are any."""
        undated_rows = self.rows[~self._stamps.known]
        if not len(undated_rows):
            return []
        example = quote_cell(self._joined_date_cells(undated_rows[0]))
        if not self.is_mostly_dated:
            advice = (
                "choose another column with --date-column, or give the order of day, month and year with --date-order"
            )
            return [
                Note(
                    f"{quote_cell(self.columns[0])} has no readable date in most rows (for example, "
                    f"{example}); {advice}"
                )
            ]
        advice = "Remove any row that is not an observation, or end the data with --last-line"
        message = f"counted despite having no readable date ({example})"
        return [Note(message, self.table.lines(undated_rows), caution="undated", remedy=advice)]

    def _require_known_date_order(self) -> None:
        """Raise InputError if the dates could be either day-first or month-first."""
        if self.dating.ambiguous_row is None:
            return
        table = replace(self.table, rows=np.array([self.dating.ambiguous_row]))
        date = quote_cell(table.column(self.dating.columns[0])[0])
        choices = Message.either(
            shell="--date-order day-first, month-first or year-first",
            python='`date_order="day-first"`, `"month-first"` or `"year-first"`',
        )
        raise InputError(
            table.location(0),
            f": the date {date} could be day-first or month-first, and the other dates in the column do not "
            "show which. Give ",
            choices,
            ".",
        )

    def _date_cell(self, row: int | np.integer, part: int = 0) -> str:
        """Return a row's cell in one of the date columns, by default the main one."""
        return self.table.column(self.dating.columns[part], self.table.rows[row : row + 1])[0]

    def _joined_date_cells(self, row: int | np.integer) -> str:
        """Return a row's cells in all the date columns, separated by spaces."""
        return " ".join(self._date_cell(row, part) for part in range(len(self.dating.columns))).strip()


def build_time_axis(
    table: DataTable, value_column: int, observed: Mask, date_column: str | int | None = None
) -> TimeAxis | None:
    """Build the time axis for the observations in `value_column`, or return None if no column holds dates.

    `observed` marks the rows whose value is not missing. `date_column` is the user's choice of column, as a name or
    a position from 1. By default the best column is chosen.
    """
    if date_column is not None:
        return TimeAxis(table, _read_requested_dates(table, date_column, value_column), observed)
    observed_table = table if observed.all() else table.select_rows(observed)
    index, notes = choose_date_column(observed_table, value_column)
    if index is None:
        return None
    dates = read_row_dates(table, index, value_column)
    return TimeAxis(table, replace(dates, notes=(*notes, *dates.notes)), observed)


def _read_requested_dates(table: DataTable, date_column: str | int, value_column: int) -> RowDates:
    """Read the dates in the column that the user named. Raise InputError if it has none, or holds the observations."""
    index = table.find_column(date_column)
    if index == value_column:
        name = quote_cell(table.title(index))
        raise InputError(f"{table.name}: {name} cannot hold both the observations and their dates")
    dates = read_row_dates(table, index, value_column)
    if not dates.stamps.known.any():
        first = quote_cell(table.column(index)[0])
        raise InputError(
            table.location(0),
            f": {first} is not a date, such as 1990-01-31 or 1990, and no other cell in the date column is one",
        )
    return dates
