"""Validation of numeric arguments.

Each function raises InputError for a bad argument. The error names the argument (`name`) and its first bad value.
A string is a Python keyword, and the shell shows the flag with the same spelling. If the flag is spelled differently,
pass an `Option`. If there is no flag, pass a `Message`.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edne.common.arrays import Reals
from edne.common.single_precision import array_as_printed
from edne.errors import InputError, Message, Option

LARGEST_SIZE = 10**9

Name = str | Message


def as_float_array(name: Name, value: ArrayLike) -> Reals:
    """Convert an argument to an array of doubles. Raise InputError if it is not numeric or contains NaN.

    A float32 becomes the decimal that it prints as, as it does in the data with which it may be compared.
    """
    array = None
    try:
        original = array_as_printed(value)
        if original.dtype.kind in "iufO":  # integers, floats and Python objects, but not text or Booleans
            array = original.astype(np.float64)
    except OverflowError:
        raise InputError(_label(name), " is too large for a floating-point number") from None
    except (TypeError, ValueError):
        pass  # reported below, like any other value that is not numeric
    if array is None:
        raise InputError(_label(name), f" must be a number or an array of numbers, not {value!r:.40}")
    require(name, array, ~np.isnan(array), "a number")
    return array


def as_sizes(name: Name, value: ArrayLike, least: int, most: int = LARGEST_SIZE) -> Reals:
    """Convert an argument to an array of doubles, which must all be whole numbers from `least` to `most`."""
    array = as_float_array(name, value)
    is_valid = (array == np.floor(array)) & (array >= least) & (array <= most)
    require(name, array, is_valid, f"a whole number from {least} to {most:,}")
    return array


def as_size(name: Name, value: ArrayLike, least: int, most: int = LARGEST_SIZE) -> int:
    """Convert an argument to a single int, which must be from `least` to `most`."""
    return int(_as_scalar(name, as_sizes(name, value, least, most)))


def as_finite_number(name: Name, value: float) -> float:
    """Convert an argument to a single float, which must be finite."""
    number = as_float_array(name, value)
    if number.ndim or not np.isfinite(number):
        raise InputError(_label(name), f" must be one finite number, not {value!r:.40}")
    return float(number)


def as_positive_number(name: Name, value: ArrayLike) -> float:
    """Convert an argument to a single float, which must be finite and greater than zero."""
    array = as_float_array(name, value)
    require(name, array, np.isfinite(array) & (array > 0), "finite and above 0")
    return _as_scalar(name, array)


def as_past_and_rank(past: ArrayLike, rank: ArrayLike) -> tuple[Reals, Reals]:
    """Broadcast `past` and `rank` together, checking that `past` is a whole number and that 1 <= rank <= past."""
    past, rank = broadcast(past=as_sizes("past", past, 1), rank=as_float_array("rank", rank))
    upper_limit: Message = Option("--past")
    if past.size == 1:
        upper_limit = Message(upper_limit, f" ({past.item():,.0f})")
    require("rank", rank, (rank >= 1) & (rank <= past), Message("from 1 to ", upper_limit))
    return past, rank


def as_proportions(name: Name, value: ArrayLike) -> Reals:
    """Convert an argument to an array of doubles, which must all be from 0 to 1."""
    array = as_float_array(name, value)
    require(name, array, (array >= 0) & (array <= 1), "from 0 to 1")
    return array


def require(name: Name, array: Reals, holds: NDArray[np.bool_], rule: str | Message) -> None:
    """Raise InputError("<name> must be <rule>, not <value>") for the first element at which `holds` is False."""
    if not holds.all():
        raise InputError(_label(name), " must be ", rule, f", not {array[~holds].flat[0]:.15g}")


def broadcast(**arrays: Reals) -> list[Reals]:
    """Broadcast arrays to one shape, or raise an InputError that lists their names and shapes."""
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the arguments have shapes that cannot be broadcast together: {shapes}") from None


def scalar_or_array(array: ArrayLike) -> Reals:
    """Return the values as an array of doubles, or as a NumPy scalar if they have no dimensions."""
    return np.asarray(array, np.float64)[()]


def _as_scalar(name: Name, array: Reals) -> float:
    """Return a zero-dimensional array as a float, and raise InputError for any other shape."""
    if array.ndim:
        raise InputError(_label(name), " must be a single number")
    return float(array)


def _label(name: Name) -> Message:
    """Return an argument's name as an error gives it: a flag in the shell, and a keyword in Python."""
    return Option.for_keyword(name) if isinstance(name, str) else name
