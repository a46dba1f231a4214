"""The slow, line-by-line reader for a table or curve that is not exactly as the program prints it.

It recovers as many cells as it can. To find the faults in a table's layout, it replaces every cell with a placeholder
and compares the lines with a *template*, which is the program's own table filled with the same placeholder.
"""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from edne.compare.findings import Cause
from edne.compare.parsing.line_kinds import RANKS_LINE, ROW_LABEL, is_heading, is_spacing, parse_sizes, strip_spacing
from edne.compare.parsing.printed_numbers import split_fields
from edne.compare.parsing.sections import Fault, PrintedCurve, PrintedTable, quote_line, stray_line_fault
from edne.emulator.printer.page_layout import FIELDS_PER_CURVE_LINE, SUMMARY_ROWS, table_form
from edne.emulator.reader.cards import LARGEST_ON_CARD
from edne.ibm7094.output_conversion import FIELD

_CellsByPosition = dict[tuple[int, bytes], bytes]  # the key is the rank and the row's label
_PLACEHOLDER = b"  0.ddddddddE dd"  # stands for any cell that is in the correct columns


class _TableLine(NamedTuple):
    """One line of a table, with its line number."""

    number: int
    text: bytes
    layout: bytes  # the text without its spacing, and with placeholders for correctly aligned cells


def read_table(texts: list[bytes], first_line: int, raw: bool) -> PrintedTable | None:
    """Return the table in these lines, with its layout faults, or None if they contain no table."""
    lines, cells = _parse_table_lines(texts, first_line, raw)
    past, future = parse_sizes(b"\n".join(texts)) or _infer_sizes(cells)
    if not past or not future:
        return None
    labels = [str(label).encode() for label in (*range(future + 1), *SUMMARY_ROWS)]
    grid = [[cells.get((rank, label), b"") for rank in range(1, past + 1)] for label in labels]
    template = _table_template(past, future, raw)
    faults = _find_text_faults(lines, template, raw) or _find_spacing_fault(lines, template, raw)
    return PrintedTable(past, future, first_line, np.array(grid, FIELD), faults)


def read_curve(texts: list[bytes], number: int, first_line: int, raw: bool) -> PrintedCurve:
    """Return the curve in these lines, with a fault for each malformed line or else its first spacing fault."""
    cells = []
    faults = []
    spacing_faults = []
    for line_number, text in enumerate(texts, first_line):
        stripped = text.replace(b"\f", b"").rstrip()
        fields, is_aligned = split_fields(stripped if raw else b" " + stripped)
        cells += fields
        if not is_aligned or len(fields) % 2 or len(fields) > FIELDS_PER_CURVE_LINE:
            rule = "a line of a curve must have one to three pairs of numbers, with 17 columns for each number"
            problem = f"{rule}\n  found    {quote_line(text)}"
            faults.append(Fault(line_number, Cause.CHANGED_LINE, problem))
        elif stripped != text:
            extra = "a form feed" if b"\f" in text else "trailing blanks"
            spacing_faults.append(Fault(line_number, Cause.SPACING, f"the line has {extra}"))
    return PrintedCurve(number, first_line, np.array(cells, FIELD), tuple(faults or spacing_faults[:1]))


def _parse_table_lines(texts: list[bytes], first_line: int, raw: bool) -> tuple[list[_TableLine], _CellsByPosition]:
    """Return a table's numbered lines with their layouts, and its cells keyed by rank and row label."""
    cells: _CellsByPosition = {}
    lines = []
    ranks: list[int] = []  # the column headings of the current block
    for number, text in enumerate(texts, first_line):
        layout = strip_spacing(text, raw)
        label = ROW_LABEL.match(layout)
        if label and ranks:
            fields, is_aligned = split_fields(layout[label.end() :])
            for rank, field in zip(ranks, fields, strict=False):
                cells.setdefault((rank, label[1]), field)
            if is_aligned:
                layout = label[0] + (b" " + _PLACEHOLDER) * len(fields)
        elif heading := RANKS_LINE.match(layout):
            ranks = [rank for rank in map(int, heading[1].split()) if rank <= LARGEST_ON_CARD]
        lines.append(_TableLine(number, text, layout))
    return lines, cells


def _infer_sizes(cells: _CellsByPosition) -> tuple[int, int]:
    """Return the L and N of a table that has no heading, as its largest rank and count (0 if there is none)."""
    ranks = [rank for rank, _ in cells]
    counts = [int(label) for _, label in cells if label.isdigit()]
    return max(ranks, default=0), max(counts, default=0)


def _table_template(past: int, future: int, raw: bool) -> list[bytes]:
    """Return the lines of a table as the program prints it, with a placeholder in every cell."""
    form = table_form(future, raw)
    cells = form.blank_cells(past)
    cells["field"] = _PLACEHOLDER
    return bytes(form.fill(past, cells)).splitlines()


