"""Classification of a single cell as a number, a date, a missing value or text, and parsing of its number."""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from edne.tabular.parsing.month_names import MONTH_NAME_PATTERN

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

# The common ways to write a missing value, including an empty cell.
_MISSING = re.compile(
    r"(?i)|n/?a|n\.a\.|#n/?a|<na>|nan|null|none|missing|no[ _]?data|[.?\N{EN DASH}\N{EM DASH}]|-+|\*+|//+"
)
# The words that data agencies use for a missing value, such as "Ice" and "Lücke". Each could also name a column.
_AGENCY_MISSING_WORD = re.compile(r"(?i)ice|eqp|ssn|bkw|dis|fld|mnt|rat|tst|mm?|l(?:\W|[^ -~]|ue)cke")
_UNITS_LIKE_MISSING_WORDS = ("m", "mm")
_TRACE_WORDS = ("t", "tr", "trace")
_NON_DETECT = re.compile(r"(?i:n\.?d\.?|<? ?bdl|< ?lo[dq])")

_FOOTNOTE_SYMBOL = r"[*#\N{DAGGER}]|(?i:\(?provisional\)?)"
FOOTNOTE_MARKER = re.compile(f"(?:{_FOOTNOTE_SYMBOL})+")  # It follows a number, and does not change its value.

_OTHER_THOUSANDS_SEPARATORS = " '\N{RIGHT SINGLE QUOTATION MARK}"  # besides a point or a comma
_INDIAN_GROUPING = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # as in 12,34,567


def _thousands_pattern(separator: str) -> str:
    """Return a regular expression for an integer with its digits in groups of three, such as 1,234 or 1 234."""
    return rf"[1-9][0-9]{{0,2}}(?:[{separator}{_OTHER_THOUSANDS_SEPARATORS}][0-9]{{3}})+"


def _compile_number_pattern(grouped_integer: str, decimal_mark: str) -> re.Pattern[str]:
    """Compile the pattern for a number, given the regular expressions for grouped digits and for the decimal mark.

    Group 1 captures the number with any <, >, sign or currency symbol before it. A percent sign and footnote markers
    may follow, outside the group.
    """
    prefix = r"(?:[<>] *)?[-+]?(?:[$€£] ?)?"
    fraction = f"(?:{decimal_mark}[0-9]*)?"
    ungrouped = f"(?:[0-9]+{fraction}|{decimal_mark}[0-9]+)(?:[Ee][-+]?[0-9]+)?"
    suffix = f"(?: ?%)?(?: *(?:{_FOOTNOTE_SYMBOL}))*"
    return re.compile(f"({prefix}(?:{ungrouped}|(?:{grouped_integer}){fraction})){suffix}")


POINT_NUMBER = _compile_number_pattern(f"{_thousands_pattern(',')}|{_INDIAN_GROUPING}", r"\.")
COMMA_NUMBER = _compile_number_pattern(_thousands_pattern("."), ",")
NUMBER_PATTERNS = {"point": POINT_NUMBER, "comma": COMMA_NUMBER}  # by decimal mark, in order of preference
_TO_PYTHON_SYNTAX = {
    "point": str.maketrans("", "", f"<>$€£{_OTHER_THOUSANDS_SEPARATORS},"),
    "comma": str.maketrans(",", ".", f"<>$€£{_OTHER_THOUSANDS_SEPARATORS}."),
}

# A unit of up to three words, such as "ms", "m3/s", "dB(A)" or "cubic feet". Only the first may contain digits.
_NUMBER_AND_UNIT = re.compile(
    r"(?P<number>[<>]? *[-+]?[$€£]? ?[.,]?[0-9][0-9.,' \N{RIGHT SINGLE QUOTATION MARK}]*(?:[Ee][-+]?[0-9]+)?)"
    r"(?P<unit>(?:[^\W\d_]|[°‰€£$℃℉])[\w°/^·⁻.%-]*(?:\([A-Za-z]\))?(?: [^\W\d_][^\W\d_]*(?:/[^\W\d_]+)?){0,2})"
)
_NOT_A_UNIT = re.compile(r"(?i)[ap]\.m\.|e[-+]?[0-9]*|(?:to|or|and) .*")
_LONG_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+(?:[Ee][-+]?[0-9]+)?")
_SPREADSHEET_DIGITS = 15

