"""The `losses` analysis: the distribution of the annual aggregate loss, from a list of costly events.

Read `model` first, which assembles the result. `events` reads the list, `predictive_total` computes the answer, and
`compound_poisson` computes two simpler models for comparison. `checks` and `cautions` test the assumptions, `text`
writes the report, and `chart` draws it.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from edne.answers.losses.cautions import summary_caution_names
from edne.answers.losses.events import Events, default_threshold_note, read_events
from edne.answers.losses.model import LossForecast, forecast_losses
from edne.answers.losses.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.records.sample import Span
from edne.tabular import FileOrColumns, ReadKeywords, ReadOptions, Unpack, accepts_read_options, unreported_notes

if TYPE_CHECKING:
    from edne.answers.panels import Chart

ChartData = tuple[Events]


@dataclass(frozen=True, repr=False)
class Losses(AnalysisResult[ChartData], LossForecast):
    """The result of `losses`. It prints as the command's text, and its attributes are the command's JSON keys.

    `years` holds the past annual totals, and `averaged` holds the predictive model. `record` and `fitted` ignore
    parameter uncertainty, and are for comparison. `LossForecast` describes the fields.
    Read `cautions` before you quote a figure.
    """

    def _chart(self, chart_data: ChartData) -> "Chart":
        from edne.answers.losses.chart import build_chart

        return build_chart(self, *chart_data)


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
    """Estimate how often the annual total of a list of losses exceeds a level.

    The estimate comes from a model in which the largest losses follow a generalised Pareto distribution.

    Parameters
    ----------
    events : path or DataFrame
        A row for each event, with its year or date and its loss.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.
    year : str or int, optional
        The column of years or dates, if it is not found.
    threshold : float, optional
        The smallest loss that counts. The list is assumed complete from there up. By default, the smallest.
    span : (int, int), optional
        The first and last years that the list covers, including years with no event. By default, those of its events.
    future : int
        The number of future years.
    levels : float or sequence of float, optional
        The annual totals whose exceedance probabilities are wanted. By default, the worst year's total.

    Returns
    -------
    Losses
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> result = edne.losses({"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]})
    >>> result.rate, result.largest_beaten == 1 / 6
    (2.4, True)
    """
    selected = read_events(events, column, year, threshold, span, ReadOptions.from_keywords(reading))
    forecast, pending_cautions = forecast_losses(selected, future, levels)
    log_gamma_notes = []
    if threshold is None:
        note = default_threshold_note(selected.threshold)
        log_gamma_notes = unreported_notes([str(note)], [note], forecast.cautions)
    paragraphs = format_text(forecast, selected, np.size(levels) > 0, log_gamma_notes)
    result = Losses(**vars(forecast))
    chart_data = (selected._replace(record=selected.record.without_file()),)
    in_summary = summary_caution_names(forecast.cautions)
    chart_cautions = [caution for caution in pending_cautions if caution.name in in_summary]
    attach_output(result, paragraphs, chart_data, selected.record.detailed_notes, chart_cautions, log_gamma_notes)
    return result
