"""A printout, on paper or raw, streamed as its tables and curves. One of them at a time is held in memory.

A section that is exactly as the program prints it is lifted off its form whole. Any other is read line by line.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from edne.common.text_files import MEGABYTE
from edne.compare.findings import Cause
from edne.compare.parsing import line_kinds
from edne.compare.parsing.irregular_sections import read_curve, read_table
from edne.compare.parsing.lookahead import Lookahead
from edne.compare.parsing.printed_numbers import all_usual, split_fields
from edne.compare.parsing.sections import Fault, Item, LoneCurve, PrintedCurve, PrintedTable, no_line_end, stray_line
from edne.compare.parsing.text_stream import HEAD
from edne.emulator.printer.page_layout import FIELDS_PER_CURVE_LINE, Cells, curve_length, read_curve_lines, table_form
from edne.ibm7094.output_conversion import FIELD_WIDTH

_GLANCE = 1_000  # bytes, which hold a table's heading
_LONGEST_SECTION = 20 * MEGABYTE  # the table for L = N = 999 fits

_TABLE_INDENTS = re.compile(rb"^(?: {8}( ?)SDEV| {11}( ?)THE PROB)", re.MULTILINE)  # with the blank that paper loses


@dataclass
class LastSeen:
    """The last sound table of either of two printouts. The other's next need only be shown to be the same."""

    table: PrintedTable | None = None
    cells: Cells = field(init=False)
    texts: dict[bool, bytearray] = field(default_factory=dict)  # by whether the text is raw


def is_printout(head: bytes) -> bool:
    """Whether a file begins like a printout. An empty one does, since a deck may ask for nothing."""
    if line_kinds.is_spacing(head) or b"THE PROBABILITY THAT" in head:
        return True
    return any(line_kinds.RANKS.match(line) or line_kinds.is_curve_line(line) for line in head.split(b"\n"))


def parse_printout(pieces: Iterable[bytes | bytearray], seen: LastSeen | None = None) -> Iterator[Item]:
    """Tables and curves, and faults that belong to none of them."""
    seen = seen or LastSeen()
    stream = Lookahead(pieces)
    raw = _is_raw(stream.ahead(HEAD))
    if not raw and stream.ahead(1) == b"\n":
        stream.put_back(b"\f")  # the first page has no form feed of its own
    curve_count = 0
    lengths: list[int] = []  # of the last two curves since a table
    while head := stream.ahead(_GLANCE):
        if line_kinds.is_curve_line(head):
            curve_count += 1
            curve = _curve_on_form(stream, curve_count, lengths[-1], raw) if lengths else None
            curve = curve or _curve(stream, curve_count, raw)
            lengths = [*lengths[-1:], len(curve.cells)]
            yield curve
            continue
        item = _table_on_form(stream, head, raw, seen) or _table(stream, raw)
        if isinstance(item, PrintedTable):
            lengths = []
        yield item
    yield from _faults_at_the_end(stream, lengths, raw)


def _is_raw(head: bytes) -> bool:
    votes = [any(blanks) for blanks in _TABLE_INDENTS.findall(head)]
    if not votes:
        votes = [line_kinds.is_raw_curve_line(line) for line in head.split(b"\n") if line_kinds.is_curve_line(line)]
    return 2 * sum(votes) > len(votes) if votes else head.startswith(b"1")


def _faults_at_the_end(stream: Lookahead, curve_lengths: list[int], raw: bool) -> Iterator[Fault]:
    if stream.open_line:
        yield no_line_end(stream.line, whole=_ends_with_a_field(stream.open_line, raw))
    # The N + 1 curves of an L and N have the same points.
    if curve_lengths and curve_lengths != [curve_lengths[-1]] * 2:
        last_line = stream.line if stream.open_line else stream.line - 1
        problem = "the last curve lacks its like before it, so the printout is cut off or damaged"
        yield LoneCurve(last_line, Cause.CUT_OFF, problem)


