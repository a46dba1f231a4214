"""How two printouts differ, in terms of their tables and curves."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from math import inf, isclose

import numpy as np

from edne.compare.cells import shown, unreadable, values
from edne.compare.sections import Fault, Item, PrintedCurve, PrintedTable

Section = PrintedTable | PrintedCurve

# How far to look for the place where two printouts fall back into step.
_SECTIONS_AHEAD = 200
_CELLS_AHEAD = 500_000


@dataclass(frozen=True)
class Tolerance:
    """Two numbers agree if they are within either."""

    relative: float = 0
    absolute: float = 0


@dataclass
class Comparison:
    """The first differences in words, and totals over all of them."""

    most_listed: int
    listed: list[str] = field(default_factory=list)
    differences: int = 0
    cells_compared: int = 0
    cells_differing: int = 0
    worst: float = 0.0  # relative difference, even if tolerated; only the absolute tolerance leaves a cell out
    frames_compared: int = 0
    orders_compared: int = 0
    orders_differing: int = 0
    notes: list[str] = field(default_factory=list)

    def add(self, difference: str) -> None:
        self.add_many(1, [difference])

    def add_many(self, count: int, differences: Iterable[str]) -> None:
        self.differences += count
        self.listed += islice(differences, self.most_listed - len(self.listed))

    def absorb(self, part: "Comparison") -> None:
        self.add_many(part.differences, part.listed)
        self.cells_compared += part.cells_compared
        self.cells_differing += part.cells_differing
        self.worst = max(self.worst, part.worst)
        self.frames_compared += part.frames_compared
        self.orders_compared += part.orders_compared
        self.orders_differing += part.orders_differing
        self.notes += part.notes

    def lines(self) -> list[str]:
        unlisted = self.differences - len(self.listed)
        return self.listed + ([f"... and {unlisted:,} more"] if unlisted else [])


def compare(
    items: tuple[Iterator[Item], Iterator[Item]],
    names: tuple[str, str],
    tolerance: Tolerance | None,
    comparison: Comparison,
) -> None:
    """Compare text for text, or with a tolerance number for number. A fault in either printout is a difference."""
    a, b = (_Side(stream, name, comparison) for stream, name in zip(items, names, strict=True))
    while a.peek(0) or b.peek(0):
        ahead = _out_of_step(a, b)
        if ahead is None:
            _compare_cells(a.take(), b.take(), names, tolerance, comparison)
        else:
            section = ahead.take()
            where = "missing from" if ahead is a else "extra in"
            comparison.add(f"{section}: {where} {b.name} (line {section.line} of {ahead.name}){section.label}")


class _Side:
    """One printout, with look-ahead. Its faults are reported as it is read."""

    def __init__(self, items: Iterator[Item], name: str, comparison: Comparison) -> None:
        self.name, self._items, self._comparison = name, items, comparison
        self._ahead = deque[Section]()

    def peek(self, distance: int) -> Section | None:
        while len(self._ahead) <= distance and (item := next(self._items, None)):
            if isinstance(item, Fault):
                self._comparison.add(f"{self.name}, line {item.line}: {item.problem}")
            else:
                self._ahead.append(item)
        return self._ahead[distance] if distance < len(self._ahead) else None

    def take(self) -> Section:
        section = self._ahead.popleft()
        for fault in section.faults:
            self._comparison.add(f"{section}{section.label}: {self.name}, line {fault.line}: {fault.problem}")
        return section

    def distance_to(self, wanted: Section) -> float:
        cells = 0
        for distance in range(_SECTIONS_AHEAD):
            if cells > _CELLS_AHEAD or not (section := self.peek(distance)):
                break
            if _alike(section, wanted):
                return distance
            cells += section.grid.size
        return inf


def _out_of_step(a: _Side, b: _Side) -> _Side | None:
    """The side whose next section has no partner on the other."""
    first, second = a.peek(0), b.peek(0)
    if not first or not second:
        return a if first else b
    if _alike(first, second):
        return None
    curves = isinstance(first, PrintedCurve) and isinstance(second, PrintedCurve)
    if curves and _alike(a.peek(1), b.peek(1)):
        return None
    skip_in_a, skip_in_b = a.distance_to(second), b.distance_to(first)
    if skip_in_a == skip_in_b:
        return None if curves else a if _order(first) < _order(second) else b
    return a if skip_in_a < skip_in_b else b


def _alike(a: Section | None, b: Section | None) -> bool:
    """Tables are known by their headings. Curves have none, so their subject or rough shape must tell."""
    if isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve):
        if a.subject and a.subject == b.subject:
            return True
        return len(a.cells) == len(b.cells) and all(map(_roughly_equal, a.landmarks, b.landmarks))
    return a is b if a is None or b is None else _order(a) == _order(b)


def _roughly_equal(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=1e-3, abs_tol=1e-20)


def _order(section: Section) -> tuple[float, float]:
    return (section.past, section.future) if isinstance(section, PrintedTable) else (inf, inf)


def _compare_cells(
    a: Section, b: Section, names: tuple[str, str], tolerance: Tolerance | None, comparison: Comparison
) -> None:
    label = a.label or b.label
    if isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve) and a.subject != b.subject:
        for curve, other, name in (b, a, names[1]), (a, b, names[0]):
            if curve.stated and other.subject:
                comparison.add(f"{other}{other.label}: {name}, line {curve.line} says that it is{curve.label}")
                break
    if a.sound and (a.grid is b.grid or a.grid.tobytes() == b.grid.tobytes()):
        comparison.cells_compared += a.grid.size
        return

    shared = min(len(a.cells), len(b.cells))
    if len(a.cells) != len(b.cells):
        comparison.add(f"{a}{label}: {len(a.cells) // 2} points in {names[0]}, {len(b.cells) // 2} in {names[1]}")
    left, right = a.cells[:shared], b.cells[:shared]
    comparison.cells_compared += shared
    suspects = np.flatnonzero((left != right) | unreadable(left))
    x, y = values(left[suspects]), values(right[suspects])
    with np.errstate(invalid="ignore"):
        apart = np.where(x == y, 0, np.abs(x - y) / np.maximum(np.abs(x), np.abs(y)))
        negligible = np.abs(x - y) <= (tolerance.absolute if tolerance else 0)
    comparison.worst = float(np.nanmax(apart[~negligible], initial=comparison.worst))
    differing = np.flatnonzero(~(negligible | (apart <= tolerance.relative))) if tolerance else np.arange(len(suspects))
    comparison.cells_differing += len(differing)

    def in_words(suspect: np.intp) -> str:
        cell, gap = int(suspects[suspect]), apart[suspect]
        both = (f"{shown(side[cell]) or 'nothing'} in {name}" for side, name in zip((left, right), names, strict=True))
        verdict = f"relative difference {gap:.2g}" if gap > 0 else "not a number" if gap else "written differently"
        verdict = verdict if left[cell] and right[cell] else "missing"
        return f"{a}, {a.place(cell)}{label}: {', '.join(both)} ({verdict})"

    comparison.add_many(len(differing), map(in_words, differing))
