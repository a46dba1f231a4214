"""A chart of an alarm: the half of the record on which it was tried, and the end of that at a larger scale."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from edne.answers.alarm.model import AlarmForecast, Tried
from edne.answers.chart import (
    ACCENT,
    GREY,
    INK,
    ChartFigure,
    draw_envelope,
    draw_line_with_holes,
    figure_of,
    label_for,
    refuse_huge,
)
from edne.tabular import value_text

_MOST_MARKERS = 3000
_CLOSE_UP = 300  # values


def chart(found: AlarmForecast, tried: Tried) -> ChartFigure:
    refuse_huge(tried.timeline.values)
    panels = [
        partial(_alarms, found, tried, slice(None), "The backtest: the half of the record that was tried"),
        partial(_alarms, found, tried, slice(-_CLOSE_UP, None), "Its end"),
    ]
    return figure_of(panels, found.cautions, label_for(found.column))


def _alarms(found: AlarmForecast, tried: Tried, shown: slice, title: str, axes: Axes) -> None:
    timeline = tried.timeline
    times, values = (timeline.times[shown] - timeline.times[-1]).astype(float), timeline.values[shown]
    if len(times) > _MOST_MARKERS:
        draw_envelope(axes, times, values, GREY)
    else:
        draw_line_with_holes(axes, times, values, 1, GREY)
    axes.axhline(found.level, color="black", linewidth=1, linestyle="--", label=f"level {value_text(found.level)}")
    on, right = tried.on[shown], tried.right[shown]
    for among, marker, colour, label in (
        (on & ~right, "x", ACCENT, "alarm on, and no crossing came"),
        (on & right, "o", INK, "alarm on, and a crossing came"),
    ):
        every = 1 + np.count_nonzero(among) // _MOST_MARKERS
        axes.plot(times[among][::every], values[among][::every], marker, color=colour, markersize=3, label=label)
    axes.set(title=title, xlabel=f"{timeline.unit}s from the last value", ylabel=label_for(found.column))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3)
