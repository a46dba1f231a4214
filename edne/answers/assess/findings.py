"""A record's answers and checks together, and a fitted distribution beside them if one is asked for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.cautions import Caution, Doubt, Noted, cautions_of
from edne.errors import InputError
from edne.extremes.choice import model_for
from edne.extremes.extrapolation import Extrapolation, extrapolation
from edne.records.annual import Annual
from edne.records.answers import Answer, Ranking, doubt_of_ranks
from edne.records.check_doubts import doubt_of_trials, doubts_of_checks
from edne.records.checks import Check, check_order
from edne.records.design import Design, design_level
from edne.records.peaks import Peaks
from edne.records.sample import Sample
from edne.records.wild import naming_wild, wild_on_one_side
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

    @property
    def unit(self) -> str:
        """The word for a trial."""
        return "trial" if self.trial == "row" else self.trial


def findings_on(
    sample: Sample,
    future: int,
    levels: ArrayLike,
    risk: Proportion | None,
    extrapolate: str | bool | None,
    periods: ArrayLike,
) -> tuple[Findings, tuple[Noted, ...]]:
    """The findings, and what their notes share with their cautions."""
    future, asked = one_size("future", future, 1), _checked_levels(levels, sample)
    if np.size(periods) and not extrapolate:
        raise InputError("--period goes with --extrapolate: the ranks alone give no level for a chosen period")
    record, ranking = sample.record, Ranking(sample)
    design = None if risk is None else design_level(ranking, future, risk)
    fitted = None
    doubts_of_fit: list[Doubt] = []
    if extrapolate:
        model = model_for(extrapolate, of_peaks=sample.peaks is not None)
        accepted = design.accepted_risk if design else None
        fitted, doubts_of_fit = extrapolation(sample, model, periods, asked, future, accepted)
    answers = tuple(ranking.answer(level, future) for level in asked or ranking.extremes()[:_TOP_VALUES].tolist())
    checks = check_order(record)

    of_sample = list(filter(None, [doubt_of_trials(sample), *sample.doubts]))
    on_marks, marked = _marks_on_the_furthest(sample)
    on_wild, wild = naming_wild(sample.rows, wild_on_one_side(sample.rows, sample.sign), "counted")
    of_checks = doubts_of_checks(checks, sample)
    doubts = [*sample.rows.doubts, *wild, *marked, *of_sample, *of_checks, doubt_of_ranks(answers)]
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
        cautions=cautions_of([*doubts, *doubts_of_fit]),
        rows=sample.ranked_rows.deciding_rows(sample.lower),
    )
    return found, record.noted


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
                f"--level {value_text(level)} is not {side} the threshold of {value_text(sample.peaks.threshold)}, "
                f"so the peaks say nothing of it. Try a {remedy} --threshold."
            )
    return list(asked.tolist())
