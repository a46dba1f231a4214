"""Missing-value codes: numbers such as -9999 that mean "no observation".

A number is a code if the user, the file's format or the text around the data says so. A conventional code, such as
-99 or 9999, is also recognised by its distance from the other values, using heuristic thresholds. Discarding a real
extreme would be the worse mistake, so a doubtful code is kept as a value, with a caution. --keep protects any value.
"""

import re
from dataclasses import replace

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.tabular.dialects import PLAIN
from edne.tabular.notes import Lines, Note
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import format_value, normalise_name
from edne.tabular.parsing.grid import split_into_grid
from edne.tabular.table import DataTable

# Each of these patterns includes the one before. A conventional code may be masked. The other code-like numbers only
# get a caution.
_NETCDF_FILLS = re.compile(
    r"-32767|65535|-2147483647|4294967295|-9\.223372\d*e\+18|1\.8446744\d*e\+19"  # integers of 16, 32 and 64 bits
    r"|-?9\.9(69\d*|7)e\+36"  # floats
    r"|-?3\.4(0\d*)?e\+38"  # The largest float32 is not a netCDF default, but it is used in the same way.
)
_CONVENTIONAL_CODE = re.compile(rf"-1|-9+(\.9+)?|99+(\.9+)?|{_NETCDF_FILLS.pattern}")
_CODE_LIKE = re.compile(rf"{_CONVENTIONAL_CODE.pattern}|-(888+|777+|[67]999|32768)|-?1e\+(20|3\d)")
# Numbers such as 888, 77.7 and 998 are suspected only in a group of codes.
_GROUPED_CODE = re.compile(r"-?(([6-9])\2+(\.\2+)?|9+[78])")

# A declaration is a number and a term for "missing", in either order, joined by linking words or punctuation.
_NUMBER = r"[\"']?(?<![\w.-])(-?[0-9]+(?:(?:\.[0-9]*)?e[-+]?[0-9]+|\.[0-9]+)?)u?[fsbl]?(?![\w-]|\.[0-9])[\"']?"
_MISSING_TERM = r"(?:missing|no.?data|fill.?value|bad.?flag|fehlwerte?|fehlkennung)"
_LINK = (
    r"(?:[\s_:=,;(\x1f]|values?|data|codes?d?|flag|indicat\w+|denot\w+|marked|given|means|is|are|as|by|with|for|a\b)"
)
_DECLARATION = re.compile(rf"(?i){_MISSING_TERM}{_LINK}{{1,16}}{_NUMBER}|{_NUMBER}{_LINK}{{1,16}}[\"']?{_MISSING_TERM}")

# In a column with such a name, -1 and -9 (signed) or 99 (percentage) are values, however far they are from the rest.
_SIGNED_QUANTITY_NAME = re.compile(r"temp|°|deg|anomal|change|balance|frost|^t_?(min|max|mean|avg|[nxg]k?)?\b")
_PERCENTAGE_NAME = re.compile(r"%|percent|pct|humid|cover|^rh\b")

_NETCDF_DEFAULT_FILL = 9.969209968386869e36  # This is always a code, with either sign.
# A code this large is stored in single precision and printed to varying digits, so it is matched approximately.
_HUGE_CODE = 1e19
_HUGE_CODE_TOLERANCE = 1e-5  # relative
_MAX_CODES_PER_TAIL = 3  # distinct codes at each end of the range
_MIN_VALUES_FOR_RANGE = 5  # Fewer values do not show what range is usual.


