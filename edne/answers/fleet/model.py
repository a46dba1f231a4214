"""Forecasting the removals in a fleet of mixed ages by the life table of Hines (1958), with no fitted distribution."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from edne.answers.fleet.fleet_file import FleetColumns, FleetFile, read_fleet
from edne.answers.fleet.life_table import ROUNDING_TOLERANCE, LifeTable, count_steps
from edne.answers.fleet.renewal import RemovalDistribution, Window, project_age_distribution
from edne.common.arrays import Reals
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.common.formatting import format_count
from edne.errors import InputError, Option
from edne.tabular import FileOrColumns, ReadOptions, Source, as_table, cautions_from_notes, make_source
from edne.theory.arguments import as_positive_number, as_size

_MAX_PERIODS = 240

# The thresholds for cautions, which are heuristics.
_MIN_REMOVALS = 30
_MIN_INTERVALS_TO_SHOW_WEAR = 4
_MAX_UNSUPPORTED_SHARE = 0.05  # of the forecast running time, at ages with little data or none


@dataclass(frozen=True)
class Interval:
    """One row of the life table. `exposure` and `removals` are None if the file gave the rates directly."""

    age: float  # at the start of the interval
    exposure: float | None  # the total time that units ran under observation in the interval
    removals: int | None
    rate: float  # the removals per unit that runs for the whole interval
    survival: float  # the probability that a new unit reaches `age`
    life_left: float  # the mean residual life at `age`
    thin: bool  # True if there is less exposure than ten units would give


@dataclass(frozen=True)
class Period:
    """The forecast number of removals in a period."""

    expected: float
    range: tuple[int, int]  # the 5th and 95th percentiles, allowing for randomness and uncertainty in the rates


@dataclass(frozen=True)
class FleetForecast:
    """A forecast of removals, with the life table behind it. The fields are the keys of `edne fleet --json`."""

    interval: float  # the width of the life table's intervals of age
    usage: float  # how much a unit ages in a period
    limit: float | None  # the age of forced removal
    running: int  # the number of units now running
    removals: int | None  # the number of past removals behind the rates, or None if the rates were given
    mean_life: float
    table: tuple[Interval, ...]
    periods: tuple[Period, ...]
    total: Period  # all the periods together
    thin_share: float  # the fraction of the forecast running time that is at ages with little data
    beyond_share: float  # the fraction of the forecast running time that is at ages never observed
    warnings: tuple[str, ...]  # the names of those of the cautions `thin`, `beyond`, `few` and `outlived` that apply
    source: Source
    notes: tuple[str, ...]
    cautions: tuple[Caution, ...]


def read_units(
    units: FileOrColumns,
    column_names: FleetColumns,
    interval: float,
    limit: float | None,
    split: int | None,
    options: ReadOptions,
) -> FleetFile:
    """Validate the life table's settings, and read a file or columns of units into a life table."""
    width = as_positive_number("interval", interval)
    age_limit = math.inf if limit is None else _validate_limit(limit, width)
    if split is not None:
        split = as_size("split", split, 1)
    table = as_table(units, "units", column_names.age or "age", options)
    return read_fleet(table, column_names, width, age_limit, split)


