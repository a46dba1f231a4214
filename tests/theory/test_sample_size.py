"""Tests of least_past against published sample sizes and exact fractions."""

from fractions import Fraction
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, least_past
from tests.support import exact_chance

percents = st.integers(1, 99).map(lambda percent: Fraction(percent, 100))


def test_tolerance_limit_sizes_match_wilks():
    assert [least_past(0.95, rank=m, coverage=0.95).past for m in range(1, 7)] == [59, 93, 124, 153, 181, 208]
    assert [least_past(c, coverage=q).past for q, c in ((0.9, 0.9), (0.99, 0.95), (0.99, 0.99))] == [22, 299, 459]


def test_prediction_limit_sizes_match_envstats():
    assert [least_past(0.95, rank=2, future=n).past for n in range(1, 6)] == [39, 78, 116, 155, 193]


def test_confidence_that_is_met_exactly_is_sufficient():
    assert least_past(0.9, future=4) == (36, 0.9)  # US EPA Unified Guidance 2009, example 18-3
    assert least_past(0.95, rank=5, future=1) == (99, 0.95)
    assert least_past("0.90000000000000000001", future=4).past == 37
    assert least_past(0.999, future=10**6).past == 999 * 10**6  # L / (L + N)
    assert least_past(0.5, rank=5000, coverage=0.5) == (9999, 0.5)  # the median of an odd sample


@settings(max_examples=40)
@given(percents, st.integers(1, 6), st.integers(1, 30), st.integers(0, 5))
def test_prediction_limit_size_is_minimal_in_exact_arithmetic(confidence, rank, future, count):
    def achieved(past):
        return sum(exact_chance(past, rank, future, k) for k in range(min(count, future) + 1)) if past >= rank else 0

    size = least_past(float(confidence), rank=rank, future=future, count=count)
    assert achieved(size.past - 1) < confidence <= achieved(size.past)
    assert size.confidence == pytest.approx(achieved(size.past), rel=1e-15)


@settings(max_examples=40)
@given(percents, st.integers(1, 6), percents)
def test_tolerance_limit_size_is_minimal_in_exact_arithmetic(confidence, rank, coverage):
    def achieved(past):
        return 1 - sum(comb(past, j) * (1 - coverage) ** j * coverage ** (past - j) for j in range(rank))

    size = least_past(confidence, rank=rank, coverage=coverage)
    assert achieved(size.past - 1) < confidence <= achieved(size.past)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *(("confidence", {"confidence": bad, "future": 4}) for bad in (0, 1, 95, float("nan"), "much", None)),
        ("coverage", {"coverage": 1}),
        ("rank", {"rank": 1.5, "future": 4}),
        ("count", {"count": -1, "future": 4}),
        ("count", {"count": 1, "coverage": 0.9}),
        ("future", {"future": 2.5}),
        ("exactly one of `future` and `coverage`", {}),
        ("more than 1,000,000,000 observations", {"future": 10**9}),
    ],
)
def test_errors_name_the_argument(name, arguments):
    with pytest.raises(InputError, match=name):
        least_past(**{"confidence": 0.95, **arguments})
