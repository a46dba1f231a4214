"""The program's tables and curves with correct digits, from the theory. Nothing here imitates the 7094."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from edne.common.arrays import Reals
from edne.emulator.compute.curves import Curve, point_count
from edne.emulator.compute.tables import TableValues, computed_ranks
from edne.emulator.reader.deck import Case
from edne.ibm7094.input_conversion import nearest_word
from edne.ibm7094.output_conversion import FIELD, Fields, format_fields
from edne.theory.distribution import Exceedances

_SMALLEST_NORMAL = np.finfo(np.float64).tiny
_NUDGE = 1 + 4e-15  # a true tie rounds up, even if it was computed a few bits short


def law(past: int, rank: float | Reals, future: int) -> Exceedances:
    return Exceedances(past, rank, future)


def tables(case: Case) -> Iterator[TableValues]:
    for past, future in product(case.pasts, case.futures):
        ranks = np.arange(1.0, past + 1)
        upper_half = _by_count(past, ranks[: computed_ranks(past)], future)
        whole = law(past, ranks, future)
        yield TableValues(past, future, upper_half, whole.mean(), whole.std(), arithmetic="double")


def curves(case: Case) -> Iterator[Curve]:
    """A case's curves, with as many points as the 7094 printed, but at the step as it was typed."""
    word = nearest_word(case.step)
    top, bottom = case.step.as_integer_ratio()  # so that ten steps of .1 are exactly 1
    for past, future in product(case.pasts, case.futures):
        points = np.arange(point_count(past, word))
        ranks = np.minimum(1 + points * float(top) / float(bottom), past)
        for count, probability in enumerate(_by_count(past, ranks, future)):
            yield Curve(past, future, count, ranks, probability)


def write_reals(values: Reals) -> Fields:
    """Doubles under E17.8. A three-digit exponent takes a leading blank, and so keeps both its E and the column."""
    exponents = np.floor(np.log10(np.where(values == 0, 0.1, values))).astype(np.intp) + 1
    digits = np.floor(values / 10.0**exponents * 1e8 * _NUDGE + 0.5).astype(np.intp)
    carried = digits == 10**8
    digits[carried] //= 10
    exponents += carried

    hundreds, rest = np.divmod(np.abs(exponents), 100)
    fields = format_fields(digits, np.sign(exponents) * rest)
    columns = fields.view(np.uint8).reshape(-1, FIELD.itemsize)
    wide = np.flatnonzero(hundreds)
    columns[wide, :-4] = columns[wide, 1:-3]
    columns[wide, -4], columns[wide, -3] = ord("-"), ord("0") + hundreds[wide]
    return fields


def _by_count(past: int, ranks: Reals, future: int) -> Reals:
    """The chances, as [count, rank]. Subnormal doubles would print wrong digits, so they become zero."""
    probability = law(past, ranks, future).pmf(np.arange(future + 1)[:, None])
    return np.where(probability < _SMALLEST_NORMAL, 0, probability)
