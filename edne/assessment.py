"""A record's answers and checks together, and a fitted law beside them if one is asked for."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.errors import InputError
from edne.forecasts.extremes import Extrapolation, extrapolation
from edne.records.annual import Annual, annual_extremes, trials_are_rows
from edne.records.answers import Answer, Ranking
from edne.records.checks import Check, check_order
from edne.records.design import Design, design_level
from edne.records.record import Observations, Record, as_record
from edne.theory.arguments import numbers, one_size, require
from edne.theory.sample_size import Proportion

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
    design: Design | None = None
    annual: Annual | None = None
    extrapolation: Extrapolation | None = None

    @property
    def unit(self) -> str:
        return "year" if self.annual else "trial"


def assess(
    observations: Record | Observations,
    future: int,
    levels: ArrayLike = (),
    *,
    lower: bool = False,
    annual: bool = False,
    year_start: int = 1,
    dates: Iterable[object] | None = None,
    risk: Proportion | None = None,
    extrapolate: str | bool | None = None,
    periods: ArrayLike = (),
) -> Assessment:
    """The chance that each level is exceeded in `future` trials, or with `lower` that a trial falls below it.

    Without levels, the ten most extreme values observed are used. Keep the observations in the order in which they were
    made, for the checks. `annual` takes each year's extreme first, from a record's own dates or from `dates`. `risk`
    asks for a design level. `extrapolate`, "gev" or "gumbel", adds a fitted law and its levels for `periods`.

    >>> (answer,) = assess([58, 43, 59, 62, 53, 43, 60], future=1, levels=[62]).levels
    >>> answer.none_exceed, answer.return_period
    ((0.875, 0.875), (8.0, 8.0))
    """
    future, asked = one_size("future", future, 1), numbers("levels", levels).ravel()
    require("levels", asked, np.isfinite(asked), "finite")
    if np.size(periods) and not extrapolate:
        raise InputError("--period goes with --extrapolate: the ranks alone give no level for a chosen period")
    record, years = trials_of(as_record(observations, dates), annual, year_start, lower)
    ranking = Ranking(record, lower)
    chosen = asked if len(asked) else ranking.extremes()[:_TOP_VALUES]
    design = None if risk is None else design_level(ranking, future, risk)
    model = "gev" if extrapolate is True else extrapolate
    fitted = extrapolation(record, model, periods, lower, asked.tolist(), future) if model else None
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
        checks=check_order(record),
        notes=record.notes + (() if annual else trials_are_rows(record)),
        design=design,
        annual=years,
        extrapolation=fitted,
    )


def trials_of(record: Record, annual: bool, year_start: int, lower: bool) -> tuple[Record, Annual | None]:
    """The record that is assessed: every row, or each year's extreme."""
    if year_start not in range(1, 13):
        raise InputError(f"year_start must be a month from 1 to 12, not {year_start!r}")
    if year_start != 1 and not annual:
        raise InputError("--year-start goes with --annual")
    return annual_extremes(record, int(year_start), lower) if annual else (record, None)
