"""The extreme that a --where with != left out. A flood of record is often marked, and seldom wrong."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edne.common.arrays import Reals
from edne.errors import InputError
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import CellKind, cell_kind, format_value
from edne.tabular.table import DataTable
from edne.tabular.values.observations import read_values


def beyond_the_rest(table: DataTable, whole: DataTable, chosen: int, kept: Reals) -> Iterator[Note]:
    """`whole` has the rows that `table` lost too. All are read together, so that a code for a gap shows as one."""
    is_number = np.zeros(len(whole.rows), bool)
    for shape in whole.column(chosen).shapes():
        is_number[shape.rows] = cell_kind(shape.text) is CellKind.NUMBER
    whole = replace(whole.select_rows(is_number), notes=())
    try:
        found = read_values(whole, chosen)
    except InputError:  # as may be why they were left out
        return
    lines = whole.grid.lines_of(whole.rows)
    for condition, rows in table.taken_out:
        is_out = np.isin(lines, table.grid.lines_of(rows))
        for side, further in (1, "larger"), (-1, "smaller"):
            highs = side * found.values
            beyond = np.flatnonzero(is_out & (highs > (side * kept).max()) & (side * found.censoring >= 0))
            if len(beyond):
                at = beyond[highs[beyond].argmax()]
                says = (
                    f"{condition} leaves out {format_value(found.values[at])}, which is {further} than all that remain"
                )
                remedy = f"Look at line {lines[at]}, and leave rows out only if they are wrong"
                yield Note(says, caution="passed_over", remedy=remedy, shows_remedy=False, side=side)
