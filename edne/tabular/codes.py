"""Numbers that stand for gaps. Taking a real value for one would be the worse fault, so a doubtful one is kept."""

import re
from collections.abc import Iterator

import numpy as np

from edne.tabular.cells import folded, rough_value, value_text
from edne.tabular.layout.body import lines_are
from edne.tabular.numbers import Reals
from edne.tabular.table import Table

_CONVENTIONAL = re.compile(r"-1|-9+(\.9+)?|99+(\.9+)?")
_FAMILIAR = re.compile(rf"{_CONVENTIONAL.pattern}|-(888+|777+|32768)|-?1e\+(20|30)|9\.96921\d*e\+36")
_CODE = r"[\"']?(?<![\w.-])(-?[0-9]+(?:\.[0-9]+)?)(?![\w-]|\.[0-9])[\"']?"
_GAP = r"(?:missing|no.?data|fill.?value|fehlwerte?|fehlkennung)"
_LINKS = (
    r"(?:[\s_:=,;(\x1f]|values?|data|codes?d?|flag|indicat\w+|denot\w+|marked|given|means|is|are|as|by|with|for|a\b)"
)
_DECLARED = re.compile(rf"(?i){_GAP}{_LINKS}{{1,16}}{_CODE}|{_CODE}{_LINKS}{{1,16}}[\"']?{_GAP}")
# Where -1, -9 or 99 is an ordinary value, however far it lies from the rest of a short record.
_SIGNED = re.compile(r"temp|°|deg|anomal|change|balance|frost|^t_?(min|max|mean|avg|[nxg]k?)?\b")
_PERCENT = re.compile(r"%|percent|pct|humid|cover|^rh\b")
_ENDS = 3  # distinct values at each end that are looked at
_TOO_FEW = 4  # values to show a range


def without_codes(table: Table, index: int, values: Reals) -> Iterator[str]:
    """Turn the codes among the values into NaN, and tell of each, and of what is doubted."""
    name = table.names[index]
    for code in map(rough_value, table.options.missing):
        values[values == code] = np.nan

    def as_gap(code: float, why: str) -> Iterator[str]:
        if code not in table.options.keep and (found := values == code).any():
            values[found], told = np.nan, value_text(code)
            yield f"{lines_are(table.lines(found))} {told}, {why}, and skipped; --keep={told} counts it"

    for columns, fill in table.dialect.fills.items():
        if re.fullmatch(columns, name):
            yield from as_gap(fill, "this format's fill for a missing value")
            return
    for code in _declared(table.remarks, values):
        yield from as_gap(code, "which the file declares to mean missing")

    ends = _ends(values)
    familiar = [end for end in ends if _FAMILIAR.fullmatch(value_text(end))]
    for code in sorted(familiar, key=abs, reverse=True):
        others = values[
            ~np.isnan(values) & ~np.isin(values, [each for each in familiar if abs(each) > 9 or each == code])
        ]
        if _CONVENTIONAL.fullmatch(value_text(code)) and _is_code(
            code, others, int((values == code).sum()), folded(name)
        ):
            yield from as_gap(code, "a usual code for a missing value, far from the rest")
    for end in dict.fromkeys(_ends(values, 1) if familiar else ends[:1] + ends[-1:]):
        if end not in table.options.keep and _is_doubtful(end, values):
            where, told = lines_are(table.lines(values == end)), value_text(end)
            yield f"{where} {told}, perhaps a code for a missing value. It is counted, unless you give --missing={told}"


def _declared(remarks: str, values: Reals) -> Iterator[float]:
    """But "missing: 3" may be a count, and "9 = missing" may be of a column of flags."""
    for found in _DECLARED.finditer(remarks.replace("\n", "|")):
        code = float(found[1] or found[2])
        others = values[~np.isnan(values) & (values != code)]
        beyond = code > 2 * others.max(initial=0) and len(found[1] or found[2]) > 1
        if (
            code < 0
            or beyond
            or re.fullmatch(r"999[9.]*", value_text(code))
            or (found[1] and "code" in found[0].lower())
        ):
            yield code


def _ends(values: Reals, depth: int = _ENDS) -> list[float]:
    """The smallest and the largest, in order, and those behind them for as long as they look like codes."""
    ends = set()
    for sign in 1, -1:
        rest = sign * values
        for _ in range(depth):
            if np.isnan(end := np.fmax.reduce(rest, initial=np.nan)):
                break
            ends.add(float(sign * end))
            if not _FAMILIAR.fullmatch(value_text(sign * end)):
                break
            rest = rest[rest < end]
    return sorted(ends)


def _is_code(code: float, others: Reals, times: int, name: str) -> bool:
    if not len(others):
        return code <= -99 or code >= 999
    low, high, signed = float(others.min()), float(others.max()), bool(_SIGNED.search(name))
    if code <= -99:
        out_of_reach = code < 2 * low and low - code > (high - low) / 2
        return out_of_reach or (low >= 0 and not signed)
    if len(others) <= _TOO_FEW:
        return False
    if code > 0:
        room = 2 if code > 100 else np.inf if _PERCENT.search(name) else 3
        return times > 1 and code / room > max(high, 0) and code - high > high - low
    # -1 or -9. Below a spread of small positive values it could be a frost.
    far = low - code > 3 * (high - low) or (low - code >= 10 and float(np.median(others)) >= 30)
    return low > 0 and far and not signed


def _is_doubtful(end: float, values: Reals) -> bool:
    found = values == end
    repeated, familiar = int(found.sum()) > 1, _FAMILIAR.fullmatch(value_text(end))
    if not (repeated or familiar) or end == 0:
        return False
    others = values[~found & ~np.isnan(values)]
    if not len(others):
        return bool(familiar)
    low, high = float(others.min()), float(others.max())
    if familiar and (end > max(0, 1.5 * high) or end < min(0, 2 * low)):
        return end < -9 or end > 99 or (low >= 0 and (repeated or low - end > 2))
    return repeated and len(others) > _TOO_FEW and max(end - high, low - end) > 3 * (high - low) > 0
