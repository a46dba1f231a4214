"""The Matplotlib figure of a chart: its style, legends, cautions and fallback fonts, and reproducible image files."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib.style
from matplotlib import font_manager, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edne.answers.panels import CHARACTER_WIDTH, Chart, Panel
from edne.common.formatting import join_with_and
from edne.errors import InputError

_BLUE = "#1f5a96"
_ORANGE = "#c8501e"
_CAUTION_WRAPPER = textwrap.TextWrapper(125, break_on_hyphens=False)
_INCHES_PER_CAUTION_LINE = 0.15
_FONT = "DejaVu Sans"
_LEGEND_OFFSET = 3.8  # The distance of a legend below the axes, in multiples of the font size.
_LEGEND_HANDLE_WIDTH = 4  # The width of a legend column apart from its text, in multiples of the font size.
_MAX_LEGEND_SHARE = 0.6  # A legend inside the axes should take at most this share of their width and of their height.
_MIN_LEGEND_FONT_SIZE = 5  # In points.
_LEGEND_LINE_LENGTH = 32  # In characters, for a legend inside the axes.
_METADATA_WITHOUT_DATE: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLE = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": f"cycler(color={[_BLUE, _ORANGE]})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.formatter.limits": (-6, 9),
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "legend.edgecolor": "none",
    "svg.fonttype": "none",
    "svg.hashsalt": "edne",
    "text.parse_math": False,  # A dollar sign in a column name must not start a formula.
}
_FILE_SETTING_PREFIXES = ("savefig.", "pdf.", "ps.")  # `savefig` respects the user's values for these settings.
# Matplotlib's settings are global. Without a lock, one thread could save and later restore another's temporary style.
_STYLE_LOCK = threading.RLock()


class ChartFigure(Figure):
    """A figure that keeps edne's style wherever it is saved, and that a notebook can display without pyplot."""

    families: Sequence[str] = (_FONT,)  # The font families that its text needs.
    lacking = ""  # The characters in its text that no installed font can draw.

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        """Save the figure in edne's style, but with the user's settings for file output, such as the resolution."""
        with _edne_style(self.families, keep_prefixes=_FILE_SETTING_PREFIXES):
            super().savefig(*arguments, **keywords)

    def image(self, format: str) -> bytes:
        """Return the figure as a reproducible "png", "svg" or "pdf" file, ignoring the user's Matplotlib settings."""
        content = io.BytesIO()
        with _edne_style(self.families):
            super().savefig(content, format=format, metadata=_METADATA_WITHOUT_DATE[format])
        return content.getvalue()

    def _repr_png_(self) -> bytes:
        return self.image("png")


def build_figure(chart: Chart, cautions: Sequence[str], panel: str | None = None) -> ChartFigure:
    """Return a new figure with the cautions at the top, and below them all the panels or only the named one."""
    if panel is None:
        panels = list(chart.panels.values())
    else:
        panels = [_select_panel(chart, panel)]
    heading = [line for caution in cautions for line in _CAUTION_WRAPPER.wrap(f"Caution: {caution}")]
    distinct_characters = "".join(dict.fromkeys(chart.user_text + "".join(heading)))
    with _STYLE_LOCK:
        families, missing_characters = _choose_fonts(distinct_characters)
    height_in_inches = 1 + 3.8 * len(panels) + _INCHES_PER_CAUTION_LINE * len(heading)
    with _edne_style(families):
        figure = ChartFigure((9, height_in_inches), dpi=120, layout="constrained")
        all_axes = figure.subplots(len(panels), squeeze=False)[:, 0]
        for draw, axes in zip(panels, all_axes, strict=True):
            draw(axes)
            _put_legend_below(axes)
        if heading:
            figure.suptitle("\n".join(heading), color=_ORANGE, size=9, x=0.01, horizontalalignment="left")
    figure.families = families
    figure.lacking = missing_characters
    return figure


def draw_on_axes(axes: Axes, chart: Chart, panel: str | None) -> Figure:
    """Draw the named panel on the user's axes, with its legend inside them, and return their figure."""
    if not isinstance(axes, Axes):
        raise InputError(f"`ax` must be one Matplotlib Axes, but its type is {type(axes).__name__}")
    draw = _select_panel(chart, panel)
    with _STYLE_LOCK:
        draw(axes)
        _put_legend_inside(axes)
    return axes.figure.figure  # `axes.figure` may be a subfigure.


