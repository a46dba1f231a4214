"""A list of costly events, read for the model of losses."""

from typing import Any, NamedTuple

import numpy as np

from edne.errors import InputError
from edne.forecasts.compound import YearlyTotal
from edne.forecasts.gamma import gamma_tails
from edne.records.record import Record, observation_text, record_in
from edne.tabular.cells import value_text
from edne.tabular.in_memory import Source, as_table
from edne.theory.arguments import Reals, one_positive, sizes

LARGEST = 1e100


class Events(NamedTuple):
    """Those within the span, and at or above the threshold."""

    record: Record
    sizes: Reals
    years: Reals
    span: range
    threshold: float
    notes: tuple[str, ...]

    def log_gamma(self) -> tuple[float, float]:
        """The shape and scale of log(size / threshold)."""
        logs = np.log(self.sizes / self.threshold)
        mean, variance = float(logs.mean()), float(logs.var(ddof=1))
        return mean**2 / variance, variance / mean

    def totals(self) -> tuple[YearlyTotal, YearlyTotal]:
        """With the record's own sizes, and with fitted ones."""
        rate, ordered, (shape, scale) = len(self.sizes) / len(self.span), np.sort(self.sizes), self.log_gamma()
        return (
            YearlyTotal(rate, lambda x: np.searchsorted(ordered, x, "right") / len(ordered)),
            YearlyTotal(rate, lambda x: gamma_tails(shape, np.log(np.maximum(x / self.threshold, 1)) / scale)[0]),
        )


def read_events(
    source: Source,
    column: str | int | None,
    year: str | int | None,
    threshold: float | None,
    span: tuple[int, int] | None,
    reading: dict[str, Any],
) -> Events:
    table = as_table(source, "events", column, reading)
    record = record_in(table, column, year)
    if len(record.calendars) != 1:
        there = table.listed([each.index for each in record.calendars] or range(len(table.names)))
        problem = "more than one column could hold the years" if record.calendars else "no column looks like years"
        raise InputError(f"{table.name}: {problem}: {there}. Choose one with --year.")
    calendar, values, notes = record.calendars[0], record.values, list(record.notes)
    if (bad := (values < 0) | (record.censoring != 0) | (values > LARGEST)).any():
        place, at = calendar.table.place(np.flatnonzero(record.present)[bad.argmax()]), bad.argmax()
        rule = f"a loss must be a measured amount from 0 to {LARGEST:g}, not negative or a limit"
        raise InputError(f"{place}: {rule}, and this is {observation_text(values[at], record.censoring[at])}")
    of_rows = calendar.years(needed=record.present)
    ends = sizes("span", (of_rows[of_rows > 0].min(), of_rows.max()) if span is None else span, 0)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise InputError(f"span must be a first year and a last, such as 1953:1966, not {span}")

    years = of_rows[record.present].astype(float)
    kept = (years >= ends[0]) & (years <= ends[1]) & (values > 0)
    if threshold is None and kept.any():
        threshold = float(values[kept].min())
        advice = "the fit leans on it, so give --threshold if you know it"
        notes.append(f"the threshold is the smallest loss, {value_text(threshold)}; {advice}")
    least = 1.0 if threshold is None else one_positive("threshold", threshold)
    kept &= values >= least
    if record.skipped:
        notes.append(f"rows with no loss are not events, and were skipped: {record.skipped:,}")
    events = Events(record, values[kept], years[kept], range(int(ends[0]), int(ends[1]) + 1), least, tuple(notes))
    if problem := _unfit(events):
        raise InputError(f"{table.name}: {problem}")
    return events


def _unfit(events: Events) -> str:
    count, span = len(events.sizes), len(events.span)
    if count < 10:
        return f"too few events: {count} lie within the span and reach the threshold, and the model needs 10"
    if np.ptp(events.years) == 0:
        return "all the events fall in one year, so they show no yearly rate"
    if not 5 <= span <= 10_000:
        return f"the span is {span:,} years, and must be from 5 to 10,000; --span sets it"
    if count > 1000 * span:
        return f"there are {count / span:,.0f} events a year, and the limit is 1,000; raise --threshold"
    if events.sizes.max() > 1e9 * events.threshold:
        return "the largest loss is over 1e9 times the threshold, which is the limit; raise --threshold"
    return (
        ""
        if np.ptp(np.log(events.sizes / events.threshold))
        else "all the events are of one size, so no law can be fitted"
    )
