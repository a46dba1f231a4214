"""Which L, N and k a printed curve shows. It has no heading, but at M = 1 the law is simple enough to tell:

p(0) = L / (L + N), and p(k + 1) = p(k) (N - k) / (L + N - 1 - k)
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from edne.compare.cells import values
from edne.compare.sections import Item, PrintedCurve, Subject
from edne.emulator.cards import LARGEST_ON_CARD

_CLOSE = 3e-5  # more than single precision loses, and less than most neighbouring L and N differ by
_UNDERFLOW = 1e-20


def with_subjects(items: Iterable[Item], from_deck: Iterable[Subject] = ()) -> Iterator[Item]:
    """Name each curve by its own values, or failing that by its place in the deck."""
    expected: list[tuple[Subject, float]] = []  # the curves still to come for this L and N, with their p at M = 1
    by_place = iter(from_deck)
    for item, following in pairwise(chain(items, [None])):
        assert item
        if isinstance(item, PrintedCurve) and not item.subject:
            at = next((at for at, (_, chance) in enumerate(expected[:3]) if _close(chance, item)), None)
            if at is None and (sizes := _sizes(item, following)):
                expected, at = _family(*sizes), 0
            placed = next(by_place, None)
            item = replace(item, subject=placed if at is None else expected[at][0])
            del expected[: 0 if at is None else at + 1]
        yield item


def _close(chance: float, curve: PrintedCurve) -> bool:
    return bool(curve.landmarks) and abs(chance - curve.landmarks[0]) <= _CLOSE * chance + _UNDERFLOW


def _sizes(curve: PrintedCurve, following: Item | None) -> tuple[int, int] | None:
    """L and N, if these are the curves for k = 0 and 1, and only one pair fits. L lies within a step of the last M."""
    if not (isinstance(following, PrintedCurve) and curve.landmarks and following.landmarks):
        return None
    ranks, none, one = values(curve.cells[::2][-2:]), curve.landmarks[0], following.landmarks[0]
    if not 1e-4 < none < 1 or not np.isfinite(ranks).all():
        return None
    past = np.arange(1.0, LARGEST_ON_CARD + 1)
    if len(ranks) > 1:
        past = past[(past > ranks[1] - 0.01) & (past < 2 * ranks[1] - ranks[0] + 0.01)]
    future = np.clip(np.rint(past * (1 - none) / none), 1, LARGEST_ON_CARD)
    fits = np.abs(past / (past + future) - none) <= _CLOSE * none
    fits &= np.abs(none * future / (past + future - 1) - one) <= _CLOSE * one
    return (int(past[fits][0]), int(future[fits][0])) if fits.sum() == 1 else None


def _family(past: int, future: int) -> list[tuple[Subject, float]]:
    k = np.arange(future)
    chances = np.cumprod([past / (past + future), *((future - k) / (past + future - 1 - k))])
    return [((past, future, count), chance) for count, chance in enumerate(chances.tolist())]
