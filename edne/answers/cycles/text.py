"""The text output of `cycles`."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from edne.answers.cycles.model import SIGNIFICANCE_LEVEL, CycleBacktest, CycleSearch
from edne.answers.input_text import describe_record
from edne.common.cautions import caution_lines
from edne.common.formatting import format_count, format_number, format_observed, format_p_value, format_table
from edne.records.periodogram import MIN_CYCLES
from edne.records.record import Record
from edne.records.timeline import Timeline


class _ForecastRun(NamedTuple):
    """Consecutive future steps that are all forecast to lie on the same side of the median or trend."""

    when: str  # Such as "1984" or "1984 to 1986".
    side: str
    length: int


def format_text(search: CycleSearch, record: Record, timeline: Timeline) -> list[str]:
    """Return the paragraphs of a cycle search's text: the summary, the input, the forecast and the evidence."""
    runs = _group_forecast_runs(search, timeline)
    assumption = "The model assumes a single sine wave with a constant period and amplitude."
    if search.found:
        answer = _describe_cycle(search, timeline, runs[0])
    else:
        answer = _explain_no_cycle(search, timeline)
        assumption += " A real cycle can go undetected in a short record."
    if search.gaps:
        missing_sentence = f" The record has no value for {format_count(search.gaps, timeline.unit)}."
    else:
        missing_sentence = ""
    forecast_table = ""
    if runs:
        forecast_table = format_table([(timeline.unit, "forecast"), *((run.when, run.side) for run in runs)])
    return [
        "\n".join([*answer, assumption, *_describe_trend(timeline), *caution_lines(search.cautions)]),
        describe_record(record) + missing_sentence,
        forecast_table,
        _describe_backtest(search.backtest, timeline),
        _describe_wave(search),
    ]


def _describe_cycle(search: CycleSearch, timeline: Timeline, first_run: _ForecastRun) -> list[str]:
    """Return the line that gives a significant cycle's period and the first part of its forecast."""
    period = _format_period(search, timeline)
    if first_run.length == 1:
        noun = timeline.unit
    else:
        noun = f"{timeline.unit}s"
    when = f"{noun} {first_run.when}"
    if timeline.trend:
        baseline = "the trend line"
    else:
        baseline = f"the median of {format_observed(search.median, commas=True)}"
    return [f"There is a significant cycle of {period}. It predicts that {when} will be {first_run.side} {baseline}."]


def _explain_no_cycle(search: CycleSearch, timeline: Timeline) -> list[str]:
    """Return sentences that say that no cycle is significant, and which test the strongest one failed."""
    strongest = f"The strongest cycle has a period of {_format_period(search, timeline)}"
    if search.p >= SIGNIFICANCE_LEVEL:
        reason = (
            f"{strongest}, but {search.p:.0%} of randomly shuffled copies of the record "
            "have a cycle that is at least as strong."
        )
    else:
        reason = (
            f"{strongest}, but autocorrelation alone could explain it: {search.p_red:.0%} of simulated records "
            "with the same autocorrelation and no true cycle have a peak that stands out as much."
        )
    periods = f"2 to {timeline.span // MIN_CYCLES:,} {timeline.unit}s"
    return [f"No significant cycle was found at periods of {periods}, so no forecast is made.", reason]


def _format_period(search: CycleSearch, timeline: Timeline) -> str:
    return f"{format_number(search.period)} {timeline.unit}s"


def _describe_trend(timeline: Timeline) -> list[str]:
    """Return a sentence on the linear trend that was removed, or an empty list if there was none."""
    line = timeline.trend
    if line is None:
        return []
    end = format_number(line.at(timeline.times)[-1], spread=abs(line.slope) * timeline.span)
    return [
        f"A linear trend was removed first. It {'rises' if line.slope > 0 else 'falls'} by "
        f"{format_number(abs(line.slope))} per {timeline.unit}, reaches {end} at the end of the record, "
        f"and explains {line.share:.0%} of the variance."
    ]


def _group_forecast_runs(search: CycleSearch, timeline: Timeline) -> list[_ForecastRun]:
    """Group the forecast into runs of consecutive steps on the same side of the median or trend."""
    runs = []
    for side, forecasts in groupby(search.forecast, lambda forecast: forecast.side):
        times = [_format_future_time(forecast.at, timeline) for forecast in forecasts]
        when = times[0]
        if len(times) > 1:
            when += f" to {times[-1]}"
        runs.append(_ForecastRun(when, side, len(times)))
    return runs


def _format_future_time(time: int, timeline: Timeline) -> str:
    """Format a future step as a date if the record has regular dates, or else as its year or step number."""
    if timeline.last_second is None or timeline.unit == "step":
        return str(time)
    ahead = time - int(timeline.times[-1])
    last = np.datetime64(int(timeline.last_second), "s")
    if timeline.unit == "month":
        return str(last.astype("datetime64[M]") + np.timedelta64(ahead, "M"))
    if timeline.unit == "hour":
        return str(last.astype("datetime64[m]") + np.timedelta64(ahead, "h"))
    if timeline.unit == "week":
        days_ahead = 7 * ahead
    else:
        days_ahead = ahead
    return str(last.astype("datetime64[D]") + np.timedelta64(days_ahead, "D"))


def _describe_backtest(backtest: CycleBacktest, timeline: Timeline) -> str:
    """Return sentences that compare the wave's hits in the backtest with those of the naive forecast."""
    baseline = "trend line" if timeline.trend else "median"
    return (
        f"A backtest used only earlier values to forecast whether each later value was above or below the {baseline}.\n"
        f"The strongest cycle was right {format_count(backtest.hits, 'time')} out of {backtest.trials:,}. "
        f"A naive forecast that repeats the previous value was right {format_count(backtest.naive_hits, 'time')}."
    )


def _describe_wave(search: CycleSearch) -> str:
    """Return sentences that give the strongest wave's amplitude, share of the variance and two p-values."""
    if search.trend is None:
        variance = "the variance"
    else:
        variance = "the variance about the trend line"
    return (
        f"The strongest cycle has an amplitude of {format_number(search.amplitude)}, "
        f"and explains {search.share:.0%} of {variance}.\n"
        f"It has {format_p_value(search.p)} against shuffled copies of the record, and {format_p_value(search.p_red)} "
        f"against noise with a lag-1 autocorrelation of {search.persistence:.2f}.\n"
        f"A forecast is made only if both p-values are below {SIGNIFICANCE_LEVEL}."
    )
