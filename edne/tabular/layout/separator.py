"""Detection of a text file's column separator: a tab, semicolon, bar, comma or spaces, or none for a single column.

The lines of data vote for a separator. The winner is then checked against the header, because tabs may be padding, and
commas and spaces also occur inside numbers. In the examples, "→" is a tab.
"""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from edne.errors import InputError, Message, Option
from edne.tabular.parsing.cells import (
    FOOTNOTE_MARKER,
    POINT_NUMBER,
    CellKind,
    cell_kind,
    clean_cell,
    is_comment,
    is_number_with_or_without_unit,
    split_unit,
)
from edne.tabular.parsing.grid import BLANKS, WHOLE_LINE, split_line

_SEPARATORS = ("\t", ";", "|", ",", BLANKS, WHOLE_LINE)  # the least ambiguous first
_SAMPLE_LINES = 1000
_VOTING_LINES = 20
_MIN_COUNTER_LENGTH = 10  # A shorter run of consecutive numbers could be chance, unless they are years.
_MIN_DISTINCT_FRACTION = 0.9  # of the numbers in a counter
_MAX_CHARACTERS_SPLIT = 500  # enough of a line to show whether a separator splits it into numbers
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class _SeparatorEvidence:
    """The first lines of a file, classified by the separator that won the vote."""

    header: str  # the last line with letters above the data, or ""
    data_lines: list[str]  # the lines in which the separator splits off a number
    all_lines: list[str]  # every sampled line that is not a comment
    decimal: str | None  # the user's --decimal


def find_separator(
    text: bytes,
    first_row: int,
    file_name: str,
    decimal: str | None,
    has_header: bool = False,
    zero_texts: Iterable[str] = (),
) -> str:
    """Return the column separator of the text from `first_row` on, or WHOLE_LINE if there is only one column.

    `has_header` means that `first_row` is known to be the header. Raise InputError if a line such as "4,03" could be
    either one number or two columns. `zero_texts` are the user's texts for zero, which count as numbers.
    """
    lines = _sample_lines(text, first_row)
    for word in zero_texts:
        if cell_kind(word) is CellKind.TEXT:
            lines = [re.sub(rf"(?i)(?<!\w){re.escape(word)}(?!\w)", "0", line) for line in lines]
    separator = _vote_for_separator(_voting_lines(lines))
    if separator is None:  # If these lines are data at all, their values are all missing.
        last_lines = "".join(line.strip(" ") for line in lines[-_VOTING_LINES:])
        return next((candidate for candidate in _SEPARATORS if candidate in last_lines), WHOLE_LINE)
    data_lines = [line for line in lines if _is_data_line(line, separator)]
    if has_header:
        header = next(_iterate_lines(text, first_row))
    else:
        header = _find_header_line(data_lines, lines)
    return _correct_separator(separator, _SeparatorEvidence(header, data_lines, lines, decimal), file_name)


def _correct_separator(separator: str, evidence: _SeparatorEvidence, file_name: str) -> str:
    """Return the separator that won the vote, or a better one if the winner is padding or is part of the numbers."""
    if separator == "\t" and (_tabs_are_padding(evidence) or _spaces_also_separate(evidence)):
        return BLANKS
    last_data_lines = evidence.data_lines[-_VOTING_LINES:]
    if separator in (",", BLANKS) and _is_majority(map(_could_be_one_number, last_data_lines)):
        return _choose_one_column_or_two(evidence, separator, file_name)
    if separator == "," and _commas_are_inside_numbers(evidence):
        return BLANKS
    return separator


def _voting_lines(lines: list[str]) -> list[str]:
    """Return the last lines of the sample, listing twice those that do not start with a letter.

    Only the last lines vote, because titles can outnumber a short record. If the sample reaches the end of the file,
    lines with no digit are dropped, so that a footer cannot outvote the data. The double vote does the same for
    metadata, as in "Station 7 / Opened 1948 / Gauge 2 / 412 / 963".
    """
    reaches_end_of_file = len(lines) < _SAMPLE_LINES
    if reaches_end_of_file:
        lines = [line for line in lines if _DIGIT.search(line)]
    last_lines = lines[-_VOTING_LINES:]
    return last_lines + [line for line in last_lines if not line.lstrip('" ')[:1].isalpha()]


