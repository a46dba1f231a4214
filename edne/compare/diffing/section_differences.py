"""Comparison of two parsed printouts, section by section and cell by cell."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from edne.common.formatting import format_count
from edne.compare.diffing.pairing import SectionQueue, pair_sections
from edne.compare.diffing.patterns import detect_pattern
from edne.compare.diffing.single_precision import count_flushed_to_zero, rounding_limit
from edne.compare.diffing.tolerance import NumericTolerance
from edne.compare.diffing.underflow import UnderflowBounds
from edne.compare.findings import (
    NEGLIGIBLE,
    Cause,
    Cell,
    Comparison,
    Difference,
    Part,
    format_subject,
)
from edne.compare.parsing.printed_numbers import cells_equal, format_cell, parse_cells, parse_standard_cells
from edne.compare.parsing.sections import Fault, Item, LastCurveFault, PrintedCurve, Section

_PARSING_ERROR = 1e-15  # two spellings of one number may parse to doubles with this relative difference


@dataclass(frozen=True)
class _CellErrors:
    """Indices of cells in a pair of sections, with their errors. The errors are NaN for a cell that is not a number."""

    indices: NDArray[np.intp]
    absolute: NDArray[np.float64]
    relative: NDArray[np.float64]
    is_underflow: NDArray[np.bool_]  # True where underflow on the 7094 can explain the error

    def select(self, mask: NDArray[np.bool_]) -> "_CellErrors":
        """Return the cells at which `mask` is True."""
        return _CellErrors(self.indices[mask], self.absolute[mask], self.relative[mask], self.is_underflow[mask])

    def masks_by_cause(self, underflow_cause: Cause, max_rounding_error: float) -> dict[Cause, NDArray[np.bool_]]:
        """Return a mask of the cells for each cause: spelling, rounding, `underflow_cause` or a wrong value."""
        is_close = self.relative <= max_rounding_error
        return {
            Cause.SPELLING: self.relative == 0,
            Cause.LAST_DIGITS: is_close & (self.relative > 0),
            underflow_cause: self.is_underflow & ~is_close,
            Cause.VALUE: ~self.is_underflow & ~is_close,
        }


@dataclass(frozen=True)
class PrintoutComparer:
    """The comparison of one pair of printouts, which records what it finds in `comparison`.

    Cells are compared as text, or as numbers if there is a tolerance. A layout fault in either printout also counts as
    a difference.
    """

    names: tuple[str, str]
    tolerance: NumericTolerance | None
    comparison: Comparison
    underflow_bounds: UnderflowBounds | None = None  # available if the deck is known
    _unmatched_counts: Counter[Cause] = field(default_factory=Counter)
    _last_curve_messages: list[str] = field(default_factory=list)

    def compare(self, a: Iterator[Item], b: Iterator[Item]) -> None:
        """Pair the sections of two printouts, and record their faults, differing cells and unmatched sections."""
        name_a, name_b = self.names
        queue_a = SectionQueue(a, partial(self._add_fault, name_a))
        queue_b = SectionQueue(b, partial(self._add_fault, name_b))
        for first, second in pair_sections(queue_a, queue_b):
            if first:
                self._add_section_faults(first, name_a)
            if second:
                self._add_section_faults(second, name_b)
            if first and second:
                self._compare_sections(first, second)
            elif first:
                location = f"{name_b} (line {first.line} of {name_a})"
                if queue_b.had_unmatched(first):
                    self._add_unmatched(first, Cause.MOVED, f"appears earlier in {location}")
                else:
                    self._add_unmatched(first, Cause.MISSING, f"missing from {location}")
            elif second:
                location = f"{name_b} (line {second.line})"
                if queue_a.had_unmatched(second):
                    self._add_unmatched(second, Cause.MOVED, f"appears later in {location}")
                else:
                    self._add_unmatched(second, Cause.EXTRA, f"present only in {location}")
        self._drop_missing_and_extra_if_all_moved()
        self._add_last_curve_faults()

    def _drop_missing_and_extra_if_all_moved(self) -> None:
        """Remove the causes MISSING and EXTRA if every such section turned up later in the other printout."""
        moved = self._unmatched_counts[Cause.MOVED]
        missing_or_extra = self._unmatched_counts[Cause.MISSING] + self._unmatched_counts[Cause.EXTRA]
        if moved and moved == missing_or_extra:
            self.comparison.remove_causes({Cause.MISSING, Cause.EXTRA})

    def _add_last_curve_faults(self) -> None:
        """Report the deferred faults about the last curve's length as truncation, unless missing curves explain it."""
        has_missing_curves = (Part.CURVES, Cause.MISSING) in self.comparison.kinds
        if not has_missing_curves or Cause.POINT_COUNT in self.comparison.causes:
            for message in self._last_curve_messages:
                self.comparison.add(Part.LAYOUT, Cause.CUT_OFF, message)

    def _add_section_faults(self, section: Section, file_name: str) -> None:
        """Record each layout fault that the parser found in a section."""
        for fault in section.faults:
            self._add_fault(f"{_section_title(section)}: {file_name}", fault)

    def _add_fault(self, location: str, fault: Fault) -> None:
        """Record a layout fault. A tolerance accepts faults in spacing, and a LastCurveFault is deferred to the end."""
        message = f"{location}, line {fault.line}: {fault.problem}"
        if isinstance(fault, LastCurveFault):
            self._last_curve_messages.append(message)
        elif not (self.tolerance and fault.cause is Cause.SPACING):
            self.comparison.add(Part.LAYOUT, fault.cause, message)

    def _add_unmatched(self, section: Section, cause: Cause, problem: str) -> None:
        """Record a section that is missing, extra or moved."""
        part = Part.CURVES if isinstance(section, PrintedCurve) else Part.LAYOUT
        self.comparison.add(part, cause, f"{_section_title(section)}: {problem}")
        self._unmatched_counts[cause] += 1

    def _compare_sections(self, a: Section, b: Section) -> None:
        """Record the differences between two corresponding tables or curves."""
        if isinstance(a, PrintedCurve) and isinstance(b, PrintedCurve):
            self._compare_subjects(a, b)
            if not a.subject:
                a = replace(a, subject=b.subject)
            if len(a.cells) != len(b.cells):
                points_a = format_count(len(a.cells) // 2, "point")
                counts = f"{points_a} in {self.names[0]}, but {len(b.cells) // 2:,} in {self.names[1]}"
                self.comparison.add(Part.CURVES, Cause.POINT_COUNT, f"{_section_title(a)}: {counts}")
                self.comparison.wrong_point_counts.add(len(b.cells) // 2)
        self.comparison.parts_compared.update(a.parts)
        self.comparison.cells_compared += min(a.grid.size, b.grid.size)
        if a.is_standard and (a.grid is b.grid or a.grid.tobytes() == b.grid.tobytes()):
            return
        errors = self._apply_tolerance(_measure_errors(a, b, self.underflow_bounds))
        if len(errors.indices):
            self._add_differing_cells(a, b, errors)

    def _compare_subjects(self, a: PrintedCurve, b: PrintedCurve) -> None:
        """Record a difference if the L, N and k that a CSV states for one curve contradict those of the other."""
        name_a, name_b = self.names
        for curve, other, name in ((b, a, name_b), (a, b, name_a)):
            if curve.is_subject_stated and other.subject and other.subject != curve.subject:
                claim = f"{name}, line {curve.line} labels this curve as{format_subject(curve.subject)}"
                self.comparison.add(Part.CURVES, Cause.CHANGED_LINE, f"{_section_title(other)}: {claim}")
                return

    def _apply_tolerance(self, errors: _CellErrors) -> _CellErrors:
        """Return the errors that the tolerance does not accept, and update the comparison's `worst` and its counts.

        Any tolerance accepts the errors that the deck shows to be due to underflow.
        """
        limits = self.tolerance or NumericTolerance()
        if self.tolerance and self.underflow_bounds:
            is_beyond_limits = (errors.relative > limits.relative) & (errors.absolute > limits.absolute)
            self.comparison.by_underflow += int(np.count_nonzero(errors.is_underflow & is_beyond_limits))
            errors = errors.select(~errors.is_underflow)
        relative_beyond_atol = errors.relative[errors.absolute > limits.absolute]
        self.comparison.worst = float(relative_beyond_atol.max(initial=self.comparison.worst))
        if not self.tolerance:
            return errors
        within_rtol = errors.relative <= limits.relative
        within_atol = errors.absolute <= limits.absolute
        self.comparison.by_atol += int(np.count_nonzero(within_atol & ~within_rtol))
        return errors.select(~(within_rtol | within_atol))

    def _add_differing_cells(self, a: Section, b: Section, errors: _CellErrors) -> None:
        """Add the cells that differ between two tables, or two curves, to the running comparison.

        This counts and describes the cells, and notes any pattern that they share. It then records the likely cause of
        the differences in each `Part` of the printout, with examples and the largest rounding error.
        """
        comparison = self.comparison
        comparison.cells_differing += len(errors.indices)
        messages = (difference.message for difference in self._describe_cells(a, b, errors))
        comparison.count_differences(len(errors.indices), messages)
        changed_values = errors.indices[errors.relative != 0]
        if len(changed_values):
            comparison.patterns.add(detect_pattern(a, b, changed_values))

        part_masks = a.masks_by_part(errors.indices)
        underflow_cause = Cause.KNOWN_UNDERFLOW if self.underflow_bounds else Cause.UNDERFLOW
        cause_masks = errors.masks_by_cause(underflow_cause, rounding_limit(a))
        wrong_values = errors.indices[cause_masks[Cause.VALUE]]
        if len(wrong_values):
            comparison.wrong_values += len(wrong_values)
            comparison.flushed_to_zero += count_flushed_to_zero(a, b, wrong_values)
        for cause, has_cause in cause_masks.items():
            if not has_cause.any():
                continue
            comparison.add_examples(cause, self._describe_cells(a, b, errors.select(has_cause)))
            for part, is_in_part in part_masks.items():
                relative_errors = errors.relative[has_cause & is_in_part]
                if not len(relative_errors):
                    continue
                comparison.kinds.add((part, cause))
                if cause is Cause.LAST_DIGITS:
                    comparison.record_rounding_error(part, float(relative_errors.max()))

    def _describe_cells(self, a: Section, b: Section, errors: _CellErrors) -> Iterator[Difference]:
        """Yield a Difference for each cell, with a message that gives its location, both texts and the error."""
        for index, relative_error in zip(errors.indices, errors.relative, strict=True):
            cell = Cell(a.place(int(index)), format_cell(a.cells[index]), format_cell(b.cells[index]))
            texts = f"{cell.expected or 'nothing'} in {self.names[0]}, {cell.actual or 'nothing'} in {self.names[1]}"
            yield Difference(f"{cell.place}: {texts} ({_describe_error(cell, relative_error)})", cell)


def _measure_errors(a: Section, b: Section, underflow_bounds: UnderflowBounds | None) -> _CellErrors:
    """Return the absolute and relative errors of the cells that differ as text, or that are not numbers."""
    common_length = min(len(a.cells), len(b.cells))
    cells_a = a.cells[:common_length]
    cells_b = b.cells[:common_length]
    needs_checking = ~cells_equal(cells_a, cells_b)
    if not a.is_standard:
        needs_checking |= np.isnan(parse_cells(cells_a))
    indices = np.flatnonzero(needs_checking)

    parse = parse_standard_cells if a.is_standard and b.is_standard else parse_cells
    both_sides = np.concatenate((cells_a.take(indices), cells_b.take(indices)))
    values_a, values_b = parse(both_sides).reshape(2, -1)
    with np.errstate(invalid="ignore", over="ignore"):
        absolute = np.abs(values_a - values_b)
        magnitude = np.maximum(np.abs(values_a), np.abs(values_b))
        relative = np.minimum(absolute / magnitude, 2)  # it can exceed 2 only if the subtraction overflowed
    is_same_number = (absolute == 0) | (relative < _PARSING_ERROR)
    absolute[is_same_number] = 0
    relative[is_same_number] = 0

    if not underflow_bounds:
        return _CellErrors(indices, absolute, relative, is_underflow=absolute <= NEGLIGIBLE)
    is_underflow = (np.minimum(values_a, values_b) == 0) & ~is_same_number
    if is_underflow.any():
        is_underflow &= np.maximum(values_a, values_b) <= underflow_bounds.upper_bounds(a)[indices]
    return _CellErrors(indices, absolute, relative, is_underflow)


def _section_title(section: Section) -> str:
    """Return a section's name in messages, such as "table L=16 N=4" or "curve 1 (L=16 N=4 k=0)"."""
    return f"{section}{format_subject(section.subject)}"


def _describe_error(cell: Cell, relative_error: float) -> str:
    """Return a phrase for how a cell differs: it is missing, not a number, another value or another spelling."""
    if not cell.expected or not cell.actual:
        return "missing"
    if np.isnan(relative_error):
        return "not a number"
    if relative_error:
        return f"relative difference {relative_error:.2g}"
    return "the same number, formatted differently"
