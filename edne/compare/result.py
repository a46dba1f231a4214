"""What the results of `diff` and `check` share: they print their command's text, and become its JSON."""

from collections.abc import Iterable
from typing import TypeVar

from edne.common.serialization import Serializable

Told = TypeVar("Told", bound="ComparisonResult")


class ComparisonResult(Serializable):
    """The base of both results. Its words are no fields."""

    __slots__ = ("_text", "advice")
    _text: str
    advice: tuple[str, ...]  # what the command adds to the notes on standard error
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        if not hasattr(self, "_text"):  # a changed copy, or a pickle from release 1.3
            return f"{type(self).__name__}({', '.join(f'{key}={value!r}' for key, value in vars(self).items())})"
        return self._text

    def assert_passed(self) -> None:
        """Raise AssertionError with the whole report and its notes, unless the check passed or the files matched."""
        __tracebackhide__ = True  # pytest then reports the failure at the caller's line
        if self:
            return
        advice = getattr(self, "advice", ())  # a changed copy has none, nor has a pickle from release 1.3
        notes = [f"note: {note}" for note in (*self.notes, *advice)]
        raise AssertionError("\n".join([repr(self), *notes]))


def with_text(result: Told, lines: Iterable[str], advice: Iterable[str]) -> Told:
    """Gives a new result its words."""
    result.__setstate__({"_text": "\n".join(lines), "advice": tuple(advice)})
    return result
