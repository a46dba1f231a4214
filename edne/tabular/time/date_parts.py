"""The parts of a date that stand in columns of their own, known by their names or by the way that they run."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from edne.tabular.column_roles import DAY_OF_YEAR_NAMES, is_time_of_day
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.table import DataTable
from edne.tabular.time.date_formats import clocks_in, numbers_in, zones_in
from edne.tabular.time.sampling_interval import Timing, turns
from edne.tabular.time.timestamps import HOUR, MINUTE, Parts, Stamps


class _Part(NamedTuple):
    names: re.Pattern[str]
    largest: int


_MONTH = _Part(re.compile(r"(month|mnth|mth|mm|mo|mon)(_nu)?|monat|mois|m[eê]s|mese|maand|月"), 12)
_DAY = _Part(re.compile(r"(day|dd|dy|da)(_nu)?|date|tag|jour|d[ií]a|giorno|dag|日"), 31)
_DAY_OF_YEAR = _Part(re.compile(f"{DAY_OF_YEAR_NAMES.pattern}|day"), 366)
_WEEK = _Part(re.compile("week|wk"), 53)
_QUARTER = _Part(re.compile("quarter|qtr"), 4)
_MINUTE = _Part(re.compile("minute|min|mm|mn|mi"), 59)
_CLOCK_NAMES = re.compile(
    r"(time|hour|hr|hh|hhmm|hrmn)([ _]?\(?(utc|gmt|lst|local)\)?)?|uhrzeit|zeit|stunde|heure|hora"
)
_ZONE_NAMES = re.compile("(tz|time[ _]?zone)([ _]?(cd|code))?")
_NO_NAME = re.compile(r"[a-z]?|(v|x|col|column|field|unnamed:)?[ _]?\d+")
_ANY_NAME = re.compile(".*")

# Where unnamed parts may stand, counted from the year's column.
_UNNAMED_PLACES = (
    {_MONTH: 1, _DAY: 2},
    {_MONTH: -1, _DAY: -2},
    {_MONTH: -2, _DAY: -1},
    {_MONTH: 1},
    {_DAY_OF_YEAR: 1},
)
_FEWEST_TO_JUDGE = 8  # rows


class Assembled(NamedTuple):
    """Dates, and the columns that have gone into them so far."""

    columns: tuple[int, ...]
    stamps: Stamps

    def joined_by(self, column: int, stamps: Stamps) -> "Assembled":
        return Assembled((*self.columns, column), stamps)


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The columns in which the rest of a date may stand: all but its first, and the observations."""

    table: DataTable
    first: int
    observations: int | None

    def has(self, index: int) -> bool:
        return index in range(len(self.table.names)) and index not in (self.first, self.observations)

    def is_named(self, index: int, names: re.Pattern[str]) -> bool:
        return self.has(index) and bool(names.fullmatch(normalise_name(self.table.names[index])))

    def nearest(self, names: re.Pattern[str]) -> int | None:
        """Of two that are as near, the one on the left may be another table's."""
        found = [index for index in range(len(self.table.names)) if self.is_named(index, names)]
        return min(found, key=lambda index: (abs(index - self.first), index < self.first), default=None)

    def numbers(self, index: int, part: _Part) -> Parts | None:
        """0 where there is none. None if the column holds something else, as one named mm may hold rain."""
        numbers = np.minimum(np.abs(numbers_in(self.table.column(index))), 1000)
        whole = numbers.astype(np.int32)
        mostly_fit = 2 * np.count_nonzero(whole <= part.largest) >= len(whole)
        return whole if mostly_fit and whole.any() and (whole == numbers).all() else None


def with_month_and_day(years: Assembled, neighbours: Neighbours) -> Assembled:
    """From the columns that are named for them."""
    dates = years if years.stamps.month.any() else _with_named(years, neighbours, _MONTH)
    return _with_named(dates, neighbours, _DAY) if dates.stamps.month.any() else dates


def with_date_parts(years: Assembled, neighbours: Neighbours) -> Assembled:
    """From whatever columns give the time of year."""
    dates = with_month_and_day(years, neighbours)
    if not dates.stamps.day.any():
        by_day = _with_named(dates, neighbours, _DAY_OF_YEAR)
        if by_day.stamps.month.max() > 1:  # days that stop at 31 are those of a month
            return by_day
    for part in _WEEK, _QUARTER:
        if not dates.stamps.month.any():
            dates = _with_named(dates, neighbours, part)
    if not dates.stamps.month.any():
        dates = _with_unnamed(dates, neighbours)
    return dates if dates.stamps.month.any() else _with_month_by_shape(dates, neighbours)


