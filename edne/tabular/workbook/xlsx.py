"""The reader of .xlsx workbooks. It parses the XML itself, because only that shows whether a formula was calculated.

In a sheet's XML, <c> is a cell, with its reference in "r", its type in "t" and its style in "s". Its children are the
stored value <v>, the formula <f> and the inline string <is>.
"""

import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from edne.errors import InputError
from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.number_formats import FormatKind, classify_format, days_to_duration, serial_to_date
from edne.tabular.workbook.sheet import (
    MergedCell,
    Sheet,
    SheetTab,
    check_sheet_size,
    format_stored_number,
    set_cell_in_row,
)

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CELL_RANGE = re.compile(r"([A-Z]+)([0-9]+):[A-Z]+([0-9]+)")
_DIGITS = "0123456789"


class _FormulaCell(NamedTuple):
    """A cell that contains a formula."""

    line: int
    text: str  # the formula, starting with "="
    result: str  # the stored result, or "" if there is none


class XlsxWorkbook:
    """An .xlsx or .xlsm workbook, in the usual or the "strict" form."""

    def __init__(self, archive: Archive) -> None:
        """Read the list of sheets, the workbook's settings, its shared strings and its styles."""
        main_path = archive.main_part_path()
        book = archive.parse_xml(main_path)
        links = archive.relationships(main_path)
        if not book.tag.endswith("}workbook"):
            raise InputError("the file is an Office document, but not a workbook")
        entries = book.findall("{*}sheets/*")
        self.tabs = [
            SheetTab(position, _unescape(entry.attrib["name"]), hidden=entry.get("state", "visible") != "visible")
            for position, entry in enumerate(entries)
        ]
        self._archive = archive
        self._sheet_links = [links.get(_relationship_id(entry)) for entry in entries]
        self._uses_1904_epoch = _is_attribute_true(book.find("{*}workbookPr"), "date1904")
        self._recalculates_on_load = _is_attribute_true(book.find("{*}calcPr"), "fullCalcOnLoad")

        paths = {link.kind: link.path for link in links.values()}
        self._shared_strings: list[str] = []
        if "sharedStrings" in paths:
            items = archive.stream_elements(paths["sharedStrings"], "si")
            self._shared_strings = [_string_item_text(item) for item in items]
        self._time_styles: dict[str, FormatKind] = {}
        if "styles" in paths:
            self._time_styles = _find_time_styles(archive.parse_xml(paths["styles"]))

    def read_sheet(self, tab: SheetTab) -> Sheet:
        """Read a sheet's cells as text. An uncalculated formula is given as the formula, so it cannot look empty."""
        sheet = Sheet()
        link = self._sheet_links[tab.position]
        if link is None:  # A module of macros, for example, has no part.
            return sheet
        formulas_by_column: dict[int, list[_FormulaCell]] = defaultdict(list)
        line = 0
        for element in self._archive.stream_elements(link.path, "row", "mergeCell"):
            if element.tag.endswith("}row"):
                line = int(element.get("r") or line + 1)
                self._read_row(element, line, sheet, formulas_by_column)
            elif cell_range := _CELL_RANGE.fullmatch(element.attrib["ref"]):
                letters, first_line, last_line = cell_range.groups()
                sheet.merged_cells.append(MergedCell(_column_index(letters), int(first_line), int(last_line)))
        for column, formulas in formulas_by_column.items():
            for formula in self._find_uncalculated(formulas):
                sheet.set_cell(formula.line, column, formula.text)
        return sheet

    def _read_row(
        self, row: Element, line: int, sheet: Sheet, formulas_by_column: dict[int, list[_FormulaCell]]
    ) -> None:
        """Add a <row> element's cells to the sheet, and its formulas to `formulas_by_column`."""
        namespace = row.tag.removesuffix("row")
        cells: list[str] = []
        column = -1
        for cell in row.findall(namespace + "c"):
            reference = cell.get("r")  # such as "B7"
            if reference:
                column = _column_index(reference.rstrip(_DIGITS))
            else:
                column += 1
            text = self._cell_text(cell, namespace, sheet)
            if text:
                set_cell_in_row(cells, column, text)
            formula = cell.find(namespace + "f")
            if formula is not None and not _has_empty_result(cell, namespace):
                formula_text = sheet.format_cell(f"={formula.text or '...'}")
                formulas_by_column[column].append(_FormulaCell(line, formula_text, text))
        sheet.set_row(line, cells)
        if cells and _is_attribute_true(row, "hidden"):
            sheet.hidden_lines.append(line)

    def _cell_text(self, cell: Element, namespace: str, sheet: Sheet) -> str:
        """Return the stored value of a <c> element as text, or "" if it has none."""
        cell_type = cell.get("t", "n")
        stored = cell.findtext(namespace + "v")
        if not stored:
            inline_string = cell.find(namespace + "is")
            if inline_string is None:
                return ""
            return sheet.format_cell(_string_item_text(inline_string))
        if cell_type == "n":
            return self._numeric_cell_text(stored, self._time_styles.get(cell.get("s", "0")), sheet)
        if cell_type == "s":
            return sheet.format_cell(self._shared_strings[int(stored)])
        if cell_type == "b":
            return sheet.format_cell(stored in ("1", "true"))
        return sheet.format_cell(_unescape(stored))

    def _numeric_cell_text(self, stored: str, time_kind: FormatKind | None, sheet: Sheet) -> str:
        """Return a stored number as text: as a date or as hours if `time_kind` says so, or "#VALUE!" if that fails."""
        sheet.has_numbers = True
        if time_kind is None:
            return format_stored_number(stored)
        try:
            days = float(stored)
            if time_kind is FormatKind.DURATION:
                return sheet.format_cell(days_to_duration(days))
            return sheet.format_cell(serial_to_date(days, self._uses_1904_epoch))
        except (OverflowError, ValueError):
            return "#VALUE!"

    def _find_uncalculated(self, formulas: list[_FormulaCell]) -> list[_FormulaCell]:
        """Return those of one column's formulas that were never calculated.

        Some programs store no result. Others store 0 as every result, and ask for recalculation on opening.
        """
        if self._recalculates_on_load and all(formula.result in ("", "0") for formula in formulas):
            return formulas
        return [formula for formula in formulas if not formula.result]


