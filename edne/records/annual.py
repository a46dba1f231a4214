"""Each year's extreme, from dated observations."""

from dataclasses import dataclass, replace

import numpy as np

from edne.errors import InputError
from edne.records.record import Record, as_record, observation_text
from edne.tabular.numbers import ABOVE, BELOW, MEASURED
from edne.text import first_few

_ENOUGH = 0.8  # of the usual number of values in a year
_MOST_NAMED = 20


@dataclass(frozen=True)
class Annual:
    years: tuple[int, ...]
    values: tuple[float, ...]
    dropped: tuple[int, ...]
    year_start: int


def annual_extremes(record: Record, year_start: int, lower: bool) -> tuple[Record, Annual]:
    """A year that starts after January is named for the year in which it ends."""
    if not record.calendar:
        raise InputError("--annual needs dates, and this record has no column of dates or years")
    record.calendar.dates()  # refuses dates that could have the day or the month first
    of_rows = record.calendar.years(year_start, needed=record.present)
    years = np.flatnonzero(np.bincount(of_rows)[1:]) + 1  # those of nothing but gaps too
    which, sign = np.searchsorted(years, of_rows[record.present]), -1 if lower else 1
    counts = np.bincount(which, minlength=len(years))

    tops = {kind: np.full(len(years), -np.inf) for kind in (BELOW, MEASURED, ABOVE)}
    for kind, top in tops.items():
        among = sign * record.censoring == kind
        np.maximum.at(top, which[among], sign * record.values[among])
    # Beside ">5" no value is surely the largest, and under "<5" a smaller measured one need not be.
    certain, open_ended = np.maximum(tops[MEASURED], tops[ABOVE]), np.isfinite(tops[ABOVE])
    values = np.where(open_ended, certain, np.maximum(certain, tops[BELOW]))
    censoring = (sign * np.where(open_ended, ABOVE, np.where(values > certain, BELOW, MEASURED))).astype(np.int8)

    usual = float(np.median(counts[counts > 0]))
    kept, notes = counts >= _ENOUGH * usual - 1e-9, list(record.notes)
    if not kept.all():
        named = [f"{year} ({count:,})" for year, count in zip(years[~kept], counts[~kept], strict=True)]
        listed = first_few(named, _MOST_NAMED)
        notes.append(f"dropped for having under {_ENOUGH:.0%} of the usual {usual:,g} values in a year: {listed}")
    for at in np.flatnonzero(~kept & (values > values[kept].max()))[:_MOST_NAMED]:
        held = observation_text(sign * values[at], censoring[at])
        beyond = f"{'smaller' if lower else 'larger'} than any in the years that were kept"
        notes.append(f"the dropped year {years[at]} held {held}, beyond the whole record: it is {beyond}")
    if usual == 1 < counts.max():
        merged = f"most years hold one value, but {(counts > 1).sum():,} hold more, and only their extremes count"
        notes.append(merged + "; for peaks of water years, add --year-start 10" * (year_start == 1))

    extremes = as_record(sign * values[kept], years[kept].tolist())
    extremes = replace(
        extremes, censoring=censoring[kept], skipped=record.skipped, column=record.column, notes=tuple(notes)
    )
    return extremes, Annual(
        tuple(years[kept].tolist()), tuple(extremes.values.tolist()), tuple(years[~kept].tolist()), year_start
    )


def trials_are_rows(record: Record) -> tuple[str, ...]:
    """A note, if there are several values to a year."""
    years = record.calendar.years()[record.present] if record.calendar else np.zeros(0, int)
    counts = np.bincount(years)[1:]
    if not counts.any() or (usual := np.median(counts[counts > 0])) < 2:
        return ()
    remedy = "--annual takes each year's extreme"
    return (f"there are about {usual:,.0f} values to a year, so a trial is one row, not one year; {remedy}",)
