"""A chart of an alarm: the half of the record on which it was tried, and the answer now."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from edne.answers.alarm.model import AlarmForecast, Tried
from edne.answers.alarm.text import percent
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

_MOST_MARKERS = 3000
_CLOSE_UP, _FEWEST_IN_CLOSE_UP = 6, 48  # times the steps ahead, and values


def chart(found: AlarmForecast, tried: Tried) -> Chart:
    require_plottable(tried.timeline.values)
    panels: dict[str, Panel] = {"backtest": partial(_backtest, found, tried), "now": partial(_now, found, tried)}
    return Chart(panels, axis_label(found.column))


def _backtest(found: AlarmForecast, tried: Tried, axes: Axes) -> None:
    times, _ = _draw_series(found, tried, slice(None), axes)
    values, on, right = tried.timeline.values, tried.on, tried.right
    for among, marker, colour, label in (
        (on & ~right, "x", accent_colour(), "alarm on, and no crossing came"),
        (on & right, "o", primary_colour(), "alarm on, and a crossing came"),
    ):
        every = 1 + np.count_nonzero(among) // _MOST_MARKERS
        axes.plot(times[among][::every], values[among][::every], marker, color=colour, markersize=3, label=label)
    axes.set_title("The backtest: the half of the record that was tried")
    legend_below(axes)


def _now(found: AlarmForecast, tried: Tried, axes: Axes) -> None:
    steps = tried.timeline.times
    shown = slice(int(np.searchsorted(steps, steps[-1] - max(_CLOSE_UP * found.ahead, _FEWEST_IN_CLOSE_UP))), None)
    times, until = _draw_series(found, tried, shown, axes)
    unit, side = tried.timeline.unit, "below" if found.lower else "above"
    ahead = f"the next {format_count(found.ahead, unit) if found.ahead > 1 else unit}"
    axes.plot(times[-1], found.value, "o", color=primary_colour(), label=f"last value {format_observed(found.value)}")
    axes.axvspan(times[-1], until, color=accent_colour() if found.alarm else GREY, alpha=0.2, linewidth=0, label=ahead)
    level = format_value(found.level)
    title = f"already {side} {level}" if found.state == "beyond" else "no chance is given, after a gap"
    if found.chance is not None:
        verdict = "ALARM" if found.alarm else "No alarm"
        title = f"{percent(found.chance, found.risk)} chance of going {side} {level} in {ahead}. {verdict}"
    axes.set_title(f"Now: {title}")
    legend_below(axes)


def _draw_series(found: AlarmForecast, tried: Tried, shown: slice, axes: Axes) -> tuple[Reals, float]:
    """Draw the values and the level. Returns the values' places along the axis, and that of the last step ahead."""
    timeline = tried.timeline
    if tried.days is not None:
        places = to_matplotlib_dates(tried.days)
        use_date_ticks(axes.xaxis)
        axes.set_xlabel("date")
    else:
        start = 0 if timeline.unit == "year" else timeline.times[-1]
        places = np.append(timeline.times, timeline.times[-1] + found.ahead).astype(float) - start
        use_integer_ticks(axes.xaxis)
        axes.set_xlabel("year" if timeline.unit == "year" else f"{timeline.unit}s from the last value")
    times, values = places[:-1][shown], timeline.values[shown]
    if len(times) > _MOST_MARKERS:
        draw_envelope(axes, times, values, GREY)
    else:
        longest_step = np.diff(times)[np.diff(timeline.times[shown]) == 1].max(initial=0)
        draw_line_with_gaps(axes, times, values, longest_step, GREY)
    axes.axhline(
        found.level, color=text_colour(), linewidth=1, linestyle="--", label=f"level {format_value(found.level)}"
    )
    axes.set_ylabel(axis_label(found.column))
    return times, float(places[-1])
