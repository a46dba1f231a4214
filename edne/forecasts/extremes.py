"""Beyond the record: return levels from a fitted extreme-value law. Lows are the highs of the negated record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.cautions import Doubt
from edne.errors import InputError
from edne.forecasts.fitting import Fit
from edne.forecasts.laws import fit_law
from edne.records.doubts import COUNT_YEARS
from edne.records.sample import Sample
from edne.tabular import ABOVE, BELOW, MEASURED, value_text
from edne.theory.arguments import numbers, require
from edne.words import figure

_SHORT = 30  # measured values
_FAR = 3  # times the record's length
_MISFIT_ODDS = 1000
_USUAL_PERIODS = (10.0, 50.0, 100.0)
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
class FittedAnswer:
    level: float
    none_exceed: float
    return_period: float | None  # None where the law says never


@dataclass(frozen=True)
class Extrapolation:
    model: str
    location: float
    scale: float
    shape: float
    return_levels: tuple[ReturnLevel, ...]
    levels: tuple[FittedAnswer, ...]
    warnings: tuple[str, ...]
    design: ReturnLevel | None = None  # the level that carries the accepted risk


def extrapolation(
    sample: Sample, model: str, periods: ArrayLike, levels: Sequence[float], future: int, risk: float | None
) -> tuple[Extrapolation, list[Doubt]]:
    asked = _checked_periods(periods, sample)
    with np.errstate(all="ignore"):
        fit = fit_law(sample, model)
        return_levels = tuple(return_level(fit, sample, period) for period in asked or _usual_periods(sample))
        design = None if risk is None else _design(fit, sample, future, risk)
        answers = tuple(_answer(fit, sample, level, future) for level in levels)
        doubts = _doubts(fit, sample, [*return_levels, design] if design else return_levels)
    warnings = tuple(doubt.name for doubt in doubts)
    if sample.has_several_a_year:
        doubts.insert(0, Doubt("every_value", "the law is for extremes, and was fitted to every value", COUNT_YEARS))
    location, scale, shape = fit.law
    return Extrapolation(model, sample.sign * location, scale, shape, return_levels, answers, warnings, design), doubts


def return_level(fit: Fit, sample: Sample, period: float) -> ReturnLevel:
    level, (low, high) = fit.level(period), fit.interval(period)
    if sample.lower:
        return ReturnLevel(period, -level, _negated(high), _negated(low))
    return ReturnLevel(period, level, low, high)


def _negated(end: float | None) -> float | None:
    return None if end is None else -end


def _checked_periods(periods: ArrayLike, sample: Sample) -> list[float]:
    asked = numbers("period", periods).ravel()
    least = 0 if sample.peaks else 1
    allowed = (asked > least) & (asked <= _LONGEST_PERIOD)
    require("period", asked, allowed, f"above {least}, and at most {_LONGEST_PERIOD:,}")
    in_order = sorted(set(asked.tolist()))
    if in_order:
        _check_reach(in_order[0], sample, "Ask for a longer --period")
    return in_order


def _usual_periods(sample: Sample) -> list[float]:
    """Those that reach beyond the threshold, if there is one."""
    _check_reach(_USUAL_PERIODS[-1], sample, "Ask for a longer --period")
    return [period for period in _USUAL_PERIODS if period > sample.shortest_period]


def _check_reach(period: float, sample: Sample, remedy: str) -> None:
    if sample.peaks and period <= sample.shortest_period:
        raise InputError(
            f"the level with a return period of {period:.4g} years is not beyond the threshold, which is passed only "
            f"once in {sample.shortest_period:.4g} years. {remedy}, or try a less extreme --threshold than "
            f"{value_text(sample.peaks.threshold)}."
        )


def _design(fit: Fit, sample: Sample, future: int, risk: float) -> ReturnLevel:
    period = fit.period_for(-math.log1p(-min(risk, _SUREST)) / future)
    _check_reach(period, sample, "Accept a smaller --risk")
    return return_level(fit, sample, period)


def _answer(fit: Fit, sample: Sample, level: float, future: int) -> FittedAnswer:
    hazard = fit.hazard(sample.sign * level)
    return FittedAnswer(level, math.exp(-future * hazard), fit.period_for(hazard) if hazard > _NEVER else None)


def _doubts(fit: Fit, sample: Sample, return_levels: Sequence[ReturnLevel]) -> list[Doubt]:
    doubts = []
    if np.count_nonzero(sample.record.censoring == MEASURED) < _SHORT:
        says = f"the record is short: with fewer than {_SHORT} measured values, the fit is uncertain"
        doubts.append(Doubt("short", says))
    if far := [each.period for each in return_levels if each.period > _FAR * sample.length]:
        says = f"return periods from {figure(min(far))} up reach far beyond what was seen"
        doubts.append(Doubt("far", f"{says}: they are over {_FAR} times the record's length"))
    if fit.law.shape < -0.5:
        says = "the fitted law is sharply bounded (shape below -0.5), where the intervals lose their theory"
        doubts.append(Doubt("bounded", says))
    if fit.law.shape > 0.5:
        doubts.append(Doubt("heavy", "the fitted tail is so heavy (shape above 0.5) that its variance is infinite"))
    if min(each.level for each in return_levels) < 0 <= sample.rows.values.min():
        doubts.append(Doubt("negative", "a return level is negative, though no observation is"))
    if _misfits(fit, sample):
        says = (
            f"the law does not fit the record's own extreme: under 1 record in {_MISFIT_ODDS:,} would have one like it"
        )
        doubts.append(Doubt("misfit", says, "Do not rely on its levels"))
    return doubts


def _misfits(fit: Fit, sample: Sample) -> bool:
    """Whether the law would seldom give a record whose extreme is as far out as this one's, or as near.

    Censored values leave the extreme within a range, and the law gets the benefit of that doubt.
    """
    values, censoring = sample.highs()
    at_least = float(values[censoring != BELOW].max())
    at_most = math.inf if (censoring == ABOVE).any() else float(values.max())
    as_far = -math.expm1(len(values) * fit.log_cdf(at_least))
    as_near = math.exp(len(values) * fit.log_cdf(at_most))
    return min(as_far, as_near) < 1 / _MISFIT_ODDS
