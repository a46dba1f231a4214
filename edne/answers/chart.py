"""What every chart shares: its look, fonts for users' names, and files that come out the same twice."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from edne.arrays import Reals
from edne.cautions import Caution, caution_lines
from edne.errors import InputError
from edne.text import printable

INK, ACCENT, GREY = "#1f5a96", "#c8501e", "#707070"

Panel = Callable[[Axes], None]

_LARGEST = 1e300  # an axis needs room to spare
_LONGEST_NAME = 60
_WRAPPER = textwrap.TextWrapper(125, break_on_hyphens=False)  # a flag stays whole
_INCHES_A_LINE = 0.15
_SLIVERS = 2000
_WIDEST_BRIDGE = 5  # slivers of time with no value, across which a line is still drawn
_FONT = "DejaVu Sans"
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLE = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.formatter.limits": (-6, 9),
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "legend.edgecolor": "none",
    "svg.fonttype": "none",
    "svg.hashsalt": "edne",
    "text.parse_math": False,  # a dollar sign in a column's name is a dollar sign
}


class ChartFigure(Figure):
    """It keeps its look wherever it is saved, and a notebook shows it without pyplot."""

    families: Sequence[str] = (_FONT,)
    lacking = ""  # the characters that no font on this machine has

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with _styled(self.families):
            super().savefig(*arguments, **keywords)

    def image(self, format: str) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format=format, metadata=_UNDATED[format])
        return content.getvalue()

    def _repr_png_(self) -> bytes:
        return self.image("png")


def figure_of(panels: Sequence[Panel], cautions: Sequence[Caution], name: str = "") -> ChartFigure:
    """The cautions, and under them the panels. `name` is the user's own words, which may need another font."""
    heading = [line for caution in caution_lines(cautions) for line in _WRAPPER.wrap(caution)]
    families, lacking = _fonts_for("".join(dict.fromkeys(name + "".join(heading))))
    with _styled(families):
        figure = ChartFigure((9, 1 + 3.5 * len(panels) + _INCHES_A_LINE * len(heading)), dpi=120, layout="constrained")
        for draw, axes in zip(panels, figure.subplots(len(panels)), strict=True):
            draw(axes)
        if heading:
            figure.suptitle("\n".join(heading), color=ACCENT, size=9, x=0.01, horizontalalignment="left")
    figure.families, figure.lacking = families, lacking
    return figure


def label_for(column: str | None) -> str:
    name = printable(column or "value")
    return name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."


def refuse_huge(values: ArrayLike) -> None:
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
    draw_line_with_holes(axes, x, y, _WIDEST_BRIDGE * (slivers[1] - slivers[0]), colour)


def draw_line_with_holes(axes: Axes, x: Reals, y: Reals, widest_bridge: float, colour: str) -> None:
    after_holes = np.flatnonzero(np.diff(x) > widest_bridge) + 1
    axes.plot(np.insert(x, after_holes, np.nan), np.insert(y, after_holes, np.nan), color=colour, linewidth=0.6)


def whole_ticks(axis: Axis) -> None:
    axis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def plain_log_ticks(axis: Axis) -> None:
    """Matplotlib's own labels are written as mathematics, which is switched off."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 3000 * low else (1,)))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


@contextmanager
def _styled(families: Sequence[str]) -> Iterator[None]:
    style: Any = ["default", _STYLE, {"font.family": list(families)}]
    with matplotlib.style.context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def _fonts_for(text: str) -> tuple[list[str], str]:
    """The system is searched afresh, since Matplotlib's list of fonts may be older than the fonts."""

    def lacking_in(path: str, characters: str) -> str:
        font = font_manager.get_font(path)
        return "".join(character for character in characters if not font.get_char_index(ord(character)))

    families, lacking = [_FONT], lacking_in(font_manager.findfont(_FONT), text)
    paths = font_manager.findSystemFonts() if lacking else []
    for path in sorted(paths, key=lambda path: ("Regular" not in path, "Sans" not in path, path)):
        with suppress(OSError, RuntimeError, NotImplementedError):  # a damaged font, or one of pictures
            still_lacking = lacking_in(path, lacking)
            if still_lacking != lacking:
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                lacking = still_lacking
        if not lacking:
            break
    return families, lacking
