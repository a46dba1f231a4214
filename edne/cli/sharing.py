"""A long printout to a file, with its later half written meanwhile by a second process."""

import os
import pickle
import signal
from collections.abc import Callable
from itertools import chain
from typing import BinaryIO, NoReturn

from edne.cli.files.spool import spool, write_at
from edne.cli.signals import uninterrupted
from edne.emulator.halves import Halves
from edne.emulator.printer import Result
from edne.emulator.program import Run


def print_shared(
    halves: Halves, arithmetic: str, format: str, stream: BinaryIO, watch: Callable[[Result], object]
) -> tuple[str, ...]:
    """Returns the notes that the printing gave rise to. `watch` sees the first half."""
    first, second = Run(halves.first, arithmetic), Run(halves.second, arithmetic)
    stream.flush()
    known, middle = {*first.notes, *second.notes}, stream.tell() + halves.offset
    reading, writing = os.pipe()
    parent, child, end = os.getpid(), 0, None

    def stop_if_orphaned(_: Result) -> None:
        if parent not in (os.getpid(), os.getppid()):
            os._exit(0)

    def later_half() -> tuple[int, tuple[str, ...]]:
        return write_at(chain([halves.joint], second.stream(format, stop_if_orphaned)), stream, middle), second.notes

    try:
        with open(reading, "rb") as answers:
            with uninterrupted(), open(writing, "wb") as answer:
                if not (child := _fork()):
                    _serve(later_half, answer)
            spool(first.stream(format, watch), stream)
            told = answers.read()
        assert stream.tell() == middle, "the halves must meet"
        outcome = pickle.loads(told) if told else later_half()  # a second process may be refused, or killed
        if isinstance(outcome, OSError):
            raise outcome
        end, notes = outcome
    finally:
        with uninterrupted():
            if child > 0:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
            if end is None:  # what was printed must not go on after a hole
                os.ftruncate(stream.fileno(), stream.tell())
    stream.seek(end)
    return tuple(note for note in dict.fromkeys((*first.notes, *notes)) if note not in known)


def _fork() -> int:
    try:
        return os.fork()
    except OSError:
        return -1


def _serve(work: Callable[[], object], answer: BinaryIO) -> NoReturn:
    """Signals stay held here, and nothing is unwound: the first process ends this one, and owns all the files."""
    try:
        try:
            pickle.dump(work(), answer)
        except OSError as error:
            pickle.dump(error, answer)
        answer.flush()
    finally:
        os._exit(0)
