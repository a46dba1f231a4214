"""Readers of .xls, .xlsb and .ods workbooks, whose cells come from the optional python-calamine library.

The library runs in a child process, `calamine_child`. On a damaged or huge file it can panic or exhaust memory, and
either would end the process in which it runs.
"""

import os
import pickle
import re
import struct
import subprocess
import sys
from importlib import import_module
from typing import Any

from edne.common.text_files import MEGABYTE
from edne.errors import InputError
from edne.tabular.workbook import calamine_child
from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.number_formats import FormatKind, classify_format
from edne.tabular.workbook.ods import scan_sheets
from edne.tabular.workbook.sheet import PASSWORD_MESSAGE, MergedCell, Sheet, SheetTab, check_sheet_size

_BASE_TIMEOUT = 20  # seconds for the child process, which gets one more for each unpacked megabyte

# The Format record of an .xls. The group is its size, format id, number of characters, and whether they are UTF-16.
_FORMAT_RECORD = re.compile(rb"\x1e\x04(?=(.[\0-\2]..[^\0]\0[\0\1]))", re.DOTALL)
_FORMAT_FIELDS_BYTES = 5  # the fields between the record's size and its format code
# The records BrtBeginMergeCells, BrtMergeCell and BrtEndMergeCells of an .xlsb sheet.
_MERGED_CELLS = re.compile(rb"\xb1\x01\x04.{4}((?:\xb0\x01\x10.{16})+)\xb2\x01\x00", re.DOTALL)
_MERGED_CELL = struct.Struct("<3x4I")  # first row, last row, first column, last column


class _CalamineWorkbook:
    """A workbook whose list of sheets, and then each sheet, is read by python-calamine in a child process."""

    def __init__(self, extension: str, data: bytes, unpacked_size: int) -> None:
        """Read the list of sheets. Raise InputError if the library is not installed or the workbook has a password."""
        self._extension = extension
        self._data = data
        self._timeout = _BASE_TIMEOUT + unpacked_size / MEGABYTE
        try:
            library = import_module("python_calamine")
        except ImportError:
            extra = "Install the extra edne[workbooks] (run `pip install '.[workbooks]'` in a clone of edne)"
            message = f"reading {extension} needs python-calamine. {extra}, or save the workbook as .xlsx or CSV."
            raise InputError(message) from None
        # The calling program may have found the library in a place that the child would not search.
        self._import_paths = [*map(str, sys.path), *map(os.path.dirname, library.__path__)]
        titles = self._run_child(None)
        if titles is None:
            raise InputError(PASSWORD_MESSAGE)
        self.tabs = [SheetTab(position, title, hidden) for position, (title, hidden) in enumerate(titles)]

    def read_sheet(self, tab: SheetTab) -> Sheet:
        (height, width), rows, merged_ranges = self._run_child(tab.position)
        _check_calamine_limits(height, width)
        sheet = Sheet()
        for line, row in enumerate(rows, 1):
            sheet.set_row(line, [sheet.format_cell(value) for value in row])
        sheet.merged_cells = [MergedCell(left, top + 1, bottom + 1) for (top, left), (bottom, _) in merged_ranges]
        return sheet

    def _run_child(self, sheet_position: int | None) -> Any:
        """Run the child process, and return the sheet at this position, or the list of sheets for None.

        Raise InputError if the child does not start, crashes or runs out of time.
        """
        unreadable = (
            f"the file is not a readable {self._extension} workbook. It is damaged, "
            "or its sheet is larger than the limits."
        )
        try:
            child = subprocess.run(
                [sys.executable or "", calamine_child.__file__],
                input=pickle.dumps((self._import_paths, self._data, sheet_position)),
                capture_output=True,
                timeout=self._timeout,
                env={**os.environ, "RUST_BACKTRACE": "0"},
            )
        except subprocess.TimeoutExpired:
            raise InputError(unreadable) from None
        except OSError as error:
            raise self._not_started_error(str(error)) from None
        _, ready_marker, result = child.stdout.partition(calamine_child.READY)
        if not ready_marker:
            last_error_line = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise self._not_started_error(last_error_line)
        if child.returncode:
            raise InputError(unreadable)
        return pickle.loads(result)

    def _not_started_error(self, reason: str) -> InputError:
        """Return the error for a child process that failed before it had loaded python-calamine."""
        problem = (
            f"reading {self._extension} needs a separate Python process with python-calamine, which failed to start"
        )
        return InputError(f"{problem} ({reason or 'it gave no reason'}). Save the workbook as .xlsx or CSV.")


