"""Parsing of a column's cells as numbers. The whole column must agree on its decimal mark and its currency.

Cells are handled in groups with the same `CellPattern`, such as "111.11", so that each rule runs once for a group.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask, Reals
from edne.common.text_files import printable, quote_for_shell
from edne.errors import InputError, Message, Option
from edne.tabular.parsing.cells import (
    FORMULA,
    MALFORMED_NUMBER,
    NUMBER_PATTERNS,
    format_value,
    is_missing,
    is_non_detect,
    is_trace,
    normalise_name,
    parse_number,
    split_unit,
    try_parse_number,
)
from edne.tabular.parsing.column import CellPattern, Column
from edne.tabular.parsing.float_conversion import convert_to_floats
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, Characters
from edne.tabular.table import DataTable
from edne.tabular.values.cell_units import CellUnit

Censoring = NDArray[np.int8]  # BELOW, MEASURED or ABOVE for each value

BELOW = -1  # left-censored, as in "<5"
MEASURED = 0
ABOVE = 1  # right-censored, as in ">40"

_CENSORING_BY_SIGN = {"<": BELOW, ">": ABOVE}
_MULTIPLIER_LETTERS = b"kmbKMB"  # "2k", "1.5M", "3B"
_DIGIT_LIKE_LETTERS = b"oliOLI"  # "1O", "2l", "3I"
_MAX_QUOTED_LENGTH = 40
_MAX_CELLS_SEARCHED = 20_000  # in all columns, for evidence of the decimal mark


class ParsedCells(NamedTuple):
    """The contents of a column's cells. Each array has one element for each row."""

    values: Reals
    censoring: Censoring
    letters: Characters  # the flag letter after the number, or 0
    unit: str  # the unit after every number, or ""


def read_numbers(table: DataTable, index: int) -> tuple[Reals, Censoring]:
    """Return the numbers in column `index`, with NaN for a missing value, and the censoring of each.

    A trace or a non-detect is NaN and censored BELOW, because its bound is not yet known. Raise InputError for any
    other text, including a number with a letter or a unit after it.
    """
    values, censoring, letters, unit = parse_cells(table, index)
    if letters.any() or unit:
        column = table.column(index)
        row = next(row for row, cell in enumerate(column) if letters[row] or split_unit(cell)[1])
        raise _not_a_number_error(table, row, column[row])
    return values, censoring


def parse_cells(table: DataTable, index: int) -> ParsedCells:
    """Return a column's numbers and censoring as `read_numbers` does, with any flag letters and any common unit.

    Text after every number, as in "279 ms", is their unit, and must be the same throughout. Otherwise one letter
    directly after a number, as in "0.07s", is a quality flag. If --missing names the letter, those values are missing.
    """
    options = table.options
    column = table.column(index)
    is_zero = _find_cells(column, options.zero_texts)
    is_missing_code = _find_cells(column, [word for word in options.missing_words if split_unit(word)[1]])
    column = _blank_cells(column, is_zero | is_missing_code)

    values = np.full(len(column), np.nan)
    censoring = np.zeros(len(column), np.int8)
    letters = np.zeros(len(column), np.uint8)
    plain: list[CellPattern] = []
    with_letter: list[CellPattern] = []
    with_unit: list[CellPattern] = []
    unit = CellUnit(table, column)
    missing_words = [word.lower() for word in options.missing_words]
    for pattern in column.patterns():
        text = pattern.text
        if _valid_decimal_marks(text):
            plain.append(pattern)
        elif (is_trace(text) or is_non_detect(text)) and text.lower() not in missing_words:
            censoring[pattern.rows] = BELOW
        elif letter := _letter_after_number(text):
            if letter.lower() not in missing_words:
                with_letter.append(pattern)
        elif split_unit(text)[1]:
            with_unit.append(unit.strip(pattern))
        elif not is_missing(text):
            values[pattern.rows] = _convert_text_codes(table, column, pattern)
    values[is_zero] = 0

    distinct_letters = {pattern.text[-1] for pattern in with_letter}
    if with_unit or (len(distinct_letters) == 1 and not plain and split_unit(with_letter[0].text)[1]):
        values[_find_zeros_without_unit(table, column, plain, unit)] = 0
        numeric_patterns = with_unit + [unit.strip(pattern) for pattern in with_letter]
        unit.reject_qualifier()
    else:
        for pattern in with_letter:
            letters[pattern.rows] = ord(pattern.text[-1])
        numeric_patterns = plain + [pattern._replace(text=pattern.text[:-1]) for pattern in with_letter]

    number_count = sum(len(pattern.rows) for pattern in numeric_patterns) + int(is_zero.sum())
    _reject_letters_that_are_not_flags(table, column, letters, number_count)
    _reject_mixed_currencies(table, numeric_patterns)
    decimal_mark = _choose_decimal_mark(table, column, numeric_patterns)
    for pattern in numeric_patterns:
        values[pattern.rows] = convert_to_floats(pattern, decimal_mark)
        if pattern.text[0] in _CENSORING_BY_SIGN:
            censoring[pattern.rows] = _CENSORING_BY_SIGN[pattern.text[0]]
    _reject_fractions_among_percentages(table, column, numeric_patterns, values)
    if np.isinf(values).any():
        row = int(np.isinf(values).argmax())
        raise InputError(table.location(row), f": {quote_cell(column[row])} is too large a number")
    return ParsedCells(values, censoring, letters, unit.name)


