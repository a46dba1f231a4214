"""Detect gross outliers: a few values so far from the rest that they may be mistakes or missing-value codes."""

from dataclasses import replace

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.common.cautions import PendingCaution
from edne.common.formatting import join_with_and
from edne.records.record import Record, format_observation
from edne.tabular import Note, format_value

# These thresholds are heuristics.
_MIN_VALUES = 10
_MAX_OUTLIERS = 5
_VALUES_PER_OUTLIER = 20
_DISTANCE_RATIO = 10

_MAX_BLOCKS = 1000


def find_outliers(values: Reals) -> Indices:
    """Return the indices of the outliers, starting with the farthest from the median.

    The values are ordered by decreasing distance from the median. If a distance is over ten times the next one, and the
    next is not zero, that value and all before it are outliers. There can be one outlier for every 20 values, with a
    minimum allowance of one and a maximum of five. Fewer than ten values have no outliers.
    """
    if len(values) < _MIN_VALUES or _too_spread_for_outliers(values):
        return np.arange(0)
    scaled = values / (4 * _DISTANCE_RATIO)  # Scaling prevents overflow.
    distances = np.abs(scaled - np.median(scaled))
    max_outliers = min(_MAX_OUTLIERS, max(1, len(values) // _VALUES_PER_OUTLIER))
    candidates = np.argpartition(distances, -max_outliers - 1)[-max_outliers - 1 :]
    candidates = candidates[np.argsort(-distances[candidates], kind="stable")]
    candidate_distances = distances[candidates[:-1]]
    next_distances = distances[candidates[1:]]
    jumps = np.flatnonzero((candidate_distances > _DISTANCE_RATIO * next_distances) & (next_distances > 0))
    outlier_count = jumps.max(initial=-1) + 1
    return candidates[:outlier_count]


def _too_spread_for_outliers(values: Reals) -> bool:
    """Return True if a quick test, which needs no median, proves that there are no outliers.

    If there is an outlier, all but five of the values lie within a fifth of the range. The minima and maxima of blocks
    of values are usually enough to disprove that.
    """
    block_starts = np.arange(0, len(values), len(values) // _MAX_BLOCKS + 1)
    minima = np.sort(np.minimum.reduceat(values, block_starts)) / _DISTANCE_RATIO  # Scaling prevents overflow.
    maxima = np.sort(np.maximum.reduceat(values, block_starts)) / _DISTANCE_RATIO
    trimmed_range = maxima[-1 - _MAX_OUTLIERS] - minima[_MAX_OUTLIERS]
    full_range = maxima[-1] - minima[0]
    return bool(trimmed_range > 2 * full_range / _DISTANCE_RATIO)


def find_outliers_in_tail(record: Record, sign: int) -> Indices:
    """Return the indices of the outliers above the median if `sign` is 1, or below it if `sign` is -1.

    A value censored towards the median is excluded: "<900" is not a high outlier.
    """
    outliers = find_outliers(record.values)
    if not len(outliers):
        return outliers
    is_in_tail = sign * record.values[outliers] > sign * np.median(record.values)
    return outliers[is_in_tail & (sign * record.censoring[outliers] >= 0)]


def report_outliers(record: Record, outliers: Indices, treatment: str) -> tuple[list[Note], list[PendingCaution]]:
    """Return one note and one caution that list the outliers and their locations, or two empty lists if there are none.

    `treatment` tells the user what is done with the outliers, such as "counted".
    """
    if not len(outliers):
        return [], []
    outliers = np.sort(outliers)
    texts = [format_observation(record.values[index], record.censoring[index]) for index in outliers]
    if record.source_rows:
        prefix = f"{record.source_rows.table.name}: "
        locations = [f"in line {line}" for line in record.source_rows.lines(outliers)]
    else:
        prefix = ""
        locations = [f"at place {row + 1:,}" for row in np.flatnonzero(record.present)[outliers]]
    listing = join_with_and([f"{text} {location}" for text, location in zip(texts, locations, strict=True)])
    verb, it_is = ("is", "It is") if len(outliers) == 1 else ("are", "They are")
    message = (
        f"{listing} {verb} wild: over {_DISTANCE_RATIO} times as far from the median as the rest. {it_is} {treatment}"
    )
    distinct_flags = dict.fromkeys(f"--missing={format_value(value)}" for value in record.values[outliers])
    remedy = f"If {it_is.lower()} wrong, give {' '.join(distinct_flags)}"
    return [Note(prefix + message, covered_by=("wild",))], [PendingCaution("wild", message, remedy)]


def with_outliers_reported(record: Record, treatment: str) -> Record:
    """Return the record with a note and a caution added if it has outliers in either tail.

    `treatment` tells the user what is done with the outliers, such as "counted".
    """
    notes, cautions = report_outliers(record, find_outliers(record.values), treatment)
    return replace(record, pending_cautions=(*record.pending_cautions, *cautions)).with_notes(notes)
