"""Cautions, which are reasons to distrust a result.

A model raises a `PendingCaution` beside the numbers that justify it. When the result is assembled, each pending caution
becomes a public `Caution`. The code that writes a result's text only prints them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Caution:
    """A reason to distrust a result.

    Attributes
    ----------
    name : str
        A short name that stays the same between releases, for scripts to test.
    text : str
        The explanation, which may be reworded between releases.
    """

    name: str
    text: str


class PendingCaution(NamedTuple):
    """A caution whose message and remedy are still separate, because several cautions may share one remedy."""

    name: str
    message: str
    remedy: str = ""
    side: int = 0  # 1 if it concerns only the largest values, -1 if only the smallest, and 0 if both
    suspect_values: tuple[float, ...] = ()  # the values that it questions, which no later caution needs to quote again


def append_remedy(message: str, remedy: str) -> str:
    """Join a message and its remedy. A remedy that starts with a capital letter becomes a separate sentence."""
    if not remedy:
        return message
    separator = "." if remedy[0].isupper() else ";"
    return f"{message}{separator} {remedy}"


def build_cautions(pending_cautions: Iterable[PendingCaution]) -> tuple[Caution, ...]:
    """Return the public cautions, giving each remedy only with the first caution that has it."""
    cautions = []
    remedies_given = set()
    for pending in pending_cautions:
        remedy = "" if pending.remedy in remedies_given else pending.remedy
        cautions.append(Caution(pending.name, f"{append_remedy(pending.message, remedy)}."))
        remedies_given.add(pending.remedy)
    return tuple(cautions)


def caution_lines(cautions: Iterable[Caution]) -> list[str]:
    return [f"Caution: {caution.text}" for caution in cautions]
