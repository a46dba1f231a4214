"""The rows' dates according to one column, with whatever parts of them stand in other columns."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edne.tabular.cells import folded
from edne.tabular.column import Indices, Mask
from edne.tabular.notes import Note
from edne.tabular.roles import DAY_OF_YEAR_NAMES, is_time_of_day
from edne.tabular.table import Table
from edne.tabular.time.forms import DateCells, clocks_in, numbers_in
from edne.tabular.time.order import settled
from edne.tabular.time.stamps import HOUR, MINUTE, Parts, Stamps
from edne.tabular.time.steps import Timing, turns

OCTOBER = 10

_WATER_YEARS = re.compile("water|hydrological|wy")
_NAMES = {
    "month": re.compile(r"(month|mnth|mth|mm|mo|mon)(_nu)?|monat|mois|m[eê]s|mese|maand|月"),
    "day": re.compile(r"(day|dd|dy|da)(_nu)?|tag|jour|d[ií]a|giorno|dag|日"),
    "day of year": re.compile(f"{DAY_OF_YEAR_NAMES.pattern}|day"),
    "week": re.compile("week|wk"),
    "quarter": re.compile("quarter|qtr"),
    "clock": re.compile(r"(time|hour|hr|hh|hhmm|hrmn)([ _]?\(?(utc|gmt|lst|local)\)?)?|uhrzeit|zeit|stunde|heure|hora"),
    "minute": re.compile("minute|min|mm|mn|mi"),
}
_DATE_PARTS = ("month", "day", "day of year", "week", "quarter")
_LARGEST = {"month": 12, "day": 31, "day of year": 366, "week": 53, "quarter": 4, "minute": 59}
_NO_NAME = re.compile(r"[a-z]?|(v|x|col|column|field|unnamed:)?[ _]?\d+")
# Where the parts of a date may stand, counted from the year's column, when names do not say.
_UNNAMED_PLACES = (
    {"month": 1, "day": 2},
    {"month": -1, "day": -2},
    {"month": -2, "day": -1},
    {"month": 1},
    {"day of year": 1},
)
_FEWEST_TO_JUDGE = 8


@dataclass(frozen=True, eq=False)
class Dating:
    """A date for each row of a table."""

    columns: tuple[int, ...]  # first the one that holds the years
    stamps: Stamps
    unsettled: int | None = None  # the grid row of a date whose day cannot be told from its month
    own_year_start: int | None = None  # of years that the file has already counted, as water years
    notes: tuple[Note, ...] = ()

    def take(self, rows: Indices | Mask) -> "Dating":
        return replace(self, stamps=self.stamps.take(rows))

    def joined_by(self, column: int, stamps: Stamps) -> "Dating":
        return replace(self, columns=(*self.columns, column), stamps=stamps)


def dating_by(table: Table, index: int, besides: int | None = None) -> Dating:
    """`besides` is the column of observations, which may be rain in a column named mm."""
    name = folded(table.names[index])
    reading = settled(DateCells(table.column(index), name, table.dialect.century), table.options.date_order)
    dating = Dating((index,), reading.stamps, notes=reading.notes)
    if reading.unsettled is not None:
        return replace(dating, unsettled=int(table.rows[reading.unsettled]))
    if not dating.stamps.known.any():
        return dating

    neighbours = _Neighbours(table, index, besides)
    if not dating.stamps.day.any():
        is_water_year = bool(_WATER_YEARS.match(name))  # whose days and weeks may count from January or October
        dating = _with_named_parts(dating, neighbours, ("month", "day") if is_water_year else _DATE_PARTS)
        if not dating.stamps.month.any() and not is_water_year:
            dating = _with_unnamed_parts(dating, neighbours)
        dating = _with_own_years(dating, is_water_year)
    if dating.stamps.day.any() and not dating.stamps.clock.any() and Timing(dating.stamps).repeats:
        dating = _with_clock(dating, neighbours)
    return dating


@dataclass(frozen=True, eq=False)
class _Neighbours:
    """The columns in which the rest of a date may stand."""

    table: Table
    index: int
    besides: int | None

    def name_at(self, index: int) -> str | None:
        if index in (self.index, self.besides) or index not in range(len(self.table.names)):
            return None
        return folded(self.table.names[index])

    def is_named(self, index: int, names: re.Pattern[str]) -> bool:
        name = self.name_at(index)
        return name is not None and bool(names.fullmatch(name))

    def nearest(self, part: str) -> int | None:
        """The column that is named for a part. Of two as near, the one on the left may be another table's."""
        found = [index for index in range(len(self.table.names)) if self.is_named(index, _NAMES[part])]
        return min(found, key=lambda index: (abs(index - self.index), index < self.index), default=None)

    def numbers(self, index: int, part: str) -> Parts | None:
        """None if the column holds something else, as one named mm may hold rain."""
        numbers = numbers_in(self.table.column(index)).clip(-1000, 1000)
        whole = numbers.astype(np.int32)
        fits = (whole >= 0) & (whole <= _LARGEST[part])
        if (whole != numbers).any() or 2 * np.count_nonzero(fits) < len(fits) or not whole.any():
            return None
        return np.abs(whole)


