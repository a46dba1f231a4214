"""Files that were joined end to end, so that the header stands again among the data."""

import re

import numpy as np

from edne.common.arrays import Indices
from edne.errors import InputError, Option
from edne.tabular.dialects import Dialect
from edne.tabular.parsing.cells import Row
from edne.tabular.parsing.grid import Grid

_SERIES_NUMBER = re.compile("^[0-9]+_(?=[0-9])")


def repeats_of(header: Row, grid: Grid, dialect: Dialect) -> Indices:
    """The later rows with the header's very text or, in a dialect, with its sign."""
    text = grid.row(header.at).text.encode()
    if dialect.preface:
        opening, pattern = re.split(rb"[\s,;]", text)[0], dialect.sign
    else:
        opening, pattern = text + b"\n", re.escape(text) + b"(?=\n)"
    if grid.data.find(b"\n" + opening, grid.line_ends[header.at + 1]) < 0:  # far quicker than the pattern
        return np.array([], int)
    found = grid.rows_holding(re.compile(b"\n" + pattern))
    return found[found > header.at]


def headers_above_rows(rows: Indices, headers: list[Row], name: str) -> list[Row]:
    """The headers under which these rows stand. They must name the same columns."""
    under = np.searchsorted([header.at for header in headers], rows) - 1
    used = [headers[at] for at in np.unique(under)]
    for header in used:
        if _columns_of(header) != _columns_of(used[0]):
            raise InputError(
                f"{name}, line {header.line}: a new header starts other columns. Choose the rows under one header "
                "with ",
                Option("--where", "COLUMN=VALUE"),
                ".",
            )
    return used


def _columns_of(header: Row) -> list[str]:
    """USGS numbers each site's series, so names that differ in that number alone are the same."""
    return [_SERIES_NUMBER.sub("", name) for name in header.cells]
