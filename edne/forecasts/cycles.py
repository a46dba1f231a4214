"""The strongest cycle in a record, and a forecast of high and low years only if it stands.

Shih (1984) forecast rainfall from such cycles, but tested each period as if it were the only one tried. Here the
strongest is held against the whole search, in shuffled records and in records with long spells.
"""

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from edne.errors import InputError
from edne.records.checks import is_sorted
from edne.records.periodogram import LONGEST_SPAN, SIMULATIONS, Periodogram, Times, in_time_order, is_too_gappy, span_of
from edne.records.record import Observations, Record, as_record, read_record
from edne.records.shuffles import SEED, batches, reaching
from edne.text import PathLike
from edne.theory.arguments import Reals, one_size

LEVEL = 0.05

_FEWEST = 20
_FURTHEST_AHEAD = 1000


@dataclass(frozen=True)
class Forecast:
    at: int
    side: str  # of the median: "above" or "below"


@dataclass(frozen=True)
class Backtest:
    hits: int
    trials: int
    naive_hits: int  # of guessing the side of the value before


@dataclass(frozen=True)
class Cycles:
    """The fields are the keys of `edne cycles --json`."""

    column: str | None
    observations: int
    gaps: int
    unit: str  # of time: "year", or "step" where it counts the rows
    median: float
    period: float
    share: float
    amplitude: float
    persistence: float
    p: float
    p_red: float
    found: bool
    forecast: tuple[Forecast, ...]
    backtest: Backtest
    notes: tuple[str, ...]


def cycles(
    observations: Record | Observations | PathLike, ahead: int = 10, *, dates: Iterable[object] | None = None
) -> Cycles:
    """Test the strongest period in a file, a record or a sequence, and if it stands forecast `ahead` times.

    Time is the year, if every value has a different one, and otherwise counts the rows. A gap keeps its place.

    >>> found = cycles([5, 9, 7, 2, 1] * 8, ahead=3)
    >>> round(found.period), [each.side for each in found.forecast]
    (5, ['above', 'above', 'above'])
    """
    ahead = one_size("ahead", ahead, 1, _FURTHEST_AHEAD)
    record = as_record(
        read_record(observations) if isinstance(observations, str | os.PathLike) else observations, dates
    )
    times, values, in_years = in_time_order(record)
    if problem := _unfit(times, values):
        raise InputError(f"no cycle can be looked for: {problem}")

    search = Periodogram(times)
    wave, persistence = search.strongest(values), _persistence(times, values)
    p = search.p_value(values, wave)
    rivals = (
        (search.shares(batch) / _red(search.frequencies, persistence)).max(axis=1)
        for batch in _spells(times, persistence)
    )
    p_red = reaching(wave.share / float(_red(np.array(wave.frequency), persistence)), rivals)
    found = max(p, p_red) < LEVEL
    coming = times[-1] + np.arange(1, 1 + ahead * found)
    limits = ("each limit, such as <5, is taken as its value",) * bool(record.censoring.any())
    return Cycles(
        column=record.column,
        observations=len(values),
        gaps=span_of(times) - len(values),
        unit="year" if in_years else "step",
        median=float(np.median(values)),
        period=1 / wave.frequency,
        share=wave.share,
        amplitude=math.hypot(wave.a, wave.b),
        persistence=persistence,
        p=p,
        p_red=p_red,
        found=found,
        forecast=tuple(map(Forecast, coming.tolist(), np.where(wave.at(coming) > 0, "above", "below").tolist())),
        backtest=_backtest(times, values),
        notes=record.notes + limits,
    )


def _unfit(times: Times, values: Reals) -> str:
    if len(values) < _FEWEST:
        return f"the record is too short, with {len(values)} values where it takes {_FEWEST}"
    if span_of(times) > LONGEST_SPAN:
        return f"the record spans {span_of(times):,} steps, and the limit is {LONGEST_SPAN:,}. Try yearly totals."
    if is_too_gappy(times):
        return f"gaps take {span_of(times) - len(values):,} of the {span_of(times):,} steps, which is over a third"
    if values.min() == values.max():
        return "the values are all equal"
    if np.abs(values).max() > 1e300:
        return "values beyond 1e300 are too large"
    return "the values are sorted, so their order tells nothing" if is_sorted(values) else ""


def _persistence(times: Times, values: Reals) -> float:
    """The correlation of neighbours, corrected for its bias in a short record."""
    scaled = values / np.abs(values).max()
    deviations = scaled - scaled.mean()
    r = float((deviations[1:] * deviations[:-1])[np.diff(times) == 1].mean() / (deviations**2).mean())
    return min(max(r + (1 + 3 * r) / len(values), 0.0), 0.99)


def _red(frequencies: Reals, r: float) -> Reals:
    """The spectrum of persistence."""
    return (1 - r * r) / (1 - 2 * r * np.cos(2 * np.pi * frequencies) + r * r)


def _spells(times: Times, r: float) -> Iterator[Reals]:
    """Records with this persistence and no cycle, in batches of [record, value]."""
    noise = np.random.default_rng(SEED).standard_normal((span_of(times), SIMULATIONS))
    for step in range(1, len(noise)):
        noise[step] = r * noise[step - 1] + math.sqrt(1 - r * r) * noise[step]
    for batch in np.split(noise, np.cumsum(batches(SIMULATIONS, len(times)))[:-1], axis=1):
        yield batch[times - times[0]].T


def _backtest(times: Times, values: Reals) -> Backtest:
    """Forecast each value of the later half from those before it alone."""
    hits = trials = naive_hits = 0
    for at in range(len(values) - len(values) // 2, len(values)):
        earlier, median = values[:at], np.median(values[:at])
        if values[at] != median and earlier.min() < earlier.max():
            above, wave = values[at] > median, Periodogram(times[:at]).strongest(earlier)
            trials += 1
            hits += bool((wave.at(times[at : at + 1])[0] > 0) == above)
            naive_hits += bool((earlier[-1] > median) == above)
    return Backtest(hits, trials, naive_hits)
