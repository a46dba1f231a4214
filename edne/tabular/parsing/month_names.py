"""The names of the months in English, German, French, Spanish, Portuguese, Italian and Dutch.

A few names in another language can be inferred from the known names around them.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby, pairwise

# How each month's name starts, in lower case. English comes first.
_PREFIXES = (
    "jan|ene|gen|jän",
    "feb|fév|fev",
    "mar|mär|mrz|mae|mrt|maa",
    "apr|avr|abr",
    "may|mai|mag|mei|maj(?![a-z])",  # "maj" is Swedish and Danish, but "major" is not a month
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott|out(?![a-tv-z])",  # "outubro", but not "outflow"
    "nov",
    "dec|dez|déc|dic",
)
_MONTH_START = re.compile("|".join(f"({prefixes})" for prefixes in _PREFIXES))
_WORD = re.compile(r"[^\W\d_]+\.?")

MIN_KNOWN_MONTHS = 4  # for a column to hold months, since Marlow and Maidenhead are not months; a heuristic
MONTH_NAME_PATTERN = rf"(?:{'|'.join(_PREFIXES)})[^\W\d_]*"  # a whole name or an abbreviation, in lower case


def month_number(name: str) -> int:
    """Return the month (1 to 12) whose name starts as this text does, or 0 if there is none."""
    match = _MONTH_START.match(unicodedata.normalize("NFC", name).lower())
    if not match:
        return 0
    return match.lastindex or 0


def infer_unknown_months(cells: Iterable[str]) -> dict[str, int]:
    """Return the month of each unknown word in a column of month names, if the other names determine it.

    A word can only be a month that has no known name in the column. If the rows are in calendar order, the word must
    fill that month's place, which rules out a total. In any other order, it must be the only one of twelve unknown.
    """
    names = [name for name, _ in groupby(cells) if _WORD.fullmatch(name)]
    months = {name: month_number(name) for name in set(names)}
    unknown = [name for name, month in months.items() if not month]
    unnamed_months = set(range(1, 13)) - set(months.values())
    if not unknown or 12 - len(unnamed_months) < MIN_KNOWN_MONTHS:
        return {}

    known = [(position, months[name]) for position, name in enumerate(names) if months[name]]
    steps = [(after - before) % 12 for (_, before), (_, after) in pairwise(known)]
    direction = 1 if steps.count(1) >= steps.count(11) else -1
    is_in_calendar_order = 2 * steps.count(direction % 12) > len(steps)
    if not is_in_calendar_order:
        return {unknown[0]: unnamed_months.pop()} if len(unknown) == len(unnamed_months) == 1 else {}

    candidates: dict[str, set[int]] = defaultdict(set)
    for (start, start_month), (end, end_month) in pairwise(known):
        run = [(start_month - 1 + direction * offset) % 12 + 1 for offset in range(1, end - start + 1)]
        if run[-1] == end_month:
            for name, month in zip(names[start + 1 : end], run[:-1], strict=True):
                candidates[name].add(month)
    return {name: min(found) for name, found in candidates.items() if len(found) == 1 and found <= unnamed_months}
