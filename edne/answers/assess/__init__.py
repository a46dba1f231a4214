"""The `assess` analysis: the probability that a level is exceeded, design levels and tolerance limits.

Read `model` first, which computes the result, and uses `caution_groups` to choose the cautions to print. `text`
assembles the report, with help from `summary`, `tolerance_text` and `fitted_text`.
`chart` assembles the chart, with help from `record_chart` and `fitted_chart`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from edne.answers.assess.chart_times import History, build_history
from edne.answers.assess.model import Findings, Question, compute_findings
from edne.answers.assess.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.errors import Option
from edne.extremes.prior import Shape
from edne.records.exceedance import LevelEstimate
from edne.records.record import Observations, as_record
from edne.records.sample import Sample, Span, make_sample
from edne.tabular import ReadKeywords, Unpack, accepts_read_options
from edne.theory.arguments import as_float_array
from edne.theory.sample_size import Proportion

if TYPE_CHECKING:
    from edne.answers.panels import Chart

ChartData = tuple[Sample, History, tuple[LevelEstimate, ...]]


@dataclass(frozen=True, repr=False)
class Assessment(AnalysisResult[ChartData], Findings):
    """The result of `assess`. It prints as the command's text, and its attributes are the command's JSON keys.

    `levels` holds the distribution-free exceedance probabilities, `design` the design level, `tolerance` the tolerance
    limit, and `extrapolation` any fitted distribution. `Findings` describes every field. Read `cautions` before you
    quote a figure. It lists every caution, whereas the text prints one for each cause.
    """

    def _chart(self, chart_data: ChartData) -> "Chart":
        from edne.answers.assess.chart import build_chart

        return build_chart(self, *chart_data)


@accepts_read_options
def assess(
    observations: Observations,
    future: int | None = None,
    levels: ArrayLike = (),
    *,
    column: str | int | None = None,
    lower: bool = False,
    annual: bool = False,
    year_start: int | None = None,
    threshold: float | None = None,
    apart: float | None = None,
    span: Span | None = None,
    dates: Iterable[object] | None = None,
    risk: Proportion | None = None,
    coverage: Proportion | None = None,
    confidence: Proportion | None = None,
    extrapolate: str | bool | None = None,
    shape: Shape | None = None,
    periods: ArrayLike = (),
    **reading: Unpack[ReadKeywords],
) -> Assessment:
    """Find the chance that a level is exceeded in future trials, and the level to design for.

    No distribution is assumed, unless `extrapolate` asks for one. A trial is one observation, or one year if
    `annual` or `threshold` is given.

    Parameters
    ----------
    observations : path, DataFrame, record or sequence of numbers
        Give undated values in the order in which they were observed, because the checks depend on that order.
    future : int
        The number of future trials. With `coverage` or `periods` it is 1 unless given.
    levels : float or sequence of float, optional
        The levels to ask about. By default, the ten most extreme values observed.
    column : str or int, optional
        The column of values: a name, or a position from 1. By default, the only plausible one.
    lower : bool
        Ask about falling below a level, as for droughts.
    annual : bool
        Use the annual maxima, or with `lower` the annual minima.
    year_start : int, optional
        The month in which those years start: 10 gives water years. By default the file's own, or January.
    threshold : float, optional
        Use the declustered peaks over this threshold.
    apart : float, optional
        Values beyond the threshold are one event unless they are more than this many days apart.
    span : (int, int), optional
        The first year and the last to keep. For a list of events, also the years that it covers.
    dates : sequence, optional
        A date or a year for each observation, which overrides any dates in `observations`.
    risk : float, optional
        Find the design level, whose probability of being exceeded in the future trials is at most this.
    coverage, confidence : float, optional
        Find the tolerance limit: the observed value that covers this share of all trials, with this confidence.
        `extrapolate` and `shape` do not affect it.
    extrapolate : True, "gev", "gumbel" or "pareto", optional
        Fit an extreme-value distribution too. True is the GEV, or with `threshold` the generalised Pareto.
        For floods, rainfall, wind, snow or sea level, use `shape="usual"` instead.
    shape : "usual" or (float, float), optional
        A prior on the shape parameter, as a mean and a standard deviation. "usual" is (0.1, 0.2), which suits floods,
        rainfall, wind, snow and sea level. It implies `extrapolate`.
    periods : float or sequence of float, optional
        The return periods, in trials, of the fitted levels. By default 10, 50 and 100.

    Returns
    -------
    Assessment
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> (answer,) = edne.assess([58, 43, 59, 62, 53, 43, 60], future=1, levels=[62]).levels
    >>> answer.none_exceed, answer.return_period
    ((0.875, 0.875), (8.0, 8.0))
    """
    record = as_record(observations, dates, column, **reading)
    sample = make_sample(
        record, lower=lower, annual=annual, year_start=year_start, threshold=threshold, apart=apart, span=span
    )
    periods = as_float_array(Option("--period", keyword="periods"), periods)
    question = Question(future, levels, risk, coverage, confidence, extrapolate, shape, periods)
    findings, alternatives, notes, printed_cautions = compute_findings(sample, question)
    requested = findings.levels if np.size(levels) else ()
    result = Assessment(**vars(findings))
    paragraphs = format_text(question, findings, alternatives, printed_cautions, sample, record)
    chart_data = (sample.without_file(), build_history(sample), requested)
    attach_output(result, paragraphs, chart_data, notes, printed_cautions)
    return result
