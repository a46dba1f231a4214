"""A user's file as a Table of named columns. No statistics.

`reader` takes the steps in turn: text or a `workbook` becomes a `grid`, and a `dialect` or the `layout` says which of
its rows are data. A column is converted when it is asked for, by `observations` or by `time`, and `dated` joins
the two. Whatever was skipped, assumed or doubted comes back among the `notes`.

Other packages import from here, and never from the modules.
"""

from edne.tabular.column_roles import CENSORED, FAILED
from edne.tabular.dated_column import axis_of_dates, read_dated
from edne.tabular.notes import Note, doubts_among, notes_on
from edne.tabular.options import Options, Reading, Unpack, takes_options
from edne.tabular.parsing.cells import Kind, folded, kind_of, value_text
from edne.tabular.provenance import Source, source_of
from edne.tabular.quality.quality_flags import Marks
from edne.tabular.quality.repeated_rows import pooled_series
from edne.tabular.source_rows import Origins, ShownRow
from edne.tabular.sources.dataframes import Titled, dates_in_index, is_blank, name_of_series, remarks_of
from edne.tabular.sources.files import read_table
from edne.tabular.sources.in_memory import FileOrColumns, as_table, has_its_own_years, is_file_or_columns, not_used
from edne.tabular.table import Table
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.sampling_interval import STEPS
from edne.tabular.time.timestamps import DAY, HOUR, MINUTE, YEAR
from edne.tabular.values.missing_codes import blank_codes_in_numbers
from edne.tabular.values.numbers import ABOVE, BELOW, MEASURED, Censoring, quoted, read_numbers
from edne.tabular.values.observations import read_values

__all__ = [
    "ABOVE",
    "BELOW",
    "CENSORED",
    "DAY",
    "FAILED",
    "HOUR",
    "MEASURED",
    "MINUTE",
    "STEPS",
    "YEAR",
    "Censoring",
    "FileOrColumns",
    "Kind",
    "Marks",
    "Note",
    "Options",
    "Origins",
    "Reading",
    "ShownRow",
    "Source",
    "Table",
    "TimeAxis",
    "Titled",
    "Unpack",
    "as_table",
    "axis_of_dates",
    "blank_codes_in_numbers",
    "dates_in_index",
    "doubts_among",
    "folded",
    "has_its_own_years",
    "is_blank",
    "is_file_or_columns",
    "kind_of",
    "name_of_series",
    "not_used",
    "notes_on",
    "pooled_series",
    "quoted",
    "read_dated",
    "read_numbers",
    "read_table",
    "read_values",
    "remarks_of",
    "source_of",
    "takes_options",
    "value_text",
]
