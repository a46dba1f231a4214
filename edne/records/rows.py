"""Lines of text as rows of cells."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from edne.errors import InputError
from edne.records.cells import tidy

BLANKS = " "
WHOLE_LINE = ""
CELL_BORDERS = "cell borders"  # in a workbook

_LONGEST_ROW = 30  # lines, where a quoted cell holds line breaks
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
# But #N/A, #DIV/0! and #### are a spreadsheet's cells.
_COMMENT = re.compile(r' *"?(?:#(?![A-Z/0]{2,6}[!?]|N/?A\b|#{3,}\s*$)|//)')


class Row(NamedTuple):
    """A comment or an empty row has no cells."""

    line: int
    cells: list[str]
    text: str = ""


def rows_of(lines: list[str], separator: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        cells = [] if is_comment(line) else split(line, separator)
        yield Row(number, cells if any(cells) else [], line)


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def split(line: str, separator: str) -> list[str]:
    if separator == BLANKS:
        cells = [quoted or bare for quoted, bare in _WORD.findall(line)] if '"' in line else line.split()
    elif separator == WHOLE_LINE:
        cells = [re.sub(r'^\s*"([^"]*)"\s*$', r"\1", line) if '"' in line else line]
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return list(map(str.strip if line.isascii() else tidy, cells))


def join_quoted_lines(lines: list[str], name: str) -> list[str]:
    """Move each row that a quoted cell spreads over several lines onto its first. Returns a note if there were any."""
    joined = []
    for first, line in enumerate(lines):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and not is_comment(line):
            ahead = range(first + 1, min(first + _LONGEST_ROW, len(lines)))
            last = next((index for index in ahead if lines[index].count('"') % 2), None)
            if last is None or re.match(r'[^"]*[,;\t|] *"', lines[last]):  # a ditto mark, or another cell opening
                raise InputError(f"{name}, line {first + 1}: a quotation mark opens a cell, and none closes it")
            lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)
            joined.append(f"lines {first + 1}-{last + 1}")
    more = f" (and likewise {len(joined) - 1} more)" if len(joined) > 1 else ""
    return [f"{joined[0]} are read as one row, because a quoted cell spans them{more}"] if joined else []
