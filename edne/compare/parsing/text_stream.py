"""Streaming of a file as UTF-8 text for comparison, without a simulator's own lines or those that --ignore matches."""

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
from edne.compare.parsing.simulator_output import ClassifiedLines, SimulatorOutput, is_simulator_output
from edne.errors import InputError
from edne.ibm7094.containers import detect_container
from edne.ibm7094.simulator_images import decode_printout_lines

HEAD_BYTES = 65_536  # the number of bytes at the start of a file that are used to detect its format

_CHUNK_BYTES = 128_000  # large enough to need few reads, and small enough to stay in the CPU cache
_MAX_LINE_BYTES = 1_000_000
_PRINTED_NUMBER = re.compile(rb"\.[0-9]{7,}[EeDd][-+ ][0-9]")


class TextStream:
    """One side of a comparison, decoded to UTF-8 and filtered.

    `pieces` iterates once over all the text that is kept, and `head` is the start of that text. `name` identifies the
    source in messages. `is_filtered` is True if lines may have been skipped.
    """

    def __init__(self, chunks: Iterable[bytes | bytearray], name: str, ignore: Sequence[re.Pattern[str]] = ()) -> None:
        self.name = name
        self._ignore = ignore
        self._skipped_runs = deque[tuple[int, int]]()  # the number of the next kept line, and the lines skipped
        self._line_offset = 0
        self._has_ignored_numbers = False
        head, pieces = _peek_head(_decode_source(map(bytes, chunks), name))
        reject_binary(head.decode("latin-1"), name)
        self._simulator = SimulatorOutput(head, name) if is_simulator_output(head) else None
        self.is_filtered = bool(self._simulator or ignore)
        if self.is_filtered:
            pieces = self._filter_lines(split_lines(pieces))
        self.head, self.pieces = _peek_head(pieces)

    def notes(self) -> list[str]:
        """Return notes for the user about skipped lines. Call this after the text has been read."""
        notes = []
        if self._simulator:
            notes.append(self._simulator.note())
        if self._has_ignored_numbers:
            notes.append(f"--ignore matched lines of numbers in {self.name}, so those numbers were not compared")
        return notes

    def reason_for_no_cells(self) -> str:
        """Return a message if --ignore or a truncated job could explain why no cells were compared, and "" if not."""
        if self._has_ignored_numbers:
            return f"{self.name}: --ignore skips every line of numbers, so nothing is left to compare"
        if self._simulator and self._simulator.is_truncated:
            return f"{self.name}: the simulator's output ends before the program printed anything"
        return ""

    def original_line_number(self, kept_line: int) -> int:
        """Convert a line number in the filtered text to the line number in the file.

        Calls must come in increasing order, so that the record of earlier skipped lines can be discarded.
        """
        while self._skipped_runs and self._skipped_runs[0][0] <= kept_line:
            _, skipped = self._skipped_runs.popleft()
            self._line_offset += skipped
        return kept_line + self._line_offset

    def _filter_lines(self, lines: Iterator[bytes]) -> Iterator[bytes]:
        """Yield the program's own lines that no ignore pattern matches, and record where others were skipped."""
        classified: ClassifiedLines
        if self._simulator:
            classified = self._simulator.classify_lines(lines)
        else:
            classified = zip(lines, repeat(True))
        kept = 0
        skipped = 0
        for line, is_output in classified:
            if not is_output or (self._ignore and self._should_ignore(line)):
                skipped += 1
                continue
            kept += 1
            if skipped:
                self._skipped_runs.append((kept, skipped))
                skipped = 0
            yield line

    def _should_ignore(self, line: bytes) -> bool:
        """Return True if an ignore pattern matches the line, and remember if such a line held a printed number."""
        text = line.removesuffix(b"\n").decode("utf-8", "replace")
        is_ignored = any(pattern.search(text) for pattern in self._ignore)
        if is_ignored and _PRINTED_NUMBER.search(line):
            self._has_ignored_numbers = True
        return is_ignored


@contextmanager
def open_text_stream(path: PathLike, ignore: Sequence[re.Pattern[str]] = (), name: str = "") -> Iterator[TextStream]:
    """Open a file as a TextStream that skips the lines matching `ignore`. `name` replaces the path in messages."""
    with open_input(path) as stream:
        yield TextStream(read_chunks(stream), name or display_name(path), ignore)


def read_chunks(stream: IO[bytes]) -> Iterator[bytes]:
    """Return an iterator that reads a binary file in chunks until it ends."""
    return iter(partial(stream.read, _CHUNK_BYTES), b"")


def split_lines(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the lines in a stream of bytes, with their newlines. A line of over a megabyte may come in parts."""
    unfinished = b""
    for piece in pieces:
        lines = (unfinished + piece).splitlines(keepends=True)
        unfinished = b""
        if lines and not lines[-1].endswith(b"\n") and len(lines[-1]) < _MAX_LINE_BYTES:
            unfinished = lines.pop()
        yield from lines
    if unfinished:
        yield unfinished


def _peek_head(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Return the first HEAD bytes of a stream, and an iterator over the whole stream including those bytes."""
    start = bytearray()
    for piece in pieces:
        start += piece
        if len(start) >= HEAD_BYTES:
            break
    return bytes(start[:HEAD_BYTES]), chain([bytes(start)], pieces)


def _decode_source(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Convert a simulator's tape image, or text in any detected encoding, to a stream of UTF-8."""
    head, chunks = _peek_head(chunks)
    if container := detect_container(head):
        return (f"{line}\n".encode() for line in decode_printout_lines(head, chunks, container, name))
    return _transcode_to_utf8(chunks, detect_encoding(head), name)


def _transcode_to_utf8(pieces: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    """Yield text as UTF-8 with LF line endings. Decoding is slow, so text that is already so is passed through."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), translate=True)
    can_pass_through = encoding == "utf-8-sig"
    try:
        for piece in pieces:
            can_pass_through = can_pass_through and b"\r" not in piece and not piece.startswith(codecs.BOM_UTF8)
            if can_pass_through:
                yield piece
            else:
                yield decoder.decode(piece).encode("utf-8", "replace")
        yield decoder.decode(b"", final=True).encode("utf-8", "replace")
    except UnicodeError as error:
        raise InputError(f"{name}: not a printout: {error}") from None
