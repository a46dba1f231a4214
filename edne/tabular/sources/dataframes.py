"""Access to the objects of pandas, polars, Arrow and xarray.

They are recognised by their attributes, so none of those libraries needs to be installed.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from edne.tabular.column_roles import INDEX_NAMES, TIME_NAMES, find_year_names
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.sources.array_values import column_cells, elapsed_time_unit, label_text
from edne.tabular.sources.datasets import is_dataset

NamedColumns = Sequence[tuple[str, Iterable[object]]]  # (name, cells) pairs, because two columns may share a name

_CELLS_CHECKED_FOR_DATES = 100
_PLAUSIBLE_YEARS = range(1000, 2200)


def has_named_columns(data: Any) -> bool:
    """Return True for a mapping, a structured array, or an object with a `columns` attribute, such as a DataFrame."""
    if is_netcdf_group(data):
        return True
    return isinstance(data, Mapping) or bool(_structured_field_names(data)) or "columns" in dir(data)


def is_netcdf_group(data: object) -> bool:
    """Return True for a netCDF4 Dataset or Group. Its class is examined, as its `getattr` may raise KeyError."""
    return hasattr(type(data), "createVariable")


def is_indexed_series(data: Any) -> bool:
    """Return True for a pandas Series or an xarray DataArray."""
    return hasattr(data, "name") and (hasattr(data, "coords") or hasattr(getattr(data, "index", None), "nlevels"))


def extract_columns(data: Any) -> NamedColumns:
    """Return the (name, cells) pairs of a DataFrame, mapping or similar table, or an empty list if it has none."""
    if is_dataset(data):
        data = data.to_dataframe()
    if hasattr(data, "column_names"):  # an Arrow table
        return [(name, column_cells(column)) for name, column in zip(data.column_names, data.columns, strict=True)]
    if hasattr(data, "collect_schema"):  # a polars DataFrame or LazyFrame
        return [(column.name, column_cells(column)) for column in data.lazy().collect().get_columns()]
    if row_keys := _nested_mapping_row_keys(data):
        return [(str(name), [column.get(key) for key in row_keys]) for name, column in data.items()]
    if hasattr(data, "items"):  # a pandas DataFrame, or a mapping
        return [(str(name), column_cells(column)) for name, column in data.items()]
    return [(name, column_cells(data[name])) for name in _structured_field_names(data)]


def labels_in_index(data: Any) -> NamedColumns:
    """Return the coordinates of a Dataset, or the index levels of a Series, other than those in `dates_in_index`.

    Times that have not been decoded are left out, because a number of days could be mistaken for a year.
    """
    if not (is_dataset(data) or is_indexed_series(data)):
        return []
    levels = _index_levels(data)
    if hasattr(data, "coords"):
        # The positions along a dimension that has no coordinate are of use only if there are several dimensions.
        keys = data.coords if len(data.dims) == 1 else [*data.coords, *data.dims]
        names = {str(key) for key in keys if not elapsed_time_unit(data[key])}
        levels = [(name, cells) for name, cells in levels if name in names]
    date_names = [name for name, _ in dates_in_index(data)]
    return [(name, cells) for name, cells in levels if name not in date_names]


def are_years(cells: Any) -> bool:
    """Return True if the cells are all whole numbers that could be years."""
    array = np.asarray(cells)
    return array.dtype.kind in "iuf" and bool(np.isin(array, _PLAUSIBLE_YEARS).all())


def dates_in_index(data: Any) -> NamedColumns:
    """Return the index levels (or xarray coordinates) that date the rows, as (name, cells) pairs.

    The levels that hold dates, or have a name such as "year", come first. Any with names such as "month" or "day"
    follow. The result is empty if there is no level of the first kind, unless the columns are named for years. The
    index may then give the time of year, so all its levels are returned if they are not just row numbers.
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
        has_years_across = find_year_names([str(name) for name in getattr(data, "columns", ())]) if levels else {}
        return [(name, cells) for name, cells in levels if has_years_across and (name or cells.dtype.kind == "O")]
    part_levels = [position for position, (name, _) in enumerate(levels) if INDEX_NAMES.fullmatch(normalise_name(name))]
    return [levels[position] for position in dict.fromkeys(date_levels + part_levels)]


def _index_levels(data: Any) -> list[tuple[str, Any]]:
    """Return the levels of a pandas index, or the one-dimensional coordinates of a DataArray, as (name, cells) pairs.

    Grouping by year and month leaves two adjacent levels with the same name. They are renamed "year" and "month".
    """
    if is_dataset(data):
        data = data.to_dataframe()
    index: Any = getattr(data, "index", None)
    level_count = getattr(index, "nlevels", 0)
    levels = [(label_text(index.names[level]), index.get_level_values(level)) for level in range(level_count)]
    if hasattr(data, "dims"):  # an xarray DataArray
        levels = [(str(name), _coordinate_values(array)) for name, array in data.coords.items() if array.ndim == 1]
    for position, ((name, years), (next_name, months)) in enumerate(pairwise(levels)):
        if name == next_name and set(months) == set(range(1, 13)) and years[0] in _PLAUSIBLE_YEARS:
            levels[position] = ("year", years)
            levels[position + 1] = ("month", months)
    return levels


def _coordinate_values(coordinate: Any) -> Any:
    """Return the values of an xarray coordinate. Those of a pandas type, such as times with a zone, keep that type."""
    return coordinate.values if isinstance(coordinate.dtype, np.dtype) else coordinate.to_index()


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
