"""Columns that a program already holds, as a Table, so that they are judged just as a file's are."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from edne.common.formatting import join_with_and
from edne.common.text_files import PathLike
from edne.errors import InputError
from edne.tabular.column_roles import TIME_NAMES, could_be_dates
from edne.tabular.dialects import PLAIN
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import normalise_name, unmistakable
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, split_into_grid
from edne.tabular.sources.dataframes import NamedColumns, columns_of, dates_in_index, is_columns, is_null, plain
from edne.tabular.sources.files import read_table
from edne.tabular.sources.row_selection import selected
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.values.numbers import quote_cell

Columns = Mapping[str, Iterable[object]]  # a DataFrame will do
FileOrColumns = PathLike | Columns

_FOR_FILES_ALONE = ("sheet", "encoding", "header_line", "last_line")
_YEAR = re.compile(r"[0-9]{4}([-/][0-9]+)?")  # or a season


def is_file_or_columns(given: object) -> bool:
    return isinstance(given, str | os.PathLike) or is_columns(given)


def as_table(
    given: FileOrColumns, name: str, wanted: str | int | None, options: ReadOptions, index: bool = False
) -> DataTable:
    """With `index`, the dates in a DataFrame's index are its last columns. Its first row is line 1."""
    if isinstance(given, str | os.PathLike):
        return read_table(given, options, wanted)
    table = _table_of(name, columns_of(given), dates_in_index(given) if index else [], options)
    idle = [keyword for keyword in options.given if keyword in _FOR_FILES_ALONE]
    table = selected(table)
    notes = (
        *map(Note, unused_keyword_notes(idle, "these columns are no file")),
        *table.notes,
        *_notes_on_summaries(table),
    )
    return replace(table, notes=notes)


def has_year_column(given: FileOrColumns) -> bool:
    """Whether, besides the dates of its index, a column is called "year", "date" or the like, or runs as years do."""
    for title, column in columns_of(given) if dates_in_index(given) else ():
        cells = [_text(cell) for cell in islice(column, SAMPLE_ROWS)]
        if TIME_NAMES.fullmatch(normalise_name(title)) or (
            could_be_dates(title, cells) and any(map(_YEAR.fullmatch, cells))
        ):
            return True
    return False


def unused_keyword_notes(keywords: list[str], why: str) -> list[str]:
    """A note, if there are any."""
    return [f"{join_with_and(keywords)} {'is' if len(keywords) == 1 else 'are'} not used, as {why}"] if keywords else []


def table_from_dates(dates: Iterable[object], count: int, options: ReadOptions, parts: NamedColumns = ()) -> DataTable:
    """The first column is named so that small numbers count as years. `parts` may hold their months and days."""
    instants = np.asarray(dates) if hasattr(dates, "dtype") and not parts else None
    if instants is not None and instants.dtype.kind == "M" and instants.shape == (count,):
        return _table_of_lines("dates", ["year"], _iso_lines(instants), options)
    each = list(dates) if isinstance(dates, Iterable) and not isinstance(dates, str) else []
    if len(each) != count:
        raise InputError(f"dates must have one for each of the {count:,} observations and gaps")
    return _table_of("dates", [("year", each), *parts], [], options)


def _notes_on_summaries(table: DataTable) -> Iterator[Note]:
    """A file's would be passed over. Here every row is the program's own choice."""
    for index in range(len(table.names)):
        if any(map(is_summary_label, set(table.sample[index]))):
            texts, which = table.column(index).distinct()
            labelled = np.array(list(map(is_summary_label, texts)))[which]
            if not labelled.all():
                label = quote_cell(table.column(index)[int(labelled.argmax())])
                says = f"labelled like a summary ({label}), but counted"
                yield Note(
                    says, table.lines(labelled), caution="total", remedy="Drop any such row that is no observation"
                )


def _table_of(name: str, columns: NamedColumns, from_index: NamedColumns, options: ReadOptions) -> DataTable:
    own = [title for title, _ in columns]
    titled = [*columns, *((title or "index", level) for title, level in from_index if title not in own)]
    try:
        cells = [[_text(cell) for cell in column] for _, column in titled]
        rows = [WORKBOOK_SEPARATOR.join(row) + "\n" for row in zip(*cells, strict=True)]
    except (TypeError, ValueError):
        rows = []
    if not rows:
        raise InputError(f"{name} must be named columns of one length, and not be empty")
    table = _table_of_lines(name, [title for title, _ in titled], "".join(rows).encode("utf-8", "replace"), options)
    return replace(table, from_index=len(titled) - len(own))


def _table_of_lines(name: str, names: list[str], text: bytes, options: ReadOptions) -> DataTable:
    return DataTable(
        name, names, split_into_grid(text, WORKBOOK_SEPARATOR), np.arange(text.count(b"\n")), {}, PLAIN, options, ""
    )


def _iso_lines(instants: NDArray[np.datetime64]) -> bytes:
    """Many times quicker than asking each for its text."""
    return b"\n".join(instants.astype("S").tolist()).replace(b"NaT", b"") + b"\n"


def _text(cell: object) -> str:
    text = "" if is_null(cell) else " ".join(str(plain(cell)).split())
    if isinstance(cell, str):
        return text
    return "" if text == "nan" else unmistakable(text)
