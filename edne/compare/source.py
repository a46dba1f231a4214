"""A file to be compared, streamed in UTF-8, less the lines that are not the program's."""

import codecs
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, groupby, repeat
from typing import IO

from edne.compare.simulator import Listing, is_listing
from edne.errors import InputError
from edne.text import encoding_of, refuse_binary

HEAD = 65_536  # bytes in which a file must show its kind

_CHUNK = 128_000  # bytes to read at once: few calls, and still in the cache when they are used
_LONGEST_LINE = 1_000_000
_CELL = re.compile(r"\.[0-9]{8}[ED]")


class Source:
    """`head` is the start of what is kept, and `pieces` all of it."""

    def __init__(self, chunks: Iterable[bytes | bytearray], name: str, ignore: Sequence[re.Pattern[str]] = ()) -> None:
        self.name = name
        self._passed_over = deque[tuple[int, int]]()  # before which kept line, and how many lines
        self._shift, self._ignored_cells = 0, False
        head, pieces = _peek(map(bytes, chunks))
        head, pieces = _peek(_as_utf8(pieces, encoding_of(head), name))
        refuse_binary(head.decode("latin-1"), name)
        self._listing = Listing(head, name) if is_listing(head) else None
        if self._listing or ignore:
            pieces = self._sifted(pieces, ignore)
        self.head, self.pieces = _peek(pieces)

    def notes(self) -> list[str]:
        ignored = [f"--ignore passed over lines of numbers in {self.name}"] * self._ignored_cells
        return [self._listing.note(), *ignored] if self._listing else ignored

    def why_empty(self) -> str:
        """If it may have printed something that we did not see."""
        if self._ignored_cells:
            return f"{self.name}: --ignore passes over every number, so nothing is left to compare"
        return f"{self.name}: the listing is cut off before any output" * bool(self._listing and self._listing.cut_off)

    def line_in_file(self, kept_line: int) -> int:
        """Ask in rising order, so that what lies behind can be forgotten."""
        while self._passed_over and self._passed_over[0][0] <= kept_line:
            self._shift += self._passed_over.popleft()[1]
        return kept_line + self._shift

    def _sifted(self, pieces: Iterator[bytes], ignore: Sequence[re.Pattern[str]]) -> Iterator[bytes]:
        def is_kept(judged: tuple[bytes, bool]) -> bool:
            line, is_output = judged
            text = line.removesuffix(b"\n").decode("utf-8", "replace")
            ignored = is_output and any(pattern.search(text) for pattern in ignore)
            self._ignored_cells |= ignored and bool(_CELL.search(text))
            return is_output and not ignored

        lines, kept = lines_in(pieces), 0
        for keep, run in groupby(self._listing.sift(lines) if self._listing else zip(lines, repeat(True)), is_kept):
            if keep:
                for line, _ in run:
                    kept += 1
                    yield line
            else:
                self._passed_over.append((kept + 1, sum(1 for _ in run)))


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, _CHUNK), b"")


def lines_in(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """With their line ends. An endless line is cut into parts."""
    rest = b""
    for piece in pieces:
        lines = (rest + piece).splitlines(keepends=True)
        rest = lines.pop() if lines and not lines[-1].endswith(b"\n") and len(lines[-1]) < _LONGEST_LINE else b""
        yield from lines
    if rest:
        yield rest


def _peek(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    first = bytearray()
    while len(first) < HEAD and (piece := next(pieces, None)) is not None:
        first += piece
    return bytes(first[:HEAD]), chain([bytes(first)], pieces)


def _as_utf8(pieces: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    """With LF for every line end. Decoding is slow beside comparing, so plain pieces pass as they are."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), translate=True)
    plain = encoding == "utf-8-sig"
    try:
        for piece in pieces:
            plain = plain and b"\r" not in piece and not piece.startswith(codecs.BOM_UTF8)
            yield piece if plain else decoder.decode(piece).encode("utf-8", "replace")
        yield decoder.decode(b"", final=True).encode("utf-8", "replace")
    except UnicodeError as error:
        raise InputError(f"{name}: not a printout: {error}") from None
