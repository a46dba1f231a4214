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
    assumption = "This is a model. It assumes one steady wave."
    if search.found:
        answer = _describe_cycle(search, timeline, runs[0])
    else:
        answer = _explain_no_cycle(search, timeline)
        assumption += " A short record can hide a real cycle."
    if search.gaps:
        missing_sentence = f" Its span has {format_count(search.gaps, 'gap')}."
    else:
        missing_sentence = ""
    forecast_table = ""
    if runs:
        forecast_table = format_table([(timeline.unit, "forecast"), *((run.when, run.side) for run in runs)])
    return [
        "\n".join([*answer, assumption, *_describe_trend(timeline), *caution_lines(search.cautions)]),
        describe_record(record) + missing_sentence,
        forecast_table,
        _describe_backtest(search.backtest),
        _describe_wave(search),
    ]


def _describe_cycle(search: CycleSearch, timeline: Timeline, first_run: _ForecastRun) -> list[str]:
    """Return a sentence that gives a significant cycle's period and the first part of its forecast."""
    period = _format_period(search, timeline)
    if first_run.length == 1:
        noun = timeline.unit
    else:
        noun = f"{timeline.unit}s"
    when = f"{noun} {first_run.when}"
    if timeline.trend:
        baseline = "the line of its trend"
    else:
        baseline = f"the median of {format_observed(search.median, commas=True)}"
    return [f"There is a cycle of {period}, and by it {when} should be {first_run.side} {baseline}."]


def _explain_no_cycle(search: CycleSearch, timeline: Timeline) -> list[str]:
    """Return sentences that say that no cycle is significant, and which test the strongest one failed."""
    strongest = f"The strongest period is {_format_period(search, timeline)}"
    if search.p >= SIGNIFICANCE_LEVEL:
        reason = (
            f"{strongest}, but {search.p:.0%} of shuffled records have a wave with as large a share of the variance."
        )
    else:
        reason = (
            f"{strongest}, but long spells alone favour some periods. Set against what they give at each period, "
            f"a wave stands out as much in {search.p_red:.0%} of records with such spells and no cycle."
        )
    periods = f"2 to {timeline.span // MIN_CYCLES:,} {timeline.unit}s"
    return [f"There is no cycle to forecast from, among periods of {periods}.", reason]


def _format_period(search: CycleSearch, timeline: Timeline) -> str:
    return f"{format_number(search.period)} {timeline.unit}s"


def _describe_trend(timeline: Timeline) -> list[str]:
    """Return a sentence on the linear trend that was removed, or an empty list if there was none."""
    line = timeline.trend
    if line is None:
        return []
    per_step = f"{'an' if timeline.unit == 'hour' else 'a'} {timeline.unit}"
    end = format_number(line.at(timeline.times)[-1], spread=abs(line.slope) * timeline.span)
    return [
        f"A trend was taken out first: a straight line that {'rises' if line.slope > 0 else 'falls'} "
        f"{format_number(abs(line.slope))} {per_step}, to {end}, and holds {line.share:.0%} of the variance."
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


def _describe_backtest(backtest: CycleBacktest) -> str:
    """Return sentences that compare the wave's hits in the backtest with those of the naive forecast."""
    return (
        "Forecasts from the strongest wave, made from earlier values alone, would have been right "
        f"{format_count(backtest.hits, 'time')} in {backtest.trials:,}.\n"
        f"The naive guess, the same side as the value before, was right {format_count(backtest.naive_hits, 'time')}."
    )


def _describe_wave(search: CycleSearch) -> str:
    """Return sentences that give the strongest wave's amplitude, share of the variance and two p-values."""
    if search.trend is None:
        variance = "the variance"
    else:
        variance = "the variance about the line"
    return (
        f"The wave has an amplitude of {format_number(search.amplitude)}, and holds {search.share:.0%} of {variance}.\n"
        f"Against shuffled records {format_p_value(search.p)}; against records as persistent as this one "
        f"({search.persistence:.2f}) {format_p_value(search.p_red)}. A forecast needs both below {SIGNIFICANCE_LEVEL}."
    )
