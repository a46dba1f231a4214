"""Detection of the header: the last row of column names above the data, and any rows of units below it.

The rows before the header are titles. Below it every row is data, however odd, so that a bad value causes an error and
is never skipped as a title. In this module, a *heading* is a list of a row of names followed by its rows of units.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from edne.common.arrays import Indices
from edne.tabular.layout.body_shape import MAX_ROWS_SEARCHED, BodyShape
from edne.tabular.layout.row_labels import (
    find_summary_label,
    has_time_name,
    is_calendar_header,
    is_site_fact,
    is_unit,
    starts_with_index_name,
    starts_with_site_heading,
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

_MAX_METADATA_ROWS = 20  # that look like data, but may still be followed by the real header
_DATA_ROWS_EXAMINED = 20
_ROWS_CHECKED_FOR_DATES = 5  # below a header of numbers
_SECTION_TITLE = re.compile(r"\[\w+ \w[\w ]*\]")  # such as "[AM Values]"
_ENDS_IN_NUMBER = re.compile(r"(^|\s)\d[\d.,]*$")
_ANY_SEPARATOR = re.compile(r"[\s,;|]")
_YEAR = re.compile("[0-9]{4}")


@dataclass(frozen=True)
class Header:
    """A file's row of column names, if it has one, its rows of units, and where its data start."""

    names: Row | None
    units: list[Row]
    data_start: int  # the index in the grid from which the rows are data
    doubtful_names: Row | None = None  # `names` again, if only its lack of a date distinguishes it from the data

    @property
    def start(self) -> int:
        """The index in the grid of the row of names, or of the first data row if there are no names."""
        return self.names.grid_index if self.names else self.data_start


def guess_header(grid: Grid, rows: Indices, shape: BodyShape, wanted_name: str) -> Header:
    """Guess which of the rows hold the column names and units, and where the data start.

    In order of preference, the header is a row that contains `wanted_name`, an undated row of numbers above dated
    rows, or the last row with text over the columns of numbers. `wanted_name` is the lower-case name of the column that
    will be read, or "".
    """
    start = _find_body_start(grid, rows, shape, wanted_name)
    above = grid.rows(rows[:start])
    data = grid.rows(rows[start : start + _DATA_ROWS_EXAMINED])
    heading = _find_last_heading(above, shape, data)

    # The wanted name identifies even a header that looks like data, such as "site,2019,2020".
    for row in heading[:1] + above[::-1] + [data[0]]:
        if _contains_name(row, wanted_name):
            return header_from_known_names(row, grid, rows[rows > row.grid_index], shape)

    # A header of numbers is either the row just above the apparent data, or the first of them.
    for candidates in above[-1:] + data, data:
        row = candidates[0]
        below = candidates[1 : 1 + _ROWS_CHECKED_FOR_DATES]
        if below and _is_header_of_numbers(row, heading, shape, below):
            return Header(row, [], below[0].grid_index, doubtful_names=row)

    if heading and not _is_narrow_title(heading, data[0], shape):
        return Header(heading[0], heading[1:], heading[-1].grid_index + 1)
    return header_without_names(grid, rows, shape)


def header_from_known_names(names: Row, grid: Grid, rows_below: Indices, shape: BodyShape) -> Header:
    """Return the header that consists of the given row of names and any rows of units directly below it."""
    heading = [names]
    for row in map(grid.row, rows_below):
        if not _is_unit_row(row, heading, shape, names_are_known=True):
            break
        heading.append(row)
    return Header(names, heading[1:], heading[-1].grid_index + 1)


def header_without_names(grid: Grid, rows: Indices, shape: BodyShape) -> Header:
    """Return a header with no names. The data then extend upwards for as long as the rows have the body's width."""
    start = _find_body_start(grid, rows, shape, "")
    while start and _continues_data_upwards(grid.row(rows[start - 1]), grid.row(rows[start]), shape):
        start -= 1
    return Header(None, [], int(rows[start]))


# Where the data start


