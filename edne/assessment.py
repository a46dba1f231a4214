"""A record's answers and checks together, and a fitted law beside them if one is asked for."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.errors import InputError
from edne.forecasts.extremes import Extrapolation, extrapolation
from edne.forecasts.laws import model_for
from edne.records.annual import Annual
from edne.records.answers import Answer, Ranking
from edne.records.checks import Check, check_order
from edne.records.design import Design, design_level
from edne.records.peaks import Peaks
from edne.records.record import Observations, Record, as_record
from edne.records.sample import Sample, sample_of
from edne.records.span import Span
from edne.tabular.cells import value_text
from edne.tabular.source import Source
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
    peaks: Peaks | None = None
    trial: str = "row"
    source: Source | None = None

    @property
    def unit(self) -> str:
        """The word for a trial."""
        return "trial" if self.trial == "row" else self.trial


def assess(
    observations: Record | Observations,
    future: int,
    levels: ArrayLike = (),
    *,
    lower: bool = False,
    annual: bool = False,
    year_start: int = 1,
    threshold: float | None = None,
    apart: float | None = None,
    span: Span | None = None,
    dates: Iterable[object] | None = None,
    risk: Proportion | None = None,
    extrapolate: str | bool | None = None,
    periods: ArrayLike = (),
) -> Assessment:
    """The chance that each level is exceeded in `future` trials, or with `lower` that a trial falls below it.

    Without levels, the ten most extreme values observed are used. Dates are a record's own, or `dates`. Without them,
    keep the observations in the order in which they were made, for the checks.

    A trial is one observation, unless `annual` takes each year's extreme, or `threshold` the peaks beyond it that are
    more than `apart` days apart: then it is a year. `span`, as (first, last), keeps those years alone. `risk` asks for
    a design level. `extrapolate`, True or "gev", "gumbel" or "pareto", adds a fitted law and its levels for `periods`.

    >>> (answer,) = assess([58, 43, 59, 62, 53, 43, 60], future=1, levels=[62]).levels
    >>> answer.none_exceed, answer.return_period
    ((0.875, 0.875), (8.0, 8.0))
    """
    record = as_record(observations, dates)
    sample = sample_of(
        record, lower=lower, annual=annual, year_start=year_start, threshold=threshold, apart=apart, span=span
    )
    return assess_sample(sample, future, levels, risk, extrapolate, periods)


def assess_sample(
    sample: Sample,
    future: int,
    levels: ArrayLike,
    risk: Proportion | None,
    extrapolate: str | bool | None,
    periods: ArrayLike,
) -> Assessment:
    future, asked = one_size("future", future, 1), _checked_levels(levels, sample)
    if np.size(periods) and not extrapolate:
        raise InputError("--period goes with --extrapolate: the ranks alone give no level for a chosen period")
    record, ranking = sample.record, Ranking(sample)
    design = None if risk is None else design_level(ranking, future, risk)
    fitted = None
    if extrapolate:
        model = model_for(extrapolate, of_peaks=sample.peaks is not None)
        fitted = extrapolation(sample, model, periods, asked, future, design.accepted_risk if design else None)
    return Assessment(
        column=record.column,
        observations=len(record.values),
        skipped=sample.rows.skipped,
        censored=int(np.count_nonzero(record.censoring)),
        largest=float(record.values.max()),
        smallest=float(record.values.min()),
        future=future,
        lower=sample.lower,
        levels=tuple(ranking.answer(level, future) for level in asked or ranking.extremes()[:_TOP_VALUES].tolist()),
        checks=check_order(record),
        notes=record.notes + _notes_on_trials(sample) + sample.cautions,
        design=design,
        annual=sample.annual,
        extrapolation=fitted,
        peaks=sample.peaks,
        trial=sample.trial,
        source=sample.rows.source,
    )


def _checked_levels(levels: ArrayLike, sample: Sample) -> list[float]:
    asked = numbers("levels", levels).ravel()
    require("levels", asked, np.isfinite(asked), "finite")
    for level in asked.tolist():
        if sample.peaks and sample.sign * level <= sample.sign * sample.peaks.threshold:
            side, remedy = ("below", "higher") if sample.lower else ("above", "lower")
            raise InputError(
                f"--level {value_text(level)} is not {side} the threshold of {value_text(sample.peaks.threshold)}, "
                f"so the peaks say nothing of it. Try a {remedy} --threshold."
            )
    return list(asked.tolist())


def _notes_on_trials(sample: Sample) -> tuple[str, ...]:
    if not sample.has_several_a_year:
        return ()
    remedy = "--annual takes each year's extreme, and --threshold the peaks"
    return (f"a trial is one {sample.trial}, not one year; {remedy}",)
