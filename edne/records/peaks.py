"""The separate peaks beyond a threshold, and the years in which they were looked for."""

from dataclasses import dataclass, replace

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.errors import InputError, Option
from edne.records.record import Record, format_observation
from edne.tabular import ABOVE, BELOW, DAY, MEASURED, YEAR, Censoring, Note, TimeAxis, format_value

WELL_COVERED = 0.8  # of the time from a series' first value to its last


@dataclass(frozen=True)
class Peaks:
    threshold: float
    apart: float | None  # days; None if each row is an event
    years: float  # observed
    dates: tuple[str, ...]
    values: tuple[float, ...]

    @property
    def rate(self) -> float:
        """Peaks a year."""
        return len(self.values) / self.years


def peaks_over(
    record: Record, threshold: float, apart: float | None, lower: bool, span: range | None
) -> tuple[Record, Peaks, Indices]:
    """The peaks in order of time, and which observations they are. The record holds only the rows within `span`."""
    axis = _axis_of(record, apart)
    sign = -1 if lower else 1
    highs, censoring = sign * record.values, sign * record.censoring
    is_beyond, is_undecided = _sides(highs, censoring, sign * threshold)
    beyond = axis.order[is_beyond[axis.order]]
    if not len(beyond):
        raise _no_peak(record, threshold, lower)

    starts = _starts_of_events(axis, beyond, apart)
    tops = beyond[_first_highest(highs[beyond], starts)]
    # Beside ">5" no value is surely its event's largest.
    is_open_ended = np.logical_or.reduceat(censoring[beyond] == ABOVE, starts)
    peak_censoring = (sign * np.where(is_open_ended, ABOVE, MEASURED)).astype(np.int8)

    years, notes = _years_observed(axis, span)
    if apart is None and axis.sampling_interval:
        apart = axis.sampling_interval / DAY
        note = "values beyond the threshold are one event only if they are in a row; --apart DAYS joins more"
        notes.append(Note(note, covered_by=("bunches", "runs", "cycle")))
    if is_undecided.any():
        note = (
            "censored values that may lie on either side of the threshold were not counted as peaks: "
            f"{np.count_nonzero(is_undecided):,}, the first at {axis.place(int(is_undecided.argmax()))}"
        )
        notes.append(Note(note))
    peaks = replace(record.take(tops), censoring=peak_censoring, skipped=record.skipped).with_notes(notes)
    return peaks, Peaks(threshold, apart, years, tuple(axis.iso(tops)), tuple(peaks.values.tolist())), tops


def _axis_of(record: Record, apart: float | None) -> TimeAxis:
    axis = record.require_axis("threshold")
    axis.require()
    if apart is not None and axis.only_years:
        raise InputError(
            Option("--apart"), " counts days, and these dates are only years. Leave it out: each row is an event."
        )
    return axis


def _sides(highs: Reals, censoring: Censoring, threshold: float) -> tuple[Mask, Mask]:
    """Which values are surely above the threshold, and which may be."""
    more_than, less_than = censoring == ABOVE, censoring == BELOW
    written_above = np.where(more_than, highs >= threshold, highs > threshold)
    return written_above & ~less_than, np.where(written_above, less_than, more_than)


def _no_peak(record: Record, threshold: float, lower: bool) -> InputError:
    at = record.values.argmin() if lower else record.values.argmax()
    side, extreme, remedy = ("below", "smallest", "higher") if lower else ("above", "largest", "lower")
    return InputError(
        f"there is no peak: no value is {side} {format_value(threshold)}, and the {extreme} is "
        f"{format_observation(record.values[at], record.censoring[at])}. Try a {remedy} ",
        Option("--threshold"),
        ".",
    )


def _starts_of_events(axis: TimeAxis, beyond: Indices, apart: float | None) -> Indices:
    """Places in `beyond`, which lists the observations beyond the threshold in order of time."""
    if apart is not None:
        is_new = np.diff(axis.seconds[beyond]) > round(apart * DAY, 3)  # 0.7 days is a little short as a double
    elif axis.is_series:
        is_new = ~axis.are_consecutive(beyond)
    else:
        return np.arange(len(beyond))
    return np.flatnonzero(np.append(True, is_new))


def _first_highest(values: Reals, starts: Indices) -> Indices:
    """The place of the first highest value in each stretch from one start to the next."""
    lengths = np.diff(starts, append=len(values))
    highest = np.flatnonzero(values == np.repeat(np.maximum.reduceat(values, starts), lengths))
    return highest[np.searchsorted(highest, starts)]


def _years_observed(axis: TimeAxis, span: range | None) -> tuple[float, list[Note]]:
    if axis.is_series:
        years = float(axis.cover.sum() / YEAR)
        if axis.covered_share >= WELL_COVERED:
            return years, []
        share = f"{axis.covered_share:.0%} of the time from the first to the last"
        return years, [
            Note(f"the values cover only {share}, and only that time counts as observed", covered_by=("coverage",))
        ]
    if span is not None:
        return float(len(span)), []
    first, last = axis.year_span
    note = f"the list is taken to hold every event from {first} to {last}; if it covers other years, give --span"
    return float(last - first + 1), [Note(note, covered_by=("rate", "shift", "drift"))]
