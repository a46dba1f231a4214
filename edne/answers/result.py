"""What every answer can do: speak, draw, and become JSON."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, TypeVar, cast

from edne.cautions import Caution

if TYPE_CHECKING:
    from edne.answers.chart import ChartFigure

Told = TypeVar("Told", bound="Result")


class Result:
    """The base of a frozen dataclass whose fields are a command's JSON keys. Its words and chart are no fields."""

    cautions: tuple[Caution, ...]
    notes: tuple[str, ...]
    _words = ""
    _charted: tuple[Any, ...] = ()

    def __repr__(self) -> str:
        """The command's standard output."""
        return self._words or super().__repr__()

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return dict(json.loads(json.dumps(asdict(cast(Any, self)), allow_nan=False)))

    def plot(self) -> "ChartFigure":
        """The command's chart, as a Matplotlib Figure. Only this loads Matplotlib."""
        raise NotImplementedError


def told(result: Told, words: Iterable[str], *charted: object) -> Told:
    """Gives a new result its paragraphs, and what else its chart needs."""
    object.__setattr__(result, "_words", "\n\n".join(filter(None, words)))
    object.__setattr__(result, "_charted", charted)
    return result
