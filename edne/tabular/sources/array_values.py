"""The values and attributes of one array, column or series, whichever library it comes from."""

import calendar
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.common.single_precision import array_as_printed, as_stored_array, is_narrow_float
from edne.errors import InputError

_FILL_ATTRIBUTES = ("_FillValue", "missing_value")


def as_masked_array(values: Any) -> "np.ma.MaskedArray[Any, Any]":
    """Return an array-like object as a plain masked array, without any unit, and with float32 values as they print."""
    if hasattr(values, "ncattrs"):  # A netCDF4 Variable applies its mask and its scale when it is sliced.
        values = values[...]
    mask = np.ma.getmask(values) if isinstance(values, np.ndarray) else np.ma.nomask
    return np.ma.MaskedArray(array_as_printed(values), mask)


def column_cells(column: Any) -> Iterable[object]:
    """Return a column in a form that can be iterated to give its cells.

    Iterating the column itself may widen a float32, or give wrappers such as DataArrays, Arrow scalars or quantities.
    """
    if hasattr(column, "dims"):  # an xarray DataArray
        column = column.to_index() if _has_time_zone(column) else column.values
    if hasattr(column, "ncattrs"):  # a netCDF4 Variable
        column = column[...]
    if _holds_narrow_floats(column) or (isinstance(column, np.ndarray) and column.dtype.kind in "iuf"):
        column = as_masked_array(column).tolist()
    elif hasattr(column, "to_pylist"):  # an Arrow array
        column = column.to_pylist()
    cells: Iterable[object] = column
    return cells


def as_datetime64(dates: Any) -> NDArray[np.datetime64] | None:
    """Return the dates as a datetime64 array, or None if they are of another type or would lose a time zone or mask."""
    if not hasattr(dates, "dtype") or _has_time_zone(dates) or isinstance(dates, np.ma.MaskedArray):
        return None
    array = np.asarray(dates)
    return array if array.dtype.kind == "M" else None


def series_name(data: Any) -> str | None:
    """Return the name of a Series or DataArray ("" if it is unnamed), or None for a plain list or array."""
    if not hasattr(data, "name"):
        return None
    return label_text(data.name)


def label_text(label: object) -> str:
    """Return the name of a series or an index level as text, or "" if it is null."""
    return "" if is_null(label) else str(label)


def attributes_text(data: Any) -> str:
    """Return an object's attributes as lines of "key = value". Their wording may declare a missing-value code."""
    return "\n".join(f"{key} = {value!s}" for key, value in _attributes(data).items())


def fill_values(data: Any) -> list[float]:
    """Return the numbers that an array's `_FillValue` and `missing_value` attributes define as missing."""
    fills = []
    for key in _FILL_ATTRIBUTES:
        declared = np.ravel(_attributes(data).get(key, ()))
        if declared.dtype.kind not in "iuf":
            continue
        fills += declared.astype(float).tolist()
        # The attribute and the data may differ in precision.
        if is_narrow_float(getattr(data, "dtype", None)):
            with np.errstate(over="ignore"):
                declared = declared.astype(data.dtype)
        fills += array_as_printed(declared).astype(float).tolist()
    return list(dict.fromkeys(fills))


def elapsed_time_unit(data: Any) -> str:
    """Return the unit of netCDF times that have not been decoded, such as "days since 1950-01-01", or else ""."""
    unit = str(_attributes(data).get("units", ""))
    return unit if " since " in unit else ""


def is_null(cell: object) -> bool:
    """Return True for None, NumPy's masked constant, and pandas' NA and NaT. A float NaN gives False."""
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def to_printable_value(cell: Any) -> object:
    """Return a value whose `str` is what a data file would contain for this cell.

    Bytes are decoded, and a DataArray of one value is unwrapped. A weekly pandas Period becomes its first day, and a
    quarterly one becomes its first month. Raise InputError for a date that only a climate model's calendar has.
    """
    if isinstance(cell, float | int | str):  # This fast path covers most cells.
        return cell
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "replace")
    if getattr(cell, "dims", None) == ():
        return to_printable_value(cell.values[()])
    if hasattr(cell, "calendar"):  # a cftime date
        _require_gregorian_day(cell)
    if type(cell).__name__ == "Period":
        if cell.freqstr[0] == "W":
            return cell.asfreq("D", "start")
        if cell.freqstr[0] == "Q":
            return cell.asfreq("M", "start")
    return cell


def _require_gregorian_day(date: Any) -> None:
    """Raise InputError for a date such as 30 February. Every other month is long enough for any calendar's days."""
    days_in_february = 29 if calendar.isleap(date.year) else 28
    if date.month == 2 and date.day > days_in_february:
        raise InputError(
            f"the dates use the {date.calendar} calendar, and {date.year}-02-{date.day} does not exist in the standard "
            "calendar. Convert them first, for example with xarray's convert_calendar."
        )


def _attributes(data: Any) -> Mapping[Any, Any]:
    """Return the `attrs` of a Series or DataArray, or an empty mapping for an object that has none."""
    attributes = getattr(data, "attrs", None)
    if isinstance(attributes, Mapping):
        return attributes
    if hasattr(data, "ncattrs"):  # A netCDF4 Variable masks its own fill values, so only its unit is of use.
        return {"units": getattr(data, "units", "")}
    return {}


def _has_time_zone(dates: Any) -> bool:
    """Return True for a polars, pandas or xarray array of times with a zone, which NumPy would shift to UTC."""
    dtype = getattr(dates.dtype, "pyarrow_dtype", dates.dtype)
    return bool(getattr(dtype, "time_zone", None) or getattr(dtype, "tz", None))


def _holds_narrow_floats(column: Any) -> bool:
    """Return True for an array of float32 or float16 values, including a nullable, categorical or Arrow one."""
    try:
        return hasattr(column, "__array__") and is_narrow_float(as_stored_array(column).dtype)
    except (TypeError, ValueError, NotImplementedError):  # NumPy cannot represent every type of column.
        return False
