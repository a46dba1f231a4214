"""The removals to expect in a fleet of mixed ages, by the life table of Hines (1958). No law of lifetimes is fitted."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from edne.errors import InputError
from edne.forecasts.fleet_file import ColumnName, Columns, FleetFile, read_fleet
from edne.forecasts.lives import ROUNDING, Lives, steps_in
from edne.forecasts.renewal import Removals, Window, ages_to_come
from edne.tabular import in_memory
from edne.tabular.source import Source, source_of
from edne.theory.arguments import Reals, one_positive, one_size

FEW = 30  # removals

_MOST_PERIODS = 240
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
    source: Source
    notes: tuple[str, ...]


def fleet(
    units: in_memory.Source,
    *,
    interval: float,
    usage: float,
    periods: int = 12,
    limit: float | None = None,
    split: int | None = None,
    column: ColumnName = None,
    status: ColumnName = None,
    count: ColumnName = None,
    entry: ColumnName = None,
    **reading: Any,
) -> Fleet:
    """The removals in each coming period of `usage` hours a unit, when each is replaced at once by a new one.

    `units` is a file, or columns by name such as a DataFrame. `interval` is the table's width of age, and `limit` an
    age of forced removal. `column`, `status`, `count` and `entry` name the columns of each row's age, its status, how
    many units it stands for, and the age at which they came under observation. `reading` takes the keywords of
    `read_record`.

    >>> found = fleet({"age": [0], "rate": [0.05], "running": [40]}, interval=10, usage=50, periods=3)
    >>> round(found.total.expected), found.total.range
    (30, (21, 39))
    """
    file = read_units(units, Columns(column, status, count, entry), interval, limit, split, reading)
    return forecast(file, usage, periods)


def read_units(
    units: in_memory.Source,
    named: Columns,
    interval: float,
    limit: float | None,
    split: int | None,
    reading: dict[str, Any],
) -> FleetFile:
    width = one_positive("interval", interval)
    forced = math.inf if limit is None else _limit(limit, width)
    split = None if split is None else one_size("split", split, 1)
    return read_fleet(in_memory.as_table(units, "units", named.age or "age", reading), named, width, forced, split)


def forecast(file: FleetFile, usage: float, periods: int) -> Fleet:
    usage, periods = one_positive("usage", usage), one_size("periods", periods, 1, _MOST_PERIODS)
    lives, ages = file.lives, file.lives.ages
    hazards = lives.hazards()
    steps_now = np.minimum(lives.running_ages / ages.step + ROUNDING, len(hazards) - 1).astype(int)
    running = np.bincount(steps_now, lives.running_counts, len(hazards)).astype(float)

    each_period, total, flown = _removals_to_come(hazards, running, periods, usage / ages.step)
    thin_share, beyond_share = _doubtful_shares(lives, flown)
    removals = None if lives.removals is None else int(lives.removals.sum())
    applies = {
        "thin": thin_share > _WORRYING_SHARE,
        "beyond": beyond_share > _WORRYING_SHARE,
        "few": removals is not None and removals < FEW,
        "outlived": lives.survival_at_end > 0.5 and not lives.ends_at_limit,
    }
    table = _table(lives, hazards)
    return Fleet(
        interval=ages.width,
        usage=usage,
        limit=ages.limit if math.isfinite(ages.limit) else None,
        running=round(running.sum()),
        removals=removals,
        mean_life=table[0].life_left,
        table=table,
        periods=each_period,
        total=total,
        thin_share=thin_share,
        beyond_share=beyond_share,
        warnings=tuple(warning for warning, holds in applies.items() if holds),
        source=source_of(file.table),
        notes=tuple(file.notes),
    )


def _limit(limit: float, width: float) -> float:
    limit = one_positive("limit", limit)
    intervals = max(1, steps_in(limit, width, "age"))
    if abs(intervals - limit / width) > ROUNDING:
        raise InputError(f"limit must be a multiple of the interval, {width:g}, not {limit:g}")
    return limit


def _removals_to_come(
    hazards: Reals, running: Reals, periods: int, length: float
) -> tuple[tuple[Period, ...], Period, Reals]:
    """In each period of `length` steps, and in all of them. Also how much is flown at each step of age."""
    steps_in(periods * length, 1, "forecast")  # which refuses too many
    windows = [Window.between(period * length, (period + 1) * length) for period in range(periods)]
    whole = Window.between(0, periods * length)
    steps = max(whole.steps.stop, windows[-1].steps.stop)

    removed, flown = np.zeros(steps), np.zeros(len(hazards))
    for step, units in enumerate(ages_to_come(hazards, running, steps)):
        removed[step] = units @ hazards
        if step < len(whole.weights):
            flown += units * whole.weights[step]
    law = Removals(hazards, running, steps)

    def period_of(window: Window) -> Period:
        return Period(float(removed[window.steps] @ window.weights), law.range_in(window))

    return tuple(map(period_of, windows)), period_of(whole), flown


def _doubtful_shares(lives: Lives, flown: Reals) -> tuple[float, float]:
    """Of the hours to come: those in thin intervals, and those at ages beyond the record."""
    beyond = np.arange(len(flown)) >= lives.oldest / lives.ages.step - ROUNDING
    thin = np.append(lives.thin, False)[lives.intervals_of(len(flown))] & ~beyond
    return float(flown[thin].sum() / flown.sum()), float(flown[beyond].sum() / flown.sum())


def _table(lives: Lives, hazards: Reals) -> tuple[Interval, ...]:
    ages, thin = lives.ages, lives.thin
    survival, life_left = np.cumprod([1, *(1 - hazards)]), _life_left(hazards, ages.step)
    return tuple(
        Interval(
            age=at * ages.width,
            exposure=None if lives.exposure is None else float(lives.exposure[at]),
            removals=None if lives.removals is None else int(lives.removals[at]),
            rate=float(rate),
            survival=float(survival[at * ages.split]),
            life_left=life_left[at * ages.split],
            thin=bool(thin[at]),
        )
        for at, rate in enumerate(lives.rates)
    )


def _life_left(hazards: Reals, step: float) -> list[float]:
    """At each step of age, worked back from the last."""
    *earlier, last = hazards.tolist()
    left = [step / last]
    for hazard in reversed(earlier):
        left.append(step + (1 - hazard) * left[-1])
    return left[::-1]
