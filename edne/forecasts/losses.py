"""A year's total of costly events, after Rentzler and Ferguson (2022).

Counts are Poisson at a steady rate. Two laws for an event's size stand side by side: the record's own sizes, and a
log-gamma fitted by moments.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from edne.forecasts.compound import YearlyTotal
from edne.forecasts.events import LARGEST, Events, read_events
from edne.forecasts.loss_checks import LossCheck, check_losses
from edne.tabular.in_memory import Source
from edne.theory.arguments import numbers, one_size, require

_POINTS = (0.05, 0.5, 0.9, 0.95, 0.99)


@dataclass(frozen=True)
class Year:
    year: int
    count: int
    total: float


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
    """A year's total under one law of sizes. None is infinite."""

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
class Losses:
    """The fields are the keys of `edne losses --json`."""

    column: str | None
    threshold: float
    future: int
    events: int
    left_out: int
    rate: float
    largest: float
    largest_beaten: float  # under any law
    years: tuple[Year, ...]
    checks: tuple[LossCheck, ...]
    record: Outlook
    fitted: FittedOutlook
    notes: tuple[str, ...]


def losses(
    events: Source,
    *,
    column: str | int | None = None,
    year: str | int | None = None,
    threshold: float | None = None,
    span: tuple[int, int] | None = None,
    future: int = 1,
    levels: ArrayLike = (),
    **reading: Any,
) -> Losses:
    """How often a year's total passes each level, and whether the worst event is beaten in `future` years.

    `events` is a file, or columns by name such as a DataFrame, with a row for each event. The level is the worst year's
    total unless given. `reading` takes the keywords of `read_record`.

    >>> found = losses({"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]})
    >>> found.rate, found.largest_beaten == 1 / 6
    (2.4, True)
    """
    return forecast(read_events(events, column, year, threshold, span, reading), future, levels)


def forecast(events: Events, future: int, levels: ArrayLike) -> Losses:
    future, asked = one_size("future", future, 1), numbers("level", levels).ravel()
    require("level", asked, (asked > 0) & (asked < LARGEST), f"above 0, and below {LARGEST:g}")
    which, span = (events.years - events.span[0]).astype(int), len(events.span)
    counts, totals = np.bincount(which, minlength=span), np.bincount(which, events.sizes, span)
    (own, fitted), (shape, scale), largest = events.totals(), events.log_gamma(), float(events.sizes.max())

    def outlook(total: YearlyTotal, moments: list[float]) -> Outlook:
        """The moments are the mean size and the mean square, in thresholds."""
        mean, sdev = total.rate * moments[0] * events.threshold, math.sqrt(total.rate * moments[1]) * events.threshold
        per_year = [(level, total.above(level)) for level in asked.tolist() or [float(totals.max())]]
        return Outlook(
            mean=mean if math.isfinite(mean) else None,
            sdev=sdev if math.isfinite(sdev) else None,
            largest_beaten=total.any_event_above(largest, future),
            quantiles=tuple(map(Quantile, _POINTS, total.points(_POINTS, events.threshold))),
            levels=tuple(LevelChance(level, q, 1 - (1 - q) ** future) for level, q in per_year),
        )

    fitted_moments = [
        math.exp(min(-shape * math.log1p(-r * scale), 700)) if r * scale < 1 else math.inf for r in (1, 2)
    ]
    return Losses(
        column=events.record.column,
        threshold=events.threshold,
        future=future,
        events=len(events.sizes),
        left_out=len(events.record.values) - len(events.sizes),
        rate=own.rate,
        largest=largest,
        largest_beaten=future / (span + future),
        years=tuple(map(Year, events.span, counts.tolist(), totals.tolist())),
        checks=check_losses(counts.astype(float), events.years, events.sizes, fitted.size_cdf(events.sizes)),
        record=outlook(own, [float(((events.sizes / events.threshold) ** r).mean()) for r in (1, 2)]),
        fitted=FittedOutlook(**vars(outlook(fitted, fitted_moments)), shape=shape, scale=scale),
        notes=events.notes,
    )
