"""Running an external program without a shell, with limits on its time and output."""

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

_POLL_INTERVAL_SECONDS = 0.02
# The watchdog reads the ID of the port's process group from a pipe, and kills the group when the pipe closes. The
# system closes the pipe when edne's process ends, however it ends.
_WATCHDOG_SCRIPT = "import os, signal, sys; os.killpg(int(sys.stdin.read()), signal.SIGKILL)"


def split_command(command: str) -> list[str]:
    """Split a command line into arguments as a shell would, but without expanding anything.

    On Windows a backslash is part of a path rather than an escape. Raise InputError if the line is empty or malformed.
    """
    splitter = shlex.shlex(command, posix=True)
    splitter.whitespace_split = True
    splitter.commenters = ""
    splitter.escape = "" if sys.platform == "win32" else "\\"
    try:
        argv = list(splitter)
    except ValueError as error:
        raise InputError(
            Option("--command", command, typed=printable(command)),
            f": the command cannot be split into arguments ({str(error).lower()})",
        ) from None
    if not argv:
        raise InputError(Option("--command"), " is empty. Give the command line that runs the port.")
    return argv


def run_bounded(argv: list[str], streams: tuple[IO[bytes], ...], seconds: float, max_bytes: int) -> str:
    """Run a program, and kill it if it runs for longer than `seconds` or writes more than `max_bytes`.

    `streams` are the files for its standard input, output and error. Any children that it leaves are killed too. Return
    a phrase that says how it failed, or "" if it exited with status 0. Raise InputError if it cannot be started.
    """
    stdin, stdout, stderr = streams
    with _watchdog() as register_with_watchdog:
        try:
            process = subprocess.Popen(
                argv,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
                preexec_fn=register_with_watchdog,
            )
        except OSError as error:
            raise InputError(f"the port {printable(argv[0])} cannot be started: {error.strerror}") from None
        try:
            return _wait_within_limits(process, (stdout, stderr), seconds, max_bytes)
        finally:
            _kill_with_children(process)


@contextmanager
def _watchdog() -> Iterator[Callable[[], object] | None]:
    """Start a process that kills the port and its children if edne itself is killed, as when a CI job is cancelled.

    Yield a `preexec_fn` that registers the port with the watchdog before the port starts, so that it never runs
    unwatched. On Windows there is no watchdog, and None is yielded.
    """
    if sys.platform == "win32":
        yield None
        return
    command = [sys.executable, "-I", "-S", "-c", _WATCHDOG_SCRIPT]
    discard = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=discard, stderr=discard, start_new_session=True
    ) as watchdog:
        assert watchdog.stdin
        pipe = watchdog.stdin.fileno()
        try:
            yield lambda: os.write(pipe, b"%d" % os.getpid())
        finally:
            watchdog.kill()


def _wait_within_limits(
    process: subprocess.Popen[bytes], outputs: tuple[IO[bytes], ...], seconds: float, max_bytes: int
) -> str:
    """Wait until the process exits or exceeds a limit. Return a phrase that says how it failed, or "" for success.

    The caller must kill a process that has exceeded a limit.
    """
    deadline = time.monotonic() + seconds
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_POLL_INTERVAL_SECONDS)
        output_bytes = sum(os.fstat(stream.fileno()).st_size for stream in outputs)
        if output_bytes > max_bytes:
            return f"was stopped because it wrote more than {max_bytes:,} bytes of output"
        if process.returncode is not None:
            return _describe_exit_status(process.returncode)
        if time.monotonic() > deadline:
            return f"timed out after {seconds:g} s and was stopped. Use --timeout to allow more time"


def _describe_exit_status(status: int) -> str:
    """Return a phrase for a failing exit status, or "" for 0. A status of -N means death by signal N."""
    if status < 0:
        return f"crashed with signal {-status} ({signal.strsignal(-status)})"
    if status > 0:
        return f"exited with status {status}"
    return ""


def _kill_with_children(process: subprocess.Popen[bytes]) -> None:
    """Kill a process and the processes that it started, and wait for it to end."""
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.kill()
    process.wait()
