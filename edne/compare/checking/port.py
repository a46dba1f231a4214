"""Someone's port of the program, held against a deck's golden printout or our own run."""

import os
import shlex
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from math import inf
from numbers import Real
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

from edne.common.text_files import MEGABYTE, PathLike, printable, read_bytes
from edne.compare.checking.golden import run_on_7094
from edne.compare.checking.port_process import run_bounded, words_of
from edne.compare.checking.quirks import quirks_of
from edne.compare.checking.shipped import as_shown
from edne.compare.checking.verdict import MOST_LISTED, Verdict
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, chunks_of, stream_at
from edne.emulator.reader.cards import CONTINUE, Card
from edne.emulator.reader.deck import MAX_DECK_BYTES, Deck, parse_deck
from edne.emulator.reader.hopper import Hopper
from edne.errors import InputError, Option
from edne.ibm7094.containers import detect_container

DEFAULT_TIMEOUT_SECONDS = 60

_DECK = "{deck}"
_SHELL_OPERATORS = ("<", ">", "|", "&&", ";")
_SPARE_OUTPUT = 10 * MEGABYTE  # beyond twice the printout that is expected
# Of standard error. Python puts the message of a crash last, but Node and Java put it first.
_END_BYTES, _FIRST_LINES, _LAST_LINES = 1000, 4, 3


@dataclass(frozen=True)
class _Task:
    """One deck, ready for a port."""

    file: Path  # as text
    deck: Deck | None  # a golden file may show what a deck did that we refuse to read
    cards: list[Card]
    expected: TextStream
    size: int  # of what is expected, in bytes


@dataclass(frozen=True)
class Port:
    command: str
    words: list[str]
    timeout: float | None
    keep: Callable[[Path, IO[bytes]], None] | None = None  # is given each deck with the port's output

    def notes(self) -> list[str]:
        way_out = """For a shell, use --command "sh -c '...'\""""
        operators = [word for word in self.words if word in _SHELL_OPERATORS]
        return [f"no shell runs the port, so it gets {word} as an argument. {way_out}" for word in operators[:1]]

    def check(self, deck: Path, golden: Path, rules: ComparisonRules) -> Verdict:
        """Run the port on a deck, and judge its printout.

        Only a port that cannot be started raises InputError. Whatever else goes wrong fails this deck alone.
        """
        found = Comparison(MOST_LISTED)
        with ExitStack() as files:
            try:
                task = _prepare(deck, golden / f"{deck.stem}.prt", rules, files)
            except InputError as error:
                found.add(None, Cause.NO_RESULT, error.message.shell)
                return Verdict(deck, found)
            output, errors = files.enter_context(TemporaryFile()), files.enter_context(TemporaryFile())
            failure = self._run(task, output, errors)
            printed = Comparison(0) if failure else found
            is_silent = not output.seek(0, os.SEEK_END)
            if failure:
                found.add(None, Cause.NO_RESULT, f"the port {failure}{_error_output(errors)}")
            if not failure or output.tell() <= 2 * task.size:  # a flood is not worth reading
                _compare(task, output, errors, rules, printed)
            if self.keep:
                output.seek(0)
                self.keep(deck, output)
        if not task.deck:
            return Verdict(deck, found, task.size)
        quirks = quirks_of(task.deck, task.cards, printed) if found.differences else []
        return Verdict(deck, found, task.size, task.deck.cases, quirks, is_silent)

    def _run(self, task: _Task, output: IO[bytes], errors: IO[bytes]) -> str:
        words = [word.replace(_DECK, os.path.abspath(task.file)) for word in self.words]  # so that no name is a flag
        takes_path = any(_DECK in word for word in self.words)
        with open(os.devnull if takes_path else task.file, "rb") as cards:
            seconds = self.timeout or DEFAULT_TIMEOUT_SECONDS
            return run_bounded(words, (cards, output, errors), seconds, 2 * task.size + _SPARE_OUTPUT)


def make_port(command: PathLike | Sequence[PathLike] | None, timeout: float | None) -> Port | None:
    """The port that a command names, if any. The command is a line to split, a program's path, or a list of words."""
    if timeout is not None and (command is None or not (isinstance(timeout, Real) and 0 < timeout < inf)):
        raise InputError(Option("--timeout"), " goes with ", Option("--command"), ", and must be above zero")
    if command is None:
        return None
    if isinstance(command, str):
        return Port(command, words_of(command), timeout)
    if isinstance(command, os.PathLike):
        command = [os.path.abspath(command)]  # Path("./port") has lost its dot
    if not (isinstance(command, list | tuple) and command):
        raise InputError(
            Option("--command"), f" must be a command line, a path or a list of words, not {command!r:.40}"
        )
    words = [*map(str, command)]
    return Port(shlex.join(words), words, timeout)


def _prepare(file: Path, golden: Path, rules: ComparisonRules, files: ExitStack) -> _Task:
    stored = read_bytes(file, MAX_DECK_BYTES)
    is_image = detect_container(stored) is not None
    try:
        deck, cards = parse_deck(stored, str(file)), Hopper(stored, str(file)).remaining(CONTINUE)
    except InputError:
        if is_image or not golden.exists():
            raise
        deck, cards = None, []
    if is_image or (deck and not file.is_file()):  # a pipe cannot be read again
        file = Path(files.enter_context(TemporaryDirectory()), f"{file.stem}.deck")
        file.write_bytes(str(deck).encode())
    if deck and not golden.exists():
        run = run_on_7094(deck)
        return _Task(
            file, deck, cards, TextStream(run.stream("asa"), "our run", rules.ignore), sum(map(len, run.stream()))
        )
    expected = files.enter_context(stream_at(golden, rules.ignore, as_shown(golden)))
    return _Task(file, deck, cards, expected, golden.stat().st_size)


def _compare(task: _Task, output: IO[bytes], errors: IO[bytes], rules: ComparisonRules, found: Comparison) -> None:
    output.seek(0)
    try:
        theirs = TextStream(chunks_of(output), "the port's output", rules.ignore)
        compare_printouts(task.expected, theirs, rules, found, task.deck)
    except InputError as error:
        found.add(Part.LAYOUT, Cause.UNREADABLE, f"{error.message.shell}{_error_output(errors)}")
    if task.size and not output.seek(0, os.SEEK_END):
        found.notes.append("the port printed nothing on its standard output")


def _error_output(errors: IO[bytes]) -> str:
    size = errors.seek(0, os.SEEK_END)
    errors.seek(0)
    text = errors.read(_END_BYTES)
    if size > 2 * _END_BYTES:
        errors.seek(size - _END_BYTES)
        text += b"\n"
    text += errors.read()
    lines = [line for line in text.decode("utf-8", "replace").splitlines() if line.strip()]
    if len(lines) > _FIRST_LINES + 1 + _LAST_LINES:
        lines = [*lines[:_FIRST_LINES], "...", *lines[-_LAST_LINES:]]
    quoted = "".join(f"\n  | {printable(line)}" for line in lines)
    return f".\nIts standard error says:{quoted}" if lines else ""
