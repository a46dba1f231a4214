"""Steps through `listing.py` as a debugger would, and records each word that a line assigns.

It watches from outside, with `sys.settrace`, so that the formulas there need no calls to it. Each assigned word is
tagged with its assignment, and the operators pass the tags on. That is how an assignment knows which others it used.
"""

import inspect
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import FrameType
from typing import Any

from edne.emulator.compute import listing
from edne.emulator.compute.fortran import Array
from edne.errors import InputError
from edne.ibm7094.word import Trap, Word

_MARGIN = re.compile(r"  # ((?:DO )?[0-9]+)$")


@dataclass(frozen=True, eq=False)
class Assignment:
    statement: str  # its own number, or else its DO loop's; empty outside any loop
    name: str
    word: Word
    uses: tuple["Assignment", ...]
    trap: Trap | None


def assignments_in(run: Callable[[], object]) -> list[Assignment]:
    """All the assignments that `run` makes in `listing.py`, in order."""
    stepper, outer_debugger = _Stepper(), sys.gettrace()
    sys.settrace(stepper.step)
    try:
        run()
    finally:
        sys.settrace(outer_debugger)
    return stepper.assignments


class _Stepper:
    def __init__(self) -> None:
        self.assignments: list[Assignment] = []
        self._statements = _statements_by_line()
        self._known: dict[str, Word] = {}
        self._line = 0  # the one that has just run

    def step(self, frame: FrameType, _event: str, _argument: object) -> Callable[..., Any] | None:
        """Note what the last line assigned. Python calls this before each line, for as long as it returns itself."""
        if frame.f_globals is not vars(listing):
            return None
        for name, word in _words_in(frame):
            if self._known.get(name) is not word:
                self._record(name, word)
        self._line = frame.f_lineno
        return self.step

    def _record(self, name: str, word: Word) -> None:
        uses = tuple(origin for origin in word.origins if isinstance(origin, Assignment))
        trap = next((origin for origin in word.origins if isinstance(origin, Trap)), None)
        assignment = Assignment(self._statements[self._line], name, word, uses, trap)
        self.assignments.append(assignment)
        self._known[name] = word
        word.origins = (assignment,)


def _words_in(frame: FrameType) -> Iterator[tuple[str, Word]]:
    """Each real variable, and the latest element of each array, named as FORTRAN would."""
    for name, variable in frame.f_locals.items():
        if isinstance(variable, Word):
            yield name, variable
        elif isinstance(variable, Array) and variable.last_stored:
            subscripts = str(variable.last_stored).strip("()").replace(" ", "")
            yield f"{name}({subscripts})", variable[variable.last_stored]


def _statements_by_line() -> dict[int, str]:
    """Each line's statement: the number in its margin, or else that of the nearest line that encloses it."""
    try:
        source = inspect.getsource(listing)
    except OSError:
        raise InputError(
            "a trace reads edne/emulator/compute/listing.py, and this copy of edne has no source files"
        ) from None
    statements = {}
    enclosing: list[tuple[int, str]] = []  # indentation and statement
    for number, line in enumerate(source.splitlines(), 1):
        if not line.strip():
            continue
        indentation = len(line) - len(line.lstrip())
        enclosing = [(depth, statement) for depth, statement in enclosing if depth < indentation]
        if margin := _MARGIN.search(line):
            enclosing.append((indentation, margin[1]))
        statements[number] = enclosing[-1][1] if enclosing else ""
    return statements
