"""The printout on the continuous paper of an IBM 1403 printer, as a PDF. Which paper Marshall used is not known.

The PDF is written directly, since Matplotlib takes hundreds of times as long over a page of text. Its built-in Courier
at 12 points has just the 1403's pitch: ten characters and six lines to an inch. Lengths are in points, 72 to an inch.
"""

import zlib
from array import array
from collections.abc import Iterable, Iterator

from edne.errors import InputError, Option

LINES_PER_SHEET = 66

_WIDTH, _HEIGHT = 1071, 792  # 14 7/8 by 11 inches
_LINE = 12
_HALF_INCH = 36
_LEFT = 60.3  # 132 columns, centred
_BASELINE = 3  # above the foot of its line
_BAR_MARGIN, _HOLE_MARGIN, _HOLE_DIAMETER = 40, 20, 11.25

# The numbers of the objects. Each sheet then has two: its page, and its text.
_CATALOGUE, _PAGE_TREE, _FONT, _STATIONERY, _FIRST_PAGE = 1, 2, 3, 4, 5
_LARGEST_PDF = 10**10  # its index has ten digits for a place


def pdf(pages: Iterable[bytes | bytearray]) -> Iterator[bytes]:
    """A PDF of a printout in the format "pages", piece by piece. Only the index grows with the printout."""
    file = _File()
    yield file.header()
    yield file.object(_CATALOGUE, b"<</Type/Catalog/Pages %d 0 R>>" % _PAGE_TREE)
    yield file.object(_FONT, b"<</Type/Font/Subtype/Type1/BaseFont/Courier/Encoding/WinAnsiEncoding>>")
    yield file.object(_STATIONERY, _stream(_stationery(), b"/Type/XObject/Subtype/Form/BBox%s" % _box()))
    page = _FIRST_PAGE
    for lines in _sheets(pages):
        yield file.object(page, b"<</Type/Page/Parent %d 0 R/Contents %d 0 R>>" % (_PAGE_TREE, page + 1))
        yield file.object(page + 1, _stream(_typed(lines)))
        page += 2
    yield file.object(_PAGE_TREE, _page_tree(range(_FIRST_PAGE, page, 2)))
    yield from file.index()


def _sheets(pages: Iterable[bytes | bytearray]) -> Iterator[list[bytes]]:
    """The lines of each sheet. Every piece holds whole lines. Curves have no page breaks, and run on over the fold."""
    lines: list[bytes] = []
    for piece in pages:
        for index, text in enumerate(bytes(piece).split(b"\f")):
            if index > 0:
                yield lines
                lines = []
            lines += text.splitlines()
            while len(lines) > LINES_PER_SHEET:
                yield lines[:LINES_PER_SHEET]
                lines = lines[LINES_PER_SHEET:]
    yield lines


def _typed(lines: list[bytes]) -> bytes:
    # The operator ' moves down a line and shows a string. The program prints no bracket that would need escaping.
    start = b"/Paper Do BT /Courier %d Tf %d TL %g %d Td\n" % (_LINE, _LINE, _LEFT, _HEIGHT + _BASELINE)
    return start + b"(" + b")'\n(".join(lines) + b")'\nET"


def _stationery() -> bytes:
    """Green bars three lines deep, from an inch down, and a row of sprocket holes along each edge."""
    orders = [".859 .941 .859 rg"]
    for top in range(_HEIGHT - 2 * _HALF_INCH, 0, -2 * _HALF_INCH):
        orders.append(f"{_BAR_MARGIN} {top - _HALF_INCH} {_WIDTH - 2 * _BAR_MARGIN} {_HALF_INCH} re f")

    # A very short line with round ends is a disc. A pale one on a dark one is a hole.
    for grey, diameter in ((0.6, _HOLE_DIAMETER), (0.92, _HOLE_DIAMETER - 1)):
        orders.append(f"1 J {grey} G {diameter} w")
        for x in (_HOLE_MARGIN, _WIDTH - _HOLE_MARGIN):
            orders += [f"{x} {y} m {x}.01 {y} l S" for y in range(_HALF_INCH // 2, _HEIGHT, _HALF_INCH)]
    return "\n".join(orders).encode()


def _page_tree(pages: range) -> bytes:
    kids = bytearray()
    for page in pages:
        kids += b"%d 0 R\n" % page
    resources = b"<</Font<</Courier %d 0 R>>/XObject<</Paper %d 0 R>>>>" % (_FONT, _STATIONERY)
    return b"<</Type/Pages/MediaBox%s/Resources%s/Count %d/Kids[%s]>>" % (_box(), resources, len(pages), kids)


def _box() -> bytes:
    return b"[0 0 %d %d]" % (_WIDTH, _HEIGHT)


def _stream(content: bytes, entries: bytes = b"") -> bytes:
    packed = zlib.compress(content, 1)
    return b"<<%s/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream" % (entries, len(packed), packed)


class _File:
    """Notes where each object goes, for the index that ends a PDF."""

    def __init__(self) -> None:
        self._length = 0
        self._places = array("Q", [0] * _FIRST_PAGE)  # by number

    def header(self) -> bytes:
        return self._counted(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")  # the high bytes mark the file as binary

    def object(self, number: int, body: bytes) -> bytes:
        if number == len(self._places):
            self._places.append(0)
        self._places[number] = self._length
        return self._counted(b"%d 0 obj\n%s\nendobj\n" % (number, body))

    def index(self) -> Iterator[bytes]:
        size = len(self._places)
        yield b"xref\n0 %d\n0000000000 65535 f \n" % size
        for place in self._places[1:]:
            yield b"%010d 00000 n \n" % place
        yield b"trailer\n<</Size %d/Root %d 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, _CATALOGUE, self._length)

    def _counted(self, piece: bytes) -> bytes:
        self._length += len(piece)
        if self._length >= _LARGEST_PDF:
            raise InputError(
                "the printout passes 10 GB, the limit for a PDF. Use ",
                Option("--format", "pages"),
                ", or a shorter deck.",
            )
        return piece
