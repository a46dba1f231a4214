"""A record: observations in their order, from a file or from Python."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.errors import InputError
from edne.tabular.cells import value_text
from edne.tabular.column import Mask
from edne.tabular.in_memory import is_blank, table_of
from edne.tabular.numbers import ABOVE, BELOW, MEASURED
from edne.tabular.options import Codes, Where, options
from edne.tabular.reader import read_table
from edne.tabular.roles import YEAR_NAMES
from edne.tabular.selection import pooled_sites
from edne.tabular.table import Table
from edne.tabular.time.dates import Calendar, calendars_of
from edne.tabular.values import choose_column, read_values
from edne.text import PathLike
from edne.theory.arguments import Reals, require

Observations = Iterable[float | None]


@dataclass(frozen=True, eq=False)
class Record:
    """`values` holds a limit in place of a measurement where `censoring` is -1 (as in "<5") or 1 (as in ">5")."""

    values: Reals
    censoring: NDArray[np.int8]
    skipped: int = 0
    column: str | None = None
    notes: tuple[str, ...] = ()
    gaps: Mask | None = field(default=None, repr=False)  # for every row
    calendars: tuple[Calendar, ...] = field(default=(), repr=False)

    @property
    def present(self) -> Mask:
        """For every row, whether it holds an observation."""
        return np.ones(len(self.values), bool) if self.gaps is None else ~self.gaps

    @cached_property
    def dates(self) -> list[str]:
        """Each observation's date, as it was written. Empty if there are none."""
        return list(self.calendars[0].column.take(self.present)) if self.calendars else []

    def date_of(self, index: int) -> str:
        return self.calendar.text(np.flatnonzero(self.present)[index]) if self.calendar else ""

    @property
    def calendar(self) -> Calendar | None:
        """Whole dates are better than years."""
        return min(self.calendars, key=lambda each: bool(YEAR_NAMES.fullmatch(each.name)), default=None)


def read_record(
    path: PathLike,
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    missing: Codes = (),
    keep: Codes = (),
    where: Where = None,
    header_line: int | None = None,
    last_line: int | None = None,
    date_column: str | int | None = None,
    date_order: str | None = None,
) -> Record:
    """Read one column of a text file or .xlsx workbook, by its name or its position from 1.

    The keywords overrule the reader's guesses. `decimal` is "point" or "comma". `missing` lists codes that mark a gap,
    and `keep` values that only look like such codes. `where` maps columns to the values that a row must have.
    `header_line` is the line of names, or 0 for none, and `last_line` the last of the data; lines count from 1.
    `date_column` dates the rows, and `date_order` is "day-first", "month-first" or "year-first".
    """
    reading = options(sheet, decimal, missing, keep, where, date_order, header_line, last_line, date_column)
    return record_in(read_table(path, reading, column), column)


def record_in(table: Table, column: str | int | None, dated_by: str | int | None = None) -> Record:
    dated_by = table.options.date_column if dated_by is None else dated_by
    dates = None if dated_by is None else table.find(dated_by)
    chosen = choose_column(table, column, besides=dates)
    found = read_values(table, chosen)
    gaps, notes = np.isnan(found.values), (*found.notes, *pooled_sites(found.table, chosen))
    return Record(
        values=found.values[~gaps],
        censoring=found.limits[~gaps],
        skipped=int(gaps.sum()),
        column=table.title(chosen),
        notes=tuple(f"{table.name}: {note}" for note in notes),
        gaps=gaps,
        calendars=tuple(calendars_of(found.table, chosen) if dates is None else [Calendar(found.table, dates, chosen)]),
    )


def as_record(observations: Record | Observations, dates: Iterable[object] | None = None) -> Record:
    """None, NaN, pandas.NA and masked values are gaps. A pandas series with an index of dates brings them along."""
    record = observations if isinstance(observations, Record) else _from_numbers(observations)
    index = getattr(observations, "index", None)
    if dates is None and type(index).__name__ in ("DatetimeIndex", "PeriodIndex"):
        dates = index
    if dates is None:
        return record
    dates = list(dates) if isinstance(dates, Iterable) and not isinstance(dates, str) else []
    if len(dates) != len(record.present):
        raise InputError(f"dates must have one for each of the {len(record.present):,} observations and gaps")
    return replace(record, calendars=(Calendar(table_of("dates", {"year": dates}), 0),))


def observation_text(value: float, censoring: int) -> str:
    return {BELOW: "<", MEASURED: "", ABOVE: ">"}[censoring] + value_text(value)


def _from_numbers(observations: Observations) -> Record:
    try:
        given: NDArray[Any] = np.ma.asarray(
            observations if hasattr(observations, "__array__") else _unmasked(observations)
        )
        if given.ndim != 1 or given.dtype.kind not in "iufO" or isinstance(observations, bytes | Mapping):
            raise TypeError
        if given.dtype.kind == "O":
            given = np.array(_unmasked(given), object)
        values = np.ma.filled(given.astype(np.float64), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError("observations must be a flat sequence of numbers, or a record from read_record") from None
    require("observations", values, ~np.isinf(values), "finite")
    gaps = np.isnan(values)
    if gaps.all():
        raise InputError("observations must hold at least one number")
    return Record(values[~gaps], np.zeros(len(gaps) - gaps.sum(), np.int8), int(gaps.sum()), gaps=gaps)


def _unmasked(observations: Iterable[object]) -> list[object]:
    return [np.nan if is_blank(each) else each for each in observations]
