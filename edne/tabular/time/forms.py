"""The ways in which a cell may spell a date or a time. A form is tried once on each shape of cell."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from edne.tabular.cells import MONTHS, WITH_POINT
from edne.tabular.column import Column, Shape
from edne.tabular.digits import converted
from edne.tabular.roles import YEAR_NAMES
from edne.tabular.time.stamps import DAY, HOUR, LAST_YEAR, MINUTE, Parts, Seconds, Stamps, new_years_days, parts_of

_PIECES = {
    "yyyy": r"(?P<year>\d{4})",
    "yy": r"(?P<year>\d\d)",
    "year": r"(?P<year>\d{4}|\d\d)",
    "mm": r"(?P<month>\d\d)",
    "m": r"(?P<month>\d\d?)",
    "name": r"(?P<name>[a-z]{3})[a-z]*\.?",
    "dd": r"(?P<day>\d\d)",
    "d": r"(?P<day>\d\d?)",
}
_CLOCK = (
    r"(?P<hour>\d\d?)"
    r"(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?"
    r" ?(?P<half>[ap](?=\.?m))?"
    r"(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?"
    r"(?(minute).*|(?:\.?m\.?|h)?)"  # whatever follows, such as the name of a time zone
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"


def _forms(*dates: str, before_clock: str = r",?\s+|[t:_]") -> list[re.Pattern[str]]:
    return [re.compile(f"{_WEEKDAY}{each.format(**_PIECES)}(?:(?:{before_clock}){_CLOCK})?z?") for each in dates]


_PLAIN_FORMS = [
    *_forms("{yyyy}[-/._m年] ?{m}(?:[-/._月] ?{d}日?|月?)", "{yyyy} +{m} +{d}"),  # 1990-01-31, 1990-01, 1990M01
    *_forms("{yyyy}{mm}{dd}", before_clock=r",?\s+|[-t:_/]?"),  # 19900131, 199001311200, 19900131/1200
    *_forms(
        "{yyyy}(?:{mm}|年|[-/][0-9][0-9][0-9][0-9])?",  # 1990, 199001, 1990-1991
        "{m}[-/.]{yyyy}",  # 1/1990
        "{name}[- ]{d},?[- ]{year}",  # Jan 31, 1990
        "(?:{d}[-./ ]*)?{name}[-./ ]*{year}",  # 31-Jan-1990, Jan 1990
        "{yyyy}[-/ ]{name}(?:[-/ ]{d})?",  # 1990 Jan 31
    ),
]
_ORDERED_FORMS = {
    "day-first": _forms("{d}[-/]{m}[-/]{year}", r"{d}\. ?{m}\. ?{year}"),
    "month-first": _forms("{m}[-/]{d}[-/]{year}", r"{m}\. ?{d}\. ?{year}"),
    "year-first": _forms("{yy}[-/.]{m}[-/.]{d}", "{yy}[-/ ]{name}[-/ ]{d}"),
}
_ORDINAL = re.compile(r"(?P<year>\d{4})[-/]?(?P<day>\d{3})")  # 1990-031, with the day of the year
_SIX_DIGITS = re.compile(r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)")
_UNIX_TIME = re.compile(r"\d{9,10}(\.\d*)?|(?P<milliseconds>\d{12,13})")
_SLASHED = _ORDERED_FORMS["month-first"][0]
_TIME_OF_DAY = re.compile(_CLOCK + "z?")
_DECIMAL_YEAR = re.compile(r"\d{4}\.\d+|\d\.\d+e\+\d\d")  # the second as NumPy writes it
_NAMED_FOR_DATES = re.compile("dat|time|yymm")
_DAY_COUNT = re.compile(r"\d{5}([.,]\d*)?")
_SPREADSHEET_EPOCH = -25569  # 30 December 1899, in days since 1970
_MOST_SHAPES = 2000  # more make a column of words


@dataclass(frozen=True, eq=False)
class DateCells:
    """A column that may hold dates."""

    column: Column
    name: str  # folded
    century: int | None  # of two-digit years, where the format fixes it

    @property
    def has_slashes(self) -> bool:
        """Or dashes, as in 1/2/1990. A date with points usually has its day first."""
        return self._fits([_SLASHED])

    def could_be(self, order: str) -> bool:
        return self._fits(_ORDERED_FORMS[order])

    def read(self, order: str) -> Stamps:
        stamps = self._read([*_ORDERED_FORMS[order], *_PLAIN_FORMS])
        if stamps.known.mean() < 0.75 and _NAMED_FOR_DATES.search(self.name):
            return max(stamps, self._read_as_codes(), key=lambda each: np.count_nonzero(each.known))
        return stamps

    def _fits(self, forms: list[re.Pattern[str]]) -> bool:
        return any(_first_match(forms, text.lower()) for text in {shape.text for shape in self._shapes})

    def _read(self, forms: list[re.Pattern[str]]) -> Stamps:
        stamps = Stamps.unknown(len(self.column))
        short_years = np.zeros(len(self.column), bool)
        decimal_years = np.zeros(len(self.column))
        for shape in self._shapes:
            text = shape.text.lower()
            if _DECIMAL_YEAR.fullmatch(text):
                decimal_years[shape.rows] = converted(shape, "point")
            elif form := _first_match(forms, text):
                _fill_from_form(stamps, shape, form)
                short_years[shape.rows] = len(form["year"]) == 2 and _has_real_name(form)
            else:
                self._fill_from_bare_number(stamps, shape)
        if short_years.any():
            stamps.year[short_years] = _with_century(stamps.year[short_years], self.century)
        if decimal_years.any():
            _fill_from_decimal_years(stamps, decimal_years)
        return _without_seasons(stamps).real()

    def _read_as_codes(self) -> Stamps:
        """Runs of digits that are no dates in the usual forms: 900131, 1990031, or seconds since 1970."""
        if self._fits([_SIX_DIGITS]):
            return self._read([_SIX_DIGITS])
        stamps = Stamps.unknown(len(self.column))
        for shape in self._shapes:
            if form := _ORDINAL.fullmatch(shape.text):
                years = replace(Stamps.unknown(len(shape.rows)), year=_number(shape, form, "year").astype(np.int32))
                dates, rows = years.on_day_of_year(_number(shape, form, "day")), shape.rows
                stamps.year[rows], stamps.month[rows], stamps.day[rows] = dates.year, dates.month, dates.day
            elif form := _UNIX_TIME.fullmatch(shape.text):
                seconds = converted(shape, "point") / (1000 if form["milliseconds"] else 1)
                _fill_from_days(stamps, shape.rows, seconds / DAY)
        return stamps

    def _fill_from_bare_number(self, stamps: Stamps, shape: Shape) -> None:
        """Only the column's name can make such a number a date."""
        text, rows = shape.text, shape.rows
        if YEAR_NAMES.fullmatch(self.name) and re.fullmatch(r"[01]{1,3}", text):  # as in a simulation
            stamps.year[rows] = shape.number_at(range(len(text)))
            if len(text) == 2 and self.century:
                stamps.year[rows] += self.century
        elif "dat" in self.name and _DAY_COUNT.fullmatch(text):  # as a spreadsheet counts them
            days = converted(shape, "comma" if "," in text else "point") + _SPREADSHEET_EPOCH
            _fill_from_days(stamps, rows, days)

    @cached_property
    def _shapes(self) -> list[Shape]:
        shapes, texts = [], set()
        for shape in self.column.shapes():
            shapes.append(shape)
            texts.add(shape.text)
            if len(texts) > _MOST_SHAPES:
                break
        return shapes


