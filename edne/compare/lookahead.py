"""A stream of bytes with look-ahead, which knows its line."""

from collections.abc import Iterable

_REMEMBERED = 1000  # bytes of a line that has not ended


class Tape:
    def __init__(self, pieces: Iterable[bytes | bytearray]) -> None:
        self._pieces, self._buffer, self._at = iter(pieces), b"", 0
        self.line, self.open_line = 1, b""  # the end of what was taken since the last line end

    def ahead(self, length: int) -> bytes:
        self._load(length)
        return self._buffer[self._at : self._at + length]

    def view(self, length: int) -> memoryview:
        """What lies ahead, without a copy."""
        self._load(length)
        return memoryview(self._buffer)[self._at : self._at + length]

    def take(self, text: bytes) -> bytes:
        """Move past text that was seen ahead."""
        self._at += len(text)
        self.line += text.count(b"\n")
        last_end = text.rfind(b"\n")
        self.open_line = (self.open_line * (last_end < 0) + text[last_end + 1 :]).strip(b"\f")[-_REMEMBERED:]
        return text

    def skip(self, text: bytearray, lines: int) -> bool:
        """Move past these whole lines, if they come next."""
        self._load(len(text))
        if found := self._buffer.startswith(text, self._at):
            self._at, self.line, self.open_line = self._at + len(text), self.line + lines, b""
        return found

    def put_back(self, text: bytes) -> None:
        self._buffer, self._at = text + self._buffer[self._at :], 0

    def _load(self, length: int) -> None:
        if (short := self._at + length - len(self._buffer)) > 0:
            parts: list[bytes | bytearray | memoryview] = [memoryview(self._buffer)[self._at :]]
            while short > 0 and (piece := next(self._pieces, None)) is not None:
                parts.append(piece)
                short -= len(piece)
            if len(parts) > 1:
                self._buffer, self._at = b"".join(parts), 0
