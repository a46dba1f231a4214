"""A column of observations: its values, gaps and censored values, with a note on whatever was assumed."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.common.text_files import printable, quote_for_shell
from edne.errors import InputError, Message, Option
from edne.tabular.dialects import Effect
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import Row, format_value, is_non_detect, normalise_name, try_parse_number
from edne.tabular.parsing.column import QUOTED_SEPARATOR
from edne.tabular.parsing.grid import BLANKS, WORKBOOK_SEPARATOR, Characters
from edne.tabular.table import DataTable
from edne.tabular.values.missing_codes import mask_missing_codes
from edne.tabular.values.numbers import ABOVE, BELOW, Censoring, quote_cell, read_lettered_numbers

_MOST_QUOTED = 3
_SIGNED = 0.1  # of the values. A laboratory's may be negative, but not so often
_LONGEST_LINE = 80


@dataclass(frozen=True, eq=False)
class Values:
    values: Reals  # one for each row, and NaN for a gap
    censoring: Censoring
    letters: Characters  # that stands after each row's number, or 0
    notes: tuple[Note, ...]  # the table's own, and then the column's


def read_values(table: DataTable, index: int) -> Values:
    values, censoring, letters = read_lettered_numbers(table, index)
    traces = (np.isnan(values) & (censoring == BELOW)) | _coded_as_traces(table, index, values)
    values, notes = mask_missing_codes(table, index, np.where(traces, np.nan, values))
    if traces.any():
        bound = _bound_of_traces(table, values, traces)
        values[traces], censoring[traces] = bound, BELOW
        notes.append(_note_on_traces(table, index, traces, bound, is_signed=(values < 0).mean() > _SIGNED))
    values, censoring, notes_on_qualifiers = _qualified(table, index, values, censoring)
    notes += notes_on_qualifiers or _notes_on_stray_signs(table)
    if np.isnan(values).all():
        why = f": {notes[0]}" if notes else ""
        raise InputError(f"{table.name}: {quote_cell(table.title(index))} holds no observations{why}")
    letters[np.isnan(values)] = 0
    notes += _notes_on_letters(table, index, letters)
    table_notes = [_with_quotations(note, table, index, values) for note in table.notes]
    return Values(values, censoring, letters, (*table_notes, *notes))


def _coded_as_traces(table: DataTable, index: int, values: Reals) -> Mask:
    """But the user's word on a code comes before the dialect's."""
    overruled = table.options.kept_numbers + table.options.missing_numbers
    for columns, code in table.dialect.traces.items():
        if re.fullmatch(columns, table.names[index]) and code not in overruled:
            return np.equal(values, code)
    return np.zeros(len(values), bool)


def _bound_of_traces(table: DataTable, values: Reals, traces: Mask) -> float:
    """A trace is less than the least amount that was measured."""
    positive = values[values > 0]
    if not len(positive):
        problem = "a trace or a non-detect, but no value is above zero to bound it"
        raise InputError(table.place(traces.argmax()), f": {problem}. Write it as a censored value, such as <0.01.")
    return float(positive.min())


def _note_on_traces(table: DataTable, index: int, traces: Mask, bound: float, is_signed: bool) -> Note:
    """ND may also stand for "no data"."""
    texts, _ = table.column(index, table.rows[traces]).distinct()
    counted = f"counted as <{format_value(bound)}"
    if word := next(filter(is_non_detect, texts), ""):
        advice = Message("if it means no data, give ", Option("--missing", word, typed=quote_for_shell(word)))
        if is_signed:
            place = table.place(np.flatnonzero(traces)[0])
            raise InputError(
                place, f": {quote_cell(word)} is no non-detect, as many values are negative; ", advice, "."
            )
        return Note(f"a non-detect, as {quote_cell(word)}, and {counted}; {advice}", table.lines(traces))
    return Note(f"a trace, and {counted}", table.lines(traces))


def _qualified(
    table: DataTable, index: int, values: Reals, censoring: Censoring
) -> tuple[Reals, Censoring, list[Note]]:
    """With the effect of the dialect's codes in other columns."""
    name, notes = table.names[index], []
    for qualifier in table.dialect.qualifiers:
        column = qualifier.column.format(name)
        if not re.fullmatch(qualifier.of, normalise_name(name)) or not table.has(column):
            continue
        codes, which = table.column(table.find(column)).distinct()
        marked = np.array([bool(re.search(qualifier.codes, code)) for code in codes])[which] & ~np.isnan(values)
        if not marked.any():
            continue
        if qualifier.effect is Effect.GAP:
            largest = format_value(values[marked].max())
            says = f"{qualifier.meaning}, and skipped (the largest is {largest})"
            values = np.where(marked, np.nan, values)
        else:
            says = f"{qualifier.meaning}, and counted as a censored value"
            censoring = np.where(marked, np.int8(BELOW if qualifier.effect is Effect.LESS else ABOVE), censoring)
        notes.append(Note(says, table.lines(marked)))
    return values, censoring, notes


