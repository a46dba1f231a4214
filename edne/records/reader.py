"""A file of observations, read so that every row is accounted for."""

import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from edne.errors import InputError
from edne.records.cells import WITH_POINT, Kind, is_gap, kind_of, tidy, value_of
from edne.records.columns import choose_column, date_column
from edne.records.header import Header, find_header, is_rule
from edne.records.numbers import DECIMAL_MARKS, likely_marks, read_numbers
from edne.records.record import ABOVE, BELOW, MEASURED, Record, value_text
from edne.records.rows import BLANKS, WHOLE_LINE, Row, is_comment, join_quoted_lines, rows_of
from edne.records.separator import find_separator
from edne.records.workbook import is_workbook, workbook_rows
from edne.text import MEGABYTE, PathLike, check_size, lines_of, name_of, printable, read_bytes
from edne.theory.arguments import Reals

LARGEST_FILE = 100 * MEGABYTE
MOST_LINES = 3_000_000

_SAMPLE = 2000  # rows by which the header is found and the column chosen
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|avg|median|max(imum)?|min(imum)?|st\.? ?dev|count)\W*", re.I)
_MISSING_CODE = re.compile(r"-9{2,}(\.9+)?|9{3,}(\.9+)?|99\.9+|-(888+|777+|32768)|-?1e\+(20|30)")
_CENSORING = {"<": BELOW, ">": ABOVE}


@dataclass
class _Column:
    cells: list[str] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    dates: list[str] = field(default_factory=list)
    skipped: int = 0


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
    header = find_header(sample, separator, column.strip().casefold() if isinstance(column, str) else "")
    if not header:
        raise InputError(f"{name}: no rows of numbers found. A cell must hold a number alone, without its unit.")
    _note_lines_above(sample, header, notes)

    data = _data_rows(chain(sample, rows), header, separator, name, notes)
    sample = list(islice(data, _SAMPLE))
    columns = list(zip(*(row.cells for row in sample if row.cells), strict=True))
    chosen = choose_column(header.names, columns, column, name)
    dated = date_column(header.names, columns, chosen)
    title = header.names[chosen] or f"column {chosen + 1}"
    codes = [tidy(str(code)) for code in ([missing] if isinstance(missing, str | float | int) else missing)]
    found = _gather(chain(sample, data), chosen, dated, codes, name, notes)
    if not found.cells:
        raise InputError(f'{name}: "{printable(title)}" holds no observations')

    quoted = separator == WHOLE_LINE and any('"' in row.text for row in sample)
    likely = likely_marks(separator, quoted, chain.from_iterable(columns))
    values = read_numbers(found.cells, lambda at: f"{name}, line {found.lines[at]}", decimal, likely)
    censoring = np.fromiter((_CENSORING.get(cell[0], MEASURED) for cell in found.cells), np.int8, len(values))
    _note_missing_codes(values, found, notes)
    return Record(values, censoring, found.skipped, title, found.dates, tuple(f"{name}: {note}" for note in notes))


def _open(path: PathLike, sheet: str | None, decimal: str | None, notes: list[str]) -> tuple[Iterator[Row], str]:
    name, data = name_of(path), read_bytes(path, LARGEST_FILE)
    check_size(data, LARGEST_FILE, name, "a record")
    if is_workbook(data, name):
        return workbook_rows(data, name, sheet, notes), "\t"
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


def _data_rows(rows: Iterable[Row], header: Header, separator: str, name: str, notes: list[str]) -> Iterator[Row]:
    """Rows with a cell for every column. In a bare column, an empty line between values is a blank value."""
    width, comments, empty = len(header.names), list[int](), list[int]()
    last_whole: Row | None = None
    for row in rows:
        if row.line < header.first_data_line:
            continue
        if not row.cells:
            (comments if is_comment(row.text) else empty).append(row.line)
        elif row.cells[0][:2] not in ("--", "==", "__", "``") or not is_rule(row):
            yield from (Row(line, [""]) for line in empty if width == 1)
            empty.clear()
            if len(row.cells) == width:
                last_whole = row
                yield row
            else:
                yield row._replace(cells=_fitted(row, width, last_whole, separator, name))
    if comments:
        notes.append(f"{_at(comments)} a comment among the data, and left out")


def _fitted(row: Row, width: int, last_whole: Row | None, separator: str, name: str) -> list[str]:
    if separator != BLANKS and not any(row.cells[width:]):
        return (row.cells + [""] * width)[:width]
    if separator == BLANKS and len(row.cells) > width and row.cells[width].startswith("#"):
        return row.cells[:width]
    if separator == BLANKS and last_whole:  # only its alignment can tell which cell a short row lacks
        ours, usual = ({word.end(): word[0] for word in re.finditer(r"\S+", each.text)} for each in (row, last_whole))
        if ours.keys() < usual.keys() and len(usual) == width:
            return [ours.get(end, "") for end in usual]
    raise InputError(
        f"{name}, line {row.line}: {len(row.cells)} cells where there are {width} columns, so they cannot be told apart"
    )


def _gather(
    rows: Iterable[Row], chosen: int, dated: int | None, codes: list[str], name: str, notes: list[str]
) -> _Column:
    found, odd_dates = _Column(), list[int]()
    code_values = {_code_value(code) for code in codes} - {None}
    for line, cells, _ in rows:
        cell = cells[chosen]
        if is_gap(cell) or (codes and (cell in codes or _code_value(cell) in code_values)):
            found.skipped += 1
            continue
        found.cells.append(cell)
        found.lines.append(line)
        label = cells[dated or 0]
        if dated is not None:
            found.dates.append(label)
        if label[:1].isalpha() and (dated or chosen) and kind_of(label) is Kind.WORDS:
            if _SUMMARY.fullmatch(label):
                raise InputError(f'{name}, line {line}: "{label}" looks like a summary, not an observation. Remove it.')
            odd_dates += [line] if dated is not None else []
    if odd_dates and len(odd_dates) < len(found.cells):
        notes.append(f"{_at(odd_dates)} oddly dated, and kept")
    return found


def _code_value(cell: str) -> float | None:
    """So that the code -9999 also stands for -9999.0."""
    return value_of(cell, "point" if WITH_POINT.fullmatch(cell) else "comma") if kind_of(cell) is Kind.NUMBER else None


def _note_missing_codes(values: Reals, found: _Column, notes: list[str]) -> None:
    """Runs of nines and the like at either end of the record, if negative or far from all else."""
    distinct = np.unique(values)
    ends = {float(value) for value in (*distinct[:3], *distinct[-3:])}
    codes = sorted(value for value in ends if _MISSING_CODE.fullmatch(value_text(value)))
    rest = distinct[~np.isin(distinct, codes)]
    for code in codes:
        if not len(rest) or code < min(0, 2 * rest[0]) or code > max(0, 1.5 * rest[-1]):
            lines = [found.lines[at] for at in np.flatnonzero(values == code)]
            told = value_text(code)
            notes.append(f"{_at(lines)} {told}, likely a missing-value code. It is counted, unless --missing={told}")


def _at(lines: list[int]) -> str:
    return f"line {lines[0]} is" if len(lines) == 1 else f"line {lines[0]} and {len(lines) - 1:,} more are each"
