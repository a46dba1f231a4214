"""The kinds of value that flags take."""

import argparse
import re
from decimal import Decimal

from edne.errors import InputError

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([Ee][-+]?[0-9]{1,4})?")


def number(text: str) -> Decimal:
    """An argument exactly as it was typed."""
    if not _NUMBER.fullmatch(text.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, written like 1200 or 10.5")
    return Decimal(text)


def proportion(text: str) -> Decimal:
    """0.95, or 95%."""
    return number(text[:-1]).scaleb(-2) if text.endswith("%") else number(text)


def real(text: str) -> float:
    return float(number(text))


def span_of_years(text: str) -> tuple[int, int]:
    years = re.fullmatch("([0-9]{1,9}):([0-9]{1,9})", text)
    if not years or int(years[1]) > int(years[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a first year and a last, like 1953:1966")
    return int(years[1]), int(years[2])


def require_unless_example(arguments: argparse.Namespace, **of_the_example: float) -> None:
    for name, value in of_the_example.items():
        if getattr(arguments, name) is None:
            if not arguments.example:
                raise InputError(f"--{name} is needed with a file of your own; --help says what it is")
            setattr(arguments, name, value)
