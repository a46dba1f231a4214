"""Inference of the L, N and k that a printed curve shows, which is called its subject.

A curve has no heading, but its first point is at M = 1, where the distribution is simple enough to invert:

    p(0) = L / (L + N), and p(k + 1) = p(k) (N - k) / (L + N - 1 - k)

The curves for k = 0 to N of one L and N are called a family.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from edne.compare.findings import NEGLIGIBLE, Subject
from edne.compare.parsing.printed_numbers import parse_cell
from edne.compare.parsing.sections import Item, PrintedCurve
from edne.emulator.reader.cards import LARGEST_ON_CARD

# This is more than single precision loses, and less than the difference between most neighbouring L and N.
_RELATIVE_TOLERANCE = 3e-5
_MAX_MISSING_CURVES = 2  # after a longer gap in a family, the next curve is not recognised
_MIN_FIRST_PROBABILITY = 1e-4  # safely below 1 / 1000, the smallest possible L / (L + N)
_RANK_MARGIN = 0.01  # allows for rounding in the printed values of M


class _CurveCandidate(NamedTuple):
    """A curve that is expected to follow, with its exact probability at M = 1."""

    subject: Subject
    first_probability: float


def identify_curves(items: Iterable[Item], deck_subjects: Iterable[Subject] = ()) -> Iterator[Item]:
    """Yield the items, filling in the L, N and k of each curve where they can be determined.

    They are inferred from the curve's values or, failing that, taken from the same position in `deck_subjects`.
    """
    candidates: list[_CurveCandidate] = []  # the remaining curves of the current family
    subjects_by_position = iter(deck_subjects)
    for item, next_item in pairwise(chain(items, [None])):
        assert item
        if not isinstance(item, PrintedCurve) or item.subject:
            yield item
            continue
        subject = next(subjects_by_position, None)
        family = _advance_to_match(candidates, item) or _infer_family(item, next_item)
        if family:
            subject = family[0].subject
            candidates = family[1:]
        yield replace(item, subject=subject)


def _advance_to_match(candidates: list[_CurveCandidate], curve: PrintedCurve) -> list[_CurveCandidate]:
    """Return the candidates from the one that matches `curve` onwards, or [] if none of the first few matches."""
    probability = _first_probability(curve)
    for index, candidate in enumerate(candidates[: _MAX_MISSING_CURVES + 1]):
        expected = candidate.first_probability
        if abs(expected - probability) <= _RELATIVE_TOLERANCE * expected + NEGLIGIBLE:
            return candidates[index:]
    return []


def _infer_family(curve: PrintedCurve, next_item: Item | None) -> list[_CurveCandidate]:
    """Return the family whose curves for k = 0 and k = 1 are these two, or [] unless exactly one L and N fit."""
    if not isinstance(next_item, PrintedCurve):
        return []
    p0 = _first_probability(curve)
    p1 = _first_probability(next_item)
    if not _MIN_FIRST_PROBABILITY < p0 < 1:
        return []
    pasts = np.arange(1.0, LARGEST_ON_CARD + 1)
    ranks = curve.cells[::2]
    if len(ranks) > 1:  # L is at most one step beyond the last M
        last_rank = parse_cell(ranks[-1])
        step = last_rank - parse_cell(ranks[-2])
        pasts = pasts[(pasts > last_rank - _RANK_MARGIN) & (pasts < last_rank + step + _RANK_MARGIN)]
    futures = np.clip(np.rint(pasts * (1 - p0) / p0), 1, LARGEST_ON_CARD)
    fits = np.abs(pasts / (pasts + futures) - p0) <= _RELATIVE_TOLERANCE * p0
    fits &= np.abs(p0 * futures / (pasts + futures - 1) - p1) <= _RELATIVE_TOLERANCE * p1
    if fits.sum() != 1:
        return []
    return _build_family(int(pasts[fits][0]), int(futures[fits][0]))


def _build_family(past: int, future: int) -> list[_CurveCandidate]:
    """Return the subject and the probability at M = 1 of each curve of this L and N, for k from 0 to N."""
    probability = past / (past + future)
    family = [_CurveCandidate((past, future, 0), probability)]
    for count in range(future):
        probability = probability * (future - count) / (past + future - 1 - count)
        family.append(_CurveCandidate((past, future, count + 1), probability))
    return family


def _first_probability(curve: PrintedCurve) -> float:
    """Return the probability at the curve's first point, or NaN if it has none."""
    if len(curve.cells) < 2:
        return np.nan
    return parse_cell(curve.cells[1])
