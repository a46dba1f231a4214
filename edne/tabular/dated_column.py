"""The observations in a table, with their dates: which column they are, when they were made, and which rows count."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.provenance import Source, make_source
from edne.tabular.quality.adjacent_columns import doubts_beside
from edne.tabular.quality.filtered_extremes import beyond_the_rest
from edne.tabular.quality.quality_flags import QualityFlags, find_quality_flags
from edne.tabular.quality.repeated_rows import copies, copies_note, pooled_series_notes, repeated_dates
from edne.tabular.source_rows import SourceRows
from edne.tabular.sources.dataframes import NamedColumns
from edne.tabular.sources.in_memory import table_from_dates
from edne.tabular.table import DataTable
from edne.tabular.time.axis import TimeAxis, axis_of
from edne.tabular.time.row_dates import read_row_dates
from edne.tabular.time.wide_tables import months_down
from edne.tabular.values.default_column import choose_column
from edne.tabular.values.numbers import Censoring, column_label
from edne.tabular.values.observations import read_values


@dataclass(frozen=True, eq=False)
class DatedColumn:
    title: str
    unit: str
    values: Reals  # one for each observation
    censoring: Censoring
    gaps: Mask  # for every row that counts
    axis: TimeAxis | None
    origins: SourceRows
    marks: QualityFlags | None
    source: Source
    notes: list[Note]


def read_dated_column(
    table: DataTable, column: str | int | None, dated_by: str | int | None, are_events: bool
) -> DatedColumn:
    """`dated_by` stands in for the table's own date_column. Among events, two rows alike are no copies."""
    dated_by = table.options.date_column if dated_by is None else dated_by
    unfolded = months_down(table, dated_by) if column is None else None
    as_read = table
    table, chosen = unfolded or (table, choose_column(table, column, dated_by))
    found = read_values(table, chosen)
    observed = ~np.isnan(found.values)
    gaps = ~observed
    axis = axis_of(table, chosen, observed, dated_by)
    notes = [*_notes_on_a_label(table, column, chosen), *found.notes, *(axis.notes if axis else ())]
    if pooled := pooled_series_notes(table, chosen, axis):
        notes += pooled
    elif axis and not are_events:
        if (again := copies(axis, found.values[observed])).any():
            notes.append(copies_note(axis, again))
            kept = np.ones(len(observed), bool)
            kept[axis.rows[again]] = False
            observed, gaps, axis = observed & kept, gaps[kept], axis.take(kept)
        else:
            notes += repeated_dates(axis)
    values, censoring = found.values[observed], found.censoring[observed]
    origins = SourceRows(table, chosen, tuple(axis.dating.columns) if axis else (), np.flatnonzero(observed))
    beside = list(doubts_beside(origins, values, np.flatnonzero(np.isnan(found.values)), axis))
    copied = {line for note in beside for line in note.lines}  # which explains why their value repeats
    notes = [note for note in notes if note.caution != "code" or copied.isdisjoint(note.lines)] + beside
    if as_read.taken_out:
        every_row = np.sort(np.concatenate([as_read.rows, *(rows for _, rows in as_read.taken_out)]))
        whole = replace(as_read, rows=every_row)
        whole, _ = (unfolded and months_down(whole, dated_by)) or (whole, chosen)
        notes += beyond_the_rest(as_read, whole, chosen, values)
    marks = find_quality_flags(origins, found.letters)
    source = make_source(table, axis)
    return DatedColumn(
        table.title(chosen), table.unit(chosen), values, censoring, gaps, axis, origins, marks, source, notes
    )


def _notes_on_a_label(table: DataTable, column: str | int | None, chosen: int) -> list[Note]:
    """From Python, a number is a position, though a DataFrame's labels may be numbers too."""
    if column is None or isinstance(column, str) or not table.has(str(column)) or table.names[chosen] == str(column):
        return []
    says = (
        f"column={column} is a position, that of {column_label(table, chosen)}, but another column is labelled {column}"
    )
    return [Note(says, caution="position", remedy=f'For that one, give column="{column}"')]


def time_axis_from_dates(
    dates: Iterable[object], observed: Mask, options: ReadOptions, parts: NamedColumns
) -> tuple[TimeAxis, list[Note]]:
    """For dates that a program gives beside its numbers, one for every row."""
    table = table_from_dates(dates, len(observed), options, parts)
    axis = TimeAxis(table, read_row_dates(table, 0), observed)
    return axis, [*axis.dating.notes, *repeated_dates(axis)]
