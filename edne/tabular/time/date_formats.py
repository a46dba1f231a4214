"""The ways in which a cell may spell a date or a time. A form is tried once on each shape of cell."""

import re

import numpy as np
from numpy.typing import NDArray

from edne.tabular.column_roles import WEEKDAY
from edne.tabular.parsing.cells import MONTHS, POINT_NUMBER
from edne.tabular.parsing.column import CellPattern, Column
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.time.timestamps import DAY, HOUR, MINUTE, Parts, Seconds, Stamps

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
    r"(?:[:.h]?(?P<minute>\d\d|(?<=:)\d)(?:[:.]?(?P<second>\d\d|(?<=:)\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?"
    r" ?(?P<half>[ap](?=\.?m))?"
    r"(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?"
    r"(?(minute).*|(?:\.?m\.?|h)?)"  # whatever follows, such as the name of a time zone
)
_BEFORE_CLOCK = r",?\s+|[t_]|(?<! \d\d):"  # as in 31JAN90:06:00. But the 09 of "May 11 09:00" is no year
_DASHED_CLOCK = r"(?P<hour>\d\d?)(?:[-/.:]?(?P<minute>\d\d)(?:[-/.:]?(?P<second>\d\d))?)?"
_WEEKDAY = f"(?:{WEEKDAY.pattern})?"
# A zone only orders and spaces the hours, so all that matters in its name is whether the clocks have gone forward.
_SUMMER_TIME = re.compile(r"(?<![a-z])([a-z]{1,2}dt|[cemw]est|mesz|bst)\b")
_NO_SUCH_TIME = DAY + 1


def _forms(*dates: str, before_clock: str = _BEFORE_CLOCK) -> list[str]:
    """They are slow to compile, and a file needs few, so `re` does that when one is first tried."""
    return [f"{_WEEKDAY}{each.format(**_PIECES)}(?:(?:{before_clock}){_CLOCK})?z?" for each in dates]


PLAIN_FORMS = [
    *_forms("{yyyy}[-/._m年] ?{m}(?:[-/._月] ?{d}日?|月?)", "{yyyy} +{m} +{d}"),  # 1990-01-31, 1990-01, 1990M01
    *_forms("{yyyy}{mm}{dd}", before_clock=r",?\s+|[-t:_/]?"),  # 19900131, 199001311200, 19900131/1200
    *_forms(
        "(?:wy|cy) ?{yyyy}",  # WY1990
        "{yyyy}(?:{mm}|年|[-/][0-9][0-9][0-9][0-9])?",  # 1990, 199001, 1990-1991
        "{m}[-/.]{yyyy}",  # 1/1990
        "{name}[- ]{d},?[- ]{year}",  # Jan 31, 1990
        "{d}[-./ ]*{name}[-./ ]*{year}",  # 31-Jan-1990
        r"{name}[-./ ]*(?!\d\d \d){year}",  # Jan 1990. Before a time, the 11 of "May 11" is a day
        "{yyyy}[-/ ]{name}(?:[-/ ]{d})?",  # 1990 Jan 31
    ),
    "{yyyy}[-/.]{m}[-/.]{d}[-/.]".format(**_PIECES) + _DASHED_CLOCK,  # 1990-01-31-06
    # As C and Java write it: Wed Jan 31 06:00:00 UTC 1990
    _WEEKDAY + "{name} +{d} {clock} {yyyy}".format(clock=_CLOCK, **_PIECES),
]
ORDERED_FORMS = {
    "day-first": _forms("{d}[-/]{m}[-/]{year}", r"{d}\. ?{m}\. ?{year}"),
    "month-first": _forms("{m}[-/]{d}[-/]{year}", r"{m}\. ?{d}\. ?{year}"),
    "year-first": _forms("{yy}[-/.]{m}[-/.]{d}", "{yy}[-/ ]{name}[-/ ]{d}"),
}
SIX_DIGITS = r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)"
SLASHED = ORDERED_FORMS["month-first"][0]
_TIME_OF_DAY = re.compile(_CLOCK + "z?")


