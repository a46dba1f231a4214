"""Tests of Exceedances against published values, exact arithmetic, mpmath and SciPy."""

from fractions import Fraction
from itertools import accumulate
from math import comb

import mpmath
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.stats import betabinom

from edne import Exceedances, InputError
from tests.support import exact_chance

BILLION = 10**9


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=1e-300 * rel)


@st.composite
def parameter_sets(draw, largest, whole=False):
    """Draw (past, rank, future) with sizes up to `largest`. The rank is an integer if `whole` is True."""
    past = draw(st.integers(1, largest))
    return past, draw(st.integers(1, past) if whole else st.floats(1, past)), draw(st.integers(0, largest))


@pytest.mark.parametrize(
    ("past", "rank", "future", "method", "count", "answer"),
    [
        (17, 3, 4, "cdf", 2, 0.9724310776942355),  # the report's 0.972
        (17, 1.5, 4, "pmf", 0, 0.7251918859649125),  # its interpolation
        (100, 1, 1, "pmf", 1, 1 / 101),  # its propellant reserve
        (18, 1, 4, "pmf", 0, 9 / 11),  # US EPA Unified Guidance 2009, example 18-3
        (24, 1, 3, "cdf", 1, 116 / 117),  # its example 18-4
        (3, 2, 1030, "pmf", 515, 0.001453489736841364),  # exact arithmetic, as are the rest
        (200, 1, 50, "sf", 30, 8.028616564374888e-27),
        (2000, 1, 500, "sf", 100, 3.7965222094234123e-75),
        (1e9, 1, 1e9, "sf", 60, 4.3368047217637618e-19),
    ],
)
def test_probabilities_match_published_and_exact_values(past, rank, future, method, count, answer):
    assert getattr(Exceedances(past, rank, future), method)(count) == close(answer, 1e-13)


