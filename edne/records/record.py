"""A record: observations in their order, from a file or from Python."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask, Reals
from edne.common.cautions import PendingCaution
from edne.common.serialization import renamed_fields
from edne.common.text_files import PathLike
from edne.errors import InputError, Option
from edne.tabular import (
    ABOVE,
    BELOW,
    MEASURED,
    DataTable,
    FileOrColumns,
    NamedColumns,
    Note,
    QualityFlags,
    ReadKeywords,
    ReadOptions,
    ShownRow,
    Source,
    SourceRows,
    TimeAxis,
    Unpack,
    accepts_read_options,
    as_table,
    attributes_text,
    cautions_from_notes,
    dates_in_index,
    format_value,
    is_file_or_columns,
    is_null,
    mask_missing_codes_in_array,
    prefix_notes,
    read_dated_column,
    read_table,
    series_name,
    time_axis_from_dates,
    unused_keyword_notes,
)
from edne.theory.arguments import require

_DECIDING = 3  # rows


@renamed_fields(doubts="pending_cautions", noted="detailed_notes")
@dataclass(frozen=True, eq=False)
class Record:
    """Observations in their order, with their dates and the notes on how they were read.

    Where `censoring` is -1 (as in "<5") or 1 (as in ">5"), `values` holds the bound of a censored value.
    """

    values: Reals
    censoring: NDArray[np.int8]
    skipped: int = 0
    column: str | None = None
    notes: tuple[str, ...] = ()
    gaps: Mask | None = field(default=None, repr=False)  # for every row
    axis: TimeAxis | None = field(default=None, repr=False)
    source: Source | None = None
    pending_cautions: tuple[PendingCaution, ...] = field(
        default=(), repr=False
    )  # those of the notes that become cautions
    unit: str = field(default="", repr=False)  # of the values, if a row of the header gives it
    marks: QualityFlags | None = field(default=None, repr=False)
    origins: SourceRows | None = field(default=None, repr=False)
    detailed_notes: tuple[Note, ...] = field(
        default=(), repr=False
    )  # the notes again, with the cautions that tell them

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
        if self.source:
            undated = "no column of this record looks like dates or years"
            raise InputError(
                Option(f"--{option}"), f" needs dates, and {undated}. Name one with ", Option("--date-column"), "."
            )
        raise InputError(
            f"`{option}` needs dates, and these are bare numbers. Give a date or a year for each, in `dates`."
        )

    def with_notes(self, notes: Sequence[Note]) -> "Record":
        """The record with some more notes."""
        return replace(
            self, notes=(*self.notes, *(str(note) for note in notes)), detailed_notes=(*self.detailed_notes, *notes)
        )

    def for_tail(self, lower: bool) -> "Record":
        """The record without the notes and doubts that bear only on the side that is not asked about."""
        behind = 1 if lower else -1
        dropped = {str(note) for note in self.detailed_notes if note.side == behind}
        notes = tuple(note for note in self.notes if note not in dropped)
        return replace(
            self, notes=notes, pending_cautions=tuple(doubt for doubt in self.pending_cautions if doubt.side != behind)
        )

    def most_extreme_rows(self, lower: bool = False) -> tuple[ShownRow, ...]:
        """The rows of the furthest values, as the file has them."""
        if not self.origins:
            return ()
        values, censored = self.values.copy(), np.flatnonzero(self.censoring)
        values[censored] = np.nextafter(values[censored], self.censoring[censored] * np.inf)  # >5 lies beyond 5
        return self.origins.shown(values, lower, _DECIDING)

    def without_file(self) -> "Record":
        """The record as a result keeps it, since the axis holds every cell that was read."""
        return replace(self, gaps=None, axis=None, marks=None, origins=None)

    def take(self, observations: Indices | Mask) -> "Record":
        """Some of the observations, in the order given, with no gaps between them."""
        axis = self.axis.take(self.axis.rows[observations]) if self.axis else None
        values, censoring = self.values[observations], self.censoring[observations]
        marks = self.marks.take(observations) if self.marks else None
        origins = self.origins.take(observations) if self.origins else None
        return replace(self, values=values, censoring=censoring, gaps=None, axis=axis, marks=marks, origins=origins)

    def within_years(self, first: int, last: int, year_start: int | None = None) -> "Record":
        """The rows of these years, both included."""
        axis = self.require_axis("span")
        years = axis.require_years(year_start)
        if not ((years >= first) & (years <= last)).any():
            raise InputError(
                Option("--span", (first, last), typed=f"{first}:{last}"),
                f" holds no observation: they run from {years.min()} to {years.max()}",
            )
        of_rows = axis.years_of_rows(year_start)
        return self.select_rows((of_rows >= first) & (of_rows <= last))

    def select_rows(self, rows: Mask) -> "Record":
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
            origins=self.origins.take(kept) if self.origins else None,
        )


Observations = Record | FileOrColumns | Iterable[float | None]


@accepts_read_options
def read_record(path: PathLike, column: str | int | None = None, **reading: Unpack[ReadKeywords]) -> Record:
    """Read one column of a text file or a workbook, so as to ask several questions of it.

    The keywords overrule the reader's guesses. Lines count from 1, blank ones too.

    Parameters
    ----------
    path : str or Path
        The file.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.

    Returns
    -------
    Record
        It has `values`, `censoring`, `dates`, `skipped`, `column`, `notes` and `source`, and will do as `observations`.

    Examples
    --------
    >>> import edne, pathlib
    >>> winds = edne.read_record(pathlib.Path(edne.__file__).parent / "answers/assess/cape_kennedy_winds.csv")
    >>> winds.column, winds.dates[0], len(winds.values)
    ('peak_wind', '1950', 17)
    """
    return record_from_table(read_table(path, ReadOptions.of(reading), column), column, are_events=False)


def record_from_table(
    table: DataTable, column: str | int | None, dated_by: str | int | None = None, are_events: bool = True
) -> Record:
    found = read_dated_column(table, column, dated_by, are_events)
    return Record(
        values=found.values,
        censoring=found.censoring,
        skipped=int(found.gaps.sum()),
        column=found.title,
        gaps=found.gaps,
        axis=found.axis,
        source=found.source,
        pending_cautions=cautions_from_notes(found.notes),
        unit=found.unit,
        marks=found.marks,
        origins=found.origins,
    ).with_notes(prefix_notes(table.name, found.notes))


def as_record(
    observations: Observations,
    dates: Iterable[object] | None = None,
    column: str | int | None = None,
    **reading: Unpack[ReadKeywords],
) -> Record:
    """None, NaN, pandas.NA and masked values are gaps. An index or a coordinate of dates brings them along."""
    options = ReadOptions.of(reading)
    if is_file_or_columns(observations):
        table = as_table(cast(FileOrColumns, observations), "observations", column, options, index=True)
        record = record_from_table(table, column, are_events=False)
        return record if dates is None else _dated(record, dates, options)

    record = observations if isinstance(observations, Record) else _from_numbers(observations, options)
    parts: NamedColumns = ()
    if dates is None and (index := dates_in_index(observations)):
        (_, dates), *parts = index
    used = [*([] if record is observations else ["missing", "keep"]), *([] if dates is None else ["date_order"])]
    idle = [keyword for keyword in options.given if keyword not in used]
    if column is not None:
        idle.insert(0, "column")
    record = replace(record, notes=(*record.notes, *unused_keyword_notes(idle, "the observations are already numbers")))
    return record if dates is None else _dated(record, dates, options, parts)


def format_observation(value: float, censoring: int) -> str:
    return {BELOW: "<", MEASURED: "", ABOVE: ">"}[censoring] + format_value(value)


def _dated(record: Record, dates: Iterable[object], options: ReadOptions, parts: NamedColumns = ()) -> Record:
    axis, notes = time_axis_from_dates(dates, record.present, options, parts)
    doubts = (*record.pending_cautions, *cautions_from_notes(notes))
    return replace(record, axis=axis, pending_cautions=doubts).with_notes(prefix_notes(axis.table.name, notes))


def _from_numbers(observations: Any, options: ReadOptions) -> Record:
    try:
        given: NDArray[Any] = np.ma.asarray(
            observations if hasattr(observations, "__array__") else _unmasked(observations, options)
        )
        if given.ndim != 1 or given.dtype.kind not in "iufO" or isinstance(observations, bytes):
            raise TypeError
        if given.dtype.kind == "O":
            given = _unmasked(given, options)
        values = np.ma.filled(given.astype(np.float64), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "observations must be a flat sequence of numbers, a file, a DataFrame, or a record from read_record"
        ) from None
    require("observations", values, ~np.isinf(values), "finite")
    values, notes = mask_missing_codes_in_array(
        values, series_name(observations), attributes_text(observations), options
    )
    gaps = np.isnan(values)
    if gaps.all():
        raise InputError("observations must hold at least one number")
    skipped = int(np.count_nonzero(gaps))
    record = Record(values[~gaps] if skipped else values, np.zeros(len(gaps) - skipped, np.int8), skipped, gaps=gaps)
    return replace(record, pending_cautions=cautions_from_notes(notes)).with_notes(prefix_notes("observations", notes))


def _unmasked(observations: Iterable[object], options: ReadOptions) -> NDArray[Any]:
    cells, words = list(observations), options.missing_words
    if not set(map(type, cells)) <= {float, int}:  # as most lists are, and quick to tell
        cells = [np.nan if is_null(each) or (isinstance(each, str) and each in words) else each for each in cells]
    return np.asarray(cells)
