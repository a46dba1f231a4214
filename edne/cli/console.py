"""Terminal output that the commands share: notes, JSON, a progress line, and the silencing of Matplotlib."""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import asdict
from typing import Any, TextIO

from edne.cli.signals import defer_signals

_SECONDS_BETWEEN_UPDATES = 0.25
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # all except tab and newline


class _ControlCharacterFilter:
    """A wrapper for a text stream that writes "?" in place of each control character.

    Bytes that are written to its `buffer`, such as a printout, are not filtered.
    """

    def __init__(self, stream: TextIO) -> None:
        self.unfiltered = stream

    def write(self, text: str) -> int:
        return self.unfiltered.write(_CONTROL_CHARACTERS.sub("?", text))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.unfiltered, name)


@contextmanager
def filter_control_characters() -> Iterator[None]:
    """Replace control characters with "?" in all text written to standard output and error within the block.

    A terminal would obey an escape sequence in a file's name. Filtering the streams covers everything that might print
    one: errors, notes, results and argparse.
    """
    streams = sys.stdout, sys.stderr
    # A stream is None if it was closed when Python started.
    sys.stdout, sys.stderr = (stream and _ControlCharacterFilter(stream) for stream in streams)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = streams


def note(text: str) -> None:
    """Print "edne: note: TEXT" on standard error."""
    print_to_stderr(f"note: {text}")


def print_to_stderr(text: str) -> None:
    """Print "edne: TEXT" on standard error. Do nothing if that is closed, or is a terminal that has hung up."""
    with suppress(OSError):
        if sys.stderr:
            print(f"edne: {text}", file=sys.stderr)


def print_json(answer: object) -> None:
    """Print a result as indented JSON. A dataclass becomes an object whose keys are its fields."""
    import json  # Imported here to keep the start-up fast.

    print(json.dumps(answer, indent=2, default=asdict, allow_nan=False))


def matplotlib_guard() -> AbstractContextManager[None]:
    """Silence Matplotlib's warnings, select its Agg backend, and return a context manager that defers signals.

    Commands wrap every use of Matplotlib in this.
    """
    import logging

    os.environ["MPLBACKEND"] = "agg"  # edne needs no backend, but an unknown one would stop Matplotlib from loading.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It would warn about a matplotlibrc that edne ignores.
    return defer_signals()


class Progress:
    """A progress line on standard error, which appears only during a long run on a terminal."""

    def __init__(self, total: int, unit: str, enabled: bool) -> None:
        self._total = total
        self._unit = unit  # a plural noun, such as "decks"
        self._done = 0
        self._line = ""
        # Bypass the control-character filter, which would replace the carriage returns.
        self._terminal = getattr(sys.stderr, "unfiltered", sys.stderr)
        self._is_on = enabled and self._terminal is not None and self._terminal.isatty()
        self._next_update_time = time.monotonic() + _SECONDS_BETWEEN_UPDATES

    def advance(self) -> None:
        """Count one more finished item, and redraw the line if an update is due."""
        self._done += 1
        if self._is_on and time.monotonic() > self._next_update_time:
            self._next_update_time = time.monotonic() + _SECONDS_BETWEEN_UPDATES
            self._line = f"edne: {self._done:,} of {self._total:,} {self._unit} ({self._done / self._total:.0%})"
            print(f"\r{self._line}", end="", file=self._terminal, flush=True)

    def close(self) -> None:
        """Erase the progress line, if it was shown."""
        if self._line:
            print(f"\r{' ' * len(self._line)}\r", end="", file=self._terminal, flush=True)
