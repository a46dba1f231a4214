"""The printout as a PDF that imitates the continuous paper of an IBM 1403 printer.

The paper that was used at NASA Marshall is not known. The PDF is written directly, because Matplotlib takes hundreds of
times as long for a page of text. PDF's built-in Courier at 12 points has exactly the 1403's pitch, of ten characters
and six lines to an inch. Lengths are in points, at 72 to an inch.
"""

import zlib
from array import array
from collections.abc import Iterable, Iterator

from edne.errors import InputError, Option

LINES_PER_SHEET = 66

_WIDTH = 1071  # 14 7/8 inches
_HEIGHT = 792  # 11 inches
_LINE_HEIGHT = 12
_HALF_INCH = 36
_LEFT = 60.3  # the left margin that centres 132 columns
_BASELINE = 3  # the height of the text's baseline above the bottom of its line
_BAR_MARGIN = 40
_HOLE_MARGIN = 20
_HOLE_DIAMETER = 11.25

# PDF object numbers. From _FIRST_PAGE on, each sheet has two objects: its page and its text.
_CATALOGUE = 1
_PAGE_TREE = 2
_FONT = 3
_BACKGROUND = 4
_FIRST_PAGE = 5
_MAX_PDF_BYTES = 10**10  # the cross-reference table has ten digits for each offset


def render_pdf(pages: Iterable[bytes | bytearray]) -> Iterator[bytes]:
    """Convert a printout in the "pages" format to a PDF, and yield its bytes piece by piece.

    Only the cross-reference table and the list of pages are held in memory.
    """
    encoder = _PdfEncoder()
    yield encoder.header()
    yield encoder.object(_CATALOGUE, b"<</Type/Catalog/Pages %d 0 R>>" % _PAGE_TREE)
    yield encoder.object(_FONT, b"<</Type/Font/Subtype/Type1/BaseFont/Courier/Encoding/WinAnsiEncoding>>")
    background_entries = b"/Type/XObject/Subtype/Form/BBox%s" % _page_box()
    yield encoder.object(_BACKGROUND, _compressed_stream(_background_commands(), background_entries))
    page = _FIRST_PAGE
    for lines in _split_into_sheets(pages):
        yield encoder.object(page, b"<</Type/Page/Parent %d 0 R/Contents %d 0 R>>" % (_PAGE_TREE, page + 1))
        yield encoder.object(page + 1, _compressed_stream(_text_commands(lines)))
        page += 2
    yield encoder.object(_PAGE_TREE, _page_tree(range(_FIRST_PAGE, page, 2)))
    yield from encoder.index()


def _split_into_sheets(pages: Iterable[bytes | bytearray]) -> Iterator[list[bytes]]:
    """Yield the lines of each sheet of paper. A sheet ends at a form feed, or after 66 lines.

    Each piece of `pages` must hold whole lines. Curves have no page breaks, so they continue across the fold.
    """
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


def _text_commands(lines: list[bytes]) -> bytes:
    """Return the PDF commands that draw one sheet: the background, and then these lines of text."""
    # The operator ' moves down a line and shows a string. The program prints no parentheses, so nothing needs escaping.
    top = _HEIGHT + _BASELINE
    start = b"/Paper Do BT /Courier %d Tf %d TL %g %d Td\n" % (_LINE_HEIGHT, _LINE_HEIGHT, _LEFT, top)
    return start + b"(" + b")'\n(".join(lines) + b")'\nET"


def _background_commands() -> bytes:
    """Return the PDF commands that draw the paper: green bars three lines deep, and sprocket holes on both edges."""
    commands = [".859 .941 .859 rg"]  # pale green; the first bar starts an inch from the top
    for top in range(_HEIGHT - 2 * _HALF_INCH, 0, -2 * _HALF_INCH):
        commands.append(f"{_BAR_MARGIN} {top - _HALF_INCH} {_WIDTH - 2 * _BAR_MARGIN} {_HALF_INCH} re f")

    # A very short line with round ends is drawn as a disc. A pale disc on a darker one looks like a hole.
    for grey, diameter in ((0.6, _HOLE_DIAMETER), (0.92, _HOLE_DIAMETER - 1)):
        commands.append(f"1 J {grey} G {diameter} w")
        for x in (_HOLE_MARGIN, _WIDTH - _HOLE_MARGIN):
            commands += [f"{x} {y} m {x}.01 {y} l S" for y in range(_HALF_INCH // 2, _HEIGHT, _HALF_INCH)]
    return "\n".join(commands).encode()


def _page_tree(pages: range) -> bytes:
    """Return the body of the PDF object that lists all the pages, given their object numbers."""
    kids = bytearray()
    for page in pages:
        kids += b"%d 0 R\n" % page
    resources = b"<</Font<</Courier %d 0 R>>/XObject<</Paper %d 0 R>>>>" % (_FONT, _BACKGROUND)
    return b"<</Type/Pages/MediaBox%s/Resources%s/Count %d/Kids[%s]>>" % (_page_box(), resources, len(pages), kids)


def _page_box() -> bytes:
    """Return the rectangle of a whole sheet, as a PDF array."""
    return b"[0 0 %d %d]" % (_WIDTH, _HEIGHT)


def _compressed_stream(content: bytes, entries: bytes = b"") -> bytes:
    """Return the body of a PDF stream object with the content compressed, and extra dictionary `entries`."""
    packed = zlib.compress(content, 1)
    return b"<<%s/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream" % (entries, len(packed), packed)


class _PdfEncoder:
    """An encoder of the parts of a PDF, which records each object's offset for the cross-reference table."""

    def __init__(self) -> None:
        self._length = 0
        self._offsets = array("Q", [0] * _FIRST_PAGE)  # indexed by object number

    def header(self) -> bytes:
        """Return the first lines of the PDF file."""
        return self._count_bytes(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")  # the high bytes mark the file as binary

    def object(self, number: int, body: bytes) -> bytes:
        """Return the bytes of a numbered PDF object, and record its offset in the file."""
        if number == len(self._offsets):
            self._offsets.append(0)
        self._offsets[number] = self._length
        return self._count_bytes(b"%d 0 obj\n%s\nendobj\n" % (number, body))

    def index(self) -> Iterator[bytes]:
        """Yield the cross-reference table and the trailer, which end the PDF."""
        size = len(self._offsets)
        yield b"xref\n0 %d\n0000000000 65535 f \n" % size
        for offset in self._offsets[1:]:
            yield b"%010d 00000 n \n" % offset
        yield b"trailer\n<</Size %d/Root %d 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, _CATALOGUE, self._length)

    def _count_bytes(self, piece: bytes) -> bytes:
        """Add a piece's length to the file's length, and return the piece. Raise InputError at 10 GB."""
        self._length += len(piece)
        if self._length >= _MAX_PDF_BYTES:
            raise InputError(
                "the printout exceeds 10 GB, the limit for a PDF. Use ",
                Option("--format", "pages"),
                ", or a shorter deck.",
            )
        return piece
