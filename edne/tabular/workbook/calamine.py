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

from edne.errors import InputError
from edne.tabular.workbook import calamine_child
from edne.tabular.workbook.archive import Archive
from edne.tabular.workbook.ods import survey
from edne.tabular.workbook.sheet import HAS_A_PASSWORD, Merged, Sheet, Tab, check_extent
from edne.text import MEGABYTE

_LEAST_PATIENCE = 20  # seconds, and one more for each megabyte

# The records BrtBeginMergeCells, BrtMergeCell and BrtEndMergeCells of an .xlsb sheet.
_MERGED_CELLS = re.compile(rb"\xb1\x01\x04.{4}((?:\xb0\x01\x10.{16})+)\xb2\x01\x00", re.DOTALL)
_MERGED_CELL = struct.Struct("<3x4I")


class _ByCalamine:
    def __init__(self, kind: str, data: bytes, unpacked_size: int) -> None:
        self._kind, self._data = kind, data
        self._patience = _LEAST_PATIENCE + unpacked_size / MEGABYTE
        try:
            import_module("python_calamine")
        except ImportError:
            extra = "from the extra edne[workbooks]: `pip install '.[workbooks]'` in a clone"
            raise InputError(f"reading {kind} needs python-calamine, {extra}. Or save it as .xlsx or CSV.") from None
        titles = self._ask()
        if titles is None:
            raise InputError(HAS_A_PASSWORD)
        self.tabs = [Tab(position, title, hidden) for position, (title, hidden) in enumerate(titles)]

    def read(self, tab: Tab) -> Sheet:
        (height, width), rows, merged = self._ask(str(tab.position))
        _check_rectangle(height, width)
        sheet = Sheet()
        for line, row in enumerate(rows, 1):
            sheet.set_row(line, [sheet.text_of(value) for value in row])
        sheet.merged = [Merged(left, top + 1, bottom + 1) for (top, left), (bottom, _) in merged]
        return sheet

    def _ask(self, *arguments: str) -> Any:
        try:
            child = subprocess.run(
                [sys.executable, calamine_child.__file__, *arguments],
                input=self._data,
                capture_output=True,
                timeout=self._patience,
                check=True,
                env={**os.environ, "RUST_BACKTRACE": "0"},
            )
        except subprocess.SubprocessError:
            problem = f"not a readable {self._kind} workbook"
            raise InputError(f"{problem}. It is damaged, or its sheet is larger than the limits.") from None
        return pickle.loads(child.stdout)


class Xls(_ByCalamine):
    def __init__(self, data: bytes) -> None:
        super().__init__(".xls", data, len(data))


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
