"""Reading and validating a list of costly events for the loss model."""

from typing import NamedTuple

import numpy as np

from edne.answers.losses.compound_poisson import CompoundPoisson
from edne.common.arrays import Reals
from edne.common.formatting import format_count
from edne.common.incomplete_gamma import gamma_tails
from edne.errors import InputError, Message, Option
from edne.records.record import Record, format_observation, record_from_table
from edne.records.sample import Span, years_in_span
from edne.records.span import flag_extreme_outside_span
from edne.tabular import (
    MEASURED,
    FileOrColumns,
    Note,
    ReadOptions,
    ShownRow,
    TimeAxis,
    as_event_table,
    format_value,
    unused_keyword_notes,
)
from edne.theory.arguments import as_positive_number

MAX_LOSS = 1e100
MIN_EVENTS = 10
MIN_YEARS = 5

_MAX_YEARS = 10_000
_MAX_EVENTS_PER_YEAR = 1000
_MAX_LOSS_TO_THRESHOLD_RATIO = 1e9


class Events(NamedTuple):
    """The events within the span, and at or above the threshold."""

    record: Record  # The whole list as it was read, including the rows that were left out.
    sizes: Reals  # The loss of each event.
    years: Reals  # The year of each event.
    span: range  # The years that the list covers, including those with no event.
    threshold: float
    notes: tuple[str, ...]
    rows: tuple[ShownRow, ...] = ()  # The file's rows for the largest events.

    @property
    def rate(self) -> float:
        """The mean number of events per year."""
        return len(self.sizes) / len(self.span)

    @property
    def counts(self) -> Reals:
        """The number of events in each year of the span."""
        return self.sum_by_year(np.ones(len(self.sizes)))

    def sum_by_year(self, amounts: Reals) -> Reals:
        """Sum `amounts`, which has one entry per event, within each year of the span."""
        return np.bincount((self.years - self.span.start).astype(int), amounts, len(self.span)).astype(float)

    def fit_log_gamma(self) -> tuple[float, float]:
        """Return the shape and scale of a gamma distribution fitted by moments to log(size / threshold)."""
        logs = np.log(self.sizes / self.threshold)
        mean = float(logs.mean())
        variance = float(logs.var(ddof=1))
        return mean**2 / variance, variance / mean

    def total_with_empirical_sizes(self) -> CompoundPoisson:
        """Return the distribution of the annual total if sizes are drawn from the observed ones."""
        ordered = np.sort(self.sizes)
        return CompoundPoisson(self.rate, lambda sizes: np.searchsorted(ordered, sizes, "right") / len(ordered))

    def total_with_fitted_sizes(self) -> CompoundPoisson:
        """Return the distribution of the annual total if sizes follow the fitted log-gamma."""
        shape, scale = self.fit_log_gamma()

        def size_cdf(sizes: Reals) -> Reals:
            cdf, _ = gamma_tails(shape, np.log(np.maximum(sizes / self.threshold, 1)) / scale)
            return cdf

        return CompoundPoisson(self.rate, size_cdf)


def read_events(
    data: FileOrColumns,
    column: str | int | None,
    year: str | int | None,
    threshold: float | None,
    span: Span | None,
    options: ReadOptions,
) -> Events:
    """Read a file or table of events, and keep the positive losses within the span that reach the threshold.

    `column` and `year` choose the columns of losses and of years. The threshold defaults to the smallest positive loss
    in the span. Raise InputError if the events are unsuitable for the model.
    """
    has_named_date_column = year is not None or options.date_column is not None
    table = as_event_table(data, column, options, has_named_date_column)
    record = record_from_table(table, column, year).for_tail(lower=False)
    if record.axis is None:
        available_columns = table.describe_columns(range(len(table.names)))
        raise InputError(
            f"{table.name}: no column of years or dates was found. The columns are ",
            available_columns,
            ". Choose one with ",
            Option("--year"),
            ".",
        )
    _require_valid_losses(record, record.axis)
    years = record.axis.require_years().astype(float)
    losses = record.values
    covered = years_in_span(record.axis.year_span if span is None else span)
    record = flag_extreme_outside_span(record, covered, lower=False)
    kept = (years >= covered.start) & (years < covered.stop) & (losses > 0)

    notes = []
    if year is not None and options.date_column not in (None, year):
        notes += [
            Note(note) for note in unused_keyword_notes(["--date-column"], "--year already selects the date column")
        ]
    if threshold is None:
        threshold = float(losses[kept].min(initial=MAX_LOSS))
        notes.append(default_threshold_note(threshold))
    threshold = as_positive_number("threshold", threshold)
    kept &= losses >= threshold
    if record.skipped:
        notes.append(Note(f"skipped {format_count(record.skipped, 'row')} in which the loss is missing"))

    record = record.with_notes(notes)
    events = Events(record, losses[kept], years[kept], covered, threshold, record.notes)
    if problem := _reason_unsuitable(events):
        raise InputError(f"{table.name}: ", problem)
    return events._replace(rows=record.take(kept).most_extreme_rows())


