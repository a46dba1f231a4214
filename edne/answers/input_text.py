"""What every answer says of what it read, so that a wrong guess shows."""

import re
from collections.abc import Sequence

import numpy as np

from edne.common.formatting import MAX_CELL_WIDTH, format_count, format_table, join_with_and, truncate
from edne.common.text_files import printable
from edne.records.record import Record
from edne.tabular import DAY, HOUR, MINUTE, YEAR, ShownRow, Source, TimeAxis

_UNNAMED = re.compile(r"column \d+")
_UNITS = {"month": YEAR / 12, "day": DAY, "hour": HOUR, "minute": MINUTE, "second": 1}
_ONE_TO_EACH = {"year": "one a year", "month": "monthly", "week": "weekly", "day": "daily", "hour": "hourly"}


def describe_record(record: Record) -> str:
    """The record is as it was read, before any of it was set aside."""
    opening = f"Read {format_count(len(record.values), 'value')}"
    if record.column is not None:
        opening += f" of {quantity_label(record)}"
    if record.source is not None:
        opening += f" in {_lines(record.source)}"
    axis = record.axis
    if axis is None or not axis.is_mostly_dated:
        return f"{opening}, with no dates."
    first, last = map(_date_text, axis.iso([np.nanargmin(axis.seconds), np.nanargmax(axis.seconds)]))
    is_by_columns = record.source is not None and record.source.date_columns == axis.columns
    by = f" by {_named(axis.columns)}" if is_by_columns else ""
    if first == last:
        return f"{opening}, dated {first}{by}."
    return f"{opening}: {describe_sampling_interval(axis)}, from {first} to {last}{', dated' if by else ''}{by}."


def format_source_rows(rows: Sequence[ShownRow], which: str) -> list[str]:
    """Two paragraphs, or none. `which` rows they are is, say, "largest peaks"."""
    if not rows:
        return []
    texts = [["line", *rows[0].cells], *([str(row.line), *row.cells.values()] for row in rows)]
    cells = [[printable(truncate(text, MAX_CELL_WIDTH)) for text in row] for row in texts]
    return [f"The {which}, as the file has them:", format_table(cells, right_aligned=1)]


def quantity_label(record: Record) -> str:
    """The column's name, with its unit if the header gives one."""
    unit = f" ({printable(record.unit.strip('()[]'))})" if record.unit else ""
    return "the values" if record.column is None else _named([record.column]) + unit


def describe_source(source: Source, columns: Sequence[str], count: int) -> str:
    """What was read, for an answer that needs no dates."""
    return f"Read {format_count(count, 'row')} of {_named(columns)} in {_lines(source)}."


def describe_sampling_interval(axis: TimeAxis) -> str:
    if axis.step is not None:
        return _ONE_TO_EACH[axis.step]
    seconds = axis.sampling_interval
    if seconds is None:
        return "at no steady step"
    if axis.step_changes:
        return "at a step that changes"
    if axis.has_multiple_readings_per_step:
        return "more than once a day" if seconds == DAY else "more than once on a day of reading"
    unit = next((unit for unit, length in _UNITS.items() if seconds >= 1.9 * length), "second")
    count = round(seconds / _UNITS[unit])
    return f"every {format_count(count, unit)}" if count else "under a second apart"


def _date_text(iso: str) -> str:
    return iso.replace("T", " ").removesuffix(":00")


def _lines(source: Source) -> str:
    if source.first_line == source.last_line:
        return f"line {source.first_line}"
    return f"lines {source.first_line}-{source.last_line}"


def _named(columns: Sequence[str]) -> str:
    return join_with_and([name if _UNNAMED.fullmatch(name) else f'"{printable(name)}"' for name in columns])
