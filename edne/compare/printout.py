"""A printout, paged or raw, streamed as its tables and curves. One of them at a time is held in memory."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from edne.compare import sections
from edne.compare.cells import all_usual
from edne.compare.sections import Fault, Item, PrintedCurve, PrintedTable, Style
from edne.compare.source import HEAD
from edne.emulator.forms import curve_length, read_curve_records, table_form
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


def parse_printout(pieces: Iterable[bytes | bytearray], name: str, modern: bool) -> Iterator[Item]:
    """Tables and curves, and faults that belong to none of them."""
    tape = _Tape(pieces)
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
        elif item := _table(tape, head, style):
            lengths = []
            yield item
    if tape.open_line and not (modern and (tape.open_line.isspace() or _WHOLE_NUMBER.search(tape.open_line))):
        yield Fault(tape.line, "the last line has no line end, so the printout is cut off")
    elif lengths and lengths != [lengths[-1]] * 2:  # the N + 1 curves of an L and N have the same points
        yield Fault(
            tape.line - (not tape.open_line),
            "the last curve lacks its like before it, so the printout is cut off or damaged",
        )


class _Tape:
    """A stream of bytes with look-ahead."""

    def __init__(self, pieces: Iterable[bytes | bytearray]) -> None:
        self._pieces, self._buffer, self._at = iter(pieces), b"", 0
        self.line, self.open_line = 1, b""  # the end of what was taken since the last line end

    def ahead(self, length: int) -> bytes:
        if (short := self._at + length - len(self._buffer)) > 0:
            parts: list[bytes | bytearray] = [self._buffer[self._at :]]
            while short > 0 and (piece := next(self._pieces, None)) is not None:
                parts.append(piece)
                short -= len(piece)
            self._buffer, self._at = b"".join(parts), 0
        return self._buffer[self._at : self._at + length]

    def take(self, text: bytes) -> bytes:
        """Move past text that was seen ahead."""
        self._at += len(text)
        self.line += int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
        last_end = text.rfind(b"\n")
        self.open_line = (self.open_line * (last_end < 0) + text[last_end + 1 :][-_LOOKAHEAD:]).strip(b"\f")[
            -_LOOKAHEAD:
        ]
        return text

    def put_back(self, text: bytes) -> None:
        self._buffer, self._at = text + self._buffer[self._at :], 0


def _style(head: bytes, name: str, modern: bool) -> Style:
    if not _RECOGNISED.search(head):
        raise InputError(f"{name}: not a printout: no table or curve in the pages, asa or csv format starts it")
    votes = [any(indent) for indent in _TABLE_INDENTS.findall(head) or _CURVE_INDENTS.findall(head)]
    return Style(raw=2 * sum(votes) > len(votes) if votes else head.startswith(b"1"), modern=modern)


def _table(tape: _Tape, head: bytes, style: Style) -> PrintedTable | Fault | None:
    line = tape.line
    if sizes := sections.sizes_in_heading(head):
        form = table_form(sizes[1], style.raw)
        text = tape.ahead(form.length(sizes[0]))
        if (grid := form.read(sizes[0], text)) is not None:
            tape.take(text)
            return PrintedTable(*sizes, line, grid)

    text = tape.take(tape.ahead(_table_length(tape)))
    if table := sections.read_table(text, line, style):
        return table
    for at, stray in enumerate(text.removesuffix(b"\n").split(b"\n"), line):
        if not sections.is_spacing(stray):
            return Fault(at, f"{sections.quoted(stray)} belongs to no table or curve")
    return None if style.modern else Fault(line, "spacing that belongs to no table or curve")


def _curve(tape: _Tape, number: int, likely_cells: int, style: Style) -> PrintedCurve:
    """Most curves are as long as the one before, and exactly as the program prints them."""
    line, window = tape.line, tape.ahead(curve_length(likely_cells, style.raw) + _LOOKAHEAD)
    text = window[: curve_length(likely_cells, style.raw)]
    ends_there = _FIRST_POINT.match(window, len(text)) or not _CURVE_RECORD.match(window, len(text))
    cells = read_curve_records(text, likely_cells, style.raw) if likely_cells and ends_there else None
    if cells is not None and all_usual(cells.tobytes()) and not (cells[6::6] == cells[0]).any():
        tape.take(text)
        return PrintedCurve(number, line, cells)
    return sections.read_curve(tape.take(tape.ahead(_curve_length(tape))), number, line, style)


def _windows(tape: _Tape) -> Iterator[tuple[bytes, bool]]:
    """Ever more of what lies ahead, and whether that is all there is to be had."""
    for length in chain((4_000 << doubling for doubling in range(0, 13, 2)), [_LONGEST_SECTION]):
        window = tape.ahead(length)
        yield window, len(window) < length or length == _LONGEST_SECTION


def _table_length(tape: _Tape) -> int:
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


def _curve_length(tape: _Tape) -> int:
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
