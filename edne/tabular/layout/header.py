"""The rows above the body. The header is the last row of names there, with any units; what precedes it is a title.

Below the header every row is data, however odd, so that a bad value gets an error and is never taken for a title.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from edne.common.arrays import Indices
from edne.tabular.layout.body_shape import WINDOW, BodyShape
from edne.tabular.layout.row_labels import (
    is_unit,
    label_of,
    names_a_time,
    opens_with_a_site,
    opens_with_an_index,
    states_a_fact,
)
from edne.tabular.parsing.cells import (
    MALFORMED_NUMBER,
    CellKind,
    Row,
    cell_kind,
    is_word_for_missing_or_trace,
    normalise_name,
)
from edne.tabular.parsing.grid import Grid

_MOST_FACTS = 20  # rows of the body's shape that may yet be titles
_FIRST_ROWS = 20
_ROWS_THAT_SHOW_DATES = 5
_SECTION = re.compile(r"\[\w+ \w[\w ]*\]")
_ENDS_IN_A_NUMBER = re.compile(r"(^|\s)\d[\d.,]*$")
_DIVIDED = re.compile(r"[\s,;|]")
_YEAR = re.compile("[0-9]{4}")


@dataclass(frozen=True)
class Header:
    names: Row | None
    units: list[Row]
    first_of_data: int  # a row of the grid
    could_be_data: Row | None = None  # the names, if only their want of a date sets them apart


def find_header(grid: Grid, rows: Indices, body: BodyShape, wanted: str) -> Header:
    """`wanted` is the name of a column that will be asked for, in lower case, or empty."""
    start = _start_of_body(grid, rows, body, wanted)
    above, data = grid.rows(rows[:start]), grid.rows(rows[start : start + _FIRST_ROWS])
    heading = _last_heading(above, body, data)
    # A name that was asked for marks the header, even one that looks like data: "site,2019,2020".
    for row in [*heading[:1], *reversed(above), data[0]]:
        if _holds_name(row, wanted):
            return header_at(row, grid, rows[rows > row.at], body)
    for row, *below in [*above[-1:], *data], data:  # a header of numbers may or may not pass for data
        if below and _is_header_of_numbers(row, heading, body, below[:_ROWS_THAT_SHOW_DATES]):
            return Header(row, [], below[0].at, could_be_data=row)
    if heading and not _is_a_narrow_title(heading, data[0], body):
        return Header(heading[0], heading[1:], heading[-1].at + 1)
    return no_header(grid, rows, body)


def header_at(names: Row, grid: Grid, below: Indices, body: BodyShape) -> Header:
    """Where the row of names is known."""
    heading = [names]
    for row in map(grid.row, below):
        if not _is_units(row, heading, body, names_are_sure=True):
            break
        heading.append(row)
    return Header(names, heading[1:], heading[-1].at + 1)


def no_header(grid: Grid, rows: Indices, body: BodyShape) -> Header:
    """The data then reach up as far as the rows have their width."""
    start = _start_of_body(grid, rows, body, "")
    while start and _belongs_to_the_data(grid.row(rows[start - 1]), grid.row(rows[start]), body):
        start -= 1
    return Header(None, [], int(rows[start]))


# Where the body starts


def _start_of_body(grid: Grid, rows: Indices, body: BodyShape, wanted: str) -> int:
    """The place among the rows of the first that is plainly data."""
    first = next(_plain_rows(grid, rows, body, 0), min(len(rows), WINDOW) - 1)
    top = grid.rows(rows[: first + _MOST_FACTS + 1])
    for at in reversed(range(first + 1, len(top))):
        if _heads_the_real_table(top[at], top[:at], body, wanted):
            facts = sum(_is_plain_data(row, body) for row in top[:at])
            later = list(islice(_plain_rows(grid, rows, body, at + 1), facts + 1))
            if len(later) > facts:
                return later[0]
    return first


def _plain_rows(grid: Grid, rows: Indices, body: BodyShape, start: int) -> Iterator[int]:
    return (at for at in range(start, min(len(rows), WINDOW)) if _is_plain_data(grid.row(rows[at]), body))


def _is_plain_data(row: Row, body: BodyShape) -> bool:
    """It has the body's width, and mostly numbers where the body has them."""
    if body.misfits(row) or opens_with_an_index(row) or states_a_fact(row):
        return False
    kinds = [cell_kind(cell) for cell in body.typed_cells(row)]
    return CellKind.WORDS not in kinds and 2 * kinds.count(CellKind.GAP) < len(kinds)


