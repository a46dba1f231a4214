"""A caution for when `--where COLUMN!=VALUE` removes the most extreme value.

A record flood often carries a quality flag, such as "estimated", but it is seldom wrong.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edne.common.arrays import Reals
from edne.errors import InputError
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import format_value, is_number_with_or_without_unit
from edne.tabular.table import DataTable
from edne.tabular.values.observations import read_values


def filtered_extreme_notes(
    table: DataTable, unfiltered: DataTable, value_column: int, kept_values: Reals
) -> Iterator[Note]:
    """Yield a note for each `!=` condition that removed a value larger, or smaller, than all of `kept_values`.

    `unfiltered` is `table` with the removed rows restored. Its values are read together, so that a missing-value code
    is recognised as one. A censored value counts only if it is certainly more extreme: <900 is not known to be large.
    """
    is_number = np.zeros(len(unfiltered.rows), bool)
    for pattern in unfiltered.column(value_column).patterns():
        is_number[pattern.rows] = is_number_with_or_without_unit(pattern.text)
    numeric_rows = replace(unfiltered.select_rows(is_number), notes=())
    try:
        observations = read_values(numeric_rows, value_column)
    except InputError:  # unreadable values may be the very reason for the condition
        return
    lines = numeric_rows.grid.line_numbers(numeric_rows.rows)
    for condition, removed_rows in table.taken_out:
        is_removed = np.isin(lines, table.grid.line_numbers(removed_rows))
        for side, comparative in (1, "larger"), (-1, "smaller"):
            signed_values = side * observations.values
            is_more_extreme = (signed_values > (side * kept_values).max()) & (side * observations.censoring >= 0)
            removed_extremes = np.flatnonzero(is_removed & is_more_extreme)
            if len(removed_extremes):
                most_extreme = removed_extremes[signed_values[removed_extremes].argmax()]
                value = format_value(observations.values[most_extreme])
                message = f"{condition} excludes {value}, which is {comparative} than every remaining value"
                remedy = f"Check line {lines[most_extreme]}, and exclude rows only if they are wrong"
                yield Note(message, caution="passed_over", remedy=remedy, shows_remedy=False, side=side)
