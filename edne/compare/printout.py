"""A printout, paged or raw, streamed as its tables and curves. One of them at a time is held in memory."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from edne.compare import sections
from edne.compare.sections import Fault, PrintedCurve, PrintedTable, Style
from edne.errors import InputError
from edne.text import MEGABYTE, PathLike, encoding_of, name_of, opened, refuse_binary

Item = PrintedTable | PrintedCurve | Fault

_HEAD = 65_536  # bytes in which a printout must show itself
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


def read_printout(path: PathLike, modern: bool) -> Iterator[Item]:
    with opened(path) as stream:
        buffered = io.BufferedReader(stream, _HEAD)  # type: ignore[type-var]
        text = io.TextIOWrapper(buffered, encoding_of(buffered.peek()), "replace")  # turns every line end into LF
        try:
            pieces = iter(lambda: text.read(MEGABYTE).encode("ascii", "replace"), b"")
            yield from parse_printout(pieces, name_of(path), modern)
        except UnicodeError as error:
            raise InputError(f"{name_of(path)}: not a printout: {error}") from None
        finally:
            text.detach().detach()


def parse_printout(pieces: Iterable[bytes | bytearray], name: str, modern: bool) -> Iterator[Item]:
    """Tables and curves, and faults that belong to none of them."""
    tape = _Tape(pieces)
    style = _style(tape.ahead(_HEAD), name, modern)
    if not style.raw and tape.ahead(1) == b"\n":
        tape.put_back(b"\f")  # the first page has no form feed of its own
    curve_count, lengths = 0, list[int]()
    while head := tape.ahead(_LOOKAHEAD):
        line = tape.line
        if _CURVE_RECORD.match(head):
            curve_count += 1
            curve = sections.read_curve(tape.take(_curve_length(tape)), curve_count, line, style)
            lengths = [*lengths[-1:], len(curve.cells)]
            yield curve
        elif item := _table(tape, head, style):
            lengths = []
            yield item
    if not tape.ended_line:
        yield Fault(tape.line, "the last line has no line end, so the printout is cut off")
    elif lengths and lengths != [lengths[-1]] * 2:  # the N + 1 curves of an L and N have the same points
        yield Fault(tape.line - 1, "the last curve lacks its like before it, so the printout is cut off or damaged")


class _Tape:
    """A stream of bytes with look-ahead."""

    def __init__(self, pieces: Iterable[bytes | bytearray]) -> None:
        self._pieces, self._buffer = iter(pieces), bytearray()
        self.line, self.ended_line = 1, True

    def ahead(self, length: int) -> bytes:
        while len(self._buffer) < length and (piece := next(self._pieces, None)) is not None:
            self._buffer += piece
        return bytes(self._buffer[:length])

    def take(self, length: int) -> bytes:
        text = self.ahead(length)
        del self._buffer[:length]
        self.line += text.count(b"\n")
        self.ended_line = text.rstrip(b"\f").endswith(b"\n") or (self.ended_line and not text.strip(b"\f"))
        return text

    def put_back(self, text: bytes) -> None:
        self._buffer[:0] = text


def _style(head: bytes, name: str, modern: bool) -> Style:
    refuse_binary(head.decode("latin-1"), name)
    if not _RECOGNISED.search(head):
        raise InputError(f"{name}: not a printout: no table or curve in the pages or asa format starts it")
    votes = [any(indent) for indent in _TABLE_INDENTS.findall(head) or _CURVE_INDENTS.findall(head)]
    return Style(raw=2 * sum(votes) > len(votes) if votes else head.startswith(b"1"), modern=modern)


def _table(tape: _Tape, head: bytes, style: Style) -> PrintedTable | Fault | None:
    line = tape.line
    if sizes := sections.sizes_in_heading(head):
        form = sections.blank_form(*sizes, style.raw)
        if (cells := sections.cells_on_form(tape.ahead(len(form)), form)) is not None:
            tape.take(len(form))
            return PrintedTable(*sizes, line, cells)

    text = tape.take(_table_length(tape))
    if table := sections.read_table(text, line, style):
        return table
    for at, stray in enumerate(text.removesuffix(b"\n").split(b"\n"), line):
        if not sections.is_spacing(stray):
            return Fault(at, f"{sections.quoted(stray)} belongs to no table or curve")
    return None if style.modern else Fault(line, "spacing that belongs to no table or curve")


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
