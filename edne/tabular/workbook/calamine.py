"""The .xls, .xlsb and .ods workbooks, whose cells are read by the optional python-calamine.

It runs in a child process. On a damaged or a huge file it can panic, or ask for more memory than there is, and that
ends the process in which it runs.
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
from edne.tabular.workbook.number_formats import Shown, shown_by
from edne.tabular.workbook.ods import survey
from edne.tabular.workbook.sheet import HAS_A_PASSWORD, Merged, Sheet, Tab, check_extent

_LEAST_PATIENCE = 20  # seconds, and one more for each megabyte

# The record Format of an .xls: its size, id, count of letters, and whether each takes two bytes.
_FORMAT = re.compile(rb"\x1e\x04(?=(.[\0-\2]..[^\0]\0[\0\1]))", re.DOTALL)
# The records BrtBeginMergeCells, BrtMergeCell and BrtEndMergeCells of an .xlsb sheet.
_MERGED_CELLS = re.compile(rb"\xb1\x01\x04.{4}((?:\xb0\x01\x10.{16})+)\xb2\x01\x00", re.DOTALL)
_MERGED_CELL = struct.Struct("<3x4I")


class _ByCalamine:
    def __init__(self, kind: str, data: bytes, unpacked_size: int) -> None:
        self._kind, self._data = kind, data
        self._patience = _LEAST_PATIENCE + unpacked_size / MEGABYTE
        try:
            library = import_module("python_calamine")
        except ImportError:
            extra = "from the extra edne[workbooks]: `pip install '.[workbooks]'` in a clone"
            raise InputError(f"reading {kind} needs python-calamine, {extra}. Or save it as .xlsx or CSV.") from None
        # The host may have found the library on a path of its own.
        self._paths = [*map(str, sys.path), *map(os.path.dirname, library.__path__)]
        titles = self._ask(None)
        if titles is None:
            raise InputError(HAS_A_PASSWORD)
        self.tabs = [Tab(position, title, hidden) for position, (title, hidden) in enumerate(titles)]

    def read(self, tab: Tab) -> Sheet:
        (height, width), rows, merged = self._ask(tab.position)
        _check_rectangle(height, width)
        sheet = Sheet()
        for line, row in enumerate(rows, 1):
            sheet.set_row(line, [sheet.text_of(value) for value in row])
        sheet.merged = [Merged(left, top + 1, bottom + 1) for (top, left), (bottom, _) in merged]
        return sheet

    def _ask(self, position: int | None) -> Any:
        unreadable = f"not a readable {self._kind} workbook. It is damaged, or its sheet is larger than the limits."
        try:
            child = subprocess.run(
                [sys.executable or "", calamine_child.__file__],
                input=pickle.dumps((self._paths, self._data, position)),
                capture_output=True,
                timeout=self._patience,
                env={**os.environ, "RUST_BACKTRACE": "0"},
            )
        except subprocess.TimeoutExpired:
            raise InputError(unreadable) from None
        except OSError as error:
            raise self._not_started(str(error)) from None
        _, ready, answer = child.stdout.partition(calamine_child.READY)
        if not ready:
            raise self._not_started(child.stderr.decode(errors="replace").strip().rpartition("\n")[2])
        if child.returncode:
            raise InputError(unreadable)
        return pickle.loads(answer)

    def _not_started(self, why: str) -> InputError:
        problem = f"reading {self._kind} needs a second Python with python-calamine, and that did not start"
        return InputError(f"{problem} ({why or 'it gave no reason'}). Save the workbook as .xlsx or CSV.")


class Xls(_ByCalamine):
    """The library takes any format with an m, d or s for a date's, even `0.0 mm`, and a date has lost digits.

    So it gets a copy in which each number's format opens with a semicolon, which ends the part that it looks at.
    """

    def __init__(self, data: bytes) -> None:
        copy = bytearray(data)
        for found in _FORMAT.finditer(data):
            size, format_id, letters, is_wide = struct.unpack("<3HB", found[1])
            code = data[found.end(1) : found.start(1) + 2 + size]
            is_a_record = size - 5 == letters * (1 + is_wide) == len(code)
            text = code.decode("utf-16-le" if is_wide else "latin-1", "replace")
            if is_a_record and shown_by(format_id, text) is Shown.NUMBER:
                copy[found.end(1) : found.end(1) + 1 + is_wide] = b";\0"[: 1 + is_wide]
        super().__init__(".xls", bytes(copy), len(data))


class Xlsb(_ByCalamine):
    """The library does not tell of its merged cells."""

    def __init__(self, archive: Archive) -> None:
        archive.verify()
        super().__init__(".xlsb", archive.data, archive.unpacked_size)
        self._archive = archive

    def read(self, tab: Tab) -> Sheet:
        sheet = super().read(tab)
        if found := _MERGED_CELLS.search(self._part_of(tab)):
            corners = _MERGED_CELL.iter_unpack(found[1])
            sheet.merged = [Merged(left, top + 1, bottom + 1) for top, bottom, left, _ in corners]
        return sheet

    def _part_of(self, tab: Tab) -> bytes:
        """The workbook's list of sheets has each title right after the id of its link."""
        main = self._archive.main_part()
        book = self._archive.read(main)
        for link_id, link in self._archive.links(main).items():
            if _counted_text(link_id) + _counted_text(tab.title) in book:
                return self._archive.read(link.path)
        return b""


class Ods(_ByCalamine):
    """The library would cut a sheet down to the limits without a word, so it is surveyed first."""

    def __init__(self, archive: Archive) -> None:
        archive.verify()
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(HAS_A_PASSWORD)
        self._surveys = survey(archive)
        for found in self._surveys:  # the library loads them all
            _check_rectangle(found.height, found.width)
        super().__init__(".ods", archive.data, archive.unpacked_size)

    def read(self, tab: Tab) -> Sheet:
        sheet, found = super().read(tab), self._surveys[tab.position]
        sheet.merged = found.merged
        sheet.hidden_lines = [line for lines in found.hidden for line in lines]
        for lines, columns, value in found.corrections:
            for line in lines:
                for column in columns:
                    sheet.set_cell(line, column, sheet.text_of(value))
        return sheet


def _check_rectangle(height: int, width: int) -> None:
    """The library holds every cell from the first to the last, empty or not."""
    check_extent(height, width)
    if height * width > calamine_child.MOST_CELLS:
        limit = f"{calamine_child.MOST_CELLS:,} cells, the limit for this format"
        raise InputError(f"the sheet spans {height:,} rows by {width:,} columns, which is more than {limit}")


def _counted_text(text: str) -> bytes:
    units = text.encode("utf-16-le")
    return struct.pack("<I", len(units) // 2) + units
