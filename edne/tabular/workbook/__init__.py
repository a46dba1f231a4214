"""A sheet of a workbook, as text with a border between the cells.

A format is known by its content, whatever the file is called. `xlsx` is parsed here, and the others by `calamine`.
"""

from typing import Protocol

from edne.common.text_files import printable
from edne.errors import InputError, Option
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR
from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.calamine import Ods, Xls, Xlsb
from edne.tabular.workbook.sheet import HAS_A_PASSWORD, Sheet, Tab
from edne.tabular.workbook.xlsx import Xlsx

_ZIP = b"PK"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # an .xlsx with a password is wrapped in the container of an .xls


class Workbook(Protocol):
    tabs: list[Tab]

    def read(self, tab: Tab) -> Sheet: ...


def sheet_as_text(data: bytes, name: str, wanted: str | None) -> tuple[bytes, list[Note]]:
    """The named sheet, or else the first visible one that holds a number."""
    try:
        book = _open(data)
        tab, sheet = _default_sheet(book) if wanted is None else _named_sheet(book, str(wanted))
        merged_lines = sheet.spread_merged_labels()
    except InputError as error:
        raise InputError(f"{name}: ", error.message) from None
    except Exception as error:  # a damaged workbook can fail in the zip, the XML or anywhere in between
        formats = ".xlsx, .xlsb or .ods" if data.startswith(_ZIP) else ".xls"
        raise InputError(f"{name}: not a readable {formats} workbook. It may be damaged or cut short.") from error

    notes = _notes_on(sheet, merged_lines)
    if wanted is None and len(book.tabs) > 1:
        choice = f'read the sheet "{printable(tab.title)}", of {_listed(book.tabs)}; --sheet chooses another'
        notes.insert(0, Note(choice))
    text = "".join(WORKBOOK_SEPARATOR.join(row) + "\n" for row in sheet.rows)
    return text.encode("utf-8", "replace"), notes


def _notes_on(sheet: Sheet, merged_lines: list[int]) -> list[Note]:
    notes = []
    if sheet.hidden_lines:
        notes.append(Note("hidden, as by a filter, and read like any other row", sheet.hidden_lines))
    if merged_lines:
        notes.append(Note("given the label of a merged cell that starts above it", merged_lines))
    if sheet.has_durations:
        notes.append(Note("a duration, such as 36:30, is read in hours, as 36.5"))
    return notes


def _open(data: bytes) -> Workbook:
    if not data.startswith(_ZIP):
        if _ENCRYPTED in data:
            raise InputError(HAS_A_PASSWORD)
        return Xls(data)
    archive = Archive(data)
    if archive.has("content.xml"):
        return Ods(archive)
    if not archive.has("_rels/.rels"):
        raise InputError("a zip archive, but not a workbook. Unpack it, and name the file that holds the data.")
    return Xlsb(archive) if archive.main_part().endswith(".bin") else Xlsx(archive)


def _named_sheet(book: Workbook, wanted: str) -> tuple[Tab, Sheet]:
    for tab in book.tabs:
        if normalise_name(tab.title) == normalise_name(wanted):
            return tab, book.read(tab)
    raise InputError(f'there is no sheet "{printable(wanted)}". There are: {_listed(book.tabs)}.')


def _default_sheet(book: Workbook) -> tuple[Tab, Sheet]:
    """Where no visible sheet holds a number, the first may still hold numbers that were typed as text."""
    if not book.tabs:
        raise InputError("the file holds no sheet, so it is not a workbook")
    first = None
    for tab in book.tabs:
        if not tab.hidden:
            sheet = book.read(tab)
            if sheet.has_numbers:
                return tab, sheet
            first = first or (tab, sheet)
    if first is None:
        raise InputError(f"every sheet is hidden: {_listed(book.tabs)}. Choose one with ", Option("--sheet"), ".")
    return first


def _listed(tabs: list[Tab]) -> str:
    return ", ".join(
        f'"{printable(tab.title)}" (hidden)' if tab.hidden else f'"{printable(tab.title)}"' for tab in tabs
    )
