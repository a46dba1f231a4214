"""The two forms in which a result is kept: its command's JSON, and a pickle."""

import json
from dataclasses import asdict
from typing import Any, cast


class Keepable:
    """The base of a frozen dataclass whose fields are a command's JSON keys. All else that it holds lies in slots."""

    __slots__: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Give the command's JSON, as plain dicts and lists. This is the form to keep."""
        return dict(json.loads(json.dumps(asdict(cast(Any, self)), allow_nan=False)))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {name: getattr(self, name) for name in self.__slots__ if hasattr(self, name)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)  # which a frozen class allows
