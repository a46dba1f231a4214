"""The zip archive that holds the parts of an .xlsx, .xlsb or .ods workbook."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse

from edne.common.text_files import MEGABYTE
from edne.errors import InputError
from edne.tabular.workbook.sheet import MOST_COLUMNS

LARGEST_UNPACKED = 500 * MEGABYTE
_LARGEST_TREE = 50 * MEGABYTE  # of a part that is parsed all at once, such as the styles
_MOST_HELD = 16 * MOST_COLUMNS  # elements in one row


class Link(NamedTuple):
    kind: str  # such as "worksheet" or "styles"
    path: str


class Archive:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {_plain(member.filename): member for member in self._zip.infolist()}
        self.unpacked_size = sum(member.file_size for member in self._zip.infolist())
        if self.unpacked_size > LARGEST_UNPACKED:
            raise InputError(f"larger than {LARGEST_UNPACKED // MEGABYTE} MB unpacked, the limit for a workbook")

    def has(self, path: str) -> bool:
        return _plain(path) in self._members

    def read(self, path: str) -> bytes:
        return self._zip.read(self._members[_plain(path)])

    def verify(self) -> None:
        """Hold every part to its stated size and checksum, for a reader that would not."""
        if damaged := self._zip.testzip():
            raise zipfile.BadZipFile(damaged)

    def xml(self, path: str) -> Element:
        if self._members[_plain(path)].file_size > _LARGEST_TREE:
            raise InputError(f"its part {path} is over {_LARGEST_TREE // MEGABYTE} MB, the limit for a workbook")
        return fromstring(self.read(path))

    def elements(self, path: str, whole: str, *bare: str) -> Iterator[Element]:
        """Those of a large part, one at a time: `whole` with all that it holds, and the `bare` without.

        They go by their local names, which strict workbooks share.
        """
        endings = tuple("}" + tag for tag in (whole, *bare))
        parents, kept, held = [Element("")], None, 0
        with self._zip.open(self._members[_plain(path)]) as part:
            for event, element in iterparse(part, ("start", "end")):
                if event == "start":
                    held += 1
                    if held > _MOST_HELD:
                        raise InputError(
                            f"a row holds more than {MOST_COLUMNS:,} columns can, the limit for a workbook"
                        )
                    if kept is None:
                        parents.append(element)
                        kept = element if element.tag.endswith(endings[0]) else None
                elif kept is None or element is kept:
                    if element.tag.endswith(endings):
                        yield element
                    parents.pop()
                    del parents[-1][:]
                    kept, held = None, 0

    def main_part(self) -> str:
        return next(link.path for link in self.links("").values() if link.kind == "officeDocument")

    def links(self, path: str) -> dict[str, Link]:
        """The parts that a part links to, by their ids."""
        folder, name = posixpath.split(path)
        links = {}
        for link in self.xml(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.join("/", folder, link.attrib["Target"].replace("\\", "/"))
            links[link.attrib["Id"]] = Link(posixpath.basename(link.attrib["Type"]), _plain(posixpath.normpath(target)))
        return links


def _plain(path: str) -> str:
    """Writers differ in how they spell a part's name, even within one file."""
    return unquote(path).replace("\\", "/").lstrip("/").lower()
