"""A scan of an .ods workbook's XML, for what python-calamine omits or reads wrongly.

That is each sheet's true size, merged cells and hidden rows, and its times, errors and cells with no type. The format
stores a run of identical rows or cells only once, so positions here are ranges.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element

from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.sheet import CellValue, MergedCell, check_sheet_size

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_WHITESPACE_TAGS = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
_CALC_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"

_ISO_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")


class CellCorrection(NamedTuple):
    """The right value for a block of identical cells that the library would read wrongly."""

    lines: range  # from 1
    columns: range  # from 0
    value: CellValue


@dataclass
class SheetScan:
    """What the scan found in one sheet."""

    stored_rows: int = 0  # the number of row elements, including empty ones
    height: int = 0  # up to the last non-empty cell, as is the width
    width: int = 0
    merged_cells: list[MergedCell] = field(default_factory=list)
    hidden_lines: list[range] = field(default_factory=list)
    corrections: list[CellCorrection] = field(default_factory=list)
    time_cells: list[tuple[range, range, timedelta]] = field(default_factory=list)  # lines, columns and value


def scan_sheets(archive: Archive) -> list[SheetScan]:
    """Scan the workbook's XML, and return the size, merged cells, hidden rows and corrections of each sheet."""
    scans = []
    scan = SheetScan()
    line = 1
    for element in archive.stream_elements("content.xml", "table-row", "table"):
        if element.tag == _TABLE + "table-row":
            lines = range(line, line + _count_attribute(element, "number-rows-repeated"))
            scan.stored_rows += 1
            check_sheet_size(scan.stored_rows, 0)
            _scan_row(element, lines, scan)
            line = lines.stop
        elif element.tag == _TABLE + "table":  # This is the end of a sheet.
            scan.corrections += _interpret_time_cells(scan.time_cells)
            scans.append(scan)
            scan = SheetScan()
            line = 1
    return scans


def _scan_row(row: Element, lines: range, scan: SheetScan) -> None:
    """Add a row's non-empty cells to the scan, and record its lines if it is hidden and not empty."""
    next_column = 0
    is_empty = True
    for cell in row:
        columns = range(next_column, next_column + _count_attribute(cell, "number-columns-repeated"))
        next_column = columns.stop
        if cell.get(_OFFICE + "value-type") or cell.get(_TABLE + "formula") or _displayed_text(cell):
            is_empty = False
            _scan_cell(cell, lines, columns, scan)
    if not is_empty and row.get(_TABLE + "visibility", "visible") != "visible":
        scan.hidden_lines.append(lines)


def _scan_cell(cell: Element, lines: range, columns: range, scan: SheetScan) -> None:
    """Extend the scan's size to include a non-empty cell, and record it if it is merged, a time or needs correcting."""
    scan.height = lines[-1]
    scan.width = max(scan.width, columns.stop)
    rows_spanned = _count_attribute(cell, "number-rows-spanned")
    if rows_spanned > 1:
        scan.merged_cells.append(MergedCell(columns.start, lines.start, lines.start + rows_spanned - 1))
    value_type = cell.get(_OFFICE + "value-type")
    if cell.get(_CALC_VALUE_TYPE) == "error":
        scan.corrections.append(CellCorrection(lines, columns, _displayed_text(cell) or "#VALUE!"))
    elif value_type is None and cell.find(_TEXT + "p") is None:  # This is a formula that was never calculated.
        formula = cell.attrib[_TABLE + "formula"].removeprefix("of:")
        scan.corrections.append(CellCorrection(lines, columns, formula))
    elif value_type in (None, "void"):
        scan.corrections.append(CellCorrection(lines, columns, _displayed_text(cell)))
    elif value_type == "time":
        scan.time_cells.append((lines, columns, _parse_iso_duration(cell.attrib[_OFFICE + "time-value"])))


def _displayed_text(cell: Element) -> str:
    """Return the text of a cell's paragraphs on one line, without any annotation."""
    for element in cell.iter():
        if element.tag in _WHITESPACE_TAGS:
            element.text = " "
    paragraphs = ["".join(paragraph.itertext()) for paragraph in cell.findall(_TEXT + "p")]
    return " ".join(paragraphs).strip()


def _interpret_time_cells(time_cells: list[tuple[range, range, timedelta]]) -> list[CellCorrection]:
    """Return each time cell as a duration or as a time of day, which the format stores in the same way.

    A column holds durations only if one of its values is negative, or is 24 hours or more.
    """
    duration_columns = {columns.start for _, columns, elapsed in time_cells if elapsed.days != 0}
    corrections = []
    for lines, columns, elapsed in time_cells:
        if columns.start in duration_columns:
            corrections.append(CellCorrection(lines, columns, elapsed))
        else:
            corrections.append(CellCorrection(lines, columns, (datetime.min + elapsed).time()))
    return corrections


def _parse_iso_duration(text: str) -> timedelta:
    """Parse an ISO 8601 duration, such as PT36H30M00S or P0Y0M0DT6H0M0S."""
    match = _ISO_DURATION.fullmatch(text)
    if match is None:
        raise ValueError(f"{text} is not a time")
    sign, *amounts = match.groups()
    days, hours, minutes, seconds = (float(amount or 0) for amount in amounts)
    elapsed = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -elapsed if sign else elapsed


def _count_attribute(element: Element, attribute: str) -> int:
    """Return the integer value of a repeat or span attribute, which is 1 if it is absent."""
    return int(element.get(_TABLE + attribute, 1))
