"""Heuristics that guess whether a column holds observations, dates or identifiers, from its name and some of its cells.

The patterns for column names match the output of `normalise_name`, which is in lower case.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from edne.tabular.parsing.cells import (
    MALFORMED_NUMBER,
    CellKind,
    cell_kind,
    is_missing,
    normalise_name,
    try_parse_number,
)

Cells = Sequence[str]

YEAR_NAMES = re.compile(
    r"((water|calendar|hydrological)[ _]?)?(years?|yr|wy)|yy|yyyy|year_nu|jahr|jaar|ann[eé]e|anno|a[nñ]o|年"
)
MONTH_COLUMN_NAMES = re.compile(r"(month|mnth|mth|mm|mo|mon)(_nu)?|monat|mois|m[eê]s|mese|maand|月")
DAY_COLUMN_NAMES = re.compile(r"(day|dd|dy|da)(_nu)?|tag|jour|d[ií]a|giorno|dag|日")
DAY_OF_YEAR_NAMES = re.compile(r"doy|[jy]day|day[ _]?of[ _]?(the[ _])?year|julian([ _]?day)?|ordinal[ _]?day")
TIME_NAMES = re.compile(rf"{YEAR_NAMES.pattern}|date|yyyymmdd|datum|date[ _/]?time|timestamp|peak_dt")
# The names of columns that identify a row: dates, parts of dates, and serial numbers.
INDEX_NAMES = re.compile(
    rf"{TIME_NAMES.pattern}|{DAY_OF_YEAR_NAMES.pattern}|month|day|hour|minute|id|index|row|no\.?|nr\.?|#|unnamed: 0"
)
SITE_NAMES = re.compile(
    r"(site|stations?|sta|stn|gau?ge|buoy|river|(monitoring[ _])?location|messstelle)"
    r"([ _]?(id|no|nr|number|name|code|ref))?\.?"
)
# The words in the status column of life data.
FAILED_STATUSES = ("removed", "failed", "failure", "fail", "f")
CENSORED_STATUSES = ("censored", "suspended", "suspension", "s")  # Some records also use these for a retired unit.
STATUSES = (*FAILED_STATUSES, *CENSORED_STATUSES, "running", "retired")
WEEKDAY = re.compile(r"(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")  # the prefix in "Mon, 1 Jan 1990"

_TIME_WORD = re.compile(r"(?<![a-z])(date|datum|year|yr)(?![a-z])")
_SERIAL_NUMBER_NAMES = re.compile(r"(?<![a-z])(id|no|nr|number|code|row)\.?$")  # Under these, 1001 is not a year.
_TIME_OF_DAY = re.compile("[0-9]{1,2}:")
# A name with one number in it, such as "d1", "1st", "X1990", "1990.0", "1989-90" or "1990 (m3/s)".
_NUMBERED_NAME = re.compile(
    r"(?P<prefix>\D*)(?P<number>\d{1,4})(?:\.0+|[-/.](?P<next_year>\d\d|\d{4}))?"
    r"(?P<suffix>\D*?(?:[(\[].*[)\]])?)"
)
_YEARS_IN_NAMES = range(1700, 2200)
_YEAR_RANGE = (1000, 2200)
# The ranges of dates written as one number: YYYYMM, YYYYMMDD, and so on up to YYYYMMDDhhmmss.
_PACKED_DATE_RANGES = [(1500_01 * 100**extra_fields, 2200_13 * 100**extra_fields) for extra_fields in range(5)]

# These thresholds are heuristics.
_MAX_MEDIAN_YEAR_STEP = 5
_MIN_MONOTONIC_FRACTION = 0.9  # of the steps between dates
_MIN_UNIT_STEP_FRACTION = 0.8  # of the steps in a counter
_MIN_OFFSET_COUNTER_LENGTH = 5  # A shorter run that does not start at 0 or 1, such as 41, 42, 43, could be chance.


class NumberedName(NamedTuple):
    """A column name that holds a number, such as "Day 1" or "X1990"."""

    prefix: str  # the text before the number, in lower case
    number: int  # for a season such as 1989-90, the year in which it ends
    suffix: str  # the text after the number, such as a unit, without any footnote mark


def parse_numbered_name(name: str) -> NumberedName | None:
    """Return the prefix and number of a column name, or None unless it holds exactly one whole number or season."""
    match = _NUMBERED_NAME.fullmatch(normalise_name(name))
    if not match:
        return None
    number = int(match["number"])
    if match["next_year"]:
        number += 1
        if number not in _YEARS_IN_NAMES or not str(number).endswith(match["next_year"]):
            return None
    return NumberedName(match["prefix"].strip(" _.-"), number, match["suffix"].strip(" _.-*"))


def find_year_names(names: Cells) -> dict[int, int]:
    """Return a map from column index to year if several columns are named for a run of years, and otherwise {}.

    The years must have the same prefix and be in order, and at least half of the steps between them must be of one
    year. That rules out depths such as 1800, 1900 and 2000.
    """
    numbered = {index: parse_numbered_name(name) for index, name in enumerate(names)}
    candidates = {index: name for index, name in numbered.items() if name and name.number in _YEARS_IN_NAMES}
    if len(candidates) < 2:
        return {}
    [(prefix, _)] = Counter(name.prefix for name in candidates.values()).most_common(1)
    years = {index: name.number for index, name in candidates.items() if name.prefix == prefix}
    steps = _successive_differences(list(years.values()))
    if not steps or SITE_NAMES.fullmatch(prefix):
        return {}
    is_in_order = min(steps) > 0 or max(steps) < 0
    if is_in_order and 2 * sum(abs(step) == 1 for step in steps) >= len(steps):
        return years
    return {}


def is_named_for_year(name: str) -> bool:
    """Return True if a column name holds one year or season, as "T2001" does."""
    numbered = parse_numbered_name(name)
    return numbered is not None and numbered.number in _YEARS_IN_NAMES


def names_time_of_year(name: str) -> bool:
    """Return True if a column name is a usual one for the month, the day of the month or the day of the year.

    The corner of a wide table may also name what runs across it, as in "Day/Year".
    """
    patterns = MONTH_COLUMN_NAMES, DAY_COLUMN_NAMES, DAY_OF_YEAR_NAMES
    row_name = re.split(r" ?[/\\] ?", normalise_name(name))[0]
    return any(pattern.fullmatch(row_name) for pattern in patterns)


def looks_like_observations(name: str, cells: Cells) -> bool:
    """Return True if a column is numeric, and does not hold dates, identifiers, a counter or a constant."""
    return _is_numeric(cells) and not _is_bookkeeping(name, cells)


def find_date_columns(names: Cells, columns: Sequence[Cells]) -> list[int]:
    """Return the indices of the columns that clearly hold dates or years, judging by their names or their cells."""
    return [index for index, cells in enumerate(columns) if _is_clearly_dates(names[index], cells)]


def could_be_dates(name: str, cells: Cells) -> bool:
    """Return True if a column might hold dates or years.

    The test is lenient, because the time axis later checks the cells as a sequence. It also accepts unordered numbers
    in the range of years or of dates such as 19500714, if the column's name mentions time. It rejects numbers under a
    name such as "id".
    """
    present = [cell for cell in cells if not is_missing(cell)]
    numbers = _parse_numeric_cells(present)
    if numbers and _SERIAL_NUMBER_NAMES.search(normalise_name(name)):
        return False
    if _is_clearly_dates(name, present):
        return True
    if not numbers or not _all_in_one_range(numbers, [_YEAR_RANGE, *_PACKED_DATE_RANGES]):
        return False
    is_one_unnamed_year = not name and len(set(numbers)) == 1  # The next columns may hold its months and days.
    return is_one_unnamed_year or mentions_time(name)


def is_date_column_candidate(name: str, first_cells: Cells) -> bool:
    """Return True if a column's name or its first few cells suggest that it might hold dates.

    This cheap test avoids sampling every column of a wide file.
    """
    if mentions_time(name):
        return True
    if any(map(looks_like_date, first_cells)):
        return True
    numbers = _parse_numeric_cells([cell for cell in first_cells if cell.startswith(("1", "2"))])
    return 2 * len(numbers) > len(first_cells) and _all_in_one_range(numbers, _plausible_date_ranges(numbers))


def mentions_time(name: str) -> bool:
    """Return True if a column name is a usual one for dates or years, or contains a word such as "date" or "year"."""
    normalised = normalise_name(name)
    return bool(TIME_NAMES.fullmatch(normalised) or _TIME_WORD.search(normalised))


def looks_like_date(cell: str) -> bool:
    """Return True if a cell starts like a date or a time, after any weekday name. A bare year gives False."""
    weekday = WEEKDAY.match(cell)
    if weekday:
        cell = cell[weekday.end() :]
    return cell_kind(cell) is CellKind.DATE


def is_mostly(cells: Cells, *kinds: CellKind) -> bool:
    """Return True if over half of the non-missing cells are of these kinds."""
    counts = Counter(map(cell_kind, cells))
    present_count = len(cells) - counts[CellKind.MISSING]
    return 2 * sum(counts[kind] for kind in kinds) > present_count


def is_time_of_day(cell: str) -> bool:
    """Return True if a cell starts with an hour and a colon, as "9:30" does."""
    return bool(_TIME_OF_DAY.match(cell))


def _is_clearly_dates(name: str, cells: Cells) -> bool:
    """Return True if a column has a name such as "date", holds mostly dates, or is a sequence of numeric dates."""
    if TIME_NAMES.fullmatch(normalise_name(name)):
        return True
    date_count = sum(looks_like_date(cell) and not is_time_of_day(cell) for cell in cells)
    return 2 * date_count > len(cells) or _is_date_sequence(_parse_numeric_cells(cells))


def _is_numeric(cells: Cells) -> bool:
    """Return True if over a quarter of the non-missing cells are numbers, or are malformed numbers.

    The test is lenient, so that stray text in a column causes an error, and not the silent choice of another column.
    """
    present = [cell for cell in cells if cell_kind(cell) is not CellKind.MISSING]
    return 4 * sum(map(_is_meant_as_number, present)) > len(present)


def _is_meant_as_number(cell: str) -> bool:
    """Return True for a number, or for text that stands in place of one, such as "5 U", "ND" or "#DIV/0!"."""
    kind = cell_kind(cell)
    return kind is CellKind.NUMBER or (kind is CellKind.TEXT and bool(MALFORMED_NUMBER.fullmatch(cell)))


def _is_bookkeeping(name: str, cells: Cells) -> bool:
    """Return True if a column labels its rows: it holds dates, IDs, repeated site numbers, a counter or a constant."""
    if INDEX_NAMES.fullmatch(normalise_name(name)):
        return True
    if SITE_NAMES.fullmatch(normalise_name(name)) and 2 * len(set(cells)) <= len(cells):
        return True
    numbers = _parse_numeric_cells(cells)
    return _is_constant(cells) or _is_counter(numbers) or _is_date_sequence(numbers)


def _is_constant(cells: Cells) -> bool:
    """Return True if there are several cells, all identical, and they are not censored values or formulas.

    Every observation may well be "<5", and an uncalculated formula has no value yet.
    """
    return len(cells) > 1 and len(set(cells)) == 1 and not cells[0].startswith(("<", ">", "="))


def _is_counter(numbers: list[float]) -> bool:
    """Return True if the numbers look like row numbers: they are all different, and mostly step up, or down, by one.

    Three numbers are enough if the smallest is 0 or 1. Otherwise five are needed.
    """
    steps = _successive_differences(numbers)
    if len(steps) < 2 or len(set(numbers)) < len(numbers):
        return False
    unit_steps = max(steps.count(1), steps.count(-1))
    if unit_steps < _MIN_UNIT_STEP_FRACTION * len(steps):
        return False
    return min(numbers) in (0, 1) or len(numbers) >= _MIN_OFFSET_COUNTER_LENGTH


def _is_date_sequence(numbers: list[float]) -> bool:
    """Return True if the numbers are years or dates such as 19500714, and nearly always move in one direction.

    Observations such as a river's peak flows can be as large as years, but they move up and down.
    """
    if len(set(numbers)) < 2:
        return False
    steps = _successive_differences(numbers)
    steps_in_one_direction = max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps))
    is_nearly_monotonic = steps_in_one_direction >= _MIN_MONOTONIC_FRACTION * len(steps)
    return is_nearly_monotonic and _all_in_one_range(numbers, _plausible_date_ranges(numbers))


def _plausible_date_ranges(numbers: list[float]) -> list[tuple[int, int]]:
    """Return the (low, high) ranges in which these numbers could be dates.

    The ranges of dates such as 19500714 are always included. The range of years needs a median step of at most 5.
    """
    step_sizes = sorted(map(abs, _successive_differences(numbers))) or [0]
    median_step = step_sizes[len(step_sizes) // 2]
    if median_step <= _MAX_MEDIAN_YEAR_STEP:
        return [*_PACKED_DATE_RANGES, _YEAR_RANGE]
    return _PACKED_DATE_RANGES


def _all_in_one_range(numbers: list[float], ranges: list[tuple[int, int]]) -> bool:
    """Return True if one of the inclusive (low, high) ranges contains all of the numbers."""
    smallest = min(numbers)
    largest = max(numbers)
    return any(low <= smallest and largest <= high for low, high in ranges)


def _parse_numeric_cells(cells: Cells) -> list[float]:
    """Return the values of the cells that are numbers, skipping the others."""
    return [value for value in map(try_parse_number, cells) if value is not None]


def _successive_differences(numbers: list[float]) -> list[float]:
    return [after - before for before, after in pairwise(numbers)]
