"""The steps of detecting a layout, in order: the shape of the data, the header, the column names and the data rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Indices
from edne.errors import InputError, Option
from edne.tabular.dialects import Dialect
from edne.tabular.layout.body import find_body
from edne.tabular.layout.body_shape import BodyShape, infer_body_shape
from edne.tabular.layout.column_names import (
    COMMENT_MARKS,
    align_units,
    header_from_comment,
    names_from_header,
    strip_comment_marks,
)
from edne.tabular.layout.header import Header, guess_header, header_from_known_names, header_without_names
from edne.tabular.layout.number_words import with_plain_numbers
from edne.tabular.layout.repeated_headers import find_repeated_headers
from edne.tabular.layout.row_labels import has_time_name, is_site_fact, starts_with_site_heading
from edne.tabular.layout.site_names import join_multiword_names
from edne.tabular.notes import Note, skipped_rows_note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import Row, normalise_name
from edne.tabular.parsing.grid import BLANKS, CellPositions, ClassifiedRows, Grid

_MAX_COMMENTS_SEARCHED = 50  # above the data, for one that has text
_ROWS_FOR_NAMES = 50  # the rows of data that help to match the names to the columns
_COLUMN_POSITION = re.compile("[0-9]{1,3}")


@dataclass(frozen=True, eq=False)
class Layout:
    """Where the column names and the data are in a file."""

    grid: Grid
    names: list[str]  # one for each column, and "" for an unnamed one
    headers: list[Row]  # the row of names, if there is one, and its repeats
    rows: Indices  # the data rows, as indices into the grid
    places: CellPositions  # for the rows whose cells are not simply one per column
    notes: list[Note]
    units: Sequence[Row] = ()  # the rows of the header below the names


@dataclass(frozen=True)
class LayoutRequest:
    """What is known about a file before its layout is detected."""

    name: str  # the file's name, for messages
    options: ReadOptions
    wanted: str | int | None  # the name or position of the column that will be read, if known
    dialect: Dialect
    sign_row: int  # the index of the row by which the dialect was recognised

    @property
    def wanted_name(self) -> str:
        """The wanted column's name in lower case, or "" if it was given by position or not at all."""
        if isinstance(self.wanted, str) and not _COLUMN_POSITION.fullmatch(self.wanted.strip()):
            return normalise_name(self.wanted)
        return ""

    @property
    def known_top(self) -> int | None:
        """The index of the row just above the data and their units, if --header-line or the dialect fixes it."""
        if self.options.header_line:
            return self.options.header_line - 1
        return self.sign_row if self.dialect.preface else None


def find_layout(grid: Grid, request: LayoutRequest) -> Layout:
    """Find the header, the column names and the data rows of a grid. Raise InputError if it has no rows of numbers."""
    rows = _classify_rows(grid, request.dialect)
    top = -1 if request.known_top is None else request.known_top
    from_top = _rows_from(rows.filled, top)
    below_top = _rows_from(rows.filled, top + 1)
    original_grid = join_multiword_names(grid, from_top)
    grid = with_plain_numbers(original_grid, below_top, request.options)
    shape = infer_body_shape(grid, below_top)
    if shape is None:
        raise _no_data_error(request)
    header = _choose_header(grid, rows._replace(filled=below_top), shape, request)
    header_rows = _header_and_repeats(header, grid, request.dialect)
    below_header = _rows_below_header(header, header_rows[1:], grid, rows.filled)
    if not len(below_header):
        raise _no_data_error(request)

    names = _column_names(header, grid, below_header, shape, request.dialect)
    shape = shape.with_date_column_from_names(names)
    repeated_names = [repeat.cells for repeat in header_rows[1:]]
    widest_names = max([names, *repeated_names], key=len)
    wanted_column = _column_index(request.wanted, names)
    body = find_body(grid, below_header, shape, widest_names, wanted_column, request.options, request.name)
    if not len(body.rows):
        raise _no_data_error(request)

    notes = _header_notes(grid, header, rows.filled, shape, request)
    if len(header_rows) < 2:  # In concatenated files, comments are expected before each header.
        notes += _notes_on_comments_among_data(grid, header, rows.comments)
    data_rows = body.rows
    if len(names) == 1:
        data_rows = _insert_empty_rows(data_rows, rows.empty)
    units = header.units
    if grid.separator == BLANKS and header_rows:
        units = [align_units(row, header_rows[0], len(names)) for row in units]
    return Layout(original_grid, names, header_rows, data_rows, body.cell_positions, notes + body.notes, units)


