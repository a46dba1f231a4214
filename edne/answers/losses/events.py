"""A list of costly events, read for the model of losses."""

from typing import NamedTuple

import numpy as np

from edne.answers.losses.compound_poisson import YearlyTotal
from edne.answers.losses.incomplete_gamma import gamma_tails
from edne.common.arrays import Reals
from edne.errors import InputError, Message, Option
from edne.records.record import Record, format_observation, record_from_table
from edne.records.sample import Span, years_in_span
from edne.tabular import (
    MEASURED,
    FileOrColumns,
    Note,
    ReadOptions,
    ShownRow,
    TimeAxis,
    as_table,
    format_value,
    has_year_column,
    unused_keyword_notes,
)
from edne.theory.arguments import as_positive_number

LARGEST = 1e100
FEWEST_EVENTS = 10
FEWEST_YEARS = 5

_MOST_YEARS = 10_000
_MOST_A_YEAR = 1000
_MOST_THRESHOLDS = 1e9  # in the largest loss


class Events(NamedTuple):
    """The events within the span, and at or above the threshold."""

    record: Record  # as it was read
    sizes: Reals
    years: Reals
    span: range
    threshold: float
    notes: tuple[str, ...]
    rows: tuple[ShownRow, ...] = ()  # of the largest

    @property
    def rate(self) -> float:
        return len(self.sizes) / len(self.span)

    @property
    def counts(self) -> Reals:
        return self.by_year(np.ones(len(self.sizes)))

    def by_year(self, amounts: Reals) -> Reals:
        """The sum in each year of the span, of an amount for each event."""
        return np.bincount((self.years - self.span.start).astype(int), amounts, len(self.span)).astype(float)

    def log_gamma(self) -> tuple[float, float]:
        """The shape and scale of log(size / threshold)."""
        logs = np.log(self.sizes / self.threshold)
        mean, variance = float(logs.mean()), float(logs.var(ddof=1))
        return mean**2 / variance, variance / mean

    def total_with_own_sizes(self) -> YearlyTotal:
        ordered = np.sort(self.sizes)
        return YearlyTotal(self.rate, lambda sizes: np.searchsorted(ordered, sizes, "right") / len(ordered))

    def total_with_fitted_sizes(self) -> YearlyTotal:
        shape, scale = self.log_gamma()

        def size_cdf(sizes: Reals) -> Reals:
            at_most, _ = gamma_tails(shape, np.log(np.maximum(sizes / self.threshold, 1)) / scale)
            return at_most

        return YearlyTotal(self.rate, size_cdf)


def read_events(
    given: FileOrColumns,
    column: str | int | None,
    year: str | int | None,
    threshold: float | None,
    span: Span | None,
    options: ReadOptions,
) -> Events:
    is_told = year is not None or options.date_column is not None
    table = as_table(given, "events", column, options, index=is_told or not has_year_column(given))
    record = record_from_table(table, column, year).for_tail(lower=False)
    if record.axis is None:
        there = table.describe_columns(range(len(table.names)))
        raise InputError(
            f"{table.name}: no column looks like years: ", there, ". Choose one with ", Option("--year"), "."
        )
    _refuse_non_losses(record, record.axis)
    years, losses = record.axis.require_years().astype(float), record.values
    covered = years_in_span(record.axis.year_span if span is None else span)
    kept = (years >= covered.start) & (years < covered.stop) & (losses > 0)

    notes = []
    if year is not None and options.date_column not in (None, year):
        notes += [Note(note) for note in unused_keyword_notes(["--date-column"], "--year names the dates")]
    if threshold is None:
        threshold = float(losses[kept].min(initial=LARGEST))
        advice = "the table's log-gamma leans on it, so give --threshold if you know it"
        notes.append(
            Note(f"the threshold is the smallest loss, {format_value(threshold)}; {advice}", covered_by=("tail", "fit"))
        )
    threshold = as_positive_number("threshold", threshold)
    kept &= losses >= threshold
    if record.skipped:
        notes.append(Note(f"rows with no loss are not events, and were skipped: {record.skipped:,}"))

    record = record.with_notes(notes)
    events = Events(record, losses[kept], years[kept], covered, threshold, record.notes)
    if problem := _unfit(events):
        raise InputError(f"{table.name}: ", problem)
    return events._replace(rows=record.take(kept).most_extreme_rows())


def _refuse_non_losses(record: Record, axis: TimeAxis) -> None:
    is_loss = (record.values >= 0) & (record.values <= LARGEST) & (record.censoring == MEASURED)
    if not is_loss.all():
        at = is_loss.argmin()
        rule = f"a loss must be a measured amount from 0 to {LARGEST:g}, not negative or censored"
        found = format_observation(record.values[at], record.censoring[at])
        raise InputError(axis.place(at), f": {rule}, and this is {found}")


def _unfit(events: Events) -> str | Message:
    count, span = len(events.sizes), len(events.span)
    if count < FEWEST_EVENTS:
        return f"too few events: {count} lie within the span and reach the threshold, and it takes {FEWEST_EVENTS}"
    if np.ptp(events.years) == 0:
        return "all the events fall in one year, so they show no yearly rate"
    if not FEWEST_YEARS <= span <= _MOST_YEARS:
        return Message(
            f"the span is {span:,} years, and must be from {FEWEST_YEARS} to {_MOST_YEARS:,}; ",
            Option("--span"),
            " sets it",
        )
    if events.rate > _MOST_A_YEAR:
        return Message(
            f"there are {events.rate:,.0f} events a year, and the limit is {_MOST_A_YEAR:,}; raise ",
            Option("--threshold"),
        )
    if events.sizes.max() > _MOST_THRESHOLDS * events.threshold:
        return Message(
            "the largest loss is over 1e9 times the threshold, which is the limit; raise ", Option("--threshold")
        )
    if np.ptp(np.log(events.sizes / events.threshold)) == 0:
        return "all the events are of one size, so no distribution can be fitted"
    return ""