_MONTH_NAME = rf"(?:{'|'.join(MONTHS)})[a-z]*"
_DATE_START = re.compile(
    r"[0-9]{1,4}[-/:年][0-9]"  # 1990-01-31, 1/31/1990, 12:00
    r"|[0-9]{1,4}\. ?[0-9]{1,2}\. ?[0-9]"  # 31.01.1990
    r"|[12][0-9]{7}[-/:_T ][0-9]{2}"  # 19900131/1200
    rf"|[0-9]{{1,4}}[-./ ]*{_MONTH_NAME}"  # 31 Jan 1990
    rf"|{_MONTH_NAME}[-./ ]+[0-9]"  # Jan 31, 1990
    # In other languages a year must follow, because "12 sets" and "Gen 2" are not dates.
    rf"|[0-9]{{1,2}}[-./ ]+{MONTH_NAME_PATTERN}[-./ ]+[0-9]{{2}}"  # 31-Ene-90
    rf"|{MONTH_NAME_PATTERN}[-./ ]+(?:1[89]|20)[0-9]{{2}}$",  # Ene 1990
    re.IGNORECASE,
)
# Text that was probably written in place of a number.
MALFORMED_NUMBER = re.compile(
    r"[<>~]?[-+$]?[.,]?\d[^ A-Za-z]*( ?[A-Za-z]{1,5}[^ A-Za-z]*)?"  # approximate, or with a quality flag or a unit
    r"|#.*[!?#]|-?[Ii]nf(inity)?"  # an error value from a program, such as #DIV/0!
    rf"|{_NON_DETECT.pattern}|LO[DQ]"
)
FORMULA = re.compile(r"=[^=].*")  # A spreadsheet formula that was never calculated is read as its own text.
_COMMENT_START = re.compile(
    r'\s*"?#(?![A-Z/0]{2,6}[!?]|N/?A\b|#{3,}\s*$)'  # #DIV/0!, #N/A and #### are spreadsheet cells, not comments.
    r'|\s*"?//(?!/*\s*(?:[,;\t|]|$))'  # A cell that holds only // is a missing value.
)
_FULL_WIDTH_OFFSET = 0xFEE0  # from an ASCII character to its full-width form
_FULL_WIDTH_TO_ASCII = {ord(character) + _FULL_WIDTH_OFFSET: character for character in "0123456789.,+-<>%"}
_UNICODE_TO_ASCII = {
    ord("\N{MINUS SIGN}"): "-",
    ord("\N{ZERO WIDTH SPACE}"): "",
    ord("\N{LEFT-TO-RIGHT MARK}"): "",
    **_FULL_WIDTH_TO_ASCII,
}


class CellKind(Enum):
    """What a cell holds: a missing value (`MISSING`), a number, a date or time, or any other text (`TEXT`)."""

    MISSING = "missing"
    NUMBER = "number"
    DATE = "date"
    TEXT = "text"


def clean_cell(cell: str) -> str:
    """Strip whitespace and invisible characters, and convert Unicode minus signs and full-width numerals to ASCII."""
    if cell.isascii():
        return cell.strip()
    return cell.translate(_UNICODE_TO_ASCII).strip()


def normalise_name(name: str) -> str:
    """Return a column name in lower case, stripped and with single spaces, so that names can be compared."""
    return " ".join(clean_cell(name).split()).casefold()


def is_comment(line: str) -> bool:
    """Return True if a line starts with # or //, other than as a cell such as #N/A or a bare //."""
    return bool(_COMMENT_START.match(line))


def is_missing(cell: str) -> bool:
    """Return True if a cell is empty or is text for a missing value, such as "NA", "---" or "Ice"."""
    return bool(_MISSING.fullmatch(cell) or _AGENCY_MISSING_WORD.fullmatch(cell))


def is_footnote_marker(cell: str) -> bool:
    """Return True if a cell holds only footnote markers, such as "*". Three or more stars are a missing value."""
    return bool(FOOTNOTE_MARKER.fullmatch(cell)) and not cell.startswith("***")


def is_trace(cell: str) -> bool:
    """Return True for "T", "Tr" or "trace" in any case, which stand for an amount too small to measure."""
    return cell.lower() in _TRACE_WORDS


def is_non_detect(cell: str) -> bool:
    """Return True for text that means "below the detection limit", such as "ND", "BDL" or "<LOD"."""
    return bool(_NON_DETECT.fullmatch(cell))


def is_word_for_missing_or_trace(cell: str) -> bool:
    """Return True for a trace ("T") or an agency's word for a missing value ("Ice"), but not for "NA" or a blank.

    These cells hold no number, so they count as missing values when the layout of a row is examined.
    """
    return is_trace(cell) or bool(_AGENCY_MISSING_WORD.fullmatch(cell))


