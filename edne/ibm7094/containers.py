"""The files in which simulators keep the records of a tape, or cards. They are known by content, not by name.

In all of them a byte is six bits of data and a parity bit, which is even for text and odd for binary.

    P7B            The first byte of each record has its top bit set. A tape mark is the lone byte 217 octal.
    SIMH tape      Each record stands between two copies of its length. A length of zero is a tape mark.
    Column binary  P7B in odd parity, with a record to a card and two bytes to a column.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from edne.errors import InputError

EVEN = bytes(byte for byte in range(128) if byte.bit_count() % 2 == 0)
ODD = bytes(byte for byte in range(128) if byte.bit_count() % 2 == 1)

_LONGEST_RECORD = 65_535
_TOO_LONG = f"longer than {_LONGEST_RECORD:,} characters, the limit for a tape record"
_TAPE_MARK = b""
_NO_HOLES = 0o100
_P7B_MARK = b"\x8f"
_P7B_RECORD = re.compile(rb"[\x80-\xff][\x00-\x7f]*")
_SIMH_END, _SIMH_GAP, _SIMH_BAD = 0xFFFFFFFF, 0xFFFFFFFE, 0x80000000


class Container(Enum):
    P7B = auto()
    SIMH = auto()
    COLUMN_BINARY = auto()


class TapeRecord(NamedTuple):
    place: str
    data: bytes  # empty for a tape mark


class _DamageError(Exception):
    """What is wrong with the tape record that comes next."""


def detect_container(head: bytes) -> Container | None:
    """The kind of image that a file's first bytes show. None for text, or anything else."""
    if _is_simh(head):  # first, since a length may begin with a high byte just as P7B does
        return Container.SIMH
    first = _P7B_RECORD.match(head.lstrip(_P7B_MARK))
    if not first or len(first[0]) == 1:  # Unicode may begin with a high byte too, but a second follows at once
        return None
    data = _p7b_data(first[0])
    if _mostly(EVEN, data):
        return Container.P7B
    if _mostly(ODD, data) and _NO_HOLES in data:  # a blank of text is odd too
        return Container.COLUMN_BINARY
    return None


def records(chunks: Iterable[bytes], container: Container, name: str) -> Iterator[TapeRecord]:
    """The tape records of an image, in flat memory. They count from 1, and tape marks are not counted."""
    unit = "card" if container is Container.COLUMN_BINARY else "record"
    unpack = _simh_records if container is Container.SIMH else _p7b_records
    number = 1
    try:
        for data in unpack(iter(chunks)):
            yield TapeRecord(f"{name}, {unit} {number}", data)
            if data != _TAPE_MARK:
                number += 1
    except _DamageError as damage:
        raise InputError(f"{name}, {unit} {number}: {damage}") from None


def _is_simh(head: bytes) -> bool:
    # The first length comes again after its data. If the tape is cut or damaged there, the parity must tell.
    start = 0
    while start < len(head) and _number(head[start : start + 4]) in (0, _SIMH_GAP):
        start += 4
    opening = head[start : start + 4]
    length = _number(opening) & ~_SIMH_BAD
    data = head[start + 4 : start + 4 + length]
    if not data or length > _LONGEST_RECORD:
        return False
    return head.startswith(opening, start + 4 + length + length % 2) or _mostly(EVEN, data)


def _mostly(parity: bytes, data: bytes) -> bool:
    """Whether nine bytes in ten have this parity, so that an image with a bad character is still known."""
    others = data.translate(None, parity)
    return 10 * len(others) <= len(data)


def _p7b_records(chunks: Iterator[bytes]) -> Iterator[bytes]:
    unfinished = b""
    for chunk in chunks:
        *whole, unfinished = _P7B_RECORD.findall(unfinished + chunk)
        yield from map(_p7b_data, whole)
        if len(unfinished) > _LONGEST_RECORD:
            raise _DamageError(_TOO_LONG)
    yield _p7b_data(unfinished)


def _p7b_data(record: bytes) -> bytes:
    if record == _P7B_MARK:
        return _TAPE_MARK
    return bytes([record[0] & 0x7F]) + record[1:]


def _simh_records(chunks: Iterator[bytes]) -> Iterator[bytes]:
    waiting = bytearray()

    def has(size: int) -> bool:
        while len(waiting) < size and (chunk := next(chunks, None)) is not None:
            waiting.extend(chunk)
        return len(waiting) >= size

    def take(size: int) -> bytes:
        if not has(size):
            raise _DamageError("the tape is cut off within this record")
        taken = bytes(waiting[:size])
        del waiting[:size]
        return taken

    while has(1):
        length = _number(take(4))
        if length == _SIMH_END:
            yield _TAPE_MARK
            return
        if length == 0:
            yield _TAPE_MARK
        elif length == _SIMH_GAP:
            continue
        elif length & _SIMH_BAD:
            raise _DamageError("the tape flags this record as bad")
        elif length > _LONGEST_RECORD:
            raise _DamageError(_TOO_LONG)
        else:
            padded = take(length + length % 2)
            if _number(take(4)) != length:
                raise _DamageError("the tape is damaged: the lengths before and after this record differ")
            yield padded[:length]


def _number(four_bytes: bytes) -> int:
    return int.from_bytes(four_bytes, "little")
