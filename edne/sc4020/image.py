"""Rendering of a frame's orders as a Matplotlib figure, a PNG, an SVG or a page of a PDF."""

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

from edne.sc4020.glyphs import glyph_strokes
from edne.sc4020.orders import DOT, RASTER, Point, execute_orders

_PAPER_INCHES = 7.5
_PNG_INCHES = 8  # a divisor of RASTER, so that one raster unit is exactly one pixel
# Line widths, in raster units. A grid line that is traced once is fainter than one that is retraced.
_TRACED_WIDTH = 0.55
_RETRACED_WIDTH = 1.5
_VECTOR_WIDTH = 2.0
_GLYPH_WIDTH = 1.4
_DOT_WIDTH = 6.8
_DOT_LENGTH = 0.01  # a dot is drawn as a very short line with round ends
_STYLE: Any = ["default", {"path.simplify": False, "path.snap": False, "svg.hashsalt": "edne"}]
# These options fix every property of a line or a figure that a matplotlibrc could otherwise change.
_LINE_OPTIONS: Any = {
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
_FIGURE_OPTIONS: Any = {"facecolor": "white", "edgecolor": "white", "frameon": True, "layout": "none"}


class FrameFigure(Figure):
    """The figure of a frame, which a notebook can display without pyplot."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi="figure")
        return content.getvalue()


def draw_frame(orders: Iterable[int], inches: float = _PNG_INCHES) -> FrameFigure:
    """Draw a frame's orders on a new square figure, `inches` wide.

    This does not change Matplotlib's settings, so it may be called from any thread.
    """
    film = execute_orders(orders)
    figure = FrameFigure((inches, inches), dpi=RASTER / inches, **_FIGURE_OPTIONS)
    raster_to_figure = Affine2D().translate(0.5, 0.5).scale(1 / RASTER, -1 / RASTER).translate(0, 1)
    transform = raster_to_figure + figure.transFigure
    points_per_raster = 72 * inches / RASTER

    def draw_lines(lines: Iterable[Sequence[tuple[float, float]]], width: float) -> None:
        """Add polylines to the figure, with a width in raster units."""
        pen_up = (np.nan, np.nan)  # Matplotlib breaks a line at NaN
        x, y = np.array([point for line in lines for point in (*line, pen_up)]).reshape(-1, 2).T
        line = Line2D(x, y, linewidth=width * points_per_raster, transform=transform, figure=figure, **_LINE_OPTIONS)
        figure.lines.append(line)  # IPython treats a figure with no lines or axes as empty

    glyphs: list[list[Point]] = []
    dots = []
    for symbol, (x, y) in film.characters:
        if symbol == DOT:
            dots.append([(x, y), (x + _DOT_LENGTH, y)])
        else:
            glyphs += glyph_strokes(symbol, (x, y))

    draw_lines([line for line, times in film.grid_lines.items() if times == 1], _TRACED_WIDTH)
    draw_lines([line for line, times in film.grid_lines.items() if times > 1], _RETRACED_WIDTH)
    draw_lines(film.vectors, _VECTOR_WIDTH)
    draw_lines(glyphs, _GLYPH_WIDTH)
    draw_lines(dots, _DOT_WIDTH)
    return figure


def render_png(orders: Iterable[int], metadata: dict[str, str]) -> bytes:
    """Render a frame as the bytes of a greyscale PNG file, with the given text metadata.

    The file is encoded here because compression is most of the cost, and Matplotlib would write four channels.
    """
    with _frame_in_default_style(orders, _PNG_INCHES) as figure:
        renderer = RendererAgg(RASTER, RASTER, figure.dpi)  # a canvas would stay in memory until garbage collection
        figure.draw(renderer)
    rows = np.zeros((RASTER, 1 + RASTER), np.uint8)  # each row starts with its filter type, 0 for none
    rows[:, 1:] = np.asarray(renderer.buffer_rgba())[..., 0]
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", RASTER, RASTER, 8, 0, 0, 0, 0),  # 8-bit greyscale, not interlaced
        *(f"tEXt{key}\0{value}".encode() for key, value in metadata.items()),
        b"IDAT" + zlib.compress(rows.tobytes()),
        b"IEND",
    ]
    checksummed_chunks = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(checksummed_chunks)


def render_svg(orders: Iterable[int], metadata: dict[str, str]) -> bytes:
    """Render a frame as the bytes of an SVG file, with the given metadata and no date."""
    text = io.BytesIO()
    with _frame_in_default_style(orders, _PAPER_INCHES) as figure:
        figure.savefig(text, format="svg", metadata={**metadata, "Date": None})
    return text.getvalue()


class PdfWriter:
    """A writer of a PDF with one page for each frame. Each page is written as soon as it is added.

    Matplotlib cannot recover from a failed write, so it writes to a memory buffer, which is then appended to the file.
    """

    def __init__(self, path: Path, metadata: dict[str, str]) -> None:
        from matplotlib.backends.backend_pdf import PdfPages  # slow to load

        self._path = path
        self._buffer = _DrainableBuffer()
        self._pages = PdfPages(self._buffer, metadata={**metadata, "CreationDate": None})

    def add_page(self, orders: Iterable[int], note: str) -> None:
        """Draw a frame as the next page, with `note` attached as a PDF annotation."""
        with _frame_in_default_style(orders, _PAPER_INCHES) as figure:
            self._pages.attach_note(note)
            self._pages.savefig(figure)
        self._buffer.drain_into(self._path)

    def finish(self) -> None:
        """Write the end of the PDF, after its last page."""
        self._pages.close()
        self._buffer.drain_into(self._path)


class _DrainableBuffer(io.BytesIO):
    """A buffer that can be emptied into a file, while `tell` still gives the position in the whole file."""

    _bytes_drained = 0

    def tell(self) -> int:
        return self._bytes_drained + super().tell()

    def drain_into(self, path: Path) -> None:
        """Append the buffer's content to a file, and empty the buffer."""
        with path.open("ab") as stream:
            self._bytes_drained += stream.write(self.getvalue())
        self.truncate(self.seek(0))


@contextmanager
def _frame_in_default_style(orders: Iterable[int], inches: float) -> Iterator[Figure]:
    """Yield the figure of a frame, and ignore the user's matplotlibrc until the `with` block ends."""
    with matplotlib.style.context(_STYLE):
        yield draw_frame(orders, inches)