def mask_missing_codes(table: DataTable, index: int, values: Reals, is_censored: Mask) -> tuple[Reals, list[Note]]:
    """Return a copy of the values of column `index` with NaN for each missing-value code, and notes.

    Each masked code gets a note, unless the user gave it with --missing, and so does each doubtful code that is kept.
    If the file's format defines codes for the column, no others are looked for. The bound of a censored value, as in
    ">9999", is a code only if it is declared to be one, or if it seems to be a placeholder.
    """
    values = values.copy()
    notes = []
    for code in table.options.missing_numbers:
        single = _round_to_single_precision(code)
        values[np.isin(values, [code, single, float(_format_as_intended(single))])] = np.nan

    def mask_code(code: float, reason: str, exempt: Mask | None = None) -> None:
        """Replace the code by NaN, except in the `exempt` rows, and add a note. Do nothing if --keep names it."""
        if abs(code) < _HUGE_CODE:
            matches = values == code
        else:
            low, high = sorted([code * (1 - _HUGE_CODE_TOLERANCE), code * (1 + _HUGE_CODE_TOLERANCE)])
            matches = (low < values) & (values < high)
        if exempt is not None:
            matches &= ~exempt
        if not matches.any():
            return
        value_in_file = values[matches][0]
        if not _is_kept(value_in_file, table.options):
            values[matches] = np.nan
            text = format_value(value_in_file)
            notes.append(
                Note(
                    f"the value {text}, which is skipped because {reason}; to read it as data, give --keep={text}",
                    table.lines(matches),
                    verb="has",
                )
            )

    column_name = table.names[index]
    for fill in table.dialect.fills:
        if re.fullmatch(fill.columns, column_name):
            for code in fill.codes:
                mask_code(code, f"it is {fill.meaning}")
            return values, notes
    for name, code in table.fill_values:
        if name == column_name:
            mask_code(code, "the array's attributes declare it as a missing-value code")
    for code in _find_declared_codes(table.remarks, values):
        mask_code(code, "the file declares it as a missing-value code")
    for code in _NETCDF_DEFAULT_FILL, -_NETCDF_DEFAULT_FILL:
        mask_code(code, "it is netCDF's default missing-value code")
    is_bound = _find_real_bounds(values, is_censored)
    candidates = _code_like_extremes(values)
    for code in sorted(candidates, key=abs, reverse=True):
        # Bounds help to show the range of the data, but they are not repeats of a code.
        evidence = values[~(is_bound & (values == code))]
        if _is_missing_code(code, candidates, evidence, normalise_name(column_name)):
            mask_code(code, "it is a common missing-value code and is far from the other values", exempt=is_bound)
    return values, notes + _notes_on_suspected_codes(table, values, is_bound)


def mask_missing_codes_in_array(
    values: Reals, name: str | None, remarks: str, options: ReadOptions, fill_values: list[float]
) -> tuple[Reals, list[Note]]:
    """Return values that came from a program, not a file, with NaN for only the most certain codes, and notes.

    The user's `missing` codes are always masked. A series with a `name` also loses codes of -99 or below, netCDF fills
    and the `fill_values` and other codes that are declared in `remarks`, its metadata. Other codes are kept with a
    caution, and -1 and -9 are simply values.
    """
    if not (remarks or options.missing_numbers or any(map(_may_be_grouped_code, _min_and_max(values)))):
        return values, []
    empty_grid = split_into_grid(b"\n", ",")
    table = DataTable("", [name or ""], empty_grid, np.arange(len(values)), {}, PLAIN, options, remarks)
    table = replace(table, fill_values=[(name or "", fill) for fill in fill_values])
    masked, file_notes = mask_missing_codes(table, 0, values, is_censored=np.zeros(len(values), bool))
    notes = []
    for note in file_notes:
        if len(note.suspect_values) > 1:
            notes.append(note)
            continue
        code = float(values[note.lines[0] - 1])
        is_certain = code <= -99 or _is_netcdf_fill(code) or code in fill_values + _find_declared_codes(remarks, values)
        if name is not None and is_certain and not note.caution:
            notes.append(note)
            continue
        masked[np.subtract(note.lines, 1)] = code
        if _looks_like_code(code) and abs(code) > 9:
            notes.append(_suspected_code_note(code, note.lines))
    return masked, [replace(note, noun="position") for note in notes]


def _find_real_bounds(values: Reals, is_censored: Mask) -> Mask:
    """Return which values are censored at what could be a real limit, such as an instrument's maximum of 9999.

    A non-detect's row may hold a placeholder instead of a limit. So a negative code, such as -999, or a netCDF fill is
    not trusted, and is judged like any other value.
    """
    extremes = _code_like_extremes(values[is_censored])
    placeholders = [code for code in extremes if code < 0 or _is_netcdf_fill(code)]
    return is_censored & ~np.isin(values, placeholders)


def _find_declared_codes(remarks: str, values: Reals) -> list[float]:
    """Return the codes that the text declares, as in "missing value code is -9999" or "_FillValue = -32767s".

    "missing: 3" may be a count, and "9 = missing" may describe a column of flags. So a number of zero or more must also
    be huge, be three or more nines, be called a code, or have several digits and exceed twice every other value.
    """
    codes = []
    for match in _DECLARATION.finditer(remarks.replace("\n", "|")):
        number_after_term, number_before_term = match.groups()
        text = number_after_term or number_before_term
        code = float(text)
        is_negative_or_huge = not 0 <= code < _HUGE_CODE
        is_all_nines = re.fullmatch("999[9.]*", format_value(code))
        is_far_above = len(text) > 1 and code > 2 * _values_other_than(values, [code]).max(initial=0)
        is_called_code = number_after_term and "code" in match[0].lower()
        if is_negative_or_huge or is_all_nines or is_far_above or is_called_code:
            codes.append(code)
    return codes


def _values_other_than(values: Reals, codes: list[float]) -> Reals:
    """Return the values that are neither NaN nor one of the codes."""
    return values[~np.isnan(values) & ~np.isin(values, codes)]


