"""The computation behind `losses`: the distribution of the annual aggregate loss.

The answer is a predictive distribution, which allows for uncertainty in the tail and in the rate of events. The two
compound Poisson models of Rentzler and Ferguson (2022) are given for comparison. One uses the observed sizes, and the
other a log-gamma distribution fitted by moments.
"""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from edne.answers.losses.cautions import (
    event_list_cautions,
    level_cautions,
    log_gamma_cautions,
    worst_year_cautions,
)
from edne.answers.losses.checks import LossCheck, check_losses
from edne.answers.losses.compound_poisson import CompoundPoisson
from edne.answers.losses.events import MAX_LOSS, Events
from edne.answers.losses.predictive_total import PredictiveTotal
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.errors import Option
from edne.tabular import ShownRow, Source
from edne.theory.arguments import as_float_array, as_size, require

_QUANTILE_PROBABILITIES = (0.05, 0.5, 0.9, 0.95, 0.99)
_MAX_EXPONENT = 700  # `math.exp` overflows a little above this.


@dataclass(frozen=True)
class Year:
    """The number of events in one past year, and their total loss."""

    year: int
    count: int
    total: float


@dataclass(frozen=True)
class WorstYear:
    """The past year with the largest total loss."""

    year: int
    total: float
    beaten: float  # The distribution-free probability that one of the future years has a larger total.


@dataclass(frozen=True)
class Quantile:
    """The annual `total` that is not exceeded with this `probability`."""

    probability: float
    total: float


@dataclass(frozen=True)
class LevelChance:
    """The probability that the annual total exceeds `level`, in one year and in at least one of the future years."""

    level: float
    per_year: float
    at_least_one: float


@dataclass(frozen=True)
class Outlook:
    """The annual total under a compound Poisson model. A mean or standard deviation of None is infinite.

    `largest_beaten` is the probability that a single event in the future years exceeds the largest one observed.
    """

    mean: float | None
    sdev: float | None
    largest_beaten: float
    quantiles: tuple[Quantile, ...]
    levels: tuple[LevelChance, ...]


@dataclass(frozen=True)
class FittedOutlook(Outlook):
    """The annual total with log-gamma sizes. `shape` and `scale` are those of log(size / threshold)."""

    shape: float
    scale: float


@dataclass(frozen=True)
class AveragedOutlook:
    """The predictive distribution of the annual total, which allows for parameter uncertainty."""

    tail_from: float  # The size above which the generalised Pareto tail applies.
    tail_events: int  # The number of events above that size. If it is 0, the model has no tail.
    dispersion: float  # The variance of the annual count divided by its mean.
    quantiles: tuple[Quantile, ...]
    levels: tuple[LevelChance, ...]


@dataclass(frozen=True)
class LossForecast:
    """The fields of a `Losses` result, which are the keys of `edne losses --json`.

    Attributes
    ----------
    events, left_out
        The number of events counted, and the number left out as zero, below the threshold or outside the span.
    rate
        The mean number of events per year.
    largest, largest_beaten
        The largest single loss, and the distribution-free probability of a larger one in the `future` years.
    averaged
        The answer, which is the predictive distribution of the annual total.
    record, fitted
        The compound Poisson models for comparison, with the observed sizes and with log-gamma sizes.
    warnings
        ("tail",) if that caution was raised, and otherwise empty.
    rows
        The file's rows for the largest events.
    """

    column: str | None
    threshold: float
    future: int
    events: int
    left_out: int
    rate: float
    largest: float
    largest_beaten: float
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
    averaged: AveragedOutlook | None = None  # None only in a result that was pickled by 1.3.0.


