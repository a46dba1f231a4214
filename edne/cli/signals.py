"""Ctrl-C, termination and hang-ups, which must unwind quietly so that no draft is left behind."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

KILLED_BY = 128  # plus the signal's number: the exit status, as a shell reports it
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK") if hasattr(signal, name)]


def unwind_on_termination() -> None:
    for ending in _ENDINGS:
        if signal.getsignal(ending) != signal.SIG_IGN:  # as under nohup
            signal.signal(ending, _unwind)


def _unwind(number: int, _: object) -> None:
    for ending in _ENDINGS:  # a closing terminal hangs up twice, and the second must not cut the clean-up short
        signal.signal(ending, lambda *_: None)
    sys.exit(KILLED_BY + number)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold signals until the block ends. Compiled code can swallow an interruption, or turn it into another error."""
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda caught, _: held.append(caught)) for number in (signal.SIGINT, *_ENDINGS)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in held:
            signal.raise_signal(number)
