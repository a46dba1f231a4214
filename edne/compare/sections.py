"""One table or curve of a printout: its cells, and every way in which it departs from the program's own layout."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edne.compare.cells import split_fields, value
from edne.emulator.cards import LARGEST_ON_CARD
from edne.emulator.forms import FIELDS_PER_CURVE_RECORD, RANKS_PER_BLOCK, SUMMARY_ROWS, table_form
from edne.ibm7094.writing import FIELD, Fields

Subject = tuple[int, int, int]  # what a curve shows: L, N and k

_HEADING = re.compile(rb"AMONG +([0-9]{1,3}) [^.]{0,200}?TIMES IN *([0-9]{1,3}) ")
_RANKS = re.compile(rb"[0\f]? *K((?: +[0-9]{1,9})+) *")
_ROW = re.compile(rb"[0\f]? +([0-9]{1,3}|MEAN|SDEV)(?= +\S)")
_MARK = b"#" * FIELD.itemsize
_QUOTED = 110  # characters of a line


@dataclass(frozen=True)
class Style:
    raw: bool  # with carriage control in column 1
    modern: bool  # blank lines, form feeds and trailing blanks do not count


@dataclass(frozen=True)
class Fault:
    line: int
    problem: str


@dataclass(frozen=True, eq=False)
class PrintedTable:
    past: int
    future: int
    line: int
    grid: Fields  # [row, rank - 1], with MEAN and SDEV last
    faults: tuple[Fault, ...] = ()
    sound: bool = False  # known to hold nothing but plain numbers
    label = ""

    @cached_property
    def cells(self) -> Fields:
        """In the order printed."""
        whole = self.past - self.past % RANKS_PER_BLOCK
        blocks = self.grid[:, :whole].reshape(len(self.grid), -1, RANKS_PER_BLOCK).swapaxes(0, 1)
        return np.concatenate((blocks, self.grid[:, whole:]), axis=None)

    def __str__(self) -> str:
        return f"table L={self.past} N={self.future}"

    def place(self, cell: int) -> str:
        return "rank {}, row {}".format(*table_place(cell, self.past, self.future))


@dataclass(frozen=True, eq=False)
class PrintedCurve:
    number: int
    line: int
    cells: Fields  # M, P, M, P and so on
    faults: tuple[Fault, ...] = ()
    subject: Subject | None = None
    stated: bool = False  # whether the file gives the subject, as CSV does
    sound: bool = False

    @property
    def grid(self) -> Fields:
        return self.cells

    @property
    def label(self) -> str:
        return " (L={} N={} k={})".format(*self.subject) if self.subject else ""

    def __str__(self) -> str:
        return f"curve {self.number}"

    def place(self, cell: int) -> str:
        return f"point {cell // 2 + 1}, {'MP'[cell % 2]}"

    @cached_property
    def landmarks(self) -> list[float]:
        """P at a few points, from the first to the last."""
        heights = self.cells[1::2]
        return [value(cell) for cell in heights[:: 1 + len(heights) // 4].tolist() + heights[-1:].tolist()]


Item = PrintedTable | PrintedCurve | Fault


def table_place(cell: int, past: int, future: int) -> tuple[int, str]:
    """The rank and the row's label of a cell, counted in the order printed."""
    block, within = divmod(cell, RANKS_PER_BLOCK * (future + 3))
    row, column = divmod(within, min(RANKS_PER_BLOCK, past - block * RANKS_PER_BLOCK))
    return block * RANKS_PER_BLOCK + column + 1, str(row) if row <= future else SUMMARY_ROWS[row - future - 1]


def sizes_in_heading(text: bytes) -> tuple[int, int] | None:
    heading = _HEADING.search(text)
    return (int(heading[1]), int(heading[2])) if heading and int(heading[1]) and int(heading[2]) else None


def _blank_form(past: int, future: int, raw: bool) -> bytearray:
    """A table as the program prints it, with a mark in place of every cell."""
    form = table_form(future, raw)
    cells = form.blank_cells(past)
    cells["field"] = _MARK
    return form.fill(past, cells)


