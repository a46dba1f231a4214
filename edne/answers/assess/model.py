"""A record's answers and checks together, and a fitted distribution beside them if one is asked for."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.errors import InputError, Message, Option
from edne.extremes.extrapolation import Extrapolation, extrapolate_sample
from edne.extremes.model_choice import choose_model
from edne.extremes.prior import Shape, make_prior
from edne.records.annual import Annual
from edne.records.check_cautions import iid_cautions, trial_length_caution
from edne.records.design import Design, ToleranceLimit, design_level, tolerance_limit
from edne.records.exceedance import LevelEstimate, Ranking, undecided_ranks_caution
from edne.records.iid_checks import IidCheck, run_iid_checks
from edne.records.outliers import find_outliers_in_tail, report_outliers
from edne.records.peaks import Peaks
from edne.records.sample import Sample
from edne.tabular import Note, ShownRow, Source, cautions_from_notes, format_value, prefix_notes
from edne.theory.arguments import as_float_array, as_size, require
from edne.theory.sample_size import Proportion

_TOP_VALUES = 10
_HAVE_THEIR_OWN_NOTES = ("left_out", "quiet_years", "coverage")


@dataclass(frozen=True)
class Findings:
    """The fields are the keys of `edne assess --json`."""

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
        """The word for a trial."""
        return "trial" if self.trial == "row" else self.trial


class Question(NamedTuple):
    """What is asked of a sample, as it was given."""

    future: int | None
    levels: ArrayLike
    risk: Proportion | None
    coverage: Proportion | None
    confidence: Proportion | None
    extrapolate: str | bool | None
    shape: Shape | None
    periods: ArrayLike


def findings_on(sample: Sample, question: Question) -> tuple[Findings, tuple[Note, ...], list[PendingCaution]]:
    """The findings, with the notes and the cautions as they were found."""
    future, asked = _checked_future(question), _checked_levels(question.levels, sample)
    record, ranking = sample.record, Ranking(sample)
    design = None if question.risk is None else design_level(ranking, future, question.risk)
    tolerance = _tolerance(ranking, question)
    fitted = None
    doubts_of_fit: list[PendingCaution] = []
    if question.extrapolate or question.shape is not None:
        model = choose_model(question.extrapolate or True, of_peaks=sample.peaks is not None)
        prior = None if question.shape is None else make_prior(question.shape, model, sample.lower)
        accepted = design.accepted_risk if design else None
        fitted, doubts_of_fit = extrapolate_sample(sample, model, prior, question.periods, asked, future, accepted)
    elif np.size(question.periods):
        raise InputError(
            Option("--period", keyword="periods"),
            " goes with ",
            Option("--extrapolate"),
            ": the ranks alone give no level for a chosen period",
        )
    answers = tuple(ranking.answer(level, future) for level in asked or ranking.extremes()[:_TOP_VALUES].tolist())
    checks = run_iid_checks(record)

    of_sample = list(filter(None, [trial_length_caution(sample), *sample.pending_cautions]))
    on_marks, marked = _marks_on_the_furthest(sample)
    on_wild, wild = report_outliers(sample.rows, find_outliers_in_tail(sample.rows, sample.sign), "counted")
    of_checks = iid_cautions(checks, sample)
    of_ranks = filter(None, [undecided_ranks_caution(answers)])
    doubts = [*sample.rows.pending_cautions, *wild, *marked, *of_sample, *of_checks, *of_ranks, *doubts_of_fit]
    record = record.with_notes([*on_wild, *on_marks, *_as_notes(of_sample)])
    found = Findings(
        column=record.column,
        observations=len(record.values),
        skipped=sample.rows.skipped,
        censored=int(np.count_nonzero(record.censoring)),
        largest=float(record.values.max()),
        smallest=float(record.values.min()),
        future=future,
        lower=sample.lower,
        levels=answers,
        checks=checks,
        notes=record.notes,
        design=design,
        annual=sample.annual,
        extrapolation=fitted,
        peaks=sample.peaks,
        trial=sample.trial,
        source=sample.rows.source,
        cautions=build_cautions(doubts),
        rows=sample.ranked_rows.most_extreme_rows(sample.lower),
        tolerance=tolerance,
    )
    return found, record.detailed_notes, doubts


def _checked_future(question: Question) -> int:
    if question.future is not None:
        return as_size("future", question.future, 1)
    if question.coverage is None and question.confidence is None and not np.size(question.periods):
        raise InputError(
            Option("--future"),
            " is needed, to say how many trials are to come, unless ",
            Option("--coverage"),
            " or ",
            Option("--period", keyword="periods"),
            " is given",
        )
    return 1


def _tolerance(ranking: Ranking, question: Question) -> ToleranceLimit | None:
    if question.coverage is None and question.confidence is None:
        return None
    if question.coverage is None or question.confidence is None:
        example = Message.either(shell="--coverage 0.95 --confidence 0.95", python="`coverage=0.95, confidence=0.95`")
        raise InputError(Option("--coverage"), " and ", Option("--confidence"), " go together, as in ", example)
    if ranking.years:
        raise InputError(
            Option("--coverage"),
            " is a share of all trials, and ",
            Option("--threshold"),
            " keeps only the peaks among them. Leave it out, or try ",
            Option("--annual", True),
            " for a share of the years.",
        )
    return tolerance_limit(ranking, question.coverage, question.confidence)


def _marks_on_the_furthest(sample: Sample) -> tuple[tuple[Note, ...], tuple[PendingCaution, ...]]:
    record = sample.ranked_rows
    if record.marks is None:
        return (), ()
    notes = record.marks.notes(record.values, sample.lower)
    return prefix_notes(record.marks.table.name, notes), cautions_from_notes(notes)


def _as_notes(doubts: list[PendingCaution]) -> list[Note]:
    """Scripts older than `cautions` look for these among the notes."""
    cautions = build_cautions(doubt for doubt in doubts if doubt.name not in _HAVE_THEIR_OWN_NOTES)
    return [Note(caution.text.removesuffix("."), covered_by=(caution.name,)) for caution in cautions]


def _checked_levels(levels: ArrayLike, sample: Sample) -> list[float]:
    asked = as_float_array("levels", levels).ravel()
    require("levels", asked, np.isfinite(asked), "finite")
    for level in asked.tolist():
        if sample.peaks and sample.sign * level <= sample.sign * sample.peaks.threshold:
            side, remedy = ("below", "higher") if sample.lower else ("above", "lower")
            raise InputError(
                Message.either(shell="--level", python="the level"),
                f" {format_value(level)} is not {side} the threshold of {format_value(sample.peaks.threshold)}, so the "
                f"peaks say nothing of it. Try a {remedy} ",
                Option("--threshold"),
                ".",
            )
    return list(asked.tolist())
