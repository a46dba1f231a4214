"""Select the values to analyse: all observations, the annual extremes, or the peaks over a threshold."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.common.cautions import PendingCaution
from edne.common.serialization import renamed_fields
from edne.errors import InputError, Option
from edne.records.annual import Annual, annual_extremes
from edne.records.peaks import Peaks, extract_peaks
from edne.records.record import Record
from edne.records.sample_cautions import annual_cautions, peak_cautions
from edne.records.span import flag_extreme_outside_span
from edne.tabular import Censoring
from edne.theory.arguments import as_finite_number, as_sizes

Span = tuple[int, int]  # The first and last year, inclusive.

_MAX_REPEATED_DATE_SHARE = 0.2  # A heuristic. With more repeated dates, a row is not one time step.


@renamed_fields(doubts="pending_cautions")
@dataclass(frozen=True, eq=False)
class Sample:
    """The values to analyse, and the record from which they were selected."""

    record: Record  # The selected values, in time order if that is known.
    rows: Record  # All the observations within the span.
    lower: bool  # Whether the analysis is of minima.
    span: range | None = None  # The years that the user selected.
    annual: Annual | None = None
    peaks: Peaks | None = None
    pending_cautions: tuple[PendingCaution, ...] = ()
    picked: Indices | None = None  # The index in `rows` of each selected value, or None if all were selected.

    @property
    def sign(self) -> int:
        """The factor that turns the values into maxima: -1 for an analysis of minima, and otherwise 1."""
        return -1 if self.lower else 1

    def as_maxima(self) -> tuple[Reals, Censoring]:
        """Return the values and their censoring codes, both negated if the analysis is of minima."""
        return self.sign * self.record.values, self.sign * self.record.censoring

    @cached_property
    def ranked_rows(self) -> Record:
        """The original observations that were selected, with their own dates and source rows."""
        if self.picked is None:
            return self.record
        return self.rows.take(self.picked)

    def without_file(self) -> "Sample":
        """Return a light copy with no reference to the input's rows, which can still be ranked or fitted."""
        return replace(self, record=self.record.without_file(), rows=self.rows.without_file(), picked=None)

    @cached_property
    def trial(self) -> str:
        """The unit of `future` and of return periods: a time step such as "year" or "day", or else "row"."""
        if self.annual or self.peaks:
            return "year"
        axis = self.rows.axis
        if axis is None or axis.step is None or self.shares_dates:
            return "row"
        return axis.step

    @cached_property
    def shares_dates(self) -> bool:
        """Whether over a fifth of the observations repeat a date, as when a file holds two gauges."""
        axis = self.rows.axis
        return axis is not None and bool(axis.repeated.mean() > _MAX_REPEATED_DATE_SHARE)

    @property
    def length(self) -> float:
        """The length of the record in trials: years observed for peaks, and otherwise the number of values."""
        if self.peaks:
            return self.peaks.years
        return len(self.record.values)

    @property
    def shortest_period(self) -> float:
        """The lower bound on return periods: the threshold's return period for peaks, and otherwise 1."""
        if self.peaks:
            return self.peaks.years / len(self.peaks.values)
        return 1

    @cached_property
    def has_several_a_year(self) -> bool:
        """Whether the dates show several trials per year, so that the values cannot be annual extremes."""
        if self.trial == "year" or self.rows.axis is None:
            return False
        if self.trial != "row":
            return True
        years = self.rows.axis.years()
        _, counts = np.unique(years[years > 0], return_counts=True)
        return len(counts) > 0 and bool(np.median(counts) >= 2)


def make_sample(
    record: Record,
    *,
    lower: bool = False,
    annual: bool = False,
    year_start: int | None = None,
    threshold: float | None = None,
    apart: float | None = None,
    span: Span | None = None,
) -> Sample:
    """Validate the options, and select the values to analyse from a record.

    Parameters
    ----------
    lower : bool
        Analyse minima rather than maxima.
    annual, year_start
        Select each year's extreme, with years that start in the given month.
    threshold, apart
        Select the peaks over this threshold, treating exceedances up to `apart` days apart as one event.
    span : tuple of int, optional
        Use only the rows from the first of these years to the second.

    With neither `annual` nor `threshold`, every observation is selected.
    """
    _validate_options(annual, year_start, threshold, apart)
    if year_start is not None:
        year_start = int(year_start)
    record = record.for_tail(lower)
    years = None
    if span is not None:
        years = years_in_span(span)
        record = flag_extreme_outside_span(record, years, lower, year_start)
        record = record.within_years(years[0], years[-1], year_start)
    if annual:
        annual_record, extremes, picked = annual_extremes(record, year_start, lower)
        cautions = annual_cautions(record, extremes, lower, years)
        return Sample(annual_record, record, lower, years, annual=extremes, pending_cautions=cautions, picked=picked)
    if threshold is not None:
        threshold = as_finite_number("threshold", threshold)
        peak_record, peaks, picked = extract_peaks(record, threshold, _validate_apart(apart), lower, years)
        cautions = peak_cautions(record, peak_record, peaks, lower, years)
        return Sample(peak_record, record, lower, years, peaks=peaks, pending_cautions=cautions, picked=picked)
    return Sample(_sort_by_time(record), record, lower, years)


def years_in_span(span: Span) -> range:
    """Convert (first year, last year) to an inclusive range. Raise InputError if the pair is invalid."""
    ends = as_sizes("span", span, 0)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise InputError(f"span must be a first and a last year, such as (1953, 1966), not {span}")
    return range(int(ends[0]), int(ends[1]) + 1)


def _validate_options(annual: bool, year_start: int | None, threshold: float | None, apart: float | None) -> None:
    """Raise InputError if `year_start` is not a month, or if the options cannot be used together."""
    if year_start not in (None, *range(1, 13)):
        raise InputError(f"year_start must be a month from 1 to 12, not {year_start!r}")
    if year_start not in (None, 1) and not annual:
        raise InputError(Option("--year-start"), " applies only with ", Option("--annual", True))
    if annual and threshold is not None:
        raise InputError(
            Option("--annual", True),
            " and ",
            Option("--threshold"),
            " cannot be used together. Choose either annual extremes or peaks over a threshold.",
        )
    if apart is not None and threshold is None:
        raise InputError(Option("--apart"), " applies only with ", Option("--threshold"))


def _validate_apart(apart: float | None) -> float | None:
    """Return the declustering interval in days, or None. Raise InputError if it is negative or not finite."""
    if apart is None:
        return None
    days = as_finite_number("apart", apart)
    if days < 0:
        raise InputError(Option("--apart"), f" must be a number of days, 0 or more, not {days:g}")
    return days


def _sort_by_time(record: Record) -> Record:
    """Return the record in time order, or unchanged if any observation has no date.

    Without sorting, a rising trend in a file with the newest row first would be reported as falling.
    """
    axis = record.axis
    if axis is None or not axis.is_complete or (np.diff(axis.seconds) >= 0).all():
        return record
    return record.take(axis.order)
