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


class Remark(str):
    """A note that need not be shown beside a caution that has one of the names in `told_by`."""

    told_by: tuple[str, ...]


def remark(text: str, *told_by: str) -> Remark:
    note = Remark(text)
    note.told_by = told_by
    return note


def cautions_of(doubts: Iterable[Doubt | None]) -> tuple[Caution, ...]:
    """Only the first doubt that has a remedy names it."""
    cautions, named = [], {""}
    for name, says, remedy in filter(None, doubts):
        cautions.append(Caution(name, f"{says}." if remedy in named else f"{says}. {remedy}."))
        named.add(remedy)
    return tuple(cautions)


def caution_lines(cautions: Iterable[Caution]) -> list[str]:
    return [f"Caution: {caution.text}" for caution in cautions]


def untold(notes: Iterable[str], cautions: Iterable[Caution]) -> list[str]:
    """The notes that add something to these cautions."""
    names = {caution.name for caution in cautions}
    return [note for note in notes if not isinstance(note, Remark) or names.isdisjoint(note.told_by)]
