"""Conversion of results to JSON and to pickles."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar, cast

Class = TypeVar("Class", bound=type)


class Serializable:
    """The base of a frozen dataclass whose fields are a command's JSON keys. Any other state is kept in slots."""

    __slots__: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the command's JSON as plain dicts and lists. This is the best form in which to store a result."""
        return dict(json.loads(json.dumps(asdict(cast(Any, self)), allow_nan=False)))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {name: getattr(self, name) for name in self.__slots__ if hasattr(self, name)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)  # A frozen dataclass rejects ordinary assignment.


def renamed_fields(**new_names: str) -> Callable[[Class], Class]:
    """Return a class decorator that lets old pickles open after fields are renamed, given as old="new"."""

    def decorate(cls: Class) -> Class:
        def set_state(self: object, state: dict[str, Any]) -> None:
            for name, value in state.items():
                object.__setattr__(self, new_names.get(name, name), value)

        cast(Any, cls).__setstate__ = set_state
        return cls

    return decorate
