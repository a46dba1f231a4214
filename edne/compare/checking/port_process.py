"""Someone else's program, run without a shell and kept within bounds of time and output."""

import os
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from edne.common.text_files import printable
from edne.errors import InputError, Option

_SECONDS_BETWEEN_LOOKS = 0.02
# Its input is the number of the port's process group. That input ends only when we do, however that comes about.
_GUARD = "import os, signal, sys; os.killpg(int(sys.stdin.read()), signal.SIGKILL)"


def words_of(command: str) -> list[str]:
    """Split a command as a shell would, with nothing expanded. On Windows a backslash is part of a path."""
    splitter = shlex.shlex(command, posix=True)
    splitter.whitespace_split, splitter.commenters = True, ""
    splitter.escape = "" if sys.platform == "win32" else "\\"
    try:
        words = list(splitter)
    except ValueError as error:
        raise InputError(Option("--command", command, typed=printable(command)), f": {str(error).lower()}") from None
    if not words:
        raise InputError(Option("--command"), " needs the port's command line")
    return words


def run_bounded(words: list[str], streams: tuple[IO[bytes], ...], seconds: float, most_bytes: int) -> str:
    """Run with these files as standard input, output and error. Returns what went wrong, if anything did."""
    stdin, stdout, stderr = streams
    with _guard() as enrol:
        try:
            process = subprocess.Popen(
                words, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True, preexec_fn=enrol
            )
        except OSError as error:
            raise InputError(f"the port {printable(words[0])} cannot be started: {error.strerror}") from None
        try:
            return _watch(process, (stdout, stderr), seconds, most_bytes)
        finally:
            _end_with_children(process)


@contextmanager
def _guard() -> Iterator[Callable[[], object] | None]:
    """A process that ends the port and its children if we are killed outright, as when a CI job is cancelled.

    It gives a function for the port's process to call before the port starts, so that no moment is unguarded.
    """
    if sys.platform == "win32":
        yield None
        return
    command = [sys.executable, "-I", "-S", "-c", _GUARD]
    silent = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=silent, stderr=silent, start_new_session=True
    ) as guard:
        assert guard.stdin
        pipe = guard.stdin.fileno()
        try:
            yield lambda: os.write(pipe, b"%d" % os.getpid())
        finally:
            guard.kill()


def _watch(process: subprocess.Popen[bytes], outputs: tuple[IO[bytes], ...], seconds: float, most_bytes: int) -> str:
    deadline = time.monotonic() + seconds
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_BETWEEN_LOOKS)
        if sum(os.fstat(stream.fileno()).st_size for stream in outputs) > most_bytes:
            return f"flooded its output with over {most_bytes:,} bytes, and was ended"
        if process.returncode is not None:
            return _ending(process.returncode)
        if time.monotonic() > deadline:
            return f"timed out after {seconds:g} s (--timeout), and was ended"


def _ending(status: int) -> str:
    if status < 0:
        return f"crashed with signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}" if status else ""


def _end_with_children(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.kill()
    process.wait()
