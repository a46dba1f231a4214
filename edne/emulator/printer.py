"""Tables and curves as bytes: the paper, the raw records, or CSV."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from edne.emulator.curves import Curve
from edne.emulator.forms import curve_records, table_form
from edne.emulator.tables import Table, mirror
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.writing import FIELD, Fields

FORMATS = ("pages", "asa", "csv")

Result = Table | Curve

_CSV_HEADER = b"kind,past,future,rank,count,value\n"
_VALUES_AT_ONCE = 12_000


class Printer:
    """Prints a run, and remembers whether any value came out as zero, which only underflow can cause."""

    def __init__(self, write_reals: Callable[[Words], Fields], format: str) -> None:
        self._write_reals, self._format = write_reals, format
        self.printed_zero = False

    def print(self, results: Iterable[Result]) -> Iterator[bytes | bytearray]:
        if self._format == "csv":
            yield _CSV_HEADER
            yield from (_csv_rows(result, fields) for result, fields in self._converted(results))
            return
        raw = self._format == "asa"
        for index, (result, fields) in enumerate(self._converted(results)):
            if isinstance(result, Curve):
                yield curve_records(fields, raw)
            else:
                form = table_form(result.future, raw)
                text = form.fill(result.past, _cells(result, fields, form.width(result.past)))
                yield text if index else text.removeprefix(b"\f")  # form feeds go between pages

    def _converted(self, results: Iterable[Result]) -> Iterator[tuple[Result, Fields]]:
        """Each result with its values as text. Small results are converted together, for speed."""
        for batch, values, ends in _batches(results):
            self.printed_zero = self.printed_zero or not values.all()
            fields = self._write_reals(values)
            for result, start, end in zip(batch, [0, *ends], ends, strict=False):
                yield result, fields[start:end]


def _batches(results: Iterable[Result]) -> Iterator[tuple[list[Result], Words, list[int]]]:
    batch, parts, ends, size = [], list[Words](), [], 0
    for result in results:
        if isinstance(result, Curve):
            parts.append(np.stack((result.rank, result.probability), axis=1))
            size += parts[-1].size
        else:
            parts += (result.upper_half, result.mean, result.sdev)
            size += result.upper_half.size + 2 * result.past
        batch.append(result)
        ends.append(size)
        if size >= _VALUES_AT_ONCE:
            yield batch, np.concatenate(parts, axis=None), ends
            batch, parts, ends, size = [], [], [], 0
    if batch:
        yield batch, np.concatenate(parts, axis=None), ends


def _cells(table: Table, fields: Fields, width: int) -> Fields:
    """[row, rank], with MEAN and SDEV last. Only the computed half was converted, so its text is mirrored."""
    cells = np.empty((table.future + 3, width), FIELD)
    computed = table.upper_half.size
    mirror(fields[:computed].reshape(table.upper_half.shape), cells[:-2, : table.past])
    cells[-2:, : table.past] = fields[computed:].reshape(2, -1)
    return cells


def _csv_rows(result: Result, fields: Fields) -> bytes:
    sizes = b",%d,%d," % (result.past, result.future)
    if isinstance(result, Curve):
        return _joined(b"curve" + sizes, fields[::2], b",%d," % result.count, fields[1::2])
    cells = _cells(result, fields, result.past)
    ranks, counts = np.arange(1, result.past + 1).astype("S3"), np.arange(result.future + 1).astype("S3")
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
