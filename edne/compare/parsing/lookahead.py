"""A stream of bytes with look-ahead, which knows its line."""

from collections.abc import Iterable, Iterator

_REMEMBERED = 1000  # bytes of a line that has not ended


class Lookahead:
    def __init__(self, pieces: Iterable[bytes | bytearray]) -> None:
        self._pieces, self._buffer, self._at = iter(pieces), b"", 0
        self.line = 1
        self.open_line = b""  # the end of what was taken since the last line end

    def ahead(self, length: int) -> bytes:
        self._load(length)
        return self._buffer[self._at : self._at + length]

    def view(self, length: int) -> memoryview:
        """What lies ahead, without a copy."""
        self._load(length)
        return memoryview(self._buffer)[self._at : self._at + length]

    def lines_ahead(self, most_bytes: int) -> Iterator[bytes]:
        """The lines to come, with their ends. Take nothing until the last that is wanted has come."""
        start = 0
        while start < most_bytes:
            end = self._buffer.find(b"\n", self._at + start) + 1
            loaded = len(self._buffer) - self._at
            if end:
                yield self._buffer[self._at + start : end]
                start = end - self._at
            elif loaded >= most_bytes or not self._load(2 * loaded + 1):
                if start < loaded:
                    yield self._buffer[self._at + start :]
                return

    def take(self, text: bytes) -> None:
        """Move past text that was seen ahead."""
        self._at += len(text)
        self.line += text.count(b"\n")
        _, line_end, rest = text.rpartition(b"\n")
        open_line = rest if line_end else self.open_line + rest
        self.open_line = open_line.strip(b"\f")[-_REMEMBERED:]

    def skip(self, text: bytearray, lines: int) -> bool:
        """Move past these whole lines, if they come next."""
        self._load(len(text))
        if not self._buffer.startswith(text, self._at):
            return False
        self._at += len(text)
        self.line += lines
        self.open_line = b""
        return True

    def put_back(self, text: bytes) -> None:
        self._buffer, self._at = text + self._buffer[self._at :], 0

    def _load(self, length: int) -> bool:
        """Have this much ahead, if the stream has it. Returns whether any more came."""
        short = self._at + length - len(self._buffer)
        if short <= 0:
            return False
        more = []
        for piece in self._pieces:
            more.append(piece)
            short -= len(piece)
            if short <= 0:
                break
        if more:
            self._buffer, self._at = b"".join([memoryview(self._buffer)[self._at :], *more]), 0
        return bool(more)
