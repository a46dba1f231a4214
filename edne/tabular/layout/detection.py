"""The steps of finding a layout, in turn: the body's shape, the header, the names, and then the rows of data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Indices
from edne.errors import InputError, Option
from edne.tabular.dialects import Dialect
from edne.tabular.layout.body import find_body
from edne.tabular.layout.body_shape import BodyShape, shape_of_body
from edne.tabular.layout.column_names import COMMENT_MARKS, header_in_a_comment, names_in, uncommented
from edne.tabular.layout.header import Header, find_header, header_at, no_header
from edne.tabular.layout.repeated_headers import repeats_of
from edne.tabular.layout.row_labels import names_a_time, opens_with_a_site, states_a_fact
from edne.tabular.layout.site_names import with_names_joined
from edne.tabular.notes import Note, skipped_rows_note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import Row, normalise_name
from edne.tabular.parsing.grid import CellPositions, ClassifiedRows, Grid

_FIRST_ROWS = 50
_POSITION = re.compile("[0-9]{1,3}")


@dataclass(frozen=True, eq=False)
class Layout:
    grid: Grid
    names: list[str]
    headers: list[Row]  # the header if there is one, and its repeats
    rows: Indices
    places: CellPositions
    notes: list[Note]
    units: Sequence[Row] = ()


@dataclass(frozen=True)
class LayoutRequest:
    """What is known before the layout is."""

    name: str  # of the file
    options: ReadOptions
    wanted: str | int | None  # a column that will be asked for
    dialect: Dialect
    sign_row: int

    @property
    def wanted_name(self) -> str:
        """The wanted column's name in lower case, or empty for a position."""
        is_a_name = isinstance(self.wanted, str) and not _POSITION.fullmatch(self.wanted.strip())
        return normalise_name(str(self.wanted)) if is_a_name else ""

    @property
    def known_top(self) -> int | None:
        """The row right above the data and their units, if the user or the dialect says."""
        if self.options.header_line:
            return self.options.header_line - 1
        return self.sign_row if self.dialect.preface else None


def find_layout(grid: Grid, request: LayoutRequest) -> Layout:
    rows = _without_the_dialects_lines(grid, request.dialect)
    top = -1 if request.known_top is None else request.known_top
    from_top, below_top = (rows.filled[np.searchsorted(rows.filled, row) :] for row in (top, top + 1))
    grid = with_names_joined(grid, from_top)
    shape = shape_of_body(grid, below_top)
    if shape is None:
        raise _no_rows(request)
    header = _header(grid, rows._replace(filled=below_top), shape, request)
    headers = _with_repeats(header, grid, request.dialect)
    data = _under(header, headers, grid, rows.filled)
    if not len(data):
        raise _no_rows(request)

    names = _names(header, grid, data, shape, request.dialect)
    shape = shape.named(names)
    widest_names = max([names, *(repeat.cells for repeat in headers[1:])], key=len)
    wanted = _position_of(request.wanted, names)
    body = find_body(grid, data, shape, widest_names, wanted, request.options, request.name)
    if not len(body.rows):
        raise _no_rows(request)

    notes = _notes_on_the_top(grid, header, rows.filled, shape, request)
    if len(headers) < 2:  # or else the comments introduce each part
        notes += _notes_on_comments(grid, header, rows.comments)
    data = _with_blank_values(body.rows, rows.empty) if len(names) == 1 else body.rows
    return Layout(grid, names, headers, data, body.places, notes + body.notes, header.units)


def _no_rows(request: LayoutRequest) -> InputError:
    options, where = request.options, ""
    if options.header_line:
        where += f" below line {options.header_line}"
    if options.last_line:
        where += f" up to line {options.last_line}"
    advice = "A cell must hold a number alone, without its unit."
    return InputError(f"{request.name}: no rows of numbers found{where}. {advice}")


def _without_the_dialects_lines(grid: Grid, dialect: Dialect) -> ClassifiedRows:
    rows = grid.sort_rows()
    if not dialect.no_data:
        return rows
    own = grid.rows_holding(re.compile(b"\n(?:%s)" % dialect.no_data))
    return ClassifiedRows(*(some[~np.isin(some, own)] for some in rows))


def _header(grid: Grid, rows: ClassifiedRows, shape: BodyShape, request: LayoutRequest) -> Header:
    """The user's word comes first, then the dialect's, and then a guess."""
    top, header_line = request.known_top, request.options.header_line
    if top is not None:
        if header_line == 0 or (header_line is None and request.dialect.names is not None):
            return Header(None, [], top + 1)
        return header_at(_names_at(grid, top, shape, request.name), grid, rows.filled, shape)
    if header_line == 0:
        return no_header(grid, rows.filled, shape)
    return _or_a_comment(find_header(grid, rows.filled, shape, request.wanted_name), grid, rows, shape)


def _names_at(grid: Grid, at: int, shape: BodyShape, name: str) -> Row:
    row = grid.row(at)
    if not any(row.cells):
        raise InputError(
            f"{name}: ", Option("--header-line", row.line), " is an empty line. Lines count from 1, blank ones too."
        )
    if row.text.lstrip().startswith(("#", "//")):
        bare = uncommented(row, grid.separator)
        if len(bare.cells) >= min(len(row.cells), shape.width):  # "#" may itself be the first name
            return bare
    return row


