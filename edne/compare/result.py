"""What the results of `diff` and `check` share: they print their command's text, and become its JSON."""

import sys
from collections.abc import Iterable
from functools import lru_cache
from os import environ
from typing import TypeVar

from edne.keepable import Keepable

Told = TypeVar("Told", bound="Result")


class Result(Keepable):
    """The base of both results. Its words are no fields."""

    __slots__ = ("_text", "advice")
    _text: str
    advice: tuple[str, ...]  # what the command adds to the notes on standard error
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        if not hasattr(self, "_text"):  # a changed copy, or a pickle from release 1.3
            return f"{type(self).__name__}({', '.join(f'{key}={value!r}' for key, value in vars(self).items())})"
        if not self and sys._getframe(1).f_globals.get("__name__", "").startswith("_pytest."):
            # It is explaining a failed assert, and would cut the text to one short line. But it shows what is printed.
            notes = (f"note: {note}" for note in (*self.notes, *self.advice))
            _print_once("\n".join([self._text, *notes]), environ.get("PYTEST_CURRENT_TEST"))
            return "<FAILED: see the captured stdout>"
        return self._text


def told(result: Told, lines: Iterable[str], advice: Iterable[str]) -> Told:
    """Gives a new result its words."""
    result.__setstate__({"_text": "\n".join(lines), "advice": tuple(advice)})
    return result


@lru_cache(maxsize=1)
def _print_once(text: str, _test: str | None) -> None:
    print(text)
