"""The probability that a series crosses a level within its next few steps, after Svensson and Holst.

A least-squares autoregression forecasts the next values from the last few. A logistic regression, fitted to the
record, then converts the highest of those forecasts to a probability. Assuming normal forecast errors instead would
give probabilities that are wrong by a large factor.

This module handles only upward crossings. For a downward crossing, the caller negates the values and the level.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edne.common.arrays import Indices, Mask, Reals

MAX_INTERPOLATED_GAP = 3  # Up to this many consecutive missing values are filled by linear interpolation.

_LAG_COUNTS = (1, 2, 4, 8, 16, 32, 64)  # The orders of autoregression that are tried.
_MIN_STEPS_PER_LAG = 100  # A heuristic: an order above 1 is tried only if the record has this many steps per lag.
_MIN_RELATIVE_ERROR = 1e-9  # A floor on the residual sum of squares, as a fraction of the total sum of squares.
_MAX_OUTLIER_RATIO = 1e100  # A final outlier is clipped to this many times the largest other magnitude.
_BLOCK_SIZE = 4096  # The number of steps processed at once, which limits the memory used.
_MAX_NEWTON_STEPS = 100
_NEWTON_TOLERANCE = 1e-7
_MAX_EXPONENT = 700  # `np.exp` overflows a little above this.


class StepSeries:
    """A time series on a regular grid of steps, prepared for forecasting the crossings of one level.

    A gap that is too long to interpolate is shortened, so that it takes little memory. The `steps` that the methods
    take and return are indices into this shortened grid.

    Attributes
    ----------
    lags
        The orders of autoregression that the record is long enough for, in increasing order.
    positions
        The grid index of each observed value.
    values
        The value at each step, or NaN if it is missing.
    filled
        The standardised values, with short gaps interpolated.
    next_above
        For each step, the first step from there on whose value exceeds the level, or an index far past the end.
    """

    def __init__(self, times: Indices, values: Reals, level: float, ahead: int, last_is_outlier: bool) -> None:
        """Place the values on the grid. A last value that is an outlier is used to forecast from, but not to fit."""
        self.level = level
        self.ahead = ahead
        self._last_is_outlier = last_is_outlier
        span = int(times[-1] - times[0] + 1)
        self.lags = [lags for lags in _LAG_COUNTS if lags == 1 or _MIN_STEPS_PER_LAG * lags <= span]
        strides = np.minimum(np.diff(times), MAX_INTERPOLATED_GAP + 2)
        self.positions = np.append(0, strides.cumsum())
        self.values = np.full(self.positions[-1] + 1, np.nan)
        self.values[self.positions] = values

        trusted = slice(-1 if last_is_outlier else None)
        magnitude = float(np.abs(values[trusted]).max()) or 1.0
        limit = _MAX_OUTLIER_RATIO * magnitude
        scaled = values.clip(-limit, limit) / magnitude  # Scale first, so that the squares cannot overflow.
        standardised = (scaled - scaled[trusted].mean()) / (scaled[trusted].std() or 1)
        all_steps = np.arange(len(self.values))
        self.filled = np.interp(all_steps, self.positions, standardised)
        is_before_or_in_long_gap = np.append(np.repeat(strides > MAX_INTERPOLATED_GAP + 1, strides), False)
        self.filled[is_before_or_in_long_gap & np.isnan(self.values)] = np.nan

        never = len(all_steps) + ahead
        steps_above = np.where(self.values > level, all_steps, never)
        self.next_above = np.minimum.accumulate(steps_above[::-1])[::-1]

    def usable_steps(self) -> Indices:
        """Return the steps that can be used to fit or test the model.

        Such a step and the `ahead` steps after it all have observed values, and its longest lag reaches no long gap.
        """
        has_value = ~np.isnan(self.values)
        has_value[-1] = not self._last_is_outlier
        has_future = _starts_true_run(has_value, self.ahead + 1)
        has_past = _starts_true_run(~np.isnan(self.filled)[::-1], self.lags[-1])[::-1]
        return np.flatnonzero(has_future & has_past)

    def not_yet_exceeded(self, steps: Indices) -> Indices:
        """Return those of the steps whose value is at or below the level."""
        return steps[self.values[steps] <= self.level]

    def crossing_follows(self, steps: Indices) -> Mask:
        """Return, for each step, whether the level is exceeded at that step or in the next `ahead`."""
        return self.next_above[steps] <= steps + self.ahead

    def count_crossings(self, steps: Indices) -> int:
        """Count the distinct crossings that occur within `ahead` steps of any of these steps."""
        return len(np.unique(self.next_above[steps[self.crossing_follows(steps)]]))

    def windows(self, steps: Indices, lags: int, ahead: int) -> Iterator[Reals]:
        """Yield the standardised values around the steps, in blocks with one row per step.

        A row holds the `lags` values up to and including its step, followed by the next `ahead` values.
        """
        windows = sliding_window_view(self.filled, lags + ahead)
        for start in range(0, len(steps), _BLOCK_SIZE):
            yield windows[steps[start : start + _BLOCK_SIZE] - lags + 1]


class Autoregression(NamedTuple):
    """A linear regression of each of the next few values on the last few values."""

    constants: Reals  # One intercept for each step ahead.
    weights: Reals  # One row for each lag, oldest first, and one column for each step ahead.

    @property
    def lags(self) -> int:
        return len(self.weights)

    def max_forecast(self, series: StepSeries, steps: Indices) -> Reals:
        """Return, for each step, the highest of the standardised forecasts for the steps ahead of it."""
        blocks = series.windows(steps, self.lags, 0)
        return np.concatenate([(self.weights.T @ block.T + self.constants[:, None]).max(axis=0) for block in blocks])


def fit_autoregression(series: StepSeries, steps: Indices) -> Autoregression:
    """Fit an autoregression on these steps, choosing its order by the Bayesian information criterion (BIC).

    One matrix of cross products, computed for the highest order, serves all the candidate orders.
    """
    max_lags = series.lags[-1]
    count = len(steps)
    width = max_lags + series.ahead
    sums = np.zeros(width)
    products = np.zeros((width, width))
    for block in series.windows(steps, max_lags, series.ahead):
        sums += np.ones(len(block)) @ block
        products += block.T @ block
    means = sums / count
    products -= np.outer(sums, means)
    future = slice(max_lags, None)
    total_squares = float(products[future, future].trace())

    def fit_order(lags: int) -> tuple[float, Autoregression]:
        """Return the BIC and the fitted model for this number of lags."""
        past = slice(max_lags - lags, max_lags)
        weights = _solve_least_squares(products[past, past], products[past, future])
        explained_squares = float((weights * products[past, future]).sum())
        residual_squares = max(total_squares - explained_squares, _MIN_RELATIVE_ERROR * total_squares)
        bic = count * math.log(residual_squares) + (lags + 1) * math.log(count)
        return bic, Autoregression(means[future] - means[past] @ weights, weights)

    _, best_model = min(map(fit_order, series.lags), key=lambda candidate: candidate[0])
    return best_model


class ProbabilityCalibration:
    """A logistic regression that converts a forecast to the probability of a crossing.

    The predictor is the forecast's score, which is the logit of its quantile among the training values.
    """

    def __init__(self, series: StepSeries, steps: Indices, forecasts: Reals) -> None:
        """Fit on the training `steps`. `forecasts` has one value for each of `series.not_yet_exceeded(steps)`."""
        self._knots, ties = np.unique(series.filled[steps], return_counts=True)
        mid_ranks = ties.cumsum() - (ties - 1) / 2
        quantiles = mid_ranks / (len(steps) + 1)
        self._scores = np.log(quantiles / (1 - quantiles))
        crossed = series.crossing_follows(series.not_yet_exceeded(steps))
        positives = np.count_nonzero(crossed)
        negatives = np.count_nonzero(~crossed)
        # Targets slightly inside 0 and 1 keep the coefficients finite, even if the forecasts separate the outcomes.
        targets = np.where(crossed, (positives + 1) / (positives + 2), 1 / (negatives + 2))
        self._coefficients = _fit_logistic(self._score(forecasts), targets)

    def predict(self, forecasts: Reals) -> Reals:
        """Return the probability of a crossing for each forecast."""
        return _logistic(self._coefficients[0] + self._coefficients[1] * self._score(forecasts))

    def _score(self, forecasts: Reals) -> Reals:
        """Return the logit of each forecast's quantile among the training values."""
        scores: Reals = np.interp(forecasts, self._knots, self._scores)
        return scores


