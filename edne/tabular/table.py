"""`DataTable`, which holds the data rows of a file or DataFrame as named columns of text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edne.common.arrays import Indices, Mask
from edne.common.text_files import join_first, printable, quote_for_shell
from edne.errors import InputError, Message
from edne.pickle_compat import old_name_lookup_for
from edne.tabular.column_roles import is_date_column_candidate
from edne.tabular.dialects import Dialect
from edne.tabular.layout.row_labels import is_unit
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import Row, normalise_name
from edne.tabular.parsing.column import Column
from edne.tabular.parsing.grid import CellPositions, Grid

SAMPLE_ROWS = 2000  # the number of rows that are examined to find the header and to classify the columns

_SAMPLE_RUN_ROWS = 100  # The sample consists of runs of this many consecutive rows.
_ROWS_SCREENED_FOR_DATES = 5
_MAX_COLUMNS_LISTED = 30


@dataclass(frozen=True, eq=False)
class DataTable:
    """The data rows of a file or DataFrame, as named columns of unparsed cells.

    A row can be identified in three ways: by its position among the table's data rows, by its index in the grid
    (`rows[position]`), and by its line number in the file. Methods take positions unless they say otherwise.
    """

    name: str  # the file's name, for messages
    names: list[str]  # the column names, with "" for an unnamed column
    grid: Grid  # all rows of the file, including those that are not data
    rows: Indices  # the grid indices of the data rows
    places: CellPositions  # locates the cells of rows whose cells do not map to the columns in order
    dialect: Dialect
    options: ReadOptions
    remarks: str  # the text above and below the data, which may declare a missing-value code
    notes: tuple[Note, ...] = ()
    header_line: int | None = None  # counted from 1, or None if no line names the columns
    units: Sequence[Row] = ()  # the header rows below the column names
    encoding_advice: str | Message = ""  # added to errors if the header is garbled, because an error shows no notes
    taken_out: Sequence[tuple[str, Indices]] = ()  # each --where flag with !=, and the grid rows that it removed
    from_index: int = 0  # the number of trailing columns that came from a DataFrame's index
    fill_values: Sequence[tuple[str, float]] = ()  # column names, each with a number that its array defines as missing

    def column(self, index: int, rows: Indices | None = None) -> Column:
        """Return a column's cells in all data rows, or only in `rows`, which are grid indices."""
        if rows is None:
            rows = self.rows
        return self.grid.extract_column(index, rows, self.places)

    @cached_property
    def sampled(self) -> Indices:
        """The positions of up to `SAMPLE_ROWS` rows that represent the table, from its first row to its last.

        A long table is sampled in runs of consecutive rows, which preserve the steps from one row to the next.
        """
        if len(self.rows) <= SAMPLE_ROWS:
            return np.arange(len(self.rows))
        run_count = SAMPLE_ROWS // _SAMPLE_RUN_ROWS
        run_starts = np.linspace(0, len(self.rows) - _SAMPLE_RUN_ROWS, run_count).astype(np.intp)
        return (run_starts[:, None] + np.arange(_SAMPLE_RUN_ROWS)).ravel()

    @cached_property
    def sample(self) -> "CellSample":
        """The cells of the sampled rows, as a list for each column index."""
        return CellSample(self)

    @cached_property
    def candidate_date_columns(self) -> list[int]:
        """The indices of the columns that might hold dates, judging only by their names and the first few rows."""
        first_rows = [self._row_cells(row) for row in self.rows[:_ROWS_SCREENED_FOR_DATES].tolist()]
        return [
            index
            for index, name in enumerate(self.names)
            if is_date_column_candidate(name, [cells[index] for cells in first_rows])
        ]

    def find_column(self, wanted: str | int) -> int:
        """Return the index of the column with this name, or at this position counted from 1.

        A string is tried first as a name, and an integer first as a position. Raise InputError if there is no such
        column, or if several columns have the name.
        """
        own_positions = range(1, len(self.names) - self.from_index + 1)
        is_position = not isinstance(wanted, str) and wanted in own_positions
        matches = [] if is_position else self._columns_named(str(wanted))
        if len(matches) > 1:
            columns = self.describe_columns(matches)
            raise InputError(
                f"{self.name}: more than one column has that name: ", columns, ". Give the column's position instead."
            )
        if matches:
            return matches[0]
        index_by_position = {str(index + 1): index for index in range(len(self.names))}
        position = str(wanted).strip()
        if position not in index_by_position:
            raise self._no_such_column_error(wanted)
        return index_by_position[position]

    def has_column(self, name: str) -> bool:
        """Return True if a column has this name, ignoring case and spacing."""
        return normalise_name(name) in map(normalise_name, self.names)

    def unit(self, index: int) -> str:
        """Return the unit that the header gives for a column, or "" if it gives none."""
        for row in self.units:
            cell = row.cell(index)
            if cell not in ("", "-") and is_unit(cell):
                return cell
        return ""

    def title(self, index: int) -> str:
        """Return a column's name, or a label such as "column 3" if it has none."""
        return self.names[index] or f"column {index + 1}"

    def describe_columns(self, indices: Sequence[int]) -> Message:
        """List columns by position and name for an error message, as in `1 "year", 2 "flow"`."""
        descriptions = []
        for index in indices:
            description = str(index + 1)
            if self.names[index]:
                description += f' "{printable(self.names[index])}"'
            descriptions.append(description)
        return Message(join_first(descriptions, _MAX_COLUMNS_LISTED), self.encoding_advice)

    def where_flag(self, index: int, operator: str, text: str, flag: str = "--where") -> str:
        """Return a flag such as `--where site=Mill`, quoted for the shell, for a message to suggest.

        `operator` is "=" or "!=". The column is identified by its position if its name would not work in the flag.
        """
        name = self.names[index]
        if not name or name.startswith("-") or name.endswith("!") or "=" in name or self.names.count(name) > 1:
            name = str(index + 1)
        return f"{flag} {quote_for_shell(name + operator + text)}"

    def lines(self, rows: Mask | Indices) -> Indices:
        """Return the line numbers in the file of these data rows."""
        return self.grid.line_numbers(self.rows[rows])

    def location(self, row: int | np.integer) -> Message:
        """Return the location of a data row for an error message, such as "flows.csv, line 7"."""
        line = self.lines(np.array([row]))[0]
        return Message(f"{self.name}, line {line}", self.encoding_advice)

    def select_rows(self, rows: Mask | Indices, notes: Iterable[Note] = ()) -> "DataTable":
        """Return a table of only these data rows, with `notes` added to its own."""
        return replace(self, rows=self.rows[rows], notes=(*self.notes, *notes))

    def _columns_named(self, wanted: str) -> list[int]:
        """Return the indices of the columns with exactly this name or, if there are none, ignoring case and spacing."""
        exact_matches = [index for index, name in enumerate(self.names) if name == wanted]
        if exact_matches:
            return exact_matches
        return [index for index, name in enumerate(self.names) if normalise_name(name) == normalise_name(wanted)]

    def _no_such_column_error(self, wanted: str | int) -> InputError:
        """Return the error for an unknown column, which lists the columns that exist."""
        columns = self.describe_columns(range(len(self.names)))
        if self.header_line and not any(self.names):
            advice = (
                f"The header in line {self.header_line} does not match the columns of the data, "
                "so give the column's position"
            )
            columns = Message(columns, ". ", advice)
        return InputError(
            f'{self.name}: there is no column "{printable(str(wanted))}". The columns are: ', columns, "."
        )

    def _row_cells(self, grid_row: int) -> list[str]:
        """Return a row's cells in column order, with "" for each column in which it has no cell."""
        if grid_row in self.places:
            return [self.column(index, np.array([grid_row]))[0] for index in range(len(self.names))]
        cells = self.grid.row(grid_row).cells
        return cells + [""] * (len(self.names) - len(cells))


class CellSample:
    """The cells of a table's sampled rows, by column index. Each column is decoded on first use, and cached."""

    def __init__(self, table: DataTable) -> None:
        self._table = table
        self._columns: dict[int, list[str]] = {}

    def __getitem__(self, index: int) -> list[str]:
        if index not in self._columns:
            grid_rows = self._table.rows[self._table.sampled]
            self._columns[index] = list(self._table.column(index, grid_rows))
        return self._columns[index]

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.__getitem__, range(len(self._table.names)))


__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
