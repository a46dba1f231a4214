"""Arrays of dates and times, stored as separate years, months, days and times of day."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask

Parts = NDArray[np.int32]  # one part of a date, such as the month, for each row
Seconds = NDArray[np.float64]

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR
YEAR = 365.25 * DAY
LAST_YEAR = 9999

# Indexed by month. An unknown month (0) allows any day, and a month after December allows none.
_MAX_DAYS_IN_MONTH = np.array([31, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, -1], np.int32)


@dataclass(frozen=True, eq=False)
class Stamps:
    """A timestamp for each row, as it was written. An unknown part is 0, and a row whose year is 0 has no date."""

    year: Parts
    month: Parts
    day: Parts
    clock: Seconds  # the time of day, in seconds since midnight
    zone: Parts  # the time zone's offset, in seconds ahead of UTC

    @staticmethod
    def unknown(count: int) -> "Stamps":
        """Return timestamps for `count` rows, none of which has a date yet."""
        year, month, day, zone = np.zeros((4, count), np.int32)
        return Stamps(year, month, day, np.zeros(count), zone)

    @cached_property
    def known(self) -> Mask:
        """A mask of the rows that have a date."""
        return self.year > 0

    @cached_property
    def local_seconds(self) -> Seconds:
        """Seconds since the start of 1970, ignoring time zones, or NaN for a row with no date.

        A date that gives only a year or a month is placed at the start of that year or month.
        """
        months = 12 * (self.year - 1970) + np.maximum(self.month - 1, 0)
        days = _month_start_days(months) + np.maximum(self.day - 1, 0)
        seconds: Seconds = np.multiply(days, DAY, dtype=np.float64)
        seconds += self.clock
        seconds[~self.known] = np.nan
        return seconds

    @cached_property
    def seconds(self) -> Seconds:
        """Seconds since the start of 1970, corrected for time zones, or NaN for a row with no date.

        Use these to sort the rows and to measure the time between them, which is all that time zones affect.
        """
        if self.zone.any():
            return self.local_seconds - self.zone
        return self.local_seconds

    def decimal_years(self) -> NDArray[np.float64]:
        """Return each date as a year with a fraction, such as 1990.5, or NaN for a row with no date."""
        start = new_years_days(self.year)
        end = new_years_days(self.year + 1)
        fractions: NDArray[np.float64] = (self.local_seconds / DAY - start) / (end - start)
        return fractions + self.year

    def truncate_to_days(self) -> "Stamps":
        return replace(self.truncate_to_months(), day=self.day)

    def truncate_to_months(self) -> "Stamps":
        return replace(Stamps.unknown(len(self.year)), year=self.year, month=self.month)

    def take(self, rows: Indices | Mask) -> "Stamps":
        """Return the timestamps of the given rows."""
        return Stamps(self.year[rows], self.month[rows], self.day[rows], self.clock[rows], self.zone[rows])

    def clear_invalid_dates(self) -> "Stamps":
        """Return timestamps in which impossible dates, such as 31 April, are unknown.

        29 February is accepted in every year.
        """
        is_valid = self.known & (self.day <= _MAX_DAYS_IN_MONTH.take(self.month, mode="clip"))
        if is_valid.all():
            return self
        year, month, day = (np.where(is_valid, part, 0) for part in (self.year, self.month, self.day))
        return replace(self, year=year, month=month, day=day)

    def with_day_of_year(self, day_of_year: NDArray[np.integer]) -> "Stamps":
        """Return a copy whose months and days are set from each row's day of the year, counted from 1.

        Day 0 leaves the month and day unknown, and a day over 366 leaves the row with no date. Day 366 of a
        common year is 31 December again, because some tables give every year 366 days.
        """
        first_days = new_years_days(self.year)
        last_days = new_years_days(self.year + 1) - 1
        _, month, day = year_month_day(np.minimum(first_days + day_of_year - 1, last_days))
        year = np.where(day_of_year <= 366, self.year, 0)
        is_given = day_of_year > 0
        dates = replace(self, year=year, month=np.where(is_given, month, 0), day=np.where(is_given, day, 0))
        return dates.clear_invalid_dates()

    def years_starting_in(self, start_month: int) -> Parts:
        """Return each row's year when years begin in `start_month`, or 0 where that cannot be determined.

        A year is named after the calendar year in which it ends: with an October start, November 1989 is in 1990.
        """
        if start_month == 1:
            return self.year
        return np.where(self.month > 0, self.year + (self.month >= start_month), 0)

    def iso(self, rows: Indices) -> list[str]:
        """Format the given rows in ISO 8601, each to the precision with which it was written.

        Times of day are omitted if they are all midnight. A row with no date gives an empty string.
        """
        selected = self.take(rows)
        instants = np.nan_to_num(selected.local_seconds).astype(np.int64).astype("datetime64[s]")
        full_length = len("1990-01-31T06:00:00" if self.clock.any() else "1990-01-31")
        lengths = np.select(
            [~selected.known, selected.month == 0, selected.day == 0], [0, len("1990"), len("1990-01")], full_length
        )
        texts = np.datetime_as_string(instants).tolist()
        return [text[:length] for text, length in zip(texts, lengths, strict=True)]


def year_month_day(days: NDArray[np.integer]) -> tuple[Parts, Parts, Parts]:
    """Convert days since 1 January 1970 into arrays of years, months and days of the month."""
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int32)
    days_of_month = (days - _month_start_days(months) + 1).astype(np.int32)
    return months // 12 + 1970, months % 12 + 1, days_of_month


def is_leap_year(years: Parts) -> Mask:
    """Return a mask of the years that have 366 days."""
    is_leap: Mask = new_years_days(years + 1) - new_years_days(years) == 366
    return is_leap


def new_years_days(years: NDArray[np.integer]) -> Parts:
    """Return 1 January of each year, as days since 1 January 1970."""
    return _month_start_days(12 * (years - 1970))


def _month_start_days(months: NDArray[np.integer]) -> Parts:
    """Convert months since January 1970 into the first day of each month, as days since 1 January 1970."""
    # For speed, each month is converted once, however many rows it has.
    earliest = int(months.min(initial=0))
    latest = int(months.max(initial=0))
    every_month = np.arange(earliest, latest + 1).astype("datetime64[M]")
    return every_month.astype("datetime64[D]").astype(np.int32).take(months - earliest)