def _or_a_comment(header: Header, grid: Grid, rows: ClassifiedRows, shape: BodyShape) -> Header:
    """The last comment above the data may be the header."""
    start = rows.filled[np.searchsorted(rows.filled, header.first_of_data) :][:1]
    comments = grid.rows(rows.comments[rows.comments < start.max(initial=0)][-_FIRST_ROWS:])
    worded = [comment for comment in comments if comment.text.strip(COMMENT_MARKS)]
    names = header_in_a_comment(worded[-1], grid.row(start[0]), shape) if worded else None
    if names is None:
        return header
    if header.names and not _beats(names, header.names):
        return header
    return Header(names, [], int(start[0]))


def _beats(comment: Row, row: Row) -> bool:
    """A comment below a row of words is the header if that row has another width, or only the comment names a time."""
    alone_names_a_time = names_a_time(comment) and not names_a_time(row)
    return comment.at > row.at and (len(row.cells) != len(comment.cells) or alone_names_a_time)


def _with_repeats(header: Header, grid: Grid, dialect: Dialect) -> list[Row]:
    if header.names is None:
        return []
    repeats = grid.rows(repeats_of(header.names, grid, dialect))
    if dialect.preface:
        return [header.names, *(uncommented(row, grid.separator) for row in repeats)]
    return [header.names, *(row._replace(cells=header.names.cells) for row in repeats)]


def _under(header: Header, headers: list[Row], grid: Grid, rows: Indices) -> Indices:
    """The rows below the header, less its repeats and theirs of its units."""
    rows = rows[np.searchsorted(rows, header.first_of_data) :]
    repeated = [repeat.at for repeat in headers[1:]]
    for repeat in headers[1:]:
        below = grid.rows(range(repeat.at + 1, len(grid))[: len(header.units)])
        repeated += [row.at for row, units in zip(below, header.units, strict=False) if row.cells == units.cells]
    return rows[~np.isin(rows, repeated)] if repeated else rows


def _names(header: Header, grid: Grid, data: Indices, shape: BodyShape, dialect: Dialect) -> list[str]:
    if header.names is None:
        known = list(dialect.names or ())[: shape.width]
        return known + [""] * (shape.width - len(known))
    return names_in(header.names, grid.rows(data[:_FIRST_ROWS]), shape)


def _position_of(wanted: str | int | None, names: list[str]) -> int | None:
    positions = {str(at + 1): at for at in range(len(names))}
    by_name = {normalise_name(name): at for at, name in enumerate(names)}
    return (positions | by_name).get(normalise_name(str(wanted)))


def _with_blank_values(rows: Indices, empty: Indices) -> Indices:
    """In a bare column, an empty line between values is a gap."""
    between = empty[(empty > rows[0]) & (empty < rows[-1])]
    return np.insert(rows, np.searchsorted(rows, between), between)


def _notes_on_the_top(
    grid: Grid, header: Header, filled: Indices, shape: BodyShape, request: LayoutRequest
) -> list[Note]:
    notes = []
    if request.known_top is None:
        notes += _notes_on_guesses(grid, header, filled, shape, is_told=request.options.header_line == 0)
    if header.units:
        notes.append(
            Note("taken as part of the header, such as its units", [row.line for row in header.units], is_block=True)
        )
    return notes


def _notes_on_guesses(grid: Grid, header: Header, filled: Indices, shape: BodyShape, is_told: bool) -> list[Note]:
    notes = []
    first_line = grid.row(header.first_of_data).line
    titles = filled[: np.searchsorted(filled, header.names.at if header.names else header.first_of_data)]
    if len(titles):
        if header.names:
            says = f"taken as a title, and line {header.names.line} as the header; --header-line names another"
        else:
            says = f"taken as a title; the data start at line {first_line}"
        rows = grid.rows(titles)
        notes.append(
            Note(says, [row.line for row in rows], is_block=True, skipped_rows=_like_data(rows, header, shape))
        )
    if header.names is None and shape.width > 1 and not is_told:
        notes.append(Note(f"there is no header, so the data start at line {first_line}; --header-line names one"))
    if header.could_be_data:
        says = "taken as the header, since it alone has no date; --header-line 0 counts it as data"
        notes.append(skipped_rows_note([header.could_be_data], says))
    return notes


def _like_data(titles: list[Row], header: Header, shape: BodyShape) -> list[Row]:
    """Those whose number may be an observation. "Station,490" is a fact, and so is any undated row of a preamble."""
    if header.names and len(titles) > 1 and shape.key is not None:
        titles = [row for row in titles if shape.is_dated(row)]
    return [row for row in titles if not states_a_fact(row) and not opens_with_a_site(row)]


def _notes_on_comments(grid: Grid, header: Header, comments: Indices) -> list[Note]:
    top = header.names.at if header.names else header.first_of_data
    rows = [row for row in map(grid.row, comments[comments > top]) if row.text.strip(COMMENT_MARKS)]
    return [skipped_rows_note(rows, "a comment among the data, and left out")] if rows else []
