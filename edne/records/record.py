"""The `Record` class, which holds a sequence of observations, and its construction from files and Python objects."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask, Reals
from edne.common.cautions import PendingCaution
from edne.common.serialization import renamed_fields
from edne.common.single_precision import array_as_printed
from edne.common.text_files import PathLike
from edne.errors import InputError, Message, Option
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
    as_masked_array,
    as_table,
    attributes_text,
    cautions_from_notes,
    dates_in_index,
    fill_values,
    format_value,
    is_file_or_columns,
    is_null,
    mask_missing_codes_in_array,
    normalise_name,
    prefix_notes,
    read_dated_column,
    read_table,
    series_name,
    time_axis_from_dates,
    unused_keyword_notes,
)
from edne.theory.arguments import require

_EXTREME_ROWS_SHOWN = 3


@renamed_fields(
    doubts="pending_cautions", noted="detailed_notes", gaps="is_missing", marks="quality_flags", origins="source_rows"
)
@dataclass(frozen=True, eq=False)
class Record:
    """Observations in their original order, with their dates and the notes on how they were read.

    A *row* of the input holds either an *observation* or a missing value.

    Attributes
    ----------
    values : ndarray
        The observations, without the missing values. A censored observation is represented by its bound.
    censoring : ndarray
        For each observation, -1 if it is left-censored ("<5"), 1 if it is right-censored (">5"), and otherwise 0.
    skipped : int
        The number of missing values.
    column : str or None
        The name of the column that was read.
    notes : tuple of str
        What was skipped or assumed in reading.
    gaps : ndarray or None
        For each row, whether its value is missing. None means that every row has an observation.
    axis : TimeAxis or None
        The dates, if there are any.
    source : Source or None
        The lines and date columns that were read.
    pending_cautions : tuple of PendingCaution
        The cautions that arise from the notes.
    unit : str
        The unit of the values, if a header row gives it.
    marks : QualityFlags or None
        The quality flags of the observations.
    origins : SourceRows or None
        The rows of the file from which the observations came.
    detailed_notes : tuple of Note
        The notes as objects, which also say which cautions cover them.
    """

    values: Reals
    censoring: NDArray[np.int8]
    skipped: int = 0
    column: str | None = None
    notes: tuple[str, ...] = ()
    is_missing: Mask | None = field(default=None, repr=False)
    axis: TimeAxis | None = field(default=None, repr=False)
    source: Source | None = None
    pending_cautions: tuple[PendingCaution, ...] = field(default=(), repr=False)
    unit: str = field(default="", repr=False)
    quality_flags: QualityFlags | None = field(default=None, repr=False)
    source_rows: SourceRows | None = field(default=None, repr=False)
    detailed_notes: tuple[Note, ...] = field(default=(), repr=False)

    @property
    def present(self) -> Mask:
        """A mask over the rows that is True where a row holds an observation."""
        if self.is_missing is None:
            return np.ones(len(self.values), bool)
        return ~self.is_missing

    @cached_property
    def dates(self) -> list[str]:
        """The date of each observation as it was written, or an empty list if the record has no dates."""
        if not self.axis:
            return []
        return self.axis.date_cells()

    def date_of(self, index: int) -> str:
        """Return the date of one observation as text, or "" if the record has no dates."""
        if not self.axis:
            return ""
        return self.axis.text(index)

    def require_axis(self, option: str) -> TimeAxis:
        """Return the time axis, or raise an InputError saying that the named option needs dates."""
        if self.axis is not None:
            return self.axis
        if self.source:
            undated = "no column looks like dates or years"
            raise InputError(
                Option(f"--{option}"),
                f" requires dates, but {undated}. Name the date column with ",
                Option("--date-column"),
                ".",
            )
        raise InputError(
            f"`{option}` requires dates, but the observations have none. Give a date or a year for each in `dates`."
        )

    def with_notes(self, notes: Sequence[Note]) -> "Record":
        """Return a copy with the notes appended."""
        texts = [str(note) for note in notes]
        return replace(self, notes=(*self.notes, *texts), detailed_notes=(*self.detailed_notes, *notes))

    def for_tail(self, lower: bool) -> "Record":
        """Return a copy without the notes and cautions that concern only the tail that is not being analysed."""
        other_side = 1 if lower else -1
        irrelevant = {str(note) for note in self.detailed_notes if note.side == other_side}
        notes = tuple(note for note in self.notes if note not in irrelevant)
        cautions = tuple(caution for caution in self.pending_cautions if caution.side != other_side)
        return replace(self, notes=notes, pending_cautions=cautions)

    def most_extreme_rows(self, lower: bool = False) -> tuple[ShownRow, ...]:
        """Return the file's rows for the three largest values (smallest, if `lower`), or () without a file."""
        if not self.source_rows:
            return ()
        values = self.values.copy()
        censored = np.flatnonzero(self.censoring)
        # Move each censored value just past its bound, so that ">5" ranks above 5.
        values[censored] = np.nextafter(values[censored], self.censoring[censored] * np.inf)
        return self.source_rows.rows_to_show(values, lower, _EXTREME_ROWS_SHOWN)

    def without_file(self) -> "Record":
        """Return a light copy for storing in a result, without the fields that refer to the rows of the input.

        The time axis, for example, holds every cell that was read.
        """
        return replace(self, is_missing=None, axis=None, quality_flags=None, source_rows=None)

    def take(self, observations: Indices | Mask) -> "Record":
        """Return a record of the selected observations, in the order given and with no missing values."""
        axis = self.axis.take(self.axis.rows[observations]) if self.axis else None
        values = self.values[observations]
        censoring = self.censoring[observations]
        marks = self.quality_flags.take(observations) if self.quality_flags else None
        origins = self.source_rows.take(observations) if self.source_rows else None
        return replace(
            self,
            values=values,
            censoring=censoring,
            is_missing=None,
            axis=axis,
            quality_flags=marks,
            source_rows=origins,
        )

    def within_years(self, first: int, last: int, year_start: int | None = None) -> "Record":
        """Return a record of the rows from year `first` to year `last`, inclusive.

        Years start in the month `year_start`. Raise InputError if there is no observation in those years.
        """
        axis = self.require_axis("span")
        years = axis.require_years(year_start)
        if not ((years >= first) & (years <= last)).any():
            raise InputError(
                Option("--span", (first, last), typed=f"{first}:{last}"),
                f" contains no observations: the record runs from {years.min()} to {years.max()}",
            )
        row_years = axis.row_years(year_start)
        return self.select_rows((row_years >= first) & (row_years <= last))

    def select_rows(self, rows: Mask) -> "Record":
        """Return a record of the rows that a mask selects, including those with missing values."""
        kept = rows[self.present]
        is_missing = ~self.present[rows]
        return replace(
            self,
            values=self.values[kept],
            censoring=self.censoring[kept],
            skipped=int(is_missing.sum()),
            is_missing=is_missing,
            axis=self.axis.take(rows) if self.axis else None,
            quality_flags=self.quality_flags.take(kept) if self.quality_flags else None,
            source_rows=self.source_rows.take(kept) if self.source_rows else None,
        )


