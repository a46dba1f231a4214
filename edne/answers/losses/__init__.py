"""A year's total of costly events."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from edne.answers.losses.events import read_events
from edne.answers.losses.model import LossForecast, forecast
from edne.answers.losses.words import in_words
from edne.answers.result import Result, told
from edne.records.sample import Span
from edne.tabular import FileOrColumns, Options, takes_options

if TYPE_CHECKING:
    from edne.answers.chart import ChartFigure


@dataclass(frozen=True, repr=False)
class Losses(Result, LossForecast):
    def plot(self) -> "ChartFigure":
        from edne.answers.losses.chart import chart

        return chart(self, *self._charted)


@takes_options
def losses(
    events: FileOrColumns,
    *,
    column: str | int | None = None,
    year: str | int | None = None,
    threshold: float | None = None,
    span: Span | None = None,
    future: int = 1,
    levels: ArrayLike = (),
    **reading: Any,
) -> Losses:
    """How often a year's total passes each level, and whether the worst year is beaten in `future` years.

    `events` is a file, or columns by name such as a DataFrame, with a row for each event. The level is the worst year's
    total unless given. The other keywords are those of `read_record`.

    >>> found = losses({"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]})
    >>> found.rate, found.largest_beaten == 1 / 6
    (2.4, True)
    """
    counted = read_events(events, column, year, threshold, span, Options.of(reading))
    found = forecast(counted, future, levels)
    words = in_words(found, counted.record, levels_were_asked=np.size(levels) > 0)
    return told(Losses(**vars(found)), words, counted._replace(record=counted.record.without_file()))
