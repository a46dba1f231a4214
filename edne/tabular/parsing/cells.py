"""What one cell of a user's file is: a number in some convention, a date, a gap, or words."""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_GAP = re.compile(
    r"(?i)|n/?a|n\.a\.|#n/?a|<na>|nan|null|none|missing|no[ _]?data|[.?\N{EN DASH}\N{EM DASH}]|-+|\*+|//+"
)
# As agencies write them. Each could also be the name of a column.
_GAP_WORD = re.compile(r"(?i)ice|eqp|ssn|bkw|dis|fld|mnt|rat|tst|mm?|l(?:\W|[^ -~]|ue)cke")
_UNITS_LIKE_GAP_WORDS = ("m", "mm")
_TRACES = ("t", "tr", "trace")
_NOT_DETECTED = re.compile(r"(?i:n\.?d\.?|<? ?bdl|< ?lo[dq])")

_MARKER = r"[*#\N{DAGGER}]|(?i:\(?provisional\)?)"
FOOTNOTE_MARKER = re.compile(f"(?:{_MARKER})+")  # it follows a number, and leaves its value as it is

_GROUPING = " '\N{RIGHT SINGLE QUOTATION MARK}"  # of thousands, besides a point or a comma
_INDIAN = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # twos, before a last three


def _in_threes(between: str) -> str:
    return rf"[1-9][0-9]{{0,2}}(?:[{between}{_GROUPING}][0-9]{{3}})+"


def _number(grouped: str, decimal_mark: str) -> re.Pattern[str]:
    """Its first group is the number, with any <, > or currency before it. After it may come % and markers."""
    before = r"(?:[<>] *)?[-+]?(?:[$€£] ?)?"
    fraction = f"(?:{decimal_mark}[0-9]*)?"
    plain = f"(?:[0-9]+{fraction}|{decimal_mark}[0-9]+)(?:[Ee][-+]?[0-9]+)?"
    return re.compile(f"({before}(?:{plain}|(?:{grouped}){fraction}))(?: ?%)?(?: *(?:{_MARKER}))*")


POINT_NUMBER = _number(f"{_in_threes(',')}|{_INDIAN}", r"\.")
COMMA_NUMBER = _number(_in_threes("."), ",")
NUMBER_PATTERNS = {"point": POINT_NUMBER, "comma": COMMA_NUMBER}
_TO_PLAIN = {
    "point": str.maketrans("", "", f"<>$€£{_GROUPING},"),
    "comma": str.maketrans(",", ".", f"<>$€£{_GROUPING}."),
}

_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*"
_DATE = re.compile(
    r"[0-9]{1,4}[-/:年][0-9]"  # 1990-01-31, 1/31/1990, 12:00
    r"|[0-9]{1,4}\. ?[0-9]{1,2}\. ?[0-9]"  # 31.01.1990
    r"|[12][0-9]{7}[-/:_T ][0-9]{2}"  # 19900131/1200
    rf"|[0-9]{{1,4}}[-./ ]*{_MONTH}"  # 31 Jan 1990
    rf"|{_MONTH}[-./ ]+[0-9]",  # Jan 31, 1990
    re.IGNORECASE,
)
# Text that stands where a number was meant.
MALFORMED_NUMBER = re.compile(
    r"[<>~]?[-+$]?[.,]?\d[^ A-Za-z]*( ?[A-Za-z]{1,5}[^ A-Za-z]*)?"  # rough, or with a flag or a unit
    r"|#.*[!?#]|-?[Ii]nf(inity)?"  # a program's error
    rf"|{_NOT_DETECTED.pattern}|LO[DQ]"
)
FORMULA = re.compile(r"=[^=].*")  # one that was never calculated stands as itself
_COMMENT = re.compile(
    r'\s*"?#(?![A-Z/0]{2,6}[!?]|N/?A\b|#{3,}\s*$)'  # but #DIV/0!, #N/A and #### are a spreadsheet's cells
    r'|\s*"?//(?!/*\s*(?:[,;\t|]|$))'  # and a bare // is a gap
)
_FULL_WIDTH = {ord(narrow) + 0xFEE0: narrow for narrow in "0123456789.,+-<>%"}
_LOOKALIKES = {ord("\N{MINUS SIGN}"): "-", ord("\N{ZERO WIDTH SPACE}"): "", 0x200E: "", **_FULL_WIDTH}


class CellKind(Enum):
    GAP = "gap"
    NUMBER = "number"
    DATE = "date"
    WORDS = "words"


def clean_cell(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_LOOKALIKES)).strip()


def normalise_name(name: str) -> str:
    """A column's name, without regard to case or padding."""
    return " ".join(clean_cell(name).split()).casefold()


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def is_missing(cell: str) -> bool:
    return bool(_GAP.fullmatch(cell) or _GAP_WORD.fullmatch(cell))


def is_footnote_marker(cell: str) -> bool:
    """In a cell of its own, where three stars are a gap."""
    return bool(FOOTNOTE_MARKER.fullmatch(cell)) and not cell.startswith("***")


def is_trace(cell: str) -> bool:
    return cell.lower() in _TRACES


def is_non_detect(cell: str) -> bool:
    return bool(_NOT_DETECTED.fullmatch(cell))


def is_word_for_missing_or_trace(cell: str) -> bool:
    """Of the cells that hold no number, and so count as gaps in a row's shape."""
    return is_trace(cell) or bool(_GAP_WORD.fullmatch(cell))


def cell_kind(cell: str) -> CellKind:
    if cell.isascii() and cell.replace(".", "", 1).isdigit():  # most cells, and quick to tell
        return CellKind.NUMBER
    return _kind_by_pattern(cell)


@lru_cache(maxsize=4096)
def _kind_by_pattern(cell: str) -> CellKind:
    if POINT_NUMBER.fullmatch(cell) or COMMA_NUMBER.fullmatch(cell) or FORMULA.fullmatch(cell):
        return CellKind.NUMBER
    if (is_missing(cell) or is_trace(cell)) and cell not in _UNITS_LIKE_GAP_WORDS:
        return CellKind.GAP
    return CellKind.DATE if _DATE.match(cell) else CellKind.WORDS


def parse_number(number: str, decimal: str) -> float:
    """The value of a number that fits the convention, without any < or >."""
    return float(number.translate(_TO_PLAIN[decimal]))


def try_parse_number(cell: str, decimal: str | None = None) -> float | None:
    """The number in a cell taken on its own, with a decimal point if it can have one."""
    for mark in [decimal] if decimal else NUMBER_PATTERNS:
        if number := NUMBER_PATTERNS[mark].fullmatch(cell):
            return parse_number(number[1], mark)
    return None


def format_value(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def unmistakable(number: str) -> str:
    """A number that a program wrote, spelled so that 1.234 cannot pass for thousands."""
    _, point, decimals = number.rpartition(".")
    if point and len(decimals) == 3 and decimals.isdigit():
        return number + "0"
    return number.removesuffix(".0")


class Row(NamedTuple):
    """One row, as text. Only the few that a rule must look at are made."""

    at: int  # its index in the grid
    line: int
    cells: list[str]
    text: str

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        """The columns whose cells are not empty."""
        return [column for column, cell in enumerate(self.cells) if cell]

    @property
    def opening(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells), "")

    def holds(self, kind: CellKind) -> bool:
        return kind in map(cell_kind, self.cells)

    def count_of(self, kind: CellKind) -> int:
        return sum(cell_kind(cell) is kind for cell in self.cells)

    def adjoins(self, above: "Row") -> bool:
        return self.at == above.at + 1
