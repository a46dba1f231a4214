"""Numbers that stand for gaps. Taking a real value for one would be the worse fault, so a doubtful one is kept."""

import re
from dataclasses import replace

import numpy as np

from edne.common.arrays import Reals
from edne.tabular.dialects import PLAIN
from edne.tabular.notes import Lines, Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import format_value, normalise_name
from edne.tabular.parsing.grid import split_into_grid
from edne.tabular.table import DataTable

_FILLS = re.compile(r"-32767|65535|-2147483647|-?(3\.4(0\d*)?e\+38|9\.9(69\d*|7)e\+36)")  # netCDF's
_CONVENTIONAL = re.compile(rf"-1|-9+(\.9+)?|99+(\.9+)?|{_FILLS.pattern}")
_FAMILIAR = re.compile(rf"{_CONVENTIONAL.pattern}|-(888+|777+|[67]999|32768)|-?1e\+(20|3\d)")
_CODE = r"[\"']?(?<![\w.-])(-?[0-9]+(?:(?:\.[0-9]*)?e[-+]?[0-9]+|\.[0-9]+)?)u?[fsbl]?(?![\w-]|\.[0-9])[\"']?"
_GAP = r"(?:missing|no.?data|fill.?value|bad.?flag|fehlwerte?|fehlkennung)"
_LINKS = (
    r"(?:[\s_:=,;(\x1f]|values?|data|codes?d?|flag|indicat\w+|denot\w+|marked|given|means|is|are|as|by|with|for|a\b)"
)
_DECLARED = re.compile(rf"(?i){_GAP}{_LINKS}{{1,16}}{_CODE}|{_CODE}{_LINKS}{{1,16}}[\"']?{_GAP}")
# Where -1, -9 or 99 is an ordinary value, however far it lies from the rest of a short record.
_SIGNED = re.compile(r"temp|°|deg|anomal|change|balance|frost|^t_?(min|max|mean|avg|[nxg]k?)?\b")
_PERCENT = re.compile(r"%|percent|pct|humid|cover|^rh\b")
_NETCDF_FILL = 9.969209968386869e36
_HUGE = 1e19  # such a fill is kept in single precision, and each program prints it to other digits
_MOST_AT_AN_END = 3  # distinct codes
_TOO_FEW = 4  # values to show a range


def mask_missing_codes(table: DataTable, index: int, values: Reals) -> tuple[Reals, list[Note]]:
    """The values with NaN for each code, and a note on each that the user did not name, and on what is doubted."""
    values, notes = values.copy(), []
    for code in table.options.missing_numbers:
        values[(values == code) | (values == _in_single_precision(code))] = np.nan

    def blank(code: float, why: str) -> None:
        low, high = sorted([code * (1 - 1e-5), code * (1 + 1e-5)])
        found = values == code if abs(code) < _HUGE else (low < values) & (values < high)
        if found.any() and (written := values[found][0]) not in table.options.kept_numbers:
            values[found], text = np.nan, format_value(written)
            notes.append(Note(f"{text}, {why}, and skipped; --keep={text} counts it", table.lines(found)))

    name = table.names[index]
    for fill in table.dialect.fills:
        if re.fullmatch(fill.columns, name):
            for code in fill.codes:
                blank(code, fill.meaning)
            return values, notes
    for code in _declared(table.remarks, values):
        blank(code, "which the file declares to mean missing")
    for code in _NETCDF_FILL, -_NETCDF_FILL:
        blank(code, "netCDF's fill for a missing value")
    familiar = _familiar_at_the_ends(values)
    for code in sorted(familiar, key=abs, reverse=True):
        if _is_a_code(code, familiar, values, normalise_name(name)):
            blank(code, "a usual code for a missing value, far from the rest")
    return values, notes + _doubts(table, values)


def mask_missing_codes_in_array(
    values: Reals, name: str | None, remarks: str, options: ReadOptions
) -> tuple[Reals, list[Note]]:
    """A program's series, which has a name, loses only the surest codes, and bare numbers none. A -1 is a value."""
    if not (remarks or options.missing_numbers or any(map(_is_familiar, _ends_of(values)))):
        return values, []
    with_no_cells = DataTable(
        "", [name or ""], split_into_grid(b"\n", ","), np.arange(len(values)), {}, PLAIN, options, remarks
    )
    (kept, found), notes = mask_missing_codes(with_no_cells, 0, values), []
    for note in found:
        code = float(values[note.lines[0] - 1])
        is_sure = code <= -99 or _is_fill(code) or code in _declared(remarks, values)
        if name is not None and is_sure and not note.caution:
            notes.append(note)
        else:
            kept[np.subtract(note.lines, 1)] = code
            notes += [_doubt(code, note.lines)] if _is_familiar(code) and abs(code) > 9 else []
    return kept, [replace(note, noun="place") for note in notes]


