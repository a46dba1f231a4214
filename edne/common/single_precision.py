"""Conversion of single-precision numbers to the decimals that they print as.

The float32 nearest to 1.1 is exactly 1.10000002384185791015625. An ordinary conversion to double precision keeps those
digits, so the value would exceed a threshold of 1.1. Here it becomes the double nearest to 1.1.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals

# Rounding a float32 to six significant digits recovers any shorter decimal too, and nine digits are always enough.
_SIGNIFICANT_DIGITS = (6, 7, 8, 9)
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # Higher powers are not exact in a double.
_ARITHMETIC_RANGE = (1e-13, 1e22)  # the magnitudes for which those powers are enough
_TIE_TOLERANCE = 1e-6  # in units of the last digit kept


def is_narrow_float(dtype: object) -> bool:
    """Return True for NumPy's float32 and float16 types, in either byte order."""
    return isinstance(dtype, np.dtype) and dtype.kind == "f" and dtype.itemsize < 8


def as_stored_array(values: Any) -> NDArray[Any]:
    """Convert to a plain array. Unlike `np.asarray`, never widen the float32 of a sparse or nullable pandas array."""
    dtype = getattr(values, "dtype", None)
    for attribute in "subtype", "numpy_dtype":
        stored_type = getattr(dtype, attribute, None)
        if is_narrow_float(stored_type):
            return np.asarray(values.astype(stored_type), stored_type)
    return np.asarray(values)


def array_as_printed(values: Any) -> NDArray[Any]:
    """Convert to a plain array, as `np.asarray` does, with each float32 or float16 as the decimal that it prints as."""
    if isinstance(values, list | tuple):
        # NumPy would widen a float32 in the ordinary way if the list also held a Python number.
        item_types = set(map(type, values))
        if not (item_types <= {float, int, np.float64} or item_types == {np.float32}):
            values = [_item_as_printed(item) for item in values]
    array = as_stored_array(values)
    if is_narrow_float(array.dtype):
        return _shortest_decimals(array.ravel()).reshape(array.shape)
    if array.dtype.kind == "O":
        return np.fromiter(map(_item_as_printed, array.flat), object, array.size).reshape(array.shape)
    return array


def _item_as_printed(item: Any) -> object:
    if isinstance(item, np.float32 | np.float16):
        return float(np.format_float_scientific(item))
    if isinstance(item, list | tuple) or is_narrow_float(getattr(item, "dtype", None)):
        return array_as_printed(item)[()]
    return item


def _shortest_decimals(values: NDArray[Any]) -> Reals:
    """Return, for each value of a flat array, the shortest decimal that rounds to it.

    Formatting a value is slow, so that is done only for those that rounding by arithmetic leaves undecided.
    """
    decimals = np.full(len(values), np.nan)
    if values.dtype.itemsize == 4:
        decimals = _shortest_decimals_by_rounding(values)
    is_undecided = np.isnan(decimals) & ~np.isnan(values)
    distinct, positions = np.unique(values[is_undecided], return_inverse=True)
    decimals[is_undecided] = np.array([_item_as_printed(value) for value in distinct], float)[positions]
    return decimals


def _shortest_decimals_by_rounding(singles: NDArray[np.float32]) -> Reals:
    """Round each value to more and more digits until it converts back to the same float32. NaN means undecided."""
    decimals = np.where(singles == 0, singles, np.nan).astype(np.float64)
    low, high = _ARITHMETIC_RANGE
    magnitudes = np.abs(singles)
    pending = np.flatnonzero((magnitudes > low) & (magnitudes < high))
    for digits in _SIGNIFICANT_DIGITS:
        exact = singles[pending].astype(np.float64)
        places = digits - 1 - np.floor(np.log10(np.abs(exact))).astype(int)
        multiplier = _POWERS_OF_TEN[np.maximum(places, 0)]
        divisor = _POWERS_OF_TEN[np.maximum(-places, 0)]
        scaled = exact * multiplier / divisor
        whole = np.rint(scaled)
        rounded = whole * divisor / multiplier
        converts_back = rounded.astype(np.float32) == singles[pending]
        is_near_tie = np.abs(scaled - whole) > 0.5 - _TIE_TOLERANCE
        is_decided = converts_back & ~is_near_tie
        decimals[pending[is_decided]] = rounded[is_decided]
        pending = pending[~converts_back & ~is_near_tie]
    return decimals
