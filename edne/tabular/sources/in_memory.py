"""Conversion of DataFrames and other in-memory columns to a `DataTable`.

The cells are written as text, so that the same rules apply to them as to the cells of a file.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.common.formatting import join_with_and
from edne.common.text_files import PathLike, printable
from edne.errors import InputError
from edne.tabular.column_roles import TIME_NAMES, could_be_dates
from edne.tabular.dialects import PLAIN
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import disambiguate_decimal_point, normalise_name
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, split_into_grid
from edne.tabular.sources.array_values import (
    as_datetime64,
    attributes_text,
    column_cells,
    elapsed_time_unit,
    fill_values,
    is_null,
    series_name,
    to_printable_value,
)
from edne.tabular.sources.dataframes import (
    NamedColumns,
    are_years,
    dates_in_index,
    extract_columns,
    has_named_columns,
    is_indexed_series,
    is_netcdf_group,
    labels_in_index,
)
from edne.tabular.sources.datasets import is_dataset, select_variable
from edne.tabular.sources.files import read_table
from edne.tabular.sources.row_selection import apply_row_filters
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.values.numbers import quote_cell

Columns = Mapping[str, Iterable[object]]  # A DataFrame is accepted too.
FileOrColumns = PathLike | Columns

_FILE_ONLY_OPTIONS = ("sheet", "encoding", "header_line", "last_line")
_UNNAMED_SERIES = "value"  # the column name for a series that has no name of its own
_YEAR_OR_SEASON = re.compile(r"[0-9]{4}([-/][0-9]+)?")  # 1990 or 1990/91


def is_file_or_columns(data: object) -> bool:
    """Return True for a path, or for named columns such as a DataFrame or a mapping."""
    return isinstance(data, str | os.PathLike) or has_named_columns(data)


def as_table(
    data: FileOrColumns, name: str, wanted: str | int | None, options: ReadOptions, index: bool = False
) -> DataTable:
    """Read a file, or convert in-memory columns, to a table, and apply the row filters.

    Parameters
    ----------
    data
        A path, named columns such as a DataFrame, or a Series or DataArray. Messages call the first row line 1.
    name
        What messages call the in-memory columns. A file keeps its own name.
    wanted
        The column that the caller will ask for, which helps to identify a file's header or a Dataset's dimensions.
    options
        The reading options. Any that apply only to files get a note if `data` is not a file.
    index
        If True, the dates in a DataFrame's index are appended as its last columns.
    """
    if isinstance(data, str | os.PathLike):
        return read_table(data, options, wanted)
    _reject_netcdf_group(data, name)
    table = apply_row_filters(_table_from_object(data, name, wanted, options, index))
    unused_options = [keyword for keyword in options.specified_names if keyword in _FILE_ONLY_OPTIONS]
    option_notes = [
        Note(text) for text in unused_keyword_notes(unused_options, "the data are not being read from a file")
    ]
    return replace(table, notes=(*option_notes, *table.notes, *_summary_label_notes(table)))


def as_event_table(
    data: FileOrColumns, wanted: str | int | None, options: ReadOptions, is_date_column_named: bool
) -> DataTable:
    """Return a table of events, as `as_table` does.

    An ordinary column of years is preferred to dates in the index, unless the user has named the date column.
    """
    _reject_netcdf_group(data, "events")
    if is_indexed_series(data):
        is_undated = not (is_date_column_named or dates_in_index(data))
        if is_undated and any(name == "time" and are_years(cells) for name, cells in labels_in_index(data)):
            options = replace(options, date_column="time")  # Events need not be in order, as detection requires.
        return as_table(data, "events", wanted, options, index=True)
    selected = select_variable(data, "events", wanted)[0] if is_dataset(data) else data
    return as_table(data, "events", wanted, options, index=is_date_column_named or not _has_year_column(selected))


def _has_year_column(data: FileOrColumns) -> bool:
    """Return True if the data have dates in their index, and also have an ordinary column of years or dates.

    A column qualifies if it has a name such as "year" or "date", or if its cells look like a sequence of years.
    """
    if not dates_in_index(data):
        return False
    for name, column in extract_columns(data):
        cells = [_cell_to_text(cell) for cell in islice(column, SAMPLE_ROWS)]
        if TIME_NAMES.fullmatch(normalise_name(name)):
            return True
        if could_be_dates(name, cells) and any(map(_YEAR_OR_SEASON.fullmatch, cells)):
            return True
    return False


def unused_keyword_notes(keywords: list[str], reason: str) -> list[str]:
    """Return a list of one sentence that says why these keywords are not used, or [] if there are no keywords."""
    if not keywords:
        return []
    verb = "is" if len(keywords) == 1 else "are"
    return [f"{join_with_and(keywords)} {verb} ignored, because {reason}"]


def table_from_dates(dates: Iterable[object], count: int, options: ReadOptions, parts: NamedColumns = ()) -> DataTable:
    """Return a table whose first column holds the dates. Raise InputError unless there are exactly `count` of them.

    That column is named "year", so that small numbers are read as years. `parts` are further columns, such as months
    and days.
    """
    if unit := elapsed_time_unit(dates):
        raise InputError(
            f'`dates` holds numbers in units of "{printable(unit)}". Decode them first, '
            "for example with netCDF4.num2date."
        )
    times = None if parts else as_datetime64(dates)
    if times is not None and times.shape == (count,):
        return _table_from_text("dates", ["year"], _format_iso_lines(times), options)
    dates = column_cells(dates)
    cells = []
    if isinstance(dates, Iterable) and not isinstance(dates, str):
        cells = list(dates)
    if len(cells) != count:
        raise InputError(f"`dates` must have one date for each of the {count:,} values, including any missing values")
    return _table_from_columns("dates", [("year", cells), *parts], [], options)


def _reject_netcdf_group(data: object, name: str) -> None:
    if is_netcdf_group(data):
        raise InputError(f"{name}: a netCDF4 Dataset cannot be read directly. Open the file with xarray.open_dataset.")


def _table_from_object(data: Any, name: str, wanted: str | int | None, options: ReadOptions, index: bool) -> DataTable:
    """Build a table of all the rows of an object in memory. The arguments are those of `as_table`."""
    if is_indexed_series(data):
        if not hasattr(data, "coords"):
            return _table_from_series(data, name, options)
        wanted = series_name(data) or _UNNAMED_SERIES
        if wanted in data.coords:
            wanted = _UNNAMED_SERIES
        data = data.to_dataset(name=wanted)
    remarks = ""
    if is_dataset(data):
        data, variable = select_variable(data, name, wanted)
        remarks = attributes_text(variable)
    index_columns = [*(dates_in_index(data) if index else []), *labels_in_index(data)]
    table = _table_from_columns(name, extract_columns(data), index_columns, options)
    arrays = data.items() if isinstance(data, Mapping) else ()
    fills = [(str(key), fill) for key, array in arrays for fill in fill_values(array)]
    return replace(table, remarks=remarks, fill_values=fills)


def _table_from_series(series: Any, name: str, options: ReadOptions) -> DataTable:
    """Build a table from a pandas Series and its index. An unnamed index of plausible years is read as years."""
    levels = [*dates_in_index(series), *labels_in_index(series)]
    notes = []
    if len(levels) == 1 and not levels[0][0] and are_years(series.index):
        levels = [("year", series.index)]
        notes.append(Note("the index has no name, but its values look like years and are read as years"))
    column_name = series_name(series)
    if not column_name or column_name in dict(levels):
        column_name = _UNNAMED_SERIES
    table = _table_from_columns(name, [(column_name, column_cells(series))], levels, options)
    fills = [(column_name, fill) for fill in fill_values(series)]
    return replace(table, notes=tuple(notes), remarks=attributes_text(series), fill_values=fills)


def _summary_label_notes(table: DataTable) -> Iterator[Note]:
    """Yield a note with the `total` caution for each column in which some rows, but not all, have a label like "Total".

    Such rows are skipped in a file. In memory they are counted, because the calling program chose to pass them.
    """
    for index in range(len(table.names)):
        if not any(map(is_summary_label, set(table.sample[index]))):
            continue
        column = table.column(index)
        texts, text_indices = column.distinct()
        is_labelled = np.array([is_summary_label(text) for text in texts])[text_indices]
        if not is_labelled.all():
            first_label = quote_cell(column[int(is_labelled.argmax())])
            message = f"labelled like a summary ({first_label}) but read as data"
            remedy = "Remove any such row that is not an observation"
            yield Note(message, table.lines(is_labelled), caution="total", remedy=remedy)


def _table_from_columns(
    table_name: str, columns: NamedColumns, index_columns: NamedColumns, options: ReadOptions
) -> DataTable:
    """Build a table from in-memory columns, followed by those index columns whose names are not already taken.

    Raise InputError if the columns are empty or differ in length.
    """
    own_names = [name for name, _ in columns]
    added_columns = [(name or "index", column_cells(cells)) for name, cells in index_columns if name not in own_names]
    all_columns = [*columns, *added_columns]
    try:
        text_columns = [[_cell_to_text(cell) for cell in cells] for _, cells in all_columns]
        rows = [WORKBOOK_SEPARATOR.join(row) + "\n" for row in zip(*text_columns, strict=True)]
    except InputError:
        raise
    except (TypeError, ValueError):
        rows = []
    if not rows:
        raise InputError(f"{table_name} must consist of named columns of equal length, with at least one row")
    column_names = [name for name, _ in all_columns]
    table = _table_from_text(table_name, column_names, "".join(rows).encode("utf-8", "replace"), options)
    return replace(table, from_index=len(added_columns))


def _table_from_text(table_name: str, column_names: list[str], text: bytes, options: ReadOptions) -> DataTable:
    """Build a table from text in which every line is a data row, with `WORKBOOK_SEPARATOR` between its cells."""
    return DataTable(
        name=table_name,
        names=column_names,
        grid=split_into_grid(text, WORKBOOK_SEPARATOR),
        rows=np.arange(text.count(b"\n")),
        places={},
        dialect=PLAIN,
        options=options,
        remarks="",
    )


def _format_iso_lines(times: NDArray[np.datetime64]) -> bytes:
    """Return the times in ISO 8601 format, one per line, with an empty line for NaT.

    This is many times faster than converting each time separately.
    """
    return b"\n".join(times.astype("S").tolist()).replace(b"NaT", b"") + b"\n"


def _cell_to_text(cell: object) -> str:
    """Return an in-memory value as the text of a cell, on one line. A null or a NaN becomes an empty cell."""
    if is_null(cell):
        return ""
    text = " ".join(str(to_printable_value(cell)).split())
    if isinstance(cell, str):
        return text
    if text == "nan":
        return ""
    return disambiguate_decimal_point(text)
