"""Detection of patterns in the differing values of a table or curve that point to one particular bug in a port."""

from decimal import Decimal
from math import isclose

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import NEGLIGIBLE, Pattern
from edne.compare.parsing.printed_numbers import parse_cell
from edne.compare.parsing.sections import PrintedTable, Section
from edne.ibm7094.input_conversion import nearest_word
from edne.ibm7094.output_conversion import write_reals

_LAST_DIGIT_STEP = 1.1e-7  # a bound on the relative size of one unit in the eighth digit


def detect_pattern(a: Section, b: Section, cell_indices: NDArray[np.intp]) -> Pattern:
    """Return the known pattern that explains all these differing cells of two sections, or `Pattern.NONE`."""
    if all(_is_rounding_tie(a.cells[index], b.cells[index]) for index in cell_indices):
        return Pattern.TIES
    if isinstance(a, PrintedTable) and all(_is_mirrored_middle(a, int(i), b.cells[i]) for i in cell_indices):
        return Pattern.MIRRORED_MIDDLE
    return Pattern.NONE


def _is_rounding_tie(expected_cell: bytes, actual_cell: bytes) -> bool:
    """Return True if two cells are the two roundings of a 7094 number that lies exactly halfway between them.

    The expected cell must be the rounding that the 7094 prints.
    """
    expected = parse_cell(expected_cell)
    actual = parse_cell(actual_cell)
    if not (NEGLIGIBLE < expected < 1 / NEGLIGIBLE and isclose(expected, actual, rel_tol=_LAST_DIGIT_STEP)):
        return False
    halfway = (Decimal(repr(expected)) + Decimal(repr(actual))) / 2
    digits = halfway.normalize().as_tuple().digits
    if len(digits) != 9 or digits[-1] != 5:  # a tie has the eight printed digits, followed by a 5
        return False
    word = nearest_word(halfway)
    if word != halfway:
        return False
    printed_by_7094 = write_reals(np.array([word]))[0]
    return parse_cell(printed_by_7094) == expected


def _is_mirrored_middle(table: PrintedTable, cell_index: int, actual_cell: bytes) -> bool:
    """Return True if a cell is in row k of the table's middle rank, and `actual_cell` has the value of row N - k."""
    place = table.place(cell_index)
    if 2 * place.rank != table.past + 1 or not place.row.isdigit():
        return False
    mirrored_cell = table.grid[table.future - int(place.row), place.rank - 1]
    return parse_cell(actual_cell) == parse_cell(mirrored_cell)
