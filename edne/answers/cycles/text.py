"""A search for cycles in plain words."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from edne.answers.cycles.model import LEVEL, CycleBacktest, CycleSearch
from edne.answers.input_text import describe_record
from edne.common.cautions import caution_lines
from edne.common.formatting import format_count, format_number, format_observed, format_p_value, format_table
from edne.records.periodogram import MIN_CYCLES
from edne.records.record import Record
from edne.records.timeline import Timeline


class _Spell(NamedTuple):
    when: str
    side: str
    length: int


def format_text(found: CycleSearch, record: Record, timeline: Timeline) -> list[str]:
    spells = _spells(found, timeline)
    answer = _cycle(found, timeline, spells[0]) if found.found else _no_cycle(found, timeline)
    assumption = "This is a model. It assumes one steady wave."
    if not found.found:
        assumption += " A short record can hide a real cycle."
    gaps = f" Its span has {format_count(found.gaps, 'gap')}." if found.gaps else ""
    return [
        "\n".join([*answer, assumption, *_trend(timeline), *caution_lines(found.cautions)]),
        describe_record(record) + gaps,
        format_table([(timeline.unit, "forecast"), *((spell.when, spell.side) for spell in spells)]) if spells else "",
        _backtest(found.backtest),
        _model(found),
    ]


def _cycle(found: CycleSearch, timeline: Timeline, first: _Spell) -> list[str]:
    noun = timeline.unit if first.length == 1 else f"{timeline.unit}s"
    when = f"{noun} {first.when}"
    baseline = (
        "the line of its trend" if timeline.trend else f"the median of {format_observed(found.median, commas=True)}"
    )
    return [f"There is a cycle of {_period(found, timeline)}, and by it {when} should be {first.side} {baseline}."]


def _no_cycle(found: CycleSearch, timeline: Timeline) -> list[str]:
    strongest = f"The strongest period is {_period(found, timeline)}"
    if found.p >= LEVEL:
        why = f"{strongest}, but {found.p:.0%} of shuffled records have a wave with as large a share of the variance."
    else:
        why = (
            f"{strongest}, but long spells alone favour some periods. Set against what they give at each period, "
            f"a wave stands out as much in {found.p_red:.0%} of records with such spells and no cycle."
        )
    periods = f"2 to {timeline.span // MIN_CYCLES:,} {timeline.unit}s"
    return [f"There is no cycle to forecast from, among periods of {periods}.", why]


def _period(found: CycleSearch, timeline: Timeline) -> str:
    return f"{format_number(found.period)} {timeline.unit}s"


def _trend(timeline: Timeline) -> list[str]:
    line = timeline.trend
    if line is None:
        return []
    per_step = f"{'an' if timeline.unit == 'hour' else 'a'} {timeline.unit}"
    end = format_number(line.at(timeline.times)[-1], spread=abs(line.slope) * timeline.span)
    return [
        f"A trend was taken out first: a straight line that {'rises' if line.slope > 0 else 'falls'} "
        f"{format_number(abs(line.slope))} {per_step}, to {end}, and holds {line.share:.0%} of the variance."
    ]


def _spells(found: CycleSearch, timeline: Timeline) -> list[_Spell]:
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


def _backtest(test: CycleBacktest) -> str:
    return (
        "Forecasts from the strongest wave, made from earlier values alone, would have been right "
        f"{format_count(test.hits, 'time')} in {test.trials:,}.\n"
        f"The naive guess, the same side as the value before, was right {format_count(test.naive_hits, 'time')}."
    )


def _model(found: CycleSearch) -> str:
    variance = "the variance" if found.trend is None else "the variance about the line"
    return (
        f"The wave has an amplitude of {format_number(found.amplitude)}, and holds {found.share:.0%} of {variance}.\n"
        f"Against shuffled records {format_p_value(found.p)}; against records as persistent as this one "
        f"({found.persistence:.2f}) {format_p_value(found.p_red)}. A forecast needs both below {LEVEL}."
    )
