"""The removals to expect in a fleet of mixed ages, by the life table of Hines (1958), with no distribution fitted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from edne.answers.fleet.fleet_file import Columns, FleetFile, read_fleet
from edne.answers.fleet.life_table import ROUNDING, Lives, steps_in
from edne.answers.fleet.renewal import Removals, Window, ages_to_come
from edne.common.arrays import Reals
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.common.formatting import format_count
from edne.errors import InputError
from edne.tabular import FileOrColumns, ReadOptions, Source, as_table, cautions_from_notes, make_source
from edne.theory.arguments import as_positive_number, as_size

_FEW = 30  # removals
_FEWEST_TO_SHOW_WEAR = 4  # intervals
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
    range: tuple[int, int]  # from 5% to 95%, by chance and the error of the rates


@dataclass(frozen=True)
class FleetForecast:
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
    cautions: tuple[Caution, ...]


def read_units(
    units: FileOrColumns,
    named: Columns,
    interval: float,
    limit: float | None,
    split: int | None,
    options: ReadOptions,
) -> FleetFile:
    width = as_positive_number("interval", interval)
    forced = math.inf if limit is None else _limit(limit, width)
    split = None if split is None else as_size("split", split, 1)
    return read_fleet(as_table(units, "units", named.age or "age", options), named, width, forced, split)


def forecast(file: FleetFile, usage: float, periods: int) -> tuple[FleetForecast, list[PendingCaution]]:
    usage, periods = as_positive_number("usage", usage), as_size("periods", periods, 1, _MOST_PERIODS)
    lives, ages = file.lives, file.lives.ages
    hazards = lives.hazards()
    steps_now = np.minimum(lives.running_ages / ages.step + ROUNDING, len(hazards) - 1).astype(int)
    running = np.bincount(steps_now, lives.running_counts, len(hazards)).astype(float)

    (*each_period, total), flown = _removals_to_come(lives, hazards, running, periods, usage / ages.step)
    thin_share, beyond_share = _doubtful_shares(lives, flown)
    removals = None if lives.removals is None else int(lives.removals.sum())
    warnings = list(_warnings(file, thin_share, beyond_share, removals))
    doubts = [*cautions_from_notes(file.notes), *warnings, *_other_doubts(file, thin_share)]
    doubts.sort(key=lambda doubt: doubt.name == "thin")  # which comes on most sound fleets
    table = _table(lives, hazards)
    found = FleetForecast(
        interval=ages.width,
        usage=usage,
        limit=ages.limit if math.isfinite(ages.limit) else None,
        running=round(running.sum()),
        removals=removals,
        mean_life=table[0].life_left,
        table=table,
        periods=tuple(each_period),
        total=total,
        thin_share=thin_share,
        beyond_share=beyond_share,
        warnings=tuple(warning.name for warning in warnings),
        source=make_source(file.table),
        notes=tuple(str(note) for note in file.detailed_notes),
        cautions=build_cautions(doubts),
    )
    return found, doubts


def _warnings(
    file: FleetFile, thin_share: float, beyond_share: float, removals: int | None
) -> Iterator[PendingCaution]:
    lives = file.lives
    if thin_share > _WORRYING_SHARE:
        yield PendingCaution(
            "thin", f"the record is thin for {thin_share:.0%} of the use to come", "Try a wider --interval"
        )
    if beyond_share > _WORRYING_SHARE:
        says = f"{beyond_share:.0%} of the use to come is at ages beyond the record"
        yield PendingCaution("beyond", f"{says}. If units wear out, the forecast is too low")
    if removals is not None and removals < _FEW:
        yield PendingCaution("few", f"the rates rest on few removals: {removals}, where {_FEW} are wanted")
    if lives.survival_at_end > 0.5 and not lives.ends_at_limit:
        share = "over 99%" if lives.survival_at_end > 0.99 else f"{lives.survival_at_end:.0%}"
        says = f"most units outlive the record: {share} survive to {file.age(lives.end)}, where the table ends"
        if lives.oldest < lives.end:
            says += f" (no unit was seen beyond {lives.oldest:,.10g})"
        yield PendingCaution("outlived", f"{says}. It cannot give a mean life")


def _other_doubts(file: FleetFile, thin_share: float) -> Iterator[PendingCaution]:
    lives = file.lives
    if file.has_censored:
        says = "every censored or suspended unit counts as running"
        yield PendingCaution("censored", says, 'Mark any that has left as "retired"')
    if lives.overdue:
        yield PendingCaution(
            "overdue", f"{lives.overdue:,} of the running units have reached the limit, and come off at once"
        )
    if lives.removals is not None and len(lives.rates) < _FEWEST_TO_SHOW_WEAR and thin_share <= _WORRYING_SHARE:
        says = f"a life table of {format_count(len(lives.rates), 'interval')} can hardly show wear"
        yield PendingCaution("coarse", says, "Try a narrower --interval")


def _limit(limit: float, width: float) -> float:
    limit = as_positive_number("limit", limit)
    intervals = max(1, steps_in(limit, width, "age"))
    if abs(intervals - limit / width) > ROUNDING:
        raise InputError(f"limit must be a multiple of the interval, {width:g}, not {limit:g}")
    return limit


def _removals_to_come(
    lives: Lives, hazards: Reals, running: Reals, periods: int, length: float
) -> tuple[list[Period], Reals]:
    """In each period of `length` steps, and last in all of them. Also how much is flown in all at each step of age."""
    steps_in(periods * length, 1, "forecast")  # which refuses too many
    windows = [Window.between(period * length, (period + 1) * length) for period in range(periods)]
    windows.append(Window.between(0, periods * length))
    steps = max(window.steps.stop for window in windows)
    inside = np.zeros((steps, len(windows)))  # the part of each step that lies in each window
    for at, window in enumerate(windows):
        inside[window.steps, at] = window.weights

    flown = np.zeros((len(windows), len(hazards)))
    for parts, units in zip(inside, ages_to_come(hazards, running, steps), strict=True):
        flown[parts > 0] += np.outer(parts[parts > 0], units)
    removals = Removals(hazards, running, steps)

    def period_of(window: Window, flown: Reals) -> Period:
        expected, stretch = float(flown @ hazards), lives.stretch(flown)
        low, high = (max(0, round(expected + stretch * (end - expected))) for end in removals.range_in(window))
        return Period(expected, (low, high))

    return list(map(period_of, windows, flown)), flown[-1]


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