def _find_body_start(grid: Grid, rows: Indices, shape: BodyShape, wanted_name: str) -> int:
    """Return the position in `rows` of the first row that is clearly data.

    Metadata such as "Elevation,412" can look like data. Such rows are skipped if a header soon follows them, and that
    header has more data-like rows below it than above it. `wanted_name` is the name of the column that the user asked
    for, which helps to recognise the header.
    """
    last_searched = min(len(rows), MAX_ROWS_SEARCHED) - 1
    first = next(_data_row_positions(grid, rows, shape, 0), last_searched)
    top = grid.rows(rows[: first + _MAX_METADATA_ROWS + 1])
    for position in reversed(range(first + 1, len(top))):
        if _is_header_below_metadata(top[position], top[:position], shape, wanted_name):
            count_above = sum(_matches_body_shape(row, shape) for row in top[:position])
            data_below = list(islice(_data_row_positions(grid, rows, shape, position + 1), count_above + 1))
            if len(data_below) > count_above:
                return data_below[0]
    return first


def _data_row_positions(grid: Grid, rows: Indices, shape: BodyShape, start: int) -> Iterator[int]:
    """Yield the positions in `rows`, from `start` to the search limit, of the rows that look like data."""
    for position in range(start, min(len(rows), MAX_ROWS_SEARCHED)):
        if _matches_body_shape(grid.row(rows[position]), shape):
            yield position


def _matches_body_shape(row: Row, shape: BodyShape) -> bool:
    """Return True if a row looks like data: in the columns of numbers and dates, none is text and most have a value."""
    if shape.has_wrong_width(row) or starts_with_index_name(row) or is_site_fact(row) or is_calendar_header(row):
        return False
    kinds = [cell_kind(cell) for cell in shape.typed_cells(row)]
    return CellKind.TEXT not in kinds and 2 * kinds.count(CellKind.MISSING) < len(kinds)


def _is_header_below_metadata(row: Row, above: list[Row], shape: BodyShape, wanted_name: str) -> bool:
    """Return True if the row is a header although rows above it look like data: "Gauge,39001 / site,flow / Mill,412".

    In "site,flow / Mill,412 / Ford,dry" the last row is only a bad value. So a header needs more evidence than its
    text: a familiar column name, an empty line before it, or a site fact above it.
    """
    if shape.width == 1 or _has_value(row, shape):
        return False
    if any(has_time_name(earlier) or earlier.cells == row.cells for earlier in above):
        return False  # The header has already been seen.
    if has_time_name(row) or starts_with_site_heading(row) or _contains_name(row, wanted_name):
        return True
    is_set_apart = not row.directly_follows(above[-1]) or any(map(is_site_fact, above))
    return is_set_apart and _has_text_over_numbers(row, shape)


def _continues_data_upwards(row: Row, first_data_row: Row, shape: BodyShape) -> bool:
    """Return True if the row above the first data row is data too, in a file with no header.

    The row must be as wide as the data. If its first cell is text, it must also have another non-empty cell and lie
    directly above the data. So "c.1950,7" above "1951,5" is data, but "Mill River," is a title.
    """
    if len(row.cells) != shape.width or is_site_fact(row):
        return False
    if shape.width == 1 or cell_kind(row.cells[0]) is not CellKind.TEXT:
        return True
    return any(row.cells[1:]) and first_data_row.directly_follows(row)


# Names


def _find_last_heading(above: list[Row], shape: BodyShape, data: list[Row]) -> list[Row]:
    """Return the last row of names among the rows above the data, followed by its rows of units, or an empty list."""
    heading: list[Row] = []
    for position, row in enumerate(above):
        if _SECTION_TITLE.fullmatch(row.text.strip()):  # Names in an earlier section do not apply.
            heading = []
        elif heading and _is_unit_row(row, heading, shape, names_are_known=False):
            heading.append(row)
        elif is_site_fact(row):  # So a row such as "Station,Mill" above it was metadata too.
            heading = []
        elif (
            heading
            and _may_be_bad_value(row, above[:position])
            and not _is_followed_by_units(row, above[position + 1 :], shape)
        ):
            continue
        elif _is_row_of_names(row, heading, shape, data):
            heading = [row]
    return heading


