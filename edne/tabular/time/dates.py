"""When each row was observed. Dates are read only when they are needed, so an odd one troubles nobody else."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from edne.errors import InputError
from edne.tabular.cells import MONTHS, folded, rough_value, value_text
from edne.tabular.column import Column, Mask, Shape
from edne.tabular.numbers import converted, quoted
from edne.tabular.roles import YEAR_NAMES
from edne.tabular.table import Table

Parts = NDArray[np.int32]  # [year, month, day, row], with 0 where a part is not known

# In shapes, where every digit is 0 or 1. Of a and b, one is the day and one the month.
_FORMS = [
    re.compile(
        form.format(
            y=r"(?P<y>\d{4})",
            yy=r"(?P<y>\d{4}|\d\d)",
            m=r"(?P<m>\d\d?)",
            d=r"(?P<d>\d\d?)",
            name=r"(?P<name>[a-z]{3})[a-z]*\.?",
        )
        + r"(?:(?:,?\s+|t|:)\d\d?(?:[:.h]\d.*|\d{3}.*)?)?z?"
    )
    for form in (
        "{y}[-/.年] ?{m}(?:[-/.月] ?{d}日?|月?)",
        r"{y}(?:(?P<m>\d\d)(?:(?P<d>\d\d)(?:\d\d){{0,3}})?|年)?",
        r"{d}\. ?{m}\. ?{yy}",
        r"(?P<a>\d\d?)[-/](?P<b>\d\d?)[-/]{yy}",
        "{m}[-/]{y}",
        "{name}[- ]{d},?[- ]{yy}",
        r"(?:{d}[-./ ]*)?{name}[-./ ]*{yy}",
        "{y}[-/ ]{name}(?:[-/ ]{d})?",
    )
]
_WATER_YEARS = re.compile("water|hydrological|wy")
_MONTH_NAMES = re.compile("month|mm|mo|mon|month_nu|monat|mois|mes|月")
_DAY_NAMES = re.compile("day|dd|dy|da|day_nu|tag|jour|日")
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_LAST_YEAR = 9999
_MOST_UNKNOWN_SHAPES = 200


@dataclass(frozen=True, eq=False)
class Calendar:
    """The dates in a table's column. A column of years takes its months and days from the columns so named."""

    table: Table
    index: int
    besides: int | None = None  # the observations, which may be rain in a column named mm

    @property
    def column(self) -> Column:
        return self.table.column(self.index)

    @property
    def name(self) -> str:
        return folded(self.table.names[self.index])

    def text(self, row: int) -> str:
        """A row's date as it was written, or put together from its columns."""
        written, parts = self.table.column(self.index, self.table.rows[row : row + 1])[0], self._read[0][:, row]
        if len(written) <= 4 and parts[1]:
            return "-".join(f"{part:02}" for part in parts if part)
        return written if (year := rough_value(written)) is None else value_text(year)

    def years(self, start: int = 1, needed: Mask | None = None) -> NDArray[np.int32]:
        """Years that begin in the month `start`, each named for the year in which it ends; 0 where not known.

        The rows that are `needed` must have a date.
        """
        (year, month, _), unsettled = self._read
        start = 1 if _WATER_YEARS.match(self.name) else start  # they are counted so already
        if unsettled is not None and start > 1:
            raise self._ambiguity(unsettled)
        known = (year > 0) & ((month > 0) | (start == 1))
        if needed is not None and (missing := needed & ~known).any():
            row = int(missing.argmax())
            lack = (
                "has no month, which --year-start needs" if year[row] else "is not a date, such as 1990-01-31 or 1990"
            )
            raise InputError(f"{self.table.place(row)}: {quoted(self.column[row])} {lack}")
        years: NDArray[np.int32] = (year + ((month >= start) & (start > 1))) * known
        return years

    def decimal_years(self) -> NDArray[np.float64]:
        """Near enough for a chart, and 0 where not known."""
        year, month, day = self._read[0]
        times: NDArray[np.float64] = year + np.maximum(month - 1, 0) / 12 + np.maximum(day - 1, 0) / 372
        return times

    def dates(self) -> Parts:
        parts, unsettled = self._read
        if unsettled is not None:
            raise self._ambiguity(unsettled)
        return parts

    def _ambiguity(self, row: int) -> InputError:
        problem = "could have its day first or its month first, and the whole column does not settle which"
        advice = "Say --date-order day-first or --date-order month-first."
        return InputError(f"{self.table.place(row)}: the date {quoted(self.column[row])} {problem}. {advice}")

    @cached_property
    def _read(self) -> tuple[Parts, int | None]:
        """The dates, and a row whose day and month cannot be told apart, if there is one."""
        parts, either_way = _parse(self.column, self.name, self.table.dialect.century)
        unsettled, (_, first, second) = None, parts[:, either_way]
        order, day_first, month_first = self.table.options.date_order, (first > 12).any(), (second > 12).any()
        if order == "day-first" or (not order and day_first and not month_first):
            parts[1:, either_way] = second, first
        elif not order and day_first == month_first and (first != second).any():
            unsettled = int(np.flatnonzero(either_way)[(first > 12 if day_first else first != second).argmax()])
            parts[1:, either_way] = 0
        for part, names in (1, _MONTH_NAMES), (2, _DAY_NAMES):
            found = [
                at for at, title in enumerate(self.table.names) if at != self.besides and names.fullmatch(folded(title))
            ]
            if (
                found
                and not _WATER_YEARS.match(self.name)
                and parts[part - 1].any()
                and not parts[part].any()
                and unsettled is None
            ):
                texts, which = self.table.column(found[0]).distinct()
                numbers = np.array([_month(text) or min(abs(rough_value(text) or 0), 99) for text in texts])[which]
                parts[part] = numbers * (np.median(numbers) <= (12, 31)[part - 1] and not (numbers % 1).any())
        parts[:, ~_is_real(parts)] = 0
        return parts, unsettled


