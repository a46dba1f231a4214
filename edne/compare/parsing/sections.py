"""The sections of a printout as they were read back: its tables and its curves."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import Cause, CurvePlace, Part, Subject, TablePlace
from edne.compare.parsing.printed_numbers import escaped, value
from edne.emulator.compute.tables import computed_ranks
from edne.emulator.printer.page_layout import RANKS_PER_BLOCK, SUMMARY_ROWS
from edne.ibm7094.output_conversion import Fields

_Index = TypeVar("_Index", int, NDArray[np.intp])
_Value = TypeVar("_Value", bound=np.generic)
_QUOTED = 104  # characters: all of the program's longest line


@dataclass(frozen=True)
class Fault:
    """A departure from the program's own layout."""

    line: int
    cause: Cause
    problem: str


class LoneCurve(Fault):
    """The last curve is not as long as the one before it."""


@dataclass(frozen=True, eq=False)
class PrintedTable:
    past: int
    future: int
    line: int
    grid: Fields  # [row, rank - 1], with MEAN and SDEV last. A cell that was not found is empty
    faults: tuple[Fault, ...] = ()
    sound: bool = False  # known to hold nothing but usual cells
    subject = None  # only a curve has one

    @cached_property
    def cells(self) -> Fields:
        return self.in_printed_order(self.grid)

    def in_printed_order(self, grid: NDArray[_Value]) -> NDArray[_Value]:
        in_whole_blocks = self.past - self.past % RANKS_PER_BLOCK
        blocks = grid[:, :in_whole_blocks].reshape(len(grid), -1, RANKS_PER_BLOCK).swapaxes(0, 1)
        return np.concatenate((blocks, grid[:, in_whole_blocks:]), axis=None)

    @property
    def parts(self) -> tuple[Part, ...]:
        if self.past == 1:
            return Part.COMPUTED, Part.MEAN, Part.SDEV, Part.LAYOUT
        return Part.COMPUTED, Part.MIRRORED, Part.MEAN, Part.SDEV, Part.LAYOUT

    @property
    def identities(self) -> list[object]:
        """What the table would be known by in another place."""
        return [str(self)]

    def __str__(self) -> str:
        return f"table L={self.past} N={self.future}"

    def place(self, cell: int) -> TablePlace:
        rank, row = self._rank_and_row(cell)
        label = str(row) if row <= self.future else SUMMARY_ROWS[row - self.future - 1]
        return TablePlace(self.past, self.future, int(rank), label)

    def sort_into_parts(self, cells: NDArray[np.intp]) -> dict[Part, NDArray[np.bool_]]:
        rank, row = self._rank_and_row(cells)
        is_probability, is_computed = row <= self.future, rank <= computed_ranks(self.past)
        return {
            Part.COMPUTED: is_probability & is_computed,
            Part.MIRRORED: is_probability & ~is_computed,
            Part.MEAN: row == self.future + 1,
            Part.SDEV: row == self.future + 2,
        }

    def _rank_and_row(self, cell: _Index) -> tuple[_Index, _Index]:
        block, within = divmod(cell, RANKS_PER_BLOCK * len(self.grid))
        ranks_before = block * RANKS_PER_BLOCK
        row, column = divmod(within, np.minimum(RANKS_PER_BLOCK, self.past - ranks_before))
        return ranks_before + column + 1, row


@dataclass(frozen=True, eq=False)
class PrintedCurve:
    number: int
    line: int
    cells: Fields  # M, P, M, P and so on
    faults: tuple[Fault, ...] = ()
    subject: Subject | None = None
    stated: bool = False  # whether the file gives the subject, as CSV does
    sound: bool = False
    parts = (Part.CURVES, Part.LAYOUT)

    @property
    def grid(self) -> Fields:
        return self.cells

    @cached_property
    def landmarks(self) -> list[float]:
        """P at a few points, from the first to the last."""
        chances = self.cells[1::2]
        stride = 1 + len(chances) // 4
        return [value(cell) for cell in chances[::stride].tolist() + chances[-1:].tolist()]

    @property
    def identities(self) -> list[object]:
        """The curve's subject, and its shape unless that is one point, which many curves share."""
        shape = len(self.cells), *(f"{chance:.4g}" for chance in self.landmarks)
        return [identity for identity in (self.subject, shape if len(self.cells) > 2 else None) if identity]

    def __str__(self) -> str:
        return f"curve {self.number}"

    def place(self, cell: int) -> CurvePlace:
        point, axis = divmod(cell, 2)
        return CurvePlace(self.number, self.subject, point + 1, "P" if axis else "M")

    def sort_into_parts(self, cells: NDArray[np.intp]) -> dict[Part, NDArray[np.bool_]]:
        return {Part.CURVES: np.ones(len(cells), bool)}


Section = PrintedTable | PrintedCurve
Item = Section | Fault


def quoted(line: bytes) -> str:
    if not line.strip(b" "):
        return "a blank line"
    return "a form feed" if line == b"\f" else f'"{escaped(line[:_QUOTED])[:_QUOTED]}"'


def stray_line(number: int, line: bytes) -> Fault:
    return Fault(number, Cause.STRAY_LINE, f"{quoted(line.rstrip())} belongs to no table or curve")


def no_line_end(number: int, whole: bool) -> Fault:
    """The fault of a last line with no line end. The line may be `whole` all the same."""
    if whole:
        return Fault(number, Cause.SPACING, "the last line has no line end")
    return Fault(number, Cause.CUT_OFF, "the last line has no line end, so the printout is cut off")
