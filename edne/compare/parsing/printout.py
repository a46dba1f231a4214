"""A streaming parser that splits a paged or raw printout into tables and curves, holding one at a time in memory.

A section that is exactly as the program prints it takes a fast path, which copies all its cells from their known
positions. Any other section is read line by line, by `irregular_sections`.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from edne.common.text_files import MEGABYTE
from edne.compare.findings import Cause
from edne.compare.parsing import line_kinds
from edne.compare.parsing.irregular_sections import read_curve, read_table
from edne.compare.parsing.lookahead import Lookahead
from edne.compare.parsing.printed_numbers import all_standard, split_fields
from edne.compare.parsing.sections import (
    Fault,
    Item,
    LastCurveFault,
    PrintedCurve,
    PrintedTable,
    missing_newline_fault,
    stray_line_fault,
)
from edne.compare.parsing.text_stream import HEAD_BYTES
from edne.emulator.printer.page_layout import FIELDS_PER_CURVE_LINE, Cells, curve_length, read_curve_lines, table_form
from edne.ibm7094.output_conversion import FIELD_WIDTH

_PEEK_BYTES = 1_000  # enough to hold a table's heading
_MAX_SECTION_BYTES = 20 * MEGABYTE  # enough for the table with L = N = 999

# Each group captures the extra leading blank that a raw printout has and a paged one lacks.
_TABLE_INDENTS = re.compile(rb"^(?: {8}( ?)SDEV| {11}( ?)THE PROB)", re.MULTILINE)


@dataclass
class TableCache:
    """The last table that the fast path read, shared by the parsers of two printouts.

    When the other printout reaches the same table, one comparison of bytes replaces parsing it again.
    """

    table: PrintedTable | None = None
    cells: Cells = field(init=False)
    texts: dict[bool, bytearray] = field(default_factory=dict)  # the table's text, keyed by whether it is raw


def is_printout(head: bytes) -> bool:
    """Return True if the start of a file looks like a printout. An empty file does, as a deck may print nothing."""
    if line_kinds.is_spacing(head) or b"THE PROBABILITY THAT" in head:
        return True
    return any(line_kinds.RANKS_LINE.match(line) or line_kinds.is_curve_line(line) for line in head.split(b"\n"))


def parse_printout(pieces: Iterable[bytes | bytearray], cache: TableCache | None = None) -> Iterator[Item]:
    """Yield the tables and curves in a stream of printout text, and any faults that belong to none of them."""
    cache = cache or TableCache()
    stream = Lookahead(pieces)
    raw = _has_carriage_control(stream.peek(HEAD_BYTES))
    if not raw and stream.peek(1) == b"\n":
        stream.prepend(b"\f")  # the first page has no form feed of its own
    curve_count = 0
    curve_lengths: list[int] = []  # the numbers of cells in the last two curves since a table
    while head := stream.peek(_PEEK_BYTES):
        if line_kinds.is_curve_line(head):
            curve_count += 1
            curve = None
            if curve_lengths:
                curve = _read_standard_curve(stream, curve_count, curve_lengths[-1], raw)
            if curve is None:
                curve = _read_curve_by_lines(stream, curve_count, raw)
            curve_lengths = [*curve_lengths[-1:], len(curve.cells)]
            yield curve
        else:
            item = _read_standard_table(stream, head, raw, cache) or _read_table_by_lines(stream, raw)
            if isinstance(item, PrintedTable):
                curve_lengths = []
            yield item
    yield from _end_of_file_faults(stream, curve_lengths, raw)


def _has_carriage_control(head: bytes) -> bool:
    """Return True if a printout is raw, by a majority vote on the indentation of the lines at its start."""
    votes = [any(extra_blanks) for extra_blanks in _TABLE_INDENTS.findall(head)]
    if not votes:
        votes = [line_kinds.is_raw_curve_line(line) for line in head.split(b"\n") if line_kinds.is_curve_line(line)]
    if not votes:
        return head.startswith(b"1")
    return 2 * sum(votes) > len(votes)


def _end_of_file_faults(stream: Lookahead, curve_lengths: list[int], raw: bool) -> Iterator[Fault]:
    """Yield faults for a missing final newline, and for a last curve that has no predecessor of the same length."""
    last_line = stream.line - 1
    if stream.partial_line:
        last_line = stream.line
        yield missing_newline_fault(last_line, _ends_at_field_boundary(stream.partial_line, raw))
    # The N + 1 curves of one L and N have the same points, so the last two curves must be equally long.
    if curve_lengths and curve_lengths != [curve_lengths[-1]] * 2:
        problem = (
            "the last curve does not follow another with the same number of points, "
            "so the printout is truncated or damaged"
        )
        yield LastCurveFault(last_line, Cause.CUT_OFF, problem)


def _ends_at_field_boundary(line: bytes, raw: bool) -> bool:
    """Return True if a line is blank or ends with a complete field, so that no number in it was truncated."""
    if line.isspace():
        return True
    first_field = 0 if line_kinds.is_curve_line(line) else line_kinds.LABEL_WIDTH
    if not raw:
        line = b" " + line
    return any((len(text) - first_field) % FIELD_WIDTH == 0 for text in (line, line.rstrip()))


def _read_standard_table(stream: Lookahead, head: bytes, raw: bool, cache: TableCache) -> PrintedTable | None:
    """Read the next table if its cells and layout are exactly in the program's format, and store it in the cache.

    Otherwise return None and consume nothing. `head` is the start of the unread text.
    """
    sizes = line_kinds.parse_sizes(head)
    if not sizes:
        return None
    past, future = sizes
    first_line = stream.line
    form = table_form(future, raw)
    if cache.table and (cache.table.past, cache.table.future) == sizes:
        cached_text = cache.texts.get(raw) or form.fill(past, cache.cells)
        if stream.consume_if_next(cached_text, form.lines(past)):
            return PrintedTable(past, future, first_line, cache.table.grid, is_standard=True)

    length = form.length(past)
    text = stream.peek_view(length)
    if len(text) < length:
        return None
    cells = form.extract_cells(past, text)
    if not all_standard(cells):
        return None
    # Printing the cells again and comparing the result checks everything around them.
    reprinted = form.fill(past, cells)
    if not stream.consume_if_next(reprinted, form.lines(past)):
        return None
    cache.table = PrintedTable(past, future, first_line, cells["field"][:, :past], is_standard=True)
    cache.cells = cells
    cache.texts = {raw: reprinted}
    return cache.table


def _read_standard_curve(stream: Lookahead, number: int, cell_count: int, raw: bool) -> PrintedCurve | None:
    """Read the next curve if it has `cell_count` cells and is exactly in the program's format.

    Otherwise return None and consume nothing. Most curves are as long as the previous one, so this usually succeeds.
    """
    first_line = stream.line
    length = curve_length(cell_count, raw)
    window = stream.peek(length + _PEEK_BYTES)
    text = window[:length]
    if not cell_count or line_kinds.continues_curve(window[length:]):
        return None
    cells = read_curve_lines(text, cell_count, raw)
    if cells is None or not all_standard(cells):
        return None
    if cells[0] in cells[FIELDS_PER_CURVE_LINE::FIELDS_PER_CURVE_LINE].tolist():
        return None  # M starts again on a later line, so these are several shorter curves
    stream.consume(text)
    return PrintedCurve(number, first_line, cells, is_standard=True)


def _read_table_by_lines(stream: Lookahead, raw: bool) -> PrintedTable | Fault:
    """Read the next table line by line, or return a fault if the lines that were read contain no table.

    The table ends at the next curve, or at its own last row before the next table's first block.
    """
    first_line = stream.line
    texts: list[bytes] = []
    end_of_last_row = 0
    for text in stream.peek_lines(_MAX_SECTION_BYTES):
        if texts and line_kinds.is_curve_line(text):
            break
        if end_of_last_row and line_kinds.starts_first_block(text):
            del texts[end_of_last_row:]  # these lines are the next table's heading
            break
        texts.append(text)
        if line_kinds.ROW_LABEL.match(text):
            end_of_last_row = len(texts)
    texts = _consume_lines(stream, texts)
    return read_table(texts, first_line, raw) or _stray_text_fault(texts, first_line)


def _stray_text_fault(texts: list[bytes], first_line: int) -> Fault:
    """Return the fault for lines outside any section: their first stray line, or a spacing fault if all are blank."""
    for number, text in enumerate(texts, first_line):
        if not line_kinds.is_spacing(text):
            return stray_line_fault(number, text)
    return Fault(first_line, Cause.SPACING, "there is a blank line or form feed outside any table or curve")


def _read_curve_by_lines(stream: Lookahead, number: int, raw: bool) -> PrintedCurve:
    """Read the next curve line by line, until a line has fewer than three points or M starts again from 1."""
    first_line = stream.line
    texts: list[bytes] = []
    for text in stream.peek_lines(_MAX_SECTION_BYTES):
        if texts and not line_kinds.continues_curve(text):
            break
        texts.append(text)
        cells, _ = split_fields(text.rstrip() if raw else b" " + text.rstrip())
        if len(cells) in (2, 4):  # one or two points
            break
    return read_curve(_consume_lines(stream, texts), number, first_line, raw)


def _consume_lines(stream: Lookahead, texts: list[bytes]) -> list[bytes]:
    """Advance the stream past these lines, and return them without their newlines."""
    stream.consume(b"".join(texts))
    return [text.removesuffix(b"\n") for text in texts]
