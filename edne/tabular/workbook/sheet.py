"""A sheet of any workbook format as rows of text, and the limits on its size."""

import re
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import NamedTuple

from edne.common.text_files import MEGABYTE
from edne.errors import InputError
from edne.tabular.parsing.cells import CellKind, cell_kind, disambiguate_decimal_point

MAX_ROWS = 1_048_576  # This and the limit on columns are Excel's own.
MAX_COLUMNS = 16_384
MAX_TEXT_SIZE = 100 * MEGABYTE

PASSWORD_MESSAGE = "the workbook is password-protected. Save a copy without a password."

CellValue = str | bool | float | date | time | timedelta

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f]")


class SheetTab(NamedTuple):
    """An entry in a workbook's list of sheets."""

    position: int  # from 0
    title: str
    hidden: bool


class MergedCell(NamedTuple):
    """The leftmost column and the rows of a merged cell."""

    column: int  # from 0
    first_line: int  # from 1
    last_line: int


@dataclass
class Sheet:
    """A sheet's cells as text, filled in by the reader of its format. Lines count from 1, and columns from 0."""

    rows: list[list[str]] = field(default_factory=list)
    hidden_lines: list[int] = field(default_factory=list)
    merged_cells: list[MergedCell] = field(default_factory=list)
    has_numbers: bool = False  # Dates and durations count as numbers.
    has_durations: bool = False
    _text_size: int = 0  # the characters so far, including separators

    def format_cell(self, value: CellValue) -> str:
        """Return a value as a text file would have it, and update `has_numbers` and `has_durations`.

        A duration is written in hours, so 36:30 becomes 36.5.
        """
        if isinstance(value, str | bool):
            return _CONTROL_CHARACTERS.sub(" ", str(value))
        self.has_numbers = True
        if isinstance(value, date | time):
            return str(value).removesuffix(" 00:00:00")
        if isinstance(value, timedelta):
            self.has_durations = True
            value = value / timedelta(hours=1)
        return format_stored_number(repr(value))

    def set_row(self, line: int, cells: list[str]) -> None:
        """Store the cells of a line, extending the sheet if necessary. Raise InputError if that exceeds a limit."""
        if line < 1:
            raise ValueError(f"there is no line {line}")
        check_sheet_size(line, len(cells))
        self._add_to_text_size(len(cells) + sum(map(len, cells)))
        self._add_empty_rows_up_to(line)
        self.rows[line - 1] = cells

    def set_cell(self, line: int, column: int, text: str) -> None:
        """Store one cell, extending the sheet if necessary. Raise InputError if the sheet's text becomes too large."""
        self._add_empty_rows_up_to(line)
        row = self.rows[line - 1]
        new_cell_count = max(0, column + 1 - len(row))
        self._add_to_text_size(new_cell_count + len(text))
        set_cell_in_row(row, column, text)

    def fill_down_merged_labels(self) -> list[int]:
        """Copy each merged label, such as a site or a year, into its non-empty rows, and return the changed lines."""
        changed_lines = set()
        for column, first_line, last_line in self.merged_cells:
            rows = self.rows[first_line - 1 : last_line]
            self._add_to_text_size(len(rows))  # Otherwise a damaged file could repeat one tall cell without limit.
            if not _is_merged_label(rows, column):
                continue
            for line, row in enumerate(rows[1:], first_line + 1):
                if any(row):
                    self.set_cell(line, column, rows[0][column])
                    changed_lines.add(line)
        return sorted(changed_lines)

    def _add_empty_rows_up_to(self, line: int) -> None:
        while len(self.rows) < line:
            self.rows.append([])

    def _add_to_text_size(self, size: int) -> None:
        """Count more characters towards the limit on the sheet's text, and raise InputError if it is exceeded."""
        self._text_size += size
        if self._text_size > MAX_TEXT_SIZE:
            raise InputError(f"the sheet is over {MAX_TEXT_SIZE // MEGABYTE} MB as text, the limit for a workbook")


def format_stored_number(stored: str) -> str:
    """Return a stored number spelled so that its point cannot be read as a thousands separator: 1.234 as 1.2340."""
    mantissa, exponent_mark, exponent = stored.strip().upper().partition("E")
    return disambiguate_decimal_point(mantissa) + exponent_mark + exponent


def set_cell_in_row(row: list[str], column: int, text: str) -> None:
    """Set `row[column]`, first padding the row with empty cells if it is too short."""
    row.extend([""] * (column + 1 - len(row)))
    row[column] = text


def check_sheet_size(rows: int, columns: int) -> None:
    """Raise InputError if the number of rows or of columns exceeds its limit."""
    if rows > MAX_ROWS:
        raise InputError(f"the sheet has more than {MAX_ROWS:,} rows, the limit for a workbook")
    if columns > MAX_COLUMNS:
        raise InputError(f"the sheet has more than {MAX_COLUMNS:,} columns, the limit for a workbook")


def _is_merged_label(rows: list[list[str]], column: int) -> bool:
    """Return True if the cell that is merged down these rows is a label for numbers in them.

    A name in a two-row header is not. A merged number is a label only if there are numbers to its right, as for a year
    or a gauge's id. Otherwise it is a measurement, such as the year's total, and must be counted once.
    """
    if len(rows) < 2 or len(rows[0]) <= column or not rows[0][column]:
        return False
    first_column_searched = column + 1 if _is_number(rows[0][column]) else 0
    return any(_is_number(cell) for row in rows for cell in row[first_column_searched:])


def _is_number(cell: str) -> bool:
    return cell_kind(cell) is CellKind.NUMBER
