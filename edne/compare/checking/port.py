"""Testing of a port, which is someone else's implementation of the 1968 program.

The port's output is compared with the deck's golden printout, or with edne's run if there is no golden printout.
"""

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
from edne.compare.checking.port_process import run_bounded, split_command
from edne.compare.checking.quirks import find_quirks
from edne.compare.checking.random_decks import is_saved_port_output
from edne.compare.checking.shipped import display_path
from edne.compare.checking.verdict import MAX_DIFFERENCES_LISTED, Verdict
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, open_text_stream, read_chunks
from edne.emulator.reader.cards import CONTINUE, Card
from edne.emulator.reader.deck import MAX_DECK_BYTES, Deck, parse_deck
from edne.emulator.reader.hopper import Hopper
from edne.errors import InputError, Option
from edne.ibm7094.containers import detect_container

DEFAULT_TIMEOUT_SECONDS = 60

OutputSaver = Callable[[Path, IO[bytes], bool], None]  # takes a deck's path, the port's output, and whether it passed

_DECK_PLACEHOLDER = "{deck}"
_SHELL_OPERATORS = ("<", ">", "|", "&&", ";")
_EXTRA_OUTPUT_BYTES = 10 * MEGABYTE  # A port may print this much more than twice the expected printout.
# Both ends of standard error are quoted, because Python puts a crash's message last, but Node and Java put it first.
_STDERR_BYTES_PER_END = 1000
_STDERR_FIRST_LINES = 4
_STDERR_LAST_LINES = 3


@dataclass(frozen=True)
class _PortTask:
    """The input that a port is given for one deck, and the printout that it is expected to produce."""

    file: Path  # the deck as a text file
    deck: Deck | None  # None if edne rejects the deck; its golden printout can still be used
    content: bytes  # the deck as it was read
    cards: list[Card]
    expected: TextStream
    expected_bytes: int
    has_golden_printout: bool


@dataclass(frozen=True)
class Port:
    """An external program that reads a deck and should print what the 1968 program printed."""

    command: str  # the command line, for messages
    argv: list[str]  # the same command, split into the program and its arguments
    timeout: float | None  # in seconds for each deck; None for the default
    save_output: OutputSaver | None = None

    def notes(self) -> list[str]:
        """Return a note if the command contains a shell operator such as "<", which has no effect without a shell."""
        operators = [argument for argument in self.argv if argument in _SHELL_OPERATORS]
        if not operators:
            return []
        remedy = """To use a shell, write --command "sh -c '...'\""""
        return [f"the port is run without a shell, so it receives {operators[0]} as an argument. {remedy}"]

    def check(self, deck: Path, golden_folder: Path, rules: ComparisonRules) -> Verdict:
        """Run the port on a deck, and compare its output with the expected printout.

        Raise InputError if the port cannot be started. Any other problem with the port fails only this deck.
        """
        comparison = Comparison(MAX_DIFFERENCES_LISTED)
        with ExitStack() as files:
            try:
                task = _prepare_task(deck, golden_folder / f"{deck.stem}.prt", rules, files)
            except InputError as error:
                comparison.add(None, Cause.NO_RESULT, error.message.shell)
                return Verdict(deck, comparison)
            stdout = files.enter_context(TemporaryFile())
            stderr = files.enter_context(TemporaryFile())
            failure = self._run(task, stdout, stderr)
            output_bytes = stdout.seek(0, os.SEEK_END)
            if failure:
                comparison.add(None, Cause.NO_RESULT, f"the port {failure}{_quote_stderr(stderr)}")
                # The output of a failed port is compared only to identify quirks, so its differences are not reported.
                output_comparison = Comparison(0)
            else:
                output_comparison = comparison
            is_runaway_output = bool(failure) and output_bytes > 2 * task.expected_bytes
            if not is_runaway_output:
                _compare_output(task, stdout, stderr, rules, output_comparison)
            if self.save_output:
                stdout.seek(0)
                self.save_output(deck, stdout, not comparison.differences)
        if not task.deck:
            return Verdict(deck, comparison, task.expected_bytes)
        quirks = []
        if comparison.differences:
            unnamed_deck = parse_deck(task.content, "")  # The report names the deck, so its quirks do not repeat that.
            quirks = find_quirks(unnamed_deck, task.cards, output_comparison)
        return Verdict(
            deck,
            comparison,
            task.expected_bytes,
            task.deck.cases,
            quirks,
            printed_nothing=not output_bytes,
            has_golden_printout=task.has_golden_printout,
        )

    def _run(self, task: _PortTask, stdout: IO[bytes], stderr: IO[bytes]) -> str:
        """Run the port on one deck. Return a phrase that says how it failed, or "" if it exited normally.

        The deck's path replaces {deck} in the command. If there is no {deck}, the deck goes to standard input.
        """
        deck_path = os.path.abspath(task.file)  # An absolute path cannot be mistaken for a flag.
        argv = [argument.replace(_DECK_PLACEHOLDER, deck_path) for argument in self.argv]
        takes_path = any(_DECK_PLACEHOLDER in argument for argument in self.argv)
        seconds = self.timeout or DEFAULT_TIMEOUT_SECONDS
        max_bytes = 2 * task.expected_bytes + _EXTRA_OUTPUT_BYTES
        with open(os.devnull if takes_path else task.file, "rb") as stdin:
            return run_bounded(argv, (stdin, stdout, stderr), seconds, max_bytes)


