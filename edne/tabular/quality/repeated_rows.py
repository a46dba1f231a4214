"""Detecting several series pooled in one column, duplicated rows and repeated dates. The thresholds are heuristics."""

import re
from collections import Counter

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.common.text_files import join_first, printable
from edne.tabular.column_roles import SITE_NAMES
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.parsing.float_conversion import try_parse_numbers
from edne.tabular.parsing.grid import Grid
from edne.tabular.table import SAMPLE_ROWS, DataTable
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.sampling_interval import is_mostly_sorted, reversal_rows
from edne.tabular.values.numbers import Censoring

_SERIES_NAMES = re.compile(r"(param(eter)?|element|variable|sensor|series)([ _]?(id|cd|code|name))?")
_MAX_ITEMS_LISTED = 5  # dates or labels in a note
_MAX_LABEL_LENGTH = 40  # characters of a label in a note
_MAX_COLUMNS_TRIED = 50  # as the column that identifies the series
_MAX_LABELS_READ = 10_000  # cells, when collecting a column's distinct labels
_RELATIVE_TOLERANCE = 5e-12  # the most that rounding to 12 significant digits can change a number
_MAX_EARLIER_ROWS = 10  # of the same time, with which a row is compared
_MAX_SHORT_OVERLAP = 4  # rows, which are too few for their share of differing values to mean anything
_MAX_REVISED_SHARE = 0.75  # of the values in an overlap
_MAX_REVISED_SHARE_ELSEWHERE = 0.02  # of the repeats, if they are scattered or fill the record
_NEARLY_ALL = 0.9  # of the times in a stretch or a record


def pooled_series_notes(table: DataTable, value_column: int, axis: TimeAxis | None) -> list[Note]:
    """Return a note if the labels in some column divide the rows into several series, such as different sites.

    Such a column is named for sites or parameters, distinguishes the rows that share a date, or changes wherever the
    dates restart.
    """
    date_columns = axis.dating.columns if axis else ()
    others = [index for index in range(len(table.names)) if index != value_column and index not in date_columns]
    label_column = _find_column_named_for_series(table, others)
    if label_column is None and axis is not None:
        label_column = _find_column_distinguishing_repeats(axis, others[:_MAX_COLUMNS_TRIED])
    if label_column is None and axis is not None:
        label_column = _find_column_changing_at_restarts(axis, others[:_MAX_COLUMNS_TRIED])
    if label_column is None:
        return []
    return [_pooled_note(table, label_column)]


def find_duplicates(axis: TimeAxis, value_column: int, values: Reals, censoring: Censoring) -> Mask:
    """Return a mask of the observations that merely duplicate an earlier one, as where two downloads overlap.

    `values` and `censoring` have an element for every row. Each repeated time is judged by itself. A row is a
    duplicate if all its cells agree with those of an earlier row, with numbers compared to 12 digits. Where the dates
    restart, the value alone must agree, because a second download has its own row numbers and approval flags.

    No row is a duplicate in a list of events, or if the repeats look like separate readings that agree by chance.
    """
    is_duplicate = np.zeros(len(axis.rows), bool)
    if not axis.has_repeats:
        return is_duplicate
    order = axis.order
    is_repeat = axis.repeated[order]
    positions = np.flatnonzero(is_repeat)
    later = axis.rows[order[positions]]
    earlier = axis.rows[order[positions - 1]]
    from_restarts = _repeats_come_from_restarts(axis)
    is_overlap = from_restarts or _repeats_fill_one_stretch(positions, len(order))
    if _are_separate_readings(values[later], values[earlier], is_overlap):
        return is_duplicate

    other_columns = sorted(set(range(len(axis.table.names))) - {value_column, *axis.dating.columns})
    for lag in range(1, _MAX_EARLIER_ROWS + 1):
        later = axis.rows[order[positions]]
        earlier = axis.rows[order[positions - lag]]
        agrees = _numbers_agree(values[later], values[earlier]) & (censoring[later] == censoring[earlier])
        if other_columns and not from_restarts:
            agrees[agrees] = _cells_agree(axis.table, other_columns, later[agrees], earlier[agrees])
        is_duplicate[order[positions[agrees]]] = True
        positions = positions[~agrees & is_repeat[positions - lag]]  # those with a still earlier row of their time
        if not len(positions):
            break
    if is_duplicate.any() and not _leaves_regular_record(axis, is_duplicate):
        is_duplicate[:] = False
    return is_duplicate


def duplicates_note(axis: TimeAxis, is_duplicate: Mask) -> Note:
    """Return a note which says that the duplicated observations were left out."""
    dates = _list_first_dates(axis, is_duplicate)
    lines = axis.table.lines(axis.rows[is_duplicate])
    return Note(f"skipped for duplicating the date and value of an earlier row ({dates})", lines)


