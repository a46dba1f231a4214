"""Checks on arguments. Each error names the argument and the first value at fault."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edne.common.arrays import Reals
from edne.errors import InputError

LARGEST_SIZE = 10**9


def as_float_array(name: str, value: ArrayLike) -> Reals:
    try:
        given = np.asarray(value)
        array = given.astype(np.float64) if given.dtype.kind in "iufO" else None
    except OverflowError:
        raise InputError(f"{name} is too large for a double") from None
    except (TypeError, ValueError):
        array = None
    if array is None:
        raise InputError(f"{name} must be a number or an array of numbers, not {value!r:.40}")
    require(name, array, ~np.isnan(array), "a number")
    return array


def as_sizes(name: str, value: ArrayLike, least: int, most: int = LARGEST_SIZE) -> Reals:
    array = as_float_array(name, value)
    fits = (array == np.floor(array)) & (array >= least) & (array <= most)
    require(name, array, fits, f"a whole number from {least} to {most:,}")
    return array


def as_size(name: str, value: ArrayLike, least: int, most: int = LARGEST_SIZE) -> int:
    return int(_single(name, as_sizes(name, value, least, most)))


def as_finite_number(name: str, value: float) -> float:
    number = as_float_array(name, value)
    if number.ndim or not np.isfinite(number):
        raise InputError(f"{name} must be one finite number, not {value!r:.40}")
    return float(number)


def as_positive_number(name: str, value: ArrayLike) -> float:
    array = as_float_array(name, value)
    require(name, array, np.isfinite(array) & (array > 0), "finite and above 0")
    return _single(name, array)


def past_and_rank(past: ArrayLike, rank: ArrayLike) -> tuple[Reals, Reals]:
    past, rank = broadcast(past=as_sizes("past", past, 1), rank=as_float_array("rank", rank))
    bound = f"past = {past.item():.0f}" if past.size == 1 else "past"
    require("rank", rank, (rank >= 1) & (rank <= past), f"from 1 to {bound}")
    return past, rank


def proportions(name: str, value: ArrayLike) -> Reals:
    array = as_float_array(name, value)
    require(name, array, (array >= 0) & (array <= 1), "from 0 to 1")
    return array


def require(name: str, array: Reals, holds: NDArray[np.bool_], rule: str) -> None:
    if not holds.all():
        raise InputError(f"{name} must be {rule}, not {array[~holds].flat[0]:.15g}")


def broadcast(**arrays: Reals) -> list[Reals]:
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"these shapes do not broadcast together: {shapes}") from None


def result(array: ArrayLike) -> Reals:
    """An array, or a plain NumPy number where every argument was a single number."""
    return np.asarray(array, np.float64)[()]


def _single(name: str, array: Reals) -> float:
    if array.ndim:
        raise InputError(f"{name} must be a single number")
    return float(array)
