"""The rows that count: those that the user chose, less those that the agency set aside."""

import re
from dataclasses import replace

import numpy as np

from edne.common.arrays import Mask
from edne.common.text_files import join_first, printable
from edne.errors import InputError
from edne.tabular.dialects import Flag
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.notes import Note, skipped_rows_note
from edne.tabular.options import Condition
from edne.tabular.parsing.cells import normalise_name, try_parse_number
from edne.tabular.table import DataTable
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.row_dates import OCTOBER, read_row_dates

_MOST_NAMED = 5
_YEAR_RANGE = re.compile(rb"([0-9]{4})(?:\W{1,3}?([0-9]{4}))?")


def selected(table: DataTable) -> DataTable:
    conditions = [_as_meant(table, condition) for condition in table.options.conditions]
    for condition in sorted(conditions, key=lambda each: not each.is_wanted):  # so != takes out only rows of interest
        table = _where(table, condition)
    for flag in table.dialect.flags:
        table = _without(table, _flagged(table, flag), flag.meaning)
    table = _without_rejected_years(table)
    if not len(table.rows):
        raise InputError(f"{table.name}: no rows remain: {table.notes[-1]}")
    return table


def _as_meant(table: DataTable, condition: Condition) -> Condition:
    """In ok!=y, the column may be named "ok!"."""
    name, value, is_wanted = condition
    return (
        Condition(f"{name}!", value, True)
        if not is_wanted and table.has(f"{name}!") and not table.has(name)
        else condition
    )


def _flagged(table: DataTable, flag: Flag) -> Mask:
    if not table.has(flag.column):
        return np.zeros(len(table.rows), bool)
    codes, which = table.column(table.find(flag.column)).distinct()
    return np.array([bool(re.search(flag.codes, code)) for code in codes], bool)[which]


def _without(table: DataTable, marked: Mask, reason: str) -> DataTable:
    if not marked.any():
        return table
    note = skipped_rows_note(table.grid.rows(table.rows[marked]), f"left out, as {reason}", may_be_data=True)
    return table.select_rows(~marked, [note])


def _without_rejected_years(table: DataTable) -> DataTable:
    section = re.search(table.dialect.rejected, table.remarks.encode())
    if not section:
        return table
    axis = TimeAxis(table, read_row_dates(table, 0), observed=np.ones(len(table.rows), bool))
    years = axis.years(OCTOBER) - 1  # the file names each for the October in which it starts
    marked = np.zeros(len(years), bool)
    for line in section[1].splitlines():
        for first, last in _YEAR_RANGE.findall(line):
            marked |= (years >= int(first)) & (years <= int(last or first))
    rejected = ", ".join(map(str, np.unique(years[marked])))
    return _without(table, marked, f"it is in a water year that the file rejects ({rejected})")


def _where(table: DataTable, condition: Condition) -> DataTable:
    """The same text in any case, or failing that the same number, as when a spreadsheet has dropped a leading zero."""
    name, value, is_wanted = condition
    texts, which = table.column(table.find(name)).distinct()
    fits = [normalise_name(text) == normalise_name(value) for text in texts]
    if not any(fits) and (number := try_parse_number(value)) is not None:
        fits = [try_parse_number(text) == number for text in texts]
    stated = printable(f'{name} = "{value}"')
    if not any(fits):
        absent, there = f"no row has {stated}", f"There are: {_some(list(dict.fromkeys(texts)))}"
        if is_wanted:
            raise InputError(f"{table.name}: {absent}. {there}.")
        if is_summary_label(value):  # whose rows may have gone already, as summaries
            return table
        return table.select_rows(np.arange(len(which)), [Note(f"{absent}, so none is left out for that. {there}")])
    if all(fits) and not is_wanted:
        raise InputError(f"{table.name}: no rows remain, as every one has {stated}")
    kept = np.array(fits)[which] == is_wanted
    if not is_wanted and not is_summary_label(value):
        advised = table.where_flag(table.find(name), "!=", value)
        table = replace(table, taken_out=(*table.taken_out, (advised, table.rows[~kept])))
    return table.select_rows(kept)


def _some(texts: list[str]) -> str:
    return printable(join_first([text[:40] for text in texts], _MOST_NAMED))
