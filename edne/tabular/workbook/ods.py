"""What python-calamine does not tell of an .ods sheet: its true size, merged cells, hidden rows, times, odd cells."""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element

from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.sheet import Merged, Value, check_extent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_BLANKS = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"

_TIME = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")


class Correction(NamedTuple):
    """Cells that the library would give wrongly. The format stores a run of equal rows or cells once."""

    lines: range
    columns: range
    value: Value


@dataclass
class Survey:
    stored_rows: int = 0  # empty ones too
    height: int = 0
    width: int = 0
    merged: list[Merged] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)  # lines
    corrections: list[Correction] = field(default_factory=list)
    times: list[tuple[range, range, timedelta]] = field(default_factory=list)


def survey(archive: Archive) -> list[Survey]:
    """A survey of each sheet."""
    surveys, found, line = [], Survey(), 1
    for element in archive.elements("content.xml", "table-row", "table"):
        if element.tag == _TABLE + "table-row":
            lines = range(line, line + _count(element, "number-rows-repeated"))
            found.stored_rows += 1
            check_extent(found.stored_rows, 0)
            _survey_row(element, lines, found)
            line = lines.stop
        elif element.tag == _TABLE + "table":
            found.corrections += _times(found.times)
            surveys.append(found)
            found, line = Survey(), 1
    return surveys


def _survey_row(row: Element, lines: range, found: Survey) -> None:
    columns, is_empty = range(0), True
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "number-columns-repeated"))
        if cell.get(_OFFICE + "value-type") or cell.get(_TABLE + "formula") or _shown(cell):
            is_empty = False
            _survey_cell(cell, lines, columns, found)
    if not is_empty and row.get(_TABLE + "visibility", "visible") != "visible":
        found.hidden.append(lines)


def _survey_cell(cell: Element, lines: range, columns: range, found: Survey) -> None:
    found.height, found.width = lines[-1], max(found.width, columns.stop)
    spanned = _count(cell, "number-rows-spanned")
    if spanned > 1:
        found.merged.append(Merged(columns.start, lines.start, lines.start + spanned - 1))
    kind = cell.get(_OFFICE + "value-type")
    if cell.get(_CALC_TYPE) == "error":
        found.corrections.append(Correction(lines, columns, _shown(cell) or "#VALUE!"))
    elif kind is None and cell.find(_TEXT + "p") is None:  # a formula that was never calculated
        found.corrections.append(Correction(lines, columns, cell.attrib[_TABLE + "formula"].removeprefix("of:")))
    elif kind in (None, "void"):
        found.corrections.append(Correction(lines, columns, _shown(cell)))
    elif kind == "time":
        found.times.append((lines, columns, _elapsed(cell.attrib[_OFFICE + "time-value"])))


def _shown(cell: Element) -> str:
    for element in cell.iter():
        if element.tag in _BLANKS:
            element.text = " "
    return " ".join("".join(paragraph.itertext()) for paragraph in cell.findall(_TEXT + "p")).strip()


def _times(times: list[tuple[range, range, timedelta]]) -> list[Correction]:
    """Times of day and durations are stored alike. A column holds durations if any lies outside a day."""
    of_durations = {columns.start for _, columns, elapsed in times if elapsed.days != 0}
    return [
        Correction(lines, columns, elapsed if columns.start in of_durations else (datetime.min + elapsed).time())
        for lines, columns, elapsed in times
    ]


def _elapsed(text: str) -> timedelta:
    """From ISO 8601, such as PT36H30M00S or P0Y0M0DT6H0M0S."""
    parts = _TIME.fullmatch(text)
    if parts is None:
        raise ValueError(f"{text} is not a time")
    sign, *amounts = parts.groups()
    days, hours, minutes, seconds = (float(amount or 0) for amount in amounts)
    elapsed = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -elapsed if sign else elapsed


def _count(element: Element, attribute: str) -> int:
    return int(element.get(_TABLE + attribute, 1))
