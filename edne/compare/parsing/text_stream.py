"""A file to be compared, streamed as UTF-8 text, less the lines that are not the program's."""

import codecs
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain, repeat
from typing import IO

from edne.common.text_files import PathLike, detect_encoding, display_name, open_input, reject_binary
from edne.compare.parsing.simulator_output import SimulatorOutput, is_simulator_output
from edne.errors import InputError
from edne.ibm7094.containers import detect_container
from edne.ibm7094.simulator_images import printed_lines

HEAD = 65_536  # bytes in which a file must show its kind

_CHUNK = 128_000  # bytes to read at once: few calls, and still in the cache when they are used
_LONGEST_LINE = 1_000_000
_CELL = re.compile(rb"\.[0-9]{7,}[EeDd][-+ ][0-9]")


class TextStream:
    """A source of text to compare. `head` is the start of what is kept, and `pieces` all of it."""

    def __init__(self, chunks: Iterable[bytes | bytearray], name: str, ignore: Sequence[re.Pattern[str]] = ()) -> None:
        self.name, self._ignore = name, ignore
        self._passed_over = deque[tuple[int, int]]()  # before which kept line, and how many lines
        self._shift, self._ignored_cells = 0, False
        head, pieces = _peek(_as_text(map(bytes, chunks), name))
        reject_binary(head.decode("latin-1"), name)
        self._simulator = SimulatorOutput(head, name) if is_simulator_output(head) else None
        self.is_sifted = bool(self._simulator or ignore)
        if self.is_sifted:
            pieces = self._sifted(lines_in(pieces))
        self.head, self.pieces = _peek(pieces)

    def notes(self) -> list[str]:
        notes = [self._simulator.note()] if self._simulator else []
        if self._ignored_cells:
            notes.append(f"--ignore passed over lines of numbers in {self.name}")
        return notes

    def why_empty(self) -> str:
        """Why nothing was compared, if the source may have printed something that we did not see."""
        if self._ignored_cells:
            return f"{self.name}: --ignore passes over every number, so nothing is left to compare"
        if self._simulator and self._simulator.cut_off:
            return f"{self.name}: the job is cut off before any output"
        return ""

    def line_in_file(self, kept_line: int) -> int:
        """Where a kept line stands in the file. Ask in rising order, so that what lies behind can be forgotten."""
        while self._passed_over and self._passed_over[0][0] <= kept_line:
            _, lines = self._passed_over.popleft()
            self._shift += lines
        return kept_line + self._shift

    def _sifted(self, lines: Iterator[bytes]) -> Iterator[bytes]:
        kept = passed_over = 0
        for line, is_output in self._simulator.sift(lines) if self._simulator else zip(lines, repeat(True)):
            if not is_output or (self._ignore and self._ignores(line)):
                passed_over += 1
                continue
            kept += 1
            if passed_over:
                self._passed_over.append((kept, passed_over))
                passed_over = 0
            yield line

    def _ignores(self, line: bytes) -> bool:
        text = line.removesuffix(b"\n").decode("utf-8", "replace")
        ignored = any(pattern.search(text) for pattern in self._ignore)
        if ignored and _CELL.search(line):
            self._ignored_cells = True
        return ignored


@contextmanager
def stream_at(path: PathLike, ignore: Sequence[re.Pattern[str]] = (), name: str = "") -> Iterator[TextStream]:
    with open_input(path) as stream:
        yield TextStream(chunks_of(stream), name or display_name(path), ignore)


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, _CHUNK), b"")


def lines_in(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The lines in some pieces, with their ends. An endless line is cut into parts."""
    rest = b""
    for piece in pieces:
        lines = (rest + piece).splitlines(keepends=True)
        goes_on = lines and not lines[-1].endswith(b"\n") and len(lines[-1]) < _LONGEST_LINE
        rest = lines.pop() if goes_on else b""
        yield from lines
    if rest:
        yield rest


def _peek(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    first = bytearray()
    for piece in pieces:
        first += piece
        if len(first) >= HEAD:
            break
    return bytes(first[:HEAD]), chain([bytes(first)], pieces)


def _as_text(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    head, chunks = _peek(chunks)
    if tape := detect_container(head):
        return (f"{line}\n".encode() for line in printed_lines(head, chunks, tape, name))
    return _as_utf8(chunks, detect_encoding(head), name)


def _as_utf8(pieces: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    """Text as UTF-8, with LF for every line end. Decoding is slow, so plain pieces pass as they are."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), translate=True)
    plain = encoding == "utf-8-sig"
    try:
        for piece in pieces:
            plain = plain and b"\r" not in piece and not piece.startswith(codecs.BOM_UTF8)
            yield piece if plain else decoder.decode(piece).encode("utf-8", "replace")
        yield decoder.decode(b"", final=True).encode("utf-8", "replace")
    except UnicodeError as error:
        raise InputError(f"{name}: not a printout: {error}") from None
