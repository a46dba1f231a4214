"""Column names, including the cases where the header is a comment or has a different number of cells from the data."""

import re

import numpy as np

from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.layout.row_labels import has_time_name, starts_with_index_name
from edne.tabular.parsing.cells import CellKind, Row, cell_kind, is_word_for_missing_or_trace
from edne.tabular.parsing.grid import BLANKS, split_line

COMMENT_MARKS = "#/ \t"  # the characters that are stripped from the start of a comment


def names_from_header(header: Row, first_rows: list[Row], shape: BodyShape) -> list[str]:
    """Return the column names that a header gives, with "" for an unnamed column. `first_rows` are rows of data."""
    names = header.cells
    if len(names) == shape.width - 1 and _start_with_row_numbers(first_rows):
        return ["", *names]  # R writes no name for its row numbers.
    if shape.separator != BLANKS or len(names) == shape.width:
        return names
    return _fit_space_separated_names(header, first_rows, shape.width)


def align_units(units: Row, header: Row, width: int) -> Row:
    """Return a space-separated row of units with each unit in the column of the name above it.

    Such a row has no cells for columns without a unit, such as the year. If the units cannot all be matched to
    different names by their positions in the line, they are dropped, because a wrong unit is worse than none.
    """
    if len(units.cells) == width:
        return units
    name_spans = [word.span() for word in re.finditer(r"\S+", header.text.expandtabs())]
    if len(name_spans) != width:
        return units._replace(cells=[])
    cells = [""] * width
    for unit in re.finditer(r"\S+", units.text.expandtabs()):
        above = [column for column, (start, end) in enumerate(name_spans) if start < unit.end() and unit.start() < end]
        if len(above) != 1 or cells[above[0]]:
            return units._replace(cells=[])
        cells[above[0]] = unit[0]
    return units._replace(cells=cells)


def _fit_space_separated_names(header: Row, first_rows: list[Row], width: int) -> list[str]:
    """Return the names for a header whose number of words is not `width`, or empty names if they cannot be matched."""
    cells = header.cells
    widely_spaced = re.split(r"\s{2,}|\t", header.text.strip())
    if len(widely_spaced) == width:  # "Water year   Peak flow"
        return widely_spaced
    if len(cells) > width and any(len(row.cells) == len(cells) for row in first_rows):
        return cells  # The last columns exist, but are mostly empty.
    if width == 2 and starts_with_index_name(header):  # "Year Peak flow"
        return [cells[0], " ".join(cells[1:])]
    return [""] * width


def strip_comment_marks(row: Row, separator: str) -> Row:
    """Return the row without its leading "#" or "//", split into cells again."""
    text = row.text.lstrip(COMMENT_MARKS)
    return row._replace(cells=split_line(text, separator), text=text)


def header_from_comment(comment: Row, first_data_row: Row, shape: BodyShape) -> Row | None:
    """Return a comment as a row of column names, such as "# year flow" or "#,flow", or None if it is not one.

    It must have a name for each of two or more columns, and either be directly above the data or name a time column.
    In a space-separated file, its words must not be laid out over the wrong columns.
    """
    for header in strip_comment_marks(comment, shape.separator), comment:
        describes_data = comment.grid_index + 1 == first_data_row.grid_index or has_time_name(header)
        has_body_width = len(header.cells) == shape.width and shape.width > 1
        if describes_data and has_body_width and all(map(_could_be_name, header.cells)):
            if shape.separator == BLANKS and _is_aligned_with_wrong_columns(comment, header, first_data_row):
                return None
            return header
    return None


def _is_aligned_with_wrong_columns(comment: Row, header: Row, data_row: Row) -> bool:
    """Return True if a comment is laid out over the data, but half of its words are nearest to the wrong column.

    At least two words must be misplaced. `header` is the comment, split into names. Names that were never meant to be
    aligned do not count: they stop short of the last column, run past it, or are shifted only by the "# ".
    """
    name_spans = _word_spans(comment.text)[-len(header.cells) :]
    cell_spans = _word_spans(data_row.text)
    is_padded_with_spaces = "  " in comment.text.strip() and "\t" not in comment.text + data_row.text
    if not is_padded_with_spaces:
        return False
    last_name_start, last_name_end = name_spans[-1]
    last_cell_start, last_cell_end = cell_spans[-1]
    if last_name_start >= last_cell_end:
        return False

    name_starts, name_ends = np.transpose(name_spans)[:, :, None]
    cell_starts, cell_ends = np.transpose(cell_spans)
    misplaced_counts = []
    for shift in 0, len("# "):
        distances = np.maximum(cell_starts - name_ends + shift, name_starts - shift - cell_ends)  # [name, cell]
        column_offsets = distances.argmin(axis=1) - np.arange(len(name_spans))
        if last_name_end > last_cell_start:
            misplaced_counts.append(np.count_nonzero(column_offsets))
        else:  # The names stop short of the last column, so a name to the left of its column is expected.
            misplaced_counts.append(np.count_nonzero(column_offsets > 0))
    return bool(min(misplaced_counts) >= max(2, len(name_spans) // 2))


def _word_spans(text: str) -> list[tuple[int, int]]:
    """Return the start and end offsets of each whitespace-separated word."""
    return [match.span() for match in re.finditer(r"\S+", text)]


def _start_with_row_numbers(rows: list[Row]) -> bool:
    """Return True if the first cells of the rows are 1, 2, 3 and so on."""
    return all(row.cell(0) == str(number) for number, row in enumerate(rows, 1))


def _could_be_name(cell: str) -> bool:
    """Return True if the cell is text, including a word such as "Ice" or "T" that can also mean missing or trace."""
    return cell_kind(cell) is CellKind.TEXT or is_word_for_missing_or_trace(cell)
