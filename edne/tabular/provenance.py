"""The `source` of a result, which records where in a file its data were found."""

from dataclasses import dataclass

from edne.tabular.table import DataTable
from edne.tabular.time.axis import TimeAxis


@dataclass(frozen=True)
class Source:
    """Where in a file the data were found. The fields are the keys of `source` in a result's JSON.

    Lines count from 1, including blank lines.

    Attributes
    ----------
    header_line
        The line that names the columns, or None if there is none.
    first_line, last_line
        The lines of the first and last data rows.
    date_columns
        The names of the columns that date the rows. It is empty if the rows are undated.
    step
        The sampling interval if it is a year, a month, a week, a day or an hour, and otherwise None.
    """

    header_line: int | None
    first_line: int
    last_line: int
    date_columns: tuple[str, ...]
    step: str | None


def make_source(table: DataTable, axis: TimeAxis | None = None) -> Source:
    """Return the `Source` of a table. Its dates are reported only if `axis` is given and dates most of the rows."""
    first_line, last_line = table.grid.line_numbers(table.rows[[0, -1]]).tolist()
    if axis is None or not axis.is_mostly_dated:
        return Source(table.header_line, first_line, last_line, (), None)
    return Source(table.header_line, first_line, last_line, axis.columns, axis.step)
