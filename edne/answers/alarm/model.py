"""An alarm for a level crossing, and how such alarms would have done beside the plain rule of watching for a mark."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edne.answers.alarm.crossings import Chances, Series, regression
from edne.common.arrays import Indices, Mask, Reals
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.common.formatting import format_count, format_number, format_observed
from edne.errors import InputError, Message, Option
from edne.pickle_compat import old_name_lookup_for
from edne.records.record import Record, format_observation
from edne.records.timeline import Timeline, make_timeline, regular_timeline
from edne.tabular import DAY, HOUR, MINUTE, Source, TimeAxis, format_value

_ASSESS_PEAKS = Message.either(shell="edne assess --threshold", python="`edne.assess` with `threshold`")
_FEWEST, _FEW = 10, 30  # crossings
_BANDS = (0.0, 0.01, 0.1, 0.3, 1.0)
_LEAST_SKILL, _LEAST_GAIN = 0.05, 0.02
_MOST_OFF = 1.5  # times


@dataclass(frozen=True)
class Rule:
    """How a rule did in the backtest. An alarm is a run of steps at which it is on."""

    steps: int
    right: int  # of those steps, the ones that a crossing followed
    alarms: int
    false: int
    warned: int  # crossings
    lead: float | None  # the median steps of warning
    skill: float  # the Brier skill score


@dataclass(frozen=True)
class PlainRule(Rule):
    mark: float | None


@dataclass(frozen=True)
class Band:
    """The time steps with a chance from `low` to `high`, and how many of them crossed."""

    low: float
    high: float
    moments: int
    expected: float
    observed: int


@dataclass(frozen=True)
class AlarmBacktest:
    split: int  # in steps, from 0
    moments: int
    crossings: int
    model: Rule
    simple: PlainRule
    bands: tuple[Band, ...]


@dataclass(frozen=True)
class AlarmForecast:
    """The fields are the keys of `edne alarm --json`."""

    column: str | None
    level: float
    ahead: int
    risk: float
    lower: bool
    value: float  # the last
    state: str  # "open", "beyond" the level already, or after a "gap"
    chance: float | None
    alarm: bool | None
    usual: float
    lags: int
    backtest: AlarmBacktest
    source: Source | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    cautions: tuple[Caution, ...]


class Tried(NamedTuple):
    """The later half of the record, for its chart."""

    timeline: Timeline
    on: Mask  # for each of its values
    right: Mask
    days: Reals | None = None  # since 1970 began, if they have dates; and last, that of the last step ahead


def steps_of(record: Record) -> Timeline:
    axis = record.axis
    if record.censoring.any():
        at = int(np.flatnonzero(record.censoring)[0])
        place = Message(axis.place(at), ": ") if axis else ""
        raise InputError(
            place,
            f"{format_observation(record.values[at], record.censoring[at])} is a censored value, and a forecast "
            "needs measured ones. Write a number for each, or leave a gap.",
        )
    if axis is None or not axis.is_mostly_dated:
        return make_timeline(replace(record, axis=None))
    axis.require()
    if axis.has_repeats:
        raise InputError(
            axis.place(int(axis.repeated.argmax())),
            ": its date repeats, and an alarm needs one value to a step. Choose one series with ",
            Option("--where"),
            ", or finer dates with ",
            Option("--date-column"),
            ".",
        )
    if timeline := regular_timeline(axis, record.values):
        return timeline
    if axis.step not in ("year", "day"):
        raise InputError(
            "the dates keep no step, and an alarm needs values at a steady one, such as hourly. For a list of "
            "events, try ",
            _ASSESS_PEAKS,
            ".",
        )
    timeline = make_timeline(record if (np.diff(axis.seconds) > 0).all() else record.take(axis.order))
    return replace(timeline, unit="working day") if axis.step == "day" else timeline


def forecast(
    record: Record, timeline: Timeline, wild: Indices, level: float, ahead: int, risk: float, lower: bool
) -> tuple[AlarmForecast, Tried, list[PendingCaution]]:
    sign = -1 if lower else 1
    last = len(timeline.values) - 1
    gaps = wild[wild != last]  # the latest value may be the very event, so the present state always has it
    timeline = replace(timeline, times=np.delete(timeline.times, gaps), values=np.delete(timeline.values, gaps))
    series = Series(timeline.times, sign * timeline.values, sign * level, ahead, ends_wild=last in wild)
    steps = series.usable_steps()
    backtest, tried = _backtest(series, steps, timeline, risk, sign)

    if record.axis and record.axis.is_complete and not record.axis.only_years and timeline.unit != "year":
        tried = tried._replace(days=np.delete(_days(record.axis, timeline.unit, ahead), gaps)[-len(tried.on) - 1 :])

    fit, opened, now = regression(series, steps), series.open(steps), series.places[-1:]
    state, chance = "open", None
    if series.values[-1] > series.level:
        state = "beyond"
    elif np.isnan(series.bridged[-fit.lags :]).any():
        state = "gap"
    else:
        chance = float(Chances(series, steps, fit.highest(series, opened)).at(fit.highest(series, now))[0])
    warnings = list(_warnings(backtest))
    doubts = list(filter(None, [*record.pending_cautions, _stale(record), _too_fine(record, fit.lags), *warnings]))
    found = AlarmForecast(
        column=record.column,
        level=level,
        ahead=ahead,
        risk=risk,
        lower=lower,
        value=float(timeline.values[-1]),
        state=state,
        chance=chance,
        alarm=None if chance is None else chance > risk,
        usual=float(series.crosses(opened).mean()),
        lags=fit.lags,
        backtest=backtest,
        source=record.source,
        notes=record.notes,
        warnings=tuple(warning.name for warning in warnings),
        cautions=build_cautions(doubts),
    )
    return found, tried, doubts


def _days(axis: TimeAxis, unit: str, ahead: int) -> Reals:
    """Each value's date in order, by the clock of the last, and then that of the last step ahead."""
    last = axis.order[-1]
    days = (axis.seconds[axis.order] - axis.seconds[last] + axis.local_seconds[last]) / DAY
    if unit == "working day":
        today = np.datetime64(int(days[-1] // 1), "D")
        return np.append(days, days[-1] + (np.busday_offset(today, ahead, "backward") - today).astype(int))
    return np.append(days, days[-1] + ahead * np.median(np.diff(days)))


def _backtest(
    series: Series, steps: Indices, timeline: Timeline, risk: float, sign: int
) -> tuple[AlarmBacktest, Tried]:
    """The later half is tried on what the earlier half alone could teach."""
    split = steps[len(steps) // 2] if len(steps) else 0
    earlier = steps[steps + series.ahead < split]
    taught, tried = series.open(earlier), series.open(steps[steps >= split])
    _require_crossings(series.crossings(taught), series.crossings(tried), sign * series.level)

    usual = series.crosses(taught).mean()
    if usual == 1:
        raise InputError(
            f"the level of {format_value(sign * series.level)} is always crossed within "
            f"{format_count(series.ahead, 'step')}, so there is nothing to warn of. Try a more extreme ",
            Option("--level"),
            ", or a smaller ",
            Option("--ahead"),
            ".",
        )
    fit, crosses = regression(series, earlier), series.crosses(tried)
    chances = Chances(series, earlier, fit.highest(series, taught)).at(fit.highest(series, tried))
    plain_chances = Chances(series, earlier, series.bridged[taught]).at(series.bridged[tried])

    def skill(chances: Reals) -> float:
        return float(1 - ((chances - crosses) ** 2).mean() / ((usual - crosses) ** 2).mean())

    on, values = tried[chances > risk], series.values[tried]
    mark = float(np.sort(values)[-len(on)]) if len(on) else np.inf  # so that it is on about as often
    plain = _rule(series, tried[values >= mark], skill(plain_chances))
    first = int(np.searchsorted(series.places, split))
    backtest = AlarmBacktest(
        split=int(timeline.times[first] - timeline.times[0]),
        moments=len(tried),
        crossings=series.crossings(tried),
        model=_rule(series, on, skill(chances)),
        simple=PlainRule(**vars(plain), mark=sign * mark if len(on) else None),
        bands=tuple(_bands(chances, crosses)),
    )
    later = replace(timeline, times=timeline.times[first:], values=timeline.values[first:])
    places = series.places[first:]
    return backtest, Tried(later, np.isin(places, on), series.crosses(places))


def _require_crossings(earlier: int, later: int, level: float) -> None:
    if min(earlier, later) < _FEWEST:
        raise InputError(
            f"the level of {format_value(level)} is crossed {format_count(earlier, 'time')} in the first half of the "
            f"record and {later:,} in the second, and it takes {_FEWEST} in each to learn an alarm and to try "
            "it. Try a level that is crossed more often (with ",
            Option("--lower", True),
            " for lows), or for a rare one ",
            _ASSESS_PEAKS,
            ".",
        )


def _rule(series: Series, on: Indices, skill: float) -> Rule:
    alarm_of_each = (np.diff(on, prepend=-2) > 1).cumsum()
    alarms, are_right = int(alarm_of_each.max(initial=0)), series.crosses(on)
    right = on[are_right]
    warned, first_warnings = np.unique(series.next_above[right], return_index=True)
    lead = float(np.median(warned - right[first_warnings])) if len(warned) else None
    false = alarms - len(np.unique(alarm_of_each[are_right]))
    return Rule(len(on), len(right), alarms, false, len(warned), lead, skill)


def _bands(chances: Reals, crosses: Mask) -> Iterator[Band]:
    bands = np.searchsorted(_BANDS[1:-1], chances, "right")
    for band, (low, high) in enumerate(pairwise(_BANDS)):
        among = bands == band
        yield Band(low, high, int(among.sum()), float(chances[among].sum()), int(crosses[among].sum()))


def _stale(record: Record) -> PendingCaution | None:
    times = (
        record.axis.dating.stamps.seconds if record.axis and record.axis.is_complete else np.arange(len(record.present))
    )
    if blanks := int(np.count_nonzero(times > times[record.present].max())):
        return PendingCaution(
            "stale", f"the record ends in {format_count(blanks, 'row')} with no value, so this may be out of date"
        )
    return None


def _too_fine(record: Record, lags: int) -> PendingCaution | None:
    """A tide is forecast from its last turns, which the lags do not reach at a fine step."""
    step = record.axis.sampling_interval if record.axis and record.axis.is_mostly_dated else None
    if not step or step >= HOUR / 2:
        return None
    unit, length = ("hours", HOUR) if lags * step > HOUR else ("minutes", MINUTE)
    says = f"at so fine a step the forecast looks back only {lags * step / length:.3g} {unit}, too little to see a tide"
    return PendingCaution("fine_step", says, "Try hourly values")


def _warnings(test: AlarmBacktest) -> Iterator[PendingCaution]:
    if test.model.skill < _LEAST_SKILL:
        yield PendingCaution("no_skill", "the past of this column says little about a crossing")
    if test.model.skill < test.simple.skill + _LEAST_GAIN:
        mark = "a mark" if test.simple.mark is None else f"the mark of {format_observed(test.simple.mark)}"
        yield PendingCaution("no_better", f"the plain rule, of watching for {mark}, does as well as this model")
    ratio = sum(band.expected for band in test.bands) / sum(band.observed for band in test.bands)
    if not 1 / _MOST_OFF <= ratio <= _MOST_OFF:
        way = "high" if ratio > 1 else "low"
        yield PendingCaution(
            "off",
            f"in the backtest the chances were too {way}: they came to {format_number(ratio)} times what happened",
        )
    if test.crossings < _FEW:
        yield PendingCaution("few", f"the backtest is rough, with under {_FEW} crossings")


__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
