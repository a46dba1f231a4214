"""A record: observations in their order, from a file or from Python."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from edne.arrays import Indices, Mask, Reals
from edne.cautions import Doubt
from edne.errors import InputError
from edne.tabular import (
    ABOVE,
    BELOW,
    MEASURED,
    FileOrColumns,
    Marks,
    Options,
    Source,
    Table,
    TimeAxis,
    as_table,
    axis_of_dates,
    doubts_among,
    index_of_dates,
    is_blank,
    is_file_or_columns,
    not_used,
    notes_on,
    read_dated,
    read_table,
    takes_options,
    value_text,
)
from edne.text import PathLike
from edne.theory.arguments import require


@dataclass(frozen=True, eq=False)
class Record:
    """Where `censoring` is -1 (as in "<5") or 1 (as in ">5"), `values` holds the bound of a censored value."""

    values: Reals
    censoring: NDArray[np.int8]
    skipped: int = 0
    column: str | None = None
    notes: tuple[str, ...] = ()
    gaps: Mask | None = field(default=None, repr=False)  # for every row
    axis: TimeAxis | None = field(default=None, repr=False)
    source: Source | None = None
    doubts: tuple[Doubt, ...] = field(default=(), repr=False)  # those of the notes that become cautions
    unit: str = field(default="", repr=False)  # of the values, if a row of the header gives it
    marks: Marks | None = field(default=None, repr=False)
    is_of_a_file: bool = field(default=False, repr=False)

    @property
    def present(self) -> Mask:
        """For every row, whether it holds an observation."""
        return np.ones(len(self.values), bool) if self.gaps is None else ~self.gaps

    @cached_property
    def dates(self) -> list[str]:
        """Each observation's date, as it was written. Empty if there are none."""
        return self.axis.written() if self.axis else []

    def date_of(self, index: int) -> str:
        return self.axis.text(index) if self.axis else ""

    def require_axis(self, option: str) -> TimeAxis:
        if self.axis is not None:
            return self.axis
        undated = "needs dates, and no column of this record looks like dates or years"
        if self.is_of_a_file:
            raise InputError(f"--{option} {undated}. Name one with --date-column.")
        if self.source:
            raise InputError(f"{option} {undated}. Name one with date_column=, or give dates=.")
        raise InputError(
            f"{option} needs dates, and these are bare numbers. Give a date or a year for each, as dates=."
        )

    def without_file(self) -> "Record":
        """For a result to keep, since the axis holds every cell that was read."""
        return replace(self, gaps=None, axis=None, marks=None)

    def take(self, observations: Indices | Mask) -> "Record":
        """Some of the observations, in the order given, with no gaps between them."""
        axis = self.axis.take(self.axis.rows[observations]) if self.axis else None
        values, censoring = self.values[observations], self.censoring[observations]
        marks = self.marks.take(observations) if self.marks else None
        return replace(self, values=values, censoring=censoring, gaps=None, axis=axis, marks=marks)

    def within(self, first: int, last: int, year_start: int | None = None) -> "Record":
        """The rows of these years, both included."""
        axis = self.require_axis("span")
        years = axis.require_years(year_start)
        if not ((years >= first) & (years <= last)).any():
            raise InputError(
                f"--span {first}:{last} holds no observation: they run from {years.min()} to {years.max()}"
            )
        of_rows = axis.years_of_rows(year_start)
        return self.keeping((of_rows >= first) & (of_rows <= last))

    def keeping(self, rows: Mask) -> "Record":
        """Some of the rows, with the gaps among them."""
        kept, gaps = rows[self.present], ~self.present[rows]
        return replace(
            self,
            values=self.values[kept],
            censoring=self.censoring[kept],
            skipped=int(gaps.sum()),
            gaps=gaps,
            axis=self.axis.take(rows) if self.axis else None,
            marks=self.marks.take(kept) if self.marks else None,
        )


Observations = Record | FileOrColumns | Iterable[float | None]


@takes_options
def read_record(path: PathLike, column: str | int | None = None, **reading: Any) -> Record:
    """Read one column of a text file or a workbook, by its name or its position from 1.

    The keywords overrule the reader's guesses. `decimal` is "point" or "comma". `missing` lists codes that mark a gap,
    and `keep` values that only look like such codes. `where` maps columns to the values that a row must have, or
    lists conditions such as "site=Mill" and "quality!=Suspect".
    `header_line` is the line of names, or 0 for none, and `last_line` the last of the data; lines count from 1.
    `date_column` dates the rows, and `date_order` is "day-first", "month-first" or "year-first".
    """
    return record_in(read_table(path, Options.of(reading), column), column, are_events=False)


def record_in(
    table: Table, column: str | int | None, dated_by: str | int | None = None, are_events: bool = True
) -> Record:
    found = read_dated(table, column, dated_by, are_events)
    return Record(
        values=found.values,
        censoring=found.limits,
        skipped=int(found.gaps.sum()),
        column=found.title,
        notes=notes_on(table.name, found.notes),
        gaps=found.gaps,
        axis=found.axis,
        source=found.source,
        doubts=doubts_among(found.notes),
        unit=found.unit,
        marks=found.marks,
        is_of_a_file=table.is_file,
    )


def as_record(
    observations: Observations,
    dates: Iterable[object] | None = None,
    column: str | int | None = None,
    **reading: Any,
) -> Record:
    """None, NaN, pandas.NA and masked values are gaps. A pandas index of dates brings them along."""
    options = Options.of(reading)
    if is_file_or_columns(observations):
        table = as_table(cast(FileOrColumns, observations), "observations", column, options, index=True)
        record = record_in(table, column, are_events=False)
        return record if dates is None else _dated(record, dates, options)

    record = observations if isinstance(observations, Record) else _from_numbers(observations)
    dates = index_of_dates(observations) if dates is None else dates
    idle = [keyword for keyword in options.given if keyword != "date_order" or dates is None]
    if column is not None:
        idle.insert(0, "column")
    record = replace(record, notes=(*record.notes, *not_used(idle, "the observations are already numbers")))
    return record if dates is None else _dated(record, dates, options)


def observation_text(value: float, censoring: int) -> str:
    return {BELOW: "<", MEASURED: "", ABOVE: ">"}[censoring] + value_text(value)


def _dated(record: Record, dates: Iterable[object], options: Options) -> Record:
    axis, notes = axis_of_dates(dates, record.present, options)
    doubts = (*record.doubts, *doubts_among(notes))
    return replace(record, axis=axis, notes=(*record.notes, *notes_on(axis.table.name, notes)), doubts=doubts)


def _from_numbers(observations: Any) -> Record:
    try:
        given: NDArray[Any] = np.ma.asarray(
            observations if hasattr(observations, "__array__") else _unmasked(observations)
        )
        if given.ndim != 1 or given.dtype.kind not in "iufO" or isinstance(observations, bytes):
            raise TypeError
        if given.dtype.kind == "O":
            given = np.array(_unmasked(given), object)
        values = np.ma.filled(given.astype(np.float64), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "observations must be a flat sequence of numbers, a file, a DataFrame, or a record from read_record"
        ) from None
    require("observations", values, ~np.isinf(values), "finite")
    gaps = np.isnan(values)
    if gaps.all():
        raise InputError("observations must hold at least one number")
    return Record(values[~gaps], np.zeros(len(gaps) - gaps.sum(), np.int8), int(gaps.sum()), gaps=gaps)


def _unmasked(observations: Iterable[object]) -> list[object]:
    return [np.nan if is_blank(each) else each for each in observations]
