"""The `cycles` analysis: whether a record has a significant cycle, and if so a forecast of high and low periods.

Read `model` first, which tests the cycle and makes the forecast. `text` writes the report, and `chart` draws it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from edne.answers.cycles.model import CycleSearch, search_for_cycles
from edne.answers.cycles.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.records.quality.report import with_quality_reported
from edne.records.record import Observations, as_record
from edne.records.timeline import Timeline, make_timeline
from edne.tabular import ReadKeywords, Unpack, accepts_read_options

if TYPE_CHECKING:
    from edne.answers.panels import Chart

ChartData = tuple[Timeline, NDArray[np.int8]]


@dataclass(frozen=True, repr=False)
class Cycles(AnalysisResult[ChartData], CycleSearch):
    """The result of `cycles`. It prints as the command's text, and its attributes are the command's JSON keys.

    `period` is the period of the strongest sine wave. `forecast` is empty unless that wave is significant.
    `CycleSearch` describes every field. Read `cautions` before you quote a figure.
    """

    def _chart(self, chart_data: ChartData) -> "Chart":
        from edne.answers.cycles.chart import build_chart

        return build_chart(self, *chart_data)


@accepts_read_options
def cycles(
    observations: Observations,
    ahead: int = 10,
    *,
    column: str | int | None = None,
    dates: Iterable[object] | None = None,
    **reading: Unpack[ReadKeywords],
) -> Cycles:
    """Test the strongest cycle in a record and, if it is significant, forecast the high and low periods.

    The model is one steady sine wave. Time is measured in years if every value has a different year, and otherwise in
    steps. A missing value keeps its place in time. A linear trend is removed first if it explains over a quarter of
    the variance.

    Parameters
    ----------
    observations : path, DataFrame, record or sequence of numbers
        As for `assess`.
    ahead : int
        The number of years or steps to forecast.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.
    dates : sequence, optional
        A date or a year for each observation, which overrides any dates in `observations`.

    Returns
    -------
    Cycles
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> result = edne.cycles([5, 9, 7, 2, 1] * 8, ahead=3)
    >>> round(result.period), [step.side for step in result.forecast]
    (5, ['above', 'above', 'above'])
    """
    record = with_quality_reported(as_record(observations, dates, column, **reading), "counted")
    timeline = make_timeline(record)
    search, pending_cautions = search_for_cycles(record, timeline, ahead)
    result = Cycles(**vars(search))
    # A timeline of the censoring codes puts them in the same order as the values.
    censoring = make_timeline(replace(record, values=record.censoring.astype(float))).values.astype(np.int8)
    attach_output(
        result, format_text(search, record, timeline), (timeline, censoring), record.detailed_notes, pending_cautions
    )
    return result
