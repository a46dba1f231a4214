"""The rows' dates according to one column, with whatever parts of them stand in other columns."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Indices, Mask
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.time.date_cells import DateCells
from edne.tabular.time.date_formats import month_named
from edne.tabular.time.date_order import settled
from edne.tabular.time.date_parts import (
    Assembled,
    Neighbours,
    with_clock,
    with_date_parts,
    with_month_and_day,
    with_zone,
)
from edne.tabular.time.sampling_interval import Timing, turns
from edne.tabular.time.timestamps import DAY, Stamps

OCTOBER = 10

_WATER_YEARS = re.compile("water|hydrological|wy")


@dataclass(frozen=True, eq=False)
class RowDates:
    """A date for each row of a table."""

    columns: tuple[int, ...]  # first the one that holds the years
    stamps: Stamps
    notes: tuple[Note, ...] = ()
    unsettled: int | None = None  # the grid's row of a date whose day cannot be told from its month
    own_year_start: int | None = None  # of the water years that the file counts in, or declares

    def take(self, rows: Indices | Mask) -> "RowDates":
        return replace(self, stamps=self.stamps.take(rows))


def read_row_dates(table: DataTable, index: int, besides: int | None = None) -> RowDates:
    """`besides` is the column of observations, which may be rain in a column named mm."""
    name = normalise_name(table.names[index])
    reading = settled(DateCells(table.column(index), name, table.dialect.century), table.options.date_order)
    if reading.unsettled is not None:
        return RowDates((index,), reading.stamps, unsettled=int(table.rows[reading.unsettled]))

    stamps, notes = _without_impossible_times(reading.stamps, table)
    dates, neighbours = Assembled((index,), stamps), Neighbours(table, index, besides)
    own_year_start = _declared_year_start(table)
    if dates.stamps.known.any() and not dates.stamps.day.any():
        dates, own_year_start = _from_years(dates, neighbours, is_water_year=bool(_WATER_YEARS.match(name)))
    if _needs_a_clock(dates.stamps):
        dates = with_clock(dates, neighbours)
    columns, stamps = with_zone(dates, neighbours)
    if stamps.zone.any() and (stamps.clock == stamps.clock.max())[stamps.known].all():
        stamps = replace(stamps, zone=np.zeros_like(stamps.zone))  # whole days, with no hours for a zone to space
    return RowDates(columns, stamps, (*reading.notes, *notes), own_year_start=own_year_start)


def _without_impossible_times(stamps: Stamps, table: DataTable) -> tuple[Stamps, list[Note]]:
    """99:99 stands for a time that is not known."""
    impossible = stamps.known & (stamps.clock > DAY)
    if not impossible.any():
        return stamps, []
    note = Note("dated by its day alone, as no clock shows its time", table.lines(impossible))
    return replace(stamps, clock=np.where(impossible, 0, stamps.clock)), [note]


def _declared_year_start(table: DataTable) -> int | None:
    declared = re.search(table.dialect.year_start, table.remarks)
    return (month_named(declared[1]) or None) if declared else None


def _from_years(years: Assembled, neighbours: Neighbours, is_water_year: bool) -> tuple[Assembled, int | None]:
    """The dates, and the month in which the file's own years start, if they are water years."""
    if is_water_year:  # whose days and weeks might count from January or from October
        dates = with_month_and_day(years, neighbours)
        start = _start_of_years_that_run_on(dates.stamps) or OCTOBER
    else:
        dates = with_date_parts(years, neighbours)
        start = _start_of_years_that_run_on(dates.stamps)
    if not start:
        return dates, None
    return dates._replace(stamps=_in_calendar_years(dates.stamps, start)), start


def _start_of_years_that_run_on(stamps: Stamps) -> int:
    """The first month of years in which January follows December, as it does in water years. Otherwise 0."""
    into_january = (stamps.month[:-1] == 12) & (stamps.month[1:] == 1)
    year_steps = np.diff(stamps.year)
    first_months = stamps.month[1:][year_steps == 1]
    if not into_january.any() or year_steps[into_january].any() or not len(first_months):
        return 0
    start = int(np.bincount(first_months).argmax())
    runs_better = start > 1 and turns(_in_calendar_years(stamps, start).seconds) < turns(stamps.seconds)
    return start if runs_better else 0


def _in_calendar_years(stamps: Stamps, start: int) -> Stamps:
    """A year that starts after January is named for the year in which it ends."""
    return replace(stamps, year=np.where(stamps.month >= start, stamps.year - 1, stamps.year))


def _needs_a_clock(stamps: Stamps) -> bool:
    """Whether days repeat, and so need a time of day. The first rows nearly always show that, which saves time."""
    if not stamps.day.any() or stamps.clock.any():
        return False
    first_rows = stamps.take(np.arange(min(SAMPLE_ROWS, len(stamps.day))))
    return Timing(first_rows).repeats > 0 or Timing(stamps).repeats > 0
