"""Access to the objects of pandas, polars, Arrow and xarray.

They are recognised by their attributes, so none of those libraries needs to be installed.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from edne.tabular.column_roles import INDEX_NAMES, TIME_NAMES
from edne.tabular.parsing.cells import normalise_name

NamedColumns = Sequence[tuple[str, Iterable[object]]]  # (name, cells) pairs, because two columns may share a name

_CELLS_CHECKED_FOR_DATES = 100
_PLAUSIBLE_YEARS = range(1000, 2200)


def has_named_columns(data: Any) -> bool:
    """Return True for a mapping, a structured array, or an object with a `columns` attribute, such as a DataFrame."""
    return isinstance(data, Mapping) or bool(_structured_field_names(data)) or "columns" in dir(data)


def extract_columns(data: Any) -> NamedColumns:
    """Return the (name, cells) pairs of a DataFrame, mapping or similar table, or an empty list if it has none."""
    if hasattr(data, "data_vars"):  # an xarray Dataset
        data = data.to_dataframe()
    if hasattr(data, "column_names"):  # an Arrow table
        return [(name, column.to_pylist()) for name, column in zip(data.column_names, data.columns, strict=True)]
    if hasattr(data, "collect_schema"):  # a polars DataFrame or LazyFrame
        return [(column.name, column) for column in data.lazy().collect().get_columns()]
    if row_keys := _nested_mapping_row_keys(data):
        return [(str(name), [column.get(key) for key in row_keys]) for name, column in data.items()]
    if hasattr(data, "items"):  # a pandas DataFrame, or a mapping whose columns may be xarray DataArrays
        return [(str(name), cells.values if hasattr(cells, "dims") else cells) for name, cells in data.items()]
    return [(name, data[name]) for name in _structured_field_names(data)]


def dates_in_index(data: Any) -> NamedColumns:
    """Return the index levels (or xarray coordinates) that date the rows, as (name, cells) pairs.

    The levels that hold dates, or have a name such as "year", come first. Any with names such as "month" or "day"
    follow. The result is empty if there is no level of the first kind.
    """
    if row_keys := _nested_mapping_row_keys(data):
        return [("", row_keys)] if _has_date_objects(row_keys) else []
    levels = _index_levels(data)
    date_levels = [
        position
        for position, (name, cells) in enumerate(levels)
        if TIME_NAMES.fullmatch(normalise_name(name)) or _has_date_objects(cells)
    ]
    if not date_levels:
        return []
    part_levels = [position for position, (name, _) in enumerate(levels) if INDEX_NAMES.fullmatch(normalise_name(name))]
    return [levels[position] for position in dict.fromkeys(date_levels + part_levels)]


def series_name(data: Any) -> str | None:
    """Return the name of a Series or DataArray ("" if it is unnamed), or None for a plain list or array."""
    if not hasattr(data, "name"):
        return None
    return str(data.name or "")


def attributes_text(data: Any) -> str:
    """Return an object's `attrs` as lines of "key = value". Those of a DataArray may declare its fill value."""
    return "\n".join(f"{key} = {value}" for key, value in getattr(data, "attrs", {}).items())


def is_null(cell: object) -> bool:
    """Return True for None, NumPy's masked constant, and pandas' NA and NaT. A float NaN gives False."""
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def to_printable_value(cell: Any) -> object:
    """Return a value whose `str` is what a data file would contain for this cell.

    Bytes are decoded. A weekly pandas Period becomes its first day, and a quarterly one becomes its first month. Any
    other value is returned unchanged.
    """
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "replace")
    if type(cell).__name__ == "Period":
        if cell.freqstr[0] == "W":
            return cell.asfreq("D", "start")
        if cell.freqstr[0] == "Q":
            return cell.asfreq("M", "start")
    return cell


def _index_levels(data: Any) -> list[tuple[str, Any]]:
    """Return the levels of a pandas index, or the one-dimensional coordinates of a DataArray, as (name, cells) pairs.

    Grouping by year and month leaves two adjacent levels with the same name. They are renamed "year" and "month".
    """
    if hasattr(data, "data_vars"):  # an xarray Dataset
        data = data.to_dataframe()
    index: Any = getattr(data, "index", None)
    level_count = getattr(index, "nlevels", 0)
    levels = [(str(index.names[level] or ""), index.get_level_values(level)) for level in range(level_count)]
    if hasattr(data, "dims"):  # an xarray DataArray
        levels = [(str(name), coordinate.values) for name, coordinate in data.coords.items() if coordinate.ndim == 1]
    for position, ((name, years), (next_name, months)) in enumerate(pairwise(levels)):
        if name == next_name and set(months) == set(range(1, 13)) and years[0] in _PLAUSIBLE_YEARS:
            levels[position] = ("year", years)
            levels[position + 1] = ("month", months)
    return levels


def _structured_field_names(data: Any) -> tuple[str, ...]:
    """Return the field names of a NumPy structured array, or () for any other object."""
    dtype = getattr(data, "dtype", None)
    return getattr(dtype, "names", None) or ()


def _nested_mapping_row_keys(data: Any) -> list[object]:
    """Return the distinct row keys of a `{column: {row_key: cell}}` mapping, or [] for any other object.

    `DataFrame.to_dict()` returns such a mapping.
    """
    if not isinstance(data, Mapping) or not all(isinstance(column, Mapping) for column in data.values()):
        return []
    return list(dict.fromkeys(key for column in data.values() for key in column))


def _has_date_objects(cells: Any) -> bool:
    """Return True if any of the first 100 cells is a date object, such as a datetime or a NumPy datetime64."""
    return any(hasattr(cell, "year") or isinstance(cell, np.datetime64) for cell in cells[:_CELLS_CHECKED_FOR_DATES])
