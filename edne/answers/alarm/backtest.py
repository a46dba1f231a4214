"""The backtest of an alarm: fit on the first half of the record, and score on the second half against a baseline.

The baseline is a threshold rule, which raises an alarm whenever the latest value reaches a fixed trigger.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edne.answers.alarm.crossings import ProbabilityCalibration, StepSeries, fit_autoregression
from edne.common.arrays import Indices, Mask, Reals
from edne.common.formatting import format_count
from edne.errors import InputError, Message, Option
from edne.records.timeline import Timeline
from edne.tabular import format_value

ASSESS_PEAKS = Message.either(shell="edne assess --threshold", python="`edne.assess` with `threshold`")
_MIN_CROSSINGS = 10  # Each half of the record must have this many crossings.
_BAND_EDGES = (0.0, 0.01, 0.1, 0.3, 1.0)  # The probability bands of the calibration table.


@dataclass(frozen=True)
class Rule:
    """The performance of an alarm rule in the backtest. One alarm is a run of consecutive steps with the rule on."""

    steps: int  # The number of steps at which the rule was on.
    right: int  # The number of those steps that a crossing followed.
    alarms: int
    false: int  # The number of alarms that no crossing followed.
    warned: int  # The number of crossings that had a warning.
    lead: float | None  # The median number of steps from the first warning to the crossing.
    skill: float  # The Brier skill score, relative to always forecasting the base rate.


@dataclass(frozen=True)
class PlainRule(Rule):
    """The performance of the baseline rule, which is on whenever the value is at or beyond the trigger `mark`.

    The trigger is chosen so that the baseline is on about as often as the model. It is None if the model was never on.
    """

    mark: float | None


@dataclass(frozen=True)
class Band:
    """One row of the calibration table: the backtest steps whose forecast probability was from `low` to `high`.

    `moments` is the number of such steps. `expected` is the sum of their probabilities, and `observed` is the number
    that a crossing followed.
    """

    low: float
    high: float
    moments: int
    expected: float
    observed: int


@dataclass(frozen=True)
class AlarmBacktest:
    """The results of fitting the model on the first half of the record and testing it on the second."""

    split: int  # The start of the second half, in steps from the first value.
    moments: int  # The number of steps tested.
    crossings: int  # The number of distinct crossings that followed those steps.
    model: Rule
    simple: PlainRule  # The baseline.
    bands: tuple[Band, ...]


class BacktestSeries(NamedTuple):
    """The second half of the record, with the backtest's outcome at each value, for the chart."""

    timeline: Timeline
    alarm_on: Mask
    crossing_followed: Mask
    days: Reals | None = None  # Each value's date in days since 1970, then that of the forecast horizon.


