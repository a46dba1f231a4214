"""Dates that are written as a single number: decimal years, ordinal dates, and counts of days or seconds."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from edne.tabular.parsing.column import CellPattern
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.time.date_formats import read_field
from edne.tabular.time.timestamps import DAY, LAST_YEAR, Stamps, new_years_days, year_month_day

DECIMAL_YEAR = re.compile(r"\d{4}\.\d+|\d\.\d+e\+\d\d")  # 1990.042, or 1.990042e+03 as NumPy writes it

# These match the text of a CellPattern, in which every digit is 0 or 1.
_SPREADSHEET_DATE = re.compile(r"[01]{5}([.,][01]*)?")
_ORDINAL_DATE = re.compile(r"(?P<year>[01]{4})[-/]?(?P<day>[01]{3})")
_UNIX_TIME = re.compile(r"[01]{9,10}(\.[01]*)?|(?P<milliseconds>[01]{12,13})")
_SPREADSHEET_EPOCH = -25569  # 30 December 1899, in days since 1970


def fill_from_spreadsheet_dates(stamps: Stamps, pattern: CellPattern) -> None:
    """Write a pattern's cells into `stamps` if they are five-digit spreadsheet dates (32904 is 31 January 1990)."""
    if _SPREADSHEET_DATE.fullmatch(pattern.text):
        days = convert_to_floats(pattern, "comma" if "," in pattern.text else "point")
        _fill_from_days(stamps, pattern.rows, days + _SPREADSHEET_EPOCH)


def fill_from_ordinal_or_unix_time(stamps: Stamps, pattern: CellPattern) -> None:
    """Write a pattern's cells into `stamps` if they are ordinal dates (1990-031) or Unix times (in s or ms)."""
    rows = pattern.rows
    if match := _ORDINAL_DATE.fullmatch(pattern.text):
        years = replace(Stamps.unknown(len(rows)), year=read_field(pattern, match, "year").astype(np.int32))
        dates = years.with_day_of_year(read_field(pattern, match, "day"))
        stamps.year[rows] = dates.year
        stamps.month[rows] = dates.month
        stamps.day[rows] = dates.day
    elif match := _UNIX_TIME.fullmatch(pattern.text):
        units_per_second = 1000 if match["milliseconds"] else 1
        seconds = convert_to_floats(pattern, "point") / units_per_second
        _fill_from_days(stamps, rows, seconds / DAY)


def fill_from_decimal_years(stamps: Stamps, decimal_years: NDArray[np.float64]) -> None:
    """Write decimal years, such as 1990.042, into `stamps`, skipping any outside the years 1 to 9999.

    They are read at the coarsest resolution that keeps them distinct: years, months, days or instants.
    """
    rows = np.flatnonzero((decimal_years >= 1) & (decimal_years < LAST_YEAR + 1))
    fractions, whole_years = np.modf(decimal_years[rows])
    years = whole_years.astype(np.int32)
    stamps.year[rows] = years
    if not fractions.any():
        return
    spacings = np.diff(np.sort(decimal_years[rows]))
    min_spacing = spacings[spacings > 0].min(initial=1)
    hundredths = np.round(100 * fractions, 6)
    # The 0.9 and 0.1 allow a tenth of a month or day for rounding: the start of February may be written as 1990.08.
    if min_spacing > 0.9 / 12:
        stamps.month[rows] = np.minimum(12 * fractions + 0.1, 11).astype(np.int32) + 1
    elif np.isin(hundredths, range(1, 13)).all():  # 1990.01 to 1990.12 are January to December
        stamps.month[rows] = hundredths
    else:
        first_days = new_years_days(years)
        days = first_days + fractions * (new_years_days(years + 1) - first_days)
        if min_spacing > 0.9 / 366:
            days = np.floor(days + 0.1)
        _fill_from_days(stamps, rows, days)


def _fill_from_days(stamps: Stamps, rows: NDArray[np.integer], days: NDArray[np.float64]) -> None:
    """Write days since 1 January 1970 into the given rows of `stamps`, with their fractions as times of day."""
    whole_days, stamps.clock[rows] = np.divmod(np.rint(days * DAY), DAY)
    stamps.year[rows], stamps.month[rows], stamps.day[rows] = year_month_day(whole_days.astype(np.int64))