def quote_cell(cell: str) -> str:
    """Return a cell for use in a message: printable, truncated if it is long, and in double quotes."""
    if len(cell) > _MAX_QUOTED_LENGTH:
        cell = cell[:_MAX_QUOTED_LENGTH] + "..."
    return f'"{printable(cell)}"'


def column_label(table: DataTable, index: int) -> str:
    """Return a column's name in quotes for use in a message, or a text such as `column 3` if it has no name."""
    if table.names[index]:
        return quote_cell(table.names[index])
    return table.title(index)


def _find_cells(column: Column, wanted: Sequence[str]) -> Mask:
    """Return which cells are one of the wanted texts, ignoring case and spacing. -1 also matches -1.0."""
    if not wanted:
        return np.zeros(len(column), bool)
    keys = {_comparison_key(text) for text in wanted}
    has_digits = any(re.search("[0-9]", text) for text in wanted)
    is_wanted = np.zeros(len(column), bool)
    if has_digits:
        texts, text_ids = column.distinct()
        return np.array([_comparison_key(text) in keys for text in texts], bool)[text_ids]
    for pattern in column.patterns():  # This is much faster, but a pattern hides its digits.
        is_wanted[pattern.rows] = normalise_name(pattern.text) in keys
    return is_wanted


def _comparison_key(text: str) -> str | float:
    """Return the value of an uncensored number, or else the normalised text, so that <0.1 differs from 0.1."""
    number = None if text.startswith(("<", ">")) else try_parse_number(text)
    return normalise_name(text) if number is None else number


def _blank_cells(column: Column, is_blank: Mask) -> Column:
    if not is_blank.any():
        return column
    return replace(column, starts=np.where(is_blank, column.ends, column.starts))


def _find_zeros_without_unit(table: DataTable, column: Column, plain: list[CellPattern], unit: CellUnit) -> Indices:
    """Return the rows of the plain zeros in a column with units, since zero needs no unit.

    Raise InputError for any other plain number that --missing does not name. The error quotes a cell of the rarer kind.
    """
    if not plain:
        return np.arange(0)
    rows = np.concatenate([pattern.rows for pattern in plain])
    codes = [format_value(code) for code in table.options.missing_numbers]
    rows = rows[~_find_cells(column.take(rows), codes)]
    is_zero = _find_cells(column.take(rows), ["0"])
    zero_rows: Indices = rows[is_zero]
    rows = rows[~is_zero]
    if len(rows) >= unit.cell_count:
        raise _not_a_number_error(table, unit.first_row, column[unit.first_row])
    if len(rows):
        raise unit.mismatch_error(int(rows.min()))
    return zero_rows


def _valid_decimal_marks(cell: str) -> list[str]:
    """Return the decimal marks ("point", "comma", both or neither) with which the cell is a valid number."""
    return [mark for mark, number in NUMBER_PATTERNS.items() if number.fullmatch(cell)]


def _letter_after_number(cell: str) -> str:
    """Return the letter if the cell is a number followed by one ASCII letter, or else ""."""
    last = cell[-1:]
    if last.isascii() and last.isalpha() and _valid_decimal_marks(cell[:-1]):
        return last
    return ""


