"""Cells that are text but stand for numbers: the words that --zero names, and numbers with a unit, such as "279 ms".

The layout rules tell data from titles, headers and footers by their numbers, so they would take a last row of "no rain"
for a footer. They are therefore given a copy of the grid in which such cells are plain numbers of the same length.
"""

import re
from dataclasses import replace

from edne.common.arrays import Indices
from edne.tabular.layout.body_shape import MAX_ROWS_SEARCHED
from edne.tabular.options import ReadOptions
from edne.tabular.parsing.cells import CellKind, cell_kind, split_unit
from edne.tabular.parsing.column import QUOTED_SEPARATOR
from edne.tabular.parsing.grid import Grid

_ROWS_SAMPLED_FOR_UNITS = 50


def with_plain_numbers(grid: Grid, rows: Indices, options: ReadOptions) -> Grid:
    """Return a grid with the same cell boundaries, in which words for zero are zeros and units are blank."""
    boundary = b"[%s\n]" % re.escape(grid.separator.encode())
    cell_end = rb"(?= *%s)" % boundary
    data = grid.data
    for unit in _units_to_blank(grid, rows):
        text = re.escape(unit.encode())
        # The unit comes first in the pattern, because a search for a literal is many times faster.
        after_number = rb"%s(?:(?<=[0-9]%s)|(?<=[0-9] %s))" % (text, text, text)
        data = re.sub(after_number + cell_end, b" " * len(unit.encode()), data)
    for word in options.zero_texts:
        if cell_kind(word) is CellKind.TEXT:
            whole_cell = rb"(%s *)(%s)%s" % (boundary, _any_spelling(word), cell_end)
            data = re.sub(whole_cell, lambda match: match[1] + b"0".rjust(len(match[2])), data)
    return grid if data is grid.data else replace(grid, data=data)


def _units_to_blank(grid: Grid, rows: Indices) -> set[str]:
    """Return the units in a sample of rows, if the rows whose numbers all have units outnumber those with a plain one.

    Where the rows have plain numbers too, those already reveal the layout, and "10 m" may be a column's name.
    """
    sample = grid.rows(rows[:MAX_ROWS_SEARCHED][-_ROWS_SAMPLED_FOR_UNITS:])
    without_numbers = [row for row in sample if not row.has_kind(CellKind.NUMBER)]
    units_by_row = [{split_unit(cell)[1] for cell in row.cells} - {""} for row in without_numbers]
    if sum(map(bool, units_by_row)) <= len(sample) - len(without_numbers):
        return set()
    return set().union(*units_by_row)


def _any_spelling(word: str) -> bytes:
    """Return a pattern for a word's bytes in any case, with any spacing, and with any separator in it quoted."""
    parts = []
    for character in " ".join(word.split()):
        spellings = {character, character.lower(), character.upper()}
        if not character.isalnum():
            spellings.add(QUOTED_SEPARATOR)
        alternatives = b"|".join(re.escape(spelling.encode()) for spelling in sorted(spellings))
        parts.append(b"(?:%s)%s" % (alternatives, b"+" if character == " " else b""))
    return b"".join(parts)
