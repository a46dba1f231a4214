"""Hidden files that a run holds while it lives. The system lets go of them when it dies, however it dies.

On Windows an open file cannot be removed, which is all the lock that is needed. Elsewhere it is locked with flock.
"""

import os
import sys
from contextlib import suppress
from typing import BinaryIO

if sys.platform != "win32":
    import fcntl


def claim(path: str) -> BinaryIO:
    """Make a file and hold it until it is closed. Raises FileExistsError if there is one."""
    while True:
        stream = open(path, "xb")  # noqa: SIM115
        if sys.platform != "win32":
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(stream, fcntl.LOCK_EX)
        if _still_at(path, stream):  # another run may have swept it away before it was locked
            return stream
        stream.close()


def release(path: str, stream: BinaryIO) -> None:
    """Remove a file that we hold, without a moment in which the name could be another run's and still be removed."""
    with suppress(OSError):
        if sys.platform == "win32":
            stream.close()
        os.remove(path)
    with suppress(OSError):
        stream.close()


def sweep(path: str) -> None:
    """Remove a file that no living run holds."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.remove(path)
        elif os.path.isfile(path):
            with open(path, "rb") as stream:
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                if _still_at(path, stream):
                    os.remove(path)


def _still_at(path: str, stream: BinaryIO) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(stream.fileno()))
    except FileNotFoundError:
        return False