def _is_row_of_names(row: Row, heading: list[Row], shape: BodyShape, data: list[Row]) -> bool:
    """Return True if a row above the data could be the column names. `heading` is the best candidate so far."""
    if starts_with_index_name(row) or is_calendar_header(row):  # "month,2019,2020"
        return True
    if shape.has_wrong_width(row) and cell_kind(row.cells[-1]) is CellKind.NUMBER:
        return False  # "mill creek 412" is data, although "creek" falls in the column of numbers.
    return _has_text_over_numbers(row, shape) or _uses_missing_word_as_name(row, heading, shape, data)


def _is_narrow_title(heading: list[Row], first_data_row: Row, shape: BodyShape) -> bool:
    """Return True if a heading is really a title, because it is detached from the data and too short to name them.

    An example is "Units,cfs /  / 1950,max,412". A row that names a time column is never a title: below "year,flow",
    it is "1950,1,250" that has a cell too many.
    """
    unnamed_columns = range(len(heading[0].cells), shape.width)
    stops_short = any(map(shape.is_typed, unnamed_columns))
    return stops_short and not first_data_row.directly_follows(heading[-1]) and not has_time_name(heading[0])


def _contains_name(row: Row, lower_case_name: str) -> bool:
    return bool(lower_case_name) and lower_case_name in map(normalise_name, row.cells)


def _has_text_over_numbers(row: Row, shape: BodyShape) -> bool:
    """Return True if the row has text, and no value, in the columns of numbers and dates, as "year,flow" has.

    It is False for the title "Mill River," and for the bad value in "Mill,5 cfs".
    """
    if _fills_only_first_column(row, shape) or _has_value(row, shape):
        return False
    return CellKind.TEXT in map(cell_kind, shape.typed_cells(row))


def _uses_missing_word_as_name(row: Row, heading: list[Row], shape: BodyShape, data: list[Row]) -> bool:
    """Return True if the row is a header whose name could also mean missing or trace, such as "site,Ice" or "T".

    Below an earlier `heading` such a row is more likely data, unless it starts with a name such as "site", or the file
    has one column and the word does not recur in the data.
    """
    if _has_value(row, shape) or not any(map(is_word_for_missing_or_trace, shape.typed_cells(row))):
        return False
    if not heading or starts_with_site_heading(row):
        return True
    return shape.width == 1 and all(row.cells != below.cells for below in data)


def _is_header_of_numbers(row: Row, heading: list[Row], shape: BodyShape, rows_below: list[Row]) -> bool:
    """Return True if a row of numbers is the header, because it has no date and the rows below all have one.

    Examples are "Duration,10,60 / 1996,25.0,36.6" and pandas' ",0 / 1995,564". A complete `heading` takes precedence.
    """
    if not _lacks_date(row, shape) or any(_lacks_date(below, shape) for below in rows_below):
        return False
    if heading and _fills_every_value_column(heading[0], shape):
        return False
    resembles_data = (
        len(row.cells) == shape.width and row.has_kind(CellKind.NUMBER) and _fills_every_value_column(row, shape)
    )
    return resembles_data and not _has_other_reason_to_be_undated(row, rows_below[0])


def _has_other_reason_to_be_undated(row: Row, next_row: Row) -> bool:
    """Return True if an undated row is a summary, a site fact, a detached title, or data of the next row's site.

    An example of the last is "Mill,,412 / Mill,1951,963".
    """
    is_title = cell_kind(row.cell(0)) is CellKind.TEXT and not next_row.directly_follows(row)
    return bool(find_summary_label(row)) or is_site_fact(row) or is_title or row.cell(0) == next_row.cell(0)


def _lacks_date(row: Row, shape: BodyShape) -> bool:
    """Return True if the table is dated, but the row's date cell is empty or has text or a number with no year.

    "NA" does not count as lacking a date: it is a date that is unknown.
    """
    if shape.date_column is None:
        return False
    date = row.cell(shape.date_column)
    return not date or (cell_kind(date) in (CellKind.TEXT, CellKind.NUMBER) and not _YEAR.search(date))


