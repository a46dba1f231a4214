"""Rows that sum up the others. A label gives one away, or else its arithmetic."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.layout.row_labels import STATISTICS, SUMS, is_summary_label
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import MONTHS, CellKind, Row, cell_kind, format_value, normalise_name, try_parse_number
from edne.tabular.parsing.column import Column
from edne.tabular.parsing.float_conversion import try_parse_numbers
from edne.tabular.parsing.grid import Grid

MOST_COLUMNS_ADDED = 12

_BARE_TOTAL = re.compile(r"(total[es]?|sum|summe|gesamt)\W*")
_SAMPLE = 200
_TOO_MANY_FOR_CHANCE = 5
_LOWER_CASE = bytes(range(256)).lower()
_NOT_LETTERS = bytes(byte for byte in range(256) if not bytes([byte]).isalpha())


@dataclass(frozen=True)
class Labels:
    """Finds the labels of summaries, but for those in a column that has one on most rows, as of "max" and "min"."""

    body: BodyShape
    usual: dict[int, set[str]]  # the words in each such column
    months: set[int]  # the columns that name them
    asked: set[str]  # by --where, and so no labels

    @staticmethod
    def of(grid: Grid, rows: Indices, body: BodyShape, options: ReadOptions) -> "Labels":
        usual, months = {}, set()
        for column in (column for column, kind in enumerate(body.kinds) if kind is CellKind.WORDS):
            cells = list(grid.column_of(column, rows[:_SAMPLE], {}))
            labels = [normalise_name(cell) for cell in cells if is_summary_label(cell)]
            if 2 * len(labels) > len(cells) > 1 and is_summary_label(cells[0]):
                usual[column] = set(labels)
            elif 3 * sum(normalise_name(cell)[:3] in MONTHS for cell in cells) > len(
                cells
            ):  # other languages share some
                months.add(column)
        return Labels(body, usual, months, {normalise_name(each.text) for each in options.conditions if each.is_wanted})

    def rows_to_look_at(self, grid: Grid, rows: Indices) -> Indices:
        """Those that hold a label's word. Most files have few letters below the header, so those are searched first."""
        below = np.frombuffer(grid.data, np.uint8, offset=grid.line_ends[rows[0]])
        letters = below.tobytes().translate(_LOWER_CASE, _NOT_LETTERS) if below.max() >= ord("A") else b""
        ignored = set().union(*self.usual.values())
        words = [word for word in f"{SUMS}|{STATISTICS}".split("|") if word.encode() in letters and word not in ignored]
        if not words:
            return rows[:0]
        pattern = re.compile(rb"(?i)(?:%s)s?\b" % "|".join(words).encode())
        return np.intersect1d(grid.rows_holding(pattern), rows, assume_unique=True)

    def mark_a_summary(self, row: Row, at_foot: bool) -> bool:
        column = self._column_of_label(row)
        if column is None:
            return False
        label = normalise_name(row.cells[column])
        # A remark, as in "1952,1370,max", comes after the numbers.
        leads_numbers = CellKind.NUMBER in map(cell_kind, row.cells[column:])
        if self.body.misfits(row):  # between blanks, "Max 1370" may have its number in the place of a date
            return leads_numbers
        if self.body.key is not None:
            # "Max,1370" has no date. "1952,Mean,915" has one, and is a summary where its label stands for a month.
            is_for_a_month = self.body.is_typed(column) or column in self.months
            is_sure = is_for_a_month or ("total" in label and not _BARE_TOTAL.fullmatch(label))  # "Subtotal" is
            return not self.body.is_dated(row) or (leads_numbers and is_sure)
        if self.body.is_typed(column):
            return True
        # Among the names of sites, "Max,963" could be one, unless it is at the foot. "Total,5091" could not.
        return leads_numbers and (at_foot or bool(re.search(SUMS, label)))

    def leave_in_doubt(self, row: Row) -> bool:
        """Of a row that is no summary by its label: "1952,Total,2745" may be a year's sum, or a total loss."""
        column = self._column_of_label(row)
        return (
            column is not None
            and self.body.is_dated(row)
            and bool(_BARE_TOTAL.fullmatch(normalise_name(row.cells[column])))
        )

    def _column_of_label(self, row: Row) -> int | None:
        labelled = (
            column
            for column, cell in enumerate(row.cells)
            if is_summary_label(cell) and normalise_name(cell) not in self.asked
        )
        return next((column for column in labelled if column not in self.usual), None)


@dataclass(frozen=True)
class Arithmetic:
    """A cell that equals the sum or the mean of those above it."""

    figure: str  # "sum" or "mean"
    is_beyond_chance: bool


def amounts_in(cells: Column, decimal: str | None) -> Reals:
    """NaN where there is no number. One with a letter after it is part of a sum too."""
    last = np.frombuffer(cells.data, np.uint8)[cells.ends - 1] | ord(" ")  # in lower case
    has_a_letter = (last >= ord("a")) & (last <= ord("z")) & (cells.ends > cells.starts)
    return try_parse_numbers(replace(cells, ends=cells.ends - has_a_letter), decimal)


def arithmetic_of(cell: str, above: Column, decimal: str | None, is_undated: bool) -> Arithmetic | None:
    """`is_undated` says that the cell's row lacks the date that the others have, so that a rounded figure will do."""
    value = try_parse_number(cell, decimal)
    if value is None or (not is_undated and _is_too_small_for_a_sum(value, above, decimal)):
        return None
    values = amounts_in(above, decimal)
    values = values[~np.isnan(values)]
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(values.sum())
    if len(values) < 3 or total == 0 or not np.isfinite(total):
        return None
    do_vary = bool(values.min() < values.max())
    if is_undated:
        return _rounded_figure(value, total, total / len(values), do_vary)
    if abs(value - total) > 1e-9 * abs(total):
        return None
    return Arithmetic("sum", is_beyond_chance=do_vary and _are_many_and_positive(values))


def _rounded_figure(value: float, total: float, mean: float, do_vary: bool) -> Arithmetic | None:
    """A column that never varies, as of a site's number, always holds its own mean."""
    slack = rounding_of(value)
    if abs(value - total) <= slack:
        return Arithmetic("sum", is_beyond_chance=True)
    if abs(value - mean) <= slack and do_vary:
        return Arithmetic("mean", is_beyond_chance=True)
    return None


def rounding_of(value: float) -> float:
    half_a_last_digit = 0.5 * 10.0 ** -len(format_value(value).partition(".")[2])
    return max(half_a_last_digit, 1e-9 * abs(value))


def _are_many_and_positive(values: Reals) -> bool:
    """In a short record, or among zeros or both signs, a sum could be chance."""
    return int((values > 0).sum()) >= _TOO_MANY_FOR_CHANCE and not (values < 0).any()


def _is_too_small_for_a_sum(value: float, above: Column, decimal: str | None) -> bool:
    """This spares converting the whole of a long column."""
    if len(above) <= _SAMPLE:
        return False
    first_values = try_parse_numbers(above.take(np.s_[:_SAMPLE]), decimal)
    return abs(value) < float(np.nansum(abs(first_values)))