def _iterate_lines(text: bytes, first_row: int) -> Iterator[str]:
    return (line.decode().removesuffix("\n") for line in islice(io.BytesIO(text), first_row, None))


def _sample_lines(text: bytes, first_row: int) -> list[str]:
    """Return the first lines from `first_row` on that are not comments, up to the size of the sample."""
    lines = (line for line in _iterate_lines(text, first_row) if not is_comment(line))
    return list(islice(lines, _SAMPLE_LINES))


def _find_header_line(data_lines: list[str], all_lines: list[str]) -> str:
    """Return the last line with letters above the first typical data line, or "".

    A typical line starts as most do, with a letter or without. So "Elevation,250" above rows of years is not typical.
    """
    usually_starts_with_letter = _is_majority(line[0].isalpha() for line in data_lines)
    first_typical = next(line for line in data_lines if line[0].isalpha() == usually_starts_with_letter)
    above = all_lines[: all_lines.index(first_typical)]
    return next((line for line in reversed(above) if any(map(str.isalpha, line))), "")


def _is_majority(conditions: Iterable[bool]) -> bool:
    """Return True if more than half of the conditions are true."""
    votes = list(conditions)
    return 2 * sum(votes) > len(votes)


def _is_data_line(line: str, separator: str) -> bool:
    """Return True if the separator splits the line into cells that include a number. WHOLE_LINE needs no split."""
    if separator not in line and separator not in (BLANKS, WHOLE_LINE):
        return False
    cells = split_line(line[:_MAX_CHARACTERS_SPLIT], separator)
    return (len(cells) > 1 or separator == WHOLE_LINE) and any(map(is_number_with_or_without_unit, cells))


def _vote_for_separator(lines: list[str]) -> str | None:
    """Return the least ambiguous separator that reads as data most of the lines that the best separator does.

    The best separator is the one that yields the most data lines. Return None if no separator yields any.
    """
    data_lines = {separator: [line for line in lines if _is_data_line(line, separator)] for separator in _SEPARATORS}
    best_lines = max(data_lines.values(), key=len)
    for separator in _SEPARATORS:
        if _is_majority(line in data_lines[separator] for line in best_lines):
            return separator
    return None


# Tabs


def _tabs_are_padding(evidence: _SeparatorEvidence) -> bool:
    """Return True if runs of tabs only line up the columns, as in "place→→flow / Mill→→412 / Upper-weir→963".

    In "year→old→new / 1988→366 / 1999→→1750", by contrast, they leave an empty cell that the header has a name for.
    """
    tab_counts = {line.count("\t") for line in evidence.data_lines}
    if len(tab_counts) == 1:
        return False
    lines = evidence.data_lines[-_VOTING_LINES:] + evidence.data_lines[:_VOTING_LINES]
    widths = {len(line.split()) for line in lines}
    names = [name for name in evidence.header.split("\t") if name.strip()]
    return len(widths) == 1 and (len(names) < 2 or len(names) in widths)


def _spaces_also_separate(evidence: _SeparatorEvidence) -> bool:
    """Return True if spaces separate columns as well as tabs, as in "Year Mnth Day rain / 2001 02 15→23.06".

    A cell must hold several whole numbers, and splitting on spaces must give the header and the data the same width.
    """
    last_line = evidence.data_lines[-1]
    text_cells = [cell for cell in last_line.split("\t") if cell_kind(clean_cell(cell)) is CellKind.TEXT]
    has_cell_of_several_numbers = any(all(map(str.isdigit, cell.split())) for cell in text_cells)
    return has_cell_of_several_numbers and len(evidence.header.split()) == len(last_line.split())


# Commas and spaces, which also occur inside numbers


def _could_be_one_number(line: str) -> bool:
    """Return True if the whole line is a valid number with no separate marker, such as "4,03" or "1 120"."""
    return _is_data_line(line, WHOLE_LINE) and not FOOTNOTE_MARKER.fullmatch(line.split()[-1])


