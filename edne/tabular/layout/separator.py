"""What separates the columns of a text file. The rows of data vote, and then the header must have their width."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from edne.errors import InputError, Message, Option
from edne.tabular.parsing.cells import FOOTNOTE_MARKER, POINT_NUMBER, CellKind, cell_kind, clean_cell, is_comment
from edne.tabular.parsing.grid import BLANKS, WHOLE_LINE, split_line

_SEPARATORS = ("\t", ";", "|", ",", BLANKS, WHOLE_LINE)  # from the least ambiguous
_SAMPLE = 1000
_VOTERS = 20
_TOO_LONG_FOR_CHANCE = 10
_ENOUGH_OF_A_LINE = 500  # characters, to see whether a separator divides it into numbers
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class _Sample:
    header: str  # the last line with letters above the data, or empty
    data: list[str]  # the lines that the separator divides into numbers
    lines: list[str]  # all, but for comments
    decimal: str | None  # as the user gave it


def find_separator(text: bytes, first_row: int, name: str, decimal: str | None, has_header: bool = False) -> str:
    """`has_header` says that the first row is known to be the header."""
    lines = _sample(text, first_row)
    separator = _by_vote(_voters(lines))
    if separator is None:  # these rows are all gaps, if they are data at all
        last_lines = "".join(line.strip(" ") for line in lines[-_VOTERS:])
        return next((mark for mark in _SEPARATORS if mark in last_lines), WHOLE_LINE)
    data = [line for line in lines if _is_data(line, separator)]
    header = next(_lines(text, first_row)) if has_header else _header_above(data, lines)
    return _corrected(separator, _Sample(header, data, lines, decimal), name)


def _corrected(separator: str, sample: _Sample, name: str) -> str:
    """What won the vote may be padding, or may stand inside the numbers."""
    if separator == "\t" and (_tabs_are_padding(sample) or _blanks_divide_too(sample)):
        return BLANKS
    if separator in (",", BLANKS) and _mostly(map(_could_be_one_number, sample.data[-_VOTERS:])):
        return _one_number_or_two(sample, separator, name)
    if separator == "," and _commas_are_inside_numbers(sample):
        return BLANKS
    return separator


def _voters(lines: list[str]) -> list[str]:
    """Titles can outnumber a short record, so only the last lines vote. A footer of words must not take their place.

    Nor must facts, as in "Station 7 / Opened 1948 / Gauge 2 / 412 / 963". So a line that opens with no letter has two
    votes.
    """
    reaches_the_end = len(lines) < _SAMPLE
    if reaches_the_end:
        lines = [line for line in lines if _DIGIT.search(line)]
    return lines[-_VOTERS:] + [line for line in lines[-_VOTERS:] if not line.lstrip('" ')[:1].isalpha()]


def _lines(text: bytes, first_row: int) -> Iterator[str]:
    return (line.decode().removesuffix("\n") for line in islice(io.BytesIO(text), first_row, None))


def _sample(text: bytes, first_row: int) -> list[str]:
    lines = (line for line in _lines(text, first_row) if not is_comment(line))
    return list(islice(lines, _SAMPLE))


def _header_above(data: list[str], lines: list[str]) -> str:
    """Above the first line that opens as most do, with a letter or without: "Elevation,250" is not such a line."""
    letters_are_usual = _mostly(line[0].isalpha() for line in data)
    first = next(line for line in data if line[0].isalpha() == letters_are_usual)
    above = lines[: lines.index(first)]
    return next((line for line in reversed(above) if any(map(str.isalpha, line))), "")


def _mostly(truths: Iterable[bool]) -> bool:
    votes = list(truths)
    return 2 * sum(votes) > len(votes)


def _is_data(line: str, separator: str) -> bool:
    """The separator divides it, and leaves a number."""
    if separator not in line and separator not in (BLANKS, WHOLE_LINE):
        return False
    cells = split_line(line[:_ENOUGH_OF_A_LINE], separator)
    return (len(cells) > 1 or separator == WHOLE_LINE) and CellKind.NUMBER in map(cell_kind, cells)


def _by_vote(lines: list[str]) -> str | None:
    """The first separator under which most of the lines are data that are so under the best."""
    data = {separator: [line for line in lines if _is_data(line, separator)] for separator in _SEPARATORS}
    best = max(data.values(), key=len)
    return next((separator for separator in _SEPARATORS if _mostly(line in data[separator] for line in best)), None)


# Tabs


def _tabs_are_padding(sample: _Sample) -> bool:
    """Runs of tabs line up the columns of "place→→flow / Mill→→412 / Upper-weir→963".

    But in "year→old→new / 1988→366 / 1999→→1750" they leave a cell empty, and the header has a name for it.
    """
    data = sample.data[-_VOTERS:] + sample.data[:_VOTERS]
    if len({line.count("\t") for line in sample.data}) == 1:
        return False
    widths = {len(line.split()) for line in data}
    names = [name for name in sample.header.split("\t") if name.strip()]
    return len(widths) == 1 and (len(names) < 2 or len(names) in widths)


def _blanks_divide_too(sample: _Sample) -> bool:
    """As in "Year Mnth Day rain / 2001 02 15→23.06", where only blanks give the names and the data one width."""
    last = sample.data[-1]
    words_in_cells = [cell.split() for cell in last.split("\t") if cell_kind(clean_cell(cell)) is CellKind.WORDS]
    has_several_numbers_in_a_cell = any(all(map(str.isdigit, words)) for words in words_in_cells)
    return has_several_numbers_in_a_cell and len(sample.header.split()) == len(last.split())


# Commas and blanks, which also stand inside numbers


def _could_be_one_number(line: str) -> bool:
    """Such as 1871,1120 or 4,03 or 1 120."""
    return _is_data(line, WHOLE_LINE) and not FOOTNOTE_MARKER.fullmatch(line.split()[-1])


def _one_number_or_two(sample: _Sample, separator: str, name: str) -> str:
    """The first piece of evidence decides."""
    if separator == BLANKS:
        found = _by_the_rows(sample, separator)
        advice = Message("Put commas between columns, if any.")
    else:
        found = (
            _by_a_header_or_a_decimal_comma(sample) or _by_the_rows(sample, separator) or _by_a_decimal_point(sample)
        )
        advice = Message("Say ", Option("--decimal", "comma"), " or ", Option("--decimal", "point"), ".")
    if found is None:
        raise InputError(f'{name}: "{clean_cell(sample.data[0])}" could be one number or two columns. ', advice)
    return found


def _by_a_header_or_a_decimal_comma(sample: _Sample) -> str | None:
    if len(split_line(sample.header, ",")) > 1 and ", " not in sample.header:  # "year,flow", but not "Level, in metres"
        return ","
    return WHOLE_LINE if sample.decimal == "comma" else None


def _by_the_rows(sample: _Sample, separator: str) -> str | None:
    names = len(split_line(sample.header, separator)) if sample.header else 0
    firsts = [split_line(line, separator)[0] for line in sample.data]
    are_years_or_many = len(firsts[-1]) == len("1871") or len(firsts) >= _TOO_LONG_FOR_CHANCE
    if _count_up(firsts) and are_years_or_many:
        return separator
    if names == 1 or _some_are_undivided(sample):  # "level / 4,03", or "4,03 / 4"
        return WHOLE_LINE
    return separator if _count_up(firsts) and names > 1 else None  # "day flow / 1 120 / 2 963"


def _by_a_decimal_point(sample: _Sample) -> str | None:
    """1,120 is then thousands, and 4,03 two columns."""
    if sample.decimal != "point":
        return None
    return WHOLE_LINE if all(POINT_NUMBER.fullmatch(clean_cell(line)) for line in sample.data) else ","


def _some_are_undivided(sample: _Sample) -> bool:
    return sum(_is_data(line, WHOLE_LINE) for line in sample.lines) > len(sample.data)


def _count_up(cells: list[str]) -> bool:
    """Whether numbers count up or down, as years and row numbers do."""
    steps = (a.isdecimal() and b.isdecimal() and abs(float(a) - float(b)) == 1 for a, b in pairwise(cells))
    return _mostly(steps) and len(set(cells)) > 0.9 * len(cells)


def _commas_are_inside_numbers(sample: _Sample) -> bool:
    """Whether the commas lie inside numbers, as in "year level / 1923 4,03"."""
    words = [word for line in sample.data[-_VOTERS:] for word in line.split()]
    if not _mostly(_is_a_number(word) for word in words if "," in word):
        return False
    if sample.decimal == "comma":
        return True
    if sample.header:
        return "," not in sample.header
    return all(cell_kind(word) is not CellKind.WORDS for word in words)


def _is_a_number(word: str) -> bool:
    """In "1923, 4" the comma is a separator, though "1923," could pass for a number."""
    return cell_kind(word) is CellKind.NUMBER and word == word.strip(",")
