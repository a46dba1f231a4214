"""A year's total of costly events.

The answer is averaged over the tails and rates that the record allows. Beside it stand the two models of Rentzler and
Ferguson (2022), with Poisson counts: the record's own sizes, and a log-gamma fitted by moments.
"""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from edne.answers.losses.cautions import (
    doubts_of_levels,
    doubts_of_losses,
    doubts_of_the_log_gamma,
    doubts_of_the_worst_year,
)
from edne.answers.losses.checks import LossCheck, check_losses
from edne.answers.losses.compound_poisson import YearlyTotal
from edne.answers.losses.events import LARGEST, Events
from edne.answers.losses.predictive_total import AveragedTotal
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.tabular import ShownRow, Source
from edne.theory.arguments import as_float_array, as_size, require

_POINTS = (0.05, 0.5, 0.9, 0.95, 0.99)
_LARGEST_LOG = 700  # of a double, with room to spare


@dataclass(frozen=True)
class Year:
    year: int
    count: int
    total: float


@dataclass(frozen=True)
class WorstYear:
    year: int
    total: float
    beaten: float  # within the years to come, under any distribution


@dataclass(frozen=True)
class Quantile:
    probability: float
    total: float


@dataclass(frozen=True)
class LevelChance:
    level: float
    per_year: float
    at_least_one: float


@dataclass(frozen=True)
class Outlook:
    """A year's total under one distribution of sizes. None is infinite."""

    mean: float | None
    sdev: float | None
    largest_beaten: float
    quantiles: tuple[Quantile, ...]
    levels: tuple[LevelChance, ...]


@dataclass(frozen=True)
class FittedOutlook(Outlook):
    shape: float
    scale: float


@dataclass(frozen=True)
class AveragedOutlook:
    """A year's total, allowing for the fit's own error."""

    tail_from: float
    tail_events: int
    dispersion: float  # the variance of a year's count, over its mean
    quantiles: tuple[Quantile, ...]
    levels: tuple[LevelChance, ...]


@dataclass(frozen=True)
class LossForecast:
    """The fields are the keys of `edne losses --json`."""

    column: str | None
    threshold: float
    future: int
    events: int
    left_out: int
    rate: float
    largest: float  # of single events
    largest_beaten: float  # under any distribution
    worst_year: WorstYear
    years: tuple[Year, ...]
    checks: tuple[LossCheck, ...]
    record: Outlook
    fitted: FittedOutlook
    source: Source | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    cautions: tuple[Caution, ...]
    rows: tuple[ShownRow, ...] = ()
    averaged: AveragedOutlook | None = None  # None only in a result that 1.3.0 pickled


def forecast(events: Events, future: int, levels: ArrayLike) -> tuple[LossForecast, list[PendingCaution]]:
    future, asked = as_size("future", future, 1), as_float_array("level", levels).ravel()
    require("level", asked, (asked > 0) & (asked < LARGEST), f"above 0, and below {LARGEST:g}")
    years = _years(events)
    worst = max(years, key=lambda year: year.total)
    beaten = future / (len(years) + future)  # the report's law, for rank 1
    wanted = asked.tolist() or [worst.total]

    own, fitted = events.total_with_own_sizes(), events.total_with_fitted_sizes()
    shape, scale = events.log_gamma()
    in_thresholds = events.sizes / events.threshold
    own_moments = float(in_thresholds.mean()), float((in_thresholds**2).mean())
    fitted_moments = _log_gamma_moment(1, shape, scale), _log_gamma_moment(2, shape, scale)
    fitted_outlook = _outlook(fitted, fitted_moments, events, wanted, future)
    checks = check_losses(events.counts, events.years, events.sizes, fitted.size_cdf(events.sizes))
    averaged = AveragedTotal(events)
    doubts = [
        *events.record.pending_cautions,
        *doubts_of_the_worst_year(averaged, worst.total, len(years)),
        *doubts_of_losses(events, checks),
        *doubts_of_levels(wanted, worst.total, events.threshold),
        *doubts_of_the_log_gamma(events, checks),
    ]
    found = LossForecast(
        column=events.record.column,
        threshold=events.threshold,
        future=future,
        events=len(events.sizes),
        left_out=len(events.record.values) - len(events.sizes),
        rate=events.rate,
        largest=float(events.sizes.max()),
        largest_beaten=beaten,
        worst_year=WorstYear(worst.year, worst.total, beaten),
        years=years,
        checks=checks,
        record=_outlook(own, own_moments, events, wanted, future),
        fitted=FittedOutlook(**vars(fitted_outlook), shape=shape, scale=scale),
        source=events.record.source,
        notes=events.notes,
        warnings=tuple(doubt.name for doubt in doubts if doubt.name == "tail"),
        cautions=build_cautions(doubts),
        rows=events.rows,
        averaged=_averaged_outlook(averaged, wanted, future),
    )
    return found, doubts


def _years(events: Events) -> tuple[Year, ...]:
    """A year with no event is a zero."""
    return tuple(map(Year, events.span, events.counts.astype(int).tolist(), events.by_year(events.sizes).tolist()))


def _averaged_outlook(total: AveragedTotal, levels: list[float], future: int) -> AveragedOutlook:
    quantiles = tuple(map(Quantile, _POINTS, total.points(_POINTS)))
    chances = tuple(LevelChance(level, *total.above(level, (1, future))) for level in levels)
    return AveragedOutlook(total.tail_from, total.tail_events, total.dispersion, quantiles, chances)


def _log_gamma_moment(power: int, shape: float, scale: float) -> float:
    """The mean of (size / threshold) ** power, which is (1 - power * scale) ** -shape."""
    if power * scale >= 1:
        return math.inf
    return math.exp(min(-shape * math.log1p(-power * scale), _LARGEST_LOG))


def _outlook(
    total: YearlyTotal, moments: tuple[float, float], events: Events, levels: list[float], future: int
) -> Outlook:
    """The moments are the mean size and the mean square, in thresholds."""
    mean_size, mean_square = moments
    mean = total.rate * mean_size * events.threshold
    sdev = math.sqrt(total.rate * mean_square) * events.threshold
    chances = [(level, total.above(level)) for level in levels]
    return Outlook(
        mean=mean if math.isfinite(mean) else None,
        sdev=sdev if math.isfinite(sdev) else None,
        largest_beaten=total.any_event_above(float(events.sizes.max()), future),
        quantiles=tuple(map(Quantile, _POINTS, total.points(_POINTS, events.threshold))),
        levels=tuple(LevelChance(level, per_year, 1 - (1 - per_year) ** future) for level, per_year in chances),
    )
