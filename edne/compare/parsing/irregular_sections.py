"""A table or curve that is not exactly as the program prints it, read line by line: its cells, and its faults."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from edne.compare.findings import Cause
from edne.compare.parsing.line_kinds import RANKS, ROW, is_heading, is_spacing, sizes_in_heading, without_spacing
from edne.compare.parsing.printed_numbers import split_fields
from edne.compare.parsing.sections import Fault, PrintedCurve, PrintedTable, quoted, stray_line
from edne.emulator.printer.page_layout import FIELDS_PER_CURVE_LINE, SUMMARY_ROWS, table_form
from edne.emulator.reader.cards import LARGEST_ON_CARD
from edne.ibm7094.output_conversion import FIELD

_Cells = dict[tuple[int, bytes], bytes]  # by rank, and by the row's label
_MARK = b"  0.ddddddddE dd"  # stands for any cell that is in its columns


class _Line(NamedTuple):
    number: int
    text: bytes
    shape: bytes  # with no spacing, and with marks for its cells


def read_table(texts: list[bytes], first_line: int, raw: bool) -> PrintedTable | None:
    """The table in these lines, or None if they are no table at all."""
    lines, cells = _lines_and_cells(texts, first_line, raw)
    past, future = sizes_in_heading(b"\n".join(texts)) or _sizes_of(cells)
    if not past or not future:
        return None
    labels = [str(label).encode() for label in (*range(future + 1), *SUMMARY_ROWS)]
    grid = [[cells.get((rank, label), b"") for rank in range(1, past + 1)] for label in labels]
    form = _marked_form(past, future, raw)
    faults = _faults_in_text(lines, form, raw) or _faults_in_spacing(lines, form, raw)
    return PrintedTable(past, future, first_line, np.array(grid, FIELD), faults)


def read_curve(texts: list[bytes], number: int, first_line: int, raw: bool) -> PrintedCurve:
    cells, faults, spacing = [], [], []
    for line, text in enumerate(texts, first_line):
        columns = text.replace(b"\f", b"").rstrip()
        fields, aligned = split_fields(columns if raw else b" " + columns)
        cells += fields
        if not aligned or len(fields) % 2 or len(fields) > FIELDS_PER_CURVE_LINE:
            problem = f"expected up to three pairs, in columns of 17\n  found    {quoted(text)}"
            faults.append(Fault(line, Cause.CHANGED_LINE, problem))
        elif columns != text:
            extra = "a form feed" if b"\f" in text else "trailing blanks"
            spacing.append(Fault(line, Cause.SPACING, f"the line has {extra}"))
    return PrintedCurve(number, first_line, np.array(cells, FIELD), tuple(faults or spacing[:1]))


def _lines_and_cells(texts: list[bytes], first_line: int, raw: bool) -> tuple[list[_Line], _Cells]:
    cells: _Cells = {}
    lines, ranks = [], list[int]()
    for number, text in enumerate(texts, first_line):
        shape = without_spacing(text, raw)
        row = ROW.match(shape)
        if row and ranks:
            fields, aligned = split_fields(shape[row.end() :])
            for rank, field in zip(ranks, fields, strict=False):
                cells.setdefault((rank, row[1]), field)
            if aligned:
                shape = row[0] + (b" " + _MARK) * len(fields)
        elif heading := RANKS.match(shape):
            ranks = [rank for rank in map(int, heading[1].split()) if rank <= LARGEST_ON_CARD]
        lines.append(_Line(number, text, shape))
    return lines, cells


def _sizes_of(cells: _Cells) -> tuple[int, int]:
    """L and N of a table that has lost its heading."""
    ranks = [rank for rank, _ in cells]
    counts = [int(label) for _, label in cells if label.isdigit()]
    return max(ranks, default=0), max(counts, default=0)


def _marked_form(past: int, future: int, raw: bool) -> list[bytes]:
    """The lines of a table as the program prints it, with a mark in place of every cell."""
    form = table_form(future, raw)
    cells = form.blank_cells(past)
    cells["field"] = _MARK
    return bytes(form.fill(past, cells)).splitlines()


def _faults_in_text(all_lines: list[_Line], form: list[bytes], raw: bool) -> tuple[Fault, ...]:
    """The faults in a table's text that no tolerance allows."""
    lines = [line for line in all_lines if not is_spacing(line.text)]
    form = [text for text in form if not is_spacing(text)]
    expected = [without_spacing(text, raw) for text in form]
    if [line.shape for line in lines] == expected:
        return ()
    return _strays_and_page_breaks(lines, expected) or tuple(_changed_lines(lines, form, raw, all_lines[-1].number))


