"""Detect flat lines: a sensor that stuck at the most extreme value, or a year that was filled with a constant.

Dry seasons, coarse rounding and natural limits, such as 100% humidity, also give constant values. So each test compares
the constant stretch with the rest of the same record.
"""

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.records.iid_checks import is_sorted

# These thresholds are heuristics.
_MIN_RUN_LENGTH = 8
_MIN_RATIO_TO_OTHER_RUNS = 5
_MIN_OTHER_RUNS = 10
_MAX_RUNS_AT_EXTREME = 3  # A value that is reached more often is a natural limit.
_LOW_QUANTILE = 0.1  # A run that starts from among this fraction of the values was approached gradually.
_MIN_GAP_ABOVE_ZERO = 0.1  # As a fraction of the median.

_MIN_READINGS_PER_YEAR = 4
_MIN_OTHER_YEARS = 3
_MIN_STANDARD_DEVIATIONS = 4


def find_flat_run(values: Reals, sign: int) -> Indices:
    """Return the positions of a suspiciously long run at the maximum (the minimum, if `sign` is -1), if there is one.

    The values must be in time order. The run must be over five times as long as any run of another value on the same
    side of the median, which allows for rounding. It must also have at least eight values. No run is reported if the
    extreme is reached more than three times, if the run may be a dry spell, or if the values are sorted, which makes
    all ties adjacent.
    """
    no_run = np.arange(0)
    is_extreme = values == (values.max() if sign > 0 else values.min())
    if np.count_nonzero(is_extreme) < _MIN_RUN_LENGTH:
        return no_run
    edges = np.flatnonzero(np.diff(is_extreme, prepend=False, append=False))
    starts = edges[::2]
    lengths = edges[1::2] - starts
    start = int(starts[lengths.argmax()])
    length = int(lengths.max())
    if length < _MIN_RUN_LENGTH or len(starts) > _MAX_RUNS_AT_EXTREME or is_sorted(values):
        return no_run

    maxima = values * (sign / 4)  # Scaling prevents overflow.
    others = maxima[~is_extreme]
    run_starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    run_lengths = np.diff(run_starts, append=len(values))
    is_comparable = ~is_extreme[run_starts] & (maxima[run_starts] > np.median(others))
    other_lengths = run_lengths[is_comparable]
    if len(other_lengths) < _MIN_OTHER_RUNS or length <= _MIN_RATIO_TO_OTHER_RUNS * other_lengths.max():
        return no_run
    is_nearest_to_zero = maxima[start] <= 0
    if is_nearest_to_zero and _may_be_dry_spell(-maxima, -others, start, len(starts)):
        return no_run
    return np.arange(start, start + length)


def _may_be_dry_spell(values: Reals, others: Reals, start: int, run_count: int) -> bool:
    """Return True if a run at the minimum of non-negative values may be natural, as when a river dries up.

    The run begins at `start`, `others` are the values above the minimum, and the minimum has `run_count` runs. A river
    recedes gradually to its minimum. Rain stops abruptly, but zero then recurs or is close to the smallest amounts.
    """
    if start == 0 or values[start - 1] <= np.quantile(others, _LOW_QUANTILE):
        return True
    if values[start] != 0:
        return False
    return run_count > 1 or bool(others.min() < _MIN_GAP_ABOVE_ZERO * np.median(others))


def find_constant_years(values: Reals, years: Indices, complete_years: Indices) -> Indices:
    """Return the index of the first observation of each complete year that is suspiciously constant.

    `years` gives the year of each value. An ephemeral river can be dry for a whole year. So, in the years that vary,
    the fraction of readings that differ from the constant must be over four standard deviations above zero.
    At least three years, and at least two thirds of the complete years, must vary.
    """
    counts = np.bincount(years)
    any_value = np.zeros(len(counts))
    any_value[years] = values
    is_constant = np.bincount(years, values != any_value[years]) == 0
    candidates = complete_years[counts[complete_years] >= _MIN_READINGS_PER_YEAR]
    constant_years = candidates[is_constant[candidates]]
    varying_years = candidates[~is_constant[candidates]]
    if len(varying_years) < max(_MIN_OTHER_YEARS, 2 * len(constant_years)):
        return np.arange(0)

    suspect_years: list[int] = []
    for constant in np.unique(any_value[constant_years]):
        differing = np.bincount(years, values != constant)[varying_years] / counts[varying_years]
        if differing.mean() > _MIN_STANDARD_DEVIATIONS * differing.std(ddof=1):
            suspect_years += constant_years[any_value[constant_years] == constant].tolist()
    return np.array([np.argmax(years == year) for year in sorted(suspect_years)], np.intp)
