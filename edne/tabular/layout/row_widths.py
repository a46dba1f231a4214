"""Rows with more or fewer cells than the header has names. Each is understood, or refused."""

import re

import numpy as np

from edne.common.arrays import Indices
from edne.common.text_files import printable
from edne.errors import InputError, Message, Option
from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import FOOTNOTE_MARKER, MALFORMED_NUMBER, CellKind, Row, cell_kind, is_footnote_marker
from edne.tabular.parsing.float_conversion import try_parse_numbers
from edne.tabular.parsing.grid import BLANKS, WHOLE_LINE, WORKBOOK_SEPARATOR, CellPositions, Grid

_YEARS = (1700, 2100)
_THOUSANDS = 'If it holds thousands separators, quote the number, as in "1,250", or remove them.'
_UNQUOTED_THOUSANDS = re.compile(r"(?:^|,) *-?[0-9]{1,3},[0-9]{3}\b")
_CELL_LESS_MARKERS = re.compile(r"(\S*[^\s*#]|\S+)\S*")


def places_of_cells(
    grid: Grid, rows: Indices, names: list[str], body: BodyShape, options: ReadOptions, name: str
) -> CellPositions:
    widths = grid.widths[rows]
    if grid.separator == BLANKS:
        whole, others = rows[widths == len(names)], rows[widths != len(names)]
        _refuse_shifted(grid, whole, body, options, name)
        _refuse_shifted_years(grid, whole, body, name)
        return _places_by_alignment(grid, others, whole, len(names), name)
    if len(names) > 1:
        _refuse_other_separators(grid, rows[widths == 1], len(names), name)
    # A sheet's cells cannot run over, and may have sums beside them.
    if grid.separator not in (WORKBOOK_SEPARATOR, WHOLE_LINE):
        _refuse_overruns(grid, rows, names, body, name)
    return {}


# Between separators


def _refuse_other_separators(grid: Grid, undivided: Indices, width: int, name: str) -> None:
    """Such as "2002   1430" among rows with tabs."""
    for row in map(grid.row, undivided):
        kinds = [cell_kind(part) for part in re.split(r"[\s,;]+", row.cells[0])]
        if len(kinds) == width and CellKind.NUMBER in kinds and CellKind.WORDS not in kinds:
            raise InputError(f"{name}, line {row.line}: its cells are not separated like those of the other rows")


def _refuse_overruns(grid: Grid, rows: Indices, names: list[str], body: BodyShape, name: str) -> None:
    """An unquoted 1,250 pushes its row past the header's last name."""
    named = max((at + 1 for at, title in enumerate(names) if title), default=len(names))
    for row in map(grid.row, _rows_past_the_names(grid, rows, named, len(names))):
        has_thousands = grid.separator == "," and bool(_UNQUOTED_THOUSANDS.search(row.text))
        if _has_a_cell_too_many(row, len(names), named, has_thousands):
            advice = Message(_THOUSANDS if has_thousands else "Quote any cell that holds the separator.")
            if body.width > len(names):
                advice = Message(advice, " If the rows have no header, give ", Option("--header-line", 0), ".")
            raise _misfit(row, len(names), name, advice)
        if cell_kind(row.cells[named]) is CellKind.NUMBER:
            problem = f'"{row.cells[named]}" stands past the last name of the header'
            raise InputError(f"{name}, line {row.line}: {problem}. {_THOUSANDS} Otherwise give its column a name.")


def _has_a_cell_too_many(row: Row, width: int, named: int, has_thousands: bool) -> bool:
    surplus = row.cells[width:]
    if any(cell and not FOOTNOTE_MARKER.fullmatch(cell) for cell in surplus):
        return True
    # In "year,flow,remark / 1951,1,250," the number has run into a column of remarks, and only "" is left over.
    return has_thousands and set(surplus) == {""} and cell_kind(row.cells[named - 1]) is CellKind.NUMBER


