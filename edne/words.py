"""Numbers, lists and tables, as every answer spells them."""

from collections.abc import Iterable, Sequence
from math import floor, log10

REMOTE = 1e-6  # no model here can tell smaller chances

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


def table(rows: Iterable[Sequence[str]]) -> str:
    """Right-aligned columns."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = (cell.rjust(width + 3) for cell, width in zip(row, widths, strict=True))
        lines.append("".join(cells).rstrip())
    return "\n".join(lines)