def read_table(text: bytes, first_line: int, style: Style) -> PrintedTable | None:
    """Make what can be made of a table that is not exactly on its form. None if the text is no table at all."""
    cells: dict[tuple[int, bytes], bytes] = {}
    layout, ranks = [], list[int]()
    for line in _lines(text, style):
        marked = line
        if (row := _ROW.match(line)) and ranks:
            fields, aligned = split_fields(line[row.end() :])
            for rank, field in zip(ranks, fields, strict=False):
                cells.setdefault((rank, row[1]), field)
            if aligned:
                marked = row[0] + (b" " + _MARK) * len(fields)
        elif heading := _RANKS.fullmatch(line):
            ranks = [rank for rank in map(int, heading[1].split()) if rank <= LARGEST_ON_CARD]
        layout.append((marked, line))

    counts = [int(label) for _, label in cells if label.isdigit()]
    past, future = sizes_in_heading(text) or (max(cells, default=[0])[0], max(counts, default=0))
    if not past or not future:
        return None
    labels = [str(label).encode() for label in (*range(future + 1), *SUMMARY_ROWS)]
    grid = [[cells.get((rank, label), b"") for rank in range(1, past + 1)] for label in labels]
    faults = _layout_faults(layout, first_line, _lines(bytes(_blank_form(past, future, style.raw)), style), style)
    return PrintedTable(past, future, first_line, np.array(grid, FIELD), faults)


def read_curve(text: bytes, number: int, first_line: int, style: Style) -> PrintedCurve:
    cells, faults = [], []
    for at, line in enumerate(_lines(text, style), first_line):
        fields, aligned = split_fields(line if style.raw else b" " + line)
        cells += fields
        if not aligned or len(fields) % 2 or len(fields) > FIELDS_PER_CURVE_RECORD:
            faults.append(Fault(at, f"expected pairs in columns of 17, found {quoted(line)}"))
    return PrintedCurve(number, first_line, np.array(cells, FIELD), tuple(faults))


def quoted(line: bytes) -> str:
    if not line.strip(b" "):
        return "a blank line"
    return "a form feed" if line == b"\f" else f'"{repr(line[:_QUOTED])[2:-1]}"'


def is_spacing(line: bytes) -> bool:
    return line.strip() in (b"", b"1", b"0")


def _lines(text: bytes, style: Style) -> list[bytes]:
    lines = text.removesuffix(b"\n").split(b"\n")
    if not style.modern:
        return [b"" if line == b" " else line for line in lines]  # an empty record, with or without its one blank
    lines = [line.replace(b"\f", b"").rstrip() for line in lines]
    return [b" " + line[1:] if style.raw and line[:1] in (b"0", b"1") else line for line in lines]


def _layout_faults(
    layout: list[tuple[bytes, bytes]], first_line: int, form: list[bytes], style: Style
) -> tuple[Fault, ...]:
    found = [(at, *pair) for at, pair in enumerate(layout, first_line) if not (style.modern and is_spacing(pair[1]))]
    expected = [line for line in form if not (style.modern and is_spacing(line))]
    faults = []
    for (at, marked, line), wanted in zip(found, expected, strict=False):
        if marked != wanted:
            pattern = wanted.replace(_MARK, b"  0.ddddddddE dd")
            faults.append(
                Fault(at, f"changed heading or layout\n  expected {quoted(pattern)}\n  found    {quoted(line)}")
            )
            if len(found) != len(expected):  # the lines are out of step from here on
                break
    if len(found) < len(expected) and not faults:
        faults.append(Fault(first_line + len(layout) - 1, "the table is cut off after this line"))
    elif len(found) > len(expected) and not faults:
        at, _, line = found[len(expected)]
        faults.append(Fault(at, f"the table should have ended, but goes on with {quoted(line)}"))
    return tuple(faults)
