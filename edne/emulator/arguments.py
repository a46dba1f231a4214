"""Validation of the arguments of the emulator's Python functions, matching the checks on command-line flags."""

import os
from decimal import Decimal
from numbers import Integral, Real
from typing import SupportsInt

from edne.errors import InputError, Option

_MAX_PATH_LENGTH = 4096


def require_path(path: object, keyword: str, advice: str) -> None:
    """Raise InputError unless `path` looks like a file name, and not like a file's contents or another object.

    `keyword` is the argument's name, and `advice` is a sentence that ends the message. Without this check, contents
    that were passed by mistake would be repeated in full in a "no such file" error.
    """
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"{keyword} must be a file name, not {path!r:.40}. {advice}")
    text = os.fsdecode(path)
    looks_like_contents = len(text) > _MAX_PATH_LENGTH or any(character in text for character in "\n\r\0")
    if looks_like_contents and not os.path.exists(text):
        raise InputError(f"{keyword} must be a file name, not the file's contents: {text[:30]!r}... {advice}")


def require_integer(number: SupportsInt, flag: str) -> int:
    """Return an integer argument as an int. Raise InputError, naming the option `flag`, for a bool or non-integer."""
    if isinstance(number, bool) or not isinstance(number, Integral):
        raise InputError(Option(flag), f" must be a whole number, not {number!r:.40}")
    return int(number)


def step_as_decimal(step: float | Decimal) -> Decimal:
    """Convert a step to the decimal number that the user wrote, so that 0.1 is exactly one tenth.

    Raise InputError unless the step is a number of magnitude below 1e300.
    """
    if isinstance(step, bool) or not isinstance(step, Real | Decimal) or not abs(float(step)) < 1e300:
        raise InputError(Option("--step"), f" must be a number, such as 0.1, not {step!s:.40}")
    if isinstance(step, Decimal | Integral):
        return Decimal(str(step))
    return Decimal(str(float(step)))
