"""Files written whole or not at all, and never over an input."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from edne.cli.files.locks import claim, release, sweep
from edne.cli.signals import uninterrupted
from edne.errors import InputError

_STDIN, _STDOUT = 0, 1
_DRAFT = re.compile(r"\.edne-[0-9a-f]{12}")


@contextmanager
def output(path: str, *sources: str) -> Iterator[BinaryIO]:
    """Standard output for "-", or a file that appears only when all has gone well."""
    existing = _status(_STDOUT if path == "-" else path)
    is_file = existing is not None and stat.S_ISREG(existing.st_mode)
    is_device_or_pipe = existing is not None and not is_file
    if is_file:
        _refuse_inputs(path, existing, sources)
    if path == "-" or _same(existing, _status(_STDOUT)):
        yield sys.stdout.buffer
    elif is_device_or_pipe or _is_windows_device(path):  # these cannot be replaced
        with open(path, "wb") as stream:
            yield stream
    else:
        with _replacing(path, existing) as stream:
            yield stream


def _refuse_inputs(path: str, existing: os.stat_result | None, sources: Iterable[str]) -> None:
    for source in sources:
        if _same(existing, _status(_STDIN if source == "-" else source)):
            raise InputError(f"{source if path == '-' else path}: this is the input, and will not be written over")


@contextmanager
def _replacing(path: str, existing: os.stat_result | None) -> Iterator[BinaryIO]:
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    draft = os.path.join(folder, f".edne-{os.urandom(6).hex()}")
    try:
        if not os.path.basename(path):
            raise OSError(errno.EISDIR, "not a file name")
        if existing and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        _sweep_drafts(folder)
        with ExitStack() as held:
            with uninterrupted():
                stream = claim(draft)
                held.callback(release, draft, stream)
            yield stream
            stream.flush()
            if existing:
                os.chmod(draft, stat.S_IMODE(existing.st_mode))
            if sys.platform == "win32":  # where an open file cannot be renamed
                stream.close()
            os.replace(draft, target)
    except OSError as error:
        if error.filename not in (None, draft) or isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _sweep_drafts(folder: str) -> None:
    """Remove the drafts of runs that were killed."""
    with suppress(OSError):
        for name in filter(_DRAFT.fullmatch, os.listdir(folder)):
            sweep(os.path.join(folder, name))


def _is_windows_device(path: str) -> bool:
    """Whether a path names a device such as NUL, of which stat may know nothing."""
    return sys.platform == "win32" and (os.path.basename(path).upper() in ("NUL", "CON") or path.startswith("\\\\.\\"))


def _status(file: str | int) -> os.stat_result | None:
    try:
        return os.stat(file)
    except OSError:
        return None


def _same(a: os.stat_result | None, b: os.stat_result | None) -> bool:
    # Windows gives every device and pipe the number 0.
    return a is not None and b is not None and a.st_ino != 0 and os.path.samestat(a, b)
