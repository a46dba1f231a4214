"""Beyond the record: return levels from a fitted distribution. Lows are the highs of the negated record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.cautions import Doubt
from edne.errors import InputError
from edne.extremes.choice import fit_distribution, problem_of_shape, problem_of_ties
from edne.extremes.fitting import CHI_SQUARED_95, SHORT, Fit
from edne.extremes.gev import GevFit
from edne.extremes.risk import AveragedRisk
from edne.records.doubts import COUNT_YEARS
from edne.records.sample import Sample
from edne.tabular import ABOVE, BELOW, MEASURED, value_text
from edne.theory.arguments import numbers, require
from edne.words import figure

_FAR = 3  # times the record's length
_MISFIT_ODDS = 1000
_GRAVEST = ("gumbel", "misfit", "shape", "negative")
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


def extrapolation(
    sample: Sample, model: str, periods: ArrayLike, levels: Sequence[float], future: int, risk: float | None
) -> tuple[Extrapolation, list[Doubt]]:
    asked = _checked_periods(periods, sample)
    with np.errstate(all="ignore"):
        fit = fit_distribution(sample, model)
        return_levels = tuple(return_level(fit, sample, period) for period in asked or _usual_periods(sample))
        design, answers = None, []
        if levels or risk is not None:
            averaged = AveragedRisk(sample, None if model == "gumbel" else fit.distribution.shape, future)
            design = None if risk is None else _design(fit, averaged, sample, future, risk)
            answers = [_answer(fit, averaged, sample, level, future) for level in levels]
        doubts = _doubts(fit, sample, return_levels, design, answers)
        if model == "gumbel":
            doubts += _doubts_of_gumbel(fit, sample, states_a_risk=bool(design or answers))
    warnings = tuple(doubt.name for doubt in doubts if doubt.name != "gumbel")
    doubts.sort(key=lambda doubt: doubt.name not in _GRAVEST)
    if sample.has_several_a_year:
        doubts.insert(
            0, Doubt("every_value", "the distribution is for extremes, and was fitted to every value", COUNT_YEARS)
        )
    location, scale, shape = fit.distribution
    found = Extrapolation(model, sample.sign * location, scale, shape, return_levels, tuple(answers), warnings, design)
    return found, doubts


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


def _design(fit: Fit, averaged: AveragedRisk, sample: Sample, future: int, risk: float) -> FittedDesign:
    period = fit.period_for(-math.log1p(-min(risk, _SUREST)) / future)
    _check_reach(period, sample, "Accept a smaller --risk")
    best, safe_level = return_level(fit, sample, period), sample.sign * averaged.safe_level(min(risk, _SUREST))
    return FittedDesign(**vars(best), safe_level=safe_level, risk=averaged.at(sample.sign * best.level))


def _answer(fit: Fit, averaged: AveragedRisk, sample: Sample, level: float, future: int) -> FittedAnswer:
    hazard = fit.hazard(sample.sign * level)
    period = fit.period_for(hazard) if hazard > _NEVER else None
    return FittedAnswer(level, math.exp(-future * hazard), period, averaged.at(sample.sign * level))


def _doubts(
    fit: Fit,
    sample: Sample,
    return_levels: Sequence[ReturnLevel],
    design: FittedDesign | None,
    answers: Sequence[FittedAnswer],
) -> list[Doubt]:
    periods = [each.period for each in return_levels] + [each.return_period or math.inf for each in answers]
    levels = [each.level for each in return_levels]
    if design:
        periods.append(design.period)
        levels += [design.level, design.safe_level]
    doubts = []
    if np.count_nonzero(sample.record.censoring == MEASURED) < SHORT:
        says = f"the record is short: with fewer than {SHORT} measured values, the fit is uncertain"
        doubts.append(Doubt("short", says))
    if far := [period for period in periods if period > _FAR * sample.length]:
        says = f"return periods from {figure(min(far))} up are over {_FAR} times the record's length, and reach"
        if min(far) == math.inf:
            says = "a level has no return period by the best fit, and lies"
        doubts.append(Doubt("far", f"{says} far beyond what was seen"))
    if fit.distribution.shape < -0.5:
        says = "the fitted distribution is sharply bounded (shape below -0.5), where the intervals lose their theory"
        doubts.append(Doubt("bounded", says))
    if fit.distribution.shape > 0.5:
        doubts.append(Doubt("heavy", "the fitted tail is so heavy (shape above 0.5) that its variance is infinite"))
    if min(levels) < 0 <= sample.rows.values.min():
        doubts.append(Doubt("negative", "a fitted level is negative, though no observation is"))
    if _misfits(fit, sample):
        rarity = f"under 1 record in {_MISFIT_ODDS:,} would have one like it"
        says = f"the distribution does not fit the record's own extreme: {rarity}"
        doubts.append(Doubt("misfit", says, "Do not rely on its levels"))
    return doubts


def _doubts_of_gumbel(fit: Fit, sample: Sample, states_a_risk: bool) -> list[Doubt]:
    """Most records with a heavier tail do not reject the shape of 0, so a stated risk is doubted in any case."""
    gev = GevFit(*sample.highs(), gumbel=False)
    remedy = "Go by the ranks" if problem_of_ties(sample) or problem_of_shape(gev) else "Try --extrapolate gev"
    doubts = []
    if 2 * (gev.log_likelihood - fit.log_likelihood) > CHI_SQUARED_95:
        says = "the record rejects Gumbel's shape of 0, so these levels and risks may be far out"
        doubts.append(Doubt("shape", says, remedy))
    if states_a_risk:
        says = (
            "Gumbel's risk holds only if the shape is 0. A heavier tail can make the risk several times as great, "
            "and a record can seldom rule one out"
        )
        doubts.append(Doubt("gumbel", says, remedy))
    return doubts


def _misfits(fit: Fit, sample: Sample) -> bool:
    """Whether the distribution would seldom give a record whose extreme is as far out as this one's, or as near.

    Censored values leave the extreme within a range, and the distribution gets the benefit of that doubt.
    """
    values, censoring = sample.highs()
    at_least = float(values[censoring != BELOW].max())
    at_most = math.inf if (censoring == ABOVE).any() else float(values.max())
    as_far = -math.expm1(len(values) * fit.log_cdf(at_least))
    as_near = math.exp(len(values) * fit.log_cdf(at_most))
    return min(as_far, as_near) < 1 / _MISFIT_ODDS