def _legend_entries(axes: Axes) -> dict[str, Artist]:
    """Return one artist for each distinct label, so that drawing a panel twice does not repeat its entries."""
    handles, labels = axes.get_legend_handles_labels()
    return dict(zip(labels, handles, strict=True))


def _put_legend_below(axes: Axes) -> None:
    """Put the legend below the x-axis label, where it covers no data. Do nothing if no artist has a label."""
    entries = _legend_entries(axes)
    if not entries:
        return
    longest_line = max(len(line) for label in entries for line in label.splitlines())
    column_width = rcParams["font.size"] * (CHARACTER_WIDTH * longest_line + _LEGEND_HANDLE_WIDTH)
    figure_width = 72 * axes.figure.bbox.width / axes.figure.dpi
    axes.legend(
        list(entries.values()),
        list(entries),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=_LEGEND_OFFSET,
        ncols=max(1, int(figure_width / column_width)),
    )


def _put_legend_inside(axes: Axes) -> None:
    """Put the legend where it covers least of the data, in a smaller font if the axes are small."""
    entries = _legend_entries(axes)
    if not entries:
        return
    handles = list(entries.values())
    labels = [_wrap_legend_label(label) for label in entries]
    legend = axes.legend(handles, labels, loc="upper right")  # A trial, to measure. Finding the best place is slow.
    box = legend.get_window_extent()
    share = max(box.width / axes.bbox.width, box.height / axes.bbox.height)
    full_size = legend.prop.get_size_in_points()
    font_size = min(full_size, max(_MIN_LEGEND_FONT_SIZE, full_size * _MAX_LEGEND_SHARE / share))
    legend = axes.legend(handles, labels, loc="best", fontsize=font_size, markerscale=font_size / full_size)
    legend.set_in_layout(False)  # A layout engine must not resize the axes for the legend's sake.


def _wrap_legend_label(label: str) -> str:
    """Wrap a long label, unless it has a formula, which a line break could split."""
    if "$" in label:
        return label
    return "\n".join(textwrap.fill(line, _LEGEND_LINE_LENGTH, break_long_words=False) for line in label.splitlines())


def _select_panel(chart: Chart, panel: str | None) -> Panel:
    """Return the function that draws the named panel. Raise InputError if the chart has no such panel."""
    if not isinstance(panel, str) or panel not in chart.panels:
        if panel is None:
            problem = "`ax` requires the name of the panel to draw"
        else:
            problem = f"there is no panel {panel!r}"
        raise InputError(f"{problem}. This chart's panels are {join_with_and(list(chart.panels))}.")
    return chart.panels[panel]


@contextmanager
def _edne_style(families: Sequence[str], keep_prefixes: tuple[str, ...] = ()) -> Iterator[None]:
    """Apply edne's Matplotlib style temporarily, with the given font families and no missing-glyph warnings.

    Settings whose names start with one of `keep_prefixes` keep the user's values.
    """
    with _STYLE_LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        user_settings = {name: rcParams[name] for name in rcParams if name.startswith(keep_prefixes)}
        style: Any = ["default", _STYLE, {"font.family": list(families)}]
        with matplotlib.style.context(style), matplotlib.rc_context(user_settings):
            yield


def _choose_fonts(text: str) -> tuple[list[str], str]:
    """Return the font families needed to draw the text, and the characters that no installed font has.

    This searches the system's fonts and registers those that it needs, because Matplotlib's list may be out of date.
    """

    def characters_missing_from(font_path: str, characters: str) -> str:
        font = font_manager.get_font(font_path)
        return "".join(character for character in characters if not font.get_char_index(ord(character)))

    families = [_FONT]
    missing = characters_missing_from(font_manager.findfont(_FONT), text)
    if not missing:
        return families, missing
    paths = font_manager.findSystemFonts()
    for path in sorted(paths, key=lambda path: ("Regular" not in path, "Sans" not in path, path)):
        with suppress(OSError, RuntimeError, NotImplementedError):  # Skip damaged fonts and bitmap fonts.
            still_missing = characters_missing_from(path, missing)
            if still_missing != missing:
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                missing = still_missing
        if not missing:
            break
    return families, missing
