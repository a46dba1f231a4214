"""Reasons to doubt an answer. They are found beside the numbers, and the words only print them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Caution:
    name: str  # a short word that a script can rely on
    text: str  # as it is printed


class Doubt(NamedTuple):
    """A caution as it is found. Several may have one remedy."""

    name: str
    says: str
    remedy: str = ""
    side: int = 0  # 1 if it bears on the largest values alone, and -1 if on the smallest


class Noted(NamedTuple):
    """A note, and the names of the cautions beside which it need not be shown."""

    text: str
    told_by: tuple[str, ...] = ()
    side: int = 0


class Remark(str):
    """The class of the notes in the pickles of 1.3.0. Nothing else uses it."""


def with_remedy(says: str, remedy: str) -> str:
    """A remedy that opens with a capital is a sentence of its own."""
    return f"{says}{'.' if remedy[0].isupper() else ';'} {remedy}" if remedy else says


def cautions_of(doubts: Iterable[Doubt]) -> tuple[Caution, ...]:
    """Only the first doubt that has a remedy names it."""
    cautions, named = [], {""}
    for name, says, remedy, _ in doubts:
        cautions.append(Caution(name, f"{says if remedy in named else with_remedy(says, remedy)}."))
        named.add(remedy)
    return tuple(cautions)


def caution_lines(cautions: Iterable[Caution]) -> list[str]:
    return [f"Caution: {caution.text}" for caution in cautions]


def untold(notes: Iterable[str], noted: Iterable[Noted], cautions: Iterable[Caution]) -> list[str]:
    """The notes that add something to these cautions."""
    names = {caution.name for caution in cautions}
    told = {note.text for note in noted if names.intersection(note.told_by)}
    return [note for note in notes if note not in told]
