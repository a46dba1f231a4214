"""Whether a level will be passed in the next few steps."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from edne.answers.alarm.model import AlarmForecast, forecast, steps_of
from edne.answers.alarm.words import in_words
from edne.answers.result import Result, told
from edne.records.record import Observations, as_record
from edne.tabular import takes_options
from edne.theory.arguments import one_number, one_size
from edne.theory.sample_size import Proportion, Risk

if TYPE_CHECKING:
    from edne.answers.chart import ChartFigure

_FURTHEST_AHEAD = 100


@dataclass(frozen=True, repr=False)
class Alarm(Result, AlarmForecast):
    def plot(self) -> "ChartFigure":
        from edne.answers.alarm.chart import chart

        return chart(self, *self._charted)


@takes_options
def alarm(
    observations: Observations,
    level: float,
    ahead: int,
    *,
    risk: Proportion = 0.1,
    lower: bool = False,
    column: str | int | None = None,
    dates: Iterable[object] | None = None,
    **reading: Any,
) -> Alarm:
    """The chance that a series passes `level` within `ahead` steps of its last value. Over `risk`, that is an alarm.

    The observations are given as for `assess`. With `lower`, the question is of falling below the level.

    >>> tide = [0, 5, 9, 10, 9, 5, 0, -5, -9, -10, -9, -5] * 50
    >>> alarm([*tide, 0], level=8, ahead=2).alarm, alarm(tide[:-5], level=8, ahead=2).alarm
    (True, False)
    """
    level, ahead = one_number("level", level), one_size("ahead", ahead, 1, _FURTHEST_AHEAD)
    accepted = float(Risk(risk, ahead))
    record = as_record(observations, dates, column, **reading)
    timeline = steps_of(record)
    found, tried = forecast(record, timeline, level, ahead, accepted, bool(lower))
    return told(Alarm(**vars(found)), in_words(found, record, timeline), tried)
