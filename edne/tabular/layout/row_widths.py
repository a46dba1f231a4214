"""Rows that have more or fewer cells than the header has names. Each is matched to the columns, or rejected.

A row with too many cells is rejected whichever column is wanted, because an unquoted 1,250 must not be read as 1.
"""

import re

import numpy as np

from edne.common.arrays import Indices
from edne.common.formatting import format_count
from edne.common.text_files import printable
from edne.errors import InputError, Message, Option
from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import FOOTNOTE_MARKER, MALFORMED_NUMBER, CellKind, Row, cell_kind, is_footnote_marker
from edne.tabular.parsing.float_conversion import try_parse_numbers
from edne.tabular.parsing.grid import BLANKS, WHOLE_LINE, WORKBOOK_SEPARATOR, CellPositions, Grid

_MIN_YEAR_IN_DATE_COLUMN = 1000
_MIN_SHIFTED_YEAR = 1700  # Outside the date column, only a number in this narrower range is suspected to be a year.
_MAX_SHIFTED_YEAR = 2100
_THOUSANDS_ADVICE = (
    'If a number contains thousands separators, put it in quotation marks, as in "1,250", or remove the separators.'
)
_UNQUOTED_THOUSANDS = re.compile(r"(?:^|,) *-?[0-9]{1,3},[0-9]{3}\b")
_CELL_WITHOUT_MARKERS = re.compile(r"(\S*[^\s*#]|\S+)\S*")  # The group omits any trailing "*" or "#".


def align_cells(
    grid: Grid, rows: Indices, names: list[str], shape: BodyShape, options: ReadOptions, file_name: str
) -> CellPositions:
    """Return which cell is in each column, for the rows of a space-separated file that have the wrong width.

    With any other separator the result is empty. Raise InputError for a row whose cells cannot be matched to the
    columns, whatever the separator.
    """
    widths = grid.widths[rows]
    if grid.separator == BLANKS:
        complete_rows = rows[widths == len(names)]
        irregular_rows = rows[widths != len(names)]
        _reject_text_shifted_into_numbers(grid, complete_rows, shape, options, file_name)
        _reject_shifted_years(grid, complete_rows, shape, file_name)
        return _align_irregular_rows(grid, irregular_rows, complete_rows, len(names), file_name)
    if len(names) > 1:
        _reject_other_separators(grid, rows[widths == 1], len(names), file_name)
    # A workbook's cells cannot spill into the next column, and a sheet may have calculations beside its table.
    if grid.separator not in (WORKBOOK_SEPARATOR, WHOLE_LINE):
        _reject_overlong_rows(grid, rows, names, shape, file_name)
    return {}


# Files with a separator character


def _reject_other_separators(grid: Grid, single_cell_rows: Indices, width: int, file_name: str) -> None:
    """Raise InputError if a row of one cell is data with another separator, such as "2002   1430" among tabs."""
    for row in map(grid.row, single_cell_rows):
        kinds = [cell_kind(part) for part in re.split(r"[\s,;]+", row.cells[0])]
        if len(kinds) == width and CellKind.NUMBER in kinds and CellKind.TEXT not in kinds:
            raise InputError(
                f"{file_name}, line {row.line}: this row uses a different separator from the other rows. "
                "Use the same separator throughout."
            )


def _reject_overlong_rows(grid: Grid, rows: Indices, names: list[str], shape: BodyShape, file_name: str) -> None:
    """Raise InputError if a row has a cell too many, or a number after the last named column.

    The usual cause is an unquoted 1,250 in a comma-separated file.
    """
    named_width = max((index + 1 for index, name in enumerate(names) if name), default=len(names))
    for row in map(grid.row, _rows_extending_past_names(grid, rows, named_width, len(names))):
        has_thousands = grid.separator == "," and bool(_UNQUOTED_THOUSANDS.search(row.text))
        if _has_surplus_cell(row, len(names), named_width, has_thousands):
            advice = Message(
                _THOUSANDS_ADVICE
                if has_thousands
                else "Put quotation marks around any cell that contains the separator."
            )
            if shape.width > len(names):
                advice = Message(advice, " If the rows have no header, give ", Option("--header-line", 0), ".")
            raise _wrong_width_error(row, len(names), file_name, advice)
        if cell_kind(row.cells[named_width]) is CellKind.NUMBER:
            problem = f'"{row.cells[named_width]}" is beyond the last column that the header names'
            remedy = f"{_THOUSANDS_ADVICE} Otherwise give its column a name."
            raise InputError(f"{file_name}, line {row.line}: {problem}. {remedy}")


def _has_surplus_cell(row: Row, width: int, named_width: int, has_thousands: bool) -> bool:
    """Return True if the row has content beyond the header's `width`, or a thousands separator has lengthened it.

    A footnote marker is not content. `named_width` is the number of columns up to the last that has a name.
    """
    surplus = row.cells[width:]
    if any(cell and not FOOTNOTE_MARKER.fullmatch(cell) for cell in surplus):
        return True
    # In "year,flow,remark / 1951,1,250," the number has spilled into the remarks, and only an empty cell is left over.
    return has_thousands and set(surplus) == {""} and cell_kind(row.cells[named_width - 1]) is CellKind.NUMBER


