"""A file, read into a Table so that every row is accounted for."""

import re
from dataclasses import replace

import numpy as np

from edne.common.text_files import (
    MEGABYTE,
    PathLike,
    check_size,
    display_name,
    needs_code_page,
    read_bytes,
    split_into_chunks,
    to_utf8,
)
from edne.errors import InputError, Message, Option
from edne.tabular.dialects import Dialect, dialect_of
from edne.tabular.layout.detection import Layout, LayoutRequest, find_layout
from edne.tabular.layout.repeated_headers import headers_above_rows
from edne.tabular.layout.separator import find_separator
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, split_into_grid
from edne.tabular.parsing.quotes import RowText, join_quoted_lines
from edne.tabular.sources.code_pages import REMEDY, looks_garbled
from edne.tabular.sources.file_formats import refuse_other_formats, unpacked
from edne.tabular.sources.fixed_width import read_cards
from edne.tabular.sources.row_selection import selected
from edne.tabular.table import DataTable

LARGEST_FILE = 100 * MEGABYTE
MOST_LINES = 3_000_000
MOST_COLUMNS = 16_384

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WIDE_BLANKS = re.compile("|".join("\xa0\u2007\u2009\u202f\u3000").encode())
_REMARKS = 20_000  # bytes at either end of the data


def read_table(path: PathLike, options: ReadOptions, wanted: str | int | None = None) -> DataTable:
    """`wanted` is a column that will be asked for, whose name helps to find the header."""
    name = display_name(path)
    text, is_workbook, is_guessed, notes = _text_of(path, options)
    text, after_last_line = _cut_after(options.last_line, text)
    try:
        rows = RowText(text) if is_workbook else join_quoted_lines(text, name, options.header_line or 1)
        dialect, sign_row = dialect_of(rows.text + after_last_line)
        request = LayoutRequest(name, options, wanted, dialect, sign_row)
        layout = _layout_of_cards(rows.text, request) if dialect.card else _layout_of_rows(rows, is_workbook, request)
    except InputError as error:
        if is_guessed and looks_garbled(text[:_REMARKS].decode("utf-8", "ignore")):
            raise InputError(error.message.removesuffix("."), ". The text looks garbled, ", REMEDY, ".") from None
        raise
    is_garbled = is_guessed and any(map(looks_garbled, layout.names))
    if is_garbled:
        notes.append(Note(f"the header looks garbled, {REMEDY}"))

    table = DataTable(
        name=name,
        names=layout.names,
        grid=layout.grid,
        rows=layout.rows,
        places=layout.places,
        dialect=dialect,
        options=options,
        remarks=_remarks(layout, after_last_line),
        notes=(*notes, *rows.notes, *layout.notes),
        header_line=layout.headers[0].line if layout.headers else None,
        units=layout.units,
        encoding_advice=Message(" (", REMEDY, ")") if is_garbled else "",
    )
    return _under_its_headers(selected(table), layout, dialect)


def _text_of(path: PathLike, options: ReadOptions) -> tuple[bytes, bool, bool, list[Note]]:
    """The text in UTF-8; whether it came from a workbook; whether its code page was guessed; and the notes on that."""
    name = display_name(path)
    data = unpacked(read_bytes(path, LARGEST_FILE), name, LARGEST_FILE)
    refuse_other_formats(data, name)
    check_size(data, LARGEST_FILE, name, "a record")
    is_workbook = data.startswith(_WORKBOOKS)
    if is_workbook and options.encoding is not None:
        raise InputError(f"{name}: a workbook, which says its own encoding. Leave out ", Option("--encoding"), ".")
    if is_workbook:
        from edne.tabular.workbook import sheet_as_text  # zipfile and XML are slow to load

        text, notes = sheet_as_text(data, name, options.sheet)
    elif options.sheet is not None:
        raise InputError(f"{name}: not a workbook, so it has no sheets")
    else:
        text, notes = to_utf8(data, name, options.encoding), []
    if sum(np.count_nonzero(part == ord("\n")) for part in split_into_chunks(text)) > MOST_LINES:
        raise InputError(f"{name}: more than {MOST_LINES:,} lines, the limit for a record")
    if not text.isascii():
        text = _WIDE_BLANKS.sub(b" ", text)
    return text, is_workbook, not is_workbook and options.encoding is None and needs_code_page(data), notes


def _cut_after(line: int | None, text: bytes) -> tuple[bytes, bytes]:
    if line is None or line >= text.count(b"\n"):
        return text, b""
    end = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))[line - 1] + 1
    return text[:end], text[end:]


def _layout_of_cards(text: bytes, request: LayoutRequest) -> Layout:
    if request.options.header_line:
        raise InputError(
            f"{request.name}: its format has fixed columns and no header. Leave out ", Option("--header-line"), "."
        )
    grid, names = read_cards(text, request.dialect, request.name, request.wanted_name)
    rows = grid.sort_rows().filled
    if not len(rows):
        raise InputError(f"{request.name}: no rows of numbers found up to line {request.options.last_line}")
    return Layout(grid, names, [], rows, {}, [])


def _layout_of_rows(rows: RowText, is_workbook: bool, request: LayoutRequest) -> Layout:
    name, options, top = request.name, request.options, request.known_top
    if options.header_line and options.header_line > rows.text.count(b"\n"):
        raise InputError(f"{name}: ", Option("--header-line", options.header_line), " lies past the end of the file")
    if is_workbook:
        separator = WORKBOOK_SEPARATOR
    else:
        separator = find_separator(rows.text, top or 0, name, options.decimal, has_header=bool(options.header_line))
    grid = split_into_grid(rows.text, separator, rows.source_lines)
    if grid.widths.max(initial=0) > MOST_COLUMNS:
        raise InputError(f"{name}: more than {MOST_COLUMNS:,} columns, the limit. Observations must run down a column.")
    return find_layout(grid, request)


def _remarks(layout: Layout, after_last_line: bytes) -> str:
    """The text around the data."""
    grid = layout.grid
    start, end = int(grid.line_ends[layout.rows[0]]), int(grid.line_ends[layout.rows[-1] + 1])
    above = grid.data[max(0, start - _REMARKS) : start]
    below = grid.data[end : end + _REMARKS] + after_last_line[:_REMARKS]
    return (above + below).decode("utf-8", "replace")


def _under_its_headers(table: DataTable, layout: Layout, dialect: Dialect) -> DataTable:
    """In files that were joined, the rows that --where chose may all stand under a later header."""
    if len(layout.headers) < 2:
        return table
    first, *others = headers_above_rows(table.rows, layout.headers, table.name)
    if dialect.preface:
        table = replace(table, names=first.cells, header_line=first.line)
    if others:
        note = Note("the header again, and passed over", [header.line for header in others])
        table = replace(table, notes=(*table.notes, note))
    return table
