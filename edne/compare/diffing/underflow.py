"""The cells of a deck's printout in which the 7094 underflowed to zero, and what a correct port may print there."""

import sys

import numpy as np

from edne.common.arrays import Reals
from edne.compare.parsing.sections import PrintedCurve, PrintedTable, Section
from edne.emulator.program import Run
from edne.emulator.reader.deck import Deck

# A port's single precision underflows gradually. Its last numbers have only one or two significant bits, so they can
# round to well above the true value. The size of this allowance is a heuristic.
_MAX_RATIO_TO_TRUE_VALUE = 10


class UnderflowBounds:
    """Upper bounds on the cells in which the 7094 underflows, from running a deck in 7094 and in double precision.

    Sections must be requested in printed order, and nothing is computed until then. The constructor raises InputError
    for a deck that exceeds the 7094's limits.
    """

    def __init__(self, deck: Deck) -> None:
        emulated = Run(deck)
        accurate = Run(deck, "double")
        self._tables = zip(emulated.tables(), accurate.tables(), strict=True)
        self._curves = zip(emulated.curves(), accurate.curves(), strict=True)

    def upper_bounds(self, section: Section) -> Reals:
        """Return the largest acceptable value of each cell, in printed order, with NaN where there was no underflow."""
        if isinstance(section, PrintedTable):
            return self._table_bounds(section)
        return self._curve_bounds(section)

    def _table_bounds(self, table: PrintedTable) -> Reals:
        """Advance to the deck's next table with this L and N, and return its bounds (all NaN if there is none)."""
        bounds = np.full(table.grid.shape, np.nan)
        for emulated, accurate in self._tables:
            if (emulated.past, emulated.future) == (table.past, table.future):
                # The last two rows are MEAN and SDEV.
                bounds[:-2] = _bounds_where_zero(emulated.probability.T, accurate.probability.T)
                break
        return table.flatten_in_printed_order(bounds)

    def _curve_bounds(self, curve: PrintedCurve) -> Reals:
        """Advance to the deck's curve with this number, and return its bounds (all NaN unless the lengths agree)."""
        bounds = np.full(curve.grid.shape, np.nan)
        for emulated, accurate in self._curves:
            if emulated.number == curve.number:
                if len(bounds) == 2 * len(emulated.rank):
                    bounds[1::2] = _bounds_where_zero(emulated.probability, accurate.probability)
                break
        return bounds


def _bounds_where_zero(emulated: Reals, accurate: Reals) -> Reals:
    """Return ten times the accurate value wherever the emulated 7094 gives zero, and NaN elsewhere."""
    # The accurate value may itself have underflowed, below the smallest normal double.
    return np.where(emulated == 0, _MAX_RATIO_TO_TRUE_VALUE * np.maximum(accurate, sys.float_info.min), np.nan)
