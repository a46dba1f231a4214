"""A sheet of an .xlsx workbook, as text with a border between the cells.

The XML is read here, in one pass, because only it tells a calculated formula from a stand-in. The optional openpyxl
knows which formats are dates.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from xml.etree.ElementTree import Element, fromstring, iterparse

from edne.errors import InputError
from edne.tabular.cells import folded, unmistakable
from edne.tabular.grid import CELL_BORDERS
from edne.tabular.layout.body import lines_are
from edne.text import MEGABYTE, printable

_LARGEST_UNPACKED = 500 * MEGABYTE
_LARGEST_TEXT = 100 * MEGABYTE
_MOST_ROWS = 1_048_576  # as in Excel
_CONTROLS = re.compile(r"[\x00-\x1f]|_x00[01][0-9A-F]_")


@dataclass
class _Sheet:
    rows: list[list[str]] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)  # lines
    has_numbers: bool = False


def sheet_as_text(data: bytes, name: str, wanted: str | None, notes: list[str]) -> bytes:
    """The named sheet, or else the first visible one that holds a number."""
    if not data.startswith(b"PK"):
        raise InputError(f"{name}: an .xls or encrypted workbook. Save it as .xlsx or CSV.")
    try:
        sheet = _Workbook(data, name).choose(wanted, notes)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in the zip, the XML or anywhere in between
        raise InputError(f"{name}: not a readable .xlsx workbook ({type(error).__name__})") from None
    if sheet.hidden:
        notes.append(f"{lines_are(sheet.hidden)} hidden, as by a filter, and read like any other row")
    return "".join(CELL_BORDERS.join(row) + "\n" for row in sheet.rows).encode("utf-8", "replace")


class _Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._name, self._files = name, zipfile.ZipFile(io.BytesIO(data))
        for member, kind in ("content.xml", "an .ods spreadsheet"), ("xl/workbook.bin", "an .xlsb workbook"):
            if member in self._files.namelist():
                raise InputError(f"{name}: {kind}. Save it as .xlsx or CSV.")
        if sum(member.file_size for member in self._files.infolist()) > _LARGEST_UNPACKED:
            raise InputError(
                f"{name}: larger than {_LARGEST_UNPACKED // MEGABYTE} MB unpacked, the limit for a workbook"
            )
        try:
            from openpyxl import styles as known
        except ImportError:
            advice = "from the extra edne[xlsx]: `pip install '.[xlsx]'` in a clone"
            raise InputError(f"{name}: reading .xlsx needs openpyxl, {advice}") from None

        main = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        self._book, self._parts = fromstring(self._files.read(main)), self._links(main)
        self._from_1904 = _is_set(self._book.find("{*}workbookPr"), "date1904")
        paths = dict(self._parts.values())
        self._strings = [_text_of(item) for item in self._elements(paths.get("sharedStrings"), "si")]
        styles = fromstring(self._files.read(paths["styles"])) if "styles" in paths else Element("none")
        formats = {str(number): code for number, code in known.numbers.BUILTIN_FORMATS.items()} | dict.fromkeys(
            map(str, (*range(27, 37), *range(50, 59))), "y"
        )
        formats |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
        codes = (formats.get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/*"))
        self._date_styles = {str(style) for style, code in enumerate(codes) if known.is_date_format(code)}

    def choose(self, wanted: str | None, notes: list[str]) -> _Sheet:
        sheets = self._book.findall("{*}sheets/*")
        titles = ", ".join(f'"{printable(each.attrib["name"])}"' + " (hidden)" * _is_hidden(each) for each in sheets)
        if wanted is None:
            fitting = [each for each in sheets if not _is_hidden(each)]
        else:
            fitting = [each for each in sheets if folded(each.attrib["name"]) == folded(str(wanted))]
        if not fitting:
            raise InputError(f'{self._name}: there is no sheet "{printable(str(wanted or ""))}". There are: {titles}.')
        read = ((entry, self._read(entry)) for entry in fitting)
        first = next(read)
        entry, sheet = next((pair for pair in chain([first], read) if pair[1].has_numbers), first)
        if wanted is None and len(sheets) > 1:
            notes.append(f'read the sheet "{printable(entry.attrib["name"])}", of {titles}; --sheet chooses another')
        return sheet

    def _read(self, entry: Element) -> _Sheet:
        from openpyxl.utils import column_index_from_string

        sheet, size = _Sheet(), 0
        _, path = self._parts[next(link for key, link in entry.items() if key.endswith("}id"))]
        formulas: dict[int, list[tuple[list[str], str]]] = defaultdict(list)
        for row in self._elements(path, "row"):
            line, cells, space = int(row.get("r") or len(sheet.rows) + 1), list[str](), row.tag.removesuffix("row")
            for cell in row:
                text, formula = self._value(cell, space, sheet), cell.find(space + "f")
                if not text and formula is None and "r" in cell.attrib:
                    continue
                at = (
                    column_index_from_string(cell.attrib["r"].rstrip("0123456789")) - 1
                    if "r" in cell.attrib
                    else len(cells)
                )
                cells += [""] * (at + 1 - len(cells))
                cells[at] = text
                if formula is not None and (text or cell.get("t") != "str" or cell.find(space + "v") is None):
                    formulas[at].append((cells, f"={_CONTROLS.sub(' ', formula.text or '...')}"))
            size += len(cells) + sum(map(len, cells))
            if size > _LARGEST_TEXT or line > _MOST_ROWS:
                limits = f"{_LARGEST_TEXT // MEGABYTE} MB as text, or {_MOST_ROWS:,} rows"
                raise InputError(f"{self._name}: the sheet is larger than {limits}, the limit for a workbook")
            sheet.rows += [[]] * (line - len(sheet.rows))
            sheet.rows[line - 1] = cells
            sheet.hidden += [line] * (_is_set(row, "hidden") and any(cells))
        self._show_uncalculated(formulas)
        return sheet

    def _value(self, cell: Element, space: str, sheet: _Sheet) -> str:
        kind, text = cell.get("t", "n"), cell.findtext(space + "v") or ""
        if kind == "n" and text:
            sheet.has_numbers = True
            if cell.get("s") in self._date_styles:
                return self._date(text)
            return unmistakable(text)
        if kind == "s" and text:
            return self._strings[int(text)]
        if kind == "b" and text:
            return str(text == "1")
        return _text_of(cell.find(space + "is")) or _CONTROLS.sub(" ", text)

    def _date(self, serial: str) -> str:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        try:
            when = from_excel(float(serial), MAC_EPOCH if self._from_1904 else WINDOWS_EPOCH)
        except (OverflowError, ValueError):
            return "#VALUE!"
        return str(when).removesuffix(" 00:00:00")

    def _show_uncalculated(self, formulas: dict[int, list[tuple[list[str], str]]]) -> None:
        """A formula with no result stands as itself, so that it cannot pass for a blank.

        Some writers store 0 as every result, and ask for the workbook to be calculated when it is opened.
        """
        asks = _is_set(self._book.find("{*}calcPr"), "fullCalcOnLoad")
        for at, found in formulas.items():
            stand_ins = asks and all(cells[at] in ("", "0") for cells, _ in found)
            for cells, formula in found:
                cells[at] = formula if stand_ins or not cells[at] else cells[at]

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The parts that a part links to: each one's kind and path, by its id."""
        folder, name = posixpath.split(path)
        links = fromstring(self._files.read(posixpath.join(folder, "_rels", f"{name}.rels")))
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in links
        }

    def _elements(self, path: str | None, tag: str) -> Iterator[Element]:
        """By their local name, which is the same in strict workbooks."""
        ending = "}" + tag
        for _, element in iterparse(self._files.open(path)) if path else ():
            if element.tag.endswith(ending):
                yield element
                element.clear()


def _text_of(item: Element | None) -> str:
    """Plain or rich text, without its phonetic guide."""
    parts = [] if item is None else item.findall("{*}t") or item.findall("{*}r/{*}t")
    return _CONTROLS.sub(" ", "".join(part.text or "" for part in parts))


def _is_set(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")


def _is_hidden(sheet: Element) -> bool:
    return sheet.get("state", "visible") != "visible"
