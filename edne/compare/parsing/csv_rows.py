"""A streaming parser that groups the rows of edne's CSV format into tables and curves.

The rows of a table may come in any order.
"""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import Cause
from edne.compare.parsing.csv_columns import CURVE, MAX_FAULTS, MEAN, PROBABILITY, CsvRows, read_rows
from edne.compare.parsing.lookahead import Lookahead
from edne.compare.parsing.printed_numbers import all_standard, is_standard_csv_number
from edne.compare.parsing.sections import Fault, Item, PrintedCurve, PrintedTable, missing_newline_fault
from edne.ibm7094.output_conversion import FIELD

_HEADER = re.compile(
    rb'\s*"?kind"? *([,;\t]) *"?past"? *\1 *"?future"? *\1 *"?rank"? *\1 *"?count"? *\1 *"?value"? *(\n|\Z)',
    re.IGNORECASE,
)
_BLOCK_BYTES = 400_000  # large enough to justify a NumPy call, and small enough to stay in the CPU cache
_MAX_SURPLUS_ROWS = 100_000  # the rows that one section may have beyond L times N


def is_csv(head: bytes) -> bool:
    """Return True if the start of a file is the header line of edne's CSV format."""
    return bool(_HEADER.match(head))


def parse_csv(pieces: Iterable[bytes]) -> Iterator[Item]:
    """Yield the tables and curves in a stream of CSV text, or only its faults if it has no valid rows."""
    curve_count = 0
    for rows, faults in _group_into_sections(_read_blocks(Lookahead(pieces))):
        if rows is None:
            yield from faults
        elif rows.kinds[0] == CURVE:
            curve_count += 1
            yield _build_curve(curve_count, rows, faults)
        else:
            yield _build_table(rows, faults)


def _read_blocks(stream: Lookahead) -> Iterator[tuple[CsvRows, list[Fault]]]:
    """Skip the header, and then yield the rows and faults of each successive block of lines."""
    header = _HEADER.match(stream.peek(_BLOCK_BYTES))
    assert header, "ask is_csv first"
    stream.consume(header[0])
    separator = header[1]
    previous_block = b""
    while text := stream.peek(_BLOCK_BYTES):
        first_line = stream.line
        complete_lines = text[: text.rfind(b"\n") + 1]
        block = complete_lines or text
        stream.consume(block)
        rows, faults = read_rows(complete_lines or text + b"\n", first_line, separator)
        if not complete_lines and block.strip():
            is_complete = _last_line_looks_complete(block, previous_block)
            faults.append(missing_newline_fault(first_line, is_complete))
        previous_block = block
        yield rows, faults


def _last_line_looks_complete(last_line: bytes, earlier_lines: bytes) -> bool:
    """Return False if the previous line's number has the standard fixed format but the last line's number does not.

    Truncation is visible only among numbers of a fixed length. Any other number is judged by its value alone.
    """
    previous_line = earlier_lines.rstrip().rpartition(b"\n")[2]
    if is_standard_csv_number(_last_column(last_line)):
        return True
    return not is_standard_csv_number(_last_column(previous_line))


def _last_column(line: bytes) -> bytes:
    return re.split(rb"[,;\t]", line)[-1].strip()


def _group_into_sections(blocks: Iterable[tuple[CsvRows, list[Fault]]]) -> Iterator[tuple[CsvRows | None, list[Fault]]]:
    """Regroup blocks of rows, and yield each table's or curve's rows with the faults that precede the next section.

    If there are no rows at all, yield None with the faults.
    """
    pending: list[CsvRows] = []  # the rows read so far of the current section
    faults: list[Fault] = []
    for rows, new_faults in blocks:
        faults = _most_severe_faults(faults + new_faults)
        start = 0
        for end in _find_section_starts(rows, pending):
            pending.append(rows.select(slice(start, end)))
            next_line = rows.line_numbers[end]
            yield _concatenate_rows(pending), [fault for fault in faults if fault.line < next_line]
            pending = []
            start = end
            faults = [fault for fault in faults if fault.line >= next_line]
        if start < rows.size:
            pending.append(rows.select(slice(start, None)))
    if pending:
        yield _concatenate_rows(pending), faults
    else:
        yield None, faults


def _most_severe_faults(faults: list[Fault]) -> list[Fault]:
    """Return the MAX_FAULTS most severe faults, sorted by line number."""
    kept = sorted(faults, key=lambda fault: fault.cause.value)[:MAX_FAULTS]
    return sorted(kept, key=lambda fault: fault.line)


