"""Tests of the limiting distributions against SciPy, the report's equations and the exact distribution."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from edne import Exceedances, ExceededFraction, InputError, LargeSamples, RareExceedances

COUNTS = np.arange(30)
few_examples = settings(max_examples=30)  # these distributions are smooth in their two or three arguments


def assert_same_distribution(ours, peer, points, density):
    for method in (density, "cdf", "sf"):
        np.testing.assert_allclose(getattr(ours, method)(points), getattr(peer, method)(points), rtol=1e-9, atol=1e-250)
    assert (ours.mean(), ours.var(), ours.std()) == pytest.approx((peer.mean(), peer.var(), peer.std()), rel=1e-9)


def assert_converges(errors):
    """Check that each hundredfold increase in size divides the error by at least 20 (about 100 is expected)."""
    assert errors[1] < errors[0] / 20 + 1e-12
    assert errors[2] < min(errors[1] / 20 + 1e-12, 1e-4)


@few_examples
@given(st.integers(1, 10**5), st.floats(0, 1))
def test_exceeded_fraction_matches_scipy_beta(past, share):
    rank = 1 + share * (past - 1)
    peer = stats.beta(rank, past - rank + 1)
    fractions = np.clip(peer.mean() + peer.std() * np.array([-6, -1, 0, 0.5, 6]), 0, 1)
    assert_same_distribution(ExceededFraction(past, rank), peer, fractions, "pdf")


@pytest.mark.parametrize("rank", [1, 2.5, 5e8, 1e9])
def test_exceeded_fraction_is_accurate_for_a_billion_observations(rank):
    ours, peer = ExceededFraction(1e9, rank), stats.beta(rank, 1e9 - rank + 1)
    fractions = np.clip(ours.mean() + ours.std() * np.array([-6, -0.5, 0, 0.5, 6]), 0, 1)
    np.testing.assert_allclose(ours.cdf(fractions), peer.cdf(fractions), rtol=1e-7)
    np.testing.assert_allclose(ours.sf(fractions), peer.sf(fractions), rtol=1e-7)


@few_examples
@given(st.integers(20, 10**4), st.floats(1, 20), st.integers(1, 10**4))
def test_large_samples_matches_scipy_nbinom(past, rank, future):
    assert_same_distribution(
        LargeSamples(past, rank, future), stats.nbinom(rank, past / (past + future)), COUNTS - 1, "pmf"
    )


def test_special_cases_match_the_reports_equations():
    assert ExceededFraction(10, [1, 10]).cdf(0.2) == pytest.approx([1 - 0.8**10, 0.2**10])  # 5.1-7, 5.1-5
    assert LargeSamples(300, 3, 100).pmf(0) == pytest.approx(0.75**3)  # 5.2-2, with L for its N
    assert RareExceedances(1).pmf(COUNTS) == pytest.approx(0.5 ** (COUNTS + 1))  # 5.2-6
    assert (RareExceedances(7).mean(), RareExceedances(7).var()) == (7, 14)  # 5.2-7, 5.2-8


def test_probabilities_are_exactly_0_or_1_at_the_ends_of_the_support():
    assert ExceededFraction(5, 2).cdf([0, 1]).tolist() == ExceededFraction(5, 2).sf([1, 0]).tolist() == [0, 1]
    assert RareExceedances(2).cdf([-np.inf, np.inf]).tolist() == [0, 1]
    assert LargeSamples(5, 2, 0).pmf([0, 1]).tolist() == LargeSamples(5, 2, 0).sf([-1, 0]).tolist() == [1, 0]


@few_examples
@given(st.integers(1, 12), st.floats(0, 1))
def test_a_growing_future_approaches_the_exceeded_fraction(past, share):
    rank, fractions = 1 + share * (past - 1), np.array([0.1, 0.5, 0.8])
    limit = ExceededFraction(past, rank).cdf(fractions)
    assert_converges(
        [abs(Exceedances(past, rank, n).cdf(np.rint(n * fractions)) - limit).max() for n in (1e3, 1e5, 1e7)]
    )


@few_examples
@given(st.floats(1, 8), st.integers(1, 4))
def test_growing_samples_approach_their_limits(rank, ratio):
    def errors(limit, ratio):
        return [abs(Exceedances(n, rank, n * ratio).pmf(COUNTS) - limit.pmf(COUNTS)).max() for n in (1e2, 1e4, 1e6)]

    assert_converges(errors(LargeSamples(100, rank, 100 * ratio), ratio))
    assert_converges(errors(RareExceedances(rank), 1))


def test_errors_name_the_argument():
    with pytest.raises(InputError, match="fraction"):
        ExceededFraction(5, 2).cdf(1.5)
    with pytest.raises(InputError, match="rank"):
        RareExceedances(0)
    with pytest.raises(InputError, match="future"):
        LargeSamples(5, 2, 0.5)
