"""Detect gross outliers: a few values so far from the rest that they may be mistakes or missing-value codes."""

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.records.record import Record

# These thresholds are heuristics.
_MIN_VALUES = 10
_MAX_OUTLIERS = 5
_VALUES_PER_OUTLIER = 20
_MAX_OUTLIERS_AMONG_FEW_EXTREMES = 3
_EXTREMES_PER_OUTLIER = 5
DISTANCE_RATIO = 10
_MIN_LOG_GAP_TO_SPREAD = 2.5

_MAX_BLOCKS = 1000


def find_outliers(values: Reals, min_allowance: int = 1) -> Indices:
    """Return the indices of the outliers, starting with the farthest from the median.

    The values are ordered by decreasing distance from the median. If a distance is over ten times the next one, and the
    next is not zero, that value and all before it are outliers. There can be one outlier for every 20 values, with a
    minimum of `min_allowance` and a maximum of five. Fewer than ten values have no outliers.
    """
    if len(values) < _MIN_VALUES or _too_spread_for_outliers(values):
        return np.arange(0)
    scaled = values / (4 * DISTANCE_RATIO)  # Scaling prevents overflow.
    distances = np.abs(scaled - np.median(scaled))
    max_outliers = min(_MAX_OUTLIERS, max(min_allowance, len(values) // _VALUES_PER_OUTLIER))
    candidates = np.argpartition(distances, -max_outliers - 1)[-max_outliers - 1 :]
    candidates = candidates[np.argsort(-distances[candidates], kind="stable")]
    candidate_distances = distances[candidates[:-1]]
    next_distances = distances[candidates[1:]]
    jumps = np.flatnonzero((candidate_distances > DISTANCE_RATIO * next_distances) & (next_distances > 0))
    outlier_count = jumps.max(initial=-1) + 1
    return candidates[:outlier_count]


def _too_spread_for_outliers(values: Reals) -> bool:
    """Return True if a quick test, which needs no median, proves that there are no outliers.

    If there is an outlier, all but five of the values lie within a fifth of the range. The minima and maxima of blocks
    of values are usually enough to disprove that.
    """
    block_starts = np.arange(0, len(values), len(values) // _MAX_BLOCKS + 1)
    minima = np.sort(np.minimum.reduceat(values, block_starts)) / DISTANCE_RATIO  # Scaling prevents overflow.
    maxima = np.sort(np.maximum.reduceat(values, block_starts)) / DISTANCE_RATIO
    trimmed_range = maxima[-1 - _MAX_OUTLIERS] - minima[_MAX_OUTLIERS]
    full_range = maxima[-1] - minima[0]
    return bool(trimmed_range > 2 * full_range / DISTANCE_RATIO)


def find_outliers_in_tail(record: Record, sign: int, min_allowance: int = 1) -> Indices:
    """Return the indices of the outliers above the median if `sign` is 1, or below it if `sign` is -1.

    A value censored towards the median is excluded: "<900" is not a high outlier.
    """
    outliers = find_outliers(record.values, min_allowance)
    if not len(outliers):
        return outliers
    is_in_tail = sign * record.values[outliers] > sign * np.median(record.values)
    return outliers[is_in_tail & (sign * record.censoring[outliers] >= 0)]


def find_outliers_among_extremes(extremes: Record, sign: int) -> Indices:
    """Return the indices of the outliers among annual extremes or peaks that a heavy tail cannot explain.

    A fault that lasts across New Year spoils two annual extremes, which would mask each other. So even a short record
    may have one outlier for every five extremes, up to three. The largest group that passes both tests is returned.
    """
    largest_group = min(_MAX_OUTLIERS_AMONG_FEW_EXTREMES, len(extremes.values) // _EXTREMES_PER_OUTLIER)
    for allowance in range(largest_group, 0, -1):
        outliers = find_outliers_in_tail(extremes, sign, allowance)
        if len(outliers) and _is_beyond_heavy_tail(sign * extremes.values, outliers):
            return outliers
    return np.arange(0)


def _is_beyond_heavy_tail(maxima: Reals, outliers: Indices) -> bool:
    """Return True if the outliers among annual maxima or peaks are too large to come from a heavy tail.

    A real flood can be ten times any other on a river whose floods already differ by orders of magnitude. So, on a
    logarithmic scale, the gap below the outliers must be over 2.5 times the spread of the other maxima, from their
    lower quartile to their largest. If that quartile is negative, there is no such scale and the result is True.
    """
    others = np.delete(maxima, outliers)
    lower_quartile = np.sort(others)[len(others) // 4]
    if lower_quartile <= 0:
        return bool(lower_quartile < 0)
    gap = np.log(maxima[outliers].min()) - np.log(others.max())
    spread = np.log(others.max()) - np.log(lower_quartile)
    return bool(gap > _MIN_LOG_GAP_TO_SPREAD * spread)