def _fills_every_value_column(row: Row, shape: BodyShape) -> bool:
    """Return True if the row has a non-empty cell in every column of numbers or dates, the date column aside."""
    value_columns = (column for column in range(shape.width) if shape.is_typed(column) and column != shape.date_column)
    return all(row.cell(column) for column in value_columns)


def _may_be_bad_value(row: Row, earlier_rows: list[Row]) -> bool:
    """Return True if text directly below a row of names is more likely a bad value than the real header.

    Data are the safe guess, because a bad value ends in an error. The second rows of "well,lead / MW-1,dry",
    "flow / dry" and "Peak flow / about 5" are data. But "Station Mill / River Avon / Opened 1948" is all metadata.
    """
    above = earlier_rows[-1]
    if len(row.cells) != len(above.cells) or not row.directly_follows(above) or above.has_kind(CellKind.NUMBER):
        return False
    first_cell = row.cells[0]
    if len(row.cells) > 1:
        return any(map(str.isdigit, first_cell))
    if not _ANY_SEPARATOR.search(above.cells[0]):
        return True
    is_metadata = len(earlier_rows) > 1 and first_cell[:1].isupper()
    return bool(_ENDS_IN_NUMBER.search(first_cell)) and not is_metadata


def _fills_only_first_column(row: Row, shape: BodyShape) -> bool:
    """Return True if the row is empty after its first cell, although the data are not."""
    return not any(row.cells[1:]) and any(kind is not CellKind.MISSING for kind in shape.kinds[1:])


def _has_value(row: Row, shape: BodyShape) -> bool:
    """Return True if the row has a number, a date or a malformed number in a column of numbers or dates."""
    cells = shape.typed_cells(row)
    return any(
        cell_kind(cell) in (CellKind.NUMBER, CellKind.DATE) or MALFORMED_NUMBER.fullmatch(cell) for cell in cells
    )


# Units


def _is_unit_row(row: Row, heading: list[Row], shape: BodyShape, names_are_known: bool) -> bool:
    """Return True if the row continues a heading with units, formats or facts about the columns: "year,flow / ,m3/s".

    It must be directly below the heading, and no wider. `names_are_known` means that the row of names is not a guess.
    """
    above = heading[-1]
    if not row.directly_follows(above) or len(row.cells) > len(above.cells):
        return False
    if row.has_kind(CellKind.NUMBER) or row.has_kind(CellKind.DATE):  # "date,Mill,Ford / Latitude,47.3,47.9"
        return is_site_fact(row) and _is_certain_header(heading[0], names_are_known)
    if shape.width == 1:  # "flow / (m3/s)". In a single column, "-" and "M" are missing values.
        return all(map(is_unit, row.cells)) and row.has_kind(CellKind.TEXT)
    return all(map(is_unit, row.cells)) or _mixes_units_with_text(row, heading[0], shape, names_are_known)


def _is_followed_by_units(row: Row, rows_below: list[Row], shape: BodyShape) -> bool:
    """Return True if the next row is a row of units. That shows "flow" to be a name in "Peaks / flow / cfs"."""
    return bool(rows_below) and _is_unit_row(rows_below[0], [row], shape, names_are_known=False)


def _mixes_units_with_text(row: Row, names: Row, shape: BodyShape, names_are_known: bool) -> bool:
    """Return True if a row below a certain header has both units and other text: "DAY,TMIN,RAIN / date,Celsius,mm".

    The header must be certain, because in "Station,Mill / year,cfs" the second row is the header.
    """
    has_unit = any(map(is_unit, shape.typed_cells(row)))  # An empty cell counts as a unit.
    return has_unit and _has_text_over_numbers(row, shape) and _is_certain_header(names, names_are_known)


def _is_certain_header(names: Row, is_known: bool) -> bool:
    """Return True if the row is known to be the header, names a time column, or starts with a name such as "id"."""
    return is_known or has_time_name(names) or starts_with_index_name(names)
