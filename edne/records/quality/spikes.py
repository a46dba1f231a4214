"""Detect a spike: a single reading that leaps away from both of its neighbours in an otherwise smooth series.

A flash flood can rise as fast as a spike, but it leaves a recession behind it. Daily rainfall is not smooth. The test
uses only differences between values, so it does not depend on the unit or the datum.
"""

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.records.iid_checks import mid_ranks
from edne.records.quality.series import OrderedSeries

# These thresholds are heuristics.
_MIN_VALUES = 50
_MIN_RANK_AUTOCORRELATION = 0.8  # An hourly semidiurnal tide has about 0.87.
_ROUGHNESS_QUANTILE = 0.9
_MIN_JUMP_TO_ROUGHNESS = 10
_MIN_JUMP_TO_DISTURBANCE = 30
_ORDINARY_STEPS = 2  # A change of up to this many median steps is no disturbance.
_MAX_INTERVALS_TO_NEIGHBOUR = 3
_MIN_DRY_FRACTION = 0.02
_PEAKS_COMPARED = 20
_MAX_SPIKES = 5  # If more of the sharpest peaks look like spikes, such peaks are normal for the series.

_MAX_SAMPLE = 5000  # This many readings are enough to estimate the smoothness of a long series.


def find_spike(series: OrderedSeries, sign: int) -> int | None:
    """Return the position of the maximum (the minimum, if `sign` is -1) if it is a spike, and otherwise None.

    In a series of 50 or more values, the maximum is a spike if all of these hold:

    - It has a reading on each side, no more than three sampling intervals away.
    - Its jump above both neighbours is over ten times the 90th percentile of the readings' distances from the midpoint
      of their neighbours.
    - The jump is over 30 times any unusual change in the two readings on each side, which excludes a flash flood.
    - It does not rise from a dry channel, that is, from a minimum that over 2% of the readings share.
    - The lag-1 autocorrelation of the ranks is at least 0.8, which excludes daily rainfall.
    - At most five of the 20 sharpest peaks also look like spikes.
    """
    count = len(series.values)
    position = int(series.values.argmax() if sign > 0 else series.values.argmin())
    if count < _MIN_VALUES or not _has_close_neighbours(series, position):
        return None
    values = series.values * (sign / 256)  # Scaling prevents overflow.
    sample = np.arange(1, count - 1, count // _MAX_SAMPLE + 1)
    median_step = _nonzero_quantile(values[sample] - values[sample - 1], 0.5)
    midpoints = (values[sample - 1] + values[sample + 1]) / 2
    roughness = _nonzero_quantile(values[sample] - midpoints, _ROUGHNESS_QUANTILE)

    if not _looks_like_spike(values, np.array([position]), roughness, median_step)[0]:
        return None
    is_dry = values == values.min()
    if is_dry[position - 1] and is_dry.mean() > _MIN_DRY_FRACTION:  # A flood in a dry channel may last one reading.
        return None
    if _rank_correlation(values[sample - 1], values[sample]) < _MIN_RANK_AUTOCORRELATION:
        return None
    interior = np.arange(1, count - 1)
    sharpest = interior[np.argpartition(_jumps(values, interior), -_PEAKS_COMPARED)[-_PEAKS_COMPARED:]]
    if np.count_nonzero(_looks_like_spike(values, sharpest, roughness, median_step)) > _MAX_SPIKES:
        return None
    return position


def _has_close_neighbours(series: OrderedSeries, position: int) -> bool:
    """Return True if there is a reading on each side, with no long gap in which a real event could rise or recede."""
    if not 0 < position < len(series.values) - 1:
        return False
    if series.seconds is None:
        return True
    longest_wait = np.diff(series.seconds[position - 1 : position + 2]).max()
    return bool(longest_wait <= _MAX_INTERVALS_TO_NEIGHBOUR * series.sampling_interval)


def _jumps(values: Reals, positions: Indices) -> Reals:
    """Return the height of each of these values above its larger neighbour."""
    jumps: Reals = values[positions] - np.maximum(values[positions - 1], values[positions + 1])
    return jumps


def _looks_like_spike(values: Reals, positions: Indices, roughness: float, median_step: float) -> Mask:
    """Return whether each of these values jumps far above its neighbours, and leaves them undisturbed.

    `roughness` is the distance that values seldom exceed from the midpoint of their neighbours. The disturbance is the
    largest unusual change among the surrounding readings, such as a flood's rising limb or its recession.
    """
    earlier, before, after, later = (values.take(positions + offset, mode="clip") for offset in (-2, -1, 1, 2))
    allowance = _ORDINARY_STEPS * median_step
    slope_towards_peak = np.maximum(before - earlier, after - later)
    change_across_peak = np.abs(after - before)
    disturbance = np.maximum(slope_towards_peak - allowance, change_across_peak - 2 * allowance)
    jumps = _jumps(values, positions)
    is_spike: Mask = (jumps > _MIN_JUMP_TO_ROUGHNESS * roughness) & (jumps > _MIN_JUMP_TO_DISTURBANCE * disturbance)
    return is_spike


def _nonzero_quantile(differences: Reals, probability: float) -> float:
    """Return a quantile of the absolute differences, ignoring the zeros that rounding and dry spells produce."""
    sizes = np.abs(differences[differences != 0])
    return float(np.quantile(sizes, probability)) if len(sizes) else np.inf


def _rank_correlation(first: Reals, second: Reals) -> float:
    """Return Spearman's correlation, or 0 if either set of values is constant."""
    mean_rank = (len(first) + 1) / 2
    first_ranks = mid_ranks(first) - mean_rank
    second_ranks = mid_ranks(second) - mean_rank
    scale = np.sqrt(np.sum(first_ranks**2) * np.sum(second_ranks**2))
    return float(np.sum(first_ranks * second_ranks) / scale) if scale else 0.0