def _choose_one_column_or_two(evidence: _SeparatorEvidence, separator: str, file_name: str) -> str:
    """Return WHOLE_LINE if lines such as "4,03" are single numbers, or the separator if they are two columns.

    The first test that gives an answer decides. Raise InputError if none does.
    """
    if separator == BLANKS:
        choice = _decide_by_rows(evidence, separator) or _decide_by_unit(evidence)
        advice = Message("If it is two columns, separate them with a comma. If it is one number, remove the space.")
    else:
        choice = (
            _decide_by_header_or_decimal_comma(evidence)
            or _decide_by_rows(evidence, separator)
            or _decide_by_decimal_point(evidence)
        )
        advice = Message("Give ", Option("--decimal", "comma"), " or ", Option("--decimal", "point"), ".")
    if choice is None:
        example = clean_cell(evidence.data_lines[0])
        raise InputError(f'{file_name}: "{example}" could be one number or two columns. ', advice)
    return choice


def _decide_by_header_or_decimal_comma(evidence: _SeparatorEvidence) -> str | None:
    """Return "," if the header is comma-separated, or else WHOLE_LINE for --decimal comma, or else None."""
    header = evidence.header
    if len(split_line(header, ",")) > 1 and ", " not in header:  # "year,flow", but not "Level, in metres"
        return ","
    return WHOLE_LINE if evidence.decimal == "comma" else None


def _decide_by_rows(evidence: _SeparatorEvidence, separator: str) -> str | None:
    """Return the separator if the first cells are a counter, WHOLE_LINE if there are signs of one column, or None.

    The signs of one column are a header with one name, and numbers that do not contain the separator.
    """
    name_count = len(split_line(evidence.header, separator)) if evidence.header else 0
    first_cells = [split_line(line, separator)[0] for line in evidence.data_lines]
    is_counter = _are_consecutive(first_cells)
    could_be_years = len(first_cells[-1]) == len("1871")
    if is_counter and (could_be_years or len(first_cells) >= _MIN_COUNTER_LENGTH):
        return separator
    if name_count == 1 or _has_numbers_without_separator(evidence):  # "level / 4,03", or "4,03 / 4"
        return WHOLE_LINE
    if is_counter and name_count > 1:  # "day flow / 1 120 / 2 963"
        return separator
    return None


def _decide_by_unit(evidence: _SeparatorEvidence) -> str | None:
    """Return BLANKS if the lines end in a unit, as "279 ms" does. The unit is then a column of its own."""
    has_units = _is_majority(bool(split_unit(clean_cell(line))[1]) for line in evidence.data_lines)
    return BLANKS if has_units else None


def _decide_by_decimal_point(evidence: _SeparatorEvidence) -> str | None:
    """Return None without --decimal point. With it, return WHOLE_LINE if all commas group thousands, or else ","."""
    if evidence.decimal != "point":
        return None
    if all(POINT_NUMBER.fullmatch(split_unit(clean_cell(line))[0]) for line in evidence.data_lines):
        return WHOLE_LINE
    return ","


def _has_numbers_without_separator(evidence: _SeparatorEvidence) -> bool:
    """Return True if more lines are valid as single numbers than are split by the separator."""
    return sum(_is_data_line(line, WHOLE_LINE) for line in evidence.all_lines) > len(evidence.data_lines)


def _are_consecutive(cells: list[str]) -> bool:
    """Return True if the cells mostly count up or down by one and seldom repeat, as years and row numbers do."""
    is_step_of_one = (a.isdecimal() and b.isdecimal() and abs(float(a) - float(b)) == 1 for a, b in pairwise(cells))
    return _is_majority(is_step_of_one) and len(set(cells)) > _MIN_DISTINCT_FRACTION * len(cells)


def _commas_are_inside_numbers(evidence: _SeparatorEvidence) -> bool:
    """Return True if the columns are space-separated and the commas belong to numbers: "year level / 1923 4,03"."""
    tokens = [token for line in evidence.data_lines[-_VOTING_LINES:] for token in line.split()]
    if not _is_majority(_is_number_without_outer_comma(token) for token in tokens if "," in token):
        return False
    if evidence.decimal == "comma":
        return True
    if evidence.header:
        return "," not in evidence.header
    return all(cell_kind(token) is not CellKind.TEXT for token in tokens)


def _is_number_without_outer_comma(token: str) -> bool:
    """Return True for a number that neither starts nor ends with a comma. In "1923, 4" the comma is a separator."""
    return cell_kind(token) is CellKind.NUMBER and token == token.strip(",")
