"""Whether a cycle is real, and the high and low years to come."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from edne.answers.cycles.model import CycleSearch, search_for_cycles
from edne.answers.cycles.text import in_words
from edne.answers.result import Result, tell
from edne.records.outliers import with_wild_named
from edne.records.record import Observations, as_record
from edne.records.timeline import Timeline, timeline_of
from edne.tabular import Reading, Unpack, takes_options

if TYPE_CHECKING:
    from edne.answers.panels import Chart

Charted = tuple[Timeline]


@dataclass(frozen=True, repr=False)
class Cycles(Result[Charted], CycleSearch):
    """What `cycles` found. It prints as the command's text, and its attributes are the command's JSON keys.

    `period` is the strongest wave's. `forecast` is empty unless that wave passed its tests.
    Read `cautions` before you quote a figure.
    """

    def _chart(self, charted: Charted) -> "Chart":
        from edne.answers.cycles.chart import chart

        return chart(self, *charted)


@takes_options
def cycles(
    observations: Observations,
    ahead: int = 10,
    *,
    column: str | int | None = None,
    dates: Iterable[object] | None = None,
    **reading: Unpack[Reading],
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
    record = with_wild_named(as_record(observations, dates, column, **reading), "counted")
    timeline = timeline_of(record)
    found, doubts = search_for_cycles(record, timeline, ahead)
    result = Cycles(**vars(found))
    tell(result, in_words(found, record, timeline), (timeline,), record.noted, doubts)
    return result
