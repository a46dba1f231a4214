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
        message = "the distribution is for extremes, and was fitted to every value"
        applicable.append(PendingCaution("every_value", message, COUNT_YEARS))
    return sorted(applicable, key=lambda caution: _SEVERITY_ORDER.index(caution.name))


def fit_cautions(fit: Fit, sample: Sample, periods: Sequence[float], levels: Sequence[float]) -> list[PendingCaution]:
    """Return cautions about a short record, long extrapolation, an extreme shape, negative levels or a poor fit.

    `periods` and `levels` are all the return periods and fitted levels that the result reports, including the ends of
    confidence intervals.
    """
    cautions = []
    if np.count_nonzero(sample.record.censoring == MEASURED) < SHORT_RECORD_SIZE:
        cautions.append(PendingCaution("short", f"the record is short, with under {SHORT_RECORD_SIZE} values"))
    long_periods = [period for period in periods if period > _MAX_PERIOD_RATIO * sample.length]
    if long_periods:
        shortest = min(long_periods)
        if shortest == math.inf:
            subject = "a level lies"
        else:
            subject = f"periods from {format_number(shortest)} up lie"
        cautions.append(PendingCaution("far", f"{subject} far beyond the record"))
    if fit.distribution.shape < -0.5:
        message = "the fitted distribution is sharply bounded (shape below -0.5), where the intervals lose their theory"
        cautions.append(PendingCaution("bounded", message))
    if fit.distribution.shape > 0.5:
        cautions.append(
            PendingCaution("heavy", "the fitted tail is so heavy (shape above 0.5) that its variance is infinite")
        )
    if min(levels) < 0 <= sample.rows.values.min():
        cautions.append(
            PendingCaution("negative", "a fitted level or its interval goes below zero, though no observation does")
        )
    if _is_maximum_implausible(fit, sample):
        rarity = f"under 1 record in {_MISFIT_ODDS:,} would have one like it"
        message = f"the distribution does not fit the record's own extreme: {rarity}"
        cautions.append(PendingCaution("misfit", message, "Do not rely on its levels"))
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
        message = f"the record disagrees with that shape: alone, it gives {free_fit.distribution.shape:.2f}"
        return [PendingCaution("shape", message)]
    if describe_ties_problem(sample) or describe_shape_problem(free_fit):
        remedy = "Go by the ranks"
    elif sample.lower:
        remedy = "Try --extrapolate gev"
    else:
        remedy = f"Fit a GEV distribution instead: use --shape usual for {USUAL_SUBJECTS}, or else --extrapolate gev"
    cautions = []
    if is_rejected:
        message = "the record rejects Gumbel's shape of 0, so these levels and risks may be far out"
        cautions.append(PendingCaution("shape", message, remedy))
    if reports_risk:
        message = (
            "Gumbel's risk holds only if the shape is 0. A heavier tail can make the risk several times as great, "
            "and a record can seldom rule one out"
        )
        cautions.append(PendingCaution("gumbel", message, remedy))
    return cautions


def prior_sensitivity_caution(usual: UsualShapeEstimates | None) -> PendingCaution | None:
    """Return the `unsettled` caution if the usual prior on the shape would change the design level substantially."""
    if usual is None or usual.design_level is None or not usual.disagrees:
        return None
    level = format_fitted_level(usual.design_level, usual.distribution.location, usual.distribution.scale, toward=1)
    remedy = f"For floods, rain, wind, snow or the sea, --shape usual brings in what other sites say, and gives {level}"
    return PendingCaution("unsettled", "the record alone does not settle the tail", remedy)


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