def _find_text_faults(all_lines: list[_TableLine], template: list[bytes], raw: bool) -> tuple[Fault, ...]:
    """Return the table's departures from the template other than in spacing. No tolerance accepts these."""
    lines = [line for line in all_lines if not is_spacing(line.text)]
    template = [text for text in template if not is_spacing(text)]
    expected_layouts = [strip_spacing(text, raw) for text in template]
    if [line.layout for line in lines] == expected_layouts:
        return ()
    if faults := _find_stray_lines_and_page_breaks(lines, expected_layouts):
        return faults
    return tuple(_find_changed_lines(lines, template, raw, last_line=all_lines[-1].number))


def _find_stray_lines_and_page_breaks(lines: list[_TableLine], expected_layouts: list[bytes]) -> tuple[Fault, ...]:
    """Return faults for stray lines and the first misplaced page heading, or () if anything else is wrong too."""
    known_layouts = set(expected_layouts)
    table_lines = []
    faults = []
    for line in lines:
        if line.layout in known_layouts or _PLACEHOLDER in line.layout:
            table_lines.append(line)
        else:
            faults.append(stray_line_fault(line.number, line.text))
    layouts = [line.layout for line in table_lines]
    if set(layouts) != known_layouts or _drop_headings(layouts) != _drop_headings(expected_layouts):
        return ()
    if layouts != expected_layouts:
        faults.append(_page_break_fault(table_lines, expected_layouts))
    return tuple(sorted(faults, key=lambda fault: fault.line))


def _drop_headings(layouts: list[bytes]) -> list[bytes]:
    return [layout for layout in layouts if not is_heading(layout)]


def _page_break_fault(lines: list[_TableLine], expected_layouts: list[bytes]) -> Fault:
    """Return the fault for the first missing or extra page heading in a table that is otherwise correct."""
    for line, expected in zip(lines, expected_layouts, strict=False):
        if line.layout == expected:
            continue
        if is_heading(expected):
            return Fault(line.number, Cause.PAGE_BREAK, "a new page with the table's heading should start here")
        return Fault(line.number, Cause.PAGE_BREAK, "a new page starts here, but the previous page should continue")
    first_extra_line = lines[len(expected_layouts)]
    return Fault(first_extra_line.number, Cause.PAGE_BREAK, "a new page starts here, after the table's last block")


def _find_changed_lines(lines: list[_TableLine], template: list[bytes], raw: bool, last_line: int) -> Iterator[Fault]:
    """Yield a fault for each line that differs from the template, or only the first if the line counts differ.

    A truncated table is reported at line number `last_line`.
    """
    same_length = len(lines) == len(template)
    for line, expected in zip_longest(lines, template):
        if line is None:
            yield Fault(last_line, Cause.CUT_OFF, "the table is truncated after this line")
        elif expected is None:
            problem = f"the table should have ended before this line\n  found    {quote_line(line.text)}"
            yield Fault(line.number, Cause.CHANGED_LINE, problem)
        elif line.layout != strip_spacing(expected, raw):
            problem = _format_mismatch("the heading or layout is not that of the 1968 program", expected, line.text)
            yield Fault(line.number, Cause.CHANGED_LINE, problem)
        else:
            continue
        if not same_length:  # every later line is shifted, and would be reported too
            return


def _find_spacing_fault(lines: list[_TableLine], template: list[bytes], raw: bool) -> tuple[Fault, ...]:
    """Return the first spacing fault, as a tuple of one or none, in a table whose text is otherwise correct.

    An empty line and a line with a single blank count as equal.
    """
    for line, expected in zip_longest(lines, template):
        if expected is None:
            problem = f"the table should have ended, but continues with {quote_line(line.text)}"
            return (Fault(line.number, Cause.SPACING, problem),)
        # Put the placeholders into the original line, so that its column 1 and its trailing blanks are kept.
        content = strip_spacing(line.text, raw)[1:]
        actual = line.text.replace(content, line.layout[1:])
        if actual == expected or {actual, expected} == {b"", b" "}:
            continue
        if actual.rstrip(b" ") == expected.rstrip(b" "):
            return (Fault(line.number, Cause.SPACING, "the line has trailing blanks"),)
        return (
            Fault(
                line.number,
                Cause.SPACING,
                _format_mismatch("the spacing is not that of the 1968 program", expected, line.text),
            ),
        )
    return ()


def _format_mismatch(problem: str, expected: bytes, actual: bytes) -> str:
    """Return a message that states the problem and then quotes the expected line above the actual one."""
    return f"{problem}\n  expected {quote_line(expected)}\n  found    {quote_line(actual)}"
