"""Panels that show a record in order: its values with the levels asked about, and a series with its peaks."""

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

_MOST_MARKERS = 2000
_MOST_LARGE_MARKERS = 200
_MARKERS = {MEASURED: ("o", None), BELOW: ("v", "less than"), ABOVE: ("^", "more than")}


def draw_record(axes: Axes, record: Record, history: History) -> None:
    times = _on_axes(history.times, history)
    if len(times) > _MOST_MARKERS:
        draw_envelope(axes, times, record.values, primary_colour())
    else:
        axes.plot(times, record.values, color=primary_colour(), linewidth=0.8, alpha=0.45)
        _draw_markers(axes, times, record, None)
    _label_time(axes, history.scale)


def draw_peaks(axes: Axes, sample: Sample, threshold: float, history: History) -> None:
    """Draw the peaks among all the rows."""
    order = np.argsort(history.of_rows, kind="stable")
    times, values = _on_axes(history.of_rows[order], history), sample.rows.values[order]
    if len(times) > _MOST_MARKERS:
        draw_envelope(axes, times, values, GREY)
    else:
        axes.plot(times, values, "-" if history.is_series else ".", color=GREY, linewidth=0.6)
    axes.axhline(threshold, color=accent_colour(), linewidth=1.2, label=f"threshold {format_value(threshold)}")
    furthest = np.argsort(-sample.sign * sample.record.values, kind="stable")[:_MOST_MARKERS]
    label = "peak" if len(furthest) == len(sample.record.values) else f"the {_MOST_MARKERS:,} furthest peaks"
    _draw_markers(axes, _on_axes(history.times[furthest], history), sample.record.take(furthest), label)
    _label_time(axes, history.scale)


def draw_levels(axes: Axes, levels: list[float]) -> None:
    for index, level in enumerate(sorted(set(levels))):
        axes.axhline(level, color=accent_colour(), linewidth=1, linestyle="--")
        x, side = (0.005, "left") if index % 2 else (0.995, "right")  # by turns, so that close levels stay legible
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
    size = 5 if len(times) < _MOST_LARGE_MARKERS else 2
    for censoring, (marker, label) in _MARKERS.items():
        which = record.censoring == censoring
        if which.any():
            face = primary_colour() if censoring == MEASURED else "white"
            x, y = times[which], record.values[which]
            axes.plot(x, y, marker, color=primary_colour(), mfc=face, ms=size, label=label or measured_label)


def _on_axes(times: Reals, history: History) -> Reals:
    return to_matplotlib_dates(times) if history.scale == "date" else times


def _label_time(axes: Axes, scale: str) -> None:
    axes.set_xlabel(scale)
    if scale == "date":
        use_date_ticks(axes.xaxis)
    else:
        use_integer_ticks(axes.xaxis)