def _rows_past_the_names(grid: Grid, rows: Indices, named: int, width: int) -> Indices:
    """Those with anything past the last name, or with more cells than both the header and the shortest row."""
    longer = rows[grid.widths[rows] > named]
    if not len(longer):
        return longer
    widths = grid.widths[longer]
    bytes_past = grid.ends[grid.firsts[longer + 1]] - grid.ends[grid.firsts[longer] + named]
    separators_past = widths - named
    return longer[(bytes_past > separators_past) | (widths > max(width, grid.widths[rows].min()))]


# Between blanks


def _refuse_shifted(grid: Grid, rows: Indices, body: BodyShape, options: ReadOptions, name: str) -> None:
    """A name of two words and a gap make a row of the right width: "site year flow / Mill Creek 1951"."""
    for column in range(1, body.width - 1):
        if body.kinds[column - 1] is not CellKind.WORDS or not body.is_typed(column):
            continue
        cells = grid.column_of(column, rows, {})
        for shape in cells.shapes():
            if cell_kind(shape.text) is not CellKind.WORDS or MALFORMED_NUMBER.fullmatch(shape.text):
                continue
            row = grid.row(rows[shape.rows[0]])
            if row.cells[column] not in options.missing_words:
                raise _shifted(row, column, name, Message("If it ends in a gap, use ", Option("--missing"), "."))


def _refuse_shifted_years(grid: Grid, rows: Indices, body: BodyShape, name: str) -> None:
    """A name's second word may pass for a number or a gap. Then the year beside it tells: "Gauge 2 1951"."""
    if not body.key or body.kind_at(body.key - 1) is not CellKind.WORDS:
        return
    years, next_cells = (try_parse_numbers(grid.column_of(at, rows, {}), None) for at in (body.key, body.key + 1))
    first, last = _YEARS
    is_a_year = years >= 1000
    shifted = rows[~is_a_year & (next_cells >= first) & (next_cells <= last)]
    if 0 < len(shifted) < is_a_year.sum():
        raise _shifted(grid.row(shifted[0]), body.key, name, "Otherwise give the row its year.")


def _shifted(row: Row, column: int, name: str, otherwise: str | Message) -> InputError:
    words = printable(" ".join(row.cells[column - 1 : column + 1]))
    advice = Message("If it is one name, quote it and mark the gap with NA. ", otherwise)
    return InputError(f'{name}, line {row.line}: "{words}" runs into a column of numbers. ', advice)


def _places_by_alignment(grid: Grid, rows: Indices, whole: Indices, width: int, name: str) -> CellPositions:
    places = {}
    for row in map(grid.row, rows):
        nearest_above = max(int(np.searchsorted(whole, row.at)) - 1, 0)
        model = grid.row(whole[nearest_above]) if len(whole) else None
        places[row.at] = _without_remarks(row, width) or _aligned(row, model, width, name)
    return places


def _without_remarks(row: Row, width: int) -> list[int] | None:
    """The cells of "1951 963 # estimated" or "1951 963 * 3.1" that are values."""
    if row.cell(width).startswith("#"):
        return list(range(width))
    values = [at for at, cell in enumerate(row.cells) if not is_footnote_marker(cell)]
    return values if len(values) == width else None


def _aligned(row: Row, model: Row | None, width: int, name: str) -> list[int]:
    """Blanks do not show an empty cell, so only alignment with a whole row can tell which one a short row lacks."""
    if model and "  " in row.text + model.text:
        ours, usual = _right_edges(row), _right_edges(model)
        if set(ours) < set(usual):
            return [ours.index(edge) if edge in ours else -1 for edge in usual]
    advice = "Mark each gap with NA." if len(row.cells) < width else "Quote any cell that holds a blank."
    raise _misfit(row, width, name, advice)


def _right_edges(row: Row) -> list[int]:
    return [cell.end(1) for cell in _CELL_LESS_MARKERS.finditer(row.text)]


def _misfit(row: Row, width: int, name: str, advice: str | Message) -> InputError:
    problem = f"{len(row.cells)} cells for {width} columns, so they cannot be told apart"
    return InputError(f"{name}, line {row.line}: {problem}. ", advice)
