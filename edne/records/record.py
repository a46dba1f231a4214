"""A record: observations in their order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edne.errors import InputError
from edne.theory.arguments import Reals, require

BELOW, MEASURED, ABOVE = -1, 0, 1


@dataclass(frozen=True, eq=False)
class Record:
    """`values` holds a limit in place of a measurement where `censoring` is -1 (as in "<5") or 1 (as in ">5")."""

    values: Reals
    censoring: NDArray[np.int8]
    skipped: int = 0
    column: str | None = None
    dates: Sequence[str] = ()
    notes: tuple[str, ...] = ()


def as_record(observations: Record | Iterable[float | None]) -> Record:
    """None, NaN and masked values are gaps."""
    if isinstance(observations, Record):
        return observations
    try:
        given: NDArray[Any] = np.ma.asarray(observations if hasattr(observations, "__array__") else list(observations))
        if given.ndim != 1 or given.dtype.kind not in "iufO" or isinstance(observations, bytes | Mapping):
            raise TypeError
        values = np.ma.filled(given.astype(np.float64), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError("observations must be a flat sequence of numbers, or a record from read_record") from None
    require("observations", values, ~np.isinf(values), "finite")
    kept = values[~np.isnan(values)]
    if not len(kept):
        raise InputError("observations must hold at least one number")
    return Record(kept, np.zeros(len(kept), np.int8), len(values) - len(kept))


def value_text(value: float, censoring: int = MEASURED) -> str:
    return {BELOW: "<", MEASURED: "", ABOVE: ">"}[censoring] + repr(float(value)).removesuffix(".0")
