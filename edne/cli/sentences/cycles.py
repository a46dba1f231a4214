"""A search for cycles in plain words. A planner quotes the opening, so that holds every reason for doubt."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from edne.cli.sentences.source import doubts_of_reading, what_was_read
from edne.cli.sentences.words import counted, figure, p_value, table
from edne.forecasts.cycles import LEVEL, Backtest, Cycles, last_spell
from edne.records.periodogram import FEWEST_CYCLES
from edne.records.record import Record
from edne.records.timeline import Timeline, timeline_of
from edne.text import printable

_FEW_TURNS = 5  # of the cycle, within the record
_LONG_SPELL = 8  # values on one side, which chance alone seldom gives


class _Spell(NamedTuple):
    when: str
    side: str
    length: int


def in_words(found: Cycles, record: Record) -> str:
    timeline = timeline_of(record)
    spells = _spells(found, timeline)
    answer = _cycle(found, timeline, spells[0]) if found.found else _no_cycle(found, timeline)
    opening = [*answer, *_trend(timeline), *_poor_backtest(found.backtest, found.found), what_was_read(record)]
    paragraphs = [
        "\n".join(opening),
        "\n".join(_doubts(found, timeline, record)),
        table([(timeline.unit, "forecast"), *((spell.when, spell.side) for spell in spells)]) if spells else "",
        _backtest(found.backtest),
        _model(found),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _cycle(found: Cycles, timeline: Timeline, first: _Spell) -> list[str]:
    noun = timeline.unit if first.length == 1 else f"{timeline.unit}s"
    when = f"{noun} {first.when}"
    baseline = "the line of its trend" if timeline.trend else f"the median of {found.median:,.12g}"
    return [f"There is a cycle of {_period(found, timeline)}, and by it {when} should be {first.side} {baseline}."]


def _no_cycle(found: Cycles, timeline: Timeline) -> list[str]:
    if found.p >= LEVEL:
        rivals, share = "shuffled records", found.p
    else:
        rivals, share = "records with long spells and no cycle", found.p_red
    periods = f"2 to {timeline.span // FEWEST_CYCLES:,} {timeline.unit}s"
    return [
        f"There is no cycle to forecast from, among periods of {periods}. A short record can hide a real cycle.",
        f"The strongest period is {_period(found, timeline)}, but {rivals} do as well {share:.0%} of the time.",
    ]


def _period(found: Cycles, timeline: Timeline) -> str:
    return f"{figure(found.period)} {timeline.unit}s"


def _trend(timeline: Timeline) -> list[str]:
    line = timeline.trend
    if line is None:
        return []
    per_step = f"{'an' if timeline.unit == 'hour' else 'a'} {timeline.unit}"
    end = figure(line.at(timeline.times)[-1], spread=abs(line.slope) * timeline.span)
    return [
        f"A trend was taken out first: a straight line that {'rises' if line.slope > 0 else 'falls'} "
        f"{figure(abs(line.slope))} {per_step}, to {end}, and holds {line.share:.0%} of the variance."
    ]


def _poor_backtest(test: Backtest, is_forecast: bool) -> list[str]:
    but = "But in" if is_forecast else "In"
    if test.trials and test.naive_hits >= test.hits:
        how = "better than" if test.naive_hits > test.hits else "as well as"
        return [
            f"{but} the backtest the naive guess, the same side as the value before, did {how} the wave: "
            f"{test.naive_hits:,} right to {test.hits:,}, of {test.trials:,}."
        ]
    # Tossing a coin gets half right, give or take half the root of the trials.
    if is_forecast and test.hits <= (test.trials + test.trials**0.5) / 2:
        return [f"But in the backtest it was right {test.hits:,} times in {test.trials:,}, as a tossed coin might be."]
    return []


def _doubts(found: Cycles, timeline: Timeline, record: Record) -> list[str]:
    doubts = []
    if record.axis and not timeline.follows_dates:
        why = "repeat" if record.axis.has_repeats else "are unevenly spaced"
        doubts.append(f"the dates {why}, so a step is a row of the file, and not a length of time")
    if found.found:
        doubts += _doubts_of_a_forecast(found, timeline)
    return doubts_of_reading(record) + [f"Caution: {doubt}." for doubt in doubts]


def _doubts_of_a_forecast(found: Cycles, timeline: Timeline) -> list[str]:
    doubts = []
    length, side = last_spell(timeline)
    if length >= max(_LONG_SPELL, 1.5 * found.period):
        meaning = "line, so the trend is not straight" if timeline.trend else "median, so the level has moved"
        doubts.append(f"the last {length:,} values all lie {side} the {meaning}. The next may lie {side} it too")
    if timeline.span < _FEW_TURNS * found.period:
        doubts.append(f"the record holds only {timeline.span / found.period:.1f} turns of this cycle")
    for side, extreme in ("below", timeline.values.min()), ("above", timeline.values.max()):
        if not timeline.trend and found.median == extreme:
            doubts.append(f'most values are {extreme:,.12g}, and none is {side} that: read "{side}" as "at"')
    return doubts


def _spells(found: Cycles, timeline: Timeline) -> list[_Spell]:
    spells = []
    for side, run in groupby(found.forecast, lambda forecast: forecast.side):
        times = [_time(forecast.at, timeline) for forecast in run]
        spells.append(_Spell(times[0] if len(times) == 1 else f"{times[0]} to {times[-1]}", side, len(times)))
    return spells


def _time(time: int, timeline: Timeline) -> str:
    """A time to come: by its date, if it has one."""
    if timeline.last_second is None or timeline.unit == "step":
        return str(time)
    ahead, last = time - int(timeline.times[-1]), np.datetime64(int(timeline.last_second), "s")
    if timeline.unit == "month":
        return str(last.astype("datetime64[M]") + np.timedelta64(ahead, "M"))
    if timeline.unit == "hour":
        return str(last.astype("datetime64[m]") + np.timedelta64(ahead, "h"))
    return str(last.astype("datetime64[D]") + np.timedelta64(7 * ahead if timeline.unit == "week" else ahead, "D"))


def _backtest(test: Backtest) -> str:
    return (
        "Forecasts from the strongest wave, made from earlier values alone, would have been right "
        f"{counted(test.hits, 'time')} in {test.trials:,}.\n"
        f"The naive guess, the same side as the value before, was right {counted(test.naive_hits, 'time')}."
    )


def _model(found: Cycles) -> str:
    gaps = f" and {counted(found.gaps, 'gap')}" if found.gaps else ""
    variance = "the variance" if found.trend is None else "the variance about the line"
    return (
        f"{printable(found.column or '')}: {counted(found.observations, 'observation')}{gaps}. "
        f"The wave has an amplitude of {figure(found.amplitude)}, and holds {found.share:.0%} of {variance}.\n"
        f"Against shuffled records {p_value(found.p)}; against records as persistent as this one "
        f"({found.persistence:.2f}) {p_value(found.p_red)}.\n"
        f"This is a model. It assumes one steady wave, and forecasts only if both are below {LEVEL}."
    )
