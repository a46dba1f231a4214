"""Hard copy, drawn from a frame's orders alone."""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from edne.sc4020.glyphs import strokes
from edne.sc4020.orders import DOT, RASTER, expose

_PAPER_INCHES = 7.5
_PNG_INCHES = 8  # divides the raster, which makes a raster exactly one pixel
# Widths in rasters. A line that is traced once leaves a fainter mark than one that is retraced.
_TRACED, _RETRACED, _VECTOR, _GLYPH, _DOT = 0.55, 1.5, 2.0, 1.4, 6.8
_SPECK = 0.01  # a stroke this short, with its round ends, is a dot
_STYLE: Any = ["default", {"path.simplify": False, "path.snap": False, "svg.hashsalt": "edne"}]
# All that a matplotlibrc could otherwise change in a line or a figure.
_PEN: Any = {
    "color": "black",
    "linestyle": "-",
    "marker": "none",
    "antialiased": True,
    "snap": False,
    "path_effects": [],
    "solid_capstyle": "round",
    "solid_joinstyle": "round",
    "sketch_params": None,
}
_SHEET: Any = {"facecolor": "white", "edgecolor": "white", "frameon": True, "layout": "none"}


class FrameFigure(Figure):
    """A frame, which a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi="figure")
        return content.getvalue()


def figure_of(orders: Iterable[int], inches: float = _PNG_INCHES) -> FrameFigure:
    """A frame as a figure. It does not touch Matplotlib's settings, so any thread may call it."""
    film, figure = expose(orders), FrameFigure((inches, inches), dpi=RASTER / inches, **_SHEET)
    raster = Affine2D().translate(0.5, 0.5).scale(1 / RASTER, -1 / RASTER).translate(0, 1) + figure.transFigure
    points_per_raster = 72 * inches / RASTER

    def trace(lines: Iterable[Sequence[tuple[float, float]]], width: float) -> None:
        pen_up = (np.nan, np.nan)
        x, y = np.array([point for line in lines for point in (*line, pen_up)]).reshape(-1, 2).T
        line = Line2D(x, y, linewidth=width * points_per_raster, transform=raster, figure=figure, **_PEN)
        figure.lines.append(line)  # IPython takes a figure with no lines or axes to be empty

    trace((rule for rule, times in film.rules.items() if times == 1), _TRACED)
    trace((rule for rule, times in film.rules.items() if times > 1), _RETRACED)
    trace(film.vectors, _VECTOR)
    trace((line for symbol, at in film.characters if symbol != DOT for line in strokes(symbol, at)), _GLYPH)
    trace((((x, y), (x + _SPECK, y)) for symbol, (x, y) in film.characters if symbol == DOT), _DOT)
    return figure


def png(orders: Iterable[int], metadata: dict[str, str]) -> bytes:
    """A frame as a PNG. Compressing is most of its cost, so it has one grey channel, where Matplotlib's has four."""
    with _drawn(orders, _PNG_INCHES) as figure:
        renderer = RendererAgg(RASTER, RASTER, figure.dpi)  # a canvas would linger until garbage is collected
        figure.draw(renderer)
    rows = np.zeros((RASTER, 1 + RASTER), np.uint8)  # each starts with its filter, none
    rows[:, 1:] = np.asarray(renderer.buffer_rgba())[..., 0]
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", RASTER, RASTER, 8, 0, 0, 0, 0),
        *(f"tEXt{key}\0{value}".encode() for key, value in metadata.items()),
        b"IDAT" + zlib.compress(rows.tobytes()),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def svg(orders: Iterable[int], metadata: dict[str, str]) -> bytes:
    text = io.BytesIO()
    with _drawn(orders, _PAPER_INCHES) as figure:
        figure.savefig(text, format="svg", metadata={**metadata, "Date": None})
    return text.getvalue()


class Book:
    """A PDF with a page for each frame, written as the pages come.

    Matplotlib cannot recover from a write that fails, so it writes to memory, and each page is passed on from there.
    """

    def __init__(self, path: Path, metadata: dict[str, str]) -> None:
        from matplotlib.backends.backend_pdf import PdfPages  # slow to load

        self._path, self._buffer = path, _Draining()
        self._pages = PdfPages(self._buffer, metadata={**metadata, "CreationDate": None})

    def add(self, orders: Iterable[int], note: str) -> None:
        with _drawn(orders, _PAPER_INCHES) as figure:
            self._pages.attach_note(note)
            self._pages.savefig(figure)
        self._buffer.drain_into(self._path)

    def finish(self) -> None:
        self._pages.close()
        self._buffer.drain_into(self._path)


class _Draining(io.BytesIO):
    """A buffer that can be emptied, and still tells its place in the whole file."""

    _drained = 0

    def tell(self) -> int:
        return self._drained + super().tell()

    def drain_into(self, path: Path) -> None:
        with path.open("ab") as stream:
            self._drained += stream.write(self.getvalue())
        self.truncate(self.seek(0))


@contextmanager
def _drawn(orders: Iterable[int], inches: float) -> Iterator[Figure]:
    """The frame's figure, with the user's matplotlibrc set aside for as long as it is in use."""
    with matplotlib.style.context(_STYLE):
        yield figure_of(orders, inches)
