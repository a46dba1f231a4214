"""Conversion of one sheet of a workbook into delimited text, which is then read like any text file.

Read `sheet_as_text` below first, and then `sheet`. A format is recognised by its content, whatever the file is called.
`xlsx` parses .xlsx and .xlsm itself. `calamine` reads .xls, .xlsb and .ods with the optional python-calamine library.
"""

from typing import Protocol

from edne.common.text_files import printable
from edne.errors import InputError, Option
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR
from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.calamine import OdsWorkbook, XlsbWorkbook, XlsWorkbook
from edne.tabular.workbook.sheet import PASSWORD_MESSAGE, Sheet, SheetTab
from edne.tabular.workbook.xlsx import XlsxWorkbook

_ZIP_SIGNATURE = b"PK"
# A password-protected .xlsx is a stream with this name, inside the container format of an .xls.
_ENCRYPTED_STREAM_NAME = "EncryptedPackage".encode("utf-16-le")


class Workbook(Protocol):
    """An open workbook of any format: a list of its sheets, and a way to read one."""

    tabs: list[SheetTab]

    def read_sheet(self, tab: SheetTab) -> Sheet: ...


def sheet_as_text(data: bytes, file_name: str, sheet_name: str | None) -> tuple[bytes, list[Note]]:
    """Return one sheet of a workbook as UTF-8 lines of cells separated by WORKBOOK_SEPARATOR, and notes on it.

    With no `sheet_name`, the first visible sheet that contains a number is read. Line numbers are the sheet's row
    numbers. Raise InputError if the workbook is damaged, has a password or exceeds a limit.
    """
    try:
        book = _open_workbook(data)
        if sheet_name is None:
            tab, sheet = _read_default_sheet(book)
        else:
            tab, sheet = _read_named_sheet(book, str(sheet_name))
        merged_lines = sheet.fill_down_merged_labels()
    except InputError as error:
        raise InputError(f"{file_name}: ", error.message) from None
    except Exception as error:  # A damaged workbook can fail in the zip archive, in the XML or anywhere in between.
        formats = ".xlsx, .xlsb or .ods" if data.startswith(_ZIP_SIGNATURE) else ".xls"
        raise InputError(
            f"{file_name}: the file is not a readable {formats} workbook. It may be damaged or truncated."
        ) from error

    notes = _sheet_notes(sheet, merged_lines)
    if sheet_name is None and len(book.tabs) > 1:
        choice = (
            f'the sheet "{printable(tab.title)}" was read (the sheets are {_format_titles(book.tabs)}); '
            "to choose another, give --sheet"
        )
        notes.insert(0, Note(choice))
    text = "".join(WORKBOOK_SEPARATOR.join(row) + "\n" for row in sheet.rows)
    return text.encode("utf-8", "replace"), notes


def _sheet_notes(sheet: Sheet, merged_lines: list[int]) -> list[Note]:
    """Return notes on a sheet's hidden rows, on the lines that took a merged cell's label, and on its durations."""
    notes = []
    if sheet.hidden_lines:
        notes.append(Note("hidden in the sheet, perhaps by a filter, but still read", sheet.hidden_lines))
    if merged_lines:
        notes.append(
            Note("part of a merged cell, so the label at the top of that cell is used", merged_lines, verb="has")
        )
    if sheet.has_durations:
        notes.append(Note("durations are read in hours, so 36:30 becomes 36.5"))
    return notes


def _open_workbook(data: bytes) -> Workbook:
    """Open the bytes as an .xls, .ods, .xlsb or .xlsx workbook, according to their content."""
    if not data.startswith(_ZIP_SIGNATURE):
        if _ENCRYPTED_STREAM_NAME in data:
            raise InputError(PASSWORD_MESSAGE)
        return XlsWorkbook(data)
    archive = Archive(data)
    if archive.has_part("content.xml"):
        return OdsWorkbook(archive)
    if not archive.has_part("_rels/.rels"):
        raise InputError("the file is a zip archive, not a workbook. Unpack it, and give the file that holds the data.")
    if archive.main_part_path().endswith(".bin"):
        return XlsbWorkbook(archive)
    return XlsxWorkbook(archive)


def _read_named_sheet(book: Workbook, sheet_name: str) -> tuple[SheetTab, Sheet]:
    """Read the sheet with this name, ignoring case. Raise InputError if there is none."""
    for tab in book.tabs:
        if normalise_name(tab.title) == normalise_name(sheet_name):
            return tab, book.read_sheet(tab)
    raise InputError(f'there is no sheet "{printable(sheet_name)}". The sheets are: {_format_titles(book.tabs)}.')


def _read_default_sheet(book: Workbook) -> tuple[SheetTab, Sheet]:
    """Read the first visible sheet that has a number, or else the first visible one, whose numbers may be text."""
    if not book.tabs:
        raise InputError("the file has no sheets, so it is not a workbook")
    first_visible = None
    for tab in book.tabs:
        if tab.hidden:
            continue
        sheet = book.read_sheet(tab)
        if sheet.has_numbers:
            return tab, sheet
        if first_visible is None:
            first_visible = (tab, sheet)
    if first_visible is None:
        titles = _format_titles(book.tabs)
        raise InputError(f"every sheet is hidden: {titles}. Choose one with ", Option("--sheet"), ".")
    return first_visible


def _format_titles(tabs: list[SheetTab]) -> str:
    """Return the sheets' titles as a list for a message, such as `"Old" (hidden), "Peaks"`."""
    titles = []
    for tab in tabs:
        suffix = " (hidden)" if tab.hidden else ""
        titles.append(f'"{printable(tab.title)}"{suffix}')
    return ", ".join(titles)
