"""A printout, written to a file in few calls, and at any place in it."""

import os
import stat
import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import BinaryIO

import numpy as np

Piece = bytes | bytearray

_BYTES_AT_ONCE = 2_000_000
_KEPT_MEMORY = 30_000_000
_PIECES_AT_ONCE = 1000  # systems take at most 1024 in one call


def spool(pieces: Iterator[Piece], stream: BinaryIO) -> None:
    stream.flush()
    if is_plain_file(stream):
        stream.seek(write_at(pieces, stream, stream.tell()))
    else:
        stream.writelines(pieces)
        stream.flush()


def is_plain_file(stream: BinaryIO) -> bool:
    """One that can be written at any place. Other systems than Linux get the ordinary way."""
    if sys.platform != "linux" or not stream.seekable():
        return False
    import fcntl

    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode) and not fcntl.fcntl(stream, fcntl.F_GETFL) & os.O_APPEND
    except OSError:  # a stream in memory
        return False


def write_at(pieces: Iterator[Piece], stream: BinaryIO, place: int) -> int:
    """Returns where they end."""
    np.empty(_KEPT_MEMORY, np.uint8)  # once glibc has freed a block this large, it stops giving smaller ones back
    while batch := _next_batch(pieces):
        written = os.pwritev(stream.fileno(), batch, place)
        if written < sum(map(len, batch)):  # a full disk, most likely, which the next try will report
            pieces = chain([b"".join(batch)[written:]], pieces)
        place += written
    return place


def _next_batch(pieces: Iterator[Piece]) -> list[Piece]:
    batch, size = [], 0
    for piece in islice(pieces, _PIECES_AT_ONCE):
        batch.append(piece)
        if (size := size + len(piece)) >= _BYTES_AT_ONCE:
            break
    return batch