def calendars_of(table: Table, chosen: int) -> list[Calendar]:
    return [Calendar(table, index, chosen) for index in table.date_columns if index != chosen]


def _parse(column: Column, name: str, century: int | None) -> tuple[Parts, Mask]:
    """Also which rows could have the day first. Those come month first."""
    parts, either_way = np.zeros((3, len(column)), np.int32), np.zeros(len(column), bool)
    unknown = set()
    for shape in column.shapes():
        text, rows = shape.text.lower(), shape.rows
        if re.fullmatch(r"\d{4}\.\d+|\d\.\d+e\+\d\d", text):  # a decimal year, perhaps as NumPy writes it
            fraction, year = np.modf(converted(shape, "point").clip(max=_LAST_YEAR + 1))
            parts[0, rows], parts[1, rows] = year * (year <= _LAST_YEAR), np.ceil(12 * fraction)
        elif form := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None):
            year = _digits(shape, form, "y")
            parts[0, rows] = year if len(form["y"]) == 4 else _with_century(year, century)
            parts[1, rows] = _digits(shape, form, "m", "a") + _month(form.groupdict().get("name", ""))
            parts[2, rows], either_way[rows] = _digits(shape, form, "d", "b"), "a" in form.groupdict()
            parts[0, rows] *= "name" not in form.groupdict() or _month(form["name"]) > 0
        elif re.fullmatch(r"\d\d", text) and YEAR_NAMES.fullmatch(name) and century:
            parts[0, rows] = century + shape.number_at(range(2))
        elif re.fullmatch(r"\d{1,3}", text) and YEAR_NAMES.fullmatch(name):  # as in a simulation
            parts[0, rows] = shape.number_at(range(len(text)))
        elif re.fullmatch(r"\d{5}([.,]\d*)?", text) and "dat" in name:  # a spreadsheet's count of days
            parts[:, rows] = _parts_of(_EXCEL_EPOCH + shape.number_at(range(5)).astype("timedelta64[D]"))
        else:
            unknown.add(text)
            if len(unknown) > _MOST_UNKNOWN_SHAPES:  # this is a column of words
                break
    seasons = (parts[1] == (parts[0] + 1) % 100) & (parts[2] == 0)  # 1952-53, and 2000/01 among its like
    parts[1, seasons & ((parts[1] > 12) | (seasons.sum() > 1 and seasons[parts[1] > 0].all()))] = 0
    return parts, either_way


def _parts_of(days: NDArray[np.datetime64]) -> Parts:
    months = days.astype("datetime64[M]")
    since_1970, day = months.astype(np.int64), (days.astype("datetime64[D]") - months).astype(np.int64) + 1
    return np.where(np.isnat(days), 0, [since_1970 // 12 + 1970, since_1970 % 12 + 1, day]).astype(np.int32)


def _digits(shape: Shape, form: re.Match[str], *groups: str) -> NDArray[np.int64]:
    group = next((group for group in groups if form.groupdict().get(group)), None)
    return shape.number_at(range(*map(shape.place_of, form.span(group))) if group else ())


def _with_century(year: NDArray[np.int64], century: int | None) -> NDArray[np.int64]:
    """Observations lie in the past."""
    return year + (century or np.where(2000 + year > date.today().year, 1900, 2000))


def _month(name: str) -> int:
    return MONTHS.index(name[:3].lower()) + 1 if name[:3].lower() in MONTHS else 0


def _is_real(parts: Parts) -> Mask:
    year, month, day = parts
    longest = np.array([31, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, -1], np.int32)
    real: Mask = (year > 0) & (day <= longest.take(month, mode="clip"))
    return real
