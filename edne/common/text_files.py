"""Reading of users' text files in any encoding and with any line endings, and safe quoting of their text."""

import codecs
import os
import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from edne.errors import InputError, Option

PathLike = str | os.PathLike[str]
MEGABYTE = 10**6

# UTF-32 comes first, because its little-endian mark starts with the same bytes as the mark of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NON_FILE_CODECS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")
# These control bytes never occur in text. Tabs, line endings, form feeds, Ctrl-Z, and the shift and escape bytes of
# East Asian encodings do, so they are left out.
_BINARY_BYTES = bytes((*range(0x09), *range(0x10, 0x1A)))
_ENCODING_SAMPLE_BYTES = 4096
_CHUNK_BYTES = 120_000


def display_name(path: PathLike) -> str:
    """Return the name by which messages refer to a file, which is "standard input" for "-"."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"path must be a file name, not {path!r:.40}")
    return "standard input" if path == "-" else os.fsdecode(path)


@contextmanager
def open_input(path: PathLike) -> Iterator[BinaryIO]:
    """Open a file, or standard input for "-", to read bytes. Raise InputError if it cannot be opened."""
    if path == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        yield sys.stdin.buffer
        return
    try:
        stream = open(path, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{display_name(path)}: cannot be read: {error.strerror}") from None
    with stream:
        yield stream


def read_bytes(path: PathLike, limit: int) -> bytes:
    """Read at most `limit` + 1 bytes of a file, which is enough for `check_size` to reject an endless stream."""
    with open_input(path) as stream:
        return stream.read(limit + 1)


def check_size(data: bytes | str, limit: int, name: str, kind: str) -> None:
    """Raise InputError if the data are longer than `limit`. `kind` names the type of file, such as "a deck"."""
    if len(data) > limit:
        raise InputError(f"{name}: the file is larger than {limit // MEGABYTE} MB, the limit for {kind}")


def detect_encoding(head: bytes) -> str:
    """Return the Unicode encoding that a file's first bytes indicate, or else UTF-8.

    A byte-order mark settles the encoding. UTF-16 without a mark is recognised by a zero in most alternate bytes.
    """
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    pairs = min(len(head), _ENCODING_SAMPLE_BYTES) // 2
    even_zeros = head[0 : 2 * pairs : 2].count(0)
    odd_zeros = head[1 : 2 * pairs : 2].count(0)
    if max(even_zeros, odd_zeros) > pairs / 2 and min(even_zeros, odd_zeros) < pairs / 20:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return "utf-8-sig"


def reject_binary(text: str, name: str) -> None:
    """Raise InputError, with the line number, if the text contains a control byte that only binary files have."""
    positions = [position for position in map(text.find, _BINARY_BYTES.decode()) if position >= 0]
    if positions:
        first = min(positions)
        line = text.count("\n", 0, first) + 1
        byte = ord(text[first])
        raise InputError(f"{name}: this is a binary file, not text (line {line} contains the byte {byte:#04x})")


def decode_lines(data: bytes | str, name: str) -> list[str]:
    """Decode the contents of a text file, and return its lines without their endings."""
    text = _normalise_text(data, name)
    return text.removesuffix("\n").split("\n") if text else []


def to_utf8(data: bytes, name: str, encoding: str | None = None) -> bytes:
    """Convert the contents of a text file to UTF-8, with LF at the end of every line.

    The encoding is detected unless `encoding` names it. Plain ASCII is not decoded at all, because decoding is slow.
    """
    if encoding is not None or not data.isascii() or _has_unusual_control_bytes(data):
        text = data if encoding is None else _decode_named(encoding, data, name)
        data = _normalise_text(text, name).encode("utf-8", "replace")
    elif b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data if data.endswith(b"\n") else data + b"\n"


def needs_code_page(data: bytes) -> bool:
    """Return True if a text file is in neither ASCII nor Unicode, so that its code page has to be guessed."""
    if data.isascii() or detect_encoding(data) != "utf-8-sig":
        return False
    is_valid_utf8 = data.decode(errors="ignore").encode() == data
    return not is_valid_utf8


def split_into_chunks(data: bytes) -> list[NDArray[np.uint8]]:
    """Split bytes into arrays that fit in the processor's cache, which makes scanning a long file faster."""
    return np.array_split(np.frombuffer(data, np.uint8), 1 + len(data) // _CHUNK_BYTES)


def printable(text: str) -> str:
    """Replace each unprintable character with "?", so that a user's text is safe to show in a terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def quote_for_shell(argument: str) -> str:
    """Quote an argument, if necessary, so that it can be pasted into this system's shell, which is cmd on Windows."""
    argument = printable(argument)
    if re.fullmatch(r"(?:[\w@+=:./-]|!=)+", argument):
        return argument
    if sys.platform != "win32":
        if re.search(r'[$`\\"!]', argument):  # These keep their special meaning inside double quotes.
            return shlex.quote(argument)
        return f'"{argument}"'
    # Windows needs each quotation mark doubled, and also any backslashes that come before one.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", argument).replace('"', '""') + '"'


def join_first(texts: Sequence[str], limit: int) -> str:
    """Join the first `limit` texts with commas, and add "..." if there are more."""
    if len(texts) > limit:
        texts = [*texts[:limit], "..."]
    return ", ".join(texts)


def _has_unusual_control_bytes(data: bytes) -> bool:
    """Return True if there is a byte below 32, other than those from tab (9) to carriage return (13)."""
    for chunk in split_into_chunks(data):
        # Bytes below 14 wrap around to large values, so a single minimum finds the bytes from 14 to 31.
        above_return = chunk - np.uint8(14)
        if chunk.min(initial=255) < 9 or above_return.min(initial=255) < 32 - 14:
            return True
    return False


def _normalise_text(data: bytes | str, name: str) -> str:
    """Decode a file, convert its line endings to LF, and remove byte-order marks and a final Ctrl-Z."""
    text = data if isinstance(data, str) else _decode_detected(data, name)
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    reject_binary(text, name)
    trimmed = text.rstrip("\n")
    if trimmed.endswith("\x1a"):
        return trimmed.rstrip("\x1a")
    return text


def _decode_detected(data: bytes, name: str) -> str:
    """Decode a file in the encoding that its first bytes indicate."""
    encoding = detect_encoding(data)
    if encoding == "utf-8-sig":
        # Bytes that are not UTF-8 are read as Windows-1252.
        # That is safe for numbers, because digits and separators are the same in every legacy code page.
        codecs.register_error("edne.legacy", _decode_error_as_cp1252)
        return data.decode(encoding, "edne.legacy")
    if len(data) % 2:
        data = data.removesuffix(b"\x1a")  # Some tools append Ctrl-Z as a single byte, even to UTF-16.
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"{name}: the {encoding.upper()} text is damaged at byte {error.start}") from None


def _decode_named(encoding: str, data: bytes, name: str) -> str:
    """Decode a file in the encoding that the user named. Raise InputError if the name or the data do not fit."""
    try:
        codec = codecs.lookup(encoding).name
        "0".encode(codec)  # This fails for codecs that are not text encodings, such as base64.
    except (LookupError, TypeError, ValueError):
        codec = None
    if codec is None or codec in _NON_FILE_CODECS:
        raise InputError(
            Option("--encoding"), f" must name a text encoding, such as shift_jis or cp1251, not {encoding!r:.40}"
        )
    if data.startswith((codecs.BOM_UTF8, *dict(_BYTE_ORDER_MARKS))) and not codec.startswith("utf"):
        raise InputError(
            f"{name}: the file starts with a Unicode byte-order mark, so it is not in {codec}. Leave out ",
            Option("--encoding"),
            ".",
        )
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = len(decode_lines(error.object[: error.start].decode(codec, "replace") + ".", name))
        problem = f"the byte {error.object[error.start]:#04x} is not valid in {codec}"
        raise InputError(
            f"{name}, line {line}: {problem}. Try a different ", Option("--encoding"), ", or leave it out."
        ) from None


def _decode_error_as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Handle a UTF-8 decoding error by reading the offending bytes as Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end
