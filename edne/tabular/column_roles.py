"""What a column is for, going by its name and a sample of its cells: observations, dates, or bookkeeping."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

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
DAY_OF_YEAR_NAMES = re.compile(r"doy|[jy]day|day[ _]?of[ _]?(the[ _])?year|julian([ _]?day)?|ordinal[ _]?day")
TIME_NAMES = re.compile(rf"{YEAR_NAMES.pattern}|date|yyyymmdd|datum|date[ _/]?time|timestamp|peak_dt")
INDEX_NAMES = re.compile(
    rf"{TIME_NAMES.pattern}|{DAY_OF_YEAR_NAMES.pattern}|month|day|hour|minute|id|index|row|no\.?|nr\.?|#|unnamed: 0"
)
SITE_NAMES = re.compile(
    r"(site|stations?|sta|stn|gau?ge|buoy|river|(monitoring[ _])?location|messstelle)"
    r"([ _]?(id|no|nr|number|name|code|ref))?\.?"
)
FAILED_STATUSES = ("removed", "failed", "failure", "fail", "f")
CENSORED_STATUSES = ("censored", "suspended", "suspension", "s")  # which other records use for a retired unit too
STATUSES = (*FAILED_STATUSES, *CENSORED_STATUSES, "running", "retired")
WEEKDAY = re.compile(r"(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")  # before a date

_TIME_WORD = re.compile(r"(?<![a-z])(date|datum|year|yr)(?![a-z])")
_SERIAL_NAMES = re.compile(r"(?<![a-z])(id|no|nr|number|code|row)\.?$")  # 1001, 1002 and so on are no years
_YEARS = (1000, 2200)
_PACKED_DATES = [(1500_01 * 100**more, 2200_13 * 100**more) for more in range(5)]  # 195007, 19500714, and with a time
_LONGEST_STEP = 5  # in years
_TIME_OF_DAY = re.compile("[0-9]{1,2}:")
_TOO_LONG_FOR_CHANCE = 5


def looks_like_observations(name: str, cells: Cells) -> bool:
    return _is_numeric(cells) and not _is_bookkeeping(name, cells)


def find_date_columns(names: Cells, columns: Sequence[Cells]) -> list[int]:
    """The columns that plainly hold dates or years."""
    return [index for index, cells in enumerate(columns) if _is_plainly_dates(names[index], cells)]


def could_be_dates(name: str, cells: Cells) -> bool:
    """Generously, for the time axis will judge them as a sequence."""
    filled = [cell for cell in cells if not is_missing(cell)]
    numbers = _numbers(filled)
    if numbers and _SERIAL_NAMES.search(normalise_name(name)):
        return False
    if _is_plainly_dates(name, filled):
        return True
    if not numbers or not _lie_within(numbers, [_YEARS, *_PACKED_DATES]):
        return False
    is_one_unnamed_year = not name and len(set(numbers)) == 1  # whose months and days may follow
    return is_one_unnamed_year or mentions_time(name)


def deserves_a_look(name: str, first_cells: Cells) -> bool:
    """Whether a column might be dates, going by very few cells. This spares a wide file a sample of every column."""
    if mentions_time(name):
        return True
    if any(map(looks_like_date, first_cells)):
        return True
    numbers = _numbers([cell for cell in first_cells if cell.startswith(("1", "2"))])
    return 2 * len(numbers) > len(first_cells) and _lie_within(numbers, _calendars_for(numbers))


def mentions_time(name: str) -> bool:
    return bool(TIME_NAMES.fullmatch(normalise_name(name)) or _TIME_WORD.search(normalise_name(name)))


def looks_like_date(cell: str) -> bool:
    weekday = WEEKDAY.match(cell)
    return cell_kind(cell[weekday.end() :] if weekday else cell) is CellKind.DATE


def is_mostly(cells: Cells, *kinds: CellKind) -> bool:
    """Whether most cells that are no gaps are of these kinds."""
    found = Counter(map(cell_kind, cells))
    return 2 * sum(found[kind] for kind in kinds) > len(cells) - found[CellKind.GAP]


def is_time_of_day(cell: str) -> bool:
    return bool(_TIME_OF_DAY.match(cell))


def _is_plainly_dates(name: str, cells: Cells) -> bool:
    if TIME_NAMES.fullmatch(normalise_name(name)):
        return True
    dates = sum(looks_like_date(cell) and not is_time_of_day(cell) for cell in cells)
    return 2 * dates > len(cells) or _is_calendar(_numbers(cells))


def _is_numeric(cells: Cells) -> bool:
    """Generously, so that a column with stray text gets an error, and is not passed over for another."""
    filled = [cell for cell in cells if cell_kind(cell) is not CellKind.GAP]
    return 4 * sum(map(_is_meant_as_number, filled)) > len(filled)


def _is_meant_as_number(cell: str) -> bool:
    kind = cell_kind(cell)
    return kind is CellKind.NUMBER or (kind is CellKind.WORDS and bool(MALFORMED_NUMBER.fullmatch(cell)))


def _is_bookkeeping(name: str, cells: Cells) -> bool:
    if INDEX_NAMES.fullmatch(normalise_name(name)):
        return True
    if SITE_NAMES.fullmatch(normalise_name(name)) and 2 * len(set(cells)) <= len(cells):
        return True
    numbers = _numbers(cells)
    return _is_constant(cells) or _is_counter(numbers) or _is_calendar(numbers)


def _is_constant(cells: Cells) -> bool:
    """But "<5" may well be every observation, and a formula has no value yet."""
    return len(cells) > 1 and len(set(cells)) == 1 and not cells[0].startswith(("<", ">", "="))


def _is_counter(numbers: list[float]) -> bool:
    """Three or more different numbers, which mostly go up by one, or down."""
    steps = _steps(numbers)
    if len(steps) < 2 or len(set(numbers)) < len(numbers):
        return False
    by_ones = max(steps.count(1), steps.count(-1)) >= 0.8 * len(steps)
    return by_ones and (min(numbers) in (0, 1) or len(numbers) >= _TOO_LONG_FOR_CHANCE)


def _is_calendar(numbers: list[float]) -> bool:
    """Years or packed dates, which run one way in small steps; a river's peaks may be as large, but wander."""
    if len(set(numbers)) < 2:
        return False
    steps = _steps(numbers)
    one_way = max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps))
    return one_way >= 0.9 * len(steps) and _lie_within(numbers, _calendars_for(numbers))


def _calendars_for(numbers: list[float]) -> list[tuple[int, int]]:
    """The ranges in which numbers with such steps could be dates."""
    steps = sorted(map(abs, _steps(numbers))) or [0]
    sampling_interval = steps[len(steps) // 2]
    return [*_PACKED_DATES, _YEARS] if sampling_interval <= _LONGEST_STEP else _PACKED_DATES


def _lie_within(numbers: list[float], ranges: list[tuple[int, int]]) -> bool:
    least, most = min(numbers), max(numbers)
    return any(low <= least and most <= high for low, high in ranges)


def _numbers(cells: Cells) -> list[float]:
    return [value for value in map(try_parse_number, cells) if value is not None]


def _steps(numbers: list[float]) -> list[float]:
    return [after - before for before, after in pairwise(numbers)]
