"""Excel stores a date or a duration as a number of days. Only the cell's format tells it from any other number."""

import re
from datetime import date, datetime, time, timedelta
from enum import Enum

_MILLISECONDS_A_DAY = 86_400_000
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)}  # 27-36 and 50-58 are East Asian
_BUILT_IN_DURATION = 46  # [h]:mm:ss

_LITERALS = re.compile(r'"[^"]*"|[\\_*].')
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_COLOURS_AND_LOCALES = re.compile(r"\[[^]]*\]")
_FRACTION_OF_A_SECOND = re.compile(r"(?<=s)[.,]0+")


class Shown(Enum):
    NUMBER = "number"
    DATE = "date"
    DURATION = "duration"


def shown_by(format_id: int, code: str | None) -> Shown:
    """What a format shows. A built-in one has no code in the file."""
    if code is None:
        if format_id == _BUILT_IN_DURATION:
            return Shown.DURATION
        return Shown.DATE if format_id in _BUILT_IN_DATES else Shown.NUMBER
    for_positives = _LITERALS.sub("", code).lower().split(";")[0]
    if _ELAPSED.search(for_positives):
        return Shown.DURATION
    fields = _FRACTION_OF_A_SECOND.sub("", _COLOURS_AND_LOCALES.sub("", for_positives))
    # The letters of `0.0 mm` are a unit, but the zeros of `hh:00` are no number.
    if re.search("[0#?]|general|standard", fields) and not re.search("yy|h:", fields):
        return Shown.NUMBER
    return Shown.DATE if re.search("[ymdhs]", fields) else Shown.NUMBER


def duration_of(days: float) -> timedelta:
    whole, fraction = divmod(days, 1)
    return timedelta(days=whole, milliseconds=round(fraction * _MILLISECONDS_A_DAY))


def date_of(days: float, from_1904: bool) -> date | time:
    """Less than a day is a time with no date."""
    elapsed = duration_of(days)
    if elapsed.days == 0:
        return (datetime.min + elapsed).time()
    if from_1904:
        return datetime(1904, 1, 1) + elapsed
    if 0 < days < 60:  # day 60 is Excel's 29 February 1900, which never was
        return datetime(1899, 12, 31) + elapsed
    return datetime(1899, 12, 30) + elapsed