def _is_kept(value: float, options: ReadOptions) -> bool:
    """Return True if --keep names the value, with or without the rounding error of single precision."""
    return _format_as_intended(value) in map(_format_as_intended, options.kept_numbers)


def _is_repeated(value: float, values: Reals) -> bool:
    return int(np.count_nonzero(values == value)) > 1


def _round_to_single_precision(value: float) -> float:
    with np.errstate(over="ignore", under="ignore"):
        return float(np.float32(value))


def _format_as_intended(value: float) -> str:
    """Format a value without any single-precision rounding error, so that -99.9000015258789 gives "-99.9"."""
    if _round_to_single_precision(value) == value:
        return format_value(float(str(np.float32(value))))
    return format_value(value)


def _is_netcdf_fill(value: float) -> bool:
    return bool(_NETCDF_FILLS.fullmatch(_format_as_intended(value)))


def _looks_like_code(value: float) -> bool:
    """Return True for a number that is often used as a missing-value code, such as -1, -99.9, 9999 or -888."""
    return bool(_CODE_LIKE.fullmatch(_format_as_intended(value)))


def _may_be_grouped_code(value: float) -> bool:
    """Return True for a number that looks like a code, or that often accompanies one, as 888 accompanies 999."""
    return _looks_like_code(value) or bool(_GROUPED_CODE.fullmatch(_format_as_intended(value)))


def _code_like_extremes(values: Reals) -> list[float]:
    """Return the distinct values that look like codes, working inwards from each end until one does not."""
    candidates = set()
    for min_or_max in np.fmin, np.fmax:
        remaining = values
        for _ in range(_MAX_CODES_PER_TAIL):
            extreme = float(min_or_max.reduce(remaining, initial=np.nan))
            if not _looks_like_code(extreme):
                break
            candidates.add(extreme)
            remaining = remaining[remaining != extreme]
    return sorted(candidates)


def _is_missing_code(code: float, candidates: list[float], values: Reals, column_name: str) -> bool:
    """Return True if a conventional code is far enough from the other values to be treated as missing.

    -1, -9 and positive codes such as 99 need five or more other values, and the positive codes must also be repeated.
    Neither condition applies to a netCDF fill. `candidates` are all the suspected codes in the column.
    """
    if not _CONVENTIONAL_CODE.fullmatch(_format_as_intended(code)):
        return False
    # Other codes must not widen the range, but -1 and -9 may be real values.
    other_codes = [candidate for candidate in candidates if abs(candidate) > 9]
    others = _values_other_than(values, [code, *other_codes])
    if not len(others):
        return code <= -99 or code >= 999
    if code <= -99:
        return _is_large_negative_code(code, others, column_name)
    if _is_netcdf_fill(code):
        return _is_positive_code(code, others, column_name)
    if len(others) < _MIN_VALUES_FOR_RANGE:
        return False
    if code > 0:
        return _is_repeated(code, values) and _is_positive_code(code, others, column_name)
    return _is_small_negative_code(code, others, column_name)


def _is_large_negative_code(code: float, others: Reals, column_name: str) -> bool:
    """Return True if a number such as -99, -999.9 or -32767 is a missing-value code, given the other values.

    It is a code if no other value is negative, unless the column is named like a temperature or an anomaly. Otherwise
    it must be over twice as far below zero as any of them, and over half their range below the smallest.
    """
    low = float(others.min())
    high = float(others.max())
    if low >= 0 and not _SIGNED_QUANTITY_NAME.search(column_name):
        return True
    return code < 2 * low and low - code > (high - low) / 2


def _is_positive_code(code: float, others: Reals, column_name: str) -> bool:
    """Return True if a number such as 99, 999.9 or 65535 is a missing-value code, given the other values.

    It must be over twice the largest of them (three times, for a code under 100), and exceed it by more than their
    range. A number under 100 is never a code in a column that is named like a percentage.
    """
    low = float(others.min())
    high = float(others.max())
    if code < 100 and _PERCENTAGE_NAME.search(column_name):
        return False
    min_ratio = 3 if code < 100 else 2
    return code > min_ratio * high and code - high > high - low


def _is_small_negative_code(code: float, others: Reals, column_name: str) -> bool:
    """Return True if -1 or -9 is a missing-value code, given the other values.

    They must all be positive. The code must be below the smallest by over three times their range, or by 10 or more if
    their median is 30 or more: below small positive values it could be a frost. It is never a code in a column that is
    named like a temperature or an anomaly.
    """
    low = float(others.min())
    high = float(others.max())
    if low <= 0 or _SIGNED_QUANTITY_NAME.search(column_name):
        return False
    is_below_large_values = low - code >= 10 and float(np.median(others)) >= 30
    return is_below_large_values or low - code > 3 * (high - low)


