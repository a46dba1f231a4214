"""Each year's extreme, from dated observations."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Indices, Mask, Reals
from edne.common.text_files import join_first
from edne.records.record import Record, as_record, format_observation
from edne.tabular import ABOVE, BELOW, DAY, MEASURED, YEAR, Note, TimeAxis

_ENOUGH = 0.8  # of the time that the usual year covers
_MOST_DAYS = 2 / 3 * YEAR / DAY
_MANY_EVENTS = 5  # to a year. Among fewer, a year with one is no surprise
_MOST_NAMED = 20


@dataclass(frozen=True)
class Annual:
    years: tuple[int, ...]
    values: tuple[float, ...]
    dropped: tuple[int, ...]
    year_start: int


@dataclass(frozen=True, eq=False)
class _Years:
    """Every year that has a row, though it be only a gap. The arrays have an entry for each."""

    years: Indices
    counts: Indices  # of observations
    extremes: Reals
    censoring: NDArray[np.int8]


def annual_extremes(record: Record, asked_start: int | None, lower: bool) -> tuple[Record, Annual, Indices]:
    """Each year's extreme, and which observation it is. A year is named for the calendar year in which it ends.

    A series loses the years that it covers too little of. So does a list that has rows on most days, where a long
    silence cannot be chance. Any other keeps every year that has an event.
    """
    axis = record.require_axis("annual")
    axis.require()
    year_start = axis.start_of_years(asked_start)
    of_observations = axis.require_years(year_start)
    years = np.flatnonzero(np.bincount(axis.years_of_rows(year_start))[1:]) + 1
    places = np.searchsorted(years, of_observations)
    extremes, censoring = _extremes(record, places, len(years), lower)
    found = _Years(years, np.bincount(places, minlength=len(years)), extremes, censoring)

    days = np.bincount(places, axis.cover, len(years)) / DAY
    usual = float(np.median(days[days > 0]))
    if axis.is_series or usual > _MOST_DAYS:
        kept = days >= _ENOUGH * usual - 1e-9
        notes = _dropped_notes(found, kept, days, usual) + _beyond_notes(found, kept, lower)
    else:
        kept = found.counts > 0
        notes = _yearly_notes(found, axis, year_start) if axis.step == "year" else _list_notes(found)
    if asked_start not in (None, year_start):
        unused = "--year-start is not used: these water years have no months, so they are taken as they stand"
        notes.append(Note(unused))

    trials = replace(
        as_record(extremes[kept], years[kept].tolist()),
        censoring=censoring[kept],
        skipped=record.skipped,
        column=record.column,
        notes=record.notes,
        detailed_notes=record.detailed_notes,
        source=record.source,
    ).with_notes(notes)
    annual = Annual(
        tuple(years[kept].tolist()), tuple(trials.values.tolist()), tuple(years[~kept].tolist()), year_start
    )
    at_extremes = np.flatnonzero((record.values == extremes[places]) & kept[places])
    _, first_of_each_year = np.unique(places[at_extremes], return_index=True)
    return trials, annual, at_extremes[first_of_each_year]


def _extremes(record: Record, places: Indices, count: int, lower: bool) -> tuple[Reals, NDArray[np.int8]]:
    """Each year's extreme, and whether it is censored. The smallest is found as the largest of the negatives."""
    sign = -1 if lower else 1
    values, censoring = sign * record.values, sign * record.censoring
    tops = {kind: np.full(count, -np.inf) for kind in (BELOW, MEASURED, ABOVE)}
    for kind, top in tops.items():
        among = censoring == kind
        np.maximum.at(top, places[among], values[among])
    reached = np.maximum(tops[MEASURED], tops[ABOVE])
    open_ended = np.isfinite(tops[ABOVE])  # beside ">5" no value is surely the largest
    hidden = ~open_ended & (tops[BELOW] > reached)  # and under "<5" a measured 3 need not be
    largest = np.where(hidden, tops[BELOW], reached)
    kinds = np.select([open_ended, hidden], [ABOVE, BELOW], MEASURED)
    return sign * largest, (sign * kinds).astype(np.int8)


