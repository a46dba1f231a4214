"""What `--shape usual` would give, for a result whose own fit has a free shape."""

from collections.abc import Sequence
from typing import NamedTuple

from edne.errors import InputError
from edne.extremes.fitting import Distribution, Fit
from edne.extremes.model_choice import choose_model, fit_distribution
from edne.extremes.predictive_risk import PosteriorPredictive
from edne.extremes.prior import USUAL_PRIOR, Prior
from edne.records.sample import Sample

# These heuristic bounds apply to the ratio in `_levels_disagree`.
_MIN_DISTANCE_RATIO = 0.75
_MAX_DISTANCE_RATIO = 2


class UsualShapeEstimates(NamedTuple):
    """The figures that the summary would give with the usual prior on the shape."""

    distribution: Distribution
    return_level: float  # The level for the longest return period.
    probabilities: tuple[float, ...] = ()  # The exceedance probability of each requested level, if there is no risk.
    design_level: float | None = None
    disagrees: bool = False  # Whether that design level is far from the free shape's.


def fit_usual_shape(sample: Sample, prior: Prior | None) -> Fit | None:
    """Fit the sample as `--shape usual` would. Return None if that would be refused, or if `prior` is the usual one."""
    if sample.lower or prior == USUAL_PRIOR:
        return None
    try:
        return fit_distribution(sample, _default_model(sample), USUAL_PRIOR)
    except InputError:
        return None


def estimate_usual_design(
    fit: Fit, sample: Sample, period: float, future: int, risk: float, free_design_level: float
) -> UsualShapeEstimates:
    """Return the usual fit's design level for `risk` in `future` trials, and compare it with the free shape's."""
    predictive = PosteriorPredictive(sample, fit, _default_model(sample), future)
    design_level = predictive.design_level(risk)
    disagrees = _levels_disagree(free_design_level, design_level, predictive)
    return UsualShapeEstimates(fit.distribution, fit.level(period), design_level=design_level, disagrees=disagrees)


def estimate_usual_levels(
    fit: Fit, sample: Sample, period: float, future: int, levels: Sequence[float]
) -> UsualShapeEstimates:
    """Return the usual fit's return level, and its probability of exceeding each of `levels` in `future` trials."""
    probabilities: tuple[float, ...] = ()
    if levels:
        predictive = PosteriorPredictive(sample, fit, _default_model(sample), future)
        probabilities = tuple(predictive.exceedance_probability(level) for level in levels)
    return UsualShapeEstimates(fit.distribution, fit.level(period), probabilities)


def _default_model(sample: Sample) -> str:
    return choose_model(True, of_peaks=sample.peaks is not None)


def _levels_disagree(free_level: float, usual_level: float, predictive: PosteriorPredictive) -> bool:
    """Return True if the usual prior changes the design level substantially.

    That is so if the free shape's level is over 2 times, or under 0.75 times, as far from the median (or from the
    threshold, for peaks) as the usual shape's.
    """
    free_distance = free_level - predictive.anchor
    usual_distance = usual_level - predictive.anchor
    is_in_tail = max(free_distance, usual_distance) > predictive.unit  # Near the anchor, the ratio is only noise.
    levels_agree = _MIN_DISTANCE_RATIO * usual_distance <= free_distance <= _MAX_DISTANCE_RATIO * usual_distance
    return is_in_tail and not levels_agree
