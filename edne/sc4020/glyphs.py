"""A stroke font for the characters on a frame. Each glyph is 5 by 11 raster units, in a cell of 8 by 16."""

from edne.sc4020.orders import Point

# Each point is two hexadecimal digits: x from 0 to 4, then y from 0 (top) to A (bottom). A comma starts a new stroke.
_OUTLINES = {
    "0": "10 30 42 48 3A 1A 08 02 10",
    "1": "02 20 2A, 0A 4A",
    "2": "02 01 10 30 41 44 08 0A 4A",
    "3": "01 10 30 41 43 25 47 49 3A 1A 09",
    "4": "3A 30 06 07 47",
    "5": "40 00 04 34 45 49 3A 1A 09",
    "6": "30 20 03 09 1A 3A 49 46 35 05",
    "7": "00 40 42 1A",
    "8": "15 03 01 10 30 41 43 35 15 07 09 1A 3A 49 47 35",
    "9": "1A 2A 47 41 30 10 01 04 15 45",
    ".": "19 29 2A 1A 19",
    "-": "05 45",
    "E": "40 00 0A 4A, 05 35",
    "M": "0A 00 25 40 4A",
    "P": "0A 00 30 41 44 35 05",
}


def _parse_stroke(stroke: str) -> list[Point]:
    """Convert one stroke of an outline to points, relative to the centre of the glyph."""
    return [(int(point[0], 16) - 2, int(point[1], 16) - 5) for point in stroke.split()]


_STROKES = {symbol: [_parse_stroke(stroke) for stroke in outline.split(",")] for symbol, outline in _OUTLINES.items()}


def glyph_strokes(symbol: str, centre: Point) -> list[list[Point]]:
    """Return the polylines that draw a character centred on a raster point."""
    return [[(centre[0] + x, centre[1] + y) for x, y in stroke] for stroke in _STROKES[symbol]]
