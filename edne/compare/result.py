"""The base class of the results of `diff` and `check`, which print as their command's text and convert to its JSON."""

from collections.abc import Iterable
from typing import TypeVar

from edne.common.serialization import Serializable

_ResultT = TypeVar("_ResultT", bound="ComparisonResult")


class ComparisonResult(Serializable):
    """The base class of `Diff` and `Check`.

    The report's text and the advice are slots rather than dataclass fields, so they are not part of the JSON. They are
    absent from a modified copy of a result, and from a result that release 1.3 pickled.
    """

    __slots__ = ("_text", "advice")
    _text: str
    advice: tuple[str, ...]  # suggestions that the command prints with the notes on standard error
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        if hasattr(self, "_text"):
            return self._text
        fields = ", ".join(f"{key}={value!r}" for key, value in vars(self).items())
        return f"{type(self).__name__}({fields})"

    def assert_passed(self) -> None:
        """Raise AssertionError with the whole report and its notes, unless the check passed or the files matched."""
        __tracebackhide__ = True  # pytest then reports the failure at the caller's line
        if self:
            return
        advice = getattr(self, "advice", ())
        notes = [f"note: {note}" for note in (*self.notes, *advice)]
        raise AssertionError("\n".join([repr(self), *notes]))


def with_text(result: _ResultT, lines: Iterable[str], advice: Iterable[str]) -> _ResultT:
    """Attach the lines of the report and the advice to a newly built result, and return that result."""
    result.__setstate__({"_text": "\n".join(lines), "advice": tuple(advice)})
    return result
