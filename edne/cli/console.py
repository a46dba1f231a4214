"""What the commands share at the terminal: notes, progress, numbers in and out."""

import argparse
import re
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict
from decimal import Decimal
from math import floor, inf, log10

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([Ee][-+]?[0-9]{1,4})?")
_SECONDS_BETWEEN_UPDATES = 0.25


def note(text: str) -> None:
    tell(f"note: {text}")


def tell(text: str) -> None:
    """On standard error, which may be closed, or a terminal that has hung up."""
    with suppress(OSError):
        if sys.stderr:
            print(f"edne: {text}", file=sys.stderr)


def print_json(answer: object) -> None:
    """Results are dataclasses, and their fields are the keys."""
    import json  # a small run should not wait for it

    print(json.dumps(answer, indent=2, default=asdict, allow_nan=False))


def number(text: str) -> Decimal:
    """An argument exactly as it was typed."""
    if not _NUMBER.fullmatch(text.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, written like 1200 or 10.5")
    return Decimal(text)


def proportion(text: str) -> Decimal:
    """0.95, or 95%."""
    return number(text[:-1]).scaleb(-2) if text.endswith("%") else number(text)


def real(text: str) -> float:
    return float(number(text))


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun if count == 1 else noun + 's'}"


def nth_largest(rank: float) -> str:
    if rank % 1:
        return f"value at rank {rank:.15g}"
    ending = "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(int(rank % 10), "th")
    return "largest" if rank == 1 else f"{rank:,.0f}{ending} largest"


def chance(probability: float, digits: int) -> str:
    """Rounded, but not so far that a small risk looks like none."""
    while digits < 16 and probability < 1 and float(f"{probability:.{digits}g}") == 1:
        digits += 1
    return str(int(probability)) if probability in (0, 1) else f"{probability:#.{digits}g}"


def p_value(p: float | None) -> str:
    return "not made" if p is None else "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def figure(value: float, spread: float | None = None) -> str:
    """To three digits, of itself or of the spread that matters, with no exponent unless it is vast or tiny."""
    if value == 0:
        return "0"
    size = min(abs(value), spread or inf)
    if not 1e-6 < size < 1e15 or abs(value) > 1e15:
        return f"{value:.3g}"
    return f"{value:,.{max(0, 2 - floor(log10(max(size, (spread or 0) / 10))))}f}"


def table(rows: Iterable[Sequence[str]]) -> str:
    """Right-aligned columns."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "".join(cell.rjust(width + 3) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows
    )


class Progress:
    """A line on standard error that counts up during a long run, if that is a terminal."""

    def __init__(self, total: int, what: str, wanted: bool) -> None:
        self._total, self._what = total, what
        self._done, self._shown = 0, ""
        self._is_on = wanted and sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + _SECONDS_BETWEEN_UPDATES

    def advance(self) -> None:
        self._done += 1
        if self._is_on and time.monotonic() > self._due:
            self._due = time.monotonic() + _SECONDS_BETWEEN_UPDATES
            self._shown = f"edne: {self._done:,} of {self._total:,} {self._what} ({self._done / self._total:.0%})"
            print(f"\r{self._shown}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)
