"""The "record" panel of an assessment's chart: the values or peaks over time, with the requested levels."""

import numpy as np
from matplotlib.axes import Axes

from edne.answers.assess.chart_times import History
from edne.answers.panels import (
    GREY,
    accent_colour,
    draw_envelope,
    primary_colour,
    to_matplotlib_dates,
    use_date_ticks,
    use_integer_ticks,
)
from edne.common.arrays import Reals
from edne.records.record import Record
from edne.records.sample import Sample
from edne.tabular import ABOVE, BELOW, MEASURED, format_value

_MAX_MARKERS = 2000
_MAX_LARGE_MARKERS = 200
_MARKER_AND_LABEL = {MEASURED: ("o", None), BELOW: ("v", "less than"), ABOVE: ("^", "more than")}


def draw_record(axes: Axes, record: Record, history: History) -> None:
    """Draw the values over time as markers joined by a line, or as an envelope if there are very many."""
    times = _to_x_coordinates(history.times, history)
    if len(times) > _MAX_MARKERS:
        draw_envelope(axes, times, record.values, primary_colour())
    else:
        axes.plot(times, record.values, color=primary_colour(), linewidth=0.8, alpha=0.45)
        _draw_markers(axes, times, record, None)
    _label_time_axis(axes, history.scale)


def draw_peaks(axes: Axes, sample: Sample, threshold: float, history: History) -> None:
    """Draw all the rows over time in grey, with the threshold as a line and the peaks as markers."""
    order = np.argsort(history.row_times, kind="stable")
    times = _to_x_coordinates(history.row_times[order], history)
    values = sample.rows.values[order]
    if len(times) > _MAX_MARKERS:
        draw_envelope(axes, times, values, GREY)
    else:
        axes.plot(times, values, "-" if history.is_series else ".", color=GREY, linewidth=0.6)
    axes.axhline(threshold, color=accent_colour(), linewidth=1.2, label=f"threshold {format_value(threshold)}")
    most_extreme = np.argsort(-sample.sign * sample.record.values, kind="stable")[:_MAX_MARKERS]
    if len(most_extreme) == len(sample.record.values):
        label = "peak"
    else:
        label = f"the {_MAX_MARKERS:,} furthest peaks"
    _draw_markers(
        axes, _to_x_coordinates(history.times[most_extreme], history), sample.record.take(most_extreme), label
    )
    _label_time_axis(axes, history.scale)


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


def _draw_markers(axes: Axes, times: Reals, record: Record, measured_label: str | None) -> None:
    """Draw measured values as filled circles, and censored values as hollow triangles."""
    size = 5 if len(times) < _MAX_LARGE_MARKERS else 2
    for censoring, (marker, label) in _MARKER_AND_LABEL.items():
        mask = record.censoring == censoring
        if mask.any():
            if censoring == MEASURED:
                face = primary_colour()
            else:
                face = "white"
            x = times[mask]
            y = record.values[mask]
            axes.plot(x, y, marker, color=primary_colour(), mfc=face, ms=size, label=label or measured_label)


def _to_x_coordinates(times: Reals, history: History) -> Reals:
    """Convert times to Matplotlib's date numbers if the axis shows dates. Otherwise return them unchanged."""
    if history.scale == "date":
        return to_matplotlib_dates(times)
    return times


def _label_time_axis(axes: Axes, scale: str) -> None:
    axes.set_xlabel(scale)
    if scale == "date":
        use_date_ticks(axes.xaxis)
    else:
        use_integer_ticks(axes.xaxis)
