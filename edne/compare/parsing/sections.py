"""The types that the parsers return: tables, curves, and faults in their layout.

Tables and curves share one interface, so that `diffing` can treat both as a sequence of cells in printed order.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import Cause, CurvePlace, Part, Subject, TablePlace
from edne.compare.parsing.printed_numbers import escape_bytes, parse_cell
from edne.emulator.compute.tables import computed_rank_count
from edne.emulator.printer.page_layout import RANKS_PER_BLOCK, SUMMARY_ROWS
from edne.ibm7094.output_conversion import Fields

_Index = TypeVar("_Index", int, NDArray[np.intp])
_Value = TypeVar("_Value", bound=np.generic)
_MAX_QUOTED_LENGTH = 104  # enough for the program's longest line


@dataclass(frozen=True)
class Fault:
    """A departure from the program's own layout, with its line number and a message (`problem`)."""

    line: int
    cause: Cause
    problem: str


class LastCurveFault(Fault):
    """The fault that the last curve does not follow another of the same length, which suggests truncation."""


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """The table for one L and N, as it was read from a printout."""

    past: int
    future: int
    line: int  # the number of its first line
    grid: Fields  # indexed by [row, rank - 1], with the MEAN and SDEV rows last. A missing cell is empty
    faults: tuple[Fault, ...] = ()
    is_standard: bool = False  # True if every cell is known to be in the standard format
    subject = None  # only a curve has a subject

    @cached_property
    def cells(self) -> Fields:
        """All the cells, in printed order."""
        return self.flatten_in_printed_order(self.grid)

    def flatten_in_printed_order(self, grid: NDArray[_Value]) -> NDArray[_Value]:
        """Flatten an array of the table's shape in printed order: by block of four ranks, then row, then rank."""
        ranks_in_full_blocks = self.past - self.past % RANKS_PER_BLOCK
        full_blocks = grid[:, :ranks_in_full_blocks].reshape(len(grid), -1, RANKS_PER_BLOCK).swapaxes(0, 1)
        return np.concatenate((full_blocks, grid[:, ranks_in_full_blocks:]), axis=None)

    @property
    def parts(self) -> tuple[Part, ...]:
        """The parts of the output that this table contains."""
        if self.past == 1:
            return Part.COMPUTED, Part.MEAN, Part.SDEV, Part.LAYOUT
        return Part.COMPUTED, Part.MIRRORED, Part.MEAN, Part.SDEV, Part.LAYOUT

    @property
    def identity_keys(self) -> list[object]:
        """Hashable keys by which the table can be recognised at another position in a printout."""
        return [str(self)]

    def __str__(self) -> str:
        return f"table L={self.past} N={self.future}"

    def place(self, cell_index: int) -> TablePlace:
        """Return the rank and row label of the cell at this index of `cells`."""
        rank, row = self._rank_and_row(cell_index)
        if row <= self.future:
            label = str(row)
        else:
            label = SUMMARY_ROWS[row - self.future - 1]
        return TablePlace(self.past, self.future, int(rank), label)

    def masks_by_part(self, cell_indices: NDArray[np.intp]) -> dict[Part, NDArray[np.bool_]]:
        """Return a mask for each part of the table, which shows which of these cells belong to it."""
        rank, row = self._rank_and_row(cell_indices)
        is_probability = row <= self.future
        is_computed = rank <= computed_rank_count(self.past)
        return {
            Part.COMPUTED: is_probability & is_computed,
            Part.MIRRORED: is_probability & ~is_computed,
            Part.MEAN: row == self.future + 1,
            Part.SDEV: row == self.future + 2,
        }

    def _rank_and_row(self, cell_index: _Index) -> tuple[_Index, _Index]:
        """Convert an index of `cells`, or an array of them, to the rank (from 1) and the row (from 0)."""
        block, index_in_block = divmod(cell_index, RANKS_PER_BLOCK * len(self.grid))
        ranks_before = block * RANKS_PER_BLOCK
        block_width = np.minimum(RANKS_PER_BLOCK, self.past - ranks_before)
        row, column = divmod(index_in_block, block_width)
        return ranks_before + column + 1, row


@dataclass(frozen=True, eq=False)
class PrintedCurve:
    """A curve of the probability P against the rank M, as it was read from a printout."""

    number: int  # its position among the printout's curves, from 1
    line: int  # the number of its first line
    cells: Fields  # M, P, M, P and so on
    faults: tuple[Fault, ...] = ()
    subject: Subject | None = None  # its L, N and k, if they are known
    is_subject_stated: bool = False  # True if the file states the subject, as a CSV does
    is_standard: bool = False  # True if every cell is known to be in the standard format
    parts = (Part.CURVES, Part.LAYOUT)

    @property
    def grid(self) -> Fields:
        """The same array as `cells`, under the name that a table uses."""
        return self.cells

    @cached_property
    def sampled_probabilities(self) -> list[float]:
        """P at a few evenly spaced points, including the first and the last."""
        probabilities = self.cells[1::2]
        stride = 1 + len(probabilities) // 4
        sampled_cells = probabilities[::stride].tolist() + probabilities[-1:].tolist()
        return [parse_cell(cell) for cell in sampled_cells]

    @property
    def identity_keys(self) -> list[object]:
        """Hashable keys by which the curve can be recognised at another position: its subject and its rough shape."""
        keys: list[object] = []
        if self.subject:
            keys.append(self.subject)
        if len(self.cells) > 2:  # a single point does not identify a curve, because many curves share it
            rounded = [f"{probability:.4g}" for probability in self.sampled_probabilities]
            keys.append((len(self.cells), *rounded))
        return keys

    def __str__(self) -> str:
        return f"curve {self.number}"

    def place(self, cell_index: int) -> CurvePlace:
        """Return the point and axis of the cell at this index of `cells`."""
        point, axis = divmod(cell_index, 2)
        return CurvePlace(self.number, self.subject, point + 1, ("M", "P")[axis])

    def masks_by_part(self, cell_indices: NDArray[np.intp]) -> dict[Part, NDArray[np.bool_]]:
        """Return one mask that assigns all these cells to `Part.CURVES`."""
        return {Part.CURVES: np.ones(len(cell_indices), bool)}


Section = PrintedTable | PrintedCurve
Item = Section | Fault  # anything that a parser yields


def quote_line(line: bytes) -> str:
    """Return a line for use in a message: quoted, escaped and truncated, or described if it has no visible text."""
    if not line.strip(b" "):
        return "a blank line"
    if line == b"\f":
        return "a form feed"
    escaped = escape_bytes(line[:_MAX_QUOTED_LENGTH])
    return f'"{escaped[:_MAX_QUOTED_LENGTH]}"'


def stray_line_fault(line_number: int, line: bytes) -> Fault:
    """Return the fault for a line that belongs to no table or curve."""
    return Fault(line_number, Cause.STRAY_LINE, f"{quote_line(line.rstrip())} belongs to no table or curve")


def missing_newline_fault(line_number: int, is_complete: bool) -> Fault:
    """Return the fault for a last line with no newline: spacing if the line is complete, and truncation if not."""
    if is_complete:
        return Fault(line_number, Cause.SPACING, "the last line does not end with a newline")
    return Fault(line_number, Cause.CUT_OFF, "the last line is incomplete, so the printout is truncated")