def _declared(remarks: str, values: Reals) -> list[float]:
    """But "missing: 3" may be a count, and "9 = missing" may be of a column of flags."""
    codes = []
    for found in _DECLARED.finditer(remarks.replace("\n", "|")):
        after_the_word, before_the_word = found.groups()
        text = after_the_word or before_the_word
        code = float(text)
        is_far_above = len(text) > 1 and code > 2 * _others(values, [code]).max(initial=0)
        is_called_a_code = after_the_word and "code" in found[0].lower()
        if not 0 <= code < _HUGE or re.fullmatch("999[9.]*", format_value(code)) or is_far_above or is_called_a_code:
            codes.append(code)
    return codes


def _others(values: Reals, codes: list[float]) -> Reals:
    return values[~np.isnan(values) & ~np.isin(values, codes)]


def _is_repeated(value: float, values: Reals) -> bool:
    return int(np.count_nonzero(values == value)) > 1


def _in_single_precision(value: float) -> float:
    with np.errstate(over="ignore", under="ignore"):
        return float(np.float32(value))


def _as_meant(value: float) -> str:
    """A program that keeps -99.9 in single precision hands on -99.9000015258789."""
    return format_value(float(str(np.float32(value))) if _in_single_precision(value) == value else value)


def _is_fill(value: float) -> bool:
    return bool(_FILLS.fullmatch(_as_meant(value)))


def _is_familiar(value: float) -> bool:
    return bool(_FAMILIAR.fullmatch(_as_meant(value)))


def _familiar_at_the_ends(values: Reals) -> list[float]:
    """The smallest and the largest, and those behind them, for as long as they look like codes."""
    familiar = set()
    for extreme in np.fmin, np.fmax:
        rest = values
        for _ in range(_MOST_AT_AN_END):
            end = float(extreme.reduce(rest, initial=np.nan))
            if not _is_familiar(end):
                break
            familiar.add(end)
            rest = rest[rest != end]
    return sorted(familiar)


def _is_a_code(code: float, familiar: list[float], values: Reals, name: str) -> bool:
    if not _CONVENTIONAL.fullmatch(_as_meant(code)):
        return False
    # Another code must not widen the range, but -1 and -9 may be values.
    others = _others(values, [code, *(each for each in familiar if abs(each) > 9)])
    if not len(others):
        return code <= -99 or code >= 999
    if code <= -99:
        return _is_a_large_negative_code(code, others, name)
    if _is_fill(code):
        return _is_a_positive_code(code, others, name)
    if len(others) <= _TOO_FEW:
        return False
    if code > 0:
        return _is_repeated(code, values) and _is_a_positive_code(code, others, name)
    return _is_a_small_negative_code(code, others, name)


def _is_a_large_negative_code(code: float, others: Reals, name: str) -> bool:
    """-99, -999.9 and so on."""
    low, high = float(others.min()), float(others.max())
    if low >= 0 and not _SIGNED.search(name):
        return True
    return code < 2 * low and low - code > (high - low) / 2


def _is_a_positive_code(code: float, others: Reals, name: str) -> bool:
    """99, 999.9 and so on."""
    low, high = float(others.min()), float(others.max())
    if code < 100 and _PERCENT.search(name):
        return False
    times_the_largest = 3 if code < 100 else 2
    return code > times_the_largest * high and code - high > high - low


def _is_a_small_negative_code(code: float, others: Reals, name: str) -> bool:
    """Whether -1 or -9 is a code. Below a spread of small positive values it could be a frost."""
    low, high = float(others.min()), float(others.max())
    if low <= 0 or _SIGNED.search(name):
        return False
    is_below_large_values = low - code >= 10 and float(np.median(others)) >= 30
    return is_below_large_values or low - code > 3 * (high - low)


def _ends_of(values: Reals) -> list[float]:
    return sorted({float(extreme.reduce(values, initial=np.nan)) for extreme in (np.fmin, np.fmax)})


def _doubts(table: DataTable, values: Reals) -> list[Note]:
    ends = [end for end in _ends_of(values) if end not in table.options.kept_numbers and _is_doubtful(end, values)]
    return [_doubt(end, table.lines(values == end)) for end in ends]


def _doubt(code: float, lines: Lines) -> Note:
    text = format_value(code)
    says = f"{text}, perhaps a code for a missing value"
    return Note(says, lines, caution="code", remedy=f"It is counted, unless you give --missing={text}")


def _is_doubtful(end: float, values: Reals) -> bool:
    """The smallest or the largest value looks like a code, or is repeated far from the rest."""
    is_repeated, is_familiar = _is_repeated(end, values), _is_familiar(end)
    if end == 0 or not (is_repeated or is_familiar):
        return False
    others = _others(values, [end])
    if not len(others):
        return is_familiar
    low, high = float(others.min()), float(others.max())
    if is_familiar and (end > max(0, 1.5 * high) or end < min(0, 2 * low)):
        return _is_an_unlikely_value(end, low, is_repeated)
    distance = max(end - high, low - end)
    return is_repeated and len(others) > _TOO_FEW and distance > 3 * (high - low) > 0


def _is_an_unlikely_value(end: float, lowest_other: float, is_repeated: bool) -> bool:
    """-1, -9 and 99 are common values, so they need more against them."""
    if not -9 <= end <= 99:
        return True
    return lowest_other >= 0 and (is_repeated or lowest_other - end > 2)