def _rows_from(rows: Indices, first: int) -> Indices:
    """Return the sorted row indices that are at least `first`."""
    return rows[np.searchsorted(rows, first) :]


def _no_data_error(request: LayoutRequest) -> InputError:
    options = request.options
    where = ""
    if options.header_line:
        where += f" below line {options.header_line}"
    if options.last_line:
        where += f" up to line {options.last_line}"
    advice = "A cell must hold a number, alone or followed by its unit."
    return InputError(f"{request.name}: no rows of numbers were found{where}. {advice}")


def _classify_rows(grid: Grid, dialect: Dialect) -> ClassifiedRows:
    """Return the filled, empty and comment rows, without the lines that the dialect defines as not being data."""
    rows = grid.classify_rows()
    if not dialect.no_data:
        return rows
    excluded = grid.rows_matching(re.compile(b"\n(?:%s)" % dialect.no_data))
    return ClassifiedRows(*(group[~np.isin(group, excluded)] for group in rows))


def _choose_header(grid: Grid, rows: ClassifiedRows, shape: BodyShape, request: LayoutRequest) -> Header:
    """Return the header that --header-line specifies, or else the dialect's, or else a guess."""
    top = request.known_top
    header_line = request.options.header_line
    if top is not None:
        if header_line == 0 or (header_line is None and request.dialect.names is not None):
            return Header(None, [], top + 1)
        names = _read_row_of_names(grid, top, shape, request.name)
        return header_from_known_names(names, grid, rows.filled, shape)
    if header_line == 0:
        return header_without_names(grid, rows.filled, shape)
    guess = guess_header(grid, rows.filled, shape, request.wanted_name)
    return _prefer_comment_header(guess, grid, rows, shape)


def _read_row_of_names(grid: Grid, index: int, shape: BodyShape, file_name: str) -> Row:
    """Return the row that is known to be the header, without its comment marks. Raise InputError if it is empty."""
    row = grid.row(index)
    if not any(row.cells):
        option = Option("--header-line", row.line)
        raise InputError(
            f"{file_name}: ", option, " is an empty line. Lines are numbered from 1, including blank lines."
        )
    if row.text.lstrip().startswith(("#", "//")):
        stripped = strip_comment_marks(row, grid.separator)
        if len(stripped.cells) >= min(len(row.cells), shape.width):  # Otherwise "#" is itself the first name.
            return stripped
    return row


def _prefer_comment_header(guess: Header, grid: Grid, rows: ClassifiedRows, shape: BodyShape) -> Header:
    """Return the last comment above the data as the header if it names the columns better, or else return `guess`."""
    data_rows = _rows_from(rows.filled, guess.data_start)
    if not len(data_rows):
        return guess
    data_start = int(data_rows[0])
    comments = grid.rows(rows.comments[rows.comments < data_start][-_MAX_COMMENTS_SEARCHED:])
    comments = [comment for comment in comments if comment.text.strip(COMMENT_MARKS)]
    if not comments:
        return guess
    names = header_from_comment(comments[-1], grid.row(data_start), shape)
    if names is None:
        return guess
    if guess.names and not _is_comment_better_header(names, guess.names):
        return guess
    return Header(names, [], data_start)


def _is_comment_better_header(comment: Row, row: Row) -> bool:
    """Return True if the comment is below the row, and either their widths differ or only the comment names a time."""
    only_comment_names_time = has_time_name(comment) and not has_time_name(row)
    return comment.grid_index > row.grid_index and (len(row.cells) != len(comment.cells) or only_comment_names_time)


def _header_and_repeats(header: Header, grid: Grid, dialect: Dialect) -> list[Row]:
    """Return the row of names followed by its later repeats, or no rows if the file has no names."""
    if header.names is None:
        return []
    repeats = grid.rows(find_repeated_headers(header.names, grid, dialect))
    if dialect.preface:
        repeats = [strip_comment_marks(row, grid.separator) for row in repeats]
    else:
        repeats = [row._replace(cells=header.names.cells) for row in repeats]
    return [header.names, *repeats]