Observations = Record | FileOrColumns | Iterable[float | None]


@accepts_read_options
def read_record(path: PathLike, column: str | int | None = None, **reading: Unpack[ReadKeywords]) -> Record:
    """Read one column of a text file or a workbook, so that it can be analysed several times.

    The keywords override the reader's guesses. Line numbers start at 1 and include blank lines.

    Parameters
    ----------
    path : str or Path
        The file.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.

    Returns
    -------
    Record
        The record, with the attributes `values`, `censoring`, `dates`, `skipped`, `column`, `notes` and `source`. It
        can be passed as `observations` to the analysis functions.

    Examples
    --------
    >>> import edne, pathlib
    >>> winds = edne.read_record(pathlib.Path(edne.__file__).parent / "answers/assess/cape_kennedy_winds.csv")
    >>> winds.column, winds.dates[0], len(winds.values)
    ('peak_wind', '1950', 17)
    """
    return record_from_table(read_table(path, ReadOptions.from_keywords(reading), column), column, are_events=False)


def record_from_table(
    table: DataTable, column: str | int | None, dated_by: str | int | None = None, are_events: bool = True
) -> Record:
    """Build a record from one column of a table, with its dates, notes and cautions.

    `column` selects the values, and `dated_by` overrides the table's date column. If `are_events` is true, each row is
    a separate event, so rows with the same date and value are not treated as duplicates.
    """
    dated_column = read_dated_column(table, column, dated_by, are_events)
    return Record(
        values=dated_column.values,
        censoring=dated_column.censoring,
        skipped=int(dated_column.is_missing.sum()),
        column=dated_column.title,
        is_missing=dated_column.is_missing,
        axis=dated_column.axis,
        source=dated_column.source,
        pending_cautions=cautions_from_notes(dated_column.notes),
        unit=dated_column.unit,
        quality_flags=dated_column.quality_flags,
        source_rows=dated_column.source_rows,
    ).with_notes(prefix_notes(table.name, dated_column.notes))


