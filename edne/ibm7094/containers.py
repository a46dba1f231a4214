"""The file formats in which simulators store tapes and cards. A format is detected from the content, not the name.

In every format, a byte holds six data bits and a parity bit. The parity is even for text and odd for binary data.

    P7B            The first byte of each record has its top bit set. A tape mark is the single byte 217 octal.
    SIMH tape      Each record is stored between two copies of its length. A length of zero is a tape mark.
    Column binary  P7B in odd parity, with one record for each card and two bytes for each column.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from edne.errors import InputError

EVEN_PARITY_BYTES = bytes(byte for byte in range(128) if byte.bit_count() % 2 == 0)
ODD_PARITY_BYTES = bytes(byte for byte in range(128) if byte.bit_count() % 2 == 1)

_MAX_RECORD_LENGTH = 65_535
_TOO_LONG_MESSAGE = f"the record is longer than {_MAX_RECORD_LENGTH:,} characters, the limit for a tape record"
_TAPE_MARK = b""
_NO_HOLES = 0o100  # half of a blank card column, in odd parity
_P7B_MARK = b"\x8f"
_P7B_RECORD = re.compile(rb"[\x80-\xff][\x00-\x7f]*")
# Special values in the length field of a SIMH tape record.
_SIMH_END_OF_MEDIUM = 0xFFFFFFFF
_SIMH_ERASE_GAP = 0xFFFFFFFE
_SIMH_BAD_RECORD_FLAG = 0x80000000


class Container(Enum):
    """The file format of a tape or card image."""

    P7B = auto()
    SIMH = auto()
    COLUMN_BINARY = auto()


class TapeRecord(NamedTuple):
    """One record of a tape, or one card of a column-binary file."""

    place: str  # the location for messages, such as "job.tap, record 3"
    data: bytes  # empty for a tape mark


class _DamagedRecordError(Exception):
    """The record being read is damaged. `read_records` adds its location to the message."""


def detect_container(head: bytes) -> Container | None:
    """Detect the format of a tape or card image from a file's first bytes. Return None for any other file."""
    if _is_simh_tape(head):  # tested first, because a SIMH length may also begin with a byte whose top bit is set
        return Container.SIMH
    first_record = _P7B_RECORD.match(head.lstrip(_P7B_MARK))
    # Unicode text may also begin with a byte whose top bit is set, but another such byte follows immediately.
    if not first_record or len(first_record[0]) == 1:
        return None
    data = _p7b_data(first_record[0])
    if _mostly_has_parity(EVEN_PARITY_BYTES, data):
        return Container.P7B
    if _mostly_has_parity(ODD_PARITY_BYTES, data) and _NO_HOLES in data:  # ASCII blanks also have odd parity
        return Container.COLUMN_BINARY
    return None


def read_records(chunks: Iterable[bytes], container: Container, name: str) -> Iterator[TapeRecord]:
    """Yield the records and tape marks of an image that arrives in chunks, using constant memory.

    Records are numbered from 1, without counting tape marks. `name` is the file's name in messages. A damaged record
    raises InputError.
    """
    unit = "card" if container is Container.COLUMN_BINARY else "record"
    if container is Container.SIMH:
        unpack = _read_simh_records
    else:
        unpack = _read_p7b_records
    number = 1
    try:
        for data in unpack(iter(chunks)):
            yield TapeRecord(f"{name}, {unit} {number}", data)
            if data != _TAPE_MARK:
                number += 1
    except _DamagedRecordError as damage:
        raise InputError(f"{name}, {unit} {number}: {damage}") from None


def _is_simh_tape(head: bytes) -> bool:
    """Return True if a file's first bytes look like a SIMH tape.

    The first record's length should be repeated after its data. In case the tape is truncated or damaged at that
    point, data that mostly has even parity is also accepted.
    """
    start = 0
    while start < len(head) and _little_endian_integer(head[start : start + 4]) in (0, _SIMH_ERASE_GAP):
        start += 4
    length_field = head[start : start + 4]
    length = _little_endian_integer(length_field) & ~_SIMH_BAD_RECORD_FLAG
    data = head[start + 4 : start + 4 + length]
    if not data or length > _MAX_RECORD_LENGTH:
        return False
    data_end = start + 4 + length + length % 2  # records are padded to an even length
    return head.startswith(length_field, data_end) or _mostly_has_parity(EVEN_PARITY_BYTES, data)


def _mostly_has_parity(valid_bytes: bytes, data: bytes) -> bool:
    """Return True if at least 90% of the bytes of `data` are among `valid_bytes`.

    The margin is a heuristic. It lets an image with a few bad characters still be recognised.
    """
    bad_bytes = data.translate(None, valid_bytes)
    return 10 * len(bad_bytes) <= len(data)


def _read_p7b_records(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield the data of each record in a P7B file, and empty bytes for each tape mark."""
    unfinished = b""
    for chunk in chunks:
        *complete, unfinished = _P7B_RECORD.findall(unfinished + chunk)
        yield from map(_p7b_data, complete)
        if len(unfinished) > _MAX_RECORD_LENGTH:
            raise _DamagedRecordError(_TOO_LONG_MESSAGE)
    yield _p7b_data(unfinished)


def _p7b_data(record: bytes) -> bytes:
    """Return a P7B record's data without its start-of-record bit, or empty bytes for a tape mark."""
    if record == _P7B_MARK:
        return _TAPE_MARK
    return bytes([record[0] & 0x7F]) + record[1:]


def _read_simh_records(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield the data of each record on a SIMH tape, and empty bytes for each tape mark."""
    buffer = bytearray()

    def fill_buffer(size: int) -> bool:
        """Read chunks until the buffer holds `size` bytes. Return False if the file ends first."""
        while len(buffer) < size:
            chunk = next(chunks, None)
            if chunk is None:
                return False
            buffer.extend(chunk)
        return True

    def read_exactly(size: int) -> bytes:
        if not fill_buffer(size):
            raise _DamagedRecordError("the tape is truncated within this record")
        data = bytes(buffer[:size])
        del buffer[:size]
        return data

    while fill_buffer(1):
        length = _little_endian_integer(read_exactly(4))
        if length == _SIMH_END_OF_MEDIUM:
            yield _TAPE_MARK
            return
        if length == 0:
            yield _TAPE_MARK
        elif length == _SIMH_ERASE_GAP:
            continue
        elif length & _SIMH_BAD_RECORD_FLAG:
            raise _DamagedRecordError("the tape image marks this record as bad")
        elif length > _MAX_RECORD_LENGTH:
            raise _DamagedRecordError(_TOO_LONG_MESSAGE)
        else:
            padded = read_exactly(length + length % 2)
            if _little_endian_integer(read_exactly(4)) != length:
                raise _DamagedRecordError("the tape is damaged: the length markers before and after this record differ")
            yield padded[:length]


def _little_endian_integer(four_bytes: bytes) -> int:
    return int.from_bytes(four_bytes, "little")
