"""Which column holds the observations, when the user does not say."""

import re

from edne.errors import InputError, Message, Option
from edne.tabular.column_roles import TIME_NAMES, looks_like_observations
from edne.tabular.parsing.cells import is_missing, normalise_name
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.time.date_column import choose_date_column
from edne.tabular.time.row_dates import read_row_dates


def choose_column(table: DataTable, wanted: str | int | None, dated_by: str | int | None = None) -> int:
    """The column that was asked for, or else the format's default, or else the only plausible one."""
    if wanted is not None:
        return table.find(wanted)
    plausible = _defaults_of_the_format(table) or _plausible(table, None if dated_by is None else table.find(dated_by))
    # Sums at the side of a table stand beyond its last name.
    plausible = [index for index in plausible if any(table.names[index:])] or plausible
    if len(plausible) == 1:
        return plausible[0]
    if len(table.names) == 1 and not TIME_NAMES.fullmatch(normalise_name(table.names[0])):
        return 0
    raise _refusal(table, plausible)


def _defaults_of_the_format(table: DataTable) -> list[int]:
    return [index for index, name in enumerate(table.names) if re.fullmatch(table.dialect.default_column, name)]


def _plausible(table: DataTable, dates: int | None) -> list[int]:
    others = (index for index in range(len(table.names)) if index != dates)
    plausible = [index for index in others if looks_like_observations(table.names[index], _telling_cells(table, index))]
    if len(plausible) < 2:
        return plausible
    parts = _parts_of_dates(table, dates)
    return [index for index in plausible if index not in parts] or plausible


def _parts_of_dates(table: DataTable, dates: int | None) -> tuple[int, ...]:
    """The columns of months, days and hours that go with the years."""
    sample = table.select_rows(table.sampled)
    if dates is None:
        dates, _ = choose_date_column(sample, None)
    return () if dates is None else read_row_dates(sample, dates).columns[1:]


def _telling_cells(table: DataTable, index: int) -> list[str]:
    """The sample, and if that shows nothing but gaps or one value, whatever else the whole column holds."""
    cells = table.sample[index]
    if len(table.rows) <= SAMPLE_ROWS or (len(set(cells)) > 1 and not all(map(is_missing, cells))):
        return cells
    column = table.column(index)
    return cells + column.take(~column.like(0)).filled(SAMPLE_ROWS)


def _refusal(table: DataTable, plausible: list[int]) -> InputError:
    if plausible:
        problem = Message("more than one column could hold the observations: ", table.describe_columns(plausible))
    else:
        problem = Message(
            "no column looks like observations. There are: ", table.describe_columns(range(len(table.names)))
        )
    hint = " Observations must run down a column, not across a row." if len(table.rows) == 1 else ""
    return InputError(f"{table.name}: ", problem, ". Choose one with ", Option("--column"), f".{hint}")
