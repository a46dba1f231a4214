"""A file's rows of data, in named columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import folded
from edne.tabular.column import Column, Indices, Mask
from edne.tabular.dialects import Dialect
from edne.tabular.grid import Grid
from edne.tabular.layout.widths import Places
from edne.tabular.options import Options
from edne.tabular.roles import date_columns
from edne.text import first_few, printable

SAMPLE = 2000  # rows by which the header is found and the columns are judged

_MOST_NAMED = 30


@dataclass(frozen=True, eq=False)
class Table:
    name: str  # of the file
    names: list[str]
    grid: Grid
    rows: Indices
    places: Places
    dialect: Dialect
    options: Options
    remarks: str  # the text around the data, which may declare a code for gaps
    notes: tuple[str, ...] = ()
    header_line: int | None = None  # from 1, or None if the columns have no line of names

    def column(self, index: int, rows: Indices | None = None) -> Column:
        rows = self.rows if rows is None else rows
        firsts = self.grid.firsts[rows]
        cells = np.where(firsts + index < self.grid.firsts[1:][rows], firsts + index, -1)
        for at in np.flatnonzero(np.isin(rows, list(self.places))) if self.places else ():
            place = self.places[rows[at]][index]
            cells[at] = -1 if place < 0 else firsts[at] + place
        return self.grid.column(cells)

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first cells of each column."""
        return [list(self.column(index, self.rows[:SAMPLE])) for index in range(len(self.names))]

    @cached_property
    def date_columns(self) -> list[int]:
        return date_columns(self.names, self.sample)

    def find(self, wanted: str | int) -> int:
        """A column, by its name or its position from 1."""
        if isinstance(wanted, str):
            exactly = [index for index, name in enumerate(self.names) if name == wanted]
            matches = exactly or [index for index, name in enumerate(self.names) if folded(name) == folded(wanted)]
            if len(matches) > 1:
                raise InputError(
                    f"{self.name}: more than one column has that name: {self.listed(matches)}. Give a position."
                )
            if matches:
                return matches[0]
        positions = {str(index + 1): index for index in range(len(self.names))}
        if str(wanted).strip() not in positions:
            there = self.listed(range(len(self.names)))
            raise InputError(f'{self.name}: there is no column "{printable(str(wanted))}". There are: {there}.')
        return positions[str(wanted).strip()]

    def has(self, name: str) -> bool:
        return name in map(folded, self.names)

    def title(self, index: int) -> str:
        return self.names[index] or f"column {index + 1}"

    def listed(self, indices: Sequence[int]) -> str:
        told = [f'{index + 1} "{printable(self.names[index])}"'.removesuffix(' ""') for index in indices]
        return first_few(told, _MOST_NAMED)

    def lines(self, which: Mask | Indices) -> Indices:
        return self.rows[which] + 1

    def place(self, at: int | np.integer) -> str:
        return f"{self.name}, line {self.rows[at] + 1}"

    def keeping(self, rows: Mask, notes: Iterable[str] = ()) -> "Table":
        return replace(self, rows=self.rows[rows], notes=(*self.notes, *notes))
