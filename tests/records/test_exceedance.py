import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edne import InputError, assess
from edne.records.record import Record
from tests.records.synthetic import days
from tests.support import WINDS, exact_chance


def estimate(values, level, **options):
    """Return the distribution-free estimate for one level in four future trials."""
    return assess(values, 4, [level], **options).levels[0]


@pytest.mark.parametrize(
    ("level", "ranks", "none_exceed", "interpolated"),
    [  # exact arithmetic
        (60, (2, 2), (68 / 105, 68 / 105), None),
        (53, (5, 6), (13 / 57, 52 / 171), None),
        (43, (12, 15), (1 / 399, 2 / 95), None),
        (61, (1, 2), (68 / 105, 17 / 21), (1.5, 0.72519189)),
        (50, (6, 7), (143 / 855, 13 / 57), (6.6, 0.18989714)),
        (63, (0, 1), (17 / 21, 1), None),
        (30, (17, 18), (0, 1 / 5985), None),
    ],
)
def test_cape_kennedy_probabilities_match_exact_arithmetic(level, ranks, none_exceed, interpolated):
    result = estimate(WINDS, level)
    assert (result.ranks, result.none_exceed) == (ranks, pytest.approx(none_exceed, rel=1e-13))
    assert (result.interpolated_rank, result.interpolated) == pytest.approx(interpolated or (None, None), abs=5e-9)
    assert result.at_least_one == pytest.approx([1 - end for end in none_exceed[::-1]])


def test_cumulative_probability_and_expected_count_match_the_1968_report():
    assert estimate(WINDS, 59).at_most[2] == pytest.approx((0.972, 0.972), abs=5e-4)
    assert estimate(WINDS, 39).expected == pytest.approx((3.78, 3.78), abs=5e-3)


def test_without_levels_the_most_extreme_values_are_used():
    assert [item.level for item in assess(WINDS, 4).levels] == [62, 60, 59, 58, 53, 48, 47, 46, 44, 43]
    assert [item.level for item in assess(WINDS, 4, lower=True).levels][:3] == [39, 42, 43]


small_integers = st.integers(-5, 5)


@given(st.lists(small_integers, min_size=1, max_size=8), st.integers(-12, 12))
def test_minima_match_the_maxima_of_the_negated_record(values, half_level):
    low, high = estimate(values, half_level / 2, lower=True), estimate([-value for value in values], -half_level / 2)
    assert {**vars(low), "level": 0} == {**vars(high), "level": 0}
    assert low.interpolated is None or low.none_exceed[0] < low.interpolated < low.none_exceed[1]


@given(
    st.lists(st.tuples(small_integers, st.sampled_from([-1, 0, 0, 1]), st.integers(1, 20)), min_size=1, max_size=8),
    small_integers,
    st.booleans(),
)
def test_rank_range_contains_the_true_rank_for_any_censored_values(observations, level, lower):
    limits, censoring, distances = np.array(observations).T
    censored = estimate(Record(limits.astype(float), censoring.astype(np.int8)), level, lower=lower)
    known = estimate(limits + censoring * (distances - 0.5), level, lower=lower)
    assert censored.ranks[0] <= known.ranks[0] <= known.ranks[1] <= censored.ranks[1]
    assert censored.undecided or censored.ranks == known.ranks
    assert censored.interpolated in (None, known.interpolated)


def test_censored_values_count_towards_the_sample_size():
    record = Record(np.array([5.0, 7, 9, 5]), np.array([-1, 0, 0, -1], np.int8))
    assert estimate(record, 9).none_exceed == pytest.approx([exact_chance(4, 1, 4, 0)] * 2)
    assert [estimate(record, level).undecided for level in (3, 5, 6)] == [2, 0, 0]


@pytest.mark.parametrize("values", [[1, None, 3], iter([1, np.nan, 3]), np.ma.array([1, 2, 3], mask=[0, 1, 0])])
def test_missing_values_in_a_sequence_are_skipped(values):
    result = assess(values, 1)
    assert (result.observations, result.skipped, result.smallest, result.largest) == (2, 1, 1, 3)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *(("observations", (bad, 4)) for bad in ([], [[1, 2]], b"winds.csv", [1, np.inf], 5, {1950: 58})),
        ("future", (WINDS, 0)),
        ("levels", (WINDS, 4, [np.nan])),
        ("levels", (WINDS, 4, [np.inf])),
    ],
)
def test_errors_name_the_argument(name, arguments):
    with pytest.raises(InputError, match=name):
        assess(*arguments)


@pytest.mark.parametrize(
    "values", [[1, pd.NA, 3], pd.Series([1, None, 3], dtype="Int64"), pd.Series([1, pd.NA, 3]), [1, np.ma.masked, 3]]
)
def test_pandas_na_and_masked_values_are_skipped(values):
    assert (assess(values, 1).observations, assess(values, 1).skipped) == (2, 1)


def test_return_periods_of_observed_tied_and_out_of_range_levels():
    assert [item.return_period for item in assess(WINDS, 4, [60, 53, 63, 30]).levels] == [
        (9, 9),
        (3, 3.6),
        (18, None),
        (1, 18 / 17),
    ]


@pytest.mark.parametrize(
    ("risk", "future", "level", "achieved", "needed"),
    [
        (0.4, 4, 60, 37 / 105, 6),
        (0.1, 4, None, None, 36),
        (0.72, 4, 58, 1 - float(exact_chance(17, 4, 4, 0)), 2),
        (0.15, 3, 62, 0.15, 17),
    ],
)
def test_design_level_is_the_least_extreme_value_within_the_risk(risk, future, level, achieved, needed):
    """At 0.72, the tied value 53 qualifies only at its better rank. 0.15 is met exactly, though its float is less."""
    design = assess(WINDS, future, risk=risk).design
    assert (design.level, design.risk, design.needed_past) == (level, pytest.approx(achieved), needed)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=9), st.integers(1, 9), st.integers(1, 99))
def test_design_level_matches_a_brute_force_search(values, future, percent):
    def risk(level):
        return 1 - exact_chance(len(values), sum(value <= level for value in values), future, 0)

    safe = [level for level in values if risk(level) * 100 <= percent]
    assert assess(values, future, lower=True, risk=percent / 100).design.level == max(safe, default=None)


def test_span_selects_water_years_when_year_start_is_given():
    result = assess(np.arange(1500), 1, dates=days(1500), annual=True, year_start=10, span=(2001, 2002))
    assert (result.annual.years, result.annual.dropped) == ((2001, 2002), ())
