"""Measure the numerical accuracy that the docs quote. These surveys are too slow for the test suite."""

import numpy as np

from edne import Exceedances, Run, parse_deck
from tests.support import cards, curve_cards
from tests.theory.test_distribution import exact_columns, precise_pmf, precise_sum


def digits():
    """Compare the 7094's results with double precision, and count the probabilities that underflow to zero."""
    deck = parse_deck(cards((1, 200), (1, 50)))
    worst, worst_moment, cells, zeros, first_zero = (0, ""), 0, 0, 0, {}
    for old, true in zip(Run(deck).tables(), Run(deck, "double").tables(), strict=True):
        chances = old.probability
        errors = np.where(chances > 0, np.abs(chances / true.probability - 1), 0)
        rank, count = np.unravel_index(errors.argmax(), errors.shape)
        worst = max(worst, (errors.max(), f"L={old.past} N={old.future} m={rank + 1} k={count}"))
        worst_moment = max(worst_moment, *np.abs(old.mean / true.mean - 1), *np.abs(old.sdev / true.sdev - 1))
        cells, zeros = cells + chances.size, zeros + np.count_nonzero(chances == 0)
        if not chances.all():
            first_zero.setdefault(old.future, old.past)
    yield f"worst relative error of a probability: {worst[0]:.2g}, at {worst[1]}; of a mean or sdev: {worst_moment:.2g}"
    yield f"{zeros:,} of {cells:,} probabilities underflow"
    yield ", ".join(
        f"underflow starts at L={past} for N={future}"
        for future, past in sorted(first_zero.items())[:: len(first_zero) - 1]
    )
    for past, future in (200, 50), (200, 100), (999, 100), (200, 167), (30, 948):
        deck = parse_deck(curve_cards(past, future, "1."))
        curves = zip(Run(deck).curves(), Run(deck, "double").curves(), strict=True)
        lost = max(true.probability[old.probability == 0].max(initial=0) for old, true in curves)
        yield f"the largest value printed as zero on the curves of L={past} N={future}: {lost:.1g}"


def _worst(ours, exact):
    ours, exact = np.atleast_1d(ours, exact)
    return np.abs(ours[exact > 1e-300] / exact[exact > 1e-300] - 1).max(initial=0)


def law():
    """Compare the distribution of the number of exceedances with exact and 50-digit arithmetic."""
    rng, worst = np.random.default_rng(1), 0
    sizes = [(2000, rank, 2000) for rank in range(1, 2001)]
    sizes += [(past, int(rng.integers(past)) + 1, future) for past, future in rng.integers(1, 2001, (2000, 2)).tolist()]
    for each in sizes:
        ours, counts = Exceedances(*each), np.arange(each[2] + 1)
        worst = max(worst, _worst([ours.pmf(counts), ours.cdf(counts), ours.sf(counts)], exact_columns(*each)))
    yield f"{len(sizes):,} distributions with sizes up to 2000, exact reference: worst relative error {worst:.2g}"

    worst = checked = 0
    while checked < 200:
        past, future = (round(10 ** rng.uniform(4, 9)) for _ in range(2))
        rank = past ** rng.uniform()
        rank = past + 1 - rank if rng.integers(2) else rank
        ours, deviations = Exceedances(past, rank, future), rng.uniform(-30, 30)
        count = int(ours.mean() + deviations * ours.std())
        if 0 <= count < future and ours.std() < 20_000:  # The reference is too slow for wider distributions.
            checked += 1
            tail, start, way = (ours.sf, count + 1, 1) if deviations > 0 else (ours.cdf, count, -1)
            exact = float(precise_pmf(past, rank, future, count)), precise_sum(past, rank, future, start, way)
            worst = max(worst, _worst([ours.pmf(count), tail(count)], exact))
    yield f"{checked} spot checks up to 1e9, fractional ranks, 50-digit reference: worst relative error {worst:.2g}"
