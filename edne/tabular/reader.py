"""A file, read into a Table so that every row is accounted for."""

import re
from dataclasses import replace

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import folded
from edne.tabular.column import Indices, Mask
from edne.tabular.dialects import Dialect, cards_as_text, dialect_of
from edne.tabular.grid import CELL_BORDERS, Grid, Row, cells_in, join_quoted_lines, split
from edne.tabular.layout.body import Body, lines_are, span_is
from edne.tabular.layout.header import Header, column_kinds, find_header
from edne.tabular.layout.separator import find_separator
from edne.tabular.layout.widths import places_of_cells
from edne.tabular.options import Options
from edne.tabular.selection import selected
from edne.tabular.table import SAMPLE, Table
from edne.text import MEGABYTE, PathLike, check_size, in_parts, name_of, read_bytes, utf8_of

LARGEST_FILE = 100 * MEGABYTE
MOST_LINES = 3_000_000
MOST_COLUMNS = 16_384

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WIDE_BLANKS = re.compile("|".join("\xa0\u2007\u2009\u202f\u3000").encode())
_NO_ROWS = "no rows of numbers found. A cell must hold a number alone, without its unit."
_REMARKS = 20_000  # bytes at either end of the data


def read_table(path: PathLike, options: Options, wanted: str | int | None = None) -> Table:
    """`wanted` is a column that will be asked for, whose name helps to find the header."""
    name, notes = name_of(path), list[str]()
    grid, dialect, sign = _grid(path, options, notes)
    filled, empty, comments = grid.sort_rows()
    header = _header(grid, dialect, sign, filled, comments, folded(wanted) if isinstance(wanted, str) else "")
    if not header:
        raise InputError(f"{name}: {_NO_ROWS}")
    if not dialect.preface and not dialect.card:
        notes += _above_the_data(header, filled)

    headers = _strike_headers(grid, header, dialect, filled, comments)
    remarked = [row.line for row in map(grid.row, np.flatnonzero(comments)) if row.text.strip("#/ ")]
    if remarked and len(headers) < 2:
        notes.append(f"{lines_are(remarked)} a comment among the data, and left out")
    names = max((header.names, *(row.cells for row in headers[1:])), key=len)
    rows: Indices = np.flatnonzero(filled).astype(np.int32)
    if not len(rows) or not len(rows := Body(grid, rows, names).data_rows(rows, notes)):
        raise InputError(f"{name}: {_NO_ROWS}")
    places = places_of_cells(grid, rows, names, name)
    if len(names) == 1:  # in a bare column, an empty line between values is a blank value
        empty[: rows[0]] = empty[rows[-1] :] = False
        empty[rows] = True
        rows = np.flatnonzero(empty)

    start, end = grid.line_ends[rows[0]], grid.line_ends[rows[-1] + 1]
    remarks = (grid.data[:start][-_REMARKS:] + grid.data[end:][:_REMARKS]).decode("utf-8", "replace")
    table = selected(Table(name, header.names, grid, rows, places, dialect, options, remarks, tuple(notes)))
    return _under_one_header(table, headers) if len(headers) > 1 else table


def _grid(path: PathLike, options: Options, notes: list[str]) -> tuple[Grid, Dialect, int]:
    name, text = name_of(path), read_bytes(path, LARGEST_FILE)
    check_size(text, LARGEST_FILE, name, "a record")
    if is_workbook := text.startswith(_WORKBOOKS):
        from edne.tabular.workbook import sheet_as_text  # zipfile and XML are slow to load

        text, sheet_notes = sheet_as_text(text, name, options.sheet)
        notes += map(str, sheet_notes)
    elif options.sheet is not None:
        raise InputError(f"{name}: not a workbook, so it has no sheets")
    else:
        text = utf8_of(text, name)
    if sum(np.count_nonzero(part == ord("\n")) for part in in_parts(text)) > MOST_LINES:
        raise InputError(f"{name}: more than {MOST_LINES:,} lines, the limit for a record")
    text = text if text.isascii() else _WIDE_BLANKS.sub(b" ", text)

    dialect, sign = dialect_of(text)
    if is_workbook:
        separator = CELL_BORDERS
    elif dialect.card:
        text, separator = cards_as_text(text, dialect), "\t"
    else:
        text = join_quoted_lines(text, name, notes)
        separator = find_separator(text, sign * dialect.preface, name, options.decimal)
    grid = split(text, separator)
    if np.diff(grid.firsts).max(initial=0) > MOST_COLUMNS:
        raise InputError(f"{name}: more than {MOST_COLUMNS:,} columns, the limit. Observations must run down a column.")
    return grid, dialect, sign


