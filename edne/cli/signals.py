"""Ctrl-C and termination, which must unwind quietly so that no draft is left behind."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

KILLED_BY = 128  # plus the signal's number: the exit status, as a shell reports it


def unwind_on_termination() -> None:
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(KILLED_BY + number))


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold signals until the block ends. Compiled code can swallow an interruption, or turn it into another error."""
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda caught, _: held.append(caught))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
