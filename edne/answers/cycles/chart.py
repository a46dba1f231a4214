"""The chart of a cycle search: the record with its strongest wave, and the periodogram."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from edne.answers.cycles.model import CycleSearch
from edne.answers.panels import (
    GREY,
    Chart,
    Panel,
    accent_colour,
    axis_label,
    draw_censored,
    label_axes,
    primary_colour,
    use_integer_ticks,
    use_plain_log_ticks,
)
from edne.common.formatting import format_p_value
from edne.records.periodogram import Periodogram, Wave
from edne.records.timeline import Timeline

_MAX_MARKERS = 400


def build_chart(search: CycleSearch, timeline: Timeline, censoring: NDArray[np.int8] | None = None) -> Chart:
    """Return the "record" and "periods" panels of a cycle search's chart.

    `censoring` has one entry for each of the timeline's values. A result pickled by 1.3.0 or 1.4.0 does not have it.
    """
    if censoring is None:
        censoring = np.zeros(len(timeline.values), np.int8)
    periodogram = Periodogram(timeline.times, detrend=timeline.trend is not None)
    wave = periodogram.strongest(timeline.values)
    panels: dict[str, Panel] = {
        "record": partial(_draw_record_panel, search, timeline, censoring, wave),
        "periods": partial(_draw_periodogram_panel, search, timeline, periodogram),
    }
    return Chart(panels, axis_label(search.column))


def _draw_record_panel(
    search: CycleSearch, timeline: Timeline, censoring: NDArray[np.int8], wave: Wave, axes: Axes
) -> None:
    """Draw the record with its median or trend, the strongest wave, and any forecast."""
    first = timeline.times[0]
    last = timeline.times[-1]
    baseline = timeline.baseline
    with_gaps = np.full(timeline.span, np.nan)
    with_gaps[timeline.times - first] = timeline.values
    style = "o-" if timeline.span < _MAX_MARKERS else "-"
    axes.plot(
        np.arange(first, last + 1),
        with_gaps,
        style,
        color=primary_colour(),
        linewidth=0.7,
        markersize=3,
        label="observations",
    )
    draw_censored(axes, timeline.times.astype(float), timeline.values, censoring)

    fine_times = np.arange(first, last + len(search.forecast) + 0.05, 0.1)
    baseline_name = "trend" if timeline.trend else "median"
    axes.plot(fine_times, baseline.at(fine_times), color=GREY, linewidth=1, label=baseline_name)
    if search.found:
        title = f"Significant cycle of {search.period:.3g} {timeline.unit}s"
        label = "fitted sine wave"
        style = "-"
    else:
        title = "No significant cycle"
        label = "best-fitting sine wave (not significant)"
        style = ":"
    axes.plot(
        fine_times,
        baseline.at(fine_times) + wave.at(fine_times),
        style,
        color=accent_colour(),
        linewidth=1,
        label=label,
    )
    for side, marker in ("above", "P"), ("below", "s"):  # Triangles are reserved for censored values.
        future_times = np.array([forecast.at for forecast in search.forecast if forecast.side == side])
        if len(future_times):
            values = baseline.at(future_times) + wave.at(future_times)
            label = f"forecast: {side} the {baseline_name}"
            axes.plot(future_times, values, marker, color=accent_colour(), markersize=5, label=label)

    if timeline.unit == "year":
        time_name = "year"
    else:
        time_name = f"{timeline.unit} number"
    label_axes(axes, title=title, xlabel=time_name, ylabel=axis_label(search.column))
    use_integer_ticks(axes.xaxis)


def _draw_periodogram_panel(search: CycleSearch, timeline: Timeline, periodogram: Periodogram, axes: Axes) -> None:
    """Draw the fraction of the variance that a sine wave explains at each period, and mark the strongest."""
    axes.plot(1 / periodogram.frequencies, periodogram.shares(timeline.detrended), color=primary_colour(), linewidth=1)
    label = (
        f"strongest cycle: {format_p_value(search.p)} against shuffled data,\n"
        f"{format_p_value(search.p_red)} against autocorrelated noise"
    )
    axes.plot(search.period, search.share, "o", color=accent_colour(), label=label)
    title = "Periodogram of the detrended values" if timeline.trend else "Periodogram"
    label_axes(axes, title=title, xlabel=f"period ({timeline.unit}s)", ylabel="variance explained")
    axes.set(xscale="log", ylim=(0, 1.1 * search.share))
    use_plain_log_ticks(axes.xaxis)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
