"""Reading of a text file or a workbook into a `DataTable`. Start with `read_table`, which calls each step in turn."""

import re
from dataclasses import replace
from typing import NamedTuple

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
from edne.tabular.dialects import Dialect, detect_dialect
from edne.tabular.layout.detection import Layout, LayoutRequest, find_layout
from edne.tabular.layout.repeated_headers import headers_above_rows
from edne.tabular.layout.separator import find_separator
from edne.tabular.notes import Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, split_into_grid
from edne.tabular.parsing.quotes import RowText, join_quoted_lines
from edne.tabular.sources.code_pages import ENCODING_ADVICE, looks_garbled
from edne.tabular.sources.file_formats import decompress_if_gzip, reject_unsupported_formats
from edne.tabular.sources.fixed_width import read_fixed_width
from edne.tabular.sources.row_selection import apply_row_filters
from edne.tabular.table import DataTable

MAX_FILE_BYTES = 100 * MEGABYTE  # both before and after decompression
MAX_LINES = 3_000_000
MAX_COLUMNS = 16_384

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a ZIP archive (.xlsx, .ods), and an OLE file (.xls)
_UNICODE_SPACES = re.compile("|".join("\xa0\u2007\u2009\u202f\u3000").encode())
_SURROUNDING_TEXT_BYTES = 20_000  # how much of the text above the data, and below them, is examined


class _FileText(NamedTuple):
    """The content of a file as UTF-8 text, with how it was obtained."""

    text: bytes
    is_workbook: bool
    is_encoding_guessed: bool  # True if the file is not Unicode and the user named no encoding
    notes: list[Note]


def read_table(path: PathLike, options: ReadOptions, wanted: str | int | None = None) -> DataTable:
    """Read a text file or workbook, find its header and its data rows, and apply the row filters.

    `wanted` is the name or position of a column that the caller will ask for. A name helps to identify the header.
    The table's notes report the rows that were skipped. Raise InputError if the file cannot be read as a table.
    """
    file_name = display_name(path)
    text, is_workbook, is_encoding_guessed, notes = _read_as_utf8(path, options)
    text, after_last_line = _split_after_line(text, options.last_line)
    try:
        if is_workbook:
            rows = RowText(text)
        else:
            rows = join_quoted_lines(text, file_name, options.header_line or 1)
        dialect, signature_row = detect_dialect(rows.text + after_last_line)
        request = LayoutRequest(file_name, options, wanted, dialect, signature_row)
        if dialect.card:
            layout = _find_fixed_width_layout(rows.text, request)
        else:
            layout = _find_delimited_layout(rows, is_workbook, request)
    except InputError as error:
        if is_encoding_guessed and looks_garbled(text[:_SURROUNDING_TEXT_BYTES].decode("utf-8", "ignore")):
            raise InputError(error.message, " (The text looks garbled: ", ENCODING_ADVICE, ".)") from None
        raise

    encoding_advice: str | Message = ""
    if is_encoding_guessed and any(map(looks_garbled, layout.names)):
        notes.append(Note(f"the header looks garbled: {ENCODING_ADVICE}"))
        encoding_advice = Message(" (", ENCODING_ADVICE, ")")

    table = DataTable(
        name=file_name,
        names=layout.names,
        grid=layout.grid,
        rows=layout.rows,
        places=layout.places,
        dialect=dialect,
        options=options,
        remarks=_text_around_data(layout, after_last_line),
        notes=(*notes, *rows.notes, *layout.notes),
        header_line=layout.headers[0].line if layout.headers else None,
        units=layout.units,
        encoding_advice=encoding_advice,
    )
    return _resolve_repeated_headers(apply_row_filters(table), layout, dialect)


