"""The values that are assessed: a record's rows, each year's extreme, or the peaks over a threshold."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.common.cautions import PendingCaution
from edne.common.serialization import renamed_fields
from edne.errors import InputError, Option
from edne.records.annual import Annual, annual_extremes
from edne.records.peaks import Peaks, peaks_over
from edne.records.record import Record
from edne.records.sample_cautions import annual_doubts, peak_doubts
from edne.tabular import Censoring
from edne.theory.arguments import as_finite_number, as_sizes

Span = tuple[int, int]  # the first year and the last

_MOST_REPEATED = 0.2  # of the dates


@renamed_fields(doubts="pending_cautions")
@dataclass(frozen=True, eq=False)
class Sample:
    record: Record  # the values that are ranked, in order of time if that is known
    rows: Record  # those that they were taken from
    lower: bool
    span: range | None = None
    annual: Annual | None = None
    peaks: Peaks | None = None
    pending_cautions: tuple[PendingCaution, ...] = ()
    picked: Indices | None = None  # for each value that is ranked, its place among `rows`. None if all are ranked

    @property
    def sign(self) -> int:
        return -1 if self.lower else 1

    def as_maxima(self) -> tuple[Reals, Censoring]:
        """The values and their censoring, turned over if the question is about lows."""
        return self.sign * self.record.values, self.sign * self.record.censoring

    @cached_property
    def ranked_rows(self) -> Record:
        """The rows whose values are ranked, in their order."""
        return self.record if self.picked is None else self.rows.take(self.picked)

    def without_file(self) -> "Sample":
        """The values alone, which is enough to rank them or to fit a distribution."""
        return replace(self, record=self.record.without_file(), rows=self.rows.without_file(), picked=None)

    @cached_property
    def trial(self) -> str:
        """What `future` and return periods count: a step of time, or "row"."""
        if self.annual or self.peaks:
            return "year"
        axis = self.rows.axis
        if axis is None or axis.step is None or self.shares_dates:
            return "row"
        return axis.step

    @cached_property
    def shares_dates(self) -> bool:
        """Whether many rows have the date of another, as when a file holds two gauges."""
        axis = self.rows.axis
        return axis is not None and bool(axis.repeated.mean() > _MOST_REPEATED)

    @property
    def length(self) -> float:
        """The record's length, in trials."""
        return self.peaks.years if self.peaks else len(self.record.values)

    @property
    def shortest_period(self) -> float:
        """Every return period is longer. For peaks it is the threshold's own."""
        return self.peaks.years / len(self.peaks.values) if self.peaks else 1

    @cached_property
    def has_several_a_year(self) -> bool:
        """Whether the values are plainly not the years' extremes, though a reader may take a trial for a year."""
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
    _check_they_go_together(annual, year_start, threshold, apart)
    year_start = None if year_start is None else int(year_start)
    record = record.for_tail(lower)
    years = None if span is None else years_in_span(span)
    if years:
        record = record.within_years(years[0], years[-1], year_start)
    if annual:
        extremes, of_years, picked = annual_extremes(record, year_start, lower)
        doubts = annual_doubts(record, of_years, lower, years)
        return Sample(extremes, record, lower, years, annual=of_years, pending_cautions=doubts, picked=picked)
    if threshold is not None:
        tops, peaks, picked = peaks_over(record, as_finite_number("threshold", threshold), _days(apart), lower, years)
        doubts = peak_doubts(record, tops, peaks, lower, years)
        return Sample(tops, record, lower, years, peaks=peaks, pending_cautions=doubts, picked=picked)
    order = _order_of_time(record)
    return Sample(record if order is None else record.take(order), record, lower, years)


def years_in_span(span: Span) -> range:
    ends = as_sizes("span", span, 0)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise InputError(f"span must be a first year and a last, such as (1953, 1966), not {span}")
    return range(int(ends[0]), int(ends[1]) + 1)


def _check_they_go_together(annual: bool, year_start: int | None, threshold: float | None, apart: float | None) -> None:
    if year_start not in (None, *range(1, 13)):
        raise InputError(f"year_start must be a month from 1 to 12, not {year_start!r}")
    if year_start not in (None, 1) and not annual:
        raise InputError(Option("--year-start"), " goes with ", Option("--annual", True))
    if annual and threshold is not None:
        raise InputError(
            Option("--annual", True),
            " takes each year's extreme, and ",
            Option("--threshold"),
            " every peak. Give one or the other.",
        )
    if apart is not None and threshold is None:
        raise InputError(
            Option("--apart"), " goes with ", Option("--threshold"), ": it says which values beyond that are one event"
        )


def _days(apart: float | None) -> float | None:
    if apart is None:
        return None
    days = as_finite_number("apart", apart)
    if days < 0:
        raise InputError(Option("--apart"), f" must be a number of days, 0 or more, not {days:g}")
    return days


def _order_of_time(record: Record) -> Indices | None:
    """How to sort the rows, if they need it. In a file with the newest row first, a rise would be told as a fall."""
    axis = record.axis
    if axis is None or not axis.is_complete or (np.diff(axis.seconds) >= 0).all():
        return None
    return axis.order
