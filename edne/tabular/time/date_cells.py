"""A column's cells, read as dates in a given order of day, month and year."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from edne.tabular.column_roles import YEAR_NAMES
from edne.tabular.parsing.column import CellPattern, Column
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.time.date_formats import (
    ORDERED_FORMS,
    PLAIN_FORMS,
    SIX_DIGITS,
    SLASHED,
    fill_from_form,
    first_match,
    has_real_name,
    numbers_in,
)
from edne.tabular.time.numeric_dates import DECIMAL_YEAR, fill_from_code, fill_from_day_count, fill_from_decimal_years
from edne.tabular.time.timestamps import Parts, Stamps

_NAMED_FOR_DATES = re.compile("dat|time|yymm")
_SMALL_NUMBER = re.compile("[01]{1,3}")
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
        return self._fits([SLASHED])

    def could_be(self, order: str) -> bool:
        return self._fits(ORDERED_FORMS[order])

    def read(self, order: str) -> Stamps:
        stamps = self._read([*ORDERED_FORMS[order], *PLAIN_FORMS])
        if stamps.known.mean() < 0.75 and _NAMED_FOR_DATES.search(self.name):
            return max(stamps, self._read_as_codes(), key=lambda each: np.count_nonzero(each.known))
        return stamps

    def _fits(self, forms: list[str]) -> bool:
        return any(first_match(forms, text.lower()) for text in {shape.text for shape in self._shapes})

    def _read(self, forms: list[str]) -> Stamps:
        stamps = Stamps.unknown(len(self.column))
        short_years = np.zeros(len(self.column), bool)
        decimal_years = np.zeros(len(self.column))
        for shape in self._shapes:
            text = shape.text.lower()
            if DECIMAL_YEAR.fullmatch(text):
                decimal_years[shape.rows] = convert_to_floats(shape, "point")
            elif form := first_match(forms, text):
                fill_from_form(stamps, shape, form)
                short_years[shape.rows] = len(form["year"]) == 2 and has_real_name(form)
            elif self._is_a_bare_year(text):
                stamps.year[shape.rows] = shape.number_at(range(len(text)))
                short_years[shape.rows] = len(text) <= 2 and self._drops_centuries
            elif "dat" in self.name:
                fill_from_day_count(stamps, shape)
        if short_years.any():
            stamps.year[short_years] = _with_century(stamps.year[short_years], self.century)
        if decimal_years.any():
            fill_from_decimal_years(stamps, decimal_years)
        return _without_seasons(stamps).real()

    def _read_as_codes(self) -> Stamps:
        """Runs of digits that are no dates in the usual forms: 900131, 1990031, or seconds since 1970."""
        if self._fits([SIX_DIGITS]):
            return self._read([SIX_DIGITS])
        stamps = Stamps.unknown(len(self.column))
        for shape in self._shapes:
            fill_from_code(stamps, shape)
        return stamps

    def _is_a_bare_year(self, text: str) -> bool:
        """Only the column's name can make a small number a year."""
        return bool(YEAR_NAMES.fullmatch(self.name) and _SMALL_NUMBER.fullmatch(text))

    @cached_property
    def _drops_centuries(self) -> bool:
        """Whether a bare 85 is 1985, and not the 85th year of a simulation."""
        if self.century or self.name == "yy":
            return True
        years = numbers_in(self.column)
        if years[0] > 0 and ((years[:-1] == 99) & (years[1:] == 0)).any():  # a spreadsheet drops the first 0 of 00
            return True
        padded = (shape for shape in self._shapes if shape.text == "01")
        return any((shape.number_at(range(2)) == 0).any() for shape in padded)  # no simulation has a year 00

    @cached_property
    def _shapes(self) -> list[CellPattern]:
        shapes, texts = [], set()
        for shape in self.column.shapes():
            shapes.append(shape)
            texts.add(shape.text)
            if len(texts) > _MOST_SHAPES:
                break
        return shapes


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
