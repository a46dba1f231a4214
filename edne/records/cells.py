"""What one cell of a user's file is: a number in some convention, a date, a gap, or words."""

import re
from enum import Enum

_GAPS = frozenset(
    ("", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "none", "missing", ".", "?", "-", "--", "---")
) | {"\N{EN DASH}", "\N{EM DASH}"}

_SPACED = " '\N{RIGHT SINGLE QUOTATION MARK}"
_NUMBER = r"(?:[<>] *)?[-+]?(?:(?:[0-9]+|{grouped})(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[Ee][-+]?[0-9]+)?"
_IN_THREES = r"[1-9][0-9]{{0,2}}(?:[{0}][0-9]{{3}})+"
_INDIAN = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # twos, before a last three
WITH_POINT = re.compile(_NUMBER.format(grouped=f"{_IN_THREES.format(',' + _SPACED)}|{_INDIAN}", mark=r"\."))
WITH_COMMA = re.compile(_NUMBER.format(grouped=_IN_THREES.format("." + _SPACED), mark=","))

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"[0-9]{{1,4}}[-/:][0-9]|[0-9]{{1,4}}\. ?[0-9]{{1,2}}\. ?[0-9]|[0-9]{{1,4}}[-. ]+{_MONTH}|{_MONTH}[-. ]+[0-9]",
    re.IGNORECASE,
)
# Text that stands where a number was meant: with a flag or a unit, rough, not detected, or a spreadsheet's error.
FLAWED_NUMBER = re.compile(
    r"[<>~]?[-+$]?[.,]?\d[^ A-Za-z]*( ?[A-Za-z]{1,5}[^ A-Za-z]*)?"
    r"|#.*[!?#]|-?[Ii]nf(inity)?|[Nn]\.?[Dd]\.?|<?(BDL|LO[DQ])"
)
_LOOKALIKES = {0xA0: " ", 0x2007: " ", 0x2009: " ", 0x202F: " ", 0x2212: "-", 0x200B: None, 0x200E: None}


class Kind(Enum):
    GAP = "gap"
    NUMBER = "number"
    DATE = "date"
    WORDS = "words"


def tidy(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_LOOKALIKES)).strip()


def is_gap(cell: str) -> bool:
    return cell.lower() in _GAPS


def kind_of(cell: str) -> Kind:
    if is_gap(cell):
        return Kind.GAP
    if WITH_POINT.fullmatch(cell) or WITH_COMMA.fullmatch(cell):
        return Kind.NUMBER
    return Kind.DATE if _DATE.match(cell) else Kind.WORDS


def value_of(cell: str, decimal: str) -> float:
    """The number in a cell that fits the convention, without any < or >."""
    grouping = "<>" + _SPACED + ("," if decimal == "point" else ".")
    return float(cell.translate(dict.fromkeys(map(ord, grouping))).replace(",", "."))


def rough_value(cell: str) -> float:
    """The number in a cell taken on its own, with a decimal point if it can have one."""
    return value_of(cell, "point" if WITH_POINT.fullmatch(cell) else "comma")


def folded(name: str) -> str:
    """A column's name, without regard to case or padding."""
    return " ".join(name.split()).casefold()
