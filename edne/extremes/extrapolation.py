"""Estimate return levels, design levels and exceedance probabilities from a fitted extreme-value distribution.

Minima are fitted as the maxima of the negated values, and the resulting levels are negated back.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.common.cautions import PendingCaution
from edne.errors import InputError, Message, Option
from edne.extremes.cautions import assumed_shape_cautions, fit_cautions, prior_sensitivity_caution, rank_cautions
from edne.extremes.comparison import ComparedMethod, compare_methods
from edne.extremes.fitting import Fit
from edne.extremes.model_choice import fit_distribution
from edne.extremes.predictive_risk import PosteriorPredictive
from edne.extremes.prior import Prior
from edne.extremes.usual_shape import UsualShapeEstimates, estimate_usual_design, estimate_usual_levels, fit_usual_shape
from edne.records.sample import Sample
from edne.tabular import format_value
from edne.theory.arguments import as_float_array, require

_DEFAULT_PERIODS = (10.0, 50.0, 100.0)
_ASK_FOR_LONGER = Message.either(shell="Give a longer return period with --period", python="Give longer `periods`")
_MAX_PERIOD = 10**6
_MIN_HAZARD = 1e-300  # At or below this, the return period is treated as infinite.
_MAX_RISK = 1 - 1e-15  # A user may type a risk so close to 1 that it rounds to 1 as a float.


@dataclass(frozen=True)
class ReturnLevel:
    """The level that is exceeded on average once in `period` trials.

    `low` and `high` are the ends of its 95% profile-likelihood confidence interval. An unbounded end is None.
    """

    period: float
    level: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class FittedDesign(ReturnLevel):
    """The design level for an accepted risk. The inherited fields give the best fit's return level for that risk.

    Attributes
    ----------
    safe_level : float
        The design level, whose posterior predictive exceedance probability equals the accepted risk.
    risk : float
        The posterior predictive probability of exceeding `level`, which ignores parameter uncertainty.
    """

    safe_level: float
    risk: float


@dataclass(frozen=True)
class FittedAnswer:
    """The fitted model's estimates for one level.

    Attributes
    ----------
    level : float
        The level that may be exceeded.
    none_exceed : float
        The probability of no exceedance in the future trials, according to the best fit.
    return_period : float or None
        The return period according to the best fit, or None if the level is beyond that distribution's endpoint.
    risk : float
        The posterior predictive probability of at least one exceedance, which allows for parameter uncertainty.
    """

    level: float
    none_exceed: float
    return_period: float | None
    risk: float


@dataclass(frozen=True)
class Extrapolation:
    """A fitted extreme-value distribution, and the estimates derived from it.

    Attributes
    ----------
    model : str
        "gev", "gumbel" or "pareto".
    location, scale, shape : float
        The maximum-likelihood estimates. A positive shape means a heavy tail.
    return_levels : tuple of ReturnLevel
        One entry for each return period.
    levels : tuple of FittedAnswer
        One entry for each level that the user asked about.
    warnings : tuple of str
        The names of the fit's cautions, other than `unsettled`, `every_value` and `gumbel`.
    design : FittedDesign or None
        The design level, if a risk was given.
    prior : Prior or None
        The prior on the shape. If there is one, the other fields come from the penalised likelihood.
    comparison : tuple of ComparedMethod
        The return levels by other common methods. It is empty for minima, for peaks and for censored values.
    """

    model: str
    location: float
    scale: float
    shape: float
    return_levels: tuple[ReturnLevel, ...]
    levels: tuple[FittedAnswer, ...]
    warnings: tuple[str, ...]
    design: FittedDesign | None = None
    prior: Prior | None = None
    comparison: tuple[ComparedMethod, ...] = ()


def extrapolate_sample(
    sample: Sample,
    model: str,
    prior: Prior | None,
    periods: ArrayLike,
    levels: Sequence[float],
    future: int,
    risk: float | None,
    requested_by: Message,
) -> tuple[Extrapolation, UsualShapeEstimates | None, list[PendingCaution]]:
    """Fit a distribution to a sample.

    Return its estimates, those of `--shape usual` if maxima were fitted with a free shape, and its cautions, most
    serious first.

    Parameters
    ----------
    periods : array_like
        The return periods whose levels are wanted. If it is empty, 10, 50 and 100 are used.
    levels : sequence of float
        The levels whose exceedance probabilities are wanted.
    future : int
        The number of future trials to which those probabilities and `risk` refer.
    risk : float or None
        The accepted exceedance probability, if a design level is wanted.
    requested_by : Message
        The options with which the user asked for the fit, for an error to name.
    """
    requested_periods = _validate_periods(periods, sample)
    if risk is not None:
        risk = min(risk, _MAX_RISK)
    with np.errstate(all="ignore"):
        fit = fit_distribution(sample, model, prior, requested_by)
        return_periods = requested_periods or _default_periods(sample)
        return_levels = tuple(return_level(fit, sample, period) for period in return_periods)

        design = None
        estimates = []
        if levels or risk is not None:
            predictive = PosteriorPredictive(sample, fit, model, future)
            if risk is not None:
                design = _estimate_design_level(fit, predictive, sample, future, risk)
            estimates = [_estimate_exceedance(fit, predictive, sample, level, future) for level in levels]

        usual_fit = fit_usual_shape(sample, prior)
        compared_periods = list(return_periods)
        if design and design.period not in compared_periods:
            compared_periods.append(design.period)
        comparison = compare_methods(sample, compared_periods, usual_fit)

        usual = None
        if usual_fit and model != "gumbel" and not prior:
            if design and risk is not None:
                usual = estimate_usual_design(usual_fit, sample, return_periods[-1], future, risk, design.safe_level)
            else:
                usual = estimate_usual_levels(usual_fit, sample, return_periods[-1], future, levels)

        reported_periods, reported_levels = _reported_periods_and_levels(return_levels, design, estimates)
        cautions = fit_cautions(fit, sample, reported_periods, reported_levels)
        cautions += assumed_shape_cautions(fit, sample, model, prior, reports_risk=bool(design or estimates))

    warnings = tuple(caution.name for caution in cautions if caution.name != "gumbel")
    location, scale, shape = fit.distribution
    extrapolation = Extrapolation(
        model,
        sample.sign * location,
        scale,
        shape,
        return_levels,
        tuple(estimates),
        warnings,
        design,
        prior,
        comparison,
    )
    return extrapolation, usual, rank_cautions([prior_sensitivity_caution(usual), *cautions], sample)


def _reported_periods_and_levels(
    return_levels: Sequence[ReturnLevel], design: FittedDesign | None, estimates: Sequence[FittedAnswer]
) -> tuple[list[float], list[float]]:
    """Collect every return period and every fitted level in a result, including the bounded ends of intervals."""
    entries = list(return_levels)
    if design:
        entries.append(design)
    periods = [entry.period for entry in entries]
    periods += [estimate.return_period or math.inf for estimate in estimates]
    levels = [level for entry in entries for level in (entry.level, entry.low, entry.high) if level is not None]
    if design:
        levels.append(design.safe_level)
    return periods, levels


def return_level(fit: Fit, sample: Sample, period: float) -> ReturnLevel:
    """Return the level and 95% confidence interval for a return period, negated back if the sample is of minima."""
    level = fit.level(period)
    low, high = fit.interval(period)
    if sample.lower:
        return ReturnLevel(period, -level, _negate_unless_none(high), _negate_unless_none(low))
    return ReturnLevel(period, level, low, high)


def _negate_unless_none(end: float | None) -> float | None:
    return None if end is None else -end


def _validate_periods(periods: ArrayLike, sample: Sample) -> list[float]:
    """Return the distinct return periods in increasing order. Raise InputError if any is out of range."""
    option = Option("--period", keyword="periods")
    requested = as_float_array(option, periods).ravel()
    lower_limit = 0 if sample.peaks else 1
    is_allowed = (requested > lower_limit) & (requested <= _MAX_PERIOD)
    require(option, requested, is_allowed, f"above {lower_limit}, and at most {_MAX_PERIOD:,}")
    sorted_periods = sorted(set(requested.tolist()))
    if sorted_periods:
        _require_level_beyond_threshold(sorted_periods[0], sample, _ASK_FOR_LONGER)
    return sorted_periods


def _default_periods(sample: Sample) -> list[float]:
    """Return the default return periods, omitting any whose level would not exceed the threshold of the peaks.

    Raise InputError if none is left.
    """
    _require_level_beyond_threshold(_DEFAULT_PERIODS[-1], sample, _ASK_FOR_LONGER)
    return [period for period in _DEFAULT_PERIODS if period > sample.shortest_period]


def _require_level_beyond_threshold(period: float, sample: Sample, remedy: Message) -> None:
    """Raise InputError, suggesting `remedy`, if the return level for `period` would not exceed the peaks' threshold."""
    if sample.peaks and period <= sample.shortest_period:
        raise InputError(
            f"the {period:.4g}-year return level is not beyond the threshold, whose own return period is "
            f"{sample.shortest_period:.4g} years. ",
            remedy,
            ", or try a less extreme ",
            Option("--threshold"),
            f" than {format_value(sample.peaks.threshold)}.",
        )


def _estimate_design_level(
    fit: Fit, predictive: PosteriorPredictive, sample: Sample, future: int, risk: float
) -> FittedDesign:
    """Find the level with exceedance probability `risk` in `future` trials, with and without parameter uncertainty."""
    hazard = -math.log1p(-risk) / future
    period = fit.period_from_hazard(hazard)
    _require_level_beyond_threshold(period, sample, Message("Give a smaller ", Option("--risk")))
    best_fit_level = return_level(fit, sample, period)
    design_level = sample.sign * predictive.design_level(risk)
    best_fit_risk = predictive.exceedance_probability(sample.sign * best_fit_level.level)
    return FittedDesign(**vars(best_fit_level), safe_level=design_level, risk=best_fit_risk)


def _estimate_exceedance(
    fit: Fit, predictive: PosteriorPredictive, sample: Sample, level: float, future: int
) -> FittedAnswer:
    """Estimate a level's return period, and the probability of exceeding it in `future` trials."""
    hazard = fit.hazard(sample.sign * level)
    period = fit.period_from_hazard(hazard) if hazard > _MIN_HAZARD else None
    risk = predictive.exceedance_probability(sample.sign * level)
    return FittedAnswer(level, math.exp(-future * hazard), period, risk)
