"""Printing of tables and curves as bytes: as pages, as lines with their carriage control, or as CSV."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from edne.emulator.compute.curves import Curve
from edne.emulator.compute.tables import TableValues, fill_by_symmetry
from edne.emulator.printer import csv_rows
from edne.emulator.printer.page_layout import CurveForm, table_form
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.output_conversion import FIELD, Fields

TEXT_FORMATS = ("pages", "asa", "csv")

TableOrCurve = TableValues | Curve
Piece = bytes | bytearray

_VALUES_PER_BATCH = 32_000  # large enough to outweigh NumPy's overhead per call, small enough to stay in the CPU cache


class Printer:
    """A printer of tables and curves in one of the TEXT_FORMATS.

    `write_reals` formats the numbers. If `one_at_a_time` is true, each result is printed as soon as it arrives, instead
    of in batches. `printed_zero` records whether any value was zero, which only underflow can cause.
    """

    def __init__(self, write_reals: Callable[[Words], Fields], format: str, one_at_a_time: bool) -> None:
        self._write_reals = write_reals
        self._format = format
        self._batch_size = 1 if one_at_a_time else _VALUES_PER_BATCH
        self._ranks: Words | None = None
        self.printed_zero = False

    def print(self, results: Iterable[TableOrCurve]) -> Iterator[Piece]:
        """Yield the printout of the results, in pieces that each hold whole lines."""
        if self._format == "csv":
            yield f"{csv_rows.HEADER}\n".encode()
        for index, (result, fields) in enumerate(self._format_values(results)):
            if isinstance(result, Curve):
                piece = self._print_curve(result, fields)
            else:
                piece = self._print_table(result, fields)
            if index == 0:
                piece = piece.removeprefix(b"\f")  # form feeds go only between pages
            yield piece

    def _format_values(self, results: Iterable[TableOrCurve]) -> Iterator[tuple[TableOrCurve, Fields]]:
        """Yield each result with its values formatted as E17.8 fields. Small results are batched, for speed."""
        for batch in _group_into_batches(results, self._batch_size):
            values = np.concatenate([part for result, _ in batch for part in _arrays_to_format(result)], axis=None)
            self.printed_zero |= not values.min()
            fields = self._write_reals(values)
            for result, span in batch:
                yield result, fields[span]

    def _print_table(self, table: TableValues, fields: Fields) -> Piece:
        """Return the pages or CSV rows of one table, given its formatted values."""
        if self._format == "csv":
            cells = np.empty((table.future + 3, table.past), FIELD)
            _arrange_table_cells(table, fields, cells)
            return csv_rows.table_rows(table, cells)
        form = table_form(table.future, raw=self._format == "asa")
        padded_cells = form.blank_cells(table.past)
        _arrange_table_cells(table, fields, padded_cells["field"][:, : table.past])
        return form.fill(table.past, padded_cells)

    def _print_curve(self, curve: Curve, fields: Fields) -> Piece:
        """Return the lines or CSV rows of one curve, given its formatted probabilities."""
        if curve.rank is not self._ranks:  # consecutive curves often share their ranks, which are then formatted once
            self._ranks = curve.rank
            self._rank_fields = self._write_reals(curve.rank)
            self._curve_form = CurveForm(self._rank_fields, raw=self._format == "asa")
        if self._format == "csv":
            return csv_rows.curve_rows(curve, self._rank_fields, fields)
        return self._curve_form.fill(fields)


def _arrays_to_format(result: TableOrCurve) -> tuple[Words, ...]:
    """Return the arrays of a result's values that need formatting.

    A curve's ranks are formatted separately. A table's symmetric half is omitted, because its text can be copied.
    """
    if isinstance(result, Curve):
        return (result.probability,)
    return result.upper_half, result.mean, result.sdev


def _group_into_batches(results: Iterable[TableOrCurve], batch_size: int) -> Iterator[list[tuple[TableOrCurve, slice]]]:
    """Group results into batches of at least `batch_size` values. The last batch may be smaller.

    Each result is paired with the slice that its values occupy among the batch's concatenated values.
    """
    batch = []
    size = 0
    for result in results:
        start = size
        for part in _arrays_to_format(result):
            size += part.size
        batch.append((result, slice(start, size)))
        if size >= batch_size:
            yield batch
            batch = []
            size = 0
    if batch:
        yield batch


def _arrange_table_cells(table: TableValues, fields: Fields, cells: Fields) -> None:
    """Copy a table's flat array of `fields` into `cells`, indexed [row, rank - 1] and ending with MEAN and SDEV."""
    computed = table.upper_half.size
    fill_by_symmetry(fields[:computed].reshape(table.upper_half.shape), cells[:-2])
    cells[-2:] = fields[computed:].reshape(2, -1)
