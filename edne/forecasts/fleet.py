"""The removals to expect in a fleet of mixed ages, by the life table of Hines (1958). No law of lifetimes is fitted."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from edne.errors import InputError
from edne.forecasts.lives import ROUNDING, Lives, lives_by_interval, lives_by_unit, steps_in
from edne.forecasts.renewal import Removals, Window, ages_to_come
from edne.tabular.column import Mask
from edne.tabular.in_memory import Source, as_table
from edne.tabular.selection import pooled_sites
from edne.theory.arguments import Reals, one_positive, one_size

THIN = 10  # intervals' worth of exposure
FEW = 30  # removals

_USUAL_SPLIT = 10
_MOST_PERIODS = 240
_REMOVALS_FOR_THE_TAIL = 5
_WORRYING_SHARE = 0.05


@dataclass(frozen=True)
class Interval:
    age: float
    exposure: float | None
    removals: int | None
    rate: float
    survival: float
    life_left: float
    thin: bool


@dataclass(frozen=True)
class Period:
    expected: float
    range: tuple[int, int]  # from 5% to 95%, by chance alone


@dataclass(frozen=True)
class Fleet:
    """The fields are the keys of `edne fleet --json`."""

    interval: float
    usage: float
    limit: float | None
    running: int
    removals: int | None
    mean_life: float
    table: tuple[Interval, ...]
    periods: tuple[Period, ...]
    total: Period
    thin_share: float
    beyond_share: float
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def fleet(
    units: Source,
    *,
    interval: float,
    usage: float,
    periods: int = 12,
    limit: float | None = None,
    split: int | None = None,
    column: str | int | None = None,
    status: str | int | None = None,
    **reading: Any,
) -> Fleet:
    """The removals in each coming period of `usage` hours a unit, when each is replaced at once by a new one.

    `units` is a file, or columns by name such as a DataFrame. `interval` is the table's width of age, and `limit` an
    age of forced removal. `reading` takes the keywords of `read_record`.

    >>> found = fleet({"age": [0], "rate": [0.05], "running": [40]}, interval=10, usage=50, periods=3)
    >>> round(found.total.expected), found.total.range
    (30, (21, 39))
    """
    width, usage = one_positive("interval", interval), one_positive("usage", usage)
    periods, forced = (
        one_size("periods", periods, 1, _MOST_PERIODS),
        math.inf if limit is None else one_positive("limit", limit),
    )
    if limit is not None and abs(max(1, steps_in(forced, width, "age")) - forced / width) > ROUNDING:
        raise InputError(f"limit must be a multiple of the interval, {width:g}, not {forced:g}")
    lives, split, notes = _lives(units, column, status, width, forced, split, reading)
    step = width / split
    hazards = _hazards(lives, width, split, forced)
    starts = np.minimum(lives.running_ages / step + ROUNDING, len(hazards) - 1).astype(int)
    running = np.bincount(starts, lives.running_counts, len(hazards)).astype(float)

    each, total, flown = _forecast(hazards, running, periods, usage / step)

    thin = (
        np.zeros(len(lives.rates), bool) if lives.exposure is None else lives.exposure < THIN * width * (1 - ROUNDING)
    )
    beyond = np.arange(len(hazards)) >= lives.oldest / step - ROUNDING
    in_thin = np.append(thin, False).take(np.arange(len(hazards)) // split, mode="clip") & ~beyond
    thin_share, beyond_share = (float(flown[part].sum() / flown.sum()) for part in (in_thin, beyond))
    removals = None if lives.removals is None else int(lives.removals.sum())
    applies = {
        "thin": thin_share > _WORRYING_SHARE,
        "beyond": beyond_share > _WORRYING_SHARE,
        "few": removals is not None and removals < FEW,
    }
    table = _table(lives, hazards, thin, width, split)
    return Fleet(
        interval=width,
        usage=usage,
        limit=None if limit is None else forced,
        running=round(running.sum()),
        removals=removals,
        mean_life=table[0].life_left,
        table=table,
        periods=tuple(each),
        total=total,
        thin_share=thin_share,
        beyond_share=beyond_share,
        warnings=tuple(word for word, holds in applies.items() if holds),
        notes=notes,
    )


def _lives(
    units: Source,
    column: str | int | None,
    status: str | int | None,
    width: float,
    limit: float,
    split: int | None,
    reading: dict[str, Any],
) -> tuple[Lives, int, tuple[str, ...]]:
    """Also into how many steps an interval is split, and the notes."""
    table = as_table(units, "units", column or "age", reading)
    columns = table.listed(range(len(table.names)))
    if column is None and not table.has("age"):
        raise InputError(f'{table.name}: there is no column "age". Name it with --column. There are: {columns}.')
    age = table.find("age" if column is None else column)
    if status is not None or table.has("status"):
        split = _USUAL_SPLIT if split is None else one_size("split", split, 1)
        lives = lives_by_unit(table, age, table.find("status" if status is None else status), width, limit)
    elif not table.has("running"):
        needs = 'a column "status" (or name it with --status), or "running" for a file grouped by age'
        raise InputError(f"{table.name}: it needs {needs}. There are: {columns}.")
    elif split is not None:
        raise InputError("--split needs a row for each life: a grouped file moves a whole interval at a time")
    else:
        lives, split = lives_by_interval(table, age, width, limit), 1
    return lives, split, tuple(f"{table.name}: {note}" for note in (*lives.notes, *pooled_sites(table, age)))


def _hazards(lives: Lives, width: float, split: int, limit: float) -> Reals:
    """The chance of removal at each step of age. Past the table, the rate is that of its last few removals."""
    tail = lives.rates[-1]
    if lives.exposure is not None and lives.removals is not None:
        last = 1 + np.searchsorted(lives.removals[::-1].cumsum(), _REMOVALS_FOR_THE_TAIL)
        tail = width * lives.removals[-last:].sum() / lives.exposure[-last:].sum()
    count = steps_in(limit if limit < math.inf else len(lives.rates) * width, width / split, "age") + (
        limit == math.inf
    )
    hazards: Reals = np.minimum(np.append(lives.rates, tail).take(np.arange(count) // split, mode="clip") / split, 1)
    if limit < math.inf:
        hazards[-1] = 1
    return hazards


def _forecast(hazards: Reals, running: Reals, periods: int, length: float) -> tuple[list[Period], Period, Reals]:
    """Each period of `length` steps, their total, and how much is flown at each step of age."""
    steps_in(periods * length, 1, "forecast")
    windows = [Window.between(period * length, (period + 1) * length) for period in range(periods)]
    whole = Window.between(0, periods * length)
    steps = max(whole.steps.stop, windows[-1].steps.stop)
    removed, flown = np.zeros(steps), np.zeros(len(hazards))
    for at, ages in enumerate(ages_to_come(hazards, running, steps)):
        removed[at] = ages @ hazards
        flown += ages * whole.weights[at : at + 1].sum()
    law = Removals(hazards, running, steps)
    *each, total = (Period(float(removed[w.steps] @ w.weights), law.range_in(w)) for w in (*windows, whole))
    return each, total, flown


def _table(lives: Lives, hazards: Reals, thin: Mask, width: float, split: int) -> tuple[Interval, ...]:
    step, survival = width / split, np.cumprod([1, *(1 - hazards)])
    left = [step / float(hazards[-1])]
    for hazard in hazards[-2::-1].tolist():
        left.append(step + (1 - hazard) * left[-1])
    return tuple(
        Interval(
            age=at * width,
            exposure=None if lives.exposure is None else float(lives.exposure[at]),
            removals=None if lives.removals is None else int(lives.removals[at]),
            rate=float(rate),
            survival=float(survival[at * split]),
            life_left=left[-1 - at * split],
            thin=bool(thin[at]),
        )
        for at, rate in enumerate(lives.rates)
    )
