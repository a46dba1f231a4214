"""The three kinds of card, and how to point at a field of one."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from edne.common.text_files import printable
from edne.errors import InputError, Message


class Field(NamedTuple):
    name: str
    start: int
    width: int

    @property
    def stop(self) -> int:
        return self.start + self.width


Layout = tuple[Field, ...]

L1, L2, N1, N2 = BOUNDS = (Field("L1", 0, 3), Field("L2", 3, 3), Field("N1", 6, 3), Field("N2", 9, 3))  # FORMAT 110
OPT1, OPT2, DELM = OPTIONS = (Field("OPT1", 0, 12), Field("OPT2", 12, 12), Field("DELM", 24, 12))  # FORMAT 111
(ICASE,) = CONTINUE = (Field("ICASE", 0, 3),)

LARGEST_ON_CARD = 999
LARGEST_IN_TABLES = {"L": 200, "N": 50}  # DIMENSION P(200,51)


@dataclass(frozen=True, slots=True)
class Card:
    deck_name: str
    number: int
    text: str
    layout: Layout

    def __getitem__(self, field: Field) -> str:
        return self.text[field.start : field.stop].ljust(field.width)

    @property
    def punched(self) -> str:
        """The columns that the program reads."""
        return self.text[: self.layout[-1].stop]

    def place(self, field: Field) -> str:
        return f"{self.deck_name}, card {self.number}, columns {field.start + 1}-{field.stop} ({field.name})"

    def refusal(self, field: Field, cause: str, rule: str | Message, suggestion: str = "") -> InputError:
        """An error that shows the card under its column template."""
        template = "".join(each.name.ljust(each.width) for each in self.layout)
        picture = (template, printable(self.text[:80]), " " * field.start + "^" * field.width)
        lines = [f"{self.place(field)}: {cause}", *(f"    {line}".rstrip() for line in picture)]
        return InputError("\n".join(lines), "\n", rule, f" {suggestion}".rstrip())


class DeckLog:
    """What is legal but surprising. Each kind is told once, at its first place, however many cards repeat it."""

    def __init__(self) -> None:
        self._first: dict[tuple[str, Field], str] = {}
        self._times = Counter[tuple[str, Field]]()

    def add(self, kind: str, card: Card, field: Field, text: str) -> None:
        self._first.setdefault((kind, field), f"{card.place(field)}: {text}")
        self._times[kind, field] += 1

    def sentences(self) -> tuple[str, ...]:
        sentences = []
        for kind, first in self._first.items():
            repeats = self._times[kind] - 1
            sentences.append(f"{first} (likewise on {repeats} more)" if repeats else first)
        return tuple(sentences)
