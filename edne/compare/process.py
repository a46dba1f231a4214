"""Someone else's program, run without a shell and kept within bounds of time and output."""

import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import IO

from edne.errors import InputError
from edne.text import printable

_SECONDS_BETWEEN_LOOKS = 0.02


def words_of(command: str) -> list[str]:
    """Split as a shell would, with nothing expanded. On Windows a backslash is part of a path."""
    splitter = shlex.shlex(command, posix=True)
    splitter.whitespace_split, splitter.commenters = True, ""
    splitter.escape = "" if sys.platform == "win32" else "\\"
    try:
        words = list(splitter)
    except ValueError as error:
        raise InputError(f"--command {printable(command)}: {str(error).lower()}") from None
    if not words:
        raise InputError("--command needs the port's command line")
    return words


def run_bounded(words: list[str], streams: tuple[IO[bytes], ...], seconds: float, most_bytes: int) -> str:
    """Run with these files as standard input, output and error. Returns what went wrong, if anything did."""
    stdin, stdout, stderr = streams
    try:
        process = subprocess.Popen(words, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True)
    except OSError as error:
        raise InputError(f"the port {printable(words[0])} cannot be started: {error.strerror}") from None
    deadline = time.monotonic() + seconds
    try:
        while True:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_BETWEEN_LOOKS)
            if sum(os.fstat(stream.fileno()).st_size for stream in (stdout, stderr)) > most_bytes:
                return f"flooded its output with over {most_bytes:,} bytes, and was ended"
            if process.returncode is not None:
                return _ending(process.returncode)
            if time.monotonic() > deadline:
                return f"timed out after {seconds:g} s (--timeout), and was ended"
    finally:
        _end_with_children(process)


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