def forecast_losses(events: Events, future: int, levels: ArrayLike) -> tuple[LossForecast, list[PendingCaution]]:
    """Forecast the annual aggregate loss for `future` years, and return the forecast and its pending cautions.

    Exceedance probabilities are given for `levels`, or for the worst year's total if `levels` is empty.
    """
    future = as_size("future", future, 1)
    option = Option("--level", keyword="levels")
    requested = as_float_array(option, levels).ravel()
    require(option, requested, (requested > 0) & (requested < MAX_LOSS), f"above 0 and below {MAX_LOSS:g}")
    years = _annual_totals(events)
    worst = max(years, key=lambda year: year.total)
    new_record_probability = future / (len(years) + future)  # The distribution-free result for rank 1.
    reported_levels = requested.tolist() or [worst.total]

    empirical = events.total_with_empirical_sizes()
    fitted = events.total_with_fitted_sizes()
    shape, scale = events.fit_log_gamma()
    relative_sizes = events.sizes / events.threshold
    empirical_moments = float(relative_sizes.mean()), float((relative_sizes**2).mean())
    fitted_moments = _log_gamma_moment(1, shape, scale), _log_gamma_moment(2, shape, scale)
    fitted_outlook = _compound_poisson_outlook(fitted, fitted_moments, events, reported_levels, future)
    checks = check_losses(events.counts, events.years, events.sizes, fitted.size_cdf(events.sizes))
    predictive = PredictiveTotal(events)
    pending_cautions = [
        *events.record.pending_cautions,
        *worst_year_cautions(predictive, worst.total, len(years)),
        *event_list_cautions(events, checks),
        *level_cautions(reported_levels, worst.total, events.threshold),
        *log_gamma_cautions(events, checks),
    ]
    forecast = LossForecast(
        column=events.record.column,
        threshold=events.threshold,
        future=future,
        events=len(events.sizes),
        left_out=len(events.record.values) - len(events.sizes),
        rate=events.rate,
        largest=float(events.sizes.max()),
        largest_beaten=new_record_probability,
        worst_year=WorstYear(worst.year, worst.total, new_record_probability),
        years=years,
        checks=checks,
        record=_compound_poisson_outlook(empirical, empirical_moments, events, reported_levels, future),
        fitted=FittedOutlook(**vars(fitted_outlook), shape=shape, scale=scale),
        source=events.record.source,
        notes=events.notes,
        warnings=tuple(caution.name for caution in pending_cautions if caution.name == "tail"),
        cautions=build_cautions(pending_cautions),
        rows=events.rows,
        averaged=_predictive_outlook(predictive, reported_levels, future),
    )
    return forecast, pending_cautions


def _annual_totals(events: Events) -> tuple[Year, ...]:
    """Return the count and total loss of every year in the span. Both are zero for a year with no event."""
    counts = events.counts.astype(int).tolist()
    totals = events.sum_by_year(events.sizes).tolist()
    return tuple(map(Year, events.span, counts, totals))


def _predictive_outlook(total: PredictiveTotal, levels: list[float], future: int) -> AveragedOutlook:
    """Summarise the predictive distribution by its quantiles and the exceedance probability of each level."""
    quantiles = tuple(map(Quantile, _QUANTILE_PROBABILITIES, total.quantiles(_QUANTILE_PROBABILITIES)))
    chances = tuple(LevelChance(level, *total.exceedance_probabilities(level, (1, future))) for level in levels)
    return AveragedOutlook(total.tail_from, total.tail_events, total.dispersion, quantiles, chances)


def _log_gamma_moment(power: int, shape: float, scale: float) -> float:
    """Return the mean of `(size / threshold) ** power` for log-gamma sizes, which may be infinite.

    Where it is finite, it equals `(1 - power * scale) ** -shape`.
    """
    if power * scale >= 1:
        return math.inf
    return math.exp(min(-shape * math.log1p(-power * scale), _MAX_EXPONENT))


def _compound_poisson_outlook(
    total: CompoundPoisson, moments: tuple[float, float], events: Events, levels: list[float], future: int
) -> Outlook:
    """Summarise a compound Poisson total by its mean, standard deviation, quantiles and exceedance probabilities.

    `moments` holds the mean and the mean square of size / threshold.
    """
    mean_size, mean_square = moments
    mean = total.rate * mean_size * events.threshold
    sdev = math.sqrt(total.rate * mean_square) * events.threshold
    chances = [(level, total.exceedance_probability(level)) for level in levels]
    return Outlook(
        mean=mean if math.isfinite(mean) else None,
        sdev=sdev if math.isfinite(sdev) else None,
        largest_beaten=total.probability_of_event_above(float(events.sizes.max()), future),
        quantiles=tuple(
            map(Quantile, _QUANTILE_PROBABILITIES, total.quantiles(_QUANTILE_PROBABILITIES, events.threshold))
        ),
        levels=tuple(LevelChance(level, per_year, 1 - (1 - per_year) ** future) for level, per_year in chances),
    )
