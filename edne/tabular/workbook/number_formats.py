"""Excel's dates and durations. Both are stored as a number of days, and only the cell's format identifies them."""

import re
from datetime import date, datetime, time, timedelta
from enum import Enum

_MILLISECONDS_PER_DAY = 86_400_000
_BUILT_IN_DATE_IDS = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)}  # 27-36 and 50-58 are East Asian.
_BUILT_IN_DURATION_ID = 46  # [h]:mm:ss
_FICTITIOUS_LEAP_DAY = 60  # the serial number of Excel's 29 February 1900, a day that did not exist

_LITERALS = re.compile(r'"[^"]*"|[\\_*].')
_ELAPSED_TIME = re.compile(r"\[(h+|m+|s+)\]")
_COLOURS_AND_LOCALES = re.compile(r"\[[^]]*\]")
_FRACTIONAL_SECONDS = re.compile(r"(?<=s)[.,]0+")


class FormatKind(Enum):
    """What a number format displays. DATE includes a time of day."""

    NUMBER = "number"
    DATE = "date"
    DURATION = "duration"


def classify_format(format_id: int, code: str | None) -> FormatKind:
    """Return whether a format displays a number, a date or a duration. `code` is None for a built-in format."""
    if code is None:
        if format_id == _BUILT_IN_DURATION_ID:
            return FormatKind.DURATION
        return FormatKind.DATE if format_id in _BUILT_IN_DATE_IDS else FormatKind.NUMBER
    positive_section = _LITERALS.sub("", code).lower().split(";")[0]
    if _ELAPSED_TIME.search(positive_section):
        return FormatKind.DURATION
    fields = _COLOURS_AND_LOCALES.sub("", positive_section)
    fields = _FRACTIONAL_SECONDS.sub("", fields)
    # The letters in `0.0 mm` are a unit, but the zeros in `hh:00` are not digit placeholders.
    if re.search("[0#?]|general|standard", fields) and not re.search("yy|h:", fields):
        return FormatKind.NUMBER
    return FormatKind.DATE if re.search("[ymdhs]", fields) else FormatKind.NUMBER


def days_to_duration(days: float) -> timedelta:
    """Convert a number of days to a timedelta, to the nearest millisecond."""
    whole, fraction = divmod(days, 1)
    return timedelta(days=whole, milliseconds=round(fraction * _MILLISECONDS_PER_DAY))


def serial_to_date(days: float, uses_1904_epoch: bool) -> date | time:
    """Convert an Excel serial number to a datetime, or to a time of day if it is from 0 to just under 1."""
    elapsed = days_to_duration(days)
    if elapsed.days == 0:
        return (datetime.min + elapsed).time()
    if uses_1904_epoch:
        return datetime(1904, 1, 1) + elapsed
    if 0 < days < _FICTITIOUS_LEAP_DAY:
        return datetime(1899, 12, 31) + elapsed
    return datetime(1899, 12, 30) + elapsed
