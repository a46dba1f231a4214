"""Columns that a program already holds, as a Table, so that they are judged just as a file's are."""

from collections.abc import Iterable, Mapping

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import unmistakable
from edne.tabular.dialects import PLAIN
from edne.tabular.grid import CELL_BORDERS, split
from edne.tabular.options import Options, options
from edne.tabular.table import Table


def table_of(name: str, columns: Mapping[str, Iterable[object]], reading: Options | None = None) -> Table:
    """A pandas DataFrame will do. Its first row is line 1."""
    try:
        cells = {str(title): [_text(cell) for cell in column] for title, column in columns.items()}
        rows = [CELL_BORDERS.join(row) + "\n" for row in zip(*cells.values(), strict=True)]
    except (AttributeError, TypeError, ValueError):
        rows = []
    if not rows:
        raise InputError(f"{name} must be a sequence, or columns of one length by name, and not be empty")
    grid = split("".join(rows).encode("utf-8", "replace"), CELL_BORDERS)
    return Table(name, list(cells), grid, np.arange(len(rows)), {}, PLAIN, reading or options(), "")


def is_blank(cell: object) -> bool:
    """pandas is known by its names, so that it need not be installed."""
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def _text(cell: object) -> str:
    text = "" if is_blank(cell) else " ".join(str(cell).split())
    return text if isinstance(cell, str) else unmistakable(text)
