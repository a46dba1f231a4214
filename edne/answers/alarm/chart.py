"""The chart of an alarm: the backtest on the second half of the record, and the current forecast."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from edne.answers.alarm.backtest import BacktestSeries
from edne.answers.alarm.model import AlarmForecast
from edne.answers.alarm.text import format_percent
from edne.answers.panels import (
    GREY,
    Chart,
    Panel,
    accent_colour,
    axis_label,
    draw_line_with_gaps,
    label_axes,
    primary_colour,
    require_plottable,
    text_colour,
    to_matplotlib_dates,
    use_date_ticks,
    use_integer_ticks,
)
from edne.common.arrays import Reals
from edne.common.formatting import format_count, format_observed
from edne.tabular import format_value

_MAX_BACKTEST_STEPS = 600  # In a longer stretch, single alarms cannot be told apart.
_STEPS_AFTER_CROSSING = 60
_CLOSE_UP_HORIZONS = 6  # The "now" panel looks back this many times as far as the forecast looks ahead.
_MIN_CLOSE_UP_STEPS = 48


def build_chart(forecast: AlarmForecast, series: BacktestSeries) -> Chart:
    """Return the "backtest" and "now" panels of an alarm's chart."""
    require_plottable(series.timeline.values)
    panels: dict[str, Panel] = {
        "backtest": partial(_draw_backtest_panel, forecast, series),
        "now": partial(_draw_now_panel, forecast, series),
    }
    return Chart(panels, axis_label(forecast.column))


def _draw_backtest_panel(forecast: AlarmForecast, series: BacktestSeries, axes: Axes) -> None:
    """Draw the second half of the record, marking the steps at which the alarm was on, rightly or falsely.

    If that half is long, draw only a stretch that ends soon after its latest crossing.
    """
    timeline = series.timeline
    shown = slice(None)
    title = "Backtest on the second half of the record"
    if timeline.span > _MAX_BACKTEST_STEPS:
        latest_crossing = timeline.times[series.crossing_followed][-1]
        end = min(latest_crossing + _STEPS_AFTER_CROSSING, timeline.times[-1])
        end = max(end, timeline.times[0] + _MAX_BACKTEST_STEPS - 1)
        shown = slice(*np.searchsorted(timeline.times, [end - _MAX_BACKTEST_STEPS, end], "right"))
        steps = format_count(timeline.span, timeline.unit)
        title = f"Backtest excerpt: {_MAX_BACKTEST_STEPS} of {steps}"
    times, _ = _draw_series(forecast, series, shown, title, axes)
    values = timeline.values[shown]
    alarm_on = series.alarm_on[shown]
    crossing_followed = series.crossing_followed[shown]
    for mask, marker, colour, label in (
        (alarm_on & ~crossing_followed, "x", accent_colour(), "alarm on, no crossing followed"),
        (alarm_on & crossing_followed, "o", primary_colour(), "alarm on, crossing followed"),
    ):
        axes.plot(times[mask], values[mask], marker, color=colour, markersize=4, label=label)


def _draw_now_panel(forecast: AlarmForecast, series: BacktestSeries, axes: Axes) -> None:
    """Draw the latest values and shade the steps ahead. The title gives the probability and the verdict."""
    steps = series.timeline.times
    steps_back = max(_CLOSE_UP_HORIZONS * forecast.ahead, _MIN_CLOSE_UP_STEPS)
    shown = slice(int(np.searchsorted(steps, steps[-1] - steps_back)), None)
    unit = series.timeline.unit
    ahead = f"the next {format_count(forecast.ahead, unit) if forecast.ahead > 1 else unit}"
    times, horizon = _draw_series(forecast, series, shown, _now_title(forecast, ahead), axes)
    axes.plot(
        times[-1], forecast.value, "o", color=primary_colour(), label=f"last value {format_observed(forecast.value)}"
    )
    axes.axvspan(
        times[-1], horizon, color=accent_colour() if forecast.alarm else GREY, alpha=0.2, linewidth=0, label=ahead
    )


def _now_title(forecast: AlarmForecast, ahead: str) -> str:
    """Return the verdict and the probability, or the reason why there is none. `ahead` names the forecast horizon."""
    side = "below" if forecast.lower else "above"
    level = format_value(forecast.level)
    if forecast.state == "beyond":
        return f"No forecast: the last value is already {side} {level}"
    if forecast.chance is None:
        return "No forecast: too many recent values are missing"
    verdict = "ALARM" if forecast.alarm else "No alarm"
    return f"{verdict}: {format_percent(forecast.chance, forecast.risk)} chance of going {side} {level} in {ahead}"


def _draw_series(
    forecast: AlarmForecast, series: BacktestSeries, shown: slice, title: str, axes: Axes
) -> tuple[Reals, float]:
    """Draw the `shown` slice of the series, and the alarm level, and label the axes.

    Return the x coordinates of the values drawn, and the x coordinate of the end of the forecast horizon.
    """
    timeline = series.timeline
    if series.days is not None:
        positions = to_matplotlib_dates(series.days)
        use_date_ticks(axes.xaxis)
        time_label = ""  # Dates need no label, and on small axes one would overlap the year beside it.
    else:
        if timeline.unit == "year":
            start = 0
            time_label = "year"
        else:
            start = timeline.times[-1]
            time_label = f"{timeline.unit}s from the last value"
        positions = np.append(timeline.times, timeline.times[-1] + forecast.ahead).astype(float) - start
        use_integer_ticks(axes.xaxis)
    times = positions[:-1][shown]
    values = timeline.values[shown]
    longest_step = np.diff(times)[np.diff(timeline.times[shown]) == 1].max(initial=0)
    draw_line_with_gaps(axes, times, values, longest_step, GREY)
    axes.axhline(
        forecast.level, color=text_colour(), linewidth=1, linestyle="--", label=f"level {format_value(forecast.level)}"
    )
    label_axes(axes, title=title, xlabel=time_label, ylabel=axis_label(forecast.column))
    return times, float(positions[-1])
