"""The cells of a deck's printout in which the 7094 underflowed to zero, and what a right port may print there."""

import sys

import numpy as np

from edne.common.arrays import Reals
from edne.compare.parsing.sections import PrintedTable, Section
from edne.emulator.program import Run
from edne.emulator.reader.deck import Deck

# Single precision fades out through numbers of a bit or two, which can round to well above the true value.
_TIMES_TRUE = 10


class Underflows:
    """Where the 7094 underflowed on a deck. Raises InputError for a deck beyond it.

    Ask in the order printed. Nothing is computed until then.
    """

    def __init__(self, deck: Deck) -> None:
        printed, true = Run(deck), Run(deck, "double")
        self._tables = zip(printed.tables(), true.tables(), strict=True)
        self._curves = zip(printed.curves(), true.curves(), strict=True)

    def ceilings(self, section: Section) -> Reals:
        """The most that each cell may hold, or NaN where the 7094 did not underflow."""
        ceilings = np.full(section.grid.shape, np.nan)
        if isinstance(section, PrintedTable):
            size = section.past, section.future
            if tables := next((pair for pair in self._tables if (pair[0].past, pair[0].future) == size), None):
                ceilings[:-2] = _ceilings(*(table.probability.T for table in tables))
            return section.in_printed_order(ceilings)
        curves = next((pair for pair in self._curves if pair[0].number == section.number), None)
        if curves and len(ceilings) == 2 * len(curves[0].rank):
            ceilings[1::2] = _ceilings(*(curve.probability for curve in curves))
        return ceilings


def _ceilings(printed: Reals, true: Reals) -> Reals:
    # The true value may itself have underflowed, below the least normal double.
    return np.where(printed == 0, _TIMES_TRUE * np.maximum(true, sys.float_info.min), np.nan)
