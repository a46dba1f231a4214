"""Tables and curves as CSV: one value to a row, with the digits that the pages have."""

import numpy as np

from edne.emulator.compute.curves import Curve
from edne.emulator.compute.tables import TableValues
from edne.ibm7094.output_conversion import Fields

HEADER = "kind,past,future,rank,count,value"


def table_rows(table: TableValues, cells: Fields) -> bytes:
    """A table as CSV. `cells` is [row, rank], with MEAN and SDEV as its last rows."""
    probabilities, means, sdevs = cells[:-2], cells[-2], cells[-1]
    sizes = b",%d,%d," % (table.past, table.future)
    ranks = np.arange(1, table.past + 1).astype("S3")
    counts = np.arange(table.future + 1).astype("S3")
    return (
        _rows(b"probability" + sizes, ranks[:, None], b",", counts, b",", probabilities.T)
        + _rows(b"mean" + sizes, ranks, b",,", means)
        + _rows(b"sdev" + sizes, ranks, b",,", sdevs)
    )


def curve_rows(curve: Curve, ranks: Fields, probabilities: Fields) -> bytes:
    return _rows(b"curve,%d,%d," % (curve.past, curve.future), ranks, b",%d," % curve.count, probabilities)


def _rows(*parts: bytes | Fields) -> bytes:
    """A row for each element of the broadcast parts, with numbers spelled as spreadsheets read them."""
    columns = np.broadcast_arrays(*map(np.asarray, (*parts, b"\n")))
    rows = np.empty(columns[0].shape, [(str(place), column.dtype) for place, column in enumerate(columns)])
    for place, column in enumerate(columns):
        rows[str(place)] = column
    padded = rows.tobytes().replace(b"E ", b"E+")
    return padded.translate(None, delete=b" \0")