def _header(grid: Grid, dialect: Dialect, sign: int, filled: Mask, comments: Mask, wanted: str) -> Header | None:
    if dialect.card:
        return Header(list(dialect.names or ()), None, 1)
    first = sign + 1 if dialect.preface else 0
    sample = list(map(grid.row, first + np.flatnonzero(filled[first:])[:SAMPLE]))
    if not dialect.preface:
        above = list(map(grid.row, np.flatnonzero(comments[: sample[-1].line])[-SAMPLE:])) if sample else []
        return find_header(sample, above, grid.separator, wanted)
    if dialect.names is None:
        return Header(cells_in(grid.row(sign).text.lstrip("#"), grid.separator), first, first + 1)
    width = len(column_kinds(sample, grid.separator))
    return Header([*dialect.names, *[""] * width][:width], first, first + 1) if width else None


def _above_the_data(header: Header, filled: Mask) -> list[str]:
    if header.line is None and len(header.names) > 1:
        return [f"there is no header, so the data start at line {header.first_data_line}"]
    titles = np.flatnonzero(filled[: (header.line or header.first_data_line) - 1]) + 1
    told = f"taken as a title; the data start at line {header.first_data_line}"
    return [f"{span_is(titles[0], titles[-1])} {told}"] if len(titles) else []


def _strike_headers(grid: Grid, header: Header, dialect: Dialect, filled: Mask, comments: Mask) -> list[Row]:
    """Strike from both masks all that leads up to the data. Returns the header, and its repeats in joined files."""
    filled[: header.first_data_line - 1] = comments[: header.line or header.first_data_line] = False
    for index in grid.rows_holding(re.compile(b"\n(?:%s)" % dialect.no_data)) if dialect.no_data else ():
        filled[index] = comments[index] = False
    if header.line is None:
        return []
    text, found = grid.row(header.line - 1).text.encode(), np.array([header.line - 1])
    opening = re.split(rb"[\s,;]", text)[0] if dialect.preface else text + b"\n"
    if grid.data.find(b"\n" + opening, grid.line_ends[header.line]) > 0:
        sign = dialect.sign if dialect.preface else re.escape(text) + b"(?=\n)"
        found = grid.rows_holding(re.compile(b"\n" + sign))
        found = found[found >= header.line - 1]
    for index in found:
        filled[index : index + header.first_data_line - header.line] = comments[index] = False
    return [row._replace(cells=[row.cells[0].lstrip("#"), *row.cells[1:]]) for row in map(grid.row, found)]


def _under_one_header(table: Table, headers: list[Row]) -> Table:
    """USGS numbers each site's series, so names that differ in that number alone are the same."""
    used = [headers[at] for at in np.unique(np.searchsorted([row.line for row in headers], table.rows, "right") - 1)]
    for row in used:
        if len({tuple(re.sub("^[0-9]+_(?=[0-9])", "", name) for name in each.cells) for each in (used[0], row)}) > 1:
            problem = "a new header starts other columns. Choose the rows under one header with --where COLUMN=VALUE"
            raise InputError(f"{table.name}, line {row.line}: {problem}.")
    repeats = [f"{lines_are([row.line for row in used[1:]])} the header again, and passed over"] if used[1:] else []
    return replace(table, names=used[0].cells if table.dialect.preface else table.names, notes=(*table.notes, *repeats))
