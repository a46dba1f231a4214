"""A printout in our CSV, streamed as its tables and curves."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from edne.compare.sections import Fault, Item, PrintedCurve, PrintedTable, Subject, quoted
from edne.ibm7094.writing import FIELD

_HEADER = re.compile(rb'\s*"?kind"?([,;\t])"?past"?\1"?future"?\1"?rank"?\1"?count"?\1"?value"?\s', re.IGNORECASE)
_QUOTED = re.compile(rb'(?<![^,;\t])"([^"]*)"(?![^,;\s])')
_SIZE = rb"([1-9][0-9]{0,2})"
_ROW = re.compile(rb"(probability|mean|sdev|curve),%s,%s,([^,]+),([0-9]{0,3}),([^,]*)" % (_SIZE, _SIZE))
_AS_PRINTED = re.compile(rb"0\.[0-9]{8}E[-+][0-9]{2,3}")
_NUMBER = re.compile(rb"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([Ee][-+]?[0-9]{1,3})?")
_SUMMARY_ROWS = {b"mean": -2, b"sdev": -1}
_MOST_FAULTS = 20
_MOST_POINTS = 100_000


class _Row(NamedTuple):
    section: tuple[int, ...]  # a running number, L, N, and k for a curve
    line: int
    fields: tuple[bytes, ...]  # empty for a row that cannot be read
    problem: str = ""


def is_csv(head: bytes) -> bool:
    return bool(_HEADER.match(head + b"\n"))


def parse_csv(lines: Iterable[bytes], modern: bool) -> Iterator[Item]:
    curves = 0
    for section, rows in groupby(_rows(lines, modern), lambda row: row.section):
        if not section:
            yield from (Fault(row.line, row.problem) for row in rows)
        elif len(section) == 3:
            yield _table(section[1], section[2], rows)
        else:
            curves += 1
            yield _curve(curves, (section[1], section[2], section[3]), list(rows))


def _rows(lines: Iterable[bytes], modern: bool) -> Iterator[_Row]:
    separator, serial, length, section = b"", 0, 0, tuple[int, ...]()
    for number, line in enumerate(lines, 1):
        text = (_QUOTED.sub(rb"\1", line) if b'"' in line else line).translate(None, b" \n")
        if not text.strip(b",;\t"):
            continue
        if header := None if separator else _HEADER.match(line + b"\n"):
            separator = header[1]
            continue
        if separator != b",":  # as a spreadsheet saves it where the comma is the decimal mark
            text = text.replace(b",", b".").replace(separator, b",")
        row, length = _ROW.fullmatch(text), length + 1
        if not row or (row[1] in _SUMMARY_ROWS) == bool(row[5]):
            section = () if length > _MOST_POINTS else section
            yield _Row(section, number, (), f"{quoted(line.strip())} is not kind, past, future, rank, count and value")
            continue
        kind, past, future, rank, count, value = fields = row.groups()
        if (kind, rank, count) == (b"probability", b"1", b"0") or (kind == b"curve" and length > _MOST_POINTS):
            serial += 1
        place = (serial, int(past), int(future), *([int(count)] if kind == b"curve" else []))
        section, length = place, length if place == section else 0
        whole = line.endswith(b"\n") or (modern and _AS_PRINTED.fullmatch(value))
        yield _Row(
            section, number, fields, "" if whole else "the last line has no line end, so the printout is cut off"
        )


def _table(past: int, future: int, rows: Iterator[_Row]) -> PrintedTable:
    grid, faults, first_line = np.zeros((future + 3, past), FIELD), list[Fault](), 0
    for _section, line, fields, problem in rows:
        first_line = first_line or line
        if fields:
            kind, _, _, rank, count, value = fields
            row, column = _SUMMARY_ROWS.get(kind) or int(count), int(rank[:4]) - 1 if rank.isdigit() else -1
            if 0 <= column < past and row <= future and not grid[row, column]:
                grid[row, column] = _field(value)
            else:
                problem = "this cell is listed twice, or has no place in the table"
        if problem and len(faults) < _MOST_FAULTS:
            faults.append(Fault(line, problem))
    return PrintedTable(past, future, first_line, grid, tuple(faults))


def _curve(number: int, subject: Subject, rows: list[_Row]) -> PrintedCurve:
    cells = [_field(text) for row in rows for text in row.fields[3::2]]  # rank and value
    faults = tuple(Fault(row.line, row.problem) for row in rows if row.problem)
    return PrintedCurve(number, rows[0].line, np.array(cells, FIELD), faults[:_MOST_FAULTS], subject, stated=True)


def _field(text: bytes) -> bytes:
    """As E17.8 has it, also where a spreadsheet has respelled the number."""
    if not _AS_PRINTED.fullmatch(text) and _NUMBER.fullmatch(text) and float(text) < 1e300:
        digits, exponent = (b"%.7e" % float(text)).split(b"e")
        text = b"0.%sE%+03d" % (digits.replace(b".", b""), int(exponent) + 1 if float(text) else -38)
    return text.replace(b"E+", b"E ")[: FIELD.itemsize].rjust(FIELD.itemsize) if text else b""
