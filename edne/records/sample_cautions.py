"""Cautions about how annual extremes or peaks were sampled in time.

The tests in `iid_checks` cannot detect these problems, because they see only the sequence of selected values. In this
module, `rows` and `axis` are the whole record and its dates, before the extremes were selected.
"""

import math

import numpy as np

from edne.common.cautions import PendingCaution
from edne.common.formatting import format_count
from edne.common.text_files import join_first, printable
from edne.records.annual import Annual, describe_sparse_years, format_absent_years
from edne.records.iid_checks import FLAG_BELOW
from edne.records.peaks import MIN_COVERED_SHARE, Peaks
from edne.records.record import Record, format_observation
from edne.tabular import DAY, YEAR, TimeAxis

KEEP_RECENT_YEARS = "If conditions have changed, select the recent years with --span FIRST:LAST"
COUNT_YEARS = "To count years, add --annual (annual extremes) or --threshold (peaks over a threshold)"
JOIN_PEAKS = "If several peaks belong to one event, merge them by giving a longer interval with --apart DAYS"

# These thresholds are heuristics.
_MIN_SECONDS_PER_YEAR = 0.8 * YEAR
_MIN_YEARS_FOR_ALL_SEASONS = 0.95
_MIN_READING_SHARE = 0.4  # Of the median year's readings. A year of monthly readings passes among fortnightly ones.
_MIN_INTERVALS = 10

_MAX_YEARS_LISTED = 5


def annual_cautions(rows: Record, annual: Annual, lower: bool, span: range | None) -> tuple[PendingCaution, ...]:
    """Return the cautions about incomplete, empty or merged years in a sample of annual extremes."""
    axis = _time_axis(rows)
    cautions = [
        _dropped_extreme_caution(rows, annual, lower),
        _empty_years_caution(axis, annual, span),
        _partial_years_caution(axis, annual) if axis.is_series else _partial_end_years_caution(axis, annual),
        _few_readings_caution(axis, annual),
        _missing_season_caution(rows, annual),
        _merged_years_caution(axis, annual),
    ]
    return tuple(caution for caution in cautions if caution is not None)


def peak_cautions(
    rows: Record, peak_record: Record, peaks: Peaks, lower: bool, span: range | None
) -> tuple[PendingCaution, ...]:
    """Return the cautions about the suitability, coverage, clustering and rate of peaks over a threshold.

    `rows` is the whole record, and `peak_record` holds the observations that are peaks.
    """
    axis = _time_axis(rows)
    peak_axis = _time_axis(peak_record)
    cautions = [
        _unsuitable_record_caution(rows, peaks, lower),
        _low_coverage_caution(axis),
        _clustering_caution(axis, peak_axis),
        _changing_rate_caution(axis, peak_axis, span),
    ]
    return tuple(caution for caution in cautions if caution is not None)


def _dropped_extreme_caution(rows: Record, annual: Annual, lower: bool) -> PendingCaution | None:
    """Return a caution if the record's most extreme value was dropped with an incomplete year."""
    if lower:
        index = int(rows.values.argmin())
        extreme = "the smallest value of all"
    else:
        index = int(rows.values.argmax())
        extreme = "the largest value of all"
    if rows.values[index] in annual.values or not annual.dropped:
        return None
    value = format_observation(rows.values[index], rows.censoring[index])
    date = printable(rows.date_of(index))
    return PendingCaution("left_out", f"{extreme}, {value} ({date}), is left out because its year is incomplete")


def _empty_years_caution(axis: TimeAxis, annual: Annual, span: range | None) -> PendingCaution | None:
    """Return a caution if a list of events has years with no event, which annual extremes ignore."""
    years = span or range(annual.years[0], annual.years[-1] + 1)
    if axis.is_series or axis.step == "year":
        return None
    with_events = np.intersect1d(axis.years(annual.year_start), years)
    empty_count = len(years) - len(with_events)
    if not empty_count:
        return None
    empty_years = format_absent_years(with_events, np.array([years[0], years[-1]]))
    message = (
        "the results apply only to years with an event, "
        f"and {empty_count:,} of the {len(years):,} years had none ({empty_years})"
    )
    return PendingCaution("quiet_years", message, "To count those years too, use --threshold instead of --annual")


