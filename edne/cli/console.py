"""What the commands share at the terminal: notes, progress, JSON and quiet drawing."""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import asdict
from typing import Any, TextIO

from edne.cli.signals import uninterrupted

_SECONDS_BETWEEN_UPDATES = 0.25
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # all but the tab and the line's end


class _WithoutControls:
    """A stream of text. Bytes, such as a printout's, pass through its `buffer` as they are."""

    def __init__(self, stream: TextIO) -> None:
        self.unfiltered = stream

    def write(self, text: str) -> int:
        return self.unfiltered.write(_CONTROLS.sub("?", text))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.unfiltered, name)


@contextmanager
def without_controls() -> Iterator[None]:
    """A terminal would obey an escape in a file's name, whoever prints it: an error, a note, a result or argparse."""
    streams = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = (stream and _WithoutControls(stream) for stream in streams)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = streams


def note(text: str) -> None:
    tell(f"note: {text}")


def tell(text: str) -> None:
    """On standard error, which may be closed, or a terminal that has hung up."""
    with suppress(OSError):
        if sys.stderr:
            print(f"edne: {text}", file=sys.stderr)


def print_json(answer: object) -> None:
    """Results are dataclasses, and their fields are the keys."""
    import json  # a small run should not wait for it

    print(json.dumps(answer, indent=2, default=asdict, allow_nan=False))


def drawing() -> AbstractContextManager[None]:
    """Stands around any use of Matplotlib."""
    import logging

    os.environ["MPLBACKEND"] = "agg"  # an unknown backend would stop Matplotlib loading, though we use none
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it would complain of a matplotlibrc that we ignore
    return uninterrupted()


class Progress:
    """A line on standard error that counts up during a long run, if that is a terminal."""

    def __init__(self, total: int, what: str, wanted: bool) -> None:
        self._total, self._what = total, what
        self._done, self._shown = 0, ""
        self._terminal = getattr(sys.stderr, "unfiltered", sys.stderr)  # for the carriage returns
        self._is_on = wanted and self._terminal is not None and self._terminal.isatty()
        self._due = time.monotonic() + _SECONDS_BETWEEN_UPDATES

    def advance(self) -> None:
        self._done += 1
        if self._is_on and time.monotonic() > self._due:
            self._due = time.monotonic() + _SECONDS_BETWEEN_UPDATES
            self._shown = f"edne: {self._done:,} of {self._total:,} {self._what} ({self._done / self._total:.0%})"
            print(f"\r{self._shown}", end="", file=self._terminal, flush=True)

    def close(self) -> None:
        if self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=self._terminal, flush=True)
