"""Reading each row's date from a given column, together with any parts of the date in other columns."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Indices, Mask
from edne.common.serialization import renamed_fields
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.parsing.month_names import month_number
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.time.date_cells import DateCells
from edne.tabular.time.date_order import interpret_dates
from edne.tabular.time.date_parts import (
    AssembledDates,
    OtherColumns,
    add_month_and_day,
    add_time_of_day,
    add_time_of_year,
    add_time_zone,
)
from edne.tabular.time.sampling_interval import Timing, count_reversals
from edne.tabular.time.timestamps import DAY, Stamps

OCTOBER = 10

_WATER_YEAR_NAMES = re.compile("water|hydrological|wy")


@renamed_fields(unsettled="ambiguous_row")
@dataclass(frozen=True, eq=False)
class RowDates:
    """A date for each row of a table, and the columns that the dates came from."""

    columns: tuple[int, ...]  # the column that holds the years comes first
    stamps: Stamps
    notes: tuple[Note, ...] = ()
    ambiguous_row: int | None = None  # the grid row of an example, if days cannot be told from months
    own_year_start: int | None = None  # the first month of the water years that the file uses or declares

    def take(self, rows: Indices | Mask) -> "RowDates":
        """Return the dates of the given rows."""
        return replace(self, stamps=self.stamps.take(rows))


def read_row_dates(table: DataTable, index: int, value_column: int | None = None) -> RowDates:
    """Read the dates in column `index`, completing them with months, days, times and zones from other columns.

    `value_column` holds the observations, and is never used as part of a date: "mm" may be rainfall, not the month.
    """
    name = normalise_name(table.names[index])
    cells = DateCells(table.column(index), name, table.dialect.century)
    parsed = interpret_dates(cells, table.options.date_order)
    if parsed.ambiguous_row is not None:
        return RowDates((index,), parsed.stamps, ambiguous_row=int(table.rows[parsed.ambiguous_row]))

    stamps, notes = _clear_impossible_times(parsed.stamps, table)
    dates = AssembledDates((index,), stamps)
    others = OtherColumns(table, index, value_column)
    own_year_start = _declared_year_start(table)
    if dates.stamps.known.any() and not dates.stamps.day.any():
        dates, own_year_start = _complete_dates(dates, others, is_water_year=bool(_WATER_YEAR_NAMES.match(name)))
    if _needs_time_of_day(dates.stamps):
        dates = add_time_of_day(dates, others)
    columns, stamps = add_time_zone(dates, others)
    if stamps.zone.any() and (stamps.clock == stamps.clock.max())[stamps.known].all():
        # Every row has the same time of day, so these are whole days, and offsets would only make them uneven.
        stamps = replace(stamps, zone=np.zeros_like(stamps.zone))
    return RowDates(columns, stamps, (*parsed.notes, *notes), own_year_start=own_year_start)


def _clear_impossible_times(stamps: Stamps, table: DataTable) -> tuple[Stamps, list[Note]]:
    """Replace times such as 99:99, which stand for an unknown time, with midnight, and return a note if any were."""
    is_impossible = stamps.known & (stamps.clock > DAY)
    if not is_impossible.any():
        return stamps, []
    note = Note("an impossible time of day, so only the date is used", table.lines(is_impossible), verb="has")
    return replace(stamps, clock=np.where(is_impossible, 0, stamps.clock)), [note]


def _declared_year_start(table: DataTable) -> int | None:
    """Return the month in which years start according to the text around the data, or None if it does not say."""
    declaration = re.search(table.dialect.year_start, table.remarks)
    if not declaration:
        return None
    return month_number(declaration[1]) or None


def _complete_dates(
    years: AssembledDates, others: OtherColumns, is_water_year: bool
) -> tuple[AssembledDates, int | None]:
    """Add months and days from other columns, and convert any water years to calendar years.

    Return the dates, and the month in which the file's water years start, or None if it uses calendar years.
    `is_water_year` says that the column is named for water years, which start in October unless the rows show
    otherwise.
    """
    if is_water_year:
        # Days of the year and weeks are not used, because they might count from either January or October.
        dates = add_month_and_day(years, others)
        start_month = _infer_water_year_start(dates.stamps) or OCTOBER
    else:
        dates = add_time_of_year(years, others)
        start_month = _infer_water_year_start(dates.stamps)
    if not start_month:
        return dates, None
    return dates._replace(stamps=_to_calendar_years(dates.stamps, start_month)), start_month


def _infer_water_year_start(stamps: Stamps) -> int:
    """Return the month in which the year number changes if the rows use water years, or 0 if they do not.

    In water years, January follows December with no change in the year number. Converting to calendar years must
    also put the rows in better order.
    """
    is_december_to_january = (stamps.month[:-1] == 12) & (stamps.month[1:] == 1)
    year_changes = np.diff(stamps.year)
    first_months = stamps.month[1:][year_changes == 1]
    if not is_december_to_january.any() or year_changes[is_december_to_january].any() or not len(first_months):
        return 0
    start_month = int(np.bincount(first_months).argmax())
    if start_month <= 1:
        return 0
    converted = _to_calendar_years(stamps, start_month)
    if count_reversals(converted.seconds) < count_reversals(stamps.seconds):
        return start_month
    return 0


def _to_calendar_years(stamps: Stamps, start_month: int) -> Stamps:
    """Convert water years, which start in `start_month` and are named after the year they end in, to calendar years."""
    return replace(stamps, year=np.where(stamps.month >= start_month, stamps.year - 1, stamps.year))


def _needs_time_of_day(stamps: Stamps) -> bool:
    """Return True if the dates have days but no times, and some day occurs more than once."""
    if not stamps.day.any() or stamps.clock.any():
        return False
    # The first rows nearly always reveal any repeats, and are quicker to check.
    first_rows = stamps.take(np.arange(min(SAMPLE_ROWS, len(stamps.day))))
    return Timing(first_rows).repeat_count > 0 or Timing(stamps).repeat_count > 0
