"""Which rows under the header are data: not summaries, and not a footer. This is the one place that removes either."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from edne.common.arrays import Indices
from edne.common.text_files import printable
from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.layout.row_labels import is_prose, is_short_label, is_summary_label, states_a_fact
from edne.tabular.layout.row_widths import places_of_cells
from edne.tabular.layout.summary_rows import MOST_COLUMNS_ADDED, Labels, arithmetic_of
from edne.tabular.layout.total_rows import add_up
from edne.tabular.notes import Note, skipped_rows_note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import CellKind, Row, cell_kind
from edne.tabular.parsing.grid import BLANKS, CellPositions, Grid

_LONGEST_FOOT = 1000
_MOST_UNLABELLED = 20  # summaries at the foot
_NEIGHBOURS = 50  # rows


@dataclass(frozen=True, eq=False)
class Body:
    rows: Indices
    places: CellPositions
    notes: list[Note]


def find_body(
    grid: Grid, rows: Indices, shape: BodyShape, names: list[str], wanted: int | None, options: ReadOptions, name: str
) -> Body:
    """`wanted` is the column that will be asked for, if that is known. With --last-line, the rows have no foot."""
    has_a_foot = options.last_line is None
    labels = Labels.of(grid, rows, shape, options)
    foot = _foot(grid, rows, shape, labels) if has_a_foot else []
    above_foot = rows[: len(rows) - len(foot)]
    summaries, totals = [], []
    for row in map(grid.row, labels.rows_to_look_at(grid, above_foot)):
        if labels.mark_a_summary(row, at_foot=False):
            summaries.append(row)
        elif labels.leave_in_doubt(row):
            totals.append(row)

    footer: list[Row] = []
    previous = grid.row(above_foot[-1])
    for row in foot:
        if labels.mark_a_summary(row, at_foot=True) or _has_a_short_label(row, shape, bool(summaries)):
            summaries.append(row)
        elif _is_footer(row, shape, is_detached=bool(footer) or not row.adjoins(previous)):
            footer.append(row)
        previous = row
    rows = _without(rows, summaries + footer)
    places = places_of_cells(grid, rows, names, shape, options, name)

    if totals and shape.key is not None:
        is_total, cells = np.isin(rows, [row.at for row in totals]), partial(grid.column_of, rows=rows, places=places)
        adding_up = add_up(is_total, cells, names, shape.key, wanted, options.decimal)
        summaries += compress(totals, adding_up)
        rows, totals = _without(rows, list(compress(totals, adding_up))), list(compress(totals, ~adding_up))

    columns = range(min(len(names), MOST_COLUMNS_ADDED)) if wanted is None else [wanted]
    sums, notes_on_sums = _unlabelled_summaries(grid, rows, places, shape, columns, options)
    return Body(_without(rows, sums), places, _notes(sorted(summaries), totals, footer) + notes_on_sums)


def _without(rows: Indices, others: list[Row]) -> Indices:
    return np.delete(rows, np.searchsorted(rows, [row.at for row in others])) if others else rows


def _notes(summaries: list[Row], totals: list[Row], footer: list[Row]) -> list[Note]:
    notes = []
    if summaries:
        labels = dict.fromkeys(next(filter(is_summary_label, row.cells), row.opening) for row in summaries[:3])
        listed = ", ".join(f'"{printable(label)}"' for label in labels)
        notes.append(skipped_rows_note(summaries, f"a summary ({listed}), and passed over"))
    if totals:
        says = "called a total, but counted, as the other rows of its date or year do not add up to it"
        notes.append(Note(says, [row.line for row in totals], caution="total" if summaries else ""))
    if footer:
        note = skipped_rows_note(
            footer, "taken as a footer", is_block=True, may_be_data=not all(map(states_a_fact, footer))
        )
        notes.append(replace(note, remedy="--last-line says where the data end"))
    return notes


# The foot


def _foot(grid: Grid, rows: Indices, shape: BodyShape, labels: Labels) -> list[Row]:
    """The rows after the last that is plainly data."""
    foot: list[Row] = []
    for row in map(grid.row, reversed(rows[-_LONGEST_FOOT:])):
        if _is_plain_data(row, shape) and not labels.mark_a_summary(row, at_foot=True):
            return foot[::-1]
        foot.append(row)
    return []


def _is_plain_data(row: Row, shape: BodyShape) -> bool:
    """It has its date, or with no dates a number in the first column that should have one."""
    kinds = [cell_kind(cell) for cell in shape.typed_cells(row)]
    if shape.misfits(row) and row.count_of(CellKind.WORDS) > kinds.count(CellKind.NUMBER):
        return False
    if is_short_label(row.opening) or states_a_fact(row):
        return False
    if shape.key is not None:
        return shape.is_dated(row)
    return CellKind.NUMBER in kinds and kinds[0] is not CellKind.WORDS


def _has_a_short_label(row: Row, shape: BodyShape, follows_a_summary: bool) -> bool:
    """In "Mean,848 / SD,380 / N,6" they are statistics, though "N" alone could be a site."""
    return is_short_label(row.opening) and (follows_a_summary or (not shape.is_dated(row) and shape.key is not None))


def _is_footer(row: Row, shape: BodyShape, is_detached: bool) -> bool:
    """Any other row at the foot is data, so that a bad value there gets an error."""
    if states_a_fact(row) or _is_a_divided_sentence(row, shape):
        return True
    if cell_kind(row.opening) is not CellKind.WORDS and not is_prose(row.opening) and row.opening != "*":
        return False
    if shape.key is not None:
        return _is_footer_under_dates(row, shape, is_detached)
    if shape.kind_at(row.filled[0]) is CellKind.WORDS:
        return _is_footer_under_names(row, is_detached)
    return _is_footer_under_numbers(row, shape, is_detached)


def _is_a_divided_sentence(row: Row, shape: BodyShape) -> bool:
    """Between blanks, as "Site closed in 2020" is. By chance it may have the body's width."""
    if shape.separator != BLANKS:
        return False
    cells = shape.typed_cells(row) if len(row.cells) == shape.width else row.cells
    return sum(cell_kind(cell) is CellKind.WORDS for cell in cells) > 1