def _rows_below_header(header: Header, repeats: list[Row], grid: Grid, rows: Indices) -> Indices:
    """Return the rows below the header, skipping repeated header rows and their unit rows."""
    rows = _rows_from(rows, header.data_start)
    if not repeats:
        return rows
    skipped = [repeat.grid_index for repeat in repeats]
    for repeat in repeats:
        below = grid.rows(range(repeat.grid_index + 1, len(grid))[: len(header.units)])
        skipped += [row.grid_index for row, units in zip(below, header.units, strict=False) if row.cells == units.cells]
    return rows[~np.isin(rows, skipped)]


def _column_names(header: Header, grid: Grid, data_rows: Indices, shape: BodyShape, dialect: Dialect) -> list[str]:
    """Return the column names from the header, or else from the dialect, with "" for an unnamed column."""
    if header.names is None:
        dialect_names = list(dialect.names or ())[: shape.width]
        return dialect_names + [""] * (shape.width - len(dialect_names))
    return names_from_header(header.names, grid.rows(data_rows[:_ROWS_FOR_NAMES]), shape)


def _column_index(wanted: str | int | None, names: list[str]) -> int | None:
    """Return the index of the column with the wanted name, or else the wanted position from 1, or else None."""
    by_position = {str(index + 1): index for index in range(len(names))}
    by_name = {normalise_name(name): index for index, name in enumerate(names)}
    return (by_position | by_name).get(normalise_name(str(wanted)))


def _insert_empty_rows(rows: Indices, empty_rows: Indices) -> Indices:
    """Return the rows with the empty rows between them added. In a file of one column, those are missing values."""
    between = empty_rows[(empty_rows > rows[0]) & (empty_rows < rows[-1])]
    return np.insert(rows, np.searchsorted(rows, between), between)


def _header_notes(
    grid: Grid, header: Header, filled_rows: Indices, shape: BodyShape, request: LayoutRequest
) -> list[Note]:
    """Return notes on what was guessed about the rows above the data, and on any rows of units."""
    notes = []
    if request.known_top is None:
        user_said_no_header = request.options.header_line == 0
        notes += _guessed_header_notes(grid, header, filled_rows, shape, user_said_no_header)
    if header.units:
        unit_lines = [row.line for row in header.units]
        notes.append(Note("read as part of the header (units, for example), not as data", unit_lines, is_block=True))
    return notes


def _guessed_header_notes(
    grid: Grid, header: Header, filled_rows: Indices, shape: BodyShape, user_said_no_header: bool
) -> list[Note]:
    """Return notes on the skipped title rows, on the lack of a header, and on a header that could be data."""
    notes = []
    first_line = grid.row(header.data_start).line
    titles = grid.rows(filled_rows[: np.searchsorted(filled_rows, header.start)])
    if titles:
        if header.names:
            message = (
                f"skipped as a title, and line {header.names.line} is read as the header; to choose another header, "
                "give --header-line"
            )
        else:
            message = f"skipped as a title; the data start at line {first_line}"
        possible_data = _titles_that_may_be_data(titles, header, shape)
        notes.append(Note(message, [row.line for row in titles], is_block=True, skipped_rows=possible_data))
    if header.names is None and shape.width > 1 and not user_said_no_header:
        notes.append(
            Note(
                f"no header was found, so the data start at line {first_line}; if there is a header, give --header-line"
            )
        )
    if header.doubtful_names:
        message = (
            "read as the header, because it is the only row without a date; to read it as data, give --header-line 0"
        )
        notes.append(skipped_rows_note([header.doubtful_names], message))
    return notes


def _titles_that_may_be_data(titles: list[Row], header: Header, shape: BodyShape) -> list[Row]:
    """Return the title rows whose number could be an observation.

    "Station,490" is metadata. So is any undated row, when several titles precede the header of a dated table.
    """
    if header.names and len(titles) > 1 and shape.date_column is not None:
        titles = [row for row in titles if shape.is_dated(row)]
    return [row for row in titles if not is_site_fact(row) and not starts_with_site_heading(row)]


def _notes_on_comments_among_data(grid: Grid, header: Header, comments: Indices) -> list[Note]:
    """Return one note on the non-empty comments below the header, or no notes if there are none."""
    rows = [row for row in grid.rows(comments[comments > header.start]) if row.text.strip(COMMENT_MARKS)]
    if not rows:
        return []
    return [skipped_rows_note(rows, "commented out, and therefore skipped")]