def run_backtest(
    series: StepSeries, steps: Indices, timeline: Timeline, risk: float, sign: int
) -> tuple[AlarmBacktest, BacktestSeries]:
    """Fit the model on the first half of the usable steps, and score it and the baseline on the second half.

    `sign` is -1 if the series was negated for the lower tail, and otherwise 1. Return the scores and the data for the
    chart. Raise InputError if the level is crossed too rarely, or always.
    """
    split = steps[len(steps) // 2] if len(steps) else 0
    first_half = steps[steps + series.ahead < split]
    train_steps = series.not_yet_exceeded(first_half)
    test_steps = series.not_yet_exceeded(steps[steps >= split])
    _require_crossings(
        series.count_crossings(train_steps), series.count_crossings(test_steps), sign * series.level, sign < 0
    )

    base_rate = series.crossing_follows(train_steps).mean()
    if base_rate == 1:
        raise InputError(
            f"in the first half of the record, the level {format_value(sign * series.level)} is always crossed within "
            f"{format_count(series.ahead, 'step')}, so an alarm would always be on. Try a more extreme ",
            Option("--level"),
            ", or a smaller ",
            Option("--ahead"),
            ".",
        )
    fit = fit_autoregression(series, first_half)
    crossed = series.crossing_follows(test_steps)
    model_calibration = ProbabilityCalibration(series, first_half, fit.max_forecast(series, train_steps))
    model_probabilities = model_calibration.predict(fit.max_forecast(series, test_steps))
    baseline_calibration = ProbabilityCalibration(series, first_half, series.filled[train_steps])
    baseline_probabilities = baseline_calibration.predict(series.filled[test_steps])

    def brier_skill(probabilities: Reals) -> float:
        return float(1 - ((probabilities - crossed) ** 2).mean() / ((base_rate - crossed) ** 2).mean())

    alarm_steps = test_steps[model_probabilities > risk]
    values = series.values[test_steps]
    trigger = np.inf
    if len(alarm_steps):  # Choose the trigger so that the baseline is on about as often as the model.
        trigger = float(np.sort(values)[-len(alarm_steps)])
    baseline = _score_rule(series, test_steps[values >= trigger], brier_skill(baseline_probabilities))
    first = int(np.searchsorted(series.positions, split))
    backtest = AlarmBacktest(
        split=int(timeline.times[first] - timeline.times[0]),
        moments=len(test_steps),
        crossings=series.count_crossings(test_steps),
        model=_score_rule(series, alarm_steps, brier_skill(model_probabilities)),
        simple=PlainRule(**vars(baseline), mark=sign * trigger if len(alarm_steps) else None),
        bands=tuple(_calibration_bands(model_probabilities, crossed)),
    )
    second_half = replace(timeline, times=timeline.times[first:], values=timeline.values[first:])
    positions = series.positions[first:]
    return backtest, BacktestSeries(second_half, np.isin(positions, alarm_steps), series.crossing_follows(positions))


def _require_crossings(first_half_count: int, second_half_count: int, level: float, lower: bool) -> None:
    """Raise InputError unless each half of the record has enough crossings to fit and test an alarm."""
    if min(first_half_count, second_half_count) >= _MIN_CROSSINGS:
        return
    lower_hint = "" if lower else Message(" To forecast a fall below the level, add ", Option("--lower", True), ".")
    raise InputError(
        f"the level {format_value(level)} is crossed {format_count(first_half_count, 'time')} in the first half of "
        f"the record and {format_count(second_half_count, 'time')} in the second, but fitting and testing the model "
        f"requires at least {_MIN_CROSSINGS} crossings in each half. Choose a level that is crossed more often, or "
        "for a rare level use ",
        ASSESS_PEAKS,
        ".",
        lower_hint,
    )


def _score_rule(series: StepSeries, alarm_steps: Indices, skill: float) -> Rule:
    """Count the alarms, false alarms and warned crossings of a rule that is on at `alarm_steps`."""
    starts_new_alarm = np.diff(alarm_steps, prepend=-2) > 1
    alarm_numbers = starts_new_alarm.cumsum()
    alarm_count = int(alarm_numbers.max(initial=0))
    is_correct = series.crossing_follows(alarm_steps)
    correct_steps = alarm_steps[is_correct]
    warned_crossings, first_warnings = np.unique(series.next_above[correct_steps], return_index=True)
    median_lead = None
    if len(warned_crossings):
        median_lead = float(np.median(warned_crossings - correct_steps[first_warnings]))
    false_alarms = alarm_count - len(np.unique(alarm_numbers[is_correct]))
    return Rule(
        len(alarm_steps), len(correct_steps), alarm_count, false_alarms, len(warned_crossings), median_lead, skill
    )


def _calibration_bands(probabilities: Reals, crossed: Mask) -> Iterator[Band]:
    """Yield the expected and observed numbers of crossings for each band of forecast probability."""
    bands = np.searchsorted(_BAND_EDGES[1:-1], probabilities, "right")
    for band, (low, high) in enumerate(pairwise(_BAND_EDGES)):
        in_band = bands == band
        yield Band(low, high, int(in_band.sum()), float(probabilities[in_band].sum()), int(crossed[in_band].sum()))
