"""A chart of cycles: the record with its strongest wave, and the share of the variance against the period."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.answers.cycles.model import CycleSearch
from edne.answers.panels import (
    GREY,
    Chart,
    Panel,
    accent_colour,
    axis_label,
    legend_below,
    primary_colour,
    use_integer_ticks,
    use_plain_log_ticks,
)
from edne.records.periodogram import Periodogram, Wave
from edne.records.timeline import Timeline

_MOST_MARKERS = 400


def chart(found: CycleSearch, timeline: Timeline) -> Chart:
    search = Periodogram(timeline.times, detrend=timeline.trend is not None)
    wave = search.strongest(timeline.values)
    panels: dict[str, Panel] = {
        "record": partial(_history, found, timeline, wave),
        "periods": partial(_shares, found, timeline, search),
    }
    return Chart(panels, axis_label(found.column))


def _history(found: CycleSearch, timeline: Timeline, wave: Wave, axes: Axes) -> None:
    first, last, baseline = timeline.times[0], timeline.times[-1], timeline.baseline
    with_gaps = np.full(timeline.span, np.nan)
    with_gaps[timeline.times - first] = timeline.values
    style = "o-" if timeline.span < _MOST_MARKERS else "-"
    axes.plot(
        np.arange(first, last + 1),
        with_gaps,
        style,
        color=primary_colour(),
        linewidth=0.7,
        markersize=3,
        label="record",
    )

    fine = np.arange(first, last + len(found.forecast) + 0.05, 0.1)
    base_name = "trend" if timeline.trend else "median"
    axes.plot(fine, baseline.at(fine), color=GREY, linewidth=1, label=base_name)
    label, style = (f"wave, about the {base_name}", "-") if found.found else ("strongest wave (not significant)", ":")
    axes.plot(fine, baseline.at(fine) + wave.at(fine), style, color=accent_colour(), linewidth=1, label=label)
    for side, marker in ("above", "^"), ("below", "v"):
        coming = np.array([forecast.at for forecast in found.forecast if forecast.side == side])
        if len(coming):
            values = baseline.at(coming) + wave.at(coming)
            axes.plot(coming, values, marker, color=accent_colour(), markersize=5, label=f"forecast {side}")

    verdict = f"A cycle of {found.period:.3g} {timeline.unit}s" if found.found else "No cycle to forecast from"
    time_name = "year" if timeline.unit == "year" else f"{timeline.unit} of the record"
    axes.set(title=verdict, xlabel=time_name, ylabel=axis_label(found.column))
    use_integer_ticks(axes.xaxis)
    legend_below(axes)


def _shares(found: CycleSearch, timeline: Timeline, search: Periodogram, axes: Axes) -> None:
    axes.plot(1 / search.frequencies, search.shares(timeline.detrended), color=primary_colour(), linewidth=1)
    label = f"p = {found.p:.2g} against shuffles, {found.p_red:.2g} against long spells"
    axes.plot(found.period, found.share, "o", color=accent_colour(), label=label)
    variance = "the variance about the trend" if timeline.trend else "the variance"
    axes.set(title=f"The share of {variance} in a wave", xlabel=f"period, in {timeline.unit}s", ylabel="share")
    axes.set(xscale="log", ylim=(0, 1.1 * found.share))
    use_plain_log_ticks(axes.xaxis)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    legend_below(axes)