def _find_time_styles(styles: Element) -> dict[str, FormatKind]:
    """Return the cell styles that display a date or a duration, as a mapping from the style's index to its kind."""
    codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in styles.iterfind("{*}numFmts/*")}
    format_ids = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/*")]
    kinds = [classify_format(int(format_id), codes.get(format_id)) for format_id in format_ids]
    return {str(index): kind for index, kind in enumerate(kinds) if kind is not FormatKind.NUMBER}


@lru_cache(maxsize=4096)
def _column_index(letters: str) -> int:
    """Convert a column's letters to its index: A is 0, and AA is 26. Raise InputError beyond the limit on columns."""
    if not re.fullmatch("[A-Za-z]+", letters):
        raise ValueError(f"there is no column {letters}")
    position = 0
    for letter in letters.upper():
        position = 26 * position + ord(letter) - ord("A") + 1
        check_sheet_size(1, position)
    return position - 1


def _string_item_text(item: Element) -> str:
    """Return the text of a shared or inline string, joining its rich-text runs and omitting any phonetic guide."""
    parts = item.findall("{*}t") + item.findall("{*}r/{*}t")
    return "".join(_unescape(part.text or "") for part in parts)


def _unescape(text: str) -> str:
    """Decode escapes such as _x0020_, a space. They are UTF-16 code units, so two may form one character."""
    if "_x" not in text:
        return text
    code_units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return code_units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _has_empty_result(cell: Element, namespace: str) -> bool:
    """Return True if the cell's formula was calculated, and its result is the empty string."""
    return cell.get("t") == "str" and cell.findtext(namespace + "v") == ""


def _relationship_id(entry: Element) -> str:
    """Return the r:id attribute that links an entry in the list of sheets to its part, or ""."""
    return next((value for key, value in entry.items() if key.endswith("}id")), "")


def _is_attribute_true(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")
