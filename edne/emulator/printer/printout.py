"""Tables and curves as bytes: pages, lines with their carriage control, or CSV."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from edne.emulator.compute.curves import Curve
from edne.emulator.compute.tables import TableValues, mirror
from edne.emulator.printer import csv_rows
from edne.emulator.printer.page_layout import CurveForm, table_form
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.output_conversion import FIELD, Fields

TEXT_FORMATS = ("pages", "asa", "csv")

TableOrCurve = TableValues | Curve
Piece = bytes | bytearray

_VALUES_AT_ONCE = 32_000  # enough to repay a NumPy call, few enough to stay in the cache


class Printer:
    """Prints a run, and remembers whether any value came out as zero, which only underflow can cause."""

    def __init__(self, write_reals: Callable[[Words], Fields], format: str, one_at_a_time: bool) -> None:
        self._write_reals, self._format = write_reals, format
        self._batch_size = 1 if one_at_a_time else _VALUES_AT_ONCE
        self._ranks: Words | None = None
        self.printed_zero = False

    def print(self, results: Iterable[TableOrCurve]) -> Iterator[Piece]:
        """The printout, in pieces that hold whole lines."""
        if self._format == "csv":
            yield f"{csv_rows.HEADER}\n".encode()
        for index, (result, fields) in enumerate(self._converted(results)):
            piece = self._curve(result, fields) if isinstance(result, Curve) else self._table(result, fields)
            yield piece.removeprefix(b"\f") if index == 0 else piece  # form feeds go between pages

    def _converted(self, results: Iterable[TableOrCurve]) -> Iterator[tuple[TableOrCurve, Fields]]:
        """Each result with its values as text. Small results are converted together, for speed."""
        for batch in _batches(results, self._batch_size):
            values = np.concatenate([part for result, _ in batch for part in _parts_of(result)], axis=None)
            self.printed_zero |= not values.min()
            fields = self._write_reals(values)
            for result, place in batch:
                yield result, fields[place]

    def _table(self, table: TableValues, fields: Fields) -> Piece:
        if self._format == "csv":
            cells = np.empty((table.future + 3, table.past), FIELD)
            _spread(table, fields, cells)
            return csv_rows.table_rows(table, cells)
        form = table_form(table.future, raw=self._format == "asa")
        padded_cells = form.blank_cells(table.past)
        _spread(table, fields, padded_cells["field"][:, : table.past])
        return form.fill(table.past, padded_cells)

    def _curve(self, curve: Curve, fields: Fields) -> Piece:
        if curve.rank is not self._ranks:  # many curves share their ranks, which are converted once
            self._ranks, self._rank_fields = curve.rank, self._write_reals(curve.rank)
            self._curve_form = CurveForm(self._rank_fields, raw=self._format == "asa")
        if self._format == "csv":
            return csv_rows.curve_rows(curve, self._rank_fields, fields)
        return self._curve_form.fill(fields)


def _parts_of(result: TableOrCurve) -> tuple[Words, ...]:
    """The values to convert. A table's mirrored half is left out, since its text can be mirrored instead."""
    if isinstance(result, Curve):
        return (result.probability,)
    return result.upper_half, result.mean, result.sdev


def _batches(results: Iterable[TableOrCurve], batch_size: int) -> Iterator[list[tuple[TableOrCurve, slice]]]:
    """Results in batches, each with the place of its values among the batch's."""
    batch, size = [], 0
    for result in results:
        start = size
        for part in _parts_of(result):
            size += part.size
        batch.append((result, slice(start, size)))
        if size >= batch_size:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _spread(table: TableValues, fields: Fields, cells: Fields) -> None:
    """Put a table's parts into cells of [row, rank], with MEAN and SDEV as the last rows."""
    computed = table.upper_half.size
    mirror(fields[:computed].reshape(table.upper_half.shape), cells[:-2])
    cells[-2:] = fields[computed:].reshape(2, -1)