def _dropped_notes(found: _Years, kept: Mask, days: Reals, usual: float) -> list[Note]:
    notes = []
    if not kept.all():
        named = [f"{year} ({covered:,.0f})" for year, covered in zip(found.years[~kept], days[~kept], strict=True)]
        share = f"under {_ENOUGH:.0%} of the {usual:,.0f} days that the usual year covers"
        notes.append(Note(f"dropped for covering {share}: {join_first(named, _MOST_NAMED)}"))
    if absent := absent_years(found.years):
        notes.append(Note(f"there is no row at all in {absent}"))
    return notes


def _beyond_notes(found: _Years, kept: Mask, lower: bool) -> list[Note]:
    """A note for each dropped year that held a value beyond all that were kept."""
    if lower:
        beyond, word = found.extremes < found.extremes[kept].min(), "smaller"
    else:
        beyond, word = found.extremes > found.extremes[kept].max(), "larger"
    furthest = found.extremes.argmin() if lower else found.extremes.argmax()
    notes = []
    for at in np.flatnonzero(beyond)[:_MOST_NAMED]:
        note = (
            f"the dropped year {found.years[at]} held {format_observation(found.extremes[at], found.censoring[at])}, "
            f"beyond the whole record: it is {word} than any in the years that were kept"
        )
        notes.append(Note(note, covered_by=("left_out",) if at == furthest else ()))
    return notes


def _yearly_notes(found: _Years, axis: TimeAxis, year_start: int) -> list[Note]:
    """The notes on a record that is already one value to a year."""
    notes = []
    if empty := absent_years(found.years[found.counts > 0], found.years):
        notes.append(Note(f"there is no value for {empty}"))
    if crowded := int(np.count_nonzero(found.counts > 1)):
        merged = f"most years hold one value, but {crowded:,} hold more, and only their extremes count"
        if axis.year_start not in (1, year_start):
            merged += f"; with --year-start {axis.year_start}, as for water years, each has a year to itself"
        notes.append(Note(merged, covered_by=("merged_years",)))
    return notes


def _list_notes(found: _Years) -> list[Note]:
    """A list cannot show whether a year without events was quiet or unwatched."""
    note = "the dates keep no step, so the rows are taken as a list of events, and every year that has one is kept"
    if empty := absent_years(found.years[found.counts > 0], found.years):
        note += f". There is none in {empty}, so the answers hold only for years with an event"
    notes = [Note(f"{note}. --threshold uses every event, and counts the years with none", covered_by=("quiet_years",))]
    if thin := thin_years(found.years[found.counts > 0], found.counts[found.counts > 0], slice(1, -1)):
        notes.append(Note(thin))
    return notes


def thin_years(years: Indices, counts: Indices, among: slice | Indices) -> str:
    """Says which of some years of a list have far fewer events than the rest, if any has."""
    usual = float(np.median(counts))
    usual_departure = float(np.median(np.abs(counts - usual)))
    least = np.clip(usual - 3 * usual_departure, (1 - _ENOUGH) * usual, _ENOUGH * usual)
    named = [f"{year} ({count:,})" for year, count in zip(years[among], counts[among], strict=True) if count < least]
    if usual < _MANY_EVENTS or not named:
        return ""
    return f"kept with far fewer than the usual {usual:,g} rows: {join_first(named, _MOST_NAMED)}"


def absent_years(years: Indices, span: Indices | None = None) -> str:
    """The years that are lacking within `span`, or else among themselves, as "1951, 1960-1964"."""
    span = years if span is None else span
    edges = [int(span[0]) - 1, *years.tolist(), int(span[-1]) + 1]
    runs = [(before + 1, after - 1) for before, after in pairwise(edges) if after - before > 1]
    return join_first([f"{first}" if first == last else f"{first}-{last}" for first, last in runs], _MOST_NAMED)
