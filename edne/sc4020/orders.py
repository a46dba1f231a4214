"""The 4020's orders: 36-bit words, bit 0 the highest, on a 1024 by 1024 raster whose origin is at the top left."""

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

_PLOT, _HORIZONTAL, _VERTICAL, _VECTOR = 0o00, 0o30, 0o32, 0o60
_CONTROLS = {
    0o41: "selects the film camera",
    0o42: "selects the hard-copy camera",
    0o43: "selects both cameras",
    0o46: "advances the film",
}
_LONGEST_VECTOR = 63
_ADDRESS = RASTER - 1
# The 7094's character codes. On the 4020, code 52 is the plotting dot.
_CODES = {str(digit): digit for digit in range(10)} | {"E": 0o25, ".": 0o33, "-": 0o40, "M": 0o44, "P": 0o47, DOT: 0o52}
_CHARACTERS = {code: character for character, code in _CODES.items()}


@dataclass(frozen=True)
class Exposure:
    """What a frame's orders put on the film."""

    rules: Counter[Segment]  # horizontal and vertical lines, and how often each was traced
    vectors: list[Segment]
    characters: list[tuple[str, Point]]


def character(symbol: str, at: Point) -> int:
    return _order(_PLOT, at) | _CODES[symbol] << 12


def text(symbols: str, first: Point) -> list[int]:
    """A row of characters, the first centred on the given point."""
    x, y = first
    return [character(symbol, (x + CELL_WIDTH * place, y)) for place, symbol in enumerate(symbols) if symbol != " "]


def horizontal_line(start: Point, stop_x: int) -> int:
    return _order(_HORIZONTAL, start) | _split(_ADDRESS - stop_x)


def vertical_line(start: Point, stop_y: int) -> int:
    """The order for a line that is drawn upward."""
    return _order(_VERTICAL, start) | _split(stop_y)


def vectors(start: Point, stop: Point) -> list[int]:
    """A straight line, as a chain of as many vectors as its length takes."""
    x, y = start
    dx, dy = stop[0] - x, stop[1] - y
    links = ceil(max(abs(dx), abs(dy)) / _LONGEST_VECTOR)
    joints = [(x + round(dx * link / links), y + round(dy * link / links)) for link in range(1, links + 1)]
    return [_vector(*ends) for ends in pairwise([start, *joints])]


def expose(orders: Iterable[int]) -> Exposure:
    """Obey a frame's orders. The camera and the film advance leave no mark."""
    film = Exposure(Counter(), [], [])
    for order in orders:
        operation, x, y = order >> 30, order >> 18 & _ADDRESS, order & _ADDRESS
        stop = (order >> 28 & 3) << 8 | order >> 10 & 0xFF
        if operation >= _VECTOR:
            dx, dy = order >> 28 & _LONGEST_VECTOR, order >> 10 & _LONGEST_VECTOR
            rightward, upward = order >> 17 & 1, order >> 16 & 1
            film.vectors.append(((x, y), (x + dx if rightward else x - dx, y - dy if upward else y + dy)))
        elif operation == _HORIZONTAL:
            film.rules[(x, y), (_ADDRESS - stop, y)] += 1
        elif operation == _VERTICAL:
            film.rules[(x, y), (x, stop)] += 1
        elif operation == _PLOT:
            film.characters.append((_CHARACTERS[order >> 12 & 0o77], (x, y)))
    return film


def fault_in(order: int) -> str:
    """Why an order cannot be drawn, if it cannot."""
    operation, code = order >> 30, order >> 12 & 0o77
    if operation == _PLOT and code not in _CHARACTERS:
        return f"plots the character {code:02o}, which no frame of ours uses"
    known = operation >= _VECTOR or operation in (_PLOT, _HORIZONTAL, _VERTICAL, *_CONTROLS)
    return "" if known else f"has the unknown operation {operation:02o}"


def describe_order(order: int) -> str:
    """What an order draws."""
    operation = order >> 30
    if fault := fault_in(order):
        return fault
    if operation in _CONTROLS:
        return _CONTROLS[operation]
    film = expose([order])
    if operation == _PLOT:
        ((symbol, at),) = film.characters
        return f"plots the dot at {at}" if symbol == DOT else f'plots the character "{symbol}" at {at}'
    ((start, stop),) = [*film.vectors, *film.rules]
    kind = {_HORIZONTAL: "horizontal line", _VERTICAL: "vertical line"}.get(operation, "vector")
    return f"draws a {kind} from {start} to {stop}"


def _order(operation: int, at: Point) -> int:
    x, y = at
    assert 0 <= x <= _ADDRESS, "off the raster"
    assert 0 <= y <= _ADDRESS, "off the raster"
    return operation << 30 | x << 18 | y


def _split(stop: int) -> int:
    # A stop address has its top two bits in bits 6-7, and the rest in 18-25.
    return stop >> 8 << 28 | (stop & 0xFF) << 10


def _vector(start: Point, stop: Point) -> int:
    dx, dy = stop[0] - start[0], stop[1] - start[1]
    return _order(_VECTOR, start) | abs(dx) << 28 | (dx > 0) << 17 | (dy < 0) << 16 | abs(dy) << 10