def _heads_the_real_table(row: Row, above: list[Row], body: BodyShape, wanted: str) -> bool:
    """Rows of the body's shape may be facts about the site: "Latitude,47.3 / site,flow / Mill,412".

    But "site,flow / Mill,412 / Ford,dry" has a bad value, so the row must show in some way that it is a header.
    """
    if body.width == 1 or _has_a_value(row, body):
        return False
    if any(names_a_time(earlier) or earlier.cells == row.cells for earlier in above):
        return False  # the header has been seen already
    if _is_known_by_its_names(row, wanted):
        return True
    is_set_apart = not row.adjoins(above[-1]) or any(map(states_a_fact, above))
    return is_set_apart and _has_words_over_numbers(row, body)


def _is_known_by_its_names(row: Row, wanted: str) -> bool:
    return names_a_time(row) or opens_with_a_site(row) or _holds_name(row, wanted)


def _belongs_to_the_data(row: Row, below: Row, body: BodyShape) -> bool:
    """With no header, "c.1950,7 / 1951,5" starts with data, but "Mill River, / 1951,5" with a title."""
    if len(row.cells) != body.width or states_a_fact(row):
        return False
    if body.width == 1 or cell_kind(row.cells[0]) is not CellKind.WORDS:
        return True
    return any(row.cells[1:]) and below.adjoins(row)


# Names


def _last_heading(above: list[Row], body: BodyShape, data: list[Row]) -> list[Row]:
    """A row of names, and then its rows of units."""
    heading: list[Row] = []
    for at, row in enumerate(above):
        if _SECTION.fullmatch(row.text.strip()):  # "[AM Values]" starts afresh
            heading = []
        elif heading and _is_units(row, heading, body, names_are_sure=False):
            heading.append(row)
        elif states_a_fact(row):  # so "Station,Mill" above it was a fact too
            heading = []
        elif heading and _may_be_a_bad_value(row, above[:at]) and not _has_units(row, above[at + 1 :], body):
            continue
        elif _is_names(row, heading, body, data):
            heading = [row]
    return heading


def _is_names(row: Row, heading: list[Row], body: BodyShape, data: list[Row]) -> bool:
    if opens_with_an_index(row):  # "month,2019,2020"
        return True
    if (
        body.misfits(row) and cell_kind(row.cells[-1]) is CellKind.NUMBER
    ):  # "mill creek 412" has "creek" over the numbers
        return False
    return _has_words_over_numbers(row, body) or _is_named_by_a_gap_word(row, heading, body, data)


def _is_a_narrow_title(heading: list[Row], below: Row, body: BodyShape) -> bool:
    """It stands apart, and stops short of the numbers: "Units,cfs /  / 1950,max,412".

    Under "year,flow", though, "1950,1,250" is a row with a cell too many.
    """
    stops_short = any(map(body.is_typed, range(len(heading[0].cells), body.width)))
    return stops_short and not below.adjoins(heading[-1]) and not names_a_time(heading[0])


def _holds_name(row: Row, wanted: str) -> bool:
    return bool(wanted) and wanted in map(normalise_name, row.cells)


def _has_words_over_numbers(row: Row, body: BodyShape) -> bool:
    """Whether words stand over numbers, as in "year,flow". "Mill River," is a title, and "Mill,5 cfs" a bad value."""
    if _stands_alone(row, body) or _has_a_value(row, body):
        return False
    return CellKind.WORDS in map(cell_kind, body.typed_cells(row))


def _is_named_by_a_gap_word(row: Row, heading: list[Row], body: BodyShape, data: list[Row]) -> bool:
    """A header such as "site,Ice" or "T". Under another header, such a row is more likely data."""
    if _has_a_value(row, body) or not any(map(is_word_for_missing_or_trace, body.typed_cells(row))):
        return False
    if not heading or opens_with_a_site(row):
        return True
    return body.width == 1 and all(row.cells != below.cells for below in data)


def _is_header_of_numbers(row: Row, heading: list[Row], body: BodyShape, data: list[Row]) -> bool:
    """It has no date, above rows that all have one: "Duration,10,60 / 1996,25.0,36.6", or pandas' ",0 / 1995,564"."""
    if not _lacks_its_date(row, body) or any(_lacks_its_date(below, body) for below in data):
        return False
    if heading and _names_every_column(heading[0], body):
        return False
    is_like_the_data = len(row.cells) == body.width and row.holds(CellKind.NUMBER) and _names_every_column(row, body)
    return is_like_the_data and not _is_undated_for_a_reason(row, data[0])


