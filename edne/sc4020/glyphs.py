"""Stroke glyphs for the characters that a frame uses, 5 rasters by 11 within the 8 by 16 cell."""

from edne.sc4020.orders import Point

# A point is two hex digits: x from 0 to 4, then y from 0 at the top to A. A comma lifts the pen.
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
_STROKES = {
    symbol: [[(int(x, 16) - 2, int(y, 16) - 5) for x, y in map(list, stroke.split())] for stroke in outline.split(",")]
    for symbol, outline in _OUTLINES.items()
}


def strokes(symbol: str, centre: Point) -> list[list[Point]]:
    return [[(centre[0] + x, centre[1] + y) for x, y in stroke] for stroke in _STROKES[symbol]]
