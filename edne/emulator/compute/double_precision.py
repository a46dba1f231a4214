"""The program's tables and curves with correct digits, computed in double precision instead of 7094 arithmetic."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from edne.common.arrays import Reals
from edne.emulator.compute.curves import Curve, point_count
from edne.emulator.compute.tables import TableValues, computed_rank_count
from edne.emulator.reader.deck import Case
from edne.ibm7094.input_conversion import nearest_word
from edne.ibm7094.output_conversion import FIELD, Fields, format_fields
from edne.theory.distribution import Exceedances

_SMALLEST_NORMAL = np.finfo(np.float64).tiny
_TIE_NUDGE = 1 + 4e-15  # makes an exact tie round up, even if it was computed a few bits too small


def exceedance_distribution(past: int, rank: float | Reals, future: int) -> Exceedances:
    """Return the distribution of how many of `future` trials exceed the `rank`-th largest of `past` observations."""
    return Exceedances(past, rank, future)


def tables(case: Case) -> Iterator[TableValues]:
    """Yield a case's tables in double precision, ordered by L and then N."""
    for past, future in product(case.pasts, case.futures):
        ranks = np.arange(1.0, past + 1)
        upper_half = _probabilities_by_count(past, ranks[: computed_rank_count(past)], future)
        distribution = exceedance_distribution(past, ranks, future)
        yield TableValues(past, future, upper_half, distribution.mean(), distribution.std(), arithmetic="double")


def curves(case: Case) -> Iterator[Curve]:
    """Yield a case's curves in double precision, ordered by L, then N, then the count.

    Each curve has as many points as the 7094 printed, but its ranks use the step as typed, not as rounded to a word.
    """
    step_word = nearest_word(case.step)
    step_numerator, step_denominator = case.step.as_integer_ratio()  # so that ten steps of .1 are exactly 1
    for past, future in product(case.pasts, case.futures):
        points = np.arange(point_count(past, step_word))
        ranks = np.minimum(1 + points * float(step_numerator) / float(step_denominator), past)
        for count, probability in enumerate(_probabilities_by_count(past, ranks, future)):
            yield Curve(past, future, count, ranks, probability)


def write_reals(values: Reals) -> Fields:
    """Format non-negative doubles as E17.8 fields, without the first (blank) column.

    A three-digit exponent uses up a leading blank, so that the field keeps both its "E" and its width.
    """
    exponents = np.floor(np.log10(np.where(values == 0, 0.1, values))).astype(np.intp) + 1
    digits = np.floor(values / 10.0**exponents * 1e8 * _TIE_NUDGE + 0.5).astype(np.intp)
    carried = digits == 10**8
    digits[carried] //= 10
    exponents += carried

    hundreds, rest = np.divmod(np.abs(exponents), 100)
    fields = format_fields(digits, np.sign(exponents) * rest)
    columns = fields.view(np.uint8).reshape(-1, FIELD.itemsize)
    # To make room for a third exponent digit, shift everything up to the "E" one column to the left.
    wide = np.flatnonzero(hundreds)
    columns[wide, :-4] = columns[wide, 1:-3]
    columns[wide, -4] = ord("-")
    columns[wide, -3] = ord("0") + hundreds[wide]
    return fields


def _probabilities_by_count(past: int, ranks: Reals, future: int) -> Reals:
    """Return the probability of each number of exceedances at each rank, indexed [count, rank].

    Subnormal values are set to zero, because they would print with wrong digits.
    """
    probability = exceedance_distribution(past, ranks, future).pmf(np.arange(future + 1)[:, None])
    return np.where(probability < _SMALLEST_NORMAL, 0, probability)