def exact_columns(past, rank, future):
    """Return the pmf, cdf and survival function at every count, from exact integer arithmetic."""
    ways = [comb(past + future - rank, future)]
    for k in range(future):
        ways.append(ways[-1] * (k + rank) * (future - k) // ((past + future - rank - k) * (k + 1)))
    total = comb(past + future, past)
    below = list(accumulate(ways))
    assert below[-1] == total
    return [[part / total for part in column] for column in (ways, below, [total - part for part in below])]


@settings(max_examples=60)
@given(parameter_sets(2000, whole=True))
@example((2000, 1, 2000))
@example((2000, 2000, 2000))
@example((2000, 1000, 2000))
@example((2000, 1900, 500))
@example((1, 1, 2000))
def test_pmf_cdf_and_sf_match_exact_integer_arithmetic(sizes):
    distribution, counts = Exceedances(*sizes), np.arange(sizes[2] + 1)
    for method, exact in zip((distribution.pmf, distribution.cdf, distribution.sf), exact_columns(*sizes), strict=True):
        np.testing.assert_allclose(method(counts), exact, rtol=1e-12, atol=1e-312)


@mpmath.workdps(50)
def precise_pmf(past, rank, future, count):
    m = mpmath.mpf(rank)
    return (
        mpmath.binomial(future, count)
        * mpmath.beta(count + m, future - count + past - m + 1)
        / mpmath.beta(m, past - m + 1)
    )


@mpmath.workdps(50)
def precise_sum(past, rank, future, count, direction):
    """Sum the pmf in 50 digits from `count`, upwards (direction 1) or downwards (-1), until it is negligible."""
    m, k = mpmath.mpf(rank), count
    term = total = precise_pmf(past, rank, future, k)
    while 0 <= k + direction <= future and term > total * 1e-17:
        j = min(k, k + direction)
        term *= ((j + m) * (future - j) / ((past + future - m - j) * (j + 1))) ** direction
        total, k = total + term, k + direction
    return float(total)


@pytest.mark.parametrize(
    ("past", "rank", "future", "deviations"),
    [
        (BILLION, 5e8 + 0.3, BILLION, 35),
        (BILLION, 12345.678, BILLION, 1),
        (BILLION, BILLION - 2.5, BILLION, -100),
        (BILLION, 1.5, 10**5, 1000),
        (BILLION, 3 * 10**8, 20_000, -0.5),
        (10**7, 9_999_000.1, BILLION, -30),
        (10**5, 2.25, 10**7, -1),
    ],
)
def test_huge_sizes_match_50_digit_arithmetic(past, rank, future, deviations):
    distribution = Exceedances(past, rank, future)
    count = int(distribution.mean() + deviations * distribution.std())
    assert distribution.pmf(count) == close(float(precise_pmf(past, rank, future, count)), 1e-10)
    if deviations > 0:
        assert distribution.sf(count) == close(precise_sum(past, rank, future, count + 1, 1), 1e-10)
    else:
        assert distribution.cdf(count) == close(precise_sum(past, rank, future, count, -1), 1e-10)


@given(parameter_sets(60, whole=True), st.integers(10**5, BILLION), st.floats(0, 1))
def test_tails_for_a_huge_future_match_the_hypergeometric_sum(sizes, future, share):
    (past, rank, _), count = sizes, int(share * (future - 1))
    top = rank + count  # K > k when fewer than m past values are among the top m + k
    more = Fraction(
        sum(comb(top, j) * comb(past + future - top, past - j) for j in range(rank)), comb(past + future, past)
    )
    distribution = Exceedances(past, rank, future)
    assert (distribution.sf(count), distribution.cdf(count)) == close((float(more), float(1 - more)), 1e-10)


@settings(max_examples=30)
@given(parameter_sets(40), st.floats(0, 1))
def test_tails_by_quadrature_match_tails_by_tabulation(sizes, share):
    distribution, count = Exceedances(*sizes[:2], 200_000), int(share * 200_000)
    repeated_counts = np.full(100, count)
    assert (distribution.cdf(count), distribution.sf(count)) == close(
        (distribution.cdf(repeated_counts)[0], distribution.sf(repeated_counts)[0]), 1e-10
    )


@given(parameter_sets(6000))
def test_pmf_is_consistent_with_tails_moments_and_rank_symmetry(sizes):
    past, rank, future = sizes
    distribution, counts = Exceedances(*sizes), np.arange(future + 1)
    pmf, cdf = distribution.pmf(counts), distribution.cdf(counts)
    assert pmf.sum() == pytest.approx(1, 1e-12)
    assert (np.diff(cdf) >= 0).all()
    assert cdf[-1] == 1
    np.testing.assert_allclose(cdf + distribution.sf(counts), 1, rtol=1e-12)
    assert distribution.mean() == pytest.approx(pmf @ counts, 1e-11)
    assert distribution.std() ** 2 == pytest.approx(distribution.var())
    assert distribution.var() == pytest.approx(pmf @ (counts - distribution.mean()) ** 2, 1e-9)
    np.testing.assert_allclose(Exceedances(past, past - rank + 1, future).pmf(counts[::-1]), pmf, 1e-9, 1e-300)


@given(parameter_sets(100))
def test_fractional_ranks_match_scipy_betabinom(sizes):
    past, rank, future = sizes
    counts = np.arange(future + 1)
    np.testing.assert_allclose(
        Exceedances(*sizes).pmf(counts), betabinom.pmf(counts, future, rank, past - rank + 1), 1e-10
    )


@settings(max_examples=30)
@given(parameter_sets(BILLION) | parameter_sets(300), st.floats(1e-6, 1 - 1e-6))
def test_ppf_is_the_smallest_count_that_reaches_the_probability(sizes, probability):
    distribution = Exceedances(*sizes)
    count = distribution.ppf(probability)
    assert distribution.cdf(count - 1) < probability <= distribution.cdf(count) * (1 + 1e-14)


def test_ppf_is_not_shifted_by_rounding_at_exact_boundaries():
    assert Exceedances(36, 1, 4).ppf([0, 0.9, 0.9000001, 1]).tolist() == [0, 0, 1, 4]
    assert Exceedances(1, 1, 9).ppf(np.arange(1, 11) / 10).tolist() == list(range(10))


@pytest.mark.parametrize("method", ["pmf", "cdf", "sf"])
def test_broadcast_results_match_scalar_calls(method):
    past, rank, future, count = [[[9]], [[12]]], [1, 2.5, 9], np.reshape([0, 3, 7], (3, 1, 1, 1)), [[0], [2], [5], [8]]
    one_by_one = np.vectorize(lambda *arguments: getattr(Exceedances(*arguments[:3]), method)(arguments[3]))
    np.testing.assert_allclose(
        getattr(Exceedances(past, rank, future), method)(count), one_by_one(past, rank, future, count)
    )


def test_scalar_empty_and_impossible_counts_are_handled():
    distribution, counts = Exceedances(17, 2, 4), [-np.inf, -1, 0.5, 5, np.inf]
    assert isinstance(distribution.pmf(1), float)
    assert distribution.pmf([]).shape == distribution.cdf([]).shape == (0,)
    assert distribution.pmf(counts).tolist() == [0] * 5
    assert distribution.cdf(counts) == pytest.approx([0, 0, exact_chance(17, 2, 4, 0), 1, 1])
    assert distribution.sf(counts) == pytest.approx([1, 1, 1 - exact_chance(17, 2, 4, 0), 0, 0])


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("rank", lambda: Exceedances(17, 0.5, 4)),
        ("rank", lambda: Exceedances([17, 3], 4, 4)),
        ("rank", lambda: Exceedances(17, np.nan, 4)),
        ("past", lambda: Exceedances(-1, 1, 4)),
        ("past", lambda: Exceedances(17.5, 1, 4)),
        ("past", lambda: Exceedances(BILLION + 1, 1, 4)),
        ("past", lambda: Exceedances(10**400, 1, 4)),
        ("past", lambda: Exceedances("17", 1, 4)),
        ("future", lambda: Exceedances(17, 1, -4)),
        ("future", lambda: Exceedances(17, 1, np.inf)),
        ("future", lambda: Exceedances(17, 1, None)),
        ("count", lambda: Exceedances(17, 1, 4).sf(np.nan)),
        ("count", lambda: Exceedances(17, [1, 2], 4).pmf([0, 1, 2])),
        ("probability", lambda: Exceedances(17, 1, 4).ppf(1.5)),
    ],
)
def test_errors_name_the_argument(name, call):
    with pytest.raises(InputError, match=name):
        call()


