"""Dates that are written as one number: decimal years, and counts of days or seconds."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from edne.tabular.parsing.column import CellPattern
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.time.date_formats import number_in
from edne.tabular.time.timestamps import DAY, LAST_YEAR, Stamps, new_years_days, parts_of

DECIMAL_YEAR = re.compile(r"\d{4}\.\d+|\d\.\d+e\+\d\d")  # the second as NumPy writes it

_DAY_COUNT = re.compile(r"[01]{5}([.,][01]*)?")
_ORDINAL = re.compile(r"(?P<year>[01]{4})[-/]?(?P<day>[01]{3})")
_UNIX_TIME = re.compile(r"[01]{9,10}(\.[01]*)?|(?P<milliseconds>[01]{12,13})")
_SPREADSHEET_EPOCH = -25569  # 30 December 1899, in days since 1970


def fill_from_day_count(stamps: Stamps, shape: CellPattern) -> None:
    """As a spreadsheet keeps its dates: 32904 is 31 January 1990."""
    if _DAY_COUNT.fullmatch(shape.text):
        days = convert_to_floats(shape, "comma" if "," in shape.text else "point")
        _fill_from_days(stamps, shape.rows, days + _SPREADSHEET_EPOCH)


def fill_from_code(stamps: Stamps, shape: CellPattern) -> None:
    """A year and a day of the year, as 1990-031, or the time since 1970."""
    rows = shape.rows
    if form := _ORDINAL.fullmatch(shape.text):
        years = replace(Stamps.unknown(len(rows)), year=number_in(shape, form, "year").astype(np.int32))
        dates = years.on_day_of_year(number_in(shape, form, "day"))
        stamps.year[rows], stamps.month[rows], stamps.day[rows] = dates.year, dates.month, dates.day
    elif form := _UNIX_TIME.fullmatch(shape.text):
        seconds = convert_to_floats(shape, "point") / (1000 if form["milliseconds"] else 1)
        _fill_from_days(stamps, rows, seconds / DAY)


def fill_from_decimal_years(stamps: Stamps, decimal_years: NDArray[np.float64]) -> None:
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


def _fill_from_days(stamps: Stamps, rows: NDArray[np.integer], days: NDArray[np.float64]) -> None:
    """`days` count from 1970, and their fractions are times of day."""
    whole_days, stamps.clock[rows] = np.divmod(np.rint(days * DAY), DAY)
    stamps.year[rows], stamps.month[rows], stamps.day[rows] = parts_of(whole_days.astype(np.int64))