def forecast_removals(file: FleetFile, usage: float, periods: int) -> tuple[FleetForecast, list[PendingCaution]]:
    """Forecast the removals in each of `periods` periods, in each of which every unit ages by `usage`.

    Return the forecast and its pending cautions.
    """
    usage = as_positive_number("usage", usage)
    periods = as_size("periods", periods, 1, _MAX_PERIODS)
    life_table = file.life_table
    ages = life_table.ages
    hazards = life_table.hazards()
    current_steps = np.minimum(life_table.running_ages / ages.step + ROUNDING_TOLERANCE, len(hazards) - 1).astype(int)
    running = np.bincount(current_steps, life_table.running_counts, len(hazards)).astype(float)

    by_period, total, future_exposure = _forecast_periods(life_table, hazards, running, periods, usage / ages.step)
    thin_share, beyond_share = _thin_and_beyond_shares(life_table, future_exposure)
    removals = None if life_table.removals is None else int(life_table.removals.sum())
    warnings = list(_sparse_data_cautions(file, thin_share, beyond_share, removals))
    pending_cautions = [*cautions_from_notes(file.notes), *warnings, *_setup_cautions(file, thin_share)]
    pending_cautions.sort(key=lambda caution: caution.name == "thin")  # last, because most sound fleets get it too
    rows = _life_table_rows(life_table, hazards)
    forecast = FleetForecast(
        interval=ages.width,
        usage=usage,
        limit=ages.limit if math.isfinite(ages.limit) else None,
        running=round(running.sum()),
        removals=removals,
        mean_life=rows[0].life_left,
        table=rows,
        periods=tuple(by_period),
        total=total,
        thin_share=thin_share,
        beyond_share=beyond_share,
        warnings=tuple(warning.name for warning in warnings),
        source=make_source(file.table),
        notes=tuple(str(note) for note in file.detailed_notes),
        cautions=build_cautions(pending_cautions),
    )
    return forecast, pending_cautions


def _sparse_data_cautions(
    file: FleetFile, thin_share: float, beyond_share: float, removals: int | None
) -> Iterator[PendingCaution]:
    """Yield the cautions that the record has too little data: `thin`, `beyond`, `few` and `outlived`."""
    life_table = file.life_table
    if thin_share > _MAX_UNSUPPORTED_SHARE:
        message = f"{thin_share:.0%} of the forecast operating time is at ages with little data"
        yield PendingCaution("thin", message, "Try a wider --interval")
    if beyond_share > _MAX_UNSUPPORTED_SHARE:
        message = f"{beyond_share:.0%} of the forecast operating time is at ages older than any observed"
        yield PendingCaution("beyond", f"{message}. If units wear out, the forecast is too low")
    if removals is not None and removals < _MIN_REMOVALS:
        message = f"the rates are imprecise, because they are based on only {format_count(removals, 'removal')}"
        yield PendingCaution("few", f"{message} (at least {_MIN_REMOVALS} are recommended)")
    survival = life_table.survival_at_end
    if survival > 0.5 and not life_table.ends_at_limit:
        share = "over 99%" if survival > 0.99 else f"{survival:.0%}"
        end = file.format_age(life_table.end)
        message = (
            f"the mean life cannot be estimated, because {share} of units survive to {end}, where the life table ends"
        )
        if life_table.oldest < life_table.end:
            message += f" (the oldest age observed is {life_table.oldest:,.10g})"
        yield PendingCaution("outlived", message)


def _setup_cautions(file: FleetFile, thin_share: float) -> Iterator[PendingCaution]:
    """Yield the cautions about the statuses, the age limit and the interval: `censored`, `overdue` and `coarse`."""
    life_table = file.life_table
    if file.has_censored:
        message = "every censored or suspended unit is assumed to be still running"
        yield PendingCaution("censored", message, 'If a unit has left the fleet, give it the status "retired"')
    if life_table.overdue_count:
        message = (
            f"the forecast includes the immediate removal of {format_count(life_table.overdue_count, 'running unit')} "
            "already at or beyond the age limit"
        )
        yield PendingCaution("overdue", message)
    interval_count = len(life_table.rates)
    has_few_intervals = life_table.removals is not None and interval_count < _MIN_INTERVALS_TO_SHOW_WEAR
    if has_few_intervals and thin_share <= _MAX_UNSUPPORTED_SHARE:  # `thin` gives the opposite advice
        message = (
            f"the life table has only {format_count(interval_count, 'age interval')}, which is too few to show wear-out"
        )
        yield PendingCaution("coarse", message, "Try a narrower --interval")


