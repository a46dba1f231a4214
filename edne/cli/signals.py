"""Signal handling that lets a command clean up its temporary files after Ctrl-C, termination or a hang-up."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

SIGNAL_EXIT_BASE = 128  # A shell reports death by a signal as this exit status plus the signal's number.
TERMINATION_SIGNALS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK") if hasattr(signal, name)
]


def exit_cleanly_on_termination() -> None:
    """Install handlers that turn termination signals into SystemExit, so that clean-up code runs."""
    for termination_signal in TERMINATION_SIGNALS:
        if (
            signal.getsignal(termination_signal) != signal.SIG_IGN
        ):  # Keep ignoring a signal that is ignored, as under nohup.
            signal.signal(termination_signal, _exit_on_signal)


def _exit_on_signal(number: int, _: object) -> None:
    """Handle a signal by ignoring further termination signals and raising SystemExit."""
    # A closing terminal sends SIGHUP twice, and the second signal must not interrupt the clean-up.
    for termination_signal in TERMINATION_SIGNALS:
        signal.signal(termination_signal, lambda *_: None)
    sys.exit(SIGNAL_EXIT_BASE + number)


@contextmanager
def defer_signals() -> Iterator[None]:
    """Postpone Ctrl-C and termination signals until the block ends.

    Compiled code can swallow an interruption, or turn it into a different error.
    """
    received: list[int] = []
    previous_handlers = {}
    for number in (signal.SIGINT, *TERMINATION_SIGNALS):
        previous_handlers[number] = signal.signal(number, lambda caught, _: received.append(caught))
    try:
        yield
    finally:
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)
        for signal_number in received:
            signal.raise_signal(signal_number)
