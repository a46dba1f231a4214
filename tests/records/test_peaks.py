from fractions import Fraction
from itertools import groupby, pairwise
from math import comb

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from edne import InputError, assess, read_record
from tests.records.synthetic import STORMS, days, record_from_lines

HURRICANES = {"observations": [30, 12, 45, 20, 8, 60], "dates": [1991, 1991, 1994, 1994, 1995, 2000]}


def find_peaks(values, dates=None, threshold=4, **options):
    """Return the peaks of the values, which are daily unless `dates` is given."""
    return assess(values, 1, dates=days(len(values)) if dates is None else dates, threshold=threshold, **options).peaks


@pytest.mark.parametrize(("apart", "count"), [(3, 42), (1, 44), (None, 44)])
def test_storm_peak_counts_match_evd_and_pyextremes(apart, count):
    """The counts are those of R's evd, pyextremes and a separate implementation."""
    result = assess(read_record(STORMS), 5, threshold=25, apart=apart)
    assert (result.observations, result.peaks.apart, result.peaks.years) == (count, apart or 1, 3653 / 365.25)
    assert (result.trial, any("--apart" in note for note in result.notes)) == ("year", apart is None)


def test_a_run_is_one_event_and_its_peak_is_the_first_of_its_highest():
    result = find_peaks([5, 7, 7, 4, 6, 0, 0, 9])
    assert (result.dates, result.values) == (("2000-01-02", "2000-01-05", "2000-01-08"), (7, 6, 9))


@settings(max_examples=50)
@given(st.lists(st.integers(0, 7), min_size=6, max_size=30), st.integers(0, 4), st.booleans(), st.randoms())
def test_declustering_matches_a_simple_loop_for_any_row_order(values, apart, lower, shuffler):
    events = []
    for day in (day for day, value in enumerate(values) if value > 4):
        if not events or day - events[-1][-1] > apart:
            events.append([])
        events[-1].append(day)
    assume(events)
    peak_days = [max(event, key=values.__getitem__) for event in events]

    order, sign, dates = shuffler.sample(range(len(values)), len(values)), -1 if lower else 1, days(len(values))
    result = find_peaks(sign * np.array(values)[order], dates[order], sign * 4, apart=apart, lower=lower)
    assert result.dates == tuple(dates[peak_days].astype(str))
    assert (result.values, result.years) == (tuple(sign * values[day] for day in peak_days), len(values) / 365.25)


def test_consecutive_exceedances_are_one_event_at_any_sampling_interval():
    months = pd.date_range("2001-01-01", periods=12, freq="MS")
    assert find_peaks([5, 6, 7, 0, 8, 9, 0, 0, 0, 0, 0, 0], months).values == (7, 9)
    days_then_hours = [*pd.date_range("2001-01-01", periods=20), *pd.date_range("2001-01-21", periods=48, freq="h")]
    result = find_peaks([0] * 5 + [5, 6] + [0] * 23 + [7, 0, 8] + [0] * 35, days_then_hours)
    assert (result.values, result.years) == ((6, 7, 8), pytest.approx(22 / 365.25))


def test_exceedances_exactly_apart_days_apart_are_one_event():
    tenths_of_days = pd.date_range("2001-01-01", periods=20, freq="144min")
    values = [5] + [0] * 6 + [6] + [0] * 7 + [7] + [0] * 4
    assert find_peaks(values, tenths_of_days, apart=0.7).values == (6, 7)


@pytest.mark.parametrize(("missing", "has_note"), [(19, False), (21, True)])
def test_years_observed_exclude_time_with_missing_values(missing, has_note):
    values = [5] * 40 + [None] * missing + [5] * (60 - missing)
    result = assess(values, 1, dates=days(100), threshold=4)
    assert (result.observations, result.skipped, result.peaks.years) == (2, missing, (100 - missing) / 365.25)
    assert any("79%" in note for note in result.notes) == has_note


def test_in_a_list_each_row_is_an_event_and_the_years_with_none_count():
    result = assess(**HURRICANES, future=5, threshold=10)
    assert vars(result.peaks) == {
        "threshold": 10,
        "apart": None,
        "years": 10,
        "dates": ("1991", "1991", "1994", "1994", "2000"),
        "values": (30, 12, 45, 20, 60),
    }
    assert "--span" in result.notes[-1]


def test_a_list_joins_events_only_when_asked():
    dates = ["1991-08-01", "1991-08-02", "1993-09-20", "1993-10-30", "1999-07-04"]
    assert find_peaks([5, 6, 7, 8, 9], dates).values == (5, 6, 7, 8, 9)
    assert find_peaks([5, 6, 7, 8, 9], dates, apart=2).values == (6, 7, 8, 9)


def test_span_sets_the_years_of_a_list_but_only_truncates_a_series():
    result = assess(**HURRICANES, future=5, threshold=10, span=(1994, 2013))
    assert (result.peaks.years, result.peaks.values, result.notes) == (20, (45, 20, 60), ())
    assert assess(read_record(STORMS), 5, threshold=25, span=(2008, 2030)).peaks.years == 731 / 365.25


def test_probabilities_follow_equation_5_2_1_with_years_as_trials():
    def at_most(rank, count):
        p = Fraction(10, 10 + 2)
        return sum(comb(rank + k - 1, k) * p**rank * (1 - p) ** k for k in range(count + 1))

    observed, between, beyond, lowest = assess(**HURRICANES, future=2, levels=[30, 52.5, 61, 11], threshold=10).levels
    assert np.array(observed.at_most) == pytest.approx(np.array([[at_most(3, k)] * 2 for k in range(4)], float))
    assert (observed.expected, observed.return_period) == ((0.6, 0.6), (10 / 3, 10 / 3))
    assert (*between.none_exceed, between.interpolated) == pytest.approx((25 / 36, 5 / 6, (5 / 6) ** 1.5))
    assert (beyond.none_exceed, beyond.return_period) == (pytest.approx((5 / 6, 1)), (10, None))
    assert lowest.none_exceed == pytest.approx((at_most(6, 0), at_most(5, 0)))


