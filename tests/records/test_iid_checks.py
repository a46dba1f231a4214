from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy import stats
from statsmodels.datasets import nile

import edne
from edne import assess, cycles
from edne.records.change_points import _Drift, _normal_scores, _Shift, find_change_points
from edne.records.iid_checks import mid_ranks, runs_pmf
from tests.support import WINDS, persistent

POPULATIONS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "heavy-tailed": lambda rng, n: rng.pareto(0.8, n),
    "heavily tied": lambda rng, n: rng.poisson(0.4, n).astype(float),
}


def iid_checks(values, dates=None):
    """Return the shift, runs, cycle and drift checks of the values."""
    return assess(values, 1, [0], dates=dates).checks


def test_shift_and_drift_statistics_match_scipy():
    values = np.random.default_rng(0).normal(size=30)
    scores, steps = stats.norm.ppf(stats.rankdata(values) / 31), np.arange(1, 31)
    shift, _, _, drift = checks = iid_checks(values)
    assert shift.statistic == pytest.approx(
        max(abs(stats.ttest_ind(scores[:index], scores[index:])[0]) for index in range(1, 30))
    )
    lines = (stats.linregress(np.maximum(steps - index, 0), scores) for index in range(1, 30))
    assert drift.statistic == pytest.approx(max(abs(line.slope / line.stderr) for line in lines))
    assert iid_checks(values) == checks  # the shuffling is seeded


@pytest.mark.parametrize(
    ("length", "points"),
    [(50, [(3.15, 3.76), (2.62, 3.27)]), (100, [(3.16, 3.71), (2.63, 3.21)]), (500, [(3.24, 3.73), (2.68, 3.22)])],
)
def test_null_distribution_matches_jaruskovas_critical_values(length, points):
    records = stats.zscore(np.random.default_rng(1).normal(size=(20_000, length)), axis=1)
    for model, (five, one) in zip((_Shift(length), _Drift(length)), points, strict=True):
        result = np.quantile(model.t_statistics(model.cross_products(records), 0).max(axis=1), [0.95, 0.99])
        assert result.tolist() == [pytest.approx(five, abs=0.04), pytest.approx(one, abs=0.08)]


@pytest.mark.parametrize(("length", "tolerance"), [(2000, 1e-13), (300_000, 1e-7)])
def test_normal_scores_match_scipy(length, tolerance):
    ranks = stats.rankdata(np.random.default_rng(0).integers(0, length, length))
    assert np.abs(_normal_scores(ranks) - stats.zscore(stats.norm.ppf(ranks / (length + 1)))).max() < tolerance


def test_shift_in_the_nile_flows_is_detected_after_1898():
    """The figures are from a separate implementation."""
    flows = nile.load().data
    shift, drift = find_change_points(mid_ranks(flows.volume.to_numpy()))
    assert (shift.split, shift.statistic, shift.autocorrelation) == pytest.approx((28, 7.88082, 0.15337), abs=1e-4)
    assert (drift.split, drift.statistic, drift.autocorrelation) == pytest.approx((1, 4.70440, 0.35035), abs=1e-4)
    checks = iid_checks(flows.volume, flows.year)
    assert [(item.flagged, item.beyond_persistence) for item in checks] == [
        (True, True),
        (True, None),
        (False, None),
        (True, False),
    ]
    assert "lower after 1898" in checks[0].finding


def test_statistics_are_reduced_for_rare_values_among_ties():
    """The figures are from a separate implementation."""
    values = np.isin(np.arange(1, 2001), [100, 1900, 1950, 1980, 2000]).astype(float)
    result = [(item.split, item.statistic, item.p_value) for item in find_change_points(mid_ranks(values))]
    assert result == [pytest.approx(item, rel=2e-4) for item in ((1899, 3.97020, 0.005779), (1816, 3.62067, 0.002978))]


@pytest.mark.parametrize("length", [5000, 5001, 50_000])
def test_late_shift_is_detected_at_any_record_length(length):
    values = np.random.default_rng(2).normal(size=length) + 30 * (np.arange(length) >= length - 20)
    assert next(find_change_points(mid_ranks(values))).p_value < 1e-20


def test_adjusted_shift_test_ignores_autocorrelation_but_detects_real_shifts():
    rng = np.random.default_rng(5)
    assert sum(iid_checks(persistent(rng, 100, 0.6))[0].beyond_persistence for _ in range(40)) <= 3
    assert (
        sum(iid_checks(rng.normal(size=30) + 2 * (np.arange(30) > 14))[0].beyond_persistence for _ in range(40)) >= 34
    )