def _is_undated_for_a_reason(row: Row, below: Row) -> bool:
    """A summary, a fact, a title that is set apart, or one of the site's own rows: "Mill,,412 / Mill,1951,963"."""
    is_a_title = cell_kind(row.cell(0)) is CellKind.WORDS and not below.adjoins(row)
    return bool(label_of(row)) or states_a_fact(row) or is_a_title or row.cell(0) == below.cell(0)


def _lacks_its_date(row: Row, body: BodyShape) -> bool:
    """Its place is empty, or holds a name or a small number. "NA" is a date that is not known."""
    if body.key is None:
        return False
    date = row.cell(body.key)
    return not date or (cell_kind(date) in (CellKind.WORDS, CellKind.NUMBER) and not _YEAR.search(date))


def _names_every_column(row: Row, body: BodyShape) -> bool:
    """Whether a row names every column of numbers, but for the dates."""
    return all(row.cell(column) for column in range(body.width) if body.is_typed(column) and column != body.key)


def _may_be_a_bad_value(row: Row, earlier: list[Row]) -> bool:
    """Words under a name could also be a name under a title. Data are the safe guess, since they end in an error.

    They are so taken in "well,lead / MW-1,dry", in "flow / dry" and in "Peak flow / about 5". But
    "Station Mill / River Avon / Opened 1948" is a list of facts.
    """
    above = earlier[-1]
    if len(row.cells) != len(above.cells) or not row.adjoins(above) or above.holds(CellKind.NUMBER):
        return False
    if len(row.cells) > 1:
        return any(map(str.isdigit, row.cells[0]))
    if not _DIVIDED.search(above.cells[0]):
        return True
    is_a_fact = len(earlier) > 1 and row.cells[0][:1].isupper()
    return bool(_ENDS_IN_A_NUMBER.search(row.cells[0])) and not is_a_fact


def _stands_alone(row: Row, body: BodyShape) -> bool:
    """Whether a row's only text is in the first of several columns."""
    return not any(row.cells[1:]) and any(kind is not CellKind.GAP for kind in body.kinds[1:])


def _has_a_value(row: Row, body: BodyShape) -> bool:
    """Or something meant as one, where the body has numbers or dates."""
    cells = body.typed_cells(row)
    return any(
        cell_kind(cell) in (CellKind.NUMBER, CellKind.DATE) or MALFORMED_NUMBER.fullmatch(cell) for cell in cells
    )


# Units


def _is_units(row: Row, heading: list[Row], body: BodyShape, names_are_sure: bool) -> bool:
    """A row of units or formats stands right under the names, or under another such row: "year,flow / ,m3/s"."""
    above = heading[-1]
    if not row.adjoins(above) or len(row.cells) > len(above.cells):
        return False
    if row.holds(CellKind.NUMBER) or row.holds(CellKind.DATE):  # "date,Mill,Ford / Latitude,47.3,47.9"
        return states_a_fact(row) and _is_surely_a_header(heading[0], names_are_sure)
    if body.width == 1:  # "flow / (m3/s)", where "-" or "M" is a gap
        return all(map(is_unit, row.cells)) and row.holds(CellKind.WORDS)
    return all(map(is_unit, row.cells)) or _is_units_in_words(row, heading[0], body, names_are_sure)


def _has_units(row: Row, below: list[Row], body: BodyShape) -> bool:
    """They show that "flow" is a name in "Peaks / flow / cfs"."""
    return bool(below) and _is_units(below[0], [row], body, names_are_sure=False)


def _is_units_in_words(row: Row, names: Row, body: BodyShape, names_are_sure: bool) -> bool:
    """As in "DAY,TMIN,RAIN / date,Celsius,mm". But in "Station,Mill / year,cfs" the second row is the header."""
    has_a_unit = any(map(is_unit, body.typed_cells(row)))  # an empty cell counts as one
    return has_a_unit and _has_words_over_numbers(row, body) and _is_surely_a_header(names, names_are_sure)


def _is_surely_a_header(names: Row, is_given: bool) -> bool:
    return is_given or names_a_time(names) or opens_with_an_index(names)