def _notes_on_letters(table: DataTable, index: int, letters: Characters) -> list[Note]:
    rows = np.flatnonzero(letters)
    if not len(rows):
        return []
    cell = table.column(index, table.rows[rows[:1]])[0]
    advice = f"--missing {cell[-1]} leaves such values out"
    return [Note(f"a number with a letter after it, as {quote_cell(cell)}, and counted; {advice}", table.lines(rows))]


def _notes_on_stray_signs(table: DataTable) -> list[Note]:
    """Laboratories often give the < of a censored value a column of its own."""
    grid = table.grid
    start = int(grid.line_ends[table.rows[0]])
    if grid.data.find(b"<", start) < 0 and grid.data.find(b">", start) < 0:
        return []
    edge = b"[%s\n]" % re.escape(grid.separator.encode())
    rows = np.intersect1d(grid.rows_holding(re.compile(rb"%s *[<>](?= *%s)" % (edge, edge))), table.rows)
    if not len(rows):
        return []
    position = next(at for at, cell in enumerate(grid.row(rows[0]).cells, 1) if cell in ("<", ">"))
    return [Note(f"the < or > in column {position} is not read. Write a censored value in one cell, as <5")]


def _with_quotations(note: Note, table: DataTable, index: int, values: Reals) -> Note:
    """A row that was passed over may have been the very extreme that is sought, so one beyond the rest is shown."""
    if not note.skipped_rows:
        return note
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    distances = []
    for row in note.skipped_rows:
        numbers = _numbers_that_may_be_values(row, table, index)
        distance = max((max(number - high, low - number) for number in numbers), default=0)
        if distance > 0:
            distances.append((distance, row))
    if not distances:
        return note
    farthest = sorted(row for _, row in sorted(distances, reverse=True)[:_MOST_QUOTED])
    shown = ", ".join(f'line {row.line}, "{_as_written(row, table.grid.separator)}"' for row in farthest)
    says = f"{note.message}. A number beyond all that were kept is in {shown}"
    return replace(note, message=says, caution="passed_over" if note.may_be_data else "")


def _numbers_that_may_be_values(row: Row, table: DataTable, index: int) -> list[float]:
    """That in the column's place. Blanks also divide words, so in a long row the place is counted from the right."""
    cells = [row.cell(index).lstrip("#/ ")]
    if table.grid.separator == BLANKS and len(row.cells) > len(table.names):
        cells = [row.cells[index - len(table.names)]]
    numbers = (try_parse_number(cell, table.options.decimal) for cell in cells)
    return [number for number in numbers if number is not None]


def _as_written(row: Row, separator: str) -> str:
    text = row.text.replace(QUOTED_SEPARATOR, separator).replace(WORKBOOK_SEPARATOR, ",")
    text = printable(" ".join(text.split()))
    return text if len(text) <= _LONGEST_LINE else text[:_LONGEST_LINE] + "..."
