"""A risk that allows for the fit's own error: its average over all the distributions that the record allows.

A level set too low adds more risk than one set too high takes away, so the best fit's level is not safe. With the gamma
distribution of the rate averaged out, the risk in N trials is 1 - (1 + N t(y) / events) ** -events.
"""

import math

import numpy as np

from edne.extremes.fitting import GREATEST_SHAPE, Fit
from edne.extremes.posterior import Posterior, log_survival
from edne.records.sample import Sample
from edne.tabular import MEASURED

_CELLS, _NEGLIGIBLE = 40, 20
_WEIGHTLESS = 700  # below the greatest log-weight
_HALVINGS = 50


class AveragedRisk:
    """The averaged risk of a sample's highs. Make and use it with NumPy's warnings off."""

    def __init__(self, sample: Sample, fit: Fit, model: str, future: int) -> None:
        values, censoring = sample.as_maxima()
        self._future, self._years = future, sample.peaks.years if sample.peaks else None
        median = float(np.median(values[censoring == MEASURED]))
        self.anchor = sample.sign * sample.peaks.threshold if sample.peaks else median
        posterior = Posterior(values, censoring, self.anchor, self._years, _CELLS, _NEGLIGIBLE)
        if model == "gumbel":
            grid = posterior.of_shape(0)
        else:  # shapes above 1 calibrate no better, and would double the level for few peaks
            grid = posterior.grid(fit.penalty, min(max(fit.distribution.shape + 0.5, 1), GREATEST_SHAPE))
        self._grid, self.unit = grid.weighty(_WEIGHTLESS), posterior.unit
        self._weights = self._grid.weights

    def at(self, level: float) -> float:
        """The chance that a level is exceeded in the future trials."""
        _, shape, scale, rate, events = self._grid
        expected = self._future * rate * np.exp(log_survival((level - self.anchor) / self.unit, scale, shape))
        return min(float(self._weights @ -np.expm1(-events * np.log1p(expected / events))), 1.0)

    def safe_level(self, risk: float) -> float:
        """The level that has this risk. For peaks it is at least the threshold."""
        low, high = 0.0 if self._years else -50.0, 200.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            level = self.anchor + self.unit * math.sinh(middle)  # which is fine near the record, and reaches far
            low, high = (middle, high) if self.at(level) > risk else (low, middle)
        return level