def _rows_extending_past_names(grid: Grid, rows: Indices, named_width: int, width: int) -> Indices:
    """Return the rows with text after the last named column, or wider than both the header and the shortest row."""
    longer = rows[grid.widths[rows] > named_width]
    if not len(longer):
        return longer
    widths = grid.widths[longer]
    extra_bytes = grid.ends[grid.firsts[longer + 1]] - grid.ends[grid.firsts[longer] + named_width]
    extra_separators = widths - named_width
    has_extra_text = extra_bytes > extra_separators
    is_too_wide = widths > max(width, grid.widths[rows].min())
    return longer[has_extra_text | is_too_wide]


# Space-separated files


def _reject_text_shifted_into_numbers(
    grid: Grid, rows: Indices, shape: BodyShape, options: ReadOptions, file_name: str
) -> None:
    """Raise InputError if a name seems to spill from a text column into the numeric column after it.

    A two-word name and a missing value give a row of the right width: "site year flow / Mill Creek 1951".
    """
    for column in range(1, shape.width - 1):
        if shape.kinds[column - 1] is not CellKind.TEXT or not shape.is_typed(column):
            continue
        cells = grid.extract_column(column, rows, {})
        for pattern in cells.patterns():
            if cell_kind(pattern.text) is not CellKind.TEXT or MALFORMED_NUMBER.fullmatch(pattern.text):
                continue
            row = grid.row(rows[pattern.rows[0]])
            if row.cells[column] not in options.missing_words:
                advice = Message(
                    "If its last word marks a missing value, give that word with ", Option("--missing"), "."
                )
                raise _shifted_row_error(row, column, file_name, advice)


def _reject_shifted_years(grid: Grid, rows: Indices, shape: BodyShape, file_name: str) -> None:
    """Raise InputError if a few rows have their year one column too far right, as "Gauge 2 1951" has.

    This catches a name whose second word looks like a number or a missing value.
    """
    date_column = shape.date_column
    if not date_column or shape.column_kind(date_column - 1) is not CellKind.TEXT:
        return
    years = try_parse_numbers(grid.extract_column(date_column, rows, {}), None)
    next_values = try_parse_numbers(grid.extract_column(date_column + 1, rows, {}), None)
    is_year = years >= _MIN_YEAR_IN_DATE_COLUMN
    next_is_year = (next_values >= _MIN_SHIFTED_YEAR) & (next_values <= _MAX_SHIFTED_YEAR)
    shifted_rows = rows[~is_year & next_is_year]
    if 0 < len(shifted_rows) < is_year.sum():
        raise _shifted_row_error(
            grid.row(shifted_rows[0]),
            date_column,
            file_name,
            "Otherwise put the row's year in the same column as the other years.",
        )


def _shifted_row_error(row: Row, column: int, file_name: str, other_advice: str | Message) -> InputError:
    """Return the error for a row in which a name runs into the numeric `column`."""
    name = printable(" ".join(row.cells[column - 1 : column + 1]))
    advice = Message(
        "If it is a single name, put it in quotation marks and write NA for the missing value. ", other_advice
    )
    return InputError(f'{file_name}, line {row.line}: "{name}" extends into a column of numbers. ', advice)


def _align_irregular_rows(
    grid: Grid, irregular_rows: Indices, complete_rows: Indices, width: int, file_name: str
) -> CellPositions:
    """Return which cell is in each column for each irregular row, or raise InputError if that cannot be determined.

    A long row may have remarks. A short row is compared with the nearest complete row above it, or else the first.
    """
    positions = {}
    for row in map(grid.row, irregular_rows):
        reference = None
        if len(complete_rows):
            nearest_above = max(int(np.searchsorted(complete_rows, row.grid_index)) - 1, 0)
            reference = grid.row(complete_rows[nearest_above])
        positions[row.grid_index] = _positions_without_remarks(row, width) or _align_short_row(
            row, reference, width, file_name
        )
    return positions


def _positions_without_remarks(row: Row, width: int) -> list[int] | None:
    """Return the indices of the cells that are values, or None unless there are exactly `width` of them.

    The other cells are a trailing comment, as in "1951 963 # estimated", or footnote markers, as in "1951 963 * 3.1".
    """
    if row.cell(width).startswith("#"):
        return list(range(width))
    positions = [index for index, cell in enumerate(row.cells) if not is_footnote_marker(cell)]
    return positions if len(positions) == width else None


def _align_short_row(row: Row, reference: Row | None, width: int, file_name: str) -> list[int]:
    """Return the index of the row's cell in each column, or -1, by matching right edges with a complete row.

    Spaces do not show an empty cell, so only alignment can tell which is missing. Raise InputError if it does not.
    """
    if reference and "  " in row.text + reference.text:
        edges = _right_edges(row)
        reference_edges = _right_edges(reference)
        if set(edges) < set(reference_edges):
            return [edges.index(edge) if edge in edges else -1 for edge in reference_edges]
    advice = (
        "Write NA for each missing value."
        if len(row.cells) < width
        else "Put quotation marks around any cell that contains a space."
    )
    raise _wrong_width_error(row, width, file_name, advice)


def _right_edges(row: Row) -> list[int]:
    """Return the offset in the line at which each cell ends, ignoring any trailing "*" or "#"."""
    return [cell.end(1) for cell in _CELL_WITHOUT_MARKERS.finditer(row.text)]


def _wrong_width_error(row: Row, width: int, file_name: str, advice: str | Message) -> InputError:
    problem = f"the row has {format_count(len(row.cells), 'cell')}, but the table has {format_count(width, 'column')}"
    return InputError(f"{file_name}, line {row.line}: {problem}. ", advice)
