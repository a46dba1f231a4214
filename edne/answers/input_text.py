"""Sentences that describe the input of an analysis, so that the user can see whether the file was read correctly."""

import re
from collections.abc import Sequence

import numpy as np

from edne.common.formatting import MAX_CELL_WIDTH, format_count, format_table, join_with_and, truncate
from edne.common.text_files import printable
from edne.records.record import Record
from edne.tabular import DAY, HOUR, MINUTE, YEAR, ShownRow, Source, TimeAxis

_PLACEHOLDER_COLUMN_NAME = re.compile(r"column \d+")
_SECONDS_PER_UNIT = {"month": YEAR / 12, "day": DAY, "hour": HOUR, "minute": MINUTE, "second": 1}
_CALENDAR_STEP_PHRASES = {"year": "one a year", "month": "monthly", "week": "weekly", "day": "daily", "hour": "hourly"}


def describe_record(record: Record) -> str:
    """Return a sentence that gives the number of values read, their column and lines, and their dates.

    Pass the record as it was read, before any selection such as annual maxima.
    """
    sentence = f"Read {format_count(len(record.values), 'value')}"
    if record.column is not None:
        sentence += f" of {quantity_label(record)}"
    if record.source is not None:
        sentence += f" in {_format_line_range(record.source)}"
    axis = record.axis
    if axis is None or not axis.is_mostly_dated:
        return f"{sentence}, with no dates."
    first, last = map(format_iso_date, axis.iso([np.nanargmin(axis.seconds), np.nanargmax(axis.seconds)]))
    by_columns = ""
    if record.source is not None and record.source.date_columns == axis.columns:
        by_columns = f" by {_format_column_names(axis.columns)}"
    if first == last:
        return f"{sentence}, dated {first}{by_columns}."
    sentence += f": {describe_sampling_interval(axis)}, from {first} to {last}"
    if by_columns:
        sentence += f", dated{by_columns}"
    return f"{sentence}."


def format_source_rows(rows: Sequence[ShownRow], description: str) -> list[str]:
    """Return a heading and a table that quote rows of the user's file, or an empty list if there are no rows.

    `description` names the rows in the heading, such as "largest peaks".
    """
    if not rows:
        return []
    table = [["line", *rows[0].cells]]
    table += [[str(row.line), *row.cells.values()] for row in rows]
    cells = [[printable(truncate(text, MAX_CELL_WIDTH)) for text in row] for row in table]
    return [f"The {description}, as they appear in the file:", format_table(cells, right_aligned=1)]


def quantity_label(record: Record) -> str:
    """Return the quoted column name with any unit, such as '"flow" (cfs)', or "the values" if there is no name."""
    if record.column is None:
        return "the values"
    label = _format_column_names([record.column])
    if record.unit:
        label += f" ({printable(record.unit.strip('()[]'))})"
    return label


def describe_source(source: Source, columns: Sequence[str], count: int) -> str:
    """Return a sentence that gives the number of rows read, their columns and their lines, but no dates."""
    return f"Read {format_count(count, 'row')} of {_format_column_names(columns)} in {_format_line_range(source)}."


def describe_sampling_interval(axis: TimeAxis) -> str:
    """Return a phrase for how often the values were sampled, such as "daily" or "every 6 minutes"."""
    if axis.step is not None:
        return _CALENDAR_STEP_PHRASES[axis.step]
    seconds = axis.sampling_interval
    if seconds is None:
        return "at irregular intervals"
    if axis.step_changes:
        return "at a sampling interval that changes"
    if axis.has_multiple_readings_per_step:
        if seconds == DAY:
            return "more than once a day"
        return "several times on each day with readings"
    # Use the largest unit that fits about twice into the interval.
    unit = next((unit for unit, length in _SECONDS_PER_UNIT.items() if seconds >= 1.9 * length), "second")
    count = round(seconds / _SECONDS_PER_UNIT[unit])
    if count:
        return f"every {format_count(count, unit)}"
    return "less than a second apart"


def format_iso_date(iso: str) -> str:
    """Shorten an ISO date for display: "2020-05-01T09:30:00" becomes "2020-05-01 09:30"."""
    return iso.replace("T", " ").removesuffix(":00")


def _format_line_range(source: Source) -> str:
    if source.first_line == source.last_line:
        return f"line {source.first_line}"
    return f"lines {source.first_line}-{source.last_line}"


def _format_column_names(columns: Sequence[str]) -> str:
    """Join column names with "and", quoting all except placeholders such as `column 3`."""
    return join_with_and(
        [name if _PLACEHOLDER_COLUMN_NAME.fullmatch(name) else f'"{printable(name)}"' for name in columns]
    )
