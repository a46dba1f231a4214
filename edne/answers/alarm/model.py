"""The computation behind `alarm`: the probability of a crossing, and a backtest against a baseline rule.

The baseline, which the text calls the "plain rule", raises an alarm whenever the latest value reaches a fixed trigger.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edne.answers.alarm.crossings import ProbabilityCalibration, StepSeries, fit_autoregression
from edne.common.arrays import Indices, Mask, Reals
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.common.formatting import format_count, format_number, format_observed
from edne.errors import InputError, Message, Option
from edne.pickle_compat import old_name_lookup_for
from edne.records.record import Record, format_observation
from edne.records.timeline import Timeline, make_timeline, regular_timeline
from edne.tabular import DAY, HOUR, MINUTE, Source, TimeAxis, format_value

_ASSESS_PEAKS = Message.either(shell="edne assess --threshold", python="`edne.assess` with `threshold`")
_MIN_CROSSINGS = 10  # Each half of the record must have this many crossings.
_BAND_EDGES = (0.0, 0.01, 0.1, 0.3, 1.0)  # The probability bands of the calibration table.

# Heuristic thresholds for the cautions about the backtest.
_MIN_RELIABLE_CROSSINGS = 30
_MIN_SKILL = 0.05  # A Brier skill score.
_MIN_SKILL_GAIN = 0.02  # The model's skill score should beat the baseline's by this much.
_MAX_CALIBRATION_RATIO = 1.5  # The predicted and observed numbers of crossings may differ by this factor.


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


@dataclass(frozen=True)
class AlarmForecast:
    """The fields of an `Alarm`, which are the keys of `edne alarm --json`.

    Attributes
    ----------
    value
        The last value of the series.
    state
        "open" if a forecast was made, "beyond" if the last value already exceeds the level, or "gap" if the values
        that the forecast needs include a long gap.
    chance, alarm
        The probability of a crossing within `ahead` steps, and whether it exceeds `risk`. Both are None unless
        `state` is "open".
    usual
        The base rate: the fraction of past steps, not already beyond the level, that a crossing followed.
    lags
        The order of the autoregression.
    warnings
        The names of the cautions that come from the backtest.
    """

    column: str | None
    level: float
    ahead: int
    risk: float
    lower: bool
    value: float
    state: str
    chance: float | None
    alarm: bool | None
    usual: float
    lags: int
    backtest: AlarmBacktest
    source: Source | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    cautions: tuple[Caution, ...]


class BacktestSeries(NamedTuple):
    """The second half of the record, with the backtest's outcome at each value, for the chart."""

    timeline: Timeline
    alarm_on: Mask
    crossing_followed: Mask
    days: Reals | None = None  # Each value's date in days since 1970, then that of the forecast horizon.


def build_timeline(record: Record) -> Timeline:
    """Return the record as a time series with regular steps. Undated values are taken to be one step apart.

    Raise InputError if a value is censored, a date repeats, or the dates are not regularly spaced.
    """
    axis = record.axis
    if record.censoring.any():
        index = int(np.flatnonzero(record.censoring)[0])
        place = Message(axis.location(index), ": ") if axis else ""
        raise InputError(
            place,
            f"{format_observation(record.values[index], record.censoring[index])} is a censored value, and a forecast "
            "needs measured ones. Write a number for each, or leave a gap.",
        )
    if axis is None or not axis.is_mostly_dated:
        return make_timeline(replace(record, axis=None))
    axis.require_complete_dates()
    if axis.has_repeats:
        raise InputError(
            axis.location(int(axis.repeated.argmax())),
            ": its date repeats, and an alarm needs one value to a step. Choose one series with ",
            Option("--where"),
            ", or finer dates with ",
            Option("--date-column"),
            ".",
        )
    if timeline := regular_timeline(axis, record.values):
        return timeline
    if axis.step not in ("year", "day"):
        raise InputError(
            "the dates keep no step, and an alarm needs values at a steady one, such as hourly. For a list of "
            "events, try ",
            _ASSESS_PEAKS,
            ".",
        )
    is_in_date_order = (np.diff(axis.seconds) > 0).all()
    if not is_in_date_order:
        record = record.take(axis.order)
    timeline = make_timeline(record)
    if axis.step == "day":
        return replace(timeline, unit="working day")
    return timeline


def forecast_alarm(
    record: Record, timeline: Timeline, outliers: Indices, level: float, ahead: int, risk: float, lower: bool
) -> tuple[AlarmForecast, BacktestSeries, list[PendingCaution]]:
    """Forecast whether the series crosses the level within `ahead` steps, and backtest the method.

    `outliers` holds the indices of the timeline's values to leave out of the fits. Return the forecast, the data for
    its chart, and its pending cautions.
    """
    sign = -1 if lower else 1
    last = len(timeline.values) - 1
    # The last value is kept even if it is an outlier, because it may be the very event that the alarm is for.
    dropped = outliers[outliers != last]
    timeline = replace(timeline, times=np.delete(timeline.times, dropped), values=np.delete(timeline.values, dropped))
    series = StepSeries(timeline.times, sign * timeline.values, sign * level, ahead, last_is_outlier=last in outliers)
    steps = series.usable_steps()
    backtest, backtest_series = _run_backtest(series, steps, timeline, risk, sign)

    if record.axis and record.axis.is_complete and not record.axis.only_years and timeline.unit != "year":
        days = np.delete(_chart_dates(record.axis, timeline.unit, ahead), dropped)
        backtest_series = backtest_series._replace(days=days[-len(backtest_series.alarm_on) - 1 :])

    fit = fit_autoregression(series, steps)
    steps_below_level = series.not_yet_exceeded(steps)
    chance = None
    if series.values[-1] > series.level:
        state = "beyond"
    elif np.isnan(series.filled[-fit.lags :]).any():
        state = "gap"
    else:
        state = "open"
        calibration = ProbabilityCalibration(series, steps, fit.max_forecast(series, steps_below_level))
        current_forecast = fit.max_forecast(series, series.positions[-1:])
        chance = float(calibration.predict(current_forecast)[0])

    pending_cautions = list(record.pending_cautions)
    if stale_caution := _stale_record_caution(record):
        pending_cautions.append(stale_caution)
    if fine_step_caution := _fine_step_caution(record, fit.lags):
        pending_cautions.append(fine_step_caution)
    backtest_cautions = list(_backtest_cautions(backtest))
    pending_cautions += backtest_cautions
    forecast = AlarmForecast(
        column=record.column,
        level=level,
        ahead=ahead,
        risk=risk,
        lower=lower,
        value=float(timeline.values[-1]),
        state=state,
        chance=chance,
        alarm=None if chance is None else chance > risk,
        usual=float(series.crossing_follows(steps_below_level).mean()),
        lags=fit.lags,
        backtest=backtest,
        source=record.source,
        notes=record.notes,
        warnings=tuple(caution.name for caution in backtest_cautions),
        cautions=build_cautions(pending_cautions),
    )
    return forecast, backtest_series, pending_cautions


