"""Whether a list of losses looks like its model: steady Poisson counts, and steady log-gamma sizes."""

import math
from dataclasses import dataclass

import numpy as np

from edne.forecasts.gamma import chi_squared_tail
from edne.records.checks import mid_ranks
from edne.theory.arguments import Reals

_FLAG_BELOW = 0.05 / 4
_FEWEST_TO_CLASS = 20


@dataclass(frozen=True)
class LossCheck:
    name: str
    statistic: float | None
    p_value: float | None
    flagged: bool


def check_losses(counts: Reals, years: Reals, sizes: Reals, fitted_chances: Reals) -> tuple[LossCheck, ...]:
    """`counts` are by year. The rest are by event, the last being the fitted cdf at its size."""
    rate, n = float(counts.mean()), len(sizes)
    trend, dispersion = _trend(counts), float(((counts - rate) ** 2).sum() / rate)
    drift = math.sqrt(n - 1) * float(np.corrcoef(mid_ranks(years), mid_ranks(sizes))[0, 1])
    checks = [
        ("trend", trend, chi_squared_tail(trend, 1)),
        ("dispersion", dispersion, chi_squared_tail(dispersion, len(counts) - 1)),
        ("drift", drift, math.erfc(abs(drift) / math.sqrt(2))),
    ]
    if n >= _FEWEST_TO_CLASS:
        classes = min(9, n // 5)
        found = np.bincount(np.minimum(fitted_chances * classes, classes - 1).astype(int), minlength=classes)
        pearson = float(((found - n / classes) ** 2).sum() * classes / n)
        checks.append(("fit", pearson, chi_squared_tail(pearson, classes - 3)))
    unmade = [LossCheck("fit", None, None, False)] * (n < _FEWEST_TO_CLASS)
    return (*(LossCheck(name, statistic, p, p < _FLAG_BELOW) for name, statistic, p in checks), *unmade)


def _trend(counts: Reals) -> float:
    """The deviance that a rate of exp(a + b t) saves. Its mean year rises with b, so b is found by halving."""
    t = np.arange(len(counts)) - np.average(np.arange(len(counts)), weights=counts)
    low, high = -30.0, 30.0
    for _ in range(80):
        slope = (low + high) / 2
        logs = slope * t - (slope * t).max()
        low, high = (slope, high) if np.exp(logs) @ t < 0 else (low, slope)
    return max(0.0, 2 * float(counts @ (logs - math.log(np.exp(logs).mean()))))
