"""The time axis: when each observation was made, at what step, and the time that they cover."""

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
from edne.tabular.time.schedule import Schedule, schedule_of
from edne.tabular.time.timestamps import HOUR, Parts, Seconds, Stamps
from edne.tabular.values.numbers import quote_cell


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """Its arrays have an entry for each observation, in the order of the rows, unless they say otherwise."""

    table: DataTable
    dating: RowDates  # of every row
    observed: Mask  # of every row: which hold an observation, and not a gap

    def take(self, rows: Indices | Mask) -> "TimeAxis":
        """Some of the rows, counting those with gaps."""
        return TimeAxis(self.table.select_rows(rows), self.dating.take(rows), self.observed[rows])

    # Where the dates came from

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(map(self.table.title, self.dating.columns))

    @property
    def notes(self) -> list[Note]:
        """What was assumed in dating the rows, and which of them have no date."""
        return [*self.dating.notes, *self._undated_notes()]

    @cached_property
    def rows(self) -> Indices:
        """Each observation's row of the table."""
        return np.flatnonzero(self.observed)

    def place(self, observation: int | np.integer) -> Message:
        return self.table.place(self.rows[observation])

    def written(self) -> list[str]:
        """The cells of the first column."""
        return list(self.table.column(self.dating.columns[0], self.table.rows[self.observed]))

    def text(self, observation: int) -> str:
        """A date as it was written, or put together from its columns."""
        cell = self._cell(self.rows[observation])
        number = try_parse_number(cell)
        if number is None:
            return cell
        if len(self.dating.columns) == 1:
            return format_value(number)
        day, _, _ = self.iso([observation])[0].partition("T")
        return day or cell

    # When

    @property
    def is_mostly_dated(self) -> bool:
        return bool(self._stamps.known.mean() > 0.5)

    @property
    def is_complete(self) -> bool:
        return self.dating.unsettled is None and bool(self._stamps.known.all())

    def require(self) -> None:
        """Refuse, unless every observation has a date that can be read in only one way."""
        self._require_order()
        self.require_years()

    @property
    def seconds(self) -> Seconds:
        """Since 1970 began, and NaN for no date. A bare year or month stands at its start."""
        return self._stamps.seconds

    @property
    def local_seconds(self) -> Seconds:
        """The same without the zones. Days, weekdays and months are those that were written."""
        return self._stamps.local_seconds

    @cached_property
    def order(self) -> Indices:
        """The indices that put the observations in order of time. Those with no date come last."""
        return np.argsort(self.seconds, kind="stable")

    def iso(self, observations: ArrayLike) -> list[str]:
        return self._stamps.iso(np.asarray(observations, np.intp))

    @property
    def decimal_years(self) -> NDArray[np.float64]:
        """The dates as years for a chart, with NaN for no date."""
        return self._stamps.decimal_years()

    def start_of_years(self, asked: int | None) -> int:
        """The month that is asked for, or else the file's own. Water years with no months cannot be counted anew."""
        own = self.dating.own_year_start
        return own if own and (asked is None or self.only_years) else asked or 1

    def years(self, start: int | None = None) -> Parts:
        """Years that begin in the month `start`, each named for the year in which it ends; 0 where not known."""
        return self.years_of_rows(start)[self.observed]

    @property
    def months(self) -> Parts:
        """From 1, and 0 where not known."""
        return self._stamps.month

    def require_years(self, start: int | None = None) -> Parts:
        """The years, or a refusal if an observation has none."""
        if self.start_of_years(start) != 1:
            self._require_order()
        years = self.years(start)
        if years.all():
            return years
        row = self.rows[years.argmin()]
        if self.dating.stamps.known[row]:
            problem = Message("has no month, which ", Option("--year-start"), " needs")
        else:
            problem = Message(
                "is not a date, such as 1990-01-31 or 1990. Correct it, or see ",
                Option("--date-column"),
                " and ",
                Option("--date-order"),
                ".",
            )
        raise InputError(self.table.place(row), f": {quote_cell(self._cells(row))} ", problem)

    def years_of_rows(self, start: int | None = None) -> Parts:
        """The year of every row, gaps too."""
        stamps, start = self.dating.stamps, self.start_of_years(start)
        years = stamps.years_from(start)
        if start == self.dating.own_year_start:
            years = np.where(stamps.month > 0, years, stamps.year)
        if start == OCTOBER and self.table.dialect.day_starts_at and stamps.clock.any():
            first_day = (stamps.month == OCTOBER) & (stamps.day == 1)
            too_early = first_day & (stamps.clock < self.table.dialect.day_starts_at * HOUR)
            return np.where(too_early, years - 1, years)
        return years

    @property
    def year_span(self) -> tuple[int, int]:
        """The first year and the last among the rows, gaps too."""
        years = self.years_of_rows()
        return int(years[years > 0].min()), int(years.max())

    # How often

    @property
    def only_years(self) -> bool:
        return self._by_times.own.only_years

    @property
    def is_series(self) -> bool:
        """Whether they were read at a step of under a year. If not, they are a list."""
        return self._schedule.is_series

    @property
    def step(self) -> str | None:
        """The step from one to the next, if it is a year, a month, a week, a day or an hour."""
        if not self.is_series:
            return "year" if self.year_start else None
        return None if self.has_multiple_readings_per_step else self._schedule.timing.step

    @property
    def sampling_interval(self) -> float | None:
        """A series' usual step, in seconds."""
        return self._schedule.timing.usual_spacing if self.is_series else None

    @property
    def has_multiple_readings_per_step(self) -> bool:
        """As a gauge has that is read daily, at 9:00 and at 15:00."""
        return self.is_series and self._schedule.has_multiple_readings_per_step

    @property
    def step_changes(self) -> bool:
        return self.is_series and self._schedule.timing.step_changes

    @property
    def year_start(self) -> int | None:
        """If there is one observation to a year, the month in which such years start."""
        found = self._by_times.timing.year_start
        return found and (self.dating.own_year_start or found)

    @property
    def has_repeats(self) -> bool:
        return self.dating.unsettled is None and self._by_times.own.repeats > 0

    @property
    def repeated(self) -> Mask:
        """Which have the time of one in an earlier row."""
        return self._by_times.own.repeated if self.has_repeats else np.zeros(len(self.seconds), bool)

    # The time that they cover

    @property
    def step_starts(self) -> Seconds:
        """Their times, or the starts of their days or months if only those keep a step."""
        return self._schedule.starts

    @property
    def cover(self) -> Seconds:
        return self._schedule.cover

    @property
    def covered_share(self) -> float:
        """The share that a series covers of the time from the first to the last."""
        return float(self.cover.sum() / (np.nanmax(self._schedule.ends) - np.nanmin(self.step_starts)))

    def are_consecutive(self, observations: Indices) -> Mask:
        """For some of a series, in order: whether no other time and no hole lies between each and the next."""
        order, turns = self.order, np.zeros(len(self.order), np.intp)
        is_hole = self.step_starts[order[1:]] > self._schedule.ends[order[:-1]]
        turns[order[1:]] = np.cumsum(np.sign(np.diff(self.seconds[order])) + is_hole)
        return np.diff(turns[observations]) <= 1

    @property
    def _stamps(self) -> Stamps:
        return self._by_times.own.stamps

    @cached_property
    def _by_times(self) -> Schedule:
        return Schedule(self.dating.stamps, self.observed)

    @cached_property
    def _schedule(self) -> Schedule:
        return schedule_of(self._by_times)

    def _undated_notes(self) -> list[Note]:
        undated = self.rows[~self._stamps.known]
        if not len(undated):
            return []
        if not self.is_mostly_dated:
            advice = "--date-column names another, and --date-order says how to read it"
            name, example = quote_cell(self.columns[0]), quote_cell(self._cells(undated[0]))
            return [Note(f"{name} does not date most rows, as with {example}; {advice}")]
        advice = "Remove any row that is not an observation, or end the data with --last-line"
        says = f"oddly dated ({quote_cell(self._cells(undated[0]))}), and counted"
        return [Note(says, self.table.lines(undated), caution="undated", remedy=advice)]

    def _require_order(self) -> None:
        if self.dating.unsettled is None:
            return
        table = replace(self.table, rows=np.array([self.dating.unsettled]))
        date = quote_cell(table.column(self.dating.columns[0])[0])
        choices = Message.either(
            shell="--date-order day-first, month-first or year-first",
            python='`date_order="day-first"`, `"month-first"` or `"year-first"`',
        )
        raise InputError(
            table.place(0),
            f": the date {date} could have its day first or its month first, and the whole column does not "
            "settle which. Say ",
            choices,
            ".",
        )

    def _cell(self, row: int | np.integer, column: int = 0) -> str:
        return self.table.column(self.dating.columns[column], self.table.rows[row : row + 1])[0]

    def _cells(self, row: int | np.integer) -> str:
        return " ".join(self._cell(row, column) for column in range(len(self.dating.columns))).strip()


def axis_of(table: DataTable, chosen: int, observed: Mask, wanted: str | int | None = None) -> TimeAxis | None:
    """For the observations in the column `chosen`: by the column that is `wanted`, or else by the best."""
    if wanted is not None:
        return TimeAxis(table, _named_dating(table, wanted, chosen), observed)
    index, notes = choose_date_column(table if observed.all() else table.select_rows(observed), chosen)
    if index is None:
        return None
    dating = read_row_dates(table, index, chosen)
    return TimeAxis(table, replace(dating, notes=(*notes, *dating.notes)), observed)


def _named_dating(table: DataTable, wanted: str | int, chosen: int) -> RowDates:
    index = table.find(wanted)
    if index == chosen:
        name = quote_cell(table.title(index))
        raise InputError(f"{table.name}: {name} cannot hold both the observations and their dates")
    dating = read_row_dates(table, index, chosen)
    if not dating.stamps.known.any():
        first = quote_cell(table.column(index)[0])
        raise InputError(table.place(0), f": {first} is not a date, such as 1990-01-31 or 1990, nor is any below it")
    return dating
