"""A fleet's record, read into exposure and removals by interval of age: a life table."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import folded, rough_value
from edne.tabular.column import Mask
from edne.tabular.numbers import quoted, read_numbers
from edne.tabular.table import Table
from edne.tabular.values import read_values
from edne.theory.arguments import LARGEST_SIZE, Reals

ROUNDING = 1e-9  # so that 0.3 / 0.1 is 3
MOST_STEPS = 5000

_STATUSES = {"removed": 1, "failed": 1, "1": 1, "running": 0, "0": 0, "retired": -1}
_LARGEST = 1e100


@dataclass(frozen=True, eq=False)
class Lives:
    """Arrays are by interval, but for the running units. Exposure and removals are None where the rates came ready."""

    rates: Reals
    exposure: Reals | None
    removals: Reals | None
    oldest: float
    running_ages: Reals
    running_counts: Reals
    notes: tuple[str, ...]


def steps_in(length: float, step: float, what: str) -> int:
    """Rounded up."""
    if (steps := length / step - ROUNDING) > MOST_STEPS:
        advice = "Use a wider --interval or a smaller --split."
        raise InputError(
            f"that takes {math.ceil(min(steps, 1e15)):,} steps of {what}, and the limit is {MOST_STEPS:,}. {advice}"
        )
    return math.ceil(steps)


def lives_by_unit(table: Table, age: int, status: int, width: float, limit: float) -> Lives:
    """A row for each life."""
    found = read_values(table, age)
    table, ages = found.table, found.values
    _require(table, age, (ages >= 0) & (ages < _LARGEST) & (found.limits == 0), "an age: a measured number, 0 or more")
    words, which = table.column(status).distinct()
    fate = np.array([_STATUSES.get(folded(word).removesuffix(".0"), np.nan) for word in words])[which]
    _require(table, status, ~np.isnan(fate), "a status: removed (or failed, 1), running (or 0), or retired")

    count = steps_in(min(ages.max(), limit), width, "age")
    last = np.minimum(ages / width, count).astype(int)  # the interval in which each life stands, or one past the table
    passed = len(ages) - np.bincount(last, minlength=count + 1).cumsum()
    exposure = (width * passed + np.bincount(last, ages - last * width, count + 1))[:count]
    removed = ages[(fate == 1) & (ages / width < limit / width - ROUNDING)]
    removals = np.bincount(np.maximum(np.ceil(removed / width - ROUNDING).astype(int) - 1, 0), minlength=count)[:count]
    running = ages[fate == 0]
    return _checked(
        table,
        Lives(
            width * removals / exposure,
            exposure,
            removals.astype(float),
            float(ages.max()),
            running,
            np.ones(len(running)),
            found.notes,
        ),
    )


def lives_by_interval(table: Table, age: int, width: float, limit: float) -> Lives:
    """A row for each interval."""

    def column(name: str | int, holds: Callable[[Reals], Mask], rule: str) -> Reals:
        index = table.find(name)
        values, limits = read_numbers(table, index)
        gaps = np.isin(values, [code for code in map(rough_value, table.options.missing) if code is not None])
        _require(table, index, holds(values) & (limits == 0) & ~gaps, rule)
        return values

    def counts(name: str) -> Reals:
        return column(
            name,
            lambda x: (x >= 0) & (x <= LARGEST_SIZE) & (x == np.floor(x)),
            f"a whole count, from 0 to {LARGEST_SIZE:,}",
        )

    steps = np.arange(len(table.rows), dtype=np.float64)
    starts = f"the start of its interval: the ages must be 0, {width:g}, {2 * width:g} and so on, as --interval says"
    column(age + 1, lambda x: np.abs(x / width - steps) < 1e-6, starts)
    oldest, running = len(steps) * width, counts("running")
    count = steps_in(min(oldest, limit), width, "age")
    if table.has("rate") and not (table.has("exposure") and table.has("removals")):
        rates = column("rate", lambda x: (x >= 0) & (x <= 1), "a rate, from 0 to 1")
        if rates[-1] < 1 / _LARGEST and limit == math.inf:
            raise InputError(f"{table.place(-1)}: the last rate is 0, so units would last for ever. Give a --limit.")
        return _checked(table, Lives(rates[:count], None, None, oldest, steps * width, running, table.notes))
    exposure = column("exposure", lambda x: (x > 1 / _LARGEST) & (x < _LARGEST), "an exposure above 0")[:count]
    removals = counts("removals")[:count]
    return _checked(
        table, Lives(width * removals / exposure, exposure, removals, oldest, steps * width, running, table.notes)
    )


def _require(table: Table, index: int, holds: Mask, rule: str) -> None:
    if not holds.all():
        row = int(holds.argmin())
        cell = table.column(index)[row]
        raise InputError(f"{table.place(row)}: {quoted(cell) if cell else 'a blank'} is not {rule}")


def _checked(table: Table, lives: Lives) -> Lives:
    if not lives.running_counts.sum():
        raise InputError(f"{table.name}: no unit is running, so there is nothing to forecast")
    if lives.running_counts.sum() > LARGEST_SIZE:
        raise InputError(f"{table.name}: over {LARGEST_SIZE:,} units are running, which is the limit")
    if not len(lives.rates):
        raise InputError(f"{table.name}: there is no exposure, as every age is 0")
    if lives.removals is not None and not lives.removals.sum():
        raise InputError(
            f"{table.name}: no removal is counted, so there is no rate. One at or past --limit does not count."
        )
    return lives
