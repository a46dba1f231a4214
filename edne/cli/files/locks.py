"""Files that a run keeps locked while it lives, so that other runs can tell them from abandoned ones.

The operating system releases the lock when the process ends, however it ends. On Windows an open file cannot be
removed, so keeping it open is enough. Elsewhere the file is locked with flock.
"""

import os
import sys
from contextlib import suppress
from typing import BinaryIO

if sys.platform != "win32":
    import fcntl


def create_locked(path: str) -> BinaryIO:
    """Create a file and return it open for writing, locked until it is closed. Raise FileExistsError if it exists."""
    while True:
        stream = open(path, "xb")  # noqa: SIM115
        if sys.platform != "win32":
            with suppress(OSError):  # Some network file systems do not support locks.
                fcntl.flock(stream, fcntl.LOCK_EX)
        if _path_names_stream(path, stream):  # Another run may have removed it before it was locked.
            return stream
        stream.close()


def remove_and_unlock(path: str, stream: BinaryIO) -> None:
    """Delete and close a file from `create_locked`, ignoring errors.

    The file is deleted while it is still locked. Otherwise another run could create a file of the same name in between,
    and that file would be deleted instead. On Windows the file must be closed first, but another run's open file cannot
    be deleted there.
    """
    with suppress(OSError):
        if sys.platform == "win32":
            stream.close()
        os.remove(path)
    with suppress(OSError):
        stream.close()


def remove_if_abandoned(path: str) -> None:
    """Delete a file unless a running process holds its lock. Ignore errors."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.remove(path)
        elif os.path.isfile(path):
            with open(path, "rb") as stream:
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                if _path_names_stream(path, stream):
                    os.remove(path)


def _path_names_stream(path: str, stream: BinaryIO) -> bool:
    """Return True if `path` still names the file that `stream` has open."""
    try:
        return os.path.samestat(os.stat(path), os.fstat(stream.fileno()))
    except FileNotFoundError:
        return False
