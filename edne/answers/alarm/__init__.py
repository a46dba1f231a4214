"""Whether a level will be passed in the next few steps."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from edne.answers.alarm.model import AlarmForecast, Tried, forecast, steps_of
from edne.answers.alarm.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.records.outliers import find_outliers, with_outliers_reported
from edne.records.record import Observations, as_record
from edne.tabular import ReadKeywords, Unpack, accepts_read_options
from edne.theory.arguments import as_finite_number, as_size
from edne.theory.sample_size import Proportion, Risk

if TYPE_CHECKING:
    from edne.answers.panels import Chart

_FURTHEST_AHEAD = 100

Charted = tuple[Tried]


@dataclass(frozen=True, repr=False)
class Alarm(AnalysisResult[Charted], AlarmForecast):
    """What `alarm` found. It prints as the command's text, and its attributes are the command's JSON keys.

    `chance` and `alarm` are the answer, and `backtest` tells how such alarms would have done.
    Read `cautions` before you quote a figure.
    """

    def _chart(self, charted: Charted) -> "Chart":
        from edne.answers.alarm.chart import chart

        return chart(self, *charted)


@accepts_read_options
def alarm(
    observations: Observations,
    level: float,
    ahead: int,
    *,
    risk: Proportion = 0.1,
    lower: bool = False,
    column: str | int | None = None,
    dates: Iterable[object] | None = None,
    **reading: Unpack[ReadKeywords],
) -> Alarm:
    """Find the chance that a series passes a level in its next few steps. This is a model of the series' own past.

    Parameters
    ----------
    observations : path, DataFrame, record or sequence of numbers
        As for `assess`.
    level : float
        The level to warn of.
    ahead : int
        The time steps to look ahead of the last value, from 1 to 100.
    risk : float
        A chance over this is an alarm.
    lower : bool
        Warn of falling below the level.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.
    dates : sequence, optional
        A date or a year for each observation, in place of any that they bring.

    Returns
    -------
    Alarm
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> tide = [0, 5, 9, 10, 9, 5, 0, -5, -9, -10, -9, -5] * 50
    >>> edne.alarm([*tide, 0], level=8, ahead=2).alarm, edne.alarm(tide[:-5], level=8, ahead=2).alarm
    (True, False)
    """
    level, ahead = as_finite_number("level", level), as_size("ahead", ahead, 1, _FURTHEST_AHEAD)
    accepted = float(Risk(risk, ahead))
    record = as_record(observations, dates, column, **reading).for_tail(lower)
    timeline, treatment = steps_of(record), "left out of the fits"
    wild = find_outliers(timeline.values)
    if len(timeline.values) - 1 in wild:
        treatment += ", but the answer rests on the latest value, wild as it is"
    record = with_outliers_reported(record, treatment)
    found, tried, doubts = forecast(record, timeline, wild, level, ahead, accepted, bool(lower))
    result = Alarm(**vars(found))
    attach_output(result, format_text(found, record, timeline), (tried,), record.detailed_notes, doubts)
    return result
