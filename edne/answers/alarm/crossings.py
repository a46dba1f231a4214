"""The chance that a series crosses a level in its next steps, after Svensson and Holst. All of this is about highs.

The next values are forecast from the last few, by least squares. The chance that goes with the highest forecast is
then learnt from the record, since normal errors would give chances that are wrong many times over.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from edne.common.arrays import Indices, Mask, Reals

LONGEST_BRIDGE = 3  # steps with no value

_LAGS = (1, 2, 4, 8, 16, 32, 64)
_STEPS_TO_A_LAG = 100
_LEAST_ERROR = 1e-9  # of the squares about the mean
_WILDEST = 1e100  # times the other values
_STEPS_AT_ONCE = 4096
_MOST_NEWTON_STEPS = 100


class Series:
    """Values at whole steps. Arrays have a place for each step, but a gap too long to bridge is cut short."""

    def __init__(self, times: Indices, values: Reals, level: float, ahead: int, ends_wild: bool) -> None:
        """A wild last value is there to forecast from, but nothing is learnt from it."""
        self.level, self.ahead, self._ends_wild = level, ahead, ends_wild
        span = int(times[-1] - times[0] + 1)
        self.lags = [lags for lags in _LAGS if lags == 1 or _STEPS_TO_A_LAG * lags <= span]
        strides = np.minimum(np.diff(times), LONGEST_BRIDGE + 2)
        self.places = np.append(0, strides.cumsum())  # of the values
        self.values = np.full(self.places[-1] + 1, np.nan)
        self.values[self.places] = values

        tame = slice(-1 if ends_wild else None)
        size = float(np.abs(values[tame]).max()) or 1.0
        scaled = values.clip(-_WILDEST * size, _WILDEST * size) / size  # so that squares cannot overflow
        scaled = (scaled - scaled[tame].mean()) / (scaled[tame].std() or 1)
        self.bridged = np.interp(np.arange(len(self.values)), self.places, scaled)
        is_before_or_in_a_long_gap = np.append(np.repeat(strides > LONGEST_BRIDGE + 1, strides), False)
        self.bridged[is_before_or_in_a_long_gap & np.isnan(self.values)] = np.nan

        everywhere = np.arange(len(self.values))
        above = np.where(self.values > level, everywhere, len(everywhere) + ahead)
        self.next_above = np.minimum.accumulate(above[::-1])[::-1]

    def usable_steps(self) -> Indices:
        """The steps that have a value, as have all those that are looked at after and before them."""
        has_value = ~np.isnan(self.values)
        has_value[-1] = not self._ends_wild
        has_future = _starts_a_run(has_value, self.ahead + 1)
        has_past = _starts_a_run(~np.isnan(self.bridged)[::-1], self.lags[-1])[::-1]
        return np.flatnonzero(has_future & has_past)

    def open(self, steps: Indices) -> Indices:
        """The time steps at which the level is not yet passed."""
        return steps[self.values[steps] <= self.level]

    def crosses(self, steps: Indices) -> Mask:
        return self.next_above[steps] <= steps + self.ahead

    def crossings(self, steps: Indices) -> int:
        """How many different crossings follow these open steps."""
        return len(np.unique(self.next_above[steps[self.crosses(steps)]]))

    def windows(self, steps: Indices, lags: int, ahead: int) -> Iterator[Reals]:
        """The values around these steps, in blocks of [step, lag], each ending `ahead` steps after its own step."""
        windows = sliding_window_view(self.bridged, lags + ahead)
        for start in range(0, len(steps), _STEPS_AT_ONCE):
            yield windows[steps[start : start + _STEPS_AT_ONCE] - lags + 1]


class Regression(NamedTuple):
    """The regression of the next values on the last few."""

    constants: Reals  # [step ahead]
    weights: Reals  # [lag, oldest first; step ahead]

    @property
    def lags(self) -> int:
        return len(self.weights)

    def highest(self, series: Series, steps: Indices) -> Reals:
        """The highest forecast from each time step."""
        blocks = series.windows(steps, self.lags, 0)
        return np.concatenate([(self.weights.T @ block.T + self.constants[:, None]).max(axis=0) for block in blocks])


def regression(series: Series, steps: Indices) -> Regression:
    """Regress on the lags that Schwarz's criterion prefers. One matrix of products serves every number of them."""
    most, count = series.lags[-1], len(steps)
    sums, products = np.zeros(most + series.ahead), np.zeros((most + series.ahead, most + series.ahead))
    for block in series.windows(steps, most, series.ahead):
        sums += np.ones(len(block)) @ block
        products += block.T @ block
    means = sums / count
    products -= np.outer(sums, means)
    future = slice(most, None)
    squares = float(products[future, future].trace())

    def fitted(lags: int) -> tuple[float, Regression]:
        past = slice(most - lags, most)
        weights = _solved(products[past, past], products[past, future])
        error = max(squares - float((weights * products[past, future]).sum()), _LEAST_ERROR * squares)
        criterion = count * math.log(error) + (lags + 1) * math.log(count)
        return criterion, Regression(means[future] - means[past] @ weights, weights)

    return min(map(fitted, series.lags), key=lambda each: each[0])[1]


