"""A record's answers and checks, together."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.records.answers import Answer, Ranking
from edne.records.checks import Check, check_order
from edne.records.record import Record, as_record
from edne.theory.arguments import numbers, one_size, require

_TOP_VALUES = 10


@dataclass(frozen=True)
class Assessment:
    """The fields are the keys of `edne assess --json`."""

    column: str | None
    observations: int
    skipped: int
    censored: int
    largest: float
    smallest: float
    future: int
    lower: bool
    levels: tuple[Answer, ...]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def assess(
    observations: Record | Iterable[float | None], future: int, levels: ArrayLike = (), *, lower: bool = False
) -> Assessment:
    """The chance that each level is exceeded in `future` trials, or with `lower` that a trial falls below it.

    Without levels, the ten most extreme values observed are used. Keep the observations in the order in which they were
    made, for the checks.

    >>> (answer,) = assess([58, 43, 59, 62, 53, 43, 60], future=1, levels=[62]).levels
    >>> answer.none_exceed
    (0.875, 0.875)
    """
    record, future = as_record(observations), one_size("future", future, 1)
    asked = numbers("levels", levels).ravel()
    require("levels", asked, np.isfinite(asked), "finite")
    ranking = Ranking(record, lower)
    chosen = asked if len(asked) else ranking.extremes()[:_TOP_VALUES]
    return Assessment(
        column=record.column,
        observations=len(record.values),
        skipped=record.skipped,
        censored=int(np.count_nonzero(record.censoring)),
        largest=float(record.values.max()),
        smallest=float(record.values.min()),
        future=future,
        lower=lower,
        levels=tuple(ranking.answer(level, future) for level in chosen.tolist()),
        checks=check_order(record.values, record.dates),
        notes=record.notes,
    )