def repeated_date_notes(axis: TimeAxis) -> list[Note]:
    """Return a note if dates repeat in a regularly sampled record, or because the sequence of dates restarts.

    Other repeats are events on the same day or in the same year of a list, and need no note.
    """
    if not axis.has_repeats or not (_is_regularly_sampled(axis) or _repeats_come_from_restarts(axis)):
        return []
    remedy = (
        "If the file holds several series, select one with --where. If the dates are in another column, "
        "give --date-column"
    )
    message = (
        f"the same date as an earlier row ({_list_first_dates(axis, axis.repeated)}), and all of these rows are counted"
    )
    return [Note(message, axis.table.lines(axis.rows[axis.repeated]), verb="has", caution="repeats", remedy=remedy)]


def _list_first_dates(axis: TimeAxis, selected: Mask) -> str:
    """Return the first few distinct dates of the selected observations, joined into text for a note."""
    dates = axis.iso(np.flatnonzero(selected)[:SAMPLE_ROWS])
    return join_first(list(dict.fromkeys(dates)), _MAX_ITEMS_LISTED)


def _is_regularly_sampled(axis: TimeAxis) -> bool:
    return axis.is_series or axis.step == "year"


def _repeats_come_from_restarts(axis: TimeAxis) -> bool:
    """Return True if the dates are mostly sorted and no two adjacent rows share one, so any repeat is a new pass."""
    return is_mostly_sorted(axis.seconds) and bool(np.diff(axis.seconds).all())


def _repeats_fill_one_stretch(positions: Indices, observation_count: int) -> bool:
    """Return True if nearly every time repeats in one part of the record, as where sorted downloads overlap.

    `positions` are those of the repeats among the observations in order of time. Replicate measurements, by contrast,
    are scattered through the record or fill all of it.
    """
    repeated_times = positions - np.arange(len(positions))  # numbered among the distinct times
    repeated_count = np.count_nonzero(np.diff(repeated_times)) + 1
    stretch_length = repeated_times[-1] - repeated_times[0] + 1
    time_count = observation_count - len(positions)
    return bool(repeated_count >= _NEARLY_ALL * stretch_length and stretch_length < _NEARLY_ALL * time_count)


def _leaves_regular_record(axis: TimeAxis, is_duplicate: Mask) -> bool:
    """Return True if the distinct times are regularly sampled, and so is the record without its duplicates.

    If the remaining repeats made a series look like a list of events, it would lose both its sampling interval and
    the caution about those repeats.
    """
    if not _is_regularly_sampled(axis.take(axis.rows[~axis.repeated])):
        return False
    if np.array_equal(is_duplicate, axis.repeated):
        return True
    is_kept = np.ones(len(axis.observed), bool)
    is_kept[axis.rows[is_duplicate]] = False
    return _is_regularly_sampled(axis.take(is_kept))


