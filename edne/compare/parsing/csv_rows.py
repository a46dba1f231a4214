"""A printout in our CSV, streamed as its tables and curves. The rows of a table may come in any order."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import Cause
from edne.compare.parsing.csv_columns import CURVE, MEAN, MOST_FAULTS, PROBABILITY, CsvRows, read_rows
from edne.compare.parsing.lookahead import Lookahead
from edne.compare.parsing.printed_numbers import all_usual, is_as_printed
from edne.compare.parsing.sections import Fault, Item, PrintedCurve, PrintedTable, no_line_end
from edne.ibm7094.output_conversion import FIELD

_HEADER = re.compile(
    rb'\s*"?kind"? *([,;\t]) *"?past"? *\1 *"?future"? *\1 *"?rank"? *\1 *"?count"? *\1 *"?value"? *(\n|\Z)',
    re.IGNORECASE,
)
_BLOCK = 400_000  # bytes: enough to repay a NumPy call, few enough to stay in the cache
_MOST_SPARE_ROWS = 100_000  # in a section, beyond the cells of its table


def is_csv(head: bytes) -> bool:
    return bool(_HEADER.match(head))


def parse_csv(pieces: Iterable[bytes]) -> Iterator[Item]:
    curve_count = 0
    for rows, faults in _sections(_blocks(Lookahead(pieces))):
        if rows is None:
            yield from faults
        elif rows.kinds[0] == CURVE:
            curve_count += 1
            yield _curve(curve_count, rows, faults)
        else:
            yield _table(rows, faults)


def _blocks(stream: Lookahead) -> Iterator[tuple[CsvRows, list[Fault]]]:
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
    # A cut shows only among numbers of one length. Any other number is judged by its value.
    line_before = lines_before.rstrip().rpartition(b"\n")[2]
    last_value, value_before = (re.split(rb"[,;\t]", line)[-1].strip() for line in (last_line, line_before))
    return is_as_printed(last_value) or not is_as_printed(value_before)


def _sections(blocks: Iterable[tuple[CsvRows, list[Fault]]]) -> Iterator[tuple[CsvRows | None, list[Fault]]]:
    """The rows of each table or curve, with the faults that come before the next. With no rows at all, only faults."""
    gathered: list[CsvRows] = []
    faults: list[Fault] = []
    for rows, new_faults in blocks:
        faults = _gravest(faults + new_faults)
        start = 0
        for end in _section_starts(rows, gathered):
            gathered.append(rows.only(slice(start, end)))
            next_line = rows.lines[end]
            yield _joined(gathered), [fault for fault in faults if fault.line < next_line]
            gathered, start = [], end
            faults = [fault for fault in faults if fault.line >= next_line]
        if start < rows.size:
            gathered.append(rows.only(slice(start, None)))
    yield _joined(gathered) if gathered else None, faults


def _gravest(faults: list[Fault]) -> list[Fault]:
    """As many faults as are worth keeping, the gravest, in the order of their lines."""
    kept = sorted(faults, key=lambda fault: fault.cause.value)[:MOST_FAULTS]
    return sorted(kept, key=lambda fault: fault.line)


def _joined(parts: list[CsvRows]) -> CsvRows:
    return parts[0] if len(parts) == 1 else CsvRows._make(map(np.concatenate, zip(*parts, strict=True)))


def _section_starts(rows: CsvRows, gathered: list[CsvRows]) -> list[int]:
    """Where a new section starts: at another L, N or curve, or where a table's first cell comes again."""
    if not rows.size:
        return []
    opening = (gathered[0] if gathered else rows).only(slice(1))  # the first row of the section that is under way
    sections = np.concatenate((_section_keys(opening), _section_keys(rows)))
    cells = np.concatenate((_cell_keys(opening), _cell_keys(rows)))
    starts = sections[1:] != sections[:-1]
    first_rows = np.append(0, np.flatnonzero(starts) + 1)
    first_cells = np.repeat(cells[first_rows], np.diff(first_rows, append=len(cells)))
    starts |= (cells == first_cells)[1:] & (rows.kinds != CURVE)
    if not gathered:
        starts[0] = False
    elif sum(part.size for part in gathered) > opening.pasts[0] * opening.futures[0] + _MOST_SPARE_ROWS:
        starts[0] = True  # so that memory stays flat whatever the file holds
    return list(map(int, np.flatnonzero(starts)))


def _section_keys(rows: CsvRows) -> NDArray[np.integer]:
    """One number for L, N and a curve's k."""
    curves = np.where(rows.kinds == CURVE, rows.counts + 1, 0)
    keys: NDArray[np.integer] = (curves * 1000 + rows.pasts) * 1000 + rows.futures
    return keys


def _cell_keys(rows: CsvRows) -> NDArray[np.integer]:
    """One number for a place in a table."""
    return (rows.kinds * 2000 + rows.ranks) * 2000 + rows.counts


def _table(rows: CsvRows, faults: list[Fault]) -> PrintedTable:
    past, future = int(rows.pasts[0]), int(rows.futures[0])
    grid_rows = np.where(rows.kinds == PROBABILITY, rows.counts, rows.kinds - MEAN + future + 1)
    places = (grid_rows * past + rows.ranks - 1).astype(np.intp)
    fits = (rows.ranks >= 1) & (rows.ranks <= past) & (rows.counts <= future)

    grid = np.zeros((future + 3) * past, FIELD)
    if fits.all() and np.bincount(places).max() == 1:
        grid[places] = rows.values
    else:
        filled, first_rows = np.unique(places[fits], return_index=True)
        kept = np.flatnonzero(fits)[first_rows]
        grid[filled] = rows.values[kept]
        problem = "this cell is listed twice, or has no place in the table"
        misplaced = np.delete(rows.lines, kept)[:MOST_FAULTS].tolist()
        faults = _gravest(faults + [Fault(line, Cause.CHANGED_LINE, problem) for line in misplaced])
    return PrintedTable(past, future, int(rows.lines[0]), grid.reshape(-1, past), tuple(faults), all_usual(grid))


def _curve(number: int, rows: CsvRows, faults: list[Fault]) -> PrintedCurve:
    cells = np.empty(2 * rows.size, FIELD)
    cells[::2], cells[1::2] = rows.curve_ranks, rows.values
    subject = int(rows.pasts[0]), int(rows.futures[0]), int(rows.counts[0])
    return PrintedCurve(number, int(rows.lines[0]), cells, tuple(faults), subject, stated=True, sound=all_usual(cells))
