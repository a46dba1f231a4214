"""Reasons to doubt a sample that the four checks cannot see, since they look only at its values in order."""

import math

import numpy as np

from edne.common.cautions import PendingCaution
from edne.common.text_files import join_first, printable
from edne.records.annual import Annual, absent_years, thin_years
from edne.records.iid_checks import FLAG_BELOW
from edne.records.peaks import WELL_COVERED, Peaks
from edne.records.record import Record, format_observation
from edne.tabular import DAY, YEAR, TimeAxis

KEEP_RECENT_YEARS = "If it has changed, keep the recent years with --span FIRST:LAST"
COUNT_YEARS = "For years, add --annual or --threshold"
JOIN_PEAKS = "If several peaks are one event, join them with a larger --apart"

_MOST_OF_A_YEAR = 0.8 * YEAR
_NEARLY_A_YEAR = 0.95  # years
_THIN = 0.4  # of the usual readings, so that monthly ones pass among fortnightly
_FEWEST_WAITS = 10
_MOST_NAMED = 5


def annual_doubts(rows: Record, annual: Annual, lower: bool, span: range | None) -> tuple[PendingCaution, ...]:
    axis = _axis_of(rows)
    found = [
        _extreme_left_out(rows, annual, lower),
        _quiet_years(axis, annual, span),
        _part_years(axis, annual) if axis.is_series else _part_ends(axis, annual),
        _thin_years(axis, annual),
        _years_without_their_season(rows, annual),
        _merged_years(axis, annual),
    ]
    return tuple(filter(None, found))


def peak_doubts(
    rows: Record, tops: Record, peaks: Peaks, lower: bool, span: range | None
) -> tuple[PendingCaution, ...]:
    """`tops` are the rows that hold the peaks."""
    axis, of_peaks = _axis_of(rows), _axis_of(tops)
    found = [
        _unsuited(rows, peaks, lower),
        _time_left_out(axis),
        _bunches(axis, of_peaks),
        _unsteady_rate(axis, of_peaks, span),
    ]
    return tuple(filter(None, found))


def _extreme_left_out(rows: Record, annual: Annual, lower: bool) -> PendingCaution | None:
    at = int(rows.values.argmin() if lower else rows.values.argmax())
    if rows.values[at] in annual.values or not annual.dropped:
        return None
    extreme = f"the {'smallest' if lower else 'largest'} value of all"
    value, date = format_observation(rows.values[at], rows.censoring[at]), printable(rows.date_of(at))
    return PendingCaution("left_out", f"{extreme}, {value} ({date}), is left out with its incomplete year")


def _quiet_years(axis: TimeAxis, annual: Annual, span: range | None) -> PendingCaution | None:
    years = span or range(annual.years[0], annual.years[-1] + 1)
    if axis.is_series or axis.step == "year":
        return None
    with_events = np.intersect1d(axis.years(annual.year_start), years)
    if not (quiet := len(years) - len(with_events)):
        return None
    which = absent_years(with_events, np.array([years[0], years[-1]]))
    says = f"these chances are for years that have an event, and {quiet:,} of the {len(years):,} had none ({which})"
    return PendingCaution("quiet_years", says, "--threshold counts those too")


def _time_left_out(axis: TimeAxis) -> PendingCaution | None:
    if not axis.is_series or axis.covered_share >= WELL_COVERED:
        return None
    says = f"the values cover only {axis.covered_share:.0%} of their time, and the rest is taken to be alike"
    return PendingCaution("coverage", says)


