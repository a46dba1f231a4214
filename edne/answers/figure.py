"""A chart's figure: its look, its cautions, fonts for users' names, and files that come out the same twice."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib.style
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edne.answers.panels import Chart, Panel
from edne.common.formatting import join_with_and
from edne.errors import InputError

_BLUE, _ORANGE = "#1f5a96", "#c8501e"
_WRAPPER = textwrap.TextWrapper(125, break_on_hyphens=False)
_INCHES_A_LINE = 0.15
_FONT = "DejaVu Sans"
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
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
    "text.parse_math": False,  # a dollar sign in a column's name is a dollar sign
}
_OF_THE_FILE = ("savefig.", "pdf.", "ps.")  # settings that are the user's, even on our own figure
_ONE_AT_A_TIME = threading.RLock()  # or a thread would take another's style for the settings to put back


class ChartFigure(Figure):
    """A figure that keeps its look wherever it is saved, and that a notebook shows without pyplot."""

    families: Sequence[str] = (_FONT,)
    lacking = ""  # the characters that no font on this machine has

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with _styled(self.families, keeping=_OF_THE_FILE):
            super().savefig(*arguments, **keywords)

    def image(self, format: str) -> bytes:
        """The file that the command writes, whatever the user's settings."""
        content = io.BytesIO()
        with _styled(self.families):
            super().savefig(content, format=format, metadata=_UNDATED[format])
        return content.getvalue()

    def _repr_png_(self) -> bytes:
        return self.image("png")


def build_figure(chart: Chart, doubts: Sequence[str], panel: str | None = None) -> ChartFigure:
    """The doubts, and under them the panels, or the one that is named."""
    panels = list(chart.panels.values()) if panel is None else [_named(chart, panel)]
    heading = [line for doubt in doubts for line in _WRAPPER.wrap(f"Caution: {doubt}")]
    with _ONE_AT_A_TIME:
        families, lacking = _fonts_for("".join(dict.fromkeys(chart.users_words + "".join(heading))))
    with _styled(families):
        figure = ChartFigure((9, 1 + 3.8 * len(panels) + _INCHES_A_LINE * len(heading)), dpi=120, layout="constrained")
        for draw, axes in zip(panels, figure.subplots(len(panels), squeeze=False)[:, 0], strict=True):
            draw(axes)
        if heading:
            figure.suptitle("\n".join(heading), color=_ORANGE, size=9, x=0.01, horizontalalignment="left")
    figure.families, figure.lacking = families, lacking
    return figure


def draw_on_axes(axes: Axes, chart: Chart, panel: str | None) -> Figure:
    """Draw a panel on a user's own axes. A title or label that they have already set stands."""
    if not isinstance(axes, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not a {type(axes).__name__}")
    draw, theirs = _named(chart, panel), _texts(axes)
    with _ONE_AT_A_TIME:
        draw(axes)
        dollar = r"\$" if rcParams["text.parse_math"] else "$"  # in a column's name it is a dollar sign
        axes.set(**{name: theirs[name] or ours.replace("$", dollar) for name, ours in _texts(axes).items()})
        figure = axes.figure.figure  # past a subfigure
        if figure.get_layout_engine() is None:
            _make_room_for_the_legend(axes)
    return figure


def _texts(axes: Axes) -> dict[str, str]:
    title = axes.get_title(rcParams["axes.titlelocation"])
    return {"title": title, "xlabel": axes.get_xlabel(), "ylabel": axes.get_ylabel()}


def _make_room_for_the_legend(axes: Axes) -> None:
    """Give up the bottom of the axes to the legend that hangs below them, where no layout engine would."""
    if legend := axes.get_legend():
        left, bottom, width, height = axes.get_position().bounds
        room = min(1.2 * legend.get_window_extent().height / axes.figure.bbox.height, height / 2)
        axes.set_position((left, bottom + room, width, height - room))
        axes.set_in_layout(True)  # which a position set by hand would switch off


def _named(chart: Chart, panel: str | None) -> Panel:
    if not isinstance(panel, str) or panel not in chart.panels:
        problem = "name the panel to draw" if panel is None else f"there is no panel {panel!r}"
        raise InputError(f"{problem}: this chart has {join_with_and(list(chart.panels))}")
    return chart.panels[panel]


@contextmanager
def _styled(families: Sequence[str], keeping: tuple[str, ...] = ()) -> Iterator[None]:
    with _ONE_AT_A_TIME, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        kept = {name: rcParams[name] for name in rcParams if name.startswith(keeping)}
        style: Any = ["default", _STYLE, {"font.family": list(families)}]
        with matplotlib.style.context(style), matplotlib.rc_context(kept):
            yield


def _fonts_for(text: str) -> tuple[list[str], str]:
    """The fonts that a text needs, and what none has. Matplotlib's own list may be older than the system's."""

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
