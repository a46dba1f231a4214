"""Numbers, lists and tables, as every answer spells them."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal, localcontext
from math import floor, log10
from unicodedata import east_asian_width

NEGLIGIBLE_PROBABILITY = 1e-6  # no model here can tell smaller chances
MAX_CELL_WIDTH = 32  # of a user's own, in a table
COLUMN_GAP = 3  # columns

_VAST = 1e15
_ENDINGS = {1: "st", 2: "nd", 3: "rd"}


def format_count(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun if count == 1 else noun + 's'}"


def join_with_and(words: Sequence[str]) -> str:
    """a, b and c."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def nth_largest(rank: float, lower: bool = False) -> str:
    extreme = "smallest" if lower else "largest"
    if rank % 1:
        return f"value at rank {rank:.15g}"
    if rank == 1:
        return extreme
    ending = "th" if rank % 100 in (11, 12, 13) else _ENDINGS.get(int(rank % 10), "th")
    return f"{rank:,.0f}{ending} {extreme}"


def format_probability(probability: float, digits: int) -> str:
    """Rounded, but not so far that a small risk looks like none."""
    if probability in (0, 1):
        return str(int(probability))
    while digits < 16 and float(f"{probability:.{digits}g}") == 1:
        digits += 1
    return f"{probability:#.{digits}g}"


def format_model_probability(probability: float) -> str:
    """One that a model gives."""
    return "under 1 in a million" if probability < NEGLIGIBLE_PROBABILITY else format_probability(probability, 3)


def format_p_value(p: float | None) -> str:
    if p is None:
        return "not made"
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def format_number(value: float, spread: float | None = None) -> str:
    """Three digits of a value or of the spread that matters, and four from 1,000 up."""
    if value == 0:
        return "0"
    size = min(abs(value), spread) if spread else abs(value)
    if size <= 1e-6 or abs(value) >= _VAST:
        return f"{value:.3g}"
    if spread:
        size = max(size, spread / 10)  # a value near zero needs no more decimals than its neighbours
    rounded_size = float(f"{size:.3g}")  # 99.97 has the digits of 100
    place = _place(rounded_size, 3)
    return _rounded(value, place - 1 if place > 0 else place, 0, ",")


def format_fitted_level(level: float, location: float, scale: float, toward: int = 0) -> str:
    """A level to three digits of its distance from the location, or to two if it has over four of its own.

    A design level is rounded `toward` its safe side, 1 or -1.

    >>> format_fitted_level(39_760.04, 20, 15, toward=1)
    '39,800'
    >>> format_fitted_level(5.15362, 3.87, 0.2), format_fitted_level(1234.567, 1234.2, 0.1)
    ('5.15', '1,234.57')
    """
    place = _place(max(abs(level - location), scale), 3)
    if level and _place(level, 4) > place:
        place += 1
    return _rounded(level, place, toward, ",")


def format_observed(value: float, toward: int = 0, commas: bool = False) -> str:
    """An observation to at most six digits, or whole if it has more before the point.

    >>> format_observed(4054.899573045121), format_observed(4054.891, toward=1)
    ('4054.9', '4054.9')
    >>> format_observed(62.0), format_observed(12345678.9, commas=True)
    ('62', '12,345,679')
    """
    place = _place(value or 1, 6)
    text = _rounded(value, min(place, 0) if abs(value) < _VAST else place, toward, "," if commas else "")
    return text.rstrip("0").removesuffix(".") if "." in text and "e" not in text else text


def _place(value: float, digits: int) -> int:
    """The power of ten of the last of so many digits."""
    return floor(log10(abs(value))) - digits + 1


def _rounded(value: float, place: int, toward: int, grouping: str) -> str:
    """In decimals, so that 60.1 is not rounded up for the last bit of its double."""
    rounding = {1: ROUND_CEILING, 0: ROUND_HALF_EVEN, -1: ROUND_FLOOR}[toward]
    with localcontext(Context()):  # not the caller's, which may keep few digits
        rounded = Decimal(repr(float(value))).scaleb(-place).to_integral_value(rounding).scaleb(place) + 0
    is_plain = 1e-6 < (abs(float(rounded)) or 10.0 ** (place + 3)) < _VAST
    return f"{rounded:{grouping}.{max(0, -place)}f}" if is_plain else repr(float(rounded))


def display_width(text: str) -> int:
    """The columns that a text takes in a terminal, where an East Asian character takes two."""
    return len(text) + sum(east_asian_width(character) in ("W", "F") for character in text)


def truncate(text: str, width: int) -> str:
    if display_width(text[: width + 1]) <= width:
        return text
    text = text[:width]
    while display_width(text) > width - 3:
        text = text[:-1]
    return f"{text}..."


def format_table(rows: Iterable[Sequence[str]], right_aligned: int | None = None) -> str:
    """Columns, of which all are aligned to the right, or only the first few."""
    rows = list(rows)
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        line = ""
        for at, (cell, width) in enumerate(zip(row, widths, strict=True)):
            blanks = " " * (width - display_width(cell))
            is_right = right_aligned is None or at < right_aligned
            line += " " * COLUMN_GAP + (blanks + cell if is_right else cell + blanks)
        lines.append(line.rstrip())
    return "\n".join(lines)