class XlsWorkbook(_CalamineWorkbook):
    """An .xls workbook. Hidden rows are not detected, and an error value is read as an empty cell."""

    def __init__(self, data: bytes) -> None:
        super().__init__(".xls", _disable_number_formats(data), len(data))


class XlsbWorkbook(_CalamineWorkbook):
    """An .xlsb workbook. The library does not report its merged cells, so they are read from the sheet's records.

    Hidden rows are not detected, and an error value is read as an empty cell. In a number format, a unit with an m, d,
    h, s or y must be in quotation marks, or the library reads the number as a date.
    """

    def __init__(self, archive: Archive) -> None:
        archive.verify()
        super().__init__(".xlsb", archive.data, archive.unpacked_size)
        self._archive = archive

    def read_sheet(self, tab: SheetTab) -> Sheet:
        """Return the sheet's cells, with the merged ranges that python-calamine does not report."""
        sheet = super().read_sheet(tab)
        match = _MERGED_CELLS.search(self._read_sheet_part(tab))
        if match:
            ranges = _MERGED_CELL.iter_unpack(match[1])
            sheet.merged_cells = [MergedCell(left, top + 1, bottom + 1) for top, bottom, left, _ in ranges]
        return sheet

    def _read_sheet_part(self, tab: SheetTab) -> bytes:
        """Return the bytes of the archive's part for this sheet, or no bytes if it cannot be found."""
        main_path = self._archive.main_part_path()
        main_part = self._archive.read_part(main_path)
        for link_id, link in self._archive.relationships(main_path).items():
            # In the workbook's list of sheets, each title comes directly after the id of its relationship.
            if _encode_xlsb_string(link_id) + _encode_xlsb_string(tab.title) in main_part:
                return self._archive.read_part(link.path)
        return b""


class OdsWorkbook(_CalamineWorkbook):
    """An .ods workbook. Its XML is scanned first, because the library would silently truncate an oversized sheet."""

    def __init__(self, archive: Archive) -> None:
        archive.verify()
        if b"encryption-data" in archive.read_part("META-INF/manifest.xml"):
            raise InputError(PASSWORD_MESSAGE)
        self._scans = scan_sheets(archive)
        for scan in self._scans:  # The library loads every sheet, whichever is wanted.
            _check_calamine_limits(scan.height, scan.width)
        super().__init__(".ods", archive.data, archive.unpacked_size)

    def read_sheet(self, tab: SheetTab) -> Sheet:
        """Read a sheet with the library, and add the merged cells, hidden rows and corrections from the scan."""
        sheet = super().read_sheet(tab)
        scan = self._scans[tab.position]
        sheet.merged_cells = scan.merged_cells
        sheet.hidden_lines = [line for lines in scan.hidden_lines for line in lines]
        for lines, columns, value in scan.corrections:
            for line in lines:
                for column in columns:
                    sheet.set_cell(line, column, sheet.format_cell(value))
        return sheet


def _disable_number_formats(data: bytes) -> bytes:
    """Return a copy of an .xls file in which each format for plain numbers has ";" as its first character.

    The library treats any format with an m, d or s as a date, even `0.0 mm`, and conversion to a date loses digits.
    It reads a format only up to the first semicolon, so it treats these formats as numbers.
    """
    patched = bytearray(data)
    for match in _FORMAT_RECORD.finditer(data):
        record_size, format_id, character_count, is_utf16 = struct.unpack("<3HB", match[1])
        character_size = 2 if is_utf16 else 1
        code_start = match.end(1)
        code_size = record_size - _FORMAT_FIELDS_BYTES
        code = data[code_start : code_start + code_size]
        is_real_record = code_size == character_count * character_size == len(code)
        text = code.decode("utf-16-le" if is_utf16 else "latin-1", "replace")
        if is_real_record and classify_format(format_id, text) is FormatKind.NUMBER:
            patched[code_start : code_start + character_size] = b";\0"[:character_size]
    return bytes(patched)


def _check_calamine_limits(height: int, width: int) -> None:
    """Raise InputError if a sheet has too many rows, columns or cells. The library stores the empty cells too."""
    check_sheet_size(height, width)
    if height * width > calamine_child.MAX_CELLS:
        limit = f"{calamine_child.MAX_CELLS:,} cells, the limit for this format"
        raise InputError(f"the sheet spans {height:,} rows by {width:,} columns, which is more than {limit}")


def _encode_xlsb_string(text: str) -> bytes:
    """Encode text as .xlsb stores it: a four-byte count of code units, followed by UTF-16."""
    encoded = text.encode("utf-16-le")
    return struct.pack("<I", len(encoded) // 2) + encoded