def cell_kind(cell: str) -> CellKind:
    """Classify a cell as a number, a missing value, a date or other text.

    An uncalculated formula counts as a number, a trace as a missing value, and a time of day as a date.
    """
    if cell.isascii() and cell.replace(".", "", 1).isdigit():  # This quick test settles most cells.
        return CellKind.NUMBER
    return _classify_by_regex(cell)


@lru_cache(maxsize=4096)
def _classify_by_regex(cell: str) -> CellKind:
    """Classify any cell with the regular expressions. This is the slow path of `cell_kind`."""
    if POINT_NUMBER.fullmatch(cell) or COMMA_NUMBER.fullmatch(cell) or FORMULA.fullmatch(cell):
        return CellKind.NUMBER
    if (is_missing(cell) or is_trace(cell)) and cell not in _UNITS_LIKE_MISSING_WORDS:
        return CellKind.MISSING
    if _DATE_START.match(cell):
        return CellKind.DATE
    return CellKind.TEXT


def parse_number(number: str, decimal: str) -> float:
    """Convert a valid number to a float, ignoring any <, >, currency symbol and thousands separators.

    `decimal` is the number's decimal mark: "point" or "comma".
    """
    return float(number.translate(_TO_PYTHON_SYNTAX[decimal]))


def try_parse_number(cell: str, decimal: str | None = None) -> float | None:
    """Return the number in a cell, or None if the cell is not a number.

    `decimal` is "point" or "comma". If it is None, a decimal point is tried first, so "1,120" is 1120.
    """
    decimal_marks = [decimal] if decimal else NUMBER_PATTERNS
    for mark in decimal_marks:
        if match := NUMBER_PATTERNS[mark].fullmatch(cell):
            return parse_number(match[1], mark)
    return None


def split_unit(cell: str) -> tuple[str, str]:
    """Split a cell such as "279 ms" into its number and its unit. Any other cell is returned whole, with no unit."""
    match = _NUMBER_AND_UNIT.fullmatch(cell)
    if not match or cell_kind(cell) is not CellKind.TEXT:
        return cell, ""
    number = match["number"].rstrip()
    unit = match["unit"]
    if cell_kind(number) is not CellKind.NUMBER or _NOT_A_UNIT.fullmatch(unit) or is_non_detect(unit):
        return cell, ""
    return number, unit


def is_number_with_or_without_unit(cell: str) -> bool:
    """Return True for a cell such as "279" or "279 ms"."""
    return cell_kind(split_unit(cell)[0]) is CellKind.NUMBER


def round_as_spreadsheet(cell: str) -> str:
    """Return a stored number with the 15 digits that a spreadsheet shows: 22.400000000000002 becomes 22.4."""
    if len(cell) > _SPREADSHEET_DIGITS + 1 and _LONG_DECIMAL.fullmatch(cell):
        return f"{float(cell):.{_SPREADSHEET_DIGITS}g}"
    return cell


def format_value(value: float) -> str:
    """Return the shortest text that represents a value exactly, without a trailing ".0"."""
    return repr(float(value)).removesuffix(".0")


def disambiguate_decimal_point(number: str) -> str:
    """Respell a number that a program wrote, so that its decimal point cannot be read as a thousands separator.

    Exactly three decimals gain a zero, so "1.234" becomes "1.2340". A trailing ".0" is removed.
    """
    _, point, decimals = number.rpartition(".")
    if point and len(decimals) == 3 and decimals.isdigit():
        return number + "0"
    return number.removesuffix(".0")


class Row(NamedTuple):
    """One row of a grid, decoded as text. For speed, the reader decodes only the few rows that it must inspect."""

    grid_index: int  # the row's index in the grid
    line: int  # its line number in the file, from 1
    cells: list[str]
    text: str  # the whole row, with its separators

    def cell(self, column: int) -> str:
        """Return the cell in a column, or "" if the row is too short to have one."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def non_empty_columns(self) -> list[int]:
        """The indices of the non-empty cells."""
        return [column for column, cell in enumerate(self.cells) if cell]

    @property
    def first_non_empty_cell(self) -> str:
        """The first non-empty cell, or "" if there is none."""
        for cell in self.cells:
            if cell:
                return cell
        return ""

    def has_kind(self, kind: CellKind) -> bool:
        """Return True if any cell is of this kind."""
        return kind in map(cell_kind, self.cells)

    def count_kind(self, kind: CellKind) -> int:
        """Return the number of cells of this kind."""
        return sum(cell_kind(cell) is kind for cell in self.cells)

    def directly_follows(self, above: "Row") -> bool:
        """Return True if this row comes directly after the row `above`."""
        return self.grid_index == above.grid_index + 1
