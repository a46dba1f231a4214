"""A column's cells as numbers. The whole column must agree on its decimal mark."""

import re

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.common.text_files import printable
from edne.errors import InputError, Message, Option
from edne.tabular.parsing.cells import FORMULA, NUMBER_PATTERNS, is_missing, is_non_detect, is_trace, parse_number
from edne.tabular.parsing.column import CellPattern, Column
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, Characters
from edne.tabular.table import DataTable

Censoring = NDArray[np.int8]  # for each value, one of these three

BELOW, MEASURED, ABOVE = -1, 0, 1

_CENSORING = {"<": BELOW, ">": ABOVE}
_AMBIGUOUS_LETTERS = b"kmbKMB" + b"oliOLI"
_LONGEST_QUOTED = 40
_MOST_CELLS_CONSULTED = 20_000


def read_numbers(table: DataTable, index: int) -> tuple[Reals, Censoring]:
    """The values, with NaN for a gap, and which are censored. A trace or an ND is, and has no value yet."""
    values, censoring, letters = read_lettered_numbers(table, index)
    if letters.any():
        row = int(np.flatnonzero(letters)[0])
        raise _not_a_number(table, row, table.column(index)[row])
    return values, censoring


def read_lettered_numbers(table: DataTable, index: int) -> tuple[Reals, Censoring, Characters]:
    """Likewise, but a few may have a letter after them, as "0.07s" has. Each row's letter comes too, or 0."""
    column = table.column(index)
    values, censoring = np.full(len(column), np.nan), np.zeros(len(column), np.int8)
    letters = np.zeros(len(column), np.uint8)
    numbers: list[CellPattern] = []
    missing = [word.lower() for word in table.options.missing_words]
    for shape in column.shapes():
        if _marks_that_fit(shape.text):
            numbers.append(shape)
        elif (is_trace(shape.text) or is_non_detect(shape.text)) and shape.text.lower() not in missing:
            censoring[shape.rows] = BELOW
        elif letter := _letter_after(shape.text):
            if letter.lower() not in missing:
                numbers.append(shape._replace(text=shape.text[:-1]))
                letters[shape.rows] = ord(letter)
        elif not is_missing(shape.text):
            values[shape.rows] = _values_of_words(table, column, shape)

    _refuse_letters_that_are_no_marks(table, column, letters, sum(len(shape.rows) for shape in numbers))
    _refuse_mixed_currencies(table, numbers)
    mark = _decimal_mark(table, column, numbers)
    for shape in numbers:
        values[shape.rows] = convert_to_floats(shape, mark)
        if shape.text[0] in _CENSORING:
            censoring[shape.rows] = _CENSORING[shape.text[0]]
    _refuse_fractions_among_percentages(table, column, numbers, values)
    if np.isinf(values).any():
        row = int(np.isinf(values).argmax())
        raise InputError(table.place(row), f": {quote_cell(column[row])} is too large a number")
    return values, censoring, letters


def quote_cell(cell: str) -> str:
    shown = cell if len(cell) <= _LONGEST_QUOTED else cell[:_LONGEST_QUOTED] + "..."
    return f'"{printable(shown)}"'


def column_label(table: DataTable, index: int) -> str:
    """A column as a note names it."""
    return quote_cell(table.names[index]) if table.names[index] else table.title(index)


def _marks_that_fit(cell: str) -> list[str]:
    return [mark for mark, number in NUMBER_PATTERNS.items() if number.fullmatch(cell)]


def _letter_after(cell: str) -> str:
    return cell[-1] if cell[-1:].isascii() and cell[-1:].isalpha() and _marks_that_fit(cell[:-1]) else ""


def _refuse_letters_that_are_no_marks(table: DataTable, column: Column, letters: Characters, count: int) -> None:
    """`count` is of all the numbers, with a letter or without."""
    rows, why = np.flatnonzero(letters), "is a unit or a direction, as half of the numbers or more have one"
    if 2 * len(rows) < count:
        rows, why = rows[np.isin(letters[rows], list(_AMBIGUOUS_LETTERS))], "may multiply it, or be a mistyped digit"
    if len(rows):
        cell = column[rows[0]]
        advice = Message("Write the number alone, or leave such values out with ", Option("--missing", cell[-1]), ".")
        raise InputError(table.place(rows[0]), f": {quote_cell(cell)} is not a number: its letter {why}. ", advice)


def _values_of_words(table: DataTable, column: Column, shape: CellPattern) -> Reals:
    """A word must be a code for a gap, or one that the dialect uses for zero."""
    texts, which = column.take(shape.rows).distinct()
    gaps = [word.casefold() for word in table.options.missing_words + table.dialect.gaps]
    values = []
    for number, text in enumerate(texts):
        if text.casefold() in gaps:
            values.append(np.nan)
        elif text.casefold() in table.dialect.zeros:
            values.append(0.0)
        else:
            raise _not_a_number(table, int(shape.rows[(which == number).argmax()]), text)
    return np.array(values)[which]


