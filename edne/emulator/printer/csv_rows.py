"""Tables and curves as CSV, with one value on each row and the same digits as the printed pages."""

import numpy as np

from edne.emulator.compute.curves import Curve
from edne.emulator.compute.tables import TableValues
from edne.ibm7094.output_conversion import Fields

HEADER = "kind,past,future,rank,count,value"


def table_rows(table: TableValues, cells: Fields) -> bytes:
    """Return a table's CSV rows. `cells` is its formatted values as [row, rank], ending with MEAN and SDEV."""
    probabilities = cells[:-2]
    means = cells[-2]
    sdevs = cells[-1]
    sizes = b",%d,%d," % (table.past, table.future)
    ranks = np.arange(1, table.past + 1).astype("S3")
    counts = np.arange(table.future + 1).astype("S3")
    return (
        _join_rows(b"probability" + sizes, ranks[:, None], b",", counts, b",", probabilities.T)
        + _join_rows(b"mean" + sizes, ranks, b",,", means)
        + _join_rows(b"sdev" + sizes, ranks, b",,", sdevs)
    )


def curve_rows(curve: Curve, ranks: Fields, probabilities: Fields) -> bytes:
    """Return a curve's CSV rows, one for each point, from its formatted ranks and probabilities."""
    return _join_rows(b"curve,%d,%d," % (curve.past, curve.future), ranks, b",%d," % curve.count, probabilities)


def _join_rows(*parts: bytes | Fields) -> bytes:
    """Broadcast the parts against each other, and concatenate them into one line for each element.

    Blanks are removed and positive exponents get a "+", so that spreadsheets can read the numbers.
    """
    columns = np.broadcast_arrays(*map(np.asarray, (*parts, b"\n")))
    rows = np.empty(columns[0].shape, [(str(index), column.dtype) for index, column in enumerate(columns)])
    for index, column in enumerate(columns):
        rows[str(index)] = column
    padded = rows.tobytes().replace(b"E ", b"E+")
    return padded.translate(None, delete=b" \0")
