"""Writing an output file completely or not at all, and never over an input file."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from edne.cli.files.locks import create_locked, remove_and_unlock, remove_if_abandoned
from edne.cli.signals import defer_signals
from edne.errors import InputError

_STDIN_FD = 0
_STDOUT_FD = 1
_DRAFT_NAME = re.compile(r"\.edne-[0-9a-f]{12}")


@contextmanager
def open_output(path: str, *input_paths: str, cleaned_folders: set[str] | None = None) -> Iterator[BinaryIO]:
    """Yield a binary stream for `path`, where "-" means standard output.

    A regular file is created or replaced only if the block ends without error. A device or pipe is written directly.
    Raise InputError if the destination is the same file as one of `input_paths`.

    The destination's folder is first searched for abandoned temporary files. To write many files in linear time, pass
    the same set as `cleaned_folders` for all of them, so that each folder is searched only once.
    """
    existing = _stat_or_none(_STDOUT_FD if path == "-" else path)
    is_file = existing is not None and stat.S_ISREG(existing.st_mode)
    is_device_or_pipe = existing is not None and not is_file
    if is_file:
        _reject_overwriting_input(path, existing, input_paths)
    if path == "-" or _is_same_file(existing, _stat_or_none(_STDOUT_FD)):
        yield sys.stdout.buffer
    elif is_device_or_pipe or _is_windows_device(path):  # These cannot be replaced by renaming.
        with open(path, "wb") as stream:
            yield stream
    else:
        with _replace_atomically(path, existing, set() if cleaned_folders is None else cleaned_folders) as stream:
            yield stream


def _reject_overwriting_input(path: str, existing: os.stat_result | None, input_paths: Iterable[str]) -> None:
    """Raise InputError if the output file, whose stat result is `existing`, is one of the inputs ("-" is stdin)."""
    for source in input_paths:
        if _is_same_file(existing, _stat_or_none(_STDIN_FD if source == "-" else source)):
            name = source if path == "-" else path
            raise InputError(
                f"{name}: this is an input file, so it will not be overwritten. Choose another output file."
            )


@contextmanager
def _replace_atomically(path: str, existing: os.stat_result | None, cleaned_folders: set[str]) -> Iterator[BinaryIO]:
    """Yield a hidden temporary file, and rename it to `path` if the block ends without error.

    `existing` is the stat result of the file being replaced, if any, whose permissions are kept. A failure to write is
    raised as InputError.
    """
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    draft = os.path.join(folder, f".edne-{os.urandom(6).hex()}")
    try:
        if not os.path.basename(path):
            raise OSError(errno.EISDIR, "the path does not end in a file name")
        if existing and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if folder not in cleaned_folders:
            _remove_abandoned_drafts(folder)
            cleaned_folders.add(folder)
        with ExitStack() as cleanup:
            with defer_signals():
                stream = create_locked(draft)
                cleanup.callback(remove_and_unlock, draft, stream)
            yield stream
            stream.flush()
            if existing:
                os.chmod(draft, stat.S_IMODE(existing.st_mode))
            if sys.platform == "win32":  # Windows cannot rename an open file.
                stream.close()
            os.replace(draft, target)
    except OSError as error:
        if error.filename not in (None, draft) or isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"{path}: the file cannot be written: {error.strerror}") from None


def _remove_abandoned_drafts(folder: str) -> None:
    """Delete the temporary files that killed runs have left in a folder."""
    with suppress(OSError):
        for name in filter(_DRAFT_NAME.fullmatch, os.listdir(folder)):
            remove_if_abandoned(os.path.join(folder, name))


def _is_windows_device(path: str) -> bool:
    """Return True on Windows if a path names a device such as NUL, which `os.stat` may not recognise."""
    return sys.platform == "win32" and (os.path.basename(path).upper() in ("NUL", "CON") or path.startswith("\\\\.\\"))


def _stat_or_none(file: str | int) -> os.stat_result | None:
    """Return the stat result of a path or file descriptor, or None if it cannot be obtained."""
    try:
        return os.stat(file)
    except OSError:
        return None


def _is_same_file(a: os.stat_result | None, b: os.stat_result | None) -> bool:
    """Return True if two stat results describe the same file, and False if either is None."""
    # Windows gives every device and pipe the inode number 0.
    return a is not None and b is not None and a.st_ino != 0 and os.path.samestat(a, b)
