"""The sections of two printouts, paired so that one which is missing or extra does not put the rest out of step."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from math import inf, isclose

from edne.compare.findings import NEGLIGIBLE
from edne.compare.parsing.sections import Fault, Item, PrintedCurve, PrintedTable, Section

# How far to look for the place where two printouts fall back into step.
_SECTIONS_AHEAD = 200
_CELLS_AHEAD = 500_000
_MOST_REMEMBERED = 2000  # identities of sections that had no partner


class Side:
    """One printout, with look-ahead. A fault that belongs to no section is reported as it is read."""

    def __init__(self, items: Iterator[Item], report: Callable[[Fault], None]) -> None:
        self._items, self._report = items, report
        self._ahead = deque[Section]()
        self._unmatched = set[object]()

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

    def take_unmatched(self) -> Section:
        section = self.take()
        if len(self._unmatched) < _MOST_REMEMBERED:
            self._unmatched.update(section.identities)
        return section

    def had_earlier(self, section: Section) -> bool:
        """Whether this side had the other's section in another place."""
        return bool(self._unmatched) and not self._unmatched.isdisjoint(section.identities)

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
    """The sections of both printouts, in pairs. One that has no partner comes with None."""
    while a.peek(0) or b.peek(0):
        unmatched = _unmatched_side(a, b)
        if unmatched is None:
            yield a.take(), b.take()
        else:
            yield (a.take_unmatched(), None) if unmatched is a else (None, b.take_unmatched())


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
    if b.had_earlier(first) or a.had_earlier(second):
        return a if b.had_earlier(first) else b
    skip_in_a, skip_in_b = a.distance_to(second), b.distance_to(first)
    both_curves = isinstance(first, PrintedCurve) and isinstance(second, PrintedCurve)
    if both_curves and _are_partners(a, b, skip_in_a, skip_in_b):
        return None
    if skip_in_a != skip_in_b:
        return a if skip_in_a < skip_in_b else b  # the one that falls into step sooner
    return a if _order(first) < _order(second) else b


def _are_stated_to_differ(a: Section, b: Section) -> bool:
    # A CSV names its curves, which tells apart even those of one shape, as all are for L = 1.
    is_stated = any(isinstance(section, PrintedCurve) and section.stated for section in (a, b))
    return is_stated and None not in (a.subject, b.subject) and a.subject != b.subject


def _are_twins(a: Section, b: Section) -> bool:
    return isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve) and a.subject == b.subject and _same_shape(a, b)


def _are_partners(a: Side, b: Side, skip_in_a: float, skip_in_b: float) -> bool:
    """Whether the next two curves belong together, however wrong their values.

    They do if neither comes later on the other side, and do not if both do. Otherwise what follows them decides.
    """
    if (skip_in_a == inf) == (skip_in_b == inf):
        return skip_in_a == inf
    skips = (int(skip_in_a), 0) if skip_in_b == inf else (0, int(skip_in_b))
    return _agreeing(a, b, 1, 1) >= _agreeing(a, b, *skips)


def _agreeing(a: Side, b: Side, skip_in_a: int, skip_in_b: int) -> int:
    return sum(map(_alike, islice(a.upcoming(), skip_in_a, None), islice(b.upcoming(), skip_in_b, None)))


def _alike(a: Section, b: Section) -> bool:
    # Tables are known by their headings. Curves have none, so their subject or rough shape must tell.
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
