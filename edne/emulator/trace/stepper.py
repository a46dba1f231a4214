"""A recorder that steps through `listing.py` as a debugger would, and records each word that a line assigns.

It uses `sys.settrace`, so that the formulas in the listing need no tracing calls. Each assigned word is tagged with its
assignment, and the operators of `Word` pass the tags on to their results. The tags on a result therefore show which
earlier assignments it used.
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

_MARGIN_COMMENT = re.compile(r"  # ((?:DO )?[0-9]+)$")


@dataclass(frozen=True, eq=False)
class Assignment:
    """One executed assignment of a word to a FORTRAN variable."""

    statement: str  # its statement number, or else that of the enclosing DO loop; empty outside any loop
    name: str  # the variable, such as "RL" or "P(2,1)"
    word: Word
    uses: tuple["Assignment", ...]  # the assignments that produced its operands
    trap: Trap | None  # an underflow or overflow in this statement


def record_assignments(run: Callable[[], object]) -> list[Assignment]:
    """Call `run`, and return all the assignments of words that it makes in `listing.py`, in order."""
    stepper = _Stepper()
    previous_tracer = sys.gettrace()
    sys.settrace(stepper.step)
    try:
        run()
    finally:
        sys.settrace(previous_tracer)
    return stepper.assignments


class _Stepper:
    """A trace function for `sys.settrace`, and the assignments that it has recorded."""

    def __init__(self) -> None:
        self.assignments: list[Assignment] = []
        self._statements = _statements_by_line()
        self._last_seen: dict[str, Word] = {}
        self._line = 0  # the number of the line that has just run

    def step(self, frame: FrameType, _event: str, _argument: object) -> Callable[..., Any] | None:
        """Record the variables that the previous line of `listing.py` assigned, ignoring other modules.

        Python calls this before each line of a function, for as long as it returns itself.
        """
        if frame.f_globals is not vars(listing):
            return None
        for name, word in _current_words(frame):
            if self._last_seen.get(name) is not word:
                self._record(name, word)
        self._line = frame.f_lineno
        return self.step

    def _record(self, name: str, word: Word) -> None:
        """Record that the line that has just run assigned a word to `name`, and tag the word with that assignment."""
        uses = tuple(origin for origin in word.origins if isinstance(origin, Assignment))
        trap = next((origin for origin in word.origins if isinstance(origin, Trap)), None)
        assignment = Assignment(self._statements[self._line], name, word, uses, trap)
        self.assignments.append(assignment)
        self._last_seen[name] = word
        word.origins = (assignment,)


def _current_words(frame: FrameType) -> Iterator[tuple[str, Word]]:
    """Yield the FORTRAN name and word of each real variable in a stack frame, and of each array's latest element."""
    for name, variable in frame.f_locals.items():
        if isinstance(variable, Word):
            yield name, variable
        elif isinstance(variable, Array) and variable.last_stored:
            subscripts = str(variable.last_stored).strip("()").replace(" ", "")
            yield f"{name}({subscripts})", variable[variable.last_stored]


def _statements_by_line() -> dict[int, str]:
    """Map each line number of `listing.py` to its FORTRAN statement label, such as "20" or "DO 30".

    The label comes from the line's margin comment, or else from the nearest enclosing line that has one, or else is "".
    """
    try:
        source = inspect.getsource(listing)
    except OSError:
        raise InputError(
            "tracing requires the source file edne/emulator/compute/listing.py, which this installation lacks"
        ) from None
    statements = {}
    enclosing: list[tuple[int, str]] = []  # indentation and statement
    for number, line in enumerate(source.splitlines(), 1):
        if not line.strip():
            continue
        indentation = len(line) - len(line.lstrip())
        enclosing = [(depth, statement) for depth, statement in enclosing if depth < indentation]
        if margin := _MARGIN_COMMENT.search(line):
            enclosing.append((indentation, margin[1]))
        statements[number] = enclosing[-1][1] if enclosing else ""
    return statements
