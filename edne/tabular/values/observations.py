"""A column as observations: its measured, missing and censored values, with a note on everything that was assumed."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.common.text_files import printable, quote_for_shell
from edne.errors import InputError, Message, Option
from edne.tabular.dialects import Effect
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import (
    Row,
    format_value,
    is_non_detect,
    normalise_name,
    round_as_spreadsheet,
    split_unit,
    try_parse_number,
)
from edne.tabular.parsing.column import QUOTED_SEPARATOR
from edne.tabular.parsing.grid import BLANKS, WORKBOOK_SEPARATOR, Characters
from edne.tabular.table import DataTable
from edne.tabular.values.censored_rows import apply_declared_censoring, declared_censoring, find_blank_non_detects
from edne.tabular.values.missing_codes import mask_missing_codes
from edne.tabular.values.numbers import ABOVE, BELOW, MEASURED, Censoring, parse_cells, quote_cell

_MAX_ROWS_QUOTED = 3
_MAX_QUOTED_LENGTH = 80
# A heuristic: laboratory results may be negative, but not this often. With more, "ND" cannot mean "not detected".
_MAX_NEGATIVE_FRACTION = 0.1


@dataclass(frozen=True, eq=False)
class ColumnValues:
    """The observations in one column. Each array has one element for each row of the table."""

    values: Reals  # NaN for a missing value, and the bound for a censored one
    censoring: Censoring
    letters: Characters  # the ASCII code of the flag letter after the number, or 0
    notes: tuple[Note, ...]  # the table's notes, followed by the column's
    unit: str  # the unit after every number, or ""


def read_values(table: DataTable, index: int, wide_table: DataTable | None = None) -> ColumnValues:
    """Read column `index` as observations, applying missing-value codes, qualifiers and the user's censoring.

    A trace or a non-detect becomes a censored value below the column's smallest positive value. Raise InputError if a
    cell cannot be read, or if every value is missing. `wide_table` is any table that this one was unfolded from.
    """
    values, censoring, letters, unit = parse_cells(table, index)
    declared = declared_censoring(table, wide_table)
    is_trace_word = np.isnan(values) & (censoring == BELOW)
    traces = is_trace_word | _find_trace_codes(table, index, values)
    blank_non_detects = find_blank_non_detects(table, index, values, declared) & ~traces
    _, censoring_in_file, _ = _apply_qualifiers(table, index, values, censoring)
    is_censored = (censoring_in_file != MEASURED) | (declared != MEASURED)
    values, notes = mask_missing_codes(table, index, np.where(traces, np.nan, values), is_censored)
    if traces.any():
        bound = _upper_bound_for_traces(table, values, traces)
        values[traces] = bound
        censoring[traces] = BELOW
        is_often_negative = (values < 0).mean() > _MAX_NEGATIVE_FRACTION
        notes.append(_trace_note(table, index, traces, bound, is_often_negative))
    if blank_non_detects.any():
        bound = _upper_bound_for_traces(table, values, blank_non_detects)
        values[blank_non_detects] = bound
        message = (
            f"left-censored with no value, and counted as <{format_value(bound)} (below the smallest positive value)"
        )
        notes.append(Note(message, table.lines(blank_non_detects)))
    values, censoring, qualifier_notes = _apply_qualifiers(table, index, values, censoring)
    censoring, declared_notes = apply_declared_censoring(table, index, values, censoring, declared)
    notes += qualifier_notes or _notes_on_separate_censoring_signs(table, declared)
    notes += declared_notes
    if unit:
        notes.append(Note(f"the numbers are followed by {quote_cell(unit)}, which is taken as the unit"))
    if np.isnan(values).all():
        reason = f", because {notes[0]}" if notes else ""
        raise InputError(f"{table.name}: {quote_cell(table.title(index))} holds no observations{reason}")
    letters[np.isnan(values)] = 0
    notes += _notes_on_flag_letters(table, index, letters)
    table_notes = [_quote_skipped_extremes(note, table, index, values) for note in table.notes]
    return ColumnValues(values, censoring, letters, (*table_notes, *notes), unit)


def _find_trace_codes(table: DataTable, index: int, values: Reals) -> Mask:
    """Return which values are the dialect's code for a trace, such as -1, unless --keep or --missing names it."""
    user_codes = table.options.kept_numbers + table.options.missing_numbers
    for name_pattern, code in table.dialect.traces.items():
        if re.fullmatch(name_pattern, table.names[index]) and code not in user_codes:
            return np.equal(values, code)
    return np.zeros(len(values), bool)


def _upper_bound_for_traces(table: DataTable, values: Reals, traces: Mask) -> float:
    """Return the smallest positive value, which a trace is taken to be below. Raise InputError if there is none."""
    positive = values[values > 0]
    if not len(positive):
        problem = "the value is a trace or a non-detect, but the column has no positive value to use as its upper bound"
        raise InputError(table.location(traces.argmax()), f": {problem}. Write it as a censored value, such as <0.01.")
    return float(positive.min())


def _trace_note(table: DataTable, index: int, traces: Mask, bound: float, is_often_negative: bool) -> Note:
    """Return the note that traces or non-detects are counted as censored values below `bound`.

    "ND" may also mean "no data", so raise InputError for a non-detect in a column that is often negative.
    """
    texts, _ = table.column(index, table.rows[traces]).distinct()
    counted = f"which is counted as the censored value <{format_value(bound)}"
    non_detect = next(filter(is_non_detect, texts), "")
    if not non_detect:
        return Note(f"a trace amount, {counted}", table.lines(traces), verb="has")
    advice = Message(
        "if it marks a missing value, give ", Option("--missing", non_detect, typed=quote_for_shell(non_detect))
    )
    if is_often_negative:
        problem = f": {quote_cell(non_detect)} cannot be read as a non-detect, because many values are negative; "
        raise InputError(table.location(np.flatnonzero(traces)[0]), problem, advice, ".")
    return Note(f"a non-detect ({quote_cell(non_detect)}), {counted}; {advice}", table.lines(traces), verb="has")


