"""Files written whole or not at all, and never over an input."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from edne.errors import InputError

_STDIN, _STDOUT = 0, 1


@contextmanager
def output(path: str, source: str) -> Iterator[BinaryIO]:
    """Standard output for "-", or a file that appears only when all has gone well."""
    existing = _status(_STDOUT if path == "-" else path)
    is_file = existing is not None and stat.S_ISREG(existing.st_mode)
    if is_file and _same(existing, _status(_STDIN if source == "-" else source)):
        raise InputError(f"{source if path == '-' else path}: this is the input, and will not be written over")
    if path == "-" or _same(existing, _status(_STDOUT)):
        yield sys.stdout.buffer
    elif existing and not is_file:  # a device or a pipe cannot be replaced
        with open(path, "wb") as stream:
            yield stream
    else:
        with _replacing(path, existing) as stream:
            yield stream


@contextmanager
def _replacing(path: str, existing: os.stat_result | None) -> Iterator[BinaryIO]:
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".edne-{os.urandom(6).hex()}")
    try:
        if not os.path.basename(path):
            raise OSError(errno.EISDIR, "not a file name")
        if existing and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        with open(draft, "xb") as stream:
            yield stream
        if existing:
            os.chmod(draft, stat.S_IMODE(existing.st_mode))
        os.replace(draft, target)
    except OSError as error:
        if error.filename not in (None, draft):
            raise
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError):
            os.remove(draft)


def _status(file: str | int) -> os.stat_result | None:
    try:
        return os.stat(file)
    except OSError:
        return None


def _same(a: os.stat_result | None, b: os.stat_result | None) -> bool:
    return a is not None and b is not None and os.path.samestat(a, b)
