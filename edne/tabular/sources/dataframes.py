"""The objects of pandas, polars, Arrow and xarray, known by their methods so that none need be installed."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from edne.tabular.column_roles import INDEX_NAMES, TIME_NAMES
from edne.tabular.parsing.cells import normalise_name

NamedColumns = Sequence[tuple[str, Iterable[object]]]  # columns, two of which may have one name

_GLANCE = 100  # cells


def is_columns(given: Any) -> bool:
    return isinstance(given, Mapping) or bool(_fields_of(given)) or "columns" in dir(given)


def columns_of(given: Any) -> NamedColumns:
    """Empty if it has none."""
    if hasattr(given, "data_vars"):  # xarray's Dataset
        given = given.to_dataframe()
    if hasattr(given, "column_names"):  # Arrow
        return [(name, column.to_pylist()) for name, column in zip(given.column_names, given.columns, strict=True)]
    if hasattr(given, "collect_schema"):  # polars, lazy or not
        return [(column.name, column) for column in given.lazy().collect().get_columns()]
    if keys := _keys_of_rows(given):
        return [(str(name), [column.get(key) for key in keys]) for name, column in given.items()]
    if hasattr(given, "items"):
        return [(str(name), cells.values if hasattr(cells, "dims") else cells) for name, cells in given.items()]
    return [(name, given[name]) for name in _fields_of(given)]


def dates_in_index(given: Any) -> NamedColumns:
    """The levels of an index, or the coordinates, that hold dates or are named for them. Then their months and days."""
    if keys := _keys_of_rows(given):
        return [("", keys)] if _holds_dates(keys) else []
    if hasattr(given, "data_vars"):
        given = given.to_dataframe()
    index: Any = getattr(given, "index", None)
    levels = [(str(index.names[at] or ""), index.get_level_values(at)) for at in range(getattr(index, "nlevels", 0))]
    if hasattr(given, "dims"):  # xarray's DataArray
        levels = [(str(name), along.values) for name, along in given.coords.items() if along.ndim == 1]
    for at, ((name, years), (same_name, months)) in enumerate(pairwise(levels)):
        if name == same_name and set(months) == set(range(1, 13)) and years[0] in range(1000, 2200):
            levels[at : at + 2] = ("year", years), ("month", months)  # as groupby leaves them
    dates = [
        at
        for at, (name, cells) in enumerate(levels)
        if TIME_NAMES.fullmatch(normalise_name(name)) or _holds_dates(cells)
    ]
    parts = [at for at, (name, _) in enumerate(levels) if INDEX_NAMES.fullmatch(normalise_name(name))]
    return [levels[at] for at in dict.fromkeys(dates + parts) if dates]


def series_name(given: Any) -> str | None:
    """None for bare numbers, as in a list or an array."""
    return str(given.name or "") if hasattr(given, "name") else None


def attributes_text(given: Any) -> str:
    """The attributes of a DataArray, which may declare its fill."""
    return "\n".join(f"{key} = {value}" for key, value in getattr(given, "attrs", {}).items())


def is_null(cell: object) -> bool:
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def plain(cell: Any) -> object:
    """A cell that prints as a file would have it. A week or a quarter is dated by its start."""
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "replace")
    if type(cell).__name__ == "Period" and cell.freqstr[0] in "WQ":
        return cell.asfreq("D" if cell.freqstr[0] == "W" else "M", "start")
    return cell


def _fields_of(given: Any) -> tuple[str, ...]:
    """Of a structured array."""
    return getattr(getattr(given, "dtype", None), "names", None) or ()


def _keys_of_rows(given: Any) -> list[object]:
    """The index, where each column maps it to its cells, as in a DataFrame's to_dict()."""
    if not isinstance(given, Mapping) or not all(isinstance(column, Mapping) for column in given.values()):
        return []
    return list(dict.fromkeys(key for column in given.values() for key in column))


def _holds_dates(cells: Any) -> bool:
    return any(hasattr(cell, "year") or isinstance(cell, np.datetime64) for cell in cells[:_GLANCE])