def _min_and_max(values: Reals) -> list[float]:
    """Return the smallest and largest values, ignoring NaN, or just one value if they are equal."""
    return sorted({float(min_or_max.reduce(values, initial=np.nan)) for min_or_max in (np.fmin, np.fmax)})


def _notes_on_suspected_codes(table: DataTable, values: Reals, is_bound: Mask) -> list[Note]:
    """Return a note for each end of the range that may hold codes, other than bounds and values that --keep names."""
    notes = []
    suspects = np.where(is_bound, np.nan, values)
    for extreme in _min_and_max(values):
        codes = _suspected_code_group(extreme, values)
        if not codes and _is_suspected_code(extreme, values):
            codes = [extreme]
        codes = [code for code in codes if code in suspects and not _is_kept(code, table.options)]
        if len(codes) == 1:
            notes.append(_suspected_code_note(codes[0], table.lines(suspects == codes[0])))
        elif codes:
            notes.append(_suspected_group_note(codes, table.lines(np.isin(suspects, codes))))
    return notes


def _suspected_code_group(extreme: float, values: Reals) -> list[float]:
    """Return two or three codes that lie together at one end of the range, such as 888 and 999, or an empty list.

    Such codes mask each other when they are judged one at a time. The group starts at `extreme`, and its innermost
    member is compared with the values outside the group.
    """
    sign = 1 if extreme > 0 else -1
    group: list[float] = []
    suspected: list[float] = []
    others = values
    candidate = extreme
    while len(group) < _MAX_CODES_PER_TAIL and sign * candidate > 9 and _may_be_grouped_code(candidate):
        group.append(candidate)
        others = _values_other_than(others, [candidate])
        if len(others) < _MIN_VALUES_FOR_RANGE:
            break
        low = float(others.min())
        high = float(others.max())
        is_repeated = _is_repeated(candidate, values)
        is_suspect = _is_isolated(candidate, low, high) and _is_unlikely_as_measurement(candidate, low, is_repeated)
        if len(group) > 1 and is_suspect:
            suspected = sorted(group)
        candidate = high if sign > 0 else low
    return suspected


def _suspected_group_note(codes: list[float], lines: Lines) -> Note:
    """Return the note, with the caution `code`, that several values are kept although they may mean "missing"."""
    texts = [format_value(code) for code in codes]
    message = f"the value {' or '.join(texts)}, which may be missing-value codes"
    flags = " ".join(f"--missing={text}" for text in texts)
    remedy = f"They are read as data; to skip them, give {flags}"
    return Note(message, lines, verb="has", caution="code", remedy=remedy, suspect_values=tuple(codes))


def _suspected_code_note(code: float, lines: Lines) -> Note:
    """Return the note, with the caution `code`, that a value is kept although it may mean "missing"."""
    text = format_value(code)
    message = f"the value {text}, which may be a missing-value code"
    # Only the analysis can say whether the value is counted: `alarm` leaves outliers out of its fits.
    remedy = f"It is read as data; to skip it, give --missing={text}"
    return Note(message, lines, verb="has", caution="code", remedy=remedy, suspect_values=(code,))


def _is_suspected_code(extreme: float, values: Reals) -> bool:
    """Return True if the minimum or maximum deserves a caution that it may be a missing-value code.

    A code-like number does if it is over 1.5 times the largest other value, or twice as far below zero as any other.
    Any other non-zero number does if it is repeated, and is over three times their range away from five or more others.
    """
    is_repeated = _is_repeated(extreme, values)
    looks_like_code = _looks_like_code(extreme)
    if extreme == 0 or not (is_repeated or looks_like_code):
        return False
    others = _values_other_than(values, [extreme])
    if not len(others):
        return looks_like_code
    low = float(others.min())
    high = float(others.max())
    if looks_like_code and _is_isolated(extreme, low, high):
        return _is_unlikely_as_measurement(extreme, low, is_repeated)
    distance = max(extreme - high, low - extreme)
    return is_repeated and len(others) >= _MIN_VALUES_FOR_RANGE and distance > 3 * (high - low) > 0


def _is_isolated(code: float, low: float, high: float) -> bool:
    """Return True if a code-like number is well outside the range of the other values, from `low` to `high`."""
    return code > max(0, 1.5 * high) or code < min(0, 2 * low)


def _is_unlikely_as_measurement(extreme: float, lowest_other: float, is_repeated: bool) -> bool:
    """Return True if an isolated, code-like extreme is unlikely to be a real value.

    -1, -9 and 99 are common values, so they need more evidence: no other value is negative, and the extreme is either
    repeated or more than 2 below the others.
    """
    if not -9 <= extreme <= 99:
        return True
    return lowest_other >= 0 and (is_repeated or lowest_other - extreme > 2)