def _concatenate_rows(parts: list[CsvRows]) -> CsvRows:
    if len(parts) == 1:
        return parts[0]
    return CsvRows._make(np.concatenate(column) for column in zip(*parts, strict=True))


def _find_section_starts(rows: CsvRows, pending: list[CsvRows]) -> list[int]:
    """Return the indices of the rows that start a new section, given the earlier `pending` rows of the current one.

    A section starts where L, N or a curve's k changes, or where a table's first cell appears again.
    """
    if not rows.size:
        return []
    earliest_rows = pending[0] if pending else rows
    opening_row = earliest_rows.select(slice(1))
    section_keys = np.concatenate((_section_keys(opening_row), _section_keys(rows)))
    cell_keys = np.concatenate((_cell_keys(opening_row), _cell_keys(rows)))
    is_start = section_keys[1:] != section_keys[:-1]
    first_rows = np.append(0, np.flatnonzero(is_start) + 1)
    first_cell_keys = np.repeat(cell_keys[first_rows], np.diff(first_rows, append=len(cell_keys)))
    is_start |= (cell_keys == first_cell_keys)[1:] & (rows.kinds != CURVE)
    if not pending:
        is_start[0] = False
    elif sum(part.size for part in pending) > opening_row.pasts[0] * opening_row.futures[0] + _MAX_SURPLUS_ROWS:
        is_start[0] = True  # this keeps memory use bounded, whatever the file contains
    return list(map(int, np.flatnonzero(is_start)))


def _section_keys(rows: CsvRows) -> NDArray[np.integer]:
    """Return an integer for each row that encodes its L, its N and, for a curve, its k."""
    curve_keys = np.where(rows.kinds == CURVE, rows.counts + 1, 0)
    keys: NDArray[np.integer] = (curve_keys * 1000 + rows.pasts) * 1000 + rows.futures  # L and N are below 1000
    return keys


def _cell_keys(rows: CsvRows) -> NDArray[np.integer]:
    """Return an integer for each row that encodes its position in a table: its kind, rank and count."""
    return (rows.kinds * 2000 + rows.ranks) * 2000 + rows.counts  # ranks and counts run from -1 to 999


def _build_table(rows: CsvRows, faults: list[Fault]) -> PrintedTable:
    """Build a table from its CSV rows, adding faults for rows that are duplicates or are out of range."""
    past = int(rows.pasts[0])
    future = int(rows.futures[0])
    summary_rows = rows.kinds - MEAN + future + 1  # MEAN and SDEV follow the rows for counts 0 to N
    grid_rows = np.where(rows.kinds == PROBABILITY, rows.counts, summary_rows)
    positions = (grid_rows * past + rows.ranks - 1).astype(np.intp)
    in_range = (rows.ranks >= 1) & (rows.ranks <= past) & (rows.counts <= future)

    grid = np.zeros((future + 3) * past, FIELD)
    if in_range.all() and np.bincount(positions).max() == 1:
        grid[positions] = rows.values
    else:
        filled_positions, first_occurrences = np.unique(positions[in_range], return_index=True)
        kept_rows = np.flatnonzero(in_range)[first_occurrences]
        grid[filled_positions] = rows.values[kept_rows]
        problem = "this cell is listed twice, or its rank or count is not in the table"
        rejected_lines = np.delete(rows.line_numbers, kept_rows)[:MAX_FAULTS].tolist()
        faults = _most_severe_faults(faults + [Fault(line, Cause.CHANGED_LINE, problem) for line in rejected_lines])
    first_line = int(rows.line_numbers[0])
    return PrintedTable(past, future, first_line, grid.reshape(-1, past), tuple(faults), all_standard(grid))


def _build_curve(number: int, rows: CsvRows, faults: list[Fault]) -> PrintedCurve:
    """Build a curve from its CSV rows. `number` is its position among the file's curves, from 1."""
    cells = np.empty(2 * rows.size, FIELD)
    cells[::2] = rows.curve_ranks
    cells[1::2] = rows.values
    subject = (int(rows.pasts[0]), int(rows.futures[0]), int(rows.counts[0]))
    first_line = int(rows.line_numbers[0])
    return PrintedCurve(
        number, first_line, cells, tuple(faults), subject, is_subject_stated=True, is_standard=all_standard(cells)
    )
