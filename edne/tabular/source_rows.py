"""The table row of each observation, so that the few rows that determine a result can be shown as they are in the file.

No reader can understand every file. When a file is misread, the cause is most often visible in another column of the
rows with the most extreme values, as a unit, a quality flag or a second site.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.common.formatting import COLUMN_GAP, MAX_CELL_WIDTH, display_width, truncate
from edne.tabular.parsing.cells import round_as_spreadsheet
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR
from edne.tabular.table import SAMPLE_ROWS, DataTable

_MAX_LINE_WIDTH = 119  # characters in a displayed row
_MAX_COLUMNS_CONSIDERED = 60  # for display, counting those that turn out to be empty
_MAX_COLUMNS_CHECKED = 30  # The quality checks examine this many columns, the nearest to the values.


@dataclass(frozen=True)
class ShownRow:
    """A row of the input that is shown with a result. The fields are the keys of an item of `rows` in its JSON."""

    line: int  # the line number in the file, from 1
    cells: dict[str, str] = field(hash=False)  # the untruncated cells, by column name


@dataclass(frozen=True, eq=False)
class SourceRows:
    """The table that some observations were read from, with their columns and rows in it."""

    table: DataTable
    chosen: int  # the index of the value column
    dates: tuple[int, ...]  # the indices of the date columns
    rows: Indices  # each observation's position among the table's rows

    @property
    def other_columns(self) -> list[int]:
        """The indices of the columns that hold neither values nor dates, by increasing distance from the value column.

        Of two columns at the same distance, the one on the right comes first.
        """
        columns = set(range(len(self.table.names))) - {self.chosen, *self.dates}
        return sorted(columns, key=lambda index: (abs(index - self.chosen), -index))

    @property
    def nearest_columns(self) -> list[int]:
        """The indices of up to 30 other columns, the nearest to the value column first, for the quality checks."""
        return self.other_columns[:_MAX_COLUMNS_CHECKED]

    def take(self, observations: Indices | Mask) -> "SourceRows":
        """Return the source rows of only these observations."""
        return replace(self, rows=self.rows[observations])

    def lines(self, observations: Indices) -> Indices:
        """Return the line numbers in the file of these observations."""
        return self.table.lines(self.rows[observations])

    def rows_to_show(self, values: Reals, lower: bool, count: int) -> tuple[ShownRow, ...]:
        """Return the rows of the `count` largest values (the smallest, if `lower`), for display.

        A row has its value, its date, and as many of the nearest columns as fit on a line. A column that is empty in
        all of these rows is omitted. The result is empty if the table has only values and dates.
        """
        if not self.other_columns:
            return ()
        rows = most_extreme_rows(self.rows, values, lower, count)
        lines = self.table.lines(rows).tolist()
        line_number_width = max(len("line"), len(str(max(lines))))
        columns = self._columns_that_fit(rows, _MAX_LINE_WIDTH - COLUMN_GAP - line_number_width)
        shown_rows = []
        for position, line in enumerate(lines):
            cells = {self._unique_title(index): columns[index][position] for index in sorted(columns)}
            shown_rows.append(ShownRow(line, cells))
        return tuple(shown_rows)

    def _columns_that_fit(self, rows: Indices, available_width: int) -> dict[int, list[str]]:
        """Return the cells in these rows, by column index, of the non-empty columns that fit in the available width.

        The value column has priority, then the date columns, and then the others in order of nearness.
        """
        columns = {}
        for index in [self.chosen, *self.dates, *self.other_columns[:_MAX_COLUMNS_CONSIDERED]]:
            cells = list(self.table.column(index, self.table.rows[rows]))
            if self.table.grid.separator == WORKBOOK_SEPARATOR:
                cells = [round_as_spreadsheet(cell) for cell in cells]
            texts = [self._unique_title(index), *cells]
            width = COLUMN_GAP + max(display_width(truncate(text, MAX_CELL_WIDTH)) for text in texts)
            if any(cells) and width <= available_width:
                columns[index] = cells
                available_width -= width
        return columns

    def _unique_title(self, index: int) -> str:
        """Return a column's title, followed by its position in parentheses if several columns have that name."""
        title = self.table.title(index)
        if self.table.names.count(title) > 1:
            return f"{title} ({index + 1})"
        return title


def most_extreme_rows(rows: Indices, values: Reals, lower: bool, count: int) -> Indices:
    """Return the rows of the `count` largest values (the smallest, if `lower`), the most extreme first.

    `rows[i]` is the row of `values[i]`. Equal values are taken in file order.
    """
    sort_keys = values if lower else -values
    last_rank = min(count, len(values)) - 1
    cutoff = np.partition(sort_keys, last_rank)[last_rank]
    candidates = np.flatnonzero(sort_keys <= cutoff)
    order = np.lexsort((rows[candidates], sort_keys[candidates]))
    return rows[candidates[order[:count]]]


def sample_rows(rows: Indices) -> Indices:
    """Return up to `SAMPLE_ROWS` of these rows, evenly spaced from the first to the last."""
    sample_size = min(len(rows), SAMPLE_ROWS)
    positions = np.linspace(0, len(rows) - 1, sample_size).round().astype(np.intp)
    sample: Indices = rows[positions]
    return sample
