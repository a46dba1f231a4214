"""What the reader skipped, assumed or doubted. A note keeps its lines, and becomes a sentence only when it is shown."""

import re
import shlex
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from edne.arrays import Indices
from edne.cautions import Doubt, Noted
from edne.tabular.cells import Row
from edne.text import printable

Lines = Sequence[int] | Indices


@dataclass(frozen=True, eq=False)
class Note:
    """Something that was done in reading, with the lines that it touches.

    >>> str(Note("a trace", lines=[4, 9, 12]))
    'line 4 and 2 more are each a trace'
    """

    says: str  # what its lines are. With no lines, a whole sentence about the file
    lines: Lines = ()
    is_block: bool = False  # its lines are one thing together, such as a footer
    passed_over: Sequence[Row] = ()  # its rows, if they were left out by a guess
    may_be_data: bool = False  # whether those rows could have been observations
    doubt: str = ""  # the name of a caution, if it could change an answer so far that the opening must say it
    remedy: str = ""  # which only the caution gives
    side: int = 0  # 1 if it bears on the largest values alone, and -1 if on the smallest
    noun: str = "line"  # what its lines are called

    def __str__(self) -> str:
        if len(self.lines) == 0:
            return self.says
        first, last = self.lines[0], self.lines[-1]
        if first == last:
            return f"{self.noun} {first} is {self.says}"
        if self.is_block:
            return f"lines {first}-{last} are {self.says}"
        return f"{self.noun} {first} and {len(self.lines) - 1:,} more are each {self.says}"


def passing_over(rows: Sequence[Row], says: str, is_block: bool = False, may_be_data: bool = False) -> Note:
    return Note(says, [row.line for row in rows], is_block, rows, may_be_data)


def for_the_shell(argument: str) -> str:
    """A condition or a code in advice, quoted if this system's shell needs that. On Windows the shell is cmd."""
    argument = printable(argument)
    if re.fullmatch(r"(?:[\w@+=:./-]|!=)+", argument):
        return argument
    if sys.platform != "win32":
        return shlex.quote(argument) if re.search(r'[$`\\"!]', argument) else f'"{argument}"'
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", argument).replace('"', '""') + '"'


def notes_on(name: str, notes: Iterable[Note]) -> tuple[Noted, ...]:
    """As an answer gives them, after the name of the file."""
    return tuple(Noted(f"{name}: {note}", (note.doubt,)) for note in notes)


def doubts_among(notes: Iterable[Note]) -> tuple[Doubt, ...]:
    return tuple(Doubt(note.doubt, str(note), note.remedy) for note in notes if note.doubt)
