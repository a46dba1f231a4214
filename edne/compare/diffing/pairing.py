"""Alignment of the sections of two printouts, so that a missing or extra section does not shift all the later ones."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from math import inf, isclose

from edne.compare.findings import NEGLIGIBLE
from edne.compare.parsing.sections import Fault, Item, PrintedCurve, PrintedTable, Section

# These limit the search for the point at which two printouts agree again, and so limit the memory used.
_MAX_SECTIONS_AHEAD = 200
_MAX_CELLS_AHEAD = 500_000
_MAX_UNMATCHED_KEYS = 2000
_SHAPE_TOLERANCE = 1e-3  # a heuristic: curves whose sampled values agree to this relative error have the same shape


class SectionQueue:
    """The unread sections of one printout, with look-ahead.

    A fault that belongs to no section is passed to `report_fault` when it is read.
    """

    def __init__(self, items: Iterator[Item], report_fault: Callable[[Fault], None]) -> None:
        self._items = items
        self._report_fault = report_fault
        self._buffer = deque[Section]()
        self._unmatched_keys = set[object]()

    def peek(self, distance: int) -> Section | None:
        """Return the section `distance` places ahead (0 is the next) without removing it, or None beyond the end."""
        while len(self._buffer) <= distance:
            item = next(self._items, None)
            if item is None:
                return None
            if isinstance(item, Fault):
                self._report_fault(item)
            else:
                self._buffer.append(item)
        return self._buffer[distance]

    def pop(self) -> Section:
        """Remove and return the next section, which must have been peeked at."""
        return self._buffer.popleft()

    def pop_unmatched(self) -> Section:
        """Remove and return the next section, and remember that it had no counterpart in the other printout."""
        section = self.pop()
        if len(self._unmatched_keys) < _MAX_UNMATCHED_KEYS:
            self._unmatched_keys.update(section.identity_keys)
        return section

    def had_unmatched(self, section: Section) -> bool:
        """Return True if this printout had an equivalent of `section` earlier, which was left without a counterpart."""
        return bool(self._unmatched_keys) and not self._unmatched_keys.isdisjoint(section.identity_keys)

    def upcoming(self) -> Iterator[Section]:
        """Yield the next sections without removing them, up to the look-ahead limits."""
        cell_count = 0
        for distance in range(_MAX_SECTIONS_AHEAD):
            section = self.peek(distance)
            if section is None or cell_count > _MAX_CELLS_AHEAD:
                return
            yield section
            cell_count += section.grid.size

    def distance_to(self, target: Section) -> float:
        """Return how many sections precede the first that corresponds to `target`, or infinity if none is near."""
        for distance, section in enumerate(self.upcoming()):
            if _sections_correspond(section, target):
                return distance
        return inf


def pair_sections(a: SectionQueue, b: SectionQueue) -> Iterator[tuple[Section | None, Section | None]]:
    """Yield the corresponding sections of two printouts in pairs. A section with no counterpart is paired with None."""
    while a.peek(0) or b.peek(0):
        unmatched_side = _find_unmatched_side(a, b)
        if unmatched_side is None:
            yield a.pop(), b.pop()
        elif unmatched_side is a:
            yield a.pop_unmatched(), None
        else:
            yield None, b.pop_unmatched()


def _find_unmatched_side(a: SectionQueue, b: SectionQueue) -> SectionQueue | None:
    """Return the queue whose next section has no counterpart here, or None if the two next sections form a pair."""
    first = a.peek(0)
    second = b.peek(0)
    if first is None:
        return b
    if second is None:
        return a
    if _stated_subjects_differ(first, second):
        if any(_same_subject_and_shape(section, second) for section in a.upcoming()):
            return a
        if any(_same_subject_and_shape(section, first) for section in b.upcoming()):
            return b
    if _sections_correspond(first, second):
        return None
    if b.had_unmatched(first):
        return a
    if a.had_unmatched(second):
        return b

    skip_in_a = a.distance_to(second)
    skip_in_b = b.distance_to(first)
    both_curves = isinstance(first, PrintedCurve) and isinstance(second, PrintedCurve)
    if both_curves and _should_pair_differing_curves(a, b, skip_in_a, skip_in_b):
        return None
    # Prefer the side that realigns the printouts sooner. In a tie, choose the section that is normally printed first.
    if skip_in_a < skip_in_b:
        return a
    if skip_in_b < skip_in_a:
        return b
    return a if _print_order_key(first) < _print_order_key(second) else b


def _stated_subjects_differ(a: Section, b: Section) -> bool:
    """Return True if two curves have different known L, N and k, and at least one file states them explicitly.

    A CSV states them, which distinguishes even curves of the same shape, such as all those for L = 1.
    """
    is_stated = any(isinstance(section, PrintedCurve) and section.is_subject_stated for section in (a, b))
    return is_stated and None not in (a.subject, b.subject) and a.subject != b.subject


def _same_subject_and_shape(a: Section, b: Section) -> bool:
    """Return True if both sections are curves with the same L, N and k and roughly the same values."""
    return isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve) and a.subject == b.subject and _same_shape(a, b)


def _should_pair_differing_curves(a: SectionQueue, b: SectionQueue, skip_in_a: float, skip_in_b: float) -> bool:
    """Return True if the next two curves are the same curve with wrong values, rather than a missing or extra curve.

    Each `skip_in_` argument is the distance in that queue to a match for the other queue's curve, or infinity. The
    curves are paired if neither has a later match, and are not paired if both have. If only one has, the choice that
    aligns more of the following sections wins.
    """
    if skip_in_a == inf and skip_in_b == inf:
        return True
    if skip_in_a != inf and skip_in_b != inf:
        return False
    aligned_if_paired = _count_corresponding(a, b, 1, 1)
    if skip_in_b == inf:
        aligned_if_skipped = _count_corresponding(a, b, int(skip_in_a), 0)
    else:
        aligned_if_skipped = _count_corresponding(a, b, 0, int(skip_in_b))
    return aligned_if_paired >= aligned_if_skipped


def _count_corresponding(a: SectionQueue, b: SectionQueue, skip_in_a: int, skip_in_b: int) -> int:
    """Count the upcoming pairs of sections that would correspond after skipping this many sections in each queue."""
    sections_a = islice(a.upcoming(), skip_in_a, None)
    sections_b = islice(b.upcoming(), skip_in_b, None)
    return sum(map(_sections_correspond, sections_a, sections_b))


def _sections_correspond(a: Section, b: Section) -> bool:
    """Return True for two tables with the same L and N, or two curves with the same subject or the same rough shape."""
    if isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve):
        if a.subject and a.subject == b.subject:
            return True
        return _same_shape(a, b)
    return _print_order_key(a) == _print_order_key(b)


def _same_shape(a: PrintedCurve, b: PrintedCurve) -> bool:
    """Return True if two curves have the same length, and roughly equal probabilities at a few sampled points."""
    return len(a.cells) == len(b.cells) and all(map(_roughly_equal, a.sampled_probabilities, b.sampled_probabilities))


def _roughly_equal(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=_SHAPE_TOLERANCE, abs_tol=NEGLIGIBLE)


def _print_order_key(section: Section) -> tuple[float, float]:
    """Return a sort key for the order in which a case prints its sections: tables by L and then N, and curves last."""
    if isinstance(section, PrintedTable):
        return section.past, section.future
    return inf, inf