@settings(max_examples=30)  # SciPy is slow at these
@given(parameter_sets(60))
def test_logs_and_quantiles_match_scipy(sizes):
    past, rank, future = sizes
    ours, theirs, counts = Exceedances(*sizes), betabinom(future, rank, past - rank + 1), np.arange(-1, future + 2)
    assert ours.logpmf(counts) == pytest.approx(theirs.logpmf(counts), abs=1e-9)
    assert np.exp([ours.logcdf(counts), ours.logsf(counts)]) == pytest.approx(
        np.array([theirs.cdf(counts), theirs.sf(counts)]), abs=1e-11
    )
    assert (ours.isf(0.0371), ours.interval(0.8713), ours.support()) == (
        theirs.isf(0.0371),
        theirs.interval(0.8713),
        (0, future),
    )
    assert ours.median() == ours.ppf(0.5)


@pytest.mark.parametrize(("past", "future", "count"), [(2000, 2000, 1500), (10**6, 10**5, 5000), (200, 50, 30)])
def test_logs_are_finite_where_probabilities_underflow(past, future, count):
    """The largest is exceeded k times or more when the top k are all future values."""
    log_tail = float(mpmath.log(mpmath.binomial(future, count) / mpmath.binomial(past + future, count)))
    assert Exceedances(past, 1, future).logsf(count - 1) == pytest.approx(log_tail, rel=1e-12)
    assert Exceedances(past, past, future).logcdf(future - count) == pytest.approx(log_tail, rel=1e-12)
    assert Exceedances(past, 1, future).logpmf(count) == pytest.approx(
        log_tail + np.log(past / (past + future - count)), rel=1e-12
    )


def test_logcdf_and_isf_are_accurate_in_the_far_tail():
    distribution = Exceedances(200, 1, 50)
    assert distribution.logcdf(30) == pytest.approx(-8.028616564374888e-27, rel=1e-12, abs=0)
    assert distribution.isf([8.1e-27, 8e-27, 0, 1]).tolist() == [30, 31, 50, 0]


def test_rvs_follows_the_pmf_and_respects_seed_and_size():
    distribution = Exceedances(17, 3, 4)
    draws = distribution.rvs(20_000, random_state=1)
    assert np.bincount(draws) / 20_000 == pytest.approx(distribution.pmf(range(5)), abs=0.01)
    assert (draws == distribution.rvs(20_000, np.random.default_rng(1))).all()
    assert (np.ndim(distribution.rvs()), Exceedances(9, [1, 2], 4).rvs((3, 2), np.random.RandomState(1)).shape) == (
        0,
        (3, 2),
    )
    with pytest.raises(InputError, match="size"):
        distribution.rvs(-1)


def test_rvs_works_with_a_random_state_limited_to_32_bit_integers():
    class AsOnWindows(np.random.RandomState):
        def binomial(self, trials, fractions):
            return super().binomial(trials.astype(np.int32, casting="safe"), fractions)

    distribution = Exceedances(9, [1, 2], [4, 10**9])
    assert (
        distribution.rvs((3, 2), AsOnWindows(1)).tolist() == distribution.rvs((3, 2), np.random.RandomState(1)).tolist()
    )