def _with_named_parts(dating: Dating, neighbours: _Neighbours, parts: tuple[str, ...]) -> Dating:
    for part in parts:
        index = neighbours.nearest(part)
        if index is None or not _lacks(dating.stamps, part):
            continue
        numbers = neighbours.numbers(index, part)
        if numbers is not None and (part != "day of year" or numbers.max() > _LARGEST["day"]):
            dating = dating.joined_by(index, _with_part(dating.stamps, part, numbers))
    return dating


def _lacks(stamps: Stamps, part: str) -> bool:
    has_months = bool(stamps.month.any())
    if part == "day":
        return has_months
    if part == "day of year":
        return not stamps.day.any()
    return not has_months


def _with_part(stamps: Stamps, part: str, numbers: Parts) -> Stamps:
    """A number of 0 leaves the part unknown, and one that is too large leaves no date."""
    if part == "month":
        return replace(stamps, month=numbers).real()
    if part == "day":
        return replace(stamps, day=numbers).real()
    if part == "quarter":
        return _with_part(stamps, "month", np.maximum(3 * numbers - 2, 0))
    if part == "week":
        return _with_part(stamps, "day of year", np.maximum(7 * numbers - 6, 0))
    return stamps.on_day_of_year(numbers)


def _with_unnamed_parts(dating: Dating, neighbours: _Neighbours) -> Dating:
    """Columns beside the years, which have no names but run as months and days do."""
    for places in _UNNAMED_PLACES:
        fuller = dating
        for part, place in places.items():
            index = neighbours.index + place
            numbers = neighbours.numbers(index, part) if neighbours.is_named(index, _NO_NAME) else None
            if numbers is None or not numbers.all():
                break
            fuller = fuller.joined_by(index, _with_part(fuller.stamps, part, numbers))
        else:
            if _runs_as_dates(fuller, dating):
                return fuller
    return dating


def _runs_as_dates(fuller: Dating, years: Dating) -> bool:
    stamps = fuller.stamps
    if len(stamps.year) < _FEWEST_TO_JUDGE or (stamps.known != years.stamps.known).any():
        return False
    timing = Timing(stamps)
    if turns(stamps.seconds) > turns(years.stamps.seconds) + len(stamps.year) // 100:
        return False
    if len(fuller.columns) == 3:  # two columns seldom fit by chance
        return timing.is_series or bool(stamps.day.max() > 12)
    return timing.is_series and bool(stamps.month.max() == 12)  # one may be a rank or a site's number: 1, 2, 3


def _with_own_years(dating: Dating, is_named_so: bool) -> Dating:
    """Water years are taken as they stand. They are known by their name, or by running on from December to January."""
    year, month = dating.stamps.year, dating.stamps.month
    if not month.any():
        return replace(dating, own_year_start=1) if is_named_so else dating
    same_year = year[1:] == year[:-1]
    into_january = (month[:-1] == 12) & (month[1:] == 1)
    first_months = month[1:][year[1:] == year[:-1] + 1]
    start = int(np.bincount(first_months).argmax()) if len(first_months) else 0
    runs_on = into_january.any() and same_year[into_january].all() and start > 1
    if not runs_on and not is_named_so:
        return dating
    start = start if runs_on else OCTOBER
    calendar_years = np.where(dating.stamps.known & (month >= start), year - 1, year)
    own = replace(dating, stamps=replace(dating.stamps, year=calendar_years), own_year_start=start)
    return own if is_named_so or turns(own.stamps.seconds) < turns(dating.stamps.seconds) else dating


def _with_clock(dating: Dating, neighbours: _Neighbours) -> Dating:
    """The time of day, from a column that is named for it or comes next after the date."""
    index, following = neighbours.nearest("clock"), max(dating.columns) + 1
    if index is None and _holds_times(dating, neighbours, following):
        index = following
    if index is None:
        return dating
    clock = clocks_in(neighbours.table.column(index))
    if 2 * np.count_nonzero(np.isnan(clock)) > len(clock):
        return dating
    dating = dating.joined_by(index, replace(dating.stamps, clock=np.nan_to_num(clock)))
    if neighbours.is_named(index + 1, _NAMES["minute"]) and Timing(dating.stamps).repeats:
        minutes = neighbours.numbers(index + 1, "minute")
        if minutes is not None:
            return dating.joined_by(index + 1, replace(dating.stamps, clock=dating.stamps.clock + MINUTE * minutes))
    return dating


def _holds_times(dating: Dating, neighbours: _Neighbours, index: int) -> bool:
    """Whether a column holds times such as 06:00, or has no name and runs as hours do."""
    if neighbours.name_at(index) is None:
        return False
    if is_time_of_day(neighbours.table.sample[index][0]):
        return True
    if not neighbours.is_named(index, _NO_NAME):
        return False
    clock = clocks_in(neighbours.table.column(index))
    return bool(clock.max() >= 12 * HOUR) and Timing(replace(dating.stamps, clock=clock)).is_series