def _chart_dates(axis: TimeAxis, unit: str, ahead: int) -> Reals:
    """Return the sorted dates of the values in days since 1970, followed by the date `ahead` steps after the last.

    All the dates use the UTC offset of the last value.
    """
    last = axis.order[-1]
    days = (axis.seconds[axis.order] - axis.seconds[last] + axis.local_seconds[last]) / DAY
    if unit == "working day":
        today = np.datetime64(int(days[-1] // 1), "D")
        return np.append(days, days[-1] + (np.busday_offset(today, ahead, "backward") - today).astype(int))
    return np.append(days, days[-1] + ahead * np.median(np.diff(days)))


def _run_backtest(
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
    _require_crossings(series.count_crossings(train_steps), series.count_crossings(test_steps), sign * series.level)

    base_rate = series.crossing_follows(train_steps).mean()
    if base_rate == 1:
        raise InputError(
            f"the level of {format_value(sign * series.level)} is always crossed within "
            f"{format_count(series.ahead, 'step')}, so there is nothing to warn of. Try a more extreme ",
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


def _require_crossings(first_half_count: int, second_half_count: int, level: float) -> None:
    """Raise InputError unless each half of the record has enough crossings to fit and test an alarm."""
    if min(first_half_count, second_half_count) < _MIN_CROSSINGS:
        raise InputError(
            f"the level of {format_value(level)} is crossed {format_count(first_half_count, 'time')} in the first "
            f"half of the record and {second_half_count:,} in the second, and it takes {_MIN_CROSSINGS} in each to "
            "learn an alarm and to try it. Try a level that is crossed more often (with ",
            Option("--lower", True),
            " for lows), or for a rare one ",
            _ASSESS_PEAKS,
            ".",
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


def _stale_record_caution(record: Record) -> PendingCaution | None:
    """Return a caution if the latest rows have no value, since the forecast then starts from an older one."""
    times: Reals | Indices
    if record.axis and record.axis.is_complete:
        times = record.axis.dating.stamps.seconds
    else:
        times = np.arange(len(record.present))
    trailing_blanks = int(np.count_nonzero(times > times[record.present].max()))
    if not trailing_blanks:
        return None
    message = f"the record ends in {format_count(trailing_blanks, 'row')} with no value, so this may be out of date"
    return PendingCaution("stale", message)


def _fine_step_caution(record: Record, lags: int) -> PendingCaution | None:
    """Return a caution if the sampling interval is under half an hour.

    A tide is forecast from its last few cycles, and at so short an interval the lags do not reach back that far.
    """
    if not (record.axis and record.axis.is_mostly_dated):
        return None
    interval = record.axis.sampling_interval
    if not interval or interval >= HOUR / 2:
        return None
    seconds_back = lags * interval
    if seconds_back > HOUR:
        duration = f"{seconds_back / HOUR:.3g} hours"
    else:
        duration = f"{seconds_back / MINUTE:.3g} minutes"
    message = f"at so fine a step the forecast looks back only {duration}, too little to see a tide"
    return PendingCaution("fine_step", message, "Try hourly values")


def _backtest_cautions(backtest: AlarmBacktest) -> Iterator[PendingCaution]:
    """Yield cautions for low skill, no gain over the baseline, poor calibration, or too few crossings."""
    if backtest.model.skill < _MIN_SKILL:
        yield PendingCaution("no_skill", "the past of this column says little about a crossing")
    if backtest.model.skill < backtest.simple.skill + _MIN_SKILL_GAIN:
        if backtest.simple.mark is None:
            mark = "a mark"
        else:
            mark = f"the mark of {format_observed(backtest.simple.mark)}"
        yield PendingCaution("no_better", f"the plain rule, of watching for {mark}, does as well as this model")
    ratio = sum(band.expected for band in backtest.bands) / sum(band.observed for band in backtest.bands)
    if not 1 / _MAX_CALIBRATION_RATIO <= ratio <= _MAX_CALIBRATION_RATIO:
        direction = "high" if ratio > 1 else "low"
        yield PendingCaution(
            "off",
            f"in the backtest the chances were too {direction}: "
            f"they came to {format_number(ratio)} times what happened",
        )
    if backtest.crossings < _MIN_RELIABLE_CROSSINGS:
        yield PendingCaution("few", f"the backtest is rough, with under {_MIN_RELIABLE_CROSSINGS} crossings")


__getattr__ = old_name_lookup_for(__name__)  # Pickles from earlier releases use old class names.
