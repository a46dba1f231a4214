"""A record's answers and checks together, and a fitted distribution beside them if one is asked for."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edne.common.cautions import Caution, Doubt, Noted, cautions_of
from edne.errors import InputError, Message, Option
from edne.extremes.extrapolation import Extrapolation, extrapolation
from edne.extremes.model_choice import model_for
from edne.extremes.prior import Shape, prior_for
from edne.records.annual import Annual
from edne.records.check_cautions import doubt_of_trials, doubts_of_checks
from edne.records.design import Design, Tolerance, design_level, tolerance_limit
from edne.records.exceedance import Answer, Ranking, doubt_of_ranks
from edne.records.iid_checks import Check, check_order
from edne.records.outliers import naming_wild, wild_on_one_side
from edne.records.peaks import Peaks
from edne.records.sample import Sample
from edne.tabular import ShownRow, Source, doubts_among, notes_on, value_text
from edne.theory.arguments import numbers, one_size, require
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
    levels: tuple[Answer, ...]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]
    design: Design | None = None
    annual: Annual | None = None
    extrapolation: Extrapolation | None = None
    peaks: Peaks | None = None
    trial: str = "row"
    source: Source | None = None
    cautions: tuple[Caution, ...] = ()
    rows: tuple[ShownRow, ...] = ()
    tolerance: Tolerance | None = None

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


def findings_on(sample: Sample, question: Question) -> tuple[Findings, tuple[Noted, ...], list[Doubt]]:
    """The findings, with the notes and the cautions as they were found."""
    future, asked = _checked_future(question), _checked_levels(question.levels, sample)
    record, ranking = sample.record, Ranking(sample)
    design = None if question.risk is None else design_level(ranking, future, question.risk)
    tolerance = _tolerance(ranking, question)
    fitted = None
    doubts_of_fit: list[Doubt] = []
    if question.extrapolate or question.shape is not None:
        model = model_for(question.extrapolate or True, of_peaks=sample.peaks is not None)
        prior = None if question.shape is None else prior_for(question.shape, model, sample.lower)
        accepted = design.accepted_risk if design else None
        fitted, doubts_of_fit = extrapolation(sample, model, prior, question.periods, asked, future, accepted)
    elif np.size(question.periods):
        raise InputError(
            Option("--period", keyword="periods"),
            " goes with ",
            Option("--extrapolate"),
            ": the ranks alone give no level for a chosen period",
        )
    answers = tuple(ranking.answer(level, future) for level in asked or ranking.extremes()[:_TOP_VALUES].tolist())
    checks = check_order(record)

    of_sample = list(filter(None, [doubt_of_trials(sample), *sample.doubts]))
    on_marks, marked = _marks_on_the_furthest(sample)
    on_wild, wild = naming_wild(sample.rows, wild_on_one_side(sample.rows, sample.sign), "counted")
    of_checks = doubts_of_checks(checks, sample)
    of_ranks = filter(None, [doubt_of_ranks(answers)])
    doubts = [*sample.rows.doubts, *wild, *marked, *of_sample, *of_checks, *of_ranks, *doubts_of_fit]
    record = record.noting([*on_wild, *on_marks, *_as_notes(of_sample)])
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
        cautions=cautions_of(doubts),
        rows=sample.ranked_rows.deciding_rows(sample.lower),
        tolerance=tolerance,
    )
    return found, record.noted, doubts


def _checked_future(question: Question) -> int:
    if question.future is not None:
        return one_size("future", question.future, 1)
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


def _tolerance(ranking: Ranking, question: Question) -> Tolerance | None:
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


def _marks_on_the_furthest(sample: Sample) -> tuple[tuple[Noted, ...], tuple[Doubt, ...]]:
    record = sample.ranked_rows
    if record.marks is None:
        return (), ()
    notes = record.marks.notes(record.values, sample.lower)
    return notes_on(record.marks.table.name, notes), doubts_among(notes)


def _as_notes(doubts: list[Doubt]) -> list[Noted]:
    """Scripts older than `cautions` look for these among the notes."""
    cautions = cautions_of(doubt for doubt in doubts if doubt.name not in _HAVE_THEIR_OWN_NOTES)
    return [Noted(caution.text.removesuffix("."), (caution.name,)) for caution in cautions]


def _checked_levels(levels: ArrayLike, sample: Sample) -> list[float]:
    asked = numbers("levels", levels).ravel()
    require("levels", asked, np.isfinite(asked), "finite")
    for level in asked.tolist():
        if sample.peaks and sample.sign * level <= sample.sign * sample.peaks.threshold:
            side, remedy = ("below", "higher") if sample.lower else ("above", "lower")
            raise InputError(
                Message.either(shell="--level", python="the level"),
                f" {value_text(level)} is not {side} the threshold of {value_text(sample.peaks.threshold)}, so the "
                f"peaks say nothing of it. Try a {remedy} ",
                Option("--threshold"),
                ".",
            )
    return list(asked.tolist())
