"""Tables and curves as bytes: the paper, the raw records, or CSV."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from edne.emulator.curves import Curve
from edne.emulator.forms import CurveForm, table_form
from edne.emulator.tables import Table, mirror
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.writing import FIELD, Fields

TEXT_FORMATS = ("pages", "asa", "csv")

Result = Table | Curve

_CSV_HEADER = b"kind,past,future,rank,count,value\n"
_VALUES_AT_ONCE = 32_000


class Printer:
    """Prints a run, and remembers whether any value came out as zero, which only underflow can cause."""

    def __init__(self, write_reals: Callable[[Words], Fields], format: str, one_at_a_time: bool) -> None:
        self._write_reals, self._format = write_reals, format
        self._batch_size = 1 if one_at_a_time else _VALUES_AT_ONCE
        self.printed_zero = False

    def print(self, results: Iterable[Result]) -> Iterator[bytes | bytearray]:
        if self._format == "csv":
            yield _CSV_HEADER
        raw, ranks = self._format == "asa", None
        for index, (result, fields) in enumerate(self._converted(results)):
            if isinstance(result, Curve):
                if result.rank is not ranks:  # many curves share their ranks, which are converted once
                    ranks, rank_fields = result.rank, self._write_reals(result.rank)
                    curve_form = CurveForm(rank_fields, raw)
                yield _curve_rows(result, rank_fields, fields) if self._format == "csv" else curve_form.fill(fields)
            elif self._format == "csv":
                yield _table_rows(result, fields)
            else:
                form = table_form(result.future, raw)
                cells = form.blank_cells(result.past)
                _spread(result, fields, cells["field"][:, : result.past])
                text = form.fill(result.past, cells)
                yield text if index else text.removeprefix(b"\f")  # form feeds go between pages

    def _converted(self, results: Iterable[Result]) -> Iterator[tuple[Result, Fields]]:
        """Each result with its values as text. Small results are converted together, for speed."""
        for batch, values, ends in _batches(results, self._batch_size):
            self.printed_zero = self.printed_zero or not values.min()
            fields = self._write_reals(values)
            for result, start, end in zip(batch, [0, *ends], ends, strict=False):
                yield result, fields[start:end]


def _batches(results: Iterable[Result], batch_size: int) -> Iterator[tuple[list[Result], Words, list[int]]]:
    batch, parts, ends, size = [], list[Words](), [], 0
    for result in results:
        for part in (
            (result.probability,) if isinstance(result, Curve) else (result.upper_half, result.mean, result.sdev)
        ):
            parts.append(part)
            size += part.size
        batch.append(result)
        ends.append(size)
        if size >= batch_size:
            yield batch, np.concatenate(parts, axis=None), ends
            batch, parts, ends, size = [], [], [], 0
    if batch:
        yield batch, np.concatenate(parts, axis=None), ends


def _spread(table: Table, fields: Fields, cells: Fields) -> Fields:
    """Into [row, rank], with MEAN and SDEV last. Only the computed half was converted, so its text is mirrored."""
    computed = table.upper_half.size
    mirror(fields[:computed].reshape(table.upper_half.shape), cells[:-2])
    cells[-2:] = fields[computed:].reshape(2, -1)
    return cells


def _curve_rows(curve: Curve, ranks: Fields, fields: Fields) -> bytes:
    return _joined(b"curve,%d,%d," % (curve.past, curve.future), ranks, b",%d," % curve.count, fields)


def _table_rows(table: Table, fields: Fields) -> bytes:
    sizes, cells = (
        b",%d,%d," % (table.past, table.future),
        _spread(table, fields, np.empty((table.future + 3, table.past), FIELD)),
    )
    ranks, counts = np.arange(1, table.past + 1).astype("S3"), np.arange(table.future + 1).astype("S3")
    return (
        _joined(b"probability" + sizes, ranks[:, None], b",", counts, b",", cells[:-2].T)
        + _joined(b"mean" + sizes, ranks, b",,", cells[-2])
        + _joined(b"sdev" + sizes, ranks, b",,", cells[-1])
    )


def _joined(*columns: bytes | Fields) -> bytes:
    """A line for each element of the broadcast columns, with numbers spelled as spreadsheets read them."""
    pieces = np.broadcast_arrays(*map(np.asarray, (*columns, b"\n")))
    lines = np.empty(pieces[0].shape, [(str(place), piece.dtype) for place, piece in enumerate(pieces)])
    for place, piece in enumerate(pieces):
        lines[str(place)] = piece
    return lines.tobytes().replace(b"E ", b"E+").translate(None, b" \0")
