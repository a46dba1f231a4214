"""A buffered stream of bytes that supports look-ahead and tracks its line number."""

from collections.abc import Iterable, Iterator

_MAX_PARTIAL_LINE_BYTES = 1000


class Lookahead:
    """A reader of a sequence of byte strings, in which the caller peeks at text and then consumes it.

    `line` is the current line number, from 1. `partial_line` is the text consumed since the last newline, limited to
    its last 1,000 bytes.
    """

    def __init__(self, pieces: Iterable[bytes | bytearray]) -> None:
        self._pieces = iter(pieces)
        self._buffer = b""
        self._position = 0
        self.line = 1
        self.partial_line = b""

    def peek(self, length: int) -> bytes:
        """Return up to `length` of the next bytes, without consuming them."""
        self._fill_buffer(length)
        return self._buffer[self._position : self._position + length]

    def peek_view(self, length: int) -> memoryview:
        """Return a view of up to `length` of the next bytes, without copying or consuming them."""
        self._fill_buffer(length)
        return memoryview(self._buffer)[self._position : self._position + length]

    def peek_lines(self, max_bytes: int) -> Iterator[bytes]:
        """Yield the next lines with their newlines, up to about `max_bytes` in total, without consuming them.

        The caller must not consume anything until it has finished iterating.
        """
        offset = 0
        while offset < max_bytes:
            line_end = self._buffer.find(b"\n", self._position + offset) + 1
            buffered = len(self._buffer) - self._position
            if line_end:
                yield self._buffer[self._position + offset : line_end]
                offset = line_end - self._position
            elif buffered >= max_bytes or not self._fill_buffer(2 * buffered + 1):
                if offset < buffered:
                    yield self._buffer[self._position + offset :]
                return

    def consume(self, text: bytes) -> None:
        """Advance past `text`, which the caller has already peeked at."""
        self._position += len(text)
        self.line += text.count(b"\n")
        _, newline, partial_line = text.rpartition(b"\n")
        if not newline:
            partial_line = self.partial_line + partial_line
        self.partial_line = partial_line.strip(b"\f")[-_MAX_PARTIAL_LINE_BYTES:]

    def consume_if_next(self, text: bytearray, line_count: int) -> bool:
        """Advance past `text`, which is `line_count` complete lines, if it comes next. Return True if it did."""
        self._fill_buffer(len(text))
        if not self._buffer.startswith(text, self._position):
            return False
        self._position += len(text)
        self.line += line_count
        self.partial_line = b""
        return True

    def prepend(self, text: bytes) -> None:
        """Insert `text` so that it is read next."""
        self._buffer = text + self._buffer[self._position :]
        self._position = 0

    def _fill_buffer(self, length: int) -> bool:
        """Read until `length` unconsumed bytes are buffered or the stream ends. Return True if anything was read."""
        shortfall = self._position + length - len(self._buffer)
        if shortfall <= 0:
            return False
        new_pieces = []
        for piece in self._pieces:
            new_pieces.append(piece)
            shortfall -= len(piece)
            if shortfall <= 0:
                break
        if new_pieces:
            unconsumed = memoryview(self._buffer)[self._position :]
            self._buffer = b"".join([unconsumed, *new_pieces])
            self._position = 0
        return bool(new_pieces)