def _reject_letters_that_are_not_flags(
    table: DataTable, column: Column, letters: Characters, number_count: int
) -> None:
    """Raise InputError if the letters after numbers could be units, directions, multipliers or mistyped digits.

    They are units or directions, as in "16.5N", if half or more of the column's `number_count` numbers have one.
    """
    rows = np.flatnonzero(letters)
    if 2 * len(rows) >= number_count:
        reason = "seems to be a unit or a direction, because at least half of the numbers have a letter"
    else:
        rows = rows[np.isin(letters[rows], list(_MULTIPLIER_LETTERS + _DIGIT_LIKE_LETTERS))]
        reason = "may be a multiplier or a mistyped digit"
    if len(rows):
        cell = column[rows[0]]
        advice = Message("Write the number alone, or skip such values with ", Option("--missing", cell[-1]), ".")
        raise InputError(
            table.location(rows[0]), f": {quote_cell(cell)} is not a number: its letter {reason}. ", advice
        )


def _convert_text_codes(table: DataTable, column: Column, pattern: CellPattern) -> Reals:
    """Return NaN for each of the pattern's cells that is a word for "missing", and 0 for a dialect's word for zero.

    Raise InputError for any other text.
    """
    texts, text_ids = column.take(pattern.rows).distinct()
    missing_words = [word.casefold() for word in table.options.missing_words + table.dialect.gaps]
    values = []
    for text_id, text in enumerate(texts):
        if text.casefold() in missing_words:
            values.append(np.nan)
        elif text.casefold() in table.dialect.zeros:
            values.append(0.0)
        else:
            first_row = int(pattern.rows[(text_ids == text_id).argmax()])
            raise _not_a_number_error(table, first_row, text)
    return np.array(values)[text_ids]


def _not_a_number_error(table: DataTable, row: int, text: str) -> InputError:
    """Return the error for a cell that is not a number, with extra advice if it is a formula, first or last."""
    if FORMULA.fullmatch(text):
        remedy = "Open the file in a spreadsheet program, and save it again."
        return InputError(table.location(row), f": {quote_cell(text)} is a formula that was never calculated. {remedy}")
    if split_unit(text)[1]:
        advice = Message(
            "Remove the unit, or write the same unit after every number. "
            "Write a non-detect as a censored value, such as <5."
        )
    elif re.search("[0-9]", text) or MALFORMED_NUMBER.fullmatch(text):
        advice = Message(
            "Correct it, write a non-detect as a censored value such as <5, or skip it with ", Option("--missing"), "."
        )
    else:
        can_be_pasted = len(text) <= _MAX_QUOTED_LENGTH and text.isprintable() and not text.startswith("-")
        typed = quote_for_shell(text) if can_be_pasted else ""
        value = text if typed else None
        advice = Message(
            "If it means zero, give ",
            Option("--zero", value, typed=typed),
            ", and if it means that there is no observation, give ",
            Option("--missing", value, typed=typed),
            ". Otherwise correct it, writing a non-detect as a censored value such as <5.",
        )
    if row == 0:
        advice = Message(advice, " If it is the column's name, give its line with ", Option("--header-line"), ".")
    elif row == len(table.rows) - 1:
        advice = Message(advice, " If the data end above it, give their last line with ", Option("--last-line"), ".")
    return InputError(table.location(row), f": {quote_cell(text)} is not a number. ", advice)


def _reject_mixed_currencies(table: DataTable, patterns: list[CellPattern]) -> None:
    """Raise InputError if the numbers have more than one currency symbol."""
    example_rows = {symbol: int(pattern.rows[0]) for pattern in patterns for symbol in "$€£" if symbol in pattern.text}
    if len(example_rows) > 1:
        raise InputError(
            table.location(max(example_rows.values())),
            f": the column mixes the currencies {' and '.join(example_rows)}. Convert the values to one currency.",
        )


def _reject_fractions_among_percentages(
    table: DataTable, column: Column, patterns: list[CellPattern], values: Reals
) -> None:
    """Raise InputError if some numbers have a % sign, and the rest are all smaller than 1 but not all zero.

    29.4% is read as 29.4, so 0.31 in the same column may be a hundred times too small.
    """
    plain_groups = [pattern.rows for pattern in patterns if "%" not in pattern.text]
    if not 0 < len(plain_groups) < len(patterns):
        return
    plain_rows = np.concatenate(plain_groups)
    magnitudes = abs(values[plain_rows])
    if 0 < magnitudes.max() < 1:
        row = int(plain_rows[magnitudes.argmax()])
        problem = (
            "has no % sign, unlike other values in the column, so it could be a fraction. "
            "Write % after every number, or after none"
        )
        raise InputError(table.location(row), f": {quote_cell(column[row])} {problem}.")


