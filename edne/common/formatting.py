"""Formatting of numbers, lists and tables for the text of results and messages."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal, localcontext
from math import floor, log10
from unicodedata import east_asian_width

NEGLIGIBLE_PROBABILITY = 1e-6  # None of the fitted models is reliable for smaller probabilities.
MAX_CELL_WIDTH = 32  # the most columns that a cell from a user's file may take in a table
COLUMN_GAP = 3  # the spaces before each column of a table

# Numbers outside this range are written with an exponent.
_MIN_FIXED_POINT = 1e-6
_MAX_FIXED_POINT = 1e15

_ORDINAL_SUFFIXES = {1: "st", 2: "nd", 3: "rd"}
_ROUNDING_MODES = {1: ROUND_CEILING, 0: ROUND_HALF_EVEN, -1: ROUND_FLOOR}


def format_count(count: float, noun: str) -> str:
    """Return a count with its noun in the singular or plural, such as "1 year" or "2,000 years"."""
    return f"{count:,.0f} {noun if count == 1 else noun + 's'}"


def join_with_and(words: Sequence[str]) -> str:
    """Join words as a list in English, such as "a, b and c"."""
    *others, last = words
    if not others:
        return last
    return f"{', '.join(others)} and {last}"


def nth_largest(rank: float, lower: bool = False) -> str:
    """Return the phrase for a rank, such as "largest", "2nd smallest" or "value at rank 2.5"."""
    extreme = "smallest" if lower else "largest"
    if rank % 1:
        return f"value at rank {rank:.15g}"
    if rank == 1:
        return extreme
    if rank % 100 in (11, 12, 13):
        suffix = "th"
    else:
        suffix = _ORDINAL_SUFFIXES.get(int(rank % 10), "th")
    return f"{rank:,.0f}{suffix} {extreme}"


def format_probability(probability: float, digits: int) -> str:
    """Format a probability to `digits` significant digits, or more if it would otherwise round to 1."""
    if probability in (0, 1):
        return str(int(probability))
    while digits < 16 and float(f"{probability:.{digits}g}") == 1:
        digits += 1
    return f"{probability:#.{digits}g}"


def format_model_probability(probability: float) -> str:
    """Format a probability from a fitted model to three digits, or as "under 1 in a million"."""
    if probability < NEGLIGIBLE_PROBABILITY:
        return "under 1 in a million"
    return format_probability(probability, 3)


def format_p_value(p: float | None) -> str:
    """Format a p-value, such as "p = 0.04" or "p < 0.001". None means that the test was not run."""
    if p is None:
        return "not made"
    if p < 0.001:
        return "p < 0.001"
    return f"p = {p:.2g}"


def format_number(value: float, spread: float | None = None) -> str:
    """Format a number to three significant digits, or to four from 1,000 up.

    If `spread` is given, the value gets enough decimals to show three digits of the spread. For example, 4.6884 with a
    spread of 0.2 is "4.688".
    """
    if value == 0:
        return "0"
    magnitude = abs(value)
    if spread:
        magnitude = min(magnitude, spread)
    if magnitude <= _MIN_FIXED_POINT or abs(value) >= _MAX_FIXED_POINT:
        return f"{value:.3g}"
    if spread:
        # A value near zero needs no more decimals than its neighbours.
        magnitude = max(magnitude, spread / 10)
    rounded_magnitude = float(f"{magnitude:.3g}")  # so that 99.97 gets the same digits as 100
    place = _last_digit_place(rounded_magnitude, 3)
    if place > 0:
        place -= 1
    return _format_rounded(value, place, toward=0, separator=",")


def format_fitted_level(level: float, location: float, scale: float, toward: int = 0) -> str:
    """Format a fitted level, with three significant digits of its distance from the distribution's location.

    The distance counts as at least one `scale`. One digit is dropped if the level would have more than four.
    `toward` is 1 to round up, -1 to round down, or 0 to round to nearest. A design level is rounded to its safe side.

    >>> format_fitted_level(39_760.04, 20, 15, toward=1)
    '39,800'
    >>> format_fitted_level(5.15362, 3.87, 0.2), format_fitted_level(1234.567, 1234.2, 0.1)
    ('5.15', '1,234.57')
    """
    distance = max(abs(level - location), scale)
    place = _last_digit_place(distance, 3)
    if level and _last_digit_place(level, 4) > place:
        place += 1
    return _format_rounded(level, place, toward, separator=",")


def format_observed(value: float, toward: int = 0, commas: bool = False) -> str:
    """Format an observed value to at most six significant digits, but keep every digit before the decimal point.

    `toward` is 1 to round up, -1 to round down, or 0 to round to nearest. `commas` separates the thousands.

    >>> format_observed(4054.899573045121), format_observed(4054.891, toward=1)
    ('4054.9', '4054.9')
    >>> format_observed(62.0), format_observed(12345678.9, commas=True)
    ('62', '12,345,679')
    """
    place = _last_digit_place(value or 1, 6)
    if abs(value) < _MAX_FIXED_POINT:
        place = min(place, 0)
    text = _format_rounded(value, place, toward, separator="," if commas else "")
    if "." in text and "e" not in text:
        return text.rstrip("0").removesuffix(".")
    return text


def _last_digit_place(value: float, digits: int) -> int:
    """Return the power of ten of the last digit, when a value is written to `digits` significant digits."""
    return floor(log10(abs(value))) - digits + 1


def _format_rounded(value: float, place: int, toward: int, separator: str) -> str:
    """Format a value rounded to a multiple of 10**place: up if `toward` is 1, down if -1, and to nearest if 0.

    The rounding is done in decimal, so that 60.1 is not rounded up to 60.2 because of its binary representation.
    """
    with localcontext(Context()):  # The caller's context may keep too few digits.
        scaled = Decimal(repr(float(value))).scaleb(-place)
        rounded = scaled.to_integral_value(_ROUNDING_MODES[toward]).scaleb(place) + 0  # Adding 0 turns -0 into 0.
    magnitude = abs(float(rounded)) or 10.0 ** (place + 3)
    if _MIN_FIXED_POINT < magnitude < _MAX_FIXED_POINT:
        return f"{rounded:{separator}.{max(0, -place)}f}"
    return repr(float(rounded))


def display_width(text: str) -> int:
    """Return the number of terminal columns that a text takes, counting a wide East Asian character as two."""
    return len(text) + sum(east_asian_width(character) in ("W", "F") for character in text)


def truncate(text: str, width: int) -> str:
    """Shorten a text to at most `width` terminal columns, ending it with "..." if anything is removed."""
    if display_width(text[: width + 1]) <= width:
        return text
    text = text[:width]
    while display_width(text) > width - 3:
        text = text[:-1]
    return f"{text}..."


def format_table(rows: Iterable[Sequence[str]], right_aligned: int | None = None) -> str:
    """Format rows of cells as aligned columns.

    The first `right_aligned` columns are aligned to the right, and the rest to the left. By default, all are aligned to
    the right.
    """
    rows = list(rows)
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        line = ""
        for index, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - display_width(cell))
            line += " " * COLUMN_GAP
            if right_aligned is None or index < right_aligned:
                line += padding + cell
            else:
                line += cell + padding
        lines.append(line.rstrip())
    return "\n".join(lines)
