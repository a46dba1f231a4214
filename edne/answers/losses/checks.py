"""Whether a list of losses looks like its model: steady Poisson counts, and steady log-gamma sizes."""

import math
from dataclasses import dataclass

import numpy as np

from edne.answers.losses.incomplete_gamma import chi_squared_tail
from edne.common.arrays import Reals
from edne.records.iid_checks import Direction, mid_ranks

FEWEST_TO_CLASS = 20

_FLAG_BELOW = 0.05 / 4
_MOST_CLASSES = 9
_EVENTS_TO_A_CLASS = 5
_STEEPEST = 30.0  # of the log of the rate, in a year
_HALVINGS = 80


@dataclass(frozen=True)
class LossCheck:
    """The statistic and the p-value are None where no check was made. Only `trend` and `drift` have a direction."""

    name: str
    statistic: float | None
    p_value: float | None
    flagged: bool
    direction: Direction | None = None


def check_losses(counts: Reals, years: Reals, sizes: Reals, fitted_chances: Reals) -> tuple[LossCheck, ...]:
    """`counts` are by year. The rest are by event, the last being the fitted cdf at its size."""
    return _trend(counts), _dispersion(counts), _drift(years, sizes), _fit(fitted_chances)


def _check(name: str, statistic: float, p_value: float, direction: Direction | None = None) -> LossCheck:
    return LossCheck(name, statistic, p_value, p_value < _FLAG_BELOW, direction)


def _trend(counts: Reals) -> LossCheck:
    """The deviance that a rate of exp(a + b t) saves.

    At the best b, the model's mean year is the events' own. That mean rises with b, so b is found by halving.
    """
    years = np.arange(len(counts))
    from_mean_year = years - np.average(years, weights=counts)
    low, high = -_STEEPEST, _STEEPEST
    for _ in range(_HALVINGS):
        slope = (low + high) / 2
        log_rates = slope * from_mean_year
        log_rates -= log_rates.max()
        if np.exp(log_rates) @ from_mean_year < 0:
            low = slope
        else:
            high = slope
    log_ratios = log_rates - math.log(np.exp(log_rates).mean())  # to the steady rate
    deviance = max(0.0, 2 * float(counts @ log_ratios))
    return _check("trend", deviance, chi_squared_tail(deviance, 1), "up" if slope > 0 else "down")


def _dispersion(counts: Reals) -> LossCheck:
    pearson = _pearson(counts)
    return _check("dispersion", pearson, chi_squared_tail(pearson, len(counts) - 1))


def _drift(years: Reals, sizes: Reals) -> LossCheck:
    spearman = float(np.corrcoef(mid_ranks(years), mid_ranks(sizes))[0, 1])
    z = math.sqrt(len(sizes) - 1) * spearman
    return _check("drift", z, math.erfc(abs(z) / math.sqrt(2)), "up" if z > 0 else "down")


def _fit(fitted_chances: Reals) -> LossCheck:
    if len(fitted_chances) < FEWEST_TO_CLASS:
        return LossCheck("fit", None, None, False)
    classes = min(_MOST_CLASSES, len(fitted_chances) // _EVENTS_TO_A_CLASS)
    class_of_each = np.minimum(fitted_chances * classes, classes - 1).astype(int)
    pearson = _pearson(np.bincount(class_of_each, minlength=classes).astype(float))
    return _check("fit", pearson, chi_squared_tail(pearson, classes - 3))  # the total, the shape and the scale


def _pearson(counts: Reals) -> float:
    """Pearson's chi-squared test against equal counts."""
    return float(((counts - counts.mean()) ** 2).sum() / counts.mean())
