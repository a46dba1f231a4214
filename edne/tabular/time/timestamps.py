"""Dates and times as they were written, in parts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask

Parts = NDArray[np.int32]
Seconds = NDArray[np.float64]

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR
YEAR = 365.25 * DAY
LAST_YEAR = 9999

# By month. An unknown month, 0, may have any day, and a month past December has none.
_LONGEST_MONTH = np.array([31, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, -1], np.int32)


@dataclass(frozen=True, eq=False)
class Stamps:
    """A date and time for each row. A part that is not known is 0, and a row whose year is 0 has no date."""

    year: Parts
    month: Parts
    day: Parts
    clock: Seconds  # since midnight
    zone: Parts  # seconds ahead of UTC

    @staticmethod
    def unknown(count: int) -> "Stamps":
        year, month, day, zone = np.zeros((4, count), np.int32)
        return Stamps(year, month, day, np.zeros(count), zone)

    @cached_property
    def known(self) -> Mask:
        return self.year > 0

    @cached_property
    def local_seconds(self) -> Seconds:
        """Since 1970 began by the clock that was written, and NaN for no date. A bare month stands at its start."""
        months = 12 * (self.year - 1970) + np.maximum(self.month - 1, 0)
        days = _first_days(months) + np.maximum(self.day - 1, 0)
        seconds: Seconds = np.multiply(days, DAY, dtype=np.float64)
        seconds += self.clock
        seconds[~self.known] = np.nan
        return seconds

    @cached_property
    def seconds(self) -> Seconds:
        """Less the zones, which order and space the hours."""
        return self.local_seconds - self.zone if self.zone.any() else self.local_seconds

    def decimal_years(self) -> NDArray[np.float64]:
        start, end = new_years_days(self.year), new_years_days(self.year + 1)
        fractions: NDArray[np.float64] = (self.local_seconds / DAY - start) / (end - start)
        return fractions + self.year

    def days(self) -> "Stamps":
        return replace(self.months(), day=self.day)

    def months(self) -> "Stamps":
        return replace(Stamps.unknown(len(self.year)), year=self.year, month=self.month)

    def take(self, rows: Indices | Mask) -> "Stamps":
        return Stamps(self.year[rows], self.month[rows], self.day[rows], self.clock[rows], self.zone[rows])

    def real(self) -> "Stamps":
        """With no date where the calendar has none, as on the 31st of April."""
        is_real = self.known & (self.day <= _LONGEST_MONTH.take(self.month, mode="clip"))
        if is_real.all():
            return self
        year, month, day = (np.where(is_real, part, 0) for part in (self.year, self.month, self.day))
        return replace(self, year=year, month=month, day=day)

    def on_day_of_year(self, numbers: NDArray[np.integer]) -> "Stamps":
        """Day 0 is not known. A table of 366 days to every year has New Year's Eve twice."""
        first_days = new_years_days(self.year)
        days = np.minimum(first_days + numbers - 1, new_years_days(self.year + 1) - 1)
        _, month, day = parts_of(days)
        year, given = np.where(numbers <= 366, self.year, 0), numbers > 0
        return replace(self, year=year, month=np.where(given, month, 0), day=np.where(given, day, 0)).real()

    def years_from(self, start: int) -> Parts:
        """Years that begin in the month `start`, each named for the year in which it ends; 0 where not known."""
        if start == 1:
            return self.year
        return np.where(self.month > 0, self.year + (self.month >= start), 0)

    def iso(self, rows: Indices) -> list[str]:
        """Each as fine as it was written. Times that are all midnight are no times."""
        some = self.take(rows)
        instants = np.nan_to_num(some.local_seconds).astype(np.int64).astype("datetime64[s]")
        whole = "1990-01-31T06:00:00" if self.clock.any() else "1990-01-31"
        lengths = np.select([~some.known, some.month == 0, some.day == 0], [0, len("1990"), len("1990-01")], len(whole))
        return [text[:length] for text, length in zip(np.datetime_as_string(instants).tolist(), lengths, strict=True)]


def parts_of(days: NDArray[np.integer]) -> tuple[Parts, Parts, Parts]:
    """The year, month and day of each count of days since 1970."""
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int32)
    return months // 12 + 1970, months % 12 + 1, (days - _first_days(months) + 1).astype(np.int32)


def new_years_days(years: NDArray[np.integer]) -> Parts:
    """Each year's first day, as days since 1970."""
    return _first_days(12 * (years - 1970))


def _first_days(months: NDArray[np.integer]) -> Parts:
    """Both count from January 1970. Each month is converted once, however many rows it has."""
    least = int(months.min(initial=0))
    every_month = np.arange(least, int(months.max(initial=0)) + 1).astype("datetime64[M]")
    return every_month.astype("datetime64[D]").astype(np.int32).take(months - least)
