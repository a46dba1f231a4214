"""A file of observations, read so that every row is accounted for."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from edne.errors import InputError
from edne.records.body import data_rows, gather
from edne.records.cells import folded, tidy
from edne.records.columns import choose_column, date_column
from edne.records.header import Header, find_header
from edne.records.numbers import DECIMAL_MARKS, likely_marks, read_numbers
from edne.records.record import ABOVE, BELOW, MEASURED, Record
from edne.records.rows import CELL_BORDERS, WHOLE_LINE, Row, join_quoted_lines, rows_of
from edne.records.separator import find_separator
from edne.records.suspicions import suspicions
from edne.records.workbook import is_workbook, workbook_rows
from edne.text import MEGABYTE, PathLike, check_size, lines_of, name_of, printable, read_bytes

LARGEST_FILE = 100 * MEGABYTE
MOST_LINES = 3_000_000

_SAMPLE = 2000  # rows by which the header is found and the column chosen
_CENSORING = {"<": BELOW, ">": ABOVE}


def read_record(
    path: PathLike,
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    missing: Iterable[str | float] = (),
) -> Record:
    """Read one column of a text file or .xlsx workbook, by its name or its position from 1.

    `decimal` is "point" or "comma", for numbers that could be read both ways. `missing` lists codes that mark a gap.
    """
    if decimal not in (None, *DECIMAL_MARKS):
        raise InputError(f'decimal must be "point" or "comma", not {decimal!r}')
    name, notes = name_of(path), list[str]()
    rows, separator = _open(path, sheet, decimal, notes)
    sample = list(islice(rows, _SAMPLE))
    header = find_header(sample, separator, folded(column) if isinstance(column, str) else "")
    if not header:
        raise InputError(f"{name}: no rows of numbers found. A cell must hold a number alone, without its unit.")
    _note_lines_above(sample, header, notes)

    data = data_rows(chain(sample, rows), header, separator, name, notes)
    sample = list(islice(data, _SAMPLE))
    columns = list(zip(*(row.cells for row in sample), strict=True))
    chosen = choose_column(header.names, columns, column, name)
    dated = date_column(header.names, columns, chosen)
    title = header.names[chosen] or f"column {chosen + 1}"
    codes = [tidy(str(code)) for code in ([missing] if isinstance(missing, str | float | int) else missing)]
    found = gather(chain(sample, data), chosen, dated, codes, name)
    if not found.cells:
        raise InputError(f'{name}: "{printable(title)}" holds no observations')

    quoted = separator == WHOLE_LINE and any('"' in row.text for row in sample)
    likely = likely_marks(separator, quoted, chain.from_iterable(columns))
    values = read_numbers(found.cells, lambda at: f"{name}, line {found.lines[at]}", decimal, likely)
    censoring = np.fromiter((_CENSORING.get(cell[0], MEASURED) for cell in found.cells), np.int8, len(values))
    notes += suspicions(values, found, columns)
    return Record(values, censoring, found.skipped, title, found.dates, tuple(f"{name}: {note}" for note in notes))


def _open(path: PathLike, sheet: str | None, decimal: str | None, notes: list[str]) -> tuple[Iterator[Row], str]:
    name, data = name_of(path), read_bytes(path, LARGEST_FILE)
    check_size(data, LARGEST_FILE, name, "a record")
    if is_workbook(data, name):
        return workbook_rows(data, name, sheet, notes), CELL_BORDERS
    if sheet is not None:
        raise InputError(f"{name}: not a workbook, so it has no sheets")
    if max(data.count(b"\n"), data.count(b"\r")) > MOST_LINES:
        raise InputError(f"{name}: more than {MOST_LINES:,} lines, the limit for a record")
    lines = lines_of(data, name)
    notes += join_quoted_lines(lines, name)
    separator = find_separator(lines, name, decimal)
    return rows_of(lines, separator), separator


def _note_lines_above(sample: list[Row], header: Header, notes: list[str]) -> None:
    if header.line is None and len(header.names) > 1:
        notes.append(f"there is no header, so the data start at line {header.first_data_line}")
    elif titles := [row for row in sample if row.cells and row.line < (header.line or header.first_data_line)]:
        told = f"line {titles[0].line} is" if len(titles) == 1 else f"lines {titles[0].line}-{titles[-1].line} are"
        notes.append(f"{told} taken as a title; the data start at line {header.first_data_line}")
