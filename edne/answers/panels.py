"""Drawing helpers that all the charts share. They follow the current Matplotlib style, whether edne's or the user's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib import dates, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex
from numpy.typing import ArrayLike, NDArray

from edne.common.arrays import Reals
from edne.common.text_files import printable
from edne.errors import InputError

GREY = "#707070"

Panel = Callable[[Axes], None]  # A function that draws one panel of a chart on the given axes.

_MAX_MAGNITUDE = 1e300  # The margins of an axis could overflow for larger values.
_MAX_LABEL_LENGTH = 60
_ENVELOPE_BINS = 2000
_MAX_BINS_JOINED = 5  # An envelope's line is broken where its points are more than this many bins apart.
_LEGEND_COLUMN_WIDTH = 19  # In multiples of the font size.
_LEGEND_OFFSET = 3.8  # The distance below the axes, in multiples of the font size.


class Chart(NamedTuple):
    """A chart that has not been drawn yet: a drawing function for each named panel."""

    panels: dict[str, Panel]
    user_text: str  # Text from the user's file, such as a column name, which may need a fallback font.


def primary_colour() -> str:
    return to_hex("C0")


def accent_colour() -> str:
    return to_hex("C1")


def text_colour() -> str:
    return to_hex(rcParams["text.color"])


def legend_below(axes: Axes) -> None:
    """Put the legend below the x-axis label, where it covers no data. Do nothing if no artist has a label."""
    if not axes.get_legend_handles_labels()[0]:
        return
    width_in_points = 72 * axes.bbox.width / axes.figure.dpi
    columns = max(1, int(width_in_points / (_LEGEND_COLUMN_WIDTH * rcParams["font.size"]) + 0.5))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=_LEGEND_OFFSET, ncols=columns)


def to_matplotlib_dates(days: Reals) -> Reals:
    """Convert days since 1970-01-01 to Matplotlib's date numbers, whose epoch the user may have changed."""
    return days + float(dates.date2num(np.datetime64("1970-01-01")))


def use_date_ticks(axis: Axis) -> None:
    locator = dates.AutoDateLocator(tz="UTC")
    axis.set_major_locator(locator)
    axis.set_major_formatter(dates.ConciseDateFormatter(locator, tz="UTC"))


def axis_label(column: str | None) -> str:
    """Return the column name as a printable axis label, truncated if long, or "value" if there is no name."""
    name = printable(column or "value")
    if len(name) <= _MAX_LABEL_LENGTH:
        return name
    return f"{name[:_MAX_LABEL_LENGTH]}..."


def require_plottable(values: ArrayLike) -> None:
    """Raise InputError if any value is too large in magnitude for Matplotlib to draw."""
    if np.abs(values).max() > _MAX_MAGNITUDE:
        raise InputError(f"values beyond {_MAX_MAGNITUDE:g} cannot be charted")


def thinned_ranks(count: int, max_ranks: int) -> NDArray[np.int64]:
    """Return at most `max_ranks` ranks from 1 to `count`, spaced geometrically so that low ranks are dense."""
    return np.unique(np.geomspace(1, count, max_ranks).round().astype(np.int64))


def draw_envelope(axes: Axes, times: Reals, values: Reals, colour: str) -> None:
    """Draw a long series as its minimum and maximum within each of many narrow time bins.

    This looks the same as a line through every value, but its cost does not grow with the length of the series.
    """
    bin_edges = np.linspace(times[0], times[-1], _ENVELOPE_BINS, endpoint=False)
    bin_width = bin_edges[1] - bin_edges[0]
    bin_starts = np.unique(np.searchsorted(times, bin_edges))
    minima = np.minimum.reduceat(values, bin_starts)
    maxima = np.maximum.reduceat(values, bin_starts)
    x = np.repeat(times[bin_starts], 2)
    y = np.column_stack((minima, maxima)).ravel()
    draw_line_with_gaps(axes, x, y, _MAX_BINS_JOINED * bin_width, colour)


def draw_line_with_gaps(axes: Axes, x: Reals, y: Reals, max_gap: float, colour: str) -> None:
    """Draw a line that is broken wherever consecutive x values are more than `max_gap` apart."""
    after_gaps = np.flatnonzero(np.diff(x) > max_gap) + 1
    axes.plot(np.insert(x, after_gaps, np.nan), np.insert(y, after_gaps, np.nan), color=colour, linewidth=0.6)


def use_integer_ticks(axis: Axis) -> None:
    axis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def use_plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers such as 1,000, rather than powers of ten."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 3000 * low else (1,)))
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter(ticker.NullFormatter())
