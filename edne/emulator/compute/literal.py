"""The results of `listing.py`, gathered for the printer."""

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
    # They have every rank, so the printer's own mirror has nothing left to fill.
    for past, future in product(case.pasts, case.futures):  # DO 800
        chances, means, deviations = listing.table(past, future)
        ranks = list(do(1, past))
        rows = [_values(chances, [(rank, row) for rank in ranks]) for row in do(1, future + 1)]
        yield TableValues(past, future, np.array(rows), _values(means, ranks), _values(deviations, ranks))


def curves(case: Case) -> Iterator[Curve]:
    for past, future in product(case.pasts, case.futures):  # DO 900
        for count, points, ranks, chances in listing.curves(past, future, nearest_word(case.step)):
            yield Curve(past, future, count, _values(ranks, do(1, points)), _values(chances, do(1, points)))


def _values(array: Array, subscripts: Iterable[Subscripts]) -> Words:
    return np.array([array[each].value for each in subscripts], np.float64)
