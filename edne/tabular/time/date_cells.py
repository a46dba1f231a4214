"""Parsing the cells of one column as dates, for a given order of day, month and year."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from edne.tabular.column_roles import YEAR_NAMES
from edne.tabular.parsing.column import CellPattern, Column
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.time.date_formats import (
    FORMATS_BY_ORDER,
    SIX_DIGITS,
    SLASHED_DATE,
    UNAMBIGUOUS_FORMATS,
    fill_from_match,
    first_match,
    has_unknown_month_name,
    parse_numbers_or_months,
)
from edne.tabular.time.numeric_dates import (
    DECIMAL_YEAR,
    fill_from_decimal_years,
    fill_from_ordinal_or_unix_time,
    fill_from_spreadsheet_dates,
)
from edne.tabular.time.timestamps import Parts, Stamps

_DATE_NAMES = re.compile("dat|time|yymm")
_UP_TO_THREE_DIGITS = re.compile("[01]{1,3}")  # in the text of a CellPattern
_MAX_PATTERNS = 2000  # a column with more distinct patterns than this is free text
_MIN_PARSED_SHARE = 0.75  # below this, numeric codes are tried as well; a heuristic


@dataclass(frozen=True, eq=False)
class DateCells:
    """A column that may hold dates, with the methods that parse it."""

    column: Column
    name: str  # normalised with `normalise_name`
    century: int | None  # what to add to two-digit years, such as 1900, if the file's format specifies it

    @property
    def has_slashes(self) -> bool:
        """Whether any cell is like 1/2/1990 or 1-2-1990, as opposed to 1.2.1990, which is usually day-first."""
        return self._any_cell_matches([SLASHED_DATE])

    def could_be(self, order: str) -> bool:
        """Return True if any cell has a format that belongs to `order`, such as "month-first"."""
        return self._any_cell_matches(FORMATS_BY_ORDER[order])

    def parse(self, order: str) -> Stamps:
        """Parse the cells as dates, reading ambiguous ones in `order`, such as "day-first".

        If the usual formats parse under 75% of the cells and the column has a name like "date" or "timestamp",
        numeric codes are tried too, and whichever parses more cells is used.
        """
        stamps = self._parse_with_formats([*FORMATS_BY_ORDER[order], *UNAMBIGUOUS_FORMATS])
        if stamps.known.mean() < _MIN_PARSED_SHARE and _DATE_NAMES.search(self.name):
            from_codes = self._parse_numeric_codes()
            if np.count_nonzero(from_codes.known) > np.count_nonzero(stamps.known):
                return from_codes
        return stamps

    def _any_cell_matches(self, formats: list[str]) -> bool:
        texts = {pattern.text for pattern in self._patterns}
        return any(first_match(formats, text.lower()) for text in texts)

    def _parse_with_formats(self, formats: list[str]) -> Stamps:
        """Parse each cell as a decimal year, one of `formats`, a short year or a spreadsheet date, in that order.

        The last two are tried only if the column's name suggests years or dates. Other cells are left with no date.
        """
        stamps = Stamps.unknown(len(self.column))
        needs_century = np.zeros(len(self.column), bool)
        decimal_years = np.zeros(len(self.column))
        for pattern in self._patterns:
            text = pattern.text.lower()
            if DECIMAL_YEAR.fullmatch(text):
                decimal_years[pattern.rows] = convert_to_floats(pattern, "point")
            elif match := first_match(formats, text):
                fill_from_match(stamps, pattern, match)
                needs_century[pattern.rows] = len(match["year"]) == 2 and not has_unknown_month_name(match)
            elif self._is_short_year(text):
                stamps.year[pattern.rows] = pattern.read_integers(range(len(text)))
                needs_century[pattern.rows] = len(text) <= 2 and self._omits_century
            elif "dat" in self.name:
                fill_from_spreadsheet_dates(stamps, pattern)
        if needs_century.any():
            stamps.year[needs_century] = _expand_two_digit_years(stamps.year[needs_century], self.century)
        if decimal_years.any():
            fill_from_decimal_years(stamps, decimal_years)
        return _convert_seasons_to_years(stamps).clear_invalid_dates()

    def _parse_numeric_codes(self) -> Stamps:
        """Parse runs of digits that the usual formats do not cover: 900131, 1990031 or a Unix time."""
        if self._any_cell_matches([SIX_DIGITS]):
            return self._parse_with_formats([SIX_DIGITS])
        stamps = Stamps.unknown(len(self.column))
        for pattern in self._patterns:
            fill_from_ordinal_or_unix_time(stamps, pattern)
        return stamps

    def _is_short_year(self, text: str) -> bool:
        """Return True if the text has one to three digits and the column has a name like "year"."""
        return bool(YEAR_NAMES.fullmatch(self.name) and _UP_TO_THREE_DIGITS.fullmatch(text))

    @cached_property
    def _omits_century(self) -> bool:
        """Whether a year written as 85 means 1985, rather than the 85th year of a simulation.

        It does if the format specifies the century, the column is named "yy", 0 follows 99, or a year is written 00.
        """
        if self.century or self.name == "yy":
            return True
        years = parse_numbers_or_months(self.column)
        if years[0] > 0 and ((years[:-1] == 99) & (years[1:] == 0)).any():  # a spreadsheet writes 00 as 0
            return True
        zero_padded = (pattern for pattern in self._patterns if pattern.text == "01")
        return any((pattern.read_integers(range(2)) == 0).any() for pattern in zero_padded)

    @cached_property
    def _patterns(self) -> list[CellPattern]:
        """The column's cell patterns, stopping early if there are so many that it must be free text."""
        patterns = []
        texts = set()
        for pattern in self.column.patterns():
            patterns.append(pattern)
            texts.add(pattern.text)
            if len(texts) > _MAX_PATTERNS:
                break
        return patterns


def _expand_two_digit_years(years: Parts, century: int | None) -> Parts:
    """Convert two-digit years to full years, by adding `century` if it is given.

    Otherwise each becomes the latest such year that is not in the future. If years that would otherwise be in order
    then jump by 90 or more, the earlier ones are moved back a century.
    """
    if century:
        return years + century
    years = np.where(2000 + years > date.today().year, years + 1900, years + 2000)
    differences = np.diff(years)
    jumps = np.where(np.abs(differences) >= 90, np.sign(differences), 0)
    corrected_differences = differences - 100 * jumps
    if jumps.any() and ((corrected_differences >= 0).all() or (corrected_differences <= 0).all()):
        centuries = np.append(0, -np.cumsum(jumps))
        years = (years + 100 * (centuries - centuries.max())).astype(np.int32)
    return years


def _convert_seasons_to_years(stamps: Stamps) -> Stamps:
    """Clear the month of each season such as 1952-53, which was parsed as a year and month, leaving its first year.

    A cell such as 2000/01 could be a month. It is a season only if there are several and no cell has another month.
    """
    is_year_and_month = (stamps.month > 0) & (stamps.day == 0)
    if not is_year_and_month.any():
        return stamps
    is_season = is_year_and_month & (stamps.month == (stamps.year + 1) % 100)
    all_are_seasons = 1 < np.count_nonzero(is_season) == np.count_nonzero(stamps.month)
    if not all_are_seasons:
        is_season &= stamps.month > 12
    return replace(stamps, month=np.where(is_season, 0, stamps.month))
