"""Numbers, lists and tables, as every answer spells them."""

from collections.abc import Iterable, Sequence
from math import floor, log10
from unicodedata import east_asian_width

REMOTE = 1e-6  # no model here can tell smaller chances
LONGEST_CELL = 32  # of a user's own, in a table
SPACE_BETWEEN = 3  # columns

_ENDINGS = {1: "st", 2: "nd", 3: "rd"}


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun if count == 1 else noun + 's'}"


def listed(words: Sequence[str]) -> str:
    """a, b and c."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def nth_largest(rank: float) -> str:
    if rank % 1:
        return f"value at rank {rank:.15g}"
    if rank == 1:
        return "largest"
    ending = "th" if rank % 100 in (11, 12, 13) else _ENDINGS.get(int(rank % 10), "th")
    return f"{rank:,.0f}{ending} largest"


def chance(probability: float, digits: int) -> str:
    """Rounded, but not so far that a small risk looks like none."""
    if probability in (0, 1):
        return str(int(probability))
    while digits < 16 and float(f"{probability:.{digits}g}") == 1:
        digits += 1
    return f"{probability:#.{digits}g}"


def small_chance(probability: float) -> str:
    """One that a model gives."""
    return "under 1 in a million" if probability < REMOTE else chance(probability, 3)


def p_value(p: float | None) -> str:
    if p is None:
        return "not made"
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def figure(value: float, spread: float | None = None) -> str:
    """To three digits, of itself or of the spread that matters, with no exponent unless it is vast or tiny."""
    if value == 0:
        return "0"
    size = min(abs(value), spread) if spread else abs(value)
    if size <= 1e-6 or abs(value) >= 1e15:
        return f"{value:.3g}"
    if spread:
        size = max(size, spread / 10)  # a value near zero needs no more decimals than its neighbours
    rounded_size = float(f"{size:.3g}")  # 99.97 has the digits of 100
    decimals = max(0, 2 - floor(log10(rounded_size)))
    return f"{value:,.{decimals}f}"


def width_of(text: str) -> int:
    """The columns that a text takes in a terminal, where an East Asian character takes two."""
    return len(text) + sum(east_asian_width(character) in ("W", "F") for character in text)


def shortened(text: str, width: int) -> str:
    if width_of(text[: width + 1]) <= width:
        return text
    text = text[:width]
    while width_of(text) > width - 3:
        text = text[:-1]
    return f"{text}..."


def table(rows: Iterable[Sequence[str]], right_aligned: int | None = None) -> str:
    """Columns, of which all are aligned to the right, or only the first few."""
    rows = list(rows)
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        line = ""
        for at, (cell, width) in enumerate(zip(row, widths, strict=True)):
            blanks = " " * (width - width_of(cell))
            is_right = right_aligned is None or at < right_aligned
            line += " " * SPACE_BETWEEN + (blanks + cell if is_right else cell + blanks)
        lines.append(line.rstrip())
    return "\n".join(lines)
