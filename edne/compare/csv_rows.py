"""A printout in our CSV, streamed as its tables and curves. The rows of a table may come in any order."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from edne.compare.cells import all_usual, is_as_printed
from edne.compare.csv_columns import CURVE, MEAN, MOST_FAULTS, PROBABILITY, Rows, read_rows
from edne.compare.findings import Cause
from edne.compare.lookahead import Lookahead
from edne.compare.sections import Fault, Item, PrintedCurve, PrintedTable, no_line_end
from edne.ibm7094.writing import FIELD

HEADER = "kind,past,future,rank,count,value"

_HEADER = re.compile(
    rb'\s*"?kind"? *([,;\t]) *"?past"? *\1 *"?future"? *\1 *"?rank"? *\1 *"?count"? *\1 *"?value"? *(\n|\Z)',
    re.IGNORECASE,
)
_BLOCK = 256_000  # bytes: enough to repay a NumPy call, few enough to stay in the cache
_MOST_SPARE_ROWS = 100_000  # in a section, beyond the cells of its table


def is_csv(head: bytes) -> bool:
    return bool(_HEADER.match(head))


def parse_csv(pieces: Iterable[bytes]) -> Iterator[Item]:
    curve_count = 0
    for rows, faults in _sections(_blocks(Lookahead(pieces))):
        if rows is None:
            yield from faults
        elif rows[0]["kind"] == CURVE:
            curve_count += 1
            yield _curve(curve_count, rows, faults)
        else:
            yield _table(rows, faults)


def _blocks(stream: Lookahead) -> Iterator[tuple[Rows, list[Fault]]]:
    header = _HEADER.match(stream.ahead(_BLOCK))
    assert header, "ask is_csv first"
    stream.take(header[0])
    separator, previous = header[1], b""
    while text := stream.ahead(_BLOCK):
        first_line, end = stream.line, text.rfind(b"\n") + 1
        block = text[:end] if end else text
        stream.take(block)
        rows, faults = read_rows(block if end else block + b"\n", first_line, separator)
        if not end and block.strip():
            faults.append(no_line_end(first_line, whole=_seems_whole(block, previous)))
        previous = block
        yield rows, faults


def _seems_whole(last_line: bytes, lines_before: bytes) -> bool:
    """A cut shows only among numbers of one length. Any other number is judged by its value."""
    line_before = lines_before.rstrip().rpartition(b"\n")[2]
    last_value, value_before = (re.split(rb"[,;\t]", line)[-1].strip() for line in (last_line, line_before))
    return is_as_printed(last_value) or not is_as_printed(value_before)


def _sections(blocks: Iterable[tuple[Rows, list[Fault]]]) -> Iterator[tuple[Rows | None, list[Fault]]]:
    """The rows of each table or curve, with the faults that come before the next. With no rows at all, only faults."""
    gathered: list[Rows] = []
    faults: list[Fault] = []
    for rows, new_faults in blocks:
        faults = _gravest(faults + new_faults)
        start = 0
        for end in _section_starts(rows, gathered):
            gathered.append(rows[start:end])
            next_line = rows[end]["line"]
            yield _joined(gathered), [fault for fault in faults if fault.line < next_line]
            gathered, start = [], end
            faults = [fault for fault in faults if fault.line >= next_line]
        if start < len(rows):
            gathered.append(rows[start:])
    yield _joined(gathered) if gathered else None, faults


def _gravest(faults: list[Fault]) -> list[Fault]:
    """No more than are worth keeping, in the order of their lines."""
    kept = sorted(faults, key=lambda fault: fault.cause.value)[:MOST_FAULTS]
    return sorted(kept, key=lambda fault: fault.line)


def _joined(parts: list[Rows]) -> Rows:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _section_starts(rows: Rows, gathered: list[Rows]) -> list[int]:
    """Where a new section starts: at another L, N or curve, or where a table's first cell comes again."""
    if not len(rows):
        return []
    opening = gathered[0][:1] if gathered else rows[:1]  # the first row of the section that is under way
    sections = np.concatenate((_section_keys(opening), _section_keys(rows)))
    cells = np.concatenate((_cell_keys(opening), _cell_keys(rows)))
    changes = np.diff(sections, prepend=sections[0]) != 0
    last_change = np.maximum.accumulate(np.where(changes, np.arange(len(changes)), 0))
    repeats = (cells == cells[last_change])[1:] & (rows["kind"] != CURVE)
    starts = changes[1:] | repeats
    if not gathered:
        starts[0] = False
    elif sum(map(len, gathered)) > opening["past"][0] * opening["future"][0] + _MOST_SPARE_ROWS:
        starts[0] = True  # so that memory stays flat whatever the file holds
    return list(map(int, np.flatnonzero(starts)))


def _section_keys(rows: Rows) -> NDArray[np.int64]:
    curves = np.where(rows["kind"] == CURVE, rows["count"] + 1, 0)
    keys: NDArray[np.int64] = (curves.astype(np.int64) * 1000 + rows["past"]) * 1000 + rows["future"]
    return keys


def _cell_keys(rows: Rows) -> NDArray[np.int32]:
    keys: NDArray[np.int32] = (rows["kind"] * 2000 + rows["rank"]) * 2000 + rows["count"]
    return keys


def _table(rows: Rows, faults: list[Fault]) -> PrintedTable:
    first = rows[0]
    past, future = int(first["past"]), int(first["future"])
    kinds, ranks, counts = rows["kind"], rows["rank"], rows["count"]
    grid_rows = np.where(kinds == PROBABILITY, counts, kinds - MEAN + future + 1)
    places = grid_rows * past + ranks - 1
    fits = (ranks >= 1) & (ranks <= past) & (counts <= future)

    grid = np.zeros((future + 3) * past, FIELD)
    if fits.all() and np.bincount(places).max() == 1:
        grid[places] = rows["point"][:, 1]
    else:
        filled, first_listings = np.unique(places[fits], return_index=True)
        kept = np.flatnonzero(fits)[first_listings]
        grid[filled] = rows["point"][kept, 1]
        problem = "this cell is listed twice, or has no place in the table"
        misplaced = np.delete(rows["line"], kept)[:MOST_FAULTS].tolist()
        faults = _gravest(faults + [Fault(line, Cause.CHANGED_LINE, problem) for line in misplaced])
    return PrintedTable(past, future, int(first["line"]), grid.reshape(-1, past), tuple(faults), all_usual(grid))


def _curve(number: int, rows: Rows, faults: list[Fault]) -> PrintedCurve:
    first, cells = rows[0], rows["point"].ravel()
    subject = int(first["past"]), int(first["future"]), int(first["count"])
    return PrintedCurve(number, int(first["line"]), cells, tuple(faults), subject, stated=True, sound=all_usual(cells))
