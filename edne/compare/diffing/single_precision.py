"""The differences from the 7094 that IEEE single precision can cause in a port whose formulas are correct."""

from math import prod

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import MAX_ROUNDING_ERROR
from edne.compare.parsing.printed_numbers import parse_cell, parse_cells
from edne.compare.parsing.sections import PrintedCurve, Section

_EPSILON = 2.0**-23
_SMALLEST_NORMAL = 2.0**-126
_FLUSH_MARGIN = 1.001  # A value just above the smallest normal number may round to just below it.


def rounding_limit(section: Section) -> float:
    """Return the largest relative difference in a table or curve that counts as a rounding error.

    A long curve with fractional ranks gets a higher limit. Near x = L, its factors L - x + j, for j from 1 to N, come
    from subtracting numbers as large as L + N. Each factor inherits the absolute rounding error of those numbers.
    """
    if not (isinstance(section, PrintedCurve) and section.subject):
        return MAX_ROUNDING_ERROR
    ranks = parse_cells(section.cells[::2])
    if np.allclose(ranks, np.round(ranks), rtol=1e-12, atol=0):
        return MAX_ROUNDING_ERROR
    past, future, _ = section.subject
    amplification = (past + future) * sum(1 / j for j in range(1, future + 1))
    return max(MAX_ROUNDING_ERROR, _EPSILON * amplification)


def count_flushed_to_zero(expected: Section, actual: Section, cell_indices: NDArray[np.intp]) -> int:
    """Return how many of these cells are zero in `actual`, and pass through a subnormal number in single precision."""
    zeros = cell_indices[parse_cells(actual.cells[cell_indices]) == 0]
    return sum(0 < _smallest_intermediate(expected, int(index)) < _FLUSH_MARGIN * _SMALLEST_NORMAL for index in zeros)


def _smallest_intermediate(section: Section, cell_index: int) -> float:
    """Return a cell's value or, for a point of a curve, its factor FAC2 if that is smaller."""
    value = parse_cell(section.cells[cell_index])
    is_curve_probability = isinstance(section, PrintedCurve) and cell_index % 2 == 1
    if not (is_curve_probability and section.subject):
        return value
    past, future, count = section.subject
    rank = parse_cell(section.cells[cell_index - 1])
    fac1 = prod((future - j + 1) * (rank + j - 1) / (j * (past + future - j + 1)) for j in range(1, count + 1))
    return value / max(fac1, 1)
