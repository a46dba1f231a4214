"""How two printouts differ, section by section and cell by cell."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from edne.compare.diffing.pairing import Side, pairs
from edne.compare.diffing.patterns import pattern_of
from edne.compare.diffing.tolerance import NumericTolerance
from edne.compare.diffing.underflow import Underflows
from edne.compare.findings import LAST_DIGITS, NEGLIGIBLE, Cause, Cell, Comparison, Difference, Part, label_of
from edne.compare.parsing.printed_numbers import same_text, shown, usual_values, values
from edne.compare.parsing.sections import Fault, Item, LoneCurve, PrintedCurve, Section

_SAME_NUMBER = 1e-15  # relative: what reading two spellings of one number into doubles can leave between them


@dataclass(frozen=True)
class _Gaps:
    """Some cells of two sections, and how far apart they are. NaN is for a cell that is not a number."""

    cells: NDArray[np.intp]
    absolute: NDArray[np.float64]
    relative: NDArray[np.float64]
    underflowed: NDArray[np.bool_]

    def only(self, chosen: NDArray[np.bool_]) -> "_Gaps":
        return _Gaps(self.cells[chosen], self.absolute[chosen], self.relative[chosen], self.underflowed[chosen])

    def sort_by_cause(self, underflow: Cause) -> dict[Cause, NDArray[np.bool_]]:
        is_close = self.relative <= LAST_DIGITS
        return {
            Cause.SPELLING: self.relative == 0,
            Cause.LAST_DIGITS: is_close & (self.relative > 0),
            underflow: self.underflowed & ~is_close,
            Cause.VALUE: ~self.underflowed & ~is_close,
        }


@dataclass(frozen=True)
class Comparer:
    """Compares text for text, or with a tolerance number for number. A fault in either printout is a difference."""

    names: tuple[str, str]
    tolerance: NumericTolerance | None
    found: Comparison
    underflows: Underflows | None = None  # if the deck is known
    _unmatched: Counter[Cause] = field(default_factory=Counter)
    _lone_curves: list[str] = field(default_factory=list)

    def compare(self, a: Iterator[Item], b: Iterator[Item]) -> None:
        name_a, name_b = self.names
        side_a, side_b = Side(a, partial(self._add_fault, name_a)), Side(b, partial(self._add_fault, name_b))
        for first, second in pairs(side_a, side_b):
            for section, name in (first, name_a), (second, name_b):
                for fault in section.faults if section else ():
                    self._add_fault(f"{_titled(section)}: {name}", fault)
            if first and second:
                self._compare_sections(first, second)
            elif first:
                where = f"{name_b} (line {first.line} of {name_a})"
                if side_b.had_earlier(first):
                    self._add_unmatched(first, Cause.MOVED, f"comes earlier in {where}")
                else:
                    self._add_unmatched(first, Cause.MISSING, f"missing from {where}")
            elif second:
                where = f"{name_b} (line {second.line} of {name_b})"
                if side_a.had_earlier(second):
                    self._add_unmatched(second, Cause.MOVED, f"comes later in {where}")
                else:
                    self._add_unmatched(second, Cause.EXTRA, f"extra in {where}")
        self._settle()

    def _settle(self) -> None:
        """What only the end shows: that every stray section has turned up, and why the last curve is alone."""
        if 0 < self._unmatched[Cause.MOVED] == self._unmatched[Cause.MISSING] + self._unmatched[Cause.EXTRA]:
            self.found.withdraw({Cause.MISSING, Cause.EXTRA})
        if (Part.CURVES, Cause.MISSING) not in self.found.kinds or Cause.POINT_COUNT in self.found.causes:
            for sentence in self._lone_curves:
                self.found.add(Part.LAYOUT, Cause.CUT_OFF, sentence)

    def _add_fault(self, where: str, fault: Fault) -> None:
        sentence = f"{where}, line {fault.line}: {fault.problem}"
        if isinstance(fault, LoneCurve):
            self._lone_curves.append(sentence)
        elif not (self.tolerance and fault.cause is Cause.SPACING):
            self.found.add(Part.LAYOUT, fault.cause, sentence)

    def _add_unmatched(self, section: Section, cause: Cause, problem: str) -> None:
        part = Part.CURVES if isinstance(section, PrintedCurve) else Part.LAYOUT
        self.found.add(part, cause, f"{section}: {problem}{label_of(section.subject)}")
        self._unmatched[cause] += 1

    def _compare_sections(self, a: Section, b: Section) -> None:
        if isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve):
            self._compare_subjects(a, b)
            a = a if a.subject else replace(a, subject=b.subject)
            if len(a.cells) != len(b.cells):
                counts = f"{len(a.cells) // 2} points in {self.names[0]}, {len(b.cells) // 2} in {self.names[1]}"
                self.found.add(Part.CURVES, Cause.POINT_COUNT, f"{_titled(a)}: {counts}")
                self.found.wrong_point_counts.add(len(b.cells) // 2)
        self.found.parts_compared.update(a.parts)
        self.found.cells_compared += min(a.grid.size, b.grid.size)
        if a.sound and (a.grid is b.grid or a.grid.tobytes() == b.grid.tobytes()):
            return
        differing = self._beyond_tolerance(_gaps(a, b, self.underflows))
        if len(differing.cells):
            self._add_cells(a, b, differing)

    def _compare_subjects(self, a: PrintedCurve, b: PrintedCurve) -> None:
        # A CSV says which curve it holds, and may be wrong.
        for curve, other, name in (b, a, self.names[1]), (a, b, self.names[0]):
            if curve.stated and other.subject and other.subject != curve.subject:
                claim = f"{name}, line {curve.line} says that it is{label_of(curve.subject)}"
                self.found.add(Part.CURVES, Cause.CHANGED_LINE, f"{_titled(other)}: {claim}")
                return

    def _beyond_tolerance(self, gaps: _Gaps) -> _Gaps:
        """The gaps that the tolerance does not pass. It also keeps the worst difference, tolerated or not."""
        allowed = self.tolerance or NumericTolerance()
        if self.tolerance and self.underflows:
            gaps = gaps.only(~gaps.underflowed)
        beyond_absolute = gaps.relative[gaps.absolute > allowed.absolute]
        self.found.worst = float(beyond_absolute.max(initial=self.found.worst))
        if not self.tolerance:
            return gaps
        by_rtol, by_atol = gaps.relative <= allowed.relative, gaps.absolute <= allowed.absolute
        self.found.by_atol += int(np.count_nonzero(by_atol & ~by_rtol))
        return gaps.only(~(by_rtol | by_atol))

    def _add_cells(self, a: Section, b: Section, gaps: _Gaps) -> None:
        self.found.cells_differing += len(gaps.cells)
        self.found.count(len(gaps.cells), (difference.sentence for difference in self._described(a, b, gaps)))
        if len(other_numbers := gaps.cells[gaps.relative != 0]):
            self.found.patterns.add(pattern_of(a, b, other_numbers))
        parts = a.sort_into_parts(gaps.cells)
        underflow = Cause.KNOWN_UNDERFLOW if self.underflows else Cause.UNDERFLOW
        for cause, has_cause in gaps.sort_by_cause(underflow).items():
            if not has_cause.any():
                continue
            self.found.illustrate(cause, self._described(a, b, gaps.only(has_cause)))
            for part, is_in_part in parts.items():
                relative = gaps.relative[has_cause & is_in_part]
                if len(relative):
                    self.found.kinds.add((part, cause))
                if len(relative) and cause is Cause.LAST_DIGITS:
                    self.found.widen_last_digits(part, float(relative.max()))

    def _described(self, a: Section, b: Section, gaps: _Gaps) -> Iterator[Difference]:
        for index, gap in zip(gaps.cells, gaps.relative, strict=True):
            cell = Cell(a.place(int(index)), shown(a.cells[index]), shown(b.cells[index]))
            both = f"{cell.expected or 'nothing'} in {self.names[0]}, {cell.found or 'nothing'} in {self.names[1]}"
            yield Difference(f"{cell.place}: {both} ({_verdict(cell, gap)})", cell)


def _gaps(a: Section, b: Section, underflows: Underflows | None) -> _Gaps:
    """The gaps in the cells that are not the same text, or are not numbers."""
    shared = min(len(a.cells), len(b.cells))
    left, right = a.cells[:shared], b.cells[:shared]
    is_suspect = ~same_text(left, right)
    if not a.sound:
        is_suspect |= np.isnan(values(left))
    suspects = np.flatnonzero(is_suspect)
    read = usual_values if a.sound and b.sound else values
    x, y = read(np.concatenate((left.take(suspects), right.take(suspects)))).reshape(2, -1)
    with np.errstate(invalid="ignore", over="ignore"):
        absolute = np.abs(x - y)
        relative = np.minimum(absolute / np.maximum(np.abs(x), np.abs(y)), 2)  # the difference may overflow
    is_same = (absolute == 0) | (relative < _SAME_NUMBER)
    absolute[is_same] = relative[is_same] = 0
    if not underflows:
        return _Gaps(suspects, absolute, relative, absolute <= NEGLIGIBLE)
    underflowed = (np.minimum(x, y) == 0) & ~is_same
    if underflowed.any():
        underflowed &= np.maximum(x, y) <= underflows.ceilings(a)[suspects]
    return _Gaps(suspects, absolute, relative, underflowed)


def _titled(section: Section | None) -> str:
    return f"{section}{label_of(section.subject)}" if section else ""


def _verdict(cell: Cell, gap: float) -> str:
    if not cell.expected or not cell.found:
        return "missing"
    if np.isnan(gap):
        return "not a number"
    return f"relative difference {gap:.2g}" if gap else "written differently"