def numbers_in(column: Column) -> NDArray[np.float64]:
    """Parts of dates that have a column to themselves. A month's name is its number, and anything else is 0."""
    numbers = np.zeros(len(column))
    for shape in column.shapes():
        if POINT_NUMBER.fullmatch(shape.text):
            numbers[shape.rows] = convert_to_floats(shape, "point")
        else:
            numbers[shape.rows] = month_named(shape.text)
    return numbers


def clocks_in(column: Column) -> Seconds:
    """Times of day, such as 6, 0600, 06:00 or 6:00 PM, as seconds since midnight. NaN for anything else."""
    clocks: Seconds = np.full(len(column), np.nan)
    bare_numbers = []  # with their rows
    for shape in column.shapes():
        if re.fullmatch(r"[01]{1,4}(\.[01]*)?", shape.text):
            bare_numbers.append((shape.rows, convert_to_floats(shape, "point")))
        elif form := _TIME_OF_DAY.fullmatch(shape.text.lower()):
            clocks[shape.rows] = _clock(shape, form)
    have_minutes = any(numbers.max() > 24 for _, numbers in bare_numbers)  # then 30 is 0030
    for rows, numbers in bare_numbers:
        hours, minutes = np.divmod(numbers, 100) if have_minutes else (numbers, 0)
        clocks[rows] = HOUR * hours + MINUTE * minutes
    clocks[clocks > DAY] = np.nan
    return clocks


def zones_in(column: Column) -> Parts:
    """By their names, such as EST and EDT."""
    zones = np.zeros(len(column), np.int32)
    for shape in column.shapes():
        zones[shape.rows] = HOUR if _SUMMER_TIME.search(shape.text.lower()) else 0
    return zones


def month_named(name: str) -> int:
    """From 1, or 0 if it names none."""
    start = name[:3].lower()
    return MONTHS.index(start) + 1 if start in MONTHS else 0


def first_match(forms: list[str], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.fullmatch(form, text) for form in forms)), None)


def has_real_name(form: re.Match[str]) -> bool:
    name = form.groupdict().get("name")
    return name is None or month_named(name) > 0


def fill_from_form(stamps: Stamps, shape: CellPattern, form: re.Match[str]) -> None:
    if not has_real_name(form):
        return
    rows, name = shape.rows, form.groupdict().get("name")
    stamps.year[rows] = number_in(shape, form, "year")
    stamps.month[rows] = month_named(name) if name else number_in(shape, form, "month")
    stamps.day[rows] = number_in(shape, form, "day")
    if form.groupdict().get("hour"):
        stamps.clock[rows] = _clock(shape, form)
    if form.groupdict().get("sign"):
        ahead = HOUR * number_in(shape, form, "zone_hour") + MINUTE * number_in(shape, form, "zone_minute")
        stamps.zone[rows] = ahead if form["sign"] == "+" else -ahead
    elif _SUMMER_TIME.search(form.string):
        stamps.zone[rows] = HOUR


def _clock(shape: CellPattern, form: re.Match[str]) -> Seconds:
    """Later than 24:00 where no clock shows such a time."""
    hour, minute, second = (number_in(shape, form, group) for group in ("hour", "minute", "second"))
    is_impossible = (hour > 24) | (minute > 59) | (second > 60)
    if half := form.groupdict().get("half"):
        hour = hour % 12 + (12 if half == "p" else 0)
    clock: Seconds = float(HOUR) * hour + MINUTE * minute + second
    if fraction := form.groupdict().get("fraction"):
        clock += number_in(shape, form, "fraction") / 10 ** len(fraction)
    clock[is_impossible] = _NO_SUCH_TIME
    return clock


def number_in(shape: CellPattern, form: re.Match[str], group: str) -> NDArray[np.int64]:
    """What the group's digits spell in each cell, or 0 if the form has no such group."""
    if not form.groupdict().get(group):
        return np.zeros(len(shape.rows), np.int64)
    start, end = form.span(group)
    return shape.number_at(range(shape.place_of(start), shape.place_of(end)))
