"""Extract annual maxima or minima (block extremes) from dated observations.

A *series* is sampled regularly, more than once a year. Any other dated record is a *list* of events.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask, Reals
from edne.common.formatting import format_count
from edne.common.text_files import join_first
from edne.records.record import Record, as_record, format_observation
from edne.tabular import ABOVE, BELOW, DAY, MEASURED, YEAR, Note, TimeAxis

# These thresholds are heuristics.
MIN_COVERAGE = 0.8  # The fraction of the median year's observed days that a year needs in order to be kept.
_DENSE_LIST_DAYS = 2 / 3 * YEAR / DAY  # A list with rows on more days a year than this is treated as a series.
_MIN_EVENTS_PER_YEAR = 5  # At a lower rate, a year with a single event is not unusual.

_MAX_YEARS_LISTED = 20
_EXTREME_YEARS_QUOTED = 3


@dataclass(frozen=True)
class Annual:
    """The annual maxima (or minima) of a record.

    Attributes
    ----------
    years : tuple of int
        The years that were kept, each named for the calendar year in which it ends.
    values : tuple of float
        The most extreme value of each of those years.
    dropped : tuple of int
        The years that have rows but were left out for having too few observations.
    year_start : int
        The month in which a year starts, from 1 to 12.
    """

    years: tuple[int, ...]
    values: tuple[float, ...]
    dropped: tuple[int, ...]
    year_start: int


@dataclass(frozen=True, eq=False)
class _YearlySummary:
    """The observation count and the extreme of each year that has a row, even if all its values are missing."""

    years: Indices
    counts: Indices
    extremes: Reals
    censoring: NDArray[np.int8]


def annual_extremes(record: Record, requested_start: int | None, lower: bool) -> tuple[Record, Annual, Indices]:
    """Extract the maximum of each year, or the minimum if `lower` is true.

    Incomplete years are dropped from a series. They are also dropped from a list that has rows on most days, because a
    long interval without rows cannot then be due to chance. Any other list keeps every year that has an event.

    Parameters
    ----------
    requested_start : int or None
        The month in which the user wants years to start, or None for the record's own convention.

    Returns
    -------
    Record
        The annual extremes, dated by year, with notes on the years that were dropped or absent.
    Annual
        The same extremes in the form that a result reports.
    Indices
        The index in `record` of the first observation that equals each extreme.
    """
    axis = record.require_axis("annual")
    axis.require_complete_dates()
    year_start = axis.resolve_year_start(requested_start)
    observation_years = axis.require_years(year_start)
    rows_per_year = np.bincount(axis.row_years(year_start))
    years = np.flatnonzero(rows_per_year[1:]) + 1  # Year 0 stands for an unknown year.
    year_indices = np.searchsorted(years, observation_years)
    extremes, censoring = _extreme_per_year(record, year_indices, len(years), lower)
    counts = np.bincount(year_indices, minlength=len(years))
    summary = _YearlySummary(years, counts, extremes, censoring)

    days_covered = np.bincount(year_indices, axis.cover, len(years)) / DAY
    median_days = float(np.median(days_covered[days_covered > 0]))
    if axis.is_series or median_days > _DENSE_LIST_DAYS:
        kept = days_covered >= MIN_COVERAGE * median_days - 1e-9  # The margin allows for rounding.
        notes = _incomplete_year_notes(summary, kept, days_covered, median_days)
        notes += _dropped_extreme_notes(summary, kept, lower)
        notes += _dropped_runner_up_notes(summary, kept, lower)
    else:
        kept = counts > 0
        if axis.step == "year":
            notes = _yearly_data_notes(summary, axis, year_start)
        else:
            notes = _event_list_notes(summary)
    if requested_start not in (None, year_start):
        message = "--year-start is not used: the dates are water years with no months, so they cannot be regrouped"
        notes.append(Note(message))

    annual_record = replace(
        as_record(extremes[kept], years[kept].tolist()),
        censoring=censoring[kept],
        skipped=record.skipped,
        column=record.column,
        notes=record.notes,
        detailed_notes=record.detailed_notes,
        source=record.source,
    ).with_notes(notes)
    annual = Annual(
        years=tuple(years[kept].tolist()),
        values=tuple(annual_record.values.tolist()),
        dropped=tuple(years[~kept].tolist()),
        year_start=year_start,
    )
    extreme_indices = np.flatnonzero((record.values == extremes[year_indices]) & kept[year_indices])
    _, first_of_each_year = np.unique(year_indices[extreme_indices], return_index=True)
    return annual_record, annual, extreme_indices[first_of_each_year]


def _extreme_per_year(
    record: Record, year_indices: Indices, year_count: int, lower: bool
) -> tuple[Reals, NDArray[np.int8]]:
    """Return each year's maximum (or minimum, if `lower`) and its censoring code.

    `year_indices` gives the year of each observation, counted from 0. A year with ">5" and 9 has a maximum of ">9",
    because the censored value may be the larger. A year with "<5" and 3 has a maximum of "<5".
    """
    sign = -1 if lower else 1
    values = sign * record.values
    censoring = sign * record.censoring
    maxima_by_kind = {kind: np.full(year_count, -np.inf) for kind in (BELOW, MEASURED, ABOVE)}
    for kind, maxima in maxima_by_kind.items():
        is_of_kind = censoring == kind
        np.maximum.at(maxima, year_indices[is_of_kind], values[is_of_kind])
    lower_bounds = np.maximum(maxima_by_kind[MEASURED], maxima_by_kind[ABOVE])
    is_right_censored = np.isfinite(maxima_by_kind[ABOVE])
    is_left_censored = ~is_right_censored & (maxima_by_kind[BELOW] > lower_bounds)
    largest = np.where(is_left_censored, maxima_by_kind[BELOW], lower_bounds)
    kinds = np.select([is_right_censored, is_left_censored], [ABOVE, BELOW], MEASURED)
    return sign * largest, (sign * kinds).astype(np.int8)


def _incomplete_year_notes(summary: _YearlySummary, kept: Mask, days_covered: Reals, median_days: float) -> list[Note]:
    """Return notes that list the years dropped as incomplete, and the years that have no rows."""
    notes = []
    if not kept.all():
        dropped = zip(summary.years[~kept], days_covered[~kept], strict=True)
        labels = [f"{year} ({format_count(round(days), 'day')})" for year, days in dropped]
        rule = f"under {MIN_COVERAGE:.0%} of the {median_days:,.0f} days that a typical year covers"
        notes.append(Note(f"dropped incomplete years, which cover {rule}: {join_first(labels, _MAX_YEARS_LISTED)}"))
    if absent := format_absent_years(summary.years):
        notes.append(Note(f"there are no rows for {absent}"))
    return notes


def _dropped_extreme_notes(summary: _YearlySummary, kept: Mask, lower: bool) -> list[Note]:
    """Return a note for each dropped year with a value more extreme than any in the years that were kept."""
    extremes = summary.extremes
    if lower:
        is_more_extreme = extremes < extremes[kept].min()
        most_extreme = extremes.argmin()
        comparative = "smaller"
    else:
        is_more_extreme = extremes > extremes[kept].max()
        most_extreme = extremes.argmax()
        comparative = "larger"
    notes = []
    for index in np.flatnonzero(is_more_extreme)[:_MAX_YEARS_LISTED]:
        value = format_observation(extremes[index], summary.censoring[index])
        message = (
            f"the dropped year {summary.years[index]} held {value}, "
            f"which is {comparative} than any value in the years that were kept"
        )
        covered_by = ("left_out",) if index == most_extreme else ()
        notes.append(Note(message, covered_by=covered_by))
    return notes


def _dropped_runner_up_notes(summary: _YearlySummary, kept: Mask, lower: bool) -> list[Note]:
    """Return a note for each dropped year whose extreme is among the three most extreme, but not beyond the kept ones.

    Years are ranked rather than rows, because the three largest rows of a series often belong to one event.
    """
    maxima = -summary.extremes if lower else summary.extremes
    is_runner_up = ~kept & (maxima <= maxima[kept].max())
    superlative = "smallest annual minima" if lower else "largest annual maxima"
    notes = []
    for index in np.argsort(-maxima, kind="stable")[:_EXTREME_YEARS_QUOTED]:
        rank = np.count_nonzero(maxima >= maxima[index])  # A value that many years share, such as 0, ranks low.
        if is_runner_up[index] and rank <= _EXTREME_YEARS_QUOTED and maxima[index] > maxima[kept].min():
            value = format_observation(summary.extremes[index], summary.censoring[index])
            year = summary.years[index]
            notes.append(Note(f"the dropped year {year} held {value}, which would be one of the three {superlative}"))
    return notes


def _yearly_data_notes(summary: _YearlySummary, axis: TimeAxis, year_start: int) -> list[Note]:
    """Return notes on the years with no value or several values, for a record with about one value a year."""
    notes = []
    if empty := format_absent_years(summary.years[summary.counts > 0], summary.years):
        notes.append(Note(f"there is no value for {empty}"))
    if crowded := int(np.count_nonzero(summary.counts > 1)):
        verb = "has" if crowded == 1 else "have"
        merged = f"most years have one value, but {crowded:,} {verb} more, of which only the most extreme is used"
        if axis.year_start not in (1, year_start):
            merged += f". With --year-start {axis.year_start}, each value falls in a separate year"
        notes.append(Note(merged, covered_by=("merged_years",)))
    return notes


def _event_list_notes(summary: _YearlySummary) -> list[Note]:
    """Return notes that a record is treated as a list of events, and on its years with few or no events.

    A list cannot show whether a year without events was quiet or was not observed.
    """
    note = "the dates are irregular, so the rows are treated as a list of events, and every year with one is kept"
    if empty := format_absent_years(summary.years[summary.counts > 0], summary.years):
        note += f". There are no events in {empty}, so the results apply only to years with an event"
    note += ". To use every event and count the years with none, use --threshold instead of --annual"
    notes = [Note(note, covered_by=("quiet_years",))]
    has_events = summary.counts > 0
    interior_years = slice(1, -1)
    if sparse := describe_sparse_years(summary.years[has_events], summary.counts[has_events], interior_years):
        notes.append(Note(sparse))
    return notes


def describe_sparse_years(years: Indices, counts: Indices, candidates: slice | Indices) -> str:
    """Return a phrase listing the years with far fewer events than the median year, or "" if there are none.

    `counts` holds the number of events in each year. Only `years[candidates]` can be listed. The cut-off is three
    median absolute deviations below the median count, limited to between 20% and 80% of that count.
    """
    median_count = float(np.median(counts))
    median_deviation = float(np.median(np.abs(counts - median_count)))
    cutoff = np.clip(
        median_count - 3 * median_deviation, (1 - MIN_COVERAGE) * median_count, MIN_COVERAGE * median_count
    )
    candidate_counts = zip(years[candidates], counts[candidates], strict=True)
    labels = [f"{year} ({format_count(count, 'row')})" for year, count in candidate_counts if count < cutoff]
    if median_count < _MIN_EVENTS_PER_YEAR or not labels:
        return ""
    verb = "is kept, but has" if len(labels) == 1 else "are kept, but have"
    return f"{join_first(labels, _MAX_YEARS_LISTED)} {verb} far fewer rows than the usual {median_count:,g}"


def format_absent_years(years: Indices, span: Indices | None = None) -> str:
    """List the years that are missing from the sorted `years`, as in "1951, 1960-1964".

    The years considered run from the first to the last entry of `span`, which defaults to `years`.
    """
    if span is None:
        span = years
    edges = [int(span[0]) - 1, *years.tolist(), int(span[-1]) + 1]
    absent_runs = [(before + 1, after - 1) for before, after in pairwise(edges) if after - before > 1]
    labels = [f"{first}" if first == last else f"{first}-{last}" for first, last in absent_runs]
    return join_first(labels, _MAX_YEARS_LISTED)