def _validate_limit(limit: float, width: float) -> float:
    """Return the age of forced removal, or raise InputError unless it is a positive multiple of the interval width."""
    limit = as_positive_number("limit", limit)
    interval_count = max(1, count_steps(limit, width, "age"))
    if abs(interval_count - limit / width) > ROUNDING_TOLERANCE:
        raise InputError(
            Option("--limit"), " must be a multiple of ", Option("--interval"), f" ({width:g}), not {limit:g}"
        )
    return limit


def _forecast_periods(
    life_table: LifeTable, hazards: Reals, running: Reals, periods: int, steps_per_period: float
) -> tuple[list[Period], Period, Reals]:
    """Forecast the removals, given the hazard and the number of running units at each step of age.

    Return the forecast for each period, the forecast for all periods together, and the total expected running time
    at each step of age, measured in steps.
    """
    count_steps(periods * steps_per_period, 1, "time")  # raises InputError if there are too many
    windows = [Window.between(period * steps_per_period, (period + 1) * steps_per_period) for period in range(periods)]
    windows.append(Window.between(0, periods * steps_per_period))
    step_count = max(window.steps.stop for window in windows)
    overlaps = np.zeros((step_count, len(windows)))  # the fraction of each step that lies in each window
    for index, window in enumerate(windows):
        overlaps[window.steps, index] = window.weights

    future_exposure = np.zeros((len(windows), len(hazards)))  # [window, step of age]
    for overlap, units in zip(overlaps, project_age_distribution(hazards, running, step_count), strict=True):
        future_exposure[overlap > 0] += np.outer(overlap[overlap > 0], units)
    distribution = RemovalDistribution(hazards, running, step_count)

    forecasts = []
    for window, exposure in zip(windows, future_exposure, strict=True):
        expected = float(exposure @ hazards)
        inflation = life_table.range_inflation(exposure)
        percentiles = distribution.percentile_range(window)
        low, high = (max(0, round(expected + inflation * (percentile - expected))) for percentile in percentiles)
        forecasts.append(Period(expected, (low, high)))
    return forecasts[:-1], forecasts[-1], future_exposure[-1]


def _thin_and_beyond_shares(life_table: LifeTable, future_exposure: Reals) -> tuple[float, float]:
    """Return the fractions of the forecast running time in intervals with little data, and at ages never observed."""
    step_count = len(future_exposure)
    is_beyond = np.arange(step_count) >= life_table.oldest / life_table.ages.step - ROUNDING_TOLERANCE
    is_thin = np.append(life_table.thin, False)[life_table.interval_indices(step_count)] & ~is_beyond
    total = future_exposure.sum()
    return float(future_exposure[is_thin].sum() / total), float(future_exposure[is_beyond].sum() / total)


def _life_table_rows(life_table: LifeTable, hazards: Reals) -> tuple[Interval, ...]:
    """Return the life table as the result reports it, adding each interval's survival and mean residual life."""
    ages = life_table.ages
    is_thin = life_table.thin
    survival = np.cumprod([1, *(1 - hazards)])
    residual_life = _mean_residual_life(hazards, ages.step)
    return tuple(
        Interval(
            age=index * ages.width,
            exposure=None if life_table.exposure is None else float(life_table.exposure[index]),
            removals=None if life_table.removals is None else int(life_table.removals[index]),
            rate=float(rate),
            survival=float(survival[index * ages.split]),
            life_left=residual_life[index * ages.split],
            thin=bool(is_thin[index]),
        )
        for index, rate in enumerate(life_table.rates)
    )


def _mean_residual_life(hazards: Reals, step: float) -> list[float]:
    """Return the expected remaining life at each step of age, where `step` is the width of a step."""
    *earlier_hazards, last_hazard = hazards.tolist()
    residual_lives = [step / last_hazard]  # built backwards from the last step
    for hazard in reversed(earlier_hazards):
        residual_lives.append(step + (1 - hazard) * residual_lives[-1])
    return residual_lives[::-1]
