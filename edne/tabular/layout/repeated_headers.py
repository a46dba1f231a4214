"""Headers that are repeated among the data, because several files were concatenated."""

import re

import numpy as np

from edne.common.arrays import Indices
from edne.errors import InputError, Option
from edne.tabular.dialects import Dialect
from edne.tabular.parsing.cells import Row
from edne.tabular.parsing.grid import Grid

_SERIES_NUMBER = re.compile("^[0-9]+_(?=[0-9])")


def find_repeated_headers(header: Row, grid: Grid, dialect: Dialect) -> Indices:
    """Return the later rows with exactly the header's text or, in a dialect with a preface, with its signature."""
    text = grid.row(header.grid_index).text.encode()
    if dialect.preface:
        prefix = re.split(rb"[\s,;]", text)[0]
        pattern = dialect.sign
    else:
        prefix = text + b"\n"
        pattern = re.escape(text) + b"(?=\n)"
    if (
        grid.data.find(b"\n" + prefix, grid.line_ends[header.grid_index + 1]) < 0
    ):  # This is far quicker than the pattern.
        return np.array([], int)
    matching_rows = grid.rows_matching(re.compile(b"\n" + pattern))
    return matching_rows[matching_rows > header.grid_index]


def headers_above_rows(rows: Indices, headers: list[Row], file_name: str) -> list[Row]:
    """Return the headers that the given rows come under. Raise InputError unless they all name the same columns."""
    header_indices = np.searchsorted([header.grid_index for header in headers], rows) - 1
    used_headers = [headers[index] for index in np.unique(header_indices)]
    for header in used_headers:
        if _names_without_series_numbers(header) != _names_without_series_numbers(used_headers[0]):
            raise InputError(
                f"{file_name}, line {header.line}: a second header names different columns. "
                "Select the rows under one header "
                "with ",
                Option("--where", "COLUMN=VALUE"),
                ".",
            )
    return used_headers


def _names_without_series_numbers(header: Row) -> list[str]:
    """Return the column names without the numeric prefix that USGS gives to each site's series."""
    return [_SERIES_NUMBER.sub("", name) for name in header.cells]