def as_record(
    observations: Observations,
    dates: Iterable[object] | None = None,
    column: str | int | None = None,
    **reading: Unpack[ReadKeywords],
) -> Record:
    """Convert a file, a table of columns, a sequence of numbers or an existing record to a `Record`.

    None, NaN, pandas.NA and masked values are missing values. Unless `dates` is given, an index or coordinate of dates
    supplies the dates. A note lists any reading options that do not apply to the input.
    """
    options = ReadOptions.from_keywords(reading)
    if is_file_or_columns(observations):
        table = as_table(cast(FileOrColumns, observations), "observations", column, options, index=True)
        record = record_from_table(table, column, are_events=False)
        if dates is None:
            return record
        return _attach_dates(record, dates, options)

    used_keywords = []
    if isinstance(observations, Record):
        record = observations
    else:
        record = _record_from_numbers(observations, options)
        used_keywords += ["missing", "keep", "zero"]

    date_parts: NamedColumns = ()
    if dates is None and (index_levels := dates_in_index(observations)):
        _, dates = index_levels[0]
        date_parts = list(index_levels[1:])
    if dates is not None:
        used_keywords.append("date_order")

    unused_keywords = [keyword for keyword in options.specified_names if keyword not in used_keywords]
    if column is not None:
        unused_keywords.insert(0, "column")
    notes = unused_keyword_notes(unused_keywords, "the observations are already numbers")
    record = replace(record, notes=(*record.notes, *notes))
    if dates is None:
        return record
    return _attach_dates(record, dates, options, date_parts)


def format_observation(value: float, censoring: int) -> str:
    """Format a value, with "<" or ">" in front if it is censored."""
    return {BELOW: "<", MEASURED: "", ABOVE: ">"}[censoring] + format_value(value)


def _attach_dates(record: Record, dates: Iterable[object], options: ReadOptions, parts: NamedColumns = ()) -> Record:
    """Return the record with a time axis built from `dates`, and with any notes and cautions about them.

    `parts` holds any further columns that complete the dates, such as the month level of a (year, month) index.
    """
    axis, notes = time_axis_from_dates(dates, record.present, options, parts)
    cautions = (*record.pending_cautions, *cautions_from_notes(notes))
    return replace(record, axis=axis, pending_cautions=cautions).with_notes(prefix_notes(axis.table.name, notes))


def _record_from_numbers(observations: Any, options: ReadOptions) -> Record:
    """Build an undated record from a flat sequence of numbers, skipping missing values and missing-value codes.

    Raise InputError if the input is not such a sequence, contains an infinity, or has no numbers.
    """
    try:
        if hasattr(observations, "__array__"):
            array: NDArray[Any] = as_masked_array(observations)
        else:
            array = np.ma.asarray(_replace_missing_with_nan(observations, options))
        if array.ndim != 1 or array.dtype.kind not in "iufO" or isinstance(observations, bytes):
            raise TypeError
        if array.dtype.kind == "O":
            array = _replace_missing_with_nan(array, options)
        values = np.ma.filled(array.astype(np.float64), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "observations must be a flat sequence of numbers, a file, a DataFrame, or a record from read_record"
        ) from None
    if options.zero_numbers:
        values = np.where(np.isin(values, options.zero_numbers), 0.0, values)
    require(Message("observations"), values, ~np.isinf(values), "finite")
    values, notes = mask_missing_codes_in_array(
        values, series_name(observations), attributes_text(observations), options, fill_values(observations)
    )
    is_missing = np.isnan(values)
    if is_missing.all():
        raise InputError("observations must contain at least one number")
    skipped = int(np.count_nonzero(is_missing))
    if skipped:
        values = values[~is_missing]
    censoring = np.zeros(len(values), np.int8)
    record = Record(values, censoring, skipped, is_missing=is_missing, pending_cautions=cautions_from_notes(notes))
    return record.with_notes(prefix_notes("observations", notes))


def _replace_missing_with_nan(observations: Iterable[object], options: ReadOptions) -> NDArray[Any]:
    """Return the items as an array, with NaN for nulls and the user's missing-value strings, and 0 for their zeros."""
    cells = list(observations)
    missing_texts = options.missing_words
    if set(map(type, cells)) <= {float, int}:  # This fast path covers most lists.
        return np.asarray(cells)
    cells = [0 if isinstance(cell, str) and normalise_name(cell) in options.zero_texts else cell for cell in cells]
    return array_as_printed(
        [np.nan if is_null(cell) or (isinstance(cell, str) and cell in missing_texts) else cell for cell in cells]
    )
