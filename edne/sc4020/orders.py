"""Encoding and decoding of the S-C 4020's orders, which are its drawing instructions.

An order is a 36-bit word. The 4020 numbers its bits from 0, the highest. The operation code is in bits 0-5, x in bits
8-17 and y in bits 26-35. The raster is 1024 by 1024, with its origin at the top left.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

RASTER = 1024
CELL_WIDTH = 8

Point = tuple[int, int]
Segment = tuple[Point, Point]

HARD_COPY_CAMERA = 0o42 << 30
ADVANCE_FILM = 0o46 << 30
DOT = "*"

# Operation codes.
_PLOT = 0o00
_HORIZONTAL = 0o30
_VERTICAL = 0o32
_VECTOR = 0o60  # and every higher code, because the last four bits belong to the vector's x component
_CONTROL_DESCRIPTIONS = {
    0o41: "selects the film camera",
    0o42: "selects the hard-copy camera",
    0o43: "selects both cameras",
    0o46: "advances the film",
}
_MAX_VECTOR_LENGTH = 63
_MAX_ADDRESS = RASTER - 1
# The 7094's character codes. On the 4020, code 52 is the plotting dot.
_CODES = {str(digit): digit for digit in range(10)} | {"E": 0o25, ".": 0o33, "-": 0o40, "M": 0o44, "P": 0o47, DOT: 0o52}
_CHARACTERS = {code: character for character, code in _CODES.items()}


@dataclass(frozen=True)
class Exposure:
    """The lines and characters that a frame's orders draw on the film."""

    grid_lines: Counter[Segment]  # horizontal and vertical lines, and how often each was traced
    vectors: list[Segment]
    characters: list[tuple[str, Point]]


def character(symbol: str, point: Point) -> int:
    """Return the order that plots one character, centred on a point."""
    return _encode_order(_PLOT, point) | _CODES[symbol] << 12


def text(symbols: str, first: Point) -> list[int]:
    """Return the orders that plot a row of characters, with the first one centred on the point `first`."""
    x, y = first
    return [character(symbol, (x + CELL_WIDTH * index, y)) for index, symbol in enumerate(symbols) if symbol != " "]


def horizontal_line(start: Point, stop_x: int) -> int:
    """Return the order that draws a horizontal line from `start` rightward to `stop_x`."""
    return _encode_order(_HORIZONTAL, start) | _encode_stop_address(_MAX_ADDRESS - stop_x)


def vertical_line(start: Point, stop_y: int) -> int:
    """Return the order that draws a vertical line from `start` upward to `stop_y`."""
    return _encode_order(_VERTICAL, start) | _encode_stop_address(stop_y)


def vectors(start: Point, stop: Point) -> list[int]:
    """Return the orders that draw a straight line, as a chain of vectors of at most 63 raster units along each axis."""
    x, y = start
    dx = stop[0] - x
    dy = stop[1] - y
    links = ceil(max(abs(dx), abs(dy)) / _MAX_VECTOR_LENGTH)
    joints = [(x + round(dx * link / links), y + round(dy * link / links)) for link in range(1, links + 1)]
    return [_encode_vector(*ends) for ends in pairwise([start, *joints])]


def execute_orders(orders: Iterable[int]) -> Exposure:
    """Decode orders into the lines and characters that they draw. Camera and film orders draw nothing."""
    film = Exposure(Counter(), [], [])
    for order in orders:
        operation = order >> 30
        x = (order >> 18) & _MAX_ADDRESS
        y = order & _MAX_ADDRESS
        stop = ((order >> 28) & 3) << 8 | (order >> 10) & 0xFF  # the inverse of `_encode_stop_address`
        if operation >= _VECTOR:
            film.vectors.append(((x, y), _vector_end(order, x, y)))
        elif operation == _HORIZONTAL:
            film.grid_lines[(x, y), (_MAX_ADDRESS - stop, y)] += 1
        elif operation == _VERTICAL:
            film.grid_lines[(x, y), (x, stop)] += 1
        elif operation == _PLOT:
            film.characters.append((_CHARACTERS[order >> 12 & 0o77], (x, y)))
    return film


def explain_invalid_order(order: int) -> str:
    """Return a phrase that says why an order cannot be drawn, or "" if the order is valid."""
    operation = order >> 30
    code = (order >> 12) & 0o77
    if operation == _PLOT and code not in _CHARACTERS:
        return f"plots the unsupported character code {code:02o}"
    if operation >= _VECTOR or operation in (_PLOT, _HORIZONTAL, _VERTICAL, *_CONTROL_DESCRIPTIONS):
        return ""
    return f"has the unknown operation code {operation:02o}"


def describe_order(order: int) -> str:
    """Return a phrase that says what an order does, such as "plots the dot at (500, 500)"."""
    operation = order >> 30
    if problem := explain_invalid_order(order):
        return problem
    if operation in _CONTROL_DESCRIPTIONS:
        return _CONTROL_DESCRIPTIONS[operation]
    film = execute_orders([order])
    if operation == _PLOT:
        ((symbol, point),) = film.characters
        if symbol == DOT:
            return f"plots the dot at {point}"
        return f'plots the character "{symbol}" at {point}'
    ((start, stop),) = [*film.vectors, *film.grid_lines]
    kind = {_HORIZONTAL: "horizontal line", _VERTICAL: "vertical line"}.get(operation, "vector")
    return f"draws a {kind} from {start} to {stop}"


def _encode_order(operation: int, point: Point) -> int:
    """Pack an operation code and a raster point into an order."""
    x, y = point
    assert 0 <= x <= _MAX_ADDRESS, "off the raster"
    assert 0 <= y <= _MAX_ADDRESS, "off the raster"
    return operation << 30 | x << 18 | y


def _encode_stop_address(stop: int) -> int:
    """Return the bits of an order that give the end of a line: the top two in bits 6-7, and the rest in bits 18-25."""
    return (stop >> 8) << 28 | (stop & 0xFF) << 10


def _encode_vector(start: Point, stop: Point) -> int:
    """Return the order for one vector, which spans at most 63 raster units along each axis."""
    dx = stop[0] - start[0]
    dy = stop[1] - start[1]
    is_rightward = dx > 0
    is_upward = dy < 0
    return _encode_order(_VECTOR, start) | abs(dx) << 28 | is_rightward << 17 | is_upward << 16 | abs(dy) << 10


def _vector_end(order: int, x: int, y: int) -> Point:
    """Return the end point of a vector order that starts at (x, y)."""
    dx = (order >> 28) & _MAX_VECTOR_LENGTH
    dy = (order >> 10) & _MAX_VECTOR_LENGTH
    is_rightward = (order >> 17) & 1
    is_upward = (order >> 16) & 1
    if not is_rightward:
        dx = -dx
    if is_upward:
        dy = -dy
    return x + dx, y + dy
