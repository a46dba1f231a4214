"""Doubts that the other columns raise by what they hold. None changes what is read."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.common.formatting import join_with_and
from edne.tabular.column_roles import is_mostly
from edne.tabular.layout.row_labels import is_unit
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import CellKind, cell_kind, normalise_name
from edne.tabular.source_rows import SourceRows, sample_rows
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.date_formats import numbers_in
from edne.tabular.values.numbers import column_label, quote_cell

_NAMED_FOR_UNITS = re.compile(r"(?<![a-z])units?(?![a-z])")
_MOST_UNITS = 5
_FEWEST_GAPS = 3
_TELLING = re.compile(r"[^\W\d_]{2}|<")
_WIDEST_TALLY, _SHORTEST_TALLY = 4, 5  # columns, and rows
_COUNT = re.compile(r"[0-9]+(,[0-9]{3})*(\.0+)?")
_MOST_COPIES = 50


def doubts_beside(origins: SourceRows, values: Reals, gaps: Indices, axis: TimeAxis | None) -> Iterator[Note]:
    """`gaps` are the rows that have no value."""
    for column in _beside(origins):
        yield from _several_units(origins, column, values)
        if axis is None:
            yield from _counts_of_rows(origins, column, values)
    if len(gaps) >= _FEWEST_GAPS:
        yield from _text_at_the_blanks(origins, sample_rows(gaps))
    if axis is not None:
        for side in 1, -1:
            yield from _copied_event(origins, axis, values, side)


def _beside(origins: SourceRows) -> Iterator[int]:
    """The columns on either side of the values, as far as the first of numbers."""
    for side in 1, -1:
        for column in (at for at in origins.nearest if side * (at - origins.chosen) > 0):
            yield column
            if is_mostly(origins.table.sample[column], CellKind.NUMBER):
                break


def _texts(origins: SourceRows, column: int, rows: Indices) -> Counter[str]:
    return Counter(origins.table.column(column, origins.table.rows[rows]))


def _several_units(origins: SourceRows, column: int, values: Reals) -> Iterator[Note]:
    table, rows = origins.table, np.append(sample_rows(origins.rows), origins.rows[[values.argmax(), values.argmin()]])
    texts = {
        normalise_name(text): text for text in _texts(origins, column, rows) if cell_kind(text) is not CellKind.GAP
    }
    units, is_named_so = list(texts.values()), _NAMED_FOR_UNITS.search(normalise_name(table.names[column]))
    if not 2 <= len(units) <= _MOST_UNITS or all(len(unit) == 1 or cell_kind(unit) is CellKind.DATE for unit in units):
        return
    if all(is_unit(unit) or (is_named_so and not re.search("[0-9]", unit)) for unit in units):
        unit_names = join_with_and(list(map(quote_cell, units)))
        says = f"{column_label(table, column)} gives the values in {unit_names}, and none is converted"
        remedy = f"Convert them, or choose one with {table.where_flag(column, '=', units[0])}"
        yield Note(says, caution="units", remedy=remedy)


def _text_at_the_blanks(origins: SourceRows, gaps: Indices) -> Iterator[Note]:
    """Such as "Not Detected". To skip those rows would overstate every chance."""
    table = origins.table
    for column in origins.nearest:
        [(text, count)] = _texts(origins, column, gaps).most_common(1)
        is_telling = (
            cell_kind(text) is CellKind.WORDS and _TELLING.search(text) and text not in table.options.missing_words
        )
        if is_telling and 2 * count >= len(gaps) and text not in _texts(origins, column, sample_rows(origins.rows)):
            share = count / len(gaps)
            says = f"{column_label(table, column)} is {quote_cell(text)} in {share:.0%} of the rows with no value"
            advice = "If they lie beyond a bound, write each as a censored value, such as <5"
            yield Note(f"{says}, and in no other. Those rows are skipped", caution="blanks", remedy=advice)
            return


def _counts_of_rows(origins: SourceRows, column: int, values: Reals) -> Iterator[Note]:
    """In a tally, each value stands once, in order, beside how often it came."""
    table = origins.table
    if len(table.names) > _WIDEST_TALLY or len(values) < _SHORTEST_TALLY:
        return
    rises, falls = np.count_nonzero(values[1:] > values[:-1]), np.count_nonzero(values[1:] < values[:-1])
    if (rises and falls) or 2 * (rises + falls) < len(values):
        return
    if all(map(_COUNT.fullmatch, _texts(origins, column, sample_rows(origins.rows)))):
        counts = numbers_in(table.column(column, table.rows[origins.rows]))
        steps = np.diff(counts)
        if counts.mean() >= 1.5 and steps.any() and not (steps > 0).all() and not (steps == -1).all():
            says = f"{column_label(table, column)} may say how often each value came, {counts.sum():,.0f} times in all"
            remedy = "If so, give each observation a row"
            yield Note(f"{says}, but each row is counted once", caution="counts", remedy=remedy)


def _copied_event(origins: SourceRows, axis: TimeAxis, values: Reals, side: int) -> Iterator[Note]:
    """In a list, the furthest event may have a row for each place that it struck."""
    table, furthest = origins.table, np.flatnonzero(values == (values.max() if side > 0 else values.min()))
    if not 2 <= len(furthest) <= _MOST_COPIES or axis.is_series:
        return
    times = axis.seconds[furthest]
    for time in (time for time, count in Counter(times.tolist()).items() if count > 1):
        alike = furthest[times == time]
        for column in origins.nearest:
            cells = table.column(column, table.rows[origins.rows])
            for text, count in Counter(cells.take(alike)).items():
                sharing = np.array([at for at in alike if cells[at] == text])
                if count > 1 and cell_kind(text) is not CellKind.GAP and cells.like(sharing[0]).sum() == count:
                    first, *copies = origins.lines(sharing)
                    shared = f"its date, its value and {quote_cell(text)} under {column_label(table, column)}"
                    says = f"a repeat of line {first}, with {shared}, and counted"
                    yield Note(says, copies, caution="copied", remedy="If they are one event, keep one row", side=side)
                    return
