"""Conversion of the known fixed-width formats, USGS WATSTORE and GHCN-Daily, to a grid of cells.

A card is one line of such a file. In GHCN-Daily, an element is a measured variable, such as PRCP (precipitation), and
each card holds one month of one element.
"""

import re
from calendar import monthrange
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from edne.common.formatting import format_count
from edne.errors import InputError
from edne.tabular.dialects import Dialect
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR, Grid, split_into_grid

_CARD_WIDTH = 300  # Cards are padded to this width, because editors remove trailing spaces.
_MAX_ELEMENTS = 500  # NOAA defines fewer than this.
_MAX_CELLS = 100_000_000  # as many as the largest permitted text file can hold
_MAX_DAYS_IN_MONTH = 31
_SEPARATOR = WORKBOOK_SEPARATOR.encode()


class _MonthCard(NamedTuple):
    """One month of one element: the card's line number, and each day's value and quality flag."""

    line: int
    values: list[bytes]
    flags: list[bytes]


_StationMonth = tuple[bytes, int, int]  # station, year and month
_EMPTY_CARD = _MonthCard(0, [b""] * _MAX_DAYS_IN_MONTH, [b""] * _MAX_DAYS_IN_MONTH)


def read_fixed_width(text: bytes, dialect: Dialect, file_name: str, wanted_column: str) -> tuple[Grid, list[str]]:
    """Split fixed-width text into cells, and return the grid and its column names.

    `wanted_column` matters only in GHCN-Daily, where the rows take their line numbers from that element's cards.
    """
    cards = (line.ljust(_CARD_WIDTH) for line in text.splitlines())
    if dialect.day:
        return _expand_to_daily_rows(cards, dialect, file_name, wanted_column.upper().encode())
    matches = (re.match(dialect.card, card) for card in cards)
    # A card that holds no data becomes an empty row, which preserves the line numbers.
    rows = [_SEPARATOR.join(match.groups()) if match else b"" for match in matches]
    return split_into_grid(b"\n".join(rows) + b"\n", WORKBOOK_SEPARATOR), list(dialect.names or ())


def _expand_to_daily_rows(
    cards: Iterable[bytes], dialect: Dialect, file_name: str, wanted_element: bytes
) -> tuple[Grid, list[str]]:
    """Convert monthly cards to a grid with one row per day, and return the grid and its column names.

    The columns are the station, the date, each element's values, and each element's quality flags. A row's line number
    is that of the wanted element's card, or of the month's first card if the month lacks that element.
    """
    months = _group_cards_by_month(cards, dialect, file_name)
    elements = list(dict.fromkeys(element for month_cards in months.values() for element in month_cards))
    cell_count = _MAX_DAYS_IN_MONTH * len(months) * 2 * len(elements)  # a value and a flag for each day
    if len(elements) > _MAX_ELEMENTS or cell_count > _MAX_CELLS:
        limit = f"the limit of {_MAX_ELEMENTS} elements, or of {_MAX_CELLS:,} cells for their days and flags"
        raise InputError(
            f"{file_name}: {len(elements):,} elements over {format_count(len(months), 'month')} exceed {limit}"
        )
    rows: list[bytes] = []
    lines: list[int] = []
    for (station, year, month), month_cards in months.items():
        day_count = monthrange(year, month)[1]
        dates = [b"%04d-%02d-%02d" % (year, month, day + 1) for day in range(day_count)]
        value_columns = [month_cards.get(element, _EMPTY_CARD).values for element in elements]
        flag_columns = [month_cards.get(element, _EMPTY_CARD).flags for element in elements]
        columns = [[station] * day_count, dates, *value_columns, *flag_columns]
        rows += map(_SEPARATOR.join, zip(*columns, strict=False))  # zip drops the days after the end of the month.
        first_card = next(iter(month_cards.values()))
        lines += [month_cards.get(wanted_element, first_card).line] * day_count
    element_names = [element.decode() for element in elements]
    flag_names = [f"{name}_flag" for name in element_names]
    grid = split_into_grid(b"\n".join(rows) + b"\n", WORKBOOK_SEPARATOR, np.array(lines))
    return grid, ["station", "date", *element_names, *flag_names]


def _group_cards_by_month(
    cards: Iterable[bytes], dialect: Dialect, file_name: str
) -> dict[_StationMonth, dict[bytes, _MonthCard]]:
    """Parse monthly cards into a dict keyed by (station, year, month), and then by element.

    Blank lines are skipped. Raise InputError if a card is malformed, or repeats the month and element of another.
    """
    months: dict[_StationMonth, dict[bytes, _MonthCard]] = {}
    day_pattern = re.compile(dialect.day)
    for line, card in enumerate(cards, 1):
        if card.isspace():
            continue
        prefix = re.match(dialect.card, card)
        if not prefix:
            raise InputError(
                f"{file_name}, line {line}: the line does not start with a station, year, month and element"
            )
        station, year, month, element = prefix.groups()
        month_cards = months.setdefault((station, int(year), int(month)), {})
        if element in month_cards:
            earlier_line = month_cards[element].line
            raise InputError(
                f"{file_name}, line {line}: this line repeats the station, "
                f"month and element of line {earlier_line}. Remove one of them."
            )
        days = day_pattern.findall(card, prefix.end())
        month_cards[element] = _MonthCard(line, [value for value, _ in days], [flag for _, flag in days])
    return months
