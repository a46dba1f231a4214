"""Columns that a program already holds, as a Table, so that they are judged just as a file's are."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import unmistakable
from edne.tabular.dialects import PLAIN
from edne.tabular.grid import CELL_BORDERS, split
from edne.tabular.options import Options, options
from edne.tabular.reader import read_table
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
    grid = split("".join(rows).encode("utf-8", "replace"), CELL_BORDERS)
    return Table(name, list(cells), grid, np.arange(len(rows)), {}, PLAIN, reading or options(), "")


def is_blank(cell: object) -> bool:
    """pandas is known by its names, so that it need not be installed."""
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def _text(cell: object) -> str:
    text = "" if is_blank(cell) else " ".join(str(cell).split())
    return text if isinstance(cell, str) else unmistakable(text)
