"""Parsers for the values of command-line flags, for use as argparse types."""

import argparse
import re
from decimal import Decimal

from edne.errors import InputError

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([Ee][-+]?[0-9]{1,4})?")


def number(text: str) -> Decimal:
    """Parse a number as a Decimal, which keeps exactly the digits that were typed. Reject "nan" and "inf"."""
    if not _NUMBER.fullmatch(text.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number. Write it like 1200 or 10.5.")
    return Decimal(text)


def proportion(text: str) -> Decimal:
    """Parse a fraction or a percentage: both "0.95" and "95%" give 0.95. The range is not checked."""
    if text.endswith("%"):
        return number(text[:-1]).scaleb(-2)
    return number(text)


def real(text: str) -> float:
    """Parse a number as a float. Reject "nan" and "inf"."""
    return float(number(text))


def year_range(text: str) -> tuple[int, int]:
    """Parse "FIRST:LAST", such as "1953:1966", into the first and last years."""
    years = re.fullmatch("([0-9]{1,9}):([0-9]{1,9})", text)
    if not years or int(years[1]) > int(years[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a range of years. Write it as FIRST:LAST, like 1953:1966.")
    return int(years[1]), int(years[2])


def require_unless_example(arguments: argparse.Namespace, **example_defaults: float) -> None:
    """Raise InputError if a named flag is missing. With --example, set it from `example_defaults` instead."""
    for name, value in example_defaults.items():
        if getattr(arguments, name) is None:
            if not arguments.example:
                raise InputError(f"--{name} is required unless you use --example. See --help for its meaning.")
            setattr(arguments, name, value)
