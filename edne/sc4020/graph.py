"""One curve as the orders of one frame: a reconstruction of QUIK3V, of which no source or manual is known."""

from collections.abc import Sequence
from itertools import pairwise, product

from edne.sc4020 import orders
from edne.sc4020.orders import CELL_WIDTH, RASTER
from edne.sc4020.scale import scale_for

_JOB_NUMBER = "470650"  # as on the report's figures
_LEFT, _RIGHT, _TOP, _BOTTOM = 128, 984, 72, 944
_CORNER_INSET, _CORNER_ARM = 4, 24


def preamble(number: int) -> list[int]:
    """A fresh frame, with its corner marks, the job number and the frame count."""
    frame = [orders.HARD_COPY_CAMERA, orders.ADVANCE_FILM]
    edges = ((_CORNER_INSET, _CORNER_ARM), (RASTER - 1 - _CORNER_INSET, -_CORNER_ARM))
    for (x, inward_x), (y, inward_y) in product(edges, edges):
        frame += orders.vectors((x, y), (x + inward_x, y)) + orders.vectors((x, y), (x, y + inward_y))
    return frame + _ending_at(_JOB_NUMBER, _RIGHT, 26) + _ending_at(f"{number:03d} 000", _RIGHT, 46)


def graph(number: int, xs: Sequence[float], ys: Sequence[float]) -> list[int]:
    """The whole frame: a grid, its labels, and the points, joined."""
    across, up = scale_for(min(xs), max(xs)), scale_for(min(ys), max(ys))
    frame = preamble(number)
    for share, label in across.lines():
        x = _x(share)
        frame += [orders.vertical_line((x, _BOTTOM), _TOP)] * (2 if label else 1)  # retraced, and so darker
        frame += orders.text(label, (x - CELL_WIDTH * (len(label) - 1) // 2, _BOTTOM + 18))
    for share, label in up.lines():
        y = _y(share)
        frame += [orders.horizontal_line((_LEFT, y), _RIGHT)] * (2 if label else 1)
        frame += _ending_at(label, _LEFT - 8, y)
    frame += [orders.character("M", (_x(0.5), _BOTTOM + 48)), orders.character("P", (16, _y(0.5)))]

    points = [(_x(across.share(x)), _y(up.share(y))) for x, y in zip(xs, ys, strict=True)]
    frame += [orders.character(orders.DOT, point) for point in points]
    for start, stop in pairwise(points):
        frame += orders.vectors(start, stop)
    return frame


def _x(share: float) -> int:
    return round(_LEFT + share * (_RIGHT - _LEFT))


def _y(share: float) -> int:
    return round(_BOTTOM - share * (_BOTTOM - _TOP))


def _ending_at(symbols: str, x: int, y: int) -> list[int]:
    return orders.text(symbols, (x - CELL_WIDTH * len(symbols) + CELL_WIDTH // 2, y))
