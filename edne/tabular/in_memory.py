"""Columns that a program already holds, as a Table, so that they are judged just as a file's are."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.errors import InputError
from edne.tabular.cells import folded, unmistakable
from edne.tabular.dialects import PLAIN
from edne.tabular.grid import CELL_BORDERS, split
from edne.tabular.options import Options, options
from edne.tabular.reader import read_table
from edne.tabular.roles import TIME_NAMES
from edne.tabular.selection import selected
from edne.tabular.table import Table
from edne.text import PathLike

Source = PathLike | Mapping[str, Iterable[object]]


def as_table(source: Source, name: str, wanted: str | int | None, reading: Mapping[str, Any]) -> Table:
    """A file or columns. `reading` holds the keywords of `read_record`."""
    if isinstance(source, str | os.PathLike):
        return read_table(source, options(**reading), wanted)
    return selected(table_of(name, source, options(**reading)))


def table_of(name: str, columns: Mapping[str, Iterable[object]], reading: Options | None = None) -> Table:
    """A pandas DataFrame will do. Its first row is line 1."""
    try:
        cells = {str(title): [_text(cell) for cell in column] for title, column in columns.items()}
        rows = [CELL_BORDERS.join(row) + "\n" for row in zip(*cells.values(), strict=True)]
    except (AttributeError, TypeError, ValueError):
        rows = []
    if not rows:
        raise InputError(f"{name} must be named columns of one length, and not be empty")
    return _table_of_lines(name, list(cells), "".join(rows).encode("utf-8", "replace"), reading or options())


def table_of_dates(dates: Iterable[object], count: int) -> Table:
    """One column, named so that small numbers count as years."""
    is_numpy_dates = hasattr(dates, "dtype") and np.asarray(dates).dtype.kind == "M"
    if is_numpy_dates and np.asarray(dates).shape == (count,):
        return _table_of_lines("dates", ["year"], _iso_lines(np.asarray(dates)), options())
    listed = list(dates) if isinstance(dates, Iterable) and not isinstance(dates, str) else []
    if len(listed) != count:
        raise InputError(f"dates must have one for each of the {count:,} observations and gaps")
    return table_of("dates", {"year": listed})


def index_of_dates(observations: object) -> Iterable[object] | None:
    """A pandas series' index, if it holds dates or is named for them."""
    index: Any = getattr(observations, "index", None)
    if not hasattr(index, "inferred_type"):
        return None
    holds_dates = index.inferred_type in ("datetime64", "datetime", "date", "period")
    return index if holds_dates or TIME_NAMES.fullmatch(folded(str(index.name))) else None


def is_blank(cell: object) -> bool:
    """pandas is known by its names, so that it need not be installed."""
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def _table_of_lines(name: str, names: list[str], text: bytes, reading: Options) -> Table:
    return Table(name, names, split(text, CELL_BORDERS), np.arange(text.count(b"\n")), {}, PLAIN, reading, "")


def _iso_lines(instants: NDArray[np.datetime64]) -> bytes:
    """Many times quicker than asking each for its text."""
    return b"\n".join(instants.astype("S").tolist()).replace(b"NaT", b"") + b"\n"


def _text(cell: object) -> str:
    text = "" if is_blank(cell) else " ".join(str(cell).split())
    return text if isinstance(cell, str) else unmistakable(text)
