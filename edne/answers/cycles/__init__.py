"""Whether a cycle is real, and the high and low years to come."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from edne.answers.cycles.model import CycleSearch, search_for_cycles
from edne.answers.cycles.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.records.outliers import with_outliers_reported
from edne.records.record import Observations, as_record
from edne.records.timeline import Timeline, make_timeline
from edne.tabular import ReadKeywords, Unpack, accepts_read_options

if TYPE_CHECKING:
    from edne.answers.panels import Chart

Charted = tuple[Timeline]


@dataclass(frozen=True, repr=False)
class Cycles(AnalysisResult[Charted], CycleSearch):
    """What `cycles` found. It prints as the command's text, and its attributes are the command's JSON keys.

    `period` is the strongest wave's. `forecast` is empty unless that wave passed its tests.
    Read `cautions` before you quote a figure.
    """

    def _chart(self, charted: Charted) -> "Chart":
        from edne.answers.cycles.chart import chart

        return chart(self, *charted)


@accepts_read_options
def cycles(
    observations: Observations,
    ahead: int = 10,
    *,
    column: str | int | None = None,
    dates: Iterable[object] | None = None,
    **reading: Unpack[ReadKeywords],
) -> Cycles:
    """Test the strongest cycle in a record and, if it stands, forecast the high and low times. This is a model.

    Time is the year, if every value has a different one, and otherwise counts the steps. A gap keeps its place. A
    straight line that holds over a quarter of the variance is taken out first.

    Parameters
    ----------
    observations : path, DataFrame, record or sequence of numbers
        As for `assess`.
    ahead : int
        The number of years or steps to forecast.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.
    dates : sequence, optional
        A date or a year for each observation, in place of any that they bring.

    Returns
    -------
    Cycles
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> found = edne.cycles([5, 9, 7, 2, 1] * 8, ahead=3)
    >>> round(found.period), [each.side for each in found.forecast]
    (5, ['above', 'above', 'above'])
    """
    record = with_outliers_reported(as_record(observations, dates, column, **reading), "counted")
    timeline = make_timeline(record)
    found, doubts = search_for_cycles(record, timeline, ahead)
    result = Cycles(**vars(found))
    attach_output(result, format_text(found, record, timeline), (timeline,), record.detailed_notes, doubts)
    return result
