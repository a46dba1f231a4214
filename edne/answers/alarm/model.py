"""The computation behind `alarm`: the time series, and the probability that it crosses a level."""

from dataclasses import dataclass, replace

import numpy as np

from edne.answers.alarm.backtest import ASSESS_PEAKS, AlarmBacktest, BacktestSeries, run_backtest
from edne.answers.alarm.cautions import find_backtest_cautions, fine_step_caution, stale_record_caution
from edne.answers.alarm.crossings import ProbabilityCalibration, StepSeries, fit_autoregression
from edne.common.arrays import Indices, Reals
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.errors import InputError, Message, Option
from edne.pickle_compat import old_name_lookup_for
from edne.records.record import Record, format_observation
from edne.records.timeline import Timeline, make_timeline, regular_timeline
from edne.tabular import DAY, Source, TimeAxis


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
            f"{format_observation(record.values[index], record.censoring[index])} is a censored value, but the "
            "forecast requires measured values. Replace each censored value with a number, or leave its cell empty.",
        )
    if axis is None or not axis.is_mostly_dated:
        return make_timeline(replace(record, axis=None))
    axis.require_complete_dates()
    if axis.has_repeats:
        raise InputError(
            axis.location(int(axis.repeated.argmax())),
            ": this row's date is repeated, but the forecast requires one value per time step. Select one series with ",
            Option("--where"),
            ", or name a column that includes the time of day with ",
            Option("--date-column"),
            ".",
        )
    if timeline := regular_timeline(axis, record.values):
        return timeline
    if axis.step not in ("year", "day"):
        raise InputError(
            "the dates are not regularly spaced, but the forecast requires a constant sampling interval, such as one "
            "hour. For a list of events, use ",
            ASSESS_PEAKS,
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
    backtest, backtest_series = run_backtest(series, steps, timeline, risk, sign)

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
    if stale_caution := stale_record_caution(record):
        pending_cautions.append(stale_caution)
    if sampling_caution := fine_step_caution(record, fit.lags):
        pending_cautions.append(sampling_caution)
    backtest_cautions = list(find_backtest_cautions(backtest))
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


__getattr__ = old_name_lookup_for(__name__)  # Pickles from earlier releases use old class names.
