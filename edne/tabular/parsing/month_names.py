"""The names of the months in English, German, French, Spanish, Portuguese, Italian and Dutch."""

import re
import unicodedata

# How each month's name starts, in lower case. English comes first.
_PREFIXES = (
    "jan|ene|gen|jän",
    "feb|fév|fev",
    "mar|mär|mrz|mae|mrt|maa",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott|out(?![a-tv-z])",  # "outubro", but not "outflow"
    "nov",
    "dec|dez|déc|dic",
)
_MONTH_START = re.compile("|".join(f"({prefixes})" for prefixes in _PREFIXES))

MONTH_NAME_PATTERN = rf"(?:{'|'.join(_PREFIXES)})[^\W\d_]*"  # a whole name or an abbreviation, in lower case


def month_number(name: str) -> int:
    """Return the month (1 to 12) whose name starts as this text does, or 0 if there is none."""
    match = _MONTH_START.match(unicodedata.normalize("NFC", name).lower())
    if not match:
        return 0
    return match.lastindex or 0
