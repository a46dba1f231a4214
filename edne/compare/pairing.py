"""The sections of two printouts, paired so that one which is missing or extra does not put the rest out of step."""

from collections import deque
from collections.abc import Callable, Iterator
from math import inf, isclose

from edne.compare.findings import NEGLIGIBLE
from edne.compare.sections import Fault, Item, PrintedCurve, PrintedTable, Section

# How far to look for the place where two printouts fall back into step.
_SECTIONS_AHEAD = 200
_CELLS_AHEAD = 500_000


class Side:
    """One printout, with look-ahead. A fault that belongs to no section is reported as it is read."""

    def __init__(self, items: Iterator[Item], report: Callable[[Fault], None]) -> None:
        self._items, self._report = items, report
        self._ahead = deque[Section]()

    def peek(self, distance: int) -> Section | None:
        while len(self._ahead) <= distance:
            item = next(self._items, None)
            if item is None:
                return None
            if isinstance(item, Fault):
                self._report(item)
            else:
                self._ahead.append(item)
        return self._ahead[distance]

    def take(self) -> Section:
        return self._ahead.popleft()

    def upcoming(self) -> Iterator[Section]:
        cells = 0
        for distance in range(_SECTIONS_AHEAD):
            section = self.peek(distance)
            if section is None or cells > _CELLS_AHEAD:
                return
            yield section
            cells += section.grid.size

    def distance_to(self, wanted: Section) -> float:
        return next((distance for distance, section in enumerate(self.upcoming()) if _alike(section, wanted)), inf)


def pairs(a: Side, b: Side) -> Iterator[tuple[Section | None, Section | None]]:
    """A section that has no partner comes with None."""
    while a.peek(0) or b.peek(0):
        unmatched = _unmatched_side(a, b)
        yield None if unmatched is b else a.take(), None if unmatched is a else b.take()


def _unmatched_side(a: Side, b: Side) -> Side | None:
    """The side whose next section has no partner on the other."""
    first, second = a.peek(0), b.peek(0)
    if first is None:
        return b
    if second is None:
        return a
    if _are_stated_to_differ(first, second):
        for side, other in (a, second), (b, first):
            if any(_are_twins(section, other) for section in side.upcoming()):
                return side
    if _alike(first, second):
        return None
    both_curves = isinstance(first, PrintedCurve) and isinstance(second, PrintedCurve)
    if both_curves and _stay_in_step(a, b):
        return None
    return _side_to_skip(a, b, first, second)


def _are_stated_to_differ(a: Section, b: Section) -> bool:
    """A CSV names its curves, which tells apart even those of one shape, as all are for L = 1."""
    is_stated = any(isinstance(section, PrintedCurve) and section.stated for section in (a, b))
    return is_stated and None not in (a.subject, b.subject) and a.subject != b.subject


def _are_twins(a: Section, b: Section) -> bool:
    return isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve) and a.subject == b.subject and _same_shape(a, b)


def _stay_in_step(a: Side, b: Side) -> bool:
    """Whether later curves agree as they stand. Then these two are partners, however wrong their values."""
    if _alike(a.peek(1), b.peek(1)):
        return True
    for first, second in zip(a.upcoming(), b.upcoming(), strict=False):
        if not (isinstance(first, PrintedCurve) and isinstance(second, PrintedCurve)):
            return False
        if _alike(first, second) and max(first.landmarks, default=0) > NEGLIGIBLE:
            return True
    return False


def _side_to_skip(a: Side, b: Side, first: Section, second: Section) -> Side | None:
    """The one that falls into step sooner. Failing that, two curves are paired, and of two tables the smaller goes."""
    skip_in_a, skip_in_b = a.distance_to(second), b.distance_to(first)
    if skip_in_a != skip_in_b:
        return a if skip_in_a < skip_in_b else b
    if isinstance(first, PrintedCurve) and isinstance(second, PrintedCurve):
        return None
    return a if _order(first) < _order(second) else b


def _alike(a: Section | None, b: Section | None) -> bool:
    """Tables are known by their headings. Curves have none, so their subject or rough shape must tell."""
    if a is None or b is None:
        return a is b
    if isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve):
        if a.subject and a.subject == b.subject:
            return True
        return _same_shape(a, b)
    return _order(a) == _order(b)


def _same_shape(a: PrintedCurve, b: PrintedCurve) -> bool:
    return len(a.cells) == len(b.cells) and all(map(_roughly_equal, a.landmarks, b.landmarks))


def _roughly_equal(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=1e-3, abs_tol=NEGLIGIBLE)


def _order(section: Section) -> tuple[float, float]:
    return (section.past, section.future) if isinstance(section, PrintedTable) else (inf, inf)
