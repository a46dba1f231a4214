"""What the reader skipped, assumed or doubted. A note keeps its lines, and becomes a sentence only when it is shown."""

from collections.abc import Sequence
from dataclasses import dataclass

from edne.tabular.column import Indices
from edne.tabular.row import Row

Lines = Sequence[int] | Indices


@dataclass(frozen=True, eq=False)
class Note:
    """
    >>> str(Note("a trace", lines=[4, 9, 12]))
    'line 4 and 2 more are each a trace'
    """

    says: str  # what its lines are. With no lines, a whole sentence about the file
    lines: Lines = ()
    is_block: bool = False  # its lines are one thing together, such as a footer
    passed_over: Sequence[Row] = ()  # its rows, if they were left out by a guess
    may_be_data: bool = False  # whether those rows could have been observations
    is_doubt: bool = False  # whether it could change an answer so far that the opening must say it too

    def __str__(self) -> str:
        if len(self.lines) == 0:
            return self.says
        first, last = self.lines[0], self.lines[-1]
        if first == last:
            return f"line {first} is {self.says}"
        if self.is_block:
            return f"lines {first}-{last} are {self.says}"
        return f"line {first} and {len(self.lines) - 1:,} more are each {self.says}"


def passing_over(rows: Sequence[Row], says: str, is_block: bool = False, may_be_data: bool = False) -> Note:
    return Note(says, [row.line for row in rows], is_block, rows, may_be_data)