def _is_footer_under_dates(row: Row, shape: BodyShape, is_detached: bool) -> bool:
    """Such as "Checked,JS", or "Source: the survey,2020". But "later,700" is an observation with an odd date."""
    has_prose_for_a_date = is_prose(row.opening) and row.filled[0] == shape.key
    return is_detached or has_prose_for_a_date or not row.holds(CellKind.NUMBER)


def _is_footer_under_names(row: Row, is_detached: bool) -> bool:
    """Such as "Figures may be revised,". But "Mill Creek," is a site with a gap."""
    return len(row.filled) == 1 and (is_detached or len(row.opening.split()) > 2)


def _is_footer_under_numbers(row: Row, shape: BodyShape, is_detached: bool) -> bool:
    """Such as "Figures may be revised". But "dry" and "5 cubic feet" are bad values."""
    is_a_sentence = is_prose(row.opening) and not row.opening[0].isdigit()
    stands_alone = shape.width > 1 and len(row.filled) == 1
    return is_detached or is_a_sentence or stands_alone


# Summaries with no label


def _unlabelled_summaries(
    grid: Grid, rows: Indices, places: CellPositions, shape: BodyShape, columns: Sequence[int], options: ReadOptions
) -> tuple[list[Row], list[Note]]:
    """Last rows with no date that hold a column's sum or mean: ",5091". Where no row has a date, a last sum."""
    undated = _undated_at_the_foot(grid, rows, places, shape)
    above = rows[: -max(undated, 1)]
    summaries, notes = [], []
    for row in map(grid.row, rows[len(above) :]):
        for column in columns:
            cell = grid.column_of(column, np.array([row.at]), places)[0]
            found = arithmetic_of(cell, grid.column_of(column, above, places), options.decimal, undated > 0)
            if found is None:
                continue
            says = f"the {found.figure} of the values above it"
            is_unlike_the_rest = undated > 0 or _is_a_stranger(row, grid.rows(above[-_NEIGHBOURS:]), shape)
            if found.is_beyond_chance and is_unlike_the_rest and options.last_line is None:
                summaries.append(row)
                notes.append(skipped_rows_note([row], f"{says}, and passed over; --last-line {row.line} counts it"))
            else:
                advice = f"if it is a total, give --last-line {row.line - 1}"
                notes.append(Note(f"{says}. It is counted; {advice}", [row.line]))
            break
    return summaries, notes


def _is_a_stranger(row: Row, above: list[Row], shape: BodyShape) -> bool:
    """It has no date, and shares no cell with the rows above, as "150,running" does with "50,running"."""
    shares_a_cell = any(row.cells[column] == other.cell(column) for other in above for column in row.filled)
    return shape.key is None and not shares_a_cell


def _undated_at_the_foot(grid: Grid, rows: Indices, places: CellPositions, shape: BodyShape) -> int:
    """How many of the last rows lack the kind of date that the body has."""
    if shape.key is None:
        return 0
    dates = list(grid.column_of(shape.key, rows[-_MOST_UNLABELLED:], places))
    is_dated = [cell_kind(date) is shape.kind_at(shape.key) for date in reversed(dates)]
    return is_dated.index(True) if True in is_dated else 0
