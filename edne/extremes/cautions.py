"""Reasons to doubt a fitted distribution. Call these with NumPy's warnings off."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from edne.common.cautions import PendingCaution
from edne.common.formatting import format_fitted_level, format_number
from edne.extremes.fitting import CHI_SQUARED_95, SHORT, Fit
from edne.extremes.model_choice import best_fit, problem_of_shape, problem_of_ties
from edne.extremes.predictive_risk import AveragedRisk
from edne.extremes.prior import USUAL_PRIOR, Prior
from edne.records.sample import Sample
from edne.records.sample_cautions import COUNT_YEARS
from edne.tabular import ABOVE, BELOW, MEASURED

_FAR = 3  # times the record's length
_MISFIT_ODDS = 1000
_SETTLED = 0.75, 2  # times as far from the anchor as the safe level with the usual shape
# The last two come on nearly every record of twenty years, and must not bury the rest.
_ORDER = ("unsettled", "every_value", "negative", "misfit", "shape", "gumbel", "bounded", "heavy", "short", "far")


def gravest_first(doubts: Iterable[PendingCaution | None], sample: Sample) -> list[PendingCaution]:
    found = list(filter(None, doubts))
    if sample.has_several_a_year:
        found.append(
            PendingCaution(
                "every_value", "the distribution is for extremes, and was fitted to every value", COUNT_YEARS
            )
        )
    return sorted(found, key=lambda doubt: _ORDER.index(doubt.name))


def doubts_of_a_fit(
    fit: Fit, sample: Sample, periods: Sequence[float], levels: Sequence[float]
) -> list[PendingCaution]:
    """`periods` and `levels` are all that the answer states, the ends of intervals too."""
    doubts = []
    if np.count_nonzero(sample.record.censoring == MEASURED) < SHORT:
        doubts.append(PendingCaution("short", f"the record is short, with under {SHORT} values"))
    if far := [period for period in periods if period > _FAR * sample.length]:
        what = "a level lies" if min(far) == math.inf else f"periods from {format_number(min(far))} up lie"
        doubts.append(PendingCaution("far", f"{what} far beyond the record"))
    if fit.distribution.shape < -0.5:
        says = "the fitted distribution is sharply bounded (shape below -0.5), where the intervals lose their theory"
        doubts.append(PendingCaution("bounded", says))
    if fit.distribution.shape > 0.5:
        doubts.append(
            PendingCaution("heavy", "the fitted tail is so heavy (shape above 0.5) that its variance is infinite")
        )
    if min(levels) < 0 <= sample.rows.values.min():
        doubts.append(
            PendingCaution("negative", "a fitted level or its interval goes below zero, though no observation does")
        )
    if _misfits(fit, sample):
        rarity = f"under 1 record in {_MISFIT_ODDS:,} would have one like it"
        says = f"the distribution does not fit the record's own extreme: {rarity}"
        doubts.append(PendingCaution("misfit", says, "Do not rely on its levels"))
    return doubts


def doubts_of_the_shape(
    fit: Fit, sample: Sample, model: str, prior: Prior | None, states_a_risk: bool
) -> list[PendingCaution]:
    """Doubts of a shape that was assumed. Few records with a heavier tail reject 0, so its risk is always doubted."""
    if model != "gumbel" and not prior:
        return []
    free = best_fit(sample, "gev")
    is_rejected = 2 * (free.log_likelihood - fit.log_likelihood) > CHI_SQUARED_95
    if prior:
        says = f"the record disagrees with that shape: alone, it gives {free.distribution.shape:.2f}"
        return [PendingCaution("shape", says)] if is_rejected else []
    remedy = "Go by the ranks" if problem_of_ties(sample) or problem_of_shape(free) else "Try --extrapolate gev"
    doubts = []
    if is_rejected:
        says = "the record rejects Gumbel's shape of 0, so these levels and risks may be far out"
        doubts.append(PendingCaution("shape", says, remedy))
    if states_a_risk:
        says = (
            "Gumbel's risk holds only if the shape is 0. A heavier tail can make the risk several times as great, "
            "and a record can seldom rule one out"
        )
        doubts.append(PendingCaution("gumbel", says, remedy))
    return doubts


def doubt_of_the_tail(sample: Sample, model: str, future: int, risk: float, safe_level: float) -> PendingCaution | None:
    """A free shape's safe level, set against the one that the usual shape gives."""
    fit = best_fit(sample, model, USUAL_PRIOR)
    averaged = AveragedRisk(sample, fit, model, future)
    usual = averaged.safe_level(risk)
    free_distance, usual_distance = safe_level - averaged.anchor, usual - averaged.anchor
    is_in_the_tail = max(free_distance, usual_distance) > averaged.unit  # near the anchor, any ratio is noise
    if not is_in_the_tail or _SETTLED[0] * usual_distance <= free_distance <= _SETTLED[1] * usual_distance:
        return None
    level = format_fitted_level(usual, fit.distribution.location, fit.distribution.scale, toward=1)
    remedy = f"For floods, rain, wind, snow or the sea, --shape usual brings in what other sites say, and gives {level}"
    return PendingCaution("unsettled", "the record alone does not settle the tail", remedy)


def _misfits(fit: Fit, sample: Sample) -> bool:
    """Whether the distribution would seldom give a record whose extreme is as far out as this one's, or as near.

    Censored values leave the extreme within a range, and the distribution gets the benefit of that doubt.
    """
    values, censoring = sample.as_maxima()
    at_least = float(values[censoring != BELOW].max())
    at_most = math.inf if (censoring == ABOVE).any() else float(values.max())
    as_far = -math.expm1(len(values) * fit.log_cdf(at_least))
    as_near = math.exp(len(values) * fit.log_cdf(at_most))
    return min(as_far, as_near) < 1 / _MISFIT_ODDS
