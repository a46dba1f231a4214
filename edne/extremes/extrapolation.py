"""Beyond the record: return levels from a fitted distribution. Lows are the highs of the negated record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.common.cautions import PendingCaution
from edne.errors import InputError, Message, Option
from edne.extremes.cautions import doubt_of_the_tail, doubts_of_a_fit, doubts_of_the_shape, gravest_first
from edne.extremes.fitting import Fit
from edne.extremes.model_choice import fit_distribution
from edne.extremes.predictive_risk import AveragedRisk
from edne.extremes.prior import Prior
from edne.records.sample import Sample
from edne.tabular import format_value
from edne.theory.arguments import as_float_array, require

_USUAL_PERIODS = (10.0, 50.0, 100.0)
_ASK_FOR_LONGER = Message.either(shell="Ask for a longer --period", python="Ask for longer `periods`")
_LONGEST_PERIOD = 10**6
_NEVER = 1e-300  # a hazard too small to have a return period
_SUREST = 1 - 1e-15  # a risk may be typed so near 1 that a double cannot tell them apart


@dataclass(frozen=True)
class ReturnLevel:
    period: float
    level: float
    low: float | None  # the ends of its 95% interval; None where there is no bound
    high: float | None


@dataclass(frozen=True)
class FittedDesign(ReturnLevel):
    """The best fit's level for the accepted risk, and the one to design for."""

    safe_level: float  # which has that risk, allowing for the fit's own error
    risk: float  # of the best fit's level, allowing likewise


@dataclass(frozen=True)
class FittedAnswer:
    level: float
    none_exceed: float
    return_period: float | None  # None past the best fit's end
    risk: float  # of an exceedance, allowing for the fit's own error. The others are the best fit's


@dataclass(frozen=True)
class Extrapolation:
    model: str
    location: float
    scale: float
    shape: float
    return_levels: tuple[ReturnLevel, ...]
    levels: tuple[FittedAnswer, ...]
    warnings: tuple[str, ...]
    design: FittedDesign | None = None
    prior: Prior | None = None  # with one, the rest is of the penalised fit


def extrapolate_sample(
    sample: Sample,
    model: str,
    prior: Prior | None,
    periods: ArrayLike,
    levels: Sequence[float],
    future: int,
    risk: float | None,
) -> tuple[Extrapolation, list[PendingCaution]]:
    asked, risk = _checked_periods(periods, sample), None if risk is None else min(risk, _SUREST)
    with np.errstate(all="ignore"):
        fit = fit_distribution(sample, model, prior)
        return_levels = tuple(return_level(fit, sample, period) for period in asked or _usual_periods(sample))
        design, answers, unsettled = None, [], None
        if levels or risk is not None:
            averaged = AveragedRisk(sample, fit, model, future)
            design = None if risk is None else _design(fit, averaged, sample, future, risk)
            answers = [_answer(fit, averaged, sample, level, future) for level in levels]
        if design and risk is not None and model != "gumbel" and not prior and not sample.lower:
            unsettled = doubt_of_the_tail(sample, model, future, risk, design.safe_level)
        stated = [*return_levels, design] if design else return_levels
        reached = [each.period for each in stated] + [each.return_period or math.inf for each in answers]
        printed = [level for each in stated for level in (each.level, each.low, each.high) if level is not None]
        doubts = doubts_of_a_fit(fit, sample, reached, [*printed, design.safe_level] if design else printed)
        doubts += doubts_of_the_shape(fit, sample, model, prior, states_a_risk=bool(design or answers))
    warnings = tuple(doubt.name for doubt in doubts if doubt.name != "gumbel")
    location, scale, shape = fit.distribution
    found = Extrapolation(
        model, sample.sign * location, scale, shape, return_levels, tuple(answers), warnings, design, prior
    )
    return found, gravest_first([unsettled, *doubts], sample)


def return_level(fit: Fit, sample: Sample, period: float) -> ReturnLevel:
    level, (low, high) = fit.level(period), fit.interval(period)
    if sample.lower:
        return ReturnLevel(period, -level, _negated(high), _negated(low))
    return ReturnLevel(period, level, low, high)


def _negated(end: float | None) -> float | None:
    return None if end is None else -end


def _checked_periods(periods: ArrayLike, sample: Sample) -> list[float]:
    asked = as_float_array("period", periods).ravel()
    least = 0 if sample.peaks else 1
    allowed = (asked > least) & (asked <= _LONGEST_PERIOD)
    require("period", asked, allowed, f"above {least}, and at most {_LONGEST_PERIOD:,}")
    in_order = sorted(set(asked.tolist()))
    if in_order:
        _check_reach(in_order[0], sample, _ASK_FOR_LONGER)
    return in_order


def _usual_periods(sample: Sample) -> list[float]:
    """Those that reach beyond the threshold, if there is one."""
    _check_reach(_USUAL_PERIODS[-1], sample, _ASK_FOR_LONGER)
    return [period for period in _USUAL_PERIODS if period > sample.shortest_period]


def _check_reach(period: float, sample: Sample, remedy: Message) -> None:
    if sample.peaks and period <= sample.shortest_period:
        raise InputError(
            f"the level with a return period of {period:.4g} years is not beyond the threshold, which is passed "
            f"only once in {sample.shortest_period:.4g} years. ",
            remedy,
            ", or try a less extreme ",
            Option("--threshold"),
            f" than {format_value(sample.peaks.threshold)}.",
        )


def _design(fit: Fit, averaged: AveragedRisk, sample: Sample, future: int, risk: float) -> FittedDesign:
    period = fit.period_for(-math.log1p(-risk) / future)
    _check_reach(period, sample, Message("Accept a smaller ", Option("--risk")))
    best, safe_level = return_level(fit, sample, period), sample.sign * averaged.safe_level(risk)
    return FittedDesign(**vars(best), safe_level=safe_level, risk=averaged.at(sample.sign * best.level))


def _answer(fit: Fit, averaged: AveragedRisk, sample: Sample, level: float, future: int) -> FittedAnswer:
    hazard = fit.hazard(sample.sign * level)
    period = fit.period_for(hazard) if hazard > _NEVER else None
    return FittedAnswer(level, math.exp(-future * hazard), period, averaged.at(sample.sign * level))
