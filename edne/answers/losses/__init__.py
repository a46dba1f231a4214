"""A year's total of costly events."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from edne.answers.losses.events import Events, read_events
from edne.answers.losses.model import LossForecast, forecast
from edne.answers.losses.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.records.sample import Span
from edne.tabular import FileOrColumns, ReadKeywords, ReadOptions, Unpack, accepts_read_options

if TYPE_CHECKING:
    from edne.answers.panels import Chart

Charted = tuple[Events]


@dataclass(frozen=True, repr=False)
class Losses(AnalysisResult[Charted], LossForecast):
    """What `losses` found. It prints as the command's text, and its attributes are the command's JSON keys.

    `years` has the past totals, and `averaged` the answer. `record` and `fitted` leave out the fit's error, and are for
    comparison. Read `cautions` before you quote a figure.
    """

    def _chart(self, charted: Charted) -> "Chart":
        from edne.answers.losses.chart import chart

        return chart(self, *charted)


@accepts_read_options
def losses(
    events: FileOrColumns,
    *,
    column: str | int | None = None,
    year: str | int | None = None,
    threshold: float | None = None,
    span: Span | None = None,
    future: int = 1,
    levels: ArrayLike = (),
    **reading: Unpack[ReadKeywords],
) -> Losses:
    """Find how often a year's total of costly events passes a level. This is a model, with a Pareto tail.

    Parameters
    ----------
    events : path or DataFrame
        A row for each event, with its year or date and its loss.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.
    year : str or int, optional
        The column of years or dates, if it is not found.
    threshold : float, optional
        The least loss that counts, from which the list is taken to be complete. By default, the smallest.
    span : (int, int), optional
        The first year and the last that the list covers, quiet years too. By default, those of its events.
    future : int
        The number of years to come.
    levels : float or sequence of float, optional
        The yearly totals to ask about. By default, the worst year's.

    Returns
    -------
    Losses
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> found = edne.losses({"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]})
    >>> found.rate, found.largest_beaten == 1 / 6
    (2.4, True)
    """
    counted = read_events(events, column, year, threshold, span, ReadOptions.of(reading))
    found, doubts = forecast(counted, future, levels)
    words = format_text(found, counted.record, levels_were_asked=np.size(levels) > 0)
    result = Losses(**vars(found))
    attach_output(
        result, words, (counted._replace(record=counted.record.without_file()),), counted.record.detailed_notes, doubts
    )
    return result
