"""The plotter orders that draw one curve on one frame.

This is a reconstruction of the library routine QUIK3V, for which no source code or manual is known.
"""

from collections.abc import Sequence
from itertools import pairwise, product

from edne.sc4020 import orders
from edne.sc4020.orders import CELL_WIDTH, RASTER
from edne.sc4020.scale import choose_scale

_JOB_NUMBER = "470650"  # as on the report's figures
# The edges of the grid, in raster units.
_LEFT = 128
_RIGHT = 984
_TOP = 72
_BOTTOM = 944
_CORNER_INSET = 4  # the distance of a corner mark from the edge of the frame
_CORNER_ARM = 24  # the length of each of its two lines
_JOB_NUMBER_Y = 26
_FRAME_NUMBER_Y = 46
_X_LABEL_Y = _BOTTOM + 18
_X_TITLE_Y = _BOTTOM + 48
_Y_LABEL_RIGHT = _LEFT - 8
_Y_TITLE_X = 16


def preamble(number: int) -> list[int]:
    """Return the orders that start frame `number`: advance the film, and draw the corner marks and identification.

    The identification is the job number and the frame number.
    """
    frame = [orders.HARD_COPY_CAMERA, orders.ADVANCE_FILM]
    edges = ((_CORNER_INSET, _CORNER_ARM), (RASTER - 1 - _CORNER_INSET, -_CORNER_ARM))
    for (x, inward_x), (y, inward_y) in product(edges, edges):
        frame += orders.vectors((x, y), (x + inward_x, y)) + orders.vectors((x, y), (x, y + inward_y))
    frame += _right_aligned_text(_JOB_NUMBER, _RIGHT, _JOB_NUMBER_Y)
    frame += _right_aligned_text(f"{number:03d} 000", _RIGHT, _FRAME_NUMBER_Y)
    return frame


def graph_orders(number: int, xs: Sequence[float], ys: Sequence[float]) -> list[int]:
    """Return all the orders of frame `number`: a labelled grid, and the points (xs, ys) joined by straight lines."""
    x_scale = choose_scale(min(xs), max(xs))
    y_scale = choose_scale(min(ys), max(ys))
    frame = preamble(number)
    for fraction, label in x_scale.grid_lines():
        x = _raster_x(fraction)
        frame += _grid_line(orders.vertical_line((x, _BOTTOM), _TOP), label)
        first_character_x = x - CELL_WIDTH * (len(label) - 1) // 2  # centres the label on its line
        frame += orders.text(label, (first_character_x, _X_LABEL_Y))
    for fraction, label in y_scale.grid_lines():
        y = _raster_y(fraction)
        frame += _grid_line(orders.horizontal_line((_LEFT, y), _RIGHT), label)
        frame += _right_aligned_text(label, _Y_LABEL_RIGHT, y)
    frame.append(orders.character("M", (_raster_x(0.5), _X_TITLE_Y)))
    frame.append(orders.character("P", (_Y_TITLE_X, _raster_y(0.5))))

    points = [(_raster_x(x_scale.fraction(x)), _raster_y(y_scale.fraction(y))) for x, y in zip(xs, ys, strict=True)]
    frame += [orders.character(orders.DOT, point) for point in points]
    for start, stop in pairwise(points):
        frame += orders.vectors(start, stop)
    return frame


def _grid_line(order: int, label: str) -> list[int]:
    """Return the orders for a grid line. A line with a label is traced twice, which makes it darker."""
    if label:
        return [order, order]
    return [order]


def _raster_x(fraction: float) -> int:
    """Convert a fraction of the grid's width, measured from the left, to a raster coordinate."""
    return round(_LEFT + fraction * (_RIGHT - _LEFT))


def _raster_y(fraction: float) -> int:
    """Convert a fraction of the grid's height, measured from the bottom, to a raster coordinate."""
    return round(_BOTTOM - fraction * (_BOTTOM - _TOP))


def _right_aligned_text(symbols: str, x: int, y: int) -> list[int]:
    """Return the orders for a row of characters whose right edge is at `x`."""
    return orders.text(symbols, (x - CELL_WIDTH * len(symbols) + CELL_WIDTH // 2, y))
