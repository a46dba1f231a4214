"""Selection of the data rows below the header. This is the only module that removes summary rows and footers.

Every row that is neither is data, however odd it looks, so that a bad value causes an error instead of being skipped.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from edne.common.arrays import Indices
from edne.common.text_files import printable
from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.layout.row_labels import is_ambiguous_label, is_prose, is_site_fact, is_summary_label
from edne.tabular.layout.row_widths import align_cells
from edne.tabular.layout.summary_rows import MAX_COLUMNS_SUMMED, SummaryLabelFinder, match_sum_or_mean
from edne.tabular.layout.total_rows import find_true_totals
from edne.tabular.notes import Note, skipped_rows_note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import CellKind, Row, cell_kind
from edne.tabular.parsing.grid import BLANKS, CellPositions, Grid
from edne.tabular.parsing.month_names import month_number

_MAX_TRAILING_ROWS = 1000  # searched from the end of the file for the last row of data
_MAX_UNDATED_ROWS = 20  # searched from the end of the data for summaries with no label
_MAX_ROWS_COMPARED = 50  # above a last row, to see whether it resembles them
_MAX_LABELS_QUOTED = 3


@dataclass(frozen=True, eq=False)
class Body:
    """The data rows of a file, with notes on the rows that were skipped or are doubtful."""

    rows: Indices  # indices into the grid
    cell_positions: CellPositions  # for the rows whose cells are not simply one per column
    notes: list[Note]


def find_body(
    grid: Grid,
    rows: Indices,
    shape: BodyShape,
    names: list[str],
    wanted_column: int | None,
    options: ReadOptions,
    file_name: str,
) -> Body:
    """Return the rows below the header that are data, leaving out summary rows and the footer.

    `wanted_column` is the index of the column that will be read, if that is known. With --last-line, no row is taken
    as a footer, or as a summary only because it comes last.
    """
    labels = SummaryLabelFinder.from_rows(grid, rows, shape, options)
    trailing_rows = []
    if options.last_line is None:
        trailing_rows = _rows_after_data(grid, rows, shape, labels)
    main_rows = rows[: len(rows) - len(trailing_rows)]

    summaries = []
    dated_totals = []
    for row in map(grid.row, labels.candidate_rows(grid, main_rows)):
        if labels.is_summary(row, is_trailing=False):
            summaries.append(row)
        elif labels.is_dated_total(row):
            dated_totals.append(row)

    footer: list[Row] = []
    previous = grid.row(main_rows[-1])
    for row in trailing_rows:
        if labels.is_summary(row, is_trailing=True) or _is_abbreviated_summary(row, shape, bool(summaries)):
            summaries.append(row)
        elif _is_footer(row, shape, is_detached=bool(footer) or not row.directly_follows(previous)):
            footer.append(row)
        previous = row
    rows = _remove_rows(rows, summaries + footer)
    positions = align_cells(grid, rows, names, shape, options, file_name)

    if dated_totals and shape.date_column is not None:
        is_total = np.isin(rows, [row.grid_index for row in dated_totals])
        get_column = partial(grid.extract_column, rows=rows, places=positions)
        is_sum = find_true_totals(is_total, get_column, names, shape.date_column, wanted_column, options.decimal)
        true_totals = list(compress(dated_totals, is_sum))
        summaries += true_totals
        rows = _remove_rows(rows, true_totals)
        dated_totals = list(compress(dated_totals, ~is_sum))

    summed_columns: Sequence[int] = range(min(len(names), MAX_COLUMNS_SUMMED))
    if wanted_column is not None:
        summed_columns = [wanted_column]
    unlabelled, unlabelled_notes = _find_unlabelled_summaries(grid, rows, positions, shape, summed_columns, options)
    notes = _summary_and_footer_notes(sorted(summaries), dated_totals, footer) + unlabelled_notes
    return Body(_remove_rows(rows, unlabelled), positions, notes)


def _remove_rows(rows: Indices, unwanted: list[Row]) -> Indices:
    if not unwanted:
        return rows
    return np.delete(rows, np.searchsorted(rows, [row.grid_index for row in unwanted]))


def _summary_and_footer_notes(summaries: list[Row], counted_totals: list[Row], footer: list[Row]) -> list[Note]:
    """Return notes on the skipped summaries, on the "Total" rows that were kept as data, and on the skipped footer."""
    notes = []
    if summaries:
        labels = [
            next(filter(is_summary_label, row.cells), row.first_non_empty_cell)
            for row in summaries[:_MAX_LABELS_QUOTED]
        ]
        listed = ", ".join(f'"{printable(label)}"' for label in dict.fromkeys(labels))
        notes.append(skipped_rows_note(summaries, f"skipped as summary data ({listed})"))
    if counted_totals:
        message = (
            "labelled as a total but read as data, because the other rows of the same date or year have a different sum"
        )
        caution = "total" if summaries else ""
        notes.append(Note(message, [row.line for row in counted_totals], caution=caution))
    if footer:
        may_be_data = not all(map(is_site_fact, footer))
        note = skipped_rows_note(footer, "skipped as a footer", is_block=True, may_be_data=may_be_data)
        notes.append(replace(note, remedy="if the data end elsewhere, give --last-line"))
    return notes


# Rows after the data


def _rows_after_data(grid: Grid, rows: Indices, shape: BodyShape, labels: SummaryLabelFinder) -> list[Row]:
    """Return the rows after the last one that is clearly data, or no rows if no such row is near the end."""
    trailing_rows: list[Row] = []
    for row in map(grid.row, reversed(rows[-_MAX_TRAILING_ROWS:])):
        if _is_clearly_data(row, shape) and not labels.is_summary(row, is_trailing=True):
            return trailing_rows[::-1]
        trailing_rows.append(row)
    return []


def _is_clearly_data(row: Row, shape: BodyShape) -> bool:
    """Return True if a row near the end of the file is clearly data, rather than a possible footer.

    It must have a date. In an undated table it must have a number, and no text in the first numeric column.
    """
    kinds = [cell_kind(cell) for cell in shape.typed_cells(row)]
    if shape.has_wrong_width(row) and row.count_kind(CellKind.TEXT) > kinds.count(CellKind.NUMBER):
        return False
    if is_ambiguous_label(row.first_non_empty_cell) or is_site_fact(row):
        return False
    if shape.date_column is not None:
        return shape.is_dated(row)
    return CellKind.NUMBER in kinds and kinds[0] is not CellKind.TEXT


def _is_abbreviated_summary(row: Row, shape: BodyShape, follows_summary: bool) -> bool:
    """Return True if a trailing row that starts with a label such as "SD" or "N" is a summary.

    "N" alone could be a site. So the row must come after another summary, as in "Mean,848 / SD,380 / N,6", or lack the
    date that the data have.
    """
    if not is_ambiguous_label(row.first_non_empty_cell):
        return False
    return follows_summary or (shape.date_column is not None and not shape.is_dated(row))


def _is_footer(row: Row, shape: BodyShape, is_detached: bool) -> bool:
    """Return True if a trailing row is a footer: a site fact, or text where the data have dates or numbers.

    `is_detached` means that the row comes after an empty line, a comment or another row of the footer.
    """
    if is_site_fact(row) or _is_sentence_split_on_spaces(row, shape):
        return True
    starts_with_text = (
        cell_kind(row.first_non_empty_cell) is CellKind.TEXT
        or is_prose(row.first_non_empty_cell)
        or row.first_non_empty_cell == "*"
    )
    if not starts_with_text:
        return False
    if shape.date_column is not None:
        return _is_footer_under_dates(row, shape, is_detached)
    if shape.column_kind(row.non_empty_columns[0]) is CellKind.TEXT:
        return _is_footer_under_names(row, is_detached)
    return _is_footer_under_numbers(row, shape, is_detached)


def _is_sentence_split_on_spaces(row: Row, shape: BodyShape) -> bool:
    """Return True if a row of a space-separated file has several words, as "Site closed in 2020" has.

    If the row happens to have the body's width, only the words in columns of numbers or dates count.
    """
    if shape.separator != BLANKS:
        return False
    cells = row.cells
    if len(cells) == shape.width:
        cells = shape.typed_cells(row)
    return sum(cell_kind(cell) is CellKind.TEXT for cell in cells) > 1


def _is_footer_under_dates(row: Row, shape: BodyShape, is_detached: bool) -> bool:
    """Return True if a trailing row of a dated table is detached, has no number, or has prose in place of its date.

    "Checked,JS" and "Source: the survey,2020" are footers, but "later,700" is an observation with an odd date.
    """
    has_prose_for_date = is_prose(row.first_non_empty_cell) and row.non_empty_columns[0] == shape.date_column
    return is_detached or has_prose_for_date or not row.has_kind(CellKind.NUMBER)


def _is_footer_under_names(row: Row, is_detached: bool) -> bool:
    """Return True if a trailing row has one cell, in a text column, that is detached or has three or more words.

    "Figures may be revised," is a footer, but "Mill Creek," is a site with a missing value.
    """
    return len(row.non_empty_columns) == 1 and (is_detached or len(row.first_non_empty_cell.split()) > 2)


def _is_footer_under_numbers(row: Row, shape: BodyShape, is_detached: bool) -> bool:
    """Return True if trailing text in a numeric column is detached, a sentence, or alone in a wider table.

    "Figures may be revised" is a footer, but "dry" and "5 cubic feet" are bad values.
    """
    is_sentence = is_prose(row.first_non_empty_cell) and not row.first_non_empty_cell[0].isdigit()
    stands_alone = shape.width > 1 and len(row.non_empty_columns) == 1
    return is_detached or is_sentence or stands_alone


# Summaries with no label


def _find_unlabelled_summaries(
    grid: Grid, rows: Indices, positions: CellPositions, shape: BodyShape, columns: Sequence[int], options: ReadOptions
) -> tuple[list[Row], list[Note]]:
    """Return the last rows that are the sum or mean of the rows above in one of `columns`, and notes on them.

    In a dated table, these are final rows with no date, such as ",5091". Otherwise only the last row is tested, and
    only for a sum. A row that could be a sum by coincidence is kept as data, with a note.
    """
    undated_count = _count_undated_last_rows(grid, rows, positions, shape)
    lacks_date = undated_count > 0
    above = rows[: -max(undated_count, 1)]
    summaries = []
    notes = []
    for row in map(grid.row, rows[len(above) :]):
        for column in columns:
            cell = grid.extract_column(column, np.array([row.grid_index]), positions)[0]
            match = match_sum_or_mean(cell, grid.extract_column(column, above, positions), options.decimal, lacks_date)
            if match is None:
                continue
            message = f"the {match.statistic} of the values above it"
            stands_out = lacks_date or _is_unlike_rows_above(row, grid.rows(above[-_MAX_ROWS_COMPARED:]), shape)
            if match.is_beyond_chance and stands_out and options.last_line is None:
                summaries.append(row)
                notes.append(
                    skipped_rows_note(
                        [row], f"{message}, so it is skipped; to read it as data, give --last-line {row.line}"
                    )
                )
            else:
                advice = f"if it is a summary, skip it with --last-line {row.line - 1}"
                notes.append(Note(f"{message}, but it is read as data; {advice}", [row.line]))
            break
    return summaries, notes


def _is_unlike_rows_above(row: Row, above: list[Row], shape: BodyShape) -> bool:
    """Return True if the table is undated and none of the row's cells repeats a cell above it.

    For example, "150,running" is not unlike "50,running".
    """
    shares_cell = any(row.cells[column] == other.cell(column) for other in above for column in row.non_empty_columns)
    return shape.date_column is None and not shares_cell


def _count_undated_last_rows(grid: Grid, rows: Indices, positions: CellPositions, shape: BodyShape) -> int:
    """Return the number of rows after the last dated one, or 0 if no dated row is near the end."""
    if shape.date_column is None:
        return 0
    dates = list(grid.extract_column(shape.date_column, rows[-_MAX_UNDATED_ROWS:], positions))
    usual_kind = shape.column_kind(shape.date_column)
    for count, date in enumerate(reversed(dates)):
        if cell_kind(date) is usual_kind:
            next_cells = grid.extract_column(shape.date_column + 1, rows[-count - 1 :], positions)
            return count - _count_following_months(list(next_cells))
    return 0


def _count_following_months(cells: list[str]) -> int:
    """Return the number of months that follow in order after a first cell of January, as names or numbers.

    Where a year is written only beside its January, the rows of these months are dated too.
    """
    for position, cell in enumerate(cells):
        month = int(cell) if cell.isdecimal() and len(cell) <= 2 else month_number(cell)
        if month != position + 1:
            return max(position - 1, 0)
    return len(cells) - 1
