"""A printout, paged or raw, streamed as its tables and curves. One of them at a time is held in memory."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from edne.compare import sections
from edne.compare.cells import all_usual
from edne.compare.lookahead import Tape
from edne.compare.sections import Fault, Item, PrintedCurve, PrintedTable, Style
from edne.compare.source import HEAD
from edne.emulator.forms import Cells, curve_length, read_curve_records, table_form
from edne.errors import InputError
from edne.text import MEGABYTE

_LOOKAHEAD = 1_000
_LONGEST_SECTION = 20 * MEGABYTE  # the table for L = N = 999 fits

# Raw records have one more blank than the paper.
_TABLE_INDENTS = re.compile(rb"^(?: {8}( ?)SDEV| {11}( ?)THE PROB)", re.MULTILINE)
_CURVE_INDENTS = re.compile(rb"^  ( ?)0\.[0-9]", re.MULTILINE)
_RECOGNISED = re.compile(rb"THE PROBABILITY|SDEV| 0?\.[0-9]+[ED][-+ ][0-9]|\A1?\s*\Z")
_CURVE = rb"[ \f]{0,12}(?:-?[0-9]?\.[0-9]|\*{9})"  # Fortran fills a field that overflows with asterisks
_CURVE_RECORD, _NEXT_CURVE_RECORD = re.compile(_CURVE), re.compile(rb"\n" + _CURVE)
_FIRST_POINT = re.compile(rb"[ \f]*0?\.10+E[ +]01")
_FIRST_BLOCK = re.compile(rb"K +1[ \n]")
_WHOLE_NUMBER = re.compile(rb"[0-9][-+ ED][-+ 0-9][0-9]{2,3}[ \f]*\Z")


class LastSeen:
    """The last sound table of either of two printouts. The other's next need only be shown to be the same."""

    table: PrintedTable | None = None
    cells: Cells
    texts: dict[bool, bytearray]  # raw, or on paper


def parse_printout(
    pieces: Iterable[bytes | bytearray], name: str, modern: bool, seen: LastSeen | None = None
) -> Iterator[Item]:
    """Tables and curves, and faults that belong to none of them."""
    seen = seen or LastSeen()
    tape = Tape(pieces)
    style = _style(tape.ahead(HEAD), name, modern)
    if not style.raw and tape.ahead(1) == b"\n":
        tape.put_back(b"\f")  # the first page has no form feed of its own
    curve_count, lengths = 0, list[int]()
    while head := tape.ahead(_LOOKAHEAD):
        if _CURVE_RECORD.match(head):
            curve_count += 1
            curve = _curve(tape, curve_count, lengths[-1] if lengths else 0, style)
            lengths = [*lengths[-1:], len(curve.cells)]
            yield curve
        elif item := _table_on_form(tape, head, style, seen) or _table(tape, style):
            lengths = []
            yield item
    if tape.open_line and not (modern and (tape.open_line.isspace() or _WHOLE_NUMBER.search(tape.open_line))):
        yield Fault(tape.line, "the last line has no line end, so the printout is cut off")
    elif lengths and lengths != [lengths[-1]] * 2:  # the N + 1 curves of an L and N have the same points
        yield Fault(
            tape.line - (not tape.open_line),
            "the last curve lacks its like before it, so the printout is cut off or damaged",
        )


def _style(head: bytes, name: str, modern: bool) -> Style:
    if not _RECOGNISED.search(head):
        raise InputError(f"{name}: not a printout: no table or curve in the pages, asa or csv format starts it")
    votes = [any(indent) for indent in _TABLE_INDENTS.findall(head) or _CURVE_INDENTS.findall(head)]
    return Style(raw=2 * sum(votes) > len(votes) if votes else head.startswith(b"1"), modern=modern)


def _table_on_form(tape: Tape, head: bytes, style: Style, seen: LastSeen) -> PrintedTable | None:
    """A table of plain numbers, with everything around them exactly as the program prints it."""
    if not (sizes := sections.sizes_in_heading(head)):
        return None
    (past, future), line, last = sizes, tape.line, seen.table
    form = table_form(future, style.raw)
    if (
        last
        and (last.past, last.future) == sizes
        and tape.skip(seen.texts.get(style.raw) or form.fill(past, seen.cells), form.lines(past))
    ):
        return PrintedTable(past, future, line, last.grid, sound=True)
    text = tape.view(form.length(past))
    if len(text) < form.length(past):
        return None
    cells = form.cells_in(past, text)
    if not all_usual(cells) or not tape.skip(printed := form.fill(past, cells), form.lines(past)):
        return None
    seen.table = PrintedTable(past, future, line, cells["field"][:, :past], sound=True)
    seen.cells, seen.texts = cells, {style.raw: printed}
    return seen.table


def _table(tape: Tape, style: Style) -> PrintedTable | Fault | None:
    line = tape.line
    text = tape.take(tape.ahead(_table_length(tape)))
    if table := sections.read_table(text, line, style):
        return table
    for at, stray in enumerate(text.removesuffix(b"\n").split(b"\n"), line):
        if not sections.is_spacing(stray):
            return Fault(at, f"{sections.quoted(stray)} belongs to no table or curve")
    return None if style.modern else Fault(line, "spacing that belongs to no table or curve")


def _curve(tape: Tape, number: int, likely_cells: int, style: Style) -> PrintedCurve:
    """Most curves are as long as the one before, and exactly as the program prints them."""
    line, window = tape.line, tape.ahead(curve_length(likely_cells, style.raw) + _LOOKAHEAD)
    text = window[: curve_length(likely_cells, style.raw)]
    ends_there = _FIRST_POINT.match(window, len(text)) or not _CURVE_RECORD.match(window, len(text))
    cells = read_curve_records(text, likely_cells, style.raw) if likely_cells and ends_there else None
    if cells is not None and all_usual(cells) and not (cells[6::6] == cells[0]).any():
        tape.take(text)
        return PrintedCurve(number, line, cells, sound=True)
    return sections.read_curve(tape.take(tape.ahead(_curve_length(tape))), number, line, style)


def _windows(tape: Tape) -> Iterator[tuple[bytes, bool]]:
    """Ever more of what lies ahead, and whether that is all there is to be had."""
    for length in chain((4_000 << doubling for doubling in range(0, 13, 2)), [_LONGEST_SECTION]):
        window = tape.ahead(length)
        yield window, len(window) < length or length == _LONGEST_SECTION


def _table_length(tape: Tape) -> int:
    """A table runs to its last row before the next first block, or to the next curve."""
    for window, final in _windows(tape):
        first_cell = window.find(b".")
        block = _FIRST_BLOCK.search(window, first_cell) if first_cell >= 0 else None
        if curve := _NEXT_CURVE_RECORD.search(window, 0, block.start() if block else len(window)):
            return curve.start() + 1
        if block and (end := window.find(b"\n", window.rfind(b".", 0, block.start()))) >= 0:
            return end + 1
        if final:
            break
    return len(window)


def _curve_length(tape: Tape) -> int:
    """A curve runs to a short record, or until the rank starts again from 1."""
    for window, final in _windows(tape):
        start = 0
        while (end := window.find(b"\n", start) + 1) and (final or end + _LOOKAHEAD < len(window)):
            short = window.count(b".", start, end) in (2, 4)
            if short or _FIRST_POINT.match(window, end) or not _CURVE_RECORD.match(window, end):
                return end
            start = end
        if final:
            break
    return len(window)