def _choose_decimal_mark(table: DataTable, column: Column, patterns: list[CellPattern]) -> str:
    """Return the column's decimal mark, "point" or "comma". Raise InputError if it is inconsistent or ambiguous."""
    possible_marks = _consistent_decimal_marks(table, column, patterns)
    punctuated = [pattern for pattern in patterns if re.search("[.,]", pattern.text)]
    if len(possible_marks) == 1 or not punctuated:
        return possible_marks[0]

    # Every cell is valid both ways, so those with punctuation are like 1,234 or 1.234.
    punctuation = "comma" if "," in punctuated[0].text else "point"
    likely_mark = _infer_decimal_mark_from_file(table, punctuation)
    is_contradicted = likely_mark == punctuation and _punctuation_looks_like_thousands(patterns)
    if likely_mark and not is_contradicted:
        return likely_mark
    row = int(punctuated[0].rows[0])
    number = re.sub("[^-0-9.,]", "", column[row])
    readings = " or ".join(f"{parse_number(number, mark):g}" for mark in NUMBER_PATTERNS)
    advice = Message("Give ", Option("--decimal", "point"), " or ", Option("--decimal", "comma"), ".")
    raise InputError(table.location(row), f": {quote_cell(column[row])} could be {readings}. ", advice)


def _consistent_decimal_marks(table: DataTable, column: Column, patterns: list[CellPattern]) -> list[str]:
    """Return the decimal marks that --decimal allows and with which every number is valid.

    If there is none, raise InputError naming the first cell that disagrees with the majority.
    """
    allowed = list(NUMBER_PATTERNS)
    if table.options.decimal:
        allowed = [table.options.decimal]
    conflicts = {
        mark: [pattern for pattern in patterns if mark not in _valid_decimal_marks(pattern.text)] for mark in allowed
    }
    consistent = [mark for mark in allowed if not conflicts[mark]]
    if not consistent:
        best = min(allowed, key=lambda mark: sum(len(pattern.rows) for pattern in conflicts[mark]))
        row = min(int(pattern.rows[0]) for pattern in conflicts[best])
        raise InputError(
            table.location(row),
            f": {quote_cell(column[row])} is not a valid number in a column that uses a decimal {best}",
        )
    return consistent


def _punctuation_looks_like_thousands(patterns: list[CellPattern]) -> bool:
    """Return True if the column has a three-digit integer, and no number with three digits before its punctuation.

    963 beside 1.120 suggests thousands, whatever the rest of the file suggests. Beside 101.120 it does not.
    """
    has_hundreds = any(re.fullmatch("[01]{3}", pattern.text) for pattern in patterns)
    return has_hundreds and not any(re.search("1{3}[.,]", pattern.text) for pattern in patterns)


def _infer_decimal_mark_from_file(table: DataTable, punctuation: str) -> str | None:
    """Return the decimal mark that the rest of the file suggests for a column such as 1,234 or 1.234, or None.

    `punctuation` is what that column contains, "comma" or "point". A comma-separated file implies a decimal point.
    Otherwise other cells may show the mark. Failing that, `punctuation` is accepted if it is usual with the separator.
    """
    grid = table.grid
    is_single_column_csv = grid.quoted and len(table.names) == 1 and grid.separator != WORKBOOK_SEPARATOR
    if grid.separator == "," or is_single_column_csv:
        return "point"
    evident_marks = _unambiguous_decimal_marks(table)
    if len(evident_marks) == 1:
        return evident_marks.pop()
    usual_mark = "comma" if grid.separator == ";" else "point"
    return usual_mark if usual_mark == punctuation else None


def _unambiguous_decimal_marks(table: DataTable) -> set[str]:
    """Return the decimal marks that some cell in the first rows, in any column, requires. 4,5 requires a comma."""
    rows = table.grid.rows(table.rows[: _MAX_CELLS_SEARCHED // len(table.names)])
    cells = {cell for row in rows for cell in row.cells}
    return {marks[0] for marks in map(_valid_decimal_marks, cells) if len(marks) == 1}
