"""Rows that should not all count: those of several series in one column, and dates that stand twice."""

import re
from collections import Counter

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.common.text_files import join_first, printable
from edne.tabular.column_roles import SITE_NAMES
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.sampling_interval import runs_in_order, turning_points

_SERIES_NAMES = re.compile(r"(param(eter)?|element|variable|sensor|series)([ _]?(id|cd|code|name))?")
_MOST_NAMED = 5
_MOST_TRIED = 50  # columns, as the one that tells series apart
_MOST_READ = 10_000  # cells, to name the series in a note


def pooled_series_notes(table: DataTable, chosen: int, axis: TimeAxis | None) -> list[Note]:
    """A note if a column's labels divide the rows into several series."""
    dates = axis.dating.columns if axis else ()
    others = [index for index in range(len(table.names)) if index != chosen and index not in dates]
    found = _named_for_series(table, others)
    if found is None and axis is not None:
        found = _telling_dates_apart(axis, others[:_MOST_TRIED])
    if found is None and axis is not None:
        found = _changing_as_time_restarts(axis, others[:_MOST_TRIED])
    return [] if found is None else [_pooled(table, found)]


def copies(axis: TimeAxis, values: Reals) -> Mask:
    """The observations that only repeat an earlier one, as where two downloads overlap.

    In a list two events may be alike, and so may two readings where others of one date differ. Then none is a copy.
    """
    if not axis.has_repeats:
        return axis.repeated
    places = np.flatnonzero(axis.repeated[axis.order])
    later, earlier = axis.order[places], axis.order[places - 1]
    are_copies = (
        (values[later] == values[earlier]).all()
        and (_starts_over(axis) or _lines_of(axis, later) == _lines_of(axis, earlier))
        and _keeps_a_step(axis.take(axis.rows[~axis.repeated]))
    )
    return axis.repeated if are_copies else np.zeros(len(values), bool)


def copies_note(axis: TimeAxis, found: Mask) -> Note:
    dates = _first_dates(axis, found)
    return Note(f"a copy of an earlier date and its value ({dates}), and left out", axis.table.lines(axis.rows[found]))


def repeated_dates(axis: TimeAxis) -> list[Note]:
    """In a list they are events of the same day or year, and need no note, unless time starts over."""
    if not axis.has_repeats or not (_keeps_a_step(axis) or _starts_over(axis)):
        return []
    advice = "If the file holds several series, choose one with --where; if other dates are meant, with --date-column"
    says = f"dated like an earlier one ({_first_dates(axis, axis.repeated)}), and counted too"
    return [Note(says, axis.table.lines(axis.rows[axis.repeated]), caution="repeats", remedy=advice)]


def _first_dates(axis: TimeAxis, found: Mask) -> str:
    return join_first(list(dict.fromkeys(axis.iso(np.flatnonzero(found)[:SAMPLE_ROWS]))), _MOST_NAMED)


def _keeps_a_step(axis: TimeAxis) -> bool:
    return axis.is_series or axis.step == "year"


def _starts_over(axis: TimeAxis) -> bool:
    """Whether each repeat comes from a new run through the dates."""
    return runs_in_order(axis.seconds) and bool(np.diff(axis.seconds).all())


def _lines_of(axis: TimeAxis, observations: Indices) -> list[str]:
    """The lines of the first few rows."""
    return [axis.table.grid.row(row).text for row in axis.table.rows[axis.rows[observations[:SAMPLE_ROWS]]]]


def _named_for_series(table: DataTable, indices: list[int]) -> int | None:
    for index in indices:
        name = normalise_name(table.names[index])
        is_named_so = SITE_NAMES.fullmatch(name) or _SERIES_NAMES.fullmatch(name)
        if is_named_so and _has_several_labels(table, index):
            return index
    return None


def _has_several_labels(table: DataTable, index: int) -> bool:
    """Free text, such as where each disaster struck, has many that mostly stand once."""
    count = len(_labels(table, index))
    are_few = 10 * count <= min(len(table.rows), _MOST_READ)
    return count > 1 and (are_few or bool(np.median(np.bincount(table.column(index).distinct()[1])) > 1))


def _telling_dates_apart(axis: TimeAxis, indices: list[int]) -> int | None:
    """A column with no label twice on a date, and with most of its labels on the usual date, as no measurement has."""
    if not axis.has_repeats:
        return None
    repeats = axis.repeated[axis.order]
    sharing = axis.order[repeats | np.append(repeats[1:], False)][:SAMPLE_ROWS]
    times, rows = axis.seconds[sharing].tolist(), axis.table.rows[axis.rows[sharing]]
    rows_to_a_date = Counter(times).values()
    if len(rows_to_a_date) < 2:
        return None
    for index in indices:
        labels = list(axis.table.column(index, rows))
        all_differ = len(set(zip(labels, times, strict=True))) == len(labels)
        if all(labels) and all_differ and np.median(list(rows_to_a_date)) >= 0.75 * len(set(labels)):
            return index
    return None


def _changing_as_time_restarts(axis: TimeAxis, indices: list[int]) -> int | None:
    """A column that changes wherever the dates start over, and hardly anywhere else."""
    restarts = turning_points(axis.seconds[:SAMPLE_ROWS])
    if not len(restarts) or not runs_in_order(axis.seconds[:SAMPLE_ROWS]):
        return None
    rows = axis.table.rows[axis.rows[:SAMPLE_ROWS]]
    for index in indices:
        labels = np.array(list(axis.table.column(index, rows)))
        changes = labels[1:] != labels[:-1]
        if changes[restarts].all() and np.count_nonzero(changes) <= 2 * len(restarts):
            return index
    return None


def _labels(table: DataTable, index: int) -> list[str]:
    """A column's different texts, in order. Of a long column, the first few."""
    column = table.column(index)
    unlike_the_first = np.flatnonzero(~column.like(0))[:_MOST_READ]
    return [label for label in dict.fromkeys([column[0], *column.take(unlike_the_first)]) if label]


def _pooled(table: DataTable, index: int) -> Note:
    labels = _labels(table, index)
    kind = "sites" if SITE_NAMES.fullmatch(normalise_name(table.names[index])) else "series"
    some = printable(join_first([label[:40] for label in labels], _MOST_NAMED))
    choice = table.where_flag(index, "=", labels[0])
    return Note(f"the rows of several {kind} are pooled ({some})", caution="pooled", remedy=f"choose one with {choice}")
