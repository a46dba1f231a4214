"""The computation behind `assess`: distribution-free estimates, data checks, and an optional fitted distribution."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edne.answers.assess.caution_groups import one_caution_per_cause
from edne.common.cautions import Caution, PendingCaution, append_remedy, build_cautions
from edne.errors import InputError, Message, Option
from edne.extremes.extrapolation import Extrapolation, extrapolate_sample
from edne.extremes.model_choice import choose_model
from edne.extremes.prior import USUAL_SUBJECTS, Shape, make_prior
from edne.extremes.usual_shape import UsualShapeEstimates
from edne.records.annual import Annual
from edne.records.check_cautions import iid_cautions, trial_length_caution
from edne.records.design import (
    Design,
    ToleranceLimit,
    ToleranceShortfall,
    design_level,
    tolerance_limit,
    tolerance_shortfall,
)
from edne.records.exceedance import LevelEstimate, Ranking, undecided_ranks_caution
from edne.records.iid_checks import IidCheck, run_iid_checks
from edne.records.peaks import Peaks
from edne.records.quality.report import report_sample_quality
from edne.records.sample import Sample
from edne.records.sample_cautions import COUNT_YEARS
from edne.tabular import Note, ShownRow, Source, cautions_from_notes, format_value, prefix_notes
from edne.theory.arguments import as_float_array, as_size, require
from edne.theory.sample_size import Proportion

_LIMIT_FOR_YEARS = "If the limit should apply to annual extremes instead of single values, add --annual"
_DEFAULT_LEVEL_COUNT = 10  # If no level is requested, this many of the most extreme values are used.
_CAUTIONS_WITH_OWN_NOTES = ("left_out", "quiet_years", "coverage")


@dataclass(frozen=True)
class Findings:
    """The fields of an `Assessment`, which are the keys of `edne assess --json`.

    Attributes
    ----------
    column
        The name of the column that was read.
    observations, censored, largest, smallest
        The number of ranked values (rows, annual extremes or peaks), how many are censored, and their range.
    skipped
        The number of blank or missing values.
    future, trial
        The number of future trials, and what one trial is, such as "row" or "year".
    lower
        Whether an exceedance means falling below the level.
    levels
        The distribution-free estimate for each requested level, or by default for the most extreme values.
    checks
        The tests of whether the values are independent and identically distributed.
    design, tolerance, extrapolation
        The distribution-free design level, the tolerance limit and the fitted distribution, if requested.
    annual, peaks
        The annual extremes or the peaks over a threshold, if they were used.
    source, rows
        Where the data lie in the file, and the rows that hold the most extreme values.
    notes, cautions
        What was done to the input, and the reasons to distrust the result.
    """

    column: str | None
    observations: int
    skipped: int
    censored: int
    largest: float
    smallest: float
    future: int
    lower: bool
    levels: tuple[LevelEstimate, ...]
    checks: tuple[IidCheck, ...]
    notes: tuple[str, ...]
    design: Design | None = None
    annual: Annual | None = None
    extrapolation: Extrapolation | None = None
    peaks: Peaks | None = None
    trial: str = "row"
    source: Source | None = None
    cautions: tuple[Caution, ...] = ()
    rows: tuple[ShownRow, ...] = ()
    tolerance: ToleranceLimit | None = None

    @property
    def unit(self) -> str:
        """The word for one trial in the text, such as "trial" or "year"."""
        if self.trial == "row":
            return "trial"
        return self.trial


class Question(NamedTuple):
    """The arguments of `assess` that say what to compute, before they are validated."""

    future: int | None
    levels: ArrayLike
    risk: Proportion | None
    coverage: Proportion | None
    confidence: Proportion | None
    extrapolate: str | bool | None
    shape: Shape | None
    periods: ArrayLike

    @property
    def has_periods(self) -> bool:
        """Whether the user asked for return levels."""
        return bool(np.size(self.periods))

    @property
    def is_about_future_trials(self) -> bool:
        """Whether the user asked for more than return levels or a tolerance limit."""
        return self.future is not None or self.risk is not None or bool(np.size(self.levels))


class Alternatives(NamedTuple):
    """The answers to neighbouring questions, which the summary offers but the JSON does not hold."""

    tolerance_shortfall: ToleranceShortfall | None  # The coverage that is achieved, if there is no tolerance limit.
    usual_shape: UsualShapeEstimates | None  # What `--shape usual` gives, if maxima were fitted with a free shape.


def compute_findings(
    sample: Sample, question: Question
) -> tuple[Findings, Alternatives, tuple[Note, ...], list[PendingCaution]]:
    """Answer the question from the sample.

    Return the findings, any alternatives, the notes, and the cautions to print, of which there is one for each cause.
    """
    future = _validate_future(question)
    requested = _validate_levels(question.levels, sample)
    record = sample.record
    ranking = Ranking(sample)
    design = None
    if question.risk is not None:
        design = design_level(ranking, future, question.risk)
    tolerance, shortfall = _requested_tolerance_limit(ranking, question)
    fitted = None
    usual_shape = None
    fit_cautions: list[PendingCaution] = []
    if question.extrapolate or question.shape is not None:
        model = choose_model(question.extrapolate or True, of_peaks=sample.peaks is not None)
        prior = None
        if question.shape is not None:
            prior = make_prior(question.shape, model, sample.lower)
        risk = design.accepted_risk if design else None
        fitted, usual_shape, fit_cautions = extrapolate_sample(
            sample, model, prior, question.periods, requested, future, risk, _fitting_options(question)
        )
    elif question.has_periods:
        raise InputError(
            Option("--period", keyword="periods"), " requires a fitted distribution. ", _suggest_fitting(sample)
        )
    levels = requested or ranking.distinct_values()[:_DEFAULT_LEVEL_COUNT].tolist()
    estimates = tuple(ranking.estimate(level, future) for level in levels)
    iid = run_iid_checks(record)

    sample_cautions = list(sample.pending_cautions)
    # A tolerance limit cannot be combined with --threshold, so the advice must not offer it.
    trial_remedy = _LIMIT_FOR_YEARS if tolerance else COUNT_YEARS
    if trial_caution := trial_length_caution(sample, trial_remedy):
        sample_cautions.insert(0, trial_caution)
    flag_notes, flag_cautions = _report_flagged_extremes(sample)
    quality_notes, quality_cautions = report_sample_quality(sample)
    pending_cautions = [*sample.rows.pending_cautions, *quality_cautions, *flag_cautions, *sample_cautions]
    pending_cautions += iid_cautions(iid.checks, sample)
    if rank_caution := undecided_ranks_caution(estimates):
        pending_cautions.append(rank_caution)
    pending_cautions += fit_cautions
    record = record.with_notes([*quality_notes, *flag_notes, *_cautions_as_notes(sample_cautions)])
    findings = Findings(
        column=record.column,
        observations=len(record.values),
        skipped=sample.rows.skipped,
        censored=int(np.count_nonzero(record.censoring)),
        largest=float(record.values.max()),
        smallest=float(record.values.min()),
        future=future,
        lower=sample.lower,
        levels=estimates,
        checks=iid.checks,
        notes=record.notes,
        design=design,
        annual=sample.annual,
        extrapolation=fitted,
        peaks=sample.peaks,
        trial=sample.trial,
        source=sample.rows.source,
        cautions=build_cautions(pending_cautions),
        rows=sample.ranked_rows.most_extreme_rows(sample.lower),
        tolerance=tolerance,
    )
    printed_cautions = one_caution_per_cause(pending_cautions, iid, sample)
    return findings, Alternatives(shortfall, usual_shape), record.detailed_notes, printed_cautions


def _fitting_options(question: Question) -> Message:
    """Return the options with which the user asked for a fitted distribution, for an error to name."""
    if question.shape is None:
        return Option("--extrapolate")
    if question.extrapolate:
        return Message(Option("--extrapolate"), " and ", Option("--shape"))
    return Option("--shape")


def _suggest_fitting(sample: Sample) -> Message:
    """Return advice on the option that fits a distribution. The usual prior on the shape does not apply to minima."""
    if sample.lower:
        return Message("Add ", Option("--extrapolate", True), ".")
    return Message(
        "Add ", Option("--shape", "usual"), f" for {USUAL_SUBJECTS}, or else ", Option("--extrapolate", True), "."
    )


def _validate_future(question: Question) -> int:
    """Return the number of future trials. It is required, except that a coverage or period makes it default to 1."""
    if question.future is not None:
        return as_size("future", question.future, 1)
    if question.coverage is None and question.confidence is None and not question.has_periods:
        raise InputError(
            Option("--future"),
            " (the number of future trials) is required unless ",
            Option("--coverage"),
            " or ",
            Option("--period", keyword="periods"),
            " is given",
        )
    return 1


def _requested_tolerance_limit(
    ranking: Ranking, question: Question
) -> tuple[ToleranceLimit | None, ToleranceShortfall | None]:
    """Return the tolerance limit, if one was requested, and what the sample achieves instead if it has none.

    Raise InputError if only one of coverage and confidence is given, or if the sample consists of peaks.
    """
    if question.coverage is None and question.confidence is None:
        return None, None
    if question.coverage is None or question.confidence is None:
        example = Message.either(shell="--coverage 0.95 --confidence 0.95", python="`coverage=0.95, confidence=0.95`")
        if question.coverage is None:
            raise InputError(Option("--confidence"), " requires ", Option("--coverage"), ", as in ", example)
        raise InputError(Option("--coverage"), " requires ", Option("--confidence"), ", as in ", example)
    if ranking.years:
        raise InputError(
            Option("--coverage"),
            " cannot be used with ",
            Option("--threshold"),
            ", because a tolerance limit needs all the values, not only the peaks. Leave out ",
            Option("--threshold"),
            ", or replace it with ",
            Option("--annual", True),
            " for a limit on the annual extremes.",
        )
    limit = tolerance_limit(ranking, question.coverage, question.confidence)
    if limit.level is not None:
        return limit, None
    return limit, tolerance_shortfall(ranking, question.coverage, question.confidence)


def _report_flagged_extremes(sample: Sample) -> tuple[tuple[Note, ...], tuple[PendingCaution, ...]]:
    """Return the notes and cautions about quality flags that the file puts on its most extreme values."""
    record = sample.ranked_rows
    if record.quality_flags is None:
        return (), ()
    notes = record.quality_flags.notes(record.values, sample.lower)
    return prefix_notes(record.quality_flags.table.name, notes), cautions_from_notes(notes)


def _cautions_as_notes(pending_cautions: list[PendingCaution]) -> list[Note]:
    """Repeat cautions as notes, where scripts written before results had `cautions` look for them."""
    return [
        Note(append_remedy(caution.message, caution.remedy), covered_by=(caution.name,))
        for caution in pending_cautions
        if caution.name not in _CAUTIONS_WITH_OWN_NOTES
    ]


def _validate_levels(levels: ArrayLike, sample: Sample) -> list[float]:
    """Return the levels as floats. Raise InputError if one is not finite, or not beyond the peaks' threshold."""
    option = Option("--level", keyword="levels")
    requested = as_float_array(option, levels).ravel()
    require(option, requested, np.isfinite(requested), "finite")
    for level in requested.tolist():
        if sample.peaks and sample.sign * level <= sample.sign * sample.peaks.threshold:
            side = "below" if sample.lower else "above"
            remedy = "higher" if sample.lower else "lower"
            raise InputError(
                Message.either(shell="--level", python="the level"),
                f" {format_value(level)} is not {side} the threshold of {format_value(sample.peaks.threshold)}, so the "
                f"peaks cannot be used to assess it. Try a {remedy} ",
                Option("--threshold"),
                ".",
            )
    return list(requested.tolist())
