"""The chance that a level is exceeded, and what to design for."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from edne.answers.assess.findings import Findings, findings_on
from edne.answers.assess.history import history_of
from edne.answers.assess.words import in_words
from edne.answers.result import Result, told
from edne.records.record import Observations, as_record
from edne.records.sample import Span, sample_of
from edne.tabular import takes_options
from edne.theory.sample_size import Proportion

if TYPE_CHECKING:
    from edne.answers.chart import ChartFigure


@dataclass(frozen=True, repr=False)
class Assessment(Result, Findings):
    def plot(self) -> "ChartFigure":
        from edne.answers.assess.chart import chart

        return chart(self, *self._charted)


@takes_options
def assess(
    observations: Observations,
    future: int,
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
    extrapolate: str | bool | None = None,
    periods: ArrayLike = (),
    **reading: Any,
) -> Assessment:
    """The chance that each level is exceeded in `future` trials, or with `lower` that a trial falls below it.

    The observations are a file or a DataFrame, read with `column` and the other keywords of `read_record`; or a record,
    or a sequence of numbers. Dates are their own, or `dates`. Without them, keep the observations in the order in which
    they were made, for the checks. Without levels, the ten most extreme values observed are used.

    A trial is one observation, unless `annual` takes each year's extreme, or `threshold` the peaks beyond it that are
    more than `apart` days apart: then it is a year. Years start in the month `year_start`, or else as the file's water
    years do, or else in January. `span`, as (first, last), keeps those years alone. `risk` asks for a design level.
    `extrapolate`, True or "gev", "gumbel" or "pareto", adds a fitted law and its levels for `periods`.

    >>> (answer,) = assess([58, 43, 59, 62, 53, 43, 60], future=1, levels=[62]).levels
    >>> answer.none_exceed, answer.return_period
    ((0.875, 0.875), (8.0, 8.0))
    """
    record = as_record(observations, dates, column, **reading)
    sample = sample_of(
        record, lower=lower, annual=annual, year_start=year_start, threshold=threshold, apart=apart, span=span
    )
    found = findings_on(sample, future, levels, risk, extrapolate, periods)
    asked = found.levels if np.size(levels) else ()
    words = in_words(found, sample, record, asked)
    return told(Assessment(**vars(found)), words, sample.without_file(), history_of(sample), asked)
