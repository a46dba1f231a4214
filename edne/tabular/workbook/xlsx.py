"""An .xlsx workbook. Its XML is read here, because only that tells whether a formula was ever calculated."""

import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from edne.errors import InputError
from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.number_formats import Shown, date_of, duration_of, shown_by
from edne.tabular.workbook.sheet import Merged, Sheet, Tab, check_extent, number_text, put

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]+)([0-9]+):[A-Z]+([0-9]+)")
_DIGITS = "0123456789"


class _Formula(NamedTuple):
    line: int
    text: str
    result: str


class Xlsx:
    def __init__(self, archive: Archive) -> None:
        main = archive.main_part()
        book, links = archive.xml(main), archive.links(main)
        if not book.tag.endswith("}workbook"):
            raise InputError("an Office document, but not a workbook")
        entries = book.findall("{*}sheets/*")
        self.tabs = [
            Tab(position, _unescaped(entry.attrib["name"]), entry.get("state", "visible") != "visible")
            for position, entry in enumerate(entries)
        ]
        self._archive = archive
        self._sheet_links = [links.get(_link_id(entry)) for entry in entries]
        self._from_1904 = _is_set(book.find("{*}workbookPr"), "date1904")
        self._asks_to_be_calculated = _is_set(book.find("{*}calcPr"), "fullCalcOnLoad")

        paths = {link.kind: link.path for link in links.values()}
        strings = archive.elements(paths["sharedStrings"], "si") if "sharedStrings" in paths else ()
        self._strings = [_rich_text(item) for item in strings]
        self._times = _styles_of_times(archive.xml(paths["styles"])) if "styles" in paths else {}

    def read(self, tab: Tab) -> Sheet:
        sheet, line = Sheet(), 0
        link = self._sheet_links[tab.position]
        if link is None:  # as for a module of macros
            return sheet
        formulas: dict[int, list[_Formula]] = defaultdict(list)  # by column
        for element in self._archive.elements(link.path, "row", "mergeCell"):
            if element.tag.endswith("}row"):
                line = int(element.get("r") or line + 1)
                self._read_row(element, line, sheet, formulas)
            elif corners := _RANGE.fullmatch(element.attrib["ref"]):
                sheet.merged.append(Merged(_column_of(corners[1]), int(corners[2]), int(corners[3])))
        for column, in_column in formulas.items():
            for formula in self._uncalculated(in_column):
                sheet.set_cell(formula.line, column, formula.text)  # as itself, so that it cannot pass for a blank
        return sheet

    def _read_row(self, row: Element, line: int, sheet: Sheet, formulas: dict[int, list[_Formula]]) -> None:
        namespace = row.tag.removesuffix("row")
        cells: list[str] = []
        column = -1
        for cell in row.findall(namespace + "c"):
            place = cell.get("r")
            column = _column_of(place.rstrip(_DIGITS)) if place else column + 1
            if text := self._text(cell, namespace, sheet):
                put(cells, column, text)
            formula = cell.find(namespace + "f")
            if formula is not None and not _has_empty_result(cell, namespace):
                formulas[column].append(_Formula(line, sheet.text_of(f"={formula.text or '...'}"), text))
        sheet.set_row(line, cells)
        if cells and _is_set(row, "hidden"):
            sheet.hidden_lines.append(line)

    def _text(self, cell: Element, namespace: str, sheet: Sheet) -> str:
        kind, stored = cell.get("t", "n"), cell.findtext(namespace + "v")
        if not stored:
            inline = cell.find(namespace + "is")
            return "" if inline is None else sheet.text_of(_rich_text(inline))
        if kind == "n":
            return self._number(stored, self._times.get(cell.get("s", "0")), sheet)
        if kind == "s":
            return sheet.text_of(self._strings[int(stored)])
        if kind == "b":
            return sheet.text_of(stored in ("1", "true"))
        return sheet.text_of(_unescaped(stored))

    def _number(self, stored: str, shown: Shown | None, sheet: Sheet) -> str:
        sheet.has_numbers = True
        if shown is None:
            return number_text(stored)
        try:
            days = float(stored)
            return sheet.text_of(duration_of(days) if shown is Shown.DURATION else date_of(days, self._from_1904))
        except (OverflowError, ValueError):
            return "#VALUE!"

    def _uncalculated(self, column: list[_Formula]) -> list[_Formula]:
        """Some writers store no result. Others store 0 as every result, and ask to be calculated on opening."""
        if self._asks_to_be_calculated and all(formula.result in ("", "0") for formula in column):
            return column
        return [formula for formula in column if not formula.result]


def _styles_of_times(styles: Element) -> dict[str, Shown]:
    """The styles that show a date or a duration, by their numbers."""
    codes = {each.get("numFmtId"): each.get("formatCode") for each in styles.iterfind("{*}numFmts/*")}
    format_ids = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/*")]
    shown = [shown_by(int(format_id), codes.get(format_id)) for format_id in format_ids]
    return {str(style): kind for style, kind in enumerate(shown) if kind is not Shown.NUMBER}


@lru_cache(maxsize=4096)
def _column_of(letters: str) -> int:
    """A is 0, and AA is 26."""
    if not re.fullmatch("[A-Za-z]+", letters):
        raise ValueError(f"there is no column {letters}")
    count = 0
    for letter in letters.upper():
        count = 26 * count + ord(letter) - ord("A") + 1
        check_extent(1, count)
    return count - 1


def _rich_text(item: Element) -> str:
    """Plain text and runs of rich text, without the phonetic guide."""
    parts = [*item.findall("{*}t"), *item.findall("{*}r/{*}t")]
    return "".join(_unescaped(part.text or "") for part in parts)


def _unescaped(text: str) -> str:
    """_x0020_ is a space. The escapes are UTF-16, so two may make one character."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _has_empty_result(cell: Element, namespace: str) -> bool:
    """Whether a formula was calculated, and came to ""."""
    return cell.get("t") == "str" and cell.findtext(namespace + "v") == ""


def _link_id(entry: Element) -> str:
    return next((value for key, value in entry.items() if key.endswith("}id")), "")


def _is_set(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")
