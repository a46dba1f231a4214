"""Users' files as lines of text, however they were saved."""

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

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")
# Tabs, line ends, form feeds, Ctrl-Z and the shifts and escapes of East Asian encodings all occur in text.
_BINARY = bytes((*range(0x09), *range(0x10, 0x1A)))


def display_name(path: PathLike) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"path must be a file's name, not {path!r:.40}")
    return "standard input" if path == "-" else os.fsdecode(path)


@contextmanager
def open_input(path: PathLike) -> Iterator[BinaryIO]:
    """A file, or standard input for "-"."""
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
    """Up to one byte more than the limit, which is enough for `check_size` to refuse an endless stream."""
    with open_input(path) as stream:
        return stream.read(limit + 1)


def check_size(data: bytes | str, limit: int, name: str, kind: str) -> None:
    if len(data) > limit:
        raise InputError(f"{name}: larger than {limit // MEGABYTE} MB, the limit for {kind}")


def detect_encoding(head: bytes) -> str:
    """The Unicode encoding that a file's first bytes mark, or betray by a zero in every other place."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    pairs = min(len(head), 4096) // 2
    even, odd = head[0 : 2 * pairs : 2].count(0), head[1 : 2 * pairs : 2].count(0)
    if max(even, odd) > pairs / 2 and min(even, odd) < pairs / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def reject_binary(text: str, name: str) -> None:
    if places := [place for place in map(text.find, _BINARY.decode()) if place >= 0]:
        line, byte = text.count("\n", 0, min(places)) + 1, ord(text[min(places)])
        raise InputError(f"{name}: a binary file, not text: line {line} holds the byte {byte:#04x}")


def decode_lines(data: bytes | str, name: str) -> list[str]:
    """The lines of a text file, without their ends."""
    text = _plain_text(data, name)
    return text.removesuffix("\n").split("\n") if text else []


def to_utf8(data: bytes, name: str, encoding: str | None = None) -> bytes:
    """A text file in UTF-8, with LF at the end of every line. Most are so already, and decoding is slow."""
    if encoding is not None or not data.isascii() or _has_controls(data):
        text = data if encoding is None else _decode_as(encoding, data, name)
        data = _plain_text(text, name).encode("utf-8", "replace")
    elif b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data if data.endswith(b"\n") else data + b"\n"


def needs_code_page(data: bytes) -> bool:
    """Whether a text file is not in Unicode, so that its letters have to be guessed."""
    return not data.isascii() and detect_encoding(data) == "utf-8-sig" and data.decode(errors="ignore").encode() != data


def split_into_chunks(data: bytes) -> list[NDArray[np.uint8]]:
    """Small enough for the cache. Without these, a long file is read no faster than by pandas."""
    return np.array_split(np.frombuffer(data, np.uint8), 1 + len(data) // 120_000)


def printable(text: str) -> str:
    """Users' text made safe for a terminal, one character for one."""
    return "".join(character if character.isprintable() else "?" for character in text)


def quote_for_shell(argument: str) -> str:
    """An argument in advice, quoted if this system's shell needs that. On Windows the shell is cmd."""
    argument = printable(argument)
    if re.fullmatch(r"(?:[\w@+=:./-]|!=)+", argument):
        return argument
    if sys.platform != "win32":
        return shlex.quote(argument) if re.search(r'[$`\\"!]', argument) else f'"{argument}"'
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", argument).replace('"', '""') + '"'


def join_first(texts: Sequence[str], most: int) -> str:
    """With commas between them, and dots for any that are left out."""
    return ", ".join([*texts[:most], "..."] if len(texts) > most else texts)


def _has_controls(data: bytes) -> bool:
    """Other than those from tab to carriage return."""
    for part in split_into_chunks(data):
        above_return = part - np.uint8(14)  # smaller bytes wrap round, and so one minimum finds those from 14 to 31
        if part.min(initial=255) < 9 or above_return.min(initial=255) < 32 - 14:
            return True
    return False


def _plain_text(data: bytes | str, name: str) -> str:
    """With LF for every line end, and without byte-order marks or a final Ctrl-Z."""
    text = data if isinstance(data, str) else _decode(data, name)
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    reject_binary(text, name)
    trimmed = text.rstrip("\n")
    return trimmed.rstrip("\x1a") if trimmed.endswith("\x1a") else text


def _decode(data: bytes, name: str) -> str:
    encoding = detect_encoding(data)
    if encoding == "utf-8-sig":
        # Stray bytes are read as Windows-1252. Digits and separators are the same in every legacy code page.
        codecs.register_error("edne.legacy", _as_legacy)
        return data.decode(encoding, "edne.legacy")
    if len(data) % 2:
        data = data.removesuffix(b"\x1a")  # a Ctrl-Z that a tool appended as one byte
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"{name}: damaged {encoding.upper()} text at byte {error.start}") from None


def _decode_as(encoding: str, data: bytes, name: str) -> str:
    try:
        codec = codecs.lookup(encoding).name
        "0".encode(codec)  # which refuses those that are not for text, such as base64
    except (LookupError, TypeError, ValueError):
        codec = None
    if codec is None or codec in _NOT_FOR_FILES:
        raise InputError(f"encoding must be Python's name for one, such as shift_jis or cp1251, not {encoding!r:.40}")
    if data.startswith((codecs.BOM_UTF8, *dict(_MARKS))) and not codec.startswith("utf"):
        raise InputError(
            f"{name}: it is marked as Unicode, so it is not in {codec}. Leave out ", Option("--encoding"), "."
        )
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = len(decode_lines(error.object[: error.start].decode(codec, "replace") + ".", name))
        problem = f"the byte {error.object[error.start]:#04x} is not text in {codec}"
        raise InputError(
            f"{name}, line {line}: {problem}. Name another ", Option("--encoding"), ", or leave it out."
        ) from None


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end
