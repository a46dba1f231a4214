"""Recognising the columns of a wide table that are named for months, days or years.

Each function returns a map from column index to month, day or year, which is empty if there are no such columns.
"""

import re
from collections import defaultdict
from itertools import pairwise

import numpy as np

from edne.tabular.column_roles import find_year_names, looks_like_observations, parse_numbered_name
from edne.tabular.layout.row_labels import is_summary_label
from edne.tabular.parsing.cells import normalise_name, try_parse_number
from edne.tabular.parsing.month_names import MONTH_NAME_PATTERN, month_number
from edne.tabular.table import DataTable

_MONTH_IN_WORDS = re.compile(rf"{MONTH_NAME_PATTERN}\.?( ?[(\[].*[)\]])?")  # with an optional unit
_MONTH_AS_NUMBER = re.compile(r"(0?[1-9]|1[0-2])月?")
_DAY_COUNTS = (31, 365, 366)
_MIN_TOTAL_RATIO = 0.9  # a total of rounded numbers may be a little below their sum; a heuristic
_MIN_SEASON_MONTHS = 4  # for a table that covers only part of each year, such as a snow season


def find_month_columns(table: DataTable) -> dict[int, int]:
    """Return the adjacent columns that are named for months, in words or as the numbers 1 to 12."""
    header_months = [_parse_month_name(name) for name in table.names]
    months = _find_twelve_month_columns(table, header_months) or _find_consecutive_months(table.names, header_months)
    if months and _is_part_of_longer_count(table.names, months):
        return {}
    return months


def find_day_columns(table: DataTable) -> dict[int, int]:
    """Return the adjacent columns that count from 1 to 31, 365 or 366 after the same prefix, such as d1 to d31.

    There are none if the table has two such sets, which would be different quantities.
    """
    by_prefix: dict[str, dict[int, int]] = defaultdict(dict)
    for index, name in enumerate(table.names):
        if numbered := parse_numbered_name(name):
            by_prefix[numbered.prefix][index] = numbered.number
    runs = [days for days in by_prefix.values() if len(days) in _DAY_COUNTS]
    if len(runs) != 1:
        return {}
    [days] = runs
    first = min(days)
    if all(day == index - first + 1 for index, day in days.items()) and max(days.values()) == len(days):
        return days
    return {}


def find_year_columns(table: DataTable) -> dict[int, int]:
    """Return the columns that are named for a run of years, if they all hold the same quantity in the same unit.

    Only summaries and empty columns may lie between them.
    """
    years = find_year_names(table.names)
    suffixes = {name.suffix for index in years if (name := parse_numbered_name(table.names[index]))}
    units = {table.unit(index) for index in years} - {""}
    if not years or len(suffixes) > 1 or len(units) > 1:
        return {}
    between = [index for index in range(min(years), max(years)) if index not in years]
    if all(is_summary_label(table.names[index]) or not any(table.sample[index]) for index in between):
        return years
    return {}


def _is_part_of_longer_count(names: list[str], months: dict[int, int]) -> bool:
    """Return True if columns numbered 1 to 12 come after 0 or before 13 and 14, as hours or replicates do.

    A 13 alone may be the annual total.
    """
    first = min(months)
    last = max(months)
    if not names[first].isdigit():
        return False
    return names[first - 1 : first] in (["0"], ["00"]) or names[last + 1 : last + 3] == ["13", "14"]


def _find_twelve_month_columns(table: DataTable, header_months: list[int]) -> dict[int, int]:
    """Return a map from column index to month for twelve adjacent columns of months, or {} if there are none.

    `header_months` has the month that each column's name gives, or 0. At least seven of the twelve must be named for
    their month in words, and none for a different month. If several sets qualify, the one with the most recognised
    names wins, and then the one that starts in January.
    """
    best_months: dict[int, int] = {}
    best_score = (0, False)
    for first in range(1, len(header_months) - 11):
        columns = range(first, first + 12)
        named = [index for index in columns if header_months[index] and not table.names[index].isdigit()]
        offsets = {(header_months[index] - index) % 12 for index in named}
        if len(named) <= 6 or len(offsets) != 1:
            continue
        offset = offsets.pop()
        months = {index: (index + offset - 1) % 12 + 1 for index in columns}
        outer_columns = [index for index in columns if not named[0] <= index <= named[-1]]
        score = (len(named), months[first] == 1)
        if all(_could_be_month_column(table, index, named) for index in outer_columns) and score > best_score:
            best_months = months
            best_score = score
    return best_months


def _could_be_month_column(table: DataTable, index: int, month_columns: list[int]) -> bool:
    """Return True if a column beside the recognised months could be another month, rather than their year or total.

    It must have a name and hold observations, and in some row it must be under 90% of the sum of `month_columns`.
    """
    name = table.names[index]
    if not name or is_summary_label(name) or not looks_like_observations(name, table.sample[index]):
        return False
    numbers = [[try_parse_number(cell) for cell in table.sample[column]] for column in [index, *month_columns]]
    magnitudes = np.abs(np.array(numbers, float))
    totals = np.nansum(magnitudes[1:], axis=0)
    return bool((magnitudes[0] < totals * _MIN_TOTAL_RATIO).any())


def _find_consecutive_months(names: list[str], header_months: list[int]) -> dict[int, int]:
    """Return a map from column index to month for the first run of consecutive months, or {} if it is too short.

    The run may start with any month. It needs four months if they are named in words, or all twelve if numbered.
    """
    months: dict[int, int] = {}
    for index, (month, next_month) in enumerate(pairwise([*header_months, 0])):
        if months:
            expected = months[index - 1] % 12 + 1
            if not month and next_month == expected % 12 + 1:
                month = expected  # one unrecognised name must not cut off the remaining months
            if len(months) == 12 or month != expected:
                break
        if month:
            months[index] = month
    is_named_in_words = not any(names[index].isdigit() for index in months)
    if len(months) == 12 or (len(months) >= _MIN_SEASON_MONTHS and is_named_in_words):
        return months
    return {}


def _parse_month_name(name: str) -> int:
    """Return the month (1 to 12) that a column's name gives, as a word or a number, or 0 if it gives none."""
    name = normalise_name(name)
    if _MONTH_IN_WORDS.fullmatch(name):
        return month_number(name)
    number = _MONTH_AS_NUMBER.fullmatch(name)
    return int(number[1]) if number else 0
