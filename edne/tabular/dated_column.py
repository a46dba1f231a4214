"""Reading of one column of observations from a table, with their dates and the results of the quality checks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.provenance import Source, make_source
from edne.tabular.quality.adjacent_columns import adjacent_column_notes
from edne.tabular.quality.filtered_extremes import filtered_extreme_notes
from edne.tabular.quality.quality_flags import QualityFlags, find_quality_flags
from edne.tabular.quality.repeated_rows import (
    duplicates_note,
    find_duplicates,
    pooled_series_notes,
    repeated_date_notes,
)
from edne.tabular.source_rows import SourceRows
from edne.tabular.sources.dataframes import NamedColumns
from edne.tabular.sources.in_memory import table_from_dates
from edne.tabular.table import DataTable
from edne.tabular.time.axis import TimeAxis, build_time_axis
from edne.tabular.time.row_dates import read_row_dates
from edne.tabular.time.wide_tables import UnfoldedTable, unfold_wide_table
from edne.tabular.values.default_column import choose_column
from edne.tabular.values.numbers import Censoring, column_label
from edne.tabular.values.observations import read_values


@dataclass(frozen=True, eq=False)
class DatedColumn:
    """A column of observations, with their dates, the rows that they came from, and the notes from reading them."""

    title: str
    unit: str
    values: Reals  # the observations, without missing values
    censoring: Censoring  # for each observation
    is_missing: Mask  # for each row except dropped duplicates, True if its value is missing
    axis: TimeAxis | None  # None if the table has no dates
    source_rows: SourceRows
    quality_flags: QualityFlags | None
    source: Source
    notes: list[Note]


def read_dated_column(
    table: DataTable, column: str | int | None, dated_by: str | int | None, are_events: bool
) -> DatedColumn:
    """Read a column of observations with their dates, drop duplicated rows, and run the quality checks.

    Parameters
    ----------
    table
        The table to read.
    column
        The name of the observations' column, or its position from 1. If it is None, the column is chosen automatically,
        and a table with a column for each month, day or year is first unfolded into one series.
    dated_by
        The date column, which overrides the table's `date_column` option.
    are_events
        True if the rows are events. Two events can have the same date and value, so neither is dropped as a duplicate.
    """
    if dated_by is None:
        dated_by = table.options.date_column
    original_table = table
    unfolded = unfold_wide_table(table, dated_by) if column is None else None
    if unfolded:
        table = unfolded.table
        value_column = unfolded.value_column
    else:
        value_column = choose_column(table, column, dated_by)

    parsed = read_values(table, value_column, None if table is original_table else original_table)
    is_observed = ~np.isnan(parsed.values)
    is_missing = ~is_observed
    if unfolded:
        axis: TimeAxis | None = _unfolded_time_axis(unfolded, is_observed)
    else:
        axis = build_time_axis(table, value_column, is_observed, dated_by)
    notes = _ambiguous_position_notes(table, column, value_column)
    notes += parsed.notes
    if axis:
        notes += axis.notes

    pooled_notes = pooled_series_notes(table, value_column, axis)
    if pooled_notes:
        notes += pooled_notes
    elif axis and not are_events:
        is_duplicate = find_duplicates(axis, value_column, parsed.values, parsed.censoring)
        if is_duplicate.any():
            notes.append(duplicates_note(axis, is_duplicate))
            is_kept = np.ones(len(is_observed), bool)
            is_kept[axis.rows[is_duplicate]] = False
            is_observed = is_observed & is_kept
            is_missing = is_missing[is_kept]
            axis = axis.take(is_kept)
        notes += repeated_date_notes(axis)

    values = parsed.values[is_observed]
    date_columns = tuple(axis.dating.columns) if axis else ()
    source_rows = SourceRows(table, value_column, date_columns, np.flatnonzero(is_observed))
    missing_rows = np.flatnonzero(np.isnan(parsed.values))
    adjacent_notes = list(adjacent_column_notes(source_rows, values, missing_rows, axis))
    notes = _drop_explained_code_notes(notes, adjacent_notes) + adjacent_notes
    if original_table.taken_out:
        unfiltered = _restore_excluded_rows(original_table)
        if unfolded and (unfolded_unfiltered := unfold_wide_table(unfiltered, dated_by)):
            unfiltered = unfolded_unfiltered.table
        notes += filtered_extreme_notes(original_table, unfiltered, value_column, values)

    quality_flags = find_quality_flags(source_rows, parsed.letters)
    source = make_source(table, axis)
    if unfolded:  # The first and last dates need not be in the first and last lines.
        wide_source = make_source(original_table)
        source = replace(source, first_line=wide_source.first_line, last_line=wide_source.last_line)
    return DatedColumn(
        title=table.title(value_column),
        unit=parsed.unit or table.unit(value_column),
        values=values,
        censoring=parsed.censoring[is_observed],
        is_missing=is_missing,
        axis=axis,
        source_rows=source_rows,
        quality_flags=quality_flags,
        source=source,
        notes=notes,
    )


def time_axis_from_dates(
    dates: Iterable[object], observed: Mask, options: ReadOptions, parts: NamedColumns
) -> tuple[TimeAxis, list[Note]]:
    """Build the time axis for dates that a program passes separately from its values, and return it with its notes.

    There must be a date for every row. `observed` is True for the rows whose values are not missing. `parts` are any
    further columns of the date, such as months and days.
    """
    table = table_from_dates(dates, len(observed), options, parts)
    axis = TimeAxis(table, read_row_dates(table, 0), observed)
    notes = [*axis.dating.notes, *repeated_date_notes(axis)]
    if not axis.dating.stamps.known.any() and axis.dating.ambiguous_row is None:
        notes.append(
            Note("none of the dates could be read as a date or a year, so the values are taken in the order given")
        )
    return axis, notes


def _unfolded_time_axis(unfolded: UnfoldedTable, observed: Mask) -> TimeAxis:
    """Build the time axis of an unfolded table, keeping the water years that the wide table had."""
    dates = read_row_dates(unfolded.table, unfolded.date_column, unfolded.value_column)
    dates = replace(dates, own_year_start=unfolded.year_start or dates.own_year_start)
    return TimeAxis(unfolded.table, dates, observed)


def _ambiguous_position_notes(table: DataTable, column: str | int | None, value_column: int) -> list[Note]:
    """Return a note with the `position` caution if an integer `column` selected one column but is the name of another.

    In Python an integer is taken as a position, although a DataFrame's column labels can be integers too.
    """
    if column is None or isinstance(column, str):
        return []
    if not table.has_column(str(column)) or table.names[value_column] == str(column):
        return []
    label = column_label(table, value_column)
    message = f"column={column} was read as a position, which selects {label}, but another column is named {column}"
    return [Note(message, caution="position", remedy=f'To select the column with that name, give column="{column}"')]


def _drop_explained_code_notes(notes: list[Note], explanations: list[Note]) -> list[Note]:
    """Drop each note about a suspected missing-value code that shares a line with one of the explanations.

    A repeated extreme value looks like a code, unless another note shows that one event was copied into several rows.
    """
    explained_lines = {line for note in explanations for line in note.lines}
    return [note for note in notes if note.caution != "code" or explained_lines.isdisjoint(note.lines)]


def _restore_excluded_rows(table: DataTable) -> DataTable:
    """Return the table with the rows that `--where COLUMN!=VALUE` removed put back, in file order."""
    excluded_rows = [rows for _, rows in table.taken_out]
    all_rows = np.sort(np.concatenate([table.rows, *excluded_rows]))
    return replace(table, rows=all_rows)
