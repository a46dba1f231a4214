"""Row filters: the user's `--where` conditions, and the rows that an agency's format marks for exclusion."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from edne.common.arrays import Mask
from edne.common.text_files import join_first, printable
from edne.errors import InputError, Option
from edne.tabular.dialects import Flag
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.notes import Note, skipped_rows_note
from edne.tabular.options import Condition
from edne.tabular.parsing.cells import normalise_name, try_parse_number
from edne.tabular.table import DataTable
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.row_dates import OCTOBER, read_row_dates

_MAX_CELLS_LISTED = 5
_MAX_LISTED_CELL_LENGTH = 40
_YEAR_RANGE = re.compile(rb"([0-9]{4})(?:\W{1,3}?([0-9]{4}))?")  # a first year, and an optional last year


def apply_row_filters(table: DataTable) -> DataTable:
    """Keep the rows that meet every `--where` condition and that the file's format does not mark for exclusion.

    Raise InputError if no rows remain.
    """
    _check_censoring_conditions(table)
    conditions = [_resolve_exclamation_mark(table, condition) for condition in table.options.conditions]
    # The = conditions go first, so that a != condition records only the removal of rows that the user is interested in.
    for condition in sorted(conditions, key=lambda condition: not condition.is_wanted):
        table = _apply_condition(table, condition)
    for flag in table.dialect.flags:
        table = _drop_rows(table, _find_flagged_rows(table, flag), flag.meaning)
    table = _drop_rejected_years(table)
    if not len(table.rows):
        raise InputError(f"{table.name}: no rows remain, because {table.notes[-1]}")
    return table


def match_any_condition(table: DataTable, conditions: Sequence[Condition]) -> Mask:
    """Return a mask of the rows that meet any of the conditions, whose texts are compared as for --where.

    Several != conditions on one column count as one, which is met by the rows that have none of their texts.
    """
    is_matched = np.zeros(len(table.rows), bool)
    has_none_by_column: dict[int, Mask] = {}
    for condition in conditions:
        name, value, is_wanted = _resolve_exclamation_mark(table, condition)
        column = table.find_column(name)
        texts, text_indices = table.column(column).distinct()
        has_text = np.array(_match_texts(texts, value))[text_indices]
        if is_wanted:
            is_matched |= has_text
        else:
            has_none_by_column[column] = ~has_text & has_none_by_column.get(column, True)
    for has_none in has_none_by_column.values():
        is_matched |= has_none
    return is_matched


def _check_censoring_conditions(table: DataTable) -> None:
    """Raise InputError if --left-censored or --right-censored gives a text that no row has, which may be mistyped.

    This comes before the filters, because the rows that they keep need not include a censored value.
    """
    options = table.options
    for flag, conditions in (
        ("--left-censored", options.left_conditions),
        ("--right-censored", options.right_conditions),
    ):
        for condition in conditions:
            name, value, _ = _resolve_exclamation_mark(table, condition)
            texts, _ = table.column(table.find_column(name)).distinct()
            if not any(_match_texts(texts, value)):
                description = printable(f'{name} = "{value}"')
                advice = f"Give one of the column's values: {_list_first_texts([text or '(empty)' for text in texts])}."
                raise InputError(f"{table.name}: no row has {description}, which ", Option(flag), f" names. {advice}")


def _resolve_exclamation_mark(table: DataTable, condition: Condition) -> Condition:
    """Reinterpret a condition such as `ok!=y` as an equality, if the table has a column "ok!" but no column "ok"."""
    name, value, is_wanted = condition
    if not is_wanted and table.has_column(f"{name}!") and not table.has_column(name):
        return Condition(f"{name}!", value, is_wanted=True)
    return condition


def _find_flagged_rows(table: DataTable, flag: Flag) -> Mask:
    """Return a mask of the rows that have one of the flag's codes. It is all False if the flag's column is absent."""
    if not table.has_column(flag.column):
        return np.zeros(len(table.rows), bool)
    texts, text_indices = table.column(table.find_column(flag.column)).distinct()
    has_code = np.array([bool(re.search(flag.codes, text)) for text in texts], bool)
    return has_code[text_indices]


def _drop_rows(table: DataTable, is_dropped: Mask, reason: str) -> DataTable:
    """Return the table without the masked rows. If there are any, add a note that gives the reason."""
    if not is_dropped.any():
        return table
    dropped_rows = table.grid.rows(table.rows[is_dropped])
    note = skipped_rows_note(dropped_rows, f"excluded, because {reason}", may_be_data=True)
    return table.select_rows(~is_dropped, [note])


def _drop_rejected_years(table: DataTable) -> DataTable:
    """Drop the rows in the water years that the file lists as rejected, as an NRFA file of annual maxima does."""
    section = re.search(table.dialect.rejected, table.remarks.encode())
    if not section:
        return table
    axis = TimeAxis(table, read_row_dates(table, 0), observed=np.ones(len(table.rows), bool))
    years = axis.years(OCTOBER) - 1  # The file labels a water year by the year in which it starts, not ends.
    is_rejected = np.zeros(len(years), bool)
    for line in section[1].splitlines():
        for first, last in _YEAR_RANGE.findall(line):
            is_rejected |= (years >= int(first)) & (years <= int(last or first))
    rejected_years = ", ".join(map(str, np.unique(years[is_rejected])))
    return _drop_rows(table, is_rejected, f"the file lists the water year as rejected ({rejected_years})")


def _apply_condition(table: DataTable, condition: Condition) -> DataTable:
    """Keep the rows that meet one `--where` condition, and raise InputError if none does.

    A != condition whose text is in no row only adds a note. Otherwise the rows that it removes are recorded in the
    table, so that a caution can be raised if they include the most extreme value. Neither applies to a summary label,
    as in `kind!=Total`.
    """
    name, value, is_wanted = condition
    column_index = table.find_column(name)
    texts, text_indices = table.column(column_index).distinct()
    matches = _match_texts(texts, value)
    description = printable(f'{name} = "{value}"')
    if not any(matches):
        problem = f"no row has {description}"
        available = f"The column's values are: {_list_first_texts(texts)}"
        if is_wanted:
            raise InputError(f"{table.name}: {problem}. {available}.")
        if is_summary_label(value):  # Its rows may already have been skipped as summaries.
            return table
        note = Note(f"{problem}, so that --where condition excludes nothing. {available}")
        return table.select_rows(np.arange(len(text_indices)), [note])
    if all(matches) and not is_wanted:
        raise InputError(f"{table.name}: no rows remain, because every row has {description}")
    is_kept = np.array(matches)[text_indices] == is_wanted
    if not is_wanted and not is_summary_label(value):
        where_flag = table.where_flag(column_index, "!=", value)
        exclusion = (where_flag, table.rows[~is_kept])
        table = replace(table, taken_out=(*table.taken_out, exclusion))
    return table.select_rows(is_kept)


def _match_texts(texts: list[str], value: str) -> list[bool]:
    """Return whether each text equals the value, ignoring case and spacing.

    If none does, they are compared as numbers, because a spreadsheet may have dropped a leading zero.
    """
    matches = [normalise_name(text) == normalise_name(value) for text in texts]
    if any(matches):
        return matches
    number = try_parse_number(value)
    if number is None:
        return matches
    return [try_parse_number(text) == number for text in texts]


def _list_first_texts(texts: list[str]) -> str:
    """Join the first few distinct texts for a message, truncating long ones."""
    truncated = [text[:_MAX_LISTED_CELL_LENGTH] for text in dict.fromkeys(texts)]
    return printable(join_first(truncated, _MAX_CELLS_LISTED))
