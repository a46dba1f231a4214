"""Reasons to doubt a sample that the four checks cannot see, since they look only at its values in order."""

import math

import numpy as np

from edne.records.annual import Annual
from edne.records.checks import FLAG_BELOW
from edne.records.peaks import Peaks
from edne.records.sample import Sample
from edne.tabular.time.axis import TimeAxis
from edne.tabular.time.stamps import DAY, YEAR
from edne.text import first_few

_MOST_OF_A_YEAR = 0.8 * YEAR
_NEARLY_A_YEAR = 0.95  # years
_THIN = 0.4  # of the usual readings, so that monthly ones pass among fortnightly
_FEWEST_WAITS = 10
_MOST_NAMED = 5


def cautions_about(sample: Sample) -> tuple[str, ...]:
    axis = sample.rows.axis
    if axis and sample.peaks:
        found = [_unsuited(sample, sample.peaks, axis), _bunches(sample, axis), _unsteady_rate(sample, axis)]
    elif axis and sample.annual:
        found = [check(axis, sample.annual) for check in (_part_years, _thin_years, _merged_years)]
    else:
        found = []
    return tuple(caution for caution in found if caution)


def _part_years(axis: TimeAxis, annual: Annual) -> str | None:
    if not axis.is_series:
        return None
    best_covered = np.bincount(axis.years(annual.year_start), axis.cover).max()
    if best_covered >= _MOST_OF_A_YEAR:
        return None
    return f"no year has values for more than {best_covered / DAY:,.0f} days, so the years' extremes may be missed"


def _thin_years(axis: TimeAxis, annual: Annual) -> str | None:
    """A year that was read throughout is kept, however seldom it was read."""
    if not axis.is_series:
        return None
    readings = np.bincount(axis.years(annual.year_start))[list(annual.years)]
    thin = np.array(annual.years)[readings < _THIN * np.median(readings)]
    if not len(thin):
        return None
    years = first_few([str(year) for year in thin], _MOST_NAMED)
    return f"far fewer readings than usual were made in {years}, so an extreme may have been missed"


def _merged_years(axis: TimeAxis, annual: Annual) -> str | None:
    """As when the peaks of water years are sorted into calendar years."""
    lost = len(axis.seconds) - len(annual.years)
    if axis.year_start in (None, annual.year_start) or axis.has_repeats or not lost:
        return None
    return f"{lost:,} of the values share a year with another, and are lost; --year-start {axis.year_start} keeps them"


def _unsuited(sample: Sample, peaks: Peaks, axis: TimeAxis) -> str | None:
    if axis.step == "year":
        return (
            "there is about one row to a year. If those are the years' extremes, the lesser peaks are missing and "
            "these chances are too low: leave out --threshold"
        )
    if not axis.is_series:
        return None
    share = np.mean(sample.sign * sample.rows.values > sample.sign * peaks.threshold)
    if share > 0.5:
        return f"{share:.0%} of the values are beyond the threshold, so separate events run together as one"
    if peaks.years < _NEARLY_A_YEAR:
        return "the record covers less than a year, so it may miss the worst season"
    return None


def _bunches(sample: Sample, axis: TimeAxis) -> str | None:
    """Of events that come at random, under a fifth follow another within a fifth of the mean wait."""
    waits = np.diff(_axis_of_peaks(sample).seconds)
    if axis.only_years or len(waits) < _FEWEST_WAITS:
        return None
    short_waits = waits[waits < waits.mean() / 5]
    if 2 * len(short_waits) <= len(waits):
        return None
    days = math.ceil(short_waits.max() / DAY)
    within = f"{days:,} days" if days > 1 else "a day"
    return (
        f"the peaks come in bunches: {len(short_waits):,} follow another within {within}. "
        "If a bunch is one event, join it with a larger --apart"
    )


def _unsteady_rate(sample: Sample, axis: TimeAxis) -> str | None:
    """At a steady rate, each peak is as likely to fall in either half of the time observed."""
    early, late = _peaks_in_each_half(sample, axis)
    # The binomial's two tails, by the normal law with a correction for continuity.
    deviate = (abs(late - early) - 1) / math.sqrt(max(early + late, 1))
    if math.erfc(deviate / math.sqrt(2)) >= FLAG_BELOW:
        return None
    return (
        f"the rate of peaks is {'rising' if late > early else 'falling'}, not steady: {early:,} came in the first half "
        f"of the time and {late:,} in the second. --span FIRST:LAST keeps the recent years"
    )


def _peaks_in_each_half(sample: Sample, axis: TimeAxis) -> tuple[int, int]:
    """Those at the very middle, which in a list may be a whole year, are in neither."""
    peaks = _axis_of_peaks(sample)
    if axis.is_series:
        covered = axis.cover[axis.order].cumsum()
        middle = axis.seconds[axis.order[np.searchsorted(covered, covered[-1] / 2)]]
        sides = peaks.seconds - middle
    else:
        first, last = (sample.span[0], sample.span[-1]) if sample.span else axis.year_span
        sides = peaks.years() - (first + last) / 2
    return int(np.count_nonzero(sides < 0)), int(np.count_nonzero(sides > 0))


def _axis_of_peaks(sample: Sample) -> TimeAxis:
    assert sample.record.axis is not None
    return sample.record.axis
