"""Posterior predictive exceedance probabilities, which allow for parameter uncertainty.

Underestimating a level adds more risk than overestimating it removes, so the maximum-likelihood level is exceeded more
often than its nominal probability. This module averages the probability over the posterior instead. After integrating
out the rate's gamma posterior, the probability of an exceedance in N trials at each grid point is

    1 - (1 + N t(y) / events) ** -events

`posterior` defines t, y and `events`.
"""

import math

import numpy as np

from edne.extremes.fitting import MAX_SHAPE, Fit
from edne.extremes.posterior import Posterior, log_survival
from edne.records.sample import Sample
from edne.tabular import MEASURED

_GRID_CELLS = 40
# These two are distances below the maximum log-weight.
_NEGLIGIBLE_LOG_WEIGHT = 20  # The grid zooms in on the region within this distance.
_UNDERFLOW_LOG_WEIGHT = 700  # Points beyond this distance are dropped.
_BISECTIONS = 50


class PosteriorPredictive:
    """The posterior predictive distribution of the maximum in `future` trials.

    Levels are on the scale of `sample.as_maxima()`, so they are negated for minima. Create and use this object with
    NumPy's warnings suppressed.

    Attributes
    ----------
    anchor : float
        The threshold for peaks, and otherwise the median of the uncensored values.
    unit : float
        The mean distance of the uncensored values from the anchor.
    """

    def __init__(self, sample: Sample, fit: Fit, model: str, future: int) -> None:
        """Evaluate the posterior on a grid. `fit` supplies any prior on the shape, and sets the range of shapes."""
        values, censoring = sample.as_maxima()
        self._future = future
        self._years = sample.peaks.years if sample.peaks else None
        if sample.peaks:
            self.anchor = sample.sign * sample.peaks.threshold
        else:
            self.anchor = float(np.median(values[censoring == MEASURED]))
        posterior = Posterior(values, censoring, self.anchor, self._years, _GRID_CELLS, _NEGLIGIBLE_LOG_WEIGHT)
        if model == "gumbel":
            grid = posterior.grid_for_shape(0)
        else:
            # Shapes above 1 are included only if the fit is near them. They do not improve the calibration, and would
            # double the design level when there are few peaks.
            max_shape = min(max(fit.distribution.shape + 0.5, 1), MAX_SHAPE)
            grid = posterior.grid(fit.penalty, max_shape)
        self.unit = posterior.unit
        self._grid = grid.drop_negligible(_UNDERFLOW_LOG_WEIGHT)
        self._weights = self._grid.weights

    def exceedance_probability(self, level: float) -> float:
        """Return the posterior predictive probability that the level is exceeded at least once in the future trials."""
        grid = self._grid
        y = (level - self.anchor) / self.unit
        expected_count = self._future * grid.rate * np.exp(log_survival(y, grid.scale, grid.shape))
        probabilities = -np.expm1(-grid.events * np.log1p(expected_count / grid.events))
        return min(float(self._weights @ probabilities), 1.0)

    def design_level(self, risk: float) -> float:
        """Find the level whose exceedance probability is `risk`. For peaks, it is at least the threshold."""
        # Bisecting on asinh of the standardised level gives fine resolution near the data, and a very wide range.
        low = 0.0 if self._years else -50.0
        high = 200.0
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            level = self.anchor + self.unit * math.sinh(middle)
            if self.exceedance_probability(level) > risk:
                low = middle
            else:
                high = middle
        return level
