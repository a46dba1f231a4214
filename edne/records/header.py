"""Where the titles end, what the columns are called, and where the data begin."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from edne.records.cells import FLAWED_NUMBER, Kind, folded, kind_of
from edne.records.rows import BLANKS, Row, is_comment, split

TIME_NAMES = re.compile(r"((water|calendar|hydrological)[ _]?)?(years?|yr|wy)|yyyy|date|jahr|datum|ann[eé]e|a[nñ]o")
INDEX_NAMES = re.compile(rf"{TIME_NAMES.pattern}|month|day|hour|minute|id|index|row|no\.?|nr\.?|#|unnamed: 0")

_RULE = re.compile(r"[-=_+:| ]{4,}|```\w*")
_SECTION = re.compile(r"\[\w+ \w[\w ]*\]")  # [AM Values]
_RDB_FORMAT = re.compile(r"[0-9]*[sdn]", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.+/.+|[ck]?m|mm|ft|in|cfs|kts?|knots|mph|[kmh]?pa|°?[cf]|%|yr|yyyy\S*|-|", re.IGNORECASE
)
_HOLDS_A_NUMBER = re.compile(r"(^|\s)\d[\d.,]*$")


@dataclass(frozen=True)
class Header:
    names: list[str]  # one for each column, empty where it has none
    line: int | None
    first_data_line: int


def is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells)))


def find_header(sample: Sequence[Row], separator: str, wanted: str) -> Header | None:
    """The header is the last row of names above the first row of data. Every row below it is data, however odd."""
    rows = [row for row in sample if row.cells and not is_rule(row)]
    kinds = _column_kinds(rows)
    first = next((index for index, row in enumerate(rows) if _is_plain_data(row, kinds, separator)), None)
    if first is None:
        return None
    named = [at for at, row in enumerate(rows[:-1][: first + 1]) if _names_wanted(row, wanted)]
    first = max([first, *(at + 1 for at in named)])
    above = rows[:first]
    section = max((index for index, row in enumerate(above) if _SECTION.fullmatch(row.text)), default=0)
    described = [index for index in range(section, first) if _describes_columns(above[index], kinds)]
    if not described and not named:
        while first and len(rows[first - 1].cells) == len(kinds) and not _is_title(rows[first - 1]):
            first -= 1
        return _commented(sample, rows[first].line, len(kinds), separator)

    def follows_names(at: int, as_what: Callable[[Row, Row], bool]) -> bool:
        return at > 0 and at in described and as_what(above[at], above[at - 1])

    at = (named or described)[-1]
    if not named and at - 1 in described and (follows_names(at, _is_units) or follows_names(at, _may_be_a_bad_value)):
        at -= 1
    first_data = rows[at + 2 if follows_names(at + 1, _is_units) else at + 1]
    return Header(_names(above[at], rows[first:], len(kinds), separator), above[at].line, first_data.line)


def _names_wanted(row: Row, wanted: str) -> bool:
    """A name that was asked for marks the header, even one that looks like data. A short number is a position."""
    return not re.fullmatch("[0-9]{0,3}", wanted) and wanted in map(folded, row.cells)


def _column_kinds(rows: list[Row]) -> list[Kind]:
    """What each column mostly holds, going by the later rows of the commonest width."""
    numeric = [row.cells for row in rows if Kind.NUMBER in map(kind_of, row.cells)]
    later = numeric[len(numeric) // 2 :]
    widths = Counter(map(len, reversed(later)))
    columns = zip(*(cells for cells in later if len(cells) == widths.most_common(1)[0][0]), strict=True)
    filled = (Counter(kind for kind in map(kind_of, column) if kind is not Kind.GAP) for column in columns)
    return [kinds.most_common(1)[0][0] if kinds else Kind.GAP for kinds in filled]


def _typed_cells(row: Row, kinds: list[Kind]) -> list[str]:
    cells = row.cells + [""] * len(kinds)
    return [cell for cell, kind in zip(cells, kinds, strict=False) if kind in (Kind.NUMBER, Kind.DATE)]


def _is_plain_data(row: Row, kinds: list[Kind], separator: str) -> bool:
    if separator == BLANKS and len(row.cells) != len(kinds):
        return False
    found = Counter(map(kind_of, _typed_cells(row, kinds)))
    named = INDEX_NAMES.fullmatch(folded(row.cells[0]))  # month,2019,2020
    return not named and not found[Kind.WORDS] and found[Kind.NUMBER] > 0 and 2 * found[Kind.GAP] < found.total()


def _describes_columns(row: Row, kinds: list[Kind]) -> bool:
    if len(kinds) > 1 and not any(row.cells[1:]):
        return False
    if INDEX_NAMES.fullmatch(folded(row.cells[0])) or all(map(_RDB_FORMAT.fullmatch, row.cells)):
        return True
    cells = _typed_cells(row, kinds)
    found = set(map(kind_of, cells))
    return found - {Kind.GAP} == {Kind.WORDS} and not any(map(FLAWED_NUMBER.fullmatch, cells))


def _is_title(row: Row) -> bool:
    return len(row.cells) > 1 and not any(row.cells[1:]) and kind_of(row.cells[0]) is Kind.WORDS


def _is_units(row: Row, names: Row) -> bool:
    """A row of units, or of RDB's formats."""
    aligned = len(row.cells) == len(names.cells) and row.line == names.line + 1
    return aligned and any(all(map(pattern.fullmatch, row.cells)) for pattern in (_UNIT, _RDB_FORMAT))


def _may_be_a_bad_value(row: Row, above: Row) -> bool:
    """Words under a name could also be a name under a title. Taking them as data is the safe guess."""
    if len(row.cells) != len(above.cells) or row.line > above.line + 1:
        return False
    if len(row.cells) > 1:
        return any(map(str.isdigit, row.cells[0]))
    return " " not in above.cells[0] or bool(_HOLDS_A_NUMBER.search(row.cells[0]))


def _commented(sample: Sequence[Row], first_data_line: int, width: int, separator: str) -> Header:
    """With no other header, the comment just above the data is one if it fits them."""
    for row in sample:
        if row.line == first_data_line - 1 and is_comment(row.text):
            for text in (row.text.lstrip("#/ \t"), row.text):
                names = split(text, separator)
                if len(names) == width > 1 and all(kind_of(name) is Kind.WORDS for name in names):
                    return Header(names, row.line, first_data_line)
    return Header([""] * width, None, first_data_line)


def _names(header: Row, data: list[Row], width: int, separator: str) -> list[str]:
    names = header.cells
    if len(names) == width - 1 and [row.cells[0] for row in data] == [str(n + 1) for n in range(len(data))]:
        return ["", *names]  # R leaves its row numbers unnamed
    if separator != BLANKS or len(names) == width:
        return names
    widely_spaced = re.split(r"\s{2,}|\t", header.text.strip())
    if len(widely_spaced) == width:
        return widely_spaced
    if width == 2 and INDEX_NAMES.fullmatch(folded(names[0])):
        return [names[0], " ".join(names[1:])]
    return names if len(names) > width and any(len(row.cells) == len(names) for row in data) else [""] * width
