"""Tables and curves computed by `listing.py`, converted to the NumPy arrays that the printer takes."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from edne.emulator.compute import listing
from edne.emulator.compute.curves import Curve
from edne.emulator.compute.fortran import Array, Subscripts, do
from edne.emulator.compute.tables import TableValues
from edne.emulator.reader.deck import Case
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.input_conversion import nearest_word


def tables(case: Case) -> Iterator[TableValues]:
    """Yield a case's tables, computed one value at a time by the FORTRAN transcription."""
    # These tables include every rank, so the printer has none to fill in by symmetry.
    for past, future in product(case.pasts, case.futures):  # DO 800
        probabilities, means, deviations = listing.table(past, future)
        ranks = list(do(1, past))
        rows = [_to_numpy(probabilities, [(rank, row) for rank in ranks]) for row in do(1, future + 1)]
        yield TableValues(past, future, np.array(rows), _to_numpy(means, ranks), _to_numpy(deviations, ranks))


def curves(case: Case) -> Iterator[Curve]:
    """Yield a case's curves, computed one value at a time by the FORTRAN transcription."""
    for past, future in product(case.pasts, case.futures):  # DO 900
        for count, points, ranks, probabilities in listing.curves(past, future, nearest_word(case.step)):
            yield Curve(past, future, count, _to_numpy(ranks, do(1, points)), _to_numpy(probabilities, do(1, points)))


def _to_numpy(array: Array, subscripts: Iterable[Subscripts]) -> Words:
    """Return the values of the given elements of a FORTRAN array, as a NumPy array."""
    return np.array([array[subscript].value for subscript in subscripts], np.float64)
