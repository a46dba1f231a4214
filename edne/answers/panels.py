"""Drawing helpers that all the charts share. They follow the current Matplotlib style, whether edne's or the user's."""

import math
import textwrap
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from matplotlib import dates, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties
from numpy.typing import ArrayLike, NDArray

from edne.common.arrays import Reals
from edne.common.text_files import printable
from edne.errors import InputError
from edne.tabular import ABOVE, BELOW

GREY = "#707070"
CHARACTER_WIDTH = 0.6  # A generous width for an average character, as a multiple of the font size.

Panel = Callable[[Axes], None]  # A function that draws one panel of a chart on the given axes.

_MAX_MAGNITUDE = 1e300  # The margins of an axis could overflow for larger values.
_MAX_LABEL_LENGTH = 60
_ENVELOPE_BINS = 2000
_MAX_BINS_JOINED = 5  # An envelope's line is broken where its points are more than this many bins apart.
_MIN_LINE_LENGTH = 16  # In characters. A title or label is never wrapped more tightly than this.
_MAX_CENSORED_MARKERS = 1000
_MIN_ROOM_FOR_DATE_TICKS = 9  # An axis with room for fewer labels gets fewer date ticks than usual.
_MAX_LOG_TICKS = 11  # A logarithmic axis that would need more ticks is labelled only at powers of ten.
_TITLE_LOCATIONS: tuple[Literal["left", "center", "right"], ...] = ("left", "center", "right")
# For each kind of censoring: its label, and its markers for a vertical and a horizontal level axis. A marker points
# towards the true value.
_CENSORING_STYLES = {
    BELOW: ("censored (true value is lower)", "v", "<"),
    ABOVE: ("censored (true value is higher)", "^", ">"),
}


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


def _size_in_points(axes: Axes) -> tuple[float, float]:
    """Return the width and the height of the axes."""
    points_per_pixel = 72 / axes.figure.dpi
    return points_per_pixel * axes.bbox.width, points_per_pixel * axes.bbox.height


def label_axes(axes: Axes, *, title: str, xlabel: str, ylabel: str) -> None:
    """Give the axes whichever of a title and axis labels they lack. Anything that the user has set is left alone."""
    width, height = _size_in_points(axes)
    if not any(axes.get_title(location) for location in _TITLE_LOCATIONS):
        font_size = FontProperties(size=rcParams["axes.titlesize"]).get_size_in_points()
        axes.set_title(_fit_text(title, width / font_size))
    for axis, label, length in (axes.xaxis, xlabel, width), (axes.yaxis, ylabel, height):
        if not axis.get_label_text():
            axis.set_label_text(_fit_text(label, length / float(axis.label.get_fontsize())))


def _fit_text(text: str, room: float) -> str:
    """Wrap the text to a width of `room` times its font size, and stop its dollar signs from starting a formula."""
    line_length = max(_MIN_LINE_LENGTH, int(room / CHARACTER_WIDTH))
    wrapped = textwrap.fill(text, line_length, break_long_words=False, break_on_hyphens=False)
    if rcParams["text.parse_math"]:
        return wrapped.replace("$", r"\$")
    return wrapped


def draw_censored(
    axes: Axes, x: Reals, y: Reals, censoring: NDArray[np.integer], size: float = 6, *, level_is_x: bool = False
) -> None:
    """Draw the censored points among these as hollow triangles, thinning them if there are very many."""
    for kind, (label, vertical_marker, horizontal_marker) in _CENSORING_STYLES.items():
        indices = np.flatnonzero(censoring == kind)
        if len(indices):
            shown = indices[:: math.ceil(len(indices) / _MAX_CENSORED_MARKERS)]
            marker = horizontal_marker if level_is_x else vertical_marker
            axes.plot(x[shown], y[shown], marker, color=text_colour(), mfc="white", mew=0.8, ms=size, label=label)


def to_matplotlib_dates(days: Reals) -> Reals:
    """Convert days since 1970-01-01 to Matplotlib's date numbers, whose epoch the user may have changed."""
    return days + float(dates.date2num(np.datetime64("1970-01-01")))


def use_date_ticks(axis: Axis) -> None:
    if axis.get_tick_space() < _MIN_ROOM_FOR_DATE_TICKS:
        locator = dates.AutoDateLocator(tz="UTC", minticks=2, maxticks=6)
    else:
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
        raise InputError(f"values larger in magnitude than {_MAX_MAGNITUDE:g} cannot be charted. Rescale them.")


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
    axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def use_plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers such as 1,000, rather than powers of ten."""
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high) - math.log10(low)
    max_ticks = axis.get_tick_space()  # On the x-axis, this allows for labels of about four characters.
    if axis is axis.axes.xaxis:
        max_ticks = max_ticks * 4 // max(4, len(f"{high:,.0f}"))
    if decades < 1 or 3 * decades < min(max_ticks, _MAX_LOG_TICKS):
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    else:
        axis.set_major_locator(ticker.LogLocator(numticks=max(3, max_ticks)))
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter(ticker.NullFormatter())
