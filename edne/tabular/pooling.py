"""Rows that should not all count: those of several series in one column, and dates that stand twice."""

import re
from collections import Counter
from statistics import median

import numpy as np

from edne.tabular.cells import folded
from edne.tabular.column import Indices, Mask
from edne.tabular.notes import Note
from edne.tabular.numbers import Reals
from edne.tabular.roles import SITE_NAMES
from edne.tabular.table import SAMPLE, Table
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.steps import Timing
from edne.text import first_few, printable

_SERIES_NAMES = re.compile(r"(param(eter)?|element|variable|sensor|series)([ _]?(id|cd|code|name))?")
_MOST_NAMED = 5
_MOST_TRIED = 50  # columns, as the one that tells series apart
_MOST_READ = 10_000  # cells, to name the series in a note


def pooled_series(table: Table, chosen: int, axis: TimeAxis | None) -> list[Note]:
    """A note if a column is named for sites and holds several, or tells apart the rows that share a date."""
    dates = axis.dating.columns if axis else ()
    others = [index for index in range(len(table.names)) if index != chosen and index not in dates]
    for index in others:
        name = folded(table.names[index])
        if SITE_NAMES.fullmatch(name) or _SERIES_NAMES.fullmatch(name):
            labels = _labels(table, index)
            if 1 < len(labels) < len(table.rows):
                return [_pooled(table, index, labels)]
    if axis is None or not axis.has_repeats:
        return []
    rows, times = _sharing_a_date(axis)
    for index in others[:_MOST_TRIED]:
        if _tells_apart(list(table.column(index, table.rows[rows])), times):
            return [_pooled(table, index, _labels(table, index))]
    return []


def copies(axis: TimeAxis, values: Reals) -> Mask:
    """The observations that only repeat an earlier one, as where two downloads overlap.

    In a list two events may be alike, and so may two readings where others of one date differ. Then none is a copy.
    """
    if not axis.has_repeats:
        return axis.repeated
    later = np.flatnonzero(axis.repeated[axis.order])
    all_alike = (values[axis.order[later]] == values[axis.order[later - 1]]).all()
    if all_alike and Timing(axis.dating.stamps.take(axis.rows[~axis.repeated])).is_regular:
        return axis.repeated
    return np.zeros(len(values), bool)


def copies_note(axis: TimeAxis, found: Mask) -> Note:
    dates = _first_dates(axis, found)
    return Note(f"a copy of an earlier date and its value ({dates}), and left out", axis.table.lines(axis.rows[found]))


def repeated_dates(axis: TimeAxis) -> list[Note]:
    """In a list they are events of the same day or year, and need no note."""
    if not axis.has_repeats or not (axis.is_series or axis.step):
        return []
    advice = "If the file holds several series, choose one with --where; if other dates are meant, with --date-column"
    says = f"dated like an earlier one ({_first_dates(axis, axis.repeated)}), and counted too. {advice}"
    return [Note(says, axis.table.lines(axis.rows[axis.repeated]))]


def _first_dates(axis: TimeAxis, found: Mask) -> str:
    return first_few(list(dict.fromkeys(axis.iso(np.flatnonzero(found)[:SAMPLE]))), _MOST_NAMED)


def _labels(table: Table, index: int) -> list[str]:
    """A column's different texts, in order. Of a long column, the first few."""
    column = table.column(index)
    unlike_the_first = np.flatnonzero(~column.like(0))[:_MOST_READ]
    return [label for label in dict.fromkeys([column[0], *column.take(unlike_the_first)]) if label]


def _sharing_a_date(axis: TimeAxis) -> tuple[Indices, list[float]]:
    """The earliest rows whose date is also another's, and their times."""
    repeats = axis.repeated[axis.order]
    shares = repeats | np.append(repeats[1:], False)
    observations = axis.order[shares][:SAMPLE]
    return axis.rows[observations], axis.seconds[observations].tolist()


def _tells_apart(labels: list[str], times: list[float]) -> bool:
    """No label stands twice on a date, and the usual date has most of them, which a measurement would not."""
    rows_to_a_date = Counter(times)
    if len(rows_to_a_date) < 2 or not all(labels) or len(set(zip(labels, times, strict=True))) < len(labels):
        return False
    return median(rows_to_a_date.values()) >= 0.75 * len(set(labels))


def _pooled(table: Table, index: int, labels: list[str]) -> Note:
    kind = "sites" if SITE_NAMES.fullmatch(folded(table.names[index])) else "series"
    some = printable(first_few([label[:40] for label in labels], _MOST_NAMED))
    choice = printable(f"{table.names[index] or index + 1}={labels[0]}")
    if " " in choice:
        choice = f'"{choice}"'
    return Note(f"the rows of several {kind} are pooled ({some}); choose one with --where {choice}")
