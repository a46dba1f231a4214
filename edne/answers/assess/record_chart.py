"""The "record" panel of an assessment's chart: the values or peaks over time, with the requested levels."""

import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from edne.answers.assess.chart_times import History
from edne.answers.panels import (
    GREY,
    accent_colour,
    draw_censored,
    draw_envelope,
    primary_colour,
    to_matplotlib_dates,
    use_date_ticks,
    use_integer_ticks,
)
from edne.common.arrays import Reals
from edne.records.record import Record
from edne.records.sample import Sample
from edne.tabular import MEASURED, format_value

_MAX_MARKERS = 2000
_MAX_LARGE_MARKERS = 200
_MAX_DOTS = 20_000  # A longer list of values is thinned, but keeps its extremes.
_EXTREME_DOTS = 500  # The number of largest values, and of smallest values, that thinning keeps.


def draw_record(axes: Axes, record: Record, history: History) -> None:
    """Draw the values in time order. They are joined by a line only if each has a date of its own."""
    order = np.argsort(history.times, kind="stable")
    times = _to_x_coordinates(history.times[order], history)
    values = record.values[order]
    censoring = record.censoring[order]
    is_joined = history.scale != "observation" and bool((np.diff(times) > 0).all())
    if len(times) > _MAX_MARKERS:
        _draw_background(axes, times, values, censoring, is_joined, primary_colour())
    else:
        if is_joined:
            axes.plot(times, values, color=primary_colour(), linewidth=0.8, alpha=0.45)
        _draw_markers(axes, times, values, censoring, "measured" if censoring.any() else None)
    _set_time_ticks(axes, history)


def draw_peaks(axes: Axes, sample: Sample, threshold: float, history: History) -> None:
    """Draw all the rows over time in grey, with the threshold as a line and the peaks as markers."""
    order = np.argsort(history.row_times, kind="stable")
    times = _to_x_coordinates(history.row_times[order], history)
    _draw_background(axes, times, sample.rows.values[order], sample.rows.censoring[order], history.is_series, GREY)
    axes.axhline(threshold, color=accent_colour(), linewidth=1.2, label=f"threshold {format_value(threshold)}")
    peaks = sample.record
    shown = np.argsort(-sample.sign * peaks.values, kind="stable")[:_MAX_MARKERS]
    label = "troughs" if sample.lower else "peaks"
    if len(shown) < len(peaks.values):
        label = f"the {_MAX_MARKERS:,} {'lowest' if sample.lower else 'highest'} {label}"
    peak_times = _to_x_coordinates(history.times[shown], history)
    _draw_markers(axes, peak_times, peaks.values[shown], peaks.censoring[shown], label)
    _set_time_ticks(axes, history)


def time_axis_label(history: History) -> str:
    """Return the label of the time axis. Dates need none, and on small axes it would overlap the year beside it."""
    return {"observation": "observation number", "year": "year", "date": ""}[history.scale]


def draw_levels(axes: Axes, levels: list[float]) -> None:
    """Draw a dashed horizontal line at each level, labelled with its value."""
    for index, level in enumerate(sorted(set(levels))):
        axes.axhline(level, color=accent_colour(), linewidth=1, linestyle="--")
        # The labels alternate between the two sides, so that those of close levels do not overlap.
        x, side = (0.005, "left") if index % 2 else (0.995, "right")
        axes.text(
            x,
            level,
            format_value(level),
            color=accent_colour(),
            ha=side,
            va="bottom",
            transform=axes.get_yaxis_transform(),
        )


def _draw_background(
    axes: Axes, times: Reals, values: Reals, censoring: NDArray[np.int8], is_joined: bool, colour: str
) -> None:
    """Draw values that are too many, or too minor, for a marker each: as a thin line if `is_joined`, or as dots."""
    if is_joined and len(times) > _MAX_MARKERS:
        draw_envelope(axes, times, values, colour)
    elif is_joined:
        axes.plot(times, values, color=colour, linewidth=0.6)
    else:
        shown = np.flatnonzero(censoring == MEASURED)
        if len(shown) > _MAX_DOTS:
            by_value = shown[np.argsort(values[shown])]
            extremes = np.append(by_value[:_EXTREME_DOTS], by_value[-_EXTREME_DOTS:])
            shown = np.union1d(shown[:: math.ceil(len(shown) / _MAX_DOTS)], extremes)
        axes.plot(times[shown], values[shown], ".", color=colour, ms=3, mew=0, rasterized=len(shown) > _MAX_MARKERS)
    draw_censored(axes, times, values, censoring, size=4)


def _draw_markers(
    axes: Axes, times: Reals, values: Reals, censoring: NDArray[np.int8], measured_label: str | None
) -> None:
    """Draw measured values as filled circles, and censored values as hollow triangles."""
    size = 5 if len(times) < _MAX_LARGE_MARKERS else 2
    is_measured = censoring == MEASURED
    if is_measured.any():
        axes.plot(times[is_measured], values[is_measured], "o", color=primary_colour(), ms=size, label=measured_label)
    draw_censored(axes, times, values, censoring, size + 2)


def _to_x_coordinates(times: Reals, history: History) -> Reals:
    """Convert times to Matplotlib's date numbers if the axis shows dates. Otherwise return them unchanged."""
    if history.scale == "date":
        return to_matplotlib_dates(times)
    return times


def _set_time_ticks(axes: Axes, history: History) -> None:
    if history.scale == "date":
        use_date_ticks(axes.xaxis)
    else:
        use_integer_ticks(axes.xaxis)
