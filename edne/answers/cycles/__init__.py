"""Whether a cycle is real, and the high and low years to come."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from edne.answers.cycles.model import CycleSearch, search_for_cycles
from edne.answers.cycles.words import in_words
from edne.answers.result import Result, told
from edne.records.record import Observations, as_record
from edne.records.timeline import timeline_of
from edne.tabular import takes_options

if TYPE_CHECKING:
    from edne.answers.chart import ChartFigure


@dataclass(frozen=True, repr=False)
class Cycles(Result, CycleSearch):
    def plot(self) -> "ChartFigure":
        from edne.answers.cycles.chart import chart

        return chart(self, *self._charted)


@takes_options
def cycles(
    observations: Observations,
    ahead: int = 10,
    *,
    column: str | int | None = None,
    dates: Iterable[object] | None = None,
    **reading: Any,
) -> Cycles:
    """Test the strongest period in the observations, given as for `assess`, and if it stands forecast `ahead` times.

    Time is the year, if every value has a different one, and otherwise counts the steps. A gap keeps its place. A
    straight line that holds over a quarter of the variance is taken out first.

    >>> found = cycles([5, 9, 7, 2, 1] * 8, ahead=3)
    >>> round(found.period), [each.side for each in found.forecast]
    (5, ['above', 'above', 'above'])
    """
    record = as_record(observations, dates, column, **reading)
    timeline = timeline_of(record)
    found = search_for_cycles(record, timeline, ahead)
    return told(Cycles(**vars(found)), in_words(found, record, timeline), timeline)
