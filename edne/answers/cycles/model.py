"""The strongest cycle in a record, and a forecast of high and low years only if it stands.

Shih (1984) forecast rainfall from such cycles, but tested each period as if it were the only one tried. Here the
strongest is held against the whole search, in shuffled records and in records with long spells.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Reals
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.errors import InputError
from edne.pickle_compat import old_name_lookup_for
from edne.records.iid_checks import is_sorted
from edne.records.periodogram import SIMULATIONS, Periodogram, Wave
from edne.records.permutations import SEED, batch_sizes, permutation_p_value
from edne.records.record import Record
from edne.records.timeline import MAX_SPAN, Timeline, fit_line, median_line
from edne.tabular import Source
from edne.theory.arguments import as_size

LEVEL = 0.05

_FEWEST = 20
_FURTHEST_AHEAD = 1000
_LARGEST = 1e300
_MOST_PERSISTENT = 0.99
_ON_THE_LINE = 1e-12  # of the largest value
_FEW_TURNS = 5  # of the cycle, within the record
_LONG_SPELL = 8  # values on one side, which chance alone seldom gives


@dataclass(frozen=True)
class Forecast:
    at: int
    side: str  # "above" or "below" the median, or the line of a trend


@dataclass(frozen=True)
class CycleBacktest:
    hits: int
    trials: int
    naive_hits: int  # of guessing the side of the value before


@dataclass(frozen=True)
class CycleSearch:
    """The fields are the keys of `edne cycles --json`."""

    column: str | None
    observations: int
    gaps: int
    unit: str  # of time: "year", or else "step"
    median: float
    trend: float | None  # the slope of the line that was taken out
    period: float
    share: float
    amplitude: float
    persistence: float
    p: float
    p_red: float
    found: bool
    forecast: tuple[Forecast, ...]
    backtest: CycleBacktest
    source: Source | None
    notes: tuple[str, ...]
    cautions: tuple[Caution, ...]


def search_for_cycles(record: Record, timeline: Timeline, ahead: int) -> tuple[CycleSearch, list[PendingCaution]]:
    ahead = as_size("ahead", ahead, 1, _FURTHEST_AHEAD)
    if problem := _unfit(timeline):
        raise InputError(f"no cycle can be looked for: {problem}")

    search = Periodogram(timeline.times, detrend=timeline.trend is not None)
    wave, persistence = search.strongest(timeline.values), _persistence(timeline)
    p, p_red = search.p_value(timeline.detrended, wave), _p_red(search, wave, timeline, persistence)
    found = max(p, p_red) < LEVEL
    notes = list(record.notes)
    if record.censoring.any():
        notes.append("each censored value, such as <5, is taken as its number")
    backtest = _backtest(timeline)
    doubts = [*record.pending_cautions, *_doubts_of_time(record, timeline)]
    if found:
        doubts += _doubts_of_a_forecast(timeline, 1 / wave.frequency, backtest)
    answer = CycleSearch(
        column=record.column,
        observations=len(timeline.values),
        gaps=timeline.gaps,
        unit="year" if timeline.unit == "year" else "step",
        median=float(np.median(timeline.values)),
        trend=timeline.trend.slope if timeline.trend else None,
        period=1 / wave.frequency,
        share=wave.share,
        amplitude=math.hypot(wave.a, wave.b),
        persistence=persistence,
        p=p,
        p_red=p_red,
        found=found,
        forecast=_forecast(wave, int(timeline.times[-1]), ahead) if found else (),
        backtest=backtest,
        source=record.source,
        notes=tuple(notes),
        cautions=build_cautions(doubts),
    )
    return answer, doubts


def _doubts_of_time(record: Record, timeline: Timeline) -> Iterator[PendingCaution]:
    if record.axis and not timeline.follows_dates:
        why = "repeat" if record.axis.has_repeats else "are unevenly spaced"
        yield PendingCaution("rows", f"the dates {why}, so a step is a row of the file, and not a length of time")


def _doubts_of_a_forecast(timeline: Timeline, period: float, test: CycleBacktest) -> Iterator[PendingCaution]:
    if test.trials and test.naive_hits >= test.hits:
        how = "better than" if test.naive_hits > test.hits else "as well as"
        yield PendingCaution("naive", f"in the backtest the naive guess did {how} the wave")
    elif test.hits <= (test.trials + test.trials**0.5) / 2:  # a coin gets half right, give or take half the root
        yield PendingCaution("coin", "in the backtest the wave did hardly better than a tossed coin")
    length, side = _last_spell(timeline)
    if length >= max(_LONG_SPELL, 1.5 * period):
        meaning = "line, so the trend is not straight" if timeline.trend else "median, so the level has moved"
        yield PendingCaution(
            "spell", f"the last {length:,} values all lie {side} the {meaning}. The next may lie {side} it too"
        )
    if timeline.span < _FEW_TURNS * period:
        yield PendingCaution("turns", f"the record holds only {timeline.span / period:.1f} turns of this cycle")
    for side, extreme in ("below", timeline.values.min()), ("above", timeline.values.max()):
        if not timeline.trend and timeline.baseline.level == extreme:
            yield PendingCaution(
                "ties", f'most values are {extreme:,.12g}, and none is {side} that: read "{side}" as "at"'
            )


def _last_spell(timeline: Timeline) -> tuple[int, str]:
    """How many values at the end of the record lie on one side of its baseline, and which side that is."""
    sides = np.sign(timeline.values - timeline.baseline.at(timeline.times))
    last_break = np.flatnonzero((sides != sides[-1]) | (sides == 0)).max(initial=-1)
    return len(sides) - 1 - int(last_break), _side(sides[-1])


def _unfit(timeline: Timeline) -> str:
    values, span = timeline.values, timeline.span
    if len(values) < _FEWEST:
        return f"the record is too short, with {len(values)} values where it takes {_FEWEST}"
    if span > MAX_SPAN:
        return f"the record spans {span:,} steps, and the limit is {MAX_SPAN:,}. Try yearly totals."
    if timeline.is_too_gappy:
        return f"gaps take {timeline.gaps:,} of the {span:,} steps, which is over a third"
    if values.min() == values.max():
        return "the values are all equal"
    if np.abs(values).max() > _LARGEST:
        return f"values beyond {_LARGEST:g} are too large"
    if is_sorted(values):
        return "the values go only one way, as if sorted. If that is their true order, try their changes."
    return ""


def _side(deviation: float) -> str:
    return "above" if deviation > 0 else "below"


def _forecast(wave: Wave, last: int, ahead: int) -> tuple[Forecast, ...]:
    coming = last + np.arange(1, ahead + 1)
    return tuple(Forecast(int(time), _side(value)) for time, value in zip(coming, wave.at(coming), strict=True))


def _persistence(timeline: Timeline) -> float:
    """The correlation of neighbours, corrected for its bias in a short record."""
    deviations = timeline.detrended - timeline.detrended.mean()
    are_neighbours = np.diff(timeline.times) == 1
    products = (deviations[1:] * deviations[:-1])[are_neighbours]
    correlation = float(products.mean() / (deviations**2).mean())
    corrected = correlation + (1 + 3 * correlation) / len(deviations)
    return min(max(corrected, 0.0), _MOST_PERSISTENT)


def _p_red(search: Periodogram, wave: Wave, timeline: Timeline, persistence: float) -> float:
    """Against records with long spells and no cycle. Those favour slow waves, so each share is set against that."""
    favour = _red_spectrum(search.frequencies, persistence)
    rivals = ((search.shares(batch) / favour).max(axis=1) for batch in _red_noise(timeline, persistence))
    return permutation_p_value(wave.share / float(_red_spectrum(np.array(wave.frequency), persistence)), rivals)


def _red_spectrum(frequencies: Reals, r: float) -> Reals:
    return (1 - r * r) / (1 - 2 * r * np.cos(2 * np.pi * frequencies) + r * r)


def _red_noise(timeline: Timeline, r: float) -> Iterator[Reals]:
    """Records with the persistence r, at the same times, in batches of [record, value]."""
    noise = np.random.default_rng(SEED).standard_normal((timeline.span, SIMULATIONS))
    for step in range(1, len(noise)):
        noise[step] = r * noise[step - 1] + math.sqrt(1 - r * r) * noise[step]
    places, done = timeline.times - timeline.times[0], 0
    for size in batch_sizes(SIMULATIONS, len(places)):
        yield noise[places, done : done + size].T
        done += size


def _backtest(timeline: Timeline) -> CycleBacktest:
    """Forecast each value of the later half from those before it alone, which also give the line or the median."""
    times, values, detrend = timeline.times, timeline.values, timeline.trend is not None
    rounding = _ON_THE_LINE * np.abs(values).max() if detrend else 0
    hits = trials = naive_hits = 0
    for at in range(len(values) - len(values) // 2, len(values)):
        baseline = fit_line(times[:at], values[:at]) if detrend else median_line(values[:at])
        deviations = values[: at + 1] - baseline.at(times[: at + 1])
        deviations[np.abs(deviations) <= rounding] = 0
        earlier, actual = deviations[:at], deviations[at]
        if actual and earlier.any():
            wave = Periodogram(times[:at], detrend).strongest(values[:at])
            trials += 1
            hits += _side(wave.at(times[at : at + 1])[0]) == _side(actual)
            naive_hits += _side(earlier[-1]) == _side(actual)
    return CycleBacktest(hits, trials, naive_hits)


__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