def _low_coverage_caution(axis: TimeAxis) -> PendingCaution | None:
    """Return a caution if a series covers under 80% of the time from its first value to its last."""
    if not axis.is_series or axis.covered_share >= MIN_COVERED_SHARE:
        return None
    message = f"the values cover only {axis.covered_share:.0%} of the period, and the gaps are assumed to be similar"
    return PendingCaution("coverage", message)


def _partial_years_caution(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    """Return a caution if no year of a series has values for at least 80% of its days."""
    best_covered = np.bincount(axis.years(annual.year_start), axis.cover).max()
    if best_covered >= _MIN_SECONDS_PER_YEAR:
        return None
    days = format_count(round(best_covered / DAY), "day")
    message = f"no year has values for more than {days}, so annual extremes may be missing"
    return PendingCaution("part_years", message)


def _partial_end_years_caution(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    """Return a caution if the first or last year of a list of events has far fewer rows than usual.

    A list, such as one of wet days, does not show when observation began or ended.
    """
    years = np.array(annual.years)
    counts = np.bincount(axis.years(annual.year_start))[years]
    first_and_last = np.array([0, -1])
    description = describe_sparse_years(years, counts, first_and_last)
    if not description:
        return None
    message = f"the first or last year may be incomplete: {description}"
    return PendingCaution("part_years", message, "If so, leave it out with --span FIRST:LAST")


def _few_readings_caution(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    """Return a caution if a kept year of a series has under 40% of the median number of readings.

    A year whose readings are spread over its whole length is kept, however few they are.
    """
    if not axis.is_series:
        return None
    readings = np.bincount(axis.years(annual.year_start))[list(annual.years)]
    sparse_years = np.array(annual.years)[readings < _MIN_READING_SHARE * np.median(readings)]
    if not len(sparse_years):
        return None
    years = join_first([str(year) for year in sparse_years], _MAX_YEARS_LISTED)
    return PendingCaution(
        "thin_years", f"far fewer readings than usual were made in {years}, so an extreme may have been missed"
    )


def _missing_season_caution(rows: Record, annual: Annual) -> PendingCaution | None:
    """Return a caution if a year of a series has no values in the months when most other years have their extreme.

    A year may be complete enough to be kept, and yet lack its flood season.
    """
    axis = _time_axis(rows)
    if not axis.is_series:
        return None
    years = list(annual.years)
    observation_years = axis.years(annual.year_start)
    extreme_by_year = np.full(observation_years.max() + 1, np.nan)
    extreme_by_year[years] = annual.values
    is_extreme = rows.values == extreme_by_year[observation_years]

    # Both tables are indexed by [year, month], with months counted from 1.
    has_reading = np.zeros((len(extreme_by_year), 13), bool)
    has_reading[observation_years, axis.months] = True
    has_extreme = np.zeros(has_reading.shape, bool)
    has_extreme[observation_years[is_extreme], axis.months[is_extreme]] = True

    affected_years = []
    for year in years:
        extremes_in_observed_months = has_extreme[:, has_reading[year]].any(axis=1).sum()
        extremes_in_missing_months = len(years) - extremes_in_observed_months
        if 2 * extremes_in_missing_months > len(years) - 1:
            affected_years.append(str(year))
    if not affected_years:
        return None
    listing = join_first(affected_years, _MAX_YEARS_LISTED)
    message = f"there are no values for {listing} in the months when most other years have their extreme"
    return PendingCaution("thin_years", f"{message}, so an extreme may have been missed")


def _merged_years_caution(axis: TimeAxis, annual: Annual) -> PendingCaution | None:
    """Return a caution if a record with one value per year loses values because years start in the wrong month.

    This happens when the peaks of water years are grouped by calendar year.
    """
    lost = len(axis.seconds) - len(annual.years)
    if axis.year_start in (None, annual.year_start) or axis.has_repeats or not lost:
        return None
    verb = "is" if lost == 1 else "are"
    message = f"{lost:,} of the values {verb} left out, because only one value is used from each year"
    return PendingCaution("merged_years", message, f"To keep them all, give --year-start {axis.year_start}")


def _unsuitable_record_caution(rows: Record, peaks: Peaks, lower: bool) -> PendingCaution | None:
    """Return a caution if the record does not suit a peaks-over-threshold analysis.

    That is so if it has one value per year, or is a series that mostly exceeds the threshold or covers less than a
    year.
    """
    axis = _time_axis(rows)
    if axis.step == "year":
        message = (
            "there is about one row per year. If the rows are annual extremes, the other peaks are missing and the "
            "exceedance probabilities are too low"
        )
        return PendingCaution("yearly", message, "In that case, leave out --threshold")
    if not axis.is_series:
        return None
    if lower:
        share = np.mean(rows.values < peaks.threshold)
    else:
        share = np.mean(rows.values > peaks.threshold)
    if share > 0.5:
        message = f"{share:.0%} of the values are beyond the threshold, so separate events merge into one"
        return PendingCaution("run_together", message, f"Try a {'lower' if lower else 'higher'} --threshold")
    if peaks.years < _MIN_YEARS_FOR_ALL_SEASONS:
        return PendingCaution("season", "the record covers less than a year, so it may miss the worst season")
    return None


def _clustering_caution(axis: TimeAxis, peak_axis: TimeAxis) -> PendingCaution | None:
    """Return a caution if the peaks are clustered: over half of their intervals are under a fifth of the mean.

    In a Poisson process, fewer than a fifth of the intervals are that short.
    """
    intervals = np.diff(peak_axis.seconds)
    if axis.only_years or len(intervals) < _MIN_INTERVALS:
        return None
    short_intervals = intervals[intervals < intervals.mean() / 5]
    if 2 * len(short_intervals) <= len(intervals):
        return None
    days = math.ceil(short_intervals.max() / DAY)
    within = f"{days:,} days" if days > 1 else "a day"
    return PendingCaution(
        "bunches", f"the peaks are clustered: {len(short_intervals):,} follow another within {within}", JOIN_PEAKS
    )


def _changing_rate_caution(axis: TimeAxis, peak_axis: TimeAxis, span: range | None) -> PendingCaution | None:
    """Return a caution if the two halves of the observation period have significantly different numbers of peaks.

    At a constant rate, each peak is equally likely to fall in either half.
    """
    early, late = _count_peaks_per_half(axis, peak_axis, span)
    # This is a two-sided binomial test, using the normal approximation with a continuity correction.
    z_score = (abs(late - early) - 1) / math.sqrt(max(early + late, 1))
    if math.erfc(z_score / math.sqrt(2)) >= FLAG_BELOW:
        return None
    message = (
        f"the rate of peaks is {'rising' if late > early else 'falling'}, not constant: {early:,} occurred in the "
        f"first half of the period and {late:,} in the second"
    )
    return PendingCaution("rate", message, KEEP_RECENT_YEARS)


def _count_peaks_per_half(axis: TimeAxis, peak_axis: TimeAxis, span: range | None) -> tuple[int, int]:
    """Count the peaks in the first half and in the second half of the observation period.

    Peaks exactly at the midpoint are not counted. For a list of events, the midpoint may be a whole year.
    """
    if axis.is_series:
        covered = axis.cover[axis.order].cumsum()
        middle = axis.seconds[axis.order[np.searchsorted(covered, covered[-1] / 2)]]
        offsets = peak_axis.seconds - middle
    else:
        years = span or axis.year_span
        middle_year = (years[0] + years[-1]) / 2
        offsets = peak_axis.years() - middle_year
    return int(np.count_nonzero(offsets < 0)), int(np.count_nonzero(offsets > 0))


def _time_axis(record: Record) -> TimeAxis:
    """Return the time axis of a record that is known to have dates."""
    assert record.axis is not None, "annual extremes and peaks are refused without dates"
    return record.axis