def _ends_with_a_field(line: bytes, raw: bool) -> bool:
    if line.isspace():
        return True
    first_field = 0 if line_kinds.is_curve_line(line) else line_kinds.LABEL_WIDTH
    raw_line = line if raw else b" " + line
    return any((len(text) - first_field) % FIELD_WIDTH == 0 for text in (raw_line, raw_line.rstrip()))


def _table_on_form(stream: Lookahead, head: bytes, raw: bool, seen: LastSeen) -> PrintedTable | None:
    """A table of usual cells, with everything around them exactly as the program prints it."""
    sizes = line_kinds.sizes_in_heading(head)
    if not sizes:
        return None
    past, future = sizes
    line, form = stream.line, table_form(future, raw)
    if seen.table and (seen.table.past, seen.table.future) == sizes:
        same_table = seen.texts.get(raw) or form.fill(past, seen.cells)
        if stream.skip(same_table, form.lines(past)):
            return PrintedTable(past, future, line, seen.table.grid, sound=True)

    length = form.length(past)
    text = stream.view(length)
    if len(text) < length:
        return None
    cells = form.cells_in(past, text)
    if not all_usual(cells):
        return None
    printed = form.fill(past, cells)
    if not stream.skip(printed, form.lines(past)):
        return None
    seen.table = PrintedTable(past, future, line, cells["field"][:, :past], sound=True)
    seen.cells, seen.texts = cells, {raw: printed}
    return seen.table


def _curve_on_form(stream: Lookahead, number: int, cell_count: int, raw: bool) -> PrintedCurve | None:
    # Most curves are as long as the one before, and exactly as the program prints them.
    line, length = stream.line, curve_length(cell_count, raw)
    window = stream.ahead(length + _GLANCE)
    text, following = window[:length], window[length:]
    if not cell_count or line_kinds.continues_curve(following):
        return None
    cells = read_curve_lines(text, cell_count, raw)
    if cells is None or not all_usual(cells):
        return None
    if cells[0] in cells[FIELDS_PER_CURVE_LINE::FIELDS_PER_CURVE_LINE].tolist():
        return None  # M starts again, so these are several shorter curves
    stream.take(text)
    return PrintedCurve(number, line, cells, sound=True)


def _table(stream: Lookahead, raw: bool) -> PrintedTable | Fault:
    """Read a table, up to the next curve, or to its last row before the next table's first block."""
    first_line, texts, through_last_row = stream.line, list[bytes](), 0
    for text in stream.lines_ahead(_LONGEST_SECTION):
        if texts and line_kinds.is_curve_line(text):
            break
        if through_last_row and line_kinds.is_first_block(text):
            del texts[through_last_row:]
            break
        texts.append(text)
        if line_kinds.ROW.match(text):
            through_last_row = len(texts)
    texts = _take_lines(stream, texts)
    return read_table(texts, first_line, raw) or _no_table(texts, first_line)


def _no_table(texts: list[bytes], first_line: int) -> Fault:
    for number, text in enumerate(texts, first_line):
        if not line_kinds.is_spacing(text):
            return stray_line(number, text)
    return Fault(first_line, Cause.SPACING, "spacing that belongs to no table or curve")


def _curve(stream: Lookahead, number: int, raw: bool) -> PrintedCurve:
    """Read a curve, up to a line of fewer than three pairs, or until M starts again from 1."""
    first_line, texts = stream.line, list[bytes]()
    for text in stream.lines_ahead(_LONGEST_SECTION):
        if texts and not line_kinds.continues_curve(text):
            break
        texts.append(text)
        cells, _ = split_fields(text.rstrip() if raw else b" " + text.rstrip())
        if len(cells) in (2, 4):
            break
    return read_curve(_take_lines(stream, texts), number, first_line, raw)


def _take_lines(stream: Lookahead, texts: list[bytes]) -> list[bytes]:
    """Move past these lines, and return them without their ends."""
    stream.take(b"".join(texts))
    return [text.removesuffix(b"\n") for text in texts]