def numbers_in(column: Column) -> NDArray[np.float64]:
    """Parts of dates that have a column to themselves. A month's name is its number, and anything else is 0."""
    numbers = np.zeros(len(column))
    for shape in column.shapes():
        if WITH_POINT.fullmatch(shape.text):
            numbers[shape.rows] = converted(shape, "point")
        else:
            numbers[shape.rows] = month_named(shape.text)
    return numbers


def clocks_in(column: Column) -> Seconds:
    """Times of day, such as 6, 0600, 06:00 or 6:00 PM, as seconds since midnight. NaN for anything else."""
    clocks: Seconds = np.full(len(column), np.nan)
    bare_numbers = np.full(len(column), np.nan)
    for shape in column.shapes():
        if re.fullmatch(r"[01]{1,4}(\.[01]*)?", shape.text):
            bare_numbers[shape.rows] = converted(shape, "point")
        elif form := _TIME_OF_DAY.fullmatch(shape.text.lower()):
            clocks[shape.rows] = _clock(shape, form)
    if (bare_numbers > 24).any():  # then 30 is 0030
        hours, minutes = np.divmod(bare_numbers, 100)
        clocks = np.fmin(clocks, HOUR * hours + MINUTE * minutes)
    else:
        clocks = np.fmin(clocks, HOUR * bare_numbers)
    return np.where(clocks <= DAY, clocks, np.nan)


def month_named(name: str) -> int:
    """From 1, or 0 if it names none."""
    start = name[:3].lower()
    return MONTHS.index(start) + 1 if start in MONTHS else 0


def _first_match(forms: list[re.Pattern[str]], text: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(text) for form in forms)), None)