def _are_separate_readings(later: Reals, earlier: Reals, is_overlap: bool) -> bool:
    """Return True if too many pairs of values with the same time differ for the differences to be revisions.

    Two rain gauges agree on every dry day, so agreement on the most common value is no evidence of copying. Far fewer
    differences are allowed unless the repeats are arranged like an overlap, because replicates are often equal.
    """
    if is_overlap and len(later) <= _MAX_SHORT_OVERLAP:
        return False
    agrees = _numbers_agree(later, earlier)
    differing_count = np.count_nonzero(~agrees)
    distinct, counts = np.unique(later[:: len(later) // SAMPLE_ROWS + 1], return_counts=True)
    agreeing_count = np.count_nonzero(agrees & (later != distinct[counts.argmax()]))
    max_share = _MAX_REVISED_SHARE if is_overlap else _MAX_REVISED_SHARE_ELSEWHERE
    return bool(differing_count > max_share * (differing_count + agreeing_count))


def _numbers_agree(first: Reals, second: Reals) -> Mask:
    """Return a mask of the pairs that are equal to 12 significant digits. NaN agrees with nothing."""
    agrees: Mask = first == second
    unequal = np.flatnonzero(~agrees)
    with np.errstate(over="ignore", invalid="ignore"):
        agrees[unequal] = np.abs(first[unequal] - second[unequal]) <= _RELATIVE_TOLERANCE * np.abs(first[unequal])
    return agrees


def _cells_agree(table: DataTable, columns: list[int], rows: Indices, other_rows: Indices) -> Mask:
    """Return a mask of the pairs of rows that have the same text or number in each of the columns."""
    rows = table.rows[rows]
    other_rows = table.rows[other_rows]
    agrees = _lines_are_identical(table.grid, rows, other_rows)
    pairs = np.flatnonzero(~agrees)
    for column in columns:
        cells = table.column(column, rows[pairs])
        other_cells = table.column(column, other_rows[pairs])
        numbers = try_parse_numbers(cells, table.options.decimal)
        is_same = _numbers_agree(numbers, try_parse_numbers(other_cells, table.options.decimal))
        is_text = np.isnan(numbers)
        text_pairs = zip(cells.take(is_text), other_cells.take(is_text), strict=True)
        is_same[is_text] = [text == other_text for text, other_text in text_pairs]
        pairs = pairs[is_same]
    agrees[pairs] = True
    return agrees


def _lines_are_identical(grid: Grid, rows: Indices, other_rows: Indices) -> Mask:
    """Return a mask of the pairs of grid rows that have the same bytes. This quick test settles most duplicates."""
    starts = grid.line_ends[rows]
    other_starts = grid.line_ends[other_rows]
    lengths = grid.line_ends[rows + 1] - starts
    is_identical: Mask = lengths == grid.line_ends[other_rows + 1] - other_starts
    for length in np.flatnonzero(np.bincount(lengths[is_identical])).tolist():
        pairs = np.flatnonzero(is_identical & (lengths == length))
        # Window i is a view of data[i : i + length].
        windows = np.ndarray(len(grid.data) - length + 1, f"S{length}", grid.data, strides=(1,))
        is_identical[pairs] = windows[starts[pairs]] == windows[other_starts[pairs]]
    return is_identical


def _find_column_named_for_series(table: DataTable, columns: list[int]) -> int | None:
    """Return the first of `columns` that has a name like "site" or "parameter" and several labels, or None."""
    for column in columns:
        name = normalise_name(table.names[column])
        is_named_for_series = SITE_NAMES.fullmatch(name) or _SERIES_NAMES.fullmatch(name)
        if is_named_for_series and _has_several_labels(table, column):
            return column
    return None


def _has_several_labels(table: DataTable, column: int) -> bool:
    """Return True if a column has more than one label, and is not free text, such as where each disaster struck.

    Free text has more than one distinct label for every ten rows, and most of those labels occur only once.
    """
    label_count = len(_distinct_labels(table, column))
    if label_count <= 1:
        return False
    if 10 * label_count <= min(len(table.rows), _MAX_LABELS_READ):
        return True
    _, label_indices = table.column(column).distinct()
    return bool(np.median(np.bincount(label_indices)) > 1)


def _find_column_distinguishing_repeats(axis: TimeAxis, columns: list[int]) -> int | None:
    """Return the first of `columns` whose labels distinguish the rows that share a date, or None.

    At least two dates must be shared. No label may be empty or occur twice on one date, and a typical date must have at
    least 75% of all the labels, which rules out a column of measurements.
    """
    if not axis.has_repeats:
        return None
    is_repeat = axis.repeated[axis.order]
    is_repeated_by_next = np.append(is_repeat[1:], False)
    sharing_a_date = axis.order[is_repeat | is_repeated_by_next][:SAMPLE_ROWS]
    times = axis.seconds[sharing_a_date].tolist()
    rows = axis.table.rows[axis.rows[sharing_a_date]]
    rows_per_date = list(Counter(times).values())
    if len(rows_per_date) < 2:
        return None
    for column in columns:
        labels = list(axis.table.column(column, rows))
        is_unique_per_date = len(set(zip(labels, times, strict=True))) == len(labels)
        if all(labels) and is_unique_per_date and np.median(rows_per_date) >= 0.75 * len(set(labels)):
            return column
    return None


def _find_column_changing_at_restarts(axis: TimeAxis, columns: list[int]) -> int | None:
    """Return the first of `columns` that changes wherever the dates restart, or None.

    It may change elsewhere no more often than there are restarts. Only the first 2,000 observations are examined.
    """
    seconds = axis.seconds[:SAMPLE_ROWS]
    restarts = reversal_rows(seconds)
    if not len(restarts) or not is_mostly_sorted(seconds):
        return None
    rows = axis.table.rows[axis.rows[:SAMPLE_ROWS]]
    for column in columns:
        labels = np.array(list(axis.table.column(column, rows)))
        changes = labels[1:] != labels[:-1]
        if changes[restarts].all() and np.count_nonzero(changes) <= 2 * len(restarts):
            return column
    return None


def _distinct_labels(table: DataTable, column: int) -> list[str]:
    """Return a column's distinct non-empty texts in order of appearance. A very long column is read only in part."""
    cells = table.column(column)
    unlike_first = np.flatnonzero(~cells.equals_cell(0))[:_MAX_LABELS_READ]
    return [label for label in dict.fromkeys([cells[0], *cells.take(unlike_first)]) if label]


def _pooled_note(table: DataTable, label_column: int) -> Note:
    """Return a note that lists the pooled series, and gives the --where option that selects the first."""
    labels = _distinct_labels(table, label_column)
    kind = "sites" if SITE_NAMES.fullmatch(normalise_name(table.names[label_column])) else "series"
    listed = printable(join_first([label[:_MAX_LABEL_LENGTH] for label in labels], _MAX_ITEMS_LISTED))
    remedy = f"select one with {table.where_flag(label_column, '=', labels[0])}"
    return Note(f"the rows of several {kind} ({listed}) are pooled into one record", caution="pooled", remedy=remedy)
