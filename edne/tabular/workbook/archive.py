"""The zip archive of an .xlsx, .xlsb or .ods workbook. Each file in the archive is called a *part*."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse

from edne.common.text_files import MEGABYTE
from edne.errors import InputError
from edne.tabular.workbook.sheet import MAX_COLUMNS

MAX_UNPACKED_BYTES = 500 * MEGABYTE
_MAX_TREE_BYTES = 50 * MEGABYTE  # for a part that is parsed all at once, such as the styles
_MAX_ELEMENTS_PER_ROW = 16 * MAX_COLUMNS  # XML elements, which are all in memory together


class Relationship(NamedTuple):
    """A link from one part of an Office document to another."""

    kind: str  # such as "worksheet" or "styles"
    path: str  # of the target part


class Archive:
    """A workbook's zip archive, which is refused if it would unpack to more than the limit."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {_normalise_path(member.filename): member for member in self._zip.infolist()}
        self.unpacked_size = sum(member.file_size for member in self._zip.infolist())
        if self.unpacked_size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook is larger than {MAX_UNPACKED_BYTES // MEGABYTE} MB when unpacked, which is the limit"
            )

    def has_part(self, path: str) -> bool:
        return _normalise_path(path) in self._members

    def read_part(self, path: str) -> bytes:
        return self._zip.read(self._members[_normalise_path(path)])

    def verify(self) -> None:
        """Raise BadZipFile unless every part matches its stated size and checksum. python-calamine does not check."""
        damaged_part = self._zip.testzip()
        if damaged_part:
            raise zipfile.BadZipFile(damaged_part)

    def parse_xml(self, path: str) -> Element:
        """Parse a whole part and return its root element. Raise InputError if the part is too large for that."""
        if self._members[_normalise_path(path)].file_size > _MAX_TREE_BYTES:
            raise InputError(
                f"the workbook's part {path} is larger than {_MAX_TREE_BYTES // MEGABYTE} MB, which is the limit"
            )
        return fromstring(self.read_part(path))

    def stream_elements(self, path: str, subtree_tag: str, *childless_tags: str) -> Iterator[Element]:
        """Yield the elements of a large XML part that have the given tags, as each ends, without keeping them.

        An element with `subtree_tag` comes with all its descendants, and those with `childless_tags` come with none.
        Tags are matched without their namespace, which is different in a "strict" workbook.
        """
        subtree_suffix = "}" + subtree_tag
        wanted_suffixes = tuple("}" + tag for tag in (subtree_tag, *childless_tags))
        open_elements = [Element("")]
        subtree_root = None  # the open element whose descendants are being kept
        elements_in_memory = 0
        with self._zip.open(self._members[_normalise_path(path)]) as part:
            for event, element in iterparse(part, ("start", "end")):
                if event == "start":
                    elements_in_memory += 1
                    if elements_in_memory > _MAX_ELEMENTS_PER_ROW:
                        raise InputError(
                            f"a row has more content than fits in {MAX_COLUMNS:,} columns, the limit for a workbook"
                        )
                    if subtree_root is None:
                        open_elements.append(element)
                        if element.tag.endswith(subtree_suffix):
                            subtree_root = element
                elif subtree_root is None or element is subtree_root:
                    if element.tag.endswith(wanted_suffixes):
                        yield element
                    open_elements.pop()
                    del open_elements[-1][:]  # Detach the element from its parent, so that its memory is freed.
                    subtree_root = None
                    elements_in_memory = 0

    def main_part_path(self) -> str:
        """Return the path of the part that lists the sheets, such as "xl/workbook.xml"."""
        return next(link.path for link in self.relationships("").values() if link.kind == "officeDocument")

    def relationships(self, path: str) -> dict[str, Relationship]:
        """Return the links from a part to other parts, by their ids. An empty path means the archive as a whole."""
        folder, name = posixpath.split(path)
        links = {}
        for link in self.parse_xml(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.join("/", folder, link.attrib["Target"].replace("\\", "/"))
            kind = posixpath.basename(link.attrib["Type"])
            links[link.attrib["Id"]] = Relationship(kind, _normalise_path(posixpath.normpath(target)))
        return links


def _normalise_path(path: str) -> str:
    """Return a part's path in one standard spelling. Programs vary in case, slashes and escapes, even in one file."""
    return unquote(path).replace("\\", "/").lstrip("/").lower()
