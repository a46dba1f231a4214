"""Which column holds the observations, and which dates them."""

from collections.abc import Sequence
from itertools import pairwise

from edne.errors import InputError
from edne.records.cells import FLAWED_NUMBER, Kind, folded, kind_of, rough_value
from edne.records.header import INDEX_NAMES, TIME_NAMES
from edne.text import printable

Cells = Sequence[str]

_YEARS = (1000, 2200)
_PACKED_DATES = ((1500_01, 2200_12), (1500_01_01, 2200_12_31))  # 195007 and 19500714
_TOO_LONG_FOR_CHANCE = 5
_MOST_NAMED = 30


def choose_column(names: Cells, columns: Sequence[Cells], wanted: str | int | None, file: str) -> int:
    """The index of the column that was asked for by name or position, or else of the only plausible one."""
    if wanted is not None:
        return _find(names, wanted, file)
    numeric = [index for index, cells in enumerate(columns) if _is_numeric(cells)]
    plausible = [index for index in numeric if not _is_bookkeeping(names[index], columns[index])]
    if len(plausible) == 1 or (len(names) == 1 and not TIME_NAMES.fullmatch(folded(names[0]))):
        return plausible[0] if plausible else 0
    if plausible:
        problem = f"more than one column could hold the observations: {_listed(names, plausible)}"
    else:
        problem = f"no column looks like observations. There are: {_listed(names, range(len(names)))}"
    across = " Observations must run down a column, not across a row." * (len(columns[0]) == 1)
    raise InputError(f"{file}: {problem}. Choose one with --column.{across}")


def date_column(names: Cells, columns: Sequence[Cells], chosen: int) -> int | None:
    for index, cells in enumerate(columns):
        dates = sum(kind_of(cell) is Kind.DATE for cell in cells)
        named = TIME_NAMES.fullmatch(folded(names[index]))
        if index != chosen and (2 * dates > len(cells) or named or _is_calendar(_numbers(cells))):
            return index
    return None


def _find(names: Cells, wanted: str | int, file: str) -> int:
    if isinstance(wanted, str):
        exactly = [index for index, name in enumerate(names) if name == wanted]
        matches = exactly or [index for index, name in enumerate(names) if folded(name) == folded(wanted)]
        if len(matches) > 1:
            raise InputError(f"{file}: more than one column has that name: {_listed(names, matches)}. Give a position.")
        if matches:
            return matches[0]
    positions = {str(index + 1): index for index in range(len(names))}
    if str(wanted).strip() not in positions:
        there = _listed(names, range(len(names)))
        raise InputError(f'{file}: there is no column "{printable(str(wanted))}". There are: {there}.')
    return positions[str(wanted).strip()]


def _listed(names: Cells, indices: Sequence[int]) -> str:
    told = [f'{index + 1} "{printable(names[index])}"' if names[index] else f"{index + 1}" for index in indices]
    return ", ".join(told[:_MOST_NAMED] + ["..."] * (len(told) > _MOST_NAMED))


def _is_numeric(cells: Cells) -> bool:
    """Generously, so that a column with stray text gets an error, and is not passed over for another."""
    kinds = [kind_of(cell) for cell in cells]
    flawed = sum(
        kind is Kind.WORDS and bool(FLAWED_NUMBER.fullmatch(cell)) for cell, kind in zip(cells, kinds, strict=True)
    )
    return 4 * (kinds.count(Kind.NUMBER) + flawed) > len(kinds) - kinds.count(Kind.GAP)


def _numbers(cells: Cells) -> list[float]:
    return [rough_value(cell) for cell in cells if kind_of(cell) is Kind.NUMBER]


def _is_bookkeeping(name: str, cells: Cells) -> bool:
    values = _numbers(cells)
    steps = [b - a for a, b in pairwise(values)]
    constant = len(cells) > 1 and len(set(cells)) == 1 and cells[0][0] not in "<>"
    by_ones = max(steps.count(1), steps.count(-1)) >= 0.8 * len(steps) and len(set(values)) > len(steps) > 1
    counter = by_ones and (min(values) in (0, 1) or len(values) >= _TOO_LONG_FOR_CHANCE)
    return bool(INDEX_NAMES.fullmatch(folded(name))) or constant or counter or _is_calendar(values)


def _is_calendar(values: list[float]) -> bool:
    """Years or packed dates, which run one way in small steps; a river's peaks may be as large, but wander."""
    steps = [b - a for a, b in pairwise(values)]
    if not steps or max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps)) < 0.9 * len(steps):
        return False
    yearly = sorted(map(abs, steps))[len(steps) // 2] <= 5
    spans = (*_PACKED_DATES, _YEARS) if yearly else _PACKED_DATES
    return any(low <= min(values) < max(values) <= high for low, high in spans)
