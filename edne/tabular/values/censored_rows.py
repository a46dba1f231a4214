"""--left-censored and --right-censored, with which another column says that a row's value is only a bound."""

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.errors import InputError, Option
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import is_missing, normalise_name
from edne.tabular.sources.row_selection import match_any_condition
from edne.tabular.table import DataTable
from edne.tabular.values.numbers import ABOVE, BELOW, Censoring, quote_cell


def censoring_columns(table: DataTable) -> set[int]:
    """Return the indices of the columns that the two options name, if the table still has them."""
    columns = set()
    for condition in (*table.options.left_conditions, *table.options.right_conditions):
        try:
            columns.add(table.find_column(condition.column))
        except InputError:  # Unfolding a wide table drops the columns on its right.
            continue
    return columns


def declared_censoring(table: DataTable, wide_table: DataTable | None = None) -> Censoring:
    """Return the censoring that the two options give each row. Raise InputError if both of them match a row.

    If the table was unfolded from `wide_table`, every value has the censoring of the line that it came from.
    """
    options = table.options
    if not (options.left_conditions or options.right_conditions):
        return np.zeros(len(table.rows), np.int8)
    if wide_table is not None:
        wide_lines = wide_table.grid.line_numbers(wide_table.rows)
        return declared_censoring(wide_table)[np.searchsorted(wide_lines, table.grid.line_numbers(table.rows))]

    is_left = match_any_condition(table, options.left_conditions)
    is_right = match_any_condition(table, options.right_conditions)
    if (is_left & is_right).any():
        raise InputError(
            table.location((is_left & is_right).argmax()),
            ": the row matches both ",
            Option("--left-censored"),
            " and ",
            Option("--right-censored"),
            ". A value can be censored on only one side.",
        )
    return np.select([is_left, is_right], [BELOW, ABOVE]).astype(np.int8)


def find_blank_non_detects(table: DataTable, index: int, values: Reals, declared: Censoring) -> Mask:
    """Return which left-censored rows have no value, as when a laboratory writes only "Not Detected" beside a blank.

    A word that --missing names is still a missing value, and so is a row in which the censoring columns are empty too.
    """
    is_non_detect: Mask = np.isnan(values) & (declared == BELOW)
    rows = np.flatnonzero(is_non_detect)
    if not len(rows):
        return is_non_detect
    missing_words = {normalise_name(word) for word in table.options.missing_words}
    cells = table.column(index, table.rows[rows])
    is_blank = [is_missing(cell) and normalise_name(cell) not in missing_words for cell in cells]
    has_flag = np.zeros(len(rows), bool)
    for column in censoring_columns(table) - {index}:
        has_flag |= [not is_missing(cell) for cell in table.column(column, table.rows[rows])]
    is_non_detect[rows] = has_flag & is_blank
    return is_non_detect


def apply_declared_censoring(
    table: DataTable, index: int, values: Reals, censoring: Censoring, declared: Censoring
) -> tuple[Censoring, list[Note]]:
    """Return the censoring of the cells combined with the declared censoring, and a note for each side.

    Raise InputError if a value is already censored on the other side.
    """
    notes = []
    for side, flag, bound in (BELOW, "--left-censored", "an upper"), (ABOVE, "--right-censored", "a lower"):
        is_declared = declared == side
        if not is_declared.any():
            continue
        is_affected = is_declared & ~np.isnan(values)
        conflicts = np.flatnonzero(is_affected & (censoring == -side))
        if len(conflicts):
            cell = quote_cell(table.column(index)[conflicts[0]])
            problem = f": {cell} is censored on the opposite side, but its row matches "
            raise InputError(
                table.location(conflicts[0]), problem, Option(flag), ". Correct the cell or the condition."
            )
        censoring = np.where(is_affected, np.int8(side), censoring)
        if is_affected.any():
            notes.append(
                Note(f"matched by {flag}, so each such value is counted as {bound} bound", table.lines(is_affected))
            )
        if (is_skipped := is_declared & ~is_affected).any():
            notes.append(Note(f"matched by {flag}, but skipped because the value is missing", table.lines(is_skipped)))
    return censoring, notes
