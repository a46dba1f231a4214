"""The surveys behind the figures for accuracy in the docs, which take too long for the tests."""

import numpy as np

from edne import Exceedances, Run, cycles, fleet, losses, parse_deck
from tests.records.test_checks import POPULATIONS, check_order
from tests.support import cards, persistent
from tests.theory.test_law import exact_columns, precise_pmf, precise_sum


def digits():
    """The 7094's tables against double precision."""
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
        f"from L={past} at N={future}" for future, past in sorted(first_zero.items())[:: len(first_zero) - 1]
    )


def _worst(ours, exact):
    ours, exact = np.atleast_1d(ours, exact)
    return np.abs(ours[exact > 1e-300] / exact[exact > 1e-300] - 1).max(initial=0)


def law():
    rng, worst = np.random.default_rng(1), 0
    sizes = [(2000, rank, 2000) for rank in range(1, 2001)]
    sizes += [(past, int(rng.integers(past)) + 1, future) for past, future in rng.integers(1, 2001, (2000, 2)).tolist()]
    for each in sizes:
        ours, counts = Exceedances(*each), np.arange(each[2] + 1)
        worst = max(worst, _worst([ours.pmf(counts), ours.cdf(counts), ours.sf(counts)], exact_columns(*each)))
    yield f"{len(sizes):,} laws up to 2000, every count, against exact integers: worst relative error {worst:.2g}"

    worst = checked = 0
    while checked < 200:
        past, future = (round(10 ** rng.uniform(4, 9)) for _ in range(2))
        rank = past ** rng.uniform()
        rank = past + 1 - rank if rng.integers(2) else rank
        ours, deviations = Exceedances(past, rank, future), rng.uniform(-30, 30)
        count = int(ours.mean() + deviations * ours.std())
        if 0 <= count < future and ours.std() < 20_000:  # wider laws take the reference too long
            checked += 1
            tail, start, way = (ours.sf, count + 1, 1) if deviations > 0 else (ours.cdf, count, -1)
            exact = float(precise_pmf(past, rank, future, count)), precise_sum(past, rank, future, start, way)
            worst = max(worst, _worst([ours.pmf(count), tail(count)], exact))
    yield f"{checked} spot checks up to 1e9, fractional ranks, against 50 digits: worst relative error {worst:.2g}"


def alarms():
    """How often the checks flag a sound record, a persistent one, and one with a step."""
    rng, records = np.random.default_rng(1), 1000
    kinds = [(name, population, (20, 100, 10_000)) for name, population in POPULATIONS.items()]
    kinds.append(("lag-one correlation 0.6", lambda rng, n: persistent(rng, n, 0.6), (20, 100, 10_000)))
    for size, lengths in (2, (17, 30)), (1, (100,)):
        kinds.append(
            (
                f"a step of {size} sd",
                lambda rng, n, size=size: rng.normal(size=n) + size * (np.arange(n) >= n // 2),
                lengths,
            )
        )
    for name, population, lengths in kinds:
        for length in lengths:
            found = [check_order(population(rng, length)) for _ in range(records)]
            shares = np.mean(
                [(c[0].flagged, bool(c[0].beyond_persistence), any(x.flagged for x in c)) for c in found], axis=0
            )
            yield f"{name}, {length:,} values: " + "shift {:.1%}, beyond persistence {:.1%}, any check {:.1%}".format(
                *shares
            )


def models():
    """How the three models fare on simulated records."""
    rng, wave = np.random.default_rng(1), np.sin(np.arange(100) * np.pi / 3)
    yield _cycles_found(rng, "white noise")
    yield _cycles_found(rng, "correlation 0.6", correlation=0.6)
    yield _cycles_found(rng, "a wave of 1 sd", signal=wave)
    yield _cycles_found(np.random.default_rng(2), "a trend of 5 sd", signal=np.linspace(0, 5, 100))

    def flagged():
        years = np.repeat(np.arange(1953, 1967), rng.poisson(11.5, 14))
        found = losses({"year": years, "loss": np.exp(rng.gamma(2.3, 0.72, len(years)))}, threshold=1)
        return any(check.flagged for check in found.checks)

    yield f"losses: some check flags {np.mean([flagged() for _ in range(500)]):.1%} of sound records"
    for places, hours in (100, 2000), (20, 2000), (100, 400):
        removals, held, warned = np.mean([_simulated_fleet(rng, places, hours) for _ in range(300)], axis=0)
        yield f"fleet of {places} at {hours} hours, {removals:.0f} removals: in range {held:.0%}, warned {warned:.0%}"


def _cycles_found(rng, name, correlation=0, signal=0):
    found = [cycles(persistent(rng, 100, correlation) + signal) for _ in range(300)]
    passed, shuffles = np.mean([(each.found, each.p < 0.05) for each in found], axis=0)
    return f"cycles, {name}: found in {passed:.1%}, by shuffles alone {shuffles:.1%}"


def _simulated_fleet(rng, places, hours):
    """Lives wear out as Weibull's with shape 3 and scale 1000. Six periods of 200 hours are forecast."""
    ends = (1000 * rng.weibull(3, (places, 20))).cumsum(axis=1)
    starts = np.c_[np.zeros(places), ends[:, :-1]]
    begun = starts < hours
    record = {"age": (np.minimum(ends, hours) - starts)[begun], "status": (ends < hours)[begun] * 1}
    if not record["status"].any():
        return _simulated_fleet(rng, places, hours)
    found = fleet(record, interval=100, usage=200, periods=6)
    low, high = found.total.range
    return found.removals, low <= ((ends >= hours) & (ends < hours + 1200)).sum() <= high, bool(found.warnings)
