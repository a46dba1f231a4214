"""Cautions about a fitted distribution. Call these functions with NumPy's floating-point warnings suppressed."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from edne.common.cautions import PendingCaution
from edne.common.formatting import format_fitted_level, format_number
from edne.extremes.fitting import CHI_SQUARED_95, SHORT_RECORD_SIZE, Fit
from edne.extremes.model_choice import describe_shape_problem, describe_ties_problem, fit_unchecked
from edne.extremes.prior import USUAL_SUBJECTS, Prior
from edne.extremes.usual_shape import UsualShapeEstimates
from edne.records.sample import Sample
from edne.records.sample_cautions import COUNT_YEARS
from edne.tabular import ABOVE, BELOW, MEASURED

# These thresholds are heuristics.
_MAX_PERIOD_RATIO = 3  # The longest return period that needs no caution, as a multiple of the record's length.
_MISFIT_ODDS = 1000

# The most serious caution is first. The last two apply to nearly every 20-year record, and must not hide the others.
_SEVERITY_ORDER = (
    "unsettled",
    "every_value",
    "negative",
    "misfit",
    "shape",
    "gumbel",
    "bounded",
    "heavy",
    "short",
    "far",
)


def rank_cautions(cautions: Iterable[PendingCaution | None], sample: Sample) -> list[PendingCaution]:
    """Sort the cautions with the most serious first, dropping None and adding `every_value` for sub-annual data."""
    applicable = [caution for caution in cautions if caution is not None]
    if sample.has_several_a_year:
        message = "the distribution is meant for extremes, but was fitted to every value"
        applicable.append(PendingCaution("every_value", message, COUNT_YEARS))
    return sorted(applicable, key=lambda caution: _SEVERITY_ORDER.index(caution.name))


def fit_cautions(fit: Fit, sample: Sample, periods: Sequence[float], levels: Sequence[float]) -> list[PendingCaution]:
    """Return cautions about a short record, long extrapolation, an extreme shape, negative levels or a poor fit.

    `periods` and `levels` are all the return periods and fitted levels that the result reports, including the ends of
    confidence intervals.
    """
    cautions = []
    if np.count_nonzero(sample.record.censoring == MEASURED) < SHORT_RECORD_SIZE:
        noun = "peaks" if sample.peaks else "values"
        if sample.record.censoring.any():
            noun = f"uncensored {noun}"
        message = f"the record is short, with fewer than {SHORT_RECORD_SIZE} {noun}, so the fit is uncertain"
        cautions.append(PendingCaution("short", message))
    long_periods = [period for period in periods if period > _MAX_PERIOD_RATIO * sample.length]
    if long_periods:
        shortest = min(long_periods)
        if shortest == math.inf:
            message = "a requested level is far beyond the record, and the best fit gives it no finite return period"
        else:
            unit = "trial" if sample.trial == "row" else sample.trial
            periods_text = f"return periods of {format_number(shortest)} {unit}s or more"
            message = f"{periods_text} are over {_MAX_PERIOD_RATIO} times the length of the record"
        cautions.append(PendingCaution("far", message))
    shape = f"shape {fit.distribution.shape:.2f}"
    if fit.distribution.shape < -0.5:
        message = f"the fitted tail is sharply bounded ({shape}), so the confidence intervals are unreliable"
        cautions.append(PendingCaution("bounded", message))
    if fit.distribution.shape > 0.5:
        message = f"the fitted tail is very heavy ({shape}), so return levels for long periods are unreliable"
        cautions.append(PendingCaution("heavy", message))
    if min(levels) < 0 <= sample.rows.values.min():
        message = "a fitted level or confidence limit is negative, although no observation is"
        cautions.append(PendingCaution("negative", message))
    if _is_maximum_implausible(fit, sample):
        extreme = "smallest" if sample.lower else "largest"
        rarity = f"it would give such a value in fewer than 1 in {_MISFIT_ODDS:,} records"
        message = f"the distribution does not fit the {extreme} value: {rarity}"
        cautions.append(PendingCaution("misfit", message, "Do not rely on the fitted levels"))
    return cautions


def assumed_shape_cautions(
    fit: Fit, sample: Sample, model: str, prior: Prior | None, reports_risk: bool
) -> list[PendingCaution]:
    """Return cautions about a shape parameter that was fixed at 0 (Gumbel) or given a prior.

    The `shape` caution applies if a likelihood-ratio test against an unconstrained fit rejects the assumption at the 5%
    level. That test seldom detects a heavier tail, so a Gumbel fit also gets the `gumbel` caution whenever the result
    reports an exceedance probability (`reports_risk`).
    """
    if model != "gumbel" and not prior:
        return []
    free_fit = fit_unchecked(sample, "gev")
    is_rejected = 2 * (free_fit.log_likelihood - fit.log_likelihood) > CHI_SQUARED_95
    if prior:
        if not is_rejected:
            return []
        free_shape = f"{free_fit.distribution.shape:.2f}"
        message = f"the record disagrees with the prior on the shape: without the prior, the shape is {free_shape}"
        return [PendingCaution("shape", message)]
    if describe_ties_problem(sample) or describe_shape_problem(free_fit):
        remedy = "Use the distribution-free estimates instead"
    elif sample.lower:
        remedy = "Try --extrapolate gev"
    else:
        remedy = (
            f"To fit a GEV distribution, replace --extrapolate gumbel with --shape usual for {USUAL_SUBJECTS}, "
            "or else with --extrapolate gev"
        )
    cautions = []
    if is_rejected:
        message = "the record rejects the Gumbel distribution's shape of 0, so the fitted results may be badly wrong"
        cautions.append(PendingCaution("shape", message, remedy))
    if reports_risk:
        message = (
            "the Gumbel exceedance probabilities hold only if the shape is 0. A heavier tail, which a record can "
            "seldom rule out, can make them several times as large"
        )
        cautions.append(PendingCaution("gumbel", message, remedy))
    return cautions


def prior_sensitivity_caution(usual: UsualShapeEstimates | None) -> PendingCaution | None:
    """Return the `unsettled` caution if the usual prior on the shape would change the design level substantially."""
    if usual is None or usual.design_level is None or not usual.disagrees:
        return None
    level = format_fitted_level(usual.design_level, usual.distribution.location, usual.distribution.scale, toward=1)
    message = "the record alone does not determine the shape of the tail, so the design level is unreliable"
    remedy = f"For {USUAL_SUBJECTS}, use --shape usual, which gives a design level of {level}"
    return PendingCaution("unsettled", message, remedy)


def _is_maximum_implausible(fit: Fit, sample: Sample) -> bool:
    """Return True if the sample's maximum is improbably large or small (p < 0.001) under the fitted distribution.

    Censored values only bound the maximum, so each tail is tested at the bound that is more favourable to the fit.
    """
    values, censoring = sample.as_maxima()
    lower_bound = float(values[censoring != BELOW].max())
    upper_bound = float(values.max())
    if (censoring == ABOVE).any():
        upper_bound = math.inf
    p_as_large = -math.expm1(len(values) * fit.log_cdf(lower_bound))
    p_as_small = math.exp(len(values) * fit.log_cdf(upper_bound))
    return min(p_as_large, p_as_small) < 1 / _MISFIT_ODDS