class Chances:
    """A logistic curve in the score of a forecast, which is where it would rank among the values of these steps."""

    def __init__(self, series: Series, steps: Indices, forecasts: Reals) -> None:
        """Learn from `forecasts`, which are those of the open steps."""
        self._knots, ties = np.unique(series.bridged[steps], return_counts=True)
        shares = (ties.cumsum() - (ties - 1) / 2) / (len(steps) + 1)
        self._scores = np.log(shares / (1 - shares))
        crosses = series.crosses(series.open(steps))
        hits, misses = np.count_nonzero(crosses), np.count_nonzero(~crosses)
        outcomes = np.where(crosses, (hits + 1) / (hits + 2), 1 / (misses + 2))  # which keeps the curve finite
        self._curve = _logistic_fit(self._score(forecasts), outcomes)

    def at(self, forecasts: Reals) -> Reals:
        return _logistic(self._curve[0] + self._curve[1] * self._score(forecasts))

    def _score(self, forecasts: Reals) -> Reals:
        scores: Reals = np.interp(forecasts, self._knots, self._scores)
        return scores


def _starts_a_run(holds: Mask, length: int) -> Mask:
    held = np.append(0, np.append(holds, np.zeros(length - 1, bool)).cumsum())
    starts: Mask = held[length:] - held[:-length] == length
    return starts


def _solved(matrix: Reals, sides: Reals) -> Reals:
    """Solve by least squares, since the matrix may be singular, as for a pure wave."""
    return np.asarray(np.linalg.lstsq(matrix, sides, rcond=1e-12)[0], np.float64)


def _logistic(x: Reals) -> Reals:
    chances: Reals = 1 / (1 + np.exp(np.minimum(-x, 700)))
    return chances


def _logistic_fit(scores: Reals, outcomes: Reals) -> Reals:
    """The constant and the slope, by Newton's method, halving a step that does worse."""
    terms = np.array([np.ones(len(scores)), scores])

    def log_likelihood(curve: Reals) -> tuple[float, Reals]:
        logits = curve @ terms
        chances = _logistic(logits)
        return float(np.log(chances).sum() - logits @ (1 - outcomes)), chances

    curve = np.array([math.log(outcomes.mean() / (1 - outcomes.mean())), 0])
    best, chances = log_likelihood(curve)
    for _ in range(_MOST_NEWTON_STEPS):
        gradient = terms @ (outcomes - chances)
        step = _solved(terms * (chances * (1 - chances)) @ terms.T, gradient)
        if gradient @ step < 1e-7:
            return np.array(curve + step)
        while (tried := log_likelihood(curve + step))[0] < best:
            step /= 2
        curve, (best, chances) = curve + step, tried
    return curve