def with_clock(days: Assembled, neighbours: Neighbours) -> Assembled:
    """From a column that is named for the time of day, or that comes next after the date and holds times."""
    index, following = neighbours.nearest(_CLOCK_NAMES), max(days.columns) + 1
    if index is None and _holds_times(days, neighbours, following):
        index = following
    if index is None:
        return days
    clock = clocks_in(neighbours.table.column(index))
    is_unknown = np.isnan(clock)
    if is_unknown.mean() > 0.5:
        return days
    clock[is_unknown] = 0
    hours = days.joined_by(index, replace(days.stamps, clock=clock))
    if not neighbours.is_named(index + 1, _MINUTE.names) or not Timing(hours.stamps).repeats:
        return hours
    minutes = neighbours.numbers(index + 1, _MINUTE)
    if minutes is None:
        return hours
    return hours.joined_by(index + 1, replace(hours.stamps, clock=hours.stamps.clock + MINUTE * minutes))


def with_zone(times: Assembled, neighbours: Neighbours) -> Assembled:
    """From a column that is named for it, if the clocks change."""
    index = neighbours.nearest(_ZONE_NAMES)
    if index is None or times.stamps.zone.any():
        return times
    zones = zones_in(neighbours.table.column(index))
    return times.joined_by(index, replace(times.stamps, zone=zones)) if np.ptp(zones) else times


def _with_named(dates: Assembled, neighbours: Neighbours, part: _Part) -> Assembled:
    index = neighbours.nearest(part.names)
    numbers = None if index is None else neighbours.numbers(index, part)
    if index is None or numbers is None:
        return dates
    return dates.joined_by(index, _with_part(dates.stamps, part, numbers))


def _with_part(stamps: Stamps, part: _Part, numbers: Parts) -> Stamps:
    """A number of 0 leaves the part unknown, and one that is too large leaves no date."""
    if part is _MONTH:
        return replace(stamps, month=numbers).real()
    if part is _DAY:
        return replace(stamps, day=numbers).real()
    if part is _QUARTER:
        return _with_part(stamps, _MONTH, np.maximum(3 * numbers - 2, 0))
    if part is _WEEK:
        return stamps.on_day_of_year(np.maximum(7 * numbers - 6, 0))
    return stamps.on_day_of_year(numbers)


def _with_unnamed(years: Assembled, neighbours: Neighbours) -> Assembled:
    for places in _UNNAMED_PLACES:
        dates = _with_parts_at(years, neighbours, places)
        if dates is not None and _run_as_dates(dates, years):
            return dates
    return years


def _with_month_by_shape(years: Assembled, neighbours: Neighbours) -> Assembled:
    """A column beside the years that runs through 1 to 12, whatever its name. If its months repeat, days may adjoin."""
    for side in 1, -1:
        months = _with_parts_at(years, neighbours, {_MONTH: side}, _ANY_NAME)
        if months is not None and _run_as_dates(months, years):
            days = _with_parts_at(months, neighbours, {_DAY: 2 * side}, _ANY_NAME)
            if days is not None and Timing(months.stamps).repeats and _run_as_dates(days, months):
                return days
            return _with_named(months, neighbours, _DAY)
    return years


def _with_parts_at(
    dates: Assembled, neighbours: Neighbours, places: dict[_Part, int], names: re.Pattern[str] = _NO_NAME
) -> Assembled | None:
    """None unless each of those columns has such a name, and a fitting number in every row."""
    for part, place in places.items():
        index = neighbours.first + place
        numbers = neighbours.numbers(index, part) if neighbours.is_named(index, names) else None
        if numbers is None or not numbers.all():
            return None
        dates = dates.joined_by(index, _with_part(dates.stamps, part, numbers))
    return dates


def _run_as_dates(dates: Assembled, years: Assembled) -> bool:
    stamps, rows = dates.stamps, len(dates.stamps.year)
    all_real = np.array_equal(stamps.known, years.stamps.known)
    as_orderly = turns(stamps.seconds) <= turns(years.stamps.seconds) + rows // 100
    if rows < _FEWEST_TO_JUDGE or not all_real or not as_orderly:
        return False
    if len(dates.columns) == 3:  # a month and a day seldom both fit by chance
        return Timing(stamps).is_steady or bool(stamps.day.max() > 12)
    return Timing(stamps).is_steady and bool(stamps.month.max() == 12)  # one may be a rank: 1, 2, 3


def _holds_times(days: Assembled, neighbours: Neighbours, index: int) -> bool:
    """Whether a column holds times such as 06:00, or has no name and runs as hours do."""
    if neighbours.has(index) and is_time_of_day(neighbours.table.sample[index][0]):
        return True
    if not neighbours.is_named(index, _NO_NAME):
        return False
    clock = clocks_in(neighbours.table.column(index))
    return bool(clock.max() >= 12 * HOUR) and Timing(replace(days.stamps, clock=clock)).is_steady
