"""What separates the columns of a text file."""

import io
import re
from collections.abc import Iterable
from itertools import islice, pairwise

from edne.errors import InputError
from edne.tabular.cells import MARKER, WITH_POINT, Kind, is_comment, kind_of, tidy
from edne.tabular.grid import BLANKS, WHOLE_LINE, cells_in

_SAMPLE = 1000
_VOTERS = 20
_TOO_LONG_FOR_CHANCE = 10


def find_separator(text: bytes, first_row: int, name: str, decimal: str | None) -> str:
    """The first separator, from the least ambiguous, under which about as many lines hold numbers as under any."""
    lines = (line.decode().removesuffix("\n") for line in islice(io.BytesIO(text), first_row, None))
    sample = list(islice((line for line in lines if line.strip() and not is_comment(line)), _SAMPLE))
    data = {
        mark: [line for line in sample if _is_data(line, mark)] for mark in ("\t", ";", "|", ",", BLANKS, WHOLE_LINE)
    }
    if not any(data.values()):
        return next((mark for mark in "\t;," if sample and mark in sample[-1]), WHOLE_LINE)
    # Titles can outnumber a short record, so only the last lines vote.
    best = max(data.values(), key=lambda rows: sum(line in rows for line in sample[-_VOTERS:]))
    likely = [mark for mark, rows in data.items() if _mostly(line in rows for line in best[-_VOTERS:])]
    separator, rows = likely[0], data[likely[0]]

    if separator == "\t" and BLANKS in likely and _tabs_are_padding(rows):
        return BLANKS
    if separator not in (",", BLANKS):
        return separator
    header = next((line for line in reversed(sample[: sample.index(rows[0])]) if any(map(str.isalpha, line))), "")
    if _mostly(_is_data(line, WHOLE_LINE) and not MARKER.fullmatch(line.split()[-1]) for line in rows):
        some_undivided = len(data[WHOLE_LINE]) > len(rows)
        return _one_number_or_two(rows, separator, header, some_undivided, name, decimal)
    if separator == "," and _commas_are_inside_numbers(rows, header, decimal):
        return BLANKS
    return separator


def _mostly(truths: Iterable[bool]) -> bool:
    votes = list(truths)
    return 2 * sum(votes) > len(votes)


def _is_data(line: str, separator: str) -> bool:
    cells = cells_in(line, separator) if separator in line or separator in (BLANKS, WHOLE_LINE) else []
    return (len(cells) > 1 or separator == WHOLE_LINE) and Kind.NUMBER in map(kind_of, cells)


def _tabs_are_padding(rows: list[str]) -> bool:
    """Columns lined up with runs of tabs, where a spreadsheet would write one tab to a column."""
    return len({len(line.split()) for line in rows}) == 1 < len({line.rstrip().count("\t") for line in rows})


def _one_number_or_two(
    rows: list[str], separator: str, header: str, some_undivided: bool, name: str, decimal: str | None
) -> str:
    """Lines such as 1871,1120 or 4,03 or 1 120."""
    firsts = [cells_in(line, separator)[0] for line in rows]
    steps = (a.isdecimal() and b.isdecimal() and abs(float(a) - float(b)) == 1 for a, b in pairwise(firsts))
    counts_up = _mostly(steps) and len(set(firsts)) > 0.9 * len(firsts)
    names = len(cells_in(header, separator))
    if separator == "," and names > 1 and ", " not in header:
        return separator
    if decimal == "comma" and separator == ",":
        return WHOLE_LINE
    if counts_up and (len(firsts[-1]) == len("1871") or len(firsts) >= _TOO_LONG_FOR_CHANCE):
        return separator
    if some_undivided or (header and names == 1):
        return WHOLE_LINE
    if counts_up and names > 1:
        return separator
    if decimal == "point" and separator == ",":
        return WHOLE_LINE if all(WITH_POINT.fullmatch(tidy(line)) for line in rows) else separator
    advice = "Say --decimal comma or --decimal point." if separator == "," else "Put commas between columns, if any."
    raise InputError(f'{name}: "{tidy(rows[0])}" could be one number or two columns. {advice}')


def _commas_are_inside_numbers(rows: list[str], header: str, decimal: str | None) -> bool:
    """Lines such as 1923 4,03."""
    words = [word for line in rows for word in line.split()]
    numbers = [kind_of(word) is Kind.NUMBER and not re.search("^,|,$", word) for word in words]
    if not _mostly(is_number for word, is_number in zip(words, numbers, strict=True) if "," in word):
        return False
    return decimal == "comma" or ("," not in header if header else all(numbers))