def make_port(command: PathLike | Sequence[PathLike] | None, timeout: float | None) -> Port | None:
    """Validate the --command and --timeout options and return their Port, or None if there is no command.

    The command is a command line to split, the path of a program, or a list of a program and its arguments.
    """
    is_valid_timeout = isinstance(timeout, Real) and 0 < timeout < inf
    if timeout is not None and command is None:
        raise InputError(Option("--timeout"), " applies only with ", Option("--command"))
    if timeout is not None and not is_valid_timeout:
        raise InputError(Option("--timeout"), " must be a finite number of seconds above zero")
    if command is None:
        return None
    if isinstance(command, str):
        return Port(command, split_command(command), timeout)
    if isinstance(command, os.PathLike):
        command = [os.path.abspath(command)]  # Path("./port") drops the "./", so it would be looked up on PATH.
    if not (isinstance(command, list | tuple) and command):
        raise InputError(
            Option("--command"), f" must be a command line, a path or a list of arguments, not {command!r:.40}"
        )
    argv = [str(argument) for argument in command]
    return Port(shlex.join(argv), argv, timeout)


def _prepare_task(file: Path, golden_printout: Path, rules: ComparisonRules, files: ExitStack) -> _PortTask:
    """Read the deck in `file` and open its expected printout: the golden one if it exists, or else edne's run.

    A tape or card image, or a deck that comes from a pipe, is copied to a temporary text file for the port. Open and
    temporary files are registered with `files`, which cleans them up.
    """
    content = read_bytes(file, MAX_DECK_BYTES)
    has_golden_printout = golden_printout.exists() and not is_saved_port_output(golden_printout)
    is_image = detect_container(content) is not None
    try:
        deck = parse_deck(content, str(file))
        cards = Hopper(content, str(file)).remaining_cards(CONTINUE)
    except InputError:
        if is_image or not has_golden_printout:
            raise
        deck = None
        cards = []
    if is_image or (deck and not file.is_file()):  # A pipe cannot be read twice.
        file = Path(files.enter_context(TemporaryDirectory()), f"{file.stem}.deck")
        file.write_bytes(str(deck).encode())
    if deck and not has_golden_printout:
        run = run_on_7094(deck)
        expected = TextStream(run.stream("asa"), "edne's output", rules.ignore)
        expected_bytes = sum(map(len, run.stream()))
    else:
        expected = files.enter_context(open_text_stream(golden_printout, rules.ignore, display_path(golden_printout)))
        expected_bytes = golden_printout.stat().st_size
    return _PortTask(file, deck, content, cards, expected, expected_bytes, has_golden_printout)


def _compare_output(
    task: _PortTask, stdout: IO[bytes], stderr: IO[bytes], rules: ComparisonRules, comparison: Comparison
) -> None:
    """Compare the port's standard output with the expected printout, and add the differences to `comparison`."""
    stdout.seek(0)
    try:
        actual = TextStream(read_chunks(stdout), "the port's output", rules.ignore)
        compare_printouts(task.expected, actual, rules, comparison, task.deck)
    except InputError as error:
        comparison.add(Part.LAYOUT, Cause.UNREADABLE, f"{error.message.shell}{_quote_stderr(stderr)}")
    if task.expected_bytes and not stdout.seek(0, os.SEEK_END):
        comparison.notes.append("the port printed nothing on its standard output")


def _quote_stderr(stderr: IO[bytes]) -> str:
    """Return the first and last lines of the port's standard error, to append to a message, or "" if it is blank."""
    size = stderr.seek(0, os.SEEK_END)
    stderr.seek(0)
    text = stderr.read(_STDERR_BYTES_PER_END)
    if size > 2 * _STDERR_BYTES_PER_END:
        stderr.seek(size - _STDERR_BYTES_PER_END)
        text += b"\n"
    text += stderr.read()
    lines = [line for line in text.decode("utf-8", "replace").splitlines() if line.strip()]
    if len(lines) > _STDERR_FIRST_LINES + 1 + _STDERR_LAST_LINES:
        lines = [*lines[:_STDERR_FIRST_LINES], "...", *lines[-_STDERR_LAST_LINES:]]
    if not lines:
        return ""
    quoted = "".join(f"\n  | {printable(line)}" for line in lines)
    return f".\nThe port wrote this to standard error:{quoted}"
