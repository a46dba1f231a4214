"""Tail probabilities of the number of exceedances when N is too large to tabulate, for whole or fractional ranks.

The smaller tail is divided into panels, which are ranges of counts over which the probability varies smoothly. A Gauss
quadrature rule for sums over the integers then sums each panel from 32 values, even if it has a hundred million counts.
"""

from collections.abc import Iterator
from functools import cache
from math import exp, inf, lgamma, log, log1p

import numpy as np

from edne.common.arrays import Reals
from edne.theory.densities import log_density

_NODE_COUNT = 32
_MAX_LOG_CHANGE_PER_PANEL = 10
_NEGLIGIBLE_LOG_DROP = 45  # the sum stops where log p is this far below its first value


def log_tails(past: float, rank: float, future: float, count: float) -> tuple[float, float]:
    """Return the logarithms of P(K <= count) and P(K > count), for a whole count from 0 to N."""
    if count == future:
        return 0.0, -inf
    mean = rank * future / (past + 1)
    if count + 0.5 < mean:
        log_lower = _log_tail_sum(past, rank, future, start=count, direction=-1)
        return log_lower, log1p(-exp(log_lower))
    log_upper = _log_tail_sum(past, rank, future, start=count + 1, direction=1)
    return log1p(-exp(log_upper)), log_upper


def _log_tail_sum(past: float, rank: float, future: float, start: float, direction: int) -> float:
    """Return the logarithm of the sum of P(K = k) from k = `start` up to N (`direction` 1) or down to 0 (-1)."""
    panel_starts = []
    offsets = []
    weights = []
    for panel_start, width in _split_into_panels(past, rank, future, start, direction):
        nodes, node_weights = _gauss_rule(width)
        panel_starts.append(np.full_like(nodes, panel_start))
        offsets.append(direction * nodes)
        weights.append(node_weights)
    log_terms = log_density(
        np.array(past), np.array(rank), np.array(future), np.concatenate(panel_starts), np.concatenate(offsets)
    )
    largest = log_terms.max()
    scaled_sum = (np.concatenate(weights) * np.exp(log_terms - largest)).sum()
    return float(largest) + log(scaled_sum)


def _split_into_panels(
    past: float, rank: float, future: float, start: float, direction: int
) -> Iterator[tuple[float, int]]:
    """Yield the first count and the width of each panel of a tail, until the probabilities become negligible.

    As a function of a real k, the probability has singularities just beyond 0 and N. So a panel is widened beyond the
    minimum of 32 counts only while it is no wider than its distance from either end.
    """

    def unnormalised_log_pmf(k: float) -> float:
        return lgamma(k + rank) - lgamma(k + 1) + lgamma(future - k + past - rank + 1) - lgamma(future - k + 1)

    cutoff = unnormalised_log_pmf(start) - _NEGLIGIBLE_LOG_DROP
    while 0 <= start <= future:
        log_at_start = unnormalised_log_pmf(start)
        if log_at_start <= cutoff:
            return
        if direction > 0:
            counts_behind = start
            counts_ahead = future - start
        else:
            counts_behind = future - start
            counts_ahead = start
        max_width = min(counts_behind, counts_ahead / 2)
        width = _NODE_COUNT
        while 2 * width <= max_width:
            log_change = abs(unnormalised_log_pmf(start + direction * 2 * width) - log_at_start)
            if log_change >= _MAX_LOG_CHANGE_PER_PANEL:
                break
            width *= 2
        yield start, int(min(width, counts_ahead + 1))
        start += direction * width


@cache
def _gauss_rule(width: int) -> tuple[Reals, Reals]:
    """Return the nodes and weights of a Gauss quadrature rule for a sum over the integers from 0 to width - 1.

    They come from the recurrence of the Gram polynomials, by the method of Golub and Welsch.
    """
    if width <= _NODE_COUNT:
        return np.arange(width, dtype=np.float64), np.ones(width)
    j = np.arange(1.0, _NODE_COUNT)
    subdiagonal = j / 2 * np.sqrt((width**2 - j**2) / (4 * j**2 - 1))
    centred_nodes, eigenvectors = np.linalg.eigh(np.diag(subdiagonal, -1))
    return centred_nodes + (width - 1) / 2, width * eigenvectors[0] ** 2