def _not_a_number(table: DataTable, row: int, text: str) -> InputError:
    if FORMULA.fullmatch(text):
        remedy = "Open the file in a spreadsheet program, and save it again."
        return InputError(table.place(row), f": {quote_cell(text)} is a formula that was never calculated. {remedy}")
    advice = Message(
        "Correct it, write a non-detect as a censored value (<5), or name a code for a gap with ",
        Option("--missing"),
        ".",
    )
    if row == 0:
        advice = Message(advice, " If it is the column's name, give its line with ", Option("--header-line"), ".")
    elif row == len(table.rows) - 1:
        advice = Message(advice, " If the data end above it, say where with ", Option("--last-line"), ".")
    return InputError(table.place(row), f": {quote_cell(text)} is not a number. ", advice)


def _refuse_mixed_currencies(table: DataTable, numbers: list[CellPattern]) -> None:
    rows = {sign: int(shape.rows[0]) for shape in numbers for sign in "$€£" if sign in shape.text}
    if len(rows) > 1:
        raise InputError(table.place(max(rows.values())), f": the column mixes {' and '.join(rows)}")


def _refuse_fractions_among_percentages(
    table: DataTable, column: Column, numbers: list[CellPattern], values: Reals
) -> None:
    """29.4% is 29.4, so a 0.31 beside it may be a hundred times too small."""
    bare = [shape.rows for shape in numbers if "%" not in shape.text]
    if 0 < len(bare) < len(numbers):
        rows = np.concatenate(bare)
        if 0 < abs(values[rows]).max() < 1:
            row = int(rows[abs(values[rows]).argmax()])
            problem = "stands among percentages, and could be a fraction. Write % after every number, or after none"
            raise InputError(table.place(row), f": {quote_cell(column[row])} {problem}.")


def _decimal_mark(table: DataTable, column: Column, numbers: list[CellPattern]) -> str:
    possible = _possible_marks(table, column, numbers)
    marked = [shape for shape in numbers if re.search("[.,]", shape.text)]
    if len(possible) == 1 or not marked:
        return possible[0]

    # Every cell reads both ways, so any with a mark is like 1,234 or 1.234.
    symbol_is = "comma" if "," in marked[0].text else "point"
    likely = _likely_mark(table, symbol_is)
    if likely and not (likely == symbol_is and _look_like_thousands(numbers)):
        return likely
    row = int(marked[0].rows[0])
    number = re.sub("[^-0-9.,]", "", column[row])
    readings = " or ".join(f"{parse_number(number, mark):g}" for mark in NUMBER_PATTERNS)
    advice = Message("Say ", Option("--decimal", "point"), " or ", Option("--decimal", "comma"), ".")
    raise InputError(table.place(row), f": {quote_cell(column[row])} could be {readings}. ", advice)


def _possible_marks(table: DataTable, column: Column, numbers: list[CellPattern]) -> list[str]:
    """Those that every number fits. If there is none, the error names a cell that goes against most of the others."""
    allowed = [table.options.decimal] if table.options.decimal else list(NUMBER_PATTERNS)
    misfits = {mark: [shape for shape in numbers if mark not in _marks_that_fit(shape.text)] for mark in allowed}
    possible = [mark for mark in allowed if not misfits[mark]]
    if not possible:
        mark = min(allowed, key=lambda mark: sum(len(shape.rows) for shape in misfits[mark]))
        row = min(int(shape.rows[0]) for shape in misfits[mark])
        raise InputError(table.place(row), f": {quote_cell(column[row])} does not go with the column's decimal {mark}")
    return possible


def _look_like_thousands(numbers: list[CellPattern]) -> bool:
    """963 beside 1.120 does, whatever else the file suggests. Beside 101.120 it does not."""
    has_hundreds = any(re.fullmatch("[01]{3}", shape.text) for shape in numbers)
    return has_hundreds and not any(re.search("1{3}[.,]", shape.text) for shape in numbers)


def _likely_mark(table: DataTable, symbol_is: str) -> str | None:
    """The decimal mark to assume for 1,234 or for 1.234, where the rest of the file points to one."""
    grid = table.grid
    is_one_column_of_csv = grid.quoted and len(table.names) == 1 and grid.separator != WORKBOOK_SEPARATOR
    if grid.separator == "," or is_one_column_of_csv:
        return "point"
    shown = _marks_shown_by_any_cell(table)
    if len(shown) == 1:
        return shown.pop()
    usual = "comma" if grid.separator == ";" else "point"
    return usual if usual == symbol_is else None


def _marks_shown_by_any_cell(table: DataTable) -> set[str]:
    """The decimal marks that show in the first rows, as 4,5 shows a comma."""
    rows = table.grid.rows(table.rows[: _MOST_CELLS_CONSULTED // len(table.names)])
    fitting = map(_marks_that_fit, {cell for row in rows for cell in row.cells})
    return {marks[0] for marks in fitting if len(marks) == 1}