def _starts_true_run(mask: Mask, length: int) -> Mask:
    """Return, for each position, whether it is the first of `length` consecutive True values in the mask."""
    padded = np.append(mask, np.zeros(length - 1, bool))
    cumulative = np.append(0, padded.cumsum())
    starts: Mask = cumulative[length:] - cumulative[:-length] == length
    return starts


def _solve_least_squares(matrix: Reals, right_side: Reals) -> Reals:
    """Solve `matrix @ x = right_side` by least squares. The matrix may be singular, as for a pure sine wave."""
    return np.asarray(np.linalg.lstsq(matrix, right_side, rcond=1e-12)[0], np.float64)


def _logistic(x: Reals) -> Reals:
    probabilities: Reals = 1 / (1 + np.exp(np.minimum(-x, _MAX_EXPONENT)))
    return probabilities


def _fit_logistic(scores: Reals, targets: Reals) -> Reals:
    """Return the intercept and slope of a logistic regression of the targets on the scores.

    This uses Newton's method, and halves any step that lowers the likelihood.
    """
    design = np.array([np.ones(len(scores)), scores])

    def evaluate(coefficients: Reals) -> tuple[float, Reals]:
        """Return the log-likelihood and the fitted probabilities."""
        logits = coefficients @ design
        probabilities = _logistic(logits)
        return float(np.log(probabilities).sum() - logits @ (1 - targets)), probabilities

    coefficients = np.array([math.log(targets.mean() / (1 - targets.mean())), 0])
    log_likelihood, probabilities = evaluate(coefficients)
    for _ in range(_MAX_NEWTON_STEPS):
        gradient = design @ (targets - probabilities)
        information = design * (probabilities * (1 - probabilities)) @ design.T
        step = _solve_least_squares(information, gradient)
        if gradient @ step < _NEWTON_TOLERANCE:
            return np.array(coefficients + step)
        new_log_likelihood, probabilities = evaluate(coefficients + step)
        while new_log_likelihood < log_likelihood:
            step /= 2
            new_log_likelihood, probabilities = evaluate(coefficients + step)
        coefficients = coefficients + step
        log_likelihood = new_log_likelihood
    return coefficients
