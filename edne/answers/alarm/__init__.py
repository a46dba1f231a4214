"""The `alarm` analysis: the probability that a time series crosses a level within the next few steps.

Read `model` first, which makes the forecast. `crossings` holds the statistical method, `backtest` tests it on the
record, `cautions` judges the outcome, `text` writes the report, and `chart` draws it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from edne.answers.alarm.backtest import BacktestSeries
from edne.answers.alarm.model import AlarmForecast, build_timeline, forecast_alarm
from edne.answers.alarm.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.records.quality.outliers import find_outliers
from edne.records.quality.report import with_quality_reported
from edne.records.record import Observations, as_record
from edne.tabular import ReadKeywords, Unpack, accepts_read_options
from edne.theory.arguments import as_finite_number, as_size
from edne.theory.sample_size import Proportion, Risk

if TYPE_CHECKING:
    from edne.answers.panels import Chart

_MAX_STEPS_AHEAD = 100

ChartData = tuple[BacktestSeries]


@dataclass(frozen=True, repr=False)
class Alarm(AnalysisResult[ChartData], AlarmForecast):
    """The result of `alarm`. It prints as the command's text, and its attributes are the command's JSON keys.

    `chance` and `alarm` are the answer, and `backtest` shows how such alarms would have performed in the past.
    `AlarmForecast` describes every field. Read `cautions` before you quote a figure.
    """

    def _chart(self, chart_data: ChartData) -> "Chart":
        from edne.answers.alarm.chart import build_chart

        return build_chart(self, *chart_data)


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
    """Estimate the probability that a time series crosses a level within its next few steps.

    The estimate comes from an autoregressive model, which uses only the past values of this series.

    Parameters
    ----------
    observations : path, DataFrame, record or sequence of numbers
        As for `assess`.
    level : float
        The level to warn of.
    ahead : int
        The number of time steps to look ahead of the last value, from 1 to 100.
    risk : float
        The alarm is raised when the probability exceeds this.
    lower : bool
        Warn of falling below the level.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.
    dates : sequence, optional
        A date or a year for each observation, which overrides any dates in `observations`.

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
    level = as_finite_number("level", level)
    ahead = as_size("ahead", ahead, 1, _MAX_STEPS_AHEAD)
    accepted_risk = float(Risk(risk, ahead))
    record = as_record(observations, dates, column, **reading).for_tail(lower)
    timeline = build_timeline(record)
    outlier_treatment = "left out when the model is fitted"
    outliers = find_outliers(timeline.values)
    if len(timeline.values) - 1 in outliers:
        outlier_treatment += ", but the result still depends on the last value, which is an outlier"
    record = with_quality_reported(record, outlier_treatment)
    forecast, backtest_series, pending_cautions = forecast_alarm(
        record, timeline, outliers, level, ahead, accepted_risk, bool(lower)
    )
    result = Alarm(**vars(forecast))
    paragraphs = format_text(forecast, record, timeline)
    attach_output(result, paragraphs, (backtest_series,), record.detailed_notes, pending_cautions)
    return result
