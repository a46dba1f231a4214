"""What the panels of every chart share. They draw in whatever style is in force: ours, or a user's."""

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

Panel = Callable[[Axes], None]

_LARGEST = 1e300  # an axis needs room to spare
_LONGEST_NAME = 60
_SLIVERS = 2000
_WIDEST_BRIDGE = 5  # slivers of time with no value, across which a line is still drawn
_LEGEND_COLUMN, _LEGEND_DROP = 19, 3.8  # in sizes of the font


class Chart(NamedTuple):
    panels: dict[str, Panel]
    users_words: str  # such as a column's name, which may need another font


def primary_colour() -> str:
    return to_hex("C0")


def accent_colour() -> str:
    return to_hex("C1")


def text_colour() -> str:
    return to_hex(rcParams["text.color"])


def legend_below(axes: Axes) -> None:
    """Put the legend under the axis's label, where it can cover nothing."""
    if not axes.get_legend_handles_labels()[0]:
        return
    width_in_points = 72 * axes.bbox.width / axes.figure.dpi
    columns = max(1, int(width_in_points / (_LEGEND_COLUMN * rcParams["font.size"]) + 0.5))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=_LEGEND_DROP, ncols=columns)


def to_matplotlib_dates(days: Reals) -> Reals:
    """Days since 1970 began, as Matplotlib counts them, which need not be from then."""
    return days + float(dates.date2num(np.datetime64("1970-01-01")))


def use_date_ticks(axis: Axis) -> None:
    locator = dates.AutoDateLocator(tz="UTC")
    axis.set_major_locator(locator)
    axis.set_major_formatter(dates.ConciseDateFormatter(locator, tz="UTC"))


def axis_label(column: str | None) -> str:
    name = printable(column or "value")
    return name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."


def require_plottable(values: ArrayLike) -> None:
    if np.abs(values).max() > _LARGEST:
        raise InputError(f"values beyond {_LARGEST:g} cannot be charted")


def thinned_ranks(count: int, most: int) -> NDArray[np.int64]:
    """From 1 to `count`: all of the extreme ones, and ever fewer of the rest."""
    return np.unique(np.geomspace(1, count, most).round().astype(np.int64))


def draw_envelope(axes: Axes, times: Reals, values: Reals, colour: str) -> None:
    """The range of the values in each sliver of time. It looks the same as them all, and does not grow with them."""
    slivers = np.linspace(times[0], times[-1], _SLIVERS, endpoint=False)
    starts = np.unique(np.searchsorted(times, slivers))
    lows, highs = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    x, y = np.repeat(times[starts], 2), np.column_stack((lows, highs)).ravel()
    draw_line_with_gaps(axes, x, y, _WIDEST_BRIDGE * (slivers[1] - slivers[0]), colour)


def draw_line_with_gaps(axes: Axes, x: Reals, y: Reals, widest_bridge: float, colour: str) -> None:
    after_holes = np.flatnonzero(np.diff(x) > widest_bridge) + 1
    axes.plot(np.insert(x, after_holes, np.nan), np.insert(y, after_holes, np.nan), color=colour, linewidth=0.6)


def use_integer_ticks(axis: Axis) -> None:
    axis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def use_plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis in plain numbers, where Matplotlib would write mathematics."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 3000 * low else (1,)))
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter(ticker.NullFormatter())