def test_probabilities_match_simulated_storms():
    rng = np.random.default_rng(1)
    thirds = [np.sort(rng.random(count))[-3] for count in rng.poisson(40, 4000)]
    none_exceed = np.mean([rng.random(rng.poisson(20)).max() < third for third in thirds])
    third = assess(**HURRICANES, future=5, threshold=10).levels[2]
    assert third.none_exceed[0] == pytest.approx(none_exceed, abs=0.02)


@pytest.mark.parametrize(
    ("years", "risk", "level", "achieved"),
    [(45, 0.1, 60, 0.1), (44, 0.1, None, None), (45, 0.19, 45, 0.19), (45, 0.189, 60, 0.1), (45, 0.9, 12, 1 - 0.9**5)],
)
def test_design_level_of_peaks_depends_on_years_observed_and_risk(years, risk, level, achieved):
    design = assess(**HURRICANES, future=5, threshold=10, span=(1980, 1979 + years), risk=risk).design
    assert (design.level, design.risk) == (level, pytest.approx(achieved))


def test_the_checks_take_the_peaks_in_order_of_time():
    sizes = np.random.default_rng(2).uniform(5, 6, 40) + (np.arange(40) >= 20)
    values, dates = np.ravel([sizes, np.zeros(40)], order="F"), days(80)
    result = assess(values[::-1], 1, dates=dates[::-1], threshold=4)
    assert all(earlier < later for earlier, later in pairwise(result.peaks.dates))
    assert result.checks[0].direction == "up"
    assert f"after {dates[38]}" in result.checks[0].finding


@pytest.mark.parametrize(("sign", "lower"), [("", False), ("-", True)])
def test_censored_values_are_peaks_only_if_they_certainly_exceed_the_threshold(tmp_path, sign, lower):
    cells = [">4", "0", "9", ">6", "0", "<8", "0", ">3", "0", "<4", "7"]
    if lower:
        cells = [cell.translate(str.maketrans("<>", "><")) for cell in cells]
    rows = (f"{day},{cell[:-1]}{sign}{cell[-1]}" for day, cell in zip(days(11), cells, strict=True))
    result = assess(record_from_lines(tmp_path, "date,flow", *rows), 1, threshold=float(f"{sign}4"), lower=lower)
    assert (np.abs(result.peaks.values).tolist(), result.censored, len(result.levels)) == ([4, 9, 7], 2, 1)
    assert "not counted as peaks (2 in all, the first at" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dates": None}, "requires dates"),
        ({"dates": [1991, None, 1994, 1994, 1995, 2000]}, "line 2"),
        ({"annual": True}, "cannot be used together"),
        ({"threshold": 60}, "no peak.*largest is 60.*lower `threshold`"),
        ({"threshold": 8, "lower": True}, "no peak.*smallest is 8.*higher `threshold`"),
        ({"threshold": np.inf}, "`threshold` must be"),
        ({"threshold": [1, 2]}, "`threshold` must be"),
        ({"levels": [20, 10]}, "the level 10 is not above"),
        ({"levels": [11], "lower": True}, "the level 11 is not below"),
        ({"threshold": None, "apart": 1}, "applies only with `threshold`"),
        ({"apart": -1}, "0 or more"),
        ({"apart": 3}, "only years"),
        ({"span": (2000, 1990)}, "span must be"),
        ({"extrapolate": "gev"}, "pareto"),
        ({"extrapolate": "gumbel"}, "pareto"),
        ({"threshold": None, "extrapolate": "pareto"}, "Add `threshold`"),
        ({"extrapolate": True}, "10 uncensored peaks.*`threshold`"),
    ],
)
def test_invalid_peak_options_are_rejected(options, message):
    with pytest.raises(InputError, match=message):
        assess(**{**HURRICANES, "future": 5, "threshold": 10, **options})


def test_left_censored_minimum_is_undecided_for_levels_below_its_bound(tmp_path):
    record = record_from_lines(tmp_path, "year,flow", "1990,<2", "1991,3", "1991,9", "1995,1")
    below, above = assess(record, 1, [1.5, 2.5], threshold=4, lower=True).levels
    assert (below.undecided, above.undecided) == (1, 0)


@pytest.mark.parametrize("hours", [(9, 15), (9, 21), (6, 12, 18)])
def test_a_run_is_one_event_at_whatever_hours_a_gauge_is_read(hours):
    times = (days(400)[:, None] + np.array(hours, "timedelta64[h]")).ravel()
    values = np.random.default_rng(1).random(len(times))
    runs = sum(is_beyond for is_beyond, _ in groupby(values > 0.6))
    assert len(assess(values, 1, dates=times, threshold=0.6).peaks.values) == runs


def test_a_day_with_no_reading_ends_a_run():
    times = (np.delete(days(30), 10)[:, None] + np.array([9, 15], "timedelta64[h]")).ravel()
    assert len(assess(np.ones(len(times)), 1, dates=times, threshold=0).peaks.values) == 2


def test_apart_ignores_a_daylight_saving_change():
    dates = ["2003-10-24 00:00+02:00", "2003-10-27 00:00+01:00", "2003-12-01 00:00+01:00"]
    assert assess([5, 6, 7], 1, dates=dates, threshold=0, apart=3).peaks.values == (6, 7)
