"""The choice of the column of observations, including when the user does not name one."""

import re

from edne.errors import InputError, Message, Option
from edne.tabular.column_roles import TIME_NAMES, looks_like_observations
from edne.tabular.parsing.cells import is_missing, is_number_with_or_without_unit, normalise_name, split_unit
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.time.date_column import choose_date_column
from edne.tabular.time.row_dates import read_row_dates
from edne.tabular.values.censored_rows import censoring_columns


def choose_column(table: DataTable, wanted: str | int | None, dated_by: str | int | None = None) -> int:
    """Return the index of the wanted column, or else of the format's default, or else of the only plausible column.

    A column is plausible if it is not dates, a counter or a constant. `dated_by` is the user's date column, if any.
    Raise InputError if no column or several columns are plausible.
    """
    if wanted is not None:
        return table.find_column(wanted)
    candidates = _dialect_default_columns(table)
    if not candidates:
        date_column = None if dated_by is None else table.find_column(dated_by)
        candidates = _plausible_columns(table, date_column)
        candidates = _without_censoring_columns(table, candidates)
    # Columns beyond the last name are usually calculations beside the table.
    candidates = [index for index in candidates if any(table.names[index:])] or candidates
    if len(candidates) == 1:
        return candidates[0]
    if len(table.names) - table.from_index == 1 and not TIME_NAMES.fullmatch(normalise_name(table.names[0])):
        return 0
    raise _cannot_choose_error(table, candidates)


def _dialect_default_columns(table: DataTable) -> list[int]:
    """Return the columns that the file's format reads by default, such as "peak_va" in a USGS file."""
    return [index for index, name in enumerate(table.names) if re.fullmatch(table.dialect.default_column, name)]


def _plausible_columns(table: DataTable, date_column: int | None) -> list[int]:
    """Return the columns that look like observations, leaving out parts of the date unless nothing else remains."""
    columns = {
        index: _with_zeros(table, _representative_cells(table, index))
        for index in range(len(table.names) - table.from_index)
        if index != date_column
    }
    plausible = [index for index, cells in columns.items() if looks_like_observations(table.names[index], cells)]
    if not set(plausible) - censoring_columns(table):  # Only now is a cell such as "3 mg/L" taken for a number.
        plausible = [
            index
            for index, cells in columns.items()
            if looks_like_observations(table.names[index], [split_unit(cell)[0] for cell in cells])
        ]
    if len(plausible) < 2:
        return plausible
    date_parts = _date_part_columns(table, date_column)
    return [index for index in plausible if index not in date_parts] or plausible


def _without_censoring_columns(table: DataTable, candidates: list[int]) -> list[int]:
    """Return the candidates that --left-censored and --right-censored do not name.

    If there are none, a named column may hold the values, as in `hours=5000`, unless it has only two texts.
    """
    named = censoring_columns(table)
    others = [index for index in candidates if index not in named]
    return others or [index for index in candidates if len(set(table.sample[index])) > 2]


def _with_zeros(table: DataTable, cells: list[str]) -> list[str]:
    """Return the cells with 0 for each text that --zero names, unless the column has no numbers and so is only text."""
    zero_texts = table.options.zero_texts
    if not zero_texts or not any(map(is_number_with_or_without_unit, cells)):
        return cells
    return ["0" if normalise_name(cell) in zero_texts else cell for cell in cells]


def _date_part_columns(table: DataTable, date_column: int | None) -> tuple[int, ...]:
    """Return the columns of months, days and hours that go with the date column, which is guessed if it is None."""
    sample = table.select_rows(table.sampled)
    if date_column is None:
        date_column, _ = choose_date_column(sample, None)
    if date_column is None:
        return ()
    return read_row_dates(sample, date_column).columns[1:]


def _representative_cells(table: DataTable, index: int) -> list[str]:
    """Return the sampled cells of a column. If they are constant or all missing, add others from the whole column."""
    cells = table.sample[index]
    if len(table.rows) <= SAMPLE_ROWS:
        return cells
    if len(set(cells)) > 1 and not all(map(is_missing, cells)):
        return cells
    column = table.column(index)
    differs_from_first = ~column.equals_cell(0)
    return cells + column.take(differs_from_first).first_non_missing(SAMPLE_ROWS)


def _cannot_choose_error(table: DataTable, candidates: list[int]) -> InputError:
    """Return the error that asks for --column, because there are several candidate columns or none."""
    if candidates:
        problem = Message("more than one column could hold the observations: ", table.describe_columns(candidates))
    else:
        all_columns = table.describe_columns(range(len(table.names)))
        problem = Message("no column appears to hold observations. The columns are: ", all_columns)
    hint = " The observations must be in a column, not in a row." if len(table.rows) == 1 else ""
    return InputError(f"{table.name}: ", problem, ". Choose one with ", Option("--column"), f".{hint}")
