"""Recognition of summary rows, either by a label such as "Total" or by being the sum or mean of the rows above."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.layout.row_labels import OTHER_STATISTIC_WORDS, SUM_AND_MEAN_WORDS, is_summary_label
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import MONTHS, CellKind, Row, cell_kind, format_value, normalise_name, try_parse_number
from edne.tabular.parsing.column import Column
from edne.tabular.parsing.float_conversion import try_parse_numbers
from edne.tabular.parsing.grid import Grid

MAX_COLUMNS_SUMMED = 12  # from the left, when testing whether a row is a sum

_PLAIN_TOTAL = re.compile(r"(total[es]?|sum|summe|gesamt)\W*")  # with no qualifier such as "sub" or "grand"
_SAMPLE_ROWS = 200
_MIN_VALUES_SUMMED = 3
_MIN_POSITIVE_VALUES = 5  # With fewer, a last value could equal their sum by chance.
_RELATIVE_TOLERANCE = 1e-9  # for floating-point error in a sum
_TO_LOWER_CASE = bytes(range(256)).lower()
_NON_LETTERS = bytes(byte for byte in range(256) if not bytes([byte]).isalpha())


@dataclass(frozen=True)
class SummaryLabelFinder:
    """A classifier of rows by their summary labels, which knows where such words are ordinary values in this table."""

    shape: BodyShape
    label_columns: dict[int, set[str]]  # the columns in which most cells are words such as "max", with those words
    month_columns: set[int]  # the columns of month names
    selected_texts: set[str]  # the texts that --where asks for, which are therefore not labels

    @staticmethod
    def from_rows(grid: Grid, rows: Indices, shape: BodyShape, options: ReadOptions) -> "SummaryLabelFinder":
        """Build a finder, using the first rows to identify the text columns that hold labels or months as values."""
        label_columns = {}
        month_columns = set()
        for column, kind in enumerate(shape.kinds):
            if kind is not CellKind.TEXT:
                continue
            cells = list(grid.extract_column(column, rows[:_SAMPLE_ROWS], {}))
            labels = [normalise_name(cell) for cell in cells if is_summary_label(cell)]
            month_count = sum(normalise_name(cell)[:3] in MONTHS for cell in cells)
            if 2 * len(labels) > len(cells) > 1 and is_summary_label(cells[0]):
                label_columns[column] = set(labels)
            elif 3 * month_count > len(cells):  # A third is enough: other languages share only some English names.
                month_columns.add(column)
        selected_texts = {normalise_name(condition.text) for condition in options.conditions if condition.is_wanted}
        return SummaryLabelFinder(shape, label_columns, month_columns, selected_texts)

    def candidate_rows(self, grid: Grid, rows: Indices) -> Indices:
        """Return the rows that contain a word such as "total" or "mean", and so might be summaries."""
        # Most files have few letters below the header, so searching the letters alone rules out most words quickly.
        body_bytes = np.frombuffer(grid.data, np.uint8, offset=grid.line_ends[rows[0]])
        letters = b""
        if body_bytes.max() >= ord("A"):
            letters = body_bytes.tobytes().translate(_TO_LOWER_CASE, _NON_LETTERS)
        ordinary_values = set().union(*self.label_columns.values())
        keywords = f"{SUM_AND_MEAN_WORDS}|{OTHER_STATISTIC_WORDS}".split("|")
        keywords = [word for word in keywords if word.encode() in letters and word not in ordinary_values]
        if not keywords:
            return rows[:0]
        pattern = re.compile(rb"(?i)(?:%s)s?\b" % "|".join(keywords).encode())
        return np.intersect1d(grid.rows_matching(pattern), rows, assume_unique=True)

    def is_summary(self, row: Row, is_trailing: bool) -> bool:
        """Return True if the row's label shows it to be a summary. `is_trailing` means that no data row follows it."""
        column = self._find_label_column(row)
        if column is None:
            return False
        label = normalise_name(row.cells[column])
        # A label comes before its numbers, whereas a remark, as in "1952,1370,max", comes after them.
        precedes_number = CellKind.NUMBER in map(cell_kind, row.cells[column:])
        if self.shape.has_wrong_width(row):  # Split on spaces, "Max 1370" may have its number in the date column.
            return precedes_number
        if self.shape.date_column is not None:
            if not self.shape.is_dated(row):  # "Max,1370"
                return True
            replaces_month = self.shape.is_typed(column) or column in self.month_columns  # "1952,Mean,915"
            is_qualified_total = "total" in label and not _PLAIN_TOTAL.fullmatch(label)  # "1952,Subtotal,915"
            return precedes_number and (replaces_month or is_qualified_total)
        if self.shape.is_typed(column):
            return True
        # In a column of site names, "Max,963" could be a site unless it comes last. "Total,5091" could not.
        return precedes_number and (is_trailing or bool(re.search(SUM_AND_MEAN_WORDS, label)))

    def is_dated_total(self, row: Row) -> bool:
        """Return True if the row has a date and the plain label "Total" or "Sum".

        The label alone cannot decide such a row: "1952,Total,2745" may be a year's sum or a total loss.
        """
        column = self._find_label_column(row)
        if column is None or not self.shape.is_dated(row):
            return False
        return bool(_PLAIN_TOTAL.fullmatch(normalise_name(row.cells[column])))

    def _find_label_column(self, row: Row) -> int | None:
        """Return the column of the row's first summary label that is not an ordinary value, or None."""
        for column, cell in enumerate(row.cells):
            if column in self.label_columns:
                continue
            if is_summary_label(cell) and normalise_name(cell) not in self.selected_texts:
                return column
        return None


