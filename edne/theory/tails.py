"""Tail sums for an N too large to list, for whole and fractional ranks alike.

The smaller tail is cut into panels across which the law is smooth. A Gauss rule made for sums over the integers then
gets each panel, even of a hundred million counts, from 32 values.
"""

from collections.abc import Iterator
from functools import cache
from math import exp, inf, lgamma, log, log1p

import numpy as np

from edne.common.arrays import Reals
from edne.theory.densities import log_density

_NODES = 32
_STEEPEST = 10  # the most that log p may change across a panel
_NEGLIGIBLE = 45  # the fall in log p at which the sum stops


def log_tails(past: float, rank: float, future: float, count: float) -> tuple[float, float]:
    """The logarithms of P(K <= count) and P(K > count), for a whole count from 0 to N."""
    if count == future:
        return 0.0, -inf
    lower = count + 0.5 < rank * future / (past + 1)
    start, direction = (count, -1) if lower else (count + 1, 1)
    firsts, offsets, weights = [], [], []
    for first, width in _panels(past, rank, future, start, direction):
        nodes, node_weights = _gauss_rule(width)
        firsts.append(np.full_like(nodes, first))
        offsets.append(direction * nodes)
        weights.append(node_weights)
    law = np.array(past), np.array(rank), np.array(future)
    logs = log_density(*law, np.concatenate(firsts), np.concatenate(offsets))
    tail = float(logs.max()) + log((np.concatenate(weights) * np.exp(logs - logs.max())).sum())
    rest = log1p(-exp(tail))
    return (tail, rest) if lower else (rest, tail)


def _panels(past: float, rank: float, future: float, first: float, direction: int) -> Iterator[tuple[float, int]]:
    """The first count and the width of each panel. None is wider than its distance from 0 or N, where p is singular."""

    def rough_log(k: float) -> float:
        return lgamma(k + rank) - lgamma(k + 1) + lgamma(future - k + past - rank + 1) - lgamma(future - k + 1)

    floor = rough_log(first) - _NEGLIGIBLE
    while 0 <= first <= future and (here := rough_log(first)) > floor:
        behind, ahead = (first, future - first) if direction > 0 else (future - first, first)
        widest = min(behind, ahead / 2)
        width = _NODES
        while 2 * width <= widest and abs(rough_log(first + direction * 2 * width) - here) < _STEEPEST:
            width *= 2
        yield first, int(min(width, ahead + 1))
        first += direction * width


@cache
def _gauss_rule(width: int) -> tuple[Reals, Reals]:
    """Nodes and weights for a sum over 0 .. width - 1, from the recurrence of Gram's polynomials (Golub and Welsch)."""
    if width <= _NODES:
        return np.arange(width, dtype=np.float64), np.ones(width)
    j = np.arange(1.0, _NODES)
    nodes, vectors = np.linalg.eigh(np.diag(j / 2 * np.sqrt((width**2 - j**2) / (4 * j**2 - 1)), -1))
    return nodes + (width - 1) / 2, width * vectors[0] ** 2
