"""Formats of fixed columns, rewritten with a border between the cells."""

import re
from calendar import monthrange
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from edne.errors import InputError
from edne.tabular.dialects import Dialect
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, Grid, split_into_grid

_LONGEST_CARD = 300  # editors drop the blanks at its end
_MOST_ELEMENTS = 500  # NOAA defines fewer
_MOST_CELLS = 100_000_000  # as many as the largest text file can hold
_BORDER = WORKBOOK_SEPARATOR.encode()


class _Month(NamedTuple):
    """One month of one element."""

    line: int
    values: list[bytes]
    flags: list[bytes]


_NO_MONTH = _Month(0, [b""] * 31, [b""] * 31)


def read_cards(text: bytes, dialect: Dialect, name: str, wanted: str) -> tuple[Grid, list[str]]:
    """The cells, and the names of their columns."""
    cards = (line.ljust(_LONGEST_CARD) for line in text.splitlines())
    if dialect.day:
        return _a_row_to_a_day(cards, dialect, name, wanted.upper().encode())
    # A card of another kind leaves an empty row.
    matches = (re.match(dialect.card, card) for card in cards)
    rows = [_BORDER.join(match.groups()) if match else b"" for match in matches]
    return split_into_grid(b"\n".join(rows) + b"\n", WORKBOOK_SEPARATOR), list(dialect.names or ())


def _a_row_to_a_day(cards: Iterable[bytes], dialect: Dialect, name: str, wanted: bytes) -> tuple[Grid, list[str]]:
    """A column for each element, and then one for its flags. A row's line is that of the wanted element's card."""
    months = _months_in(cards, dialect, name)
    elements = list(dict.fromkeys(element for month in months.values() for element in month))
    if len(elements) > _MOST_ELEMENTS or 31 * len(months) * 2 * len(elements) > _MOST_CELLS:
        limit = f"the limit of {_MOST_ELEMENTS} elements, or of {_MOST_CELLS:,} cells for their days and flags"
        raise InputError(f"{name}: {len(elements):,} elements over {len(months):,} months pass {limit}")
    rows: list[bytes] = []
    lines: list[int] = []
    for (station, year, number), month in months.items():
        length = monthrange(year, number)[1]
        dates = [b"%04d-%02d-%02d" % (year, number, day + 1) for day in range(length)]
        values = [month.get(element, _NO_MONTH).values for element in elements]
        flags = [month.get(element, _NO_MONTH).flags for element in elements]
        rows += map(_BORDER.join, zip([station] * length, dates, *values, *flags, strict=False))
        lines += [month.get(wanted, next(iter(month.values()))).line] * length
    names = [element.decode() for element in elements]
    grid = split_into_grid(b"\n".join(rows) + b"\n", WORKBOOK_SEPARATOR, np.array(lines))
    return grid, ["station", "date", *names, *(f"{element}_flag" for element in names)]


def _months_in(
    cards: Iterable[bytes], dialect: Dialect, name: str
) -> dict[tuple[bytes, int, int], dict[bytes, _Month]]:
    """By station, year and month, and then by element."""
    months: dict[tuple[bytes, int, int], dict[bytes, _Month]] = {}
    day = re.compile(dialect.day)
    for line, card in enumerate(cards, 1):
        if card.isspace():
            continue
        opening = re.match(dialect.card, card)
        if not opening:
            raise InputError(f"{name}, line {line}: it does not open with a station, year, month and element")
        station, year, number, element = opening.groups()
        month = months.setdefault((station, int(year), int(number)), {})
        if element in month:
            raise InputError(f"{name}, line {line}: line {month[element].line} has the same month and element")
        days = day.findall(card, opening.end())
        month[element] = _Month(line, [value for value, _ in days], [flag for _, flag in days])
    return months
