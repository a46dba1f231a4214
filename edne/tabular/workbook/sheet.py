"""A sheet as rows of text, within the limits, whichever format it came from."""

import re
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import NamedTuple

from edne.common.text_files import MEGABYTE
from edne.errors import InputError
from edne.tabular.parsing.cells import CellKind, cell_kind, unmistakable

MOST_ROWS = 1_048_576  # as in Excel
MOST_COLUMNS = 16_384
LARGEST_TEXT = 100 * MEGABYTE

HAS_A_PASSWORD = "the workbook has a password. Save a copy without one."

Value = str | bool | float | date | time | timedelta

_CONTROLS = re.compile(r"[\x00-\x1f]")


class Tab(NamedTuple):
    position: int  # from 0
    title: str
    hidden: bool


class Merged(NamedTuple):
    """A merged cell, by its leftmost column, from 0."""

    column: int
    first_line: int
    last_line: int


@dataclass
class Sheet:
    rows: list[list[str]] = field(default_factory=list)
    hidden_lines: list[int] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    has_numbers: bool = False
    has_durations: bool = False
    _size: int = 0  # as text

    def text_of(self, value: Value) -> str:
        """A cell as it would stand in a text file. The sheet keeps track of what kinds it has held."""
        if isinstance(value, str | bool):
            return _CONTROLS.sub(" ", str(value))
        self.has_numbers = True
        if isinstance(value, date | time):
            return str(value).removesuffix(" 00:00:00")
        if isinstance(value, timedelta):
            self.has_durations = True
            value = value / timedelta(hours=1)
        return number_text(repr(value))

    def set_row(self, line: int, cells: list[str]) -> None:
        if line < 1:
            raise ValueError(f"there is no line {line}")
        check_extent(line, len(cells))
        self._grow(len(cells) + sum(map(len, cells)))
        self._reach(line)
        self.rows[line - 1] = cells

    def set_cell(self, line: int, column: int, text: str) -> None:
        self._reach(line)
        row = self.rows[line - 1]
        self._grow(max(0, column + 1 - len(row)) + len(text))
        put(row, column, text)

    def spread_merged_labels(self) -> list[int]:
        """A site or a year that is merged down its rows belongs to each. Returns the lines that gained one."""
        lines = set()
        for column, first_line, last_line in self.merged:
            rows = self.rows[first_line - 1 : last_line]
            self._grow(len(rows))  # or a damaged file could repeat one tall cell without end
            if not _labels_its_rows(rows, column):
                continue
            for line, row in enumerate(rows[1:], first_line + 1):
                if any(row):
                    self.set_cell(line, column, rows[0][column])
                    lines.add(line)
        return sorted(lines)

    def _reach(self, line: int) -> None:
        while len(self.rows) < line:
            self.rows.append([])

    def _grow(self, size: int) -> None:
        self._size += size
        if self._size > LARGEST_TEXT:
            raise InputError(f"the sheet is over {LARGEST_TEXT // MEGABYTE} MB as text, the limit for a workbook")


def number_text(stored: str) -> str:
    """A stored number, spelled so that the point of 1.234 or 1.234E-05 cannot pass for a mark of thousands."""
    digits, e, exponent = stored.strip().upper().partition("E")
    return unmistakable(digits) + e + exponent


def put(row: list[str], column: int, text: str) -> None:
    row.extend([""] * (column + 1 - len(row)))
    row[column] = text


def check_extent(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"the sheet has more than {MOST_ROWS:,} rows, the limit for a workbook")
    if columns > MOST_COLUMNS:
        raise InputError(f"the sheet has more than {MOST_COLUMNS:,} columns, the limit for a workbook")


def _labels_its_rows(rows: list[list[str]], column: int) -> bool:
    """Whether the cell merged down these rows labels numbers in them, as a name in a header of two rows does not.

    A number is a label only if it leads others, as a year or a gauge's number does. After them it is a measurement,
    such as the year's total, and must count once.
    """
    if len(rows) < 2 or len(rows[0]) <= column or not rows[0][column]:
        return False
    start = column + 1 if _is_number(rows[0][column]) else 0
    return any(_is_number(cell) for row in rows for cell in row[start:])


def _is_number(cell: str) -> bool:
    return cell_kind(cell) is CellKind.NUMBER
