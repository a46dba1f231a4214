"""What the body's rows look like, and so where the titles end and what the columns are called."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from edne.tabular.cells import FLAWED_NUMBER, MARKER, Kind, could_be_a_name, folded, kind_of
from edne.tabular.grid import BLANKS, Row, cells_in
from edne.tabular.roles import INDEX_NAMES, TIME_NAMES

_SECTION = re.compile(r"\[\w+ \w[\w ]*\]")
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|.+/.+|[ck]?m|mm|ft|in|cfs|cumecs|kts?|knots|mph|[kmh]?pa|(°|deg\.? ?)?[cf]|%|yr|yyyy\S*|-|"
    r"|h|hrs?|hours|days|years|cycles|km|miles|inches|[$€£].*|usd|eur|gbp"
    r"|[0-9]*[sdn]"  # a format, as in RDB
)
_HOLDS_A_NUMBER = re.compile(r"(^|\s)\d[\d.,]*$")
_MOST_FACTS = 10  # rows of the body's shape that may yet be titles, such as "Elevation,250"


@dataclass(frozen=True)
class Header:
    names: list[str]  # one for each column, empty where it has none
    line: int | None
    first_data_line: int


def column_kinds(rows: Sequence[Row], separator: str) -> list[Kind]:
    """The body's shape: what each column mostly holds, in the later rows of the commonest width that hold numbers."""
    numeric = [row.cells for row in rows if Kind.NUMBER in map(kind_of, row.cells)]
    later = numeric[len(numeric) // 2 :]
    # Blanks make a last "Provisional" a cell of its own, which is no column unless every row has one.
    if separator == BLANKS:
        usual = {len(row.cells) for row in rows[-len(numeric) - 2 :] if not MARKER.fullmatch(row.cells[-1])}
        later = [cells[:-1] if len(cells) not in usual and fits(cells, len(cells) - 1) else cells for cells in later]
    widths = Counter(map(len, reversed(later))).most_common(1)
    columns = zip(*(cells for cells in later if len(cells) == widths[0][0]), strict=True)
    filled = (Counter(kind for kind in map(kind_of, column) if kind is not Kind.GAP) for column in columns)
    return [kinds.most_common(1)[0][0] if kinds else Kind.GAP for kinds in filled]


def fits(cells: list[str], width: int) -> bool:
    return len(cells) == width or (len(cells) == width + 1 and bool(MARKER.fullmatch(cells[-1])))


def typed_cells(row: Row, kinds: list[Kind]) -> list[str]:
    """Those in the columns of numbers and dates."""
    cells = row.cells + [""] * len(kinds)
    return [cell for cell, kind in zip(cells, kinds, strict=False) if kind in (Kind.NUMBER, Kind.DATE)]


def find_header(rows: list[Row], comments: list[Row], separator: str, wanted: str) -> Header | None:
    """The header is the last row of names above the body. Below it and its units, every row is data, however odd."""
    kinds = column_kinds(rows, separator)
    first = _first_of_body(rows, kinds, separator)
    if first is None:
        return None
    # A name that was asked for marks the header, even one that looks like data. A short number is a position.
    asked = [at for at, row in enumerate(rows[:-1][: first + 1]) if wanted in map(folded, row.cells)]
    asked = [] if re.fullmatch("[0-9]{0,3}", wanted) else asked
    first = max([first, *(at + 1 for at in asked)])
    above = range(max((at for at in range(first) if _SECTION.fullmatch(rows[at].text.strip())), default=0), first)
    described = [at for at in above if _describes_columns(rows[at], kinds)]
    loosely = [at for at in above if _describes_columns(rows[at], kinds, loosely=True)]
    below = {row.cells[0] for row in rows[first:]}  # a lone T under a title is a name, unless there are more traces
    lone = [at for at in loosely if not any(rows[at].cells[1:]) and rows[at].cells[0] not in below]
    described = sorted({*loosely[:1], *lone, *described})
    if not described and not asked:
        while first and _is_odd_data(rows[first - 1], rows[first], kinds):
            first -= 1
        return _commented(comments, rows[first].line, len(kinds), separator)

    at = (asked or described)[-1]
    if not asked and at - 1 in described and _may_be_a_bad_value(rows[at], rows[at - 1]):
        at -= 1
    while not asked and at - 1 in described and _is_subheading(rows[at], rows[at - 1], rows[described[0] : at], kinds):
        at -= 1
    start = at + 1
    while start < first and _is_subheading(rows[start], rows[start - 1], rows[at:start], kinds):
        start += 1
    return Header(_names(rows[at], rows[first:], len(kinds), separator), rows[at].line, rows[start].line)


def _first_of_body(rows: list[Row], kinds: list[Kind], separator: str) -> int | None:
    """The first row of the body's shape, unless a few such rows are facts about the site, with the header below."""
    shaped = list(islice((at for at, row in enumerate(rows) if _has_shape(row, kinds, separator)), 3 * _MOST_FACTS))
    for before, (last, at) in enumerate(pairwise(shaped[: _MOST_FACTS + 1]), 1):
        heading = rows[at - 1]
        set_apart = _names_time(heading) or heading.line > rows[at - 2].line + 1
        if last < at - 1 and 2 * before < len(shaped) and len(kinds) > 1 and set_apart:
            same_again = any(row.cells == heading.cells or _names_time(row) for row in rows[: shaped[0]])
            if _describes_columns(heading, kinds) and not same_again:
                return at
    return shaped[0] if shaped else None


def _has_shape(row: Row, kinds: list[Kind], separator: str) -> bool:
    if separator == BLANKS and not fits(row.cells, len(kinds)):
        return False
    found = Counter(map(kind_of, typed_cells(row, kinds)))
    named = INDEX_NAMES.fullmatch(folded(row.cells[0]))  # month,2019,2020
    return not named and not found[Kind.WORDS] and found[Kind.NUMBER] > 0 and 2 * found[Kind.GAP] < found.total()


def _describes_columns(row: Row, kinds: list[Kind], loosely: bool = False) -> bool:
    """It has words over the numbers. Loosely, "Ice" and "T" are words too."""
    if set(kinds[1:]) - {Kind.GAP} and not any(row.cells[1:]):
        return False
    cells = typed_cells(row, kinds)
    found = {Kind.WORDS if loosely and could_be_a_name(cell) else kind_of(cell) for cell in cells}
    in_words = found - {Kind.GAP} == {Kind.WORDS} and not any(map(FLAWED_NUMBER.fullmatch, cells))
    return in_words or bool(INDEX_NAMES.fullmatch(folded(row.cells[0])))


def _names_time(row: Row) -> bool:
    return any(TIME_NAMES.fullmatch(folded(cell)) for cell in row.cells)


def _is_odd_data(row: Row, below: Row, kinds: list[Kind]) -> bool:
    """With no header, a row as wide as the body belongs to it, unless its words stand alone or apart."""
    wordy = kind_of(row.cells[0]) is Kind.WORDS or could_be_a_name(row.cells[0])
    title = len(kinds) > 1 and wordy and (not any(row.cells[1:]) or below.line > row.line + 1)
    return len(row.cells) == len(kinds) and not title


def _may_be_a_bad_value(row: Row, above: Row) -> bool:
    """Words under a name could also be a name under a title. Taking them as data is the safe guess."""
    if len(row.cells) != len(above.cells) or row.line > above.line + 1:
        return False
    if len(row.cells) > 1:
        return any(map(str.isdigit, row.cells[0]))
    return " " not in above.cells[0] or bool(_HOLDS_A_NUMBER.search(row.cells[0]))


def _is_subheading(row: Row, above: Row, headings: list[Row], kinds: list[Kind]) -> bool:
    """A row of units or formats, which stands right under the names or another such row."""
    if row.line > above.line + 1 or {Kind.NUMBER, Kind.DATE} & set(map(kind_of, row.cells)):
        return False
    if not any(above.cells[1:]):
        return len(row.cells) == len(above.cells) and _describes_columns(row, kinds) and _all_units(row)
    if len(row.cells) > len(above.cells) or (len(row.cells) < len(above.cells) != len(kinds)):
        return False
    if _all_units(row) or not _describes_columns(row, kinds):
        return _all_units(row)
    # Under a name of time there is no unit, or another word for it.
    dated = any(map(_names_time, headings[-3:])) and not _names_time(row)
    typed = typed_cells(row, kinds)
    return dated and (len(row.cells) < len(above.cells) or any(map(_UNIT.fullmatch, typed)))


def _all_units(row: Row) -> bool:
    return all(map(_UNIT.fullmatch, row.cells))


def _commented(comments: list[Row], first_data_line: int, width: int, separator: str) -> Header:
    """With no other header, the last comment is one if it fits the data, and adjoins them or names a time."""
    for row in [row for row in comments if row.line < first_data_line and row.text.strip("#/ \t")][-1:]:
        for text in row.text.lstrip("#/ \t"), row.text:
            names = cells_in(text, separator)
            if row.line < first_data_line - 1 and not _names_time(row._replace(cells=names)):
                continue
            if len(names) == width > 1 and all(kind_of(name) is Kind.WORDS or could_be_a_name(name) for name in names):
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
    if width == 2 and INDEX_NAMES.fullmatch(folded(names[0])) and not any(len(row.cells) == len(names) for row in data):
        return [names[0], " ".join(names[1:])]
    return names if len(names) > width and any(len(row.cells) == len(names) for row in data) else [""] * width