def _read_as_utf8(path: PathLike, options: ReadOptions) -> _FileText:
    """Read a text file, or a workbook's sheet, as UTF-8 text. The file may be compressed with gzip.

    Unicode spaces, such as the no-break space, become ordinary ones. Raise InputError if the format is unsupported, if
    the file is too large, or if the `encoding` or `sheet` option does not apply to it.
    """
    file_name = display_name(path)
    data = decompress_if_gzip(read_bytes(path, MAX_FILE_BYTES), file_name, MAX_FILE_BYTES)
    reject_unsupported_formats(data, file_name)
    check_size(data, MAX_FILE_BYTES, file_name, "a data file")
    is_workbook = data.startswith(_WORKBOOK_SIGNATURES)
    if is_workbook and options.encoding is not None:
        raise InputError(
            f"{file_name}: the file is a workbook, which specifies its own encoding. Leave out ",
            Option("--encoding"),
            ".",
        )
    if is_workbook:
        from edne.tabular.workbook import sheet_as_text  # The zipfile and XML modules are slow to import.

        text, notes = sheet_as_text(data, file_name, options.sheet)
    elif options.sheet is not None:
        raise InputError(
            f"{file_name}: the file is not a workbook, so it has no sheets. Leave out ", Option("--sheet"), "."
        )
    else:
        text = to_utf8(data, file_name, options.encoding)
        notes = []
    line_count = sum(np.count_nonzero(chunk == ord("\n")) for chunk in split_into_chunks(text))
    if line_count > MAX_LINES:
        raise InputError(f"{file_name}: the file has more than {MAX_LINES:,} lines, which is the limit")
    if not text.isascii():
        text = _UNICODE_SPACES.sub(b" ", text)
    is_encoding_guessed = not is_workbook and options.encoding is None and needs_code_page(data)
    return _FileText(text, is_workbook, is_encoding_guessed, notes)


def _split_after_line(text: bytes, line: int | None) -> tuple[bytes, bytes]:
    """Return the first `line` lines of the text, and the rest. If `line` is None, the rest is empty."""
    if line is None or line >= text.count(b"\n"):
        return text, b""
    newlines = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    end = newlines[line - 1] + 1
    return text[:end], text[end:]


def _find_fixed_width_layout(text: bytes, request: LayoutRequest) -> Layout:
    """Split text in a known fixed-width format into cells, and return its layout, which has no header."""
    if request.options.header_line:
        raise InputError(
            f"{request.name}: the file's format has fixed-width columns and no header. Leave out ",
            Option("--header-line"),
            ".",
        )
    grid, names = read_fixed_width(text, request.dialect, request.name, request.wanted_name)
    rows = grid.classify_rows().filled
    if not len(rows):
        raise InputError(f"{request.name}: no rows of numbers were found up to line {request.options.last_line}")
    return Layout(grid, names, [], rows, {}, [])


def _find_delimited_layout(rows: RowText, is_workbook: bool, request: LayoutRequest) -> Layout:
    """Detect the separator, split the text into cells, and find the header and the data rows."""
    file_name = request.name
    options = request.options
    if options.header_line and options.header_line > rows.text.count(b"\n"):
        raise InputError(
            f"{file_name}: ", Option("--header-line", options.header_line), " is beyond the end of the file"
        )
    if is_workbook:
        separator = WORKBOOK_SEPARATOR
    else:
        top_row = request.known_top or 0
        separator = find_separator(
            rows.text,
            top_row,
            file_name,
            options.decimal,
            has_header=bool(options.header_line),
            zero_texts=options.zero_texts,
        )
    grid = split_into_grid(rows.text, separator, rows.source_lines)
    if grid.widths.max(initial=0) > MAX_COLUMNS:
        raise InputError(
            f"{file_name}: the file has more than {MAX_COLUMNS:,} columns, which is the limit. "
            "Put the observations in a column, not in a row."
        )
    return find_layout(grid, request)


def _text_around_data(layout: Layout, after_last_line: bytes) -> str:
    """Return the text just above and just below the data rows, including text that `--last-line` cut off."""
    grid = layout.grid
    data_start = int(grid.line_ends[layout.rows[0]])
    data_end = int(grid.line_ends[layout.rows[-1] + 1])
    above = grid.data[max(0, data_start - _SURROUNDING_TEXT_BYTES) : data_start]
    below = grid.data[data_end : data_end + _SURROUNDING_TEXT_BYTES] + after_last_line[:_SURROUNDING_TEXT_BYTES]
    return (above + below).decode("utf-8", "replace")


def _resolve_repeated_headers(table: DataTable, layout: Layout, dialect: Dialect) -> DataTable:
    """Update a table from concatenated files, which have several headers, to suit the rows that were selected.

    The rows that `--where` selected may all lie under a later header. In a known format, whose headers can differ, the
    table takes its column names from the first header that has selected rows. Any further such headers get a note.
    Raise InputError if those headers name different columns.
    """
    if len(layout.headers) < 2:
        return table
    first_header, *later_headers = headers_above_rows(table.rows, layout.headers, table.name)
    if dialect.preface:
        table = replace(table, names=first_header.cells, header_line=first_header.line)
    if later_headers:
        note = Note("skipped for repeating the header", [header.line for header in later_headers])
        table = replace(table, notes=(*table.notes, note))
    return table
