"""Which L, N and k a printed curve shows. It has no heading, but at M = 1 the law is simple enough to tell:

p(0) = L / (L + N), and p(k + 1) = p(k) (N - k) / (L + N - 1 - k)
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from edne.compare.findings import NEGLIGIBLE, Subject
from edne.compare.parsing.printed_numbers import value
from edne.compare.parsing.sections import Item, PrintedCurve
from edne.emulator.reader.cards import LARGEST_ON_CARD

_CLOSE = 3e-5  # more than single precision loses, and less than most neighbouring L and N differ by
_MOST_SKIPPED = 2  # curves that may be missing from a family, with the next still known


class _CurveCandidate(NamedTuple):
    subject: Subject
    chance: float  # at M = 1


def with_subjects(items: Iterable[Item], from_deck: Iterable[Subject] = ()) -> Iterator[Item]:
    """Name each curve by its own values, or failing that by its place in the deck."""
    to_come: list[_CurveCandidate] = []  # for this L and N
    by_place = iter(from_deck)
    for item, following in pairwise(chain(items, [None])):
        assert item
        if not isinstance(item, PrintedCurve) or item.subject:
            yield item
            continue
        subject = next(by_place, None)
        matched = _from_its_match(to_come, item) or _family_started_by(item, following)
        if matched:
            subject, to_come = matched[0].subject, matched[1:]
        yield replace(item, subject=subject)


def _from_its_match(to_come: list[_CurveCandidate], curve: PrintedCurve) -> list[_CurveCandidate]:
    chance = _first_chance(curve)
    for skipped, candidate in enumerate(to_come[: _MOST_SKIPPED + 1]):
        if abs(candidate.chance - chance) <= _CLOSE * candidate.chance + NEGLIGIBLE:
            return to_come[skipped:]
    return []


def _family_started_by(curve: PrintedCurve, following: Item | None) -> list[_CurveCandidate]:
    """The curves of one L and N, if these are its first two and no other L and N fit.

    L lies within a step of the last M.
    """
    if not isinstance(following, PrintedCurve):
        return []
    none, one = _first_chance(curve), _first_chance(following)
    if not 1e-4 < none < 1:
        return []
    past = np.arange(1.0, LARGEST_ON_CARD + 1)
    ranks = curve.cells[::2]
    if len(ranks) > 1:
        last, step = value(ranks[-1]), value(ranks[-1]) - value(ranks[-2])
        past = past[(past > last - 0.01) & (past < last + step + 0.01)]
    future = np.clip(np.rint(past * (1 - none) / none), 1, LARGEST_ON_CARD)
    fits = np.abs(past / (past + future) - none) <= _CLOSE * none
    fits &= np.abs(none * future / (past + future - 1) - one) <= _CLOSE * one
    return _family(int(past[fits][0]), int(future[fits][0])) if fits.sum() == 1 else []


def _family(past: int, future: int) -> list[_CurveCandidate]:
    family = [_CurveCandidate((past, future, 0), past / (past + future))]
    for k in range(future):
        family.append(_CurveCandidate((past, future, k + 1), family[k].chance * (future - k) / (past + future - 1 - k)))
    return family


def _first_chance(curve: PrintedCurve) -> float:
    return value(curve.cells[1]) if len(curve.cells) > 1 else np.nan