def _strays_and_page_breaks(lines: list[_Line], expected: list[bytes]) -> tuple[Fault, ...]:
    """The faults of a table that has every line in order, but for other text and for where the heading is repeated."""
    known = set(expected)
    own, faults = [], []
    for line in lines:
        if line.shape in known or _MARK in line.shape:
            own.append(line)
        else:
            faults.append(stray_line(line.number, line.text))
    shapes = [line.shape for line in own]
    if set(shapes) != known or _without_headings(shapes) != _without_headings(expected):
        return ()
    if shapes != expected:
        faults.append(_wrong_page_break(own, expected))
    return tuple(sorted(faults, key=lambda fault: fault.line))


def _without_headings(shapes: list[bytes]) -> list[bytes]:
    return [shape for shape in shapes if not is_heading(shape)]


def _wrong_page_break(lines: list[_Line], expected: list[bytes]) -> Fault:
    for line, wanted in zip(lines, expected, strict=False):
        if line.shape != wanted and is_heading(wanted):
            return Fault(line.number, Cause.PAGE_BREAK, "the program starts a new page here, and repeats the heading")
        if line.shape != wanted:
            return Fault(line.number, Cause.PAGE_BREAK, "a new page starts here, where the program goes on")
    return Fault(lines[len(expected)].number, Cause.PAGE_BREAK, "a new page starts here, after the table's last block")


def _changed_lines(lines: list[_Line], form: list[bytes], raw: bool, last_line: int) -> Iterator[Fault]:
    in_step = len(lines) == len(form)
    for line, wanted in zip_longest(lines, form):
        if line is None:
            yield Fault(last_line, Cause.CUT_OFF, "the table is cut off after this line")
        elif wanted is None:
            problem = f"the table should have ended\n  found    {quoted(line.text)}"
            yield Fault(line.number, Cause.CHANGED_LINE, problem)
        elif line.shape != without_spacing(wanted, raw):
            yield Fault(line.number, Cause.CHANGED_LINE, _contrast("changed heading or layout", wanted, line.text))
        else:
            continue
        if not in_step:  # every later line would be blamed too
            return


def _faults_in_spacing(lines: list[_Line], form: list[bytes], raw: bool) -> tuple[Fault, ...]:
    """The first fault in a table whose text is right. An empty line is the same with or without its one blank."""
    for line, wanted in zip_longest(lines, form):
        if wanted is None:
            return (Fault(line.number, Cause.SPACING, f"the table should have ended, but has {quoted(line.text)}"),)
        marked = line.text.replace(without_spacing(line.text, raw)[1:], line.shape[1:])
        if marked == wanted or {marked, wanted} == {b"", b" "}:
            continue
        if marked.rstrip(b" ") == wanted.rstrip(b" "):
            return (Fault(line.number, Cause.SPACING, "the line has trailing blanks"),)
        return (Fault(line.number, Cause.SPACING, _contrast("other spacing", wanted, line.text)),)
    return ()


def _contrast(problem: str, expected: bytes, found: bytes) -> str:
    return f"{problem}\n  expected {quoted(expected)}\n  found    {quoted(found)}"