def _apply_qualifiers(
    table: DataTable, index: int, values: Reals, censoring: Censoring
) -> tuple[Reals, Censoring, list[Note]]:
    """Return the values and censoring after the dialect's qualifier codes are applied, with a note on each code.

    A qualifier is a code in another column, such as USGS's "peak_cd", that makes a value missing or censored.
    """
    name = table.names[index]
    notes = []
    for qualifier in table.dialect.qualifiers:
        code_column = qualifier.column.format(name)
        if not re.fullmatch(qualifier.of, normalise_name(name)) or not table.has_column(code_column):
            continue
        codes, code_ids = table.column(table.find_column(code_column)).distinct()
        code_matches = np.array([bool(re.search(qualifier.codes, code)) for code in codes])
        is_affected = code_matches[code_ids] & ~np.isnan(values)
        if not is_affected.any():
            continue
        if qualifier.effect is Effect.GAP:
            largest = format_value(values[is_affected].max())
            message = f"{qualifier.meaning}, which is skipped (the largest such value is {largest})"
            values = np.where(is_affected, np.nan, values)
        else:
            message = f"{qualifier.meaning}, which is counted as a censored value"
            direction = BELOW if qualifier.effect is Effect.LESS else ABOVE
            censoring = np.where(is_affected, np.int8(direction), censoring)
        notes.append(Note(message, table.lines(is_affected), verb="has"))
    return values, censoring, notes


def _notes_on_flag_letters(table: DataTable, index: int, letters: Characters) -> list[Note]:
    """Return one note on the numbers that have a letter after them, or no notes if there are none."""
    rows = np.flatnonzero(letters)
    if not len(rows):
        return []
    cell = table.column(index, table.rows[rows[:1]])[0]
    advice = f"to skip such values, give --missing {cell[-1]}"
    return [
        Note(
            f"a number followed by a flag letter, such as {quote_cell(cell)}, which is read as data; {advice}",
            table.lines(rows),
            verb="has",
        )
    ]


def _notes_on_separate_censoring_signs(table: DataTable, declared: Censoring) -> list[Note]:
    """Return a note if a cell is just "<" or ">" in a row that the user has not declared to be censored."""
    grid = table.grid
    start = int(grid.line_ends[table.rows[0]])
    if grid.data.find(b"<", start) < 0 and grid.data.find(b">", start) < 0:
        return []
    boundary = b"[%s\n]" % re.escape(grid.separator.encode())
    lone_sign = re.compile(rb"%s *[<>](?= *%s)" % (boundary, boundary))
    rows = np.intersect1d(grid.rows_matching(lone_sign), table.rows[declared == MEASURED])
    if not len(rows):
        return []
    column, sign = next((column, cell) for column, cell in enumerate(grid.row(rows[0]).cells) if cell in ("<", ">"))
    message = f"the < or > in column {column + 1} is ignored"
    if column >= len(table.names):
        return [Note(f"{message}. Write a censored value in one cell, such as <5")]
    option = table.where_flag(column, "=", sign, "--left-censored" if sign == "<" else "--right-censored")
    return [Note(f"{message}. If it applies to these values, give {option}")]


def _quote_skipped_extremes(note: Note, table: DataTable, index: int, values: Reals) -> Note:
    """Return the note, extended to quote its skipped rows whose number is outside the range of the values.

    A row that was skipped by a guess may have been the very extreme that the user is looking for. If the rows could be
    data, the note also raises the caution `passed_over`.
    """
    if not note.skipped_rows:
        return note
    low = float(np.nanmin(values))
    high = float(np.nanmax(values))
    outside_range = []
    for row in note.skipped_rows:
        number = _value_of_skipped_row(row, table, index)
        if number is None:
            continue
        distance = max(number - high, low - number)
        if distance > 0:
            outside_range.append((distance, row))
    if not outside_range:
        return note
    most_extreme = sorted(outside_range, reverse=True)[:_MAX_ROWS_QUOTED]
    quoted_rows = sorted(row for _, row in most_extreme)
    quotations = ", ".join(f'line {row.line}, "{_format_row(row, table.grid.separator)}"' for row in quoted_rows)
    message = f"{note.message}. A skipped number is outside the range of the data: see {quotations}"
    return replace(note, message=message, caution="passed_over" if note.may_be_data else "")


def _value_of_skipped_row(row: Row, table: DataTable, index: int) -> float | None:
    """Return the number that a skipped row has in column `index`, ignoring comment marks, or None.

    Spaces also split words, so in an overlong row of a space-separated file the column is counted from the right.
    """
    if table.grid.separator == BLANKS and len(row.cells) > len(table.names):
        cell = row.cells[index - len(table.names)]
    else:
        cell = row.cell(index).lstrip("#/ ")
    return try_parse_number(split_unit(cell)[0], table.options.decimal)


def _format_row(row: Row, separator: str) -> str:
    """Return a row's text for use in a message: printable, with single spaces, and truncated if it is long."""
    text = row.text.replace(QUOTED_SEPARATOR, separator)
    if WORKBOOK_SEPARATOR in text:
        text = ",".join(map(round_as_spreadsheet, text.split(WORKBOOK_SEPARATOR)))
    text = printable(" ".join(text.split()))
    if len(text) > _MAX_QUOTED_LENGTH:
        return text[:_MAX_QUOTED_LENGTH] + "..."
    return text
