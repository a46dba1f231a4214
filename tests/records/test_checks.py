from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy import optimize, signal, stats

from edne.records.checks import check_order, runs_law
from tests.support import WINDS

POPULATIONS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "heavy-tailed": lambda rng, n: rng.pareto(0.8, n),
    "heavily tied": lambda rng, n: rng.poisson(0.4, n).astype(float),
}


def test_the_statistics_against_scipy():
    winds = np.array(WINDS, float)
    shift, runs, cycle = check_order(winds)
    assert shift.statistic == pytest.approx(2.98664, abs=5e-6)
    assert shift.statistic == pytest.approx(max(abs(stats.ttest_ind(winds[:at], winds[at:])[0]) for at in range(5, 13)))
    for values in winds, winds[1:]:
        power = signal.periodogram(values)[1]
        assert check_order(values)[2].statistic == pytest.approx(power.max() / power.sum())
    assert check_order(winds) == (shift, runs, cycle)  # the shuffling is seeded


def test_shift_agrees_with_jaruskovas_five_percent_point():
    """A permutation p-value depends on the sample, so it is the average over samples that must agree."""

    def p_value_at_the_point(noise):
        step = np.arange(100) >= 50
        size = optimize.brentq(lambda size: check_order(noise + size * step)[0].statistic - 3.16, 0, 3, xtol=1e-3)
        return check_order(noise + size * step)[0].p_value

    samples = [
        noise for noise in np.random.default_rng(1).normal(size=(12, 100)) if check_order(noise)[0].statistic < 3
    ]
    assert np.mean([p_value_at_the_point(noise) for noise in samples]) == pytest.approx(0.05, abs=0.01)


def test_the_law_of_runs():
    assert runs_law(10, 10)[:7].sum() == pytest.approx(1711 / 92378, rel=1e-13)
    for a, b in (1, 1), (1, 5), (4, 4), (6, 3):
        orders = [[at in highs for at in range(a + b)] for highs in combinations(range(a + b), a)]
        runs = Counter(1 + sum(x != y for x, y in pairwise(order)) for order in orders)
        law = runs_law(a, b)
        assert law == pytest.approx([runs[count] / len(orders) for count in range(len(law))])


def test_runs_is_two_sided():
    spells = np.array([1] * 4 + [0] * 4 + [1] * 3 + [0] * 3 + [1] * 3 + [0] * 3, float)
    assert check_order(spells)[1].p_value == pytest.approx(2 * 1711 / 92378)
    assert "alternate" in check_order(np.arange(20.0) % 2)[1].finding


@pytest.mark.parametrize(("length", "before"), [(100, 28), (20_000, 8000)])
def test_a_shift_is_found_and_dated(length, before):
    values = np.random.default_rng(2).uniform(size=length) + 2 * (np.arange(length) < before)
    shift = check_order(values, [str(1871 + n) for n in range(length)])[0]
    assert (shift.flagged, f"lower after {1870 + before}" in shift.finding) == (True, True)


@pytest.mark.parametrize("length", [60, 101, 127, 20_003])
def test_monthly_values_are_flagged_for_their_cycle(length):
    cycle = check_order(np.random.default_rng(3).normal(size=length) + 2 * np.sin(np.arange(length) * np.pi / 6))[2]
    assert (cycle.flagged, "about 12 steps" in cycle.finding) == (True, True)


@pytest.mark.parametrize(("length", "records"), [(30, 500), (5120, 500)])
@pytest.mark.parametrize("population", POPULATIONS)
def test_sound_records_are_seldom_flagged(population, length, records):
    rng = np.random.default_rng(4)
    flagged = sum(any(c.flagged for c in check_order(POPULATIONS[population](rng, length))) for _ in range(records))
    assert 0 < flagged <= stats.binom.ppf(0.99, records, 0.05)


@pytest.mark.parametrize(
    ("values", "excuse"), [(WINDS[:9], "too short"), (sorted(WINDS), "sorted"), ([3] * 20, "equal")]
)
def test_records_that_cannot_be_checked(values, excuse):
    for check in check_order(np.array(values, float)):
        assert (check.p_value, check.flagged, excuse in check.finding) == (None, False, True)
