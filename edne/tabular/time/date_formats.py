"""Regular expressions for the formats of dates and times, and functions that extract their fields.

For speed, a format is matched once against each `CellPattern`, which stands for all the cells that differ only in
their digits. A pattern's text has only the digits 0 and 1, so the fields are then read from the cells by position.
"""

import re

import numpy as np
from numpy.typing import NDArray

from edne.tabular.column_roles import WEEKDAY
from edne.tabular.parsing.cells import POINT_NUMBER
from edne.tabular.parsing.column import CellPattern, Column
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.parsing.month_names import MIN_KNOWN_MONTHS, infer_unknown_months, month_number
from edne.tabular.time.timestamps import DAY, HOUR, MINUTE, Parts, Seconds, Stamps

_FIELDS = {
    "yyyy": r"(?P<year>\d{4})",
    "yy": r"(?P<year>\d\d)",
    "year": r"(?P<year>\d{4}|\d\d)",
    "mm": r"(?P<month>\d\d)",
    "m": r"(?P<month>\d\d?)",
    "name": r"(?P<name>[a-zäéû]{3}[a-zäéûç]*)\.?",
    "dd": r"(?P<day>\d\d)",
    "d": r"(?P<day>\d\d?)",
}
_CLOCK = (
    r"(?P<hour>\d\d?)"
    r"(?:[:.h]?(?P<minute>\d\d|(?<=:)\d)(?:[:.]?(?P<second>\d\d|(?<=:)\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?"
    r" ?(?P<half>[ap](?=\.?m))?"
    r"(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?"
    r"(?(minute).*|(?:\.?m\.?|h)?)"  # ignores whatever follows, such as the name of a time zone
)
# What separates a date from its time. A colon may, as in 31JAN90:06:00, but the 09 of "May 11 09:00" is not a year.
_BEFORE_CLOCK = r",?\s+|[t_]|(?<! \d\d):"
_DASHED_CLOCK = r"(?P<hour>\d\d?)(?:[-/.:]?(?P<minute>\d\d)(?:[-/.:]?(?P<second>\d\d))?)?"
_WEEKDAY = f"(?:{WEEKDAY.pattern})?"
# Time zones affect only the order and spacing of the rows, so all that matters in a zone's name is whether it means
# daylight saving time.
_SUMMER_TIME = re.compile(r"(?<![a-z])([a-z]{1,2}dt|[cemw]est|mesz|bst)\b")
_INVALID_TIME = DAY + 1  # stands for an impossible time of day, such as 99:99


def _formats(*dates: str, before_clock: str = _BEFORE_CLOCK) -> list[str]:
    """Return a regular expression for each date template, allowing a weekday before it and a time after it.

    They are left uncompiled, because compiling is slow and a file needs few. `re` compiles each on first use.
    """
    return [f"{_WEEKDAY}{date.format(**_FIELDS)}(?:(?:{before_clock}){_CLOCK})?z?" for date in dates]


# The formats in which the order of day, month and year is not in question.
UNAMBIGUOUS_FORMATS = [
    *_formats("{yyyy}[-/._m年] ?{m}(?:[-/._月] ?{d}日?|月?)", "{yyyy} +{m} +{d}"),  # 1990-01-31, 1990-01, 1990M01
    *_formats("{yyyy}{mm}{dd}", before_clock=r",?\s+|[-t:_/]?"),  # 19900131, 199001311200, 19900131/1200
    *_formats(
        "(?:wy|cy) ?{yyyy}",  # WY1990
        "{yyyy}(?:{mm}|年|[-/][0-9][0-9][0-9][0-9])?",  # 1990, 199001, 1990-1991
        "{m}[-/.]{yyyy}",  # 1/1990
        "{name}[- ]{d},?[- ]{year}",  # Jan 31, 1990
        "{d}[-./ ]*{name}[-./ ]*{year}",  # 31-Jan-1990
        r"{name}[-./ ]*(?!\d\d \d){year}",  # Jan 1990. Before a time, the 11 of "May 11" is a day
        "{yyyy}[-/ ]{name}(?:[-/ ]{d})?",  # 1990 Jan 31
    ),
    "{yyyy}[-/.]{m}[-/.]{d}[-/.]".format(**_FIELDS) + _DASHED_CLOCK,  # 1990-01-31-06
    # As C and Java write it: Wed Jan 31 06:00:00 UTC 1990
    _WEEKDAY + "{name} +{d} {clock} {yyyy}".format(clock=_CLOCK, **_FIELDS),
]
FORMATS_BY_ORDER = {
    "day-first": _formats("{d}[-/]{m}[-/]{year}", r"{d}\. ?{m}\. ?{year}"),
    "month-first": _formats("{m}[-/]{d}[-/]{year}", r"{m}\. ?{d}\. ?{year}"),
    "year-first": _formats("{yy}[-/.]{m}[-/.]{d}", "{yy}[-/ ]{name}[-/ ]{d}"),
}
SIX_DIGITS = r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)"  # 900131
SLASHED_DATE = FORMATS_BY_ORDER["month-first"][0]  # 1/2/1990 or 1-2-1990
_TIME_OF_DAY = re.compile(_CLOCK + "z?")


