"""The reader, which turns a user's file or DataFrame into a `DataTable` of named columns. It does no statistics.

Read `sources.files` first: its `read_table` calls each step in turn. A text file or a `workbook` is split into a grid
of cells by `parsing`. Then a known format in `dialects`, or the heuristics in `layout`, decide which rows are data. A
column is converted only when it is requested, to numbers by `values` or to dates by `time`. `dated_column` combines the
two, and runs the checks in `quality`. Whatever was skipped, assumed or found suspicious is reported in `notes`.

Other packages import from here, and never from the modules inside.
"""

from edne.tabular.column_roles import CENSORED_STATUSES, FAILED_STATUSES
from edne.tabular.dated_column import read_dated_column, time_axis_from_dates
from edne.tabular.notes import Note, cautions_from_notes, prefix_notes, unreported_notes
from edne.tabular.options import ReadKeywords, ReadOptions, Unpack, accepts_read_options
from edne.tabular.parsing.cells import CellKind, cell_kind, format_value, normalise_name
from edne.tabular.provenance import Source, make_source
from edne.tabular.quality.quality_flags import QualityFlags
from edne.tabular.quality.repeated_rows import pooled_series_notes
from edne.tabular.source_rows import ShownRow, SourceRows
from edne.tabular.sources.array_values import as_masked_array, attributes_text, fill_values, is_null, series_name
from edne.tabular.sources.dataframes import NamedColumns, dates_in_index
from edne.tabular.sources.files import read_table
from edne.tabular.sources.in_memory import (
    FileOrColumns,
    as_event_table,
    as_table,
    is_file_or_columns,
    unused_keyword_notes,
)
from edne.tabular.table import DataTable
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.sampling_interval import STEP_SECONDS
from edne.tabular.time.timestamps import DAY, HOUR, MINUTE, YEAR
from edne.tabular.values.missing_codes import mask_missing_codes_in_array
from edne.tabular.values.numbers import ABOVE, BELOW, MEASURED, Censoring, quote_cell, read_numbers
from edne.tabular.values.observations import read_values

__all__ = [
    "ABOVE",
    "BELOW",
    "CENSORED_STATUSES",
    "DAY",
    "FAILED_STATUSES",
    "HOUR",
    "MEASURED",
    "MINUTE",
    "STEP_SECONDS",
    "YEAR",
    "CellKind",
    "Censoring",
    "DataTable",
    "FileOrColumns",
    "NamedColumns",
    "Note",
    "QualityFlags",
    "ReadKeywords",
    "ReadOptions",
    "ShownRow",
    "Source",
    "SourceRows",
    "TimeAxis",
    "Unpack",
    "accepts_read_options",
    "as_event_table",
    "as_masked_array",
    "as_table",
    "attributes_text",
    "cautions_from_notes",
    "cell_kind",
    "dates_in_index",
    "fill_values",
    "format_value",
    "is_file_or_columns",
    "is_null",
    "make_source",
    "mask_missing_codes_in_array",
    "normalise_name",
    "pooled_series_notes",
    "prefix_notes",
    "quote_cell",
    "read_dated_column",
    "read_numbers",
    "read_table",
    "read_values",
    "series_name",
    "time_axis_from_dates",
    "unreported_notes",
    "unused_keyword_notes",
]
