"""A file's rows of data, in named columns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edne.common.arrays import Indices, Mask
from edne.common.text_files import join_first, printable, quote_for_shell
from edne.errors import InputError, Message
from edne.pickle_compat import old_name_lookup_for
from edne.tabular.column_roles import deserves_a_look
from edne.tabular.dialects import Dialect
from edne.tabular.layout.row_labels import is_unit
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import Row, normalise_name
from edne.tabular.parsing.column import Column
from edne.tabular.parsing.grid import CellPositions, Grid

SAMPLE_ROWS = 2000  # rows by which the header is found and the columns are judged

_RUN = 100  # rows
_GLANCE = 5  # rows
_MOST_NAMED = 30


@dataclass(frozen=True, eq=False)
class DataTable:
    name: str  # of the file
    names: list[str]
    grid: Grid
    rows: Indices
    places: CellPositions
    dialect: Dialect
    options: ReadOptions
    remarks: str  # the text around the data, which may declare a code for gaps
    notes: tuple[Note, ...] = ()
    header_line: int | None = None  # from 1, or None if the columns have no line of names
    units: Sequence[Row] = ()  # the rows of the header below its names
    encoding_advice: str | Message = ""  # for garbled text. An error carries no notes, so it must give this itself
    taken_out: Sequence[tuple[str, Indices]] = ()  # each --where with !=, and the rows of the grid that it left out
    from_index: int = 0  # how many of the last columns were a DataFrame's index

    def column(self, index: int, rows: Indices | None = None) -> Column:
        return self.grid.column_of(index, self.rows if rows is None else rows, self.places)

    @cached_property
    def sampled(self) -> Indices:
        """Which rows stand for all. They come in runs, which keep their steps, from the first row to the last."""
        if len(self.rows) <= SAMPLE_ROWS:
            return np.arange(len(self.rows))
        starts = np.linspace(0, len(self.rows) - _RUN, SAMPLE_ROWS // _RUN).astype(np.intp)
        return (starts[:, None] + np.arange(_RUN)).ravel()

    @cached_property
    def sample(self) -> "CellSample":
        return CellSample(self)

    @cached_property
    def candidate_date_columns(self) -> list[int]:
        """The columns that a glance at the first rows does not rule out as dates."""
        rows = [self._cells_of(row) for row in self.rows[:_GLANCE].tolist()]
        return [
            index for index, name in enumerate(self.names) if deserves_a_look(name, [cells[index] for cells in rows])
        ]

    def find(self, wanted: str | int) -> int:
        """A column, by its name or its position from 1. A number that is no position may be a name."""
        positions = {str(index + 1): index for index in range(len(self.names))}
        is_a_position = not isinstance(wanted, str) and wanted in range(1, len(self.names) - self.from_index + 1)
        matches = [] if is_a_position else self._named(str(wanted))
        if len(matches) > 1:
            there = self.describe_columns(matches)
            raise InputError(f"{self.name}: more than one column has that name: ", there, ". Give a position.")
        if matches:
            return matches[0]
        if str(wanted).strip() not in positions:
            there = self.describe_columns(range(len(self.names)))
            if self.header_line and not any(self.names):
                misfit = f"The header in line {self.header_line} does not fit the columns, so give a position"
                there = Message(there, ". ", misfit)
            raise InputError(f'{self.name}: there is no column "{printable(str(wanted))}". There are: ', there, ".")
        return positions[str(wanted).strip()]

    def has(self, name: str) -> bool:
        return normalise_name(name) in map(normalise_name, self.names)

    def unit(self, index: int) -> str:
        """Empty if the header gives none."""
        cells = (row.cell(index) for row in self.units)
        return next((cell for cell in cells if cell not in ("", "-") and is_unit(cell)), "")

    def title(self, index: int) -> str:
        return self.names[index] or f"column {index + 1}"

    def describe_columns(self, indices: Sequence[int]) -> Message:
        described = [
            f'{index + 1} "{printable(self.names[index])}"' if self.names[index] else str(index + 1)
            for index in indices
        ]
        return Message(join_first(described, _MOST_NAMED), self.encoding_advice)

    def where_flag(self, index: int, sign: str, text: str) -> str:
        """The --where that advice gives. A name that would not find the column gives way to its position."""
        name = self.names[index]
        if not name or name.startswith("-") or name.endswith("!") or "=" in name or self.names.count(name) > 1:
            name = str(index + 1)
        return f"--where {quote_for_shell(name + sign + text)}"

    def lines(self, which: Mask | Indices) -> Indices:
        return self.grid.lines_of(self.rows[which])

    def place(self, at: int | np.integer) -> Message:
        return Message(f"{self.name}, line {self.lines(np.array([at]))[0]}", self.encoding_advice)

    def select_rows(self, rows: Mask | Indices, notes: Iterable[Note] = ()) -> "DataTable":
        return replace(self, rows=self.rows[rows], notes=(*self.notes, *notes))

    def _named(self, wanted: str) -> list[int]:
        """The columns named exactly so, or else in any case."""
        exactly = [index for index, name in enumerate(self.names) if name == wanted]
        return exactly or [
            index for index, name in enumerate(self.names) if normalise_name(name) == normalise_name(wanted)
        ]

    def _cells_of(self, row: int) -> list[str]:
        """A row's cells, one for each name."""
        if row in self.places:
            return [self.column(index, np.array([row]))[0] for index in range(len(self.names))]
        cells = self.grid.row(row).cells
        return cells + [""] * (len(self.names) - len(cells))


class CellSample:
    """The cells of each column in the sampled rows. A column is read when it is first asked for."""

    def __init__(self, table: DataTable) -> None:
        self._table = table
        self._columns: dict[int, list[str]] = {}

    def __getitem__(self, index: int) -> list[str]:
        if index not in self._columns:
            self._columns[index] = list(self._table.column(index, self._table.rows[self._table.sampled]))
        return self._columns[index]

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.__getitem__, range(len(self._table.names)))


__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
