import decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edne.common.formatting import format_fitted_level, format_number, format_observed, format_probability


@pytest.mark.parametrize(
    ("value", "spread", "expected"),
    [
        (0.012345, None, "0.0123"),
        (99.997, None, "100"),
        (12345.6, None, "12,350"),
        (4.6884, 0.2, "4.688"),
        (0.00123, 20, "0.00"),
        (1e-7, None, "1e-07"),
        (2e15, 5, "2e+15"),
    ],
)
def test_a_number_has_three_digits_of_its_value_or_spread(value, spread, expected):
    assert format_number(value, spread) == expected


def test_a_probability_near_one_is_not_rounded_to_one():
    assert [format_probability(value, 3) for value in (0, 0.5, 0.99996, 1)] == ["0", "0.500", "0.99996", "1"]


@given(st.floats(-1e30, 1e30), st.sampled_from([-1, 1]))
def test_a_design_level_is_rounded_to_its_safe_side_by_a_small_amount(level, side):
    for text, share in (format_observed(level, side), 1e-5), (format_fitted_level(level, 0, 1e-300, side), 1e-2):
        assert 0 <= side * (float(text.replace(",", "")) - level) <= share * abs(level) + 1e-300


def test_a_callers_decimal_context_does_not_affect_rounding():
    with decimal.localcontext(decimal.Context(prec=2, traps=[decimal.Inexact, decimal.FloatOperation])):
        assert format_observed(4054.899) == "4054.9"