@dataclass(frozen=True)
class SummaryMatch:
    """The finding that a cell equals the sum or the mean of the cells above it."""

    statistic: str  # "sum" or "mean"
    is_beyond_chance: bool  # False if the match could be a coincidence


def parse_summands(cells: Column, decimal: str | None) -> Reals:
    """Return the cells as numbers, or NaN, ignoring one trailing letter. A value such as "4s" is part of a sum too."""
    last_characters = np.frombuffer(cells.data, np.uint8)[cells.ends - 1] | ord(" ")  # in lower case
    ends_in_letter = (last_characters >= ord("a")) & (last_characters <= ord("z")) & (cells.ends > cells.starts)
    return try_parse_numbers(replace(cells, ends=cells.ends - ends_in_letter), decimal)


def match_sum_or_mean(cell: str, above: Column, decimal: str | None, lacks_date: bool) -> SummaryMatch | None:
    """Return whether the cell is the sum or the mean of three or more values above it, or None if it is neither.

    If the cell's row lacks the date that the others have, a rounded sum or mean matches. Otherwise only an exact sum
    does, and it is beyond chance only if the values vary, five or more are positive, and none is negative.
    """
    value = try_parse_number(cell, decimal)
    if value is None or (not lacks_date and _is_too_small_for_sum(value, above, decimal)):
        return None
    values = parse_summands(above, decimal)
    values = values[~np.isnan(values)]
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(values.sum())
    if len(values) < _MIN_VALUES_SUMMED or total == 0 or not np.isfinite(total):
        return None
    values_vary = bool(values.min() < values.max())
    if lacks_date:
        return _match_within_rounding(value, total, total / len(values), values_vary)
    if abs(value - total) > _RELATIVE_TOLERANCE * abs(total):
        return None
    return SummaryMatch("sum", is_beyond_chance=values_vary and _are_many_and_positive(values))


def _match_within_rounding(value: float, total: float, mean: float, values_vary: bool) -> SummaryMatch | None:
    """Return whether the value is the total or the mean, to its last digit, or None if it is neither.

    The mean counts only if the values vary, because a constant column, such as a site number, always equals its mean.
    """
    tolerance = rounding_tolerance(value)
    if abs(value - total) <= tolerance:
        return SummaryMatch("sum", is_beyond_chance=True)
    if abs(value - mean) <= tolerance and values_vary:
        return SummaryMatch("mean", is_beyond_chance=True)
    return None


def rounding_tolerance(value: float) -> float:
    """Return half a unit in the value's last decimal place (0.05 for 18.2), or its floating-point error if larger."""
    decimal_places = len(format_value(value).partition(".")[2])
    return max(0.5 * 10.0**-decimal_places, _RELATIVE_TOLERANCE * abs(value))


def _are_many_and_positive(values: Reals) -> bool:
    """Return True if five or more values are positive and none is negative. Otherwise a sum could match by chance."""
    return int((values > 0).sum()) >= _MIN_POSITIVE_VALUES and not (values < 0).any()


def _is_too_small_for_sum(value: float, above: Column, decimal: str | None) -> bool:
    """Return True if the first cells of a long column already outweigh the value. This avoids parsing them all."""
    if len(above) <= _SAMPLE_ROWS:
        return False
    first_values = try_parse_numbers(above.take(np.s_[:_SAMPLE_ROWS]), decimal)
    return abs(value) < float(np.nansum(abs(first_values)))