def parse_numbers_or_months(column: Column) -> NDArray[np.float64]:
    """Parse a column as numbers, reading a month's name as its number from 1 and any other text as 0.

    An unknown name is read too, if the other names show which month it is.
    """
    numbers = np.zeros(len(column))
    text_patterns = []
    for pattern in column.patterns():
        if POINT_NUMBER.fullmatch(pattern.text):
            numbers[pattern.rows] = convert_to_floats(pattern, "point")
        else:
            numbers[pattern.rows] = month_number(pattern.text)
            text_patterns.append(pattern)
    months = {month_number(pattern.text) for pattern in text_patterns}
    if 0 in months and MIN_KNOWN_MONTHS <= len(months - {0}) < 12:
        texts = np.full(len(column), "", object)
        for pattern in text_patterns:
            texts[pattern.rows] = pattern.text.lower()
        for name, month in infer_unknown_months(texts).items():
            numbers[texts == name] = month
    return numbers


def parse_times_of_day(column: Column) -> Seconds:
    """Parse times such as 6, 0600, 06:00 or 6:00 PM as seconds since midnight, giving NaN for any other cell.

    Plain numbers are hours, unless one of them is over 24. Then they are all hours and minutes, so that 30 is 00:30.
    """
    seconds: Seconds = np.full(len(column), np.nan)
    plain_numbers = []  # pairs of rows and their numbers
    for pattern in column.patterns():
        if re.fullmatch(r"[01]{1,4}(\.[01]*)?", pattern.text):
            plain_numbers.append((pattern.rows, convert_to_floats(pattern, "point")))
        elif match := _TIME_OF_DAY.fullmatch(pattern.text.lower()):
            seconds[pattern.rows] = _seconds_since_midnight(pattern, match)
    include_minutes = any(numbers.max() > 24 for _, numbers in plain_numbers)
    for rows, numbers in plain_numbers:
        if include_minutes:
            hours, minutes = np.divmod(numbers, 100)
            seconds[rows] = HOUR * hours + MINUTE * minutes
        else:
            seconds[rows] = HOUR * numbers
    seconds[seconds > DAY] = np.nan
    return seconds


def daylight_saving_offsets(column: Column) -> Parts:
    """Return 3,600 seconds for each cell that names a daylight saving time zone, such as EDT, and 0 for the others."""
    offsets = np.zeros(len(column), np.int32)
    for pattern in column.patterns():
        if _SUMMER_TIME.search(pattern.text.lower()):
            offsets[pattern.rows] = HOUR
    return offsets


def first_match(formats: list[str], text: str) -> re.Match[str] | None:
    """Return the match of the first regular expression that matches the whole text, or None."""
    for date_format in formats:
        if match := re.fullmatch(date_format, text):
            return match
    return None


def has_unknown_month_name(match: re.Match[str]) -> bool:
    """Return True if a matched date has a word in the month's position that is not the name of a month."""
    name = match.groupdict().get("name")
    return name is not None and month_number(name) == 0


def fill_from_match(stamps: Stamps, pattern: CellPattern, match: re.Match[str]) -> None:
    """Write the dates, times and zones of a pattern's cells into `stamps`, given the match of a format to its text."""
    if has_unknown_month_name(match):
        return
    rows = pattern.rows
    groups = match.groupdict()
    stamps.year[rows] = read_field(pattern, match, "year")
    if groups.get("name"):
        stamps.month[rows] = month_number(match["name"])
    else:
        stamps.month[rows] = read_field(pattern, match, "month")
    stamps.day[rows] = read_field(pattern, match, "day")
    if groups.get("hour"):
        stamps.clock[rows] = _seconds_since_midnight(pattern, match)
    if groups.get("sign"):
        offset = HOUR * read_field(pattern, match, "zone_hour") + MINUTE * read_field(pattern, match, "zone_minute")
        stamps.zone[rows] = offset if match["sign"] == "+" else -offset
    elif _SUMMER_TIME.search(match.string):
        stamps.zone[rows] = HOUR


def _seconds_since_midnight(pattern: CellPattern, match: re.Match[str]) -> Seconds:
    """Return the time of day in each of a pattern's cells. An impossible time, such as 99:99, is over 24 hours."""
    hour = read_field(pattern, match, "hour")
    minute = read_field(pattern, match, "minute")
    second = read_field(pattern, match, "second")
    is_impossible = (hour > 24) | (minute > 59) | (second > 60)
    if am_or_pm := match.groupdict().get("half"):
        hour = hour % 12
        if am_or_pm == "p":
            hour += 12
    seconds: Seconds = float(HOUR) * hour + MINUTE * minute + second
    if fraction := match.groupdict().get("fraction"):
        seconds += read_field(pattern, match, "fraction") / 10 ** len(fraction)
    seconds[is_impossible] = _INVALID_TIME
    return seconds


def read_field(pattern: CellPattern, match: re.Match[str], group: str) -> NDArray[np.int64]:
    """Return the integer at the position of a named group in each of a pattern's cells, or 0 if the group is absent."""
    if not match.groupdict().get(group):
        return np.zeros(len(pattern.rows), np.int64)
    start, end = match.span(group)
    return pattern.read_integers(range(pattern.byte_offset(start), pattern.byte_offset(end)))