def _part_years(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    best_covered = np.bincount(axis.years(annual.year_start), axis.cover).max()
    if best_covered >= _MOST_OF_A_YEAR:
        return None
    says = f"no year has values for more than {best_covered / DAY:,.0f} days, so the years' extremes may be missed"
    return PendingCaution("part_years", says)


def _part_ends(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    """A list, such as one of wet days, does not show when the watch began or ended."""
    years = np.array(annual.years)
    thin = thin_years(years, np.bincount(axis.years(annual.year_start))[years], np.array([0, -1]))
    if not thin:
        return None
    says = f"a first or last year may be incomplete, and is {thin}"
    return PendingCaution("part_years", says, "If so, leave it out with --span FIRST:LAST")


def _thin_years(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    """A year that was read throughout is kept, however seldom it was read."""
    if not axis.is_series:
        return None
    readings = np.bincount(axis.years(annual.year_start))[list(annual.years)]
    thin = np.array(annual.years)[readings < _THIN * np.median(readings)]
    if not len(thin):
        return None
    years = join_first([str(year) for year in thin], _MOST_NAMED)
    return PendingCaution(
        "thin_years", f"far fewer readings than usual were made in {years}, so an extreme may have been missed"
    )


def _years_without_their_season(rows: Record, annual: Annual) -> PendingCaution | None:
    """A year may cover enough of its time to be kept, and lack just the months of its floods."""
    axis, years = _axis_of(rows), list(annual.years)
    if not axis.is_series:
        return None
    of_rows = axis.years(annual.year_start)
    extremes = np.full(of_rows.max() + 1, np.nan)
    extremes[years] = annual.values
    is_extreme = rows.values == extremes[of_rows]
    was_read, has_extreme = np.zeros((2, len(extremes), 13), bool)  # [year, month]
    was_read[of_rows, axis.months] = has_extreme[of_rows[is_extreme], axis.months[is_extreme]] = True
    missed = {year: len(years) - has_extreme[:, was_read[year]].any(axis=1).sum() for year in years}
    thin = [str(year) for year in years if 2 * missed[year] > len(years) - 1]
    if not thin:
        return None
    says = f"there are no values for {join_first(thin, _MOST_NAMED)} in the months that hold most other years' extremes"
    return PendingCaution("thin_years", f"{says}, so an extreme may have been missed")


def _merged_years(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    """As when the peaks of water years are sorted into calendar years."""
    lost = len(axis.seconds) - len(annual.years)
    if axis.year_start in (None, annual.year_start) or axis.has_repeats or not lost:
        return None
    says = f"{lost:,} of the values share a year with another, and are lost"
    return PendingCaution("merged_years", says, f"--year-start {axis.year_start} keeps them")


def _unsuited(rows: Record, peaks: Peaks, lower: bool) -> PendingCaution | None:
    axis = _axis_of(rows)
    if axis.step == "year":
        says = (
            "there is about one row to a year. If those are the years' extremes, the lesser peaks are missing and "
            "these chances are too low"
        )
        return PendingCaution("yearly", says, "Leave out --threshold")
    if not axis.is_series:
        return None
    share = np.mean(rows.values < peaks.threshold if lower else rows.values > peaks.threshold)
    if share > 0.5:
        says = f"{share:.0%} of the values are beyond the threshold, so separate events run together as one"
        return PendingCaution("run_together", says)
    if peaks.years < _NEARLY_A_YEAR:
        return PendingCaution("season", "the record covers less than a year, so it may miss the worst season")
    return None


def _bunches(axis: TimeAxis, peaks: TimeAxis) -> PendingCaution | None:
    """Of events that come at random, under a fifth follow another within a fifth of the mean wait."""
    waits = np.diff(peaks.seconds)
    if axis.only_years or len(waits) < _FEWEST_WAITS:
        return None
    short_waits = waits[waits < waits.mean() / 5]
    if 2 * len(short_waits) <= len(waits):
        return None
    days = math.ceil(short_waits.max() / DAY)
    within = f"{days:,} days" if days > 1 else "a day"
    return PendingCaution(
        "bunches", f"the peaks come in bunches: {len(short_waits):,} follow another within {within}", JOIN_PEAKS
    )


def _unsteady_rate(axis: TimeAxis, peaks: TimeAxis, span: range | None) -> PendingCaution | None:
    """At a steady rate, each peak is as likely to fall in either half of the time observed."""
    early, late = _peaks_in_each_half(axis, peaks, span)
    # The binomial's two tails, by the normal distribution with a correction for continuity.
    deviate = (abs(late - early) - 1) / math.sqrt(max(early + late, 1))
    if math.erfc(deviate / math.sqrt(2)) >= FLAG_BELOW:
        return None
    says = (
        f"the rate of peaks is {'rising' if late > early else 'falling'}, not steady: {early:,} came in the first half "
        f"of the time and {late:,} in the second"
    )
    return PendingCaution("rate", says, KEEP_RECENT_YEARS)


def _peaks_in_each_half(axis: TimeAxis, peaks: TimeAxis, span: range | None) -> tuple[int, int]:
    """Those at the very middle, which in a list may be a whole year, are in neither."""
    if axis.is_series:
        covered = axis.cover[axis.order].cumsum()
        middle = axis.seconds[axis.order[np.searchsorted(covered, covered[-1] / 2)]]
        sides = peaks.seconds - middle
    else:
        first, last = (span[0], span[-1]) if span else axis.year_span
        sides = peaks.years() - (first + last) / 2
    return int(np.count_nonzero(sides < 0)), int(np.count_nonzero(sides > 0))


def _axis_of(record: Record) -> TimeAxis:
    assert record.axis is not None, "annual extremes and peaks are refused without dates"
    return record.axis
