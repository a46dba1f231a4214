"""What every answer can do: speak, draw, and become JSON."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from edne.cautions import Caution, Noted, untold
from edne.errors import InputError

if TYPE_CHECKING:
    from edne.answers.chart import ChartFigure

Charted = TypeVar("Charted")


class Result(Generic[Charted]):
    """The base of a frozen dataclass whose fields are a command's JSON keys.

    Its words, and the `Charted` that its chart needs beyond the fields, lie in slots, so `vars` gives the fields alone.
    """

    __slots__ = ("_charted", "_untold_notes", "_words")
    _charted: Charted
    _untold_notes: list[str]
    _words: str
    cautions: tuple[Caution, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        """Give the command's standard output."""
        return self._words if hasattr(self, "_words") else super().__repr__()

    def to_dict(self) -> dict[str, Any]:
        """Give the command's JSON, as plain dicts and lists. This is the form to keep."""
        return dict(json.loads(json.dumps(asdict(cast(Any, self)), allow_nan=False)))

    def plot(self) -> "ChartFigure":
        """Draw the command's chart, as a Matplotlib Figure. Only this loads Matplotlib."""
        if not hasattr(self, "_charted"):
            raise InputError(
                "this result cannot be drawn: a copy from dataclasses.replace has the fields, but not the "
                "observations that the chart shows. Draw the result that it was copied from."
            )
        return self._chart(self._charted)

    def _chart(self, charted: Charted) -> "ChartFigure":
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {name: getattr(self, name) for name in Result.__slots__ if hasattr(self, name)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)  # which a frozen class allows


def tell(result: Result[Charted], words: Iterable[str], charted: Charted, noted: Iterable[Noted]) -> None:
    """Give a new result its paragraphs, the data of its chart, and what its notes share with its cautions."""
    paragraphs, notes = "\n\n".join(filter(None, words)), untold(result.notes, noted, result.cautions)
    result.__setstate__({"_words": paragraphs, "_charted": charted, "_untold_notes": notes})


def untold_notes(result: Result[Any]) -> list[str]:
    """The notes that add something to the result's text."""
    return result._untold_notes
