"""What the differing values of a table or curve have in common, where that points to one slip."""

from decimal import Decimal
from math import isclose

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import NEGLIGIBLE, Pattern
from edne.compare.parsing.printed_numbers import value
from edne.compare.parsing.sections import PrintedTable, Section
from edne.ibm7094.input_conversion import nearest_word
from edne.ibm7094.output_conversion import write_reals

_ONE_DIGIT = 1.1e-7  # relative: the most that a step in the eighth digit can be


def pattern_of(a: Section, b: Section, cells: NDArray[np.intp]) -> Pattern:
    if all(_is_tie(a.cells[cell], b.cells[cell]) for cell in cells):
        return Pattern.TIES
    if isinstance(a, PrintedTable) and all(_is_mirrored_middle(a, int(cell), b.cells[cell]) for cell in cells):
        return Pattern.MIRRORED_MIDDLE
    return Pattern.NONE


def _is_tie(expected: bytes, found: bytes) -> bool:
    """Whether they are the two roundings of the word halfway between them, and the first is the 7094's."""
    first, second = value(expected), value(found)
    if not (NEGLIGIBLE < first < 1 / NEGLIGIBLE and isclose(first, second, rel_tol=_ONE_DIGIT)):
        return False
    halfway = (Decimal(repr(first)) + Decimal(repr(second))) / 2
    digits = halfway.normalize().as_tuple().digits
    if len(digits) != 9 or digits[-1] != 5:
        return False
    word = nearest_word(halfway)
    return word == halfway and value(write_reals(np.array([word]))[0]) == first


def _is_mirrored_middle(table: PrintedTable, cell: int, found: bytes) -> bool:
    """Whether the cell is a probability of the middle rank, and `found` belongs in row N - k."""
    place = table.place(cell)
    if 2 * place.rank != table.past + 1 or not place.row.isdigit():
        return False
    return value(found) == value(table.grid[table.future - int(place.row), place.rank - 1])
