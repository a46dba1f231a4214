"""Cautions based on the other columns of a table: mixed units, non-detects, frequency tables and duplicated events.

None of them changes what is read. They examine the 30 columns nearest the values, in a sample of up to 2,000 rows
with a value and 2,000 without. The thresholds are heuristics.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.common.formatting import join_with_and
from edne.tabular.column_roles import SITE_NAMES, is_mostly
from edne.tabular.layout.row_labels import is_unit
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import CellKind, cell_kind, normalise_name
from edne.tabular.quality.quality_flags import FLAG_COLUMN_NAMES
from edne.tabular.source_rows import SourceRows, sample_rows
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.date_formats import parse_numbers_or_months
from edne.tabular.values.numbers import column_label, quote_cell

_UNIT_COLUMN_NAMES = re.compile(r"(?<![a-z])units?(?![a-z])")
# The header rules do not know these units, but a space-separated file puts the "ms" of "5 ms" in a column of its own.
_OTHER_UNITS = re.compile(r"[nuµμm]s|secs?|mins?|[uµμmk]?g|lbs?|m[lL]|[mkMG]Wh?|[mk]V|[kM]N|[kMG]B")
_MAX_UNITS = 5
_MIN_MISSING_VALUES = 3
_NON_DETECT_TEXT = re.compile(r"[^\W\d_]{2}|<")  # two letters in a row, or a less-than sign
_PLACE_NAMES = re.compile(rf"{SITE_NAMES.pattern}|place|name|town|city|well|lake")
_DETECTION_WORDS = re.compile(
    r"[<>]|detect|quantif|limit|censor|trace|nachw|(less|greater) than|range$"
    r"|^(not\b|non\b|nicht|absent|negative|(below|above)( (the )?\w{2,3})?$|n\.?d\b|b[dlq][dlq]\b|lo[dqr]\b)"
)
_MAX_FREQUENCY_TABLE_COLUMNS = 4
_MIN_FREQUENCY_TABLE_ROWS = 5
_MIN_MEAN_FREQUENCY = 1.5
_WHOLE_NUMBER = re.compile(r"[0-9]+(,[0-9]{3})*(\.0+)?")
_MAX_TIED_EXTREMES = 50


def adjacent_column_notes(
    source: SourceRows, values: Reals, missing_rows: Indices, axis: TimeAxis | None
) -> Iterator[Note]:
    """Yield a note for each sign in the other columns that the values should not be taken as they were read.

    The notes raise the cautions `units`, `counts`, `blanks` and `copied`.
    """
    for column in _adjacent_columns(source):
        yield from _mixed_unit_notes(source, column, values)
        if axis is None:
            yield from _frequency_table_notes(source, column, values)
    if len(missing_rows) >= _MIN_MISSING_VALUES:
        yield from _non_detect_notes(source, sample_rows(missing_rows))
    if axis is not None:
        for side in 1, -1:
            yield from _duplicated_event_notes(source, axis, values, side)


def _adjacent_columns(source: SourceRows) -> Iterator[int]:
    """Yield the columns on each side of the values, working outwards up to and including the first numeric one."""
    on_right = [column for column in source.nearest_columns if column > source.chosen]
    on_left = [column for column in source.nearest_columns if column < source.chosen]
    for columns in on_right, on_left:
        for column in columns:
            yield column
            if is_mostly(source.table.sample[column], CellKind.NUMBER):
                break


def _count_cell_texts(source: SourceRows, column: int, rows: Indices) -> Counter[str]:
    """Count how often each text occurs in the given rows of a column."""
    return Counter(source.table.column(column, source.table.rows[rows]))


def _mixed_unit_notes(source: SourceRows, column: int, values: Reals) -> Iterator[Note]:
    """Yield a note if a column gives the values in two to five different units, such as mg/L and ug/L.

    Under a name such as "unit", any text without a digit counts as a unit. A column of only single letters or dates
    does not count. The rows of the largest and smallest values are always examined.
    """
    table = source.table
    extreme_rows = source.rows[[values.argmax(), values.argmin()]]
    rows = np.append(sample_rows(source.rows), extreme_rows)
    texts = [text for text in _count_cell_texts(source, column, rows) if cell_kind(text) is not CellKind.MISSING]
    units = list({normalise_name(text): text for text in texts}.values())  # distinct, ignoring case
    if not 2 <= len(units) <= _MAX_UNITS or all(len(unit) == 1 or cell_kind(unit) is CellKind.DATE for unit in units):
        return
    is_named_for_units = _UNIT_COLUMN_NAMES.search(normalise_name(table.names[column]))
    if all(
        is_unit(unit) or _OTHER_UNITS.fullmatch(unit) or (is_named_for_units and not re.search("[0-9]", unit))
        for unit in units
    ):
        unit_names = join_with_and([quote_cell(unit) for unit in units])
        message = (
            f"{column_label(table, column)} shows that the values have different units ({unit_names}), "
            "and edne does not convert them"
        )
        remedy = f"Convert them to one unit, or select one unit with {table.where_flag(column, '=', units[0])}"
        yield Note(message, caution="units", remedy=remedy)


def _non_detect_notes(source: SourceRows, missing_rows: Indices) -> Iterator[Note]:
    """Yield a note if another column suggests that the missing values are censored, as "Not Detected" would.

    One text must occur in at least half of the rows with no value, and in no sampled row that has a value. Skipping
    non-detects would overstate every exceedance probability. The caller requires at least three missing values.
    """
    table = source.table
    for column in source.nearest_columns:
        text, count = _count_cell_texts(source, column, missing_rows).most_common(1)[0]
        could_mean_censored = (
            cell_kind(text) is CellKind.TEXT
            and _NON_DETECT_TEXT.search(text)
            and text not in table.options.missing_words
        )
        if not could_mean_censored or 2 * count < len(missing_rows):
            continue
        texts_with_values = _count_cell_texts(source, column, sample_rows(source.rows))
        if text not in texts_with_values and not _is_site_name(text, table.names[column], texts_with_values):
            share = count / len(missing_rows)
            message = f"{column_label(table, column)} is {quote_cell(text)} in {share:.0%} of the rows with no value"
            option = table.where_flag(column, "=", text, "--left-censored")
            remedy = f"If they are non-detects, give {option}, or write each as a censored value, such as <5"
            yield Note(
                f"{message}, and never in a row with a value. The rows with no value are skipped",
                caution="blanks",
                remedy=remedy,
            )
            return


def _is_site_name(text: str, column_name: str, texts_with_values: Counter[str]) -> bool:
    """Return True if a text beside missing values seems to name a site, and not to say why they are missing.

    It does if its column is named for sites. It also does if most rows with a value have a text there too, unless the
    column is named for flags, or its name or the text has a word such as "detected".
    """
    name = normalise_name(column_name).replace("_", " ")
    if _PLACE_NAMES.fullmatch(name):
        return True
    if FLAG_COLUMN_NAMES.search(name) or _DETECTION_WORDS.search(name) or _DETECTION_WORDS.search(normalise_name(text)):
        return False
    text_count = sum(count for cell, count in texts_with_values.items() if cell_kind(cell) is CellKind.TEXT)
    return 2 * text_count > texts_with_values.total()


def _frequency_table_notes(source: SourceRows, column: int, values: Reals) -> Iterator[Note]:
    """Yield a note if the table looks like a frequency table, in which `column` says how often each value occurred.

    The table must have at most four columns and at least five values, sorted and mostly distinct. The column must hold
    whole numbers that average at least 1.5, and that are not constant, always rising or counting down by one.
    """
    table = source.table
    if len(table.names) > _MAX_FREQUENCY_TABLE_COLUMNS or len(values) < _MIN_FREQUENCY_TABLE_ROWS:
        return
    rises = np.count_nonzero(values[1:] > values[:-1])
    falls = np.count_nonzero(values[1:] < values[:-1])
    if (rises and falls) or 2 * (rises + falls) < len(values):
        return
    texts = _count_cell_texts(source, column, sample_rows(source.rows))
    if not all(_WHOLE_NUMBER.fullmatch(text) for text in texts):
        return
    counts = parse_numbers_or_months(table.column(column, table.rows[source.rows]))
    changes = np.diff(counts)
    is_constant_or_rank = not changes.any() or (changes > 0).all() or (changes == -1).all()
    if counts.mean() >= _MIN_MEAN_FREQUENCY and not is_constant_or_rank:
        message = (
            f"{column_label(table, column)} may give the frequency of each value ({counts.sum():,.0f} "
            "observations in total)"
        )
        remedy = "If it does, rewrite the table with one row for each observation"
        yield Note(f"{message}, but each row is counted as one observation", caution="counts", remedy=remedy)


def _duplicated_event_notes(source: SourceRows, axis: TimeAxis, values: Reals, side: int) -> Iterator[Note]:
    """Yield a note if the most extreme event in a list seems to have several rows, such as one per district affected.

    `side` is 1 for the largest value and -1 for the smallest. That value must occur in 2 to 50 rows. At least two of
    them must share their date and a cell, such as the event's name, that no other row has.
    """
    table = source.table
    extreme = values.max() if side > 0 else values.min()
    tied = np.flatnonzero(values == extreme)
    if not 2 <= len(tied) <= _MAX_TIED_EXTREMES or axis.is_series:
        return
    times = axis.seconds[tied]
    repeated_times = [time for time, count in Counter(times.tolist()).items() if count > 1]
    for time in repeated_times:
        simultaneous = tied[times == time]
        for column in source.nearest_columns:
            cells = table.column(column, table.rows[source.rows])
            for text, count in Counter(cells.take(simultaneous)).items():
                sharing = np.array([observation for observation in simultaneous if cells[observation] == text])
                if (
                    count > 1
                    and cell_kind(text) is not CellKind.MISSING
                    and cells.equals_cell(sharing[0]).sum() == count
                ):
                    first_line, *copy_lines = source.lines(sharing)
                    shared = f"the same date, value and {column_label(table, column)} ({quote_cell(text)})"
                    message = f"{shared} as line {first_line}, so one event may be counted more than once"
                    remedy = "If these rows describe one event, keep only one of them"
                    yield Note(message, copy_lines, verb="has", caution="copied", remedy=remedy, side=side)
                    return
