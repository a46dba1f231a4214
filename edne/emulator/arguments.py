"""What a caller in Python gives the 1968 wing, checked as the command line's flags are."""

import os
from decimal import Decimal
from numbers import Integral, Real
from typing import SupportsInt

from edne.errors import InputError, Option

_LONGEST_PATH = 4096


def require_path(path: object, keyword: str, way_out: str) -> None:
    """Refuse what is no file's name. A file's contents would otherwise come back whole in the error."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"{keyword} must be a file's name, not {path!r:.40}. {way_out}")
    text = os.fsdecode(path)
    if (len(text) > _LONGEST_PATH or {*"\n\r\0"} & {*text}) and not os.path.exists(text):
        raise InputError(f"{keyword} must be a file's name, not its contents: {text[:30]!r}... {way_out}")


def whole(number: SupportsInt, flag: str) -> int:
    if isinstance(number, bool) or not isinstance(number, Integral):
        raise InputError(Option(flag), f" must be a whole number, not {number!r:.40}")
    return int(number)


def as_typed(step: float | Decimal) -> Decimal:
    """A step with the digits that it was written with, so that 0.1 is a tenth."""
    if isinstance(step, bool) or not isinstance(step, Real | Decimal) or not abs(float(step)) < 1e300:
        raise InputError(Option("--step"), f" must be a number, such as 0.1, not {step!s:.40}")
    return Decimal(str(step if isinstance(step, Decimal | Integral) else float(step)))
