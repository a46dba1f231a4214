"""The chart of an alarm: the backtest on the second half of the record, and the current forecast."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from edne.answers.alarm.model import AlarmForecast, BacktestSeries
from edne.answers.alarm.text import format_percent
from edne.answers.panels import (
    GREY,
    Chart,
    Panel,
    accent_colour,
    axis_label,
    draw_envelope,
    draw_line_with_gaps,
    legend_below,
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

_MAX_MARKERS = 3000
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
    """Draw the second half of the record, marking the steps at which the alarm was on, rightly or falsely."""
    times, _ = _draw_series(forecast, series, slice(None), axes)
    values = series.timeline.values
    for mask, marker, colour, label in (
        (series.alarm_on & ~series.crossing_followed, "x", accent_colour(), "alarm on, and no crossing came"),
        (series.alarm_on & series.crossing_followed, "o", primary_colour(), "alarm on, and a crossing came"),
    ):
        stride = 1 + np.count_nonzero(mask) // _MAX_MARKERS
        axes.plot(times[mask][::stride], values[mask][::stride], marker, color=colour, markersize=3, label=label)
    axes.set_title("The backtest: the half of the record that was tried")
    legend_below(axes)


def _draw_now_panel(forecast: AlarmForecast, series: BacktestSeries, axes: Axes) -> None:
    """Draw the latest values and shade the steps ahead. The title gives the probability and the verdict."""
    steps = series.timeline.times
    steps_back = max(_CLOSE_UP_HORIZONS * forecast.ahead, _MIN_CLOSE_UP_STEPS)
    shown = slice(int(np.searchsorted(steps, steps[-1] - steps_back)), None)
    times, horizon = _draw_series(forecast, series, shown, axes)
    unit = series.timeline.unit
    side = "below" if forecast.lower else "above"
    ahead = f"the next {format_count(forecast.ahead, unit) if forecast.ahead > 1 else unit}"
    axes.plot(
        times[-1], forecast.value, "o", color=primary_colour(), label=f"last value {format_observed(forecast.value)}"
    )
    axes.axvspan(
        times[-1], horizon, color=accent_colour() if forecast.alarm else GREY, alpha=0.2, linewidth=0, label=ahead
    )
    level = format_value(forecast.level)
    if forecast.state == "beyond":
        title = f"already {side} {level}"
    elif forecast.chance is None:
        title = "no chance is given, after a gap"
    else:
        verdict = "ALARM" if forecast.alarm else "No alarm"
        title = f"{format_percent(forecast.chance, forecast.risk)} chance of going {side} {level} in {ahead}. {verdict}"
    axes.set_title(f"Now: {title}")
    legend_below(axes)


def _draw_series(forecast: AlarmForecast, series: BacktestSeries, shown: slice, axes: Axes) -> tuple[Reals, float]:
    """Draw the `shown` slice of the series, and the alarm level.

    Return the x coordinates of the values drawn, and the x coordinate of the end of the forecast horizon.
    """
    timeline = series.timeline
    if series.days is not None:
        positions = to_matplotlib_dates(series.days)
        use_date_ticks(axes.xaxis)
        axes.set_xlabel("date")
    else:
        if timeline.unit == "year":
            start = 0
            axes.set_xlabel("year")
        else:
            start = timeline.times[-1]
            axes.set_xlabel(f"{timeline.unit}s from the last value")
        positions = np.append(timeline.times, timeline.times[-1] + forecast.ahead).astype(float) - start
        use_integer_ticks(axes.xaxis)
    times = positions[:-1][shown]
    values = timeline.values[shown]
    if len(times) > _MAX_MARKERS:
        draw_envelope(axes, times, values, GREY)
    else:
        longest_step = np.diff(times)[np.diff(timeline.times[shown]) == 1].max(initial=0)
        draw_line_with_gaps(axes, times, values, longest_step, GREY)
    axes.axhline(
        forecast.level, color=text_colour(), linewidth=1, linestyle="--", label=f"level {format_value(forecast.level)}"
    )
    axes.set_ylabel(axis_label(forecast.column))
    return times, float(positions[-1])
