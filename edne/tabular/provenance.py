"""Where in a file an answer's data were found."""

from dataclasses import dataclass

from edne.tabular.table import DataTable
from edne.tabular.time.axis import TimeAxis


@dataclass(frozen=True)
class Source:
    """The fields are the keys of `source` in an answer's JSON. Lines count from 1, blank ones too."""

    header_line: int | None
    first_line: int
    last_line: int
    date_columns: tuple[str, ...]
    step: str | None


def make_source(table: DataTable, axis: TimeAxis | None = None) -> Source:
    first_line, last_line = table.grid.lines_of(table.rows[[0, -1]]).tolist()
    if axis is None or not axis.is_mostly_dated:
        return Source(table.header_line, first_line, last_line, (), None)
    return Source(table.header_line, first_line, last_line, axis.columns, axis.step)