def test_drift_finding_says_when_the_drift_starts():
    noise, steps = np.random.default_rng(6).normal(size=200), np.arange(200)
    assert iid_checks(noise / 9 + stats.norm.ppf((steps + 1) / 201))[3].finding == "the values are rising throughout"
    assert "falling after observation 1" in iid_checks(noise - np.maximum(steps - 150, 0) / 10)[3].finding


def test_cycle_check_agrees_with_edne_cycles():
    values = np.random.default_rng(7).normal(size=50)
    values[[3, 20, 21]] = np.nan
    check, result = iid_checks(values)[2], cycles(values)
    assert (check.statistic, check.p_value) == (result.share, result.p)


def test_runs_pmf_matches_enumeration():
    assert runs_pmf(10, 10)[:7].sum() == pytest.approx(1711 / 92378, rel=1e-13)
    for a, b in (1, 1), (1, 5), (4, 4), (6, 3):
        orders = [[index in positions for index in range(a + b)] for positions in combinations(range(a + b), a)]
        runs = Counter(1 + sum(x != y for x, y in pairwise(order)) for order in orders)
        distribution = runs_pmf(a, b)
        assert distribution == pytest.approx([runs[count] / len(orders) for count in range(len(distribution))])


def test_runs_test_is_two_sided():
    spells = np.array([1] * 4 + [0] * 4 + [1] * 3 + [0] * 3 + [1] * 3 + [0] * 3, float)
    assert iid_checks(spells)[1].p_value == pytest.approx(2 * 1711 / 92378)
    assert "alternate" in iid_checks(np.arange(20.0) % 2)[1].finding


@pytest.mark.parametrize(
    ("values", "runs"),
    [
        ([1, 1, 2, 1, 3, 2, 3, 3, 2, 3, 1], 3),  # the 2s are left out
        ([5, 5, 1, 5, 5, 5, 1, 1, 5, 5], 5),  # but not the 5s, since nothing is above them
    ],
)
def test_ties_at_the_median_are_omitted_unless_one_side_is_empty(values, runs):
    assert iid_checks(values)[1].statistic == runs


@pytest.mark.parametrize(("length", "before"), [(100, 28), (20_000, 8000)])
def test_a_shift_is_found_and_dated(length, before):
    values = np.random.default_rng(2).uniform(size=length) + 2 * (np.arange(length) < before)
    shift = iid_checks(values, days := np.arange(length).astype("datetime64[D]"))[0]
    assert shift.flagged is True
    assert f"lower after {days[before - 1]}" in shift.finding


@pytest.mark.parametrize("length", [60, 101, 127, 20_003])
def test_monthly_values_are_flagged_for_their_cycle(length):
    cycle = iid_checks(np.random.default_rng(3).normal(size=length) + 2 * np.sin(np.arange(length) * np.pi / 6))[2]
    assert cycle.flagged is True
    assert "about 12 steps" in cycle.finding


@pytest.mark.parametrize("length", [30, 5120])
def test_iid_records_are_seldom_flagged(length):
    """This is a quick check. The benchmarks measure the false-alarm rate on many more records."""
    rng = np.random.default_rng(4)
    records = [population(rng, length) for population in POPULATIONS.values() for _ in range(40)]
    flagged = sum(any(check.flagged for check in iid_checks(record)) for record in records)
    assert 0 < flagged <= stats.binom.ppf(0.99, len(records), 0.05)


@pytest.mark.parametrize(
    ("values", "reason"), [(WINDS[:9], "too short"), (sorted(WINDS), "sorted"), ([3] * 20, "equal")]
)
def test_short_sorted_and_constant_records_are_not_checked(values, reason):
    for check in iid_checks(np.array(values, float)):
        assert check.p_value is None
        assert check.flagged is False
        assert reason in check.finding


@pytest.mark.parametrize(("days_kept", "period"), [(7, "7 days"), (5, "5 steps")])
def test_a_long_records_cycle_is_in_days_only_if_none_is_absent(days_kept, period):
    days = np.flatnonzero(np.arange(8400) % 7 < days_kept)
    values = np.random.default_rng(3).normal(size=len(days)) + (days % 7 < 2)
    checks = edne.assess(values, 1, dates=np.datetime64("2001-01-01") + days.astype("timedelta64[D]")).checks
    assert f"about {period} " in checks[2].finding
