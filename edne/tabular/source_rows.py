"""The row that each observation came from, so that the few which decide an answer can be shown as the file has them.

No rule knows every file. But when one is misread, the cause most often stands in another column of those rows.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.common.formatting import COLUMN_GAP, MAX_CELL_WIDTH, display_width, truncate
from edne.tabular.table import SAMPLE_ROWS, DataTable

_WIDEST_ROW = 119
_MOST_COLUMNS = 60  # that are looked into, though they be empty
_NEAREST = 30  # columns, in which a doubt is looked for


@dataclass(frozen=True)
class ShownRow:
    """The fields are the keys of each of `rows` in an answer's JSON."""

    line: int
    cells: dict[str, str] = field(hash=False)


@dataclass(frozen=True, eq=False)
class SourceRows:
    table: DataTable
    chosen: int  # the column of values
    dates: tuple[int, ...]  # their columns
    rows: Indices  # of each observation

    @property
    def others(self) -> list[int]:
        """The columns that are neither the values nor their dates, the nearest first."""
        others = set(range(len(self.table.names))) - {self.chosen, *self.dates}
        return sorted(others, key=lambda at: (abs(at - self.chosen), -at))

    @property
    def nearest(self) -> list[int]:
        return self.others[:_NEAREST]

    def take(self, observations: Indices | Mask) -> "SourceRows":
        return replace(self, rows=self.rows[observations])

    def lines(self, observations: Indices) -> Indices:
        return self.table.lines(self.rows[observations])

    def shown(self, values: Reals, lower: bool, count: int) -> tuple[ShownRow, ...]:
        """The furthest values, their dates, and as many of the nearest columns as fit a line, if there are others."""
        if not self.others:
            return ()
        table, rows = self.table, most_extreme_rows(self.rows, values, lower, count)
        lines = table.lines(rows).tolist()
        room = _WIDEST_ROW - COLUMN_GAP - max(len("line"), len(str(max(lines))))
        columns = {}
        for index in [self.chosen, *self.dates, *self.others[:_MOST_COLUMNS]]:
            cells = list(table.column(index, table.rows[rows]))
            width = COLUMN_GAP + max(
                display_width(truncate(text, MAX_CELL_WIDTH)) for text in [self._key(index), *cells]
            )
            if any(cells) and width <= room:
                columns[index], room = cells, room - width
        return tuple(
            ShownRow(line, {self._key(index): columns[index][at] for index in sorted(columns)})
            for at, line in enumerate(lines)
        )

    def _key(self, index: int) -> str:
        title = self.table.title(index)
        return title if self.table.names.count(title) < 2 else f"{title} ({index + 1})"


def most_extreme_rows(rows: Indices, values: Reals, lower: bool, count: int) -> Indices:
    """Of some observations' rows, those with the largest values, or the smallest. Ties go in the file's order."""
    nearness = values if lower else -values
    last = min(count, len(values)) - 1
    few = np.flatnonzero(nearness <= np.partition(nearness, last)[last])
    return rows[few[np.lexsort((rows[few], nearness[few]))[:count]]]


def sample_rows(rows: Indices) -> Indices:
    """Enough to judge a column by, evenly spread."""
    some: Indices = rows[np.linspace(0, len(rows) - 1, min(len(rows), SAMPLE_ROWS)).round().astype(np.intp)]
    return some
