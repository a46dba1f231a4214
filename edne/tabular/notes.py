"""What the reader skipped, assumed or doubted. A note keeps its lines, and becomes a sentence only when it is shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from edne.common.arrays import Indices
from edne.common.cautions import Doubt, Noted, with_remedy
from edne.tabular.parsing.cells import Row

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
    remedy: str = ""  # kept apart, since a chart gives a caution without it
    is_remedy_noted: bool = True  # or else only the caution gives it
    side: int = 0  # 1 if it bears on the largest values alone, and -1 if on the smallest
    noun: str = "line"  # what its lines are called

    def __str__(self) -> str:
        return with_remedy(self.fact, self.remedy if self.is_remedy_noted else "")

    @property
    def fact(self) -> str:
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


def notes_on(name: str, notes: Iterable[Note]) -> tuple[Noted, ...]:
    """As an answer gives them, after the name of the file."""
    return tuple(Noted(f"{name}: {note}", (note.doubt,), note.side) for note in notes)


def doubts_among(notes: Iterable[Note]) -> tuple[Doubt, ...]:
    return tuple(Doubt(note.doubt, note.fact, note.remedy, note.side) for note in notes if note.doubt)
