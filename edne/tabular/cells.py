"""What one cell of a user's file is: a number in some convention, a date, a gap, or words."""

import re
from enum import Enum
from functools import lru_cache

TRACES = frozenset(("T", "TR", "Tr", "trace", "Trace", "TRACE"))

_GAP = re.compile(r"(?i)|n/?a|n\.a\.|#n/?a|<na>|nan|null|none|missing|[.?\N{EN DASH}\N{EM DASH}]|-+|\*+|//+")
# As agencies write them. Each could also be the name of a column.
_GAP_WORD = re.compile(r"Ice|ICE|Eqp|Ssn|Bkw|Dis|Fld|Mnt|Rat|Tst|MM?|L(?:\W|[^ -~]|ue)cke")
MARKER = re.compile(r"[*#\N{DAGGER}]+|(?i:\(?provisional\)?)")

_SPACED = " '\N{RIGHT SINGLE QUOTATION MARK}"
_NUMBER = r"((?:[<>] *)?[-+]?(?:[$€£] ?)?(?:(?:[0-9]+|{grouped})(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[Ee][-+]?[0-9]+)?)"
_MARKERS = rf"(?: *(?:{MARKER.pattern.replace(']+', ']')}))*"
_IN_THREES = r"[1-9][0-9]{{0,2}}(?:[{0}][0-9]{{3}})+"
_INDIAN = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # twos, before a last three
WITH_POINT = re.compile(_NUMBER.format(grouped=f"{_IN_THREES.format(',' + _SPACED)}|{_INDIAN}", mark=r"\.") + _MARKERS)
WITH_COMMA = re.compile(_NUMBER.format(grouped=_IN_THREES.format("." + _SPACED), mark=",") + _MARKERS)

_TO_PLAIN = {"point": str.maketrans("", "", f"<>$€£{_SPACED},"), "comma": str.maketrans(",", ".", f"<>$€£{_SPACED}.")}

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*"
_DATE = re.compile(
    r"[0-9]{1,4}[-/:年][0-9]"  # 1990-01-31, 1/31/1990, 12:00
    r"|[0-9]{1,4}\. ?[0-9]{1,2}\. ?[0-9]"  # 31.01.1990
    r"|[12][0-9]{7}[-/:_T ][0-9]{2}"  # 19900131/1200
    rf"|[0-9]{{1,4}}[-./ ]*{_MONTH}"  # 31 Jan 1990
    rf"|{_MONTH}[-./ ]+[0-9]",  # Jan 31, 1990
    re.IGNORECASE,
)
# Text that stands where a number was meant: with a flag or a unit, rough, not detected, or a spreadsheet's error.
FLAWED_NUMBER = re.compile(
    r"[<>~]?[-+$]?[.,]?\d[^ A-Za-z]*( ?[A-Za-z]{1,5}[^ A-Za-z]*)?"
    r"|#.*[!?#]|-?[Ii]nf(inity)?|[Nn]\.?[Dd]\.?|<?(BDL|LO[DQ])"
)
FORMULA = re.compile(r"=[^=].*")  # one that was never calculated stands as itself
# But #N/A, #DIV/0! and #### are a spreadsheet's cells, and a bare // is a gap.
_COMMENT = re.compile(r'\s*"?(?:#(?![A-Z/0]{2,6}[!?]|N/?A\b|#{3,}\s*$)|//(?!/*\s*(?:[,;\t|]|$)))')
_FULL_WIDTH = {ord(narrow) + 0xFEE0: narrow for narrow in "0123456789.,+-<>"}
_LOOKALIKES = {0x2212: "-", 0x200B: "", 0x200E: "", **_FULL_WIDTH}


class Kind(Enum):
    GAP = "gap"
    NUMBER = "number"
    DATE = "date"
    WORDS = "words"


def tidy(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_LOOKALIKES)).strip()


def folded(name: str) -> str:
    """A column's name, without regard to case or padding."""
    return " ".join(tidy(name).split()).casefold()


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def is_gap(cell: str) -> bool:
    return bool(_GAP.fullmatch(cell) or _GAP_WORD.fullmatch(cell))


def could_be_a_name(cell: str) -> bool:
    """Of the cells that hold no number, and so count as gaps in a row's shape."""
    return cell in TRACES or bool(_GAP_WORD.fullmatch(cell))


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    if WITH_POINT.fullmatch(cell) or WITH_COMMA.fullmatch(cell) or FORMULA.fullmatch(cell):
        return Kind.NUMBER
    if is_gap(cell) or cell in TRACES:
        return Kind.GAP
    return Kind.DATE if _DATE.match(cell) else Kind.WORDS


def value_of(number: str, decimal: str) -> float:
    """The value of a number that fits the convention, without any < or >."""
    return float(number.translate(_TO_PLAIN[decimal]))


def rough_value(cell: str) -> float | None:
    """The number in a cell taken on its own, with a decimal point if it can have one."""
    if number := WITH_POINT.fullmatch(cell):
        return value_of(number[1], "point")
    return value_of(number[1], "comma") if (number := WITH_COMMA.fullmatch(cell)) else None


def value_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def unmistakable(number: str) -> str:
    """A number that a program wrote, spelled so that 1.234 cannot pass for thousands."""
    return number + "0" if number[-4:-3] == "." and number[-3:].isdigit() else number.removesuffix(".0")
