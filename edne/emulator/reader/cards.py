"""The layouts of the three kinds of input card, and the errors and notes that point to a field on a card.

A case is a bounds card (the ranges of L and N), an options card (whether to print tables and curves, and the curves'
step), and a continue card (whether another case follows).
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from edne.common.formatting import format_count
from edne.common.text_files import printable
from edne.errors import InputError, Message


class Field(NamedTuple):
    """A range of columns on a card, named after the FORTRAN variable that it is read into. `start` counts from 0."""

    name: str
    start: int
    width: int

    @property
    def stop(self) -> int:
        return self.start + self.width


Layout = tuple[Field, ...]

# The bounds card (FORMAT 110) gives the first and last L, and the first and last N.
L1 = Field("L1", 0, 3)
L2 = Field("L2", 3, 3)
N1 = Field("N1", 6, 3)
N2 = Field("N2", 9, 3)
BOUNDS = (L1, L2, N1, N2)

# On the options card (FORMAT 111), OPT1 = 1 requests tables and OPT2 = 1 requests curves. DELM is the step in rank.
OPT1 = Field("OPT1", 0, 12)
OPT2 = Field("OPT2", 12, 12)
DELM = Field("DELM", 24, 12)
OPTIONS = (OPT1, OPT2, DELM)

# On the continue card, a positive ICASE means that another case follows.
ICASE = Field("ICASE", 0, 3)
CONTINUE = (ICASE,)

LARGEST_ON_CARD = 999  # the largest L or N that fits in three columns
LARGEST_IN_TABLES = {"L": 200, "N": 50}  # DIMENSION P(200,51)


@dataclass(frozen=True, slots=True)
class Card:
    """One input card: the name of its deck, its number in the deck (from 1), its text, and the fields to read."""

    deck_name: str
    number: int
    text: str
    layout: Layout

    def __getitem__(self, field: Field) -> str:
        """Return the text in a field's columns, padded with blanks to the field's width."""
        return self.text[field.start : field.stop].ljust(field.width)

    @property
    def punched(self) -> str:
        """The text of the card up to the end of its last field, which is all that the program reads."""
        return self.text[: self.layout[-1].stop]

    def place(self, field: Field) -> str:
        """Return a field's location for a message, such as "a.deck, card 1, columns 1-3 (L1)"."""
        place = f"card {self.number}, columns {field.start + 1}-{field.stop} ({field.name})"
        return f"{self.deck_name}, {place}" if self.deck_name else place

    def refusal(self, field: Field, cause: str, rule: str | Message, suggestion: str = "") -> InputError:
        """Build the InputError for a bad field, which shows the card under its field names and underlines the field.

        `cause` says what is wrong, `rule` says what is allowed, and `suggestion` may offer a corrected card.
        """
        template = "".join(card_field.name.ljust(card_field.width) for card_field in self.layout)
        diagram = (template, printable(self.text[:80]), " " * field.start + "^" * field.width)
        lines = [f"{self.place(field)}: {cause}", *(f"    {line}".rstrip() for line in diagram)]
        return InputError("\n".join(lines), "\n", rule, f" {suggestion}".rstrip())


class DeckNotes:
    """A collection of notes about input that is legal but surprising.

    Each kind of note is reported once for each field, at the first card where it occurs, with a count of the repeats.
    """

    def __init__(self) -> None:
        self._first_messages: dict[tuple[str, Field], str] = {}
        self._counts = Counter[tuple[str, Field]]()

    def add(self, kind: str, card: Card, field: Field, text: str) -> None:
        """Record a note about a field of a card. If this field already has a note of this `kind`, only count it."""
        self._first_messages.setdefault((kind, field), f"{card.place(field)}: {text}")
        self._counts[kind, field] += 1

    def messages(self) -> tuple[str, ...]:
        """Return the text of each distinct note, with the number of further cards that repeat it."""
        messages = []
        for key, message in self._first_messages.items():
            repeats = self._counts[key] - 1
            if repeats:
                message += f" (similarly on {format_count(repeats, 'more card')})"
            messages.append(message)
        return tuple(messages)