def default_threshold_note(threshold: float) -> Note:
    """Return the note for a threshold that the user did not give. It concerns only the log-gamma comparison."""
    return Note(
        f"the log-gamma column depends on the threshold, which was taken to be the smallest loss, "
        f"{format_value(threshold)}. If the list has a known reporting threshold, give it with --threshold",
        covered_by=("tail", "fit"),
    )


def _require_valid_losses(record: Record, axis: TimeAxis) -> None:
    """Raise InputError, naming the row, if a loss is negative, censored or too large."""
    is_loss = (record.values >= 0) & (record.values <= MAX_LOSS) & (record.censoring == MEASURED)
    if not is_loss.all():
        index = is_loss.argmin()
        value_text = format_observation(record.values[index], record.censoring[index])
        if record.censoring[index] != MEASURED:
            problem = "is censored, but the model needs the amount of every loss"
        elif record.values[index] < 0:
            problem = "is negative"
        else:
            problem = f"is above the limit of {MAX_LOSS:g}"
        raise InputError(
            axis.location(index), f": the loss {value_text} {problem}. Correct the value or remove the row."
        )


def _reason_unsuitable(events: Events) -> str | Message:
    """Return the reason why the model cannot be fitted to these events, or "" if it can."""
    count = len(events.sizes)
    span = len(events.span)
    if count < MIN_EVENTS:
        reason = f"too few events: the model needs at least {MIN_EVENTS}, but has {count}"
        if excluded := len(events.record.values) - count:
            reason += (
                f" after excluding {format_count(excluded, 'row')} with a loss that is zero or below the threshold, "
                f"or a date outside {events.span[0]} to {events.span[-1]}"
            )
        return f"{reason}."
    if np.ptp(events.years) == 0:
        return "all the events are in one year, so the annual rate cannot be estimated. Use a list of several years."
    if not MIN_YEARS <= span <= _MAX_YEARS:
        return Message(
            f"the period {events.span[0]} to {events.span[-1]} is {span:,} years long, but the model needs from "
            f"{MIN_YEARS} to {_MAX_YEARS:,} years. If the list covers a different period, give it with ",
            Option("--span"),
            ".",
        )
    if events.rate > _MAX_EVENTS_PER_YEAR:
        return Message(
            f"there are {events.rate:,.0f} events per year, but the limit is {_MAX_EVENTS_PER_YEAR:,}. "
            "Exclude the smallest losses with ",
            Option("--threshold"),
            ".",
        )
    if events.sizes.max() > _MAX_LOSS_TO_THRESHOLD_RATIO * events.threshold:
        return Message(
            f"the largest loss is more than 1e9 times the threshold of {format_value(events.threshold)}, which is too "
            "wide a range for the model. Set a higher threshold with ",
            Option("--threshold"),
            ".",
        )
    if np.ptp(np.log(events.sizes / events.threshold)) == 0:
        return Message(
            "all the losses are the same size, so no severity distribution can be fitted. If the wrong column was "
            "read, choose another with ",
            Option("--column"),
            ".",
        )
    return ""
