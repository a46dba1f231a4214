"""A long printout, written by a second thread while the first computes."""

import os
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

import numpy as np

Piece = bytes | bytearray

_BYTES_AT_ONCE = 2_000_000
_KEPT_MEMORY = 30_000_000
_PIECES_AT_ONCE = 1000  # systems take at most 1024 in one writev


def spool(pieces: Iterator[Piece], stream: BinaryIO) -> None:
    """Only files get the thread: it could stall on a pipe, and hold up Ctrl-C."""
    np.empty(_KEPT_MEMORY, np.uint8)  # once glibc has freed a block this large, it stops giving smaller ones back
    if stream.seekable() and hasattr(os, "writev"):
        stream.writelines(_next_batch(pieces))
        stream.flush()
        if batch := _next_batch(pieces):
            from concurrent.futures import ThreadPoolExecutor  # too slow to load for a small run

            with ThreadPoolExecutor(1) as writer:
                while batch:
                    writing, batch = writer.submit(_write, batch, stream), _next_batch(pieces)
                    writing.result()
    stream.writelines(pieces)
    stream.flush()


def _next_batch(pieces: Iterator[Piece]) -> list[Piece]:
    batch, size = [], 0
    for piece in islice(pieces, _PIECES_AT_ONCE):
        batch.append(piece)
        if (size := size + len(piece)) >= _BYTES_AT_ONCE:
            break
    return batch


def _write(batch: list[Piece], stream: BinaryIO) -> None:
    """In one call, so that the two threads seldom wait for each other."""
    written = os.writev(stream.fileno(), batch)
    if written < sum(map(len, batch)):  # a full disk, most likely, which the plain write will report
        stream.write(b"".join(batch)[written:])
        stream.flush()