def _has_real_name(form: re.Match[str]) -> bool:
    name = form.groupdict().get("name")
    return name is None or month_named(name) > 0


def _fill_from_form(stamps: Stamps, shape: Shape, form: re.Match[str]) -> None:
    if not _has_real_name(form):
        return
    rows, name = shape.rows, form.groupdict().get("name")
    stamps.year[rows] = _number(shape, form, "year")
    stamps.month[rows] = month_named(name) if name else _number(shape, form, "month")
    stamps.day[rows] = _number(shape, form, "day")
    if form.groupdict().get("hour"):
        stamps.clock[rows] = _clock(shape, form)
    if form.groupdict().get("sign"):
        ahead = HOUR * _number(shape, form, "zone_hour") + MINUTE * _number(shape, form, "zone_minute")
        stamps.zone[rows] = ahead if form["sign"] == "+" else -ahead


def _clock(shape: Shape, form: re.Match[str]) -> Seconds:
    hour = _number(shape, form, "hour")
    if form["half"]:
        hour = hour % 12 + (12 if form["half"] == "p" else 0)
    clock: Seconds = float(HOUR) * hour + MINUTE * _number(shape, form, "minute") + _number(shape, form, "second")
    if form["fraction"]:
        clock += _number(shape, form, "fraction") / 10 ** len(form["fraction"])
    return clock


def _number(shape: Shape, form: re.Match[str], group: str) -> NDArray[np.int64]:
    """What the group's digits spell in each cell, or 0 if the form has no such group."""
    if not form.groupdict().get(group):
        return np.zeros(len(shape.rows), np.int64)
    start, end = form.span(group)
    return shape.number_at(range(shape.place_of(start), shape.place_of(end)))


def _with_century(years: Parts, century: int | None) -> Parts:
    """A year is the latest that is not in the future, unless that makes years which run in order leap a century."""
    if century:
        return years + century
    years = np.where(2000 + years > date.today().year, years + 1900, years + 2000)
    steps = np.diff(years)
    leaps = np.where(np.abs(steps) >= 90, np.sign(steps), 0)
    mended_steps = steps - 100 * leaps
    if leaps.any() and ((mended_steps >= 0).all() or (mended_steps <= 0).all()):
        centuries = np.append(0, -np.cumsum(leaps))
        years = (years + 100 * (centuries - centuries.max())).astype(np.int32)
    return years


def _fill_from_days(stamps: Stamps, rows: NDArray[np.integer], days: NDArray[np.float64]) -> None:
    """`days` count from 1970, and their fractions are times of day."""
    whole_days, stamps.clock[rows] = np.divmod(np.rint(days * DAY), DAY)
    stamps.year[rows], stamps.month[rows], stamps.day[rows] = parts_of(whole_days.astype(np.int64))


def _fill_from_decimal_years(stamps: Stamps, decimal_years: NDArray[np.float64]) -> None:
    """They are years, months, days or instants: the coarsest that tells them apart."""
    rows = np.flatnonzero((decimal_years >= 1) & (decimal_years < LAST_YEAR + 1))
    fractions, whole_years = np.modf(decimal_years[rows])
    years = whole_years.astype(np.int32)
    stamps.year[rows] = years
    if not fractions.any():
        return
    spacings = np.diff(np.sort(decimal_years[rows]))
    least_spacing = spacings[spacings > 0].min(initial=1)
    hundredths = np.round(100 * fractions, 6)
    if least_spacing > 0.9 / 12:
        # The start of February may be rounded down to 1990.08.
        stamps.month[rows] = np.minimum(12 * fractions + 0.1, 11).astype(np.int32) + 1
    elif np.isin(hundredths, range(1, 13)).all():  # 1990.01 to 1990.12
        stamps.month[rows] = hundredths
    else:
        first_days = new_years_days(years)
        days = first_days + fractions * (new_years_days(years + 1) - first_days)
        _fill_from_days(stamps, rows, np.floor(days + 0.1) if least_spacing > 0.9 / 366 else days)


def _without_seasons(stamps: Stamps) -> Stamps:
    """1952-53 is a season, named here for its first year. So is 2000/01, among its like."""
    has_month_alone = (stamps.month > 0) & (stamps.day == 0)
    if not has_month_alone.any():
        return stamps
    seasons = has_month_alone & (stamps.month == (stamps.year + 1) % 100)
    all_are_seasons = 1 < np.count_nonzero(seasons) == np.count_nonzero(stamps.month)
    if not all_are_seasons:
        seasons &= stamps.month > 12
    return replace(stamps, month=np.where(seasons, 0, stamps.month))
