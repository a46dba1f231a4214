"""Extract declustered peaks over a threshold, and measure the number of years observed."""

from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.errors import InputError, Option
from edne.records.record import Record, format_observation
from edne.tabular import ABOVE, BELOW, DAY, MEASURED, YEAR, Censoring, Note, TimeAxis, format_value

MIN_COVERED_SHARE = 0.8  # A series that covers less of the time from its first value to its last gets a caution.


@dataclass(frozen=True)
class Peaks:
    """The declustered peaks over a threshold, in time order.

    Attributes
    ----------
    threshold : float
        The level that every peak exceeds.
    apart : float or None
        The declustering interval in days: exceedances no further apart are one event. None if each row is an event.
    years : float
        The number of years observed.
    dates : tuple of str
        The date of each peak, in ISO format.
    values : tuple of float
        The value of each peak.
    """

    threshold: float
    apart: float | None
    years: float
    dates: tuple[str, ...]
    values: tuple[float, ...]

    @property
    def rate(self) -> float:
        """The mean number of peaks per year."""
        return len(self.values) / self.years


def extract_peaks(
    record: Record, threshold: float, apart: float | None, lower: bool, span: range | None
) -> tuple[Record, Peaks, Indices]:
    """Group the exceedances of a threshold into events, and extract the most extreme value of each event.

    `apart` is the declustering interval in days, and `lower` selects values below the threshold. `span` holds the years
    that the user selected, to which `record` must already be restricted.

    Returns
    -------
    Record
        The peaks in time order, with notes on how they were selected.
    Peaks
        The same peaks in the form that a result reports.
    Indices
        The index of each peak in `record`.
    """
    axis = _require_dates(record, apart)
    sign = -1 if lower else 1
    values = sign * record.values
    censoring = sign * record.censoring
    exceeds, is_undecided = _compare_with_threshold(values, censoring, sign * threshold)
    exceedances = axis.order[exceeds[axis.order]]
    if not len(exceedances):
        raise _no_peak_error(record, threshold, lower)

    event_starts = _decluster(axis, exceedances, apart)
    peak_indices = exceedances[_argmax_per_segment(values[exceedances], event_starts)]
    # If an event has a value such as ">5", its true peak may be larger than any value recorded.
    is_censored = np.logical_or.reduceat(censoring[exceedances] == ABOVE, event_starts)
    peak_censoring = (sign * np.where(is_censored, ABOVE, MEASURED)).astype(np.int8)

    years, notes = _years_observed(axis, span)
    if apart is None and axis.sampling_interval:
        apart = axis.sampling_interval / DAY
        message = (
            "only consecutive values beyond the threshold are treated as one event. "
            "To merge events that are close together, give --apart DAYS"
        )
        notes.append(Note(message, covered_by=("bunches",)))
    if is_undecided.any():
        message = (
            "censored values that may lie on either side of the threshold were not counted as peaks "
            f"({np.count_nonzero(is_undecided):,} in all, the first at {axis.location(int(is_undecided.argmax()))})"
        )
        notes.append(Note(message))
    peak_record = replace(record.take(peak_indices), censoring=peak_censoring, skipped=record.skipped).with_notes(notes)
    peaks = Peaks(threshold, apart, years, tuple(axis.iso(peak_indices)), tuple(peak_record.values.tolist()))
    return peak_record, peaks, peak_indices


def _require_dates(record: Record, apart: float | None) -> TimeAxis:
    """Return the record's time axis. Raise InputError if dates are missing, or are only years when `apart` is given."""
    axis = record.require_axis("threshold")
    axis.require_complete_dates()
    if apart is not None and axis.only_years:
        raise InputError(
            Option("--apart"),
            " is in days, but the dates give only years. Leave it out, and each row will count as one event.",
        )
    return axis


def _compare_with_threshold(values: Reals, censoring: Censoring, threshold: float) -> tuple[Mask, Mask]:
    """Return masks of the values that certainly exceed the threshold, and of censored ones that may or may not."""
    is_right_censored = censoring == ABOVE
    is_left_censored = censoring == BELOW
    appears_above = np.where(is_right_censored, values >= threshold, values > threshold)
    exceeds = appears_above & ~is_left_censored
    is_undecided = np.where(appears_above, is_left_censored, is_right_censored)
    return exceeds, is_undecided


def _no_peak_error(record: Record, threshold: float, lower: bool) -> InputError:
    """Build the error for a threshold that no value exceeds, quoting the most extreme value."""
    if lower:
        index = record.values.argmin()
        side = "below"
        extreme = "smallest"
        adjustment = "higher"
    else:
        index = record.values.argmax()
        side = "above"
        extreme = "largest"
        adjustment = "lower"
    return InputError(
        f"there are no peaks: no value is {side} {format_value(threshold)}, and the {extreme} is "
        f"{format_observation(record.values[index], record.censoring[index])}. Try a {adjustment} ",
        Option("--threshold"),
        ".",
    )


def _decluster(axis: TimeAxis, exceedances: Indices, apart: float | None) -> Indices:
    """Return the positions in `exceedances` at which a new event starts.

    `exceedances` holds observation indices in time order. An event starts after an interval of more than `apart` days.
    If `apart` is None, an event is a run of consecutive exceedances in a series, or a single row in a list of events.
    """
    if apart is not None:
        max_seconds = round(apart * DAY, 3)  # Without rounding, 0.7 days would come out slightly too short.
        starts_event = np.diff(axis.seconds[exceedances]) > max_seconds
    elif axis.is_series:
        starts_event = ~axis.are_consecutive(exceedances)
    else:
        return np.arange(len(exceedances))
    return np.flatnonzero(np.append(True, starts_event))


def _argmax_per_segment(values: Reals, starts: Indices) -> Indices:
    """Return the index in `values` of the first maximum of each segment, given the indices where segments start."""
    lengths = np.diff(starts, append=len(values))
    segment_maxima = np.maximum.reduceat(values, starts)
    maximum_indices = np.flatnonzero(values == np.repeat(segment_maxima, lengths))
    return maximum_indices[np.searchsorted(maximum_indices, starts)]


def _years_observed(axis: TimeAxis, span: range | None) -> tuple[float, list[Note]]:
    """Return the length of the observation period in years, and notes on what was assumed.

    For a series, this is the time that its values cover. For a list of events, it is the length of `span`, or else the
    number of calendar years from the first row to the last.
    """
    if axis.is_series:
        years = float(axis.cover.sum() / YEAR)
        if axis.covered_share >= MIN_COVERED_SHARE:
            return years, []
        share = f"{axis.covered_share:.0%} of the time between the first and the last"
        message = f"the values cover only {share}, and the rate of peaks is based on that time alone"
        return years, [Note(message, covered_by=("coverage",))]
    if span is not None:
        return float(len(span)), []
    first, last = axis.year_span
    message = f"the list is assumed to hold every event from {first} to {last}. If it covers other years, give --span"
    return float(last - first + 1), [Note(message, covered_by=("rate", "shift", "drift"))]
