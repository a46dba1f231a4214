"""What a column is for, going by its name and a sample of its cells: observations, dates, or bookkeeping."""

import re
from collections.abc import Sequence
from itertools import pairwise

from edne.tabular.cells import FLAWED_NUMBER, Kind, folded, kind_of, rough_value

Cells = Sequence[str]

YEAR_NAMES = re.compile(r"((water|calendar|hydrological)[ _]?)?(years?|yr|wy)|yy|yyyy|year_nu|jahr|ann[eé]e|a[nñ]o|年")
TIME_NAMES = re.compile(rf"{YEAR_NAMES.pattern}|date|yyyymmdd|datum|date[ _/]?time|timestamp|peak_dt")
INDEX_NAMES = re.compile(rf"{TIME_NAMES.pattern}|month|day|hour|minute|id|index|row|no\.?|nr\.?|#|unnamed: 0")
SITE_NAMES = re.compile(
    r"((site|stations?|sta|stn|gau?ge|buoy|river|location|messstelle)([ _]?(id|no|nr|number|name|code|ref))?)\.?"
)

_YEARS = (1000, 2200)
_PACKED_DATES = [(1500_01 * 100**more, 2200_13 * 100**more) for more in range(5)]  # 195007, 19500714, and with a time
_TIME_OF_DAY = re.compile("[0-9]{1,2}:")
_TOO_LONG_FOR_CHANCE = 5


def plausible_columns(names: Cells, columns: Sequence[Cells]) -> list[int]:
    """Those that could hold the observations."""
    return [at for at, cells in enumerate(columns) if _is_numeric(cells) and not _is_bookkeeping(names[at], cells)]


def date_columns(names: Cells, columns: Sequence[Cells]) -> list[int]:
    return [
        at
        for at, cells in enumerate(columns)
        if TIME_NAMES.fullmatch(folded(names[at])) or _holds_dates(cells) or _is_calendar(_numbers(cells))
    ]


def _holds_dates(cells: Cells) -> bool:
    return 2 * sum(kind_of(cell) is Kind.DATE and not _TIME_OF_DAY.match(cell) for cell in cells) > len(cells)


def _is_numeric(cells: Cells) -> bool:
    """Generously, so that a column with stray text gets an error, and is not passed over for another."""
    kinds = [kind_of(cell) for cell in cells]
    flawed = sum(
        kind is Kind.WORDS and bool(FLAWED_NUMBER.fullmatch(cell)) for cell, kind in zip(cells, kinds, strict=True)
    )
    return 4 * (kinds.count(Kind.NUMBER) + flawed) > len(kinds) - kinds.count(Kind.GAP)


def _numbers(cells: Cells) -> list[float]:
    return [value for value in map(rough_value, cells) if value is not None]


def _is_bookkeeping(name: str, cells: Cells) -> bool:
    values = _numbers(cells)
    steps = [b - a for a, b in pairwise(values)]
    constant = len(cells) > 1 and len(set(cells)) == 1 and cells[0][0] not in "<>="
    by_ones = max(steps.count(1), steps.count(-1)) >= 0.8 * len(steps) and len(set(values)) > len(steps) > 1
    counter = by_ones and (min(values) in (0, 1) or len(values) >= _TOO_LONG_FOR_CHANCE)
    site = SITE_NAMES.fullmatch(folded(name)) and 2 * len(set(cells)) <= len(cells)
    return bool(INDEX_NAMES.fullmatch(folded(name)) or site) or constant or counter or _is_calendar(values)


def _is_calendar(values: list[float]) -> bool:
    """Years or packed dates, which run one way in small steps; a river's peaks may be as large, but wander."""
    steps = [b - a for a, b in pairwise(values)]
    if not steps or max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps)) < 0.9 * len(steps):
        return False
    yearly = sorted(map(abs, steps))[len(steps) // 2] <= 5
    spans = (*_PACKED_DATES, _YEARS) if yearly else _PACKED_DATES
    return any(low <= min(values) < max(values) <= high for low, high in spans)
