"""Notes, which record what was skipped or assumed in the input, and on which lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from edne.common.arrays import Indices
from edne.common.cautions import Caution, PendingCaution, append_remedy
from edne.common.formatting import format_count
from edne.common.serialization import renamed_fields
from edne.tabular.parsing.cells import Row

Lines = Sequence[int] | Indices

_PLURAL_VERBS = {"is": "are", "has": "have"}


@renamed_fields(says="message", passed_over="skipped_rows", doubt="caution", is_remedy_noted="shows_remedy")
@dataclass(frozen=True, eq=False)
class Note:
    """Something that was done to the input, with the lines that it affects. `str()` gives its sentence.

    The lines are the subject of the sentence, and `verb` agrees with them. Word the message so that it reads naturally
    after both the singular and the plural.

    >>> str(Note("commented out, and therefore skipped", lines=[4]))
    'line 4 is commented out, and therefore skipped'
    >>> str(Note("a trace amount", lines=[4, 9, 12], verb="has"))
    'line 4 and 2 other lines have a trace amount'
    """

    message: str  # the phrase that follows the verb, or a complete sentence if there are no lines
    lines: Lines = ()
    is_block: bool = False  # True if the lines together are one thing, such as a footer
    skipped_rows: Sequence[Row] = ()  # the rows, if the reader guessed that they are not data
    may_be_data: bool = False  # True if the skipped rows could have been observations
    caution: str = ""  # the name of the caution to raise, if the note is serious enough for one
    remedy: str = ""  # separate from the message, because a chart shows a caution without its remedy
    shows_remedy: bool = True  # False if only the caution should give the remedy
    side: int = 0  # 1 if it concerns only the largest values, -1 if only the smallest, and 0 if both
    noun: str = "line"  # the word for one of the lines
    covered_by: tuple[str, ...] = ()  # the names of the cautions that make this note redundant
    suspect_values: tuple[float, ...] = ()  # the values that may be missing-value codes
    verb: Literal["is", "has"] = "is"  # the verb between the lines and the message, in the singular

    def __str__(self) -> str:
        return append_remedy(self.statement, self.remedy if self.shows_remedy else "")

    @property
    def statement(self) -> str:
        """The note's sentence without its remedy."""
        if len(self.lines) == 0:
            return self.message
        first = self.lines[0]
        last = self.lines[-1]
        if first == last:
            return f"{self.noun} {first} {self.verb} {self.message}"
        verb = _PLURAL_VERBS[self.verb]
        if self.is_block:
            return f"lines {first}-{last} {verb} {self.message}"
        others = format_count(len(self.lines) - 1, f"other {self.noun}")
        return f"{self.noun} {first} and {others} {verb} {self.message}"


class _NoteFromOldPickle(Note):
    """A factory that converts the tuple in which release 1.4.0 pickled a record's note into a `Note`."""

    def __new__(cls, message: str, covered_by: tuple[str, ...], side: int) -> Note:  # type: ignore[misc]
        return Note(message, covered_by=covered_by, side=side)


def skipped_rows_note(rows: Sequence[Row], message: str, is_block: bool = False, may_be_data: bool = False) -> Note:
    """Return a note about rows that were not read as data. The other arguments are the `Note` fields of those names."""
    return Note(message, [row.line for row in rows], is_block, rows, may_be_data)


def prefix_notes(file_name: str, notes: Iterable[Note]) -> tuple[Note, ...]:
    """Return the notes as a result reports them: as complete sentences that start with the file's name."""
    return tuple(Note(f"{file_name}: {note}", covered_by=(note.caution,), side=note.side) for note in notes)


def cautions_from_notes(notes: Iterable[Note]) -> tuple[PendingCaution, ...]:
    """Return a caution for each note that names one."""
    return tuple(
        PendingCaution(note.caution, note.statement, note.remedy, note.side, note.suspect_values)
        for note in notes
        if note.caution
    )


def unreported_notes(texts: Iterable[str], notes: Iterable[Note], cautions: Iterable[Caution]) -> list[str]:
    """Return the texts of a result's notes, without those that one of its cautions makes redundant."""
    names = {caution.name for caution in cautions}
    redundant = {str(note) for note in notes if names.intersection(note.covered_by)}
    return [text for text in texts if text not in redundant]
